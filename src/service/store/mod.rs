//! The database, which is also the queue. All SQL is here.

mod cache;
mod jobs;
mod queue;
mod record;
mod results;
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
use sha2::{Digest, Sha256};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{Sqlite, SqlitePool};

pub use cache::CacheKey;
pub use jobs::{Job, JobFilter, JobId, Status};
pub use queue::{Claim, LEASE};
pub use record::{Blob, BlobKind, Document, Record};
use signals::Signals;
pub use submit::{Submission, Submitted};

type Transaction = sqlx::Transaction<'static, Sqlite>;
type Result<T> = std::result::Result<T, StoreError>;

/// How long to wait for another process's lock, or for a free connection.
const PATIENCE: Duration = Duration::from_secs(5);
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
    #[error("cannot create {}: {source}", path.display())]
    Backup { path: PathBuf, source: std::io::Error },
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
        Self::connect(url, true).await
    }

    pub async fn open_existing(url: &str) -> Result<Self> {
        Self::connect(url, false).await
    }

    async fn connect(url: &str, create: bool) -> Result<Self> {
        if !url.starts_with("sqlite:") {
            return Err(StoreError::UnknownScheme);
        }
        let options = url.parse::<SqliteConnectOptions>()?.foreign_keys(true).busy_timeout(PATIENCE);
        let writing = options.clone().create_if_missing(create).journal_mode(SqliteJournalMode::Wal);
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

fn since(instant: i64) -> Duration {
    Duration::from_millis((now() - instant).try_into().unwrap_or(0))
}

/// SHA-256, in hexadecimal.
fn digest(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The name that the API gives to a value of an enum.
fn name_of(value: impl Serialize) -> Result<Option<String>> {
    Ok(serde_json::to_value(value)?.as_str().map(str::to_owned))
}

/// The rows of one `INSERT`, few enough for any database's limit on parameters.
const ROWS_PER_INSERT: usize = 500;
