// Viridis, a perceptually uniform colour map, and its bar.
import { h } from "../dom.js";
import { number } from "../format.js";

const STOPS = [
  [68, 1, 84],
  [71, 45, 123],
  [59, 82, 139],
  [44, 114, 142],
  [33, 145, 140],
  [40, 174, 128],
  [94, 201, 98],
  [173, 220, 48],
  [253, 231, 37],
];

/** Red, green, blue and opacity at 256 levels. */
export const LEVELS = Array.from({ length: 256 }, (_, level) => {
  const at = (level / 255) * (STOPS.length - 1);
  const below = Math.min(Math.floor(at), STOPS.length - 2);
  return [
    ...STOPS[below].map((from, channel) => Math.round(from + (STOPS[below + 1][channel] - from) * (at - below))),
    255,
  ];
});

/** @param {number} fraction from 0 to 1 */
export const colour = (fraction) => `rgb(${LEVELS[Math.round(255 * Math.min(Math.max(fraction, 0), 1))].slice(0, 3)})`;

/** @param {string} label @param {number[]} range */
export function colourBar(label, [low, high]) {
  const bar = h("i");
  bar.style.background =
    low === high ? colour(0.5) : `linear-gradient(to right, ${STOPS.map((stop) => `rgb(${stop})`)})`;
  return h("div", { class: "colour-bar" }, h("b", {}, label), number(low, 3), bar, number(high, 3));
}
