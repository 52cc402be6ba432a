use std::time::Duration;

use super::*;
use study::result::{Outcome, Run, SetKind, TouchdownSet, Trough};
use study::{Limits, Study, Task};

/// In memory, or a new database of the PostgreSQL that `.ci/postgres.sh` starts.
async fn empty_store() -> Store {
    use sqlx::Connection;
    let Ok(url) = std::env::var("TOUCHDOWN_TEST_POSTGRES") else {
        return Store::open("sqlite::memory:").await.unwrap();
    };
    let name = format!("test_{}", JobId::new()).replace('-', "");
    let create = sqlx::raw_sql(sqlx::AssertSqlSafe(format!("CREATE DATABASE {name}")));
    create.execute(&mut sqlx::PgConnection::connect(&url).await.unwrap()).await.unwrap();
    Store::open(&url.replace("/postgres?", &format!("/{name}?"))).await.unwrap()
}

async fn submit(store: &Store, owner: &str, idempotency_key: Option<&str>, runs: usize) -> Submitted {
    let epsilon: Vec<f64> = (1..=runs).map(|i| i as f64 / 10.0).collect();
    let request =
        serde_json::json!({"name": "50%_Größe", "geometry": {"outer": {"circle": {"radius": 1}}}, "epsilon": epsilon});
    let study = Study::read(request.to_string().as_bytes(), &Limits::default()).unwrap();
    let (job, idempotency_key) =
        (CheckedJob::of(&study, Limits::only_triangles(1000)).unwrap(), idempotency_key.map(Into::into));
    store.submit(Submission { job, owner: owner.into(), idempotency_key, max_open_tasks: 20 }).await.unwrap()
}

fn created(submitted: Submitted) -> JobId {
    let Submitted::Created(id) = submitted else { panic!("{submitted:?}") };
    id
}

/// A job of two runs whose skeleton task has been claimed and finished.
async fn two_runs() -> (Store, JobId) {
    let store = empty_store().await;
    let id = created(submit(&store, "lab-a", None, 2).await);
    let skeleton = claim(&store, LEASE).await;
    assert_eq!(skeleton.task, Task::Skeleton);
    assert!(store.finish(&skeleton, &Record::default(), None).await.unwrap());
    (store, id)
}

async fn claim(store: &Store, lease: Duration) -> Claim {
    store.requeue_expired(|| true).await.unwrap();
    store.claim(lease, &worker()).await.unwrap().expect("a waiting task")
}

fn worker() -> WorkerKind {
    WorkerKind::with_limit(1000)
}

fn touchdown(claim: &Claim, x: f64) -> Record {
    let Task::Run { index, epsilon, .. } = claim.task else { panic!("not a run") };
    let run = Run {
        outcome: Outcome::Touchdown,
        time: Some(0.3),
        touchdown_set: Some(TouchdownSet { kind: SetKind::Points, points: vec![[x, 0.0]] }),
        troughs: vec![Trough { point: [x, 0.0], u: -0.99, lag: Some(0.0) }],
        error: None,
        ..Run::failed(index, epsilon, String::new())
    };
    let blobs = vec![Blob { kind: BlobKind::Field, data: b"123".to_vec() }];
    Record { document: Some(Document::Run(Box::new(run))), blobs, ..Record::default() }
}

async fn touchdown_rows(store: &Store) -> Vec<(f64, f64)> {
    let sql = "SELECT epsilon, x FROM runs JOIN run_points USING (job_id, task) WHERE role = 'touchdown' ORDER BY task";
    sqlx::query_as(sql).fetch_all(&store.readers()).await.unwrap()
}

#[tokio::test]
async fn a_worker_whose_lease_was_taken_over_writes_nothing() {
    let (store, id) = two_runs().await;
    let stale = claim(&store, Duration::ZERO).await;
    let fresh = claim(&store, LEASE).await;
    assert_eq!((fresh.task, fresh.attempt), (stale.task, 2));

    assert!(!store.heartbeat(&stale, 0.9).await.unwrap());
    assert!(!store.finish(&stale, &touchdown(&stale, 1.0), None).await.unwrap());
    store.release(&stale).await.unwrap();
    assert!(store.finish(&fresh, &touchdown(&fresh, 2.0), None).await.unwrap());
    assert!(!store.finish(&fresh, &touchdown(&fresh, 3.0), None).await.unwrap());
    assert_eq!(touchdown_rows(&store).await, [(0.1, 2.0)]);
    assert_eq!(store.job(id).await.unwrap().unwrap().runs_finished, 1);
}

#[tokio::test]
async fn a_heartbeat_keeps_the_lease_and_shows_progress() {
    let (store, id) = two_runs().await;
    let first = claim(&store, Duration::ZERO).await;
    assert!(store.heartbeat(&first, 0.25).await.unwrap());
    assert_eq!(claim(&store, LEASE).await.task.run_index(), Some(1));
    assert!(store.claim(LEASE, &worker()).await.unwrap().is_none());
    assert_eq!(store.job(id).await.unwrap().unwrap().runs_under_way, 0.25);
    assert_eq!(store.job(id).await.unwrap().unwrap().questions_done, Some(0.125));

    store.release(&first).await.unwrap();
    assert_eq!(claim(&store, LEASE).await.task, first.task);
}

#[tokio::test]
async fn a_failed_run_fails_the_job_at_its_end_and_spares_the_others() {
    let (store, id) = two_runs().await;
    let (first, second) = (claim(&store, LEASE).await, claim(&store, LEASE).await);
    store.finish(&second, &Record::failure(second.task, "it broke".into()), None).await.unwrap();
    assert_eq!(store.job(id).await.unwrap().unwrap().status, Status::Running);
    store.finish(&first, &touchdown(&first, 1.0), None).await.unwrap();

    let job = store.job(id).await.unwrap().unwrap();
    assert_eq!((job.status, job.runs_finished, job.runs_failed), (Status::Failed, 2, 1));
    assert_eq!(job.failed_runs, [1]);
    assert_eq!(job.error.as_deref(), Some("run 1 failed: it broke"));
    let outcomes: Vec<_> = store.runs(id).await.unwrap().iter().map(|run| run.outcome).collect();
    assert_eq!(outcomes, [Outcome::Touchdown, Outcome::Failed]);
}

#[tokio::test]
async fn cancelling_keeps_finished_runs_and_deleting_leaves_no_rows() {
    let (store, id) = two_runs().await;
    let (first, second) = (claim(&store, LEASE).await, claim(&store, LEASE).await);
    store.finish(&first, &touchdown(&first, 1.0), None).await.unwrap();
    store.cancel(id).await.unwrap();
    assert!(!store.finish(&second, &touchdown(&second, 2.0), None).await.unwrap());
    assert_eq!(store.blob(id, 0, BlobKind::Field).await.unwrap().unwrap(), b"123");
    assert_eq!(touchdown_rows(&store).await, [(0.1, 1.0)]);

    assert!(store.delete(id).await.unwrap());
    let left = "SELECT job_id FROM requests UNION SELECT job_id FROM tasks UNION SELECT job_id FROM results
                UNION SELECT job_id FROM runs UNION SELECT job_id FROM run_points UNION SELECT job_id FROM blobs";
    assert!(sqlx::query(left).fetch_all(&store.readers()).await.unwrap().is_empty());
}

#[tokio::test]
async fn a_write_whose_caller_hangs_up_still_ends() {
    let (store, id) = two_runs().await;
    assert!(futures_util::FutureExt::now_or_never(store.cancel(id)).is_none());
    let job = store.job_when_ended(id, tokio::time::sleep(PATIENCE)).await.unwrap().unwrap();
    assert_eq!(job.status, Status::Cancelled);
    assert!(store.claim(LEASE, &worker()).await.unwrap().is_none());
}

#[tokio::test]
async fn owners_take_turns_and_so_do_their_jobs() {
    let store = empty_store().await;
    let next_runs = async |count: usize| {
        let mut jobs = Vec::new();
        while jobs.len() < count {
            let claim = claim(&store, LEASE).await;
            jobs.extend(claim.task.run_index().map(|_| claim.job));
        }
        jobs
    };
    let sweep = created(submit(&store, "lab-a", None, 8).await);
    assert_eq!(next_runs(2).await, [sweep, sweep]);
    let single = created(submit(&store, "lab-a", None, 1).await);
    assert_eq!(next_runs(2).await, [single, sweep]);
    let second = created(submit(&store, "lab-a", None, 5).await);
    let other = created(submit(&store, "lab-b", None, 9).await);
    assert_eq!(next_runs(6).await, [other, second, other, sweep, other, second]);
}

#[tokio::test]
async fn a_key_makes_a_retry_safe_for_its_owner_alone() {
    let store = empty_store().await;
    let id = created(submit(&store, "lab-a", Some("key"), 15).await);
    assert_eq!(submit(&store, "lab-a", Some("key"), 15).await, Submitted::Repeated(id));
    assert_eq!(submit(&store, "lab-a", Some("key"), 1).await, Submitted::KeyReused);
    assert_ne!(created(submit(&store, "lab-b", Some("key"), 15).await), id);
    assert_eq!(store.queue_state().await.unwrap().queued, 32);
}

#[tokio::test]
async fn an_owner_gets_room_back_as_tasks_end() {
    let (store, first) = two_runs().await;
    let second = created(submit(&store, "lab-a", None, 17).await);
    assert_eq!(submit(&store, "lab-a", None, 1).await, Submitted::QueueFull { open_tasks: 20 });
    store.cancel(first).await.unwrap();
    store.delete(first).await.unwrap();
    created(submit(&store, "lab-a", None, 1).await);
    store.delete(second).await.unwrap();
    assert_eq!(store.queue_state().await.unwrap().queued, 2);
}

#[tokio::test]
async fn an_identical_run_is_copied_unless_it_failed_or_the_limits_differ() {
    let (store, _) = two_runs().await;
    let (good, bad) = (claim(&store, LEASE).await, claim(&store, LEASE).await);
    let key = |claim: &Claim, triangles| CacheKey::of(claim.task, "", &WorkerKind::with_limit(triangles)).unwrap();
    store.finish(&good, &touchdown(&good, 1.0), Some(&key(&good, 100))).await.unwrap();
    store.finish(&bad, &Record::failure(bad.task, "it broke".into()), Some(&key(&bad, 100))).await.unwrap();

    let copy =
        store.cached(&key(&good, 100), Task::Run { index: 7, epsilon: 0.1, voltage: None }).await.unwrap().unwrap();
    assert!(matches!(copy.document, Some(Document::Run(run)) if run.index == 7 && run.stats.cached));
    assert_eq!(copy.blobs[0].data, b"123");
    assert!(store.cached(&key(&good, 200), good.task).await.unwrap().is_none());
    assert!(store.cached(&key(&bad, 100), bad.task).await.unwrap().is_none());
}

#[tokio::test]
async fn filters_take_text_literally_and_retention_spares_open_jobs() {
    let (store, open) = two_runs().await;
    let ended = created(submit(&store, "lab-b", None, 1).await);
    store.cancel(ended).await.unwrap();
    let listed = async |filter| store.jobs(&filter, 10).await.unwrap().iter().map(|job| job.id).collect::<Vec<_>>();
    let named = |name: &str| JobFilter { name: Some(name.into()), ..JobFilter::default() };
    assert_eq!(listed(named("0%_gRö")).await, [ended, open]);
    assert_eq!(listed(named("5_%")).await, []);
    assert_eq!(listed(JobFilter { status: Some(Status::Cancelled), ..JobFilter::default() }).await, [ended]);
    assert_eq!(listed(JobFilter { owner: Some("lab-a".into()), ..JobFilter::default() }).await, [open]);

    assert_eq!(store.delete_ended(Duration::from_secs(60)).await.unwrap(), 0);
    assert_eq!(store.delete_ended(Duration::ZERO).await.unwrap(), 1);
    assert_eq!(listed(JobFilter::default()).await, [open]);
}

#[tokio::test]
async fn workers_that_race_get_each_task_once_even_as_jobs_are_cancelled() {
    let store = empty_store().await;
    let mut jobs = Vec::new();
    for owner in ["lab-a", "lab-b", "lab-c", "lab-d"] {
        jobs.push(created(submit(&store, owner, None, 19).await));
    }
    let work = async || {
        while let Some(claim) = store.claim(LEASE, &worker()).await.unwrap() {
            assert_eq!(claim.attempt, 1);
            let record = if claim.task == Task::Skeleton { Record::default() } else { touchdown(&claim, 1.0) };
            store.finish(&claim, &record, None).await.unwrap();
            if claim.job == jobs[0] && claim.number >= 5 {
                store.delete(claim.job).await.unwrap();
            }
        }
    };
    futures_util::future::join_all((0..6).map(|_| work())).await;
    assert_eq!(touchdown_rows(&store).await.len(), 3 * 19);
    let queue = store.queue_state().await.unwrap();
    assert_eq!((queue.queued, queue.running), (0, 0));
}

#[tokio::test]
async fn a_copy_holds_everything_and_goes_only_into_an_empty_store() {
    let (store, id) = two_runs().await;
    let first = claim(&store, LEASE).await;
    store.finish(&first, &touchdown(&first, 0.1 + 0.2), None).await.unwrap();
    let copy = empty_store().await;
    store.copy_into(&copy).await.unwrap();
    assert_eq!(copy.runs(id).await.unwrap(), store.runs(id).await.unwrap());
    assert_eq!(touchdown_rows(&copy).await, [(0.1, 0.1 + 0.2)]);
    assert_eq!(copy.blob(id, 0, BlobKind::Field).await.unwrap().unwrap(), b"123");
    assert_eq!(claim(&copy, LEASE).await.task.run_index(), Some(1));
    assert!(matches!(store.copy_into(&copy).await, Err(StoreError::NotEmpty)));
}

#[tokio::test]
async fn a_worker_passes_over_what_it_has_declined_or_cannot_read() {
    let (store, unreadable) = two_runs().await;
    let future = sqlx::query(r#"UPDATE tasks SET spec = '{"kind": "future"}' WHERE status = 'queued'"#);
    future.execute(&store.writer()).await.unwrap();
    let declined = created(submit(&store, "lab-a", None, 1).await);
    store.decline(declined, &worker(), "more room").await.unwrap();
    let plain = created(submit(&store, "lab-a", None, 1).await);
    for _ in 0..2 {
        assert_eq!(claim(&store, LEASE).await.job, plain);
    }
    assert!(store.claim(LEASE, &worker()).await.unwrap().is_none());
    assert!(store.job(unreadable).await.unwrap().unwrap().waiting_for.unwrap().contains("kinds of task"));
    assert_eq!(store.claim(LEASE, &WorkerKind::with_limit(10_000)).await.unwrap().unwrap().job, declined);
    assert_eq!(store.job(declined).await.unwrap().unwrap().waiting_for, None);
}

#[tokio::test]
async fn the_first_release_sees_neither_a_fenced_task_nor_its_lease() {
    let store = empty_store().await;
    let request = r#"{"geometry": {"outer": {"circle": {"radius": 1}}}, "edges": {"outer": "clamped"},
                      "epsilon": 0.1, "limiters": {"radius": 0.1}}"#;
    let job =
        CheckedJob::of(&Study::read(request.as_bytes(), &Limits::default()).unwrap(), Limits::only_triangles(1000))
            .unwrap();
    store.submit(Submission { job, owner: String::new(), idempotency_key: None, max_open_tasks: 9 }).await.unwrap();
    let assert_hidden = async || {
        let seen = sqlx::query("SELECT 1 FROM tasks WHERE status = 'queued' OR lease_expires_at <= $1");
        assert!(seen.bind(now() + 60_000).fetch_all(&store.readers()).await.unwrap().is_empty());
    };
    for kind in ["skeleton", "run", "review"] {
        assert_hidden().await;
        let abandoned = claim(&store, Duration::ZERO).await;
        assert_hidden().await;
        store.release(&claim(&store, LEASE).await).await.unwrap();
        assert_hidden().await;
        let last = claim(&store, LEASE).await;
        assert_eq!((abandoned.task.kind(), last.task.kind(), last.attempt), (kind, kind, 3));
        assert!(store.finish(&last, &Record::default(), None).await.unwrap());
    }
}

#[tokio::test]
async fn a_result_of_a_later_form_is_not_misread() {
    let (store, id) = two_runs().await;
    let first = claim(&store, LEASE).await;
    store.finish(&first, &touchdown(&first, 1.0), None).await.unwrap();
    sqlx::query("UPDATE results SET version = 2").execute(&store.writer()).await.unwrap();
    assert!(matches!(store.runs(id).await, Err(StoreError::NewerDocument(2))));
}
