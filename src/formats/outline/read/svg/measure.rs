//! SVG lengths, transforms and viewports. An error is the cause alone; the caller knows the line.

use nalgebra::Matrix2;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, Transform, TransformOrigin, ViewBox};

use super::super::affine::Affine;
use super::style::Style;
use numerics::geometry::Point;
use study::refusal::quoted;

pub const METRES_PER_INCH: f64 = 0.0254;

/// An element's properties, with the size of the viewport that its percentages refer to.
pub struct Measure<'a> {
    pub style: Style<'a>,
    pub viewport: Point,
    pub pixels_per_inch: f64,
}

impl Measure<'_> {
    /// Pixels in one of a unit that has a physical size.
    pub fn physical(&self, unit: LengthUnit) -> Option<f64> {
        let per_inch = match unit {
            LengthUnit::In => 1.0,
            LengthUnit::Cm => 2.54,
            LengthUnit::Mm => 25.4,
            LengthUnit::Pt => 72.0,
            LengthUnit::Pc => 6.0,
            _ => return None,
        };
        Some(self.pixels_per_inch / per_inch)
    }

    fn resolved(&self, length: Length, whole: f64) -> Option<f64> {
        match length.unit {
            LengthUnit::None | LengthUnit::Px => Some(length.number),
            LengthUnit::Percent => Some(length.number / 100.0 * whole),
            unit => self.physical(unit).map(|pixels| length.number * pixels),
        }
    }

    pub fn invalid(&self, name: &str) -> String {
        format!("`{name}` is {}, which is not understood", quoted(self.style.get(name).unwrap_or_default()))
    }

    fn parsed<T: std::str::FromStr>(&self, name: &str) -> Result<Option<T>, String> {
        let text = self.style.get(name).filter(|text| *text != "auto");
        text.map(|text| text.parse().map_err(|_| self.invalid(name))).transpose()
    }

    pub fn length(&self, name: &str, whole: f64) -> Result<Option<f64>, String> {
        self.parsed(name)?.map(|length| self.resolved(length, whole).ok_or_else(|| self.invalid(name))).transpose()
    }

    pub fn pair(&self, [x, y]: [&str; 2]) -> Result<[Option<f64>; 2], String> {
        Ok([self.length(x, self.viewport.x)?, self.length(y, self.viewport.y)?])
    }

    pub fn point(&self, names: [&str; 2]) -> Result<Point, String> {
        Ok(self.pair(names)?.map(Option::unwrap_or_default).into())
    }

    pub fn transform(&self) -> Result<Affine, String> {
        let Some(text) = self.style.get("transform").filter(|text| *text != "none") else {
            return Ok(Affine::identity());
        };
        // In a style, the same functions carry units.
        let bare = text.replace("px", "").replace("deg", "");
        let Transform { a, b, c, d, e, f } = bare.parse().map_err(|_| self.invalid("transform"))?;
        let map = Affine { linear: Matrix2::new(a, c, b, d), shift: Point::new(e, f) };
        let Some(origin) = self.parsed::<TransformOrigin>("transform-origin")? else { return Ok(map) };
        if self.style.get("transform-box").is_some_and(|frame| frame != "view-box") {
            return Err(self.invalid("transform-box"));
        }
        let offsets =
            self.resolved(origin.x_offset, self.viewport.x).zip(self.resolved(origin.y_offset, self.viewport.y));
        let origin = offsets.map(|(x, y)| Point::new(x, y)).ok_or_else(|| self.invalid("transform-origin"))?;
        Ok(Affine::translation(origin) * map * Affine::translation(-origin))
    }

    /// The corner and the size.
    pub fn view_box(&self) -> Result<Option<[Point; 2]>, String> {
        Ok(self.parsed("viewBox")?.map(|ViewBox { x, y, w, h }| [Point::new(x, y), Point::new(w, h)]))
    }

    /// Fits a view box into a viewport of the given size.
    pub fn fit(&self, [corner, extent]: [Point; 2], size: Point) -> Result<Affine, String> {
        let ratio: AspectRatio = self.parsed("preserveAspectRatio")?.unwrap_or_default();
        let stretch = size.component_div(&extent);
        let scale = match ratio {
            AspectRatio { align: Align::None, .. } => stretch,
            AspectRatio { slice, .. } => Point::repeat(if slice { stretch.max() } else { stretch.min() }),
        };
        let shares = match ratio.align {
            Align::None | Align::XMinYMin => [0.0, 0.0],
            Align::XMidYMin => [0.5, 0.0],
            Align::XMaxYMin => [1.0, 0.0],
            Align::XMinYMid => [0.0, 0.5],
            Align::XMidYMid => [0.5, 0.5],
            Align::XMaxYMid => [1.0, 0.5],
            Align::XMinYMax => [0.0, 1.0],
            Align::XMidYMax => [0.5, 1.0],
            Align::XMaxYMax => [1.0, 1.0],
        };
        let margin = (size - extent.component_mul(&scale)).component_mul(&Point::from(shares));
        Ok(Affine::translation(margin) * Affine::scaling(scale.x, scale.y) * Affine::translation(-corner))
    }
}
