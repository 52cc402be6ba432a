//! The stress on a deflected plate's surfaces.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::description::{Finding, JobFacts, Reading, notation};
use crate::device::Device;
use numerics::analyses;

/// Von Mises's stress on the upper or the lower surface, residual stress included.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PeakStress {
    pub pascals: f64,
    pub point: [f64; 2],
    /// Whether it lies at a sharp corner, where it has no limit as the mesh is refined. A real corner's radius decides it.
    pub at_corner: bool,
    /// The greatest that is a thickness or more from every such corner.
    pub pascals_clear_of_corners: f64,
    /// The greater of that, and of the mean within `averaging_radius` of any such corner.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pascals_averaged: Option<f64>,
    /// The plate's thickness, in `length_unit`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub averaging_radius: Option<f64>,
    /// An estimate of the error in those two. Null in results from before this was reported.
    pub pascals_error: Option<f64>,
}

impl Device {
    pub fn peak_stress(&self, peak: &analyses::PeakStress) -> PeakStress {
        PeakStress {
            pascals: peak.greatest,
            point: peak.point,
            at_corner: peak.at_corner,
            pascals_clear_of_corners: peak.clear_of_corners,
            pascals_averaged: Some(peak.averaged()),
            averaging_radius: Some(self.thickness()),
            pascals_error: Some(peak.error),
        }
    }
}

impl PeakStress {
    pub fn reading(&self) -> Reading {
        Reading { value: self.pascals_averaged.unwrap_or(self.pascals_clear_of_corners), error: self.pascals_error }
    }

    /// `when` starts its remark.
    pub(crate) fn finding(&self, when: &str, job: &JobFacts) -> Finding {
        let place = job.places(&[self.point]);
        let remark = match self.averaging_radius.map(|radius| notation::given_in(radius, job.length_unit())) {
            _ if !self.at_corner => format!("{when}at {place}"),
            Some(radius) => {
                format!("{when}averaged within {radius} of sharp corners, where it has no limit, such as {place}")
            }
            None => format!("{when}more at sharp corners, such as {place}"),
        };
        Finding::remarked(self.reading(), remark)
    }
}
