//! What a reader says of a file as it goes.

use numerics::geometry::Point;

pub const NO_SIZE: &str = "A shape of no size was skipped";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LayerId(pub usize);

/// A note without its layer. Those with the same message on one layer are counted as one.
pub struct Remark {
    pub code: &'static str,
    pub message: String,
    pub count: usize,
    pub place: Option<Point>,
}

impl Remark {
    pub fn skipped(message: impl Into<String>) -> Self {
        Self { code: "skipped", message: message.into(), count: 1, place: None }
    }

    pub fn assumed(message: impl Into<String>) -> Self {
        Self { code: "assumed", ..Self::skipped(message) }
    }

    pub fn repaired(message: impl Into<String>) -> Self {
        Self { code: "repaired", ..Self::skipped(message) }
    }

    pub fn at(self, place: impl Into<Option<Point>>) -> Self {
        Self { place: place.into(), ..self }
    }
}
