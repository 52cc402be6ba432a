use serde_json::{Value, json};

use super::evaluate;
use crate::Refusal;

fn request(parameters: Value, width: &str, gap: &str) -> Result<Value, Refusal> {
    let geometry = json!({"outer": {"rectangle": {"width": width}}});
    let device = json!({"length_unit": "um", "gap": gap});
    let mut request = json!({"name": "=L", "parameters": parameters, "geometry": geometry, "device": device});
    evaluate(&mut request).map(|()| request)
}

fn parameters() -> Value {
    json!({"half": "=L / 2", "L": 300, "t": "2 um", "span": "0.4 mm", "m": 4})
}

#[test]
fn arithmetic_follows_the_usual_order_and_keeps_its_units() {
    let cases = [
        ("=half + 5", json!(155.0)),
        ("= -2^2 + 2^3^2 - (L - 100) / 4 / 5", json!(498.0)),
        ("=1e-1 + 0.2", json!(0.3)),
        ("=t", json!("2 um")),
        ("=3 * t - 500 nm", json!("5.5 um")),
        ("=(t * span * 2)^0.5", json!("40 um")),
        ("=span / t", json!(200.0)),
        ("=8/m", json!(2.0)),
        ("=10 MPa/um * t", json!("20000000 Pa")),
        ("=1 um/m", json!("0.25 um")),
    ];
    for (formula, expected) in cases {
        assert_eq!(request(parameters(), "=1", formula).unwrap()["device"]["gap"], expected, "{formula}");
    }
}

#[test]
fn a_length_in_the_plane_takes_the_plates_unit_and_a_name_stays_text() {
    let request = request(parameters(), "=span + t", "=t").unwrap();
    assert_eq!((&request["geometry"]["outer"]["rectangle"]["width"], &request["name"]), (&json!(402.0), &json!("=L")));
}

#[test]
fn a_fault_is_refused_at_its_field() {
    let long = format!("={}1", "(".repeat(100_000));
    let cases = [
        ("=L + t", "adds a length to a bare number"),
        ("=t * t", "no field takes"),
        ("=L / 0", "no finite value"),
        ("=2 ^ t", "as a power"),
        ("=200 um^2 / t", "Use brackets"),
        ("=l", "`L`"),
        ("=sin(L)", "`sin`"),
        ("=2L", "at `L`"),
        ("=(L", "closing bracket"),
        ("=", "its end"),
        (&long, "characters"),
    ];
    for (formula, words) in cases {
        let refusal = request(parameters(), "=1", formula).unwrap_err();
        assert!(refusal.pointer == "/device/gap" && refusal.message.contains(words), "{refusal:?}");
    }
    for (given, pointer) in [(json!({"a": "=b", "b": "=a"}), "a"), (json!({"2a": 1}), "2a"), (json!({"a": [1]}), "a")] {
        assert_eq!(request(given, "=1", "=1").unwrap_err().pointer, format!("/parameters/{pointer}"));
    }
}
