//! The closed shapes that an outline or a hole can be.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::path::Path;
use super::polar::Polar;
use crate::Refusal;
use crate::refusal::require_positive;
use numerics::geometry::{Curve, Point, outline};

pub const SHAPE_KINDS: [&str; 7] = ["rectangle", "circle", "ellipse", "polygon", "polar", "path", "array"];

/// An object with exactly one key, which names the shape.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Shape {
    Rectangle(Rectangle),
    Circle(Circle),
    Ellipse(Ellipse),
    /// The vertices as `[x, y]`, in order. The first may be repeated at the end.
    Polygon(Vec<[f64; 2]>),
    Polar(Polar),
    Path(Path),
    /// For holes and regions.
    Array(Array),
}

/// Copies of a shape in rows and columns, centred on the shape's own place.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = ShapeArray)]
pub struct Array {
    #[schema(no_recursion)]
    shape: Box<Shape>,
    /// Along x, and along y.
    #[schema(min_items = 2, max_items = 2)]
    count: [usize; 2],
    /// From one copy to the next.
    #[schema(min_items = 2, max_items = 2)]
    pitch: [f64; 2],
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Rectangle {
    /// `[x, y]`; the origin by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 2, max_items = 2)]
    center: Option<[f64; 2]>,
    width: f64,
    height: f64,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Circle {
    /// `[x, y]`; the origin by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 2, max_items = 2)]
    center: Option<[f64; 2]>,
    radius: f64,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Ellipse {
    /// `[x, y]`; the origin by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 2, max_items = 2)]
    center: Option<[f64; 2]>,
    /// `[a, b]`, along x and y before any rotation.
    #[schema(min_items = 2, max_items = 2)]
    semi_axes: [f64; 2],
    /// Anticlockwise about the centre.
    #[serde(skip_serializing_if = "Option::is_none")]
    rotation_degrees: Option<f64>,
}

impl Shape {
    /// A measure of the work that checking it takes.
    pub fn curve_count(&self) -> usize {
        match self {
            Self::Rectangle(_) | Self::Circle(_) | Self::Ellipse(_) => 4,
            Self::Polygon(vertices) => vertices.len(),
            Self::Polar(polar) => polar.curve_count(),
            Self::Path(path) => path.curve_count(),
            Self::Array(array) => array.shape.curve_count().saturating_mul(array.cells()),
        }
    }

    pub fn copies(&self) -> usize {
        if let Self::Array(array) = self { array.shape.copies().saturating_mul(array.cells()) } else { 1 }
    }

    /// A closed chain for each copy.
    pub fn chains(&self) -> Result<Vec<Vec<Curve>>, Refusal> {
        let (key, curves) = match self {
            Self::Rectangle(rectangle) => ("rectangle", rectangle.curves()),
            Self::Circle(circle) => ("circle", circle.curves()),
            Self::Ellipse(ellipse) => ("ellipse", ellipse.curves()),
            Self::Polygon(vertices) => ("polygon", polygon_curves(vertices)),
            Self::Polar(polar) => ("polar", polar.curves()),
            Self::Path(path) => ("path", path.curves()),
            Self::Array(array) => return array.chains().map_err(|refusal| refusal.within("array")),
        };
        curves.map(|curves| vec![curves]).map_err(|refusal| refusal.within(key))
    }
}

impl Array {
    /// At least 1, so that an empty array cannot hide a vast one from the limits.
    fn cells(&self) -> usize {
        self.count[0].max(1).saturating_mul(self.count[1].max(1))
    }

    fn chains(&self) -> Result<Vec<Vec<Curve>>, Refusal> {
        if let Some(axis) = self.count.iter().position(|&count| count == 0) {
            return Err(Refusal::new("The count is 0. Give 1 or more, or remove the array.")
                .within(axis)
                .within("count"));
        }
        if let Some(axis) = (0..2).find(|&axis| self.count[axis] > 1 && self.pitch[axis] <= 0.0) {
            let message = format!("The pitch is {:?}. Give a number above 0.", self.pitch[axis]);
            return Err(Refusal::new(message).within(axis).within("pitch"));
        }
        let original = self.shape.chains().map_err(|refusal| refusal.within("shape"))?;
        let offset =
            |axis: usize, index: usize| (index as f64 - (self.count[axis] - 1) as f64 / 2.0) * self.pitch[axis];
        let mut chains = Vec::new();
        for cell in 0..self.cells() {
            let shift = Point::new(offset(0, cell % self.count[0]), offset(1, cell / self.count[0]));
            chains.extend(original.iter().map(|chain| chain.iter().map(|curve| curve.shifted(shift)).collect()));
        }
        Ok(chains)
    }
}

impl Rectangle {
    fn curves(&self) -> Result<Vec<Curve>, Refusal> {
        let (width, height) = (require_positive("width", self.width)?, require_positive("height", self.height)?);
        Ok(outline::rectangle(self.center.unwrap_or_default().into(), width, height))
    }
}

impl Circle {
    fn curves(&self) -> Result<Vec<Curve>, Refusal> {
        Ok(outline::circle(self.center.unwrap_or_default().into(), require_positive("radius", self.radius)?))
    }
}

impl Ellipse {
    fn curves(&self) -> Result<Vec<Curve>, Refusal> {
        if let Some(index) = self.semi_axes.iter().position(|&length| length <= 0.0) {
            let message = format!("A semi-axis is {:?}. Give a number above 0.", self.semi_axes[index]);
            return Err(Refusal::new(message).within(index).within("semi_axes"));
        }
        let angle = self.rotation_degrees.unwrap_or_default().to_radians();
        Ok(outline::ellipse(self.center.unwrap_or_default().into(), self.semi_axes, angle))
    }
}

fn polygon_curves(vertices: &[[f64; 2]]) -> Result<Vec<Curve>, Refusal> {
    if vertices.len() < 3 {
        return Err(Refusal::new(format!("The polygon has too few vertices: {}. Give at least 3.", vertices.len())));
    }
    Ok(outline::polygon(&vertices.iter().map(|&vertex| vertex.into()).collect::<Vec<_>>()))
}
