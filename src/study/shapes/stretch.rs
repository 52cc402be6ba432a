//! Lengthens a drawing along one line, as a layout editor's stretch does.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Refusal;
use crate::refusal::coordinates;
use numerics::geometry::{Curve, Point};

/// Points at which a curve is looked at for crossings, and the halvings that place each.
const SAMPLES: usize = 64;
const HALVINGS: usize = 50;
/// Of a curve. A crossing this near to its end is at the end.
const AT_THE_END: f64 = 1e-9;

/// On every layer, what lies beyond a line moves, and what crosses it grows.
#[derive(Debug, Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Stretch {
    /// Along which shapes move.
    pub axis: Axis,
    /// Where the line crosses that axis, in the shapes as they were drawn.
    pub at: f64,
    /// A negative length shortens.
    pub by: f64,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = StretchAxis)]
pub enum Axis {
    X,
    Y,
}

impl Stretch {
    fn is_beyond(&self, point: Point) -> bool {
        point[self.axis as usize] > self.at
    }

    fn shift_at(&self, point: Point) -> Point {
        Point::ith(self.axis as usize, if self.is_beyond(point) { self.by } else { 0.0 })
    }

    pub fn crosses(&self, chain: &[Curve]) -> bool {
        let side = self.is_beyond(chain[0].point(0.0));
        chain.iter().any(|curve| self.is_beyond(curve.point(0.0)) != side || !self.crossings(curve).is_empty())
    }

    /// A straight side that crosses the line stays one side. A curve is cut there, and joined by a straight one.
    /// Each comes after the index of the side that it is made from.
    pub fn apply(&self, chain: &[Curve]) -> Result<Vec<(usize, Curve)>, Refusal> {
        let mut moved = Vec::new();
        for (index, curve) in chain.iter().enumerate() {
            if curve.is_straight() {
                moved.push((index, self.side([curve.point(0.0), curve.point(1.0)])?));
                continue;
            }
            let cuts = [vec![0.0], self.crossings(curve), vec![1.0]].concat();
            let parts = cuts.array_windows().map(|&span| curve.part(span));
            moved.extend(parts.map(|part| (index, part.shifted(self.shift_at(part.point(0.5))))));
        }
        let mut joined = Vec::new();
        for ((index, curve), (_, next)) in moved.iter().zip(moved.iter().cycle().skip(1)) {
            let ends = [curve.point(1.0), next.point(0.0)];
            let is_parted = self.by != 0.0 && (ends[1] - ends[0]).norm() > self.by.abs() / 2.0;
            if is_parted && self.by < 0.0 {
                return Err(self.too_short("a curve", ends[0]));
            }
            joined.push((*index, curve.clone()));
            joined.extend(is_parted.then_some((*index, Curve::Line(ends))));
        }
        Ok(joined)
    }

    fn side(&self, ends: [Point; 2]) -> Result<Curve, Refusal> {
        let moved = ends.map(|end| end + self.shift_at(end));
        let [before, after] = [ends, moved].map(|[from, to]| (to - from)[self.axis as usize]);
        match self.is_beyond(ends[0]) != self.is_beyond(ends[1]) && before * after <= 0.0 {
            true => Err(self.too_short("a side that is no longer than that", ends[0])),
            false => Ok(Curve::Line(moved)),
        }
    }

    fn too_short(&self, what: &str, place: Point) -> Refusal {
        let (length, at) = (-self.by, coordinates(place.into()));
        let message = format!(
            "A length of {length:?} cannot be taken out: the line crosses {what}, near {at}. Take less, or move the line."
        );
        Refusal { place: Some(place.into()), ..Refusal::new(message) }
    }

    /// Within a curve that is not straight.
    fn crossings(&self, curve: &Curve) -> Vec<f64> {
        let is_beyond = |t: f64| self.is_beyond(curve.point(t));
        let crossing = |index: usize| {
            let [mut from, mut to] = [index, index + 1].map(|end| end as f64 / SAMPLES as f64);
            let first = is_beyond(from);
            (first != is_beyond(to)).then_some(())?;
            for _ in 0..HALVINGS {
                let middle = from.midpoint(to);
                *if is_beyond(middle) == first { &mut from } else { &mut to } = middle;
            }
            (AT_THE_END..1.0 - AT_THE_END).contains(&from).then_some(from)
        };
        (0..if curve.is_straight() { 0 } else { SAMPLES }).filter_map(crossing).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::geometry::outline::{circle, enclosed_area, rectangle};

    #[test]
    fn a_shape_gains_its_width_at_the_line_times_the_stretch() {
        let (disk, bar) = (circle(Point::zeros(), 5.0), rectangle(Point::zeros(), 10.0, 2.0));
        let gain = |chain: &[Curve], at: f64, by: f64| {
            let stretched = Stretch { axis: Axis::X, at, by }.apply(chain);
            let curves = |sides: Vec<(usize, Curve)>| Vec::from_iter(sides.into_iter().map(|(_, curve)| curve));
            stretched.map(|sides| enclosed_area(&curves(sides)) - enclosed_area(chain))
        };
        for (chain, at, by, expected) in
            [(&disk, 3.0, 2.0, 16.0), (&disk, 0.0, 1.0, 10.0), (&disk, -6.0, -1.0, 0.0), (&bar, 1.0, -3.0, -6.0)]
        {
            assert!((gain(chain, at, by).unwrap() - expected).abs() < 1e-9, "{at} {by}");
        }
        assert!(gain(&disk, 3.0, -1.0).is_err() && gain(&bar, 1.0, -10.0).is_err());
    }
}
