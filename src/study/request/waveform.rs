//! The voltage, or another load, in time.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::loads::for_contact;
use crate::device::dimensions::TIME;
use crate::device::{Device, Driven, Quantity};
use crate::refusal::rounded;
use crate::{Limits, Refusal, limits};
use numerics::analyses::RoughPlate;
use numerics::analyses::waveform::Signal;
use numerics::model::Model;

/// Times that agree to so many digits are the same, in whatever units they were written.
const DIGITS: usize = 12;

/// The plate starts at rest, where a slow ramp to the first voltage leaves it. It needs a `device` with a `density` or a
/// `damping`.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = WaveformWanted)]
pub struct WaveformRequest {
    #[serde(skip_serializing_if = "Option::is_none")]
    of: Option<Driven>,
    /// Held while another load moves; 0 V by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub voltage: Option<f64>,
    /// Each is a time and a value, such as ["1 us", 40] in volts, or ["1 ms", "500 g"]. The load runs straight between them, and then
    /// stays. Two at one time make a step.
    #[schema(value_type = Vec<Vec<Value>>)]
    points: Vec<[Quantity; 2]>,
    /// The time of the last point by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    duration: Option<Quantity>,
    /// The times whose states are wanted.
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<Vec<Quantity>>,
}

/// Zero needs no unit.
fn seconds(time: &Quantity) -> Result<f64, Refusal> {
    let read = if time.number() == Some(0.0) { Ok(0.0) } else { time.read("time", &TIME) };
    match read.map_err(|refusal| Refusal::new(refusal.message))? {
        ..0.0 => Err(Refusal::new("This time is before the start. Give 0 or more.")),
        seconds => Ok(rounded(seconds, DIGITS)),
    }
}

impl WaveformRequest {
    pub fn of(&self) -> Driven {
        self.of.unwrap_or_default()
    }

    /// With its values in SI units.
    pub fn signal(&self) -> Result<Signal, Refusal> {
        let points = self.points().map_err(|refusal| refusal.within("points"))?;
        let duration = self.duration.as_ref().map_or(Ok(points[points.len() - 1][0]), seconds);
        let duration = duration.map_err(|refusal| refusal.within("duration"))?;
        if duration == 0.0 {
            return Err(
                Refusal::new("The waveform takes no time. Give a `duration`, such as \"20 us\".").within("duration")
            );
        }
        let listed = self.listed(duration).map_err(|refusal| refusal.within("at"))?;
        Ok(Signal { points, duration, listed, is_mechanical: self.of() != Driven::Voltage })
    }

    fn points(&self) -> Result<Vec<[f64; 2]>, Refusal> {
        let (count, most, mut points) = (self.points.len(), limits::WAVEFORM_POINTS, Vec::<[f64; 2]>::new());
        if !(1..=most).contains(&count) {
            return Err(Refusal::new(format!(
                "There are {count} points. Give 1 to {most}, such as [[\"0 us\", 0], [\"1 us\", 40]]."
            )));
        }
        for (index, [time, value]) in self.points.iter().enumerate() {
            let time = seconds(time).map_err(|refusal| refusal.within(0).within(index))?;
            let value = self.of().read(value).map_err(|refusal| refusal.within(1).within(index))?;
            if let Some([before, _]) = points.last().filter(|[before, _]| *before > time) {
                let message = format!("The time goes back, from {before:e} s to {time:e} s. Give the points in order.");
                return Err(Refusal::new(message).within(0).within(index));
            }
            points.push([time, value]);
        }
        Ok(points)
    }

    fn listed(&self, duration: f64) -> Result<Vec<f64>, Refusal> {
        let (times, most) = (self.at.as_deref().unwrap_or_default(), limits::WAVEFORM_STATES);
        if times.len() > most {
            return Err(Refusal::new(format!("There are {} times. Keep at most {most}.", times.len())));
        }
        let check = |time: &Quantity| match seconds(time)? {
            time if time > duration => {
                Err(Refusal::new(format!("{time:e} s is after the end, at {duration:e} s. Lengthen `duration`.")))
            }
            time => Ok(time),
        };
        times.iter().enumerate().map(|(index, time)| check(time).map_err(|refusal| refusal.within(index))).collect()
    }

    /// Of the plate's first mode, roughly; none without a mass.
    pub fn periods(&self, model: &Model, max_triangles: usize) -> f64 {
        let rough = (model.motion.mass > 0.0).then(|| RoughPlate::new(model, max_triangles).ok()).flatten();
        rough.zip(self.signal().ok()).map_or(0.0, |(rough, signal)| signal.duration * rough.angular_frequency() / TAU)
    }

    pub fn check(&self, device: Option<&Device>, model: &Model, limits: &Limits) -> Result<(), Refusal> {
        let (device, motion) = (for_contact(device, &model.plate)?, model.motion);
        if motion.mass == 0.0 && motion.damping == 0.0 {
            return Err(Refusal::new(
                "A waveform needs a `density`, such as \"2330 kg/m^3\", or a `damping`. Add one to the `device`.",
            ));
        }
        self.of().check(self.voltage, &model.plate, device, limits)?;
        for (index, [_, value]) in self.signal()?.points.into_iter().enumerate() {
            self.of()
                .check_value(value, &model.plate, device, limits)
                .map_err(|refusal| refusal.within(1).within(index).within("points"))?;
        }
        let (periods, most) = (
            self.periods(model, limits.triangles),
            limits::PERIODS[usize::from(motion.damping > 0.0 || motion.gas.is_some() || motion.medium.is_some())],
        );
        let message = format!(
            "The waveform lasts about {:e} periods of the plate's first mode, and {most:e} can be followed. Shorten it; \
             or ask for a `ramp` if it is slow, or a `response` if it is small.",
            rounded(periods, 2)
        );
        if periods > most {
            Err(Refusal::new(message).within(if self.duration.is_some() { "duration" } else { "points" }))
        } else {
            Ok(())
        }
    }
}
