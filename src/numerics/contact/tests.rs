use std::ops::ControlFlow;

use super::energy::Energy;
use super::path::{Route, follow};
use super::state::{Reactions, Touch};
use crate::numerics::accuracy::first_mesh;
use crate::numerics::fem::Space;
use crate::numerics::geometry::outline::{circle, rectangle};
use crate::numerics::geometry::physics::Stop;
use crate::numerics::geometry::{Edge, Plate, Point, Region, Support};
use crate::numerics::linear::dense::dot;
use crate::numerics::operators::{Stiffness, noise};

fn bridge_on_a_stop() -> (Plate, Space) {
    let sides =
        rectangle(Point::zeros(), 2.0, 0.6).into_iter().zip([Support::Free, Support::Clamped].into_iter().cycle());
    let mut plate =
        Plate::supported(vec![sides.map(|(curve, support)| Edge { curve, support }).collect()], &[]).unwrap();
    (plate.physics.floor, plate.physics.stretching, plate.physics.pressure) = (0.15, 3.0, 0.5);
    plate.physics.stops = [Stop { region: Region::new(&[circle(Point::new(0.4, 0.1), 0.04)]), level: -0.45 }].into();
    let space = Space::new(&plate, first_mesh(&plate, 0.04, 10_000, 1).unwrap(), 3);
    (plate, space)
}

#[test]
fn forces_balance_and_nothing_penetrates() {
    let (plate, space) = bridge_on_a_stop();
    let mut energy = Energy::new(&plate, &space, 64.0);
    let route = Route { drives: vec![8.0], ends_on_substrate: false };
    let state = follow(&mut energy, &route, 1e-3, &mut |_| ControlFlow::Continue(())).unwrap().listed.remove(0);
    let reactions = Reactions::of(&energy, &state.x, 1);
    assert!(state.touch == Touch::Substrate && reactions.on_stops[0] > 0.0);

    // The virtual work of the plate's own deflection takes in every force but those of the clamps.
    let at = energy.evaluate(state.x.clone(), 64.0);
    let of_load = at.lambda * dot(&at.loads.forces, &at.samples);
    let of_contact = 0.85 * (reactions.total - reactions.on_stops[0]) + 0.45 * reactions.on_stops[0];
    assert!(((dot(&at.elastic, &at.x) + of_contact) / of_load - 1.0).abs() < 2e-4);
    assert!(at.clearances.iter().chain(&at.samples.iter().map(|u| u + 0.85).collect::<Vec<_>>()).all(|c| *c > -2e-4));
}

#[test]
fn the_gradient_and_the_tangent_are_derivatives_of_the_energy() {
    let (plate, space) = bridge_on_a_stop();
    let mut energy = Energy::new(&plate, &space, 1.0);
    let size = energy.stiffness.size();
    let flat = energy.evaluate(vec![0.0; size], 1.0);
    energy.prepare(&flat);
    let shape = energy.respond(&flat.gradient);
    let depth = shape.iter().take(space.free_count).fold(0.0, |most: f64, u| most.max(*u));
    let v = energy.respond(&noise().take(size).collect::<Vec<_>>());
    let [before, at, after] = [-1e-8, 0.0, 1e-8]
        .map(|step| energy.evaluate(shape.iter().zip(&v).map(|(u, v)| -0.9 * u / depth + step * v).collect(), 5.0));
    assert!(at.touches.contains(&true));
    assert!(((after.energy - before.energy) / 2e-8 / dot(&at.gradient, &v) - 1.0).abs() < 1e-5);
    let change = (dot(&after.gradient, &v) - dot(&before.gradient, &v)) / 2e-8;
    assert!((change / dot(&energy.tangent(&at, &v), &v) - 1.0).abs() < 1e-5);
}
