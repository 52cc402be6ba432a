//! What is mended in a mask, and what must be left as it was drawn.

use super::super::read::tests::gdsii::{boundary, library};
use super::masks::mask;
use super::*;
use numerics::geometry::{distance_to_segment, edges_of};

/// Corners are in nanometres.
fn plates_of(shapes: &[Vec<[i32; 2]>]) -> Outlines {
    let elements = shapes.iter().flat_map(|corners| boundary(1, corners)).collect();
    found(&library(&[("TOP", elements)]), json!({})).unwrap()
}

fn block([left, bottom, right, top]: [i32; 4]) -> Vec<[i32; 2]> {
    vec![[left, bottom], [right, bottom], [right, top], [left, top]]
}

#[test]
fn a_polygon_of_right_angles_is_read_exactly() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..400 {
        // A row of columns on a common base, on round coordinates.
        let step = [10, 100, 1000, 10_000][random.usize(..4)];
        let (mut x, mut shapes) = (0, Vec::new());
        for _ in 0..random.usize(2..9) {
            let width = step * random.i32(1..10);
            shapes.push(block([x, -step * random.i32(0..3), x + width, step * random.i32(1..5)]));
            x += width;
        }
        let outlines = plates_of(&shapes);
        assert!(outlines.notes.is_empty() && outlines.plates.len() == 1, "{shapes:?}: {outlines:?}");
        let corners: Vec<[f64; 2]> = json::read_value(&outlines.plates[0].geometry["outer"]["polygon"]).unwrap();
        let is_drawn =
            |corner: &[f64; 2]| shapes.concat().contains(&corner.map(|length| (1e3 * length).round() as i32));
        assert!(corners.iter().all(is_drawn), "{shapes:?}: {corners:?}");
    }
}

#[test]
fn no_fitted_arc_strays_by_more_than_the_sag_of_a_facet() {
    let (mut random, mut fitted) = (fastrand::Rng::with_seed(2), Vec::new());
    for _ in 0..2000 {
        let (count, wobble) = (random.usize(8..80), [0.0, 0.003, 0.03][random.usize(..3)]);
        let snap = [1e-3, 1.0, 10.0][random.usize(..3)];
        let corner = |index: usize| {
            let (angle, radius) = (TAU * index as f64 / count as f64, 200.0 * (1.0 + wobble * random.f64()));
            (point(angle.cos(), angle.sin()) * radius).map(|length| (length / snap).round() * snap)
        };
        let mut corners: Vec<Point> = (0..count).map(corner).collect();
        corners.dedup();
        let longest = edges_of(&corners).map(|[from, to]| (to - from).norm()).fold(0.0, f64::max);
        for arc in arcs::fit(polygon(&corners), Some(1e-3), &mut fitted) {
            let Some((_, radius)) = arc.circle() else { continue };
            let stray =
                |at: Point| edges_of(&corners).map(|side| distance_to_segment(side, at)).fold(f64::MAX, f64::min);
            let (worst, sag) = (arc.samples(200).map(stray).fold(0.0, f64::max), longest.powi(2) / (8.0 * radius));
            assert!(worst <= sag + 0.011, "{worst} for a sag of {sag}: {corners:?}");
        }
    }
    assert!(fitted.len() > 200);
}

#[test]
fn shapes_that_share_only_a_point_are_plates_of_their_own() {
    let squares = (0..36).filter(|cell| (cell / 6 + cell % 6) % 2 == 0).map(|cell| [cell % 6 * 1000, cell / 6 * 1000]);
    let chessboard: Vec<_> = squares.map(|[x, y]| block([x, y, x + 1000, y + 1000])).collect();
    let tip_on_a_side = vec![block([0, 0, 9000, 2000]), vec![[4000, 2000], [6000, 5000], [2000, 5000]]];
    let a_step_apart = vec![block([0, 0, 1000, 1000]), block([1001, 1001, 2000, 2000])];
    for shapes in [chessboard, tip_on_a_side, a_step_apart] {
        let outlines = plates_of(&shapes);
        assert!(outlines.plates.len() == shapes.len() && outlines.notes.is_empty(), "{outlines:?}");
    }
}

#[test]
fn a_lobe_that_runs_backwards_is_filled() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..50 {
        let [x, y, width, height] = [(); 4].map(|()| random.i32(500..2000));
        let bow_tie = vec![[x, y], [x + width, y + height], [x + width, y], [x, y + height]];
        let outlines = plates_of(&[block([-1000, -1000, 5000, 5000]), bow_tie]);
        assert_eq!((outlines.plates[0].area, codes(&outlines)), (36.0, vec!["crossing_outlines"]));
    }
}

#[test]
fn a_hairline_crack_is_closed_and_a_narrow_notch_is_kept() {
    let with_opening = |width: i32| {
        let right = vec![[10_000, 0], [20_000, 0], [20_000, 8000], [10_000 + width, 8000]];
        plates_of(&[block([0, -1000, 20_000, 0]), block([0, 0, 10_000, 9000]), right])
    };
    let (crack, notch) = (with_opening(9), with_opening(200));
    assert!((crack.plates[0].area - 190.0).abs() < 1e-9 && codes(&crack).contains(&"closed_gaps"), "{crack:?}");
    assert!((notch.plates[0].area - 189.2).abs() < 1e-9 && notch.notes.is_empty(), "{notch:?}");
}

#[test]
fn the_names_of_an_oasis_files_layers_are_offered_and_taken() {
    let file = mask("named_layers.oas");
    let refusal = found(&file, json!({})).unwrap_err();
    assert!(refusal.choices == ["4/0", "4/1", "7/0"] && refusal.message.contains("`Anchor` is 7/0"), "{refusal}");
    let outlines = found(&file, json!({"layer": "poly"})).unwrap();
    assert_eq!((outlines.plates.len(), &outlines.layer_names["7/0"]), (2, &vec!["Anchor".to_owned()]));
}

#[test]
fn a_network_past_the_limit_is_not_told_to_give_the_point_that_it_gave() {
    let chain = (0..50).flat_map(|link| boundary(1, &block([900 * link, 0, 900 * link + 1000, 500]))).collect();
    let (file, limits) = (library(&[("TOP", chain)]), Limits { curves: 100, ..Limits::default() });
    let message = |choice| outlines(&file, &json::read_value(&choice).unwrap(), &limits).unwrap_err().message;
    assert!(message(json!({})).contains("`at`"));
    let picked = message(json!({"at": [0.2, 0.2]}));
    assert!(picked.contains("neighbours") && !picked.contains("`at`"), "{picked}");
}
