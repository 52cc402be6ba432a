//! A job's warnings and notes, with one entry for each kind.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::notation::{capitalised, sentence, words};
use crate::warning::{OutlineNote, Warning};

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Notice {
    pub code: String,
    pub severity: Severity,
    pub title: String,
    /// Whole sentences. The names of fields stand between backticks.
    pub message: String,
}

/// A `warning` is a reason to doubt a figure, and a `note` says how a file was read.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    Warning,
    Note,
}

/// Gathers the warnings of a job's parts.
#[derive(Default)]
pub struct Notices<'a> {
    kinds: Vec<Kind<'a>>,
}

struct Kind<'a> {
    worst: &'a Warning,
    source: String,
    count: usize,
    /// Whether any says something else than another.
    varies: bool,
}

impl<'a> Notices<'a> {
    /// `source` names the part that raised them, such as "run 3", unless there is only one part.
    pub fn add(&mut self, warnings: &'a [Warning], source: impl Fn() -> String) {
        for warning in warnings {
            let Some(kind) = self.kinds.iter_mut().find(|kind| kind.worst.code == warning.code) else {
                self.kinds.push(Kind { worst: warning, source: source(), count: 1, varies: false });
                continue;
            };
            kind.count += 1;
            kind.varies |= kind.worst.message != warning.message;
            if warning.is_worse_than(kind.worst) {
                (kind.worst, kind.source) = (warning, source());
            }
        }
    }

    /// A note that is a warning too is given once.
    pub fn with_notes(self, notes: &[OutlineNote]) -> Vec<Notice> {
        let is_new = |note: &&OutlineNote| self.kinds.iter().all(|kind| kind.worst.code != note.code);
        let notes = notes.iter().filter(is_new).map(|note| notice(&note.code, Severity::Note, sentence(&note.message)));
        self.kinds.iter().map(Kind::notice).chain(notes).collect()
    }
}

impl Kind<'_> {
    fn notice(&self) -> Notice {
        let Self { worst, source, count, varies } = self;
        let scope = match (varies, worst.size) {
            (true, Some(_)) => format!(" That is the worst of {count} cases, in {source}."),
            (true, None) => format!(" That is the first case of {count}, in {source}; the JSON result has the others."),
            (false, _) if *count == 1 && !source.is_empty() => format!(" This concerns {source}."),
            (false, _) => String::new(),
        };
        notice(&worst.code, Severity::Warning, sentence(&worst.message) + &scope)
    }
}

fn notice(code: &str, severity: Severity, message: String) -> Notice {
    Notice { code: code.into(), severity, title: capitalised(&words(code)), message }
}
