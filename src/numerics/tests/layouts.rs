//! Plates as designers draw them, in µm. The voltages are NGSolve's at high degree, good to 1e-4.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use crate::analyses::{Instability, PullIn, buckling, pull_in};
use crate::geometry::Support::{Clamped, Free};
use crate::geometry::outline::{circle, rectangle};
use crate::geometry::samples::outline_of;
use crate::geometry::{Curve, Point};
use crate::model::Model;
use crate::model::samples::held;
use crate::run::{Settings, Solution, SolveError};

fn found(plate: &Model, tolerance: f64) -> PullIn {
    pull_in(plate, &Settings::adaptive(tolerance), &mut |_| ControlFlow::Continue(())).unwrap()
}

fn epsilon(found: &PullIn) -> f64 {
    found.branch.last().unwrap().lambda.powf(-0.5)
}

fn run(plate: &Model, epsilon: f64, tolerance: f64) -> Solution {
    crate::run(plate, epsilon, &Settings::adaptive(tolerance), &mut |_| ControlFlow::Continue(())).unwrap()
}

/// In µN µm, for a modulus in GPa.
fn rigidity(modulus: f64, poisson_ratio: f64, thickness: f64) -> f64 {
    1e3 * modulus * thickness.powi(3) / (12.0 * (1.0 - poisson_ratio * poisson_ratio))
}

fn assert_voltage(plate: &Model, rigidity: f64, gap: f64, voltage: f64, most_triangles: usize) -> PullIn {
    let found = found(plate, 1e-4);
    let error = ((2.0 * rigidity * gap.powi(3) / 8.854_187_8e-6).sqrt() / epsilon(&found) / voltage - 1.0).abs();
    assert!(error < 5e-4 && error < 3.0 * found.epsilon_error / epsilon(&found), "{error} in {found:?}");
    assert!(found.work.triangles <= most_triangles && found.work.factorisations <= 4, "{:?}", found.work);
    assert_eq!(found.warnings, []);
    found
}

fn block(x: f64, y: f64, width: f64, height: f64) -> Vec<Curve> {
    rectangle(Point::new(x, y), width, height)
}

fn anchored(vertices: &[[f64; 2]], anchors: &[Vec<Curve>]) -> Model {
    held(vec![(outline_of(vertices), &[Free])], 0.22).anchored(anchors)
}

/// A square on four folded springs that lie close to one of its axes. One anchor is moved out by `skew`.
fn on_springs(skew: f64) -> Model {
    let quarter = [
        [100.0, 43.0],
        [108.0, 43.0],
        [108.0, 8.0],
        [122.0, 8.0],
        [122.0, 43.0],
        [137.0, 43.0],
        [137.0, 47.0],
        [118.0, 47.0],
        [118.0, 12.0],
        [112.0, 12.0],
        [112.0, 47.0],
        [100.0, 47.0],
        [100.0, 100.0],
    ];
    let half: Vec<[f64; 2]> = quarter.iter().rev().map(|&[x, y]| [x, -y]).chain(quarter).collect();
    let whole: Vec<[f64; 2]> = half.iter().copied().chain(half.iter().map(|&[x, y]| [-x, -y])).collect();
    let places = [[140.0 + skew, 45.0], [140.0, -45.0], [-140.0, 45.0], [-140.0, -45.0]];
    anchored(&whole, &places.map(|[x, y]| block(x, y, 20.0, 20.0)))
}

fn torsion_mirror() -> Model {
    let half = [[100.0, -100.0], [100.0, 100.0], [2.0, 100.0], [2.0, 170.0], [-2.0, 170.0], [-2.0, 100.0]];
    let whole: Vec<[f64; 2]> = half.into_iter().chain(half.map(|[x, y]| [-x, -y])).collect();
    anchored(&whole, &[170.0, -170.0].map(|y| block(0.0, y, 20.0, 20.0)))
}

fn perforated_bridge(hole: impl Fn(Point) -> Vec<Curve>) -> Model {
    let holes = (0..95).map(|i| (hole(Point::new(f64::from(i / 5 - 9), f64::from(i % 5 - 2)) * 14.0), &[Free][..]));
    held([(block(0.0, 0.0, 306.0, 80.0), &[Free, Clamped][..])].into_iter().chain(holes).collect(), 0.44)
}

#[test]
fn a_stressed_switch_with_release_holes_is_refined_only_where_it_matters() {
    let (square, round) = (perforated_bridge(|at| rectangle(at, 8.0, 8.0)), perforated_bridge(|at| circle(at, 4.0)));
    let rigidity = rigidity(78.0, 0.44, 1.0);
    for (plate, voltage, most_triangles) in [(square, 34.2544, 9500), (round, 34.9028, 2600)] {
        let plate = plate.with_electrode(&[block(0.0, 0.0, 98.0, 400.0)]).with_tension(20.0 / rigidity);
        assert_eq!(assert_voltage(&plate, rigidity, 2.5, voltage, most_triangles).instability, Instability::Sag);
    }
}

#[test]
fn a_taut_membrane_needs_only_thin_rows_along_its_edge() {
    let rigidity = rigidity(250.0, 0.23, 0.1);
    let plate = held(vec![(block(0.0, 0.0, 1000.0, 1000.0), &[Clamped])], 0.23).with_tension(100.0 / rigidity);
    assert_voltage(&plate, rigidity, 2.0, 22.0482, 400);
}

#[test]
fn a_symmetric_plate_tips_at_its_branching_and_a_skewed_one_earlier() {
    let even = assert_voltage(&on_springs(0.0), rigidity(160.0, 0.22, 2.0), 2.0, 18.4273, 900);
    assert_eq!(even.instability, Instability::Tip);
    // The load falls as the skew to the power ⅔.
    let [slight, more] = [0.1, 0.8].map(|skew| epsilon(&found(&on_springs(skew), 1e-5)) / epsilon(&even) - 1.0);
    assert!(slight > 2e-3 && (3.5..5.0).contains(&(more / slight)), "{slight} and {more}");
}

#[test]
fn a_small_see_saw_that_the_load_does_not_turn_is_found_beside_a_large_plate() {
    let see_saw =
        [[0.0, -1.0], [10.0, -1.0], [10.0, -90.0], [20.0, -90.0], [20.0, 90.0], [10.0, 90.0], [10.0, 1.0], [0.0, 1.0]];
    let alone = anchored(&see_saw, &[block(-1.0, 0.0, 4.0, 400.0)]);
    let beside = [[0.0, 150.0], [-60.0, 150.0], [-60.0, -150.0], [0.0, -150.0]];
    let both = anchored(&[&see_saw[..], &beside].concat(), &[block(-1.0, 0.0, 4.0, 400.0)]);
    let [alone, both] = [alone, both].map(|plate| found(&plate, 1e-4));
    assert!((epsilon(&both) / epsilon(&alone) - 1.0).abs() < 5e-4, "{both:?} and {alone:?}");
    assert_eq!([alone.instability, both.instability], [Instability::Tip; 2]);
}

#[test]
fn runs_on_springs_take_few_factorisations_and_agree_with_finer_ones() {
    let mirror = torsion_mirror().with_electrode(&[block(55.0, 0.0, 70.0, 200.0)]);
    assert_voltage(&mirror, rigidity(160.0, 0.22, 2.0), 3.0, 17.8444, 300);
    for plate in [mirror, on_springs(0.0)] {
        let load = epsilon(&found(&plate, 1e-4)) / 1.3;
        let [coarse, fine] = [1e-4, 1e-5].map(|tolerance| run(&plate, load, tolerance));
        assert!(coarse.work.steps <= 110 && coarse.work.factorisations <= 25, "{:?}", coarse.work);
        let (coarse, fine) = (coarse.touchdown.unwrap(), fine.touchdown.unwrap());
        assert!((coarse.time - fine.time).abs() < 1e-4f64.min(3.0 * coarse.time_error), "{coarse:?} and {fine:?}");
    }
}

/// Beside the hole, tension in one direction is compression in the other, so S has eigenvalues of both signs.
#[test]
fn buckling_is_the_first_mode_in_compression() {
    let bridge = held(vec![(block(0.0, 0.0, 100.0, 4.0), &[Free, Clamped])], 0.0);
    let euler = -4.0 * PI * PI / 1e4;
    assert!((buckling(&bridge, euler, 10_000).unwrap().unwrap().tension / euler - 1.0).abs() < 1e-3);
    assert!(buckling(&bridge, euler / 2.0, 10_000).unwrap().is_none());
    let frame = held(
        vec![
            (block(0.0, 0.0, 100.0, 60.0), &[Free, Free, Free, Clamped]),
            (circle(Point::new(-25.0, 0.0), 20.0), &[Free]),
        ],
        0.3,
    );
    let limit = buckling(&frame, -1e3, 100_000).unwrap().unwrap();
    assert!(limit.tension < 0.0 && limit.error < 2e-3, "{limit:?}");
    // Only just short of the true limit has the plate lost nearly all of its stiffness.
    let [near, far] =
        [0.98, 0.5].map(|share| epsilon(&found(&frame.clone().with_tension(share * limit.tension), 1e-4)));
    assert!(near > 1.05 * far, "{near} and {far}");
    let beyond = pull_in(&frame.with_tension(1.02 * limit.tension), &Settings::adaptive(1e-4), &mut |_| {
        ControlFlow::Continue(())
    });
    assert!(beyond.is_err());
}

#[test]
fn fine_teeth_are_smoothed_with_a_warning_and_counted_in_the_error() {
    let side = |y: f64, out: f64| {
        (0..20).flat_map(move |i| {
            [[0.0, 0.0], [0.0, 0.1], [0.5, 0.1], [0.5, 0.0]].map(|[x, h]| [2.0 + 4.0 * f64::from(i) + x, y + out * h])
        })
    };
    let mut vertices: Vec<[f64; 2]> =
        [[-5.0, 0.0]].into_iter().chain(side(0.0, -1.0)).chain([[100.0, 0.0], [100.0, 10.0]]).collect();
    vertices.extend(side(10.0, 1.0).collect::<Vec<_>>().into_iter().rev().chain([[-5.0, 10.0]]));
    let plate = anchored(&vertices, &[block(-5.0, 5.0, 10.0, 20.0)]);
    let [smoothed, exact] = [1e-3, 1e-4].map(|tolerance| found(&plate, tolerance));
    assert!(smoothed.warnings[0].code == "edges_smoothed" && exact.warnings.is_empty(), "{smoothed:?} and {exact:?}");
    assert!((epsilon(&smoothed) - epsilon(&exact)).abs() < smoothed.epsilon_error && smoothed.work.triangles < 200);
}

/// The pull of two tethers that are out of line leaves a compression across the paddle.
#[test]
fn a_tension_that_wrinkles_the_plate_is_reported() {
    let side = [[60.0, -60.0], [60.0, -32.0], [130.0, -32.0], [130.0, -29.0], [60.0, -29.0], [60.0, 60.0]];
    let vertices: Vec<[f64; 2]> = side.into_iter().chain(side.map(|[x, y]| [-x, -y])).collect();
    let plate = held(vec![(outline_of(&vertices), &[Free, Free, Clamped, Free, Free, Free])], 0.22).with_tension(2.0);
    let (settings, monitor) = (Settings::adaptive(1e-3), &mut |_| ControlFlow::Continue(()));
    assert_eq!(pull_in(&plate, &settings, monitor).unwrap_err(), SolveError::Wrinkled);
    assert_eq!(crate::run(&plate, 1000.0, &settings, monitor).unwrap_err(), SolveError::Wrinkled);
}

#[test]
fn rounding_at_corners_is_not_taken_for_a_wrinkle() {
    let side = [[58.0, -58.0], [58.0, -32.0], [129.0, -32.0], [129.0, -29.5], [58.0, -29.5], [58.0, 58.0]];
    let vertices: Vec<[f64; 2]> = side.into_iter().chain(side.map(|[x, y]| [-x, -y])).collect();
    for tension in [0.02, 0.045, 0.07] {
        let plate =
            held(vec![(outline_of(&vertices), &[Free, Free, Clamped, Free, Free, Free])], 0.22).with_tension(tension);
        let [rough, fine] = [1e-3, 1e-5].map(|tolerance| {
            let found = pull_in(&plate, &Settings::adaptive(tolerance), &mut |_| ControlFlow::Continue(())).unwrap();
            found.branch[found.branch.len() - 1].lambda
        });
        assert!((rough / fine - 1.0).abs() < 1e-2, "{rough} and {fine}");
    }
}
