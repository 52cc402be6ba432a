use fastrand::Rng;

use super::*;
use crate::numerics::geometry::Harmonic;
use crate::numerics::geometry::outline::{circle, ellipse, polar, rectangle};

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

/// Whether a disk touches the edge at two places, by a search that shares no index with the skeleton.
fn touches_twice(plate: &Plate, center: [f64; 2], radius: f64) -> bool {
    let (center, radius) = (plate.frame().normalise(center.into()), radius / plate.frame().scale);
    let first = plate.point_at(plate.nearest_edge(center).0);
    // Growing the disk about its first contact makes it cross the edge at the second.
    let grown = first.lerp(&center, 1.001);
    let crosses = |distance: f64| distance < radius * (1.001 - 1e-11);
    let spans = || (0..500).map(|i| [i, i + 1].map(|end| f64::from(end) / 500.0));
    let crosses_side =
        |curve: &Curve| spans().any(|span| crosses((curve.point(curve.nearest_within(span, grown)) - grown).norm()));
    crosses(plate.nearest_edge(grown).1) || plate.sides().iter().any(|side| crosses_side(&side.curve))
}

fn check(seed: u64) {
    let plate = plate(seed);
    for branch in checked_branches(&plate) {
        for i in 1..branch.points.len() - 1 {
            assert!(
                touches_twice(&plate, branch.points[i], branch.radii[i]),
                "{seed} at {:?} {i}/{} r {}",
                branch.points[i],
                branch.points.len(),
                branch.radii[i]
            );
        }
    }
    let skeleton = Skeleton::new(&plate);
    assert!(skeleton.partition.contacts.len() < 200 * skeleton.edge.pieces.len());
    for epsilon in [1e-4, 3e-3, 0.03] {
        let prediction = skeleton.predict(&plate, epsilon, Some(0.31));
        let expected = prediction.firefront_distance.unwrap();
        assert_eq!(prediction.firefront.is_empty(), prediction.reason.is_some());
        for pair in prediction.firefront.iter().flat_map(|curve| curve.windows(2)) {
            for point in [pair[0], [0, 1].map(|axis| pair[0][axis].midpoint(pair[1][axis]))] {
                let error = clearance(&plate, point) / expected - 1.0;
                assert!(error.abs() < 2e-3, "the firefront at {point:?} is off by {error} for ε = {epsilon}");
            }
        }
        assert!(!prediction.points.is_empty());
        assert!(prediction.candidates.is_sorted_by(|a, b| a.depth <= b.depth));
        assert!(prediction.candidates.iter().all(|c| c.depth.is_finite() && clearance(&plate, c.point) > 0.0));
    }
}

#[test]
fn random_plates_have_true_skeletons_and_firefronts() {
    let failed: Vec<u64> = (0..2000).filter(|&seed| std::panic::catch_unwind(|| check(seed)).is_err()).collect();
    assert!(failed.is_empty(), "seeds {failed:?}");
}
