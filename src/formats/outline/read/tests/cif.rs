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

fn bounds_of_solids(text: &str) -> Vec<[f64; 4]> {
    let drawing = drawing(text);
    let solids = drawing.layers.iter().flat_map(|layer| &layer.solids);
    solids.map(|rings| bounds(&rings[0]).map(|edge| (edge * 1e3).round() / 1e3)).collect()
}

/// As KLayout 0.30 reads them.
#[test]
fn an_array_serves_one_call_and_wire_ends_serve_the_rest_of_their_symbol() {
    let array = "DS 1; L A; B 10 10 5 5; DF; DS 2 2 1; 93 2 100 0 0; C 1 R 0 1 T 1000 0; C 1 T 0 500; DF; C 2; E";
    assert_eq!(bounds_of_solids(array), [[19.9, 0.0, 20.0, 0.1], [21.9, 0.0, 22.0, 0.1], [0.0, 10.0, 0.1, 10.1]]);
    let wires = "DS 1; L A; 98 0; W 10 0 0 100 0; W 10 0 100 100 100; DF; E";
    assert_eq!(bounds_of_solids(wires), [[0.0, -0.05, 1.0, 0.05], [0.0, 0.95, 1.0, 1.05]]);
}

#[test]
fn labels_deletions_and_words_that_are_spelt_out_are_no_damage() {
    let labels = r#"94 "a;b" 0 0; 94 'c;d' 0 0; 94 it's 0 0; 94 "e\";f" 0 0;"#.repeat(400);
    assert_eq!(bounds_of_solids(&format!("{labels} L A; B 200 200 0 0; E")), [[-1.0, -1.0, 1.0, 1.0]]);
    let reused = "DS 1; L A; B 200 200 0 0; DF; C 1; DD 1; DS 1; L A; B 200 200 500 0; DF; C 1; E";
    assert_eq!(bounds_of_solids(reused), [[-1.0, -1.0, 1.0, 1.0], [4.0, -1.0, 6.0, 1.0]]);
    let spelt = "Definition Start #1 A/B = 100 / 1; Layer ND; Box Length 10 Width 20 Center 5,10; Definition Finish;
        Call Symbol #1 Mirrored in X then Translated to X 100, Y 200; Delete Definitions from 1; End";
    assert_eq!(bounds_of_solids(spelt), [[-9.0, 2.0, 1.0, 22.0]]);
    let names = drawing("L metal1; B 2 2 0 0; L poly1; B 2 2 0 0; E").layers.into_iter().map(|layer| layer.name);
    assert_eq!(names.collect::<Vec<_>>(), ["metal1", "poly1"]);
}
