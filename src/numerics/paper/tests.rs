use std::ops::ControlFlow;

use super::radau::{Radau, State};
use super::start::first_mesh;
use super::system::System;
use crate::geometry::samples::{l_shape, one_hole, outline_of, paper_rectangle};
use crate::geometry::{Plate, Point};
use crate::mesh::{Mesh, signed_area};
use crate::paper::mmpde::MovingMesh;
use crate::run::{Field, Method, Settings, Solution, SolveError};
use crate::tests::reference_cases::CASES;

fn settings(triangles: usize, snapshot_times: &[f64]) -> Settings {
    let (method, snapshot_times) = (Method::Paper { triangles }, snapshot_times.to_vec());
    Settings { method, tolerance: 1e-5, tie_window: 2e-5, duration: None, snapshot_times, max_triangles: 50_000 }
}

fn solve(plate: &Plate, epsilon: f64, settings: &Settings) -> Solution {
    crate::run(&plate.clone().into(), epsilon, settings, &mut |_| ControlFlow::Continue(())).unwrap()
}

fn mesh_of(plate: &Plate, triangles: usize) -> Mesh {
    first_mesh(plate, triangles, usize::MAX, &mut || Ok(())).unwrap()
}

fn is_upright(field: &Field) -> bool {
    field
        .cells
        .as_chunks()
        .0
        .iter()
        .all(|cell: &[u32; 3]| signed_area(cell.map(|i| field.points[i as usize].into())) > 0.0)
}

/// u after `count` pairs up to time 0.2 on a small moving mesh, and the sum of their error estimates.
fn integrate(count: usize) -> (Vec<State>, f64) {
    let plate = paper_rectangle();
    let mut space = MovingMesh::new(&plate, mesh_of(&plate, 80)).space;
    let velocity = |p: &Point| Point::new(0.5, 0.3) * (1.0 - p.x * p.x) * (0.64 - p.y * p.y);
    let velocities: Vec<Point> = space.positions.iter().map(velocity).collect();
    let (mut radau, span) = (Radau::new(&space, 1e-14), 0.2 / count as f64);
    let (mut state, mut estimate) = (vec![[0.0; 2]; space.node_count()], 0.0);
    for _ in 0..count {
        let system = System { mesh: &space.mesh, velocities: velocities.clone(), epsilon: 0.01 };
        let pair = radau.pair(&system, &state, span / 2.0, &mut || Ok(())).unwrap().unwrap();
        (state, estimate) = (pair.steps[1].end(), estimate + pair.error);
        space.mesh.vertices.iter_mut().zip(&velocities).for_each(|(vertex, velocity)| *vertex += velocity * span);
    }
    (state, estimate)
}

#[test]
fn radau_has_order_five_on_a_moving_mesh_and_its_estimate_order_four() {
    let [coarse, fine, exact] = [4, 8, 64].map(integrate);
    let error = |state: &[State]| state.iter().zip(&exact.0).map(|(a, b)| (a[0] - b[0]).abs()).fold(0.0, f64::max);
    let (order, estimate_order) = ((error(&coarse.0) / error(&fine.0)).log2(), (coarse.1 / fine.1).log2());
    assert!((order - 5.0).abs() < 0.2, "{order}");
    assert!((estimate_order - 4.0).abs() < 0.2, "{estimate_order}");
    assert!(error(&fine.0) < fine.1);
}

#[test]
fn the_time_converges_at_second_order_in_space() {
    let (plate, epsilon, exact, _) = CASES[2];
    let errors =
        [1280, 5120, 20480].map(|n| solve(&plate(), epsilon, &settings(n, &[])).touchdown.unwrap().time - exact);
    for pair in errors.windows(2) {
        assert!(((pair[0] / pair[1]).log2() - 2.0).abs() < 0.3, "{errors:?}");
    }
}

#[test]
fn rectangles_start_from_the_papers_grids_at_any_rotation() {
    let corners = [[-1.0, 0.8], [-1.0, -0.8], [1.0, -0.8], [1.0, 0.8]];
    let turned = Plate::new(outline_of(&corners.map(|[x, y]| [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y])), vec![]).unwrap();
    for (triangles, [long, short]) in [(6240, [40, 39]), (15680, [70, 56])] {
        for (plate, expected) in [(&paper_rectangle(), [long, short]), (&turned, [short, long])] {
            let mesh = mesh_of(plate, triangles);
            assert_eq!([0, 1].map(|side| mesh.boundary.iter().filter(|s| s.side == side).count()), expected);
            assert_eq!(mesh.triangles.len(), triangles);
        }
    }
}

#[test]
fn the_papers_examples_come_out_at_its_mesh_sizes_in_bounded_work() {
    let sizes = [&[6240; 3][..], &[11658; 5], &[20018, 19846, 19734], &[5244; 4]].concat();
    for (case, ((plate, epsilon, time, points), triangles)) in CASES.into_iter().zip(sizes).enumerate() {
        let Solution { touchdown, troughs, work, warnings, .. } = solve(&plate(), epsilon, &settings(triangles, &[]));
        let touchdown = touchdown.unwrap();
        assert!((touchdown.time - time).abs() < touchdown.time_error && touchdown.time_error < 5e-4, "{case}");
        assert!(warnings.iter().any(|warning| warning.code == "tolerance_not_met"));
        assert!(case > 2 || touchdown.points.len() == points.len(), "{case}: {touchdown:?}");
        let nearest =
            |&[x, y]: &[f64; 2]| troughs.iter().map(|t| (t.point[0] - x).hypot(t.point[1] - y)).fold(9.0, f64::min);
        let (miss, error) = (points.iter().map(nearest).fold(0.0, f64::max), (touchdown.time - time).abs());
        println!(
            "ε {epsilon}: time off by {error:.1e}, estimated {:.1e}; place off by {miss:.4}",
            touchdown.time_error
        );
        assert!(miss < 2e-2, "{case}");
        assert!(work.triangles.abs_diff(triangles) < triangles / 40, "{case}: {work:?}");
        assert!(work.steps <= 120 && work.factorisations <= 240, "{case}: {work:?}");
    }
}

#[test]
fn no_triangle_inverts_on_awkward_plates() {
    let tip = vec![[-1.0, -0.15], [1.0, 0.0], [-1.0, 0.15]];
    let half = [[-1.0, -0.4], [-0.2, -0.4], [-0.2, -0.004], [0.2, -0.004], [0.2, -0.4], [1.0, -0.4]];
    let neck = [half, half.map(|[x, y]| [-x, -y])].concat();
    let [tip, neck] = [tip, neck].map(|vertices| Plate::new(outline_of(&vertices), vec![]).unwrap());
    let times: Vec<f64> = (0..60).map(|i| f64::from(i) * 0.005).collect();
    for (plate, epsilon) in [(l_shape(), 0.02), (tip, 0.003), (neck, 0.01), (one_hole(), 0.001)] {
        let solution = solve(&plate, epsilon, &settings(2000, &times));
        assert!(solution.touchdown.is_some() && solution.snapshots.len() > 55);
        assert!(solution.snapshots.iter().chain([&solution.field]).all(is_upright));
    }
}

#[test]
fn snapshots_follow_the_flat_middle_and_leave_the_run_as_it_was() {
    let [with, without] =
        [&[0.0, 0.05, 0.2, 9.0][..], &[]].map(|t| solve(&paper_rectangle(), 0.002, &settings(3000, t)));
    assert_eq!(with.field, without.field);
    assert_eq!(with.snapshots.iter().map(|field| field.time).collect::<Vec<_>>(), [0.0, 0.05, 0.2]);
    for field in &with.snapshots {
        let middle = field.points.iter().position(|point| point[0].hypot(point[1]) < 0.15).unwrap();
        assert!((1.0 + field.u[middle] - (1.0 - 3.0 * field.time).cbrt()).abs() < 1e-4);
    }
}

#[test]
fn the_plate_comes_to_rest_promptly_just_above_pull_in_and_not_below() {
    let above = solve(&paper_rectangle(), 0.432, &settings(3000, &[]));
    assert!(above.touchdown.is_none() && above.troughs.len() == 1 && above.work.steps < 80, "{:?}", above.work);
    assert!(solve(&paper_rectangle(), 0.429, &settings(3000, &[])).touchdown.is_some());
    let stiff = solve(&paper_rectangle(), 1.0, &settings(3000, &[0.01, 1e6]));
    assert!(stiff.snapshots[0].u != stiff.field.u && stiff.snapshots[1].u == stiff.field.u);
}

#[test]
fn the_limit_on_triangles_and_the_monitor_are_obeyed() {
    let limited = |max_triangles| Settings { max_triangles, ..settings(1000, &[]) };
    let run = |settings, flow| crate::run(&one_hole().into(), 0.05, &settings, &mut |_| flow);
    assert!(run(limited(1000), ControlFlow::Continue(())).unwrap().work.triangles <= 1000);
    assert_eq!(run(limited(999), ControlFlow::Continue(())).err(), Some(SolveError::TooManyTriangles { limit: 999 }));
    let mut cancel_halfway = |done| if done > 0.5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let cancelled = crate::run(&one_hole().into(), 0.05, &limited(2000), &mut cancel_halfway);
    assert_eq!(cancelled.err(), Some(SolveError::Cancelled));
}
