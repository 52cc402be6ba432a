use std::f64::consts::PI;

use super::outline::{circle, rectangle};
use super::samples::*;
use super::*;

fn fault(outer: Vec<Curve>, holes: &[[f64; 3]]) -> GeometryError {
    let holes = holes.iter().map(|&[x, y, radius]| circle(Point::new(x, y), radius)).collect();
    Plate::new(outer, holes).unwrap_err()
}

#[test]
fn areas_are_those_of_the_exact_curves() {
    assert!((one_hole().area() - (3.2 - 0.04 * PI)).abs() < 1e-12);
    let plate = asymmetric();
    let area = plate.area() * plate.frame().scale.powi(2);
    assert!((area - PI * (1.0 + 0.15f64.powi(2) / 2.0 + 0.09 / 2.0)).abs() < 1e-10);
}

#[test]
fn jets_match_differences() {
    let points = [[0.0, 0.0], [1.0, 0.2], [0.5, 1.0], [2.0, 1.0]].map(Point::from);
    let arc = Curve::arc_through(points[0], points[1], points[2]).unwrap();
    assert!((arc.point(1.0) - points[2]).norm() < 1e-14);
    for curve in [Curve::Cubic(points), arc, asymmetric().sides()[0].curve.reversed()] {
        let (before, at, after) = (curve.jet(0.3 - 1e-6), curve.jet(0.3), curve.jet(0.3 + 1e-6));
        for order in 0..2 {
            assert!(((after[order] - before[order]) / 2e-6 - at[order + 1]).norm() < 1e-6);
        }
    }
}

#[test]
fn direction_and_repeated_points_do_not_matter() {
    let clockwise = [[0.0, 0.0], [0.0, 2.0], [0.0, 2.0], [2.0, 2.0], [2.0, 0.0], [0.0, 0.0]];
    let plate = Plate::new(outline_of(&clockwise), vec![]).unwrap();
    assert_eq!(plate.sides().len(), 4);
    assert!(plate.sides().iter().all(|side| (side.corner_angle - PI / 2.0).abs() < 1e-12));
}

#[test]
fn faults_are_named_with_their_place() {
    let square = || rectangle(Point::zeros(), 2.0, 2.0);
    let bow_tie = fault(outline_of(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]), &[]);
    assert_eq!((bow_tie.fault, bow_tie.place), (GeometryFault::Crossing { other_ring: 0 }, [1.0, 1.0]));
    assert_eq!(fault(outline_of(&[[0.0, 0.0], [1.0, 1.0], [3.0, 3.0]]), &[]).fault, GeometryFault::NoArea);
    let spike = [[0.0, 0.0], [2.0, 0.0], [1.0, 0.0], [1.0, 1.0]];
    assert_eq!(fault(outline_of(&spike), &[]).fault, GeometryFault::Spike);
    assert_eq!(fault(square(), &[[5.0, 0.0, 0.2], [5.5, 0.0, 0.2]]).fault, GeometryFault::HoleOutside);
    assert_eq!(fault(square(), &[[0.0, 0.0, 3.0]]).fault, GeometryFault::HoleOutside);
    let nested = fault(square(), &[[0.0, 0.0, 0.1], [0.0, 0.0, 0.5]]);
    assert_eq!((nested.fault, nested.ring), (GeometryFault::HoleInHole { other_ring: 2 }, 1));
    let tangent = fault(square(), &[[0.7, 0.1, 0.3]]);
    assert_eq!((tangent.fault, tangent.ring), (GeometryFault::Crossing { other_ring: 0 }, 1));
    assert!((tangent.place[0] - 1.0).abs() < 1e-5 && (tangent.place[1] - 0.1).abs() < 1e-2);
}

#[test]
fn a_hole_may_come_very_close_to_a_curved_edge() {
    let hole = circle(Point::new(0.3, 0.4), 0.5 - 1e-5);
    assert!(Plate::new(circle(Point::zeros(), 1.0), vec![hole]).is_ok());
}

#[test]
fn the_nearest_edge_is_on_the_true_curve() {
    let (place, distance) = one_hole().nearest_edge(Point::new(0.35, 0.1));
    assert_eq!(place.side, 4);
    assert!((distance - 0.05).abs() < 1e-12);
}
