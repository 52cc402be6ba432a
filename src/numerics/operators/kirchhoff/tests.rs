use super::*;
use crate::numerics::geometry::Point;
use crate::numerics::geometry::Support::{self, Clamped, Free, SimplySupported};
use crate::numerics::geometry::outline::circle;
use crate::numerics::geometry::samples::held;
use crate::numerics::operators::tests::{distance_in_mean, integrals, interpolate, uniform_space};

const NU: f64 = 0.3;

/// The order at which (M + K) u = `exact` + 64 converges, for an `exact` u with Δ²u = 64 that meets the edge conditions.
fn order(plate: &Plate, degree: usize, exact: impl Fn(f64) -> f64) -> f64 {
    let [coarse, fine] = [0.2, 0.08].map(|size| {
        let space = uniform_space(plate, size, degree);
        let exact = interpolate(&space, |point| exact(point.norm()));
        let [right_side, _] = integrals(plate, &space, &exact.iter().map(|u| u + 64.0).collect::<Vec<_>>());
        let (mut bending, mut u) = (KirchhoffPlate::new(plate, &space), vec![0.0; exact.len()]);
        bending.factorise(1.0);
        bending.solve(&right_side, &mut u);
        ((space.element_count() as f64).powf(-0.5), distance_in_mean(plate, &space, &u, &exact))
    });
    (coarse.1 / fine.1).ln() / (coarse.0 / fine.0).ln()
}

fn assert_orders(plate: &Plate, exact: impl Fn(f64) -> f64) {
    for degree in 2..=4 {
        let order = order(plate, degree, &exact);
        assert!(order > degree as f64 + 0.6, "degree {degree} converges at order {order}");
    }
}

#[test]
fn a_clamped_edge_converges_at_the_degree_plus_one() {
    assert_orders(&held(vec![(circle(Point::zeros(), 1.0), &[Clamped])], NU), |r| (1.0 - r * r).powi(2));
}

#[test]
fn a_simple_support_converges_at_the_degree_plus_one() {
    let plate = held(vec![(circle(Point::zeros(), 1.0), &[SimplySupported])], NU);
    assert_orders(&plate, |r| (1.0 - r * r) * ((5.0 + NU) / (1.0 + NU) - r * r));
}

/// A ring, clamped outside and free at r = a: u = r⁴ - 8 a² r² ln r + b r² + c ln r - 1 - b.
#[test]
fn a_free_edge_converges_at_the_degree_plus_one() {
    let a: f64 = 0.5;
    // No slope at r = 1 gives c = 8 a² - 4 - 2 b; no moment at r = a, u″ + ν u′ / r = 0, then gives b.
    let known = a * a * (12.0 + 4.0 * NU) - 8.0 * a * a * (2.0 * (1.0 + NU) * a.ln() + 3.0 + NU);
    let b = ((1.0 - NU) * (8.0 * a * a - 4.0) / (a * a) - known) / (2.0 * (1.0 + NU) + 2.0 * (1.0 - NU) / (a * a));
    let c = 8.0 * a * a - 4.0 - 2.0 * b;
    let plate = held(vec![(circle(Point::zeros(), 1.0), &[Clamped]), (circle(Point::zeros(), a), &[Free])], NU);
    assert_orders(&plate, |r| r.powi(4) - 8.0 * a * a * r * r * r.ln() + b * r * r + c * r.ln() - 1.0 - b);
}

/// A bridge sheds its stress across its width, and keeps 1 - ν of it along its length; a cantilever keeps none.
#[test]
fn residual_stress_relaxes_at_free_edges() {
    let stress_along = |supports: &[Support]| {
        let plate =
            held(vec![(crate::numerics::geometry::outline::rectangle(Point::zeros(), 2.0, 0.02), supports)], NU);
        let space = uniform_space(&plate, 0.02, 3);
        let (x, mut force) = (interpolate(&space, |point| point.x), vec![0.0; space.node_count()]);
        Prestress::new(&plate, &space).add_product(1.0, &x, &mut force);
        force.iter().zip(&x).map(|(force, x)| force * x).sum::<f64>() / plate.area()
    };
    assert!((stress_along(&[Free, Clamped, Free, Clamped]) - (1.0 - NU)).abs() < 0.005);
    assert!(stress_along(&[Free, Free, Free, Clamped]).abs() < 1e-6);
    assert!((stress_along(&[Clamped]) - 1.0).abs() < 1e-9);
}
