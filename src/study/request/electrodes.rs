//! Several electrodes, each with its own voltage.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::loads::check_any_voltage;
use crate::device::dimensions::VOLTAGE;
use crate::device::{Device, Quantity};
use crate::refusal::{quoted, require_within, rounded};
use crate::shapes::Regions;
use crate::{Limits, Refusal, limits};
use numerics::analyses::share_borne;
use numerics::geometry::{Curve, Plate, Region};
use numerics::model::{self, Model};
use numerics::run::Settings;

/// The plate is grounded, and this is at `bias` + `drive` × V, where V is the question's voltage.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Electrode {
    #[schema(min_length = 1, max_length = 40)]
    pub name: String,
    pub region: Regions,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(default = 1, minimum = -100, maximum = 100)]
    drive: Option<f64>,
    /// In volts.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>, default = 0)]
    bias: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    side: Option<Side>,
    /// Of an electrode above: the air between it and the plate. It is the device's `gap` by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    gap: Option<Quantity>,
}

/// Of the plate; `below` by default.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    #[default]
    Below,
    Above,
}

impl Electrode {
    fn check(
        &self,
        chains: &[Vec<Curve>],
        plate: &Plate,
        device: &Device,
        limits: &Limits,
    ) -> Result<model::Electrode, Refusal> {
        let bias = self.bias.as_ref().map_or(Ok(0.0), |bias| bias.read("bias", &VOLTAGE))?;
        check_any_voltage(bias, plate, device, limits).map_err(|refusal| refusal.within("bias"))?;
        let above = match (self.side.unwrap_or_default(), &self.gap) {
            (Side::Above, gap) => Some(device.ceiling(gap.as_ref())?),
            (Side::Below, None) => None,
            (Side::Below, Some(_)) => {
                let message = "Electrodes below share the device's `gap`. Remove this, or add `\"side\": \"above\"`.";
                return Err(Refusal::new(message).within("gap"));
            }
        };
        Ok(model::Electrode {
            region: Some(Arc::new(Region::new(&plate.frame().normalise_chains(chains)))),
            drive: require_within("drive", self.drive.unwrap_or(1.0), limits::DRIVE)?,
            bias: device.drive_at(bias) * plate.frame().scale.powi(2),
            above,
            fringe: Arc::default(),
        })
    }

    fn check_name(&self, earlier: &[Self]) -> Result<(), Refusal> {
        let most = limits::ELECTRODE_NAME_CHARACTERS;
        let message = match &self.name {
            name if name.trim().is_empty() || name.chars().count() > most || name.contains(char::is_control) => {
                format!("Give a name of 1 to {most} characters, on one line.")
            }
            name if earlier.iter().any(|other| other.name == *name) => {
                format!(
                    "An earlier electrode is named {} too. Give each its own name, or give one several shapes.",
                    quoted(name)
                )
            }
            _ => return Ok(()),
        };
        Err(Refusal::new(message).within("name"))
    }
}

pub fn check_all(
    given: &[Electrode],
    plate: &Plate,
    device: &Device,
    limits: &Limits,
) -> Result<Vec<model::Electrode>, Refusal> {
    if !(1..=limits::ELECTRODES).contains(&given.len()) {
        return Err(Refusal::new(format!("There are {} electrodes. Give 1 to {}.", given.len(), limits::ELECTRODES)));
    }
    let (mut checked, mut shapes) = (Vec::new(), Vec::<Vec<Vec<Curve>>>::new());
    for (index, electrode) in given.iter().enumerate() {
        let in_region = |refusal: Refusal| refusal.within("region").within(index);
        electrode.check_name(&given[..index]).map_err(|refusal| refusal.within(index))?;
        let chains = electrode.region.chains_under(plate, "The electrode", limits).map_err(in_region)?;
        let beside = given
            .iter()
            .zip(&shapes)
            .filter(|(other, _)| other.side.unwrap_or_default() == electrode.side.unwrap_or_default());
        let all_beside: Vec<Vec<Curve>> = beside.clone().flat_map(|(_, chains)| chains.clone()).collect();
        if plate.sees_overlap(&chains, &all_beside) {
            let mut others = beside.filter(|(_, other)| plate.sees_overlap(&chains, other));
            let other = others.next().map_or("others".into(), |(other, _)| quoted(&other.name));
            return Err(in_region(Refusal::new(format!(
                "It overlaps {other}, on the same side of the plate. Move one of them."
            ))));
        }
        checked.push(electrode.check(&chains, plate, device, limits).map_err(|refusal| refusal.within(index))?);
        shapes.push(chains);
    }
    if checked.iter().all(|electrode| electrode.drive == 0.0) {
        return Err(Refusal::new(
            "Every `drive` is 0, so the question's voltage acts on nothing. Give one electrode a drive.",
        ));
    }
    Ok(checked)
}

/// The greatest is blamed.
pub fn check_biases(model: &Model, settings: &Settings) -> Result<(), Refusal> {
    let Some(share) = model.is_biased().then(|| share_borne(model, 0.0, settings)).flatten() else { return Ok(()) };
    let biases = model.electrodes.iter().map(|electrode| electrode.bias.abs()).enumerate();
    let (index, _) = biases.max_by(|a, b| a.1.total_cmp(&b.1)).expect("it has an electrode");
    let message = format!(
        "The biases alone pull the plate in, at about {}% of their values. Lower them, and give the rest by `drive`.",
        rounded(100.0 * share, 2)
    );
    Err(Refusal::new(message).within("bias").within(index))
}
