//! The same small matrix applied to several elements at once, one in each lane of a vector register.

use std::array::from_fn;

use nalgebra::DMatrix;

pub const LANES: usize = 8;
pub type Lanes = [f64; LANES];

/// `output = tableᵀ · input`.
#[inline(always)]
pub fn transform(table: &DMatrix<f64>, input: &[Lanes], output: &mut [Lanes]) {
    // Four outputs at a time keep enough independent sums in flight to hide the latency of each.
    let (table, count) = (table.as_slice(), input.len());
    let last = output.len() - 1;
    for first in (0..=last).step_by(4) {
        let targets: [usize; 4] = from_fn(|k| (first + k).min(last));
        let columns: [&[f64]; 4] = from_fn(|k| &table[targets[k] * count..][..count]);
        let mut sums = [[0.0; LANES]; 4];
        for (i, values) in input.iter().enumerate() {
            for (sum, column) in sums.iter_mut().zip(columns) {
                *sum = from_fn(|lane| column[i].mul_add(values[lane], sum[lane]));
            }
        }
        for (target, sum) in targets.into_iter().zip(sums) {
            output[target] = sum;
        }
    }
}

#[inline(always)]
pub fn gather(nodes: &[[u32; LANES]], u: &[f64], local: &mut [Lanes]) {
    for (values, nodes) in local.iter_mut().zip(nodes) {
        *values = from_fn(|lane| u[nodes[lane] as usize]);
    }
}

#[inline(always)]
pub fn scatter(nodes: &[[u32; LANES]], local: &[Lanes], sum: &mut [f64]) {
    for (values, nodes) in local.iter().zip(nodes) {
        values.iter().zip(nodes).for_each(|(value, &node)| sum[node as usize] += value);
    }
}

#[inline(always)]
pub fn times(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|lane| a[lane] * b[lane])
}

/// a b + c d.
#[inline(always)]
pub fn products([a, b]: [Lanes; 2], [c, d]: [Lanes; 2]) -> Lanes {
    from_fn(|lane| a[lane] * b[lane] + c[lane] * d[lane])
}

/// The numbers of a vector or a tensor at every point, as one list.
pub fn flat<const N: usize>(rows: &[[Lanes; N]]) -> &[f64] {
    rows.as_flattened().as_flattened()
}

pub fn flat_mut<const N: usize>(rows: &mut [[Lanes; N]]) -> &mut [f64] {
    rows.as_flattened_mut().as_flattened_mut()
}
