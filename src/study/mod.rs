//! A checked request, the tasks that it needs, and their results. Nothing here knows of the service.

mod estimate;
pub mod json;
mod limits;
mod perform;
mod prediction;
mod refusal;
pub mod request;
pub mod result;
mod task;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

pub use estimate::Estimate;
pub use limits::Limits;
pub use perform::{Output, RunOutput, contain_panic};
pub use refusal::{Refusal, TextPosition};
pub use task::Task;

pub use crate::numerics::run::{Field, Monitor};
use crate::numerics::{geometry::Plate, run::Settings, skeleton::Skeleton};
use request::Request;

/// A request that has passed every check.
pub struct Study {
    request: Request,
    plate: Plate,
    epsilons: Vec<f64>,
    settings: Settings,
    /// Built by the first task that needs it.
    skeleton: OnceLock<Skeleton>,
}

impl Study {
    /// Reads and checks a JSON request.
    pub fn read(bytes: &[u8], limits: &Limits) -> Result<Self, Refusal> {
        Self::check(json::read(bytes, limits.nesting)?, limits)
    }

    fn check(request: Request, limits: &Limits) -> Result<Self, Refusal> {
        request.check_name()?;
        let plate = request.geometry.plate(limits).map_err(|refusal| refusal.within("geometry"))?;
        let (epsilons, settings) = (request.epsilons(&plate, limits)?, request.settings(limits)?);
        Ok(Self { request, plate, epsilons, settings, skeleton: OnceLock::new() })
    }

    pub fn request(&self) -> &Request {
        &self.request
    }

    /// In the order in which they should start.
    pub fn tasks(&self) -> Vec<Task> {
        let runs = self.epsilons.iter().enumerate().map(|(index, &epsilon)| Task::Run { index, epsilon });
        std::iter::once(Task::Skeleton).chain(runs).collect()
    }
}
