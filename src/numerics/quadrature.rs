//! Gauss rules.

use std::f64::consts::PI;

/// The `(point, weight)` pairs of the rule on (0, 1) that is exact to degree 2 `count` - 1.
pub fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let value_and_slope = |x: f64| {
        let (mut previous, mut value) = (1.0, x);
        for k in (2..=count).map(|k| k as f64) {
            (previous, value) = (value, ((2.0 * k - 1.0) * x * value - (k - 1.0) * previous) / k);
        }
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
