//! The elements of one OASIS cell. A field that a record leaves out keeps its value from the record before.

use super::super::affine::Affine;
use super::super::band::Ends;
use super::super::copies::Copies;
use super::super::group::{Group, Placement};
use super::super::notes::{LayerId, Remark};
use super::super::path;
use super::super::shape::{Shape, polygon};
use super::super::sheet::Sheet;
use super::numbers::Cursor;
use super::records::{self, name_or_number};
use super::trapezoid;
use numerics::geometry::Point;
use study::Refusal;

/// The byte that says which fields a record has.
#[derive(Clone, Copy)]
struct Present(u8);

impl Present {
    fn has(self, bit: u8) -> bool {
        self.0 >> bit & 1 == 1
    }
}

/// Placements, labels and shapes each remember a position of their own.
#[derive(Clone, Copy)]
enum Element {
    Placement,
    Text,
    Shape,
}

#[derive(Default)]
struct ModalVariables {
    positions: [Point; 3],
    copies: Option<Copies>,
    cell: Option<String>,
    /// Each a number and a type.
    shape_layer: [Option<u64>; 2],
    text_layer: [Option<u64>; 2],
    size: [Option<f64>; 2],
    polygon: Option<Vec<Point>>,
    path: Option<Vec<Point>>,
    half_width: Option<f64>,
    extensions: [Option<f64>; 2],
    trapezoid: Option<u64>,
    radius: Option<f64>,
}

pub struct Cell {
    pub name: String,
    pub group: Group,
    pub is_relative: bool,
    last: ModalVariables,
}

/// Reads a field if it is `present`, and otherwise takes the last one.
fn field<'a, T: Clone>(
    cursor: &mut Cursor<'a>,
    present: bool,
    last: &mut Option<T>,
    read: impl FnOnce(&mut Cursor<'a>) -> Result<T, Refusal>,
) -> Result<T, Refusal> {
    if present {
        *last = Some(read(cursor)?);
    }
    last.clone().ok_or_else(|| never_given(cursor))
}

fn never_given(cursor: &Cursor) -> Refusal {
    cursor.damaged("a record repeats a value that was never given")
}

fn layer(
    cursor: &mut Cursor,
    present: Present,
    [number, kind]: &mut [Option<u64>; 2],
    sheet: &mut Sheet,
) -> Result<LayerId, Refusal> {
    let number = field(cursor, present.has(0), number, Cursor::unsigned)?;
    Ok(sheet.layer(&format!("{number}/{}", field(cursor, present.has(1), kind, Cursor::unsigned)?)))
}

impl Cell {
    pub fn new(name: String, group: Group) -> Self {
        Self { name, group, is_relative: false, last: ModalVariables::default() }
    }

    /// The position and the repetition with which every element ends. Their bits are `x_bit` and the two below.
    fn places(
        &mut self,
        cursor: &mut Cursor,
        present: Present,
        x_bit: u8,
        element: Element,
    ) -> Result<(Point, Option<Copies>), Refusal> {
        let position = &mut self.last.positions[element as usize];
        for axis in (0..2).filter(|&axis| present.has(x_bit - axis as u8)) {
            position[axis] = cursor.signed()? + if self.is_relative { position[axis] } else { 0.0 };
        }
        if !present.has(x_bit - 2) {
            return Ok((*position, None));
        }
        if let Some(copies) = cursor.repetition()? {
            let listed = if matches!(copies, Copies::Listed(..)) { copies.count() } else { 0 };
            self.group.take_room(size_of::<Copies>() + listed * size_of::<Point>())?;
            self.last.copies = Some(copies);
        }
        Ok((*position, Some(self.last.copies.clone().ok_or_else(|| never_given(cursor))?)))
    }

    pub fn placement(&mut self, cursor: &mut Cursor, is_scaled: bool) -> Result<(), Refusal> {
        let present = Present(cursor.byte()?);
        let name = field(cursor, present.has(7), &mut self.last.cell, |cursor| name_or_number(cursor, present.has(6)))?;
        let scale = if is_scaled && present.has(2) { cursor.real()? } else { 1.0 };
        let degrees = match is_scaled {
            true if present.has(1) => cursor.real()?,
            true => 0.0,
            false => 90.0 * f64::from(present.0 >> 1 & 3),
        };
        let (origin, copies) = self.places(cursor, present, 5, Element::Placement)?;
        let scaling = Affine::scaling(scale, if present.has(0) { -scale } else { scale });
        let map = Affine::translation(origin) * Affine::rotation(degrees) * scaling;
        self.group.place(None, Placement { name, map, copies: copies.unwrap_or(Copies::ONE) })
    }

    pub fn text(&mut self, cursor: &mut Cursor, sheet: &mut Sheet) -> Result<(), Refusal> {
        let present = Present(cursor.byte()?);
        if present.has(6) {
            name_or_number(cursor, present.has(5))?;
        }
        let layer = layer(cursor, present, &mut self.last.text_layer, sheet)?;
        let (place, _) = self.places(cursor, present, 4, Element::Text)?;
        self.group.note(Some(layer), Remark::skipped("A text label was skipped").at(place));
        Ok(())
    }

    /// `kind` is the record's number.
    pub fn shape(&mut self, cursor: &mut Cursor, kind: u64, sheet: &mut Sheet) -> Result<(), Refusal> {
        let present = Present(cursor.byte()?);
        if kind == records::EXTENDED_SHAPE {
            cursor.unsigned()?;
        }
        let layer = Some(layer(cursor, present, &mut self.last.shape_layer, sheet)?);
        let solid = |corners: Vec<Point>| vec![Shape::Solid(vec![polygon(&corners)])];
        let pieces = match kind {
            records::POLYGON => {
                solid(field(cursor, present.has(5), &mut self.last.polygon, |cursor| cursor.points(true))?)
            }
            records::PATH => self.path(cursor, present)?,
            records::CIRCLE => {
                vec![path::disk(Point::zeros(), field(cursor, present.has(5), &mut self.last.radius, Cursor::length)?)]
            }
            records::EXTENDED_SHAPE => cursor.string().map(|_| Vec::new())?,
            _ => solid(self.trapezoid(cursor, present, kind)?),
        };
        let (origin, copies) = self.places(cursor, present, 4, Element::Shape)?;
        if pieces.is_empty() {
            self.group
                .note(layer, Remark::skipped("A shape of no size, or of a tool's own kind, was skipped").at(origin));
        }
        let mut placed = pieces.into_iter().map(|piece| piece.mapped(&Affine::translation(origin)));
        placed.try_for_each(|piece| self.group.draw_copies(layer, piece, copies.clone()))
    }

    fn path(&mut self, cursor: &mut Cursor, present: Present) -> Result<Vec<Shape>, Refusal> {
        let half_width = field(cursor, present.has(6), &mut self.last.half_width, Cursor::length)?;
        let schemes = if present.has(7) { cursor.unsigned()? } else { 0 };
        let mut extensions = [0.0; 2];
        for (end, scheme) in [schemes >> 2 & 3, schemes & 3].into_iter().enumerate() {
            let read = |cursor: &mut Cursor| {
                if scheme == 3 { cursor.signed() } else { Ok(if scheme == 2 { half_width } else { 0.0 }) }
            };
            extensions[end] = field(cursor, scheme != 0, &mut self.last.extensions[end], read)?;
        }
        let points = field(cursor, present.has(5), &mut self.last.path, |cursor| cursor.points(false))?;
        self.group.take_room(points.len())?;
        Ok(path::widen(points, half_width, Ends::Flush, extensions))
    }

    /// Rectangles too.
    fn trapezoid(&mut self, cursor: &mut Cursor, present: Present, kind: u64) -> Result<Vec<Point>, Refusal> {
        const SQUARE: u64 = 25;
        let compact = match kind {
            records::COMPACT_TRAPEZOID => {
                Some(field(cursor, present.has(7), &mut self.last.trapezoid, Cursor::unsigned)?)
            }
            records::RECTANGLE if present.has(7) => Some(SQUARE),
            _ => None,
        };
        for (side, _) in self.last.size.iter_mut().zip([6, 5]).filter(|(_, bit)| present.has(*bit)) {
            *side = Some(cursor.length()?);
        }
        let size = trapezoid::compact_size(compact.unwrap_or(0), self.last.size).ok_or_else(|| never_given(cursor))?;
        self.last.size = size.map(Some);
        if let Some(compact) = compact {
            return trapezoid::compact_corners(compact, size)
                .ok_or_else(|| cursor.damaged("a trapezoid has an unknown form"));
        }
        let a = if kind == records::TRAPEZOID || kind == records::TRAPEZOID + 1 { cursor.signed()? } else { 0.0 };
        let b = if kind == records::TRAPEZOID || kind == records::TRAPEZOID + 2 { cursor.signed()? } else { 0.0 };
        Ok(trapezoid::corners(size, [a, b], present.has(7)))
    }
}
