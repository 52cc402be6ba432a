//! From the solver's paths to a circuit model in SI units.

use super::result::{CircuitModel, CircuitState};
use crate::design::Design;
use crate::device::Device;
use crate::device::dimensions::GRAVITY;
use crate::request::ramp::Driven;
use numerics::analyses::circuit::{Path, PathState};
use numerics::linear::dense::dot;

/// A path, and the square of each electrode's voltage for λ = 1 on it.
pub struct Way {
    pub path: Path,
    pub volts_squared: Vec<f64>,
}

pub struct Paths {
    pub ahead: Way,
    /// That of the electrodes which pull the other way, if any do.
    pub opposed: Option<Way>,
    /// One over that of the losses which the paths do not have.
    pub loss: f64,
}

impl Paths {
    /// With the flight from pull-in to the first touch so many times as long.
    pub fn model(&self, design: &Design, device: &Device, flight: f64) -> CircuitModel {
        let (ahead, area) = (&self.ahead.path.ahead, design.model.plate.frame().scale.powi(2));
        let first_touch = ahead.iter().position(|state| state.touches).unwrap_or(ahead.len() - 1);
        let length: f64 = ahead[..=first_touch].iter().map(|state| state.step).sum();
        let joules = device.newtons(1.0) * device.metres(1.0) / area;
        let per_unit = [(Driven::Pressure, 1.0), (Driven::Acceleration, GRAVITY)]
            .map(|(load, size)| size * device.lambda_per_unit(load) * area * area * joules);
        // Each side's loads are scaled to the slope 1 at rest, so that the two meet smoothly.
        let slope = |first: &PathState| first.load.abs() * length / first.step;
        let side = |states: &[PathState], sign: f64, per_load: f64| -> Vec<CircuitState> {
            let mut position = 0.0;
            let state = |state: &PathState| {
                position += sign * state.step / length * if state.is_in_flight { flight } else { 1.0 };
                CircuitState {
                    position,
                    load: state.load * per_load,
                    capacitances_farads: state.capacitances.iter().map(|own| device.capacitance(own * area)).collect(),
                    deflection: state.depth * design.depth_scale() * device.air_gap(),
                    works: [0, 1].map(|load| per_unit[load] * state.swept[load]),
                    film: state.film,
                    touches: state.touches,
                }
            };
            states.iter().map(state).collect()
        };
        let scaled = |way: &Way, factor: f64| Vec::from_iter(way.volts_squared.iter().map(|own| own * factor));
        let front = side(ahead, 1.0, slope(&ahead[1]).recip());
        let (back, volts_behind) = match &self.opposed {
            Some(way) => {
                let slope = slope(&way.path.ahead[1]);
                (side(&way.path.ahead[1..], -1.0, -slope.recip()), scaled(way, slope))
            }
            None => {
                let mut back = side(&self.ahead.path.behind, -1.0, slope(&ahead[1]).recip());
                // A plate that rises has a negative deflection.
                let rate = (front[1].deflection - front[0].deflection) / front[1].position;
                back.iter_mut().for_each(|state| state.deflection = front[0].deflection + rate * state.position);
                (back, scaled(&self.ahead, -slope(&ahead[1])))
            }
        };
        let volts_ahead = scaled(&self.ahead, slope(&ahead[1]));
        let gain = dot(&volts_ahead, &front[1].capacitances_farads) - dot(&volts_ahead, &front[0].capacitances_farads);
        let inertia = joules * length * length;
        let time_unit_seconds = (2.0 * inertia * front[1].position / gain).sqrt();
        CircuitModel {
            states: back.into_iter().rev().chain(front).collect(),
            volts_squared: [volts_ahead, volts_behind],
            inertia,
            damping: self.ahead.path.damping + self.loss / time_unit_seconds,
            time_unit_seconds,
        }
    }
}
