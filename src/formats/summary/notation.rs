//! Numbers with no more digits than are known.

use study::refusal::rounded;
use study::result::Reading;

const PREFIXES: [&str; 10] = ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G"];
const NO_PREFIX: i32 = 6;
/// For a value whose error is not estimated.
const ROUGH_DIGITS: i32 = 3;
/// No input is known better.
const MOST_DIGITS: i32 = 6;

/// The unit that suits this magnitude, after its size. Volts and pure numbers take no prefix.
pub fn scaled_unit(magnitude: f64, unit: &str) -> (f64, String) {
    let is_plain = matches!(unit, "" | "V") || magnitude == 0.0;
    let thousands = if is_plain { 0 } else { (magnitude.abs().log10() / 3.0).floor() as i32 };
    let thousands = thousands.clamp(-NO_PREFIX, PREFIXES.len() as i32 - 1 - NO_PREFIX);
    (1000f64.powi(thousands), format!("{}{unit}", PREFIXES[(thousands + NO_PREFIX) as usize]))
}

/// The error is rounded up to one digit, and the value to that digit's place.
pub fn measured(Reading { value, error }: Reading, unit: &str) -> String {
    let (size, unit) = scaled_unit(value, unit);
    let value = value / size;
    let text = match error.map(|error| error / size).filter(|error| *error > 0.0) {
        Some(error) => {
            let error = error.max(10f64.powi(decade(value) + 1 - MOST_DIGITS));
            let step = 10f64.powi(decade(error));
            let error = rounded(rounded(error / step, 6).ceil() * step, 1);
            format!("{} ± {}", to_place(value, decade(error)), to_place(error, decade(error)))
        }
        None => to_place(value, decade(value) + 1 - ROUGH_DIGITS),
    };
    format!("{text} {unit}").trim_end().into()
}

pub fn rough(value: f64, unit: &str) -> String {
    measured(Reading { value, error: None }, unit)
}

/// As the user wrote it.
pub fn given(value: f64) -> String {
    rounded(value, 9).to_string().replace('-', "−")
}

/// To a thousandth or so of the plate's `size`.
pub fn place(point: [f64; 2], size: f64) -> String {
    let [x, y] = point.map(|coordinate| to_place(coordinate, decade(size) + 1 - ROUGH_DIGITS));
    format!("({x}, {y})")
}

fn decade(value: f64) -> i32 {
    if value == 0.0 { 0 } else { rounded(value.abs(), 12).log10().floor() as i32 }
}

fn to_place(value: f64, decade: i32) -> String {
    let step = 10f64.powi(decade);
    // Adding 0 turns -0 into 0.
    format!("{:.*}", (-decade).max(0) as usize, (value / step).round() * step + 0.0).replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_ends_at_the_digit_of_its_error() {
        let cases = [
            (38.123_456, Some(0.0042), "V", "38.123 ± 0.005 V"),
            (38.123_456, Some(0.096), "V", "38.1 ± 0.1 V"),
            (1.234_56e-13, Some(2e-16), "F", "123.5 ± 0.2 fF"),
            (456_789.0, Some(23_000.0), "Hz", "460 ± 30 kHz"),
            (2.0, Some(1e-12), "", "2.00000 ± 0.00001"),
            (-2.345_6e-6, None, "s", "−2.35 µs"),
            (0.0, None, "N", "0.00 N"),
        ];
        for (value, error, unit, expected) in cases {
            assert_eq!(measured(Reading { value, error }, unit), expected);
        }
        assert_eq!(place([-0.2, 41.26], 300.0), "(0, 41)");
    }
}
