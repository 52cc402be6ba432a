// Extents and tick marks.

/** @param {number[]} values @returns {[number, number]} */
export const extent = (values) => [
  values.reduce((a, b) => Math.min(a, b), Infinity),
  values.reduce((a, b) => Math.max(a, b), -Infinity),
];

/**
 * The longer side of the bounding box.
 * @param {Point[]} points
 */
export const sizeOf = (points) =>
  Math.max(...[0, 1].map((axis) => extent(points.map((at) => at[axis]))).map(([low, high]) => high - low));

/**
 * Whether loads are spread widely enough to need a logarithmic scale.
 * @param {number[]} range
 */
export const spansDecades = ([low, high]) => low > 0 && high / low > 30;

/**
 * Where a value lies in a range, from 0 to 1.
 * @param {number} value
 * @param {number[]} range
 */
export function fraction(value, [low, high], isLog = false) {
  if (low === high) return 0.5;
  return isLog ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/**
 * About `count` round values.
 * @param {number[]} range
 * @param {number} count
 * @returns {number[]}
 */
export function ticks([low, high], count, isLog = false) {
  if (isLog)
    return ticks([Math.log10(low), Math.log10(high)], count)
      .filter(Number.isInteger)
      .map((power) => 10 ** power);
  const rough = (high - low) / Math.max(count, 1);
  if (!(rough > 0 && rough < Infinity)) return [];
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade * Math.SQRT2 >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}
