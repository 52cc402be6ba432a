//! Bounds each call to a database server. A connection that a firewall or a crash has cut gives no error, only silence.

use std::time::Duration;

use super::dialect::Dialect;
use super::{PATIENCE, Result, Store, StoreError};

/// For a few rows. It leaves the pool time to give its own reason first.
pub const SHORT: Duration = PATIENCE.saturating_add(Duration::from_secs(1));
/// For documents and blobs whose size is not known beforehand, and for all the rows of a job.
pub const LONG: Duration = Duration::from_secs(120);
/// In bytes a second. A slower link counts as a dead one.
const SLOWEST_LINK: f64 = 5e3;

pub fn for_sending(bytes: usize) -> Duration {
    SHORT + Duration::from_secs_f64(bytes as f64 / SLOWEST_LINK)
}

pub trait Bounded<T, E: Into<StoreError>>: Future<Output = std::result::Result<T, E>> + Sized {
    async fn within(self, store: &Store, deadline: Duration) -> Result<T> {
        let outcome = match store.dialect {
            Dialect::Sqlite => Ok(self.await),
            Dialect::Postgres => tokio::time::timeout(deadline, self).await,
        };
        let outcome = outcome.map_or(Err(StoreError::NoAnswer), |outcome| outcome.map_err(Into::into));
        let outcome = outcome.inspect_err(|error| store.last_full.note(error));
        let is_silent = matches!(outcome, Err(StoreError::NoAnswer | StoreError::Database(sqlx::Error::PoolTimedOut)));
        if is_silent && store.dialect == Dialect::Postgres {
            store.replace_connections();
        }
        outcome
    }
}

impl<T, E: Into<StoreError>, F: Future<Output = std::result::Result<T, E>>> Bounded<T, E> for F {}
