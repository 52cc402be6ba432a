//! Where the plate should land, and the holes that may lead it there.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::refusal::{require_positive, require_within};
use crate::{Refusal, limits};

/// Of the plate's longer side.
const USUAL_CLEARANCE: f64 = 0.025;
/// A plate often lands on the rim of a free hole, which must then come nearer than the miss allowed.
const USUAL_CLEARANCE_OF_TARGETS: f64 = 0.003;
const USUAL_MISS: f64 = 0.01;

/// Places holes so that at each `epsilon` or `voltage` the plate lands on the points `to`, and nowhere else.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = SteerWanted)]
pub struct SteerRequest {
    pub to: Vec<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holes: Option<NewHoles>,
    /// In place of `holes`: those of `geometry.holes` that may move, counted from 0.
    #[serde(rename = "move", skip_serializing_if = "Option::is_none")]
    pub moved: Option<Vec<usize>>,
    /// From each of these holes to any edge, anchor, hole or target; by default 2.5% of the plate's longer side, and
    /// 0.3% to a target.
    #[serde(skip_serializing_if = "Option::is_none")]
    clearance: Option<f64>,
    /// A landing this near counts, as on a pad of this radius; 1% of the longer side by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    within: Option<f64>,
}

/// Round ones, to add. With real edges they are free, unless `edges.holes` names one kind for all.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewHoles {
    #[schema(minimum = 1, maximum = 12)]
    pub count: usize,
    pub radius: f64,
}

impl SteerRequest {
    /// For a plate whose longer side is `size`.
    pub fn clearance(&self, size: f64) -> f64 {
        self.clearance.unwrap_or(USUAL_CLEARANCE * size)
    }

    pub fn clearance_of_targets(&self, size: f64) -> f64 {
        self.clearance.unwrap_or(USUAL_CLEARANCE_OF_TARGETS * size)
    }

    pub fn within(&self, size: f64) -> f64 {
        self.within.unwrap_or(USUAL_MISS * size)
    }

    /// After each entry of the plate's holes has become so many `entries`.
    pub fn follow_holes(&mut self, entries: &[usize]) -> Result<(), Refusal> {
        for (index, entry) in self.moved.iter_mut().flatten().enumerate() {
            if entries.get(*entry) != Some(&1) {
                let message = format!(
                    "Entry {entry} of the plate's holes is missing, or an array. Name a single hole, counted from 0."
                );
                return Err(Refusal::new(message).within(index).within("move"));
            }
            *entry = entries[..*entry].iter().sum();
        }
        Ok(())
    }

    /// All that needs no plate.
    pub fn check(&self, runs: usize) -> Result<(), Refusal> {
        let count = |field: &str, noun: &str, count: usize, most: usize| match (1..=most).contains(&count) {
            true => Ok(()),
            false => Err(Refusal::new(format!("There are {count} {noun}. Give 1 to {most}.")).within(field)),
        };
        if !(1..=limits::STEERED_LOADS).contains(&runs) {
            let most = limits::STEERED_LOADS;
            return Err(Refusal::new(format!(
                "The job has {runs} loads to steer at. Give `epsilon` or `voltage` 1 to {most} values."
            )));
        }
        count("to", "targets", self.to.len(), limits::TARGETS)?;
        match (&self.holes, &self.moved) {
            (Some(holes), None) => require_within("count", holes.count, 1..=limits::STEERED_HOLES)
                .and_then(|_| require_positive("radius", holes.radius))
                .map(|_| ())
                .map_err(|refusal| refusal.within("holes"))?,
            (None, Some(moved)) => count("move", "holes to move", moved.len(), limits::STEERED_HOLES)?,
            _ => {
                return Err(Refusal::new(
                    "Give either `holes` to add, such as {\"count\": 2, \"radius\": 0.15}, or a list to `move`.",
                ));
            }
        }
        if self.clearance.is_some_and(|clearance| clearance < 0.0) {
            return Err(Refusal::new("`clearance` is below 0. Give 0 or more.").within("clearance"));
        }
        self.within.map_or(Ok(()), |within| require_positive("within", within).map(|_| ()))
    }
}
