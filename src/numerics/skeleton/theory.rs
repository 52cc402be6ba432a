//! All that the theory needs of one plate.

use super::axis::Axis;
use super::edge::Edge;
use super::partition::Partition;
use super::profile::{Constants, Profiles};
use super::{curvature, division, polyline, pruning, touching};
use crate::geometry::{Frame, Plate, Support};

/// A polyline from a junction or end to a junction or end, in the user's units. A loop that has no junction
/// ends on its first point.
#[derive(Debug, Clone, PartialEq)]
pub struct Branch {
    pub points: Vec<[f64; 2]>,
    /// The distance from each point to the edge.
    pub radii: Vec<f64>,
}

#[derive(Debug, Clone)]
pub struct Skeleton {
    pub(super) frame: Frame,
    pub(super) profiles: &'static Profiles,
    pub(super) edge: Edge,
    pub(super) partition: Partition,
    pub(super) axis: Axis,
}

impl Skeleton {
    pub fn new(plate: &Plate) -> Self {
        let mut edge = Edge::new(plate);
        curvature::recognise_drawn_curves(&mut edge);
        let partition = division::divide(&edge);
        let mut axis = Axis::new(&edge, &partition);
        pruning::prune(&mut axis);
        // A simple support differs from a Navier edge only in the term for curvature.
        let profiles = if plate.has(Support::Clamped) { Profiles::clamped() } else { Profiles::navier() };
        Self { frame: *plate.frame(), profiles, edge, partition, axis }
    }

    pub fn branches(&self) -> Vec<Branch> {
        let restore = |disks: Vec<touching::Disk>| Branch {
            points: disks.iter().map(|disk| self.frame.restore(disk.center)).collect(),
            radii: disks.iter().map(|disk| disk.radius * self.frame.scale).collect(),
        };
        let disks = |nodes: &[usize]| nodes.iter().map(|&node| self.axis.disk(node)).collect::<Vec<_>>();
        self.axis.branches().iter().map(|nodes| restore(polyline::thinned(&disks(nodes)))).collect()
    }

    pub fn constants(&self) -> Constants {
        self.profiles.constants
    }
}
