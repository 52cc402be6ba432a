use rustix::process::Signal;
use serde_json::{Value, json};

use crate::server::{Server, endless_run, list, number, rectangle};

fn runs_without_timing(result: &Value) -> Vec<Value> {
    let mut runs = list(&result["runs"]).to_vec();
    for run in &mut runs {
        run["stats"]["cpu_seconds"].take();
    }
    runs
}

#[test]
fn a_killed_sweep_resumes_and_equals_an_undisturbed_one() {
    let request = rectangle(json!({"from": 0.05, "to": 0.1, "count": 24}));
    let mut server = Server::start(0);
    let job = server.submit(&request);
    server.restart(Signal::KILL, 1);
    server.poll_until(&job, |state| number(&state["run_counts"]["finished"]) >= 2.0);
    let before = server.get_json(&format!("{job}/result"));
    let field = server.get(&format!("{job}/runs/0/solution.vtu")).expect(200).body;

    server.restart(Signal::KILL, 2);
    // A server of its own, since this one would serve the same runs from its store.
    let other = Server::start(1);
    let undisturbed = other.result(&other.submit(&request));
    let resumed = server.result(&job);
    assert!(list(&resumed["runs"]).starts_with(list(&before["runs"])));
    assert_eq!(runs_without_timing(&resumed), runs_without_timing(&undisturbed));
    assert!(server.get(&format!("{job}/runs/0/solution.vtu")).body == field);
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
