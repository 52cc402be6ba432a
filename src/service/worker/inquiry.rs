//! Work whose answer a client waits for. It can be as heavy as a task, so a solver process does it, under the same limits.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::service::store::CheckedJob;
use formats::outline::{self, Choice};
use study::result::OutlineNote;
use study::{Budget, Estimate, Limits, Refusal, Study};

#[derive(Serialize, Deserialize)]
pub enum Inquiry {
    /// Gives `Checked`, with an estimate if there is a `budget`.
    Check {
        job: Bytes,
        outline: Option<Bytes>,
        budget: Option<Budget>,
    },
    Skeleton(Bytes),
    Outlines(Bytes, Choice),
    Sketch(Bytes, Choice),
}

#[derive(Serialize, Deserialize)]
pub struct Checked {
    pub job: CheckedJob,
    pub outline_notes: Vec<OutlineNote>,
    pub estimate: Option<Estimate>,
}

impl Inquiry {
    /// Whether starting a process would cost more than it does.
    pub fn is_quick(&self, limits: &Limits) -> bool {
        matches!(self, Self::Check { job, outline: None, budget: None } if Study::is_quick_to_read(&job.0, limits))
    }

    /// As JSON.
    pub fn answer(&self, limits: &Limits) -> Result<String, Refusal> {
        let text = match self {
            Self::Check { job, outline, budget } => {
                let study = match outline {
                    Some(file) => outline::study(&job.0, &file.0, limits)?,
                    None => Study::read(&job.0, limits)?,
                };
                let estimate = budget.map(|budget| study.estimate(budget, limits));
                let outline_notes = study.outline_notes();
                CheckedJob::of(&study, *limits)
                    .and_then(|job| serde_json::to_string(&Checked { job, outline_notes, estimate }))
            }
            Self::Skeleton(job) => serde_json::to_string(&Study::read(&job.0, limits)?.skeleton()),
            Self::Outlines(file, choice) => serde_json::to_string(&outline::outlines(&file.0, choice, limits)?),
            Self::Sketch(file, choice) => serde_json::to_string(&outline::sketch(&file.0, choice, limits)?),
        };
        Ok(text.expect("answers have only text for keys"))
    }
}

/// Goes as Base64, which is a third the size of a list of numbers.
pub struct Bytes(pub Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        STANDARD.decode(String::deserialize(deserializer)?).map(Self).map_err(serde::de::Error::custom)
    }
}
