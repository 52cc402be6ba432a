//! A checked request, the tasks that it needs, and their results. Nothing here knows of the service.

mod analyses;
mod device;
mod estimate;
pub mod json;
mod limits;
mod model;
mod panics;
pub mod refusal;
pub mod request;
pub mod result;
mod stats;
mod task;
#[cfg(test)]
mod tests;
mod warning;

use std::sync::OnceLock;

pub use analyses::{Output, runs::RunOutput};
pub use device::{adopt_length_unit, length_unit_name, read_length_unit};
pub use estimate::{Budget, Estimate};
pub use limits::Limits;
pub use panics::contain_panic;
pub use refusal::{Refusal, TextPosition};
pub use task::Task;

use crate::numerics::run::{self, Method, Settings};
pub use crate::numerics::run::{Field, Monitor, SolveError};
use crate::numerics::{geometry::Plate, skeleton::Skeleton};
use device::Device;
use request::Request;
use warning::Warning;

/// The release, and a hash of the solver's source and libraries.
pub const SOLVER_VERSION: &str = env!("SOLVER_VERSION");

/// A request that has passed every check.
pub struct Study {
    request: Request,
    drawn: Plate,
    /// What anchors leave free to move.
    plate: Plate,
    device: Option<Device>,
    epsilons: Vec<f64>,
    settings: Settings,
    /// Built by the first task that needs it.
    skeleton: OnceLock<Skeleton>,
}

impl Study {
    /// Reads and checks a JSON request.
    pub fn read(bytes: &[u8], limits: &Limits) -> Result<Self, Refusal> {
        Self::of(&json::parse(bytes, limits.nesting)?, limits)
    }

    pub fn of(request: &serde_json::Value, limits: &Limits) -> Result<Self, Refusal> {
        if request.get("outline").is_some() {
            let message = "`outline` names the layers of a file, but none came. Send both: \
                           `curl -F job=@job.json -F outline=@FILE`, or `--outline FILE`.";
            return Err(Refusal::new(message).within("outline"));
        }
        let request: Request = json::read_value(request)?;
        request.check_name()?;
        let device = request.device.as_ref().map(|device| device.check()).transpose();
        let device = device.map_err(|refusal| refusal.within("device"))?;
        let [drawn, plate] = model::plates(&request, device.as_ref(), limits)?;
        let (epsilons, settings) = (request.epsilons(&plate, device.as_ref(), limits)?, request.settings(limits)?);
        request.check_questions(epsilons.len())?;
        if settings.method != Method::Adaptive {
            model::require_the_papers_model(&plate)?;
        }
        Ok(Self { request, drawn, plate, device, epsilons, settings, skeleton: OnceLock::new() })
    }

    /// Whether checking these bytes is sure to be light work: they are few, and no stress can buckle the plate.
    pub fn is_quick_to_read(bytes: &[u8], limits: &Limits) -> bool {
        const FEW_BYTES: usize = 4096;
        let is_stressed = |device: &serde_json::Value| device.get("stress").or(device.get("layers")).is_some();
        bytes.len() <= FEW_BYTES
            && !json::parse(bytes, limits.nesting).is_ok_and(|request| is_stressed(&request["device"]))
    }

    pub fn request(&self) -> &Request {
        &self.request
    }

    fn with_device_warnings(&self, warnings: Vec<run::Warning>) -> Vec<Warning> {
        let of_device = self.device.iter().flat_map(|device| device.warnings(&self.plate));
        warnings.into_iter().map(Warning::from).chain(of_device).collect()
    }
}
