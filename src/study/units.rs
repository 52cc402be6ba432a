//! What turns a device's scaled results into its own lengths.

use serde_json::Value;

use crate::device::DeviceRequest;
use crate::{Field, json};

#[derive(Debug, Clone)]
pub struct Units {
    /// As the request has it, such as "um".
    pub length_unit: String,
    pub metres_per_length_unit: f64,
    /// In the length unit.
    pub air_gap: f64,
    /// Whether a run's time has a unit.
    pub has_seconds: bool,
    pub has_mass: bool,
    pub is_damped: bool,
}

impl Units {
    /// From a request's `device`; `None` if it has none.
    pub fn of(device: &Value) -> Option<Self> {
        let given: DeviceRequest = json::read_value(device).ok()?;
        let checked = given.check().ok()?;
        Some(Self {
            length_unit: device["length_unit"].as_str()?.trim().into(),
            metres_per_length_unit: checked.metres_per_length_unit(),
            air_gap: checked.air_gap(),
            has_seconds: given.has_seconds(),
            has_mass: checked.has_mass(),
            is_damped: given.is_damped(),
        })
    }

    /// A run's field is stored with u alone.
    pub fn with_deflection(&self, field: Field) -> Field {
        with_deflection(field, self.air_gap)
    }
}

/// Adds the deflection towards the substrate, in the unit of `air_gap`, to a field whose u is in air gaps.
pub(crate) fn with_deflection(mut field: Field, air_gap: f64) -> Field {
    let deflection = field.u.iter().map(|u| -u * air_gap).collect();
    field.arrays.push(("deflection".into(), deflection));
    field
}
