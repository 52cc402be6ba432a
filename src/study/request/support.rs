//! A support that gives, under the clamped edges and anchors.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Refusal;
use crate::device::{Device, Quantity, StepSize};
use numerics::geometry::{Plate, Support};

/// At clamped edges and anchors the film runs on over a block of its own material, whose base is fixed.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct StepSupport {
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<SupportKind>,
    /// Of the block, under the film, such as "2 um".
    height: Quantity,
    /// Of the block, back from the edge.
    length: Quantity,
}

/// More values may be added.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum SupportKind {
    Step,
}

impl StepSupport {
    pub fn check(&self, device: Option<&Device>, plate: &Plate) -> Result<StepSize, Refusal> {
        let device =
            device.ok_or_else(|| Refusal::new("A support is made of the plate's material. Add a `device`."))?;
        if !plate.has(Support::Clamped) {
            return Err(Refusal::new("A support lies under clamped edges and anchors, and there are none. Remove it."));
        }
        Ok([device.size_of_support(&self.height, "height")?, device.size_of_support(&self.length, "length")?])
    }
}
