//! GDSII, with one cell. A polygon cannot have holes there, so each is joined to its outline by a cut of no width.

use std::collections::HashSet;

use numerics::geometry::{Bounds, Point, outline};
use study::Mask;

use super::{Piece, corners, pieces, pieces_of_layer};

/// Of a boundary. Its record may hold 8,191, but some readers take a length as signed.
const MOST_VERTICES: usize = 4000;
/// Of a piece that is halved: the overlap, which leaves no seam.
const OVERLAP: f64 = 0.01;
/// The grid has so many digits below the first of the largest coordinate: 1 nm, for hundreds of micrometres.
const DIGITS: i32 = 5;

// Each is a record's type, and that of its data.
const HEADER: [u8; 2] = [0x00, 2];
const BEGIN_LIBRARY: [u8; 2] = [0x01, 2];
const LIBRARY_NAME: [u8; 2] = [0x02, 6];
const UNITS: [u8; 2] = [0x03, 5];
const END_LIBRARY: [u8; 2] = [0x04, 0];
const BEGIN_CELL: [u8; 2] = [0x05, 2];
const CELL_NAME: [u8; 2] = [0x06, 6];
const END_CELL: [u8; 2] = [0x07, 0];
const BOUNDARY: [u8; 2] = [0x08, 0];
const LAYER: [u8; 2] = [0x0d, 2];
const DATA_TYPE: [u8; 2] = [0x0e, 2];
const POINTS: [u8; 2] = [0x10, 3];
const END_ELEMENT: [u8; 2] = [0x11, 0];

type Vertex = [i64; 2];

fn record(kind: [u8; 2], data: &[u8]) -> Vec<u8> {
    [&(data.len() as u16 + 4).to_be_bytes(), &kind, data].concat()
}

/// A positive number, with a power of 16 in excess of 64.
fn real(value: f64) -> [u8; 8] {
    let power = (value.log2() / 4.0).floor() as i32 + 1;
    let mut bytes = ((value / 16f64.powi(power) * 2f64.powi(56)) as u64).to_be_bytes();
    bytes[0] = (power + 64) as u8;
    bytes
}

/// Which way the path from `a` through `b` turns to reach `c`.
fn turn(a: Vertex, b: Vertex, c: Vertex) -> i64 {
    ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).signum()
}

/// From left to right, each hole is cut open from its leftmost vertex to the nearest that it sees further left.
fn with_cuts(mut rings: Vec<Vec<Vertex>>) -> Option<Vec<Vertex>> {
    let (mut whole, mut cut_at) = (rings.remove(0), HashSet::new());
    rings.sort_by_key(|hole| hole.iter().min().copied());
    for mut hole in rings {
        let first = (0..hole.len()).min_by_key(|&index| hole[index])?;
        hole.rotate_left(first);
        let from = hole[0];
        let mut ends: Vec<usize> =
            (0..whole.len()).filter(|&index| whole[index] < from && !cut_at.contains(&whole[index])).collect();
        ends.sort_by_key(|&index| (whole[index][0] - from[0]).pow(2) + (whole[index][1] - from[1]).pow(2));
        let is_seen = |to: Vertex| {
            let mut sides = whole.iter().zip(whole.iter().cycle().skip(1)).filter(|(a, b)| **a != to && **b != to);
            sides.all(|(&a, &b)| turn(from, to, a) * turn(from, to, b) > 0 || turn(a, b, from) * turn(a, b, to) > 0)
        };
        let end = ends.into_iter().find(|&index| is_seen(whole[index]))?;
        cut_at.extend([from, whole[end]]);
        whole.splice(end..end, [whole[end]].into_iter().chain(hole).chain([from]));
    }
    Some(whole)
}

/// One polygon, or if that cannot be, those of its two halves.
fn polygons(piece: Piece, grid: f64) -> Vec<Vec<Vertex>> {
    let snapped = |ring: &Vec<_>| {
        let mut vertices: Vec<Vertex> = ring
            .iter()
            .flat_map(corners)
            .map(|point| [point.x, point.y].map(|own| (own / grid).round() as i64))
            .collect();
        vertices.dedup();
        vertices
    };
    let rings: Vec<Vec<Vertex>> = piece.iter().map(snapped).collect();
    let fits = rings.iter().map(|ring| ring.len() + 2).sum::<usize>() < MOST_VERTICES;
    let bounds = Bounds::of_curves(&piece[0]);
    match fits.then(|| with_cuts(rings)).flatten() {
        Some(polygon) => vec![polygon],
        // The grid cannot hold so fine a piece.
        None if bounds.size() < grid => Vec::new(),
        None => {
            let (sides, middle) = (bounds.high - bounds.low, (bounds.low + bounds.high) / 2.0);
            let way = if sides.x > sides.y { Point::x() } else { Point::y() } * bounds.size() * (1.0 + OVERLAP);
            let halves =
                [way, -way].map(|way| outline::rectangle(middle + way, 2.0 * bounds.size(), 2.0 * bounds.size()));
            halves.into_iter().flat_map(|half| pieces(&piece, &[half])).flat_map(|half| polygons(half, grid)).collect()
        }
    }
}

/// Its layers are numbered from 1. Without a device, the unit is written as a micrometre.
pub fn gdsii(mask: &Mask) -> Vec<u8> {
    let Bounds { low, high } = Bounds::of_curves(mask.layers.iter().flat_map(|(_, chains)| chains).flatten());
    let grid = 10f64.powi(low.amax().max(high.amax()).log10().floor() as i32 - DIGITS);
    // It is given no date, so that the same mask gives the same bytes.
    let dates: Vec<u8> = [1970u16, 1, 1, 0, 0, 0].repeat(2).into_iter().flat_map(u16::to_be_bytes).collect();
    let mut records = vec![
        record(HEADER, &600u16.to_be_bytes()),
        record(BEGIN_LIBRARY, &dates),
        record(LIBRARY_NAME, b"TOUCHDOWN\0"),
        record(UNITS, &[real(grid), real(grid * mask.metres_per_unit.unwrap_or(1e-6))].concat()),
        record(BEGIN_CELL, &dates),
        record(CELL_NAME, b"DEVICE"),
    ];
    for (index, (_, chains)) in mask.layers.iter().enumerate() {
        for polygon in pieces_of_layer(index, chains).into_iter().flat_map(|piece| polygons(piece, grid)) {
            let points: Vec<u8> =
                polygon.iter().chain(polygon.first()).flatten().flat_map(|&own| (own as i32).to_be_bytes()).collect();
            let layer = (index as u16 + 1).to_be_bytes();
            records.extend([
                record(BOUNDARY, &[]),
                record(LAYER, &layer),
                record(DATA_TYPE, &[0, 0]),
                record(POINTS, &points),
                record(END_ELEMENT, &[]),
            ]);
        }
    }
    [records.concat(), record(END_CELL, &[]), record(END_LIBRARY, &[])].concat()
}
