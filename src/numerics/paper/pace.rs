//! How long the next pair of steps is, and how fast the mesh may move during it.

use crate::analyses::run::troughs::time_to_stop;
use crate::model::load_law::FREE_RATE;
use crate::paper::mmpde::Reach;
use crate::run::STOP_GAP;

/// Far shorter than accuracy needs, since the mesh takes about ten moves to gather at the boundary layer.
const FIRST_SPAN: f64 = 1e-4;
/// The error in u that a pair may make, times the number of triangles: so it shrinks with that in space.
const ERROR_BUDGET: f64 = 0.1;
/// However little an error matters to the time, it stays below this share of the gap.
const LARGEST_RELATIVE_ERROR: f64 = 0.01;
/// The share of the time left that a pair may take while the gap is wide, and at the end. The mesh is always
/// one pair behind the field, and it matters most while the troughs form.
const EARLY_SHARE: f64 = 0.3;
const LATE_SHARE: f64 = 0.75;
/// Newton's matrix leaves out the load's slope 2 / gap³, so a pair lasts at most this many times gap³.
const LOAD_LIMIT: f64 = 2.0;
const MAX_GROWTH: f64 = 2.0;
const SAFETY: f64 = 0.85;
/// τ over the mean area of a triangle and the time in which the field changes.
const RESPONSE: f64 = 4.0;

pub struct Pace {
    pub time: f64,
    /// 1 + min u, and how fast its cube falls.
    pub gap: f64,
    pub rate: f64,
    triangles: f64,
    /// The longest pair that the last error estimate allows.
    allowed_span: f64,
}

impl Pace {
    pub fn new(triangles: usize) -> Self {
        Self { time: 0.0, gap: 1.0, rate: FREE_RATE, triangles: triangles as f64, allowed_span: FIRST_SPAN }
    }

    /// The error in u that a pair may make. It shifts the time by only gap² times as much.
    pub fn tolerance(&self) -> f64 {
        (ERROR_BUDGET / self.triangles / self.gap).min(LARGEST_RELATIVE_ERROR * self.gap)
    }

    /// The length of the next pair.
    pub fn span(&self) -> f64 {
        let share = (EARLY_SHARE / self.gap.sqrt()).min(LATE_SHARE);
        let span = self.allowed_span.min(share * self.time_left()).min(LOAD_LIMIT * self.gap.powi(3));
        let to_stop = time_to_stop(self.gap, self.rate, STOP_GAP);
        if to_stop > 0.0 { span.min(to_stop) } else { span }
    }

    /// Judges a pair by its error estimate, which goes as the fifth power of its span, or `None` if it failed.
    pub fn accepts(&mut self, span: f64, error: Option<f64>) -> bool {
        let growth = error.map_or(0.5, |error| SAFETY * (self.tolerance() / error).powf(0.2));
        self.allowed_span = span * growth.clamp(0.2, MAX_GROWTH);
        error.is_some_and(|error| error <= self.tolerance())
    }

    /// `span` over τ. The field changes in the age of the run at first, and later in the time left. The mesh
    /// equation sums over triangles without dividing by their area, so τ must shrink with them.
    pub fn mesh_duration(&self, span: f64, area: f64) -> f64 {
        span / (RESPONSE * area / self.triangles * self.time_left().min(self.time + span))
    }

    /// Newton's matrix leaves out ∇u · Ẋ too. It converges while a vertex crosses about one triangle, or stays
    /// within the length that bending smooths in one step.
    pub fn reach(span: f64, epsilon: f64) -> Reach {
        Reach { triangles: 1.0, distance: (epsilon * (span / 2.0).sqrt()).sqrt() }
    }

    fn time_left(&self) -> f64 {
        self.gap.powi(3) / self.rate.max(f64::EPSILON)
    }
}
