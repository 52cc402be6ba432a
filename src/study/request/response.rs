//! Which small signals to find.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::loads::{check_any_voltage, for_contact};
use super::sweep::Sweep;
use crate::device::Device;
use crate::refusal::rounded;
use crate::{Limits, Refusal, limits};
use numerics::analyses::share_borne;
use numerics::model::Model;
use numerics::run::Settings;

/// Small signals about the state that a slow ramp to the bias leaves. They need a `device` with a `density`.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = ResponseWanted)]
pub struct ResponseRequest {
    /// The bias; 0 V by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    voltage: Option<f64>,
    /// It is reached slowly from this voltage, so the plate may lie landed there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<f64>,
    hertz: Sweep,
}

impl ResponseRequest {
    pub fn voltage(&self) -> f64 {
        self.voltage.unwrap_or(0.0)
    }

    pub fn hertz(&self) -> Result<Vec<f64>, Refusal> {
        let check = |hertz: f64| {
            let [least, most] = [limits::HERTZ.start(), limits::HERTZ.end()];
            let message = format!("The frequency is {hertz:?}. Give a number of hertz from {least:e} to {most:e}.");
            if limits::HERTZ.contains(&hertz) { Ok(()) } else { Err(Refusal::new(message)) }
        };
        self.hertz.values(limits::FREQUENCIES, check).map_err(|refusal| refusal.within("hertz"))
    }

    pub fn check(
        &self,
        device: Option<&Device>,
        model: &Model,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<(), Refusal> {
        let device = for_contact(device, &model.plate)?;
        if !device.has_mass() {
            return Err(Refusal::new(
                "A response needs a `density`, such as \"2330 kg/m^3\". Add one to the `device`.",
            ));
        }
        self.hertz()?;
        let check = |voltage: f64| {
            check_any_voltage(voltage, &model.plate, device, limits)
                .and_then(|()| require_no_short(model, device.drive_at(voltage), settings))
        };
        check(self.voltage()).map_err(|refusal| refusal.within("voltage"))?;
        self.from.map_or(Ok(()), check).map_err(|refusal| refusal.within("from"))
    }
}

fn require_no_short(model: &Model, drive: f64, settings: &Settings) -> Result<(), Refusal> {
    let would_short = model.floor == 0.0 && model.stops.is_empty();
    let Some(share) = would_short.then(|| share_borne(model, drive, settings)).flatten() else { return Ok(()) };
    Err(Refusal::new(format!(
        "This bias is beyond pull-in, which comes at about {}% of it, and the electrode is bare. Lower it, or add a \
         `dielectric` or `stops` to land on.",
        rounded(100.0 * share, 2)
    )))
}
