//! Delaunay refinement to a size field. Points go in as a front from the edge inwards, each where it
//! makes a triangle of the wanted size (Rebay's and Üngör's off-centres).

use spade::Triangulation;
use spade::handles::{FixedFaceHandle, InnerTag};

use super::boundary::{Constrained, Vertex};
use super::{Mesh, Segment, Sizing, edge_lengths};
use crate::geometry::{Plate, Point, circumcentre, left_of};
use crate::run::SolveError;

/// Circumradius over wanted size; an equilateral triangle of that size has 0.58.
const LARGEST_RADIUS: f64 = 0.74;
/// Circumradius over shortest edge, for a smallest angle of 26°.
const WORST_SHAPE: f64 = 1.14;
/// The height of a new triangle over its base, at most: an apex of 32°.
const TALLEST: f64 = 1.75;

type Face = FixedFaceHandle<InnerTag>;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Outside,
    Good,
    TooLarge,
    Skinny,
}

pub fn triangulate(plate: &Plate, sizing: &Sizing) -> Result<Mesh, SolveError> {
    let mut work = Constrained::new(plate, sizing)?;
    loop {
        let faces = work.inner_faces()?;
        sizing.allow(faces.len())?;
        let count = work.cdt.num_vertices();
        for (face, corners, point) in work.proposals(&faces) {
            if work.corners(face) == corners {
                work.insert(face, point)?;
            }
        }
        if work.cdt.num_vertices() == count {
            let crowded: Vec<Segment> = work.segments.values().filter(|s| work.bulges_inward(s)).copied().collect();
            if crowded.is_empty() {
                let mut mesh = work.into_mesh(&faces);
                mesh.smooth();
                return Ok(mesh);
            }
            crowded.into_iter().try_for_each(|segment| work.split(segment))?;
        }
    }
}

impl Constrained<'_> {
    fn corners(&self, face: Face) -> [u32; 3] {
        self.cdt.face(face).vertices().map(|vertex| vertex.index() as u32)
    }

    fn bulges_inward(&self, segment: &Segment) -> bool {
        (self.is_border(segment) || self.leans(segment).iter().any(|&lean| lean > 0.0)) && self.is_crowded(segment)
    }

    /// The faces that can be reached from the left of a segment without crossing another.
    fn inner_faces(&self) -> Result<Vec<Face>, SolveError> {
        let mut reached = vec![false; self.cdt.num_all_faces()];
        let mut pending: Vec<_> = self.segments.values().filter_map(|segment| self.edge_of(segment)).collect();
        let borders = self.segments.values().filter(|segment| self.is_border(segment));
        pending.extend(borders.filter_map(|segment| self.edge_of(segment)).map(|edge| edge.rev()));
        let mut faces = Vec::new();
        while let Some(edge) = pending.pop().map(|edge| self.cdt.directed_edge(edge)) {
            let face = edge.face().as_inner().ok_or_else(|| self.unmeshable(Point::zeros()))?;
            if !std::mem::replace(&mut reached[face.index()], true) {
                faces.push(face.fix());
                let open = face.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge());
                pending.extend(open.map(|edge| edge.rev().fix()));
            }
        }
        Ok(faces)
    }

    fn judge(&self, face: Face) -> Verdict {
        let edges = self.cdt.face(face).adjacent_edges();
        let vertices: [Vertex; 3] = edges.map(|edge| *edge.from().data());
        let points = vertices.map(|vertex| vertex.point);
        let radius = (circumcentre(points) - points[0]).norm();
        if radius > LARGEST_RADIUS * vertices.iter().map(|vertex| vertex.size).sum::<f64>() / 3.0 {
            return Verdict::TooLarge;
        }
        let lengths = edge_lengths(points);
        let k = shortest(lengths, |_| true).expect("a triangle has edges");
        // A needle across a tip or a neck is harmless while it has no large angle, and may be unavoidable.
        let spans_plate =
            !edges[k].is_constraint_edge() && edges[k].vertices().iter().all(|vertex| vertex.data().is_on_curve);
        let is_needle = (lengths[(k + 1) % 3] - lengths[(k + 2) % 3]).abs() < 0.5 * lengths[k];
        if radius <= WORST_SHAPE * lengths[k] || (spans_plate && is_needle) { Verdict::Good } else { Verdict::Skinny }
    }

    /// A new point for each skinny face, and for each large one that borders on finished mesh.
    fn proposals(&self, faces: &[Face]) -> Vec<(Face, [u32; 3], Point)> {
        let mut verdicts = vec![Verdict::Outside; self.cdt.num_all_faces()];
        faces.iter().for_each(|&face| verdicts[face.index()] = self.judge(face));
        let mut proposals = Vec::new();
        for &face in faces.iter().filter(|face| verdicts[face.index()] != Verdict::Good) {
            let edges = self.cdt.face(face).adjacent_edges();
            let points = edges.map(|edge| edge.from().data().point);
            let is_base = |k: usize| {
                verdicts[face.index()] == Verdict::Skinny
                    || matches!(verdicts[edges[k].rev().face().index()], Verdict::Good | Verdict::Outside)
            };
            let lengths = edge_lengths(points);
            if let Some(k) = shortest(lengths, is_base) {
                let [from, to] = edges[k].vertices().map(|vertex| *vertex.data());
                proposals.push((lengths[k], (face, self.corners(face), off_centre(from, to, circumcentre(points)))));
            }
        }
        proposals.sort_by(|a, b| a.0.total_cmp(&b.0));
        proposals.into_iter().map(|(_, proposal)| proposal).collect()
    }

    /// Inserts a point of the face's circumcircle, or else splits the segment that it comes too near.
    fn insert(&mut self, face: Face, point: Point) -> Result<(), SolveError> {
        if let Some(segment) = self.encroached(face, point) {
            return self.split(segment);
        }
        let (vertex, hint) = (self.vertex(point), self.cdt.face(face).vertices()[0].fix());
        self.cdt.insert_with_hint(vertex, hint).map(|_| ()).map_err(|_| self.unmeshable(point))
    }

    /// A segment round the cavity of `point` that has the point beyond it, or within its diametral circle.
    fn encroached(&self, face: Face, point: Point) -> Option<Segment> {
        let (mut cavity, mut next) = (vec![face], 0);
        while let Some(&face) = cavity.get(next) {
            for edge in self.cdt.face(face).adjacent_edges() {
                let [from, to] = edge.vertices().map(|vertex| vertex.data().point - point);
                if edge.is_constraint_edge() {
                    let encroaches = from.dot(&to) < 0.0 || from.perp(&to) <= 0.0;
                    let [start, end] = edge.vertices().map(|vertex| vertex.index() as u32);
                    let segment = self.segments.get(&[start, end]).or_else(|| self.segments.get(&[end, start]));
                    if encroaches && let Some(&segment) = segment {
                        return Some(segment);
                    }
                } else if let Some(beyond) = edge.rev().face().as_inner() {
                    let corners = beyond.vertices().map(|vertex| vertex.data().point);
                    let centre = circumcentre(corners);
                    if (point - centre).norm() < (corners[0] - centre).norm() && !cavity.contains(&beyond.fix()) {
                        cavity.push(beyond.fix());
                    }
                }
            }
            next += 1;
        }
        None
    }

    fn into_mesh(self, faces: &[Face]) -> Mesh {
        let (mut vertices, mut new_index) = (Vec::new(), vec![None; self.cdt.num_vertices()]);
        let mut renumber = |old: u32| {
            *new_index[old as usize].get_or_insert_with(|| {
                vertices
                    .push(self.cdt.vertex(spade::handles::FixedVertexHandle::from_index(old as usize)).data().point);
                vertices.len() as u32 - 1
            })
        };
        let triangles = faces.iter().map(|&face| self.corners(face).map(&mut renumber)).collect();
        let segments = self.segments.values().map(|s| Segment { ends: s.ends.map(&mut renumber), ..*s });
        let (borders, boundary) = segments.partition(|segment| self.is_border(segment));
        Mesh { vertices, triangles, boundary, borders }
    }
}

fn shortest(lengths: [f64; 3], eligible: impl Fn(usize) -> bool) -> Option<usize> {
    (0..3).filter(|&k| eligible(k)).min_by(|&a, &b| lengths[a].total_cmp(&lengths[b]))
}

/// The apex of an ideal triangle on a base, unless the circumcentre comes first.
fn off_centre(from: Vertex, to: Vertex, centre: Point) -> Point {
    let (middle, base) = ((from.point + to.point) / 2.0, (to.point - from.point).norm());
    let inward = left_of(to.point - from.point) / base;
    let height = (0.75f64.sqrt() * from.size.midpoint(to.size)).clamp(0.6 * base, TALLEST * base);
    if (centre - middle).dot(&inward) > height { middle + inward * height } else { centre }
}
