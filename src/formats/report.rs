//! A job's request and its results together, which tables and the summary are made from.

use std::collections::BTreeSet;

use serde_json::Value;

use study::request::VOLTAGE_FIELDS;
use study::result::{Answers, Metric, Run, Variant};

/// The parts of a request that hold shapes, and the numbers there that are no lengths.
const SHAPES: [&str; 5] = ["/geometry", "/edges/anchors", "/electrode", "/stops", "/limiters/radius"];
const NO_LENGTHS: [&str; 2] = ["/count", "/rotation_degrees"];

pub struct Report {
    pub request: Value,
    pub runs: Vec<Run>,
    pub variants: Vec<Variant>,
    pub answers: Answers,
}

impl Report {
    /// Empty without a device.
    pub(super) fn length_unit(&self) -> &str {
        self.request["device"]["length_unit"].as_str().unwrap_or_default().trim()
    }

    pub(super) fn shown_length_unit(&self) -> String {
        let unit = super::with_micro_sign(self.length_unit());
        if unit.starts_with(|c: char| c.is_ascii_digit()) { format!("× {unit}") } else { unit }
    }

    pub(super) fn varied_metrics(&self) -> BTreeSet<Metric> {
        self.variants.iter().flat_map(|variant| variant.metrics.keys().copied()).collect()
    }

    /// In the order in which they first come.
    pub(super) fn varied_pointers(&self) -> Vec<&str> {
        let mut seen = BTreeSet::new();
        let all = self.variants.iter().flat_map(|variant| variant.values.keys());
        all.map(String::as_str).filter(|pointer| seen.insert(*pointer)).collect()
    }

    fn varies_length_unit(&self) -> bool {
        let sets_it = |variant: &Variant| {
            ["/device", "/device/length_unit"].iter().any(|&pointer| variant.values.contains_key(pointer))
        };
        self.variants.iter().any(sets_it)
    }

    pub(super) fn unit_of_bare_number(&self, pointer: &str) -> &str {
        let lies_in = |parts: &[&str]| parts.iter().any(|part| pointer.starts_with(part));
        match pointer {
            _ if NO_LENGTHS.iter().any(|field| pointer.contains(field)) => "",
            _ if lies_in(&VOLTAGE_FIELDS) => "V",
            _ if lies_in(&SHAPES) && self.varies_length_unit() => "length_unit",
            _ if lies_in(&SHAPES) => self.length_unit(),
            _ => "",
        }
    }
}
