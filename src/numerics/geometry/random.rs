//! Seeded random plates, for testing on shapes that nothing was tuned on.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::outline::{circle, ellipse, polar, polygon};
use super::{Curve, Harmonic, Plate, Point};

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

/// Vertices at rising angles round `center`, so that they mostly make a simple polygon.
fn star(random: &mut Rng, center: Point, radius: f64) -> Vec<Point> {
    let (count, phase) = (random.usize(3..10), random.f64());
    let vertex = |i: usize| {
        let angle = TAU * (phase + (i as f64 + between(random, -0.35, 0.35)) / count as f64);
        center + Point::new(angle.cos(), angle.sin()) * radius * between(random, 0.45, 1.2)
    };
    (0..count).map(vertex).collect()
}

fn shape(random: &mut Rng, center: Point, radius: f64) -> Vec<Curve> {
    match random.usize(0..6) {
        0 => ellipse(center, [radius, radius * between(random, 0.2, 0.95)], between(random, 0.0, TAU)),
        1 => {
            let mut terms = vec![Harmonic { order: 0, cos: radius, sin: 0.0 }];
            for order in 2..random.u32(3..7) {
                let [cos, sin] = [0; 2].map(|_| between(random, -0.4, 0.4) * radius / f64::from(order));
                terms.push(Harmonic { order, cos, sin });
            }
            polar(center, terms)
        }
        2 => {
            let bend = |side: Curve| {
                let (from, to) = (side.point(0.0), side.point(1.0));
                let mut control = |t| side.point(t) + super::left_of(to - from) * between(random, -0.3, 0.2);
                let cubic = Curve::Cubic([from, control(0.3), control(0.7), to]);
                [side.clone(), cubic, Curve::arc_between(from, to, between(random, -1.0, 1.6))][random.usize(0..3)]
                    .clone()
            };
            let sides = polygon(&star(&mut Rng::with_seed((center.x + radius).to_bits()), center, radius));
            sides.into_iter().map(bend).collect()
        }
        3 => circle(center, radius),
        _ => polygon(&star(random, center, radius)),
    }
}

/// An outline and up to four holes at any scale and position. They need not make a valid plate.
pub fn outlines(random: &mut Rng) -> (Vec<Curve>, Vec<Vec<Curve>>) {
    let radius = 10f64.powf(between(random, -3.0, 3.0));
    let offset = |random: &mut Rng, reach: f64| Point::from([0; 2].map(|_| between(random, -reach, reach) * radius));
    let center = offset(random, 10.0);
    let outer = shape(random, center, radius);
    let holes = (0..random.usize(0..7).saturating_sub(2)).map(|_| {
        let (center, radius) = (center + offset(random, 0.6), radius * between(random, 0.02, 0.25));
        shape(random, center, radius)
    });
    (outer, holes.collect())
}

/// A valid plate, and an ε in its own units at which such plates mostly touch down.
pub fn plate(seed: u64) -> (Plate, f64) {
    let mut random = Rng::with_seed(seed);
    loop {
        let (outer, holes) = outlines(&mut random);
        if let Ok(plate) = Plate::new(outer, holes) {
            let area = plate.area() * plate.frame().scale.powi(2);
            return (plate, area * 10f64.powf(between(&mut random, -2.8, -1.3)));
        }
    }
}
