mod choices;
mod invariance;
mod masks;
mod repairs;

use std::f64::consts::{PI, TAU};

use serde_json::json;

use super::read::{Format, Layer};
use super::*;
use numerics::geometry::outline::{circle, ellipse, enclosed_area, polygon, rectangle};
use numerics::geometry::{Curve, Point};
use study::{Output, Study, Task};

fn point(x: f64, y: f64) -> Point {
    Point::new(x, y)
}

fn square(x: f64, y: f64, side: f64) -> Vec<Curve> {
    rectangle(point(x, y), side, side)
}

fn strokes(strokes: Vec<Vec<Curve>>) -> Layer {
    Layer { name: "strokes".into(), strokes, ..Layer::default() }
}

fn solids(shapes: Vec<Vec<Curve>>) -> Layer {
    Layer { name: "solids".into(), solids: shapes.into_iter().map(|ring| vec![ring]).collect(), ..Layer::default() }
}

/// The pull-in voltage of a job that has one.
fn voltage(study: &Study) -> f64 {
    let output = study.perform(Task::PullIn, &study::Context::default(), &mut |_| std::ops::ControlFlow::Continue(()));
    let Output::Answer(answer, _) = output.unwrap() else { panic!("pull-in gives an answer") };
    serde_json::from_str::<Value>(&answer.to_json().unwrap()).unwrap()["voltage"].as_f64().unwrap()
}

fn found(file: &[u8], choice: Value) -> Result<Outlines, Refusal> {
    outlines(file, &json::read_value(&choice)?, &Limits::default())
}

fn codes(outlines: &Outlines) -> Vec<&str> {
    outlines.notes.iter().map(|note| note.code.as_str()).collect()
}

/// The first layer less the others, and the codes of the notes.
fn combine(layers: Vec<Layer>) -> (Vec<OutlinePlate>, Vec<String>) {
    let precision = precision::Precision::of(&layers[..1], None, None);
    let reading = region::Reading { format: Format::Points, fill: Fill::EvenOdd, precision };
    let mut found = combine::combine(reading, [&layers[..1], &layers[1..]]).unwrap();
    found.notes.extend(combine::fit_arcs(&mut found.pieces, None));
    (found.pieces.iter().map(OutlinePlate::of).collect(), found.notes.into_iter().map(|note| note.code).collect())
}

/// Checks the area and holes of each plate, and that the request's checks take it.
#[track_caller]
fn assert_plates(plates: &[OutlinePlate], expected: &[(f64, usize)], within: f64) {
    assert_eq!(plates.len(), expected.len(), "{plates:?}");
    for (plate, &(area, holes)) in plates.iter().zip(expected) {
        assert!((plate.area - area).abs() < within && plate.hole_count == holes, "{plate:?}");
        json::read_value::<Geometry>(&plate.geometry).unwrap().check(&Limits::default()).unwrap();
    }
}

#[test]
fn loose_curves_are_chained_in_any_order_and_what_is_dropped_is_noted() {
    let line = |a: [f64; 2], b: [f64; 2]| vec![Curve::Line([a.into(), b.into()])];
    let (plates, notes) = combine(vec![strokes(vec![
        line([0.0, 0.0], [2.0, 0.0]),
        line([0.0, 2.0], [2.0, 2.0001]),
        vec![Curve::arc_between(point(2.0, 0.0), point(2.0, 2.0), PI)],
        line([0.0, 0.0], [0.0, 2.0]),
        line([2.0, 0.0], [0.0, 0.0]),
        line([0.0, 0.0], [-1.0, -1.0]),
    ])]);
    assert_plates(&plates, &[(4.0 + PI / 2.0, 0)], 1e-9);
    assert_eq!(notes, ["closed_gaps", "duplicates", "open_strokes"]);
    assert_eq!(plates[0].geometry["outer"]["path"]["segments"].as_array().unwrap().len(), 4);
}

#[test]
fn outlines_nest_by_even_odd_and_stay_curves() {
    let rings = vec![circle(point(0.0, 0.0), 1.0), square(0.0, 0.0, 8.0), ellipse(point(0.0, 0.0), [3.0, 2.0], 0.5)];
    let (plates, notes) = combine(vec![strokes(rings)]);
    assert_plates(&plates, &[(64.0 - 6.0 * PI, 1), (PI, 0)], 1e-9);
    assert_eq!(plates[1].geometry["outer"], json!({"circle": {"center": [0.0, 0.0], "radius": 1.0}}));
    let turned = plates[0].geometry["holes"][0]["ellipse"]["rotation_degrees"].as_f64().unwrap();
    assert!((turned.to_radians() - 0.5).abs() < 1e-12 && notes.is_empty());
}

#[test]
fn shapes_unite_keyholes_open_and_a_second_layer_cuts() {
    let keyhole = [(0, 0), (6, 0), (6, 6), (0, 6), (0, 2), (2, 2), (2, 4), (4, 4), (4, 2), (0, 2)];
    let keyhole = polygon(&keyhole.map(|(x, y)| point(x.into(), y.into())));
    let body = solids(vec![keyhole, square(7.0, 1.0, 2.0), square(6.0, 5.0, 2.0)]);
    let cuts = strokes(vec![circle(point(0.0, 6.0), 1.0), circle(point(5.0, 1.0), 0.5), square(0.5, 0.5, 1.0)]);
    let (plates, _) = combine(vec![body, cuts]);
    assert_plates(&plates, &[(32.0 + 4.0 + 2.0 - PI / 4.0 - PI / 4.0 - 1.0, 2)], 1e-9);
}

#[test]
fn crossing_outlines_are_noted() {
    let (plates, notes) = combine(vec![strokes(vec![square(0.0, 0.0, 2.0), square(1.5, 1.5, 2.0)])]);
    assert_plates(&plates, &[(7.75, 0)], 1e-9);
    assert_eq!(notes, ["crossing_outlines"]);
}

/// On a grid of 0.001.
fn round_vertices(center: Point, radius: f64, sides: u32, turns: f64) -> Vec<Point> {
    let angles = (0..sides + u32::from(turns < 1.0)).map(|i| turns * TAU * f64::from(i) / f64::from(sides));
    angles.map(|a| (center + point(a.cos(), a.sin()) * radius).map(|x| (x * 1e3).round() / 1e3)).collect()
}

#[test]
fn a_polygon_of_many_sides_becomes_its_arcs_and_keeps_its_area() {
    let mut keystone = round_vertices(point(0.0, 0.0), 2.0, 100, 0.5);
    keystone.extend([point(-2.0, -3.0), point(2.0, -3.0)]);
    let holes =
        [(0.0, 0.1, 64), (1.0, 0.2, 8)].map(|(x, r, sides)| polygon(&round_vertices(point(x, -1.0), r, sides, 1.0)));
    let area = enclosed_area(&polygon(&keystone)) - enclosed_area(&holes[0]) - enclosed_area(&holes[1]);
    let (plates, notes) = combine(vec![solids(vec![polygon(&keystone)]), solids(holes.to_vec())]);
    assert_plates(&plates, &[(area, 2)], 1e-9);
    let geometry = &plates[0].geometry;
    assert!(geometry["outer"]["path"]["segments"].as_array().unwrap().len() <= 5, "{geometry}");
    let kinds: Vec<bool> =
        geometry["holes"].as_array().unwrap().iter().map(|hole| hole.get("circle").is_some()).collect();
    assert!(kinds.contains(&true) && kinds.contains(&false) && notes == ["fitted_arcs"]);
}

/// Strokes on a coarse grid, a few a hair off it, so that they often coincide, touch and cross.
fn tangle(seed: u64) -> Layer {
    let mut random = fastrand::Rng::with_seed(seed);
    let stroke = |_| {
        let [a, b, c, d] = [0; 4].map(|_| {
            point(random.u8(0..4).into(), random.u8(0..4).into()) + point(1e-5, 0.0) * f64::from(random.u8(0..9) / 8)
        });
        match random.u8(0..9) {
            0 => circle(a, b.x / 2.0),
            1 => polygon(&[a, b, c, d]),
            2 => vec![Curve::Cubic([a, b, c, d])],
            3 => Curve::arc_through(a, b, c).into_iter().collect(),
            _ => vec![Curve::Line([a, b])],
        }
    };
    strokes((0..seed % 24).map(stroke).collect())
}

/// `TOUCHDOWN_FUZZ_SEEDS` sets a longer run.
#[test]
fn any_tangle_of_strokes_gives_plates_of_a_sound_area() {
    let seeds = std::env::var("TOUCHDOWN_FUZZ_SEEDS").map_or(150, |count| count.parse().unwrap());
    // One seed leaves a sliver between two arcs; in the other, a corner touches the middle of a side.
    for seed in (0..seeds).chain([1140, 2704]) {
        let kept = tangle(seed);
        let reach =
            numerics::geometry::Frame::around(kept.strokes.iter().flatten().flat_map(|curve| curve.samples(64))).scale;
        let (plates, _) = combine(vec![kept, tangle(seed / 4 + 1)]);
        assert!(
            plates.iter().all(|plate| plate.area > 0.0 && plate.area < 4.01 * reach * reach),
            "seed {seed}: {plates:?}"
        );
    }
}
