//! Whether something was computed, and if not, why.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Only `none_exists` says anything about the device: it was looked for, and there is none. More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum State {
    Computed,
    NoneExists,
    NotReached,
    Cancelled,
    Failed,
    /// One that a later version has added.
    #[serde(other)]
    Unknown,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Standing {
    pub state: State,
    /// A sentence, unless all is computed.
    pub reason: Option<String>,
}

impl Standing {
    pub const COMPUTED: Self = Self { state: State::Computed, reason: None };

    pub fn not_reached() -> Self {
        Self { state: State::NotReached, reason: Some("The job has not finished.".into()) }
    }

    pub fn cancelled() -> Self {
        Self { state: State::Cancelled, reason: Some("The job was cancelled.".into()) }
    }

    /// `cause` names what failed.
    pub fn failed(cause: &str) -> Self {
        Self { state: State::Failed, reason: Some(super::notation::sentence(cause)) }
    }
}
