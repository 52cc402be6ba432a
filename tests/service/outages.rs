//! Pauses, and a database that is locked, silent, slow or full of clients.

use std::sync::atomic::Ordering::SeqCst;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::json;
use sqlx::{Connection, PgConnection};
use tempfile::TempDir;

use crate::cluster::{FREEZE, Worker, new_database};
use crate::faults::open_database;
use crate::relay::Relay;
use crate::server::{Server, command, endless_run, eventually, number, rectangle, serve_command};

#[tokio::test]
async fn a_pause_or_a_lock_restarts_no_healthy_run() {
    let server = Server::start(2);
    let job = server.submit(&endless_run());
    server.poll_until(&job, |state| number(&state["progress"]) > 0.0);
    kill_process(server.pid(), Signal::STOP).unwrap();
    std::thread::sleep(FREEZE);
    kill_process(server.pid(), Signal::CONT).unwrap();
    server.result(&server.submit(&rectangle(json!(0.1))));

    let mut intruder = open_database(&server).await;
    let lock = intruder.begin_with("BEGIN IMMEDIATE").await.unwrap();
    std::thread::sleep(FREEZE);
    lock.rollback().await.unwrap();
    server.result(&server.submit(&rectangle(json!(0.11))));
    std::thread::sleep(FREEZE / 2);
    let attempts = sqlx::query_scalar::<_, i64>("SELECT MAX(attempt) FROM tasks").fetch_one(&mut intruder).await;
    assert_eq!(attempts.unwrap(), 1);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn postgres_that_falls_silent_gives_503_and_is_found_again() {
    let (relay, url) = Relay::before(&new_database("silent").await);
    let server = Server::with(1, &["--database", &url]);
    let job = server.submit(&rectangle(json!({"from": 0.05, "to": 0.1, "count": 100})));
    let mut worker = Worker::start(&url, &["--exit-when-idle"]);
    server.poll_until(&job, |state| number(&state["progress"]) > 0.2);
    relay.silent_below.store(usize::MAX, SeqCst);
    std::thread::scope(|scope| (0..8).for_each(|_| _ = scope.spawn(|| server.get(&job).problem(503, "out of reach"))));

    let (folder, before) = (TempDir::new().unwrap(), relay.accepted.load(SeqCst));
    let mut starting = serve_command(&folder).args(["--database", &url]).spawn().unwrap();
    std::thread::sleep(FREEZE / 2);
    kill_process(Pid::from_child(&starting), Signal::TERM).unwrap();
    assert!(starting.wait().unwrap().success() && relay.accepted.load(SeqCst) > before);
    assert_eq!(worker.0.wait().unwrap().code(), Some(1));

    relay.silent_below.store(relay.accepted.load(SeqCst), SeqCst);
    eventually(|| server.get(&job).status == 200);
    server.result(&job);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn postgres_takes_a_field_that_is_long_in_coming() {
    let database = new_database("slow").await;
    let (server, (relay, url)) = (Server::with(0, &["--database", &database]), Relay::before(&database));
    // Its field of about 400 kB then takes 12 s.
    relay.delay_microseconds.store(30, SeqCst);
    let _workers = [(); 2].map(|()| Worker::start(&url, &[]));
    let mut request = rectangle(json!(0.1));
    request["solver"] = json!({"method": "paper", "triangles": 25_000, "tolerance": 1e-3});
    server.result(&server.submit(&request));
    let attempts = sqlx::query_scalar::<_, i64>("SELECT MAX(attempt) FROM tasks");
    assert_eq!(attempts.fetch_one(&mut PgConnection::connect(&database).await.unwrap()).await.unwrap(), 1);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn postgres_lets_a_plain_role_work_and_back_up_once_it_has_room() {
    let database = new_database("roles").await;
    let (server, mut owner) =
        (Server::with(0, &["--database", &database]), PgConnection::connect(&database).await.unwrap());
    let grant = "CREATE ROLE plain LOGIN CONNECTION LIMIT 0; REVOKE CREATE ON SCHEMA public FROM PUBLIC;
                 GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO plain";
    sqlx::raw_sql(grant).execute(&mut owner).await.unwrap();
    let (job, plain) = (server.submit(&rectangle(json!(0.1))), database.replace("postgres@", "plain@"));
    let mut worker = Worker::start(&plain, &["--exit-when-idle"]);
    std::thread::sleep(FREEZE / 2);
    sqlx::raw_sql("ALTER ROLE plain CONNECTION LIMIT 3").execute(&mut owner).await.unwrap();
    assert!(worker.0.wait().unwrap().success());
    server.result(&job);
    server.run(&["backup", "--database", &plain, "copy.db"]).unwrap();
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn postgres_is_refused_if_only_the_system_vouches_for_it() {
    let (database, folder) = (new_database("trust").await, TempDir::new().unwrap());
    let (start, own) = database.split_once("?sslmode=verify-full&sslrootcert=").unwrap();
    let connects = |query: &str| {
        let url = format!("{start}?{query}");
        command(&folder)
            .args(["upgrade", "--database", &url])
            .env("SSL_CERT_FILE", own)
            .output()
            .unwrap()
            .status
            .success()
    };
    for mode in ["verify-full", "verify-ca", "require"] {
        assert!(connects(&format!("sslmode={mode}&sslrootcert={own}")), "{mode}");
        assert!(!connects(&format!("sslmode={mode}&sslrootcert={own}.other")), "{mode}");
    }
    assert!(connects("sslrootcert=system"));
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn postgres_is_reached_whatever_its_certificate_unless_that_is_to_be_checked() {
    let (database, folder) = (new_database("modes").await, TempDir::new().unwrap());
    let (start, own) = database.split_once("?sslmode=verify-full&sslrootcert=").unwrap();
    let mut owner = PgConnection::connect(&database).await.unwrap();
    let mut present = async |file: &str| {
        let set = sqlx::AssertSqlSafe(format!("ALTER SYSTEM SET ssl_cert_file = '{file}'"));
        sqlx::raw_sql(set).execute(&mut owner).await.unwrap();
        sqlx::raw_sql("SELECT pg_reload_conf(), pg_sleep(0.5)").execute(&mut owner).await.unwrap();
    };
    let upgrade =
        |query: &str| command(&folder).args(["upgrade", "--database", &format!("{start}?{query}")]).output().unwrap();
    let mut outcomes = Vec::new();
    for file in ["version_1", "authority"].map(|kind| format!("{own}.{kind}")) {
        present(&file).await;
        let unchecked = ["", "sslmode=allow", "sslmode=prefer", "sslmode=require"].map(upgrade);
        outcomes.push((unchecked, upgrade(&format!("sslmode=verify-ca&sslrootcert={own}.other"))));
    }
    present(&format!("{own}.version_1")).await;
    let server = Server::with(1, &["--database", &format!("{start}?sslmode=require")]);
    let runs = server.result(&server.submit(&rectangle(json!(0.1))))["runs"].take();
    present(own).await;

    assert_eq!(runs[0]["outcome"], "touchdown");
    for (unchecked, checked) in outcomes {
        assert!(unchecked.iter().all(|outcome| outcome.status.success()), "{unchecked:?}");
        assert!(String::from_utf8_lossy(&checked.stderr).contains("Name the authority"), "{checked:?}");
    }
}
