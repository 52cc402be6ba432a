use std::time::Duration;

use super::*;
use crate::study::result::{Outcome, Run, SetKind, TouchdownSet, Trough};
use crate::study::{Study, Task};

/// A job of two runs whose skeleton task has been claimed and finished.
async fn two_runs() -> (Store, JobId) {
    let store = Store::open("sqlite::memory:").await.unwrap();
    let study = Study::read(br#"{"geometry": {"outer": {"circle": {"radius": 1}}}, "epsilon": [0.1, 0.2]}"#).unwrap();
    let id = store.submit(&study).await.unwrap();
    let skeleton = claim(&store, LEASE).await;
    assert_eq!(skeleton.task, Task::Skeleton);
    assert!(store.finish(&skeleton, &Record { document: None, blobs: Vec::new(), error: None }).await.unwrap());
    (store, id)
}

async fn claim(store: &Store, lease: Duration) -> Claim {
    store.claim(lease).await.unwrap().expect("a waiting task")
}

fn touchdown(claim: &Claim, x: f64) -> Record {
    let Task::Run { index, epsilon } = claim.task else { panic!("not a run") };
    let run = Run {
        outcome: Outcome::Touchdown,
        time: Some(0.3),
        touchdown_set: Some(TouchdownSet { kind: SetKind::Points, points: vec![[x, 0.0]] }),
        troughs: vec![Trough { point: [x, 0.0], u: -0.99, lag: Some(0.0) }],
        error: None,
        ..Run::failed(index, epsilon, String::new())
    };
    let blobs = vec![Blob { kind: BlobKind::Field, data: b"123".to_vec() }];
    Record { document: Some(Document::Run(Box::new(run))), blobs, error: None }
}

async fn touchdown_rows(store: &Store) -> Vec<(f64, f64)> {
    let sql = "SELECT epsilon, x FROM runs JOIN run_points USING (job_id, task) WHERE role = 'touchdown' ORDER BY task";
    sqlx::query_as(sql).fetch_all(&store.readers).await.unwrap()
}

#[tokio::test]
async fn a_worker_whose_lease_was_taken_over_writes_nothing() {
    let (store, id) = two_runs().await;
    let stale = claim(&store, Duration::ZERO).await;
    let fresh = claim(&store, LEASE).await;
    assert_eq!((fresh.task, fresh.attempt), (stale.task, 2));

    assert!(!store.heartbeat(&stale, 0.9).await.unwrap());
    assert!(!store.finish(&stale, &touchdown(&stale, 1.0)).await.unwrap());
    store.release(&stale).await.unwrap();
    assert!(store.finish(&fresh, &touchdown(&fresh, 2.0)).await.unwrap());
    assert!(!store.finish(&fresh, &touchdown(&fresh, 3.0)).await.unwrap());
    assert_eq!(touchdown_rows(&store).await, [(0.1, 2.0)]);
    assert_eq!(store.job(id).await.unwrap().unwrap().runs_finished, 1);
}

#[tokio::test]
async fn a_heartbeat_keeps_the_lease_and_shows_progress() {
    let (store, id) = two_runs().await;
    let first = claim(&store, Duration::ZERO).await;
    assert!(store.heartbeat(&first, 0.25).await.unwrap());
    assert_eq!(claim(&store, LEASE).await.task.run_index(), Some(1));
    assert!(store.claim(LEASE).await.unwrap().is_none());
    assert_eq!(store.job(id).await.unwrap().unwrap().runs_under_way, 0.25);

    store.release(&first).await.unwrap();
    assert_eq!(claim(&store, LEASE).await.task, first.task);
}

#[tokio::test]
async fn a_failed_run_fails_the_job_at_its_end_and_spares_the_others() {
    let (store, id) = two_runs().await;
    let (first, second) = (claim(&store, LEASE).await, claim(&store, LEASE).await);
    store.finish(&second, &Record::failure(second.task, "it broke".into())).await.unwrap();
    assert_eq!(store.job(id).await.unwrap().unwrap().status, Status::Running);
    store.finish(&first, &touchdown(&first, 1.0)).await.unwrap();

    let job = store.job(id).await.unwrap().unwrap();
    assert_eq!((job.status, job.runs_finished, job.runs_failed), (Status::Failed, 2, 1));
    assert_eq!(job.error.as_deref(), Some("run 1 failed: it broke"));
    let outcomes: Vec<_> = store.runs(id).await.unwrap().iter().map(|run| run.outcome).collect();
    assert_eq!(outcomes, [Outcome::Touchdown, Outcome::Failed]);
}

#[tokio::test]
async fn cancelling_keeps_finished_runs_and_deleting_leaves_no_rows() {
    let (store, id) = two_runs().await;
    let (first, second) = (claim(&store, LEASE).await, claim(&store, LEASE).await);
    store.finish(&first, &touchdown(&first, 1.0)).await.unwrap();
    store.cancel(id).await.unwrap();
    assert!(!store.finish(&second, &touchdown(&second, 2.0)).await.unwrap());
    assert_eq!(store.blob(id, 0, BlobKind::Field).await.unwrap().unwrap(), b"123");
    assert_eq!(touchdown_rows(&store).await, [(0.1, 1.0)]);

    assert!(store.delete(id).await.unwrap());
    let left = "SELECT job_id FROM requests UNION SELECT job_id FROM tasks UNION SELECT job_id FROM results
                UNION SELECT job_id FROM runs UNION SELECT job_id FROM run_points UNION SELECT job_id FROM blobs";
    assert!(sqlx::query(left).fetch_all(&store.readers).await.unwrap().is_empty());
}

#[tokio::test]
async fn a_write_whose_caller_hangs_up_still_ends() {
    let (store, id) = two_runs().await;
    assert!(futures_util::FutureExt::now_or_never(store.cancel(id)).is_none());
    let job = store.job_when_ended(id, tokio::time::sleep(PATIENCE)).await.unwrap().unwrap();
    assert_eq!(job.status, Status::Cancelled);
    assert!(store.claim(LEASE).await.unwrap().is_none());
}
