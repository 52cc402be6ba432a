//! Any outline, however odd, gives a result or a refusal: never a panic, and never unbounded work.

use std::ops::ControlFlow;

use fastrand::Rng;

use crate::geometry::{Curve, Plate, Point, outline, random};
use crate::run::{Method, Settings, SolveError};
use crate::skeleton::Skeleton;

/// Points of a coarse grid, some a hair off it: ties, near misses, cusps and slivers come often.
fn grid_outline(random: &mut Rng, cells: i32) -> Vec<Curve> {
    let point = |random: &mut Rng| {
        let hair = [0.0, 0.0, 0.0, 1e-12, 1e-7, 1e-5, 1e-3][random.usize(0..7)];
        Point::from([0; 2].map(|_| f64::from(random.i32(-cells..=cells)) + hair * (random.f64() - 0.5)))
    };
    let mut vertices: Vec<Point> = (0..random.usize(2..7)).map(|_| point(random)).collect();
    vertices.sort_by(|a, b| a.y.atan2(a.x).total_cmp(&b.y.atan2(b.x)));
    let bend = |side: Curve| {
        let (from, to) = (side.point(0.0), side.point(1.0));
        match random.usize(0..8) {
            0 => Curve::arc_through(from, point(random), to).unwrap_or(side),
            1 => Curve::Cubic([from, point(random), point(random), to]),
            2 => Curve::Cubic([from, from, point(random), to]),
            _ => side,
        }
    };
    outline::polygon(&vertices).into_iter().map(bend).collect()
}

/// Whether the outlines made a plate that was solved.
fn solves(seed: u64) -> bool {
    let mut random = Rng::with_seed(seed);
    let (outer, holes) = match seed % 4 {
        0 => random::outlines(&mut random),
        1 => (grid_outline(&mut random, 4), vec![grid_outline(&mut random, 1)]),
        _ => (grid_outline(&mut random, 3), Vec::new()),
    };
    let Ok(plate) = Plate::new(outer, holes) else { return false };
    let epsilon = plate.area() * plate.frame().scale.powi(2) * 10f64.powf(2.0 * random.f64() - 2.5);
    let method = if seed.is_multiple_of(5) { Method::Paper { triangles: 300 } } else { Method::Adaptive };
    let settings = Settings {
        method,
        tolerance: 1e-3,
        tie_window: 2e-5,
        duration: None,
        snapshot_times: vec![0.1],
        max_triangles: 5000,
    };
    let mut polls = 0;
    let solved = crate::run(&plate.clone().into(), epsilon, &settings, &mut |_| {
        polls += 1;
        if polls < 100_000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    match solved {
        Ok(solution) => {
            assert!(solution.field.u.iter().all(|u| (-1.0..1.0).contains(u)), "seed {seed}");
            assert!(solution.touchdown.iter().all(|found| found.time > 0.2 && !found.points.is_empty()), "seed {seed}");
            let prediction =
                Skeleton::new(&plate).predict(&plate, epsilon, solution.touchdown.map(|found| found.time), None);
            assert!(prediction.points.as_flattened().iter().all(|x| x.is_finite()), "seed {seed}");
            true
        }
        Err(SolveError::TooManyTriangles { .. } | SolveError::Unmeshable { .. }) => false,
        Err(error) => panic!("seed {seed}: {error}"),
    }
}

#[test]
fn random_outlines_are_solved_or_refused() {
    let solved = (0..600).filter(|&seed| solves(seed)).count();
    assert!(solved > 200, "{solved}");
}
