use std::time::Duration;

use serde_json::json;

use crate::server::{Server, eventually, list, rectangle};
use crate::wire::Wire;

const POST: &str = "POST /v1/jobs HTTP/1.1\r\nhost: localhost\r\n";

#[test]
fn flags_set_the_limits_on_a_request() {
    let flags = "--max-runs 2 --max-holes 0 --max-vertices 4 --max-snapshots 1 --min-epsilon 0.01 --max-triangles 500 \
                 --max-nesting 6";
    let server = Server::with(0, &flags.split(' ').collect::<Vec<_>>());
    let square = json!({"rectangle": {"width": 2, "height": 2}});
    for (field, value, pointer) in [
        ("epsilon", json!([0.1, 0.2, 0.3]), "/epsilon"),
        ("epsilon", json!(0.001), "/epsilon"),
        ("snapshots", json!([0.1, 0.2]), "/snapshots"),
        ("solver", json!({"method": "paper", "triangles": 1001}), "/solver/triangles"),
        ("geometry", json!({"outer": square, "holes": [{"circle": {"radius": 0.1}}]}), "/geometry/holes"),
        ("geometry", json!({"outer": {"polygon": [[0, 0], [2, 0], [2, 1], [1, 2], [0, 1]]}}), "/geometry"),
        ("name", json!([[[[[[[0]]]]]]]), "/name/0"),
    ] {
        let mut request = rectangle(json!(0.1));
        request[field] = value;
        let problem = server.send("POST", "/v1/jobs", request.to_string().as_bytes()).json();
        assert!(problem["pointer"].as_str().is_some_and(|at| at.starts_with(pointer)), "{request}: {problem}");
    }
    server.submit(&rectangle(json!([0.01, 0.1])));
}

#[test]
fn a_large_body_is_refused_whether_or_not_it_gives_its_length() {
    let server = Server::with(0, &["--max-body-megabytes", "1"]);
    let unsent = Wire::open(&server, &format!("{POST}content-length: 2000000\r\n\r\n"));
    let endless =
        Wire::open(&server, &format!("{POST}transfer-encoding: chunked\r\n\r\nfffffff\r\n{}", " ".repeat(2 << 20)));
    for reply in [unsent, endless].map(Wire::read_to_end) {
        assert!(reply.starts_with("HTTP/1.1 413") && reply.contains("over 1 MiB"), "{reply}");
    }
    let mut body = rectangle(json!(0.1)).to_string().into_bytes();
    body.resize(1 << 20, b' ');
    server.send("POST", "/v1/jobs", &body).expect(202);
}

#[test]
fn a_full_queue_asks_its_user_alone_to_wait() {
    let server = Server::with(0, &["--max-queued-tasks", "4"]);
    let [first, second] = ["lab-a", "lab-b"].map(|user| server.token(user));
    let post = |token: &str, epsilon| {
        server.send_with("POST", "/v1/jobs", &[("authorization", token)], rectangle(epsilon).to_string().as_bytes())
    };
    let never = post(&first, json!([0.1, 0.2, 0.3, 0.4]));
    assert!(!never.has_header("retry-after"));
    never.problem(413, "Split it");

    let job = post(&first, json!([0.1, 0.2])).expect(202).header("location").to_owned();
    let later = post(&first, json!(0.1));
    assert!(later.header("retry-after").parse::<u32>().unwrap() > 0);
    later.problem(429, "You have 3 tasks");
    post(&second, json!(0.1)).expect(202);
    server.send_with("POST", &format!("{job}/cancel"), &[("authorization", &first)], b"").expect(200);
    post(&first, json!(0.1)).expect(202);
}

#[test]
fn slow_clients_are_dropped_but_long_polls_are_not() {
    let server = Server::with(0, &["--client-timeout", "1s", "--max-wait", "2s"]);
    let job = server.submit(&rectangle(json!(0.1)));
    let silent = Wire::open(&server, "");
    let halfway = Wire::open(&server, POST);
    let idle = Wire::open(&server, "GET /healthz HTTP/1.1\r\nhost: localhost\r\n\r\n");
    let stalled = Wire::open(&server, &format!("{POST}content-length: 100\r\n\r\n{{"));
    let poll = Wire::get(&server, &format!("{job}?wait=1e300"), "");

    let mut dripping = Wire::open(&server, &format!("{POST}content-length: 1000000\r\n\r\n"));
    eventually(|| {
        std::thread::sleep(Duration::from_millis(100));
        dripping.write(" ").is_err()
    });
    assert_eq!([silent, halfway].map(Wire::read_to_end), ["", ""]);
    for (wire, status) in [(idle, 200), (stalled, 408), (poll, 200)] {
        let reply = wire.read_to_end();
        assert!(reply.starts_with(&format!("HTTP/1.1 {status}")), "{reply}");
    }
    assert_eq!(list(&server.get_json("/v1/jobs")["jobs"]).len(), 1);
}

#[test]
fn a_connection_past_the_limit_is_told_to_come_back() {
    let server = Server::with(0, &["--max-connections", "2"]);
    let held = [(); 2].map(|()| Wire::open(&server, ""));
    let reply = server.get("/healthz");
    assert!(reply.has_header("retry-after"));
    reply.problem(429, "2 connections");
    drop(held);
    eventually(|| server.get("/healthz").status == 200);
}
