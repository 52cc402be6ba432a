//! What goes wrong on a shared machine: kills, crashes, runaway runs, and a locked or full database.

use std::process::Command;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process, test_kill_process};
use serde_json::{Value, json};
use sqlx::{Connection, SqliteConnection};

use crate::server::{Server, endless_run, endless_sweep, eventually, list, number, rectangle};

pub fn runs_without_timing(result: &Value) -> Vec<Value> {
    let mut runs = list(&result["runs"]).to_vec();
    for run in &mut runs {
        run["stats"]["cpu_seconds"].take();
    }
    runs
}

pub fn only_child(server: &Server) -> Option<Pid> {
    let children = Command::new("pgrep").args(["-P", &server.pid().as_raw_nonzero().to_string()]).output().unwrap();
    String::from_utf8(children.stdout).unwrap().trim().parse().ok().and_then(Pid::from_raw)
}

/// The solver process of a server's one worker, once it is at work on `job`.
pub fn solver_at_work(server: &Server, job: &str, other_than: Option<Pid>) -> Pid {
    let mut solver = None;
    eventually(|| {
        solver = only_child(server);
        solver.is_some() && solver != other_than && number(&server.get_json(job)["progress"]) > 0.0
    });
    solver.unwrap()
}

fn failed_run(server: &Server, job: &str, index: usize) -> String {
    let state = server.get_json(&format!("{job}?wait=240"));
    assert!(state["status"] == "failed" && state["failed_runs"] == json!([index]), "{state}");
    server.get_json(&format!("{job}/result"))["runs"][index]["error"].as_str().unwrap().to_owned()
}

#[test]
fn a_sweep_killed_twenty_times_equals_an_undisturbed_one() {
    let request = rectangle(json!({"from": 0.03, "to": 0.1, "count": 150}));
    let mut server = Server::start(0);
    let job = server.submit(&request);
    let (mut random, mut seen) = (fastrand::Rng::with_seed(4), Vec::new());
    for _ in 0..20 {
        server.restart(Signal::KILL, 2);
        std::thread::sleep(Duration::from_millis(random.u64(0..120)));
        let result = server.get_json(&format!("{job}/result"));
        assert!(seen.iter().all(|run| list(&result["runs"]).contains(run)), "a finished run was lost or changed");
        assert!(!["succeeded", "failed"].contains(&result["status"].as_str().unwrap()));
        seen = list(&result["runs"]).to_vec();
    }
    let (resumed, calm) = (server.result(&job), Server::start(1));
    let calm_job = calm.submit(&request);
    assert_eq!(list(&resumed["runs"]).len(), 150);
    assert_eq!(runs_without_timing(&resumed), runs_without_timing(&calm.result(&calm_job)));
    let field = |server: &Server, job| server.get(&format!("{job}/runs/0/solution.vtu")).expect(200).body;
    assert!(field(&server, &job) == field(&calm, &calm_job));
}

#[test]
fn a_terminated_server_hands_its_task_back_and_exits_cleanly() {
    let mut server = Server::start(1);
    let job = server.submit(&endless_run());
    server.poll_until(&job, |state| number(&state["progress"]) > 0.0);
    assert!(server.restart(Signal::TERM, 0).success());
    // A task that was still leased would go on showing its progress.
    let state = server.get_json(&job);
    assert!(state["progress"] == 0.0 && state["finished_at"].is_null(), "{state}");
}

#[test]
fn a_task_that_keeps_killing_its_solver_is_given_up() {
    let server = Server::start(1);
    let job = server.submit(&endless_run());
    let mut last = None;
    for _ in 0..3 {
        let solver = solver_at_work(&server, &job, last);
        kill_process(solver, Signal::KILL).unwrap();
        last = Some(solver);
    }
    assert!(failed_run(&server, &job, 0).contains("died 3 times"));
    server.result(&server.submit(&rectangle(json!(0.1))));
}

#[test]
fn a_task_that_merely_outlives_many_servers_is_not() {
    let mut server = Server::start(1);
    let job = server.submit(&endless_run());
    for _ in 0..4 {
        solver_at_work(&server, &job, None);
        server.restart(Signal::KILL, 1);
    }
    solver_at_work(&server, &job, None);
    assert_eq!(server.get_json(&job)["status"], "running");
}

#[test]
fn cancelling_ends_the_solver_process() {
    let server = Server::start(1);
    let job = server.submit(&endless_run());
    let solver = solver_at_work(&server, &job, None);
    server.send("POST", &format!("{job}/cancel"), b"").expect(200);
    eventually(|| test_kill_process(solver).is_err());
}

#[test]
fn a_run_past_its_time_fails_with_the_reason() {
    let server = Server::with(1, &["--max-run-seconds", "1"]);
    assert!(failed_run(&server, &server.submit(&endless_run()), 0).contains("the 1 s allowed"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_past_its_memory_fails_alone() {
    let server = Server::with(1, &["--max-run-megabytes", "64"]);
    let job = server.submit(&rectangle(json!([0.1, 2e-6, 0.09])));
    assert!(failed_run(&server, &job, 1).contains("64 MB of memory"));
}

#[test]
fn one_run_overtakes_a_long_sweep_and_is_then_served_from_the_store() {
    let server = Server::start(1);
    let sweep = server.submit(&endless_sweep());
    server.poll_until(&sweep, |state| number(&state["run_counts"]["finished"]) > 0.0);
    let first = server.result(&server.submit(&rectangle(json!(0.11))));
    let job = server.submit(&rectangle(json!([0.12, 0.11])));
    let (first, again) = (&first["runs"][0], &server.result(&job)["runs"][1]);
    assert_eq!(server.get_json(&sweep)["status"], "running");
    assert!(first["stats"]["cached"] == false && again["stats"]["cached"] == true && again["index"] == 1);
    assert_eq!((&first["time"], &first["troughs"]), (&again["time"], &again["troughs"]));
    server.get(&format!("{job}/runs/1/solution.vtu")).expect(200);
}

pub async fn open_database(server: &Server) -> SqliteConnection {
    SqliteConnection::connect(&format!("sqlite://{}", server.folder().join("touchdown.db").display())).await.unwrap()
}

/// While `server` cannot write, submissions get 503 and reads go on.
fn assert_unavailable(server: &Server, job: &str) {
    let reply = server.send("POST", "/v1/jobs", rectangle(json!(0.1)).to_string().as_bytes());
    assert!(reply.has_header("retry-after"));
    reply.problem(503, "locked, full");
    server.get_json(job);
}

async fn assert_whole(server: &Server, job: &str, runs: usize) {
    assert_eq!(list(&server.result(job)["runs"]).len(), runs);
    assert_eq!(list(&server.get_json("/v1/jobs")["jobs"]).len(), 1);
    let check = sqlx::query_scalar::<_, String>("PRAGMA integrity_check");
    assert_eq!(check.fetch_one(&mut open_database(server).await).await.unwrap(), "ok");
}

#[tokio::test]
async fn a_locked_database_gives_503_and_loses_nothing() {
    let server = Server::start(1);
    let mut intruder = open_database(&server).await;
    let job = server.submit(&rectangle(json!({"from": 0.05, "to": 0.1, "count": 20})));
    let lock = intruder.begin_with("BEGIN IMMEDIATE").await.unwrap();
    assert_unavailable(&server, &job);
    lock.rollback().await.unwrap();
    assert_whole(&server, &job, 20).await;
}

/// A limit on the size of files stands in for the end of the disk.
#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_full_disk_gives_503_and_loses_nothing() {
    use rustix::process::{Resource, Rlimit, getrlimit, prlimit};
    let server = Server::start(1);
    let job = server.submit(&rectangle(json!({"from": 0.05, "to": 0.1, "count": 20})));
    let full = Rlimit { current: Some(1), ..getrlimit(Resource::Fsize) };
    let roomy = prlimit(Some(server.pid()), Resource::Fsize, full).unwrap();
    server.get("/readyz").problem(503, "full");
    assert_unavailable(&server, &job);
    prlimit(Some(server.pid()), Resource::Fsize, roomy).unwrap();
    eventually(|| server.get("/readyz").status == 200);
    assert_whole(&server, &job, 20).await;
}
