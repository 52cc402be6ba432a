//! The database, which is also the queue. All SQL is here.

mod jobs;
mod queue;
mod record;
mod results;
mod signals;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{Sqlite, SqlitePool};

pub use jobs::{Job, JobId, Status};
pub use queue::{Claim, LEASE};
pub use record::{Blob, BlobKind, Document, Record};
use signals::Signals;

type Transaction = sqlx::Transaction<'static, Sqlite>;
type Result<T> = std::result::Result<T, StoreError>;

/// How long to wait for another process's lock, or for a free connection.
const PATIENCE: Duration = Duration::from_secs(10);
const READERS: u32 = 4;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("only SQLite is supported: write the URL as sqlite://PATH")]
    UnknownScheme,
    #[error(transparent)]
    Database(#[from] sqlx::Error),
    #[error(transparent)]
    Migration(#[from] sqlx::migrate::MigrateError),
    #[error("a stored document cannot be read: {0}")]
    Document(#[from] serde_json::Error),
    #[error("the work was cut short: {0}")]
    Interrupted(#[from] tokio::task::JoinError),
}

impl StoreError {
    /// Whether the same call may succeed later: the database is locked, full or out of reach.
    pub fn is_transient(&self) -> bool {
        /// SQLite's BUSY, LOCKED, NOMEM, READONLY, IOERR, FULL and CANTOPEN.
        const CODES: [u32; 7] = [5, 6, 7, 8, 10, 13, 14];
        match self {
            Self::Database(sqlx::Error::Database(error)) => error
                .code()
                .and_then(|code| code.parse::<u32>().ok())
                .is_some_and(|code| CODES.contains(&(code & 0xFF))),
            Self::Database(sqlx::Error::PoolTimedOut | sqlx::Error::PoolClosed | sqlx::Error::Io(_)) => true,
            _ => false,
        }
    }
}

#[derive(Clone)]
pub struct Store {
    /// One connection, so that writers queue here in turn and never spin on SQLite's lock.
    writer: SqlitePool,
    readers: SqlitePool,
    signals: Arc<Signals>,
}

impl Store {
    /// Creates the database if need be, and brings its schema up to date.
    pub async fn open(url: &str) -> Result<Self> {
        if !url.starts_with("sqlite:") {
            return Err(StoreError::UnknownScheme);
        }
        let options = url.parse::<SqliteConnectOptions>()?.foreign_keys(true).busy_timeout(PATIENCE);
        let writing = options.clone().create_if_missing(true).journal_mode(SqliteJournalMode::Wal);
        // Under WAL, NORMAL loses nothing when the process dies, and spares an fsync for each task.
        let writer = pool(1).connect_with(writing.synchronous(SqliteSynchronous::Normal)).await?;
        sqlx::migrate!().run(&writer).await?;
        let in_memory = url.contains(":memory:") || url.contains("mode=memory");
        let readers = if in_memory { writer.clone() } else { pool(READERS).connect_with(options).await? };
        Ok(Self { writer, readers, signals: Arc::default() })
    }

    pub async fn ping(&self) -> Result<()> {
        sqlx::query("SELECT id FROM jobs LIMIT 1").fetch_optional(&self.readers).await?;
        Ok(())
    }

    pub async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }

    /// Takes the write lock at once: a transaction that reads first could not wait for it later.
    async fn begin(&self) -> Result<Transaction> {
        Ok(self.writer.begin_with("BEGIN IMMEDIATE").await?)
    }

    /// Runs a write to its end even if the caller is dropped, as a handler is when its client hangs up.
    async fn detached<T: Send + 'static, F>(&self, write: impl FnOnce(Self) -> F) -> Result<T>
    where
        F: Future<Output = Result<T>> + Send + 'static,
    {
        tokio::spawn(write(self.clone())).await?
    }
}

fn pool(connections: u32) -> SqlitePoolOptions {
    let options = SqlitePoolOptions::new().max_connections(connections).acquire_timeout(PATIENCE);
    // A connection to a local file does not go stale.
    options.test_before_acquire(false).idle_timeout(None).max_lifetime(None)
}

fn now() -> i64 {
    jiff::Timestamp::now().as_millisecond()
}

/// The rows of one `INSERT`, few enough for any database's limit on parameters.
const ROWS_PER_INSERT: usize = 500;
