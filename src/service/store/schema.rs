//! Which version a database's tables have, and how they are made or upgraded.

use std::time::{Duration, Instant};

use sqlx::SqlSafeStr;
use sqlx::migrate::{Migration, MigrationType, Migrator};

use super::deadline::{Bounded, SHORT};
use super::dialect::Dialect;
use super::{PATIENCE, Result, Store, StoreError};

/// Listed here, since sqlx's macro for it would build both database drivers a second time.
const MIGRATIONS: [(&str, &str); 5] = [
    ("jobs", include_str!("../../../migrations/0001_jobs.sql")),
    ("tokens", include_str!("../../../migrations/0002_tokens.sql")),
    ("mixed workers", include_str!("../../../migrations/0003_mixed_workers.sql")),
    ("variants", include_str!("../../../migrations/0004_variants.sql")),
    ("task errors", include_str!("../../../migrations/0005_task_errors.sql")),
];
pub const LATEST: usize = MIGRATIONS.len();
const LEDGER: &str = "_sqlx_migrations";

fn migrations(count: usize) -> Vec<Migration> {
    let migration = |(version, (name, sql)): (i64, (&'static str, &'static str))| {
        Migration::new(version, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
    };
    (1..).zip(MIGRATIONS).take(count).map(migration).collect()
}

impl Store {
    /// How many migrations it has had: 0 if it is ours to fill. This changes nothing.
    pub(super) async fn schema_version(&self) -> Result<usize> {
        let tables = sqlx::query_scalar(self.dialect.tables_that_matter());
        let tables: Vec<String> = tables.fetch_all(&self.readers()).within(self, SHORT).await?;
        if !tables.iter().any(|table| table == LEDGER) {
            return if tables.is_empty() { Ok(0) } else { Err(StoreError::NotAStore) };
        }
        let checksums = sqlx::query_scalar("SELECT checksum FROM _sqlx_migrations ORDER BY version");
        let checksums: Vec<Vec<u8>> = checksums.fetch_all(&self.readers()).within(self, SHORT).await?;
        match migrations(LATEST).iter().zip(&checksums).all(|(known, found)| known.checksum == *found) {
            false => Err(StoreError::NotAStore),
            true if checksums.len() > LATEST => Err(StoreError::NewerSchema),
            true => Ok(checksums.len()),
        }
    }

    /// Needs no right to create anything unless there is something to do.
    pub(super) async fn upgrade_to(&self, version: usize) -> Result<()> {
        let is_behind = self.schema_version().await? < version;
        let migrator = Migrator::with_migrations(migrations(version));
        match self.dialect {
            Dialect::Postgres if is_behind => migrator.run(&self.writer()).await?,
            Dialect::Postgres => {}
            Dialect::Sqlite => {
                self.use_write_ahead_log().await?;
                if is_behind {
                    // sqlx takes no lock on SQLite, so two processes could both start.
                    let mut transaction = self.begin().await?;
                    migrator.run(&mut *transaction).await?;
                    transaction.commit().await?;
                }
            }
        }
        Ok(())
    }

    /// The mode stays with the file. SQLite does not wait for another process that is setting it too.
    async fn use_write_ahead_log(&self) -> Result<()> {
        let start = Instant::now();
        loop {
            match sqlx::query("PRAGMA journal_mode = WAL").execute(&self.writer()).await.map_err(StoreError::from) {
                Err(error) if error.is_transient() && start.elapsed() < PATIENCE => {
                    tokio::time::sleep(Duration::from_millis(20)).await;
                }
                outcome => return outcome.map(drop),
            }
        }
    }
}
