//! A shape drawn segment by segment.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Refusal;
use numerics::geometry::{Curve, Point};

/// Each segment starts where the one before ended. A straight line closes any gap back to `start`.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Path {
    #[schema(min_items = 2, max_items = 2)]
    start: [f64; 2],
    segments: Vec<Segment>,
}

/// An object with exactly one key, which names the kind of segment.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Segment {
    Line(LineSegment),
    Arc(ArcSegment),
    Cubic(CubicSegment),
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct LineSegment {
    #[schema(min_items = 2, max_items = 2)]
    to: [f64; 2],
}

/// A circular arc.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct ArcSegment {
    /// Any point on the arc between its ends.
    #[schema(min_items = 2, max_items = 2)]
    through: [f64; 2],
    #[schema(min_items = 2, max_items = 2)]
    to: [f64; 2],
}

/// A cubic Bézier curve.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct CubicSegment {
    /// The two inner control points.
    #[schema(min_items = 2, max_items = 2)]
    controls: [[f64; 2]; 2],
    #[schema(min_items = 2, max_items = 2)]
    to: [f64; 2],
}

impl Path {
    pub fn curve_count(&self) -> usize {
        self.segments.len() + 1
    }

    pub fn curves(&self) -> Result<Vec<Curve>, Refusal> {
        if self.segments.is_empty() {
            return Err(Refusal::new("The path has no segments. Add a `line`, `arc` or `cubic`.").within("segments"));
        }
        let start = Point::from(self.start);
        let (mut curves, mut from) = (Vec::new(), start);
        for (index, segment) in self.segments.iter().enumerate() {
            curves.push(segment.curve(from).map_err(|refusal| refusal.within(index).within("segments"))?);
            from = segment.end();
        }
        if from != start {
            curves.push(Curve::Line([from, start]));
        }
        Ok(curves)
    }
}

impl Segment {
    fn end(&self) -> Point {
        let (Self::Line(LineSegment { to }) | Self::Arc(ArcSegment { to, .. }) | Self::Cubic(CubicSegment { to, .. })) =
            self;
        (*to).into()
    }

    fn curve(&self, from: Point) -> Result<Curve, Refusal> {
        let to = self.end();
        match self {
            Self::Line(_) => Ok(Curve::Line([from, to])),
            Self::Cubic(CubicSegment { controls: [first, second], .. }) => {
                Ok(Curve::Cubic([from, (*first).into(), (*second).into(), to]))
            }
            Self::Arc(arc) => Curve::arc_through(from, arc.through.into(), to).ok_or_else(|| {
                let message = if from == to {
                    "The arc ends where it starts. Draw a whole circle as two arcs, or as a `circle`."
                } else {
                    "The arc's start, `through` and `to` are in line. Move `through`, or use a `line`."
                };
                Refusal { place: Some(arc.through), ..Refusal::new(message) }.within("arc")
            }),
        }
    }
}
