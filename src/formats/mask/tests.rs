use std::f64::consts::PI;

use serde_json::{Value, json};

use super::{dxf, gdsii};
use crate::outline::outlines;
use study::result::Findings;
use study::{Limits, Mask, json};

/// The area and the holes of the one plate on each layer, from both files.
fn read_back(request: Value, layer: usize) -> [(f64, usize); 2] {
    let mask = Mask::of(&request.to_string(), &Findings::default()).unwrap();
    let files = [(gdsii(&mask), format!("{}/0", layer + 1)), (dxf(&mask).into_bytes(), mask.layers[layer].0.into())];
    files.map(|(bytes, name)| {
        let found = outlines(&bytes, &json::read_value(&json!({"layer": name})).unwrap(), &Limits::default()).unwrap();
        let plates = &json!(found)["plates"];
        assert!(plates[1].is_null(), "{plates}");
        (plates[0]["area"].as_f64().unwrap(), plates[0]["hole_count"].as_u64().unwrap() as usize)
    })
}

#[track_caller]
fn assert_read(found: [(f64, usize); 2], area: f64, holes: usize) {
    assert!(found.iter().all(|own| (own.0 / area - 1.0).abs() < 5e-4 && own.1 == holes), "{found:?} for {area}");
}

#[test]
fn a_plate_with_more_vertices_than_one_polygon_takes_reads_back_whole() {
    let array = |shape: Value| json!({"array": {"shape": shape, "count": [12, 6], "pitch": [20, 20]}});
    let holes = [
        array(json!({"circle": {"radius": 3}})),
        array(json!({"rectangle": {"center": [9, 9], "width": 4, "height": 4}})),
    ];
    let request = json!({"geometry": {"outer": {"rectangle": {"width": 300, "height": 150}}, "holes": holes}});
    assert_read(read_back(request, 0), 300.0 * 150.0 - 72.0 * (9.0 * PI + 16.0), 144);
}

#[test]
fn arcs_ellipses_and_shapes_that_overlap_read_back() {
    let segments =
        json!([{"arc": {"through": [0, 1], "to": [-1, 0]}}, {"line": {"to": [-1, -1]}}, {"line": {"to": [1, -1]}}]);
    let geometry = json!({"outer": {"path": {"start": [1, 0], "segments": segments}}, "holes": [{"ellipse": {"semi_axes": [0.4, 0.2]}}]});
    let bars = [[2, 1], [1, 2]].map(|[width, height]| json!({"rectangle": {"width": width, "height": height}}));
    let request = json!({"geometry": geometry, "electrode": bars});
    assert_read(read_back(request.clone(), 0), 2.0 + PI / 2.0 - 0.08 * PI, 1);
    assert_read(read_back(request, 2), 3.0, 0);
}
