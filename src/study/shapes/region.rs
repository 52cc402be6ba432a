//! Parts of the plane, for anchors, the electrode and stops.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::geometry::{self, Geometry};
use super::shape::Shape;
use crate::{Limits, Refusal, json};
use numerics::geometry::{Curve, Plate, outline};

/// A shape, an outline with holes, or a list of either. They may overlap each other and the plate's edge.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(transparent)]
#[schema(value_type = RegionList)]
pub struct Regions(pub(crate) Value);

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum RegionList {
    One(Box<Region>),
    Many(Vec<Region>),
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum Region {
    Shape(Shape),
    WithHoles(Geometry),
}

impl Regions {
    pub fn circle(center: [f64; 2], radius: f64) -> Self {
        Self(serde_json::json!({"circle": {"center": center, "radius": radius}}))
    }

    /// What cannot be read counts as nothing, and is refused later.
    pub fn curve_count(&self) -> usize {
        let items = self.0.as_array().map_or(std::slice::from_ref(&self.0), Vec::as_slice);
        items
            .iter()
            .filter_map(|item| Region::read(item).ok())
            .map(|region| region.curve_count())
            .fold(0, usize::saturating_add)
    }

    /// The same as `chains`, for a region that must lie under the plate. `subject` names it.
    pub fn chains_under(&self, plate: &Plate, subject: &str, limits: &Limits) -> Result<Vec<Vec<Curve>>, Refusal> {
        let chains = self.chains(limits)?;
        if !chains.is_empty() && plate.dwarfs(&chains) {
            return Err(Refusal::new(format!(
                "{subject} is too small beside the plate to be told from a point. Check its size and its unit."
            )));
        }
        if !plate.overlaps(&chains) {
            return Err(Refusal::new(format!(
                "{subject} lies under no moving part of the plate. Move it, or leave it out."
            )));
        }
        Ok(chains)
    }

    /// Closed chains with the region on their left.
    pub fn chains(&self, limits: &Limits) -> Result<Vec<Vec<Curve>>, Refusal> {
        let list = match &self.0 {
            Value::Array(items) => {
                let each =
                    items.iter().enumerate().map(|(index, item)| Region::read(item).map_err(|r| r.within(index)));
                RegionList::Many(each.collect::<Result<_, _>>()?)
            }
            one => RegionList::One(Box::new(Region::read(one)?)),
        };
        match list {
            RegionList::One(region) => region.chains(limits),
            RegionList::Many(regions) => {
                let curves = regions.iter().map(Region::curve_count).fold(0, usize::saturating_add);
                geometry::require_few_curves(curves, limits)?;
                let each = regions
                    .iter()
                    .enumerate()
                    .map(|(index, region)| region.chains(limits).map_err(|r| r.within(index)));
                Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
            }
        }
    }
}

impl Region {
    fn read(value: &Value) -> Result<Self, Refusal> {
        match value.get("outer") {
            Some(_) => json::read_value(value).map(Self::WithHoles),
            None => json::read_value(value).map(Self::Shape),
        }
    }

    fn curve_count(&self) -> usize {
        match self {
            Self::Shape(shape) => shape.curve_count(),
            Self::WithHoles(geometry) => geometry.curve_count(),
        }
    }

    fn chains(&self, limits: &Limits) -> Result<Vec<Vec<Curve>>, Refusal> {
        geometry::require_few_curves(self.curve_count(), limits)?;
        // A region must pass the checks that a plate does.
        match self {
            Self::Shape(shape) => {
                let copies = shape.chains()?;
                let checked = geometry::plate(geometry::all_navier(copies[..1].to_vec()), &[], &[]);
                checked.map_err(|refusal| Refusal { pointer: String::new(), ..refusal })?;
                Ok(copies.into_iter().map(|chain| outline::oriented(chain, false)).collect())
            }
            Self::WithHoles(Geometry { bias: Some(_), .. }) => {
                Err(Refusal::new("Only the plate's `geometry` takes a bias. Remove this one.").within("bias"))
            }
            Self::WithHoles(shapes) => {
                let rings = shapes.rings(limits)?;
                geometry::plate(geometry::all_navier(rings.clone()), &[], &shapes.hole_copies())?;
                Ok(rings.into_iter().enumerate().map(|(ring, chain)| outline::oriented(chain, ring > 0)).collect())
            }
        }
    }
}
