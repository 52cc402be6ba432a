use rustix::process::Signal;
use serde_json::{Value, json};

use crate::server::{Server, list, number, rectangle};
use crate::wire::Wire;

#[test]
fn a_retry_with_its_key_gives_the_same_job() {
    let server = Server::start(0);
    let [mine, theirs] = ["lab-a", "lab-b"].map(|user| server.token(user));
    let post = |token: &str, key: &str, epsilon: f64| {
        let headers = [("authorization", token), ("idempotency-key", key)];
        server.send_with("POST", "/v1/jobs", &headers, rectangle(json!(epsilon)).to_string().as_bytes())
    };
    let [first, again] = [(); 2].map(|()| post(&mine, "k", 0.1).expect(202));
    assert_eq!(first.header("location"), again.header("location"));
    assert!(!first.has_header("idempotent-replayed") && again.header("idempotent-replayed") == "true");
    post(&mine, "k", 0.2).problem(422, "another request");
    assert_ne!(post(&theirs, "k", 0.1).expect(202).header("location"), first.header("location"));
    assert_eq!(post(&mine, &"k".repeat(256), 0.1).problem(400, "255")["parameter"], "Idempotency-Key");
    assert_eq!(list(&server.get_with("/v1/jobs", &[("authorization", &mine)]).json()["jobs"]).len(), 1);
}

#[test]
fn a_dry_run_checks_and_estimates_but_stores_nothing() {
    let server = Server::start(0);
    let post = |switch, epsilon| {
        server.send("POST", &format!("/v1/jobs?dry_run={switch}"), rectangle(epsilon).to_string().as_bytes())
    };
    let estimate = post("true", json!([0.1, 0.02])).expect(200).json();
    assert!(estimate["runs"] == 2 && number(&estimate["cpu_seconds"]) > 0.0, "{estimate}");
    post("true", json!(-1)).problem(422, "above 0");
    post("ture", json!(0.1)).problem(400, "Did you mean `true`?");
    assert!(list(&server.get_json("/v1/jobs")["jobs"]).is_empty());
    post("false", json!(0.1)).expect(202);
}

#[test]
fn a_dry_run_says_when_a_job_cannot_fit_and_which_tolerance_would() {
    let server = Server::with(0, &["--max-triangles", "2500"]);
    let hole = |i: i32| json!({"rectangle": {"center": [i % 5 * 2 - 4, i / 5 * 2 - 4], "width": 1, "height": 1}});
    let estimate = |tolerance: f64| {
        let request = json!({
            "geometry": {"outer": {"rectangle": {"width": 12, "height": 12}}, "holes": (0..25).map(hole).collect::<Vec<_>>()},
            "edges": {"outer": "clamped", "holes": "free", "poisson_ratio": 0.2},
            "pull_in": true, "solver": {"tolerance": tolerance}
        });
        server.send("POST", "/v1/jobs?dry_run=true", request.to_string().as_bytes()).expect(200).json()
    };
    let refused = estimate(1e-7);
    assert!(refused["fits"] == false && refused["warnings"][0]["code"] == "beyond_limits", "{refused}");
    assert_eq!(estimate(number(&refused["fitting_tolerance"]))["fits"], true);
}

#[test]
fn events_follow_a_job_to_its_end() {
    let server = Server::start(1);
    let mut request = rectangle(json!({"from": 0.02, "to": 0.1, "count": 8}));
    request["name"] = json!("a\n\nevent: end\r\ndata: {}");
    let job = server.submit(&request);
    let reply = server.get(&format!("{job}/events")).expect(200);
    assert_eq!(reply.header("content-type"), "text/event-stream");
    let text = reply.text();
    let field = |name| text.lines().filter_map(move |line| line.strip_prefix(name));
    let states: Vec<Value> = field("data: ").map(|data| serde_json::from_str(data).unwrap()).collect();
    assert!(field("event: ").eq(std::iter::repeat_n("progress", states.len() - 1).chain(["end"])), "{text}");
    assert!(states.iter().map(|state| number(&state["run_counts"]["finished"])).is_sorted());
    assert_eq!(states.last().unwrap(), &server.get_json(&job));
}

#[test]
fn events_end_with_a_cancellation_a_deletion_or_the_server() {
    let mut server = Server::start(0);
    let jobs = [0.1, 0.2, 0.3].map(|epsilon| server.submit(&rectangle(json!(epsilon))));
    let mut streams = jobs.each_ref().map(|job| Wire::get(&server, &format!("{job}/events"), ""));
    for stream in &mut streams {
        assert!(stream.read_until("data: ").contains("queued"));
    }
    let [cancelled, deleted, left] = streams;
    server.send("POST", &format!("{}/cancel", jobs[0]), b"").expect(200);
    assert!(cancelled.read_to_end().contains("event: end"));
    server.send("DELETE", &jobs[1], b"").expect(204);
    assert!(deleted.read_to_end().contains("event: deleted"));
    assert!(server.restart(Signal::TERM, 0).success());
    // The last chunk shows that the stream was ended, and not cut.
    assert!(left.read_to_end().ends_with("0\r\n\r\n"));
}

#[test]
fn lists_filter_by_status_and_name() {
    let server = Server::start(0);
    let jobs = ["Mirror 1", "switch", "mirror 100%"].map(|name| {
        let mut request = rectangle(json!(0.1));
        request["name"] = json!(name);
        server.submit(&request)
    });
    server.send("POST", &format!("{}/cancel", jobs[0]), b"").expect(200);
    let page = |query: &str| server.get_json(&format!("/v1/jobs?{query}"));
    let names = |query: &str| list(&page(query)["jobs"]).iter().map(|job| job["name"].clone()).collect::<Value>();
    assert_eq!(names("name=MIRROR"), json!(["mirror 100%", "Mirror 1"]));
    assert_eq!(names("name=%25"), json!(["mirror 100%"]));
    assert_eq!(names("status=cancelled"), json!(["Mirror 1"]));
    assert_eq!(names("status=queued&name=mirror"), json!(["mirror 100%"]));
    let cursor = page("name=mirror&limit=1")["next_cursor"].as_str().unwrap().to_owned();
    assert_eq!(names(&format!("name=mirror&cursor={cursor}")), json!(["Mirror 1"]));
    assert_eq!(server.get("/v1/jobs?status=canceled").problem(400, "`cancelled`?")["parameter"], "status");
}
