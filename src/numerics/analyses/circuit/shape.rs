//! One state on the path.

use crate::linear::dense::dot;
use crate::system::System;

/// On the normalised plate, with times in seconds.
#[derive(Debug, Clone, Default)]
pub struct PathState {
    /// From the state before it, whose mass is 1.
    pub step: f64,
    pub load: f64,
    pub capacitances: Vec<f64>,
    /// The greatest -u; or the least, if the plate `is_pulled_up`.
    pub depth: f64,
    /// The work of a unit pressure, and of a unit weight.
    pub swept: [f64; 2],
    /// The gas as a spring that leaks: its stiffness, and its rate.
    pub film: Option<[f64; 2]>,
    /// Whether it is reached in the snap from pull-in to the first touch.
    pub is_in_flight: bool,
    pub touches: bool,
}

/// A state, with its deflection on the mesh of the free plate.
#[derive(Clone)]
pub struct Shape {
    pub state: PathState,
    pub u: Vec<f64>,
}

impl Shape {
    pub fn new(system: &System, u: Vec<f64>, state: PathState) -> Self {
        let swept = [system.mass(&u), system.resistance(1.0, 0.0).times(&u)].map(|forces| -forces.iter().sum::<f64>());
        Self { state: PathState { swept, ..state }, u }
    }
}

pub fn is_pulled_up(system: &System) -> bool {
    system.model.electrodes.iter().all(|electrode| electrode.above.is_some() || electrode.drive == 0.0)
}

pub fn mass_norm(system: &System, u: &[f64]) -> f64 {
    dot(&system.resistance(system.model.motion.mass, 0.0).times(u), u).sqrt()
}

/// That which the load weighs.
pub fn driven_capacitance(system: &System, state: &PathState) -> f64 {
    dot(&system.electrostatics.weights, &state.capacitances)
}
