//! The request as users write it, and the checks on each part.

mod geometry;
mod path;
mod polar;
mod shape;
mod solver;
mod sweep;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::refusal::rounded;
use super::{Limits, Refusal, limits};
use crate::numerics::geometry::Plate;
use crate::numerics::run::Settings;
use geometry::Geometry;
use solver::Solver;
use sweep::Sweep;

/// A plate and the loads to try on it. An unknown field is an error.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = JobRequest, examples(json!({
    "name": "rectangle",
    "geometry": {"outer": {"rectangle": {"width": 2, "height": 1.6}}},
    "epsilon": [0.02, 0.068, 0.1]
})))]
pub struct Request {
    /// A label for your own use.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_length = 200)]
    pub name: Option<String>,
    pub(super) geometry: Geometry,
    /// The values of ε to solve at. Without any, the job gives the skeleton alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    epsilon: Option<Sweep>,
    #[serde(skip_serializing_if = "Option::is_none")]
    solver: Option<Solver>,
    /// Times at which each run also keeps its mesh and field.
    #[serde(skip_serializing_if = "Option::is_none")]
    snapshots: Option<Vec<f64>>,
}

impl Request {
    /// As JSON, all that decides a run's result other than its load.
    pub fn without_loads(&self) -> serde_json::Result<String> {
        let Self { name: _, epsilon: _, geometry, solver, snapshots } = self;
        serde_json::to_string(&(geometry, solver.unwrap_or_default().with_defaults(), snapshots))
    }

    pub(super) fn check_name(&self) -> Result<(), Refusal> {
        let name = self.name.as_deref().unwrap_or_default();
        let message = match name.chars().count() {
            length if length > limits::NAME_CHARACTERS => {
                format!("The name has {length} characters. Shorten it to {}.", limits::NAME_CHARACTERS)
            }
            _ if name.contains('\0') => "The name holds a NUL character. Remove it.".into(),
            _ => return Ok(()),
        };
        Err(Refusal::new(message).within("name"))
    }

    pub(super) fn epsilons(&self, plate: &Plate, limits: &Limits) -> Result<Vec<f64>, Refusal> {
        let Some(sweep) = &self.epsilon else { return Ok(Vec::new()) };
        sweep
            .values(limits.runs, |epsilon| check_epsilon(epsilon, plate, limits))
            .map_err(|refusal| refusal.within("epsilon"))
    }

    pub(super) fn settings(&self, limits: &Limits) -> Result<Settings, Refusal> {
        let times = self.snapshot_times(limits.snapshots).map_err(|refusal| refusal.within("snapshots"))?;
        self.solver.unwrap_or_default().settings(times, limits.triangles).map_err(|refusal| refusal.within("solver"))
    }

    fn snapshot_times(&self, most: usize) -> Result<Vec<f64>, Refusal> {
        let mut times = self.snapshots.clone().unwrap_or_default();
        if times.len() > most {
            let message = format!("There are {} snapshot times. Keep at most {most}.", times.len());
            return Err(Refusal::new(message));
        }
        if let Some(index) = times.iter().position(|&time| time < 0.0) {
            let message = format!("The time {:?} is before the start. Give 0 or more.", times[index]);
            return Err(Refusal::new(message).within(index));
        }
        times.sort_by(f64::total_cmp);
        times.dedup();
        Ok(times)
    }
}

fn check_epsilon(epsilon: f64, plate: &Plate, limits: &Limits) -> Result<(), Refusal> {
    if epsilon <= 0.0 {
        return Err(Refusal::new(format!("ε is {epsilon:?}. Give a number above 0.")));
    }
    let (frame, allowed) = (plate.frame(), limits.smallest_epsilon..=limits::LARGEST_EPSILON);
    if allowed.contains(&frame.normalise_epsilon(epsilon)) {
        return Ok(());
    }
    let [size, least, most] =
        [2.0, allowed.start() * frame.scale, allowed.end() * frame.scale].map(|x| rounded(x * frame.scale, 4));
    Err(Refusal::new(format!(
        "ε is {epsilon:?}, which is out of range for a plate {size:?} across. Give a number from {least:e} to \
         {most:e}; ε scales with the square of the plate's size."
    )))
}
