//! An outline and its holes, made into a plate.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::shape::Shape;
use crate::refusal::coordinates;
use crate::{Limits, Refusal};
use numerics::geometry::{Curve, Edge, GeometryError, GeometryFault, Plate, Support};

/// The plate. Shapes may run either way round, and no two edges may cross or touch.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Geometry {
    outer: Shape,
    #[serde(skip_serializing_if = "Option::is_none")]
    holes: Option<Vec<Shape>>,
    /// Moves every edge of the plate outward by this length, so an over-etch is negative.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bias: Option<f64>,
}

impl Geometry {
    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        std::iter::once(&self.outer).chain(self.holes.iter().flatten())
    }

    pub fn curve_count(&self) -> usize {
        self.shapes().map(Shape::curve_count).fold(0, usize::saturating_add)
    }

    /// How many holes each entry of `holes` makes.
    pub fn hole_copies(&self) -> Vec<usize> {
        self.holes.iter().flatten().map(Shape::copies).collect()
    }

    /// Whether the shapes make a plate.
    pub fn check(&self, limits: &Limits) -> Result<(), Refusal> {
        plate(all_navier(self.rings(limits)?), &[], &self.hole_copies()).map(|_| ())
    }

    /// The outline, then the holes.
    pub fn rings(&self, limits: &Limits) -> Result<Vec<Vec<Curve>>, Refusal> {
        if self.outer.copies() > 1 {
            return Err(Refusal::new("The outline is an array. Give one shape: a job has one plate.").within("outer"));
        }
        let holes = self.hole_copies().into_iter().fold(0, usize::saturating_add);
        if holes > limits.holes {
            return Err(
                Refusal::new(format!("There are {holes} holes. Keep at most {}.", limits.holes)).within("holes")
            );
        }
        require_few_curves(self.curve_count(), limits)?;
        let each = self.shapes().enumerate().map(|(entry, shape)| shape.chains().map_err(|r| on_shape(r, entry)));
        Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
    }
}

pub fn require_few_curves(count: usize, limits: &Limits) -> Result<(), Refusal> {
    if count <= limits.curves {
        return Ok(());
    }
    Err(Refusal::new(format!(
        "The shapes amount to {count} vertices and segments. Simplify them to at most {}; arcs and cubics need far \
         fewer than polygons.",
        limits.curves
    )))
}

pub fn plate(rings: Vec<Vec<Edge>>, anchors: &[Vec<Curve>], hole_copies: &[usize]) -> Result<Plate, Refusal> {
    Plate::supported(rings, anchors).map_err(|error| explain(error, hole_copies))
}

/// Shapes count from the outline, which is 0.
fn on_shape(refusal: Refusal, shape: usize) -> Refusal {
    match shape {
        0 => refusal.within("outer"),
        _ => refusal.within(shape - 1).within("holes"),
    }
}

fn explain(GeometryError { fault, ring, place }: GeometryError, hole_copies: &[usize]) -> Refusal {
    let holes = (1..).zip(hole_copies).flat_map(|(shape, &copies)| std::iter::repeat_n(shape, copies));
    let shape_of: Vec<usize> = std::iter::once(0).chain(holes).collect();
    let ring_name = |ring: usize| match shape_of[ring] {
        0 => "the outline".into(),
        shape if hole_copies[shape - 1] > 1 => format!("a hole of array {}", shape - 1),
        shape => format!("hole {}", shape - 1),
    };
    let name = ring_name(ring);
    let at = coordinates(place);
    let message = match fault {
        GeometryFault::NoArea => {
            format!("At {at}, {name} has no area: it is a line, or a speck beside the plate. Widen it or remove it.")
        }
        GeometryFault::OutOfRange => {
            format!("At {at}, {name} is too large, too small or too far from the origin. Rescale it or move it.")
        }
        GeometryFault::Spike => format!("At {at}, {name} runs back along itself. Remove the spike."),
        GeometryFault::Crossing { other_ring } if other_ring == ring => {
            format!("At {at}, {name} crosses or touches itself. List its points in order round the edge.")
        }
        GeometryFault::Crossing { other_ring } => format!(
            "At {at}, {name} crosses or touches {}. Move them apart, or draw them as one shape.",
            ring_name(other_ring)
        ),
        GeometryFault::HoleOutside => format!("At {at}, {name} lies outside the plate. Move it inside or remove it."),
        GeometryFault::HoleInHole { other_ring } => {
            format!("At {at}, {name} lies inside {}. Remove one of them.", ring_name(other_ring))
        }
    };
    let place = place.iter().all(|coordinate| coordinate.is_finite()).then_some(place);
    on_shape(Refusal { place, ..Refusal::new(message) }, shape_of[ring])
}

pub fn all_navier(rings: Vec<Vec<Curve>>) -> Vec<Vec<Edge>> {
    let edge = |curve| Edge { curve, support: Support::Navier };
    rings.into_iter().map(|curves| curves.into_iter().map(edge).collect()).collect()
}
