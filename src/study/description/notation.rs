//! Numbers as text, with no more digits than are known.

use crate::refusal::rounded;

const PREFIXES: [&str; 10] = ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G"];
const NO_PREFIX: i32 = 6;
/// For a value whose error is not estimated.
const ROUGH_DIGITS: i32 = 3;
/// No input is known better.
const MOST_DIGITS: i32 = 6;
/// Enough to tell the loads of a sweep apart.
const LOAD_DIGITS: usize = 5;
/// Beyond these powers of ten, a number is easier to read with an exponent.
const PLAIN_DECADES: std::ops::Range<i32> = -4..7;

/// The unit that suits this magnitude, after its size. Only the SI units that span many decades take a prefix.
pub fn scaled_unit(magnitude: f64, unit: &str) -> (f64, String) {
    let takes_prefix = matches!(unit, "F" | "Hz" | "s" | "N" | "Pa" | "S" | "V/m" | "F/Pa" | "F/g") && magnitude != 0.0;
    let thousands = if takes_prefix { decade(magnitude).div_euclid(3) } else { 0 };
    let thousands = thousands.clamp(-NO_PREFIX, PREFIXES.len() as i32 - 1 - NO_PREFIX);
    let unit = shown_unit(unit);
    (1000f64.powi(thousands), format!("{}{unit}", PREFIXES[(thousands + NO_PREFIX) as usize]))
}

/// As it is printed after a number, where a request may have typed "um" or "0.5 um".
pub fn shown_unit(unit: &str) -> String {
    let unit = unit.replace("um", "µm").replace("^2", "²").replace("^3", "³");
    if unit.starts_with(|letter: char| letter.is_ascii_digit()) { format!("× {unit}") } else { unit }
}

/// The error is rounded up to one digit, and the value to that digit's place.
pub fn measured(value: f64, error: Option<f64>, unit: &str) -> String {
    let (size, unit) = scaled_unit(value, unit);
    let value = value / size;
    let text = match error.map(|error| error / size).filter(|error| *error > 0.0) {
        Some(error) => {
            let error = if value == 0.0 { error } else { error.max(10f64.powi(decade(value) + 1 - MOST_DIGITS)) };
            let step = 10f64.powi(decade(error));
            let error = rounded(rounded(error / step, 6).ceil() * step, 1);
            format!("{} ± {}", to_place(value, decade(error)), to_place(error, decade(error)))
        }
        None if value == 0.0 || !PLAIN_DECADES.contains(&decade(value)) => digits(value, ROUGH_DIGITS as usize),
        None => to_place(value, decade(rounded(value, ROUGH_DIGITS as usize)) + 1 - ROUGH_DIGITS),
    };
    followed_by(text, &unit)
}

/// For a value whose error is not estimated.
pub fn rough(value: f64, unit: &str) -> String {
    measured(value, None, unit)
}

/// To at most so many digits, with no zeros added.
pub fn digits(value: f64, count: usize) -> String {
    // Adding 0 turns -0 into 0.
    let value = rounded(value, count) + 0.0;
    let text = if PLAIN_DECADES.contains(&decade(value)) { value.to_string() } else { format!("{value:e}") };
    text.replace('-', "−")
}

/// An input. One that a range has made is cut short.
pub fn given(value: f64) -> String {
    digits(value, MOST_DIGITS as usize)
}

pub fn given_in(value: f64, unit: &str) -> String {
    let (size, unit) = scaled_unit(value, unit);
    followed_by(given(value / size), &unit)
}

/// In volts if there is a device.
pub fn load(epsilon: f64, voltage: Option<f64>) -> String {
    voltage.map_or_else(|| format!("ε = {}", digits(epsilon, LOAD_DIGITS)), volts)
}

pub fn volts(voltage: f64) -> String {
    format!("{} V", digits(voltage, LOAD_DIGITS))
}

/// To a ten-thousandth or so of `scale`, so that rounding noise reads as 0.
pub fn against(value: f64, scale: f64) -> String {
    let step = 10f64.powi(decade(scale) - ROUGH_DIGITS);
    digits((value / step).round() * step, MOST_DIGITS as usize + 2)
}

pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn followed_by(text: String, unit: &str) -> String {
    if matches!(unit, "" | "%") { text + unit } else { format!("{text} {unit}") }
}

pub fn with_unit(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} ({unit})") }
}

/// Only ASCII changes, since a symbol such as ε must stay as it is.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

/// The solver's messages start in lower case, and have no full stop. A symbol such as u stays as it is.
pub fn sentence(text: &str) -> String {
    let starts_with_symbol = text.split(' ').next().is_some_and(|word| word.len() == 1 && word != "a");
    let text = if starts_with_symbol { text.into() } else { capitalised(text) };
    format!("{}.", text.trim_end_matches('.'))
}

pub fn shortened(text: &str, most_characters: usize) -> String {
    let cut = if text.chars().nth(most_characters).is_some() { "…" } else { "" };
    text.chars().take(most_characters).chain(cut.chars()).collect()
}

/// A name such as `short_circuit`, as words.
pub fn words(name: &str) -> String {
    name.replace("pull_in", "pull-in").replace('_', " ")
}

fn decade(value: f64) -> i32 {
    if value == 0.0 { 0 } else { rounded(value.abs(), 12).log10().floor() as i32 }
}

fn to_place(value: f64, decade: i32) -> String {
    let step = 10f64.powi(decade);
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
            (0.0, None, "N", "0 N"),
            (1.234_5e-7, None, "", "1.23e−7"),
        ];
        for (value, error, unit, expected) in cases {
            assert_eq!(measured(value, error, unit), expected);
        }
    }

    #[test]
    fn noise_reads_as_zero_and_a_load_is_short() {
        assert_eq!([-0.02, 41.26, 4.3e-17].map(|length| against(length, 300.0)), ["0", "41.3", "0"]);
        assert_eq!(load(0.023_456_789_12, None), "ε = 0.023457");
        assert_eq!(load(1.0, Some(100.0 / 3.0)), "33.333 V");
    }
}
