//! Draws one DXF entity as seen from above.

use std::f64::consts::TAU;

use nalgebra::Matrix2;

use super::super::affine::Affine;
use super::super::group::Group;
use super::super::notes::{LayerId, Remark};
use super::super::shape::{Shape, polygon, upright_arc};
use super::pairs::Fields;
use super::spline::{Spline, interpolated};
use numerics::geometry::{Curve, Point, left_of};
use study::refusal::{Refusal, quoted};

/// A plane at this slope is foreshortened by less than 1e-8.
const LEVEL: f64 = 1e-4;

pub struct Pen<'a> {
    group: &'a mut Group,
    layer: Option<LayerId>,
    /// From the entity's own coordinates to those of its block.
    pub plane: Affine,
    /// Where notes about the entity point.
    place: Option<Point>,
    pub max_curves: usize,
    pub is_dashed: bool,
}

impl<'a> Pen<'a> {
    /// `None`, and a note, if the entity is no part of the plan view.
    pub fn for_entity(
        entity: Fields,
        layer: Option<LayerId>,
        group: &'a mut Group,
        max_curves: usize,
    ) -> Result<Option<Self>, Refusal> {
        const SPATIAL_POLYLINE: u32 = 8;
        let is_in = |kinds: &[&str]| kinds.iter().any(|kind| entity.is(kind));
        let has_own_axes = is_in(&["CIRCLE", "ARC", "LWPOLYLINE", "INSERT", "HATCH", "SOLID", "TRACE", "TEXT"])
            || entity.is("POLYLINE") && !entity.has_flag(70, SPATIAL_POLYLINE)?;
        let (lean, rise) = (entity.point(210)?.norm(), entity.number(230, 1.0)?);
        // The format's arbitrary-axis rule turns x round for a normal that points down.
        let plane = Affine::scaling(if has_own_axes && rise < 0.0 { -1.0 } else { 1.0 }, 1.0);
        let place = entity.find(10).and_then(|_| entity.point(10).ok()).map(|point| plane.point(point));
        let mut pen = Self { group, layer, plane, place, max_curves, is_dashed: false };
        if entity.has_flag(67, 1)? {
            pen.note(Remark::skipped("An entity in paper space was skipped"));
        } else if entity.has_flag(60, 1)? {
            pen.note(Remark::skipped("An invisible entity was skipped"));
        } else if (has_own_axes || entity.is("ELLIPSE")) && lean > LEVEL * rise.abs() {
            pen.note(Remark::skipped("An entity that is tilted out of the xy plane was skipped"));
        } else {
            return Ok(Some(pen));
        }
        Ok(None)
    }

    pub fn move_to(&mut self, point: Point) {
        self.place = Some(self.plane.point(point));
    }

    pub fn note(&mut self, remark: Remark) {
        self.group.note(self.layer, remark.at(self.place));
    }

    pub fn draw(&mut self, shape: Shape) -> Result<(), Refusal> {
        let shape = match shape {
            Shape::Stroke(chain) if self.is_dashed => Shape::Dashed(chain),
            shape => shape,
        };
        self.group.draw(self.layer, shape.mapped(&self.plane))
    }

    pub fn entity(&mut self, entity: Fields, vertices: &[Fields]) -> Result<(), Refusal> {
        let kind = String::from_utf8_lossy(entity.text(0)).to_uppercase();
        let curves = match kind.as_str() {
            "LINE" => {
                self.check_level(&[entity.number(30, 0.0)?, entity.number(31, 0.0)?]);
                vec![Curve::Line([entity.point(10)?, entity.point(11)?])]
            }
            "CIRCLE" => vec![circular(entity, [0.0, TAU])?],
            "ARC" => vec![circular(entity, [entity.number(50, 0.0)?, entity.number(51, 360.0)?].map(f64::to_radians))?],
            "ELLIPSE" => {
                let ratio = entity.number(40, 1.0)? * entity.number(230, 1.0)?.signum();
                vec![elliptical(entity, ratio, [entity.number(41, 0.0)?, entity.number(42, TAU)?])?]
            }
            "SPLINE" => {
                const CLOSED: u32 = 1;
                self.check_level(&entity.numbers(30)?);
                let Some(curves) = self.spline(entity, (71, 41), entity.has_flag(70, CLOSED)?)? else { return Ok(()) };
                curves
            }
            "LWPOLYLINE" => return self.light_polyline(entity),
            "POLYLINE" => return self.heavy_polyline(entity, vertices),
            "HATCH" => return self.hatch(entity),
            "SOLID" | "TRACE" | "3DFACE" => {
                let last = if entity.find(13).is_some() { 13 } else { 12 };
                // The corners of a solid or a trace come in zigzag order.
                let codes = if kind == "3DFACE" { [10, 11, 12, last] } else { [10, 11, last, 12] };
                let corners = codes.into_iter().map(|code| entity.point(code)).collect::<Result<Vec<_>, _>>()?;
                self.check_level(&[entity.number(30, 0.0)?, entity.number(31, 0.0)?, entity.number(32, 0.0)?]);
                return self.draw(Shape::Solid(vec![polygon(&corners)]));
            }
            _ => {
                let has_outline = ["REGION", "3DSOLID", "BODY", "MPOLYGON", "MLINE", "ACAD_PROXY_ENTITY"];
                let advice = if has_outline.contains(&kind.as_str()) { "; explode it to have it read" } else { "" };
                self.note(Remark::skipped(format!("An entity of type {} was skipped{advice}", quoted(&kind))));
                return Ok(());
            }
        };
        self.draw(Shape::Stroke(curves))
    }

    pub fn check_level(&mut self, heights: &[f64]) {
        const ROUNDING: f64 = 1e-9;
        if heights.iter().any(|height| (height - heights[0]).abs() > ROUNDING * heights[0].abs().max(1.0)) {
            self.note(Remark::assumed("An entity that varies in z was read as seen from above"));
        }
    }

    /// Splines in hatches keep their degree and weights under other codes than those that stand alone.
    pub fn spline(
        &mut self,
        fields: Fields,
        (degree_code, weight_code): (u16, u16),
        is_closed: bool,
    ) -> Result<Option<Vec<Curve>>, Refusal> {
        let controls = fields.points(10)?;
        if controls.is_empty() {
            let (points, tangents) = (fields.points(11)?, [fields.point(12)?, fields.point(13)?]);
            points.first().into_iter().for_each(|&first| self.move_to(first));
            self.note(Remark::assumed("A spline with fit points only was read as the cubic spline through them"));
            return Ok(Some(interpolated(points, tangents, is_closed)));
        }
        let (degree, knots) = (fields.number(degree_code, 3.0)? as usize, fields.numbers(40)?);
        if knots.is_empty() {
            self.note(Remark::assumed("A spline without knots was given even ones"));
        }
        match Spline::new(degree, &controls, fields.numbers(weight_code)?, knots) {
            Ok(spline) => spline.curves(self.max_curves).map(Some),
            Err(fault) => {
                self.note(Remark::skipped(format!("A spline was skipped because {fault}")));
                Ok(None)
            }
        }
    }
}

/// Anticlockwise from one angle to the other. Angles a whole turn apart, to the digits written, give a full turn.
fn sweep_between([from, to]: [f64; 2]) -> f64 {
    const ROUNDING: f64 = 1e-5;
    if ((to - from).abs() - TAU).abs() < ROUNDING { TAU } else { (to - from).rem_euclid(TAU) }
}

pub fn circular(fields: Fields, angles: [f64; 2]) -> Result<Curve, Refusal> {
    let radii = Point::repeat(fields.number(40, 0.0)?.abs());
    Ok(upright_arc(fields.point(10)?, radii, angles[0] % TAU, sweep_between(angles)))
}

pub fn elliptical(fields: Fields, ratio: f64, parameters: [f64; 2]) -> Result<Curve, Refusal> {
    let major = fields.point(11)?;
    let axes = Matrix2::from_columns(&[major, left_of(major) * ratio]);
    let sweep = if parameters[0] == parameters[1] { TAU } else { sweep_between(parameters) };
    Ok(Curve::Arc { center: fields.point(10)?, axes, start: parameters[0] % TAU, sweep })
}
