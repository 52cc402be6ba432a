use std::f64::consts::PI;
use std::ops::ControlFlow;

use super::*;
use crate::geometry::outline::rectangle;
use crate::geometry::samples::*;
use crate::geometry::{Plate, Point};
use crate::model::Model;
use crate::run::Settings;

/// Checks λ* against the reference, and that runs in time agree on both sides of it.
fn assert_threshold(model: impl Into<Model>, reference: f64, within: f64) -> PullIn {
    let model = &model.into();
    let found = pull_in(model, &Settings::adaptive(1e-5), &mut |_| ControlFlow::Continue(())).unwrap();
    let lambda = found.branch.last().unwrap().lambda;
    assert!((lambda / reference - 1.0).abs() < within, "{lambda} for {reference}");
    assert!(found.branch.len() < 20, "{} states", found.branch.len());
    let touches_down = |factor: f64| {
        let settings = Settings { tolerance: 1e-3, ..Settings::adaptive(1e-5) };
        let solution = crate::run(model, factor / lambda.sqrt(), &settings, &mut |_| ControlFlow::Continue(()));
        solution.unwrap().touchdown.is_some()
    };
    assert!(touches_down(0.997) && !touches_down(1.003), "{reference}");
    found
}

fn unit_square() -> Plate {
    Plate::new(rectangle(Point::zeros(), 1.0, 1.0), vec![]).unwrap()
}

#[test]
fn navier_thresholds_match_the_reference() {
    let plates = [paper_rectangle(), one_hole(), four_holes(), asymmetric(), disk(), unit_square(), l_shape()];
    for (plate, lambda) in plates.into_iter().zip([5.401143, 14.1144, 45.612, 7.5323, 4.536563, 52.6333, 12.4325]) {
        assert_threshold(plate, lambda, 5e-5);
    }
}

#[test]
fn the_branch_rises_to_a_fold_with_an_honest_error() {
    let found = assert_threshold(disk(), 4.536563, 5e-5);
    let (first, fold) = (found.branch[0], found.branch[found.branch.len() - 1]);
    assert!((fold.lambda.powf(-0.5) - 4.536563f64.powf(-0.5)).abs() < 3.0 * found.epsilon_error);
    assert_eq!((first.lambda, first.u, first.capacitance), (0.0, 0.0, 1.0));
    assert!(found.branch.is_sorted_by(|a, b| a.lambda < b.lambda && a.u > b.u && a.capacitance < b.capacitance));
    assert!(Point::from(found.point).norm() < 1e-3 && (-0.5..-0.4).contains(&fold.u));
}

/// A membrane on the unit disk pulls in at λ / T = 0.789.
#[test]
fn a_taut_plate_becomes_a_membrane() {
    assert_threshold(Model::from(disk()).with_tension(2e4), 0.789 * 2e4, 1e-3);
}

#[test]
fn a_rectangle_buckles_at_its_first_laplace_eigenvalue() {
    let expected = -PI * PI * (1.0 / 4.0 + 1.0 / 2.56);
    assert!(
        (buckling(&paper_rectangle().into(), expected, 10_000).unwrap().unwrap().tension / expected - 1.0).abs() < 1e-4
    );
    let lambda = |tension: f64| {
        let found =
            pull_in(&Model::from(paper_rectangle()).with_tension(tension), &Settings::adaptive(1e-5), &mut |_| {
                ControlFlow::Continue(())
            });
        found.unwrap().branch.last().unwrap().lambda
    };
    // The plate bends almost in its first mode, whose stiffness is linear in the tension.
    assert!((lambda(0.9 * expected) / 5.401143 / 0.1 - 1.0).abs() < 0.02);
}
