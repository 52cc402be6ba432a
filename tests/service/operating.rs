use std::io::Read;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::server::{Server, eventually, project_file, rectangle, serve_command};

#[test]
fn results_are_compressed_and_tagged() {
    let server = Server::start(1);
    let job = server.submit(&rectangle(json!(0.1)));
    server.result(&job);
    for route in ["result", "result.csv", "skeleton.vtp", "runs/0/solution.vtu", "runs/0/series.zip"] {
        let path = format!("{job}/{route}");
        let tags = format!("\"other\", {}", server.get(&path).expect(200).header("etag"));
        assert!(server.get_with(&path, &[("if-none-match", &tags)]).expect(304).body.is_empty());
    }
    let path = format!("{job}/runs/0/solution.json");
    let (plain, packed) = (server.get(&path), server.get_with(&path, &[("accept-encoding", "gzip")]));
    let mut unpacked = Vec::new();
    flate2::read::GzDecoder::new(&packed.body[..]).read_to_end(&mut unpacked).unwrap();
    assert!(packed.header("content-encoding") == "gzip" && packed.body.len() < plain.body.len());
    assert!(unpacked == plain.body && plain.header("content-type") == "application/json");
}

#[test]
fn a_tag_changes_with_its_result() {
    let server = Server::start(0);
    let job = server.submit(&rectangle(json!(0.1)));
    let queued = server.get(&format!("{job}/result")).expect(200);
    server.send("POST", &format!("{job}/cancel"), b"").expect(200);
    server.get_with(&format!("{job}/result"), &[("if-none-match", queued.header("etag"))]).expect(200);
}

#[test]
fn metrics_count_tasks_and_requests_by_route() {
    let server = Server::start(0);
    let job = server.submit(&rectangle(json!([0.1, 0.2])));
    server.get(&job).expect(200);
    server.get("/no/such/route").expect(404);
    let text = server.get("/metrics").expect(200).text();
    for line in [
        r#"touchdown_tasks{status="queued"} 3"#,
        r#"touchdown_http_request_seconds_count{route="/v1/jobs/{id}",status="200"} 1"#,
        r#"touchdown_http_request_seconds_count{route="unmatched",status="404"} 1"#,
    ] {
        assert!(text.lines().any(|served| served == line), "{line} is not in {text}");
    }
}

#[test]
fn a_request_id_joins_a_reply_to_its_line_in_a_json_log() {
    let server = Server::logging(0, "info", &["--log-format", "json"]);
    let ids = ["trace-7", "a\" b=\"c"]
        .map(|id| server.get_with("/v1/jobs/7", &[("x-request-id", id)]).expect(404).header("x-request-id").to_owned());
    assert!(ids[0] == "trace-7" && ids[1].len() == 36, "{ids:?}");
    let lines: Vec<Value> = server.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    for id in ids {
        assert!(lines.iter().any(|line| line["span"]["id"] == id && line["status"] == 404), "{lines:?}");
    }
}

#[test]
fn a_name_reaches_no_file_header_or_log() {
    let server = Server::logging(1, "debug", &[]);
    let mut request = rectangle(json!(0.1));
    request["name"] = json!("=MARK()\r\nx-mark: MARK\n\u{1b}[2J]]><MARK/>");
    let job = server.submit(&request);
    assert_eq!(server.result(&job)["name"], request["name"]);
    for route in ["result.csv", "skeleton.vtp", "runs/0/solution.vtu"] {
        let reply = server.get(&format!("{job}/{route}")).expect(200);
        assert!(!reply.text().contains("=MARK()") && !reply.text().contains("<MARK"));
        assert!(!reply.has_header("x-mark") && !reply.header("content-disposition").contains("MARK"));
        assert_eq!(reply.header("x-content-type-options"), "nosniff");
    }
    assert!(server.log().contains("accepted") && !server.log().contains("MARK"));
}

#[test]
fn a_backup_of_a_running_server_can_be_served() {
    let server = Server::start(1);
    let job = server.submit(&rectangle(json!(0.1)));
    let result = server.result(&job);
    // The log of an earlier database of that name.
    let other = Server::start(0);
    other.submit(&rectangle(json!({"from": 0.1, "to": 0.2, "count": 500})));
    std::fs::copy(other.folder().join("touchdown.db-wal"), server.folder().join("copy.db-wal")).unwrap();
    server.run(&["backup", "copy.db"]).unwrap();
    assert!(server.run(&["backup", "copy.db"]).unwrap_err().contains("copy.db"));
    let restored = Server::with(0, &["--database", &format!("sqlite://{}/copy.db", server.folder().display())]);
    assert_eq!(restored.result(&job), result);

    assert!(server.run(&["backup", "other.db", "--database", "sqlite://typo.db"]).unwrap_err().contains("typo.db"));
    assert!(!server.folder().join("typo.db").exists() && !server.folder().join("other.db").exists());
}

#[test]
fn retention_deletes_only_jobs_that_have_ended() {
    let server = Server::with(0, &["--retention", "1s"]);
    let [waiting, ended] = [0.1, 0.2].map(|epsilon| server.submit(&rectangle(json!(epsilon))));
    server.send("POST", &format!("{ended}/cancel"), b"").expect(200);
    eventually(|| server.get(&ended).status == 404);
    server.get(&waiting).expect(200);
}

#[test]
fn every_flag_is_a_variable_and_is_in_the_manual() {
    let help = serve_command(&TempDir::new().unwrap()).arg("--help").output().unwrap().stdout;
    let (help, manual) = (String::from_utf8(help).unwrap(), project_file("docs/reference.md"));
    let manual = std::fs::read_to_string(manual).unwrap();
    let flags: Vec<&str> = help.lines().filter_map(|line| line.trim().strip_prefix("--")?.split(' ').next()).collect();
    assert!(flags.len() > 20, "{help}");
    for flag in flags {
        assert!(help.contains(&format!("[env: TOUCHDOWN_{}", flag.to_uppercase().replace('-', "_"))), "{flag}");
        assert!(manual.contains(&format!("| `--{flag}` |")), "{flag}");
    }
}
