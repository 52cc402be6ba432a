// Paints a field pixel by pixel, since a canvas has no gradient between three corners.
import { LEVELS } from "./colour.js";
/** @import { FlatField } from "./lagrange.js" */
/** @import { Pen } from "./pen.js" */

const PIXELS = new Uint32Array(Uint8Array.from(LEVELS.flat()).buffer);
/** Lets neighbours overlap by a rounding error, so that no pixel falls between them. */
const SLACK = -1e-6;

/** @param {Uint32Array} pixels @param {number} width @param {number[][]} corners each a column, a row and a level */
function fillTriangle(pixels, width, [[ax, ay, a], [bx, by, b], [cx, cy, c]]) {
  const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
  const [left, right] = [Math.max(Math.ceil(Math.min(ax, bx, cx)), 0), Math.min(Math.max(ax, bx, cx), width - 1)];
  const [top, bottom] = [
    Math.max(Math.ceil(Math.min(ay, by, cy)), 0),
    Math.min(Math.max(ay, by, cy), pixels.length / width - 1),
  ];
  for (let y = top; y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const towardsB = ((x - ax) * (cy - ay) - (cx - ax) * (y - ay)) / area;
      const towardsC = ((bx - ax) * (y - ay) - (x - ax) * (by - ay)) / area;
      if (towardsB >= SLACK && towardsC >= SLACK && 1 - towardsB - towardsC >= SLACK) {
        const level = Math.round(a + (b - a) * towardsB + (c - a) * towardsC);
        pixels[y * width + x] = PIXELS[Math.min(Math.max(level, 0), PIXELS.length - 1)];
      }
    }
  }
}

/** @param {Pen} pen @param {{field: FlatField, range: number[]}} quantity */
export function drawField({ context, origin, scale }, { field, range: [low, high] }) {
  const { width, height } = context.canvas;
  const image = context.getImageData(0, 0, width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const [density, levelsPerUnit] = [devicePixelRatio, (PIXELS.length - 1) / (high - low)];
  for (const cell of field.cells) {
    // Half a pixel less puts whole numbers at the pixels' centres.
    const samples = cell.map(([x, y, u]) => [
      (origin[0] + x * scale) * density - 0.5,
      (origin[1] - y * scale) * density - 0.5,
      (u - low) * levelsPerUnit,
    ]);
    for (const [a, b, c] of field.triangles) fillTriangle(pixels, width, [samples[a], samples[b], samples[c]]);
  }
  context.putImageData(image, 0, 0);
}

/** @param {Pen} pen @param {FlatField} field */
export function drawMesh(pen, { cells, rim }) {
  // One path for each cell: a single path of them all is far slower to stroke.
  for (const cell of cells)
    pen.loops([rim.map((sample) => [cell[sample][0], cell[sample][1]])], { stroke: "#0007", width: 0.5 });
}
