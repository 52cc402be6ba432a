//! Which part of a file makes the plates, and how it is read.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use numerics::geometry::{Bounds, Point};
use study::request::Offsets;
use study::shapes::Stretch;
use study::{Refusal, json, read_length_unit};

/// How closed outlines fill. By `even_odd`, one within another is a hole. `as_drawn` makes each of a DXF's solid, and
/// fills an SVG as a viewer paints it, with white paint erasing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Fill {
    #[default]
    EvenOdd,
    AsDrawn,
}

/// A job's `outline`: which layers of the file make what. Each is a name, or several parted by commas. Places and
/// lengths are in the file's units.
#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = OutlineChoice)]
pub struct Choice {
    pub cell: Option<String>,
    pub layer: Option<String>,
    /// What to subtract from `layer`.
    pub minus: Option<String>,
    pub anchors: Option<String>,
    /// What to subtract from `anchors`.
    pub anchors_minus: Option<String>,
    pub electrode: Option<String>,
    /// What to subtract from `electrode`.
    pub electrode_minus: Option<String>,
    /// Of the shapes on `electrode`, only the one at this `[x, y]` counts.
    #[schema(min_items = 2, max_items = 2)]
    pub electrode_at: Option<[f64; 2]>,
    /// Their shapes become the `region` of the one entry in the job's `stops` that has only a `height`.
    pub stops: Option<String>,
    /// Layers for each entry of `device.regions` that has no `region`, in order.
    pub regions: Option<LayersOfEach>,
    /// The same for the entries of `electrodes`.
    pub electrodes: Option<LayersOfEach>,
    /// Which plate, from 0 for the largest, if the layers make several.
    pub plate: Option<usize>,
    /// Picks the plate under this `[x, y]`.
    #[schema(min_items = 2, max_items = 2)]
    pub at: Option<[f64; 2]>,
    /// Picks the plates in a box: `[left, bottom, right, top]`, or two opposite corners as `[[x, y], [x, y]]`.
    #[schema(value_type = Option<Vec<f64>>, min_items = 4, max_items = 4)]
    pub window: Option<Value>,
    pub fill: Option<Fill>,
    /// Gaps between shapes, and between loose ends, are closed up to this width. Two database units by default.
    #[schema(minimum = 0)]
    pub join: Option<f64>,
    /// How long one of the file's units is, such as "um", in place of what the file says.
    pub unit: Option<String>,
    /// Whether to leave runs of short sides as they are, and not read them as arcs.
    pub keep_polygons: Option<bool>,
    /// These two act on the shapes once they are read, so they can be varied.
    pub stretch: Option<Vec<Stretch>>,
    pub offset: Option<Offsets>,
}

/// For one entry, for each in order, or for each by its `name`.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(untagged, expecting = "Give a layer's name, a list of them, or an object that gives one for each name.")]
pub enum LayersOfEach {
    One(String),
    InOrder(Vec<String>),
    ByName(BTreeMap<String, String>),
}

/// Where in a file to look for plates.
#[derive(Debug, Clone, Copy)]
pub enum Place {
    Anywhere,
    At(Point),
    Within(Bounds),
}

impl Choice {
    pub(super) fn place(&self) -> Result<Place, Refusal> {
        match (self.at, &self.window) {
            (None, None) => Ok(Place::Anywhere),
            (Some(at), None) => Ok(Place::At(at.into())),
            (None, Some(window)) => read_window(window).map(Place::Within).map_err(|refusal| refusal.within("window")),
            (Some(_), Some(_)) => {
                Err(Refusal::new("`at` and `window` both pick the plate. Keep one.").within("window"))
            }
        }
    }

    pub(super) fn checked_join(&self) -> Result<Option<f64>, Refusal> {
        match self.join {
            Some(join) if !(0.0..1e18).contains(&join) => {
                Err(Refusal::new(format!("`join` is {join:?}. Give a length of 0 or more.")).within("join"))
            }
            join => Ok(join),
        }
    }

    /// In metres.
    pub(super) fn checked_unit(&self) -> Result<Option<f64>, Refusal> {
        self.unit.as_deref().map(|unit| read_length_unit("unit", unit)).transpose()
    }
}

fn read_window(window: &Value) -> Result<Bounds, Refusal> {
    let corners: [[f64; 2]; 2] = match window[0].is_array() {
        true => json::read_value(window)?,
        false => json::read_value(window).map(|[left, bottom, right, top]: [f64; 4]| [[left, bottom], [right, top]])?,
    };
    Ok(Bounds::around(corners.map(Point::from)).intersection(Bounds::ALL))
}
