//! A real device: its materials and sizes, with their units.

mod gas;
mod material;
mod quantity;
mod request;
mod scaling;
mod section;
mod stress;
#[cfg(test)]
pub mod tests;
mod warnings;

pub use quantity::{Amount, Quantity, TIME, adopt_length_unit, length_unit_name, read_length_unit};
pub use request::DeviceRequest;
pub use scaling::Device;
pub use stress::PeakStress;
pub use warnings::fringing_warning;
