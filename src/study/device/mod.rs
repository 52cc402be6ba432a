//! A real device, and the scaling between its volts and seconds and the model's ε and time.
//!
//! With D = E h³ / (12 (1 - ν²)), gap g and length unit L: ε² = 2 D g³ / (ε₀ ε_r V² L⁴). A stress σ gives the
//! tension σ h L² / D, and a damping coefficient c the unit of time 2 c g³ / (ε₀ ε_r V²).

mod quantity;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Refusal;
use super::refusal::{require_positive, require_within, rounded};
use super::warning::Warning;
use crate::numerics::geometry::Plate;
use crate::numerics::steady::{Buckling, buckling};
use quantity::{DAMPING, LENGTH, PRESSURE, Quantity};
pub use quantity::{adopt_length_unit, length_unit_name, read_length_unit};

/// In farads a metre (CODATA 2022).
const VACUUM_PERMITTIVITY: f64 = 8.854_187_818_8e-12;
/// Enough to keep a voltage as it was written, through ε and back.
const DIGITS: usize = 12;
/// Of the tension on the normalised plate. Beyond it the layer at the edge is too thin to mesh.
const LARGEST_TENSION: f64 = 1e7;

/// In metres, and in thicknesses. The largest membranes of microphones and X-ray windows exceed one or the other.
const LARGEST_USUAL_SIZE: f64 = 0.01;
const MOST_SLENDER: f64 = 2000.0;

/// The plate's material and its place over the substrate.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Device)]
pub struct DeviceRequest {
    /// The unit of every length in the plane, such as "um".
    length_unit: Quantity,
    youngs_modulus: Quantity,
    #[schema(minimum = -0.99, maximum = 0.5)]
    poisson_ratio: f64,
    thickness: Quantity,
    gap: Quantity,
    /// Residual stress, positive in tension.
    #[serde(skip_serializing_if = "Option::is_none")]
    stress: Option<Quantity>,
    /// Of what fills the gap; 1 by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    relative_permittivity: Option<f64>,
    /// The pressure that resists each unit of speed, such as "2e4 Pa s/m". With it, runs give seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    damping: Option<Quantity>,
}

/// In SI units.
#[derive(Debug, Clone, Copy)]
pub struct Device {
    length_unit: f64,
    rigidity: f64,
    poisson_ratio: f64,
    thickness: f64,
    gap: f64,
    stress: f64,
    permittivity: f64,
    damping: Option<f64>,
}

impl DeviceRequest {
    pub fn check(&self) -> Result<Device, Refusal> {
        let length_unit = self.length_unit.read_unit("length_unit")?;
        let modulus = self.youngs_modulus.read_positive("youngs_modulus", &PRESSURE)?;
        let poisson_ratio = require_within("poisson_ratio", self.poisson_ratio, super::limits::POISSON_RATIO)?;
        let thickness = self.thickness.read_positive("thickness", &LENGTH)?;
        let relative = require_positive("relative_permittivity", self.relative_permittivity.unwrap_or(1.0))?;
        let device = Device {
            length_unit,
            rigidity: modulus * thickness.powi(3) / (12.0 * (1.0 - poisson_ratio * poisson_ratio)),
            poisson_ratio,
            thickness,
            gap: self.gap.read_positive("gap", &LENGTH)?,
            stress: self.stress.as_ref().map_or(Ok(0.0), |stress| stress.read("stress", &PRESSURE))?,
            permittivity: relative * VACUUM_PERMITTIVITY,
            damping: self.damping.as_ref().map(|damping| damping.read_positive("damping", &DAMPING)).transpose()?,
        };
        let scales = [device.epsilon_volts(), device.tension_per_pascal(), device.seconds(1.0, 1.0).unwrap_or(1.0)];
        match scales.iter().all(|scale| (1e-100..1e100).contains(scale)) {
            true => Ok(device),
            false => Err(Refusal::new("These quantities are far outside any real device. Check their units.")),
        }
    }
}

impl Device {
    /// ε times the voltage.
    fn epsilon_volts(&self) -> f64 {
        (2.0 * self.rigidity * self.gap.powi(3) / self.permittivity).sqrt() / self.length_unit.powi(2)
    }

    fn tension_per_pascal(&self) -> f64 {
        self.thickness * self.length_unit.powi(2) / self.rigidity
    }

    pub fn poisson_ratio(&self) -> f64 {
        self.poisson_ratio
    }

    pub fn epsilon(&self, voltage: f64) -> f64 {
        self.epsilon_volts() / voltage
    }

    pub fn voltage(&self, epsilon: f64) -> f64 {
        rounded(self.epsilon_volts() / epsilon, DIGITS)
    }

    pub fn seconds(&self, epsilon: f64, time: f64) -> Option<f64> {
        let voltage = self.epsilon_volts() / epsilon;
        Some(time * 2.0 * self.damping? * self.gap.powi(3) / (self.permittivity * voltage * voltage))
    }

    /// The parallel-plate capacitance of an area in the user's units, in farads.
    pub fn capacitance(&self, area: f64) -> f64 {
        self.permittivity * area * self.length_unit.powi(2) / self.gap
    }

    /// The plate under this device's residual stress, unless that buckles it.
    pub fn stressed(&self, plate: Plate, max_triangles: usize) -> Result<Plate, Refusal> {
        let refuse = |message: String| Err(Refusal::new(message).within("stress"));
        let tension = self.stress * self.tension_per_pascal();
        if tension < 0.0 {
            let found = match buckling(&plate, tension, max_triangles) {
                Ok(found) => found,
                Err(error) => return refuse(format!("The plate cannot be checked for buckling: {error}.")),
            };
            if let Some(Buckling { tension: limit, error }) =
                found.filter(|found| tension <= found.tension * (1.0 - found.error))
            {
                let verdict = if tension <= limit { "buckles" } else { "may buckle" };
                let [given, limit] = [tension, limit].map(|t| rounded(t / self.tension_per_pascal() / 1e6, 4));
                return refuse(format!(
                    "A stress of {given} MPa {verdict} this plate, whose buckling stress is {limit} MPa, give or take {}%. \
                     Lower the compression, or make the plate thicker or smaller.",
                    rounded(100.0 * error, 1)
                ));
            }
        }
        let plate = plate.with_tension(tension);
        if plate.tension() > LARGEST_TENSION {
            let most = rounded(self.stress * LARGEST_TENSION / plate.tension() / 1e6, 3);
            return refuse(format!(
                "This stress makes the plate a membrane, which is not modelled. Give at most {most} MPa."
            ));
        }
        Ok(plate)
    }

    /// Where the device is outside the range of the model.
    pub fn warnings(&self, plate: &Plate) -> Vec<Warning> {
        // A disk's diameter, a square's side, or twice the width of a long strip.
        let width = 4.0 * plate.area() / plate.perimeter() * plate.frame().scale * self.length_unit;
        let checks = [
            (
                "stretching",
                "gap",
                "thickness",
                self.gap / self.thickness,
                0.5,
                "stretching stiffens the real plate, so it pulls in at a higher voltage",
            ),
            (
                "thick_plate",
                "thickness",
                "width",
                self.thickness / width,
                0.1,
                "shear softens the real plate, so it pulls in at a lower voltage",
            ),
            (
                "fringing",
                "gap",
                "width",
                self.gap / width,
                0.05,
                "fringing fields add to the load, so the real plate pulls in at a lower voltage",
            ),
        ];
        let exceeded = checks.into_iter().filter(|&(_, _, _, ratio, limit, _)| ratio > limit);
        let warn = |(code, large, small, ratio, _, effect): (&str, _, _, f64, _, _)| Warning {
            code: code.into(),
            message: format!("the {large} is {} times the plate's {small}: {effect}", rounded(ratio, 2)),
        };
        self.unusual_size(plate).into_iter().chain(exceeded.map(warn)).collect()
    }

    /// A wrong unit makes a plate a thousand times too large or too small.
    fn unusual_size(&self, plate: &Plate) -> Option<Warning> {
        let size = 2.0 * plate.frame().scale * self.length_unit;
        let is_vast = size > LARGEST_USUAL_SIZE && size > MOST_SLENDER * self.thickness;
        (is_vast || size < 2.0 * self.thickness).then(|| Warning {
            code: "unusual_size".into(),
            message: format!(
                "the plate is {} mm across and {} µm thick, which is no usual device: check `length_unit`, or set \
                 `outline.unit` if a file names only its exporter's default",
                rounded(1e3 * size, 3),
                rounded(1e6 * self.thickness, 3)
            ),
        })
    }
}
