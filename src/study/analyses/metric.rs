//! Which metrics a request gives, and where each is found in its result.

use super::answer::Answers;
use super::runs::result::Run;
use crate::description::Reading;
use crate::device::Driven;
use crate::request::Request;
use crate::request::metric::Metric;

impl Metric {
    pub fn is_asked_by(self, request: &Request) -> bool {
        let device = request.device.as_ref();
        let ramps_voltage = request.ramp.as_ref().is_some_and(|ramp| ramp.of() == Driven::Voltage);
        let has_seconds = device.is_some_and(|device| device.has_seconds());
        match self {
            Self::PullInVoltage | Self::CapacitanceUpFarads => {
                device.is_some() && (request.wants_pull_in() || ramps_voltage)
            }
            Self::ReleaseVoltage | Self::CapacitanceDownFarads | Self::CapacitanceRatio => ramps_voltage,
            Self::FirstModeHertz => request.modes.is_some(),
            Self::QualityFactor => request.modes.is_some() && device.is_some_and(|device| device.is_damped()),
            Self::TimeSeconds => request.wants_runs() && has_seconds,
            Self::PullInEpsilon => request.wants_pull_in() && device.is_none(),
            Self::Time => request.wants_runs() && !has_seconds,
            Self::ClosingTimeSeconds
            | Self::TimeTo90PercentSeconds
            | Self::OpeningTimeSeconds
            | Self::Bounces
            | Self::ImpactSpeed => request.waveform.is_some(),
            Self::ResonanceHertz | Self::AntiresonanceHertz | Self::CouplingFactor => request.response.is_some(),
            Self::StictionMargin => {
                let has_sticky_stop = request.stops.iter().flatten().any(|stop| stop.adhesion.is_some());
                request.ramp.is_some() && (has_sticky_stop || device.is_some_and(|device| device.has_adhesion()))
            }
        }
    }

    /// `None` if there is none, as when the plate does not land.
    pub fn read(self, runs: &[Run], answers: &Answers) -> Option<Reading> {
        let (pull_in, ramp) = (answers.pull_in.as_ref(), answers.ramp.as_ref());
        let (modes, run) = (answers.modes.iter().flatten().next(), runs.first());
        let (waveform, response) = (answers.waveform.as_ref(), answers.response.as_ref());
        match self {
            Self::PullInVoltage => pull_in.map_or_else(|| ramp?.pull_in(), |found| found.voltage_reading()),
            Self::ReleaseVoltage => ramp?.release(),
            Self::CapacitanceUpFarads => {
                // The curve of a ramp comes from a coarser plate than its listed states and pull-in do.
                let of_ramp = ramp.filter(|ramp| ramp.of.is_none()).and_then(|ramp| ramp.capacitance_up());
                let of_pull_in = pull_in.and_then(|found| found.capacitance_up());
                of_ramp.filter(|listed| listed.error.is_some()).or(of_pull_in).or(of_ramp)
            }
            Self::CapacitanceDownFarads => Some(ramp?.down_state()?.1.capacitance()),
            Self::FirstModeHertz => modes?.frequency(0),
            Self::QualityFactor => modes?.quality_factor(0),
            Self::TimeSeconds => run?.seconds(),
            Self::PullInEpsilon => Some(pull_in?.epsilon_reading()),
            Self::Time => run?.scaled_time(),
            Self::ClosingTimeSeconds => Some(waveform?.closing?.into()),
            Self::TimeTo90PercentSeconds => Some(waveform?.closing_to_90_percent?.into()),
            Self::OpeningTimeSeconds => Some(waveform?.opening?.into()),
            Self::Bounces => Some(Reading::without_error(waveform?.bounces? as f64)),
            Self::ImpactSpeed => waveform?.first_impact_speed(),
            Self::ResonanceHertz => Some(response?.resonance()),
            Self::AntiresonanceHertz => Some(response?.antiresonance()),
            Self::CouplingFactor => Some(response?.coupling()),
            Self::StictionMargin => ramp?.stiction(),
            Self::CapacitanceRatio => ramp?.capacitance_ratio(),
        }
    }
}
