//! The jobs in `docs/how-to/review.md`, as they are printed there.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::server::{command, list, number, project_file};

fn recipe(index: usize) -> Value {
    let page = std::fs::read_to_string(project_file("docs/how-to/review.md")).unwrap();
    let block = page.split("```json").nth(index + 1).unwrap();
    serde_json::from_str(block.split("```").next().unwrap()).unwrap()
}

fn solve(job: &Value) -> Value {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("job.json"), job.to_string()).unwrap();
    let mut command = command(&folder);
    command.args(["solve", "job.json", "--json"]);
    if job.get("outline").is_some() {
        command.arg("--outline").arg(project_file("examples/coplanar-switch.cif"));
    }
    let ended = command.output().unwrap();
    assert!(ended.status.success(), "{}", String::from_utf8_lossy(&ended.stderr));
    serde_json::from_slice(&ended.stdout).unwrap()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, within: f64) {
    assert!((number(found) / expected - 1.0).abs() < within, "{found} for {expected}");
}

#[test]
fn a_switchs_mask_is_stretched_to_25_volts_and_has_a_yield() {
    let (mut job, changes) = (recipe(0), recipe(1));
    let found = &solve(&job)["found"];
    assert_near(&found["pull_in_voltage"], 25.0, 1e-3);
    assert_near(&found["values"]["/parameters/dL"], number(&changes["parameters"]["dL"]), 1e-2);
    job.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    let spread = &solve(&job)["statistics"]["pull_in_voltage"];
    assert_near(&spread["mean"], 25.0, 1e-2);
    let [mean, sigma] = ["mean", "sigma"].map(|field| number(&spread[field]));
    let [least, most] = [0, 1].map(|end| number(&job["vary"]["limits"]["pull_in_voltage"][end]));
    assert_near(&spread["cpk"], (most - mean).min(mean - least) / (3.0 * sigma), 1e-9);
    assert!((0.5..=1.0).contains(&number(&spread["within_limits"]["share"])), "{spread}");
}

#[test]
fn a_cell_in_water_rings_higher_once_it_has_collapsed() {
    let result = solve(&recipe(2));
    let [free, collapsed] = [0, 1].map(|index| &result["modes"][index]);
    assert_eq!((&free["rests_on"], &collapsed["rests_on"]), (&Value::Null, &json!("substrate")));
    assert!(number(&collapsed["hertz"][0]) > 2.0 * number(&free["hertz"][0]), "{free} {collapsed}");
    assert_near(&result["ramp"]["states"][1]["peak_field_volts_per_metre"], 120.0 / 0.15e-6, 1e-3);
    assert!(list(&result["ramp"]["warnings"]).iter().any(|warning| warning["code"] == "breakdown"));
}

#[test]
fn a_proof_mass_meets_its_stops_where_its_sensitivity_says() {
    let result = solve(&recipe(3));
    let (ramp, shock) = (&result["ramp"], &result["waveform"]);
    let landings: Vec<&Value> = list(&ramp["events"]).iter().filter(|event| event["kind"] == "pull_in").collect();
    let per_g = number(&ramp["states"][0]["deflection"]) / 9.80665;
    assert_near(&landings[0]["value"], 0.5 / per_g, 0.1);
    assert_near(&landings[1]["value"], -0.8 * number(&landings[0]["value"]), 1e-2);
    assert!(
        ramp["states"][2]["rests_on"] == "stops_above" && number(&ramp["states"][2]["stop_forces_newtons"][1]) > 0.0
    );
    let [at_rest, at_one_g] = [&ramp["curve"][0], &ramp["states"][0]].map(|state| number(&state["capacitance_farads"]));
    assert_near(&result["response"]["points"][0]["farads_per_g"], at_one_g - at_rest, 0.02);
    assert!(shock["events"][0]["rests_on"] == "stops", "{}", shock["events"]);
    assert_near(&shock["peak_stress_pascals"], number(&ramp["states"][1]["peak_stress_pascals"]), 0.7);
}
