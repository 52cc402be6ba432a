//! What a slow ramp gives.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::analyses::stress::PeakStress;
use crate::description::Reading;
use crate::device::Driven;
use crate::stats::Stats;
use crate::warning::Warning;
use numerics::analyses::ramp::MARGIN_ERROR;

/// The plate's stable states, through contact and release.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Ramp {
    /// The load that moves, unless it is the voltage.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub of: Option<Driven>,
    /// What the plate lies on before that load, if anything.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub starts_on: Option<RestsOn>,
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
    /// The state in contact that has the highest load, with its place among `states`.
    pub fn down_state(&self) -> Option<(usize, &RampState)> {
        let in_contact = self.states.iter().enumerate().filter(|(_, state)| self.is_landing(state.rests_on));
        in_contact.max_by(|a, b| a.1.on_curve.load().abs().total_cmp(&b.1.on_curve.load().abs()))
    }

    /// The load at the first that is of one of these kinds.
    pub fn first_event(&self, kinds: &[EventKind]) -> Option<Reading> {
        let event = self.events.iter().find(|event| kinds.contains(&event.kind))?;
        Some(event.load())
    }

    /// A plate that a voltage pulls off its stops above has not landed when it is back on them.
    fn is_landing(&self, on: RestsOn) -> bool {
        let is_at_rest = on == RestsOn::StopsAbove && self.of.is_none() && self.starts_on == Some(on);
        on != RestsOn::Nothing && !is_at_rest
    }

    fn first_landing(&self) -> Option<usize> {
        self.events.iter().position(|event| {
            matches!(event.kind, EventKind::PullIn | EventKind::ShortCircuit) && self.is_landing(event.rests_on)
        })
    }

    pub fn pull_in(&self) -> Option<Reading> {
        Some(self.events[self.first_landing()?].load())
    }

    /// A plate that starts on one side and lands on the other is released from the second.
    pub fn release(&self) -> Option<Reading> {
        let has_crossed = |&landing: &usize| {
            self.starts_on.is_some_and(|start| start.is_above() != self.events[landing].rests_on.is_above())
        };
        let since = self.first_landing().filter(has_crossed).unwrap_or(0);
        Some(self.events[since..].iter().find(|event| event.kind == EventKind::Release)?.load())
    }

    pub fn stiction(&self) -> Option<Reading> {
        Some(Reading::with_relative_error(self.stiction_margin?, MARGIN_ERROR))
    }

    pub fn ends_in_short_circuit(&self) -> bool {
        self.first_event(&[EventKind::ShortCircuit]).is_some()
    }

    /// It has an error only if the ramp lists 0 first.
    pub fn capacitance_up(&self) -> Option<Reading> {
        let listed = self.states.first().filter(|state| state.on_curve.load() == 0.0).map(RampState::capacitance);
        listed.or(self.curve.first().map(|point| Reading::without_error(point.capacitance_farads)))
    }

    /// Down over up.
    pub fn capacitance_ratio(&self) -> Option<Reading> {
        let ((_, down), up) = (self.down_state()?, self.capacitance_up()?);
        let of_up = up.error.map(|error| error / up.value).or(self.curve_error)?;
        Some(Reading::with_relative_error(
            down.on_curve.capacitance_farads / up.value,
            of_up.hypot(down.relative_error),
        ))
    }
}

impl RampPoint {
    /// The one that moves.
    pub fn load(&self) -> f64 {
        self.value.unwrap_or(self.voltage)
    }

    /// Whether the plate rises enough along this `curve` for a chart of that.
    pub fn rises_on<'a>(curve: impl Iterator<Item = &'a Self>) -> bool {
        /// Of the deflection. Most plates rise a little somewhere.
        const NOTABLE: f64 = 0.1;
        let greater = |[rise, deflection]: [f64; 2], point: &Self| {
            [rise.max(point.rise.unwrap_or(0.0)), deflection.max(point.deflection)]
        };
        let [rise, deflection] = curve.fold([0.0; 2], greater);
        rise > NOTABLE * deflection
    }
}

impl RampEvent {
    pub fn load(&self) -> Reading {
        Reading::new(self.value.unwrap_or(self.voltage), self.value_error.unwrap_or(self.voltage_error))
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
    /// Of the acceleration or the pressure that moves, in m/s² or Pa.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    /// The greatest towards the substrate, in `length_unit`.
    pub deflection: f64,
    /// The greatest deflection away from the substrate, in `length_unit`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rise: Option<f64>,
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
    /// In contact: the force there that would hold it so without any voltage or driven load.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restoring_force_newtons: Option<f64>,
    /// The `pascals_averaged` of `peak_stress`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_stress_pascals: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_stress: Option<PeakStress>,
    /// Between the parallel faces, where they are closest: in the air, or in the dielectric if the plate lies on that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_field_volts_per_metre: Option<f64>,
    /// The greatest in the dielectric, whether the plate lies on it or not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dielectric_field_volts_per_metre: Option<f64>,
    /// An estimate, for the capacitance, the total force, and the deflection as a share of the gap.
    pub relative_error: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct RampEvent {
    pub kind: EventKind,
    pub voltage: f64,
    /// An estimate of the error in `voltage`.
    pub voltage_error: f64,
    /// The same of the acceleration or the pressure that moves, in m/s² or Pa.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value_error: Option<f64>,
    /// Where the plate was deepest just before; or highest, if it meets or leaves something above.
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
    StopsAbove,
}

impl RestsOn {
    pub fn is_above(self) -> bool {
        matches!(self, Self::ElectrodeAbove | Self::StopsAbove)
    }
}
