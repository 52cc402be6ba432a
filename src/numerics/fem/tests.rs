use std::f64::consts::PI;

use super::samples::{interpolate, moments, uniform_space};
use super::{Function, Space};
use crate::geometry::Point;
use crate::geometry::samples::{disk, one_hole};
use crate::mesh::signed_area;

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
    assert!((moments(&target, &vec![1.0; exact.len()]).iter().sum::<f64>() - one_hole().area()).abs() < 1e-5);
}

#[test]
fn refinement_keeps_the_function_and_the_curved_edge() {
    let space = uniform_space(&disk(), 0.4, 5);
    let mut u = interpolate(&space, |p| (1.0 - p.norm_squared()) * p.x.exp());
    u[space.free_count..].fill(0.0);
    let totals = |space: &Space, u: &[f64]| {
        [moments(space, u).iter().sum::<f64>(), moments(space, &vec![1.0; u.len()]).iter().sum()]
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
