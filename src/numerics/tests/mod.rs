//! Tests of whole solves.

mod layouts;
mod random_outlines;
mod real_edges;
pub mod reference_cases;
