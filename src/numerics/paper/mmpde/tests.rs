use nalgebra::Matrix2;

use super::energy::Energy;
use super::*;
use crate::geometry::samples::{asymmetric, l_shape, one_hole};
use crate::mesh::{Sizing, signed_area, triangulate};

const REACH: Reach = Reach { triangles: 1.0, distance: 0.05 };

fn even(plate: &Plate) -> MovingMesh<'_> {
    MovingMesh::new(plate, triangulate(plate, &Sizing { size: &|_| 0.04, max_turn: 0.5, max_triangles: 9999 }).unwrap())
}

fn sampled(mesh: &MovingMesh, u: impl Fn(Point) -> f64) -> Vec<f64> {
    mesh.space.positions.iter().copied().map(u).collect()
}

fn areas(mesh: &Mesh) -> impl Iterator<Item = f64> {
    (0..mesh.triangles.len()).map(|triangle| signed_area(mesh.corners(triangle)))
}

/// |K| G as the paper writes it, with edge matrices.
fn energy(physical: [Point; 3], computational: [Point; 3], metric: &Matrix2<f64>) -> f64 {
    let edges = |[a, b, c]: [Point; 3]| Matrix2::from_columns(&[b - a, c - a]);
    let jacobian = edges(computational) * edges(physical).try_inverse().unwrap();
    let density = metric.determinant().sqrt();
    let trace = (jacobian * metric.try_inverse().unwrap() * jacobian.transpose()).trace();
    signed_area(physical) * density / 3.0 * (trace.powf(1.5) + (2.0 * jacobian.determinant() / density).powf(1.5))
}

#[test]
fn velocities_match_finite_differences_of_the_energy() {
    let physical = [[0.1, 0.0], [1.0, 0.3], [0.4, 0.8]].map(Point::from);
    let computational = [[-0.2, 0.1], [0.7, -0.1], [0.5, 1.3]].map(Point::from);
    let metric = Matrix2::new(3.0, -0.8, -0.8, 1.2);
    for (corner, direction) in (0..3).flat_map(|corner| [(corner, Point::x()), (corner, Point::y())]) {
        let nudged = |by: f64| {
            let mut corners = computational;
            corners[corner] += direction * by;
            energy(physical, corners, &metric)
        };
        let slope = (nudged(1e-6) - nudged(-1e-6)) / 2e-6;
        let velocity = Energy::new(physical, computational, &metric).velocity(corner).dot(&direction);
        assert!((velocity + slope).abs() < 1e-8, "{velocity} against {slope}");
    }
}

#[test]
fn hessian_recovery_is_exact_on_quadratics() {
    let plate = one_hole();
    let (mesh, hessian) = (even(&plate), Matrix2::new(2.0, -3.0, -3.0, 0.5));
    let u = sampled(&mesh, |p| 1.0 + p.x - 2.0 * p.y + p.dot(&(hessian * p)) / 2.0);
    for recovered in mesh.patches.hessians(&mesh.space.positions, &u) {
        assert!((recovered - hessian).norm() < 1e-7, "{recovered}");
    }
}

#[test]
fn the_metric_doubles_the_area_from_any_guess() {
    let plate = l_shape();
    let mesh = even(&plate);
    let hessians = mesh.patches.hessians(&mesh.space.positions, &sampled(&mesh, |p| (4.0 * p.x).sin() * p.y.exp()));
    for mut intensity in [0.0, 1e9] {
        let metrics = metric::from_hessians(&mesh.space.mesh, &hessians, &mut intensity);
        let volume: f64 = areas(&mesh.space.mesh).zip(metrics).map(|(area, m)| area * m.determinant().sqrt()).sum();
        assert!((volume / plate.area() - 2.0).abs() < 1e-3, "{volume}");
    }
}

#[test]
fn a_flat_field_leaves_the_mesh_at_rest() {
    let plate = asymmetric();
    let mut mesh = even(&plate);
    let Drift(drift) = mesh.drift(&sampled(&mesh, |_| 0.0), 1e4);
    assert!(drift.iter().all(|by| by.norm() < 1e-10));
}

#[test]
fn the_mesh_settles_gathered_at_a_dent_and_stays_a_mesh_of_the_plate() {
    let (dent, width) = (Point::new(-0.15, -0.15), 0.1);
    for plate in [l_shape(), one_hole(), asymmetric()] {
        let mut mesh = even(&plate);
        let near = |mesh: &MovingMesh| mesh.space.positions.iter().filter(|&p| (p - dent).norm() < width).count();
        let near_at_first = near(&mesh);
        let mut drifts = Vec::new();
        for _ in 0..30 {
            let drift = mesh.drift(&sampled(&mesh, |p| -(-((p - dent) / width).norm_squared()).exp()), 1e4);
            drifts.push(drift.0.iter().map(Point::norm).fold(0.0, f64::max));
            mesh.move_to(mesh.destination(&drift, 1.0, REACH));
            assert!(areas(&mesh.space.mesh).all(|area| area > 0.0));
        }
        assert!(drifts[29] < 5e-4 * drifts[0], "the mesh does not settle: {drifts:?}");
        // The energy's alignment term resists, so the settled mesh is only about twice as dense here.
        assert!(2 * near(&mesh) > 3 * near_at_first, "{} from {near_at_first}", near(&mesh));
        let mut furthest_slide = 0f64;
        for segment in &mesh.space.mesh.boundary {
            let vertex = segment.ends[0] as usize;
            let slide = (mesh.space.positions[vertex] - mesh.reference[vertex]).norm();
            assert!(segment.span[0] < segment.span[1] && (segment.span[0] > 0.0 || slide < 1e-14));
            assert!(plate.nearest_edge(mesh.space.positions[vertex]).1 < 1e-10);
            furthest_slide = furthest_slide.max(slide);
        }
        assert!(furthest_slide > 0.02);
    }
}
