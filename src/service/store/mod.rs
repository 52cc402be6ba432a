//! The database, which is also the queue. All SQL is here.
//!
//! PostgreSQL locks rows, so every transaction takes them in one order: tasks by number, their job, its owner.

mod cache;
mod claim;
mod connect;
mod copy;
mod dialect;
mod jobs;
mod queue;
mod record;
mod results;
mod rows;
mod schema;
mod signals;
mod submit;
#[cfg(test)]
mod tests;
mod tokens;
mod upkeep;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;
use sqlx::postgres::PgDatabaseError;
use sqlx::{Any, AnyPool};

pub use claim::{CacheKey, Claim};
use dialect::Dialect;
pub use jobs::{Job, JobFilter, JobId, Status};
pub use queue::LEASE;
pub use record::{Blob, BlobKind, Document, Record};
use signals::Signals;
pub use submit::{Submission, Submitted};

type Transaction = sqlx::Transaction<'static, Any>;
type Result<T> = std::result::Result<T, StoreError>;

/// How long to wait for a free connection.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("write the URL as sqlite://PATH or postgres://USER@HOST/DATABASE")]
    UnknownScheme,
    #[error("it is not empty, and stores cannot be merged")]
    NotEmpty,
    #[error(transparent)]
    Database(#[from] sqlx::Error),
    #[error(transparent)]
    Migration(#[from] sqlx::migrate::MigrateError),
    #[error("a stored document cannot be read: {0}")]
    Document(#[from] serde_json::Error),
    #[error("cannot create {}: {source}", path.display())]
    Backup { path: PathBuf, source: std::io::Error },
    #[error("the work was cut short: {0}")]
    Interrupted(#[from] tokio::task::JoinError),
}

impl StoreError {
    /// Whether the same call may succeed later: the database is locked, full or out of reach.
    pub fn is_transient(&self) -> bool {
        /// BUSY, LOCKED, NOMEM, READONLY, IOERR, FULL and CANTOPEN.
        const SQLITE: [u32; 7] = [5, 6, 7, 8, 10, 13, 14];
        /// A lost connection, a deadlock, a lack of resources, a shutdown, an I/O error, two time-outs and a standby.
        const POSTGRES: [&str; 8] = ["08", "40", "53", "57", "58", "55P03", "25P03", "25006"];
        use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Protocol, Tls};
        match self {
            Self::Database(Database(error)) => match (error.try_downcast_ref::<PgDatabaseError>(), error.code()) {
                (Some(error), _) => POSTGRES.iter().any(|class| error.code().starts_with(class)),
                (None, code) => {
                    code.and_then(|code| code.parse::<u32>().ok()).is_some_and(|code| SQLITE.contains(&(code & 0xFF)))
                }
            },
            Self::Database(PoolTimedOut | PoolClosed | Io(_) | Tls(_) | Protocol(_)) => true,
            _ => false,
        }
    }
}

#[derive(Clone)]
pub struct Store {
    dialect: Dialect,
    writer: AnyPool,
    readers: AnyPool,
    signals: Arc<Signals>,
}

impl Store {
    pub async fn ping(&self) -> Result<()> {
        sqlx::query("SELECT id FROM jobs LIMIT 1").fetch_optional(&self.readers).await?;
        Ok(())
    }

    pub async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }

    async fn begin(&self) -> Result<Transaction> {
        Ok(self.writer.begin_with(self.dialect.begin()).await?)
    }

    /// Runs a write to its end even if the caller is dropped, as a handler is when its client hangs up.
    async fn detached<T: Send + 'static, F>(&self, write: impl FnOnce(Self) -> F) -> Result<T>
    where
        F: Future<Output = Result<T>> + Send + 'static,
    {
        tokio::spawn(write(self.clone())).await?
    }
}

fn now() -> i64 {
    jiff::Timestamp::now().as_millisecond()
}

fn since(instant: i64) -> Duration {
    Duration::from_millis((now() - instant).try_into().unwrap_or(0))
}

/// The name that the API gives to a value of an enum.
fn name_of(value: impl Serialize) -> Result<Option<String>> {
    Ok(serde_json::to_value(value)?.as_str().map(str::to_owned))
}
