//! Arithmetic on 4 × 4 tiles, shaped so that each column is one vector register for each part.

use std::array::from_fn;

pub const WIDTH: usize = 4;

/// Four numbers: their real parts, then their imaginary parts if `P` is 2.
pub type Column<const P: usize> = [[f64; WIDTH]; P];
pub type Tile<const P: usize> = [Column<P>; WIDTH];

pub const fn zero<const P: usize>() -> Column<P> {
    [[0.0; WIDTH]; P]
}

/// Stops the compiler from vectorising across the turns of a loop, which would undo the layout of tiles.
#[inline(always)]
pub fn keep_loop_rolled() {
    std::hint::black_box(());
}

#[inline(always)]
fn entry<const P: usize>(column: &Column<P>, row: usize) -> [f64; P] {
    from_fn(|part| column[part][row])
}

#[inline(always)]
fn spread<const P: usize>(value: [f64; P]) -> Column<P> {
    from_fn(|part| [value[part]; WIDTH])
}

/// `sum + sign · a · b`, row by row.
#[inline(always)]
fn multiply_add<const P: usize>(mut sum: Column<P>, sign: f64, a: &Column<P>, b: &Column<P>) -> Column<P> {
    let fused = |sign: f64, a: [f64; WIDTH], b: [f64; WIDTH], sum: [f64; WIDTH]| -> [f64; WIDTH] {
        from_fn(|row| (sign * a[row]).mul_add(b[row], sum[row]))
    };
    sum[0] = fused(sign, a[0], b[0], sum[0]);
    if P == 2 {
        sum[P - 1] = fused(sign, a[0], b[P - 1], sum[P - 1]);
        sum[0] = fused(-sign, a[P - 1], b[P - 1], sum[0]);
        sum[P - 1] = fused(sign, a[P - 1], b[0], sum[P - 1]);
    }
    sum
}

/// `sum + sign · tile · vector`.
#[inline(always)]
pub fn apply<const P: usize>(mut sum: Column<P>, sign: f64, tile: &Tile<P>, vector: &Column<P>) -> Column<P> {
    for (k, column) in tile.iter().enumerate() {
        sum = multiply_add(sum, sign, column, &spread(entry(vector, k)));
    }
    sum
}

/// `sum - left · rightᵀ`.
#[inline(always)]
pub fn subtract_product<const P: usize>(mut sum: Tile<P>, left: &Tile<P>, right: &Tile<P>) -> Tile<P> {
    for k in 0..WIDTH {
        for (j, column) in sum.iter_mut().enumerate() {
            *column = multiply_add(*column, -1.0, &left[k], &spread(entry(&right[k], j)));
        }
    }
    sum
}

/// `start - Σ tileᵀ · vector` over a column of tiles.
#[inline(always)]
pub fn subtract_transposed<const P: usize>(start: Column<P>, tiles: &[Tile<P>], vectors: &[Column<P>]) -> Column<P> {
    let mut sums = [zero::<P>(); WIDTH];
    // Backwards, as the columns come, so that memory is read in one stream.
    for (tile, vector) in tiles.iter().zip(vectors).rev() {
        for (sum, column) in sums.iter_mut().zip(tile) {
            *sum = multiply_add(*sum, 1.0, column, vector);
        }
    }
    // Seeing the sums across each register, the compiler would lay the loop above out crosswise.
    let sums = std::hint::black_box(sums);
    from_fn(|part| {
        from_fn(|j| {
            let [a, b, c, d] = sums[j][part];
            start[part][j] - ((a + b) + (c + d))
        })
    })
}

/// The inverse of a symmetric tile of which the lower triangle is given, by Gauss-Jordan elimination.
#[inline(always)]
pub fn inverse<const P: usize>(lower: &Tile<P>) -> Tile<P> {
    let mut tile: Tile<P> = from_fn(|j| from_fn(|part| from_fn(|i| lower[i.min(j)][part][i.max(j)])));
    for k in 0..WIDTH {
        let pivot = entry(&tile[k], k);
        let norm: f64 = pivot.iter().map(|part| part * part).sum();
        let reciprocal = spread(from_fn(|part| if part == 0 { pivot[0] / norm } else { -pivot[part] / norm }));
        let mut multipliers = multiply_add(zero(), -1.0, &tile[k], &reciprocal);
        for part in 0..P {
            multipliers[part][k] = reciprocal[part][k];
        }
        for column in &mut tile {
            let factor = spread(entry(column, k));
            column.iter_mut().for_each(|part| part[k] = 0.0);
            *column = multiply_add(*column, 1.0, &multipliers, &factor);
        }
        tile[k] = multipliers;
    }
    tile
}

/// How many tiles the first `columns` tile columns of a lower triangle of `height` tiles hold.
pub const fn tiles_before(columns: usize, height: usize) -> usize {
    columns * (2 * height + 1 - columns) / 2
}
