// The plate, how its edges are held, its electrode and its skeleton.
import { h } from "../dom.js";
import { words } from "../format.js";
/** @import { Ink, Pen } from "./pen.js" */

/** @type {Record<string, Ink>} */
const EDGE_INKS = {
  navier: { stroke: "--ink", width: 1.5 },
  clamped: { stroke: "--ink", width: 4 },
  simply_supported: { stroke: "--ink", width: 2.5, dash: [7, 4] },
  free: { stroke: "--muted", width: 1 },
};

/** @param {Pen} pen @param {Skeleton} skeleton */
export function drawPlate(pen, skeleton) {
  pen.loops(skeleton.outline, { fill: "--plate" });
  pen.loops(skeleton.electrode ?? [], { fill: "--electrode-fill" });
  drawEdges(pen, skeleton);
}

/** @param {Pen} pen @param {Skeleton} skeleton */
export function drawEdges(pen, skeleton) {
  pen.loops(skeleton.outline, { stroke: "--muted" });
  pen.loops(skeleton.electrode ?? [], { stroke: "--electrode", dash: [4, 3] });
  pen.loops(skeleton.stops ?? [], { stroke: "--limiter", width: 2 });
  pen.lines(skeleton.borders ?? [], { stroke: "--muted", dash: [6, 2] });
  for (const [kind, ink] of Object.entries(EDGE_INKS)) {
    pen.lines(
      (skeleton.edges ?? []).filter((edge) => edge.kind === kind).map((edge) => edge.points),
      ink,
    );
  }
}

/** @param {Pen} pen @param {Skeleton} skeleton */
export function drawSkeleton(pen, skeleton) {
  const branches = skeleton.branches.map((branch) => branch.points);
  pen.lines(branches, { stroke: "--skeleton", width: 1.5, dash: [1.5, 3] });
  for (const [only] of branches.filter((branch) => branch.length === 1)) pen.disk(only, 2.5, { fill: "--skeleton" });
}

/**
 * An entry of a legend.
 * @param {string} symbol its class in the style sheet
 * @param {string} label
 */
export const key = (symbol, label) => h("span", { class: "key" }, h("i", { class: symbol }), label);

/** @param {string} colour @param {string} label */
export function colouredKey(colour, label) {
  const line = h("i", { class: "curve" });
  line.style.borderColor = colour;
  return h("span", { class: "key" }, line, label);
}

/** @param {Skeleton} skeleton */
export function plateKeys(skeleton) {
  const kinds = [...new Set(skeleton.edges?.map((edge) => edge.kind))];
  return [
    kinds.map((kind) => key(kind, `${words(kind)} edge`)),
    !!skeleton.electrode?.length && key("electrode", "Electrode"),
    !!skeleton.stops?.length && key("limiter", "Stop"),
  ];
}

/** A place where the plate should land. @param {Pen} pen @param {Point} at */
export function drawTarget(pen, at) {
  pen.disk(at, 10, { stroke: "--limiter", width: 2 });
  pen.cross(at, 3, { stroke: "--limiter", width: 1.5 });
}
