//! An outline and its holes, made into a plate.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::shape::Shape;
use crate::numerics::geometry::{GeometryError, GeometryFault, Plate};
use crate::study::refusal::rounded;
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
    pub fn plate(&self, limits: &Limits) -> Result<Plate, Refusal> {
        let holes = self.holes.as_deref().unwrap_or_default();
        if holes.len() > limits.holes {
            let message = format!("There are {} holes. Keep at most {}.", holes.len(), limits.holes);
            return Err(Refusal::new(message).within("holes"));
        }
        let shapes = || std::iter::once(&self.outer).chain(holes);
        let curve_count: usize = shapes().map(Shape::curve_count).sum();
        if curve_count > limits.curves {
            return Err(Refusal::new(format!(
                "The shapes amount to {curve_count} vertices and segments. Simplify them to at most {}; arcs and \
                 cubics need far fewer than polygons.",
                limits.curves
            )));
        }
        let rings = shapes().enumerate().map(|(ring, shape)| shape.curves().map_err(|refusal| on_ring(refusal, ring)));
        let mut rings = rings.collect::<Result<Vec<_>, _>>()?;
        Plate::new(rings.remove(0), rings).map_err(explain)
    }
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
    // A coordinate that is rounding noise beside the other reads better as 0.
    let noise = 1e-12 * place[0].abs().max(place[1].abs());
    let [x, y] = place.map(|coordinate| if coordinate.abs() <= noise { 0.0 } else { rounded(coordinate, 7) });
    let at = format!("({x:?}, {y:?})");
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
