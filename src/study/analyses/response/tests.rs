use serde_json::{Value, json};

use super::result::Response;
use crate::analyses::answer::Answer;
use crate::analyses::ramp::result::RestsOn;
use crate::device::tests::statics::{assert_near, disk, perform};
use crate::{Limits, Output, Study, Task};

fn drum() -> Value {
    let dielectric = json!({"thickness": "0.15 um", "relative_permittivity": 3.9});
    let physics = json!({"thickness": "1 um", "gap": "0.2 um", "stretching": true, "dielectric": dielectric, "pressure": "101325 Pa", "density": "2330 kg/m^3", "damping": "30000 Pa s/m"});
    disk(20.0, physics)
}

fn response(mut request: Value, voltage: f64, hertz: Value) -> Response {
    request["response"] = json!({"voltage": voltage, "hertz": hertz});
    let Output::Answer(Answer::Response(found), _) = perform(&request, |_| Task::Response).unwrap() else {
        unreachable!()
    };
    *found
}

#[test]
fn an_ultrasound_cell_has_the_admittance_of_a_disk_of_hermite_cubics() {
    let found = response(drum(), 45.0, json!(["1 MHz", 9e6]));
    let expected =
        [[1.69485e-9, 6.06673e-14, 0.00245041, 2.19416e-20], [1.83477e-6, 3.81221e-14, 0.00918097, 7.91658e-20]];
    for (point, expected) in found.points.iter().zip(expected) {
        let own = [
            point.conductance_siemens,
            point.capacitance_farads,
            point.deflection_per_volt,
            point.sensitivity.farads_per_pascal,
        ];
        own.into_iter().zip(expected).for_each(|(own, expected)| assert_near(own, expected, 0.003));
    }
    assert!(
        found.points[0].deflection_per_volt_phase_degrees > -5.0
            && found.points[1].deflection_per_volt_phase_degrees < -90.0
    );
}

#[test]
fn without_damping_the_admittance_vanishes_at_the_antiresonance() {
    let mut request = drum();
    request["device"].as_object_mut().unwrap().remove("damping");
    let first = response(request.clone(), 45.0, json!(1e6));
    let at_zero = response(request, 45.0, json!(first.antiresonance_hertz));
    assert!(at_zero.points[0].capacitance_farads.abs() < 0.01 * at_zero.clamped_capacitance_farads, "{at_zero:?}");
    assert!(first.coupling_factor > 0.1 && first.warnings.iter().any(|warning| warning.code == "undamped"));
}

#[test]
fn a_collapsed_cell_has_the_slope_of_its_ramp() {
    let mut request = drum();
    request["ramp"] = json!([78, 82]);
    let Output::Answer(Answer::Ramp(ramp), _) = perform(&request, |_| Task::Ramp).unwrap() else { unreachable!() };
    let [low, high] =
        [0, 1].map(|index| ramp.states[index].on_curve.capacitance_farads * ramp.states[index].on_curve.voltage);
    let found = response(request, 80.0, json!(1e3));
    assert_eq!(found.rests_on, RestsOn::Substrate);
    assert_near(found.points[0].capacitance_farads, (high - low) / 4.0, 0.02);
}

#[test]
fn a_bias_that_shorts_the_plate_is_refused() {
    let mut request = drum();
    request["device"].as_object_mut().unwrap().remove("dielectric");
    request["response"] = json!({"voltage": 80, "hertz": 1e6});
    let refusal = Study::of(request, &Limits::default()).err().unwrap();
    assert!(refusal.pointer == "/response/voltage" && refusal.message.contains("beyond pull-in"), "{refusal:?}");
}
