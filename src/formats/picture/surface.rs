//! A field of any degree, sampled on flat triangles that follow its curved ones.

use std::collections::{BTreeMap, HashMap};

use super::Xy;
use numerics::fem::Basis;
use study::Field;

/// About how many flat triangles to make, and the most parts into which to cut a side.
const TRIANGLES: usize = 400_000;
const MOST_PARTS: usize = 16;

#[derive(Default)]
pub struct Surface {
    pub points: Vec<Xy>,
    pub u: Vec<f64>,
    /// Anticlockwise.
    pub triangles: Vec<[usize; 3]>,
    /// The points along each side of the field's own triangles, by its corners in rising order.
    sides: BTreeMap<[u32; 2], Side>,
}

struct Side {
    /// With the first triangle that has this side on their left.
    points: Vec<usize>,
    is_shared: bool,
}

impl Surface {
    pub fn of(field: &Field) -> Self {
        let basis = Basis::new(field.degree);
        let cells = field.cells.chunks(basis.lattice.len());
        let parts = if field.degree == 1 { 1 } else { (TRIANGLES / cells.len().max(1)).isqrt().clamp(1, MOST_PARTS) };
        let lattice: Vec<[usize; 3]> =
            (0..=parts).flat_map(|k| (0..=parts - k).map(move |j| [parts - j - k, j, k])).collect();
        let weights: Vec<Vec<f64>> =
            lattice.iter().map(|at| basis.values(at.map(|index| index as f64 / parts as f64)).collect()).collect();
        let (mut surface, mut numbers) = (Self::default(), HashMap::new());
        let mut grid = vec![vec![0; parts + 1]; parts + 1];
        for cell in cells {
            for (at, weights) in lattice.iter().zip(&weights) {
                // Neighbours name a point that they share alike: by the corners that weigh on it.
                let mut name =
                    [0, 1, 2].map(|corner| if at[corner] == 0 { (0, 0) } else { (cell[corner], at[corner]) });
                name.sort_unstable();
                grid[at[1]][at[2]] = *numbers.entry(name).or_insert_with(|| surface.sample(field, cell, weights));
            }
            surface.join(cell, &grid);
        }
        surface
    }

    fn sample(&mut self, field: &Field, cell: &[u32], weights: &[f64]) -> usize {
        let mean = |value: &dyn Fn(usize) -> f64| -> f64 {
            cell.iter().zip(weights).map(|(&node, weight)| weight * value(node as usize)).sum()
        };
        self.points.push([0, 1].map(|axis| mean(&|node| field.points[node][axis])));
        self.u.push(mean(&|node| field.u[node]));
        self.u.len() - 1
    }

    /// `grid[j][k]` is the point j steps towards the cell's second corner and k towards its third.
    fn join(&mut self, cell: &[u32], grid: &[Vec<usize>]) {
        let parts = grid.len() - 1;
        for (j, k) in (0..parts).flat_map(|j| (0..parts - j).map(move |k| (j, k))) {
            self.triangles.push([grid[j][k], grid[j + 1][k], grid[j][k + 1]]);
            if j + k + 1 < parts {
                self.triangles.push([grid[j + 1][k], grid[j + 1][k + 1], grid[j][k + 1]]);
            }
        }
        for side in 0..3 {
            let (from, to) = (cell[side], cell[(side + 1) % 3]);
            let along = |step: usize| [grid[step][0], grid[parts - step][step], grid[0][parts - step]][side];
            let entry = self.sides.entry([from.min(to), from.max(to)]).and_modify(|side| side.is_shared = true);
            entry.or_insert_with(|| Side { points: (0..=parts).map(along).collect(), is_shared: false });
        }
    }

    /// The sides of the field's own triangles, each once.
    pub fn mesh_sides(&self) -> impl Iterator<Item = impl Iterator<Item = Xy>> {
        self.sides.values().map(|side| side.points.iter().map(|&point| self.points[point]))
    }

    /// The steps along the plate's edge, with the plate on their left.
    pub fn boundary_edges(&self) -> impl Iterator<Item = [usize; 2]> {
        let outer = self.sides.values().filter(|side| !side.is_shared);
        outer.flat_map(|side| side.points.windows(2).map(|step| [step[0], step[1]]))
    }
}
