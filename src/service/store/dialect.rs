//! All that differs between SQLite and PostgreSQL, other than how to connect.

use sqlx::AssertSqlSafe;

use super::fence;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Dialect {
    Sqlite,
    Postgres,
}

impl Dialect {
    fn choose(self, sqlite: &'static str, postgres: &'static str) -> &'static str {
        if self == Self::Sqlite { sqlite } else { postgres }
    }

    /// SQLite takes its one lock at once: a transaction that read first could not wait for it later.
    pub fn begin(self) -> &'static str {
        self.choose("BEGIN IMMEDIATE", "BEGIN")
    }

    /// A transaction that sees the database as it was at one instant.
    pub fn begin_snapshot(self) -> &'static str {
        self.choose("BEGIN", "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
    }

    /// An SQLite file must be ours alone. A server's database may hold other programs' tables too.
    pub fn tables_that_matter(self) -> &'static str {
        self.choose(
            "SELECT name FROM sqlite_schema WHERE type = 'table'",
            "SELECT '_sqlx_migrations' WHERE to_regclass('_sqlx_migrations') IS NOT NULL",
        )
    }

    /// Fills in the parts in braces. `{now}` is the database's own clock, so hosts need not agree on the time.
    pub fn sql(self, template: &'static str) -> AssertSqlSafe<String> {
        let parts = [
            ("{next_task}", SQLITE_NEXT_TASK, POSTGRES_NEXT_TASK),
            (
                "{now}",
                "CAST(unixepoch('subsec') * 1000 AS BIGINT)",
                "CAST(EXTRACT(EPOCH FROM statement_timestamp()) * 1000 AS BIGINT)",
            ),
            ("{is_ready}", fence::IS_READY, fence::IS_READY),
            ("{ready}", fence::READY, fence::READY),
            ("{lease_offset}", fence::LEASE_OFFSET, fence::LEASE_OFFSET),
            ("{lock}", "", "FOR NO KEY UPDATE"),
            ("{lock_or_skip}", "", "FOR UPDATE SKIP LOCKED"),
        ];
        let fill = |sql: String, (name, sqlite, postgres)| sql.replace(name, self.choose(sqlite, postgres));
        AssertSqlSafe(parts.into_iter().fold(template.to_owned(), fill))
    }
}

/// The first ready task of the job whose turn it is, of the owner whose turn it is. `$2` finds the worker's kind.
const SQLITE_NEXT_TASK: &str = "
    SELECT job_id, number FROM tasks WHERE {is_ready} AND job_id = (
        SELECT next_job FROM (
            SELECT name, turn, (
                SELECT id FROM jobs WHERE owner = owners.name AND finished_at IS NULL AND declined_by NOT LIKE $2
                    AND EXISTS (SELECT 1 FROM tasks WHERE job_id = jobs.id AND {is_ready})
                ORDER BY jobs.turn, id LIMIT 1) AS next_job
            FROM owners WHERE open_tasks > 0)
        WHERE next_job IS NOT NULL ORDER BY turn, name LIMIT 1)
    ORDER BY number LIMIT 1";

/// The same, passing over tasks that other workers are claiming, and on to the next job if that leaves none.
const POSTGRES_NEXT_TASK: &str = "
    SELECT of_owner.* FROM (SELECT name FROM owners WHERE open_tasks > 0 ORDER BY turn, name) AS next_owner, LATERAL (
        SELECT of_job.* FROM (
            SELECT id FROM jobs WHERE owner = next_owner.name AND finished_at IS NULL AND declined_by NOT LIKE $2
            ORDER BY turn, id
        ) AS next_job, LATERAL (
            SELECT job_id, number FROM tasks WHERE job_id = next_job.id AND {is_ready}
            ORDER BY number LIMIT 1 {lock_or_skip}
        ) AS of_job LIMIT 1
    ) AS of_owner LIMIT 1";
