//! What a slow ramp of the voltage gives.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::description::Reading;
use crate::stats::Stats;
use crate::warning::Warning;
use numerics::analyses::ramp::MARGIN_ERROR;

/// The plate's stable states, through contact and release.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Ramp {
    /// One for each value, unless a short circuit ends the ramp first.
    pub states: Vec<RampState>,
    /// In order.
    pub events: Vec<RampEvent>,
    /// For plotting, in order. Between the listed values it comes from a coarser plate.
    pub curve: Vec<RampPoint>,
    /// An estimate of the relative error in its capacitance. Null in results from before this was reported.
    pub curve_error: Option<f64>,
    /// With an `adhesion`, if the plate lands: so many times as much would just keep it stuck at 0 V. Below 1 it sticks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stiction_margin: Option<f64>,
    pub warnings: Vec<Warning>,
    pub stats: Stats,
}

impl Ramp {
    /// The state in contact that has the highest voltage, with its place among `states`.
    pub fn down_state(&self) -> Option<(usize, &RampState)> {
        let in_contact = self.states.iter().enumerate().filter(|(_, state)| state.rests_on != RestsOn::Nothing);
        in_contact.max_by(|a, b| a.1.on_curve.voltage.abs().total_cmp(&b.1.on_curve.voltage.abs()))
    }

    /// The voltage of the first that is of one of these kinds.
    pub fn first_event(&self, kinds: &[EventKind]) -> Option<Reading> {
        let event = self.events.iter().find(|event| kinds.contains(&event.kind))?;
        Some(Reading::new(event.voltage, event.voltage_error))
    }

    pub fn pull_in(&self) -> Option<Reading> {
        self.first_event(&[EventKind::PullIn, EventKind::ShortCircuit])
    }

    pub fn release(&self) -> Option<Reading> {
        self.first_event(&[EventKind::Release])
    }

    pub fn stiction(&self) -> Option<Reading> {
        Some(Reading::with_relative_error(self.stiction_margin?, MARGIN_ERROR))
    }

    pub fn ends_in_short_circuit(&self) -> bool {
        self.first_event(&[EventKind::ShortCircuit]).is_some()
    }

    /// It has an error only if the ramp lists 0 V first.
    pub fn capacitance_up(&self) -> Option<Reading> {
        let listed = self.states.first().filter(|state| state.on_curve.voltage == 0.0).map(RampState::capacitance);
        listed.or(self.curve.first().map(|point| Reading::without_error(point.capacitance_farads)))
    }
}

impl RampState {
    pub fn capacitance(&self) -> Reading {
        Reading::with_relative_error(self.on_curve.capacitance_farads, self.relative_error)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct RampPoint {
    pub voltage: f64,
    /// The greatest towards the substrate, in `length_unit`.
    pub deflection: f64,
    pub capacitance_farads: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct RampState {
    #[serde(flatten)]
    #[schema(inline)]
    pub on_curve: RampPoint,
    /// With `electrodes`, each one's by its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacitances_farads: Option<BTreeMap<String, f64>>,
    /// Where the plate is deepest.
    pub point: [f64; 2],
    /// The greatest deflection away from the substrate, in `length_unit`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rise: Option<f64>,
    /// Of the plane that fits the plate best.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tilt_degrees: Option<f64>,
    pub rests_on: RestsOn,
    /// In the square of `length_unit`. It is right to about one node's spacing along its edge.
    pub contact_area: f64,
    /// On the substrate and all stops, less any pull of adhesion.
    pub contact_force_newtons: f64,
    /// On each of the request's stops.
    pub stop_forces_newtons: Vec<f64>,
    /// An estimate, for the capacitance, the total force, and the deflection as a share of the gap.
    pub relative_error: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct RampEvent {
    pub kind: EventKind,
    pub voltage: f64,
    /// An estimate of the error in `voltage`.
    pub voltage_error: f64,
    /// Where the plate was deepest just before.
    pub point: [f64; 2],
    /// Just after.
    pub rests_on: RestsOn,
}

/// At `pull_in` contact begins, and at `release` the last of it ends. In a `collapse` a plate on its stops reaches the
/// substrate. At a `short_circuit` bare electrodes meet, and the ramp ends. Any other change is a `jump`. More values
/// may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    PullIn,
    Collapse,
    Release,
    Jump,
    ShortCircuit,
}

/// The lowest thing that the plate touches. A dielectric counts as the substrate. More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum RestsOn {
    Nothing,
    Stops,
    Substrate,
    ElectrodeAbove,
}
