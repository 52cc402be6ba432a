use serde_json::json;
use tempfile::TempDir;

use crate::server::{Server, list, rectangle, serve_command};

#[test]
fn a_bad_body_is_refused_with_its_place_and_stores_nothing() {
    let server = Server::start(0);
    let post = |body: &[u8]| server.send("POST", "/v1/jobs", body);

    let problem = post(b"{\n  \"epsilon\": [0.1,]\n}").problem(400, "Remove the comma");
    assert_eq!((&problem["line"], &problem["column"]), (&json!(2), &json!(19)));
    post(b"").problem(400, "empty");

    let misspelt = br#"{"geometry": {"outer": {"rectangle": {"widht": 2, "height": 1}}}}"#;
    assert_eq!(post(misspelt).problem(422, "Did you mean `width`?")["pointer"], "/geometry/outer/rectangle/widht");

    let problem =
        post(br#"{"geometry": {"outer": {"polygon": [[0, 0], [2, 2], [2, 0], [0, 2]]}}}"#).problem(422, "crosses");
    assert_eq!((&problem["pointer"], &problem["place"]), (&json!("/geometry/outer"), &json!([1.0, 1.0])));

    post(&vec![b' '; (16 << 20) + 1]).problem(413, "16 MiB");
    assert!(list(&server.get_json("/v1/jobs")["jobs"]).is_empty());
}

#[test]
fn a_body_saved_as_utf_16_is_accepted() {
    let server = Server::start(0);
    let text = format!("\u{FEFF}{:#}", rectangle(json!(0.25))).replace('\n', "\r\n");
    let body: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let reply = server.send("POST", "/v1/jobs", &body).expect(202);
    assert_eq!(server.get_json(&format!("{}/request", reply.header("location")))["epsilon"], 0.25);
}

#[test]
fn bad_queries_name_their_parameter() {
    let server = Server::start(0);
    let job = server.submit(&rectangle(json!(0.1)));
    for (path, parameter, words) in [
        (format!("{job}?wait=soon"), "wait", "Give a number"),
        (format!("{job}?wait=NaN"), "wait", "Give a number"),
        (format!("{job}?wait=-1"), "wait", "0 or more"),
        (format!("{job}?wait=1&wait=2"), "wait", "twice"),
        (format!("{job}/result?wiat=1"), "wiat", "Did you mean `wait`?"),
        (format!("{job}/skeleton.vtp?x=1"), "x", "Remove it"),
        ("/v1/jobs?limit=0".into(), "limit", "from 1 to 1000"),
        ("/v1/jobs?cursor=x".into(), "cursor", "next_cursor"),
    ] {
        assert_eq!(server.get(&path).problem(400, words)["parameter"], parameter);
    }
}

#[test]
fn bad_routes_ids_and_methods_are_problems_too() {
    let server = Server::start(0);
    let job = server.submit(&rectangle(json!(0.1)));
    server.get("/jobs").problem(404, "/v1/jobs");
    server.get("/v1/jobs/7").problem(404, "no job id");
    server.get("/v1/jobs/%FF").problem(404, "no job id");
    server.get("/v1/jobs/00000000-0000-7000-8000-000000000000?wait=3000").problem(404, "no job");
    server.get(&format!("{job}/runs/first/solution.vtu")).problem(404, "no run index");
    server.get(&format!("{job}/runs/1/solution.json")).problem(404, "The job has 1");
    let reply = server.get(&format!("{job}/cancel"));
    assert_eq!(reply.header("allow"), "POST");
    reply.problem(405, "does not take GET");
}

#[test]
fn a_server_that_cannot_start_says_why() {
    let folder = TempDir::new().unwrap();
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    std::fs::write(folder.path().join("notes.txt"), "not a database, and long enough to have a header").unwrap();
    for (flag, value, words) in [
        ("--listen", taken.local_addr().unwrap().to_string().as_str(), "cannot listen"),
        ("--database", "touchdown.db", "sqlite://PATH"),
        ("--database", "sqlite://missing/touchdown.db", "missing/touchdown.db"),
        ("--database", "sqlite://notes.txt", "not a database"),
    ] {
        let output = serve_command(&folder).args([flag, value]).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains(words), "{message}");
    }
}
