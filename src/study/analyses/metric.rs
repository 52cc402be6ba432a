//! Which metrics a request gives, and where each is found in its result.

use super::answer::Answers;
use super::runs::result::Run;
use crate::description::Reading;
use crate::request::Request;
use crate::request::metric::Metric;

impl Metric {
    pub fn is_asked_by(self, request: &Request) -> bool {
        let device = request.device.as_ref();
        let has_seconds = device.is_some_and(|device| device.has_seconds());
        match self {
            Self::PullInVoltage | Self::CapacitanceUpFarads => {
                device.is_some() && (request.wants_pull_in() || request.ramp.is_some())
            }
            Self::ReleaseVoltage | Self::CapacitanceDownFarads => request.ramp.is_some(),
            Self::FirstModeHertz => request.modes.is_some(),
            Self::QualityFactor => request.modes.is_some() && device.is_some_and(|device| device.is_damped()),
            Self::TimeSeconds => request.wants_runs() && has_seconds,
            Self::PullInEpsilon => request.wants_pull_in() && device.is_none(),
            Self::Time => request.wants_runs() && !has_seconds,
        }
    }

    /// `None` if there is none, as when the plate does not land.
    pub fn read(self, runs: &[Run], answers: &Answers) -> Option<Reading> {
        let (pull_in, ramp) = (answers.pull_in.as_ref(), answers.ramp.as_ref());
        let (modes, run) = (answers.modes.iter().flatten().next(), runs.first());
        match self {
            Self::PullInVoltage => pull_in.map_or_else(|| ramp?.pull_in(), |found| found.voltage_reading()),
            Self::ReleaseVoltage => ramp?.release(),
            Self::CapacitanceUpFarads => {
                // The curve of a ramp comes from a coarser plate than its listed states and pull-in do.
                let of_ramp = ramp.and_then(|ramp| ramp.capacitance_up());
                let of_pull_in = pull_in.and_then(|found| found.capacitance_up());
                of_ramp.filter(|listed| listed.error.is_some()).or(of_pull_in).or(of_ramp)
            }
            Self::CapacitanceDownFarads => Some(ramp?.down_state()?.1.capacitance()),
            Self::FirstModeHertz => modes?.frequency(0),
            Self::QualityFactor => modes?.quality_factor(0),
            Self::TimeSeconds => run?.seconds(),
            Self::PullInEpsilon => Some(pull_in?.epsilon_reading()),
            Self::Time => run?.scaled_time(),
        }
    }
}
