use serde_json::{Value, json};

use super::analyses::runs::prediction::set_distance;
use super::result::{SetKind, TouchdownSet};
use super::{Limits, Refusal, Study, TextPosition};

fn read_bytes(bytes: &[u8]) -> Result<Study, Refusal> {
    Study::read(bytes, &Limits::default())
}

fn read(request: &Value) -> Result<Study, Refusal> {
    read_bytes(request.to_string().as_bytes())
}

fn disk_with(field: &str, value: Value) -> Value {
    json!({"geometry": {"outer": {"circle": {"radius": 1}}}, field: value})
}

fn outer(shape: Value) -> Value {
    json!({"geometry": {"outer": shape}})
}

fn holes(holes: Value) -> Value {
    json!({"geometry": {"outer": {"rectangle": {"width": 2, "height": 2}}, "holes": holes}})
}

fn circle(x: f64, radius: f64) -> Value {
    json!({"circle": {"center": [x, 0], "radius": radius}})
}

fn path(segments: Value) -> Value {
    outer(json!({"path": {"start": [1, 0], "segments": segments}}))
}

#[track_caller]
fn assert_refused(request: Value, pointer: &str, words: &str) {
    let refusal = read(&request).err().expect("a refusal");
    assert!(refusal.pointer == pointer && refusal.message.contains(words), "{refusal:?}");
}

#[test]
fn ranges_keep_their_ends_and_order_and_read_tidily() {
    let values = |epsilon| read(&disk_with("epsilon", epsilon)).unwrap().design.epsilons;
    assert_eq!(values(json!(1)), [1.0]);
    assert_eq!(values(json!([0.1, 0.02, 0.1])), [0.1, 0.02, 0.1]);
    assert_eq!(values(json!({"from": 0.02, "to": 0.1, "count": 21.0}))[4], 0.036);
    assert_eq!(values(json!({"from": 0.1, "to": 1e-4, "count": 4, "spacing": "log"})), [0.1, 0.01, 0.001, 1e-4]);
    assert_eq!(values(json!({"from": 0.3, "to": 0.3, "count": 1})), [0.3]);
    assert!(values(Value::Null).is_empty());
}

#[test]
fn shapes_have_their_areas() {
    use std::f64::consts::PI;
    let cases = [
        (outer(json!({"ellipse": {"semi_axes": [3, 1], "center": [5, 5], "rotation_degrees": 30}})), 3.0 * PI),
        (outer(json!({"polygon": [[0, 0], [0, 2], [0, 2], [3, 0], [0, 0]]})), 3.0),
        (outer(json!({"polar": {"mean": 1, "sin": {"2": 0.2}, "cos": {"2": 0.4}}})), 1.1 * PI),
        (path(json!([{"arc": {"through": [0, 1], "to": [-1, 0]}}])), PI / 2.0),
        (path(json!([{"cubic": {"controls": [[1, 1], [0, 1]], "to": [0, 0]}}, {"line": {"to": [1, 0]}}])), 0.6),
        (holes(json!([circle(0.2, 0.5)])), 4.0 - PI / 4.0),
    ];
    for (request, area) in cases {
        let plate = read(&request).unwrap().design.model.plate;
        assert!((plate.area() * plate.frame().scale.powi(2) - area).abs() < 1e-8, "{request}");
    }
}

#[test]
fn wrong_names_and_types_are_pointed_at() {
    assert_refused(json!([]), "", "Give an object");
    assert_refused(json!({}), "/geometry", "missing");
    assert_refused(disk_with("epsilons", json!(1)), "/epsilons", "Did you mean `epsilon`?");
    assert_refused(disk_with("a/b~", json!(1)), "/a~1b~0", "Known here: `name`");
    assert_refused(outer(json!({"Cirlce": {}})), "/geometry/outer/Cirlce", "Did you mean `circle`?");
    assert_refused(outer(json!("circle")), "/geometry/outer", "bare name");
    assert_refused(outer(json!({"circle": {}, "polar": {}})), "/geometry/outer", "exactly one");
    assert_refused(outer(json!({"circle": [[0, 0], 1]})), "/geometry/outer/circle", "`radius`");
    assert_refused(outer(json!({"circle": {"radius": "1"}})), "/geometry/outer/circle/radius", "without quotes");
    assert_refused(outer(json!({"polygon": [[0, 0], [1, 0, 0]]})), "/geometry/outer/polygon/1", "exactly 2");
    assert_refused(holes(json!([{"circle": {"centre": [0, 0]}}])), "/geometry/holes/0/circle/centre", "mean `center`");
    assert_refused(disk_with("epsilon", json!("0.1")), "/epsilon", "without quotes");
    assert_refused(disk_with("epsilon", json!([0.1, null])), "/epsilon/1", "Give a number");
    assert_refused(disk_with("epsilon", json!({"from": 1, "to": 2, "count": 2.5})), "/epsilon/count", "whole number");
    assert_refused(disk_with("solver", json!({"method": "papr"})), "/solver/method", "Did you mean `paper`?");
}

#[test]
fn values_out_of_range_are_pointed_at() {
    assert_refused(disk_with("epsilon", json!([0.1, 0])), "/epsilon/1", "above 0");
    assert_refused(disk_with("epsilon", json!(1e-9)), "/epsilon", "from 1e-7");
    assert_refused(disk_with("epsilon", json!([])), "/epsilon", "empty");
    assert_refused(disk_with("epsilon", json!({"from": 1, "to": -2, "count": 2})), "/epsilon/to", "above 0");
    assert_refused(disk_with("epsilon", json!({"from": 1, "to": 2, "count": 1e12})), "/epsilon/count", "to 10000");
    assert_refused(disk_with("solver", json!({"tolerance": 0.1})), "/solver/tolerance", "from 1e-7 to 0.001");
    assert_refused(disk_with("solver", json!({"triangles": 500})), "/solver/triangles", "\"paper\"");
    assert_refused(disk_with("snapshots", json!([0.1, -1])), "/snapshots/1", "0 or more");
    assert_refused(disk_with("name", json!("x".repeat(201))), "/name", "Shorten");
}

#[test]
fn shapes_that_make_no_plate_are_refused_with_their_place() {
    assert_refused(outer(circle(0.0, -1.0)), "/geometry/outer/circle/radius", "above 0");
    assert_refused(outer(circle(1e308, 1e308)), "/geometry/outer", "too large");
    assert_refused(outer(json!({"ellipse": {"semi_axes": [1, 0]}})), "/geometry/outer/ellipse/semi_axes/1", "above 0");
    assert_refused(outer(json!({"polygon": [[0, 0], [1, 1], [2, 2]]})), "/geometry/outer", "no area");
    assert_refused(outer(json!({"polygon": [[0, 0], [2, 2], [2, 0], [0, 2]]})), "/geometry/outer", "At (1.0, 1.0)");
    assert_refused(outer(json!({"polar": {"mean": 1, "cos": {"1": 1}}})), "/geometry/outer/polar", "θ = 180.0°");
    assert_refused(outer(json!({"polar": {"mean": 1, "sin": {"0": 1}}})), "/geometry/outer/polar/sin/0", "no order");
    let straight = json!([{"arc": {"through": [2, 0], "to": [3, 0]}}]);
    assert_refused(path(straight), "/geometry/outer/path/segments/0/arc", "in line");
    assert_refused(holes(json!([circle(0.0, 0.1), circle(5.0, 0.1)])), "/geometry/holes/1", "outside");
    assert_refused(holes(json!([circle(1.0, 0.1)])), "/geometry/holes/0", "touches the outline");
    assert_refused(holes(json!([circle(0.0, 0.5), circle(0.0, 0.1)])), "/geometry/holes/1", "inside hole 0");
}

#[test]
fn broken_text_is_refused_with_its_line_and_column() {
    let cases: [(&[u8], _, _); 8] = [
        (b"", (1, 1), "empty"),
        (b"job.json", (1, 1), "@FILE"),
        ("{\r\n\"name\": \"ε\",}".as_bytes(), (2, 13), "Remove the comma"),
        (b"{\n  // plate\n}", (2, 3), "no comments"),
        (b"{\"epsilon\": NaN}", (1, 13), "finite"),
        (b"{\"epsilon\": 0,02}", (1, 15), "with a point"),
        (b"{\"name\": \"\xC3\xA7af\xE9\"}", (1, 14), "UTF-8"),
        (b"{\"solver\": {\"method\": 1,\n\"method\": 2}}", (2, 8), "`method` comes twice"),
    ];
    for (text, (line, column), words) in cases {
        let refusal = read_bytes(text).err().unwrap();
        assert!(
            refusal.position == Some(TextPosition { line, column }) && refusal.message.contains(words),
            "{refusal:?}"
        );
    }
    assert_eq!(read_bytes(cases[7].0).err().unwrap().pointer, "/solver/method");
    assert!(read_bytes(&[b'['; 100_000]).err().unwrap().message.contains("nests"));
}

#[test]
fn every_unicode_encoding_reads_the_same() {
    let plain = disk_with("name", json!("Größe 𝜀")).to_string();
    for text in [plain.clone(), format!("\u{FEFF}{plain}\r\n")] {
        let encodings: [Vec<u8>; 5] = [
            text.clone().into_bytes(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        ];
        for bytes in encodings {
            assert_eq!(read_bytes(&bytes).unwrap().design.request.name.as_deref(), Some("Größe 𝜀"));
        }
    }
}

#[test]
fn a_prediction_is_as_far_as_its_worst_point() {
    let square = vec![[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];
    let set = |kind| TouchdownSet { kind, points: square.clone() };
    assert_eq!(set_distance(&[[0.0, 1.0]], &set(SetKind::Points)), Some(5.0));
    assert_eq!(set_distance(&[[-0.5, 2.0]], &set(SetKind::Curve)), Some(0.5));
    assert_eq!(set_distance(&[], &set(SetKind::Points)), None);
}
