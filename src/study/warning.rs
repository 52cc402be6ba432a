//! Reasons to doubt a result or the reading of a file.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use numerics::run;

/// A reason to doubt a result.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Warning {
    /// A stable name, for programs. More may be added.
    pub code: String,
    pub message: String,
    /// The relative error or change that it tells of, if it tells of one. Of two with one code, the larger is worse.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<f64>,
}

/// Something in a layout file that was skipped, dropped, closed or repaired.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct OutlineNote {
    /// A stable name, for programs. More may be added.
    pub code: String,
    pub message: String,
    pub layer: Option<String>,
    /// Of the first case, as `[x, y]`.
    #[schema(min_items = 2, max_items = 2)]
    pub place: Option<[f64; 2]>,
}

/// For a cell of a table.
pub fn codes(warnings: &[Warning]) -> String {
    warnings.iter().map(|warning| warning.code.as_str()).collect::<Vec<_>>().join(" ")
}

pub fn codes_in_words(warnings: &[Warning]) -> String {
    codes(warnings).replace(' ', ", ").replace('_', " ")
}

impl From<run::Warning> for Warning {
    fn from(warning: run::Warning) -> Self {
        Self { code: warning.code.into(), message: warning.message, size: warning.size.filter(|size| size.is_finite()) }
    }
}

impl Warning {
    pub fn new(code: &str, message: String) -> Self {
        Self { code: code.into(), message, size: None }
    }

    pub fn of_size(self, size: f64) -> Self {
        Self { size: Some(size), ..self }
    }

    pub fn is_worse_than(&self, other: &Self) -> bool {
        self.size > other.size
    }

    /// In the order in which the codes first come.
    pub fn worst_of_each_code<'a>(warnings: impl IntoIterator<Item = &'a Self>) -> Vec<Self> {
        let mut worst: Vec<&Self> = Vec::new();
        for warning in warnings {
            match worst.iter_mut().find(|kept| kept.code == warning.code) {
                Some(kept) if warning.is_worse_than(kept) => *kept = warning,
                Some(_) => {}
                None => worst.push(warning),
            }
        }
        worst.into_iter().cloned().collect()
    }
}
