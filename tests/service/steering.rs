//! A search for holes, as tasks of the queue.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::server::{Server, eventually, list, number, project_file};

fn pad() -> Value {
    serde_json::from_slice(&std::fs::read(project_file("examples/steered-pad.json")).unwrap()).unwrap()
}

fn is_on_pad(run: &Value) -> bool {
    let points = list(&run["touchdown_set"]["points"]);
    points.iter().all(|point| (number(&point[0]) - 0.5).hypot(number(&point[1]) + 0.3) <= 0.04)
}

#[test]
fn a_landing_that_jumps_is_held_on_one_pad_through_a_restart() {
    let (mut server, mut request) = (Server::start(2), pad());
    let job = server.submit(&request);
    eventually(|| server.get_json(&format!("{job}/result"))["steer"]["is_final"] == false);
    server.restart(Signal::KILL, 1);
    let result = server.result(&job);
    let sides: Vec<bool> =
        list(&result["runs"]).iter().map(|run| number(&run["touchdown_set"]["points"][0][0]) > 0.0).collect();
    assert_eq!(sides, [false, false, true, false, false]);

    (request["geometry"], request["steer"]) = (result["steer"]["geometry"].clone(), Value::Null);
    request["epsilon"] = json!({"from": 0.036, "to": 0.052, "count": 9});
    assert!(list(&server.result(&server.submit(&request))["runs"]).iter().all(is_on_pad), "{}", result["steer"]);

    for (file, layer) in [("mask.gds", "1/0"), ("mask.dxf", "PLATE")] {
        let bytes = server.get(&format!("{job}/{file}")).expect(200).body;
        let read = server.send("POST", &format!("/v1/outlines?layer={layer}"), &bytes).expect(200).json();
        let holes = list(&read["plates"][0]["geometry"]["holes"]);
        for drawn in list(&request["geometry"]["holes"]) {
            let numbers = |hole: &Value| {
                ["/center/0", "/center/1", "/radius"].map(|pointer| number(hole["circle"].pointer(pointer).unwrap()))
            };
            let is_same = |hole: &Value| numbers(hole).iter().zip(numbers(drawn)).all(|(a, b)| (a - b).abs() < 1e-4);
            assert!(holes.len() == 3 && holes.iter().any(is_same), "{file}: {holes:?}");
        }
    }
}

#[test]
fn a_search_that_is_cancelled_keeps_its_best_layout() {
    let (server, mut request) = (Server::start(1), pad());
    request["steer"]["to"] = json!([[0.97, -0.77]]);
    let job = server.submit(&request);
    eventually(|| server.get_json(&format!("{job}/result"))["steer"].is_object());
    server.send("POST", &format!("{job}/cancel"), &[]).expect(200);
    let (result, description) =
        (server.get_json(&format!("{job}/result")), server.get_json(&format!("{job}/description")));
    assert!(
        result["status"] == "cancelled" && result["steer"]["is_final"] == false && result["steer"]["hits"] == false
    );
    assert_eq!(
        (&description["sections"][0]["name"], &description["sections"][0]["state"]),
        (&json!("steer"), &json!("cancelled"))
    );
}
