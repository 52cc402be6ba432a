//! An outline and its holes, made into a plate.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::shape::Shape;
use crate::numerics::geometry::{Curve, Edge, GeometryError, GeometryFault, Plate, Support};
use crate::study::refusal::coordinates;
use crate::study::{Limits, Refusal};

/// The plate. Shapes may run either way round, and no two edges may cross or touch.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Geometry {
    outer: Shape,
    #[serde(skip_serializing_if = "Option::is_none")]
    holes: Option<Vec<Shape>>,
}

impl Geometry {
    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        std::iter::once(&self.outer).chain(self.holes.iter().flatten())
    }

    pub fn curve_count(&self) -> usize {
        self.shapes().map(Shape::curve_count).sum()
    }

    /// Whether the shapes make a plate.
    pub fn check(&self, limits: &Limits) -> Result<(), Refusal> {
        plate(all_navier(self.rings(limits)?), &[]).map(|_| ())
    }

    /// The outline, then the holes.
    pub fn rings(&self, limits: &Limits) -> Result<Vec<Vec<Curve>>, Refusal> {
        let holes = self.shapes().count() - 1;
        if holes > limits.holes {
            return Err(
                Refusal::new(format!("There are {holes} holes. Keep at most {}.", limits.holes)).within("holes")
            );
        }
        require_few_curves(self.curve_count(), limits)?;
        self.shapes()
            .enumerate()
            .map(|(ring, shape)| shape.curves().map_err(|refusal| on_ring(refusal, ring)))
            .collect()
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

pub fn plate(rings: Vec<Vec<Edge>>, anchors: &[Vec<Curve>]) -> Result<Plate, Refusal> {
    Plate::supported(rings, anchors).map_err(explain)
}

fn on_ring(refusal: Refusal, ring: usize) -> Refusal {
    match ring {
        0 => refusal.within("outer"),
        _ => refusal.within(ring - 1).within("holes"),
    }
}

fn ring_name(ring: usize) -> String {
    match ring {
        0 => "the outline".into(),
        _ => format!("hole {}", ring - 1),
    }
}

fn explain(GeometryError { fault, ring, place }: GeometryError) -> Refusal {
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
    on_ring(Refusal { place, ..Refusal::new(message) }, ring)
}

pub fn all_navier(rings: Vec<Vec<Curve>>) -> Vec<Vec<Edge>> {
    let edge = |curve| Edge { curve, support: Support::Navier };
    rings.into_iter().map(|curves| curves.into_iter().map(edge).collect()).collect()
}
