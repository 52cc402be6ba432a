use std::f64::consts::PI;

use super::*;
use crate::numerics::fem::Function;
use crate::numerics::geometry::Support::{Clamped, Free, SimplySupported};
use crate::numerics::geometry::outline::{circle, rectangle};
use crate::numerics::geometry::samples::*;
use crate::numerics::geometry::{Plate, Point};
use crate::numerics::mesh::{Sizing, signed_area, triangulate};

pub fn uniform_space(plate: &Plate, size: f64, degree: usize) -> Space {
    let sizing = Sizing { size: &|_| size, max_turn: 1.0, max_triangles: 100_000 };
    Space::new(plate, triangulate(plate, &sizing).unwrap(), degree)
}

pub fn interpolate(space: &Space, function: impl Fn(Point) -> f64) -> Vec<f64> {
    space.positions.iter().map(|&position| function(position)).collect()
}

/// M u and F(u).
pub fn integrals(plate: &Plate, space: &Space, u: &[f64]) -> [Vec<f64>; 2] {
    let [mut mass, mut load] = [0, 1].map(|_| vec![0.0; u.len()]);
    Load::new(plate, space).mass_and_load(u, &mut mass, &mut load);
    [mass, load]
}

pub fn distance_in_mean(plate: &Plate, space: &Space, u: &[f64], exact: &[f64]) -> f64 {
    let error: Vec<f64> = u.iter().zip(exact).map(|(u, exact)| u - exact).collect();
    integrals(plate, space, &error)[0].iter().zip(&error).map(|(a, b)| a * b).sum::<f64>().sqrt()
}

/// On the unit disk, u = 3 - 4 r² + r⁴ has u = Δu = 0 on the edge and Δ²u = 64.
fn disk_error(size: f64, degree: usize, tension: f64) -> (f64, f64) {
    let space = uniform_space(&disk(), size, degree);
    let exact = interpolate(&space, |p| 3.0 - 4.0 * p.norm_squared() + p.norm_squared().powi(2));
    let forces = exact.iter().zip(&space.positions).map(|(u, p)| u + 64.0 + 16.0 * tension * (1.0 - p.norm_squared()));
    let [right_side, _] = integrals(&disk(), &space, &forces.collect::<Vec<_>>());
    let (mut plate, mut u) = (stiffness_of(&disk().with_tension(tension), &space), vec![0.0; exact.len()]);
    plate.factorise(1.0);
    plate.solve(&right_side, &mut u);
    ((space.element_count() as f64).powf(-0.5), distance_in_mean(&disk(), &space, &u, &exact))
}

#[test]
fn curved_elements_converge_at_their_degree_plus_one() {
    for degree in 1..=5 {
        let (coarse, fine) = (disk_error(0.3, degree, 0.0), disk_error(0.1, degree, 0.0));
        let order = (coarse.1 / fine.1).ln() / (coarse.0 / fine.0).ln();
        assert!(order > degree as f64 + 0.7, "degree {degree} converges at order {order}");
    }
}

#[test]
fn tension_is_solved_for_whether_the_roots_are_complex_double_or_real() {
    for tension in [-4.0, -2.0, -1.0, 1.0, 2.0, 2.000001, 300.0] {
        assert!(disk_error(0.3, 5, tension).1 < 1e-6, "{tension}");
    }
}

#[test]
fn applying_the_stiffness_undoes_a_solve() {
    let holed = held(
        vec![
            (rectangle(Point::zeros(), 2.0, 1.0), &[Free, Clamped, Free, SimplySupported]),
            (circle(Point::zeros(), 0.2), &[Free]),
        ],
        0.3,
    );
    for plate in [one_hole(), holed].map(|plate| plate.with_tension(7.0)) {
        let space = uniform_space(&plate, 0.3, 4);
        let [load, _] = integrals(&plate, &space, &interpolate(&space, |p| 1.0 + p.x));
        let mut stiffness = stiffness_of(&plate, &space);
        let mut x = vec![0.0; stiffness.size()];
        stiffness.factorise(0.5);
        stiffness.solve(&load, &mut x);
        let (force, [mass, _]) = (stiffness.apply(&x), integrals(&plate, &space, &x[..load.len()]));
        assert!((0..space.free_count).all(|i| (mass[i] + 0.5 * force[i] - load[i]).abs() < 1e-9));
        assert!(force[load.len()..].iter().all(|moment| moment.abs() < 1e-9));
    }
}

#[test]
fn a_function_is_carried_between_meshes_that_share_only_the_first() {
    let first = uniform_space(&one_hole(), 0.4, 3);
    let graded = |degree: usize, every: u32| {
        let (mesh, parents) = first.mesh.cut_edges(|[from, _], _| (from % every == 0).then_some(0.2));
        assert!((0..mesh.triangles.len()).all(|triangle| signed_area(mesh.corners(triangle)) > 0.0));
        Space::new(&one_hole(), first.mesh.clone(), degree).nested(mesh, &parents, &mut [])
    };
    let (source, target, cubic) = (graded(3, 2), graded(5, 3), |p: Point| p.x.powi(3) - p.x * p.y);
    let carried = target.interpolate_from(&source, &[&interpolate(&source, cubic)]).remove(0);
    let exact = interpolate(&target, cubic);
    // Only curved elements differ.
    assert!((0..target.free_count).all(|node| (carried[node] - exact[node]).abs() < 1e-3));
    assert!(
        (integrals(&one_hole(), &target, &vec![1.0; exact.len()])[0].iter().sum::<f64>() - one_hole().area()).abs()
            < 1e-5
    );
}

#[test]
fn refinement_keeps_the_function_and_the_curved_edge() {
    let space = uniform_space(&disk(), 0.4, 5);
    let mut u = interpolate(&space, |p| (1.0 - p.norm_squared()) * p.x.exp());
    u[space.free_count..].fill(0.0);
    let totals = |space: &Space, u: &[f64]| {
        [
            integrals(&disk(), space, u)[0].iter().sum::<f64>(),
            integrals(&disk(), space, &vec![1.0; u.len()])[0].iter().sum(),
        ]
    };
    let before = totals(&space, &u);
    let fine = space.refined(&(0..space.element_count()).step_by(3).collect::<Vec<_>>(), &mut [&mut u]);
    let after = totals(&fine, &u);
    assert!((before[0] - after[0]).abs() < 1e-10 && (before[1] - after[1]).abs() < 1e-12);
    assert!((after[1] - PI).abs() < 1e-6);
}

#[test]
fn minima_are_found_inside_elements() {
    let (space, lowest) = (uniform_space(&disk(), 0.4, 4), Point::new(0.912, -0.377));
    let u = interpolate(&space, |p| (p - lowest).norm_squared() + 3.0 * (p - lowest).x.powi(2));
    let function = Function { space: &space, u: &u };
    let (place, _) = function.descend(space.locate(Point::new(-0.5, 0.5), 0).unwrap());
    assert!((space.position(place) - lowest).norm() < 1e-4);
    assert!((space.position(space.locate(lowest, 0).unwrap()) - lowest).norm() < 1e-9);
    assert!(space.locate(Point::new(0.8, 0.61), 0).is_none());
}
