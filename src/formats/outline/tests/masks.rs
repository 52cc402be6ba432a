//! Small masks of the kinds that are easily misread. Each must give the voltage of the plate that was meant.

use std::path::Path;

use super::*;

pub fn mask(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/masks").join(name)).unwrap()
}

#[test]
fn every_mask_gives_the_voltage_of_the_plate_that_was_meant() {
    let limits = Limits::default();
    for case in serde_json::from_slice::<Vec<Value>>(&mask("cases.json")).unwrap() {
        let name = case["file"].as_str().unwrap();
        let from_file = study(case["job"].to_string().as_bytes(), &mask(name), &limits);
        let from_file = voltage(&from_file.unwrap_or_else(|refusal| panic!("{name}: {refusal}")));
        let meant = voltage(&Study::of(case["intended"].clone(), &limits).unwrap());
        assert!((from_file / meant - 1.0).abs() < case["within"].as_f64().unwrap(), "{name}: {from_file}, not {meant}");
    }
}

#[test]
fn every_guess_and_repair_has_its_note() {
    let cases = [
        ("gap_1nm_bridge.gds", json!({"layer": "1/0"}), "closed_gaps"),
        ("hairline_wedge_a.gds", json!({"layer": "1/0"}), "closed_gaps"),
        ("twisted_polygon_a.gds", json!({"layer": "1/0"}), "crossing_outlines"),
        ("wide_gaps_a.dxf", json!({"join": 0.5}), "closed_gaps"),
        ("wide_gaps_a.dxf", json!({}), "open_strokes"),
        ("mask_inner_flush.dxf", json!({"layer": "BEAM"}), "fill_differs"),
        ("svg_filled_on_filled.svg", json!({}), "fill_differs"),
        ("construction_circle.dxf", json!({}), "dashed_lines"),
    ];
    for (name, choice, code) in cases {
        let outlines = found(&mask(name), choice).unwrap();
        assert!(codes(&outlines).contains(&code), "{name}: {:?}", outlines.notes);
    }
    let kept_apart = found(&mask("gap_1nm_bridge.gds"), json!({"layer": "1/0", "join": 0})).unwrap();
    assert!(kept_apart.plates.len() > 1 && kept_apart.notes.is_empty(), "{kept_apart:?}");
}
