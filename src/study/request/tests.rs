//! Arrays and the bias.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::{Limits, Refusal, Study};
use numerics::geometry::Support;

fn read(request: Value) -> Result<Study, Refusal> {
    Study::of(request, &Limits::default())
}

fn rectangle(center: [f64; 2], width: f64, height: f64) -> Value {
    json!({"rectangle": {"center": center, "width": width, "height": height}})
}

fn biased(outer: Value, holes: Value, bias: f64) -> Study {
    read(json!({"geometry": {"outer": outer, "holes": holes, "bias": bias}})).unwrap()
}

#[track_caller]
fn assert_area(study: &Study, expected: f64, within: f64) {
    let area = study.design.drawn.area() * study.design.drawn.frame().scale.powi(2);
    assert!((area / expected - 1.0).abs() < within, "{area} for {expected}");
}

fn codes(study: &Study) -> Vec<String> {
    study.outline_notes().into_iter().map(|note| note.code).collect()
}

#[test]
fn an_array_is_centred_on_its_shape_and_takes_one_kind_of_edge() {
    let array =
        json!({"array": {"shape": {"circle": {"center": [5, 1], "radius": 1}}, "count": [3, 2], "pitch": [4, 6]}});
    let study = read(json!({
        "geometry": {"outer": rectangle([0.0; 2], 40.0, 20.0), "holes": [array, rectangle([-10.0, 0.0], 2.0, 2.0)]},
        "edges": {"outer": "clamped", "holes": ["free", "clamped"], "poisson_ratio": 0.3},
        "electrode": {"array": {"shape": rectangle([0.0; 2], 3.0, 3.0), "count": [2, 1], "pitch": [30, 0]}}
    }))
    .unwrap();
    let plate = &study.design.model.plate;
    let free = plate.sides().iter().filter(|side| side.support == Support::Free);
    let centres: Vec<[f64; 2]> =
        free.map(|side| plate.frame().restore(side.curve.circle().unwrap().0).map(f64::round)).collect();
    assert_eq!(centres, [[1.0, -2.0], [5.0, -2.0], [9.0, -2.0], [1.0, 4.0], [5.0, 4.0], [9.0, 4.0]]);
    assert_eq!(study.design.model.electrode_regions().next().unwrap().rings.len(), 2);
}

#[test]
fn a_bad_array_is_refused_at_its_own_entry() {
    let refusal = |count: Value, pitch: f64| {
        let array = json!({"array": {"shape": rectangle([0.0; 2], 2.0, 2.0), "count": count, "pitch": [pitch, pitch]}});
        let holes = json!([rectangle([-15.0, 0.0], 1.0, 1.0), array]);
        read(json!({"geometry": {"outer": rectangle([0.0; 2], 40.0, 20.0), "holes": holes}})).err().unwrap()
    };
    assert_eq!(refusal(json!([2, 0]), 3.0).pointer, "/geometry/holes/1/array/count/1");
    assert_eq!(refusal(json!([2, 2]), 0.0).pointer, "/geometry/holes/1/array/pitch/0");
    assert_eq!(refusal(json!([1e18, 1e18]), 3.0).pointer, "/geometry/holes");
    let overlapping = refusal(json!([3, 3]), 1.5);
    assert!(overlapping.pointer == "/geometry/holes/1" && overlapping.message.contains("a hole of array 1"));
}

#[test]
fn a_bias_moves_lines_and_arcs_exactly_and_keeps_their_kinds() {
    for bias in [-0.3, 0.3] {
        let holes = json!([{"circle": {"center": [5, 0], "radius": 2}}, rectangle([-5.0, 0.0], 3.0, 3.0)]);
        let study = read(json!({
            "geometry": {"outer": rectangle([0.0; 2], 30.0, 10.0), "holes": holes, "bias": bias},
            "edges": {"outer": ["free", "clamped", "free", "clamped"], "holes": "free", "poisson_ratio": 0.3}
        }))
        .unwrap();
        let holes = PI * (2.0 - bias) * (2.0 - bias) + (3.0 - 2.0 * bias) * (3.0 - 2.0 * bias);
        assert_area(&study, (30.0 + 2.0 * bias) * (10.0 + 2.0 * bias) - holes, 1e-9);
        let sides = study.design.model.plate.sides();
        assert_eq!((sides.len(), sides.iter().filter_map(|side| side.curve.circle()).count()), (9, 1));
        let clamped = sides.iter().filter(|side| side.support == Support::Clamped);
        assert_eq!(clamped.map(|side| side.curve.point(0.5).x.abs().round()).collect::<Vec<_>>(), [1.0, 1.0]);
        assert_eq!(codes(&study), ["supports_moved"]);
    }
}

#[test]
fn a_biased_curve_gains_the_area_that_steiner_gives() {
    // The perimeter of an ellipse with semi-axes 2 and 1.
    let perimeter = 9.688_448_220_547_675;
    for bias in [-0.3, 0.2] {
        let study = biased(json!({"ellipse": {"semi_axes": [2, 1]}}), json!([]), bias);
        assert_area(&study, 2.0 * PI + perimeter * bias + PI * bias * bias, 1e-5);
        assert!(codes(&study).is_empty());
    }
    let half_disk = json!({"path": {"start": [1, 0], "segments": [{"arc": {"through": [0, 1], "to": [-1, 0]}}]}});
    for bias in [-0.1, 0.1_f64] {
        let (study, radius) = (biased(half_disk.clone(), json!([]), bias), 1.0 + bias);
        let angle = 2.0 * (-bias / radius).acos();
        assert_area(&study, radius * radius * (angle - angle.sin()) / 2.0, 1e-9);
        assert_eq!(study.design.drawn.sides().len(), 2);
    }
}

#[test]
fn a_bias_notes_the_holes_and_beams_that_it_takes() {
    let plate = rectangle([0.0; 2], 30.0, 10.0);
    let small = json!([{"circle": {"radius": 0.4}}, rectangle([5.0, 0.0], 0.8, 0.8), {"ellipse": {"center": [-5, 0], "semi_axes": [2, 0.4]}}]);
    let closed = biased(plate.clone(), small, 0.5);
    assert_area(&closed, 31.0 * 11.0, 1e-9);
    assert!(codes(&closed) == ["hole_closed"] && closed.design.bias_notes[0].message.contains("closes 3 of"));

    let merged = biased(plate, json!([rectangle([-2.3, 0.0], 4.0, 4.0), rectangle([2.3, 0.0], 4.0, 4.0)]), -0.5);
    assert_area(&merged, 29.0 * 9.0 - 9.6 * 5.0, 1e-9);
    assert_eq!(codes(&merged), ["beam_vanished"]);

    let finger = json!({"polygon": [[0, 0], [10, 0], [10, 4], [20, 4], [20, 4.6], [10, 4.6], [10, 10], [0, 10]]});
    let shorn = biased(finger, json!([]), -0.5);
    assert_area(&shorn, 81.0, 1e-9);
    assert_eq!(codes(&shorn), ["beam_vanished"]);
}

#[test]
fn a_bias_notes_what_it_changes_in_how_the_plate_is_held() {
    let beam = |length: f64, bias: f64, mut edges: Value| {
        edges["poisson_ratio"] = 0.3.into();
        let outer = rectangle([155.0 - length / 2.0, 0.0], length, 40.0);
        read(json!({"geometry": {"outer": outer, "bias": bias}, "edges": edges})).unwrap()
    };
    let frame = json!({"outer": rectangle([0.0; 2], 400.0, 200.0), "holes": [rectangle([0.0; 2], 300.0, 100.0)]});
    let framed = |length: f64, bias: f64| beam(length, bias, json!({"outer": "free", "anchors": frame}));
    let abutting = framed(305.0, -0.01);
    assert_eq!(codes(&abutting), ["anchor_lost"]);
    assert_eq!(abutting.design.bias_notes[0].place.unwrap()[0].round(), -150.0);
    assert_eq!(codes(&framed(304.5, 1.0)), ["anchor_reached"]);
    assert!(codes(&framed(310.0, -1.0)).is_empty() && codes(&framed(305.0, 1.0)).is_empty());
    let pads = json!([rectangle([145.0, 0.0], 20.0, 60.0), rectangle([-135.0, 0.0], 20.0, 60.0)]);
    assert!(codes(&beam(300.0, 1.0, json!({"outer": "free", "anchors": pads}))).is_empty());
    assert_eq!(codes(&beam(300.0, -1.0, json!({"outer": ["free", "clamped", "free", "clamped"]}))), ["supports_moved"]);
    assert!(codes(&beam(300.0, -1.0, json!({"outer": "clamped"}))).is_empty());
}

#[test]
fn a_plate_whose_beam_is_etched_through_is_refused_with_the_cause() {
    let paddle = json!({"polygon": [[0, 0], [20, 0], [20, 9], [30, 9], [30, 5], [40, 5], [40, 15], [30, 15], [30, 10], [20, 10], [20, 20], [0, 20]]});
    let refusal = read(json!({
        "geometry": {"outer": paddle, "bias": -0.6},
        "edges": {"outer": "free", "anchors": rectangle([10.0, 10.0], 20.0, 20.0), "poisson_ratio": 0.3}
    }));
    let message = refusal.err().unwrap().message;
    assert!(message.contains("Nothing holds") && message.contains("beams narrower than 1.2 vanish"), "{message}");
}

#[test]
fn a_bias_of_any_star_shaped_polygon_grows_with_the_distance() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..60 {
        let count = random.usize(5..30);
        let vertex = |i: usize| {
            let (angle, radius) = (2.0 * PI * i as f64 / count as f64, 1.0 + random.f64());
            [radius * angle.cos(), radius * angle.sin()]
        };
        let polygon = json!({"polygon": (0..count).map(vertex).collect::<Vec<_>>()});
        let area = |bias: f64| {
            let drawn = biased(polygon.clone(), json!([]), bias).design.drawn;
            drawn.area() * drawn.frame().scale.powi(2)
        };
        assert!([-0.3, -0.01, 0.0, 0.01, 0.3].map(area).is_sorted(), "{polygon}");
    }
}

#[test]
fn a_dry_run_warns_of_a_thickness_in_the_wrong_unit() {
    let warns = |thickness: &str| {
        let device = json!({"length_unit": "um", "youngs_modulus": "160 GPa", "poisson_ratio": 0.22, "gap": "2 um", "thickness": thickness});
        let study =
            read(json!({"geometry": {"outer": rectangle([0.0; 2], 300.0, 100.0)}, "device": device, "pull_in": true}));
        let budget = crate::Budget { seconds: 3600.0, megabytes: 8192.0 };
        let estimate = study.unwrap().estimate(budget, &crate::Limits::default());
        estimate.warnings.iter().any(|warning| warning.code == "unusual_size")
    };
    assert!(warns("2 mm") && !warns("2 um"));
}

#[test]
fn stops_count_towards_the_vertices_together_and_a_speck_is_called_one() {
    let with_stops = |region: Value, count: usize| {
        let mut request = crate::device::tests::statics::device([300.0, 50.0], "clamped", json!({}));
        request["stops"] = json!(vec![json!({"region": region, "height": "0.1 um"}); count]);
        read(request).err().unwrap()
    };
    let array = json!({"array": {"shape": {"circle": {"radius": 0.1}}, "count": [200, 100], "pitch": [1, 0.4]}});
    let (crowded, tiny) = (with_stops(array, 30), with_stops(json!({"circle": {"radius": 1e-4}}), 1));
    assert!(crowded.pointer == "/stops" && crowded.message.contains("vertices"), "{crowded}");
    assert!(tiny.pointer == "/stops/0/region" && tiny.message.contains("too small"), "{tiny}");
}
