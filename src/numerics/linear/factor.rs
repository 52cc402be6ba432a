//! The numeric step, A = L D Lᵀ with D made of 4 × 4 tiles, and solves with it.
//!
//! A front is a lower triangle of tiles, stored by tile columns. After elimination its first
//! columns hold D⁻¹ on the diagonal and L below, and the rest is what its parent adds up.

use multiversion::multiversion;

use super::analysis::{Analysis, Front};
use super::tile::{self, Column, Tile, WIDTH, tiles_before, zero};

/// Columns of tiles that are read side by side. The processor cannot fetch ahead in many more.
const PANEL: usize = 12;

/// Keeps its buffers, so that factorising again and solving allocate nothing.
#[derive(Default)]
pub struct Factor<const P: usize> {
    tiles: Vec<Tile<P>>,
    front: Vec<Tile<P>>,
    /// The updates that wait for their parent, and the fronts that left them.
    updates: Vec<Tile<P>>,
    orphans: Vec<usize>,
    element_matrix: Vec<f64>,
    offsets: Vec<(usize, usize)>,
    solution: Vec<Column<P>>,
    rows: Vec<Column<P>>,
}

impl<const P: usize> Factor<P> {
    /// `fill` writes the whole matrix of one element: its real part, then any imaginary part.
    pub fn compute(&mut self, analysis: &Analysis, mut fill: impl FnMut(usize, &mut [f64])) {
        self.tiles.clear();
        self.tiles.reserve(analysis.fronts.iter().map(Front::factor_tiles).sum());
        self.orphans.clear();
        self.element_matrix.resize(P * analysis.stride.pow(2), 0.0);
        for (index, front) in analysis.fronts.iter().enumerate() {
            let height = front.height();
            self.front.clear();
            self.front.resize(tiles_before(height, height), [zero(); WIDTH]);
            for padding in front.pivot_count..front.pivots.len() * WIDTH {
                flat(&mut self.front)[column_offset::<P>(padding, height) + row_offset::<P>(padding)] = 1.0;
            }
            for (element, rows) in &analysis.elements[front.elements.clone()] {
                fill(*element, &mut self.element_matrix);
                self.add_element(&analysis.element_rows[rows.clone()], analysis.stride, height);
            }
            for _ in 0..front.child_count {
                let child = self.orphans.pop().expect("children come before their parent");
                self.add_update(&analysis.update_rows[analysis.fronts[child].update.clone()], height);
            }
            let start = self.tiles.len();
            self.tiles.resize(start + front.factor_tiles(), [zero(); WIDTH]);
            eliminate(&mut self.front, &mut self.tiles[start..], front.pivots.len(), height);
            self.updates.extend_from_slice(&self.front[front.factor_tiles()..]);
            self.orphans.push(index);
        }
        self.solution.resize(analysis.fronts.last().map_or(0, |front| front.pivots.end), zero());
        self.rows.resize(analysis.fronts.iter().map(Front::height).max().unwrap_or(0), zero());
    }

    /// For a real matrix: turns D into |D|, so that the factor is positive definite, and says how many pivots were
    /// negative. That is the number of the matrix's negative eigenvalues.
    pub fn make_definite(&mut self, analysis: &Analysis) -> usize {
        let (mut first, mut negative) = (0, 0);
        for front in &analysis.fronts {
            for column in 0..front.pivots.len() {
                let tile = &mut self.tiles[first + tiles_before(column, front.height())];
                let inverse = nalgebra::Matrix4::from_fn(|i, j| tile[j][0][i]);
                if inverse.cholesky().is_none() {
                    let mut eigen = inverse.symmetric_eigen();
                    negative += eigen.eigenvalues.iter().filter(|value| **value <= 0.0).count();
                    eigen.eigenvalues = eigen.eigenvalues.abs();
                    tile.iter_mut().zip(eigen.recompose().data.0).for_each(|(column, mended)| column[0] = mended);
                }
            }
            first += front.factor_tiles();
        }
        negative
    }

    fn add_element(&mut self, rows: &[(u32, u32)], stride: usize, height: usize) {
        self.offsets.clear();
        self.offsets.extend(rows.iter().map(|&(row, local)| (local as usize, row_offset::<P>(row as usize))));
        for (j, &(column, local)) in rows.iter().enumerate() {
            let source = &self.element_matrix[local as usize * stride..];
            let target = &mut flat(&mut self.front)[column_offset::<P>(column as usize, height)..];
            add_entries::<P>(target, source, stride * stride, &self.offsets[j..]);
        }
    }

    fn add_update(&mut self, rows: &[u32], height: usize) {
        let update_height = rows.len().div_ceil(WIDTH);
        let start = self.updates.len() - tiles_before(update_height, update_height);
        self.offsets.clear();
        self.offsets
            .extend(rows.iter().enumerate().map(|(i, &row)| (row_offset::<P>(i), row_offset::<P>(row as usize))));
        for (j, &column) in rows.iter().enumerate() {
            let source = &flat(&mut self.updates[start..])[column_offset::<P>(j, update_height)..];
            let target = &mut flat(&mut self.front)[column_offset::<P>(column as usize, height)..];
            add_entries::<P>(target, source, WIDTH, &self.offsets[j..]);
        }
        self.updates.truncate(start);
    }

    /// Solves A x = b, with `right_side` giving each entry of b and `take` receiving each of x.
    pub fn solve(
        &mut self,
        analysis: &Analysis,
        right_side: impl Fn(usize) -> [f64; P],
        mut take: impl FnMut(usize, [f64; P]),
    ) {
        self.solution.fill(zero());
        for (unknown, &slot) in analysis.slots.iter().enumerate() {
            add_to(&mut self.solution, slot as usize, right_side(unknown));
        }
        forward(analysis, &self.tiles, &mut self.solution, &mut self.rows);
        backward(analysis, &self.tiles, &mut self.solution, &mut self.rows);
        for (unknown, &slot) in analysis.slots.iter().enumerate() {
            take(unknown, read(&self.solution, slot as usize));
        }
    }
}

fn flat<const P: usize>(tiles: &mut [Tile<P>]) -> &mut [f64] {
    tiles.as_flattened_mut().as_flattened_mut().as_flattened_mut()
}

/// The real part of entry (i, j) of a front lies at `row_offset(i) + column_offset(j)`.
fn row_offset<const P: usize>(row: usize) -> usize {
    row / WIDTH * P * WIDTH * WIDTH + row % WIDTH
}

fn column_offset<const P: usize>(column: usize, height: usize) -> usize {
    ((tiles_before(column / WIDTH, height) - column / WIDTH) * WIDTH + column % WIDTH) * P * WIDTH
}

#[inline(always)]
fn add_entries<const P: usize>(target: &mut [f64], source: &[f64], part_stride: usize, offsets: &[(usize, usize)]) {
    for &(from, to) in offsets {
        for part in (0..P).rev() {
            target[to + part * WIDTH] += source[from + part * part_stride];
        }
    }
}

#[inline(always)]
fn read<const P: usize>(vector: &[Column<P>], slot: usize) -> [f64; P] {
    std::array::from_fn(|part| vector[slot / WIDTH][part][slot % WIDTH])
}

#[inline(always)]
fn add_to<const P: usize>(vector: &mut [Column<P>], slot: usize, value: [f64; P]) {
    for (part, value) in vector[slot / WIDTH].iter_mut().zip(value) {
        part[slot % WIDTH] += value;
    }
}

/// Column by column, leaving L D in the front's pivot columns for the later ones to use.
#[multiversion(targets("x86_64+avx2+fma"))]
fn eliminate<const P: usize>(front: &mut [Tile<P>], factor: &mut [Tile<P>], pivots: usize, height: usize) {
    for j in 0..height {
        let (done, rest) = front.split_at_mut(tiles_before(j, height));
        let column = &mut rest[..height - j];
        for first in (0..j.min(pivots)).step_by(PANEL) {
            let start = tiles_before(first, height) + j - first;
            for (below, target) in column.iter_mut().enumerate() {
                let (mut sum, mut at) = (*target, start);
                for k in first..j.min(pivots).min(first + PANEL) {
                    sum = tile::subtract_product(sum, &factor[at + below], &done[at]);
                    at += height - k - 1;
                }
                *target = sum;
            }
        }
        if j < pivots {
            let inverse = tile::inverse(&column[0]);
            let factor = &mut factor[done.len()..][..height - j];
            for (target, source) in factor.iter_mut().zip(column.iter()).skip(1) {
                for (target, weights) in target.iter_mut().zip(&inverse) {
                    *target = tile::apply(zero(), 1.0, source, weights);
                    tile::keep_loop_rolled();
                }
            }
            factor[0] = inverse;
        }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn forward<const P: usize>(analysis: &Analysis, mut tiles: &[Tile<P>], x: &mut [Column<P>], rows: &mut [Column<P>]) {
    for front in &analysis.fronts {
        let (pivots, rows) = (front.pivots.len(), &mut rows[..front.height()]);
        for (k, row) in rows.iter_mut().enumerate() {
            *row = if k < pivots { x[front.pivots.start + k] } else { zero() };
        }
        for k in 0..pivots {
            let column;
            (column, tiles) = tiles.split_at(rows.len() - k);
            let known = rows[k];
            for (row, tile) in rows[k + 1..].iter_mut().zip(&column[1..]) {
                *row = tile::apply(*row, -1.0, tile, &known);
                tile::keep_loop_rolled();
            }
            x[front.pivots.start + k] = tile::apply(zero(), 1.0, &column[0], &known);
        }
        for (row, &slot) in analysis.update_slots[front.update.clone()].iter().enumerate() {
            add_to(x, slot as usize, read(&rows[pivots..], row));
        }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn backward<const P: usize>(analysis: &Analysis, mut tiles: &[Tile<P>], x: &mut [Column<P>], rows: &mut [Column<P>]) {
    for front in analysis.fronts.iter().rev() {
        let (pivots, rows) = (front.pivots.len(), &mut rows[..front.height()]);
        for (row, slots) in rows[pivots..].iter_mut().zip(analysis.update_slots[front.update.clone()].chunks(WIDTH)) {
            // The factor's padding rows are zero, so any entry will do for them.
            let values: [[f64; P]; WIDTH] = std::array::from_fn(|i| read(x, slots[i.min(slots.len() - 1)] as usize));
            *row = std::array::from_fn(|part| std::array::from_fn(|i| values[i][part]));
        }
        for k in (0..pivots).rev() {
            let column;
            (tiles, column) = tiles.split_at(tiles.len() - (rows.len() - k));
            rows[k] = tile::subtract_transposed(x[front.pivots.start + k], &column[1..], &rows[k + 1..]);
            x[front.pivots.start + k] = rows[k];
        }
    }
}
