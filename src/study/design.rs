//! One design: its request, and the model and loads that follow from it.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::device::Device;
use super::request::time::Time;
use super::request::{Request, electrodes, mask_edits};
use super::warning::{OutlineNote, Warning};
use super::{Limits, Refusal, model, units};
use numerics::analyses::RoughPlate;
use numerics::geometry::Plate;
use numerics::model::{Model, Motion, fringing};
use numerics::run::{self, Field, Method, Settings};
use numerics::skeleton::Skeleton;

/// A request that has passed every check, but for those of its `vary`.
pub struct Design {
    pub request: Request,
    pub drawn: Plate,
    /// Of what anchors leave free to move.
    pub model: Model,
    device: Option<Device>,
    pub epsilons: Vec<f64>,
    pub settings: Settings,
    pub snapshots: Vec<Time>,
    pub duration: Option<Time>,
    /// Built by the first task that needs it.
    pub skeleton: OnceLock<Skeleton>,
    /// So are these: the model with its fringe, its motion in time, and what the device's model leaves out.
    with_fringe: OnceLock<Model>,
    motion_in_time: OnceLock<Motion>,
    device_warnings: OnceLock<Vec<Warning>>,
    buckled: Option<Warning>,
    pub bias_notes: Vec<OutlineNote>,
}

impl Design {
    pub fn of(request: serde_json::Value, limits: &Limits) -> Result<Self, Refusal> {
        mask_edits::require_no_layers(&request)?;
        let mut request = Request::read(request)?;
        request.check_name()?;
        let device = request.device.as_ref().map(|device| device.check()).transpose();
        let device = device.map_err(|refusal| refusal.within("device"))?;
        let model::Plates { drawn, model, buckled, bias_notes } = model::plates(&mut request, device.as_ref(), limits)?;
        let (epsilons, settings) =
            (request.epsilons(&model.plate, device.as_ref(), limits)?, request.settings(model.motion, limits)?);
        let snapshots = request.snapshot_times(model.motion, limits.snapshots)?;
        let duration = request.duration(model.motion)?;
        request.check_questions(epsilons.len())?;
        if let Some((given, device)) = request.device.as_ref().zip(device.as_ref()) {
            model::require_real_edges(given, device, &model.plate, settings.method, !epsilons.is_empty())?;
        }
        if settings.method != Method::Adaptive {
            model::require_the_papers_model(&model)?;
        }
        if let Some(ramp) = &request.ramp {
            ramp.check(device.as_ref(), &model.plate, limits).map_err(|refusal| refusal.within("ramp"))?;
        }
        if let Some(modes) = &request.modes {
            modes.check(device.as_ref(), &model, limits).map_err(|refusal| refusal.within("modes"))?;
        }
        if let Some(waveform) = &request.waveform {
            waveform.check(device.as_ref(), &model, limits).map_err(|refusal| refusal.within("waveform"))?;
        }
        electrodes::check_biases(&model, &settings).map_err(|refusal| refusal.within("electrodes"))?;
        if let Some(response) = &request.response {
            response.check(device.as_ref(), &model, &settings, limits).map_err(|refusal| refusal.within("response"))?;
        }
        if let Some(circuit) = &request.circuit {
            if request.vary.is_some() {
                let message = "A circuit model is made of one design. Ask for it in a job without `vary`.";
                return Err(Refusal::new(message).within("circuit"));
            }
            circuit.check(device.as_ref(), &model.plate, limits).map_err(|refusal| refusal.within("circuit"))?;
        }
        if let Some(limiters) = &request.limiters {
            limiters.check_hold(device.as_ref(), &model.plate, limits).map_err(|refusal| refusal.within("limiters"))?;
        }
        let (skeleton, with_fringe, motion_in_time, device_warnings) = Default::default();
        Ok(Self {
            request,
            drawn,
            model,
            device,
            epsilons,
            settings,
            snapshots,
            duration,
            skeleton,
            with_fringe,
            motion_in_time,
            device_warnings,
            buckled,
            bias_notes,
        })
    }

    pub fn device(&self) -> Option<&Device> {
        self.device.as_ref()
    }

    /// On how the plate came to differ from what was drawn.
    pub fn outline_notes(&self) -> Vec<OutlineNote> {
        [&self.request.outline_notes[..], &self.bias_notes].concat()
    }

    /// With all of the device's model.
    pub fn solved_model(&self) -> &Model {
        let Some(device) = self.device().filter(|device| device.has_fringe) else { return &self.model };
        self.with_fringe.get_or_init(|| Model {
            electrodes: device.fringe(&self.model, &self.drawn, fringing::RAYS),
            ..self.model.clone()
        })
    }

    /// A march in time takes a medium as a mass and a damping.
    pub fn motion_in_time(&self) -> Motion {
        let motion = self.model.motion;
        let lumped = || {
            RoughPlate::new(&self.model, self.settings.max_triangles).map_or(motion, |rough| rough.with_medium_lumped())
        };
        if motion.medium.is_some() { *self.motion_in_time.get_or_init(lumped) } else { motion }
    }

    pub fn model_in_time(&self) -> Cow<'_, Model> {
        match self.model.motion.medium {
            Some(_) => Cow::Owned(Model { motion: self.motion_in_time(), ..self.solved_model().clone() }),
            None => Cow::Borrowed(self.solved_model()),
        }
    }

    /// What turns the solver's u into the one that users see, which is -1 at contact.
    pub fn depth_scale(&self) -> f64 {
        self.device().map_or(1.0, |device| device.air_gaps_per_gap())
    }

    pub fn in_air_gaps(&self, mut field: Field) -> Field {
        field.u.iter_mut().for_each(|u| *u *= self.depth_scale());
        field
    }

    /// The same, with the deflection towards the substrate in a device's unit of length.
    pub fn with_deflection(&self, field: Field) -> Field {
        let field = self.in_air_gaps(field);
        match self.device() {
            Some(device) => units::with_deflection(field, device.air_gap()),
            None => field,
        }
    }

    /// For an answer about steady states.
    pub fn with_steady_warnings(&self, warnings: Vec<run::Warning>) -> Vec<Warning> {
        let sealed = self.device().and_then(|device| device.sealed_gas(&self.model.plate));
        self.with_device_warnings(warnings).into_iter().chain(sealed).collect()
    }

    pub fn with_device_warnings(&self, warnings: Vec<run::Warning>) -> Vec<Warning> {
        let find = |device: &Device| device.warnings(self.solved_model(), &self.drawn, self.settings.max_triangles);
        let of_device = self.device_warnings.get_or_init(|| self.device().map(find).unwrap_or_default());
        let of_bias = self.bias_notes.iter().map(|note| Warning::new(&note.code, note.message.clone()));
        let of_model = self.buckled.iter().chain(of_device).cloned().chain(of_bias);
        warnings.into_iter().map(Warning::from).chain(of_model).collect()
    }
}
