//! Solvers for any system. They know nothing of the question that is asked.

mod backward;
mod continuation;
mod dynamics;
mod eigenpairs;
mod harmonic;
mod imex;
mod newton;
mod reduced;
mod reduced_stage;
mod reduced_stretching;
mod sdirk;
mod stage;
mod statics;
mod subspace;
#[cfg(test)]
mod tests;
mod whole;

pub use continuation::{Advance, Continuation, Direction, Pace};
pub use dynamics::{Dynamics, MovingState, Span, Step, signed_root};
pub use eigenpairs::{Eigenpair, Eigenproblem};
pub use harmonic::Harmonic;
pub use imex::Imex;
pub use newton::{Equations, Iterate, newton};
pub use reduced::{Mode, ReducedPlate};
pub use statics::{Descent, LoadLine, State, Statics};
pub use whole::WholePlate;
