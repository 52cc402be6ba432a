use super::System;
use crate::fem::samples::{distance_in_mean, interpolate, moments, uniform_space};
use crate::geometry::Point;
use crate::geometry::Support::{Clamped, Free, SimplySupported};
use crate::geometry::outline::{circle, rectangle};
use crate::geometry::samples::{disk, one_hole};
use crate::linear::dense::dot;
use crate::model::Model;
use crate::model::samples::held;

/// On the unit disk, u = 3 - 4 r² + r⁴ has u = Δu = 0 on the edge and Δ²u = 64.
fn disk_error(size: f64, degree: usize, tension: f64) -> (f64, f64) {
    let space = uniform_space(&disk(), size, degree);
    let exact = interpolate(&space, |p| 3.0 - 4.0 * p.norm_squared() + p.norm_squared().powi(2));
    let forces = exact.iter().zip(&space.positions).map(|(u, p)| u + 64.0 + 16.0 * tension * (1.0 - p.norm_squared()));
    let right_side = moments(&space, &forces.collect::<Vec<_>>());
    let (mut plate, mut u) =
        (System::new(&Model::from(disk()).with_tension(tension), space.clone()), vec![0.0; exact.len()]);
    plate.factorise(1.0);
    plate.solve(&right_side, &mut u);
    ((space.element_count() as f64).powf(-0.5), distance_in_mean(&space, &u, &exact))
}

#[test]
fn curved_elements_converge_at_their_degree_plus_one() {
    for degree in 1..=5 {
        let (coarse, fine) = (disk_error(0.3, degree, 0.0), disk_error(0.1, degree, 0.0));
        let order = (coarse.1 / fine.1).ln() / (coarse.0 / fine.0).ln();
        assert!(order > degree as f64 + 0.7, "degree {degree} converges at order {order}");
    }
}

#[test]
fn tension_is_solved_for_whether_the_roots_are_complex_double_or_real() {
    for tension in [-4.0, -2.0, -1.0, 1.0, 2.0, 2.000001, 300.0] {
        assert!(disk_error(0.3, 5, tension).1 < 1e-6, "{tension}");
    }
}

#[test]
fn applying_the_stiffness_undoes_a_solve() {
    let holed = held(
        vec![
            (rectangle(Point::zeros(), 2.0, 1.0), &[Free, Clamped, Free, SimplySupported]),
            (circle(Point::zeros(), 0.2), &[Free]),
        ],
        0.3,
    );
    for model in [one_hole().into(), holed].map(|model| model.with_tension(7.0)) {
        let mut system = System::new(&model, uniform_space(&model.plate, 0.3, 4));
        let load = system.mass(&interpolate(&system.space, |p| 1.0 + p.x));
        let mut x = vec![0.0; system.size()];
        system.factorise(0.5);
        system.solve(&load, &mut x);
        let (force, mass) = (system.stiffness(&x), system.mass(&x));
        assert!((0..system.space.free_count).all(|i| (mass[i] + 0.5 * force[i] - load[i]).abs() < 1e-9));
        assert!(force[load.len()..].iter().all(|moment| moment.abs() < 1e-9));
    }
}

const NU: f64 = 0.3;

/// The order at which (M + K) u = `exact` + 64 converges, for an `exact` u with Δ²u = 64 that meets the edge conditions.
fn order(model: &Model, degree: usize, exact: impl Fn(f64) -> f64) -> f64 {
    let [coarse, fine] = [0.2, 0.08].map(|size| {
        let space = uniform_space(&model.plate, size, degree);
        let exact = interpolate(&space, |point| exact(point.norm()));
        let right_side = moments(&space, &exact.iter().map(|u| u + 64.0).collect::<Vec<_>>());
        let (mut system, mut u) = (System::new(model, space.clone()), vec![0.0; exact.len()]);
        system.factorise(1.0);
        system.solve(&right_side, &mut u);
        ((space.element_count() as f64).powf(-0.5), distance_in_mean(&space, &u, &exact))
    });
    (coarse.1 / fine.1).ln() / (coarse.0 / fine.0).ln()
}

fn assert_orders(model: &Model, exact: impl Fn(f64) -> f64) {
    for degree in 2..=4 {
        let order = order(model, degree, &exact);
        assert!(order > degree as f64 + 0.6, "degree {degree} converges at order {order}");
    }
}

#[test]
fn a_clamped_edge_converges_at_the_degree_plus_one() {
    assert_orders(&held(vec![(circle(Point::zeros(), 1.0), &[Clamped])], NU), |r| (1.0 - r * r).powi(2));
}

#[test]
fn a_simple_support_converges_at_the_degree_plus_one() {
    let model = held(vec![(circle(Point::zeros(), 1.0), &[SimplySupported])], NU);
    assert_orders(&model, |r| (1.0 - r * r) * ((5.0 + NU) / (1.0 + NU) - r * r));
}

/// A ring, clamped outside and free at r = a: u = r⁴ - 8 a² r² ln r + b r² + c ln r - 1 - b.
#[test]
fn a_free_edge_converges_at_the_degree_plus_one() {
    let a: f64 = 0.5;
    // No slope at r = 1 gives c = 8 a² - 4 - 2 b; no moment at r = a, u″ + ν u′ / r = 0, then gives b.
    let known = a * a * (12.0 + 4.0 * NU) - 8.0 * a * a * (2.0 * (1.0 + NU) * a.ln() + 3.0 + NU);
    let b = ((1.0 - NU) * (8.0 * a * a - 4.0) / (a * a) - known) / (2.0 * (1.0 + NU) + 2.0 * (1.0 - NU) / (a * a));
    let c = 8.0 * a * a - 4.0 - 2.0 * b;
    let model = held(vec![(circle(Point::zeros(), 1.0), &[Clamped]), (circle(Point::zeros(), a), &[Free])], NU);
    assert_orders(&model, |r| r.powi(4) - 8.0 * a * a * r * r * r.ln() + b * r * r + c * r.ln() - 1.0 - b);
}

/// A bridge sheds its stress across its width, and keeps 1 - ν of it along its length; a cantilever keeps none.
#[test]
fn residual_stress_relaxes_at_free_edges() {
    let stress_along = |supports: &[_]| {
        let model = held(vec![(rectangle(Point::zeros(), 2.0, 0.02), supports)], NU);
        let system = System::new(&Model { tension: 1.0, ..model.clone() }, uniform_space(&model.plate, 0.02, 3));
        let (x, mut force) = (interpolate(&system.space, |point| point.x), vec![0.0; system.space.node_count()]);
        system.add_prestress(1.0, &x, &mut force);
        dot(&force, &x) / model.plate.area()
    };
    assert!((stress_along(&[Free, Clamped, Free, Clamped]) - (1.0 - NU)).abs() < 0.005);
    assert!(stress_along(&[Free, Free, Free, Clamped]).abs() < 1e-6);
    assert!((stress_along(&[Clamped]) - 1.0).abs() < 1e-9);
}
