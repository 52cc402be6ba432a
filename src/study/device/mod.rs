//! A real device: its materials and sizes, with their units.

pub mod dimensions;
mod drawing;
mod driven;
mod field;
mod gas;
mod layers;
mod material;
mod medium;
mod medium_warnings;
mod quantity;
mod regions;
mod request;
mod scaled_sections;
mod scaling;
mod section;
mod temperature;
#[cfg(test)]
pub mod tests;
mod warnings;

pub use drawing::{Slab, SlabKind};
pub use driven::Driven;
pub use quantity::{Amount, Quantity, adopt_length_unit, length_unit_name, read_length_unit};
pub use request::DeviceRequest;
pub use scaling::Device;
pub use scaling::StepSize;
pub use warnings::fringing_warning;
