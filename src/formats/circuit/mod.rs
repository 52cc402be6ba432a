//! A circuit model as a SPICE netlist, and in Verilog-A. Both are written from the same expressions.

mod expressions;
mod spice;
mod verilog;

use serde_json::Value;
use study::result::Circuit;

pub use spice::spice;
pub use verilog::verilog_a;

/// Of a name in an identifier.
const MOST_LETTERS: usize = 40;

/// The identifiers of a model. A user's text is in them only as lower-case letters and digits, after a prefix.
struct Names {
    model: String,
    pins: Vec<String>,
}

fn identifier(prefix: &str, name: &str) -> String {
    let words = name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let whole = [prefix].into_iter().chain(words).collect::<Vec<_>>().join("_");
    whole[..whole.len().min(MOST_LETTERS)].to_ascii_lowercase()
}

/// Only letters, digits and a few marks stay, so that it cannot end a comment or go on to the next line.
fn harmless(text: &str) -> String {
    text.chars()
        .map(|letter| if letter.is_ascii_alphanumeric() || " -_.,:%()".contains(letter) { letter } else { '?' })
        .collect()
}

fn electrode_names(request: &Value) -> impl Iterator<Item = &str> {
    request["electrodes"].as_array().into_iter().flatten().filter_map(|electrode| electrode["name"].as_str())
}

impl Names {
    fn of(request: &Value) -> Self {
        let pins: Vec<String> =
            electrode_names(request).zip(1..).map(|(name, count)| identifier(&format!("e{count}"), name)).collect();
        Self {
            model: identifier("touchdown", request["name"].as_str().unwrap_or_default()),
            pins: if pins.is_empty() { vec!["electrode".into()] } else { pins },
        }
    }

    fn all_pins(&self, has_loads: bool) -> Vec<&str> {
        let others = &["plate", "deflection", "pressure", "acceleration"][..if has_loads { 4 } else { 2 }];
        self.pins.iter().map(String::as_str).chain(others.iter().copied()).collect()
    }

    fn model(&self, has_loads: bool) -> String {
        format!("{}{}", self.model, if has_loads { "_loaded" } else { "" })
    }
}

/// What the model is, where it holds and how well, as comments that start with `mark`.
fn header(circuit: &Circuit, request: &Value, mark: &str) -> String {
    let [name, unit] =
        [&request["name"], &request["device"]["length_unit"]].map(|text| text.as_str().unwrap_or_default());
    let mut lines = vec![
        format!("A model of a MEMS plate, made by touchdown. Job: {name}"),
        format!(
            "It holds for voltages up to {} V, of either sign, and for motion up to about its first mode.",
            circuit.up_to
        ),
        format!("The voltage of the pin deflection is the greatest deflection, in {}.", unit.replace(['µ', 'μ'], "u")),
        "The second model has two more pins, towards the substrate: pressure at 1 V a Pa, and acceleration at 1 V a g."
            .into(),
    ];
    if circuit.up_to_on_pins.iter().any(|volts| (volts / circuit.up_to - 1.0).abs() > 1e-6) {
        lines.push("That voltage, and those of the checks, are the V of the job.".into());
        lines.push("Each pin takes its bias, plus its drive times V:".into());
        let pins = Names::of(request).pins.into_iter().zip(&circuit.up_to_on_pins);
        lines.extend(pins.map(|(pin, volts)| format!("  {pin} holds up to {volts} V.")));
    }
    if electrode_names(request).count() > 1 {
        lines.push(
            "It is made for the biases and drives of the job. Other voltages on the electrodes are approximate.".into(),
        );
    }
    lines.extend([String::new(), format!("{:<56} {:>11} {:>11} {:>8}", "Check", "Full model", "This model", "Error")]);
    for check in &circuit.checks {
        let [full, model] =
            [check.full, check.model].map(|value| value.map_or("none".into(), |value| format!("{value:.4e}")));
        let (label, verdict) =
            (format!("{} ({})", check.label(), check.figure.unit()), if check.passes() { "" } else { " MISSED" });
        lines.push(format!("{label:<56} {full:>11} {model:>11} {:>7.2}%{verdict}", 100.0 * check.error));
    }
    if !circuit.warnings.is_empty() {
        lines.push(format!("The result of the job has warnings: {}", study::result::codes(&circuit.warnings)));
    }
    lines.iter().map(|line| format!("{mark} {}", harmless(line)).trim_end().to_owned() + "\n").collect()
}
