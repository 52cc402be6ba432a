//! SVG figures fit for a report: the map of a sweep, fields, meshes and charts.

mod chart;
mod contours;
mod field;
mod figure;
mod map;
mod marks;
mod scale;
mod state;
mod surface;
#[cfg(test)]
mod tests;
mod thinning;

use serde_json::Value;

pub use chart::chart;
pub use field::RunPicture;
pub use map::Map;
pub use marks::escaped;
pub use state::StatePicture;

use study::Units;
use study::description::notation::{shown_unit, with_unit};
use study::result::Run;

type Xy = [f64; 2];

/// What a picture takes from its job's request.
#[derive(Default)]
pub struct Subject {
    name: Option<String>,
    pub units: Option<Units>,
    limiter_radius: Option<f64>,
}

impl Subject {
    pub fn of(request: &Value) -> Self {
        Self {
            name: super::job_name(request).map(str::to_owned),
            units: Units::of(&request["device"]),
            limiter_radius: request["limiters"]["radius"].as_f64(),
        }
    }

    /// For a page that has the job's name already.
    pub fn unnamed(self) -> Self {
        Self { name: None, ..self }
    }

    fn title(&self, topic: &str) -> String {
        self.name.as_ref().map_or_else(|| topic.into(), |name| format!("{topic}: {name}"))
    }

    /// Empty without a device.
    pub fn shown_length_unit(&self) -> String {
        self.units.as_ref().map(|units| shown_unit(&units.length_unit)).unwrap_or_default()
    }

    fn axis(&self, name: &str) -> String {
        with_unit(name, &self.shown_length_unit())
    }
}

pub use study::description::notation::{counted, load};

fn touchdown_points(run: &Run) -> &[Xy] {
    run.touchdown_set.as_ref().map_or(&[], |set| &set.points)
}
