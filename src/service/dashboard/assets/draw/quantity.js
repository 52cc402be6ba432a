// What a picture of a field shows: the values at its nodes, their name, and the range that the colours span.
import { LEVELS, colour, colourBar } from "./colour.js";
import { flatten } from "./lagrange.js";
import { colouredKey } from "./plate.js";
import { extent } from "./scale.js";

/** In gaps. A plate that has moved less is flat: the rest is rounding, or what the solver's iteration leaves. */
const LEAST_DEFLECTION = 1e-5;

/** @typedef {ReturnType<typeof quantity>} Quantity */

/**
 * The range always holds 0, so that a nearly even field gets a nearly even colour.
 * @param {Solution} solution
 * @param {string} label
 * @param {number[]} values
 */
export function quantity(solution, label, values) {
  const [low, high] = extent([0, ...values]);
  const oneLevel = (high - low) / LEVELS.length;
  const range = [low, high].map((end) => (Math.abs(end) < oneLevel ? 0 : end));
  const isZero = low === high;
  return {
    label,
    field: flatten({ ...solution, u: values }),
    // A flat plate takes the colour that a bent one has where it has not moved.
    range: isZero ? [-1, 0] : range,
    legend: isZero ? colouredKey(colour(1), "Flat, to within 0.001% of the gap") : colourBar(label, range),
  };
}

/**
 * Negative towards the substrate. A device's is in its unit of length, and any other in gaps.
 * @param {Solution} solution
 * @param {string} unit
 */
export function deflectionOf(solution, unit) {
  const { u, deflection } = solution;
  const label = deflection ? `w (${unit})` : "u (gaps)";
  const values = deflection?.map((depth) => -depth) ?? u;
  const isFlat = u.every((value) => Math.abs(value) < LEAST_DEFLECTION);
  return quantity(solution, label, isFlat ? values.map(() => 0) : values);
}
