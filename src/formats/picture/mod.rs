//! SVG figures fit for a report: the map of a sweep, and a run's field and mesh.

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

pub use field::RunPicture;
pub use map::Map;
pub use state::StatePicture;

use crate::study::result::Run;

type Xy = [f64; 2];

/// What a picture takes from its job's request.
#[derive(Default)]
pub struct Subject {
    name: Option<String>,
    length_unit: Option<String>,
    limiter_radius: Option<f64>,
}

impl Subject {
    pub fn of(request: &str) -> serde_json::Result<Self> {
        let request: Value = serde_json::from_str(request)?;
        Ok(Self {
            name: request["name"].as_str().filter(|name| !name.trim().is_empty()).map(str::to_owned),
            length_unit: request["device"]["length_unit"].as_str().map(|unit| unit.replace("um", "µm")),
            limiter_radius: request["limiters"]["radius"].as_f64(),
        })
    }

    fn title(&self, topic: &str) -> String {
        self.name.as_ref().map_or_else(|| topic.into(), |name| format!("{topic}: {name}"))
    }

    fn axis(&self, name: &str) -> String {
        self.length_unit.as_ref().map_or_else(|| name.into(), |unit| format!("{name} ({unit})"))
    }
}

/// In volts if the job has a device.
pub fn load(epsilon: f64, voltage: Option<f64>) -> String {
    match voltage {
        Some(voltage) => format!("{} V", scale::number(voltage, 5)),
        None => format!("ε = {}", scale::number(epsilon, 5)),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn touchdown_points(run: &Run) -> &[Xy] {
    run.touchdown_set.as_ref().map_or(&[], |set| &set.points)
}
