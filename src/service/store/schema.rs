//! The tables, as migrations.

use sqlx::SqlSafeStr;
use sqlx::migrate::{Migration, MigrationType, Migrator};

/// Listed here, since sqlx's macro for it would build both database drivers a second time.
const MIGRATIONS: [(&str, &str); 2] = [
    ("jobs", include_str!("../../../migrations/0001_jobs.sql")),
    ("tokens", include_str!("../../../migrations/0002_tokens.sql")),
];

pub fn migrator() -> Migrator {
    let migration = |(version, (name, sql)): (i64, (&'static str, &'static str))| {
        Migration::new(version, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
    };
    Migrator::with_migrations((1..).zip(MIGRATIONS).map(migration).collect())
}
