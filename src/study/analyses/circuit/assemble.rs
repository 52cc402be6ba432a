//! From the solver's paths to a circuit model in SI units.

use super::result::{CircuitModel, CircuitState};
use crate::design::Design;
use crate::device::dimensions::GRAVITY;
use crate::device::{Device, Driven};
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

/// Factors on the way from pull-in to the first touch. Nothing there is stable, so they change no steady state.
#[derive(Clone, Copy)]
pub struct Flight {
    /// It sets the time at a high voltage.
    pub length: f64,
    /// Of the load that holds the plate. It sets the time just above pull-in.
    pub fall: f64,
    /// Of the gas's force, reached by degrees. A plate that is thrown may land by an edge, and so squeeze less gas.
    pub cushion: f64,
}

impl Flight {
    pub const UNCHANGED: Self = Self { length: 1.0, fall: 1.0, cushion: 1.0 };

    fn applied_to(self, states: &[PathState]) -> Vec<PathState> {
        let first = states.iter().position(|state| state.is_in_flight).unwrap_or(states.len());
        let (pull_in, lowest) =
            (states[first - 1].load, states[first..].iter().map(|state| state.load).fold(f64::INFINITY, f64::min));
        let whole_way: f64 = states.iter().filter(|state| state.is_in_flight).map(|state| state.step).sum();
        let mut way = 0.0;
        let mut changed = |state: &PathState| {
            way += state.step;
            let fallen = pull_in - self.fall * (pull_in - state.load);
            // It must stay above the load at release.
            let load = if state.touches { state.load } else { fallen.max(lowest.midpoint(state.load)) };
            let film = state.film.map(|[stiffness, leak]| [stiffness * self.cushion.powf(way / whole_way), leak]);
            PathState { step: self.length * state.step, load, film, ..state.clone() }
        };
        states.iter().map(|state| if state.is_in_flight { changed(state) } else { state.clone() }).collect()
    }
}

impl Paths {
    pub fn model(&self, design: &Design, device: &Device, flight: Flight) -> CircuitModel {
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
                position += sign * state.step / length;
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
        let front = side(&flight.applied_to(ahead), 1.0, slope(&ahead[1]).recip());
        let (back, volts_behind) = match &self.opposed {
            Some(way) => {
                let slope = slope(&way.path.ahead[1]);
                (side(&flight.applied_to(&way.path.ahead)[1..], -1.0, -slope.recip()), scaled(way, slope))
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
