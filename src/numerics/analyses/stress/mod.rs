//! Von Mises's stress on whichever surface of the plate has more, residual stress included. It is in pascals.
//!
//! At a sharp corner it has no limit as the mesh is refined, so there its mean over a disk stands for it.

mod deformation;

use std::f64::consts::TAU;

use rstar::RTree;

use crate::fem::Sampler;
use crate::geometry::Point;
use crate::geometry::quadrature::gauss_legendre;
use crate::model::singularity::sharp_corners;
use crate::system::System;
use deformation::Deformation;

/// Only so many corners are averaged: those with the greatest stress at a node.
const MOST_CORNERS: usize = 8;
/// Of the rule on a disk.
const RINGS: usize = 5;
const RAYS: usize = 24;

#[derive(Debug, Clone, Copy, Default)]
pub struct PeakStress {
    /// The greatest at a node, and its place in the user's units.
    pub greatest: f64,
    pub point: [f64; 2],
    /// Whether that lies within a thickness of a sharp corner.
    pub at_corner: bool,
    /// The greatest that does not.
    pub clear_of_corners: f64,
    /// The greatest mean within a thickness of one.
    pub corner_mean: f64,
    /// An estimate, for the greater of the last two.
    pub error: f64,
}

/// At each node. `x` is a whole vector.
pub fn surface_stresses(system: &System, x: &[f64]) -> Vec<f64> {
    let Deformation { regions, curvatures, strains } = Deformation::of(system, x);
    let at_node = |node: usize| {
        let [lower, upper] = system.model.sections[regions[node]].faces;
        lower.von_mises(strains[node], curvatures[node]).max(upper.von_mises(strains[node], curvatures[node]))
    };
    (0..regions.len()).map(at_node).collect()
}

impl PeakStress {
    /// With no error yet.
    pub fn of(system: &System, stresses: &[f64]) -> Self {
        let (plate, positions, radius) = (&*system.model.plate, &system.space.positions, system.model.thickness);
        let corners = RTree::<[f64; 2]>::bulk_load(sharp_corners(plate).into_iter().map(Into::into).collect());
        let corner_at = |node: usize| corners.locate_within_distance(positions[node].into(), radius * radius).next();
        let mut nodes = Vec::from_iter(0..stresses.len());
        nodes.sort_by(|&a, &b| stresses[b].total_cmp(&stresses[a]));
        let mut worst: Vec<Point> = Vec::new();
        for corner in nodes.iter().map_while(|&node| corner_at(node).copied()).map(Point::from) {
            worst.extend((worst.len() < MOST_CORNERS && !worst.contains(&corner)).then_some(corner));
        }
        Self {
            greatest: stresses[nodes[0]],
            point: plate.frame().restore(positions[nodes[0]]),
            at_corner: !worst.is_empty(),
            clear_of_corners: nodes.iter().find(|&&node| corner_at(node).is_none()).map_or(0.0, |&node| stresses[node]),
            corner_mean: greatest_mean(system, stresses, &worst),
            error: 0.0,
        }
    }

    /// That which settles as the mesh is refined.
    pub fn averaged(&self) -> f64 {
        self.clear_of_corners.max(self.corner_mean)
    }

    /// A peak is read at the nodes, and gains less from one mesh to the next than the energy does.
    pub fn judged_by(self, coarser: &Self) -> Self {
        let differences = [self.averaged() - coarser.averaged(), self.clear_of_corners - coarser.clear_of_corners];
        Self { error: differences[0].abs().max(differences[1].abs()), ..self }
    }
}

/// Over the part of the plate that lies within a thickness of each of these `centres`.
fn greatest_mean(system: &System, stresses: &[f64], centres: &[Point]) -> f64 {
    let mut samples: Vec<(usize, Point, f64)> = Vec::new();
    for (disk, centre) in centres.iter().enumerate() {
        for (share, weight) in gauss_legendre(RINGS) {
            let angles = (0..RAYS).map(|ray| TAU * (ray as f64 + 0.5) / RAYS as f64);
            let ring =
                angles.map(|angle| centre + Point::new(angle.cos(), angle.sin()) * share * system.model.thickness);
            samples.extend(
                ring.filter(|&point| system.model.plate.holds(point)).map(|point| (disk, point, weight * share)),
            );
        }
    }
    let sampler = Sampler::new(&system.space, samples.iter().map(|(_, point, _)| *point));
    let mut sums = vec![[0.0; 2]; centres.len()];
    for (&(disk, _, area), stress) in samples.iter().zip(sampler.values(stresses)) {
        sums[disk] = [sums[disk][0] + area * stress, sums[disk][1] + area];
    }
    sums.into_iter().map(|[integral, area]| integral / area).fold(0.0, f64::max)
}
