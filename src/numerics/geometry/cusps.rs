//! Where a border touches another curve without crossing it. The cusps between them cannot be meshed.

use rstar::{RTree, RTreeObject};

use super::division::{Border, JOIN};
use super::pieces::Piece;
use super::{Curve, Plate, Point, angle_between};

/// In radians, the widest that counts as a cusp; and the width at which it is cut off. The sliver that this gives to
/// its neighbour is a few millionths of the plate.
const CUSP_ANGLE: f64 = 0.05;
const BLUNT_WIDTH: f64 = 5e-4;
/// Curves that touch stay within `JOIN` of each other for about this far. A joint that is so near is where they touch.
const TOUCHING_LENGTH: f64 = 0.01;
/// Each leaves two thirds of a piece.
const THIRDINGS: usize = 40;

impl Plate {
    /// The places away from any joint at which a border touches a side or another border.
    pub(super) fn touching_points(&self) -> Vec<Point> {
        let count = self.sides().len() + self.division.borders.len();
        let pieces = RTree::bulk_load((0..count).flat_map(|index| Piece::cut(self.curve(index), index)).collect());
        let mut joints = RTree::bulk_load(self.division.joints.iter().map(|&joint| <[f64; 2]>::from(joint)).collect());
        let mut found = Vec::new();
        for own in pieces.iter().filter(|piece| piece.side >= self.sides().len()) {
            for other in pieces.locate_in_envelope_intersecting(own.envelope()).filter(|other| other.side < own.side) {
                let (point, apart) = nearest_approach([own, other].map(|piece| (self.curve(piece.side), piece.span)));
                if apart < JOIN && joints.locate_within_distance(point.into(), TOUCHING_LENGTH.powi(2)).next().is_none()
                {
                    joints.insert(point.into());
                    found.push(point);
                }
            }
        }
        found
    }

    /// Where a border leaves a joint along another curve, it is cut short, and runs straight across to that curve.
    pub(super) fn blunted_borders(&self) -> Vec<Curve> {
        let mut leaving: Vec<Vec<(usize, Curve)>> = vec![Vec::new(); self.division.joints.len()];
        let of_sides = self.sides().iter().enumerate().map(|(index, side)| [index, side.next]);
        for (index, [from, to]) in of_sides.chain(self.division.borders.iter().map(|border| border.joints)).enumerate()
        {
            leaving[from].push((index, self.curve(index).clone()));
            leaving[to].push((index, self.curve(index).reversed()));
        }
        let mut curves = Vec::new();
        for (index, Border { curve, joints }) in (self.sides().len()..).zip(&self.division.borders) {
            let [start, end] = [(joints[0], curve.clone()), (joints[1], curve.reversed())].map(|(joint, own)| {
                let mut earlier = leaving[joint].iter().filter(|(other, _)| *other < index);
                earlier.find_map(|(_, other)| cut_of_cusp(&own, other))
            });
            let span = [start.map_or(0.0, |(t, _)| t), 1.0 - end.map_or(0.0, |(t, _)| t)];
            let links =
                [start, end].into_iter().zip(span).filter_map(|(cut, t)| Some(Curve::Line([cut?.1, curve.point(t)])));
            curves.extend(links.chain([curve.part(span)]));
        }
        curves
    }
}

/// Of two spans that turn little: the point on the first, and its distance from the second.
fn nearest_approach([(own, [mut from, mut to]), (other, span)]: [(&Curve, [f64; 2]); 2]) -> (Point, f64) {
    let apart = |t: f64| (other.point(other.nearest_within(span, own.point(t))) - own.point(t)).norm();
    for _ in 0..THIRDINGS {
        let [early, late] = [from + (to - from) / 3.0, to - (to - from) / 3.0];
        if apart(early) < apart(late) { to = late } else { from = early }
    }
    (own.point(from), apart(from))
}

/// If two curves start along each other: the parameter at which the `own` is clear of the `other`, and the nearest
/// point on that.
fn cut_of_cusp(own: &Curve, other: &Curve) -> Option<(f64, Point)> {
    if (own.is_straight() && other.is_straight())
        || angle_between(own.tangent(0.0), other.tangent(0.0)).abs() > CUSP_ANGLE
    {
        return None;
    }
    let (pieces, first) = (Piece::cut(other, 0), BLUNT_WIDTH / own.rough_length());
    let foot = |t: f64| {
        let feet = pieces.iter().map(|piece| other.point(other.nearest_within(piece.span, own.point(t))));
        Some((t, feet.min_by(|a, b| (a - own.point(t)).norm().total_cmp(&(b - own.point(t)).norm()))?))
    };
    let cuts = std::iter::successors(Some(first), |t| Some(1.2 * t)).take_while(|t| *t < 0.45);
    cuts.filter_map(foot).find(|(t, foot)| (foot - own.point(*t)).norm() > BLUNT_WIDTH)
}
