//! DXF polylines, with their bulges and widths.

use super::super::band::{Ends, Stretch, widened};
use super::super::notes::{NO_SIZE, Remark};
use super::super::shape::{Shape, line};
use super::entity::Pen;
use super::pairs::Fields;
use numerics::geometry::{Curve, Point};
use study::Refusal;

const CLOSED: u32 = 1;
const MESH: u32 = 16 | 64;
/// Marks a vertex that steers a smoothed polyline without lying on it.
const FRAME_VERTEX: u32 = 16;
/// The centre of a flatter arc is so far off that its ends would be lost to rounding.
const SMALLEST_BULGE: f64 = 1e-6;

/// The bulge, tan(sweep / 4), and the widths belong to the stretch that starts here.
pub struct Vertex {
    point: Point,
    bulge: f64,
    widths: [f64; 2],
}

impl Vertex {
    pub fn read(fields: Fields, widths: [f64; 2]) -> Result<Self, Refusal> {
        let own = [fields.number(40, widths[0])?, fields.number(41, widths[1])?];
        let widths = if own == [0.0; 2] { widths } else { own };
        Ok(Self { point: fields.point(10)?, bulge: fields.number(42, 0.0)?, widths })
    }
}

pub fn stretches(vertices: &[Vertex], is_closed: bool) -> Vec<Stretch> {
    let successors = vertices.iter().skip(1).chain(vertices.first().filter(|_| is_closed));
    let stretch = |(from, to): (&Vertex, &Vertex)| {
        let chord = line(from.point, to.point)?;
        let is_straight = from.bulge.abs() < SMALLEST_BULGE;
        let curve = if is_straight { chord } else { Curve::arc_between(from.point, to.point, 4.0 * from.bulge.atan()) };
        Some(Stretch { curve, half_widths: from.widths.map(|width| width.abs() / 2.0) })
    };
    vertices.iter().zip(successors).filter_map(stretch).collect()
}

impl Pen<'_> {
    pub fn light_polyline(&mut self, entity: Fields) -> Result<(), Refusal> {
        let widths = [entity.number(43, 0.0)?; 2];
        let vertices = entity.parts(10).map(|vertex| Vertex::read(vertex, widths)).collect::<Result<Vec<_>, _>>()?;
        if entity.find(90).is_some() && entity.number(90, 0.0)? != vertices.len() as f64 {
            self.note(Remark::assumed("A polyline miscounts its vertices; those that it has were read"));
        }
        self.polyline(&vertices, entity.has_flag(70, CLOSED)?)
    }

    pub fn heavy_polyline(&mut self, entity: Fields, records: &[Fields]) -> Result<(), Refusal> {
        let widths = [entity.number(40, 0.0)?, entity.number(41, 0.0)?];
        let (mut vertices, mut heights) = (Vec::new(), Vec::new());
        for &record in records {
            if record.is("VERTEX") && !record.has_flag(70, FRAME_VERTEX)? {
                vertices.push(Vertex::read(record, widths)?);
                heights.push(record.number(30, 0.0)?);
            }
        }
        vertices.first().into_iter().for_each(|first| self.move_to(first.point));
        if entity.has_flag(70, MESH)? {
            self.note(Remark::skipped("A polygon mesh was skipped; explode it to have it read"));
            return Ok(());
        }
        self.check_level(&heights);
        self.polyline(&vertices, entity.has_flag(70, CLOSED)?)
    }

    fn polyline(&mut self, vertices: &[Vertex], is_closed: bool) -> Result<(), Refusal> {
        let mut stretches = stretches(vertices, is_closed);
        let is_thin = |stretch: &Stretch| stretch.half_widths == [0.0; 2];
        if stretches.is_empty() {
            self.note(Remark::skipped(NO_SIZE));
            return Ok(());
        }
        if stretches.iter().any(is_thin) {
            if !stretches.iter().all(is_thin) {
                self.note(Remark::assumed("A polyline that is wide only in part was read as its centre line"));
            }
            return self.draw(Shape::Stroke(stretches.into_iter().map(|stretch| stretch.curve).collect()));
        }
        self.note(Remark::assumed("A wide polyline was read as a band; give it width 0 if it is meant as an outline"));
        for Stretch { curve, half_widths } in &mut stretches {
            if !curve.is_straight() && half_widths[0] != half_widths[1] {
                *half_widths = [half_widths[0].midpoint(half_widths[1]); 2];
                self.note(Remark::assumed("A tapering arc was given its mean width"));
            }
        }
        let ends = if is_closed { Ends::Joined } else { Ends::Flush };
        widened(&stretches, ends).into_iter().try_for_each(|piece| self.draw(piece))
    }
}
