//! Reasons to doubt the model on a plate, whatever the load.

use std::f64::consts::PI;

use super::singularity::{WEAKEST_EXPONENT, exponent};
use crate::geometry::{Plate, Side, Support};
use crate::run::Warning;

/// Re-entrant corners flatter than this many radians only trace a curve.
const NOTABLE_NOTCH: f64 = 0.3;

pub fn model_warnings(plate: &Plate) -> Vec<Warning> {
    let first_at = |code, is_suspect: &dyn Fn(&Side) -> bool, message: &dyn Fn(String) -> String| {
        let [x, y] = plate.frame().restore(plate.sides().iter().find(|side| is_suspect(side))?.curve.point(0.0));
        Some(Warning::new(code, message(format!("({x:.4}, {y:.4})"))))
    };
    let notch = first_at(
        "reentrant_corner",
        &|side| side.support == Support::Navier && side.corner_angle > PI + NOTABLE_NOTCH,
        &|place| {
            format!(
                "Navier edges are softer than any real support at a re-entrant corner, such as {place}: this is the \
                 answer of the paper's model, so set `edges` for a real plate"
            )
        },
    );
    let paradox = first_at(
        "polygon_as_curve",
        &|side| {
            side.support == Support::SimplySupported
                && side.starts_at_corner()
                && exponent(plate, side) < WEAKEST_EXPONENT
        },
        &|place| {
            format!(
                "the simply supported edge has a shallow corner at {place}. A polygon that traces a curve does not bend \
                 like the curve (Babuška's paradox), and no mesh resolves such a corner: draw it with arcs or cubics"
            )
        },
    );
    let idle = plate.idle_anchors.first().map(|&point| {
        let ([x, y], count) = (plate.frame().restore(point), plate.idle_anchors.len());
        let message =
            format!("{count} of the anchors, such as that at ({x:.4}, {y:.4}), miss the plate and hold nothing");
        Warning::new("anchor_misses_plate", message)
    });
    notch.into_iter().chain(paradox).chain(idle).collect()
}
