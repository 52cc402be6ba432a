//! The circuit model's equations, in its own unit of time. With the position x, the speed v and the gas's state y:
//!
//! ```text
//! x′ = v
//! v′ = Σ (Vᵢ² - heldᵢ(x)) pullᵢ(x) - wall(x) - damping v - impact(x, v) - gas(x) y
//! y′ = gas(x) v - leak(x) y
//! ```
//!
//! Each pull is the slope of that electrode's capacitance, and all else is a spring or a loss. So the model is passive.

use super::piecewise::{Piecewise, monotone_shares};
use super::result::{CircuitModel, CircuitState};
use numerics::linear::dense::dot;

/// Beyond each end of the path, the capacitance levels off within this way, and a wall takes over.
const RUN_OUT: f64 = 0.02;
/// Of that way: how far the highest voltage presses the plate into the wall.
const WALL_GIVE: f64 = 0.1;
/// In contact, the damping stops the plate within so much less than a step of the path.
const STOPPING: f64 = 1.5;
/// Of a step, over which that damping sets in.
const ONSET: f64 = 0.1;
/// The damping ratio of a plate that is thrown onto gas which has no time to leak. It loses its speed to its higher
/// modes, where one coordinate would ring on that spring.
const ON_THE_CUSHION: f64 = 0.5;
/// A simulator takes about so many of Newton's steps over each step of the path. With fewer it may leap over a state.
const NEWTON_STEPS: f64 = 2.0;
/// Of the position. A simulator takes a step of a third of this for convergence.
const LEAST_STRIDE: f64 = 3e-3;
/// No step of Newton's goes beyond this position.
const FAR: f64 = 1e6;

pub struct Equations {
    pub capacitances: Vec<Piecewise>,
    pub pulls: Vec<Piecewise>,
    /// Of a pascal, and of one g.
    pub pushes: [Piecewise; 2],
    pub load: Piecewise,
    /// For each electrode, `held` is the first of these times the load, and the second times its size.
    pub held: Vec<[f64; 2]>,
    /// Behind and ahead: where each begins, and its stiffness.
    pub walls: [[f64; 2]; 2],
    /// Likewise: the damping of a motion into contact, or onto the gas before it. An impact stops the plate dead, but
    /// nothing holds it back as it leaves.
    pub impacts: [Piecewise; 2],
    pub damping: f64,
    /// The logarithms of `gas` and of `leak`.
    pub film: Option<[Piecewise; 2]>,
    pub deflection: Piecewise,
    /// The longest step that Newton's method should take.
    pub stride: Piecewise,
}

fn run_out(before: &CircuitState, last: &CircuitState) -> CircuitState {
    let share = (RUN_OUT / (last.position - before.position).abs()).min(1.0);
    let beyond = |before: f64, last: f64| last + share / 2.0 * (last - before);
    CircuitState {
        position: last.position + share * (last.position - before.position),
        capacitances_farads: before
            .capacitances_farads
            .iter()
            .zip(&last.capacitances_farads)
            .map(|(a, b)| beyond(*a, *b))
            .collect(),
        works: [0, 1].map(|load| beyond(before.works[load], last.works[load])),
        touches: true,
        ..last.clone()
    }
}

/// It is short at each of these `positions`, and grows away from them: within a long step, and into the walls.
fn stride(positions: &[f64]) -> Piecewise {
    let at = |position: f64, step: f64| [position, (step / NEWTON_STEPS).max(LEAST_STRIDE * position.abs())];
    let mut points = vec![[-FAR, FAR]];
    for &[before, own, after] in positions.array_windows() {
        let (shorter, ahead) = ((own - before).min(after - own), after - own);
        points.extend([at(own, shorter), at(own.midpoint(after), ahead)]);
    }
    points.push([FAR, FAR]);
    Piecewise::linear(&points)
}

impl CircuitModel {
    pub fn equations(&self) -> Equations {
        let (own, unit) = (&self.states, self.time_unit_seconds);
        let ends = [run_out(&own[1], &own[0]), run_out(&own[own.len() - 2], &own[own.len() - 1])];
        let states: Vec<&CircuitState> = [&ends[0]].into_iter().chain(own).chain([&ends[1]]).collect();
        let points = |read: &dyn Fn(&CircuitState) -> f64| {
            Vec::from_iter(states.iter().map(|state| [state.position, read(state)]))
        };
        let (per_joule, [ahead, behind]) = (unit * unit / self.inertia, &self.volts_squared);
        // That which the voltages weigh must keep its slope, or the plate would stall. One electrode's own may turn.
        let driven = |squares: &[f64]| points(&|state| dot(squares, &state.capacitances_farads));
        let [to_behind, to_ahead] = [behind, ahead].map(|squares| monotone_shares(&driven(squares)));
        let at_rest = states.partition_point(|state| state.position < 0.0);
        let shares = [&to_behind[..at_rest], &to_ahead[at_rest..]].concat();
        let capacitances: Vec<Piecewise> = (0..ahead.len())
            .map(|index| Piecewise::cubic_with(&points(&|state| state.capacitances_farads[index]), &shares))
            .collect();
        let [to_behind, to_ahead] = [-1.0, 1.0].map(|sign| self.contact(&states, sign));
        let film = |part: usize, of: fn(f64, f64) -> f64| {
            Piecewise::linear(&points(&|state| state.film.map_or(0.0, |film| of(film[part], unit).ln())))
        };
        Equations {
            pulls: capacitances.iter().map(|own| own.slope(per_joule / 2.0)).collect(),
            capacitances,
            pushes: [0, 1].map(|load| Piecewise::cubic(&points(&|state| state.works[load])).slope(per_joule)),
            load: Piecewise::cubic(&points(&|state| state.load)),
            held: ahead
                .iter()
                .zip(behind)
                .map(|(ahead, behind)| [(ahead - behind) / 2.0, (ahead + behind) / 2.0])
                .collect(),
            walls: [to_behind.0, to_ahead.0],
            impacts: [to_behind.1, to_ahead.1],
            damping: self.damping * unit,
            film: own[0]
                .film
                .map(|_| [film(0, |stiffness, unit| stiffness.sqrt() * unit), film(1, |rate, unit| rate * unit)]),
            deflection: Piecewise::cubic(&points(&|state| state.deflection)),
            stride: stride(&Vec::from_iter(states.iter().map(|state| state.position))),
        }
    }

    /// The wall, and the damping of impacts, on the side with this `sign`.
    fn contact(&self, states: &[&CircuitState], sign: f64) -> ([f64; 2], Piecewise) {
        let mut side: Vec<&CircuitState> =
            states.iter().copied().filter(|state| sign * state.position >= 0.0).collect();
        side.sort_by(|a, b| a.position.abs().total_cmp(&b.position.abs()));
        let highest = side.iter().map(|state| state.load.abs()).fold(0.0, f64::max);
        let volts_squared = &self.volts_squared[usize::from(sign < 0.0)];
        // Of the highest load, from one state to another.
        let work = |from: &CircuitState, to: &CircuitState| {
            let gains = from.capacitances_farads.iter().zip(&to.capacitances_farads).map(|(from, to)| to - from);
            let joules = highest / 2.0 * gains.zip(volts_squared).map(|(gain, square)| gain * square).sum::<f64>();
            joules.abs() * self.time_unit_seconds.powi(2) / self.inertia
        };
        let first_touch = side.iter().position(|state| state.touches).unwrap_or(0).min(side.len() - 2);
        let cushion = |[before, state]: &[&CircuitState; 2]| {
            let [stiffness, leak] = state.film.filter(|_| state.load.abs() < before.load.abs()).unwrap_or_default();
            [state.position, 2.0 * ON_THE_CUSHION * (stiffness.sqrt() - leak).max(0.0) * self.time_unit_seconds]
        };
        let mut points = vec![[0.0; 2]];
        points.extend(side[..=first_touch].array_windows().map(cushion));
        for (index, [from, to]) in side[first_touch..].array_windows().enumerate() {
            let (step, speed) =
                (to.position - from.position, (2.0 * work(if index == 0 { side[0] } else { from }, to)).sqrt());
            let damping = STOPPING * speed / step.abs();
            points.extend([[from.position + ONSET * step, damping], [to.position, damping]]);
        }
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let [last, end] = [side[side.len() - 2], side[side.len() - 1]];
        let stiffness = 2.0 * work(last, end) / (WALL_GIVE * (end.position - last.position).powi(2));
        ([last.position, stiffness], Piecewise::linear(&points))
    }
}

impl Equations {
    /// On the plate at rest in this position.
    pub(super) fn force(&self, position: f64, volts: &[f64]) -> f64 {
        let load = self.load.at(position);
        let electrodes = self.pulls.iter().zip(&self.held).zip(volts);
        let pulled = electrodes.map(|((pull, [mean, excess]), volts)| {
            (volts * volts - mean * load - excess * load.abs()) * pull.at(position)
        });
        let [[back, behind], [front, ahead]] = self.walls;
        pulled.sum::<f64>() - behind * (position - back).min(0.0) - ahead * (position - front).max(0.0)
    }
}
