//! SVG's basic shapes and paths as chains of curves.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use svgtypes::{NumberListParser, PathParser, PathSegment};

use super::super::affine::Affine;
use super::super::shape::{line, polygon, polyline, quadratic, upright_arc};
use super::measure::Measure;
use numerics::geometry::{Curve, Point, left_of};

/// Relative steps that should return to the start miss it by this share of the coordinates.
const ROUNDING: f64 = 1e-12;

/// `None` if the element is no shape.
pub fn chains(name: &str, element: &Measure, max_curves: usize) -> Result<Option<Vec<Vec<Curve>>>, String> {
    let ellipse = |radii: Point| element.point(["cx", "cy"]).map(|center| upright_arc(center, radii, 0.0, TAU));
    let chain = match name {
        "path" => return path(element.style.get("d").unwrap_or_default(), max_curves).map(Some),
        "line" => vec![Curve::Line([element.point(["x1", "y1"])?, element.point(["x2", "y2"])?])],
        "polyline" => polyline(&points(element)?),
        "polygon" => polygon(&points(element)?),
        "rect" => rectangle(element)?,
        "ellipse" => vec![ellipse(radii(element)?)?],
        "circle" => {
            let radius = element.length("r", element.viewport.norm() / 2f64.sqrt())?;
            vec![ellipse(Point::repeat(radius.unwrap_or_default().max(0.0)))?]
        }
        _ => return Ok(None),
    };
    Ok(Some(vec![chain]))
}

fn points(element: &Measure) -> Result<Vec<Point>, String> {
    let numbers = NumberListParser::from(element.style.get("points").unwrap_or_default());
    match numbers.collect::<Result<Vec<_>, _>>().as_deref().map(<[f64]>::as_chunks::<2>) {
        Ok((pairs, [])) => Ok(pairs.iter().copied().map(Point::from).collect()),
        _ => Err(element.invalid("points")),
    }
}

/// Each radius stands in for the other.
fn radii(element: &Measure) -> Result<Point, String> {
    let [x, y] = element.pair(["rx", "ry"])?;
    Ok([x.or(y), y.or(x)].map(|radius| radius.unwrap_or_default().max(0.0)).into())
}

fn rectangle(element: &Measure) -> Result<Vec<Curve>, String> {
    let (corner, size) = (element.point(["x", "y"])?, element.point(["width", "height"])?);
    if size.min() <= 0.0 {
        return Ok(Vec::new());
    }
    let radii = radii(element)?.inf(&(size / 2.0));
    let shares = [[1.0, 1.0], [0.0, 1.0], [0.0, 0.0], [1.0, 0.0]].map(Point::from);
    if radii.min() == 0.0 {
        return Ok(polygon(&shares.map(|share| corner + size.component_mul(&share))));
    }
    let inner = size - radii * 2.0;
    let arc = |index: usize| {
        upright_arc(
            corner + radii + inner.component_mul(&shares[index % 4]),
            radii,
            index as f64 * FRAC_PI_2,
            FRAC_PI_2,
        )
    };
    let side = |index: usize| {
        line(arc(index).point(1.0), arc(index + 1).point(0.0)).filter(|_| inner[index % 2] > ROUNDING * size.max())
    };
    Ok((0..4).flat_map(|index| [Some(arc(index)), side(index)]).flatten().collect())
}

fn path(data: &str, max_curves: usize) -> Result<Vec<Vec<Curve>>, String> {
    let (mut chains, mut chain) = (Vec::new(), Vec::new());
    let (mut start, mut here) = (Point::zeros(), Point::zeros());
    // The handles that a smooth cubic and a smooth quadratic would mirror.
    let mut handles = [None::<Point>; 2];
    for (index, segment) in PathParser::from(data).enumerate() {
        let segment = segment.map_err(|error| format!("segment {} of a path is not valid ({error})", index + 1))?;
        if index / 2 > max_curves {
            return Err(format!("a path has more than {max_curves} lines and curves"));
        }
        let from = here;
        let at = |is_absolute: bool, x: f64, y: f64| Point::new(x, y) + if is_absolute { Point::zeros() } else { from };
        let mirrored = std::mem::take(&mut handles).map(|handle| handle.map_or(from, |handle| from * 2.0 - handle));
        let mut cubic = |first: Point, second: Point, to: Point| {
            handles[0] = Some(second);
            (Some(Curve::Cubic([from, first, second, to])), to)
        };
        let straight = |to: Point| (line(from, to), to);
        let curve;
        (curve, here) = match segment {
            PathSegment::MoveTo { abs, x, y } => (None, at(abs, x, y)),
            PathSegment::ClosePath { .. } => {
                (line(from, start).filter(|_| (from - start).norm() > ROUNDING * start.norm().max(1.0)), start)
            }
            PathSegment::LineTo { abs, x, y } => straight(at(abs, x, y)),
            PathSegment::HorizontalLineTo { abs, x } => straight(Point::new(at(abs, x, 0.0).x, from.y)),
            PathSegment::VerticalLineTo { abs, y } => straight(Point::new(from.x, at(abs, 0.0, y).y)),
            PathSegment::CurveTo { abs, x1, y1, x2, y2, x, y } => {
                cubic(at(abs, x1, y1), at(abs, x2, y2), at(abs, x, y))
            }
            PathSegment::SmoothCurveTo { abs, x2, y2, x, y } => cubic(mirrored[0], at(abs, x2, y2), at(abs, x, y)),
            PathSegment::Quadratic { abs, x1, y1, x, y } => {
                (Some(quadratic([from, *handles[1].insert(at(abs, x1, y1)), at(abs, x, y)])), at(abs, x, y))
            }
            PathSegment::SmoothQuadratic { abs, x, y } => {
                (Some(quadratic([from, *handles[1].insert(mirrored[1]), at(abs, x, y)])), at(abs, x, y))
            }
            PathSegment::EllipticalArc { abs, rx, ry, x_axis_rotation, large_arc, sweep, x, y } => {
                let ellipse = Affine::rotation(x_axis_rotation) * Affine::scaling(rx.abs(), ry.abs());
                (arc([from, at(abs, x, y)], ellipse, large_arc, sweep), at(abs, x, y))
            }
        };
        chain.extend(curve);
        if matches!(segment, PathSegment::MoveTo { .. } | PathSegment::ClosePath { .. }) {
            chains.push(std::mem::take(&mut chain));
            start = here;
        }
    }
    chains.push(chain);
    chains.retain(|chain| !chain.is_empty());
    Ok(chains)
}

/// Solves for the arc where `ellipse` is the unit circle. An ellipse too small to span the ends is enlarged.
fn arc([from, to]: [Point; 2], ellipse: Affine, is_large: bool, is_positive: bool) -> Option<Curve> {
    /// The sine of half the sweep, below which the centre is lost to rounding.
    const FLAT: f64 = 1e-6;
    let chord = line(from, to)?;
    let Some(inverse) = ellipse.linear.try_inverse() else { return Some(chord) };
    let half = inverse * (to - from) / 2.0;
    let reach = half.norm();
    if reach < FLAT && !is_large {
        return Some(chord);
    }
    let sin = if reach > 1.0 - ROUNDING { 1.0 } else { reach };
    let sweep = 2.0 * if is_large { PI - sin.asin() } else { sin.asin() } * if is_positive { 1.0 } else { -1.0 };
    let offset = left_of(half) / sin * (1.0 - sin * sin).sqrt() * if is_large == is_positive { -1.0 } else { 1.0 };
    let spoke = -half - offset;
    let (center, axes) = ((from + to) / 2.0 + ellipse.linear * offset, ellipse.linear * (reach / sin));
    Some(Curve::Arc { center, axes, start: spoke.y.atan2(spoke.x), sweep })
}
