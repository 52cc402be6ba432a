use serde_json::{Value, json};

use super::*;
use crate::numerics::geometry::{Point, outline};

fn device(changes: Value) -> Result<Device, Refusal> {
    let mut fields = json!({"length_unit": "um", "youngs_modulus": "169 GPa", "poisson_ratio": 0.3, "thickness": "20 um", "gap": "1 um"});
    fields.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    serde_json::from_value::<DeviceRequest>(fields).unwrap().check()
}

fn disk(radius: f64) -> Plate {
    Plate::new(outline::circle(Point::zeros(), radius), vec![]).unwrap()
}

#[test]
fn quantities_read_as_people_write_them() {
    let spellings =
        ["20 um", "20 µm", "20μm", " 2e-5 m ", "0.02mm", "20 microns", "2E4 nm", "20\u{A0}micrometres", "+20. um"];
    for thickness in spellings {
        assert!((device(json!({"thickness": thickness})).unwrap().thickness - 2e-5).abs() < 1e-18, "{thickness}");
    }
    assert_eq!(device(json!({"stress": "−5 N/mm²"})).unwrap().stress, -5e6);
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
    let speed = VACUUM_PERMITTIVITY * 100.0f64.powi(2) / (2.0 * 1e-12) / 1e4;
    assert!((device.seconds(device.epsilon(100.0), 1.0).unwrap() * speed / 1e-6 - 1.0).abs() < 1e-12);
}

/// σ = j₀₁² D / (h R²), with j₀₁ the first zero of the Bessel function J₀.
#[test]
fn a_buckled_plate_is_refused_with_its_buckling_stress() {
    let stressed = |stress: &str| device(json!({"stress": stress})).unwrap().stressed(disk(250.0), 10_000);
    assert!(stressed("-570 MPa").is_ok());
    assert!(stressed("-600 MPa").unwrap_err().message.contains("-572.8 MPa"));
}

#[test]
fn each_limit_of_the_model_has_its_warning() {
    let codes = |changes, radius| -> Vec<String> {
        device(changes).unwrap().warnings(&disk(radius)).into_iter().map(|warning| warning.code).collect()
    };
    assert!(codes(json!({}), 250.0).is_empty());
    assert_eq!(codes(json!({"thickness": "1 um"}), 250.0), ["stretching"]);
    assert_eq!(codes(json!({}), 50.0), ["thick_plate"]);
    assert_eq!(codes(json!({"thickness": "1 um", "gap": "2 um"}), 10.0), ["stretching", "fringing"]);
}
