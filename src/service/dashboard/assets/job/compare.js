// Two jobs: the inputs that differ, their charts on shared axes, and then each one's own page.
import { h } from "../dom.js";
import { colouredKey } from "../draw/plate.js";
import { counted, valueText } from "../format.js";
import { card, cells, table } from "../widgets.js";
import { chartList } from "./charts.js";
import { jobName } from "./status.js";
import { jobView } from "./view.js";
/** @import { Drawing } from "./charts.js" */
/** @import { Sweep } from "./sweep.js" */

/** Told apart with any colour vision, on either theme. */
const COLOURS = ["#2f81d6", "#e8770e"];
/** Two masks can differ in every point. */
const MOST_DIFFERENCES = 500;
const LABELS = ["/name", "/outline_notes"];

/** A list of numbers or texts is one value. @param {unknown} value */
const hasParts = (value) =>
  value instanceof Object && (!Array.isArray(value) || value.some((item) => item instanceof Object));

/**
 * Each as its field and both values.
 * @param {Unchecked} first
 * @param {Unchecked} second
 * @returns {[string, unknown, unknown][]}
 */
function differences(first, second, field = "") {
  if (LABELS.includes(field) || JSON.stringify(first) === JSON.stringify(second)) return [];
  const areAlike = hasParts(first) && hasParts(second) && Array.isArray(first) === Array.isArray(second);
  if (!areAlike) return [[field, first, second]];
  // In `vary`, a name is itself the pointer to a field.
  const within = (/** @type {string} */ name) => (name.startsWith("/") ? `${field} › ${name}` : `${field}/${name}`);
  return Object.keys({ ...first, ...second }).flatMap((name) => differences(first[name], second[name], within(name)));
}

/** @param {Sweep[]} sweeps @param {string[]} names */
function inputsCard(sweeps, names) {
  const all = differences(sweeps[0].request, sweeps[1].request);
  const rows = all
    .slice(0, MOST_DIFFERENCES)
    .map(([field, ...values]) => h("tr", {}, cells([field, ...values.map(valueText)])));
  const list = table(["Field", ...names], rows);
  list.classList.add("long");
  const more = all.length > rows.length && `And ${counted(all.length - rows.length, "more field")}.`;
  const remark = all.length === 0 ? "None." : more;
  return card("Inputs that differ", null, rows.length > 0 && list, remark && h("p", { class: "body muted" }, remark));
}

/** @param {Axis} ours @param {Axis} theirs */
const agree = (ours, theirs) =>
  ours.label === theirs.label &&
  (ours.unit === "") === (theirs.unit === "") &&
  String(ours.categories) === String(theirs.categories);

/**
 * In the first one's units. There is none unless both draw the same things as curves.
 * @param {Chart} first
 * @param {Chart | undefined} second
 * @param {string[]} names
 * @returns {Drawing[]}
 */
function overlay(first, second, names) {
  if (!second || first.tiles.length > 0 || !agree(first.x, second.x) || !agree(first.y, second.y)) return [];
  /** @param {Point} at @returns {Point} */
  const converted = ([x, y]) => [(x * second.x.size) / first.x.size, (y * second.y.size) / first.y.size];
  const count = first.lines.length;
  const lines = second.lines.map((line) => ({ ...line, points: line.points.map(converted) }));
  const dots = second.dots.map((dot) => ({ ...dot, at: converted(dot.at), line: count + dot.line }));
  const colourOf = (/** @type {number} */ line) => COLOURS[line < count ? 0 : 1];
  const chart = {
    ...first,
    remark: "",
    x: { ...first.x, is_log: first.x.is_log && second.x.is_log },
    lines: [...first.lines, ...lines],
    dots: [...first.dots, ...dots],
    marks: [],
  };
  const legend = [first, second].map(({ remark }, job) =>
    colouredKey(COLOURS[job], [names[job], remark].filter(Boolean).join(", ")),
  );
  return [{ chart, paint: { line: colourOf, dot: (dot) => colourOf(dot.line) }, legend }];
}

/** @param {string} firstId @param {string} secondId @param {AbortSignal} signal */
export async function compareView(firstId, secondId, signal) {
  const views = await Promise.all([jobView(firstId, signal, "a."), jobView(secondId, signal, "b.")]);
  const sweeps = views.map((view) => view.sweep);
  const [first, second] = sweeps;
  const shareName = jobName(first.job) === jobName(second.job);
  const names = sweeps.map(({ job }) => jobName(job) + (shareName ? ` (${job.id.slice(-6)})` : ""));
  views.forEach(({ element }, job) => element.querySelector("h1")?.replaceChildren(names[job]));

  const plots = h("div", { class: "plots" });
  const show = chartList(plots, signal);
  const theirs = (/** @type {Chart} */ { name }) => second.charts.find((chart) => chart.name === name);
  const update = () => show(first.charts.flatMap((chart) => overlay(chart, theirs(chart), names)));
  for (const [own, other] of [sweeps, sweeps.toReversed()]) {
    own.addEventListener("change", update);
    own.addEventListener("metric", () => other.choose({ metric: own.choice.metric }));
  }
  update();
  return h(
    "div",
    { class: "stack" },
    h("header", { class: "page" }, h("h1", {}, "Comparison")),
    h("div", { class: "differences" }, inputsCard(sweeps, names)),
    plots,
    h(
      "div",
      { class: "compare" },
      views.map((view) => view.element),
    ),
  );
}
