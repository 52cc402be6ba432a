//! Several electrodes, and surfaces that stick or are rough. The true values are from Hermite cubics on strips.

use serde_json::{Value, json};

use super::statics::{BRIDGE, CANTILEVER, assert_near, device, pull_in, run};
use crate::analyses::ramp::result::{EventKind, RestsOn};
use crate::analyses::ramp::tests::{ramp, voltage_of};
use crate::{Limits, Study};

fn coated(changes: Value) -> Value {
    let mut physics = json!({"poisson_ratio": 0, "dielectric": {"thickness": "0.6 um", "relative_permittivity": 4}});
    physics.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    physics
}

fn across(centre: f64, width: f64) -> Value {
    json!({"rectangle": {"center": [centre, 0], "width": width, "height": 60}})
}

fn gate_and_drain() -> Value {
    let mut request = device([160.0, 20.0], CANTILEVER, coated(json!({})));
    request["electrodes"] = json!([
        {"name": "gate", "region": across(-5.0, 70.0)},
        {"name": "drain", "region": across(65.0, 30.0), "drive": 0, "bias": 10}
    ]);
    request
}

fn between(upper_gap: &str) -> Value {
    let dielectric = json!({"thickness": "0.4 um", "relative_permittivity": 4});
    let physics =
        coated(json!({"gap": "1.5 um", "stretching": true, "dielectric": dielectric, "damping": "1e4 Pa s/m"}));
    let mut request = device([240.0, 20.0], BRIDGE, physics);
    request["electrodes"] = json!([
        {"name": "lower", "region": across(0.0, 160.0), "bias": 20},
        {"name": "upper", "region": across(0.0, 160.0), "bias": 20, "drive": -1, "side": "above", "gap": upper_gap}
    ]);
    request
}

#[test]
fn a_biased_drain_pulls_beside_the_gate() {
    let found = ramp(&gate_and_drain(), &[0.0, 45.0, 60.0, 0.0]);
    assert_near(voltage_of(&found, EventKind::PullIn), 49.9463, 0.002);
    assert_near(voltage_of(&found, EventKind::Release), 26.6187, 0.005);
    let state = serde_json::to_value(&found.states[1]).unwrap();
    assert_near(state["capacitances_farads"]["gate"].as_f64().unwrap(), 6.63688e-15, 0.002);
    assert_near(state["capacitances_farads"]["drain"].as_f64().unwrap(), 3.63978e-15, 0.002);
}

#[test]
fn a_bias_against_the_drive_raises_pull_in_by_its_own_size() {
    let volts = |bias: f64| {
        let mut request = gate_and_drain();
        request["electrodes"][0]["bias"] = json!(bias);
        pull_in(&request).voltage.unwrap()
    };
    for bias in [-3.0, -45.0] {
        assert_near(volts(bias) + bias, volts(0.0), 2e-4);
    }
}

/// A gate near the root levers the tip down while the beam is still stable.
#[test]
fn a_tip_may_reach_an_idle_drain_before_pull_in() {
    for dielectric in [Value::Null, json!({"thickness": "0.1 um", "relative_permittivity": 7})] {
        let mut request = device([160.0, 20.0], CANTILEVER, json!({"dielectric": dielectric}));
        request["electrodes"] = json!([
            {"name": "gate", "region": across(-45.0, 30.0)},
            {"name": "drain", "region": across(65.0, 40.0), "drive": 0}
        ]);
        let found = pull_in(&request);
        assert_eq!(json!(found.instability), "contact");
        assert_near(
            voltage_of(&ramp(&request, &[1.1 * found.voltage.unwrap()]), EventKind::PullIn),
            found.voltage.unwrap(),
            0.002,
        );
    }
}

#[test]
fn an_electrode_above_pulls_the_other_way() {
    assert_near(pull_in(&between("1.8 um")).voltage.unwrap(), 28.3766, 0.002);
}

#[test]
fn a_plate_midway_between_two_electrodes_lands_on_either_alike() {
    let request = between("1.5 um");
    let [down, up] = [40.0, -40.0].map(|volts| ramp(&request, &[volts]));
    assert_near(-voltage_of(&up, EventKind::PullIn), voltage_of(&down, EventKind::PullIn), 0.002);
    assert_eq!([down.states[0].rests_on, up.states[0].rests_on], [RestsOn::Substrate, RestsOn::ElectrodeAbove]);
    assert_near(up.states[0].on_curve.capacitance_farads, down.states[0].on_curve.capacitance_farads, 0.01);

    let mut mirrored = request.clone();
    (mirrored["electrodes"][0]["drive"], mirrored["electrodes"][1]["drive"]) = (json!(-1), json!(1));
    let [down, up] = [request, mirrored].map(|request| run(&request, 40.0).run.time_seconds.unwrap());
    assert_near(up, down, 0.003);
}

/// It stays flat until the two pulls together soften its first mode away, whose wave number is 4.730 / L.
#[test]
fn a_plate_between_equal_pulls_gives_way_where_they_cancel_its_stiffness() {
    let mut request = device([240.0, 20.0], BRIDGE, json!({"poisson_ratio": 0}));
    let whole = across(0.0, 300.0);
    request["electrodes"] =
        json!([{"name": "lower", "region": whole}, {"name": "upper", "region": whole, "side": "above"}]);
    let stiffness = 160e9 * 2e-6f64.powi(3) / 12.0 * (4.730041f64 / 240e-6).powi(4);
    assert_near(pull_in(&request).voltage.unwrap(), (stiffness * 2e-6f64.powi(3) / (2.0 * 8.8541878e-12)).sqrt(), 2e-4);
}

#[test]
fn bad_electrodes_are_refused_at_their_place() {
    let cases = [
        ("name", json!("gate"), "named `gate` too"),
        ("region", across(20.0, 40.0), "overlaps `gate`"),
        ("region", across(500.0, 40.0), "plate"),
        ("bias", json!(90), "pull the plate in"),
        ("gap", json!("1 um"), "above"),
    ];
    for (field, value, words) in cases {
        let mut request = gate_and_drain();
        (request["pull_in"], request["electrodes"][1][field]) = (json!(true), value);
        let refusal = Study::of(request, &Limits::default()).err().unwrap();
        assert!(refusal.pointer == format!("/electrodes/1/{field}") && refusal.message.contains(words), "{refusal:?}");
    }
}

#[test]
fn a_contact_that_sticks_lets_go_later() {
    let gold = json!({"youngs_modulus": "78 GPa", "poisson_ratio": 0, "thickness": "4 um", "gap": "1.5 um"});
    let mut request = device([150.0, 20.0], CANTILEVER, gold);
    request["stops"] = json!([{"region": across(75.0, 16.0), "height": "0.9 um", "adhesion": "0.5 uN"}]);
    let found = ramp(&request, &[0.0, 36.0, 0.0]);
    assert_near(voltage_of(&found, EventKind::Release), 30.4541, 0.005);
    assert!(found.stiction_margin.unwrap() > 1.0);
}

#[test]
fn a_long_cantilever_stays_stuck_and_says_so() {
    let found = ramp(&device([400.0, 20.0], CANTILEVER, coated(json!({"adhesion": "1 mJ/m^2"}))), &[0.0, 30.0, 0.0]);
    assert_near(found.states[2].contact_area, 2079.34, 0.02);
    assert!(found.warnings.iter().any(|warning| warning.code == "stays_stuck"));
    assert!(found.stiction_margin.unwrap() < 1.0);
}

/// The air that is left lies in series with the dielectric, and is added to the gap under the flat plate as well.
#[test]
fn roughness_acts_as_so_much_more_dielectric() {
    let landed = |dielectric: Value| {
        let found = ramp(&device([200.0, 20.0], CANTILEVER, coated(json!({"dielectric": dielectric}))), &[40.0]);
        found.states[0].on_curve.capacitance_farads
    };
    let rough = landed(json!({"thickness": "0.6 um", "relative_permittivity": 4, "roughness": "50 nm"}));
    assert_near(rough, landed(json!({"thickness": "0.8 um", "relative_permittivity": 4})), 0.02);
}
