use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::*;

/// Codes and values are written with spaces between them.
fn file(blocks: &str, entities: &str) -> String {
    let text = format!(
        "999 test 0 SECTION 2 HEADER 9 $INSUNITS 70 13 9 $DWGCODEPAGE 3 ANSI_1251 0 ENDSEC \
         0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    text.split_whitespace().flat_map(|word| [word, "\r\n"]).collect()
}

fn binary(text: &str, code_size: usize) -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1A\0".to_vec();
    for pair in text.lines().collect::<Vec<_>>().chunks(2).skip(1) {
        let code: u16 = pair[0].parse().unwrap();
        bytes.extend(&code.to_le_bytes()[..code_size]);
        match code {
            0..=9 => bytes.extend(pair[1].bytes().chain([0])),
            60..=79 => bytes.extend(pair[1].parse::<i16>().unwrap().to_le_bytes()),
            90..=99 => bytes.extend(pair[1].parse::<i32>().unwrap().to_le_bytes()),
            _ => bytes.extend(pair[1].parse::<f64>().unwrap().to_le_bytes()),
        }
    }
    bytes
}

fn stroke(entity: &str) -> Vec<Curve> {
    drawing(file("", entity)).layers.remove(0).strokes.remove(0)
}

const SLOT: &str = "0 LWPOLYLINE 90 4 70 1 10 0 20 0 10 4 20 0 42 1 10 4 20 2 10 0 20 2 42 1";
const OLD_DISC: &str =
    "0 POLYLINE 70 1 0 VERTEX 10 0 20 0 42 -1 0 VERTEX 10 9 20 9 70 16 0 VERTEX 10 2 20 0 42 -1 0 SEQEND";
const BLOCK: &str = "0 BLOCK 2 Hole 10 1 20 0 0 CIRCLE 8 0 10 2 20 0 40 1 0 LINE 8 own 11 1 21 1 0 ENDBLK";
const INSERT: &str = "0 INSERT 8 Holes 2 HOLE 10 10 20 0 41 2 42 -1 50 90 70 2 71 3 44 5 45 7";
const HATCH: &str = "0 HATCH 10 0 20 0 91 3 \
    92 1 93 2 72 1 10 4 20 0 11 -4 21 0 72 2 10 0 20 0 40 4 50 180 51 360 73 0 97 0 \
    92 2 72 1 73 1 93 2 10 0 20 2 42 1 10 2 20 2 42 1 97 0 \
    92 0 93 3 72 1 10 0 20 0 11 2 21 0 72 3 10 0 20 0 11 2 21 0 40 0.5 50 0 51 26.56505117707799 73 1 \
    72 4 94 1 73 0 74 0 95 4 96 2 40 0 40 0 40 1 40 1 10 1.4142135623731 20 0.70710678118655 10 0 20 0 \
    75 0 76 1 98 1 10 50 20 50";
const RATIONAL_HALF_CIRCLE: &str = "0 SPLINE 71 3 40 0 40 0 40 0 40 0 40 1 40 1 40 1 40 1 41 3 41 1 41 1 41 3 10 1 20 0 10 1 20 2 10 -1 20 2 10 -1 20 0";
const FITTED: &str = "0 SPLINE 70 1 71 3 11 1 21 0 11 0 21 1 11 -1 21 0 11 0 21 -1";
const WIDE: &str = "0 LWPOLYLINE 70 1 43 0.5 10 0 20 0 10 4 20 0 42 1 10 4 20 2 10 0 20 2 42 1";

pub fn samples() -> [Vec<u8>; 3] {
    let text = file(BLOCK, &[SLOT, OLD_DISC, INSERT, HATCH, RATIONAL_HALF_CIRCLE, FITTED, WIDE].join(" "));
    [binary(&text, 1), binary(&text, 2), text.into_bytes()]
}

#[test]
fn every_encoding_gives_the_same_drawing() {
    let [narrow, wide, bytes] = samples();
    let (expected, text) = (drawing(&bytes), String::from_utf8(bytes).unwrap());
    assert_eq!(expected.unit, Some(1e-6));
    for bytes in [narrow, wide, utf16(&text), text.replace('\n', "").into(), text.replace('.', ",").into()] {
        assert_eq!(drawing(bytes), expected);
    }
    let legacy: Vec<u8> =
        file("", "0 CIRCLE 8 ?\\U+00B5 40 1").bytes().map(|b| if b == b'?' { 0xC6 } else { b }).collect();
    assert_eq!(drawing(legacy).layers[0].name, "Жµ");
}

#[test]
fn bulges_are_arcs() {
    assert_near([area(&stroke(SLOT)), area(&stroke(OLD_DISC))], [8.0 + PI, PI]);
}

#[test]
fn a_downward_extrusion_mirrors_only_what_has_its_own_axes() {
    assert_near(bounds(&stroke("0 ARC 10 5 20 0 40 1 50 0 51 90 230 -1")), [-6.0, 0.0, -5.0, 1.0]);
    assert_near(bounds(&stroke("0 LINE 10 5 20 0 11 6 21 1 230 -1")), [5.0, 0.0, 6.0, 1.0]);
    let ellipse = format!("0 ELLIPSE 10 5 20 0 11 2 21 0 40 0.5 41 0 42 {PI} 230 -1");
    assert_near(bounds(&stroke(&ellipse)), [3.0, -1.0, 7.0, 0.0]);
}

#[test]
fn inserts_place_grids_and_lend_their_layer() {
    let drawing = drawing(file(BLOCK, INSERT));
    let names: Vec<_> = drawing.layers.iter().map(|layer| (layer.name.as_str(), layer.strokes.len())).collect();
    assert_eq!(names, [("Holes", 6), ("own", 6)]);
    assert_near(bounds(&drawing.layers[0].strokes[5]), [-5.0, 5.0, -3.0, 9.0]);
}

#[test]
fn splines_keep_their_shape() {
    let quarter = stroke(&format!("0 SPLINE 71 2 41 1 41 {FRAC_1_SQRT_2} 41 1 10 1 20 0 10 1 20 1 10 0 20 1"));
    assert!(matches!(quarter[..], [Curve::Arc { .. }]));
    for curve in quarter.iter().chain(&stroke(RATIONAL_HALF_CIRCLE)) {
        assert!(curve.samples(20).all(|point| (point.norm() - 1.0).abs() < 2e-7 && point.min() > -1.0 - 1e-9));
    }
    let periodic = stroke("0 SPLINE 71 2 40 0 40 1 40 2 40 3 40 4 10 0 20 0 10 2 20 0 10 2 20 2 10 0 20 2");
    assert_near([area(&periodic)], [10.0 / 3.0]);
    let fitted = stroke(FITTED);
    assert_near(fitted[0].point(0.5).into(), [0.6875; 2]);
    assert_near([fitted[3].curvature(1.0)], [fitted[0].curvature(0.0)]);
}

#[test]
fn hatches_and_wide_polylines_are_solids() {
    let hatch = drawing(file("", HATCH));
    let rings = &hatch.layers[0].solids[0];
    assert_near([0, 1, 2].map(|index| area(&rings[index])), [8.0 * PI, PI, PI / 4.0]);
    assert_near(bounds(&rings[0]), [-4.0, 0.0, 4.0, 4.0]);
    assert_eq!(hatch.notes, []);
    assert_near([solid_area(&drawing(file("", WIDE)))], [4.0 + PI]);
    assert_near([solid_area(&drawing(file("", "0 SOLID 11 2 21 0 12 0 22 1 13 2 23 1")))], [2.0]);
}

#[test]
fn what_is_skipped_is_noted() {
    let entities = "0 MTEXT 10 1 20 2 0 CIRCLE 67 1 10 3 40 1 0 CIRCLE 10 4 40 1 210 1 230 0 0 SPLINE 71 3 10 5 20 0 \
                    0 LINE 10 6 11 6";
    let drawing = drawing(file("", entities));
    assert_eq!(drawing.layers, []);
    assert_noted(&drawing, "`MTEXT`", Some([1.0, 2.0]));
    for (words, x) in [("paper space", 3.0), ("tilted", 4.0), ("degree", 5.0), ("no size", 6.0)] {
        assert_noted(&drawing, words, Some([x, 0.0]));
    }
}

#[test]
fn damage_cycles_and_vast_grids_are_refused() {
    assert_refused(file("", "0 CIRCLE 40 nan"), "line 30");
    assert_refused(file("", "0 CIRCLE 40 1e300"), "beyond");
    assert_refused(file("0 BLOCK 2 A 0 INSERT 2 a 0 ENDBLK", "0 INSERT 2 A"), "`A` contains itself");
    assert_refused(file(BLOCK, "0 INSERT 2 Hole 70 1e18 71 1e18"), "expands");
    for file in samples() {
        (30..file.len() - 22).for_each(|length| assert_refused(&file[..length], "DXF file"));
    }
}
