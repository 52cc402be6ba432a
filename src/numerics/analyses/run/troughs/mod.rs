//! Troughs, their lags and the touchdown set.
//!
//! Near the end the cube of the gap g = 1 + u falls almost linearly, so the depth magnifies any error.
//! Troughs are compared in time instead, by their lag: the further time that they need to reach the stop.

mod descent;
mod stop;
#[cfg(test)]
mod tests;
mod valley;

pub use descent::Descent;
pub use stop::{FinalState, LastStep, has_landed, least_gap, progress, time_to_stop};

use crate::fem::{Function, Minimum, deepest, minima_below};
use crate::geometry::{Frame, Point};
use crate::model::load_law::clock;
use crate::run::{Trough, Warning};
use valley::Valley;

/// Shallower minima are not reported at a touchdown. The flat ridge along a straight edge gets to
/// about -0.71, and has minima wherever the mesh has noise.
const SHALLOWEST: f64 = -0.75;
/// A barrier lower than this share of g³ does not part two troughs.
const RELATIVE_NOISE: f64 = 0.02;
/// Near a merge, the noise in a barrier reaches about this share.
const DOUBTFUL_BARRIER: f64 = 0.1;
/// An open valley floor is a curve, rather than a drawn-out point, from this many layer widths.
const SHORTEST_CURVE: f64 = 3.0;
const CURVE_SAMPLES: usize = 256;

/// How finely troughs are told apart.
pub struct Resolution {
    pub tie_window: f64,
    /// The error in a lag.
    pub lag_error: f64,
    /// √ε on the normalised plate.
    pub layer_width: f64,
    /// The gap at contact.
    pub floor: f64,
}

/// In the user's coordinates.
pub struct Contacts {
    pub troughs: Vec<Trough>,
    pub is_curve: bool,
    pub points: Vec<[f64; 2]>,
    pub warnings: Vec<Warning>,
}

/// Sorts the minima at the stop into troughs, and finds those that touch down together.
pub fn contacts(function: Function, frame: &Frame, descent: &Descent, resolution: &Resolution) -> Contacts {
    let minima = minima_below(function, SHALLOWEST * (1.0 - resolution.floor));
    let first = minima.first().map_or(0.0, |minimum| descent.lag_at(clock(1.0 + minimum.u)));
    let lag = |minimum: &Minimum| descent.lag_at(clock(1.0 + minimum.u)) - first;
    let (mut valleys, mut troughs) = (Vec::<Valley>::new(), Vec::new());
    let (mut points, mut is_curve) = (Vec::<Point>::new(), false);
    let mut troughs_to_check = Vec::new();
    for (rank, minimum) in minima.iter().enumerate() {
        if valleys.iter().any(|valley| valley.holds(minimum.point)) {
            continue;
        }
        let is_tied = lag(minimum) <= resolution.tie_window;
        let curve = is_tied
            .then(|| Valley::trace(function, minimum, descent.clock_at(first + resolution.tie_window)))
            .filter(|valley| valley.is_closed || valley.length() > SHORTEST_CURVE * resolution.layer_width);
        let (valley, point) = match curve {
            Some(valley) => {
                is_curve = true;
                let samples = valley.floor.iter().step_by(valley.floor.len().div_ceil(CURVE_SAMPLES));
                points.extend(samples.filter(|&&point| !valleys.iter().any(|earlier| earlier.holds(point))));
                (valley, minimum.point)
            }
            None => {
                let valley = Valley::trace(function, minimum, clock(1.0 + minimum.u) * (1.0 + RELATIVE_NOISE));
                if valley.drains_to(&minima[..rank]) {
                    continue;
                }
                let point = valley.middle().unwrap_or(minimum.point);
                points.extend(is_tied.then_some(point));
                troughs_to_check.extend(is_tied.then_some(minimum));
                (valley, point)
            }
        };
        troughs.push(Trough { point: frame.restore(point), u: minimum.u, lag: Some(lag(minimum)) });
        valleys.push(valley);
    }
    let merging = troughs_to_check.into_iter().find(|minimum| is_near_merge(function, minimum, &minima));
    let merging = merging.map(|minimum| undecided_merge(frame.restore(minimum.point)));
    let warnings = undecided_tie(&troughs, resolution).into_iter().chain(merging).collect();
    Contacts { troughs, is_curve, points: points.into_iter().map(|point| frame.restore(point)).collect(), warnings }
}

/// The troughs of a plate at rest that reach at least half as deep as the deepest.
pub fn at_rest(function: Function, frame: &Frame) -> Vec<Trough> {
    let (mut valleys, mut troughs) = (Vec::<Valley>::new(), Vec::new());
    let minima = minima_below(function, deepest(function).u / 2.0);
    for (rank, minimum) in minima.iter().enumerate() {
        if !valleys.iter().any(|valley| valley.holds(minimum.point)) {
            let valley = Valley::trace(function, minimum, clock(1.0 + minimum.u * (1.0 - 1e-4)));
            troughs.extend((!valley.drains_to(&minima[..rank])).then(|| Trough {
                point: frame.restore(minimum.point),
                u: minimum.u,
                lag: None,
            }));
            valleys.push(valley);
        }
    }
    troughs
}

/// Whether another minimum lies apart from this one, with a barrier that noise could raise or remove.
fn is_near_merge(function: Function, minimum: &Minimum, minima: &[Minimum]) -> bool {
    let valley = Valley::trace(function, minimum, clock(1.0 + minimum.u) * (1.0 + DOUBTFUL_BARRIER));
    let is_rival = |other: &Minimum| valley.holds(other.point) && (other.point - minimum.point).norm() > valley.stride;
    minima.iter().any(is_rival)
}

fn undecided_merge([x, y]: [f64; 2]) -> Warning {
    let message = format!(
        "at ({x:.4}, {y:.4}) the plate lands along a nearly level floor, as where two troughs are about to merge: it may \
         count as one point or as two, and a slightly different load or mesh can change that"
    );
    Warning::new("undecided_merge", message)
}

fn undecided_tie(troughs: &[Trough], resolution: &Resolution) -> Option<Warning> {
    let is_near_edge = |lag: f64| (lag - resolution.tie_window).abs() < resolution.lag_error;
    let Trough { point: [x, y], lag, .. } =
        troughs.iter().skip(1).find(|trough| trough.lag.is_some_and(is_near_edge))?;
    let message = format!(
        "the trough at ({x:.4}, {y:.4}) lags by {:.1e}, which the run's error of {:.1e} could move across the tie \
         window of {:.1e}: solve more finely to decide whether it belongs to the touchdown set",
        lag.unwrap_or(0.0),
        resolution.lag_error,
        resolution.tie_window
    );
    Some(Warning::new("undecided_tie", message))
}
