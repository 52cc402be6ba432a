use fastrand::Rng;

use super::*;
use crate::geometry::Harmonic;
use crate::geometry::outline::{circle, ellipse, polar, rectangle};

/// A shape of any kind, within about `size` of `center`.
fn shape(rng: &mut Rng, center: Point, size: f64) -> Vec<Curve> {
    let count = rng.usize(3..12);
    let spoke = |i: usize| Point::new((TAU * i as f64 / count as f64).cos(), (TAU * i as f64 / count as f64).sin());
    let star: Vec<Point> = (0..count).map(|i| center + spoke(i) * size * (0.4 + 0.6 * rng.f64())).collect();
    let vertex = |i: usize| star[i % count];
    match rng.usize(0..8) {
        0 => circle(center, size),
        1 => ellipse(center, [size, size * (0.1 + rng.f64())], TAU * rng.f64()),
        2 => rectangle(center, 2.0 * size, size),
        3 => polygon(&star),
        // Vertices on a coarse grid give ties, right angles and sides in line.
        4 => polygon(&star.iter().map(|p| (p * 4.0 / size).map(f64::round) * size / 4.0).collect::<Vec<_>>()),
        5 => (0..count).map(|i| Curve::arc_between(vertex(i), vertex(i + 1), 3.0 * rng.f64() - 1.0)).collect(),
        6 => {
            // No tension gives a line, or a curve that stands still at its end.
            let tensions: Vec<f64> = (0..count).map(|_| [0.0, 0.1, 0.17, 0.3][rng.usize(0..4)]).collect();
            let handle = |i: usize| (vertex(i + 1) - vertex(i + count - 1)) * tensions[i % count];
            let cubic =
                |i| Curve::Cubic([vertex(i), vertex(i) + handle(i), vertex(i + 1) - handle(i + 1), vertex(i + 1)]);
            (0..count).map(cubic).collect()
        }
        _ => {
            let ripple =
                |order| Harmonic { order, cos: 0.2 * size * (rng.f64() - 0.5), sin: 0.2 * size * (rng.f64() - 0.5) };
            polar(center, (2..count as u32).map(ripple).chain([Harmonic { order: 0, cos: size, sin: 0.0 }]).collect())
        }
    }
}

fn plate(seed: u64) -> Plate {
    let mut rng = Rng::with_seed(seed);
    loop {
        let outer = shape(&mut rng, Point::zeros(), 1.0);
        let hole = |_| {
            let (center, size) = (Point::new(rng.f64() - 0.5, rng.f64() - 0.5), 0.02 + 0.2 * rng.f64());
            shape(&mut rng, center, size)
        };
        if let Ok(plate) = Plate::new(outer, (0..seed % 4).map(hole).collect()) {
            return plate;
        }
    }
}

/// Whether `accept` holds for the distance to the edge, in the user's units. The plate's index can overlook a
/// nearer point by a sharp bend, so a search of every curve has the last word.
fn has_distance(plate: &Plate, point: Point, accept: impl Fn(f64) -> bool) -> bool {
    let (point, scale) = (plate.frame().normalise(point), plate.frame().scale);
    let spans = || (0..500).map(|i| [i, i + 1].map(|end| f64::from(end) / 500.0));
    let to_curve = |curve: &Curve| {
        spans()
            .map(|span| (curve.point(curve.nearest_within(span, point)) - point).norm())
            .fold(f64::INFINITY, f64::min)
    };
    accept(plate.nearest_edge(point).1 * scale)
        || accept(plate.sides().iter().map(|side| to_curve(&side.curve)).fold(f64::INFINITY, f64::min) * scale)
}

/// A disk that touches the edge twice, grown about one contact, crosses the edge at the other.
fn touches_twice(plate: &Plate, center: [f64; 2], radius: f64) -> bool {
    let contact = plate.point_at(plate.nearest_edge(plate.frame().normalise(center.into())).0);
    let grown = Point::from(plate.frame().restore(contact)).lerp(&center.into(), 1.001);
    has_distance(plate, grown, |distance| distance < radius * (1.001 - 1e-11))
}

fn check(seed: u64) {
    let plate = plate(seed);
    for branch in checked_branches(&plate) {
        for (&point, &radius) in branch.points.iter().zip(&branch.radii).skip(1).rev().skip(1) {
            assert!(touches_twice(&plate, point, radius), "one contact at {point:?}");
        }
    }
    let skeleton = Skeleton::new(&plate);
    assert!(skeleton.partition.contacts.len() < 200 * skeleton.edge.pieces.len());
    for epsilon in [1e-4, 3e-3, 0.03] {
        let prediction = skeleton.predict(&plate, epsilon, Some(0.31), None);
        let expected = prediction.firefront_distance.unwrap();
        assert_eq!(prediction.firefront.is_empty(), prediction.reason.is_some());
        for pair in prediction.firefront.iter().flat_map(|curve| curve.windows(2)) {
            for point in [pair[0], [0, 1].map(|axis| pair[0][axis].midpoint(pair[1][axis]))] {
                let is_on_front =
                    has_distance(&plate, point.into(), |distance| (distance / expected - 1.0).abs() < 2e-3);
                assert!(is_on_front, "the firefront strays at {point:?} for ε = {epsilon}");
            }
        }
        assert!(!prediction.points.is_empty());
        assert!(prediction.candidates.is_sorted_by(|a, b| a.depth <= b.depth));
        assert!(prediction.candidates.iter().all(|c| c.depth.is_finite() && clearance(&plate, c.point) > 0.0));
    }
}

#[test]
fn random_plates_have_true_skeletons_and_firefronts() {
    // 442 has a firefront corner on a long link. The last six have cubics that stand still at a re-entrant corner.
    let seeds = (0..300).chain([442, 430, 6134, 6225, 7033, 7169, 8287]);
    let failed: Vec<u64> = seeds.filter(|&seed| std::panic::catch_unwind(|| check(seed)).is_err()).collect();
    assert!(failed.is_empty(), "seeds {failed:?}");
}
