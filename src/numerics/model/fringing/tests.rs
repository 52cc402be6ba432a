use super::*;
use crate::geometry::Edge;
use crate::geometry::outline::{circle, rectangle};

fn plate(outer: Vec<Curve>, sides: [Support; 2], holes: Vec<Vec<Curve>>) -> Plate {
    let outer = outer.into_iter().zip(sides.into_iter().cycle()).map(|(curve, support)| Edge { curve, support });
    let free = |hole: Vec<Curve>| hole.into_iter().map(|curve| Edge { curve, support: Support::Free }).collect();
    Plate::supported([outer.collect()].into_iter().chain(holes.into_iter().map(free)).collect(), &[]).unwrap()
}

fn fringe(plate: &Plate, thickness: f64, gap: f64) -> Vec<FringePoint> {
    let [gap, thickness] = [gap, thickness].map(|size| size / plate.frame().scale);
    points(&plate.clone().into(), None, plate, Conductor { gap, thickness, hidden_thickness: 0.0 }, RAYS)
}

/// On the flat plate, in the user's units of area.
fn force(plate: &Plate, thickness: f64, gap: f64) -> f64 {
    let added: f64 = fringe(plate, thickness, gap).iter().map(|point| -point.law(0.0)[1]).sum();
    (plate.area() + added) * plate.frame().scale.powi(2)
}

/// Here and below, the ratios are from fields solved with NGSolve.
#[test]
fn beams_feel_the_force_of_their_true_field() {
    for (width, thickness, gap, ratio) in [(4.0, 2.0, 2.0, 1.412), (20.0, 2.0, 4.0, 1.152), (50.0, 2.94, 1.05, 1.023)] {
        let beam = plate(rectangle(Point::zeros(), 300.0, width), [Support::Free, Support::Clamped], vec![]);
        let found = force(&beam, thickness, gap) / (300.0 * width);
        assert!((found - ratio).abs() < 3e-3, "{found} for {ratio}");
    }
}

#[test]
fn square_holes_lose_the_force_that_their_true_field_does() {
    for (side, pitch, thickness, gap, ratio) in
        [(8.0, 14.0, 1.0, 2.5, 0.835), (4.0, 10.0, 2.0, 2.0, 0.944), (10.0, 20.0, 2.0, 1.0, 0.804)]
    {
        let hole = |i: i32| rectangle(Point::new((i % 7 - 3).into(), (i / 7 - 3).into()) * pitch, side, side);
        let sieve = plate(
            rectangle(Point::zeros(), 7.0 * pitch, 7.0 * pitch),
            [Support::Clamped; 2],
            (0..49).map(hole).collect(),
        );
        let found = force(&sieve, thickness, gap) / (49.0 * pitch * pitch);
        assert!((found - ratio).abs() < 8e-3, "{found} for {ratio}");
    }
}

#[test]
fn a_hole_that_is_small_against_the_gap_loses_nothing() {
    for hole in [circle(Point::zeros(), 0.02), rectangle(Point::zeros(), 0.02, 0.09)] {
        let pierced = plate(rectangle(Point::zeros(), 2.0, 2.0), [Support::Clamped; 2], vec![hole]);
        assert!((4.0 - force(&pierced, 0.5, 1.0)).abs() < 0.03 * (4.0 - pierced.area()));
    }
}

#[test]
fn the_force_and_the_softening_are_derivatives_of_the_capacitance() {
    let beam = plate(rectangle(Point::zeros(), 100.0, 4.0), [Support::Free, Support::Clamped], vec![]);
    let point = &fringe(&beam, 2.0, 2.0)[0];
    for (u, order) in [-0.98, -0.5, 0.1, 3.0, 200.0].into_iter().flat_map(|u| [(u, 0), (u, 1)]) {
        let difference = (point.law(u + 1e-6)[order] - point.law(u - 1e-6)[order]) / 2e-6;
        assert!((difference / point.law(u)[order + 1] - 1.0).abs() < 1e-5, "at {u}");
    }
}
