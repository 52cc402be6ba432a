//! Whether steady voltages pull a plate in, found quickly enough to check a request by.

use std::ops::ControlFlow;

use super::pull_in::pull_in;
use super::rough::RoughPlate;
use crate::linear::dense::max_norm;
use crate::model::{Electrode, Model};
use crate::run::Settings;

/// The rough plate's voltage is within this ratio of the true one.
const ROUGHNESS: f64 = 1.5;
const TOLERANCE: f64 = 1e-3;

/// If the electrodes' voltages at this `drive`, in the user's units, are clearly beyond pull-in: the share of them that
/// the plate bears.
pub fn share_borne(model: &Model, drive: f64, settings: &Settings) -> Option<f64> {
    let area = model.plate.frame().scale.powi(2);
    let greatest = max_norm(model.electrodes.iter().map(|electrode| electrode.voltage(drive * area)));
    let driven = |own: &Electrode| Electrode { drive: own.voltage(drive * area) / greatest, bias: 0.0, ..own.clone() };
    let model = &Model {
        electrodes: model.electrodes.iter().map(driven).collect(),
        motion: Default::default(),
        ..model.clone()
    };
    if greatest == 0.0 || RoughPlate::new(model, settings.max_triangles).ok()?.voltage(|_| {})? > ROUGHNESS * greatest {
        return None;
    }
    let found =
        pull_in(model, &Settings { tolerance: TOLERANCE, ..settings.clone() }, &mut |_| ControlFlow::Continue(()))
            .ok()?;
    let root = found.branch.last()?.lambda.sqrt();
    Some(root * area / greatest).filter(|share| share * (1.0 + found.epsilon_error * root) < 1.0)
}
