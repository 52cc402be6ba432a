//! What proxies, caches and other people's clients rely on.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::Stdio;

use rustix::process::test_kill_process;
use serde_json::json;
use tempfile::TempDir;

use crate::cluster::{Worker, file_of};
use crate::faults::only_child;
use crate::server::{Server, command, eventually, rectangle};

#[test]
fn links_stay_under_a_proxys_prefix() {
    let server = Server::start(0);
    let location = |prefix| {
        let body = rectangle(json!(0.1)).to_string();
        server
            .send_with("POST", "/v1/jobs", &[("x-forwarded-prefix", prefix)], body.as_bytes())
            .header("location")
            .to_owned()
    };
    assert!(location("/mems/").starts_with("/mems/v1/jobs/") && location("//elsewhere").starts_with("/v1/jobs/"));
    assert_eq!(
        server.get_with("/openapi.json", &[("x-forwarded-prefix", "/mems")]).json()["servers"][0]["url"],
        "/mems"
    );
    assert!(server.get("/docs/swagger-initializer.js").text().contains("\"../openapi.json\""));
    assert!(server.get("/docs").expect(200).text().contains("swagger-ui"));
}

#[test]
fn refusals_from_libraries_are_problem_documents_and_a_304_says_what_varies() {
    let server = Server::start(0);
    server.get("/docs/nothing").problem(404, "/docs/");
    let body = rectangle(json!(0.1)).to_string();
    server
        .send_with("POST", "/v1/jobs", &[("accept-encoding", "br, identity;q=0")], body.as_bytes())
        .problem(406, "gzip");
    assert_eq!(server.get_json("/v1/jobs")["jobs"], json!([]));
    let page = server.get("/").expect(200);
    assert_eq!(
        server.get_with("/", &[("if-none-match", page.header("etag"))]).expect(304).header("vary"),
        page.header("vary")
    );
}

#[test]
fn um_bridge_answers_at_the_root_too() {
    let server = Server::start(0);
    assert_eq!(server.get_json("/Info"), server.get_json("/umbridge/Info"));
    assert_eq!(server.send("POST", "/InputSizes", br#"{"name": "touchdown"}"#).json(), json!({"inputSizes": [1]}));
}

#[test]
fn a_worker_shows_its_metrics() {
    let (server, folder) = (Server::start(0), TempDir::new().unwrap());
    let flags = ["worker", "--database", &file_of(&server), "--metrics-listen", "127.0.0.1:0"];
    let mut worker = Worker(command(&folder).args(flags).stdout(Stdio::piped()).spawn().unwrap());
    let line = BufReader::new(worker.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    server.result(&server.submit(&rectangle(json!(0.1))));
    let agent = ureq::Agent::config_builder().proxy(None).build().new_agent();
    let mut reply = agent.get(format!("{}/metrics", line.strip_prefix("listening on ").unwrap())).call().unwrap();
    assert!(reply.body_mut().read_to_string().unwrap().contains(r#"{kind="run",outcome="succeeded"} 1"#));
}

/// Its check for buckling takes far longer than a test waits, and much memory.
fn heavy_request() -> String {
    let hole = |i: i32| json!({"rectangle": {"center": [14 * (i % 40), 14 * (i / 40)], "width": 8, "height": 8}});
    let request = json!({
        "geometry": {"outer": {"rectangle": {"width": 1200, "height": 1200}}, "holes": (0..1600).map(hole).collect::<Vec<_>>()},
        "edges": {"outer": "clamped", "holes": "free"},
        "device": {"length_unit": "um", "youngs_modulus": "160 GPa", "poisson_ratio": 0.2, "thickness": "2 um",
                   "gap": "1 um", "stress": "-2 MPa"}
    });
    request.to_string()
}

#[test]
fn heavy_checks_run_apart_and_end_with_their_client() {
    let (server, body) = (Server::start(0), heavy_request());
    let mut client = TcpStream::connect(server.address()).unwrap();
    write!(client, "POST /v1/skeleton HTTP/1.1\r\nhost: localhost\r\ncontent-length: {}\r\n\r\n{body}", body.len())
        .unwrap();
    eventually(|| only_child(&server).is_some());
    let solver = only_child(&server).unwrap();
    // Stopped, it can end only by being killed.
    rustix::process::kill_process(solver, rustix::process::Signal::STOP).unwrap();
    drop(client);
    eventually(|| server.get("/healthz").status == 200 && test_kill_process(solver).is_err());
}

#[cfg(target_os = "linux")]
#[test]
fn heavy_checks_keep_to_the_solvers_memory() {
    let server = Server::with(0, &["--max-run-megabytes", "64"]);
    server.send("POST", "/v1/jobs?dry_run=true", heavy_request().as_bytes()).problem(413, "64 MB of memory");
}
