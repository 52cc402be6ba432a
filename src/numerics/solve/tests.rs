use std::f64::consts::PI;

use super::*;
use crate::fem::samples::{interpolate, uniform_space};
use crate::geometry::Point;
use crate::geometry::Support::{Clamped, Free};
use crate::geometry::outline::rectangle;
use crate::geometry::samples::paper_rectangle;
use crate::linear::dense::{combination, distance, dot};
use crate::model::samples::held;
use crate::model::{Gas, Model, Motion};
use crate::system::System;
use crate::terms::Term;

const LAMBDA: f64 = 3.0;

fn system_of(model: &Model, size: f64, degree: usize) -> System {
    System::new(model, uniform_space(&model.plate, size, degree))
}

fn stretching_square() -> Model {
    held(vec![(rectangle(Point::zeros(), 2.0, 2.0), &[Clamped])], 0.3).stretching(40.0)
}

#[test]
fn the_reduced_plate_is_the_whole_one_on_its_subspace() {
    let mut system = system_of(&stretching_square().with_working_tension(3.0).under(2.0), 0.5, 3);
    let forces = [1.0, 3.0].map(|k: f64| system.mass(&interpolate(&system.space, |p| (k * p.x + p.y).sin())));
    let mut reduced = ReducedPlate::new(&mut system).unwrap();
    assert!(forces.into_iter().all(|force| reduced.extend(force, 0.0)));
    (0..reduced.dimension()).for_each(|shape| _ = reduced.promote(shape));
    let (state, direction) = ([1.7, 0.4, -0.6], [0.3, 1.0, -0.2]);
    let [x, v] = [state, direction].map(|coefficients| combination(&reduced.subspace.shapes, &coefficients));
    let (projected, whole) = (reduced.evaluate(&state), reduced.system.evaluate(&x));
    assert!(
        (projected.energy / whole.energy - 1.0).abs() < 1e-8
            && (projected.capacitance / whole.capacitance - 1.0).abs() < 1e-12
    );
    let project =
        |force: Vec<f64>| -> Vec<f64> { reduced.subspace.shapes.iter().map(|shape| dot(shape, &force)).collect() };
    assert!(distance(&projected.unbalanced(LAMBDA), &project(whole.unbalanced(LAMBDA))) < 1e-8);
    let pushed = project(reduced.system.tangent(LAMBDA, &v));
    let response = reduced.respond(statics::Tangent { lambda: LAMBDA, stiffening: 0.0 }, &pushed, 0.0);
    assert!(distance(&response.solution, &direction) < 1e-8);
}

/// Interpolating u leaves an error of the order of one more than the degree, rounded up to an even number.
#[test]
fn stretching_converges_at_the_order_of_its_elements() {
    let energy = |size: f64, degree: usize| {
        let mut system = system_of(&stretching_square(), size, degree);
        let u = interpolate(&system.space, |p| ((PI * p.x / 2.0).cos() * (PI * p.y / 2.0).cos()).powi(2));
        system.stretching.as_mut().unwrap().evaluate(&u, 0.0, &mut u.clone())
    };
    let exact = energy(0.1, 7);
    for degree in 2..=4 {
        let [coarse, fine] = [0.25, 0.0625].map(|size| (energy(size, degree) - exact).abs());
        assert!((coarse / fine).log(4.0) > degree as f64 + 0.7, "degree {degree}: {coarse:e} and {fine:e}");
    }
}

/// The largest errors in u after so many equal steps, and after twice as many.
fn errors_in_time(size: f64, degree: usize, epsilon: f64, steps: u32) -> [f64; 2] {
    let mut system = system_of(&paper_rectangle().into(), size, degree);
    let mut stepper = Imex::new(&system, epsilon, false);
    let [coarse, fine, exact] = [steps, 2 * steps, 2048].map(|steps| {
        let mut u = vec![0.0; system.space.node_count()];
        (0..steps).for_each(|_| _ = stepper.advance(&mut system, &u.clone(), &mut u, 0.25 / f64::from(steps), 0.0));
        u
    });
    [coarse, fine].map(|u| distance(&u, &exact))
}

#[test]
fn the_stepper_without_mass_has_order_four() {
    let [coarse, fine] = errors_in_time(0.8, 2, 0.02, 64);
    assert!((coarse / fine).log2() > 3.7, "{coarse} and {fine}");
}

/// Like any Runge-Kutta method of low stage order, it converges more slowly in the stiff modes at the edge.
#[test]
fn stiff_modes_cost_that_stepper_little() {
    let [coarse, fine] = errors_in_time(0.4, 4, 0.05, 16);
    assert!((coarse / fine).log2() > 2.7 && fine < 3e-8, "{coarse} and {fine}");
}

/// A bridge that stretches, after so many equal steps.
fn stepped(motion: Motion, time: f64, steps: usize, allowed: f64) -> (System, MovingState) {
    let model = held(vec![(rectangle(Point::zeros(), 2.0, 0.5), &[Free, Clamped])], 0.0).stretching(12.0);
    let mut system = system_of(&model, 0.6, 2);
    let mut dynamics = Dynamics::new(&system, motion);
    let (flat, allowed) = (vec![0.0; system.size()], vec![allowed; system.space.node_count()]);
    let pressure = vec![0.0; if motion.gas.is_some() { allowed.len() } else { 0 }];
    let mut state = MovingState { x: flat.clone(), velocity: flat, pressure };
    for _ in 0..steps {
        state = dynamics
            .step(
                &mut system,
                &state,
                Span { length: time / steps as f64, drives: [LAMBDA.sqrt(); 2], is_mechanical: false },
                &allowed,
                1.0,
            )
            .unwrap()
            .end;
    }
    (system, state)
}

#[test]
fn energy_is_kept_in_vacuum() {
    let (mut system, MovingState { x, velocity, .. }) =
        stepped(Motion { mass: 1.0, ..Motion::default() }, 4.0, 800, 1e-10);
    let (reached, kinetic) = (system.evaluate(&x), dot(&system.mass(&velocity), &velocity) / 2.0);
    let (stored, work) =
        (reached.energy, LAMBDA * (reached.capacitance - system.evaluate(&vec![0.0; x.len()]).capacitance));
    assert!(work > 0.01 && ((stored + kinetic) / work - 1.0).abs() < 1e-4, "{stored} and {kinetic} from {work}");
}

#[test]
fn steps_with_mass_converge_at_order_four() {
    let gas =
        Gas { pressure: 20.0, diffusivity: 0.02, mean_free_path: 0.03, gap: 0.01, thickness: 0.01, has_losses: false };
    // With fewer steps the error changes sign, and with many more it is lost in rounding.
    let cases = [(1.0, 1.0, None, 0.4, [16, 32, 256], 1e-10), (100.0, 200.0, Some(gas), 6.0, [16, 32, 128], 1e-9)];
    for (mass, damping, gas, time, counts, allowed) in cases {
        let [coarse, fine, exact] = counts.map(|steps| {
            let (system, state) = stepped(Motion { mass, damping, gas, medium: None }, time, steps, allowed);
            system.electrostatics.capacitance(&state.x)
        });
        let order = ((coarse - exact) / (fine - exact)).abs().log2();
        assert!(order > 3.7, "{order}: {:e}", fine - exact);
    }
}
