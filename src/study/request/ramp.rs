//! The values of a ramp, and the checks on any load that moves.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::loads::{check_any_voltage, for_contact};
use crate::device::{Device, Driven, Quantity};
use crate::{Limits, Refusal, json, limits};
use numerics::geometry::Plate;

impl Driven {
    pub fn check_value(self, value: f64, plate: &Plate, device: &Device, limits: &Limits) -> Result<(), Refusal> {
        if self == Self::Voltage {
            return check_any_voltage(value, plate, device, limits);
        }
        let most = (limits.smallest_epsilon * plate.frame().scale.powi(2)).powi(-2) / device.lambda_per_unit(self);
        let message =
            format!("This is {value:e} {}, and this device takes up to {most:.2e}. Check its unit.", self.unit());
        if value.abs() > most { Err(Refusal::new(message)) } else { Ok(()) }
    }

    /// With the `voltage` that is held meanwhile.
    pub fn check(self, voltage: Option<f64>, plate: &Plate, device: &Device, limits: &Limits) -> Result<(), Refusal> {
        match (self, voltage) {
            (Self::Acceleration, _) if !device.has_mass() => {
                let message = "An acceleration acts on mass. Add a `density` to the `device`, such as \"2330 kg/m^3\".";
                Err(Refusal::new(message).within("of"))
            }
            (Self::Voltage, Some(_)) => {
                let message = "The voltage is what moves, so none is held. Remove this, or set `of` to another load.";
                Err(Refusal::new(message).within("voltage"))
            }
            _ => check_any_voltage(voltage.unwrap_or(0.0), plate, device, limits)
                .map_err(|refusal| refusal.within("voltage")),
        }
    }
}

/// The voltage moves slowly from 0 through these values, and the plate may land and leave. It needs a `device`.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(transparent)]
#[schema(as = RampWanted, value_type = RampForm)]
pub struct RampRequest(Value);

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum RampForm {
    Volts(Vec<f64>),
    OfLoad(RampOfLoad),
}

/// A ramp of any load.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RampOfLoad {
    of: Option<Driven>,
    /// Such as ["0 g", "3000 g"].
    #[schema(value_type = Vec<Value>)]
    through: Vec<Quantity>,
    /// Held meanwhile; 0 V by default.
    voltage: Option<f64>,
}

impl RampRequest {
    pub fn of(&self) -> Driven {
        Driven::of(&self.0)
    }

    pub fn voltage(&self) -> Option<f64> {
        self.0["voltage"].as_f64()
    }

    /// In SI units, once it has been checked.
    pub fn values(&self) -> Vec<f64> {
        self.checked_values(|_| Ok(())).unwrap_or_default()
    }

    fn checked_values(&self, check: impl Fn(f64) -> Result<(), Refusal>) -> Result<Vec<f64>, Refusal> {
        let form = match self.0.is_object() {
            true => RampForm::OfLoad(json::read_value(&self.0)?),
            false => RampForm::Volts(json::read_value(&self.0)?),
        };
        let checked = |values: Vec<Result<f64, Refusal>>| {
            let (count, most) = (values.len(), limits::RAMP_VALUES);
            if !(1..=most).contains(&count) {
                return Err(Refusal::new(format!(
                    "The ramp has {count} values. Give 1 to {most}, such as [0, 40, 0]."
                )));
            }
            let checked = values.into_iter().map(|value| value.and_then(|value| check(value).map(|()| value)));
            checked.enumerate().map(|(index, value)| value.map_err(|refusal| refusal.within(index))).collect()
        };
        match form {
            RampForm::Volts(volts) => checked(volts.into_iter().map(Ok).collect()),
            RampForm::OfLoad(given) => checked(given.through.iter().map(|value| self.of().read(value)).collect())
                .map_err(|refusal| refusal.within("through")),
        }
    }

    pub fn check(&self, device: Option<&Device>, plate: &Plate, limits: &Limits) -> Result<(), Refusal> {
        self.checked_values(|_| Ok(()))?;
        let device = for_contact(device, plate)?;
        self.of().check(self.voltage(), plate, device, limits)?;
        self.checked_values(|value| self.of().check_value(value, plate, device, limits)).map(|_| ())
    }
}
