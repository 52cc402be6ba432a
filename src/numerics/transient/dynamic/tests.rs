use super::step::Step;
use super::system::{State, System};
use crate::numerics::accuracy::first_mesh;
use crate::numerics::fem::Space;
use crate::numerics::geometry::outline::rectangle;
use crate::numerics::geometry::physics::{Gas, Motion};
use crate::numerics::geometry::{Edge, Plate, Point, Support};
use crate::numerics::linear::dense::dot;
use crate::numerics::operators::stiffness_of;

const LAMBDA: f64 = 3.0;

/// A bridge that stretches, after so many equal steps.
fn stepped(motion: Motion, time: f64, steps: usize, allowed: f64) -> (System, State) {
    let sides =
        rectangle(Point::zeros(), 2.0, 0.5).into_iter().zip([Support::Free, Support::Clamped].into_iter().cycle());
    let mut plate =
        Plate::supported(vec![sides.map(|(curve, support)| Edge { curve, support }).collect()], &[]).unwrap();
    plate.physics.stretching = 12.0;
    let space = Space::new(&plate, first_mesh(&plate, 0.3, 1000, 1).unwrap(), 2);
    let mut system = System::new(&plate, &space, stiffness_of(&plate, &space), motion, LAMBDA);
    let (flat, allowed) = (vec![0.0; space.node_count()], vec![allowed; space.node_count()]);
    let pressure = if motion.gas.is_some() { flat.clone() } else { Vec::new() };
    let mut state = State { x: vec![0.0; system.stiffness.size()], velocity: flat, pressure };
    for _ in 0..steps {
        state = Step::take(&mut system, &space, &state, time / steps as f64, &allowed, 1.0).unwrap().end;
    }
    (system, state)
}

#[test]
fn energy_is_kept_in_vacuum() {
    let (mut system, State { x, velocity, .. }) = stepped(Motion { mass: 1.0, ..Motion::default() }, 4.0, 800, 1e-10);
    let (points, stretching) = (system.load.points(), system.stretching.as_mut().unwrap());
    let strained = stretching.strained(&x);
    let stored = dot(&x, &system.stiffness.apply(&x)) / 2.0 + stretching.energy(&strained);
    let kinetic = dot(&velocity, &system.load.mass(&velocity)) / 2.0;
    let work = LAMBDA * (points.capacitance(&points.sample(&x)) - points.capacitance(&vec![0.0; points.count()]));
    assert!(work > 0.01 && ((stored + kinetic) / work - 1.0).abs() < 1e-4, "{stored} and {kinetic} from {work}");
}

#[test]
fn steps_converge_at_order_four() {
    let gas = Gas { pressure: 20.0, diffusivity: 0.02, mean_free_path: 0.03, gap: 0.01, thickness: 0.01 };
    // The fastest modes, which a sudden load starts, must be resolved or damped out.
    let cases = [(1.0, 1.0, None, 0.4, [128, 256, 1024], 1e-10), (100.0, 200.0, Some(gas), 6.0, [8, 16, 64], 1e-9)];
    for (mass, damping, gas, time, counts, allowed) in cases {
        let [coarse, fine, exact] = counts.map(|steps| {
            let (system, state) = stepped(Motion { mass, damping, gas }, time, steps, allowed);
            let points = system.load.points();
            points.capacitance(&points.sample(&state.x))
        });
        let order = ((coarse - exact) / (fine - exact)).abs().log2();
        assert!(order > 3.7, "{order}: {:e}", fine - exact);
    }
}
