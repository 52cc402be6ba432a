use std::f64::consts::{PI, SQRT_2};

use nalgebra::Rotation2;

use super::*;
use crate::geometry::outline::{circle, ellipse, rectangle};
use crate::geometry::samples::*;

fn solid(outline: Vec<Curve>) -> Plate {
    Plate::new(outline, vec![]).unwrap()
}

fn assert_is_segment(plate: &Plate, ends: [[f64; 2]; 2], end_radius: f64, tolerance: f64) {
    let [Branch { points, radii }] = &checked_branches(plate)[..] else { panic!("not one branch") };
    for end in [0, points.len() - 1] {
        assert!(ends.iter().any(|&expected| distance(points[end], expected) < tolerance), "{:?}", points[end]);
        assert!((radii[end] - end_radius).abs() < tolerance);
    }
    assert!((length(points) - distance(ends[0], ends[1])).abs() < 2.0 * tolerance);
}

/// Two half circles of radius 1, each of two Bézier arcs, with their centres at (±`half_length`, 0).
fn bezier_stadium(half_length: f64) -> Vec<Curve> {
    let handle = 4.0 * (SQRT_2 - 1.0) / 3.0;
    let quarter = [[1.0, 0.0], [1.0, handle], [handle, 1.0], [0.0, 1.0]].map(Point::from);
    let arc =
        |turns: f64, x: f64| Curve::Cubic(quarter.map(|p| Rotation2::new(turns * PI / 2.0) * p + Point::new(x, 0.0)));
    let line = |y: f64| Curve::Line([Point::new(y * half_length, y), Point::new(-y * half_length, y)]);
    vec![
        arc(0.0, half_length),
        line(1.0),
        arc(1.0, -half_length),
        arc(2.0, -half_length),
        line(-1.0),
        arc(3.0, half_length),
    ]
}

#[test]
fn a_rectangle_has_five_segments_at_any_scale_place_and_angle() {
    for (scale, shift, angle) in [(1.0, 0.0, 0.0), (1e-9, 3.0, 0.7), (1e12, -1e4, 2.0), (250.0, 0.0, PI / 4.0)] {
        let place = |p: [f64; 2]| (Rotation2::new(angle) * Point::from(p) + Point::repeat(shift)) * scale;
        let corners = [[-1.0, -0.8], [1.0, -0.8], [1.0, 0.8], [-1.0, 0.8]].map(place);
        let branches = checked_branches(&solid(polygon(&corners)));
        assert_eq!(branches.iter().map(|branch| branch.points.len()).collect::<Vec<_>>(), [2; 5]);
        let total: f64 = branches.iter().map(|branch| length(&branch.points)).sum();
        assert!((total / scale - 0.4 - 3.2 * SQRT_2).abs() < 1e-9);
        for corner in corners {
            assert!(branches.iter().flat_map(|b| &b.points).any(|&p| distance(p, corner.into()) < 1e-10 * scale));
        }
    }
}

#[test]
fn an_ellipse_has_the_segment_between_its_centres_of_curvature() {
    for (a, b, angle) in [(2.0f64, 1.0, 0.0f64), (1.0, 0.98, 1.0), (1.0, 3.0, 0.3), (100.0, 1.0, 2.5)] {
        let (major, minor, direction) = if a > b { (a, b, angle) } else { (b, a, angle + PI / 2.0) };
        let end = Point::new(direction.cos(), direction.sin()) * (major - minor * minor / major);
        let plate = solid(ellipse(Point::zeros(), [a, b], angle));
        assert_is_segment(&plate, [end.into(), (-end).into()], minor * minor / major, 1e-6 * major);
    }
}

#[test]
fn a_disk_has_its_centre_however_it_is_drawn() {
    let polygons = [(32, 1e-15), (64, 1e-15), (65, 1e-4), (360, 1e-3), (3000, 1e-15), (2000, 1e-5)];
    let drawn = polygons.map(|(sides, grid)| drawn_ellipse(sides, [1.0; 2], grid));
    for outline in drawn.into_iter().chain([circle(Point::zeros(), 1.0), bezier_stadium(0.0)]) {
        let branches = checked_branches(&solid(outline));
        assert_eq!((branches.len(), branches[0].points.len()), (1, 1));
        assert!(distance(branches[0].points[0], [0.0; 2]) < 1e-3);
    }
}

#[test]
fn a_regular_polygon_of_few_sides_keeps_its_spokes() {
    for sides in [3, 4, 6, 12, 24] {
        assert_eq!(checked_branches(&solid(drawn_ellipse(sides, [1.0; 2], 1e-15))).len(), sides);
    }
}

#[test]
fn tangent_joints_and_drawn_curves_grow_no_twigs() {
    let [a, b, c, d] = [[-2.0, -1.0], [2.0, -1.0], [2.0, 1.0], [-2.0, 1.0]].map(Point::from);
    let stadium =
        vec![Curve::Line([a, b]), Curve::arc_between(b, c, PI), Curve::Line([c, d]), Curve::arc_between(d, a, PI)];
    assert_is_segment(&solid(stadium), [[-2.0, 0.0], [2.0, 0.0]], 1.0, 1e-6);
    assert_is_segment(&solid(bezier_stadium(2.0)), [[-2.0, 0.0], [2.0, 0.0]], 1.0, 1e-2);
    assert_is_segment(&solid(drawn_ellipse(2000, [2.0, 1.0], 1e-15)), [[-1.5, 0.0], [1.5, 0.0]], 0.5, 1e-3);
}

#[test]
fn rounded_corners_end_their_branches_at_the_fillets_centres() {
    let turned = |i: u32, x: f64, y: f64| Rotation2::new(f64::from(i) * PI / 2.0) * Point::new(x, y);
    let side = |i| {
        let fillet = Curve::arc_between(turned(i, 1.0, 0.7), turned(i, 0.7, 1.0), PI / 2.0);
        [Curve::Line([turned(i, 1.0, -0.7), turned(i, 1.0, 0.7)]), fillet]
    };
    let branches = checked_branches(&solid((0..4).flat_map(side).collect()));
    assert_eq!(branches.len(), 4);
    assert!(branches.iter().all(|branch| (length(&branch.points) - 0.7 * SQRT_2).abs() < 1e-6));
}

#[test]
fn the_arc_over_a_hole_is_a_parabola() {
    let branches = checked_branches(&one_hole());
    let arc = branches.iter().find(|b| b.points.len() > 2 && b.points.iter().all(|p| p[1] > 0.3)).unwrap();
    assert!(arc.points.iter().all(|&point| (distance(point, [0.2, 0.3]) - 0.2 - (0.8 - point[1])).abs() < 1e-9));
}

#[test]
fn the_papers_plates_take_few_points_and_little_work() {
    for (plate, count) in [(one_hole(), 8), (four_holes(), 16), (asymmetric(), 3), (l_shape(), 7)] {
        let branches = checked_branches(&plate);
        assert_eq!(branches.len(), count);
        assert!(branches.iter().map(|branch| branch.points.len()).sum::<usize>() < 500);
        assert!(Skeleton::new(&plate).partition.disks.len() < 800);
    }
}

#[test]
fn hairlines_sharp_tips_and_many_holes_keep_their_loops() {
    let rim = || circle(Point::zeros(), 1.0);
    for hole in [circle(Point::new(0.3, 0.4), 0.5 - 1e-5), circle(Point::zeros(), 0.999), circle(Point::zeros(), 1e-4)]
    {
        assert_eq!(checked_branches(&Plate::new(rim(), vec![hole]).unwrap()).len(), 1);
    }
    assert_eq!(checked_branches(&solid(outline_of(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.003]]))).len(), 3);
    assert_eq!(checked_branches(&solid(rectangle(Point::zeros(), 1e4, 1.0))).len(), 5);
    let centers = || (0..100).map(|i| Point::new(f64::from(i / 10) - 4.5, f64::from(i % 10) - 4.5));
    for holes in [centers().map(|c| circle(c, 0.2)).collect(), centers().map(|c| rectangle(c, 0.3, 0.3)).collect()] {
        assert_eq!(checked_branches(&Plate::new(rectangle(Point::zeros(), 10.0, 10.0), holes).unwrap()).len(), 224);
    }
}
