//! What one run is asked and what it answers. Lengths and ε are in the user's units.

use std::ops::ControlFlow;

/// A run stops when the air gap has closed to this share.
pub const STOP_GAP: f64 = 0.01;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    /// Curved elements of high degree on a mesh that is refined to meet the tolerance.
    Adaptive,
    /// One pass of that at degree three, whose error is not estimated. It serves a search.
    OnePass,
    /// Linear elements on a moving mesh of about this many triangles, as published.
    Paper { triangles: usize },
}

#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    pub method: Method,
    /// Bounds the error in the time, relative where the time is above 1.
    pub tolerance: f64,
    /// Troughs whose lag is within this touch down together.
    pub tie_window: f64,
    /// In rising order. Those after a touchdown are not reached.
    pub snapshot_times: Vec<f64>,
    /// After this time, a plate with mass or a film is left as it is.
    pub duration: Option<f64>,
    pub max_triangles: usize,
}

#[cfg(test)]
impl Settings {
    pub fn adaptive(tolerance: f64) -> Self {
        Self {
            method: Method::Adaptive,
            tolerance,
            tie_window: 2e-5,
            duration: None,
            snapshot_times: vec![],
            max_triangles: 100_000,
        }
    }
}

/// Told the fraction done, many times a second; `Break` ends the run with [`SolveError::Cancelled`].
pub type Monitor<'a> = &'a mut dyn FnMut(f64) -> ControlFlow<()>;

pub fn report(monitor: Monitor, done: f64) -> Result<(), SolveError> {
    if monitor(done).is_break() { Err(SolveError::Cancelled) } else { Ok(()) }
}

#[derive(Debug, Clone)]
pub struct Solution {
    /// `None` if the plate comes to rest.
    pub touchdown: Option<Touchdown>,
    /// If it does neither.
    pub movement: Option<Movement>,
    /// Empty unless the time has a unit.
    pub history: Vec<Moment>,
    /// The local minima of u at the stop, deepest first.
    pub troughs: Vec<Trough>,
    /// The relative uncertainty that the model of a fringe leaves in the load.
    pub fringing_error: Option<f64>,
    /// u at the stop.
    pub field: Field,
    pub snapshots: Vec<Field>,
    pub warnings: Vec<Warning>,
    pub work: Work,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Movement {
    Closing,
    Ringing,
}

#[derive(Debug, Clone, Copy)]
pub struct Moment {
    pub time: f64,
    /// The least 1 + u.
    pub gap: f64,
    /// As the area of parallel plates at the first gap.
    pub capacitance: f64,
}

#[derive(Debug, Clone)]
pub struct Touchdown {
    pub time: f64,
    /// An estimate of the error in `time`.
    pub time_error: f64,
    /// In gaps for each unit of time. It is infinite if nothing slows the plate at the end.
    pub speed: f64,
    pub speed_error: f64,
    /// Whether `points` samples a curve in order.
    pub is_curve: bool,
    pub points: Vec<[f64; 2]>,
    /// Those that it meets; none if it reaches the substrate.
    pub stops: Vec<usize>,
    /// Whether it lands on an electrode above.
    pub is_above: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Trough {
    pub point: [f64; 2],
    pub u: f64,
    /// The further time that it needs to reach the stop depth; `None` on a plate at rest.
    pub lag: Option<f64>,
}

/// u on Lagrange triangles with equally spaced nodes.
#[derive(Debug, Clone, PartialEq)]
pub struct Field {
    pub time: f64,
    pub degree: usize,
    pub points: Vec<[f64; 2]>,
    /// (degree + 1)(degree + 2) / 2 indices for each triangle, in VTK's order: the corners
    /// anticlockwise, the nodes along each side, then the interior as a triangle of its own.
    pub cells: Vec<u32>,
    pub u: Vec<f64>,
    /// Further values at the nodes, each with its name.
    pub arrays: Vec<(String, Vec<f64>)>,
}

impl Field {
    pub fn nodes_per_cell(&self) -> usize {
        (self.degree + 1) * (self.degree + 2) / 2
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Warning {
    /// A stable name in snake case.
    pub code: &'static str,
    pub message: String,
    /// The relative error or change that it tells of, if it tells of one.
    pub size: Option<f64>,
}

impl Warning {
    pub fn new(code: &'static str, message: String) -> Self {
        Self { code, message, size: None }
    }

    pub fn of_size(self, size: f64) -> Self {
        Self { size: Some(size), ..self }
    }
}

/// `triangles`, `degree` and `unknowns` describe the last mesh; the rest count the whole run,
/// the error estimate included.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Work {
    pub triangles: usize,
    pub degree: usize,
    pub unknowns: usize,
    pub steps: usize,
    pub factorisations: usize,
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum SolveError {
    #[error("the run was cancelled")]
    Cancelled,
    #[error(
        "the mesh needs more than the {limit} triangles allowed: lower the load, raise the tolerance, or simplify the outline"
    )]
    TooManyTriangles { limit: usize },
    #[error("the plate could not be meshed near ({:.6}, {:.6}): widen or remove the thinnest feature there", place[0], place[1])]
    Unmeshable { place: [f64; 2] },
    #[error("the steady states could not be followed to pull-in: {reason}")]
    BranchLost { reason: &'static str },
    #[error(
        "the residual stress buckles the plate before any load: beside free edges even a tension leaves zones of \
         compression, and here they wrinkle. Lower the stress, or make the plate thicker"
    )]
    Wrinkled,
    #[error(
        "the plate touches the substrate, a stop or an electrode near ({:.4}, {:.4}) before any voltage, from its pressure, acceleration, curl, buckling or bias alone: \
         lower those, widen the gap, or ask for a `ramp`, or for `modes` with `from`", place[0], place[1]
    )]
    LandedAtRest { place: [f64; 2] },
    #[error("the search for its vibration modes did not converge: ask for fewer")]
    ModesUnsettled,
    #[error("the ramp could not be followed: {reason}")]
    ContactLost { reason: &'static str },
    #[error(
        "at this bias the plate lies on its bare electrode: lower `response.voltage` or any pressure or acceleration, or add a \
         `dielectric` or `stops`"
    )]
    ShortAtBias,
    #[error("the waveform could not be followed beyond {seconds:.4e} s: {reason}")]
    WaveformLost { seconds: f64, reason: &'static str },
    #[error("no circuit model can be made: {reason}")]
    NoCircuit { reason: &'static str },
    #[error("the search for its first mode did not converge")]
    BucklingUnsettled,
    #[error("the solve broke down at the scaled time {time:.6}: {reason}")]
    Diverged { time: f64, reason: &'static str },
}
