use std::f64::consts::PI;
use std::ops::ControlFlow;

use super::*;
use crate::numerics::geometry::outline::rectangle;
use crate::numerics::geometry::samples::*;
use crate::numerics::geometry::{Plate, Point, Support};
use crate::numerics::linear::dense::dot;
use crate::numerics::operators::tests::{interpolate, uniform_space};
use crate::numerics::operators::{STATIC_SHIFT, Stretching, combination, noise, stiffness_of};
use crate::numerics::run::Settings;

/// Checks λ* against the reference, and that runs in time agree on both sides of it.
fn assert_threshold(plate: &Plate, reference: f64, within: f64) -> PullIn {
    let found = pull_in(plate, &Settings::adaptive(1e-5), &mut |_| ControlFlow::Continue(())).unwrap();
    let lambda = found.branch.last().unwrap().lambda;
    assert!((lambda / reference - 1.0).abs() < within, "{lambda} for {reference}");
    assert!(found.branch.len() < 20, "{} states", found.branch.len());
    let touches_down = |factor: f64| {
        let settings = Settings { tolerance: 1e-3, ..Settings::adaptive(1e-5) };
        let solution =
            crate::numerics::solve(plate, factor / lambda.sqrt(), &settings, &mut |_| ControlFlow::Continue(()));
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
    for (plate, lambda) in plates.iter().zip([5.401143, 14.1144, 45.612, 7.5323, 4.536563, 52.6333, 12.4325]) {
        assert_threshold(plate, lambda, 5e-5);
    }
}

#[test]
fn the_branch_rises_to_a_fold_with_an_honest_error() {
    let found = assert_threshold(&disk(), 4.536563, 5e-5);
    let (first, fold) = (found.branch[0], found.branch[found.branch.len() - 1]);
    assert!((fold.lambda.powf(-0.5) - 4.536563f64.powf(-0.5)).abs() < 3.0 * found.epsilon_error);
    assert_eq!((first.lambda, first.u, first.capacitance), (0.0, 0.0, 1.0));
    assert!(found.branch.is_sorted_by(|a, b| a.lambda < b.lambda && a.u > b.u && a.capacitance < b.capacitance));
    assert!(Point::from(found.point).norm() < 1e-3 && (-0.5..-0.4).contains(&fold.u));
}

/// A membrane on the unit disk pulls in at λ / T = 0.789.
#[test]
fn a_taut_plate_becomes_a_membrane() {
    assert_threshold(&disk().with_tension(2e4), 0.789 * 2e4, 1e-3);
}

#[test]
fn a_rectangle_buckles_at_its_first_laplace_eigenvalue() {
    let expected = -PI * PI * (1.0 / 4.0 + 1.0 / 2.56);
    assert!((buckling(&paper_rectangle(), expected, 10_000).unwrap().unwrap().tension / expected - 1.0).abs() < 1e-4);
    let lambda = |tension: f64| {
        let found = pull_in(&paper_rectangle().with_tension(tension), &Settings::adaptive(1e-5), &mut |_| {
            ControlFlow::Continue(())
        });
        found.unwrap().branch.last().unwrap().lambda
    };
    // The plate bends almost in its first mode, whose stiffness is linear in the tension.
    assert!((lambda(0.9 * expected) / 5.401143 / 0.1 - 1.0).abs() < 0.02);
}

#[test]
fn the_reduced_softening_matches_differences_of_the_load() {
    let (plate, step) = (one_hole(), 1e-6);
    let space = uniform_space(&plate, 0.3, 3);
    let mut stiffness = stiffness_of(&plate, &space);
    stiffness.factorise(STATIC_SHIFT);
    let mut reduced = reduced::ReducedPlate::new(&plate, &space, &mut *stiffness).unwrap();
    assert!(reduced.extend(noise().take(space.node_count()).collect(), 0.0));
    let at = |along: f64| reduced.load(&nalgebra::DVector::from_vec(vec![1.0, 0.5 + along]));
    assert!(((at(step).force - at(-step).force) / (2.0 * step) - at(0.0).softening.column(1)).norm() < 1e-8);
}

fn stretching_square() -> Plate {
    let mut plate = held(vec![(rectangle(Point::zeros(), 2.0, 2.0), &[Support::Clamped])], 0.3);
    plate.physics.stretching = 40.0;
    plate
}

#[test]
fn stretchings_tangent_matches_differences_of_its_force_whole_and_reduced() {
    let (plate, step) = (stretching_square().with_working_tension(3.0), 1e-5);
    let space = uniform_space(&plate, 0.5, 3);
    let shapes = [1.0, 2.0, 3.0]
        .map(|k: f64| interpolate(&space, |p| (k * p.x + p.y).cos() * (1.0 - p.x * p.x) * (1.0 - p.y * p.y)));
    let mut reduced = reduced_stretching::ReducedStretching::new(Stretching::of(&plate, &space).unwrap());
    for (index, shape) in shapes.iter().enumerate() {
        reduced.add_shape(shape);
        reduced.promote(index);
    }
    let state = |along: f64| nalgebra::DVector::from_vec(vec![0.7, 0.2 + along, -0.3]);
    let [behind, here, ahead] = [-step, 0.0, step].map(|along| reduced.at(&state(along)));
    assert!(((ahead.energy - behind.energy) / (2.0 * step) - here.force[1]).abs() < 1e-6);
    assert!(((ahead.force - behind.force) / (2.0 * step) - here.tangent.column(1)).norm() < 1e-6);

    let whole = &mut reduced.whole;
    let [behind, strained, ahead] =
        [-step, 0.0, step].map(|along| whole.strained(&combination(&shapes, &state(along))));
    let (forces, tangent) = ([&behind, &ahead].map(|state| whole.force(state)), whole.tangent(&strained, &shapes[1]));
    assert!((0..tangent.len()).all(|i| ((forces[1][i] - forces[0][i]) / (2.0 * step) - tangent[i]).abs() < 1e-6));
    assert!((dot(&whole.force(&strained), &shapes[2]) - here.force[2]).abs() < 1e-9);
}

/// Interpolating u leaves an error of the order of one more than the degree, rounded up to an even number.
#[test]
fn stretching_converges_at_the_order_of_its_elements() {
    let plate = stretching_square();
    let energy = |size: f64, degree: usize| {
        let space = uniform_space(&plate, size, degree);
        let u = interpolate(&space, |p| ((PI * p.x / 2.0).cos() * (PI * p.y / 2.0).cos()).powi(2));
        let mut stretching = Stretching::of(&plate, &space).unwrap();
        let strained = stretching.strained(&u);
        dot(&stretching.force(&strained), &u)
    };
    let exact = energy(0.1, 7);
    // A smooth integral of an interpolant has the order of the interpolant itself.
    for degree in 2..=4 {
        let [coarse, fine] = [0.25, 0.0625].map(|size| (energy(size, degree) - exact).abs());
        assert!((coarse / fine).log(4.0) > degree as f64 + 0.7, "degree {degree}: {coarse:e} and {fine:e}");
    }
}
