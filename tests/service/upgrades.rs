//! Stores of earlier releases, and workers that differ from their server.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::cluster::{Worker, file_of, new_database};
use crate::faults::open_database;
use crate::server::{Server, command, list, project_file, rectangle};

/// The stored formats that have been released. Each has a store in `tests/stores/`, and the replies that it gave.
const VERSIONS: [usize; 2] = [1, 2];

/// A copy of the store that a release wrote, as `touchdown.db`.
fn released_store(version: usize) -> TempDir {
    let folder = TempDir::new().unwrap();
    std::fs::copy(project_file(&format!("tests/stores/version_{version}.db")), folder.path().join("touchdown.db"))
        .unwrap();
    folder
}

/// Replies may only have gained fields.
fn holds(now: &Value, then: &Value) -> bool {
    match then {
        Value::Object(fields) => fields.iter().all(|(name, then)| now.get(name).is_some_and(|now| holds(now, then))),
        Value::Array(items) => list(now).len() == items.len() && list(now).iter().zip(items).all(|(a, b)| holds(a, b)),
        _ => now == then,
    }
}

fn assert_opens_whole(version: usize, database: &str) {
    let then = std::fs::read(project_file(&format!("tests/stores/version_{version}.json"))).unwrap();
    let (server, then) = (Server::with(1, &["--database", database]), serde_json::from_slice::<Value>(&then).unwrap());
    let token = format!("Bearer {}", then["token"].as_str().unwrap());
    let get = |path: &str| server.get_with(path, &[("authorization", &token)]).expect(200).json();
    for (path, reply) in then["replies"].as_object().unwrap() {
        assert!(holds(&get(path), reply), "{path}");
    }
    for job in list(&then["queued"]) {
        assert_eq!(get(&format!("{}?wait=240", job.as_str().unwrap()))["status"], "succeeded");
    }
    server.get("/v1/jobs").expect(401);
}

#[test]
fn each_releases_store_opens_whole_and_only_serving_upgrades_it() {
    for version in VERSIONS {
        let folder = released_store(version);
        let file = folder.path().join("touchdown.db");
        let before = std::fs::read(&file).unwrap();
        let copy = ["copy", "--from", "sqlite://touchdown.db", "--to", "sqlite://copy.db"];
        for arguments in [&["backup", "backup.db"][..], &["token", "list"], &copy] {
            assert!(command(&folder).args(arguments).output().unwrap().status.success());
        }
        assert!(std::fs::read(&file).unwrap() == before);
        for name in ["touchdown.db", "backup.db", "copy.db"] {
            assert_opens_whole(version, &format!("sqlite://{}", folder.path().join(name).display()));
        }
    }
}

/// A copy keeps the version of the tables.
#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn postgres_of_each_release_opens_whole() {
    for version in VERSIONS {
        let (folder, database) = (released_store(version), new_database(&format!("release{version}")).await);
        let copy = command(&folder).args(["copy", "--from", "sqlite://touchdown.db", "--to", &database]).output();
        assert!(copy.unwrap().status.success());
        assert_opens_whole(version, &database);
    }
}

#[tokio::test]
async fn no_command_touches_a_strangers_file_or_writes_to_nowhere() {
    let server = Server::start(0);
    let file = server.folder().join("stranger.db");
    let url = format!("sqlite://{}?mode=rwc", file.display());
    let mut stranger = <sqlx::SqliteConnection as sqlx::Connection>::connect(&url).await.unwrap();
    sqlx::query("CREATE TABLE recipes (name TEXT)").execute(&mut stranger).await.unwrap();
    let before = std::fs::read(&file).unwrap();
    for arguments in
        [&["token", "list"][..], &["token", "create", "me"], &["backup", "b.db"], &["worker"], &["upgrade"]]
    {
        assert!(server.run(&[arguments, &["--database", &url]].concat()).unwrap_err().contains("not a store"));
    }
    assert!(std::fs::read(&file).unwrap() == before);
    for nowhere in ["sqlite://", "sqlite::memory:", "sqlite:?mode=rwc"] {
        assert!(server.run(&["token", "create", "me", "--database", nowhere]).unwrap_err().contains("names no file"));
    }
}

#[test]
fn processes_that_make_one_file_together_all_succeed() {
    for _ in 0..5 {
        let folder = TempDir::new().unwrap();
        let racers =
            [(); 6].map(|()| command(&folder).arg("upgrade").stderr(std::process::Stdio::piped()).spawn().unwrap());
        for output in racers.map(|racer| racer.wait_with_output().unwrap()) {
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_backup_that_is_cut_short_leaves_nothing_under_its_name() {
    let folder = released_store(1);
    let mut shell = std::process::Command::new("sh");
    shell.args([
        "-c",
        "ulimit -f 40; exec \"$0\" backup cut.db --database sqlite://touchdown.db",
        env!("CARGO_BIN_EXE_touchdown"),
    ]);
    assert!(!shell.current_dir(&folder).output().unwrap().status.success());
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

#[tokio::test]
async fn a_worker_leaves_what_it_cannot_do_and_does_the_rest() {
    let server = Server::start(0);
    let newer = server.submit(&rectangle(json!(0.1)));
    let add_field = sqlx::query("UPDATE requests SET document = json_set(document, '$.future', 1)");
    add_field.execute(&mut open_database(&server).await).await.unwrap();
    let mut paper = rectangle(json!(0.1));
    paper["solver"] = json!({"method": "paper", "triangles": 2000});
    let [fine, paper, coarse] = [rectangle(json!(1e-3)), paper, rectangle(json!(0.2))].map(|job| server.submit(&job));

    let _small = Worker::start(&file_of(&server), &["--max-triangles", "400"]);
    assert!(server.result(&coarse)["runs"][0]["stats"]["solver"].is_string());
    for (job, words) in [(&newer, "future"), (&fine, "--max-triangles"), (&paper, "`triangles`")] {
        server.poll_until(job, |state| state["waiting_for"].as_str().is_some_and(|text| text.contains(words)));
    }
    let _large = Worker::start(&file_of(&server), &[]);
    [fine, paper].iter().for_each(|job| _ = server.result(job));
    assert_eq!(server.poll_until(&newer, |state| state["status"] == "queued")["run_counts"]["finished"], 0);
}

#[tokio::test]
async fn a_store_that_was_written_by_a_build_with_crlf_opens_whole() {
    use sha2::{Digest, Sha384};
    use sqlx::Connection;
    let folder = released_store(2);
    let url = format!("sqlite://{}", folder.path().join("touchdown.db").display());
    let mut database = sqlx::SqliteConnection::connect(&url).await.unwrap();
    let sql = std::fs::read_to_string(project_file("migrations/0001_jobs.sql")).unwrap();
    let checksum = Sha384::digest(sql.replace("\r\n", "\n").replace('\n', "\r\n")).to_vec();
    let change = sqlx::query("UPDATE _sqlx_migrations SET checksum = $1 WHERE version = 1").bind(checksum);
    change.execute(&mut database).await.unwrap();
    database.close().await.unwrap();
    assert_opens_whole(2, &url);
}
