//! Devices, from their dimensions to their figures.

use serde_json::{Value, json};

use crate::server::{Server, list, number, project_file};

/// The paper's one-hole plate times 250 µm has an ε of this over the voltage.
const EPSILON_VOLTS: f64 = 1.9146;

fn papers_plate_in_volts() -> Value {
    json!({
        "geometry": {
            "outer": {"rectangle": {"width": 500, "height": 400}},
            "holes": [{"circle": {"center": [50, 75], "radius": 50}}]
        },
        "device": {
            "length_unit": "um", "youngs_modulus": "169 GPa", "poisson_ratio": 0.3,
            "thickness": "2 um", "gap": "0.8 um", "damping": "2e6 Pa s/m"
        },
        "voltage": {"from": 38, "to": 52, "count": 8},
        "pull_in": true, "transitions": true, "limiters": {"radius": 20}
    })
}

#[test]
fn the_papers_plate_goes_from_dimensions_to_limiter_sites() {
    let server = Server::start(2);
    let result = server.result(&server.submit(&papers_plate_in_volts()));
    let voltages: Vec<f64> = list(&result["runs"]).iter().map(|run| number(&run["voltage"])).collect();
    assert_eq!(voltages, [38.0, 40.0, 42.0, 44.0, 46.0, 48.0, 50.0, 52.0]);
    assert!(number(&result["runs"][0]["time_seconds"]) > 0.0);
    let codes: Vec<&Value> = list(&result["runs"][0]["warnings"]).iter().map(|warning| &warning["code"]).collect();
    assert_eq!(codes, ["navier_edges", "no_inertia"]);

    let is_near = |found: &Value, expected: f64, within: f64| (number(found) / expected - 1.0).abs() < within;
    assert!(is_near(&result["pull_in"]["voltage"], EPSILON_VOLTS * 14.1144f64.sqrt(), 1e-4), "{}", result["pull_in"]);
    let transitions = list(&result["transitions"]);
    assert_eq!(transitions.len(), 2);
    for (jump, epsilon) in transitions.iter().zip([0.04165, 0.04668]) {
        assert!(jump["kind"] == "jump" && is_near(&jump["voltage"], EPSILON_VOLTS / epsilon, 1e-3), "{jump}");
    }
    let sites = list(&result["limiters"]);
    assert_eq!(sites.iter().filter(|site| site["covers_touchdown"] == true).count(), 2, "{sites:?}");
}

#[test]
fn a_job_without_loads_gives_the_pull_in_voltage() {
    let device = json!({"length_unit": "um", "youngs_modulus": "169GPa", "poisson_ratio": 0.3, "thickness": "20 µm", "gap": "1e-6 m"});
    let request = json!({"geometry": {"outer": {"circle": {"radius": 250}}}, "device": device, "pull_in": true});
    let server = Server::start(1);
    let result = server.result(&server.submit(&request));
    assert!((number(&result["pull_in"]["voltage"]) - 180.22).abs() < 0.005 && result["runs"] == json!([]));
    assert_eq!(server.result(&server.submit(&request))["pull_in"]["curve"], result["pull_in"]["curve"]);
}

#[test]
fn questions_that_cannot_be_answered_are_refused() {
    let server = Server::start(0);
    let cases = [
        ("/voltage", json!(40), "/transitions", "between loads"),
        ("/device", Value::Null, "/voltage", "need a `device`"),
        ("/voltage/from", json!(-1), "/voltage/from", "above 0"),
        ("/device/gap", json!(0.8), "/device/gap", "no unit"),
        ("/limiters/radius", json!(0), "/limiters/radius", "above 0"),
    ];
    for (changed, value, pointer, words) in cases {
        let mut request = papers_plate_in_volts();
        *request.pointer_mut(changed).unwrap() = value;
        let problem = server.send("POST", "/v1/jobs", request.to_string().as_bytes()).problem(422, words);
        assert_eq!(problem["pointer"], pointer);
    }
}

#[test]
fn the_shape_and_the_stress_at_pull_in_can_be_fetched() {
    let server = Server::start(1);
    let request = std::fs::read(project_file("examples/laminated-bridge.json")).unwrap();
    let job = server.submit(&serde_json::from_slice(&request).unwrap());
    let pull_in = &server.result(&job)["pull_in"];
    let solution = server.get_json(&format!("{job}/pull_in/solution.json"));
    let greatest = |name: &str| list(&solution[name]).iter().map(number).fold(0.0, f64::max);
    assert!((greatest("deflection") / number(&pull_in["deflection"]) - 1.0).abs() < 1e-3);
    assert!((greatest("stress") / number(&pull_in["peak_stress"]["pascals"]) - 1.0).abs() < 1e-6);
    for (file, words) in [("solution.vtu", "deflection"), ("field.svg", "Deflection at"), ("stress.svg", "von Mises")] {
        assert!(server.get(&format!("{job}/pull_in/{file}")).expect(200).text().contains(words), "{file}");
    }
}

#[test]
fn each_state_of_a_ramp_has_a_field_with_its_contact() {
    let server = Server::start(1);
    let request = std::fs::read(project_file("examples/ultrasound-drum.json")).unwrap();
    let job = server.submit(&serde_json::from_slice(&request).unwrap());
    let kinds: Vec<Value> =
        list(&server.result(&job)["ramp"]["events"]).iter().map(|event| event["kind"].clone()).collect();
    assert_eq!(kinds, ["pull_in", "release"]);
    for (index, is_landed) in [false, false, true, true, false].into_iter().enumerate() {
        let solution = server.get_json(&format!("{job}/ramp/states/{index}/solution.json"));
        assert_eq!(list(&solution["contact"]).contains(&json!(1.0)), is_landed);
        assert_eq!(server.get(&format!("{job}/ramp/states/{index}/field.svg")).text().contains("Contact"), is_landed);
    }
    assert!(server.get(&format!("{job}/ramp/states/2/solution.vtu")).text().contains("contact"));
    server.get(&format!("{job}/ramp/states/5/field.svg")).problem(404, "5 states");
}

#[test]
fn a_touchstone_file_holds_the_admittance() {
    let server = Server::start(1);
    let request = std::fs::read(project_file("examples/ultrasound-impedance.json")).unwrap();
    let job = server.submit(&serde_json::from_slice(&request).unwrap());
    let (result, file) =
        (server.result(&job), server.get(&format!("{job}/response.s1p")).expect(200).text().to_owned());
    assert!(file.contains("\n# HZ S RI R 50\n"), "{file}");
    let rows: Vec<&str> = file.lines().filter(|line| !line.starts_with(['!', '#'])).collect();
    let points = list(&result["response"]["points"]);
    assert_eq!(rows.len(), points.len());
    for (row, point) in rows.iter().zip(points) {
        let row: Vec<f64> = row.split_whitespace().map(|cell| cell.parse().unwrap()).collect();
        // Y = (1 - S) / (1 + S) / 50.
        let susceptance = -2.0 * row[2] / ((1.0 + row[1]).powi(2) + row[2].powi(2)) / 50.0;
        let farads = susceptance / (std::f64::consts::TAU * row[0]);
        assert!((farads / number(&point["capacitance_farads"]) - 1.0).abs() < 1e-6, "{row:?}");
    }
}

#[test]
fn each_mode_has_a_shape() {
    let server = Server::start(1);
    let mut request: Value =
        serde_json::from_slice(&std::fs::read(project_file("examples/bridge-in-air.json")).unwrap()).unwrap();
    (request["voltage"], request["modes"]["voltage"]) = (Value::Null, json!([0, 500, 20]));
    let job = server.submit(&request);
    assert_eq!(server.result(&job)["modes"][1]["pulled_in"], true);
    let rise = |index: usize| {
        let solution = server.get_json(&format!("{job}/modes/2/{index}/solution.json"));
        list(&solution["u"]).iter().map(number).fold(0.0, f64::max)
    };
    assert!(rise(0) < 0.01 && rise(1) > 0.95);
    assert!(server.get(&format!("{job}/modes/2/1/field.svg")).text().contains("mode 2"));
    server.get(&format!("{job}/modes/1/0/solution.vtu")).problem(404, "0 modes");
}

#[test]
fn a_request_is_read_as_people_write_it() {
    let server = Server::start(2);
    let request = |kinds: [&str; 3], name: &str, voltage: Value| {
        json!({
            "name": name, "geometry": {"outer": {kinds[0]: {"radius": 50}}}, "edges": {"outer": kinds[1]},
            "device": {
                "length_unit": "um", "youngs_modulus": "160 GPa", "poisson_ratio": 0.22,
                "thickness": "1 µm", "gap": "1 µm", "density": "2330 kg/m³"
            },
            "voltage": voltage, "solver": {"tolerance": 1e-3, "method": kinds[2]}
        })
    };
    let plain = request(["circle", "simply_supported", "adaptive"], "café", json!([0, 100]));
    let typed =
        request(["Circle", "Simply Supported", "ADAPTIVE"], "café", json!({"from": "0 V", "to": "0.1 kV", "count": 2}));
    // These characters have the same numbers in Windows-1252 as in Unicode.
    let ansi: Vec<u8> = typed.to_string().chars().map(|character| character as u8).collect();
    let reply = server.send("POST", "/v1/jobs", &ansi).expect(202);
    assert_eq!(reply.json()["outline_notes"][0]["code"], "encoding_guessed");
    let (found, expected) = (server.result(reply.header("location")), server.result(&server.submit(&plain)));
    assert_eq!((&found["name"], &found["runs"][1]["time"]), (&json!("café"), &expected["runs"][1]["time"]));
    assert_eq!((&found["runs"][0]["voltage"], &found["runs"][0]["outcome"]), (&json!(0.0), &json!("equilibrium")));
    assert_eq!(found["runs"][1]["outcome"], "touchdown");
}

#[test]
fn a_summary_has_the_figures_in_the_users_units_and_keeps_a_name_as_text() {
    let server = Server::start(2);
    let mut request: Value =
        serde_json::from_slice(&std::fs::read(project_file("examples/relay.json")).unwrap()).unwrap();
    request["name"] = "<script>relay</script> & co".into();
    let job = server.submit(&request);
    let result = server.result(&job);
    let reply = server.get(&format!("{job}/summary.html")).expect(200);
    assert!(reply.header("content-security-policy").starts_with("default-src 'none'"));
    let page = reply.text();
    assert!(
        page.contains("&lt;script&gt;relay&lt;/script&gt; &amp; co")
            && !page.contains("<script")
            && !page.contains("gaps")
    );
    let shown = |label: &str| {
        let (_, rest) = page.split_once(&format!("<td>{label}</td><td>")).expect(label);
        let words: Vec<&str> = rest.split([' ', '<']).take(4).collect();
        let decimals = |text: &str| text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        assert!(words[1] == "±" && decimals(words[0]) == decimals(words[2]), "{words:?}");
        [words[0], words[2]].map(|text| text.parse::<f64>().unwrap())
    };
    let release = list(&result["ramp"]["events"]).iter().find(|event| event["kind"] == "release").unwrap();
    for (label, exact) in [
        ("Pull-in voltage", number(&result["pull_in"]["voltage"])),
        ("Release voltage", number(&release["voltage"])),
        ("Capacitance down", 1e15 * number(&result["ramp"]["states"][1]["capacitance_farads"])),
        ("First mode", 1e-3 * number(&result["modes"][0]["hertz"][0])),
        ("Time to first touch", 1e6 * number(&result["runs"][0]["time_seconds"])),
    ] {
        let [value, error] = shown(label);
        assert!((value - exact).abs() <= error, "{label}: {value} ± {error} for {exact}");
    }
    for words in ["on stops at", "0.3 µm high", "numerical error only", "The model leaves out"] {
        assert!(page.contains(words), "{words}");
    }
    assert_eq!(page.matches("<figure>").count(), 6);
}
