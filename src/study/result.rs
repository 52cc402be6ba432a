//! What tasks give, in the form that the API shows. Results are stored in this form too, so a new field needs a
//! default.

pub use super::analyses::answer::{Answer, Answers};
pub use super::analyses::circuit::equations::Equations;
pub use super::analyses::circuit::piecewise::{Piece, Piecewise};
pub use super::analyses::circuit::result::Circuit;
pub use super::analyses::modes::result::Modes;
pub use super::analyses::output::WholeResult;
pub use super::analyses::pull_in::result::PullIn;
pub use super::analyses::ramp::result::*;
pub use super::analyses::response::result::Response;
pub use super::analyses::review::changes::Changes;
pub use super::analyses::review::result::*;
pub use super::analyses::review::variant::*;
pub use super::analyses::runs::result::*;
pub use super::analyses::skeleton::result::*;
pub use super::analyses::steer::result::Trial;
pub use super::analyses::stress::PeakStress;
pub use super::device::{Slab, SlabKind};
pub use super::request::figure::FigureName;
pub use super::request::metric::Metric;
pub use super::warning::{OutlineNote, Warning, codes};
