//! The plate without the holes that are to be placed.

use serde_json::{Value, json};

use crate::request::Request;
use crate::request::edges::Edges;
use crate::request::steer::SteerRequest;
use crate::shapes::{Shape, written};
use crate::{Refusal, json};
use numerics::geometry::{Bounds, Curve, Point, outline};

/// The fields of a request that decide a run.
const OF_A_RUN: [&str; 8] = ["geometry", "edges", "electrode", "electrodes", "device", "stops", "solver", "duration"];

/// One that is to be placed.
pub struct Hole {
    /// Its place among `geometry.holes`.
    entry: usize,
    /// About the origin.
    chain: Vec<Curve>,
    pub radius: f64,
    /// If it is there already.
    pub center: Option<Point>,
}

/// A request, with holes that can be put anywhere.
pub struct Blank {
    request: Value,
    pub holes: Vec<Hole>,
    /// The plate's, by which each hole shrinks.
    pub bias: f64,
}

impl Blank {
    pub fn of(given: &Request, wanted: &SteerRequest) -> Result<Self, Refusal> {
        let whole = json!(given);
        let kind = if given.edges.as_ref().is_some_and(Edges::are_navier) { "navier" } else { "free" };
        let mut request: Value = OF_A_RUN
            .into_iter()
            .map(|field| (field, whole[field].clone()))
            .filter(|(_, value)| !value.is_null())
            .collect();
        let mut shapes = request["geometry"]["holes"].as_array().cloned().unwrap_or_default();
        let mut holes: Vec<Hole> = Vec::new();
        for (index, &entry) in wanted.moved.iter().flatten().enumerate() {
            let is_repeated = holes.iter().any(|hole| hole.entry == entry);
            holes.push(
                Hole::drawn(&shapes, entry, is_repeated).map_err(|refusal| refusal.within(index).within("move"))?,
            );
        }
        for radius in wanted.holes.iter().flat_map(|new| std::iter::repeat_n(new.radius, new.count)) {
            holes.push(Hole {
                entry: shapes.len(),
                chain: outline::circle(Point::zeros(), radius),
                radius,
                center: None,
            });
            shapes.push(Value::Null);
            if let Some(edges) = request.get_mut("edges") {
                match &mut edges["holes"] {
                    Value::Array(kinds) => kinds.push(kind.into()),
                    unset @ Value::Null => *unset = kind.into(),
                    _ => {}
                }
            }
        }
        request["geometry"]["holes"] = shapes.into();
        Ok(Self { request, holes, bias: given.geometry.bias.unwrap_or(0.0) })
    }

    pub fn with_holes(&self, centers: &[[f64; 2]]) -> Value {
        let mut request = self.request.clone();
        for (hole, &center) in self.holes.iter().zip(centers) {
            request["geometry"]["holes"][hole.entry] = match hole.center {
                Some(_) => written::shape(&Vec::from_iter(hole.chain.iter().map(|curve| curve.shifted(center.into())))),
                None => json!({"circle": {"center": center, "radius": hole.radius}}),
            };
        }
        request
    }

    pub fn without_holes(&self) -> Value {
        let mut request = self.request.clone();
        for pointer in ["/geometry/holes", "/edges/holes"] {
            if let Some(Value::Array(entries)) = request.pointer_mut(pointer) {
                let kept = entries
                    .drain(..)
                    .enumerate()
                    .filter(|(entry, _)| self.holes.iter().all(|hole| hole.entry != *entry));
                *entries = kept.map(|(_, value)| value).collect();
            }
        }
        request
    }

    /// Whether any can stand for any other.
    pub fn has_like_holes(&self) -> bool {
        let is_like = |hole: &Hole| {
            hole.chain.iter().all(|curve| curve.circle().is_some())
                && (hole.radius / self.holes[0].radius - 1.0).abs() < 1e-9
        };
        self.holes.iter().all(is_like)
    }
}

impl Hole {
    fn drawn(shapes: &[Value], entry: usize, is_repeated: bool) -> Result<Self, Refusal> {
        let missing =
            || Refusal::new(format!("The plate has {} holes, counted from 0. Name one of them.", shapes.len()));
        let chains = json::read_value::<Shape>(shapes.get(entry).ok_or_else(missing)?)?.chains()?;
        let chain = match &chains[..] {
            _ if is_repeated => return Err(Refusal::new(format!("Hole {entry} is named twice. Remove one."))),
            [only] => only,
            _ => return Err(Refusal::new("This is an array, whose holes cannot move alone. List them one by one.")),
        };
        let Bounds { low, high } = Bounds::of_curves(chain);
        let center = if let [only] = &chain[..]
            && let Some((center, _)) = only.circle()
        {
            center
        } else {
            (low + high) / 2.0
        };
        let chain: Vec<Curve> = chain.iter().map(|curve| curve.shifted(-center)).collect();
        let radius = chain
            .iter()
            .flat_map(|curve| curve.samples(8 * curve.feature_count()))
            .map(|point| point.norm())
            .fold(0.0, f64::max);
        Ok(Self { entry, chain, radius, center: Some(center) })
    }
}
