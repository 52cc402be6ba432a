//! The skeleton, with the plate for drawing.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::device::Slab;
use crate::request::edges::EdgeKind;
use crate::warning::OutlineNote;

/// The plate's medial axis.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Skeleton {
    pub branches: Vec<Branch>,
    pub constants: Constants,
    /// The edge as closed polylines, for drawing: the outline, then each hole.
    pub outline: Vec<Vec<[f64; 2]>>,
    /// The edge of what anchors leave free to move, in stretches of one kind.
    pub edges: Vec<EdgeRun>,
    /// The electrode's edge as closed polylines; none if the load acts everywhere.
    pub electrode: Vec<Vec<[f64; 2]>>,
    /// The same for the request's stops.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stops: Vec<Vec<[f64; 2]>>,
    /// The borders between the device's regions, as polylines.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub borders: Vec<Vec<[f64; 2]>>,
    /// A sketch of the device's cross-section.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub section: Vec<Slab>,
    /// Those of the request, and of its bias.
    pub outline_notes: Vec<OutlineNote>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct EdgeRun {
    pub kind: EdgeKind,
    pub points: Vec<[f64; 2]>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Branch {
    pub points: Vec<[f64; 2]>,
    /// The distance from each point to the edge.
    pub radii: Vec<f64>,
}

/// The constants of the boundary layer, computed from its two profiles.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Constants {
    /// Where the profile w₀ is deepest.
    pub z0: f64,
    /// w₀(z₀).
    pub w0: f64,
    /// w̄₁(z₀).
    pub w1: f64,
    /// The trough's shift for each unit of curvature.
    pub alpha: f64,
}
