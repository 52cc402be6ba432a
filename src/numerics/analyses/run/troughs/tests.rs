use super::*;
use crate::fem::Space;
use crate::geometry::samples::disk;
use crate::mesh::{Sizing, triangulate};

/// The contacts of a field that is given by each point's lag.
fn contacts_for(lag: impl Fn(Point) -> f64, lag_error: f64) -> Contacts {
    let plate = disk();
    let mesh = triangulate(&plate, &Sizing { size: &|_| 0.05, max_turn: 0.5, max_triangles: 10_000 }).unwrap();
    let space = Space::new(&plate, mesh, 4);
    let u: Vec<f64> = space.positions.iter().map(|&p| (1e-6 + 3.0 * lag(p)).cbrt() - 1.0).collect();
    let resolution = Resolution { tie_window: 2e-5, lag_error, layer_width: 0.2, floor: 0.0 };
    contacts(Function { space: &space, u: &u }, plate.frame(), &Descent::steady(3.0), &resolution)
}

fn three_troughs(p: Point) -> f64 {
    let troughs = [([0.5, 0.0], 0.0), ([-0.5, 0.0], 1.5e-5), ([0.0, 0.6], 5e-5)];
    troughs.map(|(at, lag)| lag + 5e-4 * (p - Point::from(at)).norm_squared()).into_iter().fold(1.0, f64::min)
}

#[test]
fn ties_are_judged_by_lag() {
    let found = contacts_for(three_troughs, 1e-6);
    assert_eq!((found.troughs.len(), found.points.len(), found.is_curve), (3, 2, false));
    assert!((Point::from(found.points[1]) - Point::new(-0.5, 0.0)).norm() < 1e-3);
    assert!((found.troughs[2].lag.unwrap() - 5e-5).abs() < 1e-7);
    assert_eq!(found.warnings.first(), None);
}

#[test]
fn a_tie_that_the_error_could_overturn_is_flagged() {
    assert_eq!(contacts_for(three_troughs, 1e-5).warnings.first().unwrap().code, "undecided_tie");
}

#[test]
fn a_ring_is_one_trough_and_a_curve() {
    let found = contacts_for(|p| 5e-4 * (p.norm() - 0.6).powi(2), 1e-6);
    assert!(found.is_curve && found.troughs.len() == 1);
    assert!(found.points.iter().all(|&p| (Point::from(p).norm() - 0.6).abs() < 1e-3));
    let length: f64 = found.points.windows(2).map(|pair| (Point::from(pair[1]) - Point::from(pair[0])).norm()).sum();
    assert!((length / (1.2 * std::f64::consts::PI) - 1.0).abs() < 0.01);
}
