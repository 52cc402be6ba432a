use super::smooth::smallest_sine;
use super::*;
use crate::geometry::outline::circle;
use crate::geometry::samples::*;
use crate::geometry::{Plate, Point};
use crate::run::SolveError;

fn uniform(plate: &Plate, size: f64) -> Result<Mesh, SolveError> {
    triangulate(plate, &Sizing { size: &|_| size, max_turn: 0.5, max_triangles: 20_000 })
}

fn assert_tiles(plate: &Plate, mesh: &Mesh) {
    let edges = Edges::new(mesh);
    let holes = plate.rings().len() - 1;
    assert_eq!(mesh.vertices.len() + mesh.triangles.len() + holes, edges.ends.len() + 1);
    assert_eq!(edges.triangles.iter().filter(|pair| pair.1.is_none()).count(), mesh.boundary.len());
    assert!((0..mesh.triangles.len()).all(|triangle| signed_area(mesh.corners(triangle)) > 0.0));
}

fn smallest_angle(mesh: &Mesh) -> f64 {
    (0..mesh.triangles.len())
        .map(|triangle| smallest_sine(mesh.corners(triangle)))
        .fold(1.0, f64::min)
        .asin()
        .to_degrees()
}

#[test]
fn meshes_have_good_angles_the_wanted_size_and_vertices_on_the_curves() {
    for plate in [paper_rectangle(), four_holes(), asymmetric(), l_shape()] {
        let mesh = uniform(&plate, 0.07).unwrap();
        assert_tiles(&plate, &mesh);
        assert!(smallest_angle(&mesh) > 26.0);
        let ideal = plate.area() / (0.07 * 0.07 * 3f64.sqrt() / 4.0);
        assert!((0.9..1.3).contains(&(mesh.triangles.len() as f64 / ideal)), "{} for {ideal}", mesh.triangles.len());
        assert!(mesh.boundary.iter().all(|s| plate.nearest_edge(mesh.vertices[s.ends[0] as usize]).1 < 1e-12));
    }
}

#[test]
fn sharp_tips_and_thin_necks_stay_cheap() {
    let tip = Plate::new(outline_of(&[[0.0, 0.0], [2.0, 0.0], [1.7, 0.01]]), vec![]).unwrap();
    let neck = Plate::new(circle(Point::zeros(), 1.0), vec![circle(Point::new(0.3, 0.4), 0.4999)]).unwrap();
    for plate in [tip, neck] {
        let mesh = uniform(&plate, 0.3).unwrap();
        assert_tiles(&plate, &mesh);
        assert!(mesh.triangles.len() < 1500, "{}", mesh.triangles.len());
    }
}

#[test]
fn a_hole_between_a_chord_and_its_arc_is_kept() {
    let plate = Plate::new(circle(Point::zeros(), 1.0), vec![circle(Point::new(0.96, 0.24), 0.004)]).unwrap();
    assert_tiles(&plate, &uniform(&plate, 1.0).unwrap());
}

#[test]
fn repeated_bisection_conforms_and_keeps_its_angles() {
    let plate = one_hole();
    let mut mesh = uniform(&plate, 0.3).unwrap();
    let first_angle = smallest_angle(&mesh);
    for _ in 0..20 {
        let holds_target = |&t: &usize| barycentric(mesh.corners(t), Point::new(-0.5, 0.79)).iter().all(|&b| b >= 0.0);
        let marked: Vec<usize> = (0..mesh.triangles.len()).filter(holds_target).collect();
        mesh = mesh.bisect(&Edges::new(&mesh), &marked).0;
    }
    assert_tiles(&plate, &mesh);
    assert!(smallest_angle(&mesh) > first_angle / 2.0 && mesh.triangles.len() < 400);
}

#[test]
fn the_triangle_limit_is_kept() {
    assert_eq!(uniform(&disk(), 1e-7).unwrap_err(), SolveError::TooManyTriangles { limit: 20_000 });
}
