//! The request as users write it, and the checks on each part.

mod bare_numbers;
pub(super) mod bias;
mod circuit;
pub mod edges;
pub(super) mod electrodes;
pub(super) mod figure;
pub mod formulas;
pub(super) mod limiters;
pub(super) mod loads;
pub(super) mod mask_edits;
pub(super) mod metric;
mod modes;
pub(super) mod ramp;
mod response;
mod solver;
pub(super) mod steer;
pub(super) mod stops;
mod support;
pub(super) mod sweep;
#[cfg(test)]
mod tests;
pub(super) mod time;
pub(super) mod vary;
mod waveform;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::device::{Device, DeviceRequest};
use super::shapes::Regions;
use super::shapes::geometry::Geometry;
use super::warning::OutlineNote;
use super::{Limits, Refusal, json, limits};
pub use bare_numbers::unit_of_bare_number;
use circuit::CircuitRequest;
use edges::Edges;
use electrodes::Electrode;
use limiters::Limiters;
use loads::{allowed_epsilons, check_epsilon, check_voltage, unloaded_epsilon};
pub use mask_edits::Offsets;
use mask_edits::{Layers, MaskEdits};
use modes::ModesRequest;
use numerics::geometry::Plate;
use numerics::model::Motion;
use numerics::run::Settings;
use ramp::RampRequest;
use response::ResponseRequest;
use solver::Solver;
use steer::SteerRequest;
use stops::Stop;
use sweep::Sweep;
use time::{Time, TimeRequest};
use vary::Vary;
use waveform::WaveformRequest;

/// A plate and the loads to try on it. An unknown field is an error.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = JobRequest, examples(json!({
    "name": "rectangle",
    "geometry": {"outer": {"rectangle": {"width": 2, "height": 1.6}}},
    "epsilon": [0.02, 0.068, 0.1]
})))]
pub struct Request {
    /// A label for your own use.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_length = 200)]
    pub name: Option<String>,
    /// Numbers or quantities by name. Any other number or quantity may then be a formula of them, such as "=L/2 + 5".
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    parameters: Option<Map<String, Value>>,
    pub(super) geometry: Geometry,
    #[serde(skip_serializing_if = "Option::is_none")]
    outline: Option<MaskEdits>,
    /// How the plate is held. Without it, every edge is the paper's `navier`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) edges: Option<Edges>,
    /// Where the load acts; everywhere by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) electrode: Option<Regions>,
    /// In place of `electrode`: several, each with its name and its own voltage. They need a `device`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) electrodes: Option<Vec<Electrode>>,
    /// The values of ε to solve at. Without any, the job gives the skeleton, and pull-in if asked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) epsilon: Option<Sweep>,
    /// In volts, in place of `epsilon`. It needs a `device`. Here and elsewhere, a text such as "45 V" does too.
    #[serde(skip_serializing_if = "Option::is_none")]
    voltage: Option<Sweep>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) device: Option<DeviceRequest>,
    /// Whether to locate each ε of the sweep at which the touchdown set changes.
    #[serde(skip_serializing_if = "Option::is_none")]
    transitions: Option<bool>,
    /// Whether to find the load beyond which the plate cannot come to rest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pull_in: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) ramp: Option<RampRequest>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) modes: Option<ModesRequest>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) waveform: Option<WaveformRequest>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) response: Option<ResponseRequest>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) circuit: Option<CircuitRequest>,
    /// They need a `device`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) stops: Option<Vec<Stop>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) limiters: Option<Limiters>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) steer: Option<SteerRequest>,
    #[serde(skip_serializing_if = "Option::is_none")]
    solver: Option<Solver>,
    /// Times at which each run also keeps its mesh and field.
    #[serde(skip_serializing_if = "Option::is_none")]
    snapshots: Option<Vec<TimeRequest>>,
    /// The longest that a run with mass or a gas is followed.
    #[serde(skip_serializing_if = "Option::is_none")]
    duration: Option<TimeRequest>,
    /// Asks the same questions of several designs, in place of this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) vary: Option<Vary>,
    /// Filled in when the shapes come from a file, or the text was not Unicode.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outline_notes: Vec<OutlineNote>,
    /// Kept if it has formulas or edits of the mask, which the fields above have lost.
    #[serde(skip)]
    written: Option<Value>,
}

impl Request {
    /// Checks only its form.
    pub fn read(mut request: Value) -> Result<Self, Refusal> {
        let written = (request.get("outline").is_some() || formulas::has_any(&request)).then(|| request.clone());
        formulas::evaluate(&mut request)?;
        bare_numbers::strip_units(&mut request)?;
        Ok(Self { written, ..json::read_value(&request)? })
    }

    /// From the JSON of `as_written`.
    pub fn from_stored(text: &str) -> Result<Self, Refusal> {
        Self::read(serde_json::from_str(text).map_err(|error| Refusal::new(error.to_string()))?)
    }

    /// As it is stored and varied: with its formulas, and its shapes as they were drawn.
    pub fn as_written(&self) -> Value {
        let Some(mut written) = self.written.clone() else { return serde_json::json!(self) };
        // Variants are described by these as they were read.
        if let Some(vary) = &self.vary {
            written["vary"] = serde_json::json!(vary);
        }
        if !self.outline_notes.is_empty() {
            written["outline_notes"] = serde_json::json!(self.outline_notes);
        }
        written
    }

    /// As JSON, all that decides its whole result.
    pub fn without_labels(self) -> serde_json::Result<String> {
        serde_json::to_string(&Self { name: None, parameters: None, outline_notes: Vec::new(), ..self })
    }

    /// As JSON, all that decides a task's result other than a run's load.
    pub fn without_loads(&self) -> serde_json::Result<String> {
        let Self {
            name: _,
            parameters: _,
            written: _,
            outline,
            outline_notes: _,
            epsilon: _,
            voltage: _,
            transitions: _,
            pull_in: _,
            limiters: _,
            steer: _,
            vary: _,
            ramp,
            stops,
            modes,
            duration,
            geometry,
            edges,
            electrode,
            electrodes,
            waveform,
            response,
            circuit,
            device,
            solver,
            snapshots,
        } = self;
        serde_json::to_string(&(
            geometry,
            edges,
            electrode,
            device,
            solver.unwrap_or_default().with_defaults(),
            snapshots,
            (stops, ramp, modes, duration, electrodes, waveform, response, circuit, outline),
        ))
    }

    /// Moves its shapes as its `outline` says, and gives whether it has one. They must be within the limits.
    pub(super) fn edit_mask(&mut self) -> Result<bool, Refusal> {
        let Some(edits) = self.outline.take() else { return Ok(false) };
        let layers = Layers {
            anchors: self.edges.iter_mut().flat_map(|edges| &mut edges.anchors).collect(),
            electrode: self.electrode.iter_mut().collect(),
            electrodes: self.electrodes.iter_mut().flatten().map(|own| &mut own.region).collect(),
            stops: self.stops.iter_mut().flatten().map(|stop| &mut stop.region).collect(),
            regions: self.device.iter_mut().flat_map(|device| device.shapes_mut()).collect(),
        };
        let changes = edits.apply(&mut self.geometry, layers).map_err(|refusal| refusal.within("outline"))?;
        self.edges.iter_mut().for_each(|edges| edges.follow(&changes));
        let entries: Vec<usize> = changes.holes.iter().map(Vec::len).collect();
        self.steer
            .iter_mut()
            .try_for_each(|steer| steer.follow_holes(&entries))
            .map_err(|refusal| refusal.within("steer"))?;
        Ok(true)
    }

    pub(super) fn check_name(&self) -> Result<(), Refusal> {
        let name = self.name.as_deref().unwrap_or_default();
        let message = match name.chars().count() {
            length if length > limits::NAME_CHARACTERS => {
                format!("The name has {length} characters. Shorten it to {}.", limits::NAME_CHARACTERS)
            }
            _ if name.contains('\0') => "The name holds a NUL character. Remove it.".into(),
            _ => return Ok(()),
        };
        Err(Refusal::new(message).within("name"))
    }

    /// As it was written. It is empty without a device.
    pub(super) fn length_unit(&self) -> &str {
        self.device.as_ref().map_or("", DeviceRequest::length_unit)
    }

    pub(super) fn wants_transitions(&self) -> bool {
        self.transitions == Some(true)
    }

    pub(super) fn wants_runs(&self) -> bool {
        self.epsilon.is_some() || self.voltage.is_some()
    }

    pub(super) fn wants_pull_in(&self) -> bool {
        self.pull_in == Some(true)
    }

    pub(super) fn check_questions(&self, runs: usize) -> Result<(), Refusal> {
        if self.wants_transitions() && runs < 2 {
            let message = "Transitions lie between loads. Give `epsilon` or `voltage` a range, or two values or more.";
            return Err(Refusal::new(message).within("transitions"));
        }
        self.limiters
            .as_ref()
            .map_or(Ok(()), |limiters| limiters.check(runs))
            .map_err(|refusal| refusal.within("limiters"))
    }

    pub(super) fn epsilons(
        &self,
        plate: &Plate,
        device: Option<&Device>,
        limits: &Limits,
    ) -> Result<Vec<f64>, Refusal> {
        let allowed = allowed_epsilons(plate, limits);
        match (&self.epsilon, &self.voltage, device) {
            (None, None, _) => Ok(Vec::new()),
            (Some(sweep), None, _) => sweep
                .values(limits.runs, |epsilon| check_epsilon(epsilon, &allowed, plate))
                .map_err(|refusal| refusal.within("epsilon")),
            (None, Some(sweep), Some(device)) => {
                let check =
                    |voltage: f64| if voltage == 0.0 { Ok(()) } else { check_voltage(voltage, &allowed, device) };
                let volts = sweep.values(limits.runs, check).map_err(|refusal| refusal.within("voltage"))?;
                Ok(volts
                    .into_iter()
                    .map(|voltage| device.epsilon(voltage.abs()).min(unloaded_epsilon(plate)))
                    .collect())
            }
            (None, Some(_), None) => {
                Err(Refusal::new("Volts need a `device`. Add one, or give `epsilon`.").within("voltage"))
            }
            (Some(_), Some(_), _) => {
                Err(Refusal::new("`epsilon` and `voltage` both set the load. Keep one.").within("voltage"))
            }
        }
    }

    /// Without the times, which depend on the run.
    pub(super) fn settings(&self, motion: Motion, limits: &Limits) -> Result<Settings, Refusal> {
        self.solver
            .unwrap_or_default()
            .settings(motion.is_dynamic(), limits.triangles)
            .map_err(|refusal| refusal.within("solver"))
    }

    pub(super) fn snapshot_times(&self, motion: Motion, most: usize) -> Result<Vec<Time>, Refusal> {
        let times = self.snapshots.as_deref().unwrap_or_default();
        if times.len() > most {
            let message = format!("There are {} snapshot times. Keep at most {most}.", times.len());
            return Err(Refusal::new(message).within("snapshots"));
        }
        let checked = times.iter().map(|time| time.check("snapshots", motion.time_unit(1.0).is_some()));
        checked
            .enumerate()
            .map(|(index, time)| time.map_err(|refusal| refusal.within(index).within("snapshots")))
            .collect()
    }

    pub(super) fn duration(&self, motion: Motion) -> Result<Option<Time>, Refusal> {
        let check = |duration: &TimeRequest| match duration.check("duration", true)? {
            _ if !motion.is_dynamic() => {
                Err(Refusal::new("Only a plate with a `density` or a `gas` can go on moving. Add one, or remove this."))
            }
            time if time.scaled(None) == 0.0 => Err(Refusal::new("The duration is 0. Give a time above 0.")),
            time => Ok(time),
        };
        self.duration.as_ref().map(check).transpose().map_err(|refusal| refusal.within("duration"))
    }
}
