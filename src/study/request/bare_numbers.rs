//! Voltages, targets and limits are bare numbers in SI units. A text such as "45 V" is turned into one.

use serde_json::Value;

use super::metric::Metric;
use crate::Amount;

/// The fields whose numbers are volts.
pub const VOLTAGE_FIELDS: [&str; 4] = ["/voltage", "/ramp", "/modes/voltage", "/limiters/hold_to"];

/// Any other text stays, to be refused by name.
pub fn strip_units(request: &mut Value) {
    let voltages = VOLTAGE_FIELDS.map(|pointer| (pointer.to_owned(), "V"));
    let of_metric =
        |metric: Metric| ["target", "limits"].map(|part| (format!("/vary/{part}/{}", metric.name()), metric.unit()));
    let metrics = Metric::ALL.into_iter().filter(|metric| !metric.unit().is_empty()).flat_map(of_metric);
    for (pointer, unit) in voltages.into_iter().chain(metrics) {
        request.pointer_mut(&pointer).into_iter().for_each(|value| strip(value, unit));
    }
}

fn strip(value: &mut Value, unit: &str) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| strip(item, unit)),
        Value::Object(range) => {
            range.iter_mut().filter(|(field, _)| *field != "count").for_each(|(_, end)| strip(end, unit))
        }
        Value::String(_) => {
            if let Some(number) = Amount::of(value).and_then(|amount| amount.in_unit(unit)) {
                *value = number.into();
            }
        }
        _ => {}
    }
}
