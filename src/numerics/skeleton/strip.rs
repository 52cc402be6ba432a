//! Where to cut a strip: a cell of two disks and two sides.
//!
//! Along the skeleton dr = n·dc for the normal n of either side, with c the centre and r the radius. A chord that
//! misses this by e at its ends strays by about e/4 between them.

use super::edge::{Edge, Site};
use super::polyline;
use super::touching::{Disk, Hit, Stretch};
use crate::geometry::Point;

/// Stretches shorter than this, in pieces, are not cut.
pub const SHORTEST_EXTENT: f64 = 1e-8;
/// A joint this near the end of a stretch, in pieces, counts as its end.
const JOINT_MARGIN: f64 = 1e-6;
/// Where the radius changes more slowly than this, it is at a neck or a bulge.
const LEVEL: f64 = 1e-6;
/// Normals that differ by less than this fix the skeleton only loosely, and it is followed no more closely.
const NEARLY_PARALLEL: f64 = 0.1;

/// At a joint, else at a neck or bulge, else in the middle if the skeleton bends. Side i starts at disk i.
pub fn next_cut(edge: &Edge, sides: [Stretch; 2], disks: [Disk; 2]) -> Option<Hit> {
    let rank = |side: Stretch| (middle_joint(side).is_some(), side.extent());
    let stretch = usize::from(rank(sides[0]) < rank(sides[1]));
    let side = sides[stretch];
    if let Some(step) = middle_joint(side) {
        return Some(Hit { stretch, step, site: edge.pieces[edge.after(side.from.piece, step)].ends[0] });
    }
    let [near, far] = [side, sides[1 - stretch]].map(|side| [side.from, last_site(edge, side)]);
    let normals = [[near[0].normal, far[1].normal], [near[1].normal, far[0].normal]];
    let [first, last] = normals.map(|[a, b]| if a.dot(&b) < 0.0 { a.perp(&b) } else { 0.0 });
    let fraction = if first * last < 0.0 && first.abs().min(last.abs()) > LEVEL {
        first / (first - last)
    } else if bends(disks, normals) {
        0.5
    } else {
        return None;
    };
    let (step, site) = side.at(edge, fraction);
    (side.extent() > SHORTEST_EXTENT).then_some(Hit { stretch, step, site })
}

/// At a corner, the site on this side of it.
fn last_site<'a>(edge: &'a Edge, side: Stretch<'a>) -> &'a Site {
    side.parts(edge).last().map_or(side.to, |(_, [_, end])| end)
}

fn bends([from, to]: [Disk; 2], normals: [[Point; 2]; 2]) -> bool {
    let miss = |normal: Point| normal.dot(&(to.center - from.center)) - (to.radius - from.radius);
    let straying = |[a, b]: [Point; 2]| {
        let sideways = (miss(a) - miss(b)) / (a - b).norm().max(NEARLY_PARALLEL);
        miss(a).abs().max(miss(b).abs()).max(sideways.abs()) / 4.0
    };
    normals.into_iter().any(|pair| straying(pair) > polyline::tolerance(from.radius.midpoint(to.radius)))
}

/// The step of the middle one of the joints well inside a stretch.
fn middle_joint(stretch: Stretch) -> Option<usize> {
    let first = 1 + usize::from(stretch.from.along > 1.0 - JOINT_MARGIN);
    let last = stretch.joints.saturating_sub(usize::from(stretch.to.along < JOINT_MARGIN));
    (first <= last).then(|| first.midpoint(last))
}
