//! Products of short vectors and small matrices, in vector registers. Matrices are stored by columns.

use std::array::from_fn;
use std::borrow::Borrow;

use multiversion::multiversion;

/// Numbers in the widest register.
const WIDTH: usize = 8;

/// The maximum norm; 0 if there are no values.
pub fn max_norm(values: impl IntoIterator<Item = impl Borrow<f64>>) -> f64 {
    values.into_iter().fold(0.0, |most, value| value.borrow().abs().max(most))
}

/// Infinite if there are no values.
#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
pub fn least(values: &[f64]) -> f64 {
    let (blocks, rest) = values.as_chunks::<WIDTH>();
    let lower = |a: [f64; WIDTH], b: &[f64; WIDTH]| from_fn(|i| if b[i] < a[i] { b[i] } else { a[i] });
    blocks.iter().fold([f64::INFINITY; WIDTH], lower).iter().chain(rest).fold(f64::INFINITY, |a, b| a.min(*b))
}

/// In the maximum norm, over the length of the shorter.
pub fn distance(first: &[f64], second: &[f64]) -> f64 {
    max_norm(first.iter().zip(second).map(|(a, b)| a - b))
}

#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    // Four registers of sums hide the latency of each addition.
    let ((a, a_rest), (b, b_rest)) =
        (a[..length].as_chunks::<{ 4 * WIDTH }>(), b[..length].as_chunks::<{ 4 * WIDTH }>());
    let mut total = a_rest.iter().zip(b_rest).fold(0.0, |sum, (a, b)| a.mul_add(*b, sum));
    if !a.is_empty() {
        let mut sums = [0.0; 4 * WIDTH];
        for (a, b) in a.iter().zip(b) {
            for i in 0..4 * WIDTH {
                sums[i] = a[i].mul_add(b[i], sums[i]);
            }
        }
        let sums = std::hint::black_box(sums);
        let folded: [f64; WIDTH] =
            from_fn(|i| (sums[i] + sums[i + WIDTH]) + (sums[i + 2 * WIDTH] + sums[i + 3 * WIDTH]));
        total += folded.iter().sum::<f64>();
    }
    total
}

/// `sum += weight · term`.
#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
pub fn add_multiple(sum: &mut [f64], weight: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum = weight.mul_add(*term, *sum));
}

pub fn scaled(weight: f64, vector: &[f64]) -> Vec<f64> {
    vector.iter().map(|entry| weight * entry).collect()
}

pub fn difference(first: &[f64], second: &[f64]) -> Vec<f64> {
    first.iter().zip(second).map(|(a, b)| a - b).collect()
}

/// Weights that were found before the last vectors were added count as zero for those.
pub fn combination(vectors: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; vectors[0].len()];
    vectors.iter().zip(weights).for_each(|(vector, &weight)| add_multiple(&mut sum, weight, vector));
    sum
}

/// Values without any pattern, the same on every run, to start a search that must favour no shape.
pub fn noise() -> impl Iterator<Item = f64> {
    // Knuth's generator for MMIX.
    let next =
        |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407));
    std::iter::successors(Some(1), next).skip(1).map(|state| (state >> 11) as f64 / (1u64 << 52) as f64 - 1.0)
}

/// `product = matrix · vector`.
pub fn multiply(matrix: &[f64], vector: &[f64], product: &mut [f64]) {
    multiply_matrices(matrix, vector, product.len(), product);
}

/// `product = left · right`, where `left` has so many `rows`.
#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
pub fn multiply_matrices(left: &[f64], right: &[f64], rows: usize, product: &mut [f64]) {
    for (weights, column) in right.chunks_exact(left.len() / rows).zip(product.chunks_exact_mut(rows)) {
        match rows {
            ..WIDTH => combine_columns::<1>(left, weights, column),
            WIDTH..16 => combine_columns::<WIDTH>(left, weights, column),
            16.. => combine_columns::<{ 2 * WIDTH }>(left, weights, column),
        }
    }
}

/// `sum += left · right`, likewise.
pub fn add_product(left: &[f64], right: &[f64], rows: usize, sum: &mut [f64]) {
    let mut product = vec![0.0; sum.len()];
    multiply_matrices(left, right, rows, &mut product);
    add_multiple(sum, 1.0, &product);
}

/// In blocks of `N` rows, two at a time. The last blocks overlap those before, so that none is short.
#[inline(always)]
fn combine_columns<const N: usize>(matrix: &[f64], weights: &[f64], product: &mut [f64]) {
    let rows = product.len();
    for first in (0..rows).step_by(2 * N) {
        let starts = [first.min(rows - N), (first + N).min(rows - N)];
        let mut sums = [[0.0; N]; 2];
        for (column, weight) in matrix.chunks_exact(rows).zip(weights) {
            for (sum, start) in sums.iter_mut().zip(starts) {
                let block: &[f64; N] = column[start..start + N].try_into().expect("it has N rows");
                *sum = from_fn(|i| weight.mul_add(block[i], sum[i]));
            }
        }
        for (sum, start) in sums.iter().zip(starts) {
            product[start..start + N].copy_from_slice(sum);
        }
    }
}
