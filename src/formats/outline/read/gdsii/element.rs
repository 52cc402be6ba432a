//! One element of a GDSII cell, in database units.

use super::super::affine::Affine;
use super::super::band::Ends;
use super::super::copies::Copies;
use super::super::group::{Group, Placement};
use super::super::notes::{LayerId, Remark};
use super::super::path;
use super::super::shape::{Shape, polygon};
use super::super::sheet::{Sheet, too_many_curves};
use super::records::*;
use numerics::geometry::Point;
use study::Refusal;

const MIRRORED: u16 = 0x8000;
const ABSOLUTE_SCALE_OR_ANGLE: u16 = 0x0006;

pub struct Element<'a> {
    start: Record<'a>,
    records: Vec<Record<'a>>,
    points: Vec<Point>,
}

impl<'a> Element<'a> {
    pub fn read(start: Record<'a>, stream: &mut Stream<'a>) -> Result<Self, Refusal> {
        let mut element = Self { start, records: Vec::new(), points: Vec::new() };
        loop {
            let record = stream.record()?;
            match record.kind {
                ENDEL if element.points.is_empty() => return Err(start.damaged("the element has no points")),
                ENDEL => return Ok(element),
                // A large polygon takes several records.
                XY => element.points.extend(record.points()?),
                kind if kind == ENDSTR || record.starts_element() => {
                    return Err(start.damaged("the element has no end"));
                }
                kind if element.find(kind).is_none() => element.records.push(record),
                _ => {}
            }
        }
    }

    fn find(&self, kind: u8) -> Option<&Record<'a>> {
        self.records.iter().find(|record| record.kind == kind)
    }

    fn required(&self, kind: u8, name: &str) -> Result<&Record<'a>, Refusal> {
        self.find(kind).ok_or_else(|| self.start.damaged(&format!("the element has no {name} record")))
    }

    fn short(&self, kind: u8) -> Result<u16, Refusal> {
        self.find(kind).map_or(Ok(0), |record| record.short(0))
    }

    fn length(&self, kind: u8) -> Result<f64, Refusal> {
        self.find(kind).map_or(Ok(0.0), Record::length)
    }

    fn real(&self, kind: u8, default: f64) -> Result<f64, Refusal> {
        self.find(kind).map_or(Ok(default), |record| record.real(0))
    }

    pub fn add_to(&self, group: &mut Group, sheet: &mut Sheet) -> Result<(), Refusal> {
        let type_record = match self.start.kind {
            SREF | AREF => return self.place(group),
            TEXT => TEXTTYPE,
            NODE => NODETYPE,
            BOX => BOXTYPE,
            _ => DATATYPE,
        };
        if self.points.len() - 1 > sheet.max_curves {
            return Err(too_many_curves("A single element", sheet.max_curves));
        }
        let name = format!("{}/{}", self.required(LAYER, "LAYER")?.short(0)?, self.short(type_record)?);
        let layer = Some(sheet.layer(&name));
        let skipped = match self.start.kind {
            TEXT => "A text label was skipped",
            NODE => "An electrical node was skipped",
            PATH if self.length(WIDTH)? == 0.0 => "A path of no width was skipped",
            PATH => return self.widen(layer, group),
            _ => match polygon(&self.points) {
                sides if sides.len() < 3 => "A polygon with fewer than three corners was skipped",
                sides => return group.draw(layer, Shape::Solid(vec![sides])),
            },
        };
        group.note(layer, Remark::skipped(skipped).at(self.points[0]));
        Ok(())
    }

    fn place(&self, group: &mut Group) -> Result<(), Refusal> {
        let (origin, flags, scale) = (self.points[0], self.short(STRANS)?, self.real(MAG, 1.0)?);
        if flags & ABSOLUTE_SCALE_OR_ANGLE != 0 {
            group.note(None, Remark::assumed("An absolute magnification or angle was read as relative").at(origin));
        }
        let scaling = Affine::scaling(scale, if flags & MIRRORED == 0 { scale } else { -scale });
        let map = Affine::translation(origin) * Affine::rotation(self.real(ANGLE, 0.0)?) * scaling;
        let (mut counts, mut steps) = ([1, 1], [Point::zeros(); 2]);
        if self.start.kind == AREF {
            let record = self.required(COLROW, "COLROW")?;
            counts = [record.short(0)?, record.short(1)?].map(usize::from);
            if counts.contains(&0) || self.points.len() != 3 {
                return Err(self.start.damaged("an array needs three points and at least one row and column"));
            }
            // The far corners are given in the parent's frame, so the grid is neither turned nor mirrored.
            steps = [0, 1].map(|axis| (self.points[axis + 1] - origin) / counts[axis] as f64);
        }
        group.place(
            None,
            Placement { name: self.required(SNAME, "SNAME")?.name(), map, copies: Copies::Grid { counts, steps } },
        )
    }

    fn widen(&self, layer: Option<LayerId>, group: &mut Group) -> Result<(), Refusal> {
        let width = self.length(WIDTH)?;
        let (half, place) = (width.abs() / 2.0, self.points[0]);
        if width < 0.0 {
            group.note(layer, Remark::assumed("A path's absolute width was read as scaling with its cell").at(place));
        }
        let (ends, extensions) = match self.short(PATHTYPE)? {
            0 => (Ends::Flush, [0.0; 2]),
            1 => (Ends::Round, [0.0; 2]),
            2 => (Ends::Flush, [half; 2]),
            4 => (Ends::Flush, [self.length(BGNEXTN)?, self.length(ENDEXTN)?]),
            other => return Err(self.start.damaged(&format!("the path has the unknown end type {other}"))),
        };
        let pieces = path::widen(self.points.clone(), half, ends, extensions);
        if pieces.is_empty() {
            group.note(layer, Remark::skipped(path::NO_LENGTH).at(place));
        }
        pieces.into_iter().try_for_each(|piece| group.draw(layer, piece))
    }
}
