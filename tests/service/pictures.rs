use serde_json::{Value, json};

use crate::server::{Server, list, project_file, rectangle};

/// Checks that the reply is well-formed SVG.
fn picture(server: &Server, path: &str) -> String {
    let reply = server.get(path).expect(200);
    assert_eq!(reply.header("content-type"), "image/svg+xml");
    let text = reply.text();
    roxmltree::Document::parse(&text).unwrap();
    assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
    text
}

#[test]
fn a_sweep_and_its_runs_are_drawn_and_its_name_stays_text() {
    let (server, mut request) = (Server::start(2), rectangle(json!([0.05, 0.1, 1])));
    request["name"] = json!("</title><script>alert(1)</script> & \u{1}");
    request["snapshots"] = json!([0, 0.1]);
    let job = server.submit(&request);
    let map = picture(&server, &format!("{job}/map.svg?wait=200"));
    assert!(map.contains("&lt;script&gt;") && !map.contains("<script") && map.contains("3 runs · 1 at rest"));
    let result = server.result(&job);
    let (before_legend, _) = map.split_once("<g ").unwrap();
    // The ends of the colour map, on the dots of the least and greatest ε that touch down.
    for (run, colour) in [(0, "#440154"), (1, "#fde725")] {
        let dots = before_legend.matches(&format!("stroke-width=\"0.5\" fill=\"{colour}\"")).count();
        assert_eq!(dots, list(&result["runs"][run]["touchdown_set"]["points"]).len());
    }

    let run = |rest: &str| picture(&server, &format!("{job}/runs/{rest}"));
    assert!(run("1/field.svg").contains("ε = 0.1 · touchdown at t = 0."));
    assert!(run("1/field.svg?snapshot=0").contains("· t = 0<") && run("1/field.svg?snapshot=1").contains("· t = 0.1<"));
    assert!(run("2/field.svg").contains("at rest"));
    assert!(run("1/mesh.svg").contains(&format!("{} triangles", result["runs"][1]["stats"]["triangles"])));
    server.get(&format!("{job}/runs/1/mesh.svg?snapshot=2")).problem(404, "no snapshot 2");
    server.get(&format!("{job}/runs/3/field.svg")).problem(404, "no run 3");
}

#[test]
fn a_device_is_drawn_in_its_own_units_with_its_edges_and_electrode() {
    let server = Server::start(2);
    let request: Value =
        serde_json::from_slice(&std::fs::read(project_file("examples/cantilever.json")).unwrap()).unwrap();
    let map = picture(&server, &format!("{}/map.svg?wait=200", server.submit(&request)));
    for label in ["x (µm)", "Voltage (V)", "Clamped edge", "Free edge", "Electrode", "pull-in at"] {
        assert!(map.contains(label), "{label}");
    }
    assert!(!map.contains("Anchor"));
}

#[test]
fn a_map_is_refused_until_there_is_something_to_draw() {
    let server = Server::start(0);
    server.get(&format!("{}/map.svg", server.submit(&rectangle(json!(0.1))))).problem(409, "not ready");
}
