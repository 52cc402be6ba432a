//! Whole solves of real devices, against closed forms and against Ritz's method with Legendre polynomials.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use serde_json::{Value, json};

use crate::result::{Answer, PullIn};
use crate::{Limits, Output, RunOutput, SolveError, Study, Task};

pub const BRIDGE: [&str; 4] = ["free", "clamped", "free", "clamped"];
pub const CANTILEVER: [&str; 4] = ["free", "free", "free", "clamped"];

/// Of polysilicon, 2 µm thick and as far above the substrate, unless `changes` say otherwise.
pub fn device([width, height]: [f64; 2], edges: impl serde::Serialize, changes: Value) -> Value {
    let mut device = json!({"length_unit": "um", "youngs_modulus": "160 GPa", "poisson_ratio": 0.22, "thickness": "2 um", "gap": "2 um"});
    device.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    json!({"geometry": {"outer": {"rectangle": {"width": width, "height": height}}}, "edges": {"outer": edges}, "device": device})
}

pub fn disk(radius: f64, changes: Value) -> Value {
    let mut request = device([1.0; 2], "clamped", changes);
    request["geometry"]["outer"] = json!({"circle": {"radius": radius}});
    request
}

pub fn perform(request: &Value, task: impl FnOnce(&Study) -> Task) -> Result<Output, SolveError> {
    let study = Study::of(request.clone(), &Limits::default()).unwrap();
    study.perform(task(&study), &crate::Context::default(), &mut |_| ControlFlow::Continue(()))
}

pub fn pull_in(request: &Value) -> PullIn {
    let Output::Answer(Answer::PullIn(found), _) = perform(request, |_| Task::PullIn).unwrap() else { unreachable!() };
    *found
}

pub fn run(request: &Value, volts: f64) -> RunOutput {
    let task =
        |study: &Study| Task::Run { index: 0, epsilon: study.design.device().unwrap().epsilon(volts), voltage: None };
    let Output::Run(output) = perform(request, task).unwrap() else { unreachable!() };
    *output
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found / expected - 1.0).abs() < within, "{found} for {expected}");
}

#[test]
fn pull_in_matches_the_references() {
    let thick_gap = json!({"youngs_modulus": "169 GPa", "poisson_ratio": 0.066, "gap": "4 um", "stretching": true});
    let diaphragm = json!({"youngs_modulus": "169 GPa", "poisson_ratio": 0.34, "thickness": "1.1 um", "gap": "3.75 um",
                           "stress": "20 MPa", "stretching": true});
    let drum = json!({"thickness": "1 um", "gap": "0.2 um", "pressure": "101325 Pa", "stretching": true,
                      "dielectric": {"thickness": "0.15 um", "relative_permittivity": 3.9}});
    let layers = json!({"thickness": null, "youngs_modulus": null, "poisson_ratio": null, "layers": [
        {"thickness": "1.5 um", "youngs_modulus": "160 GPa", "poisson_ratio": 0},
        {"thickness": "0.5 um", "youngs_modulus": "78 GPa", "poisson_ratio": 0, "stress": "25 MPa"}]});
    let cases = [
        (device([100.0, 20.0], BRIDGE, thick_gap), 1371.6, 1e-4),
        (device([250.0, 200.0], "clamped", diaphragm), 259.362, 1e-4),
        (disk(20.0, drum), 56.1798, 1e-4),
        (device([200.0, 4.0], CANTILEVER, json!({"poisson_ratio": 0, "stress_gradient": "10 MPa/um"})), 23.4263, 1e-4),
        (device([150.0, 3.0], CANTILEVER, layers), 39.041, 1e-4),
        (device([300.0, 4.0], BRIDGE, json!({"stretching": true, "fringing": true})), 38.3246, 1e-3),
    ];
    for (request, volts, within) in cases {
        assert_near(pull_in(&request).voltage.unwrap(), volts, within);
    }
}

#[test]
fn a_pressed_square_rests_where_its_stretching_holds_it() {
    let pressed = json!({"youngs_modulus": "100 GPa", "poisson_ratio": 0.316, "thickness": "1 um", "gap": "5 um",
                         "pressure": "134900 Pa", "stretching": true});
    assert_near(pull_in(&device([100.0; 2], "clamped", pressed)).curve[0].u, -0.221119, 1e-4);
}

#[test]
fn a_buckled_bridge_rests_at_eulers_amplitude_or_on_the_substrate() {
    let buckled =
        |stress| device([400.0, 20.0], BRIDGE, json!({"poisson_ratio": 0, "stress": stress, "stretching": true}));
    let (found, critical) = (pull_in(&buckled("-15 MPa")), PI * PI * 160e3 * 4.0 / (3.0 * 400.0 * 400.0));
    assert_near(-2.0 * found.curve[0].u, 800.0 / PI * ((15.0 - critical) / 160e3).sqrt(), 1e-3);
    assert!(found.warnings.iter().any(|warning| warning.code == "buckled"));
    assert!(matches!(perform(&buckled("-40 MPa"), |_| Task::PullIn), Err(SolveError::LandedAtRest { .. })));
}

#[test]
fn contact_is_found_exactly_however_little_of_the_gap_is_air() {
    for thickness in ["9 um", "30 um", "99 um", "999 um"] {
        let dielectric = json!({"thickness": thickness, "relative_permittivity": 1});
        assert_near(
            pull_in(&disk(100.0, json!({"gap": "1 um", "dielectric": dielectric}))).deflection.unwrap(),
            1.0,
            1e-4,
        );
    }
}

/// Behind so thick a dielectric the load stays uniform, and the disk sinks by p R⁴ / 64 D.
#[test]
fn a_disk_under_a_uniform_load_touches_with_the_stress_of_the_textbook() {
    let found = pull_in(&disk(
        100.0,
        json!({"gap": "1 um", "dielectric": {"thickness": "9999 um", "relative_permittivity": 1}}),
    ));
    let rigidity = 160e9 * 8e-18 / (12.0 * (1.0 - 0.22 * 0.22));
    let pressure = 64.0 * rigidity * 1e-6 / 1e-16;
    assert_near(found.voltage.unwrap(), 1e-2 * (2.0 * pressure / 8.854_187_8e-12f64).sqrt(), 3e-4);
    assert_near(found.deflection.unwrap(), 1.0, 1e-4);
    let peak = found.peak_stress.unwrap();
    assert_near(peak.pascals, 0.75 * pressure * 2500.0 * (1.0 - 0.22 + 0.22 * 0.22f64).sqrt(), 1e-2);
    assert!(!peak.at_corner && (peak.point[0].hypot(peak.point[1]) - 100.0).abs() < 0.1);
}

#[test]
fn runs_with_every_effect_rest_below_pull_in_and_land_above_it() {
    let all = json!({"stretching": true, "fringing": true, "stress": "5 MPa", "stress_gradient": "8 MPa/um", "pressure": "2 kPa",
                     "dielectric": {"thickness": "1 um", "relative_permittivity": 4}});
    let mut with_mass = json!({"acceleration": "1e4 g", "density": "2330 kg/m^3", "damping": "1e6 Pa s/m"});
    with_mass.as_object_mut().unwrap().extend(all.as_object().unwrap().clone());
    for (edges, all) in [(BRIDGE, &all), (CANTILEVER, &all), (BRIDGE, &with_mass), (CANTILEVER, &with_mass)] {
        let mut request = device([120.0, 40.0], edges, all.clone());
        request["geometry"]["holes"] = json!([{"circle": {"center": [10, 5], "radius": 6}}]);
        request["edges"]["holes"] = "free".into();
        request["electrode"] = json!({"rectangle": {"center": [20, 0], "width": 100, "height": 60}});
        request["solver"] = json!({"tolerance": 1e-3});
        let volts = pull_in(&request).voltage.unwrap();
        assert!(run(&request, 0.99 * volts).run.time.is_none());
        assert_near(run(&request, 1.01 * volts).run.troughs[0].u, -0.99, 1e-4);
    }
}

#[test]
fn a_dielectric_stops_a_run_where_a_bare_plate_passes_that_depth() {
    let film =
        json!({"gap": "1 um", "dielectric": {"thickness": "4 um", "relative_permittivity": 4}, "stretching": true});
    let landed = run(&device([200.0, 40.0], BRIDGE, film), 150.0).run;
    let mut bare = device([200.0, 40.0], BRIDGE, json!({"stretching": true}));
    bare["snapshots"] = json!([landed.time]);
    assert_near(run(&bare, 150.0).snapshots[0].u.iter().copied().fold(0.0, f64::min), -0.495, 3e-4);
}

#[test]
fn what_is_left_out_is_named_only_where_it_matters_and_with_its_size() {
    let warned = |request: &Value| -> Vec<(String, f64)> {
        let size = |message: &str| message.split('%').next()?.rsplit(' ').next()?.parse().ok();
        pull_in(request)
            .warnings
            .into_iter()
            .map(|warning| (warning.code, size(&warning.message).unwrap_or(0.0)))
            .collect()
    };
    assert_eq!(warned(&device([300.0, 300.0], CANTILEVER, json!({"thickness": "0.5 um"}))), []);
    let request = device([300.0, 8.0], BRIDGE, json!({"thickness": "1 um"}));
    let (warnings, plain) = (warned(&request), pull_in(&request).voltage.unwrap());
    assert_eq!(warnings.len(), 2);
    for (code, percent) in warnings {
        let mut request = request.clone();
        request["device"][code] = true.into();
        assert_near(percent, 100.0 * (pull_in(&request).voltage.unwrap() / plain - 1.0).abs(), 0.15);
    }
    assert_eq!(warned(&disk(15.0, json!({"gap": "0.1 um"})))[0].0, "thick_plate");
    assert_eq!(warned(&device([300.0, 80.0], "navier", json!({})))[0].0, "navier_edges");
}
