//! The lines on a varied design.

use serde_json::Value;

use super::{aligned, list, number, words};
use study::result::Metric;

pub fn lines(result: &Value) -> Vec<String> {
    let mut lines = match result["statistics"].as_object() {
        Some(statistics) => statistics.iter().flat_map(|(metric, of)| spread(metric, of)).collect(),
        None => table(list(&result["variants"])),
    };
    if let share @ Value::Object(_) = &result["within_limits"] {
        lines.push(format!("Within the limits: {} ± {}", percent(&share["share"]), percent(&share["error"])));
    }
    for (pointer, value) in entries(&result["found"]["values"]) {
        lines.push(format!("Found: {} = {}", plain(pointer), shown(value)));
    }
    lines
}

fn table(variants: &[Value]) -> Vec<String> {
    let mut pointers: Vec<&String> = Vec::new();
    for (pointer, _) in variants.iter().flat_map(|variant| entries(&variant["values"])) {
        if !pointers.contains(&pointer) {
            pointers.push(pointer);
        }
    }
    let metrics = Metric::ALL.map(Metric::name);
    let row = |variant: &Value| {
        let values = pointers.iter().map(|pointer| variant["values"].get(pointer).map(shown).unwrap_or_default());
        let figures = metrics.iter().map(|metric| number(&variant[metric], 5));
        [variant["index"].to_string()]
            .into_iter()
            .chain(values)
            .chain(figures)
            .chain([words(&variant["error"])])
            .collect()
    };
    let names = pointers.iter().map(|pointer| plain(pointer)).chain(metrics.clone());
    let header: Vec<String> = ["variant".into()].into_iter().chain(names).chain(["error".into()]).collect();
    aligned(&header, &variants.iter().map(row).collect::<Vec<_>>(), "variant")
}

fn spread(metric: &str, of: &Value) -> Vec<String> {
    let with_error = |field: &str| format!("{} ± {}", number(&of[field], 4), number(&of[format!("{field}_error")], 1));
    let [low, high] = ["5", "95"].map(|percent| number(&of["percentiles"][percent], 4));
    let (metric, mean, sigma) = (plain(metric), with_error("mean"), with_error("sigma"));
    let causes =
        entries(&of["contributions"]).map(|(input, share)| format!("  {} from {}", percent(share), plain(input)));
    let first = format!("{metric}: mean {mean}, sigma {sigma}, 90% of {} samples from {low} to {high}", of["count"]);
    [first].into_iter().chain(causes).collect()
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn percent(share: &Value) -> String {
    format!("{:.1}%", 100.0 * share.as_f64().unwrap_or_default())
}

fn plain(text: &str) -> String {
    words(&text.into())
}

fn shown(value: &Value) -> String {
    match value {
        Value::String(_) => words(value),
        Value::Number(_) => number(value, 7),
        other => plain(&other.to_string()),
    }
}
