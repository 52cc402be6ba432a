use std::f64::consts::TAU;

use serde_json::{Value, json};

use super::result::Waveform;
use crate::analyses::answer::Answer;
use crate::analyses::ramp::result::EventKind;
use crate::device::tests::statics::{BRIDGE, CANTILEVER, assert_near, device, perform};
use crate::{Limits, Output, Study, Task};

fn answer(request: &Value, task: Task) -> Answer {
    let Output::Answer(answer, _) = perform(request, |_| task).unwrap() else { unreachable!() };
    answer
}

fn waveform(mut request: Value, waveform: Value) -> Waveform {
    request["waveform"] = waveform;
    let Answer::Waveform(found) = answer(&request, Task::Waveform) else { unreachable!() };
    *found
}

fn gold(thickness: &str, damping: &str) -> Value {
    json!({"youngs_modulus": "78 GPa", "poisson_ratio": 0, "thickness": thickness, "gap": "1.5 um", "density": "19300 kg/m^3", "damping": damping})
}

fn relay(damping: &str) -> Value {
    let mut request = device([150.0, 20.0], CANTILEVER, gold("4 um", damping));
    request["stops"] =
        json!([{"region": {"rectangle": {"center": [75, 0], "width": 10, "height": 40}}, "height": "0.9 um"}]);
    request
}

#[test]
fn a_relay_lands_and_bounces_as_a_strip_does() {
    let points = json!([["0 us", 0], ["1 us", 40]]);
    let found =
        waveform(relay("15000 Pa s/m"), json!({"points": points, "duration": "16 us", "at": ["16 us", "4 us"]}));
    assert_near(found.closing.unwrap().seconds, 6.16133e-6, 0.003);
    let bounced = &found.states[0].state;
    assert_near(bounced.on_curve.capacitance_farads, 2.14007e-14, bounced.relative_error.min(0.01));
    assert_near(found.states[1].state.on_curve.capacitance_farads, 1.91455e-14, 0.002);
    assert!(found.bounces > Some(0) && found.opening.is_none(), "{:?}", found.events);
}

#[test]
fn a_relay_at_rest_on_its_stop_opens_however_loose_the_tolerance() {
    let mut request = relay("60000 Pa s/m");
    request["solver"] = json!({"tolerance": 1e-3});
    let found = waveform(request, json!({"points": [[0, 40], ["1 ms", 40], ["1 ms", 0]], "duration": "2 ms"}));
    assert!(found.opening.unwrap().seconds < 1e-5, "{:?}", found.events);
}

#[test]
fn a_slow_waveform_gives_the_events_of_the_ramp() {
    let mut request = device([200.0, 20.0], BRIDGE, gold("1 um", "40000 Pa s/m"));
    request["device"]["dielectric"] = json!({"thickness": "0.6 um", "relative_permittivity": 4});
    request["ramp"] = json!([0, 30, 0]);
    let Answer::Ramp(ramp) = answer(&request, Task::Ramp) else { unreachable!() };
    let found = waveform(request, json!({"points": [[0, 0], ["400 ms", 30], ["800 ms", 0]]}));
    let kinds: Vec<EventKind> = found.events.iter().map(|event| event.kind).collect();
    assert_eq!(kinds, [EventKind::PullIn, EventKind::Release]);
    assert_near(found.events[0].voltage, ramp.pull_in().unwrap().value, 0.01);
    assert_near(found.events[1].voltage, ramp.release().unwrap().value, 0.01);
    assert_near(found.opening.unwrap().seconds, found.events[1].time_seconds - 0.4, 1e-9);
}

/// Once the start has died away, the charge C V has the admittance's two parts at the sine's two phases.
#[test]
fn a_small_sine_gives_the_response() {
    let (bias, swing, hertz, per_period, periods) = (80.0, 0.1, 4e5, 80, 6);
    let mut request =
        device([200.0, 30.0], BRIDGE, json!({"density": "2330 kg/m^3", "gas": "air", "damping": "6000 Pa s/m"}));
    request["response"] = json!({"voltage": bias, "hertz": hertz});
    let Answer::Response(response) = answer(&request, Task::Response) else { unreachable!() };
    let time = |step: usize| format!("{:e} s", step as f64 / per_period as f64 / hertz);
    let phase = |step: usize| TAU * step as f64 / per_period as f64;
    let points: Vec<Value> =
        (0..=periods * per_period).map(|step| json!([time(step), bias + swing * phase(step).sin()])).collect();
    let at: Vec<String> = ((periods - 1) * per_period..periods * per_period).map(time).collect();
    let found = waveform(request, json!({"points": points, "at": at}));
    let part = |wave: fn(f64) -> f64| {
        let charges = found.states.iter().map(|own| own.state.on_curve.capacitance_farads * own.state.on_curve.voltage);
        charges.enumerate().map(|(step, charge)| charge * wave(phase(step))).sum::<f64>() * 2.0
            / (per_period as f64 * swing)
    };
    assert_near(part(f64::sin), response.points[0].capacitance_farads, 0.01);
    assert_near(-TAU * hertz * part(f64::cos), response.points[0].conductance_siemens, 0.01);
}

#[test]
fn a_bad_waveform_is_refused_at_its_place() {
    let cases = [
        (json!({"points": [["2 us", 0], ["1 us", 40]]}), "/waveform/points/1/0", "goes back"),
        (json!({"points": [[0, 0], [1, 40]]}), "/waveform/points/1/0", "no unit"),
        (json!({"points": [[0, 0], ["1 us", "4 um"]]}), "/waveform/points/1/1", "a length"),
        (json!({"points": [[0, 0], ["1 us", 40]], "at": ["2 us"]}), "/waveform/at/0", "after the end"),
        (json!({"points": [[0, 40]]}), "/waveform/duration", "no time"),
        (json!({"points": [[0, 0], ["1 us", 40]], "duration": "100 s"}), "/waveform/duration", "periods"),
    ];
    for (waveform, pointer, words) in cases {
        let mut request = relay("15000 Pa s/m");
        request["waveform"] = waveform;
        let refusal = Study::of(request, &Limits::default()).err().unwrap();
        assert!(refusal.pointer == pointer && refusal.message.contains(words), "{refusal:?}");
    }
}
