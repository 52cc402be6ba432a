//! A plate parted into regions, each with a cross-section of its own. The mesh follows the borders between them.

use super::{Curve, Point, Region, angle_between};

/// On the normalised plate, ends that are nearer than this meet. A union of regions leaves no shorter part.
pub(super) const JOIN: f64 = 2e-5;
/// In radians. A border that turns by less than this at a joint makes no singularity worth grading for.
const LEAST_TURN: f64 = 0.1;

#[derive(Debug, Clone, Default)]
pub struct Division {
    /// From region 1 on. Region 0 is what they leave, and a later one wins.
    pub regions: Vec<Region>,
    /// They meet each other and the plate's edge only at their ends.
    pub borders: Vec<Border>,
    /// The starts of the plate's sides, in order, and then the other ends of borders.
    pub joints: Vec<Point>,
}

#[derive(Debug, Clone)]
pub struct Border {
    pub curve: Curve,
    pub joints: [usize; 2],
}

impl Division {
    pub fn region_at(&self, point: Point) -> usize {
        self.regions.iter().rposition(|region| region.holds(point)).map_or(0, |index| index + 1)
    }

    /// For each joint, whether a border ends or turns there.
    pub fn corners(&self) -> Vec<bool> {
        let mut leaving = vec![Vec::new(); self.joints.len()];
        for Border { curve, joints: [from, to] } in &self.borders {
            leaving[*from].push(curve.tangent(0.0));
            leaving[*to].push(-curve.tangent(1.0));
        }
        let is_corner = |directions: &Vec<Point>| match directions[..] {
            [] => false,
            [first, second] => angle_between(first, -second).abs() > LEAST_TURN,
            _ => true,
        };
        leaving.iter().map(is_corner).collect()
    }
}
