//! What a task is, apart from its job: the key by which the store finds an identical one.

use crate::service::digest::digest;
use crate::service::store::{CacheKey, WorkerKind};
use study::request::Request;
use study::result::Changes;
use study::{Task, Variation};

/// A job's request, as this worker reads it, with its own defaults.
pub struct Reading {
    fingerprint: String,
    variation: Option<Variation>,
}

#[derive(Default)]
pub struct Identity {
    pub key: Option<CacheKey>,
    /// What a variant changes, as it is stored.
    pub values: Changes,
}

impl Reading {
    pub fn of(request: &str) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
        let request = Request::from_stored(request)?;
        Ok(Self { fingerprint: digest(request.without_loads()?.as_bytes()), variation: Variation::of(&request)? })
    }

    pub fn identify(&self, task: Task, worker: &WorkerKind) -> Identity {
        let (Task::Variant { index, at }, Some(variation)) = (task, &self.variation) else {
            return Identity { key: CacheKey::of(task, &self.fingerprint, worker), values: Changes::default() };
        };
        let values = variation.values(index, at);
        let request = variation.request(index, &values).and_then(Request::read).ok();
        let text = request.and_then(|request| request.without_labels().ok());
        let text = text.map(|text| format!("{text} {:?}", variation.pointers));
        let values = variation.stored_changes(&values);
        Identity { key: text.and_then(|text| CacheKey::of(task, &digest(text.as_bytes()), worker)), values }
    }
}
