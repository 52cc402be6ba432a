//! The branch of a reduced plate: from rest up to its first loss of stability, and on to its barrier.

use nalgebra::DVector;

use super::symmetry::Symmetry;
use crate::fem::{Function, Minimum, deepest};
use crate::linear::dense::{least, max_norm};
use crate::run::STOP_GAP;
use crate::solve::{Advance, Continuation, Descent, Direction, LoadLine, Mode, Pace, ReducedPlate, State, Statics};
use crate::terms::StopPoints;

/// Modes with a smaller margin than this may be the first to go.
const SOFT_MARGIN: f64 = 0.5;
/// A plate on springs has three soft modes. Equal cells have one each, but any of them gives the same load.
const MOST_SOFT_MODES: usize = 4;
/// A mode that the load drives more than this, as a cosine, is not one that only the mesh's asymmetry drives.
const UNDRIVEN: f64 = 0.05;
/// No steady state of a plate is stable this close to its only electrode.
const LEAST_GAP: f64 = 0.1;
/// A branch that ends with more room than this has been lost.
const ROOM_AT_AN_END: f64 = 0.01;
/// A plate takes about eight strides to reach its fold.
const PACE: Pace = Pace { stride: 0.06, resolution: 1e-12, least_room: 2e-5, precision: 1e-9, most_corrections: 20 };
/// Of the drive that cancels a bias, those that are tried in turn.
const HOPS: [f64; 3] = [0.3, 0.05, 0.01];
const MAX_STEPS: usize = 150;
/// Leaving a buckled plate's flat state takes a few dozen of Newton's steps.
const MOST_STEPS_TO_REST: usize = 300;

#[derive(Clone)]
pub struct Station {
    pub state: State,
    /// The least stable first. There are none at rest.
    pub modes: Vec<Mode>,
}

impl Station {
    pub fn margin(&self) -> f64 {
        self.modes.first().map_or(1.0, |mode| mode.margin)
    }

    pub fn soft_modes(&self) -> impl Iterator<Item = &Mode> + Clone {
        self.modes.iter().take_while(|mode| mode.margin < SOFT_MARGIN).take(MOST_SOFT_MODES)
    }

    /// The root of twice its energy in K.
    pub fn size(&self) -> f64 {
        DVector::from_column_slice(&self.state.x).norm()
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum End {
    /// The last state is on the point of losing its stability.
    Unstable,
    /// The last state is at the load that was asked for.
    Reached,
    /// The last state touches a dielectric or a stop, and is still stable.
    Contact,
    /// No step succeeds, as when the subspace lacks a shape.
    Stalled,
}

pub struct Branch {
    /// From the plate at rest on.
    pub stations: Vec<Station>,
    pub end: End,
}

impl Branch {
    pub fn last(&self) -> &Station {
        &self.stations[self.stations.len() - 1]
    }
}

/// All that ends a branch beside its stability, and how closely that end is found.
pub struct Tracer<'a> {
    pub stops: StopPoints,
    pub symmetry: &'a Symmetry<'a>,
    pub least_room: f64,
}

pub fn lowest(plate: &ReducedPlate, coefficients: &[f64]) -> Minimum {
    deepest(Function { space: &plate.system.space, u: &plate.nodal(coefficients) })
}

/// Of several electrodes, one that hardly pulls may be reached by a stable plate.
fn has_strayed(plate: &ReducedPlate) -> bool {
    plate.least_gap < if plate.system.model.electrodes.len() > 1 { 0.0 } else { LEAST_GAP }
}

/// The minimum of the energy that lies downhill from flat. A plate that could buckle either way goes towards the
/// substrate, where it pulls in sooner.
pub fn at_rest(plate: &mut ReducedPlate) -> Option<Station> {
    plate.frozen.clear();
    // A bias may pull it through its electrode.
    let goes_on = &mut |plate: &ReducedPlate, _: &_| !plate.system.model.is_biased() || plate.least_gap > 0.0;
    let descent =
        Descent { line: LoadLine::fixed(0.0), precision: 1e-9, most_steps: MOST_STEPS_TO_REST, lean: 1.0, goes_on };
    let flat = vec![0.0; plate.dimension()];
    Some(Station { state: descent.settle(plate, flat).ok()?, modes: Vec::new() })
}

impl Tracer<'_> {
    /// Stops at `last_lambda`, if the plate is stable up to there. `None` if no state of rest is found.
    pub fn follow(&self, plate: &mut ReducedPlate, last_lambda: f64) -> Option<Branch> {
        let mut stations = vec![at_rest(plate)?];
        if last_lambda == 0.0 {
            return Some(Branch { stations, end: End::Reached });
        }
        let mut continuation = self.set_out(plate, stations[0].state.clone());
        for _ in 0..MAX_STEPS {
            let mut modes = Vec::new();
            let advance = continuation.advance(plate, last_lambda, &mut |plate, state| {
                modes = plate.modes(state.lambda);
                if has_strayed(plate) { f64::NAN } else { modes[0].margin.min(self.clearance(plate, &state.x)) }
            });
            if let Advance::Ended(state) = advance {
                let has_stalled = continuation.room > ROOM_AT_AN_END;
                if let Some(beyond) = has_stalled.then(|| self.hop(plate, &continuation.last, last_lambda)).flatten() {
                    stations.push(beyond.clone());
                    if beyond.state.lambda == last_lambda {
                        return Some(Branch { stations, end: End::Reached });
                    }
                    continuation = self.set_out(plate, beyond.state);
                    continue;
                }
                let last = &stations[stations.len() - 1];
                let end = match continuation.room {
                    _ if has_stalled => End::Stalled,
                    room if room < last.margin() => End::Contact,
                    _ => End::Unstable,
                };
                let modes = if last.modes.is_empty() { plate.modes(state.lambda) } else { last.modes.clone() };
                stations.push(Station { state, modes });
                return Some(Branch { stations, end });
            }
            stations.push(Station { state: continuation.last.clone(), modes });
            if let Advance::Reached = advance {
                return Some(Branch { stations, end: End::Reached });
            }
            self.keep_symmetry(plate, &stations[stations.len() - 1]);
        }
        Some(Branch { stations, end: End::Stalled })
    }

    /// The `plate` has just been solved for the `start`.
    fn set_out(&self, plate: &mut ReducedPlate, start: State) -> Continuation {
        let (room, next_lambda) = (self.clearance(plate, &start.x).min(1.0), start.ahead(PACE.stride).lambda);
        let mut continuation =
            Continuation::new(start, room, Direction::Up, Pace { least_room: self.least_room, ..PACE });
        if !plate.system.model.has_plain_drive() {
            // Between pulls that all but cancel, the plate loses its stability long before it has moved by a stride.
            let softening = 1.0 - plate.modes(next_lambda)[0].margin;
            continuation.limit = PACE.stride * (SOFT_MARGIN / softening).abs();
        }
        continuation
    }

    /// A drive against a bias first lets the plate go, and then pulls it again. Arc length cannot pass that turn, so
    /// this finds a stable state at a somewhat higher load.
    fn hop(&self, plate: &mut ReducedPlate, from: &State, last_lambda: f64) -> Option<Station> {
        let driven = plate.system.model.electrodes.iter().filter(|electrode| electrode.drive != 0.0);
        let span = max_norm(driven.map(|electrode| electrode.bias / electrode.drive));
        HOPS.into_iter().filter(|_| span > 0.0).find_map(|share| {
            let lambda = (from.lambda.max(0.0).sqrt() + share * span).powi(2).min(last_lambda);
            let goes_on = &mut |plate: &ReducedPlate, _: &_| !has_strayed(plate);
            let (precision, most_steps) = (PACE.precision, PACE.most_corrections);
            let descent = Descent { line: LoadLine::fixed(lambda), precision, most_steps, lean: 1.0, goes_on };
            let state = descent.settle(plate, from.x.clone()).ok()?;
            let station = Station { modes: plate.modes(lambda), state };
            (station.margin().min(self.clearance(plate, &station.state.x)) > ROOM_AT_AN_END).then_some(station)
        })
    }

    /// Dynamic pull-in: the state at the plate's barrier, or at contact if that comes first, and the load whose step
    /// reaches it.
    ///
    /// A step of λ does the work λ (C - C₀), and the plate stores E - E₀. Along the steady states their ratio is
    /// greatest at the unstable one whose own load it equals. A true swing puts a little energy into other modes, so it
    /// needs a little more.
    pub fn barrier(&self, plate: &mut ReducedPlate, branch: &Branch) -> Option<(Station, f64)> {
        let rest = &branch.stations[0].state;
        let unbiased = (!plate.system.model.is_biased()).then(|| (plate.elastic(&rest.x).energy, rest.capacitance));
        let load = |plate: &mut ReducedPlate, state: &State| {
            let (energy, capacitance) = unbiased.unwrap_or_else(|| {
                let at_rest = plate.evaluate(&rest.x);
                (at_rest.energy, at_rest.capacitance)
            });
            let reached = plate.evaluate(&state.x);
            (reached.energy - energy) / (reached.capacitance - capacitance)
        };
        let mut room_of = |plate: &mut ReducedPlate, state: &State| {
            let room = (state.lambda / load(plate, state) - 1.0).min(self.clearance(plate, &state.x));
            if has_strayed(plate) { f64::NAN } else { room }
        };
        // The load is stationary at the barrier, so what room is left hardly shows.
        let (start, pace) = (branch.last().state.clone(), Pace { least_room: 1e-3, ..PACE });
        let room = if branch.end == End::Contact { 0.0 } else { room_of(plate, &start) };
        let mut continuation = Continuation::new(start, room, Direction::Up, pace);
        for _ in 0..MAX_STEPS {
            if let Advance::Ended(state) = continuation.advance(plate, f64::INFINITY, &mut room_of) {
                let load = load(plate, &state);
                let barrier = Station { modes: plate.modes(state.lambda), state };
                return (continuation.room < ROOM_AT_AN_END).then_some((barrier, load));
            }
        }
        None
    }

    /// In air gaps, from all that a stable plate can reach: the stops, any dielectric, and any of several electrodes.
    fn clearance(&self, plate: &ReducedPlate, coefficients: &[f64]) -> f64 {
        let (floor, has_several) = (plate.system.model.floor, plate.system.model.electrodes.len() > 1);
        if floor == 0.0 && self.stops.places.is_empty() && !has_several && !plate.system.model.has_electrode_above() {
            return f64::INFINITY;
        }
        let u = plate.nodal(coefficients);
        let above_floor = match 1.0 + least(&u) - floor {
            _ if floor == 0.0 && has_several => plate.least_gap - STOP_GAP,
            _ if floor == 0.0 => f64::INFINITY,
            // Between its nodes the plate dips by far less.
            wide if wide > 0.2 * (1.0 - floor) => wide,
            _ => 1.0 + lowest(plate, coefficients).u - floor,
        };
        let overhead = plate.system.electrostatics.nearest_above(&u).map_or(f64::INFINITY, |(_, clearance)| clearance);
        above_floor.min(self.stops.least_clearance(&u)).min(overhead) / (1.0 - floor)
    }

    /// Freezes the soft modes that would break the symmetry. One that was let go again would make the state jump.
    fn keep_symmetry(&self, plate: &mut ReducedPlate, station: &Station) {
        let (x, mut orthonormal) = (DVector::from_column_slice(&station.state.x), Vec::<DVector<f64>>::new());
        let soft = station.modes.iter().filter(|mode| mode.margin < SOFT_MARGIN).map(|mode| &mode.shape);
        for shape in soft.filter(|shape| shape.dot(&x).abs() < UNDRIVEN * x.norm()) {
            if self.symmetry.is_broken_by(&plate.system.space, &plate.nodal(shape.as_slice())) {
                let rest = orthonormal.iter().fold(shape.clone(), |rest, known| rest - known * known.dot(shape));
                orthonormal.push(rest.normalize());
            }
        }
        if orthonormal.len() >= plate.frozen.len() {
            plate.frozen = orthonormal;
        }
    }
}
