// A result in figures: the chosen run, all runs, transitions and limiter sites.
import { fill, h } from "../dom.js";
import {
  counted,
  duration,
  landingTime,
  load,
  loadWithError,
  number,
  point,
  points,
  sentence,
  withError,
  words,
} from "../format.js";
import { button, card, cells, notice, table } from "../widgets.js";
/** @import { Panel, Sweep } from "./sweep.js" */

const [RUNS_A_PAGE, TROUGHS_SHOWN] = [250, 6];

/** @param {Run} run @param {number} size */
function landing({ touchdown_set: set, troughs: [deepest] }, size) {
  if (!set) return "–";
  return set.kind === "curve" ? `A curve, deepest at ${point(deepest.point, size)}` : points(set.points, size);
}

/** @param {Run} run @param {Sweep} sweep */
function facts(run, { size, unit }) {
  const { prediction, stats, impact_speed: speed, impact_speed_error: speedError } = run;
  const miss = typeof prediction?.distance === "number" ? `, off by ${number(prediction.distance, 2)} ${unit}` : "";
  const rows = [
    ["Load", run.voltage ? `${load(run)}, ε = ${number(run.epsilon, 6)}` : `ε = ${number(run.epsilon, 6)}`],
    ["Outcome", run.outcome === "equilibrium" ? "Comes to rest" : words(run.outcome)],
    ["Time", run.time_seconds && landingTime(run)],
    ["Impact speed", speed && `${speedError ? withError(speed, speedError) : number(speed, 2)} m/s`],
    ["Scaled time", run.time !== null && withError(run.time, run.time_error)],
    ["Lands at", run.touchdown_set && `${landing(run, size)} ${unit}${run.met === "stops" ? ", on stops" : ""}`],
    ["Prediction", prediction && sentence(prediction.reason ?? `${prediction.regime} regime${miss}`)],
    ["Mesh", stats.triangles > 0 && `${counted(stats.triangles, "triangle")} of degree ${stats.degree}`],
    [
      "Work",
      stats.steps > 0 &&
        `${counted(stats.steps, "step")}, ${duration(stats.cpu_seconds)}${stats.cached ? " (cached)" : ""}`,
    ],
  ];
  return h(
    "dl",
    {},
    rows.map(([term, text]) => !!text && [h("dt", {}, String(term)), h("dd", {}, String(text))]),
  );
}

/** @param {Sweep} sweep @returns {Panel} */
export function runPanel(sweep) {
  const body = h("div");
  function update() {
    const { run, size } = sweep;
    if (!run) return fill(body, h("p", { class: "body muted" }, sweep.absence("No run has finished.")));
    const troughs = run.troughs
      .slice(0, TROUGHS_SHOWN)
      .map((trough) => h("tr", {}, cells([point(trough.point, size), number(trough.u), number(trough.lag, 2)])));
    const heading = run.troughs.length > TROUGHS_SHOWN ? `Deepest of ${run.troughs.length} troughs` : "Trough";
    fill(
      body,
      h(
        "div",
        { class: "body stack" },
        run.error && notice("error", "This run failed.", run.error),
        run.warnings.map((warning) => notice("warning", `${words(warning.code)}.`, warning.message)),
        facts(run, sweep),
      ),
      troughs.length > 0 && table([heading, "u", "Lag"], troughs),
    );
  }
  return { element: card("Chosen run", null, body), update };
}

/** @param {Sweep} sweep @param {Run} run */
function runRow(sweep, run) {
  const swatch = h("i", { class: "dot" });
  swatch.style.background = sweep.colour(run);
  return h(
    "tr",
    { class: "pickable", onclick: () => sweep.pick(run) },
    cells([
      [swatch, load(run)],
      h("span", { class: run.outcome }, run.outcome),
      landingTime(run),
      landing(run, sweep.size),
      number(run.prediction?.distance, 2),
      h("span", { class: "doubt" }, run.warnings.map((warning) => words(warning.code)).join(", ")),
    ]),
  );
}

/** @param {Limiter} site */
const loadRange = (site) =>
  [...new Set(site.voltage_range ?? site.epsilon_range)].map((end) => number(end)).join(" – ") +
  (site.voltage_range ? " V" : "");

/** @param {Sweep} sweep */
function designCards({ result: { transitions, limiters }, size }) {
  return [
    !!transitions?.length &&
      card(
        "Transitions",
        null,
        table(
          ["Kind", "At", "From, as ε rises", "To"],
          transitions.map((each) =>
            h("tr", {}, cells([each.kind, loadWithError(each), points(each.before, size), points(each.after, size)])),
          ),
        ),
      ),
    !!limiters?.length &&
      card(
        "Limiter sites",
        null,
        table(
          ["Site", "Loads", "Covers"],
          limiters.map((site) =>
            h(
              "tr",
              {},
              cells([
                point(site.point, size),
                loadRange(site),
                site.covers_touchdown ? "A touchdown" : "A trough that runs close",
              ]),
            ),
          ),
        ),
      ),
  ];
}

/** @param {Sweep} sweep @returns {Panel} */
export function tablesPanel(sweep) {
  const element = h("div", { class: "stack" });
  /** @type {{result?: Result, first?: number, rows: HTMLElement[]}} */
  let built = { rows: [] };

  /** @param {number} first */
  function build(first) {
    const { runs, result, unit } = sweep;
    built = { result, first, rows: runs.slice(first, first + RUNS_A_PAGE).map((run) => runRow(sweep, run)) };
    const pages = [
      first > 0 && button("Lower loads", () => sweep.pick(runs[first - 1])),
      first + RUNS_A_PAGE < runs.length && button("Higher loads", () => sweep.pick(runs[first + RUNS_A_PAGE])),
    ];
    const list = table(
      [
        "Load",
        "Outcome",
        runs.some((run) => run.time_seconds) ? "Time" : "Scaled time",
        `Lands at${unit && ` (${unit})`}`,
        "Prediction off by",
        "Warnings",
      ],
      built.rows,
    );
    const scrolled = element.querySelector(".runs")?.scrollTop ?? 0;
    list.classList.add("runs");
    fill(element, runs.length > 0 && card("Runs", pages, list), designCards(sweep));
    list.scrollTop = scrolled;
  }

  function update() {
    const position = sweep.run ? sweep.runs.indexOf(sweep.run) : 0;
    const first = position - (position % RUNS_A_PAGE);
    if (built.result !== sweep.result || built.first !== first) build(first);
    built.rows.forEach((row, index) => row.classList.toggle("chosen", first + index === position));
  }
  return { element, update };
}
