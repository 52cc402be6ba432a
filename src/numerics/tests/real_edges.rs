//! Clamped, simply supported and free edges, anchors and electrodes, against NGSolve and closed forms.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use crate::analyses::{buckling, pull_in};
use crate::geometry::Point;
use crate::geometry::Support::{self, Clamped, Free, SimplySupported};
use crate::geometry::outline::{circle, polygon, rectangle};
use crate::geometry::samples::outline_of;
use crate::model::Model;
use crate::model::samples::held;
use crate::run::{Settings, Solution};

const NU: f64 = 0.22;

fn solve(plate: &Model, epsilon: f64, tolerance: f64) -> Solution {
    crate::run(plate, epsilon, &Settings::adaptive(tolerance), &mut |_| ControlFlow::Continue(())).unwrap()
}

fn threshold(plate: &Model) -> f64 {
    let found = pull_in(plate, &Settings::adaptive(1e-5), &mut |_| ControlFlow::Continue(())).unwrap();
    assert_eq!(found.warnings, []);
    found.branch.last().unwrap().lambda
}

fn disk(support: Support) -> Model {
    held(vec![(circle(Point::zeros(), 1.0), &[support])], 0.3)
}

fn block(width: f64, height: f64, supports: &[Support], poisson_ratio: f64) -> Model {
    held(vec![(rectangle(Point::zeros(), width, height), supports)], poisson_ratio)
}

fn perforated() -> Model {
    let holes = [[-0.5, -0.3], [-0.5, 0.3], [0.5, -0.3], [0.5, 0.3]].map(|at| (circle(at.into(), 0.15), &[Free][..]));
    held([(rectangle(Point::zeros(), 2.0, 1.6), &[Clamped][..])].into_iter().chain(holes).collect(), NU)
}

fn l_shape(support: Support) -> Model {
    held(
        vec![(outline_of(&[[-1.0, -1.0], [1.0, -1.0], [1.0, 0.0], [0.0, 0.0], [0.0, 1.0], [-1.0, 1.0]]), &[support])],
        NU,
    )
}

#[test]
fn thresholds_match_the_reference() {
    let cases = [
        (disk(SimplySupported), 3.317930, 1e-4),
        (disk(Clamped), 13.887677, 1e-4),
        (block(1.0, 1.0, &[Clamped], NU), 171.824, 1e-4),
        (block(1.0, 1.0, &[Free, Free, Free, Clamped], 0.0), 1.680841, 1e-4),
        (block(1.0, 1.0, &[Free, Free, Free, Clamped], NU), 1.65826, 1e-4),
        (block(1.0, 1.0, &[Free, Clamped, Free, Clamped], NU), 69.3836, 1e-4),
        (perforated(), 18.228, 1e-4),
        (l_shape(SimplySupported), 22.08, 1e-3),
        (l_shape(Clamped), 55.346, 1e-3),
    ];
    for (plate, reference, within) in cases {
        let lambda = threshold(&plate);
        assert!((lambda / reference - 1.0).abs() < within, "{lambda} for {reference}");
    }
}

#[test]
fn touchdowns_match_the_reference() {
    let cases = [
        (block(2.0, 1.6, &[Clamped], NU), 0.02, 0.316222, [0.557, 0.356], 4),
        (perforated(), 0.05, 0.312539, [0.342, 0.0], 2),
        (block(2.0, 1.6, &[Free, Clamped, Free, Clamped], NU), 0.1, 0.313420, [0.0, 0.8], 2),
    ];
    for (plate, epsilon, time, point, count) in cases {
        let solution = solve(&plate, epsilon, 1e-5);
        let found = solution.touchdown.unwrap();
        // The reference is rounded to 1e-6.
        assert!((found.time - time).abs() < 1e-5f64.min(3.0 * found.time_error + 5e-7), "{found:?}");
        assert!(found.points.len() == count && solution.warnings.is_empty(), "{found:?}");
        assert!(found.points.iter().all(|&p| (Point::from(p).abs() - Point::from(point)).norm() < 2e-3), "{found:?}");
        assert!(solution.work.steps < 40, "{:?}", solution.work);
    }
}

#[test]
fn a_cantilever_without_poisson_effect_lands_on_its_whole_tip() {
    let found = solve(&block(1.0, 1.0, &[Free, Free, Free, Clamped], 0.0), 0.4, 1e-5).touchdown.unwrap();
    assert!(found.is_curve && found.points.iter().all(|point| point[0] > 0.499), "{found:?}");
}

#[test]
fn anchors_clamp_whether_they_overlap_abut_or_part_the_plate() {
    let anchored = |length: f64, centre: f64, width: f64| {
        let anchor = rectangle(Point::new(centre, 0.0), width, 1.0);
        block(length, 1.0, &[Free], NU).anchored(&[anchor])
    };
    for plate in [anchored(1.5, -0.5, 0.5), anchored(1.0, -1.0, 1.0), anchored(2.2, 0.0, 0.2)] {
        assert!((threshold(&plate) / 1.65826 - 1.0).abs() < 1e-4);
    }
    let ring = [circle(Point::zeros(), 3.0), vec![circle(Point::zeros(), 1.0)[0].reversed()]];
    assert!((threshold(&block(3.0, 3.0, &[Free], NU).anchored(&ring)) / 13.887677 - 1.0).abs() < 1e-4);
}

#[test]
fn a_plate_that_can_fall_or_swing_is_not_held() {
    let is_held = |supports: &[Support]| block(1.0, 1.0, supports, NU).plate.is_held();
    assert!(!is_held(&[Free]) && !is_held(&[Free, Free, Free, SimplySupported]));
    assert!(is_held(&[Free, Free, Free, Clamped]) && is_held(&[Free, Free, SimplySupported, SimplySupported]));
}

/// Under a unit load within r = a, the centre of a clamped disk sinks by a² (4 - 3 a² + 4 a² ln a) / 64.
#[test]
fn an_electrode_loads_only_its_own_region() {
    let (a, epsilon) = (0.37f64, 100.0);
    for electrode in
        [vec![circle(Point::zeros(), a)], vec![circle(Point::zeros(), a), circle(Point::new(0.1, 0.0), 0.1)]]
    {
        let rest = solve(&disk(Clamped).with_electrode(&electrode), epsilon, 1e-5).troughs[0].u * epsilon * epsilon;
        assert!((rest / (-a * a * (4.0 - 3.0 * a * a + 4.0 * a * a * a.ln()) / 64.0) - 1.0).abs() < 2e-5, "{rest}");
    }
    // This one's edge cuts curved elements.
    let half = disk(Clamped).with_electrode(&[rectangle(Point::new(1.1, 0.0), 2.0, 4.0)]);
    let found = pull_in(&half, &Settings::adaptive(1e-5), &mut |_| ControlFlow::Continue(())).unwrap();
    assert!((found.flat_capacitance / (0.1f64.acos() - 0.1 * 0.99f64.sqrt()) - 1.0).abs() < 1e-4);
}

#[test]
fn a_part_beyond_the_electrode_can_touch_first() {
    let plate =
        block(2.0, 0.5, &[Free, Free, Free, Clamped], NU).with_electrode(&[rectangle(Point::new(-0.6, 0.0), 0.8, 1.0)]);
    let [coarse, fine] = [1e-5, 1e-6].map(|tolerance| solve(&plate, 0.35, tolerance));
    assert!(coarse.work.steps < 700, "{:?}", coarse.work);
    let (coarse, fine) = (coarse.touchdown.unwrap(), fine.touchdown.unwrap());
    assert!((coarse.time - fine.time).abs() < 1e-5 * fine.time.max(1.0) && coarse.points[0][0] > -0.15, "{coarse:?}");
    let found = pull_in(&plate, &Settings::adaptive(1e-4), &mut |_| ControlFlow::Continue(())).unwrap();
    assert_eq!(found.warnings[0].code, "contact_before_pull_in");
}

/// j₁₁² for the disk, with j₁₁ the first zero of the Bessel function J₁.
#[test]
fn a_clamped_disk_buckles_at_its_known_load() {
    assert!((buckling(&disk(Clamped), -20.0, 10_000).unwrap().unwrap().tension / -14.681_971 - 1.0).abs() < 1e-3);
}

#[test]
fn a_simply_supported_polygon_that_traces_a_circle_is_flagged() {
    let vertices: Vec<Point> =
        (0..40).map(|i| f64::from(i) * PI / 20.0).map(|a| Point::new(a.cos(), a.sin())).collect();
    let solution = solve(&held(vec![(polygon(&vertices), &[SimplySupported])], 0.3), 0.1, 1e-3);
    assert_eq!(solution.warnings[0].code, "polygon_as_curve");
}

#[test]
fn the_theory_predicts_a_clamped_plate_and_declines_a_free_one() {
    let predict =
        |model: &Model| crate::skeleton::Skeleton::new(&model.plate).predict(&model.plate, 0.02, Some(0.316222), None);
    let clamped = predict(&block(2.0, 1.6, &[Clamped], NU));
    assert!(
        clamped.points.len() == 4
            && (Point::from(clamped.points[0]).abs() - Point::new(0.557, 0.356)).norm() < 0.02f64.sqrt() / 3.0,
        "{clamped:?}"
    );
    assert!(predict(&perforated()).reason.unwrap().contains("free edges"));
}

/// The small elements at the hole's corners move as one with the paddle.
#[test]
fn rounding_does_not_stiffen_a_paddle_on_a_thin_beam() {
    let paddle =
        [[0.0, -0.02], [1.0, -0.02], [1.0, -0.5], [2.0, -0.5], [2.0, 0.5], [1.0, 0.5], [1.0, 0.02], [0.0, 0.02]];
    let supports = [Free, Free, Free, Free, Free, Free, Free, Clamped];
    let plate = held(vec![(outline_of(&paddle), &supports), (rectangle(Point::new(1.5, 0.0), 0.1, 0.1), &[Free])], NU);
    let found = pull_in(&plate, &Settings::adaptive(1e-4), &mut |_| ControlFlow::Continue(())).unwrap();
    let coarse = found.branch.last().unwrap().lambda;
    let fine = pull_in(&plate, &Settings::adaptive(1e-6), &mut |_| ControlFlow::Continue(())).unwrap();
    assert!((fine.branch.last().unwrap().lambda / coarse - 1.0).abs() < 1e-3, "{fine:?} and {coarse}");
}

#[test]
fn an_electrode_that_ends_near_the_tip_does_not_twist_the_plate() {
    let plate = block(150.0, 50.0, &[Free, Free, Free, Clamped], NU).with_electrode(&[rectangle(
        Point::new(35.0, 0.0),
        60.0,
        60.0,
    )]);
    let field = solve(&plate, 7500.0, 1e-5).field;
    let corner = |y: f64| {
        field.u[field.points.iter().position(|&p| (Point::from(p) - Point::new(75.0, y)).norm() < 1e-9).unwrap()]
    };
    assert!((corner(25.0) - corner(-25.0)).abs() < 2e-5, "{} and {}", corner(25.0), corner(-25.0));
}

#[test]
fn an_anchor_that_is_tangent_to_an_edge_acts_like_one_that_nearly_is() {
    let settings = Settings::adaptive(1e-4);
    for (plate, [x, y], radius) in [
        (disk(Free), [0.7, 0.0], 0.3),
        (block(2.0, 1.0, &[Free], NU), [-0.5, 0.0], 0.5),
        (block(2.0, 1.0, &[Clamped], NU), [0.0, 0.3], 0.2),
    ] {
        let [tangent, over] = [radius, radius + 2e-4].map(|radius| {
            let anchored = plate.anchored(&[circle(Point::new(x, y), radius)]);
            pull_in(&anchored, &settings, &mut |_| ControlFlow::Continue(())).unwrap().branch.last().unwrap().lambda
        });
        assert!((tangent / over - 1.0).abs() < 5e-3, "{tangent} and {over}");
    }
}

#[test]
fn an_anchor_that_misses_the_plate_is_flagged() {
    let anchors = [-1.0, 1.101].map(|x| rectangle(Point::new(x, 0.0), 0.2, 2.0));
    let warnings = crate::model::model_warnings(&block(2.0, 1.0, &[Free], NU).anchored(&anchors).plate);
    assert!(matches!(&warnings[..], [only] if only.code == "anchor_misses_plate" && only.message.contains("1.0010")));
}

#[test]
fn troughs_on_the_point_of_merging_are_not_lost() {
    let plate = block(2.0, 1.6, &[Clamped], NU);
    for step in 0..12 {
        let points = solve(&plate, 0.0625307661 + 1e-5 * f64::from(step - 6), 1e-5).touchdown.unwrap().points;
        assert!(matches!(points.len(), 1 | 2) && points.iter().all(|[x, y]| x.hypot(*y) < 0.05), "{step}: {points:?}");
    }
}
