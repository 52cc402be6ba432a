//! Opens either kind of database.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use sqlx::any::AnyPoolOptions;
use sqlx::{AnyPool, Connection, Executor};

use super::dialect::Dialect;
use super::schema::LATEST;
use super::{PATIENCE, Result, Store, StoreError, negotiate};

const SQLITE_READERS: u32 = 4;
const SERVER_CONNECTIONS: usize = 8;
/// A worker needs a connection only for the instant of a claim, a heartbeat or a result.
const WORKERS_PER_CONNECTION: usize = 8;
const POSTGRES_IDLE: Duration = Duration::from_secs(60);
/// A connection that has been idle for longer is tried before use, in case the server has restarted.
const TRUSTED_IDLE: Duration = Duration::from_secs(1);

/// Under WAL, NORMAL loses nothing when the process dies, and spares an fsync for each task.
const SQLITE_WRITER: &str = "PRAGMA synchronous = NORMAL";
/// A process that freezes inside a transaction loses its locks about when it loses its leases.
const POSTGRES_SESSION: &str =
    "SET idle_in_transaction_session_timeout = '5s'; SET lock_timeout = '10s'; SET client_min_messages = warning";

pub struct Pools {
    writer: AnyPool,
    readers: AnyPool,
    opened_at: Instant,
}

impl Store {
    /// For a server: creates an SQLite file if need be, and brings the tables up to date.
    pub async fn open(url: &str) -> Result<Self> {
        let store = Self::connect(url, true, SERVER_CONNECTIONS).await?;
        store.upgrade_to(LATEST).await?;
        store.hear_other_processes();
        Ok(store)
    }

    /// Brings the tables up to date too. Workers that only drain the queue save the connection that hears of new work.
    pub async fn open_for_workers(url: &str, workers: usize, awaits_work: bool) -> Result<Self> {
        // With two, heartbeats go on while a result is sent.
        let store = Self::connect(url, false, (workers / WORKERS_PER_CONNECTION).clamp(2, SERVER_CONNECTIONS)).await?;
        store.upgrade_to(LATEST).await?;
        if awaits_work {
            store.hear_other_processes();
        }
        Ok(store)
    }

    /// Leaves an older store as it is, so only tokens and whole copies may be asked of it.
    pub async fn open_unchanged(url: &str) -> Result<Self> {
        let store = Self::connect(url, false, 1).await?;
        if store.schema_version().await? == 0 { Err(StoreError::NotAStore) } else { Ok(store) }
    }

    /// The same, but makes a store where there is none.
    pub async fn open_unchanged_or_create(url: &str) -> Result<Self> {
        let store = Self::connect(url, true, 1).await?;
        if store.schema_version().await? == 0 {
            store.upgrade_to(LATEST).await?;
        }
        Ok(store)
    }

    /// Looks at no table. `connections` is for PostgreSQL.
    pub async fn connect(url: &str, creates_file: bool, connections: usize) -> Result<Self> {
        sqlx::any::install_default_drivers();
        let mut route = None;
        let (dialect, [writer, readers]) = match url.split_once(':') {
            Some(("sqlite", file)) => {
                (Dialect::Sqlite, sqlite(file.strip_prefix("//").unwrap_or(file), creates_file).await?)
            }
            Some(("postgres" | "postgresql", _)) => {
                let found = tokio::time::timeout(2 * PATIENCE, negotiate::route(url)).await;
                let found = route.insert(Arc::new(found.map_err(|_| StoreError::NoAnswer)??));
                (Dialect::Postgres, postgres(&found.url, connections as u32)?)
            }
            _ => return Err(StoreError::UnknownScheme),
        };
        let pools = Arc::new(Mutex::new(Pools { writer, readers, opened_at: Instant::now() }));
        Ok(Self { dialect, pools, signals: Arc::default(), last_full: Arc::default(), route })
    }

    fn pools(&self) -> MutexGuard<'_, Pools> {
        self.pools.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn writer(&self) -> AnyPool {
        self.pools().writer.clone()
    }

    pub(super) fn readers(&self) -> AnyPool {
        self.pools().readers.clone()
    }

    /// sqlx waits without end to take back a silent connection, whose place in the pool is then lost.
    pub(super) fn replace_connections(&self) {
        let mut pools = self.pools();
        let old = pools.writer.clone();
        if pools.opened_at.elapsed() > PATIENCE && !old.is_closed() {
            let new = old.options().clone().connect_lazy_with((*old.connect_options()).clone());
            *pools = Pools { writer: new.clone(), readers: new, opened_at: Instant::now() };
            tokio::spawn(async move { tokio::time::timeout(PATIENCE, old.close()).await });
        }
    }
}

/// Whether what is written there is gone when the process ends.
pub fn is_temporary(url: &str) -> bool {
    let Some(file) = url.strip_prefix("sqlite:") else { return false };
    let path = file.strip_prefix("//").unwrap_or(file).split('?').next().unwrap_or_default();
    ["", "file:"].contains(&path) || [":memory:", "mode=memory", "vfs=memdb"].iter().any(|mark| file.contains(mark))
}

fn pool(connections: u32, set_up: &'static str) -> AnyPoolOptions {
    let options =
        AnyPoolOptions::new().max_connections(connections).acquire_timeout(PATIENCE).test_before_acquire(false);
    options.after_connect(move |connection, _| Box::pin(async move { connection.execute(set_up).await.map(|_| ()) }))
}

/// One writing connection, so that writers queue in turn and never spin on SQLite's lock.
async fn sqlite(file: &str, create: bool) -> Result<[AnyPool; 2]> {
    let is_temporary = is_temporary(&format!("sqlite:{file}"));
    let mode = if create && !is_temporary && !file.contains("mode=") { "mode=rwc" } else { "" };
    let url = format!("sqlite:{file}{}{mode}", if file.contains('?') { '&' } else { '?' });
    // A connection to a local file does not go stale.
    let lasting = |options: AnyPoolOptions| options.idle_timeout(None).max_lifetime(None);
    try_once(&url, SQLITE_WRITER).await?;
    let writer = lasting(pool(1, SQLITE_WRITER)).connect(&url).await?;
    let readers =
        if is_temporary { writer.clone() } else { lasting(pool(SQLITE_READERS, "SELECT 1")).connect(&url).await? };
    Ok([writer, readers])
}

fn postgres(url: &str, connections: u32) -> Result<[AnyPool; 2]> {
    let options =
        pool(connections, POSTGRES_SESSION).idle_timeout(POSTGRES_IDLE).before_acquire(|connection, state| {
            Box::pin(async move { Ok(state.idle_for < TRUSTED_IDLE || connection.ping().await.is_ok()) })
        });
    let pool = options.connect_lazy(url)?;
    Ok([pool.clone(), pool])
}

/// A pool would retry until it timed out, and so hide why it cannot connect.
async fn try_once(url: &str, set_up: &'static str) -> sqlx::Result<()> {
    let mut connection = sqlx::AnyConnection::connect(url).await?;
    connection.execute(set_up).await?;
    connection.close().await
}
