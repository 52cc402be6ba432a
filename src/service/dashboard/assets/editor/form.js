// The sections of the request's form.
import { fill, h } from "../dom.js";
import { deviceForm } from "./device.js";
import { isObject } from "./draft.js";
import { driveQuestions } from "./drive.js";
import { edgesForm } from "./edges.js";
import { about, fieldRow, fieldsOf, hint } from "./fields.js";
import { loadForm } from "./load.js";
import { otherFields } from "./other-fields.js";
import { parametersForm } from "./parameters.js";
import { HOLES, regionsIn } from "./regions.js";
import { shapeForm, shapeList } from "./shapes.js";
import { steerForm } from "./steer.js";
import { varyForm } from "./vary.js";
/** @import { Draft } from "./draft.js" */
/** @import { MetricName } from "./vary.js" */

const STOPS_EXAMPLE = '[{"region": {"circle": {"radius": 2}}, "height": "0.5 um"}]';
const METHODS = [
  ["", "Adaptive"],
  ["paper", "Paper's moving mesh"],
];

/** @param {string} title @param {boolean} open @param {Child[]} body */
const section = (title, open, ...body) =>
  h("details", { open, "data-opens": open }, h("summary", {}, title), h("div", { class: "stack tight" }, body));

/** @param {Draft} draft */
function plateSections(draft) {
  const count = regionsIn(draft, HOLES).length;
  const holes = shapeList(draft, "hole", HOLES);
  const bias = fieldsOf(draft).length("Edge bias (negative for an over-etch)", "/geometry/bias", "0");
  const rows = [shapeForm(draft, "Outline", "/geometry/outer"), count <= 2 && holes, fieldRow(bias)];
  const plate = section("Plate", true, about("/geometry", h("div", { class: "stack tight" }, rows)));
  return count <= 2 ? [plate] : [plate, section(`Holes (${count})`, count <= 3, holes)];
}

/** @param {Draft} draft */
function questions(draft) {
  const { amount, flag, json, length, list, number, quantity } = fieldsOf(draft);
  const hasDevice = Boolean(draft.get("/device"));
  const limiters = fieldRow(
    length("Limiter radius", "/limiters/radius", "no limiters"),
    hasDevice && quantity("Limiter height", "/limiters/height", "sites only"),
    hasDevice && amount("Hold to (V)", "/limiters/hold_to"),
  );
  const modes = fieldRow(
    number("Modes", "/modes/count", "none"),
    (isObject(draft.get("/modes/voltage")) ? json : list)("At biases (V)", "/modes/voltage", "0"),
    amount("Reached from (V)", "/modes/from", "0"),
    quantity("Longest run", "/duration", "such as 20 us"),
  );
  return [
    fieldRow(flag("Find pull-in", "/pull_in"), flag("Locate transitions", "/transitions")),
    about("/limiters", limiters),
    steerForm(draft),
    fieldRow(
      hasDevice &&
        (isObject(draft.get("/ramp")) ? json("Ramp", "/ramp") : list("Ramp through volts", "/ramp", "0, 40, 0")),
      list("Snapshots at times", "/snapshots", "0.1, 0.2"),
    ),
    hasDevice && [about("/modes", modes), driveQuestions(draft), fieldRow(json("Stops", "/stops", STOPS_EXAMPLE))],
  ];
}

/** @param {Draft} draft */
function solver(draft) {
  const { choice, number } = fieldsOf(draft);
  const hasTriangles = draft.get("/solver/method") === "paper" || draft.get("/solver/triangles") !== undefined;
  const row = fieldRow(
    choice("Method", "/solver/method", METHODS),
    hasTriangles && number("Triangles", "/solver/triangles", "6240"),
    number("Tolerance", "/solver/tolerance", "1e-5"),
    number("Tie window", "/solver/tie_window", "2e-5"),
  );
  return about("/solver", row);
}

/** @param {Draft} draft @param {MetricName[]} metrics */
export function requestForm(draft, metrics) {
  const design = [
    h("div", { class: "body" }, fieldRow(fieldsOf(draft).text("Name", "/name", "Untitled"))),
    section("Parameters", Boolean(draft.get("/parameters") ?? draft.get("/outline")), parametersForm(draft)),
    ...plateSections(draft),
    section("Device and load", true, loadForm(draft), Boolean(draft.get("/device")) && deviceForm(draft)),
    section("Edges and electrodes", true, edgesForm(draft)),
    section("Questions", true, questions(draft)),
  ];
  const vary = h("div", {}, varyForm(draft, design, metrics));
  // Vary offers the design's numbers, and typing can add to those.
  for (const part of design) part.addEventListener("input", () => fill(vary, varyForm(draft, design, metrics)));
  const sections = [
    ...design,
    section("Vary", !!draft.get("/vary"), vary),
    section("Solver", !!draft.get("/solver"), solver(draft)),
  ];
  const others = otherFields(draft, sections);
  return [sections, others.length > 0 && section("Other fields", true, others, hint("These are sent too."))];
}
