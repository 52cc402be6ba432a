//! Several processes on one database. `.ci/postgres.sh` starts the PostgreSQL that the ignored tests need.

use std::process::{Child, Command};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};
use sqlx::{AssertSqlSafe, Connection, PgConnection};

use crate::faults::runs_without_timing;
use crate::server::{Server, endless_run, eventually, list, number, rectangle};

/// Longer than a lease.
pub const FREEZE: Duration = Duration::from_secs(7);

pub struct Worker(pub Child);

impl Worker {
    pub fn start(database: &str, flags: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_touchdown"));
        Self(
            command
                .args(["worker", "--workers", "1", "--database", database])
                .args(flags)
                .env("RUST_LOG", "off")
                .spawn()
                .unwrap(),
        )
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

pub async fn new_database(name: &str) -> String {
    let url = std::env::var("TOUCHDOWN_TEST_POSTGRES").expect("the URL of a server's database `postgres`");
    let name = format!("{name}_{}", std::process::id());
    let create = sqlx::raw_sql(AssertSqlSafe(format!("CREATE DATABASE {name}")));
    create.execute(&mut PgConnection::connect(&url).await.unwrap()).await.unwrap();
    url.replace("/postgres?", &format!("/{name}?"))
}

pub fn file_of(server: &Server) -> String {
    format!("sqlite://{}", server.folder().join("touchdown.db").display())
}

pub fn await_finished(server: &Server, job: &str, more: f64) {
    let finished = || {
        let reply = server.get(job);
        (reply.status == 200).then(|| number(&reply.json()["run_counts"]["finished"]))
    };
    let mut start = None;
    eventually(|| finished().is_some_and(|now| now >= *start.get_or_insert(now) + more));
}

#[test]
fn a_worker_drains_the_queue_and_exits() {
    let server = Server::start(0);
    let mut request = rectangle(json!([0.08, 0.09]));
    request["transitions"] = true.into();
    let job = server.submit(&request);
    assert!(Worker::start(&file_of(&server), &["--exit-when-idle"]).0.wait().unwrap().success());
    assert_eq!(server.get_json(&format!("{job}/result"))["transitions"][0]["kind"], "merge");
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn postgres_loses_and_doubles_nothing_through_a_kill_a_freeze_and_a_restart() {
    let database = new_database("faults").await;
    let [first, second] = [(); 2].map(|()| Server::with(0, &["--database", &database]));
    let mut request = rectangle(json!({"from": 0.03, "to": 0.1, "count": 400}));
    request["transitions"] = true.into();
    let submit = |server: &Server| {
        let reply =
            server.send_with("POST", "/v1/jobs", &[("idempotency-key", "once")], request.to_string().as_bytes());
        reply.expect(202).header("location").to_owned()
    };
    let job = submit(&first);
    assert_eq!(submit(&second), job);

    let [killed, frozen] = [(); 2].map(|()| Worker::start(&database, &[]));
    await_finished(&second, &job, 10.0);
    killed.signal(Signal::KILL);
    frozen.signal(Signal::STOP);
    std::thread::sleep(FREEZE);
    // Only now, or a fast machine would finish the job during the freeze.
    let _steady = Worker::start(&database, &[]);
    await_finished(&first, &job, 5.0);
    frozen.signal(Signal::CONT);
    await_finished(&first, &job, 5.0);
    let restart = std::env::var("TOUCHDOWN_TEST_RESTART").expect("a command that restarts the server");
    assert_eq!(first.get_json(&job)["status"], "running");
    assert!(Command::new("sh").args(["-c", &restart]).status().unwrap().success());
    for server in [&first, &second] {
        await_finished(server, &job, 1.0);
    }

    let events = first.get(&format!("{job}/events")).expect(200).text();
    assert!(events.contains("\"succeeded\""), "{events}");
    let (result, calm) = (second.result(&job), Server::start(2));
    let expected = calm.result(&calm.submit(&request));
    assert_eq!(list(&result["runs"]).len(), 400);
    assert_eq!(runs_without_timing(&result), runs_without_timing(&expected));
    assert_eq!(result["transitions"], expected["transitions"]);
    let repeated = sqlx::query_scalar::<_, i64>("SELECT COUNT(*) FROM tasks WHERE attempt > 1");
    assert!(repeated.fetch_one(&mut PgConnection::connect(&database).await.unwrap()).await.unwrap() > 0);

    let endless = first.submit(&endless_run());
    first.poll_until(&endless, |state| number(&state["progress"]) > 0.0);
    second.send("POST", &format!("{endless}/cancel"), b"").expect(200);
    assert_eq!(first.get_json(&format!("{endless}?wait=60"))["status"], "cancelled");
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn postgres_takes_a_whole_sqlite_store_and_backs_it_up() {
    let (database, mut old) = (new_database("copied").await, Server::with(1, &["--open"]));
    let mut request = rectangle(json!([0.1, 0.5]));
    (request["pull_in"], request["snapshots"]) = (true.into(), json!([0.1]));
    let done = old.submit(&request);
    old.result(&done);
    old.restart(Signal::TERM, 0);
    let (waiting, token) = (old.submit(&rectangle(json!(0.09))), old.token("lab-a"));
    let copy = ["copy", "--from", &file_of(&old), "--to", &database];
    old.run(&copy).unwrap();
    assert!(old.run(&copy).unwrap_err().contains("not empty"));
    old.run(&["backup", "--database", &database, "back.db"]).unwrap();

    let backup = format!("sqlite://{}", old.folder().join("back.db").display());
    for database in [&database, &backup] {
        let new = Server::with(1, &["--database", database, "--share-jobs"]);
        let get = |path: String| new.get_with(&path, &[("authorization", &token)]).expect(200);
        for route in ["", "/request", "/result", "/runs/0/series.zip"] {
            assert!(get(format!("{done}{route}")).body == old.get(&format!("{done}{route}")).body, "{route}");
        }
        assert_eq!(get(format!("{waiting}?wait=60")).json()["status"], Value::from("succeeded"));
    }
}
