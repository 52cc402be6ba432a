//! Large jobs and slow checks take no more than their share.

use serde_json::{Value, json};

use crate::faults::open_database;
use crate::server::{Server, endless_run, eventually, list, rectangle};
use crate::wire::Wire;

#[test]
fn a_variants_runs_each_have_the_time_limit_and_let_other_jobs_in_between() {
    let server = Server::with(1, &["--max-run-seconds", "2"]);
    let mut request = rectangle(json!({"from": 0.02, "to": 0.1, "count": 400}));
    request["vary"] = json!({"grid": {"/geometry/outer/rectangle/width": [2.1]}});
    let varied = server.submit(&request);
    server.poll_until(&varied, |job| job["progress"].as_f64() > Some(0.0));
    server.result(&server.submit(&rectangle(json!(0.1))));
    assert_eq!(server.get_json(&varied)["status"], "running");

    server.result(&varied);
    let whole = server.get_json(&format!("{varied}/variants/0/result"));
    assert!(list(&whole["runs"]).iter().map(|run| run["index"].as_u64().unwrap()).eq(0..400));
}

#[test]
fn a_search_outlives_a_trial_that_runs_out_of_time() {
    let (server, mut request) = (Server::with(2, &["--max-run-seconds", "1"]), endless_run());
    request["vary"] = json!({"find": {"/solver/tolerance": [1e-7, 1e-3]}, "target": {"time": 0.3}});
    let job = server.submit(&request);
    let result = server.result(&job);
    assert!(result["variants"][0]["error"].as_str().unwrap().contains("1 s allowed"), "{result}");
    assert_eq!(result["warnings"][0]["code"], "target_out_of_range");
}

#[tokio::test]
async fn a_grids_outlines_are_stored_once_and_served_whole() {
    let server = Server::start(2);
    // They cross themselves, so that nothing need be solved.
    let outline = |scale: f64| json!({"polygon": (0..400).map(|step| [scale * f64::from(step % 7), f64::from(step % 5)]).collect::<Vec<_>>()});
    let mut request = rectangle(json!(0.1));
    let grid =
        json!({"/geometry/outer": [outline(1.0), outline(2.0)], "/epsilon": {"from": 0.1, "to": 0.2, "count": 150}});
    request["vary"] = json!({"grid": grid});
    let job = server.submit(&request);

    let reply = server.get(&format!("{job}/result?wait=240")).expect(200);
    let variants = reply.json()["variants"].take();
    let outlines: Vec<&Value> = list(&variants).iter().map(|variant| &variant["values"]["/geometry/outer"]).collect();
    assert!(outlines.len() == 300 && *outlines[149] == outline(1.0) && *outlines[150] == outline(2.0));
    assert!(!reply.has_header("content-length"));
    server.get_with(&format!("{job}/result"), &[("if-none-match", reply.header("etag"))]).expect(304);
    assert_eq!(server.get_json(&format!("{job}/variants/299/request"))["geometry"]["outer"], outline(2.0));
    let table = server.get(&format!("{job}/result.csv?table=variants")).expect(200);
    let last = csv::Reader::from_reader(&table.body[..]).records().nth(299).unwrap().unwrap();
    assert_eq!(last[1], outline(2.0).to_string());

    let stored = sqlx::query_scalar::<_, i64>("SELECT SUM(LENGTH(document)) FROM results");
    let stored = stored.fetch_one(&mut open_database(&server).await).await.unwrap();
    assert!((stored as usize) < reply.body.len() / 5, "{stored}");
}

#[cfg(target_os = "linux")]
#[test]
fn one_users_slow_checks_hold_up_no_other_users() {
    let server = Server::start(0);
    let [greedy, modest] = ["lab-a", "lab-b"].map(|user| server.token(user));
    let mut request = rectangle(json!(0.1));
    let circle = json!({"circle": {"radius": 0.004}});
    request["electrode"] = json!({"array": {"shape": circle, "count": [156, 156], "pitch": [0.01, 0.01]}});
    let body = request.to_string();
    let head = format!("POST /v1/jobs?dry_run=true HTTP/1.1\r\nhost: localhost\r\nauthorization: {greedy}\r\n");
    let slow = format!("{head}content-length: {}\r\n\r\n{body}", body.len());
    let _waiting = [(); 6].map(|()| Wire::open(&server, &slow));
    let solvers = || {
        let threads = std::fs::read_dir(format!("/proc/{}/task", server.pid().as_raw_nonzero())).unwrap();
        let lists = threads.map(|thread| std::fs::read_to_string(thread.unwrap().path().join("children")));
        let mut all: Vec<String> =
            lists.flatten().flat_map(|list| list.split_whitespace().map(String::from).collect::<Vec<_>>()).collect();
        all.sort();
        all
    };
    eventually(|| solvers().len() == 4);
    let before = solvers();
    let quick = rectangle(json!(0.1)).to_string();
    server.send_with("POST", "/v1/jobs?dry_run=true", &[("authorization", &modest)], quick.as_bytes()).expect(200);
    let after = solvers();
    assert!(before.iter().all(|solver| after.contains(solver)), "{before:?}, then {after:?}");
}
