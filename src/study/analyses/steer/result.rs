//! What the search for a layout of holes gives.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use crate::shapes::geometry::Geometry;
use crate::warning::Warning;

/// The best layout so far.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Steering {
    /// False while the search goes on. Its figures may then come from coarse runs, at some of the loads.
    pub is_final: bool,
    /// Whether it lands within `steer.within` of the targets, and nowhere else, at every load.
    pub hits: bool,
    /// The whole plate, in the request's form.
    #[schema(value_type = Geometry)]
    pub geometry: Value,
    /// The request's, with the kind of any new holes. It is left out if the request has none.
    #[serde(default, skip_serializing_if = "Value::is_null")]
    #[schema(value_type = Option<Object>)]
    pub edges: Value,
    /// Of the holes that were placed.
    pub centers: Vec<[f64; 2]>,
    /// The furthest that a landing lies from the targets, or a target from the landings. Null if a load does not land it.
    pub miss: Option<f64>,
    /// The least scaled time by which the next trough is behind. Null if there is no other trough.
    pub lead: Option<f64>,
    /// For each of `centers`: the furthest that the landing moves if that hole is off by 1% of the plate's longer side,
    /// along x or y. It is null if the plate then does not land.
    pub drifts: Vec<Option<f64>>,
    pub runs: Vec<SteeredRun>,
    /// Of the whole search.
    pub cpu_seconds: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SteeredRun {
    pub epsilon: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub voltage: Option<f64>,
    /// The touchdown set; empty if the plate does not land.
    pub points: Vec<[f64; 2]>,
    pub miss: Option<f64>,
    pub lead: Option<f64>,
    /// Only if the time has a unit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lead_seconds: Option<f64>,
}

/// Where the holes are, and how they may move together.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    pub centers: Vec<[f64; 2]>,
    /// Each has a shift for every hole. They keep its symmetry, and are orthogonal.
    pub motions: Vec<Vec<[f64; 2]>>,
    /// Whether that symmetry makes all targets alike.
    pub ties_targets: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Tried {
    pub layout: Layout,
    /// A smooth measure of how far it is from a sure hit.
    pub cost: f64,
    pub nearness: Nearness,
    pub lead: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Nearness {
    /// With room to spare.
    Sure,
    Hit,
    Miss,
}

/// What one task of the search leaves for the later ones. One that failed leaves only its index.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    pub index: usize,
    pub start: Option<Layout>,
    /// The best first.
    pub tried: Vec<Tried>,
    pub best: Option<Steering>,
    pub warnings: Vec<Warning>,
    pub cpu_seconds: f64,
}

impl Steering {
    pub fn is_better_than(&self, other: &Self) -> bool {
        let rank = |own: &Self| match own.hits {
            true => own.lead.unwrap_or(f64::INFINITY),
            false => -own.miss.unwrap_or(f64::INFINITY),
        };
        (self.is_final, self.hits, rank(self)) > (other.is_final, other.hits, rank(other))
    }
}

impl Tried {
    /// The better comes first: sure hits by their lead, and the others by their cost.
    pub fn compare(&self, other: &Self) -> Ordering {
        let rank = |own: &Self| {
            let lead = if own.nearness == Nearness::Sure { own.lead.unwrap_or(f64::INFINITY) } else { 0.0 };
            (own.nearness, -lead, own.cost)
        };
        rank(self).partial_cmp(&rank(other)).unwrap_or(Ordering::Equal)
    }
}
