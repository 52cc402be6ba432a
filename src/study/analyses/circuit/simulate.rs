//! The circuit model's own figures, as a simulator would find them.

use std::f64::consts::TAU;

use super::equations::Equations;
use super::result::CircuitModel;

/// Positions between two states, at which the force is looked at.
const SAMPLES: usize = 12;
const HALVINGS: usize = 24;
/// In the model's unit of time: the first step, the share of the time so far that later ones take, and the end.
const FIRST_STEP: f64 = 4e-3;
const GROWTH: f64 = 1e-3;
const LONGEST: f64 = 1e7;

/// Each electrode's voltage at a voltage of the question.
pub type Wiring<'a> = &'a dyn Fn(f64) -> Vec<f64>;

pub struct Simulator<'a> {
    model: &'a CircuitModel,
    equations: Equations,
    wiring: Wiring<'a>,
    samples: Vec<f64>,
    /// The positions between which it touches nothing.
    free: [f64; 2],
}

/// Where `is_past` becomes true, on the way from the first of the `ends` to the second.
fn bisect(mut ends: [f64; 2], is_past: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..HALVINGS {
        let middle = ends[0].midpoint(ends[1]);
        ends[usize::from(is_past(middle))] = middle;
    }
    ends[1]
}

impl<'a> Simulator<'a> {
    pub fn new(model: &'a CircuitModel, wiring: Wiring<'a>) -> Self {
        let between =
            |[from, to]: [f64; 2]| (0..SAMPLES).map(move |step| from + (to - from) * step as f64 / SAMPLES as f64);
        let mut positions: Vec<f64> = model.states.iter().map(|state| state.position).collect();
        positions.splice(..0, [positions[0] - 1.0]);
        positions.push(positions[positions.len() - 1] + 1.0);
        let touches = model.states.iter().filter(|state| state.touches).map(|state| state.position);
        let free = [
            touches.clone().filter(|position| *position < 0.0).fold(f64::NEG_INFINITY, f64::max),
            touches.filter(|position| *position > 0.0).fold(positions[positions.len() - 1], f64::min),
        ];
        Self {
            model,
            equations: model.equations(),
            wiring,
            samples: positions.array_windows().copied().flat_map(between).collect(),
            free,
        }
    }

    /// The steady state that lies downhill `from` a position.
    pub fn settle(&self, from: f64, voltage: f64) -> f64 {
        let volts = (self.wiring)(voltage);
        let way = self.equations.force(from, &volts).signum();
        let is_past = |position: f64| way * self.equations.force(position, &volts) <= 0.0;
        let (behind, ahead) = self.samples.split_at(self.samples.partition_point(|position| *position < from));
        let turned =
            if way > 0.0 { ahead.iter().find(|own| is_past(**own)) } else { behind.iter().rfind(|own| is_past(**own)) };
        turned.map_or(from, |turned| bisect([from, *turned], is_past))
    }

    fn touches(&self, position: f64) -> bool {
        position <= self.free[0] || position >= self.free[1]
    }

    /// Where a slow ramp from 0 V leaves it.
    pub fn ramped_to(&self, voltage: f64) -> f64 {
        self.settle(self.settle(0.0, 0.0), voltage)
    }

    pub fn pull_in(&self, highest: f64) -> Option<f64> {
        let lands = |voltage: f64| self.touches(self.ramped_to(voltage));
        lands(highest).then(|| bisect([0.0, highest], lands))
    }

    pub fn release(&self, highest: f64) -> Option<f64> {
        let down = self.ramped_to(highest);
        let leaves = |voltage: f64| !self.touches(self.settle(down, voltage));
        (self.touches(down) && leaves(0.0)).then(|| bisect([highest, 0.0], leaves))
    }

    /// Of all electrodes.
    pub fn capacitance(&self, voltage: f64) -> f64 {
        let position = self.ramped_to(voltage);
        self.equations.capacitances.iter().map(|own| own.at(position)).sum()
    }

    /// Without the gas.
    pub fn hertz(&self, voltage: f64) -> Option<f64> {
        const STEP: f64 = 1e-5;
        let (position, volts) = (self.ramped_to(voltage), (self.wiring)(voltage));
        let stiffness = (self.equations.force(position - STEP, &volts) - self.equations.force(position + STEP, &volts))
            / (2.0 * STEP);
        (stiffness > 0.0).then(|| stiffness.sqrt() / (TAU * self.model.time_unit_seconds))
    }

    /// From a step of this voltage to the first touch, which a run also takes to come at the deflection `closed`. The
    /// speed and the gas take implicit steps.
    pub fn switching_seconds(&self, voltage: f64, closed: f64) -> Option<f64> {
        let (volts, mut position) = ((self.wiring)(voltage), self.ramped_to(0.0));
        let (mut time, mut speed, mut pressure) = (0.0, 0.0, 0.0);
        let end = bisect([0.0, self.free[1]], |position| self.equations.deflection.at(position) >= closed);
        while self.free[0] < position && position < end {
            let step = FIRST_STEP.max(GROWTH * time);
            let [gas, leak] =
                self.equations.film.as_ref().map_or([0.0; 2], |film| film.each_ref().map(|own| own.at(position).exp()));
            let kept = 1.0 / (1.0 + step * leak);
            let force = self.equations.force(position, &volts) - gas * kept * pressure;
            let damping = self.equations.damping + self.equations.impacts[usize::from(speed > 0.0)].at(position);
            speed = (speed + step * force) / (1.0 + step * (damping + step * gas * gas * kept));
            pressure = kept * (pressure + step * gas * speed);
            position += step * speed;
            time += step;
            if time > LONGEST || time.is_nan() {
                return None;
            }
        }
        let beyond = position - position.clamp(self.free[0], end);
        Some((time - beyond / speed) * self.model.time_unit_seconds)
    }
}
