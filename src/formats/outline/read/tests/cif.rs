use std::f64::consts::PI;

use super::*;

pub const SAMPLE: &str = "(a comment (within; another));
DS 1 1 10; 9 BRICK; L METAL; B 2000 1000 1000,500; DF;
DS 2; 9 TOP; L POLY; P 0 0 300 0 0 400; R 200 1000 1000; W 100 0 2000 500 2000;
B 200 100 -900 0 0 1; 94 label 0 0;
C 1 MY R 0 1 T 1000 0; DF;
E";

#[test]
fn symbols_are_scaled_and_placed_step_by_step() {
    let drawing = drawing(SAMPLE);
    assert_eq!((drawing.unit, drawing.cell.as_deref()), (Some(1e-6), Some("TOP")));
    let [metal, poly] = &drawing.layers[..] else { panic!("{drawing:?}") };
    assert_near(bounds(&metal.solids[0][0]), [10.0, 0.0, 11.0, 2.0]);
    assert_near([area(&poly.solids[0][0]), area(&poly.solids[1][0])], [6.0, PI]);
    assert_near(bounds(&poly.solids.last().unwrap()[0]), [-9.5, -1.0, -8.5, 1.0]);
}

#[test]
fn damage_is_refused_with_its_line() {
    assert_refused(SAMPLE.replace("\nE", ""), "cut short");
    assert_refused(SAMPLE.replace("R 200 1000 1000", "R 200 1000"), "line 3");
    assert_refused(SAMPLE.replace("C 1 MY", "C 2 MY").replace("\nE", "C 2; E"), "contains itself");
}
