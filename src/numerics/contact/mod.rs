//! Steady states in contact with the substrate and with stops, as the voltage moves slowly.
//!
//! Each state is a local minimum of the plate's energy, and the next is the one that lies downhill from it. A landed
//! plate takes too many shapes for a subspace, so all is solved on the whole mesh.

mod descent;
mod energy;
mod line_search;
mod path;
mod placement;
mod ramp;
mod refinement;
mod state;
#[cfg(test)]
mod tests;

pub use path::{EventKind, Route};
pub use placement::{Wish, place_stops};
pub use ramp::{RampEvent, RampState, ramp};
pub use state::{CurvePoint, Touch};
