//! A cell of a layout or a block of a drawing: shapes on layers, and placements of other groups.

use super::affine::Affine;
use super::copies::Copies;
use super::notes::{LayerId, NO_SIZE, Remark};
use super::shape::{Shape, polygon};
use numerics::geometry::{Bounds, Curve, Point};
use study::Refusal;

/// What the groups of a file may hold together, in bytes for each curve that a plate may have.
const HELD_BYTES_PER_CURVE: usize = 5000;

pub struct Placement {
    pub name: String,
    /// Places the first copy.
    pub map: Affine,
    pub copies: Copies,
}

/// Nearly all of a die is polygons, whose corners take a fifth of the room of their sides.
pub enum Stored {
    Polygon(Box<[Point]>),
    Other(Box<Shape>),
}

impl Stored {
    fn of(shape: Shape) -> Self {
        match &shape {
            Shape::Solid(rings) if rings.len() == 1 && rings[0].iter().all(Curve::is_straight) => {
                Self::Polygon(rings[0].iter().map(|side| side.point(0.0)).collect())
            }
            _ => Self::Other(Box::new(shape)),
        }
    }

    pub fn shape(&self) -> Shape {
        match self {
            Self::Polygon(corners) => Shape::Solid(vec![polygon(corners)]),
            Self::Other(shape) => (**shape).clone(),
        }
    }

    pub fn curve_count(&self) -> usize {
        match self {
            Self::Polygon(corners) => corners.len(),
            Self::Other(shape) => shape.curve_count(),
        }
    }

    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Polygon(corners) => Bounds::around(corners.iter().copied()),
            Self::Other(shape) => Bounds::of_curves(shape.chains().iter().flatten()),
        }
    }

    /// Such a stroke is part of an outline that may reach anywhere.
    pub fn is_open(&self) -> bool {
        let is_open = |chain: &[Curve]| {
            (chain[0].point(0.0) - chain[chain.len() - 1].point(1.0)).norm() > 1e-9 * self.bounds().size()
        };
        matches!(self, Self::Other(shape) if matches!(&**shape, Shape::Stroke(chain) | Shape::Dashed(chain) if is_open(chain)))
    }
}

pub struct Item {
    /// `None` takes that of the placement.
    pub layer: Option<LayerId>,
    pub stored: Stored,
    pub copies: Option<Box<Copies>>,
}

pub struct Group {
    pub items: Vec<Item>,
    pub remarks: Vec<(Option<LayerId>, Remark)>,
    pub placements: Vec<(Option<LayerId>, Placement)>,
    /// How many more bytes the file's groups may take.
    pub room: usize,
}

impl Group {
    /// The first of a file.
    pub fn first(max_curves: usize) -> Self {
        Self::with_room(max_curves.saturating_mul(HELD_BYTES_PER_CURVE))
    }

    pub fn with_room(room: usize) -> Self {
        Self { items: Vec::new(), remarks: Vec::new(), placements: Vec::new(), room }
    }

    pub fn draw(&mut self, layer: Option<LayerId>, shape: Shape) -> Result<(), Refusal> {
        self.draw_copies(layer, shape, None)
    }

    pub fn draw_copies(&mut self, layer: Option<LayerId>, shape: Shape, copies: Option<Copies>) -> Result<(), Refusal> {
        let place = shape.chains().iter().flatten().next().map(|curve| curve.point(0.0));
        let Some(stored) = shape.without_dots().map(Stored::of) else {
            self.note(layer, Remark::skipped(NO_SIZE).at(place));
            return Ok(());
        };
        let each = if matches!(stored, Stored::Polygon(_)) { size_of::<Point>() } else { size_of::<Curve>() };
        self.take_room(2 * size_of::<Item>() + each * stored.curve_count())?;
        self.items.push(Item { layer, stored, copies: copies.map(Box::new) });
        Ok(())
    }

    pub fn note(&mut self, layer: Option<LayerId>, remark: Remark) {
        /// Labels come by the million. Later ones are counted with an earlier one of their kind.
        const RECENT: usize = 16;
        match self
            .remarks
            .iter_mut()
            .rev()
            .take(RECENT)
            .find(|(own, known)| *own == layer && known.message == remark.message)
        {
            Some((_, known)) => known.count += 1,
            None => {
                self.room = self.room.saturating_sub(2 * size_of::<Remark>() + remark.message.len());
                self.remarks.extend((self.room > 0).then_some((layer, remark)));
            }
        }
    }

    pub fn place(&mut self, layer: Option<LayerId>, placement: Placement) -> Result<(), Refusal> {
        self.take_room(2 * size_of::<Placement>() + placement.name.len())?;
        self.placements.push((layer, placement));
        Ok(())
    }

    pub fn take_room(&mut self, bytes: usize) -> Result<(), Refusal> {
        let message = "The file holds more shapes than can be kept in memory. Save the device in a file of its own.";
        self.room = self.room.checked_sub(bytes).ok_or_else(|| Refusal::new(message))?;
        Ok(())
    }
}
