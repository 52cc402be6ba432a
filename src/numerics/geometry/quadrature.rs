//! Gauss rules.

use std::f64::consts::PI;

/// Legendre's polynomials at `x`, from degree 0 up.
pub fn legendre(x: f64) -> impl Iterator<Item = f64> {
    let next = move |&(k, previous, value): &(f64, f64, f64)| {
        Some((k + 1.0, value, ((2.0 * k + 1.0) * x * value - k * previous) / (k + 1.0)))
    };
    std::iter::successors(Some((0.0, 0.0, 1.0)), next).map(|(_, _, value)| value)
}

/// The `(point, weight)` pairs of the rule on (0, 1) that is exact to degree 2 `count` - 1.
pub fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let value_and_slope = |x: f64| {
        let (previous, value) = legendre(x).take(count + 1).fold((0.0, 0.0), |(_, last), value| (last, value));
        (value, n * (x * value - previous) / (x * x - 1.0))
    };
    let node = |i: usize| {
        let mut x = -(PI * (i as f64 + 0.75) / (n + 0.5)).cos();
        for _ in 0..6 {
            let (value, slope) = value_and_slope(x);
            x -= value / slope;
        }
        (x.midpoint(1.0), 1.0 / ((1.0 - x * x) * value_and_slope(x).1.powi(2)))
    };
    (0..count).map(node).collect()
}
