//! Finds the borders between a plate's regions, and joins them to each other and to its edge.

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::division::{Border, Division, JOIN};
use super::pieces::Piece;
use super::{Bounds, Curve, Edge, Plate, Point, Region};

type Joints = RTree<GeomWithData<[f64; 2], usize>>;

impl Plate {
    /// Each region is given as anchors are.
    pub fn divided(&self, regions: &[Vec<Vec<Curve>>]) -> Self {
        let curves: Vec<Curve> = (0..regions.len()).flat_map(|first| self.border_of(&regions[first..])).collect();
        let touching = self.with_borders(&curves, Vec::new()).touching_points();
        let mut plate = self.with_borders(&self.with_borders(&curves, touching).blunted_borders(), Vec::new());
        let region = |chains: &Vec<Vec<Curve>>| Region::new(&self.frame().normalise_chains(chains));
        plate.division.regions = regions.iter().map(region).collect();
        plate
    }

    /// With its sides and these curves cut wherever one of them ends, and at these further `ends`.
    fn with_borders(&self, curves: &[Curve], mut ends: Vec<Point>) -> Self {
        ends.extend(curves.iter().flat_map(|curve| [curve.point(0.0), curve.point(1.0)]));
        let mut plate = self.cut_at(&ends);
        let starts = plate.sides().iter().map(|side| side.curve.point(0.0));
        let (mut joints, mut index) = (Vec::new(), Joints::new());
        for (count, point) in starts.chain(ends).enumerate() {
            if count < plate.sides().len() || joint_at(&index, point).is_none() {
                index.insert(GeomWithData::new(point.into(), joints.len()));
                joints.push(point);
            }
        }
        let borders = without_repeats(curves.iter().flat_map(|curve| between_joints(curve, &index)).collect());
        plate.division = Division { regions: Vec::new(), borders, joints };
        plate
    }

    /// The curve of a side; or of a border, counting on from the last side.
    pub fn curve(&self, index: usize) -> &Curve {
        match index.checked_sub(self.sides().len()) {
            Some(border) => &self.division.borders[border].curve,
            None => &self.sides()[index].curve,
        }
    }

    /// What of the first region's edge lies within the plate, and outside the others.
    fn border_of(&self, regions: &[Vec<Vec<Curve>>]) -> Vec<Curve> {
        let own = self.sides().len()..self.sides().len() + regions[0].iter().map(Vec::len).sum::<usize>();
        let parts = self.less(&regions.concat()).into_iter().flatten().flatten();
        parts.filter(|part| own.contains(&part.source)).map(|part| part.curve).collect()
    }

    /// With a side starting at each of these points that lies on the edge.
    fn cut_at(&self, points: &[Point]) -> Self {
        let mut cuts = vec![Vec::new(); self.sides().len()];
        for (place, _) in points.iter().map(|&point| self.nearest_edge(point)).filter(|(_, apart)| *apart < JOIN) {
            cuts[place.side].push(place.t);
        }
        let edges = |index: usize| {
            let side = &self.sides()[index];
            parts(&side.curve, cuts[index].clone()).into_iter().map(|curve| Edge { curve, support: side.support })
        };
        self.with_edges(self.rings().iter().map(|ring| ring.clone().flat_map(edges).collect()).collect())
    }
}

fn joint_at(joints: &Joints, point: Point) -> Option<usize> {
    let (nearest, square) = joints.nearest_neighbor_with_distance_2(point.into())?;
    (square.sqrt() < 2.0 * JOIN).then_some(nearest.data)
}

/// A curve cut at these parameters, but for those that would leave a part with next to no length.
fn parts(curve: &Curve, mut cuts: Vec<f64>) -> Vec<Curve> {
    let is_short = |span: [f64; 2]| curve.part(span).rough_length() < 2.0 * JOIN;
    cuts.retain(|&t| !is_short([0.0, t]) && !is_short([t, 1.0]));
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|later, earlier| is_short([*earlier, *later]));
    [&[0.0], &cuts[..], &[1.0]].concat().array_windows().map(|&span| curve.part(span)).collect()
}

fn between_joints(curve: &Curve, joints: &Joints) -> Vec<Border> {
    let mut cuts = Vec::new();
    for piece in Piece::cut(curve, 0) {
        let Bounds { low, high } = Bounds::around(piece.ends).grown(piece.bulge() + JOIN);
        for joint in joints.locate_in_envelope(AABB::from_corners(low.into(), high.into())) {
            let point = Point::from(*joint.geom());
            let t = curve.nearest_within(piece.span, point);
            cuts.extend(((curve.point(t) - point).norm() < JOIN).then_some(t));
        }
    }
    let border = |curve: Curve| {
        let [from, to] = [0.0, 1.0].map(|t| joints.nearest_neighbor(curve.point(t).into()).map(|joint| joint.data));
        (from != to || curve.rough_length() > 8.0 * JOIN).then_some(Border { curve, joints: [from?, to?] })
    };
    parts(curve, cuts).into_iter().filter_map(border).collect()
}

/// Where regions are flush with each other, both have given the same border.
fn without_repeats(mut borders: Vec<Border>) -> Vec<Border> {
    let ends = |Border { joints: [from, to], .. }: &Border| (*from.min(to), *from.max(to));
    let is_same = |a: &Border, b: &Border| (a.curve.point(0.5) - b.curve.point(0.5)).norm() < 2.0 * JOIN;
    borders.sort_by_key(ends);
    let mut kept: Vec<Border> = Vec::new();
    for border in borders {
        if !kept.iter().rev().take_while(|known| ends(known) == ends(&border)).any(|known| is_same(known, &border)) {
            kept.push(border);
        }
    }
    kept
}
