//! The plate's edge and borders as the constraints of a Delaunay triangulation, with every vertex on the true curve.

use std::collections::BTreeMap;

use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::{Segment, Sizing};
use crate::geometry::{Curve, Plate, Point, angle_between};
use crate::run::SolveError;

/// No segment of the normalised plate is cut shorter than this.
const SHORTEST_SEGMENT: f64 = 1e-9;
/// Far corners keep nearly straight runs of the edge off the convex hull, where they make slivers.
const FRAME: [[f64; 2]; 4] = [[-4.0, -4.0], [4.0, -4.0], [4.0, 4.0], [-4.0, 4.0]];

#[derive(Clone, Copy)]
pub struct Vertex {
    pub point: Point,
    /// The wanted length of edges here.
    pub size: f64,
    pub is_corner: bool,
    pub is_on_curve: bool,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(Point2::new(self.point.x, self.point.y))
    }
}

/// A triangulation of the plate and its surroundings.
pub struct Constrained<'a> {
    pub plate: &'a Plate,
    pub sizing: &'a Sizing<'a>,
    pub cdt: ConstrainedDelaunayTriangulation<Vertex>,
    /// By their ends.
    pub segments: BTreeMap<[u32; 2], Segment>,
}

impl<'a> Constrained<'a> {
    /// Cuts the edge until the sliver between each chord and its curve holds no other chord. From then on
    /// the chords bound a region of the plate's own topology, however they are split.
    pub fn new(plate: &'a Plate, sizing: &'a Sizing<'a>) -> Result<Self, SolveError> {
        let mut this = Self { plate, sizing, cdt: Default::default(), segments: BTreeMap::new() };
        let far =
            |point: [f64; 2]| Vertex { point: point.into(), size: f64::INFINITY, is_corner: false, is_on_curve: false };
        let (mut vertices, mut starts) = (FRAME.map(far).to_vec(), Vec::new());
        for ring in plate.rings() {
            let first = vertices.len() as u32;
            for (index, side) in ring.clone().zip(&plate.sides()[ring.clone()]) {
                starts.push(vertices.len() as u32);
                for span in cuts(&side.curve, sizing)?.windows(2) {
                    let from = vertices.len() as u32;
                    let is_corner = span[0] == 0.0 && side.starts_at_corner();
                    vertices.push(Vertex { is_corner, ..this.on_curve(side.curve.point(span[0])) });
                    let to = if index + 1 == ring.end && span[1] == 1.0 { first } else { from + 1 };
                    this.add(Segment { ends: [from, to], side: index, span: [span[0], span[1]] });
                }
                sizing.allow(vertices.len())?;
            }
        }
        this.add_borders(&mut vertices, starts)?;
        loop {
            let constraints = this.segments.values().map(|segment| segment.ends.map(|end| end as usize)).collect();
            this.cdt = ConstrainedDelaunayTriangulation::try_bulk_load_cdt(vertices.clone(), constraints, |_| {})
                .map_err(|_| this.unmeshable(Point::zeros()))?;
            if this.cdt.num_vertices() < vertices.len() {
                let lost = vertices.iter().zip(this.cdt.vertices()).find(|(kept, v)| kept.point != v.data().point);
                return Err(this.unmeshable(lost.map_or(Point::zeros(), |(vertex, _)| vertex.point)));
            }
            let crowded: Vec<Segment> = this.segments.values().filter(|s| this.is_crowded(s)).copied().collect();
            if crowded.is_empty() {
                return Ok(this);
            }
            for segment in crowded {
                let (t, vertex) = this.split_point(&segment)?;
                this.segments.remove(&segment.ends);
                segment.split(vertices.len() as u32, t).into_iter().for_each(|part| this.add(part));
                vertices.push(vertex);
            }
            sizing.allow(vertices.len())?;
        }
    }

    /// `joints` has the vertex at the start of each side.
    fn add_borders(&mut self, vertices: &mut Vec<Vertex>, mut joints: Vec<u32>) -> Result<(), SolveError> {
        let (division, side_count) = (&self.plate.division, joints.len());
        for &point in division.joints.iter().skip(side_count) {
            joints.push(vertices.len() as u32);
            vertices.push(self.on_curve(point));
        }
        for (&vertex, is_corner) in joints.iter().zip(division.corners()) {
            vertices[vertex as usize].is_corner |= is_corner;
        }
        for (side, border) in (side_count..).zip(&division.borders) {
            let mut rest = Segment { ends: border.joints.map(|joint| joints[joint]), side, span: [0.0, 1.0] };
            // With two segments or more, none can have the same ends as another curve's.
            let cuts = Some(cuts(&border.curve, self.sizing)?).filter(|cuts| cuts.len() > 2);
            for &t in cuts.as_ref().map_or(&[0.5][..], |cuts| &cuts[1..cuts.len() - 1]) {
                let before;
                [before, rest] = rest.split(vertices.len() as u32, t);
                vertices.push(self.on_curve(border.curve.point(t)));
                self.add(before);
            }
            self.add(rest);
            self.sizing.allow(vertices.len())?;
        }
        Ok(())
    }

    fn add(&mut self, segment: Segment) {
        self.segments.insert(segment.ends, segment);
    }

    /// Whether the plate lies on both of its sides.
    pub fn is_border(&self, segment: &Segment) -> bool {
        segment.side >= self.plate.sides().len()
    }

    pub fn vertex(&self, point: Point) -> Vertex {
        Vertex { point, size: (self.sizing.size)(point), is_corner: false, is_on_curve: false }
    }

    fn on_curve(&self, point: Point) -> Vertex {
        Vertex { is_on_curve: true, ..self.vertex(point) }
    }

    pub fn unmeshable(&self, place: Point) -> SolveError {
        SolveError::Unmeshable { place: self.plate.frame().restore(place) }
    }

    pub fn edge_of(&self, segment: &Segment) -> Option<FixedDirectedEdgeHandle> {
        let [from, to] = segment.ends.map(handle);
        self.cdt.get_edge_from_neighbors(from, to).filter(|edge| edge.is_constraint_edge()).map(|edge| edge.fix())
    }

    /// The angles from the chord to the curve at its two ends, positive where the curve bulges into the plate.
    pub fn leans(&self, segment: &Segment) -> [f64; 2] {
        let curve = self.plate.curve(segment.side);
        if curve.is_straight() {
            return [0.0; 2];
        }
        let [from, to] = segment.ends.map(|end| self.cdt.vertex(handle(end)).data().point);
        let [start, end] = segment.span.map(|t| angle_between(to - from, curve.tangent(t)));
        [start, -end]
    }

    /// Whether the curve takes over half of an angle of the triangle into which it bulges.
    pub fn is_crowded(&self, segment: &Segment) -> bool {
        let Some(edge) = self.edge_of(segment).map(|edge| self.cdt.directed_edge(edge)) else { return true };
        let ends = edge.vertices().map(|vertex| vertex.data().point);
        self.leans(segment).into_iter().enumerate().any(|(end, lean)| {
            let apex = if lean > 0.0 { edge.opposite_vertex() } else { edge.rev().opposite_vertex() };
            let room = |apex: Point| angle_between(ends[1 - end] - ends[end], apex - ends[end]).abs();
            lean != 0.0 && apex.is_some_and(|apex| 2.0 * lean.abs() > room(apex.data().point))
        })
    }

    /// Next to a corner, cuts fall at powers of two from it, so that its two sides come to match.
    fn split_point(&self, segment: &Segment) -> Result<(f64, Vertex), SolveError> {
        let [from, to] = segment.ends.map(|end| *self.cdt.vertex(handle(end)).data());
        let length = (to.point - from.point).norm();
        if length < SHORTEST_SEGMENT {
            return Err(self.unmeshable(from.point));
        }
        let shell = (length * 2.0 / 3.0).log2().floor().exp2() / length;
        let fraction = match (from.is_corner, to.is_corner) {
            (true, false) => shell,
            (false, true) => 1.0 - shell,
            _ => 0.5,
        };
        let curve = self.plate.curve(segment.side);
        let t = curve.above_chord(segment.span, fraction);
        Ok((t, self.on_curve(curve.point(t))))
    }

    pub fn split(&mut self, segment: Segment) -> Result<(), SolveError> {
        let (t, vertex) = self.split_point(&segment)?;
        let failure = self.unmeshable(vertex.point);
        let (edge, count) = (self.edge_of(&segment).ok_or(failure.clone())?, self.cdt.num_vertices());
        self.cdt.remove_constraint_edge(edge.as_undirected());
        self.cdt.insert_with_hint(vertex, handle(segment.ends[0])).map_err(|_| failure.clone())?;
        self.segments.remove(&segment.ends);
        for part in segment.split(count as u32, t) {
            let [from, to] = part.ends.map(handle);
            if self.cdt.num_vertices() == count || self.cdt.try_add_constraint(from, to).len() != 1 {
                return Err(failure);
            }
            self.add(part);
        }
        Ok(())
    }
}

fn handle(vertex: u32) -> FixedVertexHandle {
    FixedVertexHandle::from_index(vertex as usize)
}

/// Parameters from 0 to 1 that share a curve evenly among segments of the wanted size and turn.
fn cuts(curve: &Curve, sizing: &Sizing) -> Result<Vec<f64>, SolveError> {
    let count = curve.feature_count();
    let mut pending: Vec<[f64; 2]> = (0..count).rev().map(|i| [i, i + 1].map(|k| k as f64 / count as f64)).collect();
    // Each mark is a parameter and the number of segments wanted up to it.
    let (mut marks, mut total) = (vec![(0.0, 0.0)], 0.0);
    while let Some([from, to]) = pending.pop() {
        let middle = from.midpoint(to);
        let [a, b, c] = [from, middle, to].map(|t| curve.point(t));
        let turn: f64 = [from, to].map(|t| angle_between(curve.tangent(t), curve.tangent(middle)).abs()).iter().sum();
        let size = [a, b, c].map(sizing.size);
        let demand = |size: f64| ((c - a).norm() / size).max(turn / sizing.max_turn);
        if demand(size[0].min(size[1]).min(size[2])) > 0.7 && (c - a).norm() > 100.0 * SHORTEST_SEGMENT {
            pending.extend([[middle, to], [from, middle]]);
        } else {
            total += demand(size[1]).min(1.0);
            marks.push((to, total));
            sizing.allow(total as usize)?;
        }
    }
    let segments = (total - 0.05).ceil().max(1.0) as usize;
    let cut = |i: usize| {
        let wanted = total * i as f64 / segments as f64;
        let after = marks.partition_point(|mark| mark.1 < wanted);
        let ((t0, count0), (t1, count1)) = (marks[after - 1], marks[after]);
        t0 + (t1 - t0) * (wanted - count0) / (count1 - count0)
    };
    Ok([0.0].into_iter().chain((1..segments).map(cut)).chain([1.0]).collect())
}
