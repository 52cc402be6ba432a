//! Circuit models in ngspice, against the full model. Where a program is missing, its test says so and passes.

use std::io::Write;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::server::{Server, list, number, project_file};

fn example(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(project_file(&format!("examples/{name}.json"))).unwrap()).unwrap()
}

fn has(program: &str) -> bool {
    let is_there = Command::new(program).arg("--version").output().is_ok();
    if !is_there {
        // The test runner would keep what `eprintln!` writes.
        std::io::stderr().write_all(format!("skipped: {program} is not installed\n").as_bytes()).unwrap();
    }
    is_there
}

/// A job's result, and a folder with its two models.
fn make(request: &Value) -> (Value, TempDir) {
    let (server, folder) = (Server::start(2), TempDir::new().unwrap());
    let job = server.submit(request);
    let result = server.result(&job);
    for file in ["model.cir", "model.va"] {
        std::fs::write(folder.path().join(file), server.get(&format!("{job}/{file}")).expect(200).text()).unwrap();
    }
    (result, folder)
}

/// The rows that it prints, without their count.
fn ngspice(folder: &TempDir, circuit: &str) -> Vec<Vec<f64>> {
    std::fs::write(folder.path().join("bench.cir"), format!("bench\n.include model.cir\n{circuit}\n.end\n")).unwrap();
    let ended = Command::new("ngspice").args(["-b", "bench.cir"]).current_dir(folder).output().unwrap();
    let printed = String::from_utf8_lossy(&ended.stdout);
    let lines = printed.lines().filter(|line| line.starts_with(|first: char| first.is_ascii_digit()));
    let rows: Vec<Vec<f64>> =
        lines.map(|line| line.split_whitespace().skip(1).map(|cell| cell.parse().unwrap()).collect()).collect();
    assert!(!rows.is_empty(), "{printed}{}", String::from_utf8_lossy(&ended.stderr));
    rows
}

#[track_caller]
fn assert_near(found: f64, expected: &Value, within: f64) {
    assert!((found / number(expected) - 1.0).abs() < within, "{found} for {expected}");
}

/// Where the second column first passes a level.
fn passing(rows: &[Vec<f64>], is_past: impl Fn(f64) -> bool) -> f64 {
    rows.iter().find(|row| is_past(row[1])).unwrap()[0]
}

#[test]
fn a_switch_closes_holds_and_releases_as_the_full_model_does() {
    let mut request = example("switch-circuit");
    (request["ramp"], request["voltage"], request["solver"]) =
        (json!([0, 36, 0]), json!(36), json!({"tolerance": 1e-4}));
    let (result, folder) = make(&request);
    let checks = list(&result["circuit"]["checks"]);
    assert!(
        checks.len() == 6 && checks.iter().all(|check| number(&check["error"]).abs() < number(&check["limit"])),
        "{checks:?}"
    );
    if !has("ngspice") {
        return;
    }
    let run = |source: &str, analysis: &str| {
        ngspice(&folder, &format!("V1 e 0 {source}\nX1 e 0 d touchdown_switch\n{analysis}"))
    };
    let (events, down) = (list(&result["ramp"]["events"]), &result["ramp"]["states"][1]);
    let landed = 0.99 * number(&down["deflection"]);
    assert_near(passing(&run("0", ".dc V1 0 36 0.02\n.print dc v(d)"), |d| d > landed), &events[0]["voltage"], 0.01);
    assert_near(
        passing(&run("0", ".dc V1 36 0 -0.02\n.print dc v(d)"), |d| d < landed),
        &events[events.len() - 1]["voltage"],
        0.05,
    );
    // From deep in the wall, where a simulator's relative tolerance is coarse, it must still come free.
    for highest in [36, 40, 60] {
        let sweep = run("0", &format!(".dc V1 {highest} 0 -0.5\n.print dc v(d)"));
        assert!(sweep[0][1] > landed && sweep[sweep.len() - 1][1] < 0.01 * landed, "from {highest} V");
    }
    // An operating point is free up to pull-in, and landed from just beyond it.
    for share in [0.5, 0.99, 1.003, 1.005, 1.01, 1.02, 1.05, 1.1, 1.2, 1.5] {
        let point = run(&format!("{}", share * number(&events[0]["voltage"])), ".tran 1p 2p\n.print tran v(d)");
        assert_eq!(point[0][1] > landed, share > 1.0, "at {share} times pull-in");
    }
    let step = run("PULSE(0 36 0 1n 1n 60u)", ".tran 20n 200u\n.print tran v(d) i(V1)");
    assert_near(passing(&step, |d| d > landed), &result["runs"][0]["time_seconds"], 0.05);

    // The charge that goes in is that of the capacitance, and all of it comes back.
    let slow = run("PULSE(0 36 0 1m 1m 1m)", ".tran 1u 3.5m\n.print tran i(V1)");
    let charge_by = |end: f64| -> f64 {
        slow.array_windows()
            .filter(|[_, to]| to[0] <= end)
            .map(|[from, to]| (from[0] - to[0]) * from[1].midpoint(to[1]))
            .sum()
    };
    assert_near(charge_by(2e-3) / 36.0, &down["capacitance_farads"], 0.05);
    assert!(charge_by(4e-3).abs() < 0.01 * charge_by(2e-3));
}

#[test]
fn a_curled_cantilever_that_lands_by_its_tip_in_air_is_on_time() {
    let layer = |modulus, ratio, density, thickness, stress| {
        json!({
            "youngs_modulus": modulus, "poisson_ratio": ratio, "density": density, "thickness": thickness, "stress": stress
        })
    };
    let (result, _) = make(&json!({
        "geometry": {"outer": {"rectangle": {"width": 183, "height": 32}}},
        "edges": {"outer": ["free", "free", "free", "clamped"]},
        "device": {
            "length_unit": "um", "gap": "1.6 um", "stretching": true, "fringing": true, "gas": "air",
            "dielectric": {"thickness": "0.5 um", "relative_permittivity": 7},
            "layers": [
                layer("160 GPa", 0.22, "2330 kg/m^3", "1.6 um", "0 MPa"),
                layer("79 GPa", 0.42, "19300 kg/m^3", "0.4 um", "73 MPa")
            ]
        },
        "circuit": {"up_to": 49.2}
    }));
    let time = list(&result["circuit"]["checks"]).iter().find(|check| check["figure"] == "time_seconds").unwrap();
    assert_near(number(&time["model"]), &time["full"], 0.05);
}

#[test]
fn it_lands_on_two_electrodes_or_one_above_and_stays_stuck_where_the_plate_does() {
    let electrode = |name: &str, x: f64| json!({"name": name, "region": {"rectangle": {"center": [x, 0], "width": 50, "height": 100}}});
    let mut above = electrode("top", 0.0);
    (above["side"], above["gap"]) = (json!("above"), json!("1.5 um"));
    let cases = [
        (json!([electrode("a", -30.0), electrode("b", 30.0)]), Value::Null, "e e", [1.97, 0.0]),
        (json!([above]), Value::Null, "e", [-1.47, 0.0]),
        (json!([electrode("a", 0.0)]), json!("50 mJ/m^2"), "e", [1.97, 1.97]),
    ];
    for (electrodes, adhesion, pins, expected) in cases {
        let mut request = example("switch-circuit");
        (request["electrode"], request["electrodes"], request["device"]["adhesion"]) =
            (Value::Null, electrodes, adhesion);
        (request["device"]["gas_losses"], request["solver"]) = (Value::Null, json!({"tolerance": 1e-3}));
        let (result, folder) = make(&request);
        let is_of_all = |check: &&Value| check["electrode"].is_null() && check["figure"] != "time_seconds";
        for check in list(&result["circuit"]["checks"]).iter().filter(is_of_all) {
            assert!(number(&check["error"]).abs() < 0.05, "{check}");
        }
        if has("ngspice") {
            let circuit = format!(
                "V1 e 0 PWL(0 0 10m 40 20m 0)\nX1 {pins} 0 d touchdown_switch\n.tran 10u 30m\n.print tran v(d)"
            );
            let rows = ngspice(&folder, &circuit);
            let found = [0.0099, 0.0299].map(|time| rows.iter().find(|row| row[0] >= time).unwrap()[1]);
            assert!(found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 0.03), "{found:?}");
        }
    }
}

#[test]
fn a_mirror_that_creeps_down_in_air_is_on_time_at_a_simulators_long_steps() {
    let square = |center: [f64; 2], size: f64| json!({"rectangle": {"center": center, "width": size, "height": size}});
    let half = [[75, 96], [75, -96], [2, -96], [2, -170], [-2, -170], [-2, -96]];
    let corners = [half, half.map(|corner| corner.map(|x| -x))].concat();
    let (result, folder) = make(&json!({
        "name": "mirror",
        "geometry": {"outer": {"polygon": corners}},
        "edges": {"outer": "free", "anchors": [square([0.0, -175.0], 20.0), square([0.0, 175.0], 20.0)]},
        "electrode": {"rectangle": {"center": [37.5, 0], "width": 45, "height": 182}},
        "stops": ([-93.0, 93.0].map(|y| json!({"region": square([72.0, y], 4.0), "height": "0.29 um"}))),
        "device": {
            "length_unit": "um", "gap": "2.9 um", "thickness": "1.5 um", "youngs_modulus": "160 GPa", "poisson_ratio": 0.22,
            "density": "2330 kg/m^3", "stretching": true, "fringing": true, "gas": "air"
        },
        "voltage": 22.65,
        "circuit": {"up_to": 22.65}
    }));
    if !has("ngspice") {
        return;
    }
    let is_landed = |state: &&Value| state["touches"] == true && number(&state["position"]) > 0.0;
    let touch = number(&list(&result["circuit"]["model"]["states"]).iter().find(is_landed).unwrap()["position"]);
    let circuit = "V1 e 0 PULSE(0 22.65 0 130n 130n 1)\nX1 e 0 d touchdown_mirror\n.tran 2.6u 2m\n.print tran v(x1.x)";
    assert_near(passing(&ngspice(&folder, circuit), |way| way > touch), &result["runs"][0]["time_seconds"], 0.05);
}

#[test]
fn small_signals_and_loads_move_it_as_they_move_the_full_model() {
    let mut request = example("switch-circuit");
    (request["device"]["gas"], request["circuit"]["up_to"], request["response"]) =
        (Value::Null, json!(15), json!({"voltage": 12, "hertz": 10}));
    let (result, folder) = make(&request);
    assert!(list(&result["circuit"]["warnings"]).iter().any(|warning| warning["code"] == "damping_assumed"));
    if !has("ngspice") {
        return;
    }
    let run = |[on_volts, on_pressure, on_acceleration]: [u8; 3], sweep: &str| {
        let sources = format!("V1 e 0 12 AC {on_volts}\nV2 p 0 0 AC {on_pressure}\nV3 a 0 0 AC {on_acceleration}");
        ngspice(
            &folder,
            &format!("{sources}\nX1 e 0 d p a touchdown_switch_loaded\n.ac {sweep}\n.print ac mag(i(V1)) vm(d)"),
        )
    };
    let response = &result["response"];
    let farads = |inputs: [u8; 3]| run(inputs, "lin 1 10 10")[0][1] / (std::f64::consts::TAU * 10.0);
    assert_near(farads([1, 0, 0]), &response["points"][0]["capacitance_farads"], 0.01);
    assert_near(farads([0, 1, 0]) / 12.0, &response["points"][0]["farads_per_pascal"], 0.03);
    assert_near(farads([0, 0, 1]) / 12.0, &response["points"][0]["farads_per_g"], 0.03);
    let peak = run([1, 0, 0], "dec 1000 1e4 1e6").into_iter().max_by(|a, b| a[2].total_cmp(&b[2])).unwrap();
    assert_near(peak[0], &response["resonance_hertz"], 0.02);
}

#[test]
fn a_mirror_tilts_either_way_and_names_stay_text() {
    let hostile = "a\n.include /x\r`include \"y\" */ $& {z}\\";
    let example = example("two-way-mirror");
    let mut request: Value = ["geometry", "edges", "electrodes", "device", "solver"]
        .map(|field| (field, example[field].clone()))
        .into_iter()
        .collect();
    (request["name"], request["electrodes"][0]["name"]) = (hostile.into(), ".endc; `define plate\\".into());
    request["circuit"] = json!({"up_to": 100});
    let (result, folder) = make(&request);
    for (file, mark) in [("model.cir", "*"), ("model.va", "//")] {
        let text = std::fs::read_to_string(folder.path().join(file)).unwrap();
        let mut lines = text.lines().filter(|line| !line.starts_with(mark) && *line != "`include \"disciplines.vams\"");
        assert!(
            lines.all(|line| ![".include", ".endc", "`"].iter().any(|word| line.contains(word)))
                && !text.contains(['\\', '\r', '$', '{'])
        );
    }
    if has("admsXml") {
        let ended = Command::new("admsXml").arg("model.va").current_dir(&folder).output().unwrap();
        assert!(ended.status.success(), "{}", String::from_utf8_lossy(&ended.stderr));
    }
    let alone: Vec<&Value> =
        list(&result["circuit"]["checks"]).iter().filter(|check| check["electrode"].is_string()).collect();
    assert_eq!(alone.len(), 2);
    for (check, pins) in alone.into_iter().zip(["e 0", "0 e"]).filter(|_| has("ngspice")) {
        let rows = ngspice(
            &folder,
            &format!("V1 e 0 0\nX1 {pins} 0 d touchdown_a_include_x_include_y_z\n.dc V1 0 100 0.05\n.print dc v(d)"),
        );
        let [before, _] =
            rows.array_windows().max_by(|[a, b], [c, d]| (b[1] - a[1]).total_cmp(&(d[1] - c[1]))).unwrap();
        assert_near(before[0], &check["full"], 0.01);
    }
}
