use std::ops::ControlFlow;

use super::*;
use crate::geometry::outline::{circle, rectangle};
use crate::geometry::samples::*;
use crate::geometry::{Plate, Point, random};
use crate::run::{Settings, Touchdown};
use crate::tests::reference_cases::CASES;

/// The reference times are good to this.
const REFERENCE_ERROR: f64 = 2e-7;

fn solve_with(plate: &Plate, epsilon: f64, settings: &Settings) -> Solution {
    crate::run(&plate.clone().into(), epsilon, settings, &mut |_| ControlFlow::Continue(())).unwrap()
}

fn touchdown(plate: &Plate, epsilon: f64, tolerance: f64) -> Touchdown {
    solve_with(plate, epsilon, &Settings::adaptive(tolerance)).touchdown.unwrap()
}

fn assert_points(found: &[[f64; 2]], expected: &[[f64; 2]], within: f64) {
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for &point in expected {
        assert!(found.iter().any(|&p| (Point::from(p) - Point::from(point)).norm() < within), "{point:?} in {found:?}");
    }
}

fn mirrored(x: f64, y: f64) -> [[f64; 2]; 4] {
    [[x, y], [-x, y], [x, -y], [-x, -y]]
}

#[test]
fn the_reference_cases_meet_each_tolerance_with_an_honest_estimate_and_bounded_work() {
    for (tolerance, most_steps, most_unknowns) in [(1e-5, 35, 8_500), (1e-6, 50, 15_000)] {
        for (plate, epsilon, time, points) in CASES {
            let solution = solve_with(&plate(), epsilon, &Settings::adaptive(tolerance));
            let (found, work) = (solution.touchdown.unwrap(), solution.work);
            let error = (found.time - time).abs();
            assert!(error < tolerance && error < 3.0 * found.time_error + REFERENCE_ERROR, "{epsilon}: {found:?}");
            assert_points(&found.points, points, 2e-3);
            assert_eq!(solution.warnings, []);
            assert!(work.steps <= most_steps && work.factorisations <= most_steps, "{epsilon}: {work:?}");
            assert!(work.unknowns <= most_unknowns, "{epsilon}: {work:?}");
        }
    }
}

#[test]
fn random_plates_meet_the_tolerance_against_much_finer_runs() {
    for seed in 200..212 {
        let (plate, epsilon) = random::plate(seed);
        let [coarse, fine] =
            [1e-5, 1e-7].map(|tolerance| solve_with(&plate, 3.0 * epsilon, &Settings::adaptive(tolerance)).touchdown);
        assert_eq!(coarse.is_some(), fine.is_some(), "seed {seed}");
        if let (Some(coarse), Some(fine)) = (coarse, fine) {
            let error = (coarse.time - fine.time).abs();
            assert!(error < 1e-5 * fine.time.max(1.0) && error < 3.0 * coarse.time_error, "seed {seed}: {error}");
        }
    }
}

#[test]
fn a_tiny_epsilon_gives_a_four_way_tie_whatever_the_hole() {
    let solution = solve_with(&one_hole(), 1e-4, &Settings::adaptive(1e-5));
    let found = solution.touchdown.unwrap();
    assert!((found.time - 0.3115329).abs() < 1e-5);
    assert_points(&found.points, &mirrored(1.0 - 0.02523, 0.8 - 0.02523), 1e-4);
    assert!(solution.work.triangles < 4500, "{:?}", solution.work);
}

#[test]
fn a_disk_touches_down_on_a_ring_or_at_its_centre() {
    let ring = touchdown(&disk(), 0.02, 1e-5);
    assert!(ring.is_curve && (ring.time - 0.318150).abs() < 1e-5);
    assert!(ring.points.iter().all(|&point| (Point::from(point).norm() - 0.653).abs() < 1e-3));
    let length: f64 = ring.points.windows(2).map(|pair| (Point::from(pair[1]) - Point::from(pair[0])).norm()).sum();
    assert!((length / (0.653 * std::f64::consts::TAU) - 1.0).abs() < 0.02);
    let centre = touchdown(&disk(), 0.1, 1e-5);
    assert!(!centre.is_curve && (centre.time - 0.297600).abs() < 1e-5);
    assert_points(&centre.points, &[[0.0, 0.0]], 2e-3);
}

#[test]
fn the_two_sides_of_pull_in_are_told_apart() {
    assert!((touchdown(&paper_rectangle(), 0.3, 1e-5).time - 0.4227477).abs() < 1e-5);
    let [slow, finer] = [1e-5, 1e-7].map(|tolerance| touchdown(&paper_rectangle(), 0.429, tolerance));
    assert!((slow.time - finer.time).abs() < (1e-5 * slow.time).min(3.0 * slow.time_error));
    for epsilon in [0.432, 5.0, 1e9] {
        let solution = solve_with(&paper_rectangle(), epsilon, &Settings::adaptive(1e-5));
        assert!(solution.touchdown.is_none() && solution.work.steps < 30, "{:?}", solution.work);
        assert_points(&[solution.troughs[0].point], &[[0.0, 0.0]], 2e-3);
    }
}

#[test]
fn scale_position_and_rotation_do_not_matter() {
    let place = |[x, y]: [f64; 2]| [3e-3 + 1e-6 * (0.8 * x - 0.6 * y), -1e-3 + 1e-6 * (0.6 * x + 0.8 * y)];
    let plate = Plate::new(outline_of(&[[-1.0, -0.8], [1.0, -0.8], [1.0, 0.8], [-1.0, 0.8]].map(place)), vec![]);
    let found = touchdown(&plate.unwrap(), 0.04e-12, 1e-5);
    assert!((found.time - 0.3120201).abs() < 1e-5);
    assert_points(&found.points, &mirrored(0.4943, 0.3025).map(place), 2e-9);
}

#[test]
fn tips_necks_and_notches_agree_with_finer_runs() {
    let tip = Plate::new(outline_of(&[[0.0, 0.0], [2.0, 0.0], [2.0, 0.1]]), vec![]).unwrap();
    let neck = Plate::new(circle(Point::zeros(), 1.0), vec![circle(Point::new(0.3, 0.4), 0.4999)]).unwrap();
    for (plate, epsilon) in [(tip, 4e-4), (neck, 0.03), (l_shape(), 0.15)] {
        let [coarse, fine] = [1e-5, 1e-7].map(|tolerance| touchdown(&plate, epsilon, tolerance));
        assert!((coarse.time - fine.time).abs() < 1e-5f64.min(3.0 * coarse.time_error));
        assert_points(&coarse.points, &fine.points, 2e-3);
    }
    assert_eq!(solve_with(&l_shape(), 0.15, &Settings::adaptive(1e-3)).warnings[0].code, "reentrant_corner");
}

#[test]
fn a_hundred_holes_keep_their_symmetry() {
    let centre = |i: u32| Point::new(f64::from(i % 10), f64::from(i / 10)) * 0.2 - Point::repeat(0.9);
    let plate = Plate::new(rectangle(Point::zeros(), 2.0, 2.0), (0..100).map(|i| circle(centre(i), 0.03)).collect());
    let found = touchdown(&plate.unwrap(), 0.002, 1e-5);
    assert_points(&found.points, &mirrored(found.points[0][0], found.points[0][1]), 1e-3);
}

#[test]
fn snapshots_leave_the_run_as_it_was() {
    let with =
        solve_with(&one_hole(), 0.005, &Settings { snapshot_times: vec![0.0, 0.05, 0.5], ..Settings::adaptive(1e-4) });
    assert_eq!(with.field, solve_with(&one_hole(), 0.005, &Settings::adaptive(1e-4)).field);
    assert_eq!(with.snapshots.iter().map(|field| field.time).collect::<Vec<_>>(), [0.0, 0.05]);
    let early = &with.snapshots[1];
    let far_from_edges = |&node: &usize| (Point::from(early.points[node]) - Point::new(-0.4, -0.2)).norm() < 0.1;
    let flat = (0..early.u.len()).find(far_from_edges).unwrap();
    assert!((early.u[flat] - (0.85f64.cbrt() - 1.0)).abs() < 1e-4);
}

#[test]
fn a_run_that_cannot_meet_its_tolerance_says_so() {
    let solution = solve_with(&paper_rectangle(), 0.1, &Settings::adaptive(1e-10));
    assert_eq!(solution.warnings.iter().map(|warning| warning.code).collect::<Vec<_>>(), ["tolerance_not_met"]);
    assert!(solution.touchdown.unwrap().time_error > 1e-10);
}

#[test]
fn a_half_or_a_quarter_gives_what_the_whole_plate_does() {
    let with_hole_at =
        |x: f64, y: f64| Plate::new(rectangle(Point::zeros(), 2.0, 1.6), vec![circle(Point::new(x, y), 0.2)]).unwrap();
    for (x, copies, count) in [(0.0, 4, 2), (0.3, 2, 1)] {
        let (symmetric, skewed) = (with_hole_at(x, 0.0), with_hole_at(x + 1e-6, 1e-6));
        assert_eq!([&symmetric, &skewed].map(|plate| Domain::of(&plate.clone().into()).copies()), [copies, 1]);
        let [part, whole] = [symmetric, skewed].map(|plate| touchdown(&plate, 0.08, 1e-6));
        assert!((part.time - whole.time).abs() < 1e-6 && part.points.len() == count, "{part:?} and {whole:?}");
        assert_points(&part.points, &whole.points, 1e-3);
    }
}

#[test]
fn a_count_of_points_that_noise_could_change_is_flagged() {
    let outcome = |epsilon: f64| {
        let solution = solve_with(&paper_rectangle(), epsilon, &Settings::adaptive(1e-5));
        (
            solution.touchdown.unwrap().points.len(),
            solution.warnings.iter().any(|warning| warning.code == "undecided_merge"),
        )
    };
    assert_eq!([0.085, 0.0864].map(outcome), [(2, false), (1, false)]);
    assert!((0..10).any(|step| outcome(0.0856 + 2e-5 * f64::from(step)).1));
}
