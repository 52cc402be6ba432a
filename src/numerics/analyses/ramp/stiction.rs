//! How much adhesion it takes to keep a landed plate down once the voltage is off. The coarse plate is let go again
//! and again, each time with more or less.

use super::path::{Path, Station};
use super::progress::Progress;
use crate::model::{Model, Stop};
use crate::run::SolveError;
use crate::solve::{Direction, LoadLine};
use crate::terms::Touch;

/// The search goes out by this ratio, and no further than the widest margin or its inverse.
const STRIDE: f64 = 4.0;
pub const WIDEST_MARGIN: f64 = 4096.0;
const HALVINGS: usize = 4;
/// Relative: that of the search, and that of the coarse plate's wide cohesive zone.
pub const MARGIN_ERROR: f64 = 0.2;

/// The factor on all of the `model`'s adhesion at which the plate that has `landed` just stays stuck.
pub fn margin<'a>(
    path: &mut Path<'a>,
    landed: &Station<'a>,
    model: &Model,
    progress: &mut Progress,
) -> Result<f64, SolveError> {
    let mut from = landed.clone();
    let mut sticks = |factor: f64| {
        let stops = model.stops.iter().map(|stop| Stop { adhesion: factor * stop.adhesion, ..stop.clone() }).collect();
        let model = Model { adhesion: factor * model.adhesion, stops, ..model.clone() };
        path.turn(Direction::Down);
        path.restore_as(&model, &from, LoadLine::fixed(from.state.lambda), progress)?;
        let is_stuck = !path.jump(path.state().x.clone(), 0.0, progress)?
            || (path.reading.touch != Touch::Nothing && path.reading.is_above == landed.reading.is_above);
        // Every later trial has less adhesion, and would pass through this state.
        if is_stuck {
            from = path.station();
        }
        Ok(is_stuck)
    };
    let is_stuck = sticks(1.0)?;
    let (stride, mut near) = (if is_stuck { STRIDE.recip() } else { STRIDE }, 1.0f64);
    while sticks(near * stride)? == is_stuck {
        near *= stride;
        if near.max(near.recip()) >= WIDEST_MARGIN {
            return Ok(near);
        }
    }
    let mut far = near * stride;
    for _ in 0..HALVINGS {
        let middle = (near * far).sqrt();
        *if sticks(middle)? == is_stuck { &mut near } else { &mut far } = middle;
    }
    Ok((near * far).sqrt())
}
