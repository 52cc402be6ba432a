//! Opens either kind of database.

use std::sync::Arc;
use std::time::Duration;

use sqlx::any::AnyPoolOptions;
use sqlx::{AnyPool, Connection, Executor};

use super::dialect::Dialect;
use super::{PATIENCE, Result, Store, StoreError};

const SQLITE_READERS: u32 = 4;
/// For each process. A worker needs one only for the instant of a claim, a heartbeat or a result.
const POSTGRES_CONNECTIONS: u32 = 8;
const POSTGRES_IDLE: Duration = Duration::from_secs(60);
/// A connection that has been idle for longer is tried before use, in case the server has restarted.
const TRUSTED_IDLE: Duration = Duration::from_secs(1);

/// Under WAL, NORMAL loses nothing when the process dies, and spares an fsync for each task.
const SQLITE_WRITER: &str = "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL";
/// A process that freezes inside a transaction loses its locks about when it loses its leases.
const POSTGRES_SESSION: &str =
    "SET idle_in_transaction_session_timeout = '5s'; SET lock_timeout = '10s'; SET client_min_messages = warning";

impl Store {
    /// Creates an SQLite file if need be, and brings the schema up to date.
    pub async fn open(url: &str) -> Result<Self> {
        Self::connect(url, true).await
    }

    pub async fn open_existing(url: &str) -> Result<Self> {
        Self::connect(url, false).await
    }

    async fn connect(url: &str, create: bool) -> Result<Self> {
        sqlx::any::install_default_drivers();
        let (dialect, [writer, readers]) = match url.split_once(':') {
            Some(("sqlite", file)) => (Dialect::Sqlite, sqlite(file.strip_prefix("//").unwrap_or(file), create).await?),
            Some(("postgres" | "postgresql", _)) => (Dialect::Postgres, postgres(url).await?),
            _ => return Err(StoreError::UnknownScheme),
        };
        super::schema::migrator().run(&writer).await?;
        let store = Self { dialect, writer, readers, signals: Arc::default() };
        if dialect == Dialect::Postgres {
            store.hear_other_processes(url);
        }
        Ok(store)
    }
}

fn pool(connections: u32, set_up: &'static str) -> AnyPoolOptions {
    let options =
        AnyPoolOptions::new().max_connections(connections).acquire_timeout(PATIENCE).test_before_acquire(false);
    options.after_connect(move |connection, _| Box::pin(async move { connection.execute(set_up).await.map(|_| ()) }))
}

/// One writing connection, so that writers queue in turn and never spin on SQLite's lock.
async fn sqlite(file: &str, create: bool) -> Result<[AnyPool; 2]> {
    let in_memory = file.contains(":memory:") || file.contains("mode=memory");
    let mode = if create && !in_memory && !file.contains("mode=") { "mode=rwc" } else { "" };
    let url = format!("sqlite:{file}{}{mode}", if file.contains('?') { '&' } else { '?' });
    // A connection to a local file does not go stale.
    let lasting = |options: AnyPoolOptions| options.idle_timeout(None).max_lifetime(None);
    let writer = lasting(pool(1, SQLITE_WRITER)).connect(&url).await?;
    let readers =
        if in_memory { writer.clone() } else { lasting(pool(SQLITE_READERS, "SELECT 1")).connect(&url).await? };
    Ok([writer, readers])
}

async fn postgres(url: &str) -> Result<[AnyPool; 2]> {
    // A pool would retry until it timed out, and so hide why it cannot connect.
    sqlx::AnyConnection::connect(url).await?.close().await?;
    let options =
        pool(POSTGRES_CONNECTIONS, POSTGRES_SESSION).idle_timeout(POSTGRES_IDLE).before_acquire(|connection, state| {
            Box::pin(async move { Ok(state.idle_for < TRUSTED_IDLE || connection.ping().await.is_ok()) })
        });
    let pool = options.connect(url).await?;
    Ok([pool.clone(), pool])
}
