use std::net::TcpListener;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::server::{Server, list, rectangle, serve_command};
use crate::wire::Wire;

fn submit_as(server: &Server, token: &str) -> String {
    let body = rectangle(json!(0.1)).to_string();
    let reply = server.send_with("POST", "/v1/jobs", &[("authorization", token)], body.as_bytes());
    reply.expect(202).header("location").to_owned()
}

fn owners(server: &Server, token: &str, query: &str) -> Value {
    let page = server.get_with(&format!("/v1/jobs{query}"), &[("authorization", token)]).expect(200).json();
    list(&page["jobs"]).iter().map(|job| job["owner"].clone()).collect()
}

/// Every operation in the OpenAPI document, aimed at `job`.
fn operations(server: &Server, job: &str) -> Vec<(String, String)> {
    let mut operations = Vec::new();
    for (path, methods) in server.get_json("/openapi.json")["paths"].as_object().unwrap() {
        let path = path.replace("/v1/jobs/{id}", job).replace("{index}", "0");
        operations.extend(methods.as_object().unwrap().keys().map(|method| (method.to_uppercase(), path.clone())));
    }
    operations
}

#[test]
fn a_foreign_page_cannot_drive_a_server_on_loopback() {
    let server = Server::with(0, &["--allow-host", "Lab.Example"]);
    let body = rectangle(json!(0.1)).to_string();
    let post = |headers: &[(&str, &str)]| server.send_with("POST", "/v1/jobs", headers, body.as_bytes());
    for origin in ["https://foreign.example", "null", "http://127.0.0.1:1"] {
        post(&[("origin", origin)]).problem(403, "--allow-origin");
    }
    for host in ["foreign.example", "localhost.foreign.example", "127.0.0.1.foreign.example"] {
        let origin = format!("http://{host}");
        post(&[("host", host), ("origin", &origin), ("sec-fetch-site", "same-origin")]).problem(403, "--allow-host");
        server.get_with("/v1/jobs", &[("host", host)]).problem(403, "--allow-host");
    }
    let from_afar = |mode| server.get_with("/v1/jobs", &[("sec-fetch-site", "cross-site"), ("sec-fetch-mode", mode)]);
    from_afar("no-cors").problem(403, "another site");
    assert!(list(&from_afar("navigate").expect(200).json()["jobs"]).is_empty());

    post(&[("origin", &format!("http://{}", server.address()))]).expect(202);
    for host in ["localhost:9000", "[::1]:9000", "lab.example"] {
        post(&[("host", host), ("origin", &format!("http://{host}"))]).expect(202);
    }
}

#[test]
fn a_named_origin_may_call_and_read_even_refusals() {
    let server = Server::with(0, &["--allow-origin", "https://a.example,https://b.example/"]);
    let token = server.token("lab-a");
    let preflight = |origin| {
        server.send_with("OPTIONS", "/v1/jobs", &[("origin", origin), ("access-control-request-method", "POST")], b"")
    };
    let reply = preflight("https://b.example").expect(200);
    assert_eq!(reply.header("access-control-allow-origin"), "https://b.example");
    assert!(reply.header("access-control-allow-headers").contains("authorization"));
    preflight("https://c.example").problem(403, "--allow-origin");

    for (token, status) in [(token.as_str(), 200), ("none", 401)] {
        let reply = server.get_with("/v1/jobs", &[("origin", "https://a.example"), ("authorization", token)]);
        assert_eq!(reply.expect(status).header("access-control-allow-origin"), "https://a.example");
    }
}

#[test]
fn a_server_for_other_machines_refuses_to_start_without_tokens() {
    let folder = TempDir::new().unwrap();
    // With its port taken, a server that failed to refuse could still not listen.
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("0.0.0.0:{}", taken.local_addr().unwrap().port());
    let output = serve_command(&folder).args(["--listen", &address]).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && message.contains("token create"), "{message}");
}

#[test]
fn from_the_first_token_on_every_route_but_the_public_ones_needs_one() {
    let server = Server::start(0);
    let job = server.submit(&rectangle(json!(0.1)));
    let token = server.token("lab-a");
    for (method, path) in operations(&server, &job) {
        let status = if ["/healthz", "/readyz"].contains(&path.as_str()) { 200 } else { 401 };
        assert_eq!(server.send(&method, &path, b"").status, status, "{method} {path}");
    }
    server.get("/docs/").expect(200);
    let reply = server.get_with("/v1/jobs", &[("authorization", &format!("{token}0"))]);
    assert!(reply.header("www-authenticate").starts_with("Bearer"));
    reply.problem(401, "unknown");
    server.get_with("/metrics", &[("authorization", &token), ("host", "proxy.example")]).expect(200);
}

#[test]
fn users_neither_see_nor_change_each_others_jobs() {
    let server = Server::start(0);
    let [first, first_again, second] = ["lab-a", "lab-a", "lab-b"].map(|user| server.token(user));
    let (job, _) = (submit_as(&server, &first), submit_as(&server, &second));
    let on_the_job: Vec<_> = operations(&server, &job).into_iter().filter(|(_, path)| path.starts_with(&job)).collect();
    assert!(on_the_job.len() > 10);
    for (method, path) in on_the_job {
        server.send_with(&method, &path, &[("authorization", &second)], b"").problem(404, "no job");
    }
    assert_eq!((owners(&server, &second, ""), owners(&server, &second, "?owner=lab-a")), (json!(["lab-b"]), json!([])));
    assert_eq!(server.get_with(&job, &[("authorization", &first)]).expect(200).json()["status"], "queued");
    server.send_with("DELETE", &job, &[("authorization", &first_again)], b"").expect(204);
}

#[test]
fn shared_jobs_are_read_by_all_and_changed_by_their_owners() {
    let server = Server::with(0, &["--share-jobs"]);
    let [first, second] = ["lab-a", "lab-b"].map(|user| server.token(user));
    let (job, _) = (submit_as(&server, &first), submit_as(&server, &second));
    assert_eq!(
        (owners(&server, &second, ""), owners(&server, &second, "?owner=lab-a")),
        (json!(["lab-b", "lab-a"]), json!(["lab-a"]))
    );
    let as_bob = |method, path: &str| server.send_with(method, path, &[("authorization", &second)], b"");
    as_bob("DELETE", &job).problem(403, "not yours");
    as_bob("POST", &format!("{job}/cancel")).problem(403, "not yours");
    assert_eq!(as_bob("GET", &format!("{job}/result")).expect(200).json()["status"], "queued");
}

#[test]
fn a_revoked_token_stops_working_even_in_the_middle_of_a_reply() {
    let server = Server::start(0);
    let token = server.token("lab-a");
    let job = submit_as(&server, &token);
    let get = |path| Wire::get(&server, &format!("{job}{path}"), &format!("authorization: {token}\r\n"));
    let (mut events, poll) = (get("/events"), get("?wait=3000"));
    events.read_until("event: progress");

    let listed = server.run(&["token", "list"]).unwrap();
    server.run(&["token", "revoke", listed.lines().nth(1).unwrap().split(' ').next().unwrap()]).unwrap();
    server.get_with(&job, &[("authorization", &token)]).problem(401, "revoked");
    server.get(&job).problem(401, "needs a token");
    assert!(!events.read_to_end().contains("event:"));
    assert_ne!(server.run(&["token", "list"]).unwrap(), listed);
    server.send_with("POST", &format!("{job}/cancel"), &[("authorization", &server.token("lab-a"))], b"").expect(200);
    assert!(poll.read_to_end().starts_with("HTTP/1.1 401"));
    assert!(server.run(&["token", "revoke", "0"]).unwrap_err().contains("no token has this id"));
}

#[test]
fn an_open_server_asks_for_no_token() {
    let server = Server::with(0, &["--open"]);
    server.token("lab-a");
    assert!(server.get_json(&server.submit(&rectangle(json!(0.1))))["owner"].is_null());
    server.get_with("/v1/jobs", &[("host", "touchdown:8080")]).expect(200);
    server.get_with("/v1/jobs", &[("host", "foreign.example")]).problem(403, "--allow-host");
}

#[test]
fn a_token_is_neither_stored_nor_logged() {
    let server = Server::logging(0, "trace", &[]);
    let token = server.token("lab-a");
    let secret = token.strip_prefix("Bearer ").unwrap();
    submit_as(&server, &token);
    server.get(&format!("/v1/jobs/{secret}?token={secret}")).expect(401);
    assert!(server.log().contains("lab-a") && !server.run(&["token", "list"]).unwrap().contains(secret));
    for file in std::fs::read_dir(server.folder()).unwrap() {
        let path = file.unwrap().path();
        assert!(!String::from_utf8_lossy(&std::fs::read(&path).unwrap()).contains(secret), "{path:?}");
    }
    assert!(server.run(&["token", "create", "lab-a\nbob"]).unwrap_err().contains("letters"));
}
