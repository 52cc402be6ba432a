//! The database, which is also the queue. All SQL is here.
//!
//! PostgreSQL locks rows, so every transaction takes them in one order: tasks by number, their job, its owner.

mod backup;
mod cache;
mod claim;
mod connect;
mod copy;
mod deadline;
mod dialect;
mod fence;
mod jobs;
mod leases;
mod negotiate;
mod queue;
mod readiness;
mod record;
mod results;
mod rows;
mod schema;
mod signals;
mod submit;
#[cfg(test)]
mod tests;
mod tokens;
mod tunnel;
mod upkeep;

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use sqlx::Any;
use sqlx::postgres::PgDatabaseError;

pub use claim::{CacheKey, Claim, WorkerKind};
use connect::Pools;
pub use connect::is_temporary;
use deadline::Bounded;
use dialect::Dialect;
pub use jobs::{Job, JobFilter, JobId, Status};
pub use leases::LEASE;
pub use record::{Blob, BlobKind, Document, Record};
use signals::Signals;
pub use submit::{CheckedJob, Submission, Submitted};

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
    #[error("it is not a store of touchdown's. Check the URL")]
    NotAStore,
    #[error("a newer version of touchdown has upgraded it. Use that version, or a backup from before the upgrade")]
    NewerSchema,
    #[error("A newer version of touchdown wrote this result, in format {0}. Upgrade this server to read it.")]
    NewerDocument(i64),
    #[error("it does not answer")]
    NoAnswer,
    #[error("its disk is full")]
    Full,
    #[error(
        "its certificate was refused: {0}. Name the authority that signed it in `sslrootcert`. The certificate must be \
         of X.509 version 3, with CA:FALSE and the host in its subjectAltName. To encrypt without a check, give \
         `sslmode=require` and have no `sslrootcert` or ~/.postgresql/root.crt"
    )]
    Certificate(String),
    #[error("TLS could not be set up: {0}. Turn `ssl` on in the server, or give `sslmode=prefer`")]
    NoTls(String),
    #[error(transparent)]
    Database(#[from] sqlx::Error),
    #[error("its tables must be made or upgraded, as `touchdown upgrade` does for their owner, and that failed: {0}")]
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
            Self::NoAnswer | Self::Full | Self::Database(PoolTimedOut | PoolClosed | Io(_) | Tls(_) | Protocol(_)) => {
                true
            }
            _ => false,
        }
    }

    fn is_lack_of_room(&self) -> bool {
        /// SQLite's FULL and its two errors of writing and growing a file; PostgreSQL's `disk_full`.
        const CODES: [&str; 4] = ["13", "778", "4874", "53100"];
        let Self::Database(sqlx::Error::Database(error)) = self else { return false };
        error.code().is_some_and(|code| CODES.contains(&&*code))
    }

    /// Whether a server has answered, but takes no connection now: it has too many, or is starting.
    pub fn is_refused_for_now(&self) -> bool {
        let Self::Database(sqlx::Error::Database(error)) = self else { return false };
        error.code().is_some_and(|code| ["53300", "57P03"].contains(&&*code))
    }
}

#[derive(Clone)]
pub struct Store {
    dialect: Dialect,
    pools: Arc<Mutex<Pools>>,
    signals: Arc<Signals>,
    last_full: Arc<readiness::LastFull>,
    /// To PostgreSQL.
    route: Option<Arc<negotiate::Route>>,
}

impl Store {
    pub async fn close(&self) {
        self.signals.closed.cancel();
        self.readers().close().await;
        self.writer().close().await;
    }

    async fn begin(&self) -> Result<Transaction> {
        Ok(self.writer().begin_with(self.dialect.begin()).await?)
    }

    /// Runs a write to its end even if the caller is dropped, as a handler is when its client hangs up.
    async fn detached<T: Send + 'static, F>(&self, deadline: Duration, write: impl FnOnce(Self) -> F) -> Result<T>
    where
        F: Future<Output = Result<T>> + Send + 'static,
    {
        let (store, write) = (self.clone(), write(self.clone()));
        tokio::spawn(async move { write.within(&store, deadline).await }).await?
    }
}

fn now() -> i64 {
    jiff::Timestamp::now().as_millisecond()
}

fn since(instant: i64) -> Duration {
    Duration::from_millis((now() - instant).try_into().unwrap_or(0))
}
