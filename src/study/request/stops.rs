//! Posts and dimples that keep the plate off the substrate.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::electrodes::Side;
use crate::device::{Device, Quantity};
use crate::shapes::Regions;
use crate::{Limits, Refusal, limits};
use numerics::geometry::{Plate, Region};
use numerics::model;

/// Rigid and frictionless, on either surface. It does not change the field.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Stop {
    pub region: Regions,
    /// The air that it keeps under the plate, such as "1 um"; or of one above, the air between it and the flat plate.
    pub height: Quantity,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side: Option<Side>,
    /// The pull at which it lets go, such as "0.5 uN".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adhesion: Option<Quantity>,
}

impl Stop {
    pub fn check(&self, plate: &Plate, device: &Device, limits: &Limits) -> Result<model::Stop, Refusal> {
        let chains = self.region.chains_under(plate, "The stop", limits).map_err(|refusal| refusal.within("region"))?;
        let region = Region::new(&plate.frame().normalise_chains(&chains));
        let is_above = self.side == Some(Side::Above);
        Ok(model::Stop {
            region,
            level: if is_above { device.level_above(&self.height)? } else { device.level_of(&self.height)? },
            is_above,
            adhesion: device.pull_of(self.adhesion.as_ref(), plate)?,
        })
    }
}

pub fn check_all(stops: &[Stop], plate: &Plate, device: &Device, limits: &Limits) -> Result<Vec<model::Stop>, Refusal> {
    if stops.len() > limits::STOPS {
        let message =
            format!("There are {} stops. Keep at most {}, or give one several shapes.", stops.len(), limits::STOPS);
        return Err(Refusal::new(message));
    }
    let checked = stops.iter().map(|stop| stop.check(plate, device, limits));
    checked.enumerate().map(|(index, stop)| stop.map_err(|refusal| refusal.within(index))).collect()
}
