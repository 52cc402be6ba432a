//! Voltages, targets and limits are bare numbers in SI units. A text such as "45 V" is turned into one.

use serde_json::Value;

use super::metric::Metric;
use crate::refusal::quoted;
use crate::{Amount, Refusal};

/// The fields whose numbers are volts.
pub const VOLTAGE_FIELDS: [&str; 5] = ["/voltage", "/ramp", "/modes/voltage", "/response/voltage", "/limiters/hold_to"];

/// A text that is no amount stays, to be refused by name.
pub fn strip_units(request: &mut Value) -> Result<(), Refusal> {
    let voltages = VOLTAGE_FIELDS.map(|pointer| (pointer.to_owned(), "V"));
    let of_metric =
        |metric: Metric| ["target", "limits"].map(|part| (format!("/vary/{part}/{}", metric.name()), metric.unit()));
    let metrics = Metric::ALL.into_iter().filter(|metric| !metric.unit().is_empty()).flat_map(of_metric);
    for (pointer, unit) in voltages.into_iter().chain([("/response/hertz".into(), "Hz")]).chain(metrics) {
        if let Some(value) = request.pointer_mut(&pointer) {
            strip(value, unit).map_err(|refusal| Refusal { pointer: pointer + &refusal.pointer, ..refusal })?;
        }
    }
    Ok(())
}

fn strip(value: &mut Value, unit: &str) -> Result<(), Refusal> {
    match value {
        Value::Array(items) => {
            let mut items = items.iter_mut().enumerate();
            items.try_for_each(|(index, item)| strip(item, unit).map_err(|refusal| refusal.within(index)))
        }
        Value::Object(range) => {
            let mut ends = range.iter_mut().filter(|(field, _)| *field != "count");
            ends.try_for_each(|(field, end)| strip(end, unit).map_err(|refusal| refusal.within(field)))
        }
        Value::String(text) => {
            let message =
                format!("{} cannot be turned into {unit}, which this field is in. Check its unit.", quoted(text));
            if let Some(amount) = Amount::of(value).filter(|amount| !amount.unit.is_empty()) {
                *value = amount.in_unit(unit).ok_or_else(|| Refusal::new(message))?.into();
            }
            Ok(())
        }
        _ => Ok(()),
    }
}
