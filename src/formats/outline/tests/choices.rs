//! Picking one device from a die, and the regions that belong to it.

use super::super::read::tests::gdsii::{boundary, library, square_array};
use super::masks::mask;
use super::*;

fn block(layer: u16, [left, bottom, right, top]: [i32; 4]) -> Vec<u8> {
    boundary(
        layer,
        &[[left, bottom], [right, bottom], [right, top], [left, top]].map(|corner| corner.map(|x| 1000 * x)),
    )
}

/// Sixteen million shapes: a beam, its anchor, an electrode and a cut in that, every 200 µm.
fn die() -> Vec<u8> {
    let shapes = [(1, [0, 0, 100, 20]), (2, [0, 0, 10, 20]), (3, [40, -5, 100, 25]), (4, [60, 5, 70, 15])];
    let device = shapes.into_iter().flat_map(|(layer, bounds)| block(layer, bounds)).collect();
    library(&[("TOP", square_array("BEAM", 2000, 200_000)), ("BEAM", device)])
}

#[test]
fn a_point_picks_one_device_of_millions_with_only_its_own_regions() {
    let choice =
        json!({"layer": "1/0", "anchors": "2/0", "electrode": "3/0", "electrode_minus": "4/0", "at": [2050, 610]});
    let outlines = found(&die(), choice).unwrap();
    assert!(outlines.plates.len() == 1 && outlines.notes.is_empty(), "{outlines:?}");
    assert!((point(outlines.plates[0].bounds[0], outlines.plates[0].bounds[1]) - point(2000.0, 600.0)).norm() < 1e-9);
    assert_eq!(outlines.anchors.unwrap().as_array().unwrap().len(), 1);
    assert_eq!(outlines.electrode.unwrap()[0]["holes"].as_array().unwrap().len(), 1);
}

#[test]
fn grounds_on_the_signals_layer_are_noted_and_can_be_left_out() {
    let lines = [[10, -50, 30, 70], [40, -50, 60, 70], [70, -50, 90, 70]].into_iter().flat_map(|line| block(2, line));
    let file = library(&[("TOP", block(1, [0, 0, 100, 20]).into_iter().chain(lines).collect())]);
    let picked = |at: Value| found(&file, json!({"layer": "1/0", "electrode": "2/0", "electrode_at": at}));
    assert_eq!(codes(&picked(Value::Null).unwrap()), ["separate_electrodes"]);
    let signal = picked(json!([50, 10])).unwrap();
    assert!(signal.notes.is_empty() && signal.electrode.unwrap().as_array().unwrap().len() == 1);
    assert_eq!(picked(json!([35, 10])).unwrap_err().pointer, "/electrode_at");
}

#[test]
fn layers_give_electrodes_and_thicker_regions_their_shapes() {
    let shapes = [(1, [0, 0, 100, 20]), (2, [0, 0, 10, 20]), (3, [30, -5, 60, 25]), (4, [70, -5, 100, 25])];
    let file = library(&[("TOP", shapes.into_iter().flat_map(|(layer, bounds)| block(layer, bounds)).collect())]);
    let solve = |electrodes: Value| {
        let job = json!({
            "outline": {"layer": "1/0", "anchors": "2/0", "regions": "4/0", "electrodes": electrodes},
            "edges": {"outer": "free"},
            "electrodes": [{"name": "gate"}, {"name": "drain", "drive": 0}],
            "device": {"youngs_modulus": "160 GPa", "poisson_ratio": 0.22, "thickness": "2 um", "gap": "2 um", "regions": [{"thickness": "4 um"}]},
            "pull_in": true,
            "solver": {"tolerance": 1e-3}
        });
        study(job.to_string().as_bytes(), &file, &Limits::default()).map(|study| voltage(&study))
    };
    let by_name = solve(json!({"drain": "4/0", "gate": "3/0"})).unwrap();
    assert_eq!(solve(json!(["3/0", "4/0"])).unwrap(), by_name);
    assert!(solve(json!(["4/0", "3/0"])).unwrap() < 0.6 * by_name);
    assert_eq!(solve(json!({"gate": "3/0"})).unwrap_err().pointer, "/outline/electrodes");
}

#[test]
fn an_electrode_beside_the_plate_is_kept_if_an_offset_may_bring_it_under() {
    let shapes = [(1, [0, 0, 100, 20]), (2, [0, 0, 10, 20]), (3, [30, -5, 50, 30]), (3, [70, 21, 100, 30])];
    let file = library(&[("TOP", shapes.into_iter().flat_map(|(layer, bounds)| block(layer, bounds)).collect())]);
    let solve = |offset: Value| {
        let job = json!({
            "outline": {"layer": "1/0", "anchors": "2/0", "electrode": "3/0", "offset": offset},
            "edges": {"outer": "free"},
            "device": {"youngs_modulus": "160 GPa", "poisson_ratio": 0.22, "thickness": "2 um", "gap": "2 um"},
            "pull_in": true,
            "solver": {"tolerance": 1e-3}
        });
        voltage(&study(job.to_string().as_bytes(), &file, &Limits::default()).unwrap())
    };
    let as_drawn = solve(Value::Null);
    assert!((solve(json!({"electrode": [0, 0]})) / as_drawn - 1.0).abs() < 1e-2);
    assert!(solve(json!({"electrode": [0, -9]})) < 0.6 * as_drawn);
}

#[test]
fn a_window_picks_the_plates_that_it_holds() {
    let outlines = found(&die(), json!({"layer": "1/0", "window": [-1, -1, 450, 50]})).unwrap();
    assert_eq!((outlines.plates.len(), codes(&outlines)), (2, vec!["beyond_window"]));
}

#[test]
fn a_choice_that_picks_nothing_or_too_much_says_what_to_do() {
    let refusal = |choice| found(&die(), choice).unwrap_err();
    assert!(refusal(json!({"layer": "1/0"})).message.contains("`at` or `window`"));
    assert_eq!(refusal(json!({"layer": "1/0", "at": [150, 10]})).pointer, "/at");
    assert_eq!(refusal(json!({"layer": "1/0", "window": [120, 0, 150, 10]})).pointer, "/window");
}

#[test]
fn a_die_is_sketched_in_few_lines_and_in_full_through_a_window() {
    let layer = |choice: Value| {
        let sketch = sketch(&die(), &json::read_value(&choice).unwrap(), &Limits::default()).unwrap();
        let layer = serde_json::to_value(sketch).unwrap()["layers"][0].take();
        ["lines", "boxes"].map(|part| layer[part].as_array().unwrap().len())
    };
    assert_eq!([layer(json!({})), layer(json!({"window": [-1, -1, 450, 50]}))], [[0, 1], [3, 0]]);
}

#[test]
fn a_unit_overrides_the_files_own() {
    let unit = |choice| found(&mask("unit_default_mm.dxf"), choice).unwrap().unit.unwrap();
    assert_eq!([unit(json!({})), unit(json!({"unit": "µm"}))], ["mm", "um"]);
}
