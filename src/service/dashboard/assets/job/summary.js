// A job's headline figures, and every reason to doubt them.
import { fill, h } from "../dom.js";
import { extent } from "../draw/scale.js";
import { counted, duration, frequency, load, loadWithError, number, withError, words } from "../format.js";
import { METRICS, scaleOf } from "../metrics.js";
import { notice } from "../widgets.js";
import { quality } from "./motion.js";
/** @import { Panel, Sweep } from "./sweep.js" */

/** @param {string} label @param {string} value @param {string} remark */
export const figure = (label, value, remark) =>
  h("div", { class: "card figure" }, h("span", {}, label), h("b", {}, value), h("small", {}, remark));

/** @param {Run[]} landed */
function timeFigure(landed) {
  const [first, last] = extent(landed.map((run) => run.time_seconds ?? run.time ?? 0));
  const text = (/** @type {number} */ time) => (landed[0].time_seconds ? duration(time, 3) : number(time));
  const [, error] = extent(landed.map((run) => (run.time_error ?? 0) / (run.time ?? 1)));
  const remark = error > 0 ? `relative error up to ${number(error, 1)}` : "no error estimate";
  return figure(
    landed[0].time_seconds ? "Switching time" : "Scaled time",
    first === last ? text(first) : `${text(first)} – ${text(last)}`,
    remark,
  );
}

/** @param {PullIn} pullIn @param {string} unit */
function pullInFigures(pullIn, unit) {
  const { instability, fringing_error: fringing, deflection, peak_stress: peak } = pullIn;
  const way = { tip: ", by tipping", contact: ", by contact" }[instability ?? ""] ?? "";
  const fringe = fringing ? `; fringing ± ${number(100 * fringing, 1)}%` : "";
  const stressError = peak?.pascals_error ? `± ${number(peak.pascals_error / 1e6, 1)} MPa, ` : "";
  const stepError = pullIn.dynamic_voltage_error ? `± ${number(pullIn.dynamic_voltage_error, 1)} V, ` : "";
  return [
    figure(`Pull-in${way}`, load(pullIn), loadWithError(pullIn) + fringe),
    !!pullIn.dynamic_voltage &&
      figure("Pull-in by a step", `${number(pullIn.dynamic_voltage, 3)} V`, `${stepError}with no damping`),
    deflection !== undefined && figure("Deflection", `${number(deflection, 3)} ${unit}`, "at pull-in"),
    peak &&
      figure(
        "Surface stress",
        `${number(peak.pascals_clear_of_corners / 1e6, 3)} MPa`,
        `${stressError}at pull-in${peak.at_corner ? "; more at a sharp corner" : ""}`,
      ),
  ];
}

/** The first of each kind. @param {Ramp} ramp */
function rampFigures({ events }) {
  const firsts = events.filter(({ kind }, index) => events.findIndex((other) => other.kind === kind) === index);
  return firsts
    .filter(({ kind }) => kind !== "jump")
    .map(({ kind, voltage, voltage_error: error }) =>
      figure(
        `${words(kind.replace("pull_in", "pull-in"))} on the ramp`,
        `${number(voltage, 3)} V`,
        `${withError(voltage, error)} V`,
      ),
    );
}

/** Down is the landed state with the highest voltage. @param {Result} result */
function capacitanceFigures({ pull_in: pullIn, ramp }) {
  const landed = ramp?.states.filter((state) => state.rests_on !== "nothing") ?? [];
  const [down] = landed.toSorted((a, b) => Math.abs(b.voltage) - Math.abs(a.voltage));
  const states = { capacitance_up_farads: ramp?.curve[0] ?? pullIn?.curve[0], capacitance_down_farads: down };
  return Object.entries(states).map(([metric, state]) => {
    if (!state?.capacitance_farads) return false;
    const { size, unit } = scaleOf(metric, state.capacitance_farads);
    return figure(
      METRICS[metric][0],
      `${number(state.capacitance_farads / size, 3)} ${unit}`,
      `at ${number(state.voltage)} V`,
    );
  });
}

/** @param {Hold} hold */
const holdFigure = ({ centers, holds, collapse_voltage: collapse }) =>
  figure(
    holds ? "Stops that hold" : "Stops that fall short",
    String(centers.length),
    collapse === null ? "no collapse was found" : `collapse at ${number(collapse, 3)} V`,
  );

/** @param {Result} result @param {string} unit */
function figures(result, unit) {
  const { runs, pull_in: pullIn, ramp, hold, modes, transitions, limiters } = result;
  const landed = runs.filter((run) => run.time !== null);
  const unlanded = runs.filter((run) => run.time === null).map((run) => run.outcome.replace("equilibrium", "at rest"));
  const others = [...new Set(unlanded)]
    .map((outcome) => `${unlanded.filter((own) => own === outcome).length} ${outcome}`)
    .join(", ");
  return [
    pullIn && pullInFigures(pullIn, unit),
    !!modes?.[0].hertz.length &&
      figure("First mode", frequency(modes[0].hertz[0]), `at ${number(modes[0].voltage)} V, ${quality(modes[0], 0)}`),
    ramp && rampFigures(ramp),
    capacitanceFigures(result),
    hold && holdFigure(hold),
    runs.length > 0 && figure("Touchdowns", `${landed.length} of ${runs.length}`, others || "every finished run lands"),
    landed.length > 0 && timeFigure(landed),
    transitions &&
      figure("Transitions", String(transitions.length), transitions.map(load).join(", ") || "none in this range"),
    limiters &&
      runs.length > 0 &&
      figure(
        "Limiter sites",
        String(limiters.length),
        `${limiters.filter((site) => site.covers_touchdown).length} under a touchdown`,
      ),
  ];
}

/**
 * One notice for each code, however many runs raise it. Of a search, only the design that it found counts.
 * @param {Result} result
 */
function warnings(result) {
  const { runs, pull_in: pullIn, ramp, modes = [], found, warnings: general = [], skeleton } = result;
  const variants = found ? [found] : (result.variants ?? []);
  const all = [
    ...general,
    ...[pullIn, ramp, ...modes, ...runs, ...variants].flatMap((answer) => answer?.warnings ?? []),
  ];
  const byCode = new Map(all.toReversed().map((warning) => [warning.code, warning.message]));
  return [
    [...byCode].map(([code, message]) => {
      const raising = runs.filter((run) => run.warnings.some((warning) => warning.code === code)).length;
      const differs = all.some((warning) => warning.code === code && warning.message !== message);
      const text = differs ? `${message}. That is the first case; the others have figures of their own` : message;
      return notice("warning", `${words(code)}${raising > 0 ? `, in ${counted(raising, "run")}` : ""}.`, text);
    }),
    skeleton?.outline_notes
      ?.filter((note) => !byCode.has(note.code))
      .map((note) => notice("info", `${words(note.code)}.`, note.message)),
  ];
}

/** @param {Sweep} sweep @returns {Panel} */
export function summaryPanel(sweep) {
  const element = h("div", { class: "stack" });
  const update = () => {
    const row = h("div", { class: "figures" }, figures(sweep.result, sweep.unit));
    fill(element, warnings(sweep.result), row.hasChildNodes() && row);
  };
  return { element, update };
}
