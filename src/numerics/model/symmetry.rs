//! The symmetries of a plate that its material, its electrode and its stops share.

use super::Model;
use crate::geometry::boolean::FLATNESS;
use crate::geometry::{Bounds, Isometry};

impl Model {
    /// Without the identity.
    pub fn symmetries(&self) -> Vec<Isometry> {
        let keeps_electrode = |map: &Isometry| self.electrode.iter().all(|electrode| map.takes(electrode, electrode));
        let of_material = self.plate.symmetries().into_iter().filter(|map| self.elasticity.is_kept_by(&map.matrix));
        of_material.filter(|map| keeps_electrode(map) && self.keeps_stops(map)).collect()
    }

    fn keeps_stops(&self, map: &Isometry) -> bool {
        let bounds: Vec<Bounds> = self.stops.iter().map(|stop| stop.region.bounds().grown(4.0 * FLATNESS)).collect();
        self.stops.iter().all(|stop| {
            let image = Bounds::around(stop.region.rings.iter().flatten().take(1).map(|&point| map.apply(point)));
            let mut near = self.stops.iter().zip(&bounds).filter(|(_, bounds)| bounds.meets(image));
            near.any(|(other, _)| other.level == stop.level && map.takes(&stop.region, &other.region))
        })
    }

    pub fn mirrors(&self) -> Vec<Isometry> {
        Isometry::crossed_mirrors(self.symmetries())
    }
}
