mod drive;
mod dynamics;
mod review;
mod section;
mod sheets;
pub mod statics;

use serde_json::{Value, json};

use super::*;
use crate::Refusal;
use numerics::geometry::{Edge, Plate, Point, Support, outline};

fn device(changes: Value) -> Result<Device, Refusal> {
    let mut fields = json!({"length_unit": "um", "youngs_modulus": "169 GPa", "poisson_ratio": 0.3, "thickness": "20 um", "gap": "1 um"});
    fields.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    serde_json::from_value::<DeviceRequest>(fields).unwrap().check()
}

fn disk(radius: f64) -> Plate {
    let rim = outline::circle(Point::zeros(), radius).into_iter().map(|curve| Edge { curve, support: Support::Navier });
    Plate::supported(vec![rim.collect()], &[]).unwrap()
}

#[test]
fn quantities_read_as_people_write_them() {
    let spellings =
        ["20 um", "20 µm", "20μm", " 2e-5 m ", "0.02mm", "20 microns", "2E4 nm", "20\u{A0}micrometres", "+20. um"];
    for thickness in spellings {
        assert!(
            (device(json!({"thickness": thickness})).unwrap().section.thickness - 2e-5).abs() < 1e-18,
            "{thickness}"
        );
    }
    assert!((device(json!({"stress": "−5 N/mm²"})).unwrap().section.force / 2e-5 + 5e6).abs() < 1e-6);
    assert_eq!(device(json!({"length_unit": "0.5 mm"})).unwrap().length_unit, 5e-4);
    for damping in ["3 Pa·s/m", "3 N s/m^3", "3 kg/(m² s)"] {
        assert_eq!(device(json!({"damping": damping})).unwrap().damping, Some(3.0));
    }
}

#[test]
fn a_bad_quantity_is_refused_by_name() {
    let cases = [
        (json!(20), "no unit"),
        (json!("20"), "no unit"),
        (json!("20 GPa"), "is a pressure"),
        (json!("20 MM"), "none of"),
        (json!("1,5 um"), "comma"),
        (json!("um"), "number"),
        (json!("-1 um"), "above 0"),
        (json!("1e999 m"), "too large"),
    ];
    for (gap, words) in cases {
        let refusal = device(json!({"gap": gap})).unwrap_err();
        assert!(
            refusal.pointer == "/gap" && refusal.message.contains("`gap`") && refusal.message.contains(words),
            "{refusal:?}"
        );
    }
}

#[test]
fn volts_and_seconds_follow_the_scaling() {
    let device = device(json!({"damping": "1e4 Pa s/m"})).unwrap();
    let threshold = 250.0f64.powi(2) / 4.536563f64.sqrt();
    assert!((device.voltage(threshold) - 180.22).abs() < 0.005);
    assert_eq!(device.voltage(device.epsilon(123.4)), 123.4);
    // A flat plate closes at the electrostatic pressure over the damping, so one gap takes one unit of time.
    let speed = request::VACUUM_PERMITTIVITY * 100.0f64.powi(2) / (2.0 * 1e-12) / 1e4;
    assert!(
        (device.motion(1e-6).time_unit(device.epsilon(100.0).powi(-2)).unwrap() * speed / 1e-6 - 1.0).abs() < 1e-12
    );
}

/// σ = j₀₁² D / (h R²), with j₀₁ the first zero of the Bessel function J₀.
#[test]
fn a_buckled_plate_is_refused_with_its_buckling_stress() {
    let stressed = |stress: &str| device(json!({"stress": stress})).unwrap().model(disk(250.0).into(), None, 10_000);
    assert!(stressed("-570 MPa").is_ok());
    assert!(stressed("-600 MPa").unwrap_err().message.contains("-572.8 MPa"));
}

#[test]
fn equal_layers_are_one_plate_and_unequal_ones_curl_as_timoshenko_found() {
    let stack = |upper_modulus: &str| {
        let layer = |modulus, stress| json!({"thickness": "10 um", "youngs_modulus": modulus, "poisson_ratio": 0.3, "stress": stress});
        let layers = [layer("169 GPa", "0 MPa"), layer(upper_modulus, "70 MPa")];
        device(json!({"layers": layers, "thickness": null, "youngs_modulus": null, "poisson_ratio": null}))
            .unwrap()
            .section
    };
    assert!((stack("169 GPa").rigidity / device(json!({})).unwrap().section.rigidity - 1.0).abs() < 1e-12);
    let (bimorph, ratio, misfit) = (stack("70 GPa"), 70.0 / 169.0, 0.7e-3);
    let curvature = 24.0 * misfit / (2e-5 * (14.0 + ratio + 1.0 / ratio));
    assert!((bimorph.moment / (1.3 * bimorph.rigidity) / curvature - 1.0).abs() < 1e-12);
}

#[test]
fn an_impossible_stack_or_load_is_refused_with_its_pointer() {
    let layer = |changes: Value| {
        let mut layer = json!({"thickness": "1 um", "youngs_modulus": "70 GPa", "poisson_ratio": 0.3});
        layer.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        layer
    };
    let stack = |upper| json!({"layers": [layer(json!({})), layer(upper)], "thickness": null, "youngs_modulus": null, "poisson_ratio": null});
    let cases = [
        (json!({"layers": [layer(json!({}))]}), "/thickness"),
        (json!({"thickness": null}), "/thickness"),
        (stack(json!({"thickness": "0 um"})), "/layers/1/thickness"),
        (stack(json!({"relative_permittivity": 4})), "/layers/1/relative_permittivity"),
        (stack(json!({"density": "2 g/cm3"})), "/layers/0/density"),
        (json!({"dielectric": {"thickness": 0.1, "relative_permittivity": 4}}), "/dielectric/thickness"),
        (json!({"acceleration": "500 g"}), "/acceleration"),
        (json!({"stress_gradient": "10 MPa"}), "/stress_gradient"),
    ];
    for (changes, pointer) in cases {
        assert_eq!(device(changes).unwrap_err().pointer, pointer);
    }
}
