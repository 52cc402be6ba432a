//! A result as a short table. It is read as loose JSON, since a newer server may have added to it.

mod variants;

use serde_json::Value;

use super::list;
use study::refusal::rounded;

const MOST_ROWS: usize = 40;
const MOST_POINTS: usize = 2;
/// Coordinates are shown to this share of the plate's size, and deflections to this share of the greatest.
const RESOLUTION: f64 = 1e-4;

pub fn of(result: &Value) -> String {
    let outline = list(&result["skeleton"]["outline"][0]).iter().filter_map(|corner| corner[0].as_f64());
    let width = outline.clone().fold(f64::MIN, f64::max) - outline.fold(f64::MAX, f64::min);
    let (grain, runs) = (RESOLUTION * width.max(0.0), list(&result["runs"]));

    let mut lines = table(runs, grain);
    lines.extend(pull_in(&result["pull_in"], grain));
    lines.extend(findings(&result["modes"], "biases", modes));
    lines.extend(ramp(&result["ramp"]));
    lines.extend(findings(&result["transitions"], "transitions", |change| {
        let [before, after] = ["before", "after"].map(|side| points(&change[side], grain));
        format!("Transition at {}: {} from {before} to {after}", load(change), words(&change["kind"]))
    }));
    lines.extend(findings(&result["limiters"], "limiter sites", |site| {
        let (range, unit) =
            if site["voltage_range"].is_null() { ("epsilon_range", "ε") } else { ("voltage_range", "volts") };
        let [from, to] = [0, 1].map(|end| number(&site[range][end], 5));
        let purpose = if site["covers_touchdown"] == true { "" } else { ", under a close trough only" };
        format!("Limiter at {} for {unit} from {from} to {to}{purpose}", point(&site["point"], grain))
    }));
    lines.extend(hold(&result["hold"], grain));
    lines.extend(variants::lines(result));
    if lines.is_empty() {
        lines.push(format!("No runs. Branches of the skeleton: {}", list(&result["skeleton"]["branches"]).len()));
    }
    lines.extend(warnings(result));
    lines.join("\n")
}

fn pull_in(found: &Value, grain: f64) -> Vec<String> {
    let manner = match found["instability"].as_str() {
        _ if found.is_null() => return Vec::new(),
        Some("tip") => " by tipping",
        Some("contact") => " with no snap",
        _ => "",
    };
    let mut lines = vec![format!("Pull-in at {}{manner}, deepest at {}", load(found), point(&found["point"], grain))];
    if found["dynamic_voltage"].is_number() {
        lines.push(format!("With no damping, a step lands it from {} V", number(&found["dynamic_voltage"], 4)));
    }
    let scaled =
        |value: &Value, factor: f64, digits| number(&value.as_f64().map(|value| value * factor).into(), digits);
    if !found["fringing_error"].is_null() {
        lines.push(format!(
            "The model of fringing adds ± {}% to the voltage's error",
            scaled(&found["fringing_error"], 100.0, 1)
        ));
    }
    if let peak @ Value::Object(_) = &found["peak_stress"] {
        let (stress, place) = (scaled(&peak["pascals_clear_of_corners"], 1e-6, 3), point(&peak["point"], grain));
        let place = if peak["at_corner"] == true {
            format!(", and more at sharp corners such as {place}")
        } else {
            format!(" at {place}")
        };
        lines.push(format!("Surface stress then up to {stress} MPa{place}"));
    }
    lines
}

fn modes(bias: &Value) -> String {
    let mode = |(index, hertz): (usize, &Value)| {
        let quality = match bias["quality_factors"].get(index) {
            None => String::new(),
            Some(Value::Null) => " (overdamped)".into(),
            Some(quality) => format!(" (Q {})", number(quality, 3)),
        };
        format!("{} Hz{quality}", number(hertz, 4))
    };
    let all: Vec<String> = list(&bias["hertz"]).iter().enumerate().map(mode).collect();
    let all = if all.is_empty() { "none, beyond pull-in".into() } else { all.join(", ") };
    format!("Modes at {} V: {all}", number(&bias["voltage"], 5))
}

fn ramp(ramp: &Value) -> Vec<String> {
    let events = findings(&ramp["events"], "events on the ramp", |event| {
        let [voltage, error] =
            [("voltage", 5), ("voltage_error", 1)].map(|(field, digits)| number(&event[field], digits));
        format!("Ramp: {} at {voltage} ± {error} V", words(&event["kind"]))
    });
    let deepest = list(&ramp["states"]).iter().filter_map(|state| state["deflection"].as_f64()).fold(0.0, f64::max);
    let states = findings(&ramp["states"], "states", |state| {
        let [voltage, farads, newtons] =
            ["voltage", "capacitance_farads", "contact_force_newtons"].map(|field| number(&state[field], 4));
        let deflection = length(&state["deflection"], RESOLUTION * deepest);
        let contact = match state["rests_on"].as_str() {
            Some("nothing") => String::new(),
            _ => format!(", {newtons} N on the {}", words(&state["rests_on"])),
        };
        format!("At {voltage} V: deflection {deflection}, {farads} F{contact}")
    });
    [events, states].concat()
}

fn hold(hold: &Value, grain: f64) -> Vec<String> {
    let mut lines = findings(&hold["centers"], "stops placed", |centre| format!("Stop at {}", point(centre, grain)));
    for (field, verb) in [("collapse_voltage", "collapses"), ("release_voltage", "releases")] {
        lines.extend(
            hold[field].is_number().then(|| format!("With them the plate {verb} at {} V", number(&hold[field], 4))),
        );
    }
    lines
}

fn table(runs: &[Value], grain: f64) -> Vec<String> {
    let header = ["run", "volts", "epsilon", "outcome", "time", "error", "seconds", "m/s", "where"].map(String::from);
    let row = |run: &Value| {
        let set = &run["touchdown_set"];
        let place = match set["kind"].as_str() {
            None => words(&run["error"]),
            Some("curve") => format!("a curve, deepest at {}", point(&run["troughs"][0]["point"], grain)),
            Some(_) if run["met"] == "stops" => format!("on stops at {}", points(&set["points"], grain)),
            Some(_) => points(&set["points"], grain),
        };
        let [volts, epsilon, time, error, seconds, speed] =
            [("voltage", 6), ("epsilon", 6), ("time", 7), ("time_error", 1), ("time_seconds", 5), ("impact_speed", 2)]
                .map(|(field, digits)| number(&run[field], digits));
        [run["index"].to_string(), volts, epsilon, words(&run["outcome"]), time, error, seconds, speed, place]
    };
    aligned(&header, &runs.iter().map(|run| row(run).to_vec()).collect::<Vec<_>>(), "run")
}

/// Leaves out the columns that are empty.
fn aligned(header: &[String], all: &[Vec<String>], noun: &str) -> Vec<String> {
    let stride = all.len().div_ceil(MOST_ROWS).max(1);
    let rows = || all.iter().step_by(stride).map(Vec::as_slice);
    let columns = (0..header.len()).filter_map(|column| {
        let widest = rows().map(|row| row[column].chars().count()).max().filter(|&widest| widest > 0)?;
        Some((column, widest.max(header[column].len())))
    });
    let columns: Vec<_> = columns.collect();
    let line = |row: &[String]| {
        let cells: Vec<_> = columns.iter().map(|&(column, width)| format!("{:width$}", row[column])).collect();
        cells.join("  ").trim_end().to_owned()
    };
    let thinned =
        (stride > 1).then(|| format!("One {noun} in {stride} is shown. --json and --out give all {}.", all.len()));
    [header].into_iter().chain(rows()).map(line).filter(|line| !line.is_empty()).chain(thinned).collect()
}

/// Nothing if they were not asked for.
fn findings(found: &Value, plural: &str, describe: impl Fn(&Value) -> String) -> Vec<String> {
    let Some(found) = found.as_array() else { return Vec::new() };
    let remark = match found.len() {
        0 => Some(format!("No {plural}")),
        count => (count > MOST_ROWS).then(|| format!("And {} more {plural}", count - MOST_ROWS)),
    };
    found.iter().take(MOST_ROWS).map(describe).chain(remark).collect()
}

/// One line for each code, with the first message that has it. Of a search, only the design that it found counts.
fn warnings(result: &Value) -> Vec<String> {
    let runs = list(&result["runs"]).iter().map(|run| (format!("run {}", run["index"]), run));
    let runs = runs.chain(list(&result["modes"]).iter().map(|bias| ("the modes".into(), bias)));
    let found = result.get("found").filter(|found| !found.is_null());
    let variants = found.map_or(list(&result["variants"]), std::slice::from_ref);
    let runs = runs.chain(variants.iter().map(|each| (format!("variant {}", each["index"]), each)));
    let mut groups: Vec<(&Value, String, Vec<&Value>)> = Vec::new();
    for (source, owner) in runs.chain([
        ("pull-in".into(), &result["pull_in"]),
        ("the ramp".into(), &result["ramp"]),
        ("the sweep".into(), result),
    ]) {
        for warning in list(&owner["warnings"]) {
            match groups.iter_mut().find(|(first, ..)| first["code"] == warning["code"]) {
                Some((.., others)) => others.push(warning),
                None => groups.push((warning, source.clone(), Vec::new())),
            }
        }
    }
    let line = |(warning, source, others): (&Value, String, Vec<&Value>)| {
        let others = match others.len() {
            0 => String::new(),
            count if others.iter().all(|&other| other == warning) => format!(" and {count} more"),
            count => format!(", and {count} more with figures of their own"),
        };
        format!("Warning for {source}{others} ({}): {}", words(&warning["code"]), words(&warning["message"]))
    };
    groups.into_iter().map(line).collect()
}

fn load(of: &Value) -> String {
    let epsilon = format!("ε = {} ± {}", number(&of["epsilon"], 6), number(&of["epsilon_error"], 1));
    if of["voltage"].is_null() { epsilon } else { format!("{} V ({epsilon})", number(&of["voltage"], 5)) }
}

/// Empty for null.
fn number(value: &Value, digits: usize) -> String {
    match value.as_f64().map(|value| rounded(value, digits)) {
        Some(value) if value == 0.0 || (1e-3..1e7).contains(&value.abs()) => value.to_string(),
        value => value.map(|value| format!("{value:e}")).unwrap_or_default(),
    }
}

/// Rounded to the power of ten below `grain`, unless that is 0.
fn length(value: &Value, grain: f64) -> String {
    let step = 10f64.powf(grain.log10().floor());
    // Adding 0 turns -0 into 0.
    let snapped = |value: f64| if step > 0.0 { (value / step).round() * step + 0.0 } else { value };
    number(&value.as_f64().map(snapped).into(), 10)
}

pub fn point(point: &Value, grain: f64) -> String {
    let [x, y] = [0, 1].map(|axis| length(&point[axis], grain));
    format!("({x}, {y})")
}

fn points(set: &Value, grain: f64) -> String {
    let shown = list(set).iter().take(MOST_POINTS).map(|each| point(each, grain));
    let more = (list(set).len() > MOST_POINTS).then(|| format!("and {} more", list(set).len() - MOST_POINTS));
    shown.chain(more).collect::<Vec<_>>().join(" ")
}

/// A text without the control characters that could drive a terminal. Empty for anything else.
pub fn words(value: &Value) -> String {
    value.as_str().unwrap_or_default().replace(char::is_control, " ")
}
