//! The first mesh: the paper's criss-cross grid on a rectangle, and an even triangulation of any other plate.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use super::radau::Poll;
use crate::geometry::{Plate, Point};
use crate::mesh::{Mesh, Segment, Sizing, triangulate};
use crate::run::SolveError;

/// The most that a cell's sides may differ, as a ratio, for the sake of the exact number of triangles.
const MOST_OBLONG: f64 = 1.3;
/// The area of the mesher's mean triangle over the square of its size.
const UNIT_AREA: f64 = 0.42;
/// Edges that curve more tightly than this radius get shorter segments.
const TIGHT_RADIUS: f64 = 0.12;
const COUNT_TOLERANCE: f64 = 0.02;
const MAX_TRIALS: usize = 6;

/// A mesh of about `triangles`, or of more if the outline needs them, but never of more than `limit`.
pub fn first_mesh(plate: &Plate, triangles: usize, limit: usize, poll: Poll) -> Result<Mesh, SolveError> {
    let too_many = SolveError::TooManyTriangles { limit };
    if triangles > limit {
        return Err(too_many);
    }
    match rectangle_corners(plate) {
        Some(corners) => {
            let aspect = (corners[1] - corners[0]).norm() / (corners[3] - corners[0]).norm();
            Ok(criss_cross(corners, cell_counts(aspect, triangles, limit).ok_or(too_many)?))
        }
        None => even_mesh(plate, triangles, limit, poll)?.ok_or(too_many),
    }
}

fn rectangle_corners(plate: &Plate) -> Option<[Point; 4]> {
    let sides: &[_; 4] = plate.sides().try_into().ok()?;
    let is_rectangle =
        sides.iter().all(|side| side.curve.is_straight() && (side.corner_angle - FRAC_PI_2).abs() < 1e-6);
    is_rectangle.then(|| sides.each_ref().map(|side| side.curve.point(0.0)))
}

/// Of the grids with nearly square cells, the one nearest in count, and then the squarest.
fn cell_counts(aspect: f64, triangles: usize, limit: usize) -> Option<[usize; 2]> {
    if aspect < 1.0 {
        return cell_counts(1.0 / aspect, triangles, limit).map(|[long, short]| [short, long]);
    }
    let cells = triangles.div_ceil(4).max(1);
    let grids = (1..=cells.isqrt() + 1).flat_map(|short| [[cells / short, short], [cells / short + 1, short]]);
    let rank = |&[long, short]: &[usize; 2]| {
        let oblong = (aspect * short as f64 / long as f64).ln().abs();
        [oblong.max(MOST_OBLONG.ln()), (4 * long * short).abs_diff(triangles) as f64, oblong]
    };
    let allowed = grids.filter(|[long, short]| (4..=limit).contains(&(4 * long * short)));
    allowed.min_by(|a, b| rank(a).partial_cmp(&rank(b)).expect("the counts are positive"))
}

/// Each cell is cut into four by its diagonals.
fn criss_cross(corners: [Point; 4], [columns, rows]: [usize; 2]) -> Mesh {
    let point = |i: f64, j: f64| {
        let along = i / columns as f64;
        corners[0].lerp(&corners[1], along).lerp(&corners[3].lerp(&corners[2], along), j / rows as f64)
    };
    let vertex = |i: usize, j: usize| (j * (columns + 1) + i) as u32;
    let mut vertices: Vec<Point> =
        (0..=rows).flat_map(|j| (0..=columns).map(move |i| point(i as f64, j as f64))).collect();
    let mut triangles = Vec::new();
    for (i, j) in (0..rows).flat_map(|j| (0..columns).map(move |i| (i, j))) {
        let round = [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)];
        triangles.extend((0..4).map(|k| [vertices.len() as u32, round[k], round[(k + 1) % 4]]));
        vertices.push(point(i as f64 + 0.5, j as f64 + 0.5));
    }
    let along = |side: usize, k: usize| match side {
        0 => vertex(k, 0),
        1 => vertex(columns, k),
        2 => vertex(columns - k, rows),
        _ => vertex(0, rows - k),
    };
    let segments = |(side, count): (usize, usize)| {
        (0..count).map(move |k| {
            let ends = [k, k + 1];
            Segment { ends: ends.map(|k| along(side, k)), side, span: ends.map(|k| k as f64 / count as f64) }
        })
    };
    let boundary = [columns, rows, columns, rows].into_iter().enumerate().flat_map(segments).collect();
    Mesh { vertices, triangles, boundary, borders: Vec::new() }
}

/// Searches for the size that gives the count. A mesh must have a vertex that is free to deflect.
fn even_mesh(plate: &Plate, triangles: usize, limit: usize, poll: Poll) -> Result<Option<Mesh>, SolveError> {
    // Aiming just below a limit that is near leaves room to miss on either side.
    let wanted = (triangles as f64).min((1.0 - COUNT_TOLERANCE) * limit as f64).max(1.0);
    let miss = |mesh: &Mesh| (mesh.triangles.len() as f64 / wanted - 1.0).abs();
    let (mut size, mut best, mut trials) = ((plate.area() / (UNIT_AREA * wanted)).sqrt(), None::<Mesh>, 0);
    while trials < MAX_TRIALS && best.as_ref().is_none_or(|best| miss(best) > COUNT_TOLERANCE) {
        poll()?;
        let max_turn = (size / TIGHT_RADIUS).min(FRAC_PI_4);
        let count = match triangulate(plate, &Sizing { size: &|_| size, max_turn, max_triangles: limit }) {
            Ok(mesh) if mesh.vertices.len() == mesh.boundary.len() => {
                size /= 2.0;
                trials += usize::from(best.is_some());
                continue;
            }
            Ok(mesh) => {
                let count = mesh.triangles.len() as f64;
                best = best.into_iter().chain([mesh]).min_by(|a, b| miss(a).total_cmp(&miss(b)));
                count
            }
            Err(SolveError::TooManyTriangles { .. }) => 1.5 * limit as f64,
            Err(error) => return Err(error),
        };
        size *= (count / wanted).sqrt();
        trials += 1;
    }
    Ok(best)
}
