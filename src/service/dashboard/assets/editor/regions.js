// The request's lists of shapes: holes, anchors, electrodes and stops. Some may be a lone shape in place of a list.
import { isWithin } from "./draft.js";
import { followMoves } from "./varied.js";
/** @import { Draft } from "./draft.js" */

export const HOLES = "/geometry/holes";
/** Longer lists, as from a layout file, are edited as JSON. */
export const SHAPES_LISTED = 24;

/** @param {Draft} draft @param {string} list @returns {Unchecked[]} */
export const regionsIn = (draft, list) => [draft.get(list) ?? []].flat();

/** @param {Draft} draft @param {string} list */
export function regionPointers(draft, list) {
  const isList = Array.isArray(draft.get(list));
  return regionsIn(draft, list).map((_, index) => (isList ? `${list}/${index}` : list));
}

/** Real edges need a kind for the holes, and a list of kinds has to stay in step. @param {Draft} draft @param {number[]} origins */
function giveHolesEdges(draft, origins) {
  const kinds = draft.get("/edges/holes");
  if (Array.isArray(kinds)) {
    draft.put("/edges/holes", origins.length > 0 ? origins.map((origin) => kinds[origin] ?? "free") : undefined);
  } else if (!kinds && draft.get("/edges") && origins.length > 0) {
    draft.put("/edges/holes", draft.get("/edges/outer") === "navier" ? "navier" : "free");
  }
}

/**
 * Puts other shapes in a list. What points at a shape that stays follows it.
 * @param {Draft} draft
 * @param {string} list
 * @param {Unchecked[]} regions those that stay are the very objects that were there
 */
export function putRegions(draft, list, regions) {
  const [before, pointers] = [regionsIn(draft, list), regionPointers(draft, list)];
  const [wasAt, isAt] = [before, regions].map((all) => new Map(all.map((region, index) => [region, index])));
  draft.put(list, regions.length > 0 ? regions : undefined);
  followMoves(
    draft,
    before.map((region, index) => [pointers[index], isAt.has(region) ? `${list}/${isAt.get(region)}` : undefined]),
  );
  if (list === HOLES)
    giveHolesEdges(
      draft,
      regions.map((region) => wasAt.get(region) ?? -1),
    );
  // What was set aside under an index would come back in another shape.
  for (const pointer of Object.keys(draft.state.aside)) {
    if (isWithin(pointer, list)) delete draft.state.aside[pointer];
  }
}
