//! How gas leaves the film: at the plate's open edges, and through each hole against its channel's resistance.
//!
//! With losses, a free edge also has an entrance, which resists as a further stretch of film does, and drags along the
//! gas over a strip beside it. Their sizes are fitted to Stokes flow round beams and through round cells, with gaps of
//! 1/16 to 2 times a hole's radius and 1/10 to 10 times the thickness. The damping is then within 8% of that flow's.

use std::f64::consts::PI;

use super::{Gas, Model};
use crate::geometry::Support;
use crate::geometry::outline::enclosed_area;

/// In radii, what the flow into and out of a channel adds to its length (Sampson).
const END_LENGTH: f64 = 3.0 * PI / 8.0;
/// The same where the entrance is counted by itself.
const END_LENGTH_AFTER_ENTRANCE: f64 = 0.95;
/// In gaps, the length of film that resists as an entrance does; and its growth for each gap in a hole's curvature.
const ENTRANCE: f64 = 0.574;
const CURVED_ENTRANCE: f64 = 0.24;
/// In gaps, the width of the strip that an edge drags; and its growth with the root of the thickness in gaps.
const STRIP: [f64; 2] = [0.58, 0.107];
/// What a hole's edge drags, as a share of its strip if the hole is wide, and of its area if it is narrow.
const DRAGGED_SHARES: [f64; 2] = [1.5, 0.41];
/// Of a square: its perimeter squared over its area. A circle has 4π.
const SQUARE: f64 = 16.0;
/// Of the series for a rectangle: the sum of 1 / n⁵ over the odd n from 3 on.
const LATER_TERMS: f64 = 0.004_524;

/// One way out: a hole whose edge is free all round, or all the other free edges together.
pub struct Outlet {
    pub sides: Vec<usize>,
    /// Off the plate, that whose gas it moves and whose pressure it feels.
    pub area: f64,
    /// The pressure for a unit of flow through any channel, over that across a square of the film.
    pub channel: f64,
    /// In local gaps.
    pub entrance: f64,
    length: f64,
    hole: Option<Hole>,
}

#[derive(Clone, Copy)]
struct Hole {
    area: f64,
    perimeter: f64,
}

pub fn outlets(model: &Model, gas: &Gas) -> Vec<Outlet> {
    let (plate, air) = (&*model.plate, model.air_gap());
    let length_of = |sides: &[usize]| sides.iter().map(|&side| plate.sides()[side].curve.rough_length()).sum::<f64>();
    let strip = |gas: &Gas| gas.gap * air * (STRIP[0] + STRIP[1] * (gas.thickness / (gas.gap * air)).sqrt());
    let (mut outlets, mut open) = (Vec::new(), Vec::new());
    for ring in plate.rings() {
        let sides: Vec<usize> = ring.clone().filter(|&side| plate.sides()[side].support == Support::Free).collect();
        let area = -enclosed_area(plate.sides()[ring.clone()].iter().map(|side| &side.curve));
        match area > 0.0 && sides.len() == ring.len() {
            true => {
                let section = model.section_at(plate.sides()[ring.start].curve.point(0.5));
                let here = Gas { thickness: gas.thickness * section.thickness, ..*gas };
                outlets.push(Hole { area, perimeter: length_of(&sides) }.outlet(sides, &here, air, strip(&here)));
            }
            false => open.extend(sides),
        }
    }
    if !open.is_empty() {
        let length = length_of(&open);
        let (area, entrance) = if gas.has_losses { (strip(gas) * length, ENTRANCE) } else { (0.0, 0.0) };
        outlets.push(Outlet { sides: open, area, channel: 0.0, entrance, length, hole: None });
    }
    outlets
}

/// About the share that the losses add to the damping of a rigid plate, if each length of edge drains the same area.
pub fn damping_of_losses(model: &Model, gas: &Gas) -> f64 {
    let (plate, air) = (&*model.plate, model.air_gap());
    let [without, with] = [false, true].map(|has_losses| {
        let outlets = outlets(model, &Gas { has_losses, ..*gas });
        let depth = plate.area() / outlets.iter().map(|outlet| outlet.length).sum::<f64>();
        outlets.iter().map(|outlet| outlet.damping(depth * outlet.length, gas, air)).sum::<f64>()
    });
    if without > 0.0 { with / without - 1.0 } else { 0.0 }
}

impl Outlet {
    /// Whether the pressure along it is ambient.
    pub fn is_free(&self) -> bool {
        self.channel == 0.0 && self.entrance == 0.0
    }

    /// Of the film that it drains, as a strip or as Škvor's round cell, in units of the film's resistance at rest.
    fn damping(&self, drained: f64, gas: &Gas, air: f64) -> f64 {
        let in_film = self.hole.map_or(drained.powi(3) / (3.0 * self.length.powi(2)), |hole| {
            let (cell, share) = (drained + hole.area, hole.area / (drained + hole.area));
            cell * cell / (8.0 * PI) * (4.0 * share - share * share - 2.0 * share.ln() - 3.0)
        });
        let resistance = self.channel * air.powi(3) + self.entrance * gas.gap * air / self.length;
        in_film + resistance * (drained + self.area).powi(2)
    }
}

impl Hole {
    fn outlet(self, sides: Vec<usize>, gas: &Gas, air: f64, strip: f64) -> Outlet {
        let radius = 2.0 * self.area / self.perimeter;
        let end = radius * if gas.has_losses { END_LENGTH_AFTER_ENTRANCE } else { END_LENGTH };
        let resistance = self.friction() * (gas.thickness + end) * self.perimeter.powi(2) / self.area.powi(3);
        let slip = 1.0 + 4.0 * gas.mean_free_path * gas.gap / radius;
        let channel = resistance * gas.gap.powi(3) / (12.0 * slip);
        let plain = Outlet { sides, area: self.area, channel, entrance: 0.0, length: self.perimeter, hole: Some(self) };
        if !gas.has_losses {
            return plain;
        }
        let entrance = ENTRANCE * (1.0 + CURVED_ENTRANCE * gas.gap * air / radius);
        let [wide, narrow] = [DRAGGED_SHARES[0] * strip * self.perimeter, DRAGGED_SHARES[1] * self.area];
        // The gas under the hole passes the channel alone, and that which is dragged passes the entrance too.
        let (dragged, at_entrance) =
            (wide * narrow / (wide + narrow), entrance * gas.gap / (air * air * self.perimeter));
        Outlet { area: (self.area * channel + dragged * at_entrance) / (channel + at_entrance), entrance, ..plain }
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
            assert!((8.0 * Hole { area, perimeter }.friction() / published - 1.0).abs() < 1e-3);
        }
    }
}
