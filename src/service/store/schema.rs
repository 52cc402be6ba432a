//! Which version a database's tables have, and how they are made or upgraded.

use std::time::{Duration, Instant};

use sqlx::migrate::{Migration, MigrationType, Migrator};
use sqlx::{AssertSqlSafe, SqlSafeStr};

use super::deadline::{Bounded, SHORT};
use super::dialect::Dialect;
use super::{PATIENCE, Result, Store, StoreError};

/// Listed here, since sqlx's macro for it would build both database drivers a second time.
const MIGRATIONS: [(&str, &str); 5] = [
    ("jobs", include_str!("../../../migrations/0001_jobs.sql")),
    ("tokens", include_str!("../../../migrations/0002_tokens.sql")),
    ("mixed workers", include_str!("../../../migrations/0003_mixed_workers.sql")),
    ("variants", include_str!("../../../migrations/0004_variants.sql")),
    ("task state", include_str!("../../../migrations/0005_task_state.sql")),
];
pub const LATEST: usize = MIGRATIONS.len();
const LEDGER: &str = "_sqlx_migrations";

/// A migration's checksum follows its line ends, which a clone on Windows may have changed. So each is given those
/// that it had in the build which applied it, if it is among the `applied` checksums.
fn migrations(count: usize, applied: &[Vec<u8>]) -> Vec<Migration> {
    let migration = |(index, (name, sql)): (usize, (&'static str, &str))| {
        let [usual, of_windows] = ["\n", "\r\n"].map(|line_end| {
            let sql = AssertSqlSafe(sql.replace("\r\n", "\n").replace('\n', line_end)).into_sql_str();
            Migration::new(index as i64 + 1, name.into(), MigrationType::Simple, sql, false)
        });
        if applied.get(index).is_some_and(|found| of_windows.checksum == *found) { of_windows } else { usual }
    };
    MIGRATIONS.into_iter().enumerate().take(count).map(migration).collect()
}

impl Store {
    /// How many migrations it has had: 0 if it is ours to fill. This changes nothing.
    pub(super) async fn schema_version(&self) -> Result<usize> {
        Ok(self.applied_checksums().await?.len())
    }

    async fn applied_checksums(&self) -> Result<Vec<Vec<u8>>> {
        let tables = sqlx::query_scalar(self.dialect.tables_that_matter());
        let tables: Vec<String> = tables.fetch_all(&self.readers()).within(self, SHORT).await?;
        if !tables.iter().any(|table| table == LEDGER) {
            return if tables.is_empty() { Ok(Vec::new()) } else { Err(StoreError::NotAStore) };
        }
        let checksums = sqlx::query_scalar("SELECT checksum FROM _sqlx_migrations ORDER BY version");
        let checksums: Vec<Vec<u8>> = checksums.fetch_all(&self.readers()).within(self, SHORT).await?;
        match migrations(LATEST, &checksums).iter().zip(&checksums).all(|(known, found)| known.checksum == *found) {
            false => Err(StoreError::NotAStore),
            true if checksums.len() > LATEST => Err(StoreError::NewerSchema),
            true => Ok(checksums),
        }
    }

    /// Needs no right to create anything unless there is something to do.
    pub(super) async fn upgrade_to(&self, version: usize) -> Result<()> {
        let applied = self.applied_checksums().await?;
        let is_behind = applied.len() < version;
        let migrator = Migrator::with_migrations(migrations(version, &applied));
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
