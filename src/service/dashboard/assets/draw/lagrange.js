// Splits curved Lagrange triangles into flat ones, small enough to draw.

/** Bounds the time that a redraw takes. */
const FLAT_TRIANGLES = 120_000;

/**
 * The (i, j, k) of each node in VTK's order: corners, sides, then the interior likewise.
 * @param {number} degree
 */
function lattice(degree) {
  const nodes = [];
  for (let inset = 0; 3 * inset <= degree; inset++) {
    const width = degree - 3 * inset;
    /** @param {number} side @param {number} step */
    const onSide = (side, step) =>
      [0, 1, 2].map((k) => inset + (k === side ? width - step : k === (side + 1) % 3 ? step : 0));
    for (const side of width === 0 ? [0] : [0, 1, 2]) nodes.push(onSide(side, 0));
    for (const side of [0, 1, 2]) for (let step = 1; step < width; step++) nodes.push(onSide(side, step));
  }
  return nodes;
}

/**
 * Each basis function's value.
 * @param {number} degree
 * @param {number[]} barycentric
 */
function basis(degree, barycentric) {
  const [a, b, c] = barycentric.map((lambda) => {
    const factors = [1];
    for (let m = 0; m < degree; m++) factors.push((factors[m] * (degree * lambda - m)) / (m + 1));
    return factors;
  });
  return lattice(degree).map(([i, j, k]) => a[i] * b[j] * c[k]);
}

/**
 * A triangle cut `parts` times along each side.
 * @param {number} parts
 */
function pattern(parts) {
  const nodes = lattice(parts);
  /** @param {number} i @param {number} j */
  const at = (i, j) => nodes.findIndex((node) => node[0] === i && node[1] === j);
  const triangles = nodes.flatMap(([i, j, k]) => [
    ...(k > 0 ? [[at(i, j), at(i + 1, j), at(i, j + 1)]] : []),
    ...(k > 1 ? [[at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)]] : []),
  ]);
  const rim = [0, 1, 2].flatMap((side) => [
    side,
    ...Array.from({ length: parts - 1 }, (_, step) => 3 + side * (parts - 1) + step),
  ]);
  return { samples: nodes.map((node) => node.map((index) => index / parts)), triangles, rim };
}

/** @typedef {ReturnType<typeof flatten>} FlatField */

/**
 * For each cell, x, y and u at its samples; and the `triangles` and `rim` that index them.
 * @param {Solution} solution
 */
export function flatten({ degree, cells, points, u }) {
  const affordable = Math.floor(Math.sqrt(FLAT_TRIANGLES / cells.length));
  const { samples, triangles, rim } = pattern(degree === 1 ? 1 : Math.max(Math.min(2 * degree, affordable), 2));
  const weights = samples.map((sample) => basis(degree, sample));
  const sampled = cells.map((cell) =>
    weights.map((row) => {
      let [x, y, value] = [0, 0, 0];
      for (let node = 0; node < cell.length; node++) {
        x += row[node] * points[cell[node]][0];
        y += row[node] * points[cell[node]][1];
        value += row[node] * u[cell[node]];
      }
      return [x, y, value];
    }),
  );
  return { cells: sampled, triangles, rim };
}
