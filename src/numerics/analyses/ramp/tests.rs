use std::ops::ControlFlow;

use super::state::Reading;
use super::*;
use crate::adapt::MeshPlan;
use crate::geometry::Support::{Clamped, Free};
use crate::geometry::outline::{circle, rectangle};
use crate::geometry::{Point, Region};
use crate::linear::dense::{dot, least};
use crate::model::Stop;
use crate::model::samples::held;
use crate::solve::{Direction, LoadLine};
use crate::solve::{Pace, WholePlate};
use crate::system::Landing;
use crate::system::System;

const LAMBDA: f64 = 64.0;

#[test]
fn forces_balance_and_nothing_penetrates() {
    let bridge = held(vec![(rectangle(Point::zeros(), 2.0, 0.6), &[Free, Clamped])], 0.0);
    let stops = [Stop {
        region: Region::new(&[circle(Point::new(0.4, 0.1), 0.04)]),
        level: -0.45,
        is_above: false,
        adhesion: 0.0,
    }]
    .into();
    let model = Model { floor: 0.15, stops, ..bridge.stretching(3.0).under(0.5) };
    let mut plan = MeshPlan::new(&model, 0.04, 10_000, 1).unwrap();
    let (landing, pace) =
        (Landing { hardness: 500.0, most_updates: 200, ..COARSE_LANDING }, Pace { precision: 2e-5, ..COARSE_PACE });
    let plate = WholePlate::new(System::new(&model, plan.mesh.space(3).unwrap()), landing);
    let (flat, mut meshed) =
        (vec![0.0; plate.system.size()], Meshed { plan, plate, pace, last_touch: Touch::BareElectrode });
    let fall = meshed.fall(
        flat,
        LoadLine::fixed(LAMBDA),
        Direction::Up,
        f64::INFINITY,
        &mut Progress::new(&mut |_| ControlFlow::Continue(())),
    );
    let Ok(Fall::Settled(state)) = fall else { panic!("it does not settle") };
    let reading = Reading::of(&meshed.plate.system, &state);
    assert!(reading.touch == Touch::Substrate && reading.stop_forces[0] > 0.0);
    let deepest = least(&meshed.plate.system.contact().near(&state.x).0);
    assert!(deepest > -2e-4, "{deepest}");

    // The virtual work of the plate's own deflection takes in every force but those of the clamps.
    meshed.plate.system.contact = None;
    let balance = meshed.plate.system.evaluate(&state.x);
    let of_contact = 0.85 * (reading.contact_force - reading.stop_forces[0]) + 0.45 * reading.stop_forces[0];
    assert!(
        ((dot(&balance.gradient, &state.x) + of_contact) / (LAMBDA * dot(&balance.load, &state.x)) - 1.0).abs() < 2e-4
    );
}
