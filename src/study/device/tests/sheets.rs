//! Whole data sheets of ordinary devices. The values and the work are pinned, so that a change to either is noticed.

use serde_json::{Value, json};

use super::statics::{CANTILEVER, assert_near, device, perform, pull_in, run};
use crate::result::{Answer, EventKind};
use crate::{Output, Task};

/// Pull-in and release in volts, the first mode in hertz, the capacitance down, and the seconds that a step takes.
type Figures = [f64; 5];

fn assert_sheet(mut request: Value, expected: Figures, most_factorisations: [usize; 4]) {
    let found = pull_in(&request);
    let volts = found.voltage.unwrap();
    (request["modes"], request["ramp"]) = (json!({"count": 3}), json!([1.3 * volts, 0]));
    let Ok(Output::Answer(Answer::Modes(modes), _)) = perform(&request, |_| Task::Modes) else { panic!("no modes") };
    let Ok(Output::Answer(Answer::Ramp(ramp), _)) = perform(&request, |_| Task::Ramp) else { panic!("no ramp") };
    let release = ramp.events.iter().find(|event| event.kind == EventKind::Release).unwrap();
    let step = run(&request, 1.3 * volts).run;

    let down = ramp.states[0].on_curve.capacitance_farads;
    let figures = [volts, release.voltage, modes[0].hertz[0], down, step.time_seconds.unwrap()];
    figures.into_iter().zip(expected).for_each(|(figure, expected)| assert_near(figure, expected, 1e-3));
    let work = [found.stats.as_ref().unwrap(), &modes[0].stats, &ramp.stats, &step.stats].map(|own| own.factorisations);
    assert!(work.iter().zip(most_factorisations).all(|(work, most)| *work <= most), "{work:?}");
    let warnings = [&found.warnings, &modes[0].warnings, &ramp.warnings, &step.warnings];
    assert!(warnings.into_iter().flatten().all(|warning| warning.code != "tolerance_not_met"));

    let peak = found.peak_stress.unwrap();
    assert!(peak.pascals_error.is_some() && step.impact_speed_error < step.impact_speed.map(|speed| 0.1 * speed));
    assert!(found.dynamic_voltage_error.unwrap() < 1e-3 * volts);
}

#[test]
fn a_relay_in_air() {
    let gold = json!({"youngs_modulus": "79 GPa", "poisson_ratio": 0.42, "density": "19300 kg/m^3", "thickness": "4.4 um",
                      "gap": "1.4 um", "stress_gradient": "1 MPa/um", "gas": "air", "stretching": true, "fringing": true});
    let mut request = device([182.0, 83.0], CANTILEVER, gold);
    let contact =
        |y: f64, radius: f64| json!({"region": {"circle": {"center": [83, y], "radius": radius}}, "height": "0.56 um"});
    request["stops"] = json!([contact(-20.75, 1.8), contact(20.75, 2.0)]);
    request["electrode"] = json!({"rectangle": {"center": [18.2, 0], "width": 91, "height": 103}});
    assert_sheet(request, [36.764, 35.926, 45_519.7, 8.0614e-14, 1.15760e-5], [5, 4, 70, 50]);
}

#[test]
fn a_curled_laminate_on_a_dielectric() {
    let layers = json!([
        {"youngs_modulus": "160 GPa", "poisson_ratio": 0.22, "density": "2330 kg/m^3", "thickness": "1.8 um"},
        {"youngs_modulus": "79 GPa", "poisson_ratio": 0.42, "density": "19300 kg/m^3", "thickness": "0.2 um", "stress": "28 MPa"}]);
    let changes = json!({"thickness": null, "youngs_modulus": null, "poisson_ratio": null, "layers": layers, "gap": "2.2 um",
                         "dielectric": {"thickness": "0.4 um", "relative_permittivity": 7},
                         "gas": "air", "stretching": true, "fringing": true});
    let expected = [31.0974, 7.4793, 75_387.2, 6.3597e-13, 8.01329e-6];
    assert_sheet(device([160.0, 50.0], CANTILEVER, changes), expected, [5, 4, 320, 70]);
}

#[test]
fn an_ultrasound_cell_under_the_atmosphere() {
    let nitride = json!({"youngs_modulus": "250 GPa", "poisson_ratio": 0.23, "density": "3100 kg/m^3", "thickness": "1.4 um",
                         "stress": "60 MPa", "gap": "0.48 um", "pressure": "101325 Pa", "stretching": true, "fringing": true,
                         "dielectric": {"thickness": "0.17 um", "relative_permittivity": 3.9}});
    let mut request = device([68.0; 2], "clamped", nitride);
    request["electrode"] = json!({"circle": {"radius": 28.22}});
    assert_sheet(request, [124.348, 71.05, 4_888_774.0, 2.7902e-13, 7.10713e-8], [5, 4, 160, 45]);
}
