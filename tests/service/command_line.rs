use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::server::{Server, command, endless_sweep, eventually, list, number, rectangle};

struct Ended {
    code: i32,
    output: String,
    errors: String,
}

/// Sends `job` to its standard input.
fn start(folder: &TempDir, arguments: &str, job: impl ToString) -> Child {
    let mut command = command(folder);
    command.args(arguments.split(' ')).env("NO_PROXY", "127.0.0.1").env("no_proxy", "127.0.0.1");
    let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    process.stdin.take().unwrap().write_all(job.to_string().as_bytes()).unwrap();
    process
}

#[track_caller]
fn finish(process: Child, code: i32) -> Ended {
    let ended = process.wait_with_output().unwrap();
    let [output, errors] = [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let ended = Ended { code: ended.status.code().unwrap(), output, errors };
    assert_eq!(ended.code, code, "{}{}", ended.output, ended.errors);
    ended
}

fn names(folder: &std::path::Path) -> String {
    let mut names: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    names.join(" ".as_ref()).into_string().unwrap()
}

#[test]
fn solve_writes_its_files_and_replaces_only_its_own_when_told_to() {
    let (folder, mut job) = (TempDir::new().unwrap(), rectangle(json!([0.068, 0.1])));
    for (question, value) in
        [("transitions", json!(true)), ("pull_in", json!(true)), ("limiters", json!({"radius": 0.1}))]
    {
        job[question] = value;
    }
    let table = finish(start(&folder, "solve - --out out", &job), 0).output;
    for words in ["ε = 0.068  touchdown", "Pull-in ε       0.4302", "ε = 0.0857 ± 0.0002  merge", "Limiter sites  4"]
    {
        assert!(table.contains(words), "{table}");
    }
    let out = folder.path().join("out");
    assert!(names(folder.path()) == "out" && names(&out).contains("run-0001-solution.vtu"));

    fs::write(out.join("notes.txt"), "mine").unwrap();
    let again = |flags| start(&folder, flags, rectangle(json!(0.1)));
    assert!(finish(again("solve - --out out"), 2).errors.contains("--overwrite"));
    let printed = finish(again("solve - --out out --overwrite --json"), 0).output;
    assert_eq!(printed, fs::read_to_string(out.join("result.json")).unwrap());
    assert_eq!(
        names(&out),
        "map.svg notes.txt result-figures.csv result-runs.csv result.csv result.json run-0000-field.svg \
         run-0000-mesh.svg run-0000-solution.vtu skeleton.vtp summary.html"
    );
}

#[test]
fn solve_tells_a_refusal_from_a_failed_run() {
    let folder = TempDir::new().unwrap();
    assert!(finish(start(&folder, "solve - --out out", "{\n  nope"), 2).errors.contains("line 2, column 3"));
    for job in ["job.json", r#"{"outline": {}}"#] {
        let errors = finish(start(&folder, "solve -", job), 2).errors;
        assert!(errors.contains("Give ") && !errors.contains("curl"), "{errors}");
    }
    let refused = finish(start(&folder, "solve - --json", rectangle(json!([0.1, -1]))), 2);
    assert!(refused.errors.contains("field: /epsilon/1") && refused.output.contains(r#""pointer":"/epsilon/1""#));
    let crossed = json!({"geometry": {"outer": {"polygon": [[0, 0], [2, 2], [2, 0], [0, 2], [-1, 1]]}}});
    assert!(finish(start(&folder, "solve -", crossed), 2).errors.contains("place: (1, 1)"));
    assert_eq!(names(folder.path()), "");
    let failed = finish(start(&folder, "solve - --max-triangles 10", rectangle(json!(0.01))), 1);
    assert!(failed.output.contains("failed") && failed.errors.contains("triangles"));
}

#[test]
fn a_dry_run_prints_a_cost_and_solves_nothing() {
    let folder = TempDir::new().unwrap();
    assert!(finish(start(&folder, "solve - --dry-run", rectangle(json!(0.1))), 0).output.contains("s of CPU"));
    let cost = finish(start(&folder, "solve - --dry-run --json", rectangle(json!([0.1, 0.2]))), 0).output;
    assert_eq!(serde_json::from_str::<Value>(&cost).unwrap()["runs"], 2);
    assert!(finish(start(&folder, "solve - --dry-run", rectangle(json!(-1))), 2).errors.contains("/epsilon"));
}

#[test]
fn solve_takes_an_outline_file() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("plate.csv"), "0,0\n2,0\n2,2\n0,2\n").unwrap();
    let printed = finish(start(&folder, "solve - --outline plate.csv --json", json!({"epsilon": 0.2})), 0).output;
    let result: Value = serde_json::from_str(&printed).unwrap();
    let point = list(&result["runs"][0]["touchdown_set"]["points"][0]);
    assert!(point.iter().all(|coordinate| (number(coordinate) - 1.0).abs() < 2e-3), "{point:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_solve_keeps_its_finished_runs() {
    let folder = TempDir::new().unwrap();
    let process = start(&folder, "solve - --out out --workers 1", endless_sweep());
    // The bytes that it has taken in show when its solver has sent the fields of a few runs.
    eventually(|| {
        let counts = fs::read_to_string(format!("/proc/{}/io", process.id())).unwrap();
        counts.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap() > 1_000_000
    });
    kill_process(Pid::from_child(&process), Signal::INT).unwrap();
    finish(process, 130);
    let result: Value = serde_json::from_slice(&fs::read(folder.path().join("out/result.json")).unwrap()).unwrap();
    assert!(result["status"] == "cancelled" && !list(&result["runs"]).is_empty());
    assert!(folder.path().join("out/run-0000-solution.vtu").exists());
}

#[test]
fn submit_waits_across_a_restart() {
    let (mut server, folder) = (Server::start(0), TempDir::new().unwrap());
    let arguments = format!("submit - --server {} --wait --json --out out", server.address());
    let mut process = start(&folder, &arguments, rectangle(json!(0.1)));
    let mut errors = BufReader::new(process.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(errors.next().unwrap().starts_with("submitted"));
    server.interrupt_service(1, || assert!(errors.next().unwrap().contains("trying again")));
    let result: Value = serde_json::from_str(&finish(process, 0).output).unwrap();
    assert_eq!(result, server.result(&format!("/v1/jobs/{}", result["id"].as_str().unwrap())));
    assert!(list(&server.get_json("/v1/jobs")["jobs"]).len() == 1 && folder.path().join("out/map.svg").exists());
}

#[test]
fn submit_needs_a_token_and_a_server() {
    let (mut server, folder) = (Server::start(0), TempDir::new().unwrap());
    let (token, address) = (server.token("ada"), server.address().to_owned());
    eventually(|| server.get("/v1/jobs").status == 401);
    let submit = |flags: &str| start(&folder, &format!("submit - --server {address} {flags}"), rectangle(json!(0.1)));
    assert!(finish(submit("--wait"), 2).errors.contains("TOUCHDOWN_TOKEN"));
    let id = finish(submit(&token.replace("Bearer ", "--token=")), 0).output;
    let job = server.get_with(&format!("/v1/jobs/{}", id.trim()), &[("authorization", &token)]).expect(200).json();
    assert_eq!(job["owner"], "ada");
    server.interrupt_service(0, || assert!(finish(submit("--patience 0.2s"), 3).errors.contains("cannot reach")));
}
