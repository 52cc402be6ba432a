// Keeps the pointers in `vary` on their fields when those fields move.
import { isObject, isWithin } from "./draft.js";
/** @import { Draft } from "./draft.js" */

const PLANS = ["/vary/grid", "/vary/random", "/vary/find"];

/** @param {Draft} draft */
export const variedPointers = (draft) => PLANS.flatMap((plan) => Object.keys(draft.get(plan) ?? {}));

/**
 * @param {Draft} draft
 * @param {[string, string | undefined][]} moves from where to where; to nowhere for what was removed
 */
export function followMoves(draft, moves) {
  /** @param {[string, unknown]} entry @returns {[string, unknown][]} */
  function moved([pointer, values]) {
    const [from, to] = moves.find(([origin]) => isWithin(pointer, origin)) ?? ["", ""];
    if (to !== undefined) return [[to + pointer.slice(from.length), values]];
    draft.say(`\`${pointer}\` is gone, so it is no longer varied.`);
    return [];
  }
  for (const plan of PLANS.filter((pointer) => isObject(draft.get(pointer)))) {
    const entries = Object.entries(draft.get(plan)).flatMap(moved);
    if (entries.length > 0) draft.put(plan, Object.fromEntries(entries));
    else draft.put("/vary", undefined);
  }
}
