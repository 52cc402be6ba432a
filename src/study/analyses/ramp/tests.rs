//! The true values are from Hermite cubics with an active set, on strips and disks.

use serde_json::{Value, json};

use super::result::{EventKind, Ramp, RestsOn};
use crate::device::tests::statics::{BRIDGE, CANTILEVER, assert_near, device, disk, perform, pull_in, run};
use crate::result::{Answer, Findings};
use crate::{Limits, Output, Study, Task};

fn with(mut request: Value, field: &str, value: Value) -> Value {
    request[field] = value;
    request
}

pub fn ramp(request: &Value, volts: &[f64]) -> Ramp {
    let output = perform(&with(request.clone(), "ramp", json!(volts)), |_| Task::Ramp).unwrap();
    let Output::Answer(Answer::Ramp(ramp), fields) = output else { unreachable!() };
    assert_eq!(fields.len(), ramp.states.len());
    *ramp
}

pub fn voltage_of(ramp: &Ramp, kind: EventKind) -> f64 {
    ramp.events.iter().find(|event| event.kind == kind).unwrap_or_else(|| panic!("no {kind:?}")).voltage
}

fn cantilever() -> Value {
    let film = json!({"thickness": "0.6 um", "relative_permittivity": 4});
    device([200.0, 20.0], CANTILEVER, json!({"poisson_ratio": 0, "dielectric": film}))
}

fn on_a_stop(request: Value, height: &str) -> Value {
    let region = json!({"rectangle": {"center": [100, 0], "width": 20, "height": 30}});
    with(request, "stops", json!([{"region": region, "height": height}]))
}

fn codes(ramp: &Ramp) -> Vec<&str> {
    ramp.warnings.iter().map(|warning| warning.code.as_str()).collect()
}

#[test]
fn a_cantilever_zips_and_releases_whatever_values_are_listed() {
    let (few, many) =
        (ramp(&cantilever(), &[40.0, 0.0]), ramp(&cantilever(), &[3.0, 15.8, 17.0, 21.3, 33.0, 7.1, -5.0]));
    assert_near(few.states[0].on_curve.capacitance_farads, 1.31153e-13, 1e-3);
    assert_near(few.states[0].contact_force_newtons, 5.65957e-4, 1e-3);
    assert_near(voltage_of(&few, EventKind::PullIn), 15.8606, 1e-3);
    assert_near(voltage_of(&few, EventKind::Release), 6.9834, 1e-3);
    assert_eq!(few.events.len(), many.events.len());
    for (one, other) in few.events.iter().zip(&many.events) {
        assert_eq!(one.kind, other.kind);
        assert_near(one.voltage, other.voltage, 1e-3);
    }
}

#[test]
fn a_drum_collapses_and_releases_from_a_point() {
    let film = json!({"thickness": "0.15 um", "relative_permittivity": 3.9});
    let changes =
        json!({"thickness": "1 um", "gap": "0.2 um", "dielectric": film, "pressure": "101325 Pa", "stretching": true});
    let found = ramp(&disk(20.0, changes), &[80.0, 40.0]);
    assert_near(found.states[0].contact_force_newtons, 3.86267e-3, 1e-3);
    assert_near(voltage_of(&found, EventKind::Release), 41.4714, 1e-3);
}

#[test]
fn a_gold_bridge_on_thin_nitride_has_its_whole_capacitance_in_bounded_work() {
    let film = json!({"thickness": "0.1 um", "relative_permittivity": 7.5});
    let gold = json!({"youngs_modulus": "78 GPa", "poisson_ratio": 0, "thickness": "1 um", "gap": "3 um", "stress": "20 MPa",
                      "stretching": true, "dielectric": film});
    let found = ramp(&device([300.0, 20.0], BRIDGE, gold), &[60.0, 10.0, 0.0]);
    for (state, [farads, newtons]) in found.states.iter().zip([[3.10937e-12, 0.415031], [1.3764e-12, 4.78067e-3]]) {
        assert_near(state.on_curve.capacitance_farads, farads, 1e-3);
        assert_near(state.contact_force_newtons, newtons, 1e-3);
    }
    assert_near(voltage_of(&found, EventKind::Release), 3.27271, 1e-3);
    assert!(!codes(&found).contains(&"tolerance_not_met") && found.stats.factorisations < 600, "{:?}", found.stats);
}

#[test]
fn a_stop_carries_its_force_until_the_plate_collapses() {
    let found = ramp(&on_a_stop(cantilever(), "1 um"), &[45.0, 60.0]);
    assert_eq!(
        found.states.iter().map(|state| state.rests_on).collect::<Vec<_>>(),
        [RestsOn::Stops, RestsOn::Substrate]
    );
    assert_near(found.states[0].stop_forces_newtons[0], 7.80703e-6, 1e-3);
    assert_near(voltage_of(&found, EventKind::Collapse), 54.8035, 1e-3);
}

#[test]
fn a_run_and_the_search_for_pull_in_end_at_a_stop() {
    let request = on_a_stop(cantilever(), "1.6 um");
    let found = pull_in(&request);
    assert_near(found.deflection.unwrap(), 0.4, 1e-4);
    assert_near(voltage_of(&ramp(&request, &[15.0]), EventKind::PullIn), found.voltage.unwrap(), 1e-3);
    let landed = run(&request, 20.0).run;
    assert_eq!((landed.met, landed.stops_met), (Some(RestsOn::Stops), vec![0]));
    let free = run(&with(cantilever(), "snapshots", json!([landed.time])), 20.0);
    assert_near(free.snapshots[0].u.iter().copied().fold(0.0, f64::min), -0.2, 1e-3);
}

#[test]
fn what_ends_a_ramp_or_keeps_a_plate_down_is_said() {
    let bare = ramp(&device([200.0, 20.0], CANTILEVER, json!({})), &[5.0, 30.0, 0.0]);
    assert_eq!(
        bare.events.iter().map(|event| event.kind).collect::<Vec<_>>(),
        [EventKind::PullIn, EventKind::ShortCircuit]
    );
    assert!(bare.states.len() == 1 && codes(&bare).contains(&"short_circuit"));
    let mut pressed = cantilever();
    pressed["device"]["pressure"] = json!("2 kPa");
    let pressed = ramp(&pressed, &[10.0, 0.0]);
    assert!(["landed_at_rest", "never_releases"].iter().all(|code| codes(&pressed).contains(code)));
    let short = on_a_stop(device([100.0, 20.0], CANTILEVER, json!({})), "1 um");
    for (request, pointer) in [(on_a_stop(cantilever(), "2 um"), "/stops/0/height"), (short, "/stops/0/region")] {
        assert_eq!(Study::of(request.clone(), &Limits::default()).err().unwrap().pointer, pointer);
    }
}

fn placed(request: &Value, height: &str, hold_to: f64) -> Findings {
    let request = with(request.clone(), "limiters", json!({"radius": 3, "height": height, "hold_to": hold_to}));
    let Output::Answer(Answer::Findings(findings), _) = perform(&request, |_| Task::Review).unwrap() else {
        unreachable!()
    };
    *findings
}

#[test]
fn placed_stops_are_symmetric_and_hold_when_sent_back() {
    let on_springs = serde_json::from_str::<Value>(include_str!("../../../../examples/four-beams.json")).unwrap();
    let on_springs = with(with(on_springs, "limiters", Value::Null), "voltage", Value::Null);
    let plates = [
        device([250.0, 200.0], "clamped", json!({"gap": "1 um"})),
        device([300.0, 50.0], BRIDGE, json!({"gap": "1 um"})),
    ];
    for request in plates.into_iter().chain([on_springs]) {
        let request = with(request, "solver", json!({"tolerance": 1e-4}));
        let voltage = 2.0 * pull_in(&request).voltage.unwrap();
        let Findings { stops, hold: Some(hold), .. } = placed(&request, "0.6 um", voltage) else { panic!("no hold") };
        assert!(hold.holds && hold.centers.len() <= 5, "{hold:?}");
        let has_image = |[x, y]: &[f64; 2]| hold.centers.iter().any(|[a, b]| (a + x).hypot(b + y) < 1e-6);
        assert!(hold.centers.iter().all(has_image), "{hold:?}");
        assert_eq!(ramp(&with(request, "stops", json!(stops)), &[voltage]).states[0].rests_on, RestsOn::Stops);
    }
}

#[test]
fn placed_stops_lie_apart_and_wholly_on_solid_plate() {
    let mut request =
        with(device([200.0, 200.0], "clamped", json!({"gap": "1 um"})), "solver", json!({"tolerance": 1e-3}));
    (request["geometry"]["holes"], request["edges"]["holes"]) = (json!([{"circle": {"radius": 6}}]), json!("free"));
    let voltage = 1.5 * pull_in(&request).voltage.unwrap();
    let Findings { hold: Some(hold), .. } = placed(&request, "0.6 um", voltage) else { panic!("no hold") };
    assert!(hold.holds, "{hold:?}");
    for (index, [x, y]) in hold.centers.iter().enumerate() {
        assert!(
            x.hypot(*y) >= 9.0 && hold.centers[..index].iter().all(|[a, b]| (a - x).hypot(b - y) >= 6.0),
            "{hold:?}"
        );
    }
}

/// The tip moves by q L⁴ / 8 D, and the line that fits best has 16/15 of that over L as its slope.
#[test]
fn a_cantilever_that_is_thrown_upwards_rises_and_tilts() {
    let thrown = json!({"poisson_ratio": 0, "density": "2330 kg/m^3", "acceleration": "-5e4 m/s^2"});
    let state = ramp(&device([200.0, 20.0], CANTILEVER, thrown), &[0.0]).states.remove(0);
    let tip = 2330.0 * 2e-6 * 5e4 * 200e-6f64.powi(4) / (8.0 * 160e9 * 8e-18 / 12.0) * 1e6;
    assert_near(state.on_curve.rise.unwrap(), tip, 1e-3);
    assert_near(state.tilt_degrees.unwrap().to_radians(), 16.0 / 15.0 * tip / 200.0, 1e-3);
}

#[test]
fn stops_that_cannot_hold_say_how_far_they_get() {
    let request = with(device([100.0, 20.0], CANTILEVER, json!({})), "solver", json!({"tolerance": 1e-3}));
    let Findings { hold: Some(hold), warnings, .. } = placed(&request, "0.002 um", 200.0) else { panic!("no hold") };
    assert!(!hold.holds && hold.collapse_voltage < Some(200.0) && warnings[0].code == "stops_do_not_hold");
}

#[test]
fn random_plates_on_random_stops_end_in_a_result_or_a_refusal() {
    let (mut solved, seeds) = (0, std::env::var("TOUCHDOWN_FUZZ_SEEDS").map_or(6, |seeds| seeds.parse().unwrap()));
    for seed in 0..seeds {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
        let corner = |index: u32| {
            let (angle, radius) =
                ((f64::from(index) + between(-0.3, 0.3)) * std::f64::consts::TAU / 5.0, between(50.0, 100.0));
            [radius * angle.cos(), radius * angle.sin()]
        };
        let outer = json!({"polygon": (0..5).map(corner).collect::<Vec<_>>()});
        let edges: Vec<&str> =
            (0..5).map(|side| if side == 0 || between(0.0, 1.0) < 0.4 { "clamped" } else { "free" }).collect();
        let film = json!({"thickness": format!("{} um", between(0.5, 2.0)), "relative_permittivity": 4});
        let mut request = device([1.0; 2], edges, json!({"dielectric": film, "stretching": seed % 3 == 0}));
        (request["geometry"]["outer"], request["solver"]) = (outer, json!({"tolerance": 2e-4}));
        let highest = between(1.1, 2.0) * pull_in(&request).voltage.unwrap();
        let stop = |_| {
            let disk = json!({"center": [between(-50.0, 50.0), between(-50.0, 50.0)], "radius": between(1.0, 12.0)});
            json!({"region": {"circle": disk}, "height": format!("{} um", between(0.1, 1.9))})
        };
        request["stops"] = (0..3).map(stop).collect();
        match Study::of(request.clone(), &Limits::default()) {
            Err(refusal) => assert!(refusal.pointer.starts_with("/stops/"), "seed {seed}: {}", refusal.message),
            Ok(_) => {
                let states = ramp(&request, &[highest, 0.0]).states;
                assert!(states[1].rests_on == RestsOn::Nothing && states[1].on_curve.deflection < 1e-3, "seed {seed}");
                solved += 1;
            }
        }
    }
    assert!(2 * solved >= seeds);
}
