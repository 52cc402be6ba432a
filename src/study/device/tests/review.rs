//! The figures of a design review, against closed forms.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use super::statics::{BRIDGE, CANTILEVER, assert_near, device, disk, perform};
use crate::analyses::ramp::result::{EventKind, RestsOn};
use crate::result::Answers;
use crate::warning::Warning;
use crate::{Limits, Output, Study, Task};

const MODULUS: f64 = 160e9;
const DENSITY: f64 = 2330.0;

fn ask(mut request: Value, question: Value, task: Task) -> Answers {
    request[task.kind()] = question;
    let Output::Answer(answer, _) = perform(&request, |_| task).unwrap() else { unreachable!() };
    let mut answers = Answers::default();
    answers.add(answer);
    answers
}

/// 200 µm long, and 2 µm thick.
fn beam(width: f64) -> Value {
    device([200.0, width], CANTILEVER, json!({"poisson_ratio": 0, "density": "2330 kg/m^3"}))
}

fn on_a_stop(side: &str) -> Value {
    let mut request = beam(20.0);
    let region = json!({"rectangle": {"center": [100, 0], "width": 10, "height": 30}});
    request["stops"] = json!([{"region": region, "height": "1 um", "side": side}]);
    request
}

/// In µm, for an acceleration: 3 ρ a L⁴ / 2 E t².
fn sag(acceleration: f64) -> f64 {
    1.5 * DENSITY * acceleration * 200e-6f64.powi(4) / (MODULUS * 4e-12) * 1e6
}

#[test]
fn a_cantilever_sags_slopes_and_is_stressed_by_its_weight() {
    let question = json!({"of": "acceleration", "through": ["1 g", "-5000 g"]});
    let states = ask(beam(20.0), question, Task::Ramp).ramp.unwrap().states;
    assert_near(states[0].on_curve.deflection, sag(9.80665), 1e-3);
    assert_near(states[1].on_curve.rise.unwrap(), sag(5000.0 * 9.80665), 1e-3);
    for state in &states {
        let acceleration = state.on_curve.value.unwrap().abs();
        assert_near(state.tilt_degrees.unwrap().to_radians(), 16.0 / 15.0 * sag(acceleration) / 200.0, 1e-3);
        assert_near(state.peak_stress_pascals.unwrap(), 3.0 * DENSITY * acceleration * 200e-6f64.powi(2) / 2e-6, 2e-2);
    }
}

#[test]
fn a_tip_meets_a_stop_on_either_side_and_pulls_back_as_a_spring() {
    for (side, sign) in [("below", 1.0), ("above", -1.0)] {
        let pascals = sign * DENSITY * 2e-6 / sag(1.0);
        let question = json!({"of": "pressure", "through": [format!("{} Pa", 1.5 * pascals)]});
        let ramp = ask(on_a_stop(side), question, Task::Ramp).ramp.unwrap();
        assert_near(ramp.events[0].value.unwrap(), pascals, 3e-3);
        let stiffness = MODULUS * 20e-6 * 8e-18 / (4.0 * 200e-6f64.powi(3));
        assert_near(ramp.states[0].restoring_force_newtons.unwrap(), stiffness * 1e-6, 1e-2);
    }
}

fn has(warnings: &[Warning], code: &str) -> bool {
    warnings.iter().any(|warning| warning.code == code)
}

fn between_stops() -> Value {
    let (mut request, mut above) = (on_a_stop("below"), on_a_stop("above")["stops"][0].take());
    above["height"] = json!("0.5 um");
    request["stops"].as_array_mut().unwrap().push(above);
    request
}

#[test]
fn a_plate_that_starts_on_a_stop_above_is_released_from_the_one_below() {
    let [mut both, mut below] = [between_stops(), on_a_stop("below")];
    for request in [&mut both, &mut below] {
        (request["device"]["acceleration"], request["solver"]) = (json!("-20000 g"), json!({"tolerance": 1e-4}));
    }
    let [ramp, plain] = [&both, &below].map(|own| ask(own.clone(), json!([0, 45, 0]), Task::Ramp).ramp.unwrap());
    assert_near(ramp.release().unwrap().value, plain.release().unwrap().value, 0.01);
    let last = ramp.events.last().unwrap();
    assert_eq!((last.kind, last.rests_on), (EventKind::PullIn, RestsOn::StopsAbove));
    assert!(last.point[0] > 90.0 && !has(&ramp.warnings, "never_releases"), "{last:?}");

    both["device"]["quality_factor"] = json!(2);
    let pulse = json!({"points": [[0, 0], ["1 us", 36], ["30 us", 36], ["31 us", 0]], "duration": "50 us"});
    assert!(ask(both, pulse, Task::Waveform).waveform.unwrap().opening.unwrap().seconds < 2e-6);
}

#[test]
fn adhesion_does_not_move_a_landing_and_the_stickier_side_gives_the_margin() {
    let mut request = between_stops();
    (request["stops"][0]["adhesion"], request["stops"][1]["adhesion"]) = (json!("0.3 uN"), json!("0.6 uN"));
    let question = json!({"of": "acceleration", "through": ["20000 g", "-20000 g", 0]});
    let ramp = ask(request, question, Task::Ramp).ramp.unwrap();
    let landings = Vec::from_iter(ramp.events.iter().filter(|event| event.kind == EventKind::PullIn));
    assert_near(landings[0].value.unwrap(), 1.0 / sag(1.0), 3e-3);
    assert_near(landings[1].value.unwrap(), -0.5 / sag(1.0), 3e-3);
    assert!(ramp.stiction_margin < Some(1.0) && !has(&ramp.warnings, "tolerance_not_met"), "{:?}", ramp.warnings);
}

#[test]
fn a_plate_that_has_risen_is_flat_again_without_its_load() {
    let ramp = ask(beam(20.0), json!({"of": "acceleration", "through": ["-1000 g", 0]}), Task::Ramp).ramp.unwrap();
    assert_near(ramp.curve.iter().filter_map(|point| point.rise).fold(0.0, f64::max), sag(9806.65), 0.01);
    assert!(ramp.states[1].relative_error < 1e-3 && ramp.states[1].peak_stress_pascals == Some(0.0), "{ramp:?}");
}

/// Euler's load in the plane is 4 π² E w² / 12 L², which is 53 MPa.
#[test]
fn a_narrow_bridge_that_buckles_sideways_is_warned_of() {
    let first = |stress: &str| {
        let film = json!({"poisson_ratio": 0, "density": "2330 kg/m^3", "thickness": "8 um", "stress": stress});
        ask(device([200.0, 2.0], BRIDGE, film), json!({"count": 1}), Task::Modes).modes.unwrap().remove(0)
    };
    let [straight, buckled] = ["-48 MPa", "-58 MPa"].map(first);
    assert!(straight.in_plane_hertz.is_some() && !has(&straight.warnings, "buckles_in_plane"));
    assert!(has(&buckled.warnings, "buckles_in_plane"));
}

#[test]
fn a_landed_state_warns_of_breakdown_whatever_is_asked() {
    for (breakdown, is_past) in [("4.9 MV/cm", true), ("5.1 MV/cm", false)] {
        let mut request = device([200.0, 20.0], CANTILEVER, json!({"density": "2330 kg/m^3"}));
        request["device"]["dielectric"] =
            json!({"thickness": "0.6 um", "relative_permittivity": 4, "breakdown": breakdown});
        request["solver"] = json!({"tolerance": 1e-3});
        let modes = ask(request.clone(), json!({"count": 1, "from": 300, "voltage": 100}), Task::Modes).modes.unwrap();
        let response = ask(request, json!({"hertz": 1000, "voltage": 300}), Task::Response).response.unwrap();
        assert_eq!([&modes[0].warnings, &response.warnings].map(|own| has(own, "breakdown")), [is_past; 2]);
    }
}

#[test]
fn each_side_keeps_its_kind_where_a_stretch_cuts_an_arc() {
    let mut request = beam(20.0);
    let segments = json!([{"line": {"to": [190, -10]}}, {"arc": {"through": [200, 0], "to": [190, 10]}}, {"line": {"to": [0, 10]}}]);
    request["geometry"]["outer"] = json!({"path": {"start": [0, -10], "segments": segments}});
    request["outline"] = json!({"stretch": [{"axis": "y", "at": 0, "by": 10}]});
    let state =
        ask(request, json!({"of": "acceleration", "through": ["1 g"]}), Task::Ramp).ramp.unwrap().states.remove(0);
    assert_near(state.on_curve.deflection, sag(9.80665), 0.03);
}

/// Suddenly applied, a load swings the first mode to twice its share.
#[test]
fn a_sudden_acceleration_about_doubles_the_sag() {
    let question = json!({"of": "acceleration", "points": [["0 us", 0], ["0 us", "100 g"]], "duration": "10 us"});
    let mut request = beam(20.0);
    request["solver"] = json!({"tolerance": 1e-4});
    let curve = ask(request, question, Task::Waveform).waveform.unwrap().curve;
    assert_near(curve.iter().map(|point| point.on_curve.deflection).fold(0.0, f64::max), 2.0 * sag(980.665), 0.03);
}

#[test]
fn a_narrow_cantilever_swings_in_the_plane_as_a_beam_of_its_width() {
    let found = ask(beam(3.0), json!({}), Task::Modes).modes.unwrap().remove(0);
    let hertz = 3.516 / TAU * 3e-6 / 200e-6f64.powi(2) * (MODULUS / (12.0 * DENSITY)).sqrt();
    assert_near(found.in_plane_hertz.unwrap(), hertz, 5e-3);
}

/// Lamb (1920), for waves that are long against the radius.
#[test]
fn a_disk_in_water_has_lambs_frequency_and_loss() {
    let first = |medium: Value| {
        let request = disk(200.0, json!({"density": "2330 kg/m^3", "medium": medium}));
        ask(request, json!({}), Task::Modes).modes.unwrap().remove(0)
    };
    let (dry, wet, added) = (first(Value::Null), first(json!("water")), 0.6689 * 1000.0 * 200.0 / (DENSITY * 2.0));
    assert_near(wet.hertz[0], dry.hertz[0] / (1.0 + added).sqrt(), 0.03);
    let decay = 5.0 / 36.0 * 1000.0 / DENSITY * (TAU * wet.hertz[0] * 200e-6).powi(2) / ((1.0 + added) * 2e-6 * 1480.0);
    assert_near(wet.quality_factors.unwrap()[0].unwrap(), TAU * wet.hertz[0] / (2.0 * decay), 0.05);
}

#[test]
fn the_loss_to_sound_that_is_warned_of_is_about_that_of_a_medium() {
    let first = |medium: Value| {
        let request = disk(20.0, json!({"density": "2330 kg/m^3", "gas": "air", "medium": medium}));
        ask(request, json!({}), Task::Modes).modes.unwrap().remove(0)
    };
    let [without, with] = [Value::Null, json!("air")].map(first);
    let share = without.warnings.iter().find(|warning| warning.code == "radiation_left_out").unwrap().size.unwrap();
    let [without, with] = [without, with].map(|found| found.quality_factors.unwrap()[0].unwrap());
    assert_near(without / (1.0 + share), with, 0.5);
}

#[test]
fn a_load_that_cannot_move_is_refused_by_name() {
    let cases = [
        ("ramp", json!({"of": "acceleration", "through": [0, 3000]}), "/ramp/through/1"),
        ("ramp", json!({"of": "pressure", "through": ["5 g"]}), "/ramp/through/0"),
        ("ramp", json!({"of": "force", "through": ["5 N"]}), "/ramp/of"),
        ("ramp", json!({"through": [0, 40], "voltage": 5}), "/ramp/voltage"),
        ("waveform", json!({"of": "pressure", "points": [["1 us", 40]]}), "/waveform/points/0/1"),
    ];
    for (field, question, pointer) in cases {
        let mut request = beam(20.0);
        request[field] = question;
        assert_eq!(Study::of(request, &Limits::default()).err().unwrap().pointer, pointer);
    }
}
