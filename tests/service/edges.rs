use serde_json::{Value, json};

use crate::server::{Server, list, number, project_file};

fn example(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(project_file(&format!("examples/{name}.json"))).unwrap()).unwrap()
}

#[test]
fn the_clamped_diaphragm_pulls_in_at_the_reference_voltages() {
    let (server, mut request) = (Server::start(2), example("clamped-diaphragm"));
    for (stress, voltage, outcome) in [("500 MPa", 364.48, "equilibrium"), ("0 MPa", 315.32, "touchdown")] {
        request["device"]["stress"] = stress.into();
        let result = server.result(&server.submit(&request));
        assert!((number(&result["pull_in"]["voltage"]) - voltage).abs() < 0.01, "{}", result["pull_in"]["voltage"]);
        assert!(result["runs"][0]["outcome"] == outcome && result["runs"][1]["outcome"] == "touchdown");
    }
}

#[test]
fn a_cantilever_lands_on_its_tip_and_sheds_its_stress() {
    let (server, mut request) = (Server::start(2), example("cantilever"));
    let calm = server.result(&server.submit(&request));
    let run = &calm["runs"][2];
    assert!(list(&run["touchdown_set"]["points"]).iter().all(|point| number(&point[0]) > 149.99), "{run}");
    assert_eq!(run["prediction"]["regime"], "not_applicable");
    let kinds: Vec<&Value> = list(&calm["skeleton"]["edges"]).iter().map(|edge| &edge["kind"]).collect();
    assert_eq!(kinds, ["free", "clamped"]);

    // Unrelaxed, this stress would raise the voltage by a third.
    request["device"]["stress"] = "20 MPa".into();
    let stressed = server.result(&server.submit(&request));
    assert!((number(&stressed["pull_in"]["voltage"]) / number(&calm["pull_in"]["voltage"]) - 1.0).abs() < 0.01);
}

#[test]
fn edges_that_make_no_model_are_refused() {
    let server = Server::start(0);
    let far = json!({"circle": {"center": [9, 9], "radius": 1}});
    let cases = [
        (json!({"edges": {"outer": "clamped"}}), "/edges/holes", "has holes"),
        (json!({"edges": {"outer": "clamped", "holes": "free"}}), "/edges/poisson_ratio", "need a"),
        (json!({"edges": {"outer": "navier", "holes": "free"}}), "/edges", "does not mix"),
        (json!({"edges": {"outer": "free", "holes": "free", "anchors": [far]}}), "/edges", "Nothing holds"),
        (json!({"edges": {"outer": ["free", "clamped"], "holes": "free"}}), "/edges/outer", "4 sides"),
        (json!({"edges": {"outer": "clamped", "holes": ["fre"]}}), "/edges/holes/0", "mean `free`"),
        (
            json!({"edges": {"outer": "free", "holes": "free", "anchors": [{"circle": {"radius": 5}}]}}),
            "/edges/anchors",
            "whole plate",
        ),
        (
            json!({"edges": {"outer": "free", "holes": "free", "anchors": [{"circle": {}}]}}),
            "/edges/anchors/0/circle/radius",
            "missing",
        ),
        (json!({"electrode": far}), "/electrode", "no moving part"),
        (
            json!({"edges": {"outer": "clamped", "holes": "clamped"}, "solver": {"method": "paper"}}),
            "/solver/method",
            "`edges`",
        ),
    ];
    for (mut request, pointer, words) in cases {
        request["geometry"] = example("one-hole")["geometry"].take();
        let problem = server.send("POST", "/v1/jobs", request.to_string().as_bytes()).problem(422, words);
        assert_eq!(problem["pointer"], pointer);
    }
}

#[test]
fn a_preview_is_the_skeleton_that_the_job_would_give() {
    let (server, request) = (Server::start(1), json!({"geometry": example("one-hole")["geometry"]}));
    let preview = server.send("POST", "/v1/skeleton", request.to_string().as_bytes()).expect(200).json();
    assert_eq!(server.get_json("/v1/jobs")["jobs"], json!([]));
    assert_eq!(preview, server.result(&server.submit(&request))["skeleton"]);
}
