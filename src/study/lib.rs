//! A checked request, the tasks that it needs, and their results. Nothing here knows of the service.

mod analyses;
pub mod description;
mod design;
mod device;
mod estimate;
pub mod json;
mod least_squares;
mod limits;
mod mask;
mod model;
mod panics;
pub mod refusal;
mod report;
pub mod request;
pub mod result;
pub mod shapes;
mod stats;
mod task;
#[cfg(test)]
mod tests;
mod units;
mod vary;
mod warning;

pub use analyses::output::{Checkpoint, Context, Output, VariantOutput};
pub use analyses::runs::RunOutput;
use design::Design;
pub use device::{Amount, adopt_length_unit, length_unit_name, read_length_unit};
pub use estimate::{Budget, Estimate};
pub use limits::Limits;
pub use mask::Mask;
pub use numerics::run::{Field, Monitor, SolveError};
pub use panics::contain_panic;
pub use refusal::{Refusal, TextPosition};
pub use report::{Report, TABLE_NAMES};
use request::Request;
pub use request::unit_of_bare_number;
pub use stats::{SOLVER_VERSION, thread_cpu_seconds};
pub use task::Task;
pub use units::Units;
pub use vary::{GridValues, Variation};
use warning::OutlineNote;

/// A request that has passed every check.
pub struct Study {
    design: Design,
    variation: Option<Variation>,
}

impl Study {
    /// Reads and checks a JSON request.
    pub fn read(bytes: &[u8], limits: &Limits) -> Result<Self, Refusal> {
        let mut study = Self::of(json::parse(bytes, limits.nesting)?, limits)?;
        study.design.request.outline_notes.extend(json::encoding::guess(bytes));
        Ok(study)
    }

    pub fn of(request: serde_json::Value, limits: &Limits) -> Result<Self, Refusal> {
        let design = Design::of(request, limits)?;
        design.check_steering().map_err(|refusal| refusal.within("steer"))?;
        let variation = Variation::checked(&design.request, limits);
        Ok(Self { design, variation: variation.map_err(|refusal| refusal.within("vary"))? })
    }

    /// Whether checking these bytes is sure to be light work: they are few, and name nothing that multiplies the
    /// shapes or can buckle the plate.
    pub fn is_quick_to_read(bytes: &[u8], limits: &Limits) -> bool {
        const FEW_BYTES: usize = 4096;
        const HEAVY_FIELDS: [&str; 11] = [
            "\"outline\":",
            "\"response\":",
            "\"waveform\":",
            "\"stress\":",
            "\"temperature\":",
            "\"regions\":",
            "\"layers\":",
            "\"array\":",
            "\"bias\":",
            "\"vary\":",
            "\"steer\":",
        ];
        let is_heavy = |request: serde_json::Value| {
            let text = request.to_string().to_lowercase();
            HEAVY_FIELDS.iter().any(|field| text.contains(field))
        };
        bytes.len() <= FEW_BYTES && !json::parse(bytes, limits.nesting).is_ok_and(is_heavy)
    }

    pub fn request(&self) -> &Request {
        &self.design.request
    }

    pub fn outline_notes(&self) -> Vec<OutlineNote> {
        self.design.outline_notes()
    }

    /// Of the design as it was posted, whatever its `vary` says.
    pub fn skeleton(&self) -> result::Skeleton {
        self.design.skeleton_result()
    }

    /// In the order in which they should start.
    pub fn tasks(&self) -> Vec<Task> {
        let of_variants = |variation: &Variation| std::iter::once(Task::Skeleton).chain(variation.tasks()).collect();
        self.variation.as_ref().map_or_else(|| self.design.tasks(), of_variants)
    }

    pub fn estimate(&self, budget: Budget, limits: &Limits) -> Estimate {
        let estimate = match &self.variation {
            Some(variation) => variation.estimate(budget, limits),
            None => self.design.estimate(budget),
        };
        Estimate { outline_notes: self.outline_notes(), ..estimate }
    }

    /// Blocks until the task is done, or gives the reason why it failed.
    pub fn perform(&self, task: Task, context: &Context, monitor: Monitor) -> Result<Output, SolveError> {
        match (&self.variation, task) {
            (Some(variation), Task::Variant { index, at }) => Ok(variation.solve(index, at, context, monitor)),
            (Some(variation), Task::Review) => {
                Ok(variation.review(&context.variants, self.design.settings.tolerance).into())
            }
            _ => self.design.perform(task, &context.runs, &context.trials, monitor),
        }
    }
}
