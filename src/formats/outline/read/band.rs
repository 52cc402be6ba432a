//! Widens a centre line into pieces whose union is the band. One outline would cross itself at tight bends.

use std::f64::consts::PI;

use super::shape::{Shape, line, polygon};
use numerics::geometry::{Curve, Point, angle_between, left_of};

/// A smaller turn, in radians, is a smooth joint.
const SMOOTH: f64 = 1e-6;

/// A line, or a circular arc of even width.
pub struct Stretch {
    pub curve: Curve,
    /// At the start and at the end.
    pub half_widths: [f64; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ends {
    Flush,
    Round,
    Joined,
}

/// The left, middle and right points across a band. Neighbours share them exactly, so no sliver opens.
type Section = [Point; 3];

impl Stretch {
    fn section(&self, end: usize, middle: Point) -> Section {
        let across = left_of(self.curve.tangent(end as f64)) * self.half_widths[end];
        [middle + across, middle, middle - across]
    }

    fn end(&self, end: usize) -> Point {
        if let Curve::Line(ends) = self.curve { ends[end] } else { self.curve.point(end as f64) }
    }

    fn side(&self, from: Point, to: Point, direction: f64) -> Option<Curve> {
        match self.curve {
            Curve::Arc { axes, sweep, .. } if (to - from).norm() > SMOOTH * self.half_widths[0] => {
                Some(Curve::arc_between(from, to, sweep * direction * axes.determinant().signum()))
            }
            _ => line(from, to),
        }
    }
}

pub fn widened(stretches: &[Stretch], ends: Ends) -> Vec<Shape> {
    let count = stretches.len();
    let mut sections: Vec<[Section; 2]> =
        stretches.iter().map(|stretch| [0, 1].map(|end| stretch.section(end, stretch.end(end)))).collect();
    let mut rings = Vec::new();
    for before in 0..if ends == Ends::Joined { count } else { count.saturating_sub(1) } {
        let after = (before + 1) % count;
        match mitre(&stretches[before], &stretches[after]) {
            Some(shared) => (sections[before][1], sections[after][0]) = (shared, shared),
            None => {
                let directions = [stretches[before].curve.tangent(1.0), stretches[after].curve.tangent(0.0)];
                rings.push(wedge([sections[before][1], sections[after][0]], directions));
            }
        }
    }
    for (index, (stretch, [start, end])) in stretches.iter().zip(sections).enumerate() {
        let across = |[from, middle, to]: Section, is_last: bool| {
            if is_last && ends == Ends::Round {
                [Some(Curve::arc_between(from, to, PI)), None]
            } else {
                [line(from, middle), line(middle, to)]
            }
        };
        if stretch.half_widths != [0.0; 2] {
            let sides = [
                [stretch.side(start[2], end[2], 1.0), None],
                across([end[2], end[1], end[0]], index + 1 == count),
                [stretch.side(end[0], start[0], -1.0), None],
                across(start, index == 0),
            ];
            rings.push(sides.into_iter().flatten().flatten().collect());
        }
    }
    rings.into_iter().filter(|ring| ring.len() > 1).map(|ring| Shape::Solid(vec![ring])).collect()
}

/// The section that two stretches can share, if the joint is smooth or its mitre fits within both.
fn mitre(before: &Stretch, after: &Stretch) -> Option<Section> {
    let (corner, half_width) = (before.end(1), before.half_widths[1]);
    let direction = before.curve.tangent(1.0);
    let turn = angle_between(direction, after.curve.tangent(0.0));
    let reach = half_width * (turn / 2.0).tan();
    let has_room = |stretch: &Stretch| {
        let is_even = stretch.curve.is_straight() && stretch.half_widths == [half_width; 2];
        is_even && 2.0 * reach.abs() < (stretch.end(1) - stretch.end(0)).norm()
    };
    let is_smooth = turn.abs() < SMOOTH && after.half_widths[0] == half_width;
    let fits = turn.abs() < PI / 2.0 + SMOOTH && has_room(before) && has_room(after);
    let across = left_of(direction) * half_width - direction * reach;
    (is_smooth || fits).then(|| [corner + across, corner, corner - across])
}

/// Fills the outside of a bend. Past a right angle the tip is cut off, half a width beyond the corner.
fn wedge([before, after]: [Section; 2], directions: [Point; 2]) -> Vec<Curve> {
    let turn = angle_between(directions[0], directions[1]);
    let outside = if turn > 0.0 { 2 } else { 0 };
    let (corner, from, to) = (before[1], before[outside], after[outside]);
    let reach = (from - corner).norm().min((to - corner).norm()) * (turn.abs() / 2.0).tan().min(1.0);
    let tips = [from + directions[0] * reach, to - directions[1] * reach];
    if turn.abs() < SMOOTH || reach == 0.0 {
        Vec::new()
    } else if (tips[1] - tips[0]).norm() < SMOOTH * reach {
        polygon(&[corner, from, tips[0], to])
    } else {
        polygon(&[corner, from, tips[0], tips[1], to])
    }
}
