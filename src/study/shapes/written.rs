//! Closed chains of curves, written as the shapes of a request.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use numerics::geometry::{Bounds, Curve, Point};

/// A cubic over this many radians of an ellipse strays from it by 1e-6 of its size.
const CUBIC_SWEEP: f64 = PI / 16.0;

/// Of a shape's largest coordinate. A float has nearly sixteen.
const DIGITS: f64 = 14.0;

/// The outline comes first.
pub fn geometry(rings: &[Vec<Curve>]) -> Value {
    json!({"outer": shape(&rings[0]), "holes": rings[1..].iter().map(|ring| shape(ring)).collect::<Vec<_>>()})
}

fn pair(point: Point) -> [f64; 2] {
    point.into()
}

/// Without the noise that scaling and turning leave in the last digits.
pub fn shape(ring: &[Curve]) -> Value {
    let Bounds { low, high } = Bounds::of_curves(ring);
    let whole_digits = low.abs().sup(&high.abs()).max().log10().ceil();
    let mut shape = exact_shape(ring);
    tidy(&mut shape, (DIGITS - whole_digits).clamp(0.0, 300.0) as usize);
    shape
}

fn tidy(value: &mut Value, decimals: usize) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| tidy(item, decimals)),
        Value::Object(fields) => fields.values_mut().for_each(|field| tidy(field, decimals)),
        _ => {
            let text = value.as_f64().map(|number| format!("{number:.decimals$}"));
            // Adding 0 turns -0 into 0.
            *value = text.and_then(|text| text.parse::<f64>().ok()).map(|number| number + 0.0).into();
        }
    }
}

fn exact_shape(ring: &[Curve]) -> Value {
    match ring {
        [whole @ Curve::Arc { center, axes, sweep, .. }] if sweep.abs() > TAU - 1e-6 => {
            if let Some((_, radius)) = whole.circle() {
                return json!({"circle": {"center": pair(*center), "radius": radius}});
            }
            let square = axes * axes.transpose();
            let (mean, spread) = (square.trace() / 2.0, ((square.m11 - square.m22) / 2.0).hypot(square.m12));
            let rotation = (2.0 * square.m12).atan2(square.m11 - square.m22).to_degrees() / 2.0;
            let semi_axes = [(mean + spread).sqrt(), axes.determinant().abs() / (mean + spread).sqrt()];
            json!({"ellipse": {"center": pair(*center), "semi_axes": semi_axes, "rotation_degrees": rotation}})
        }
        _ if ring.iter().all(Curve::is_straight) => {
            json!({"polygon": ring.iter().map(|side| pair(side.point(0.0))).collect::<Vec<_>>()})
        }
        _ => {
            let parts: Vec<Curve> = ring.iter().flat_map(drawable_parts).collect();
            let ends = parts.iter().cycle().skip(1).map(|next| next.point(0.0));
            let segments: Vec<Value> = parts.iter().zip(ends).map(|(part, to)| segment(part, to)).collect();
            json!({"path": {"start": pair(parts[0].point(0.0)), "segments": segments}})
        }
    }
}

/// The curve as lines, cubics, and circular arcs of at most half a turn.
pub fn drawable_parts(curve: &Curve) -> Vec<Curve> {
    let (Curve::Arc { sweep, .. } | Curve::Polar { sweep, .. }) = curve else { return vec![curve.clone()] };
    let longest = match curve {
        Curve::Polar { radius, .. } => {
            CUBIC_SWEEP / f64::from(radius.iter().fold(2, |most, term| term.order.max(most)))
        }
        _ if curve.circle().is_some() => 1.001 * PI,
        _ => CUBIC_SWEEP,
    };
    let count = (sweep.abs() / longest).ceil().max(1.0);
    let part = |i: u32| {
        let part = curve.part([f64::from(i) / count, f64::from(i + 1) / count]);
        let ([from, leaving, _], [to, arriving, _]) = (part.jet(0.0), part.jet(1.0));
        let handle = 4.0 / 3.0 * (sweep / count / 4.0).tan() / (sweep / count);
        if curve.circle().is_some() {
            part
        } else {
            Curve::Cubic([from, from + leaving * handle, to - arriving * handle, to])
        }
    };
    (0..count as u32).map(part).collect()
}

fn segment(curve: &Curve, to: Point) -> Value {
    match curve {
        Curve::Cubic([_, first, second, _]) => {
            json!({"cubic": {"controls": [pair(*first), pair(*second)], "to": pair(to)}})
        }
        Curve::Arc { .. } if Curve::arc_through(curve.point(0.0), curve.point(0.5), to).is_some() => {
            json!({"arc": {"through": pair(curve.point(0.5)), "to": pair(to)}})
        }
        _ => json!({"line": {"to": pair(to)}}),
    }
}
