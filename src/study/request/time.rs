//! A time in a run, for snapshots and `duration`.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Refusal;
use crate::device::Quantity;
use crate::device::dimensions::TIME;

/// A number is in the scaled time of a run. A text has a unit, such as "2 us".
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(transparent)]
#[schema(as = Time, value_type = Time)]
pub struct TimeRequest(Quantity);

#[derive(Debug, Clone, Copy, Serialize, ToSchema)]
#[serde(untagged)]
#[schema(as = TimeForm)]
pub enum Time {
    Scaled(f64),
    #[schema(value_type = String)]
    Seconds(f64),
}

impl TimeRequest {
    pub fn check(&self, field: &str, has_seconds: bool) -> Result<Time, Refusal> {
        let time = match self.0.number() {
            Some(scaled) => Time::Scaled(scaled),
            None => Time::Seconds(self.0.read(field, &TIME).map_err(|refusal| Refusal::new(refusal.message))?),
        };
        match time {
            Time::Scaled(value @ ..0.0) | Time::Seconds(value @ ..0.0) => {
                Err(Refusal::new(format!("The time {value:?} is before the start. Give 0 or more.")))
            }
            Time::Seconds(_) if !has_seconds => Err(Refusal::new(
                "A time in seconds needs a `device` with a `density`, a `gas` or a `damping`. Add one, or give a number.",
            )),
            time => Ok(time),
        }
    }
}

impl Time {
    /// In a run whose unit of time is so many `seconds`.
    pub fn scaled(self, seconds: Option<f64>) -> f64 {
        match self {
            Self::Scaled(time) => time,
            Self::Seconds(time) => time / seconds.unwrap_or(1.0),
        }
    }
}
