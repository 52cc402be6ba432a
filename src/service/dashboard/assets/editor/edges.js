// The form for how the plate is held, and where the load acts.
import { h } from "../dom.js";
import { labelled } from "../widgets.js";
import { SILICON } from "./device.js";
import { electrodesForm } from "./drive.js";
import { about, fieldRow, fieldsOf, kindName, menuOf } from "./fields.js";
import { HOLES, regionsIn } from "./regions.js";
import { shapeList } from "./shapes.js";
import { kindOf, listOf } from "./trace.js";
/** @import { Draft } from "./draft.js" */

const REAL_EDGES = [
  ["clamped", "Clamped"],
  ["simply_supported", "Simply supported"],
  ["free", "Free"],
];
const SIDES = ["Bottom", "Right", "Top", "Left"];
const OPPOSITE_SIDES = [
  ["Left", "Right"],
  ["Bottom", "Top"],
];

/** A kind of edge, or "sides" if each side has its own. @param {Draft} draft */
export function outerKind(draft) {
  const outer = draft.get("/edges/outer");
  return Array.isArray(outer) ? "sides" : kindName(outer ?? "navier");
}

/** @param {Draft} draft */
function sideCount(draft) {
  const shape = draft.get("/geometry/outer");
  return kindOf(shape) === "rectangle" ? SIDES.length : listOf(shape?.polygon ?? shape?.path?.segments).length;
}

/** Gives the outer edge another kind, with all that this kind needs. @param {Draft} draft @param {string} kind */
export function putOuterKind(draft, kind) {
  if (kind === "navier") {
    if (draft.get("/edges/anchors")) draft.say("Navier edges take no anchors. Yours come back with any other kind.");
    return draft.switchForm("/edges", "real", "navier", undefined);
  }
  if (outerKind(draft) === "navier") draft.switchForm("/edges", "navier", "real", undefined);
  const was = outerKind(draft);
  if (was !== kind) {
    const sides = Array(sideCount(draft)).fill(was === "navier" ? "clamped" : was);
    draft.switchForm("/edges/outer", was, kind, kind === "sides" ? sides : kind);
  }
  if (regionsIn(draft, HOLES).length > 0) draft.put("/edges/holes", draft.get("/edges/holes") ?? "free");
  const ratio = draft.get("/edges/poisson_ratio") ?? SILICON.poisson_ratio;
  draft.put("/edges/poisson_ratio", draft.get("/device") ? undefined : ratio);
}

/** @param {Draft} draft */
function sideFields(draft) {
  const { choice, json } = fieldsOf(draft);
  const isRectangle = kindOf(draft.get("/geometry/outer")) === "rectangle";
  if (!isRectangle || draft.get("/edges/outer").length !== SIDES.length) {
    return fieldRow(json("Kind of each side", "/edges/outer"));
  }
  const sideMenu = (/** @type {string} */ side) => choice(side, `/edges/outer/${SIDES.indexOf(side)}`, REAL_EDGES);
  return OPPOSITE_SIDES.map((pair) => fieldRow(pair.map(sideMenu)));
}

/** @param {Draft} draft */
function supportFields(draft) {
  const { quantity } = fieldsOf(draft);
  const sizes = [
    quantity("Support's height", "/edges/support/height", "rigid"),
    quantity("Support's length", "/edges/support/length"),
  ];
  return about("/edges/support", fieldRow(sizes));
}

/** @param {Draft} draft */
export function edgesForm(draft) {
  const { choice, json, number } = fieldsOf(draft);
  const kind = outerKind(draft);
  const isReal = kind !== "navier";
  const hasSides = sideCount(draft) > 0 || kind === "sides";
  const options = [
    ["navier", "Navier (the paper's)"],
    ...REAL_EDGES,
    ...(hasSides ? [["sides", "Set each side"]] : []),
  ];
  const menu = menuOf(options, kind, (next) => {
    putOuterKind(draft, next);
    draft.reshape();
  });
  const holeKinds = draft.get("/edges/holes");
  const holes = Array.isArray(holeKinds)
    ? json("Edges of holes", "/edges/holes")
    : choice("Edges of holes", "/edges/holes", [["", "–"], ...REAL_EDGES]);
  const rows = [
    fieldRow(
      about("/edges/outer", labelled("Outer edge", menu)),
      (holeKinds || (isReal && regionsIn(draft, HOLES).length > 0)) && holes,
      isReal && !draft.get("/device") && number("Poisson's ratio", "/edges/poisson_ratio"),
    ),
    kind === "sides" && sideFields(draft),
    isReal && shapeList(draft, "anchor", "/edges/anchors"),
    isReal && (draft.get("/device") || draft.get("/edges/support")) && supportFields(draft),
    (!draft.get("/electrodes") || draft.get("/electrode")) && shapeList(draft, "electrode", "/electrode"),
    (draft.get("/electrodes") || (isReal && draft.get("/device") && !draft.get("/electrode"))) && electrodesForm(draft),
  ];
  return about("/edges", h("div", { class: "stack tight" }, rows));
}
