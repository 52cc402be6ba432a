//! Parts of the plate that have another cross-section.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::layers::{LayerRequest, check_stack};
use super::quantity::Quantity;
use super::section::Layer;
use super::temperature::Warming;
use crate::Refusal;
use crate::shapes::Regions;

/// There the plate has another `thickness`, or other `layers`. Its underside stays flat, and a later region wins.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = DeviceRegion)]
pub struct RegionRequest {
    pub region: Regions,
    #[serde(skip_serializing_if = "Option::is_none")]
    thickness: Option<Quantity>,
    /// The whole stack there, lowest layer first.
    #[serde(skip_serializing_if = "Option::is_none")]
    layers: Option<Vec<LayerRequest>>,
}

impl RegionRequest {
    /// The plate's `own` layers are also given as a request, if it is of one material.
    pub fn check(
        &self,
        own: &[Layer],
        only: Option<&LayerRequest>,
        warming: Option<Warming>,
    ) -> Result<Vec<Layer>, Refusal> {
        let refuse = |field: &str, message: &str| Err(Refusal::new(message).within(field));
        let layers = match (&self.thickness, &self.layers, only) {
            (None, Some(layers), _) => check_stack(layers, warming).map_err(|refusal| refusal.within("layers"))?,
            (Some(thickness), None, Some(only)) => {
                vec![LayerRequest { thickness: thickness.clone(), ..only.clone() }.check(warming)?]
            }
            (Some(_), None, None) => {
                return refuse(
                    "thickness",
                    "The plate is a laminate, so say which of its films differ: give `layers`.",
                );
            }
            (Some(_), Some(_), _) => {
                return refuse("thickness", "Each of `layers` has its own `thickness`. Remove this one.");
            }
            (None, None, _) => return refuse("thickness", "`thickness` is missing. Add it, or give `layers`."),
        };
        let insulators = |layers: &[Layer]| Vec::from_iter(layers.iter().filter_map(Layer::as_insulator));
        if layers[0].density.is_some() != own[0].density.is_some() {
            return refuse("layers", "Give a `density` both here and to the plate, or to neither.");
        }
        if insulators(&layers) != insulators(own) {
            return refuse(
                "layers",
                "The field sees one gap under the whole plate. Give the same insulating layers here.",
            );
        }
        Ok(layers)
    }
}
