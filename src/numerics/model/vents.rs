//! How gas leaves the film: freely at the plate's open edges, and through each hole against its channel's resistance.

use std::f64::consts::PI;
use std::ops::Range;

use super::Gas;
use crate::geometry::outline::enclosed_area;
use crate::geometry::{Plate, Support};

/// In radii, what the flow into and out of a channel adds to its length (Sampson).
const END_LENGTH: f64 = 3.0 * PI / 8.0;
/// Of a square: its perimeter squared over its area. A circle has 4π.
const SQUARE: f64 = 16.0;
/// Of the series for a rectangle: the sum of 1 / n⁵ over the odd n from 3 on.
const LATER_TERMS: f64 = 0.004_524;

/// A hole whose edge is free all round.
pub struct Vent {
    pub sides: Range<usize>,
    pub area: f64,
    pub perimeter: f64,
}

pub fn vents(plate: &Plate) -> Vec<Vent> {
    let vent = |ring: &Range<usize>| {
        let sides = &plate.sides()[ring.clone()];
        let area = -enclosed_area(sides.iter().map(|side| &side.curve));
        let perimeter = sides.iter().map(|side| side.curve.rough_length()).sum();
        (area > 0.0 && sides.iter().all(|side| side.support == Support::Free)).then(|| Vent {
            sides: ring.clone(),
            area,
            perimeter,
        })
    };
    plate.rings().iter().filter_map(vent).collect()
}

/// For each side, whether the pressure along it is ambient.
pub fn open_sides(plate: &Plate) -> Vec<bool> {
    let mut is_open: Vec<bool> = plate.sides().iter().map(|side| side.support == Support::Free).collect();
    vents(plate).into_iter().for_each(|vent| is_open[vent.sides].fill(false));
    is_open
}

pub fn open_length(plate: &Plate) -> f64 {
    let open = plate.sides().iter().zip(open_sides(plate)).filter(|(_, is_open)| *is_open);
    open.map(|(side, _)| side.curve.rough_length()).sum()
}

impl Vent {
    /// The flow for a unit of pressure, over that across a square of the film.
    pub fn conductance(&self, gas: &Gas) -> f64 {
        let radius = 2.0 * self.area / self.perimeter;
        let resistance =
            self.friction() * (gas.thickness + END_LENGTH * radius) * self.perimeter.powi(2) / self.area.powi(3);
        let slip = 1.0 + 4.0 * gas.mean_free_path * gas.gap / radius;
        12.0 * slip / (resistance * gas.gap.powi(3))
    }

    /// Poiseuille's resistance in units of μ L P² / A³: that of the rectangle with the same area and perimeter, or for
    /// a rounder hole, between a square's and a circle's 2.
    fn friction(&self) -> f64 {
        let compactness = self.perimeter.powi(2) / self.area;
        let half_sum = compactness.max(SQUARE) / 8.0 - 1.0;
        let aspect = half_sum - (half_sum * half_sum - 1.0).sqrt();
        let series = 192.0 / PI.powi(5) * aspect * ((PI / (2.0 * aspect)).tanh() + LATER_TERMS);
        let of_rectangle = 3.0 / ((1.0 + aspect).powi(2) * (1.0 - series));
        let roundness = ((SQUARE - compactness) / (SQUARE - 4.0 * PI)).clamp(0.0, 1.0);
        of_rectangle + roundness * (2.0 - of_rectangle)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Shah and London's friction factors times Reynolds's number, which are eight times these.
    #[test]
    fn channels_have_their_published_friction() {
        for (area, perimeter, published) in
            [(PI, 2.0 * PI, 16.0), (1.0, 4.0, 14.227), (2.0, 6.0, 15.548), (8.0, 18.0, 20.585)]
        {
            assert!((8.0 * Vent { sides: 0..1, area, perimeter }.friction() / published - 1.0).abs() < 1e-3);
        }
    }
}
