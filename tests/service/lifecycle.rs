use serde_json::{Value, json};

use crate::server::{Server, endless_run, endless_sweep, list, number, rectangle};

#[test]
fn a_job_goes_from_submission_to_result_to_deletion() {
    let server = Server::start(2);
    let mut request = rectangle(json!([0.1, 0.6, 0.068]));
    request["name"] = json!("<b>'; DROP TABLE jobs; -- ε");
    let job = server.submit(&request);
    let result = server.result(&job);

    let state = server.get_json(&job);
    assert_eq!(job, format!("/v1/jobs/{}", state["id"].as_str().unwrap()));
    assert_eq!((&state["name"], &state["progress"]), (&request["name"], &json!(1.0)));
    assert_eq!(state["run_counts"], json!({"total": 3, "finished": 3, "failed": 0}));
    assert!(["created_at", "started_at", "finished_at"].map(|key| state[key].as_str().unwrap()).is_sorted());

    let runs = list(&result["runs"]);
    let summary: Value = runs.iter().map(|run| json!([run["index"], run["epsilon"], run["outcome"]])).collect();
    assert_eq!(summary, json!([[0, 0.1, "touchdown"], [1, 0.6, "equilibrium"], [2, 0.068, "touchdown"]]));
    assert!(runs[1]["time"].is_null() && runs[1]["touchdown_set"].is_null());
    assert_eq!(runs[1]["prediction"]["regime"], "not_applicable");
    assert!(runs.iter().all(|run| number(&run["stats"]["cpu_seconds"]) > 0.0 && run["warnings"].is_array()));

    assert_eq!(server.send("POST", &format!("{job}/cancel"), b"").expect(200).json()["status"], "succeeded");
    server.send("DELETE", &job, b"").expect(204);
    for route in ["", "/result", "/request", "/result.csv", "/skeleton.vtp", "/runs/0/solution.vtu"] {
        server.get(&format!("{job}{route}")).problem(404, "no job");
    }
    server.send("DELETE", &job, b"").problem(404, "no job");
}

#[test]
fn one_call_can_submit_and_wait_for_the_result() {
    let server = Server::start(1);
    let job = server.send("POST", "/v1/jobs?wait=200", rectangle(json!(0.1)).to_string().as_bytes()).expect(202).json();
    assert_eq!(job["status"], "succeeded");
    assert_eq!(list(&job["result"]["runs"][0]["touchdown_set"]["points"]).len(), 1);
}

#[test]
fn a_job_without_epsilon_gives_the_skeleton() {
    let server = Server::start(1);
    let result = server.result(&server.submit(&rectangle(Value::Null)));
    assert!(list(&result["runs"]).is_empty());
    let skeleton = &result["skeleton"];
    assert_eq!(list(&skeleton["branches"]).len(), 5);
    assert!((number(&skeleton["constants"]["z0"]) - 2.883161).abs() < 1e-6);
    assert_eq!(skeleton["outline"], json!([[[-1.0, -0.8], [1.0, -0.8], [1.0, 0.8], [-1.0, 0.8], [-1.0, -0.8]]]));
}

#[test]
fn a_long_poll_ends_with_its_time_or_with_the_job() {
    let server = Server::start(0);
    let job = server.submit(&rectangle(json!(0.1)));
    assert_eq!(server.get_json(&format!("{job}?wait=0.05"))["status"], "queued");
    let result = server.get_json(&format!("{job}/result"));
    assert!(list(&result["runs"]).is_empty() && result["skeleton"].is_null());
    server.get(&format!("{job}/runs/0/solution.vtu")).problem(409, "not ready");

    std::thread::scope(|scope| {
        let poll = scope.spawn(|| server.get_json(&format!("{job}?wait=3000")));
        server.get_json(&format!("{job}?wait=0.1"));
        server.send("POST", &format!("{job}/cancel"), b"").expect(200);
        assert_eq!(poll.join().unwrap()["status"], "cancelled");
    });
    server.get(&format!("{job}/skeleton.vtp")).problem(409, "cancelled");
}

#[test]
fn a_sweep_is_readable_as_it_runs_and_after_it_is_cancelled() {
    let server = Server::start(1);
    let job = server.submit(&endless_sweep());
    let state = server.poll_until(&job, |state| number(&state["run_counts"]["finished"]) >= 2.0);
    assert!(state["status"] == "running" && (2e-4..1.0).contains(&number(&state["progress"])), "{state}");
    let early = server.get_json(&format!("{job}/result"));

    let cancelled = server.send("POST", &format!("{job}/cancel"), b"").expect(200).json();
    assert_eq!(cancelled["status"], "cancelled");
    server.result(&server.submit(&rectangle(json!(0.1))));
    let late = server.get_json(&format!("{job}/result"));
    assert_eq!(cancelled["run_counts"]["finished"], list(&late["runs"]).len());
    assert!(list(&early["runs"]).len() >= 2 && list(&late["runs"]).starts_with(list(&early["runs"])));
}

#[test]
fn cancelling_or_deleting_frees_the_worker_in_the_middle_of_a_run() {
    let server = Server::start(1);
    for (method, route, status) in [("POST", "/cancel", 200), ("DELETE", "", 204)] {
        let job = server.submit(&endless_run());
        server.poll_until(&job, |state| number(&state["progress"]) > 0.0);
        server.send(method, &format!("{job}{route}"), b"").expect(status);
        server.result(&server.submit(&rectangle(json!(0.1))));
    }
}

#[test]
fn a_run_that_cannot_be_solved_fails_its_job_and_spares_the_others() {
    let server = Server::start(1);
    // So long an edge needs too many triangles for the thinnest boundary layer.
    let star = json!({"outer": {"polar": {"mean": 0.6, "cos": {"40": 0.4}}}});
    let job = server.submit(&json!({"geometry": star, "epsilon": [1.1e-7, 10]}));
    let state = server.get_json(&format!("{job}?wait=200"));
    assert!(state["status"] == "failed" && state["run_counts"]["failed"] == 1, "{state}");
    let runs = &server.get_json(&format!("{job}/result"))["runs"];
    assert!(runs[0]["outcome"] == "failed" && runs[0]["error"].as_str().unwrap().contains("triangles"), "{runs}");
    assert_eq!(runs[1]["outcome"], "equilibrium");
    server.get(&format!("{job}/runs/0/solution.vtu")).problem(409, "triangles");
}

#[test]
fn jobs_are_listed_newest_first_in_pages() {
    let server = Server::start(0);
    let jobs = [0.1, 0.2, 0.3].map(|epsilon| server.submit(&rectangle(json!(epsilon))));
    let first = server.get_json("/v1/jobs?limit=2");
    let second = server.get_json(&format!("/v1/jobs?limit=2&cursor={}", first["next_cursor"].as_str().unwrap()));
    assert!(second["next_cursor"].is_null());
    let listed = [list(&first["jobs"]), list(&second["jobs"])].concat();
    assert!(listed.iter().rev().map(|job| format!("/v1/jobs/{}", job["id"].as_str().unwrap())).eq(jobs.clone()));
    assert_eq!(server.get_json(&format!("{}/request", jobs[1]))["epsilon"], 0.2);
}
