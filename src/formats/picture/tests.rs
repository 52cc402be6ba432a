use std::f64::consts::PI;

use super::field::MOST_SIDES;
use super::figure::Figure;
use super::marks::Marker;
use super::scale::{Scale, colour};
use super::surface::Surface;
use super::*;
use numerics::fem::Basis;
use study::Field;
use study::description::notation::digits;

/// u = x² + y² - 1 on the square from -1 to 1, cut into 2 n² triangles.
fn bowl(n: usize, degree: usize) -> Field {
    let (basis, row) = (Basis::new(degree), n * degree + 1);
    let points: Vec<Xy> =
        (0..row * row).map(|node| [node % row, node / row].map(|i| 2.0 * i as f64 / (row - 1) as f64 - 1.0)).collect();
    let mut cells = Vec::new();
    for corner in (0..n * n).map(|square| square / n * row + square % n) {
        for [a, b, c] in [[0, 1, row + 1], [0, row + 1, row]] {
            cells.extend(basis.lattice.iter().map(|[i, j, k]| (degree * corner + i * a + j * b + k * c) as u32));
        }
    }
    Field {
        time: 0.0,
        degree,
        u: points.iter().map(|[x, y]| x * x + y * y - 1.0).collect(),
        points,
        cells,
        arrays: vec![],
    }
}

#[test]
fn contours_follow_the_field_inside_its_elements() {
    let surface = Surface::of(&bowl(3, 4));
    let segments = 4.0 * (1.44 * (1.0f64 / 1.2).acos() - 0.44f64.sqrt());
    for (level, exact) in [(-0.75, PI / 4.0), (0.44, 1.44 * PI - segments), (f64::INFINITY, 4.0)] {
        let rings = contours::below(&surface, level);
        assert!(rings.len() == 1 && rings[0].first() == rings[0].last());
        let area: f64 = rings[0].windows(2).map(|side| side[0][0] * side[1][1] - side[0][1] * side[1][0]).sum();
        assert!((area / 2.0 - exact).abs() < 3e-3, "{level}: {} against {exact}", area / 2.0);
    }
}

#[test]
fn a_huge_mesh_or_sweep_makes_a_small_file() {
    let (run, field) = (Run::failed(0, 0.1, String::new()), bowl(300, 1));
    let picture = RunPicture { subject: Subject::default(), edges: Vec::new(), run, field, is_snapshot: false };
    assert!(picture.draw_field().len() < 100_000);
    let mesh = String::from_utf8(picture.draw_mesh()).unwrap();
    assert!(mesh.contains("180000 triangles of degree 1, the finest merged") && mesh.len() < 30 * MOST_SIDES);

    let mut figure = Figure::around(picture.field.points.iter());
    figure.markers("Many", Marker::Dot, picture.field.points.iter().map(|&point| (point, "red")));
    assert!((100_000..400_000).contains(&figure.finish(&Subject::default(), "", &[]).len()));
}

#[test]
fn ticks_are_round_and_colours_span_the_map() {
    let labels = |scale: Scale| scale.ticks().into_iter().map(|tick| digits(tick, 12)).collect::<Vec<_>>().join(" ");
    assert_eq!(labels(Scale::linear(-0.3, 0.31)), "−0.3 −0.2 −0.1 0 0.1 0.2 0.3");
    assert_eq!(labels(Scale::of_loads([1e-5, 0.1].into_iter()).unwrap()), "1e−5 0.0001 0.001 0.01 0.1");
    assert!(Scale::of_loads([0.1, 0.1].into_iter()).is_none());
    assert_eq!([0.0, 0.5, 1.0].map(colour), ["#440154", "#21918c", "#fde725"]);
}
