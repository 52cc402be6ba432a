//! A power by arithmetic alone, so that a loop over it runs in vector registers, as one over `powf` does not.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

const MANTISSA_BITS: u32 = 52;
/// Adding this leaves a whole number in the lowest bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// For a positive `base`, to about 1e-14 of itself. The result must be a normal number.
#[inline(always)]
pub fn power(base: f64, exponent: f64) -> f64 {
    // base = m 2ᵏ with m near 1, and ln m = 2 atanh((m - 1) / (m + 1)).
    let k = (base.to_bits() as i64 - FRAC_1_SQRT_2.to_bits() as i64) >> MANTISSA_BITS;
    let m = f64::from_bits((base.to_bits() as i64 - (k << MANTISSA_BITS)) as u64);
    let t = (m - 1.0) / (m + 1.0);
    let atanh = t * (0..9).rev().fold(0.0, |sum: f64, n| sum.mul_add(t * t, 1.0 / f64::from(2 * n + 1)));
    let logarithm = exponent * (f64::from(k as i32) + atanh * (2.0 / LN_2));

    let rounded = logarithm + ROUNDER;
    let rest = (logarithm - (rounded - ROUNDER)) * LN_2;
    let series = (1..13).rev().fold(1.0, |sum: f64, n| sum.mul_add(rest * (1.0 / f64::from(n)), 1.0));
    f64::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << MANTISSA_BITS))
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_library() {
        for base in (-200..200).map(|step| 1.17f64.powi(step)) {
            for exponent in [-1.159, 1.0 / 3.0, 0.7] {
                assert!((super::power(base, exponent) / base.powf(exponent) - 1.0).abs() < 2e-14, "{base}");
            }
        }
    }
}
