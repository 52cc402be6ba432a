//! A DXF hatch as the area that it fills, whatever its pattern.

use std::f64::consts::TAU;

use super::super::notes::Remark;
use super::super::shape::{Shape, is_dot, line};
use super::super::sheet::too_many_curves;
use super::entity::{Pen, circular, elliptical};
use super::pairs::Fields;
use super::polyline::{Vertex, stretches};
use numerics::geometry::{Curve, Point};
use study::Refusal;

const EXTERNAL: u32 = 1;
const POLYLINE: u32 = 2;
const TEXT_BOX: u32 = 8;
const OUTERMOST: u32 = 16;

/// Gaps below these shares of a loop's size are rounding, and are not worth a note.
const UNSEEN_GAP: f64 = 1e-9;
const SLIGHT_GAP: f64 = 1e-6;

impl Pen<'_> {
    pub fn hatch(&mut self, entity: Fields) -> Result<(), Refusal> {
        // The style, the pattern and the seed points follow the loops and reuse their codes.
        let loops: Vec<Fields> = entity.before(75).before(98).parts(92).collect();
        let has_external = loops.iter().any(|path| path.has_flag(92, EXTERNAL) == Ok(true));
        let counted = match entity.number(75, 0.0)? {
            1.0 if has_external => Some(EXTERNAL | OUTERMOST),
            2.0 if has_external => Some(EXTERNAL),
            _ => None,
        };
        let (mut rings, mut curve_count) = (Vec::new(), 0);
        for path in loops {
            self.move_to(path.point(10)?);
            if path.has_flag(92, TEXT_BOX)? || !counted.map_or(Ok(true), |mask| path.has_flag(92, mask))? {
                self.note(Remark::skipped("A hatch island that is text, or that the hatch's style fills, was skipped"));
                continue;
            }
            let mut edges = Vec::new();
            if path.has_flag(92, POLYLINE)? {
                let vertices: Result<Vec<_>, _> = path.parts(10).map(|vertex| Vertex::read(vertex, [0.0; 2])).collect();
                edges.push(stretches(&vertices?, true).into_iter().map(|stretch| stretch.curve).collect());
            } else {
                for edge in path.parts(72) {
                    let Some(curves) = self.edge(edge)? else { return Ok(()) };
                    curve_count += curves.len();
                    if curve_count > self.max_curves {
                        return Err(too_many_curves("A hatch", self.max_curves));
                    }
                    edges.push(curves);
                }
            }
            rings.push(self.ring(edges));
        }
        self.draw(Shape::Solid(rings))
    }

    fn edge(&mut self, edge: Fields) -> Result<Option<Vec<Curve>>, Refusal> {
        // A clockwise edge gives its angles clockwise too.
        let sense = if edge.number(73, 1.0)? == 0.0 { -1.0 } else { 1.0 };
        let angles = [edge.number(50, 0.0)?, edge.number(51, 360.0)?].map(f64::to_radians);
        let curve = match edge.number(72, 0.0)? {
            1.0 => Curve::Line([edge.point(10)?, edge.point(11)?]),
            2.0 => match circular(edge, angles)? {
                Curve::Arc { center, axes, start, sweep } => {
                    Curve::Arc { center, axes, start: start * sense, sweep: sweep * sense }
                }
                other => other,
            },
            3.0 => {
                // These are true angles, where an ellipse that stands alone has parameters.
                let ratio = edge.number(40, 1.0)?;
                let parameter = |angle: f64| {
                    let parameter = angle.sin().atan2(angle.cos() * ratio);
                    parameter + TAU * ((angle - parameter) / TAU).round()
                };
                elliptical(edge, ratio * sense, angles.map(parameter))?
            }
            4.0 => return self.spline(edge, (94, 42), false),
            _ => return Err(edge.0[0].damaged("a hatch has an edge of unknown type")),
        };
        Ok(Some(vec![curve]))
    }

    /// Joins edges in their order. Exporters do not always keep their directions, or make them meet.
    fn ring(&mut self, mut edges: Vec<Vec<Curve>>) -> Vec<Curve> {
        edges.retain(|edge| !edge.iter().all(is_dot));
        let ends = |edge: &[Curve]| [edge[0].point(0.0), edge[edge.len() - 1].point(1.0)];
        let Some([origin, _]) = edges.first().map(|edge| ends(edge)) else { return Vec::new() };
        let size = edges.iter().flatten().map(|curve| (curve.point(0.5) - origin).norm()).fold(0.0, f64::max);
        for index in 0..edges.len() {
            let misfits = ends(&edges[index]).map(|end| match index {
                0 => -ends(&edges[1 % edges.len()]).map(|next| (next - end).norm()).into_iter().fold(size, f64::min),
                _ => (ends(&edges[index - 1])[1] - end).norm(),
            });
            if misfits[1] + SLIGHT_GAP * size < misfits[0] {
                edges[index] = edges[index].iter().rev().map(Curve::reversed).collect();
            }
        }
        let starts: Vec<Point> = edges.iter().map(|edge| ends(edge)[0]).collect();
        let mut ring = Vec::new();
        for (edge, &next) in edges.into_iter().zip(starts.iter().cycle().skip(1)) {
            let end = ends(&edge)[1];
            ring.extend(edge);
            ring.extend(line(end, next).filter(|_| (next - end).norm() > UNSEEN_GAP * size));
            if (next - end).norm() > SLIGHT_GAP * size {
                self.move_to(end);
                self.note(Remark::repaired("A gap in the boundary of a hatch was closed with a line"));
            }
        }
        ring
    }
}
