//! A real device: its materials and sizes, with their units.

mod gas;
mod layers;
mod material;
mod quantity;
mod regions;
mod request;
mod scaled_sections;
mod scaling;
mod section;
mod stress;
mod temperature;
#[cfg(test)]
pub mod tests;
mod warnings;

pub use quantity::{Amount, Quantity, TIME, adopt_length_unit, length_unit_name, read_length_unit};
pub use request::DeviceRequest;
pub use scaled_sections::StepSize;
pub use scaling::Device;
pub use stress::PeakStress;
pub use warnings::fringing_warning;
