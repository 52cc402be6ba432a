//! The symmetries of a plate that its material, its electrode and its stops share.

use super::Model;
use crate::geometry::boolean::FLATNESS;
use crate::geometry::{Bounds, Isometry, left_of};

/// So far from a border, a point is clear of the chords that stand for it.
const BESIDE: f64 = 10.0 * FLATNESS;

impl Model {
    /// Without the identity.
    pub fn symmetries(&self) -> Vec<Isometry> {
        let of_plate = self.plate.symmetries().into_iter();
        of_plate.filter(|map| self.keeps_sections(map) && self.keeps_electrodes(map) && self.keeps_stops(map)).collect()
    }

    fn keeps_electrodes(&self, map: &Isometry) -> bool {
        self.electrodes.iter().all(|electrode| {
            let mut alike = self.electrodes.iter().filter(|other| other.acts_as(electrode));
            alike.any(|other| electrode.region.iter().zip(&other.region).all(|(own, other)| map.takes(own, other)))
        })
    }

    fn keeps_sections(&self, map: &Isometry) -> bool {
        let along_borders = self.plate.division.borders.iter().flat_map(|border| {
            // Off any round fraction, where another border may be near.
            [0.118, 0.382, 0.854].map(|t| (border.curve.point(t), left_of(border.curve.tangent(t)) * BESIDE))
        });
        let mut beside = along_borders.flat_map(|(point, aside)| [point + aside, point - aside]);
        self.sections.iter().all(|section| section.elasticity.is_kept_by(&map.matrix))
            && beside.all(|point| self.section_at(point) == self.section_at(map.apply(point)))
    }

    fn keeps_stops(&self, map: &Isometry) -> bool {
        let bounds: Vec<Bounds> = self.stops.iter().map(|stop| stop.region.bounds().grown(4.0 * FLATNESS)).collect();
        self.stops.iter().all(|stop| {
            let image = Bounds::around(stop.region.rings.iter().flatten().take(1).map(|&point| map.apply(point)));
            let mut near = self.stops.iter().zip(&bounds).filter(|(_, bounds)| bounds.meets(image));
            near.any(|(other, _)| {
                (other.level, other.is_above, other.adhesion) == (stop.level, stop.is_above, stop.adhesion)
                    && map.takes(&stop.region, &other.region)
            })
        })
    }

    pub fn mirrors(&self) -> Vec<Isometry> {
        Isometry::crossed_mirrors(self.symmetries())
    }
}
