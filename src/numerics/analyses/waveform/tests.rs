use std::ops::ControlFlow;

use super::*;
use crate::geometry::Support::{Clamped, Free};
use crate::geometry::outline::rectangle;
use crate::geometry::{Point, Region};
use crate::model::Stop;
use crate::model::samples::held;

/// Without any damping, a cantilever is thrown at its stop by a pulse and then left alone.
#[test]
fn no_bounce_is_faster_than_the_first_impact() {
    let beam = held(vec![(rectangle(Point::zeros(), 2.0, 0.3), &[Free, Free, Free, Clamped])], 0.0);
    let stops = [Stop {
        region: Region::new(&[rectangle(Point::new(1.0, 0.0), 0.1, 1.0)]),
        level: -0.2,
        is_above: false,
        adhesion: 0.0,
    }];
    let model = Model { stops: stops.into(), motion: Motion { mass: 1.0, ..Motion::default() }, ..beam };
    let signal = Signal {
        points: vec![[0.0, 0.0], [0.2, 0.5], [1.0, 0.5], [1.2, 0.0]],
        duration: 20.0,
        listed: Vec::new(),
        is_mechanical: false,
    };
    let found = waveform(&model, &signal, 0.0, &Settings::adaptive(1e-4), &mut |_| ControlFlow::Continue(())).unwrap();
    let speeds: Vec<f64> = found.events.iter().filter_map(|event| event.speed).collect();
    assert!(speeds.len() > 2, "{speeds:?}");
    // Higher modes can speed the tip up for a moment, so the whole plate's swing away from the stop is compared.
    let least = |from: f64, to: f64| {
        let within = found.curve.iter().filter(|(time, _)| (from..to).contains(time));
        within.map(|(_, point)| point.capacitance).fold(f64::INFINITY, f64::min)
    };
    assert!(least(10.0, 20.0) >= least(0.0, 10.0) * 0.999, "{} {}", least(0.0, 10.0), least(10.0, 20.0));
    assert!(found.curve.iter().all(|(_, point)| point.u > -0.215));
}
