// The form for steering the landing, and its targets on the picture.
import { h } from "../dom.js";
import { about, fieldRow, fieldsOf, hint } from "./fields.js";
import { isPoint, listOf, traceGeometry } from "./trace.js";
import { checkbox } from "../widgets.js";
import { sizeOf } from "../draw/scale.js";
/** @import { Draft } from "./draft.js" */

/** Of the plate's size: a first guess at the holes' radius. */
const FIRST_RADIUS = 0.07;

/** @param {Draft} draft @returns {Point[]} */
export const steerTargets = (draft) => listOf(draft.get("/steer/to")).filter(isPoint);

/**
 * Adds a target, or removes the one that is there.
 * @param {Draft} draft
 * @param {Point} at
 */
export function toggleTarget(draft, at) {
  const targets = steerTargets(draft);
  draft.reshape({ "/steer/to": targets.includes(at) ? targets.filter((other) => other !== at) : [...targets, at] });
}

/** @param {Draft} draft @param {boolean} isWanted */
function switchSteering(draft, isWanted) {
  const size = sizeOf(traceGeometry(draft.get("/geometry")).flat()) || 1;
  const fresh = { to: [], holes: { count: 2, radius: Number((FIRST_RADIUS * size).toPrecision(2)) } };
  if (isWanted) draft.switchForm("/steer", "off", "on", fresh);
  else draft.switchForm("/steer", "on", "off", undefined);
  draft.reshape();
}

/** @param {Draft} draft */
export function steerForm(draft) {
  const { json, length, list, number } = fieldsOf(draft);
  const isOn = Boolean(draft.get("/steer"));
  const fields = () => [
    hint("Click the plate where it should land. Click a target to remove it."),
    fieldRow(json("Targets", "/steer/to", "[[0.5, 0.3]]")),
    fieldRow(
      number("Holes to add", "/steer/holes/count"),
      length("Their radius", "/steer/holes/radius"),
      list("Or holes to move", "/steer/move", "0, 2"),
    ),
    fieldRow(
      length("Clearance", "/steer/clearance", "2.5% of the plate"),
      length("Lands within", "/steer/within", "1%"),
    ),
  ];
  const toggle = checkbox("Steer the landing", isOn, (isWanted) => switchSteering(draft, isWanted));
  return about("/steer", h("div", { class: "stack tight" }, fieldRow(toggle), isOn && fields()));
}
