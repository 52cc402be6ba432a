//! All that differs between SQLite and PostgreSQL, other than how to connect.

use sqlx::AssertSqlSafe;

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

    /// Fills in the parts in braces. `{now}` is the database's own clock, so hosts need not agree on the time.
    pub fn sql(self, template: &'static str) -> AssertSqlSafe<String> {
        let parts = [
            ("{next_task}", SQLITE_NEXT_TASK, POSTGRES_NEXT_TASK),
            (
                "{now}",
                "CAST(unixepoch('subsec') * 1000 AS BIGINT)",
                "CAST(EXTRACT(EPOCH FROM statement_timestamp()) * 1000 AS BIGINT)",
            ),
            ("{lock}", "", "FOR NO KEY UPDATE"),
            ("{lock_or_skip}", "", "FOR UPDATE SKIP LOCKED"),
        ];
        let fill = |sql: String, (name, sqlite, postgres)| sql.replace(name, self.choose(sqlite, postgres));
        AssertSqlSafe(parts.into_iter().fold(template.to_owned(), fill))
    }
}

/// The first queued task of the job whose turn it is, of the owner whose turn it is.
const SQLITE_NEXT_TASK: &str = "
    SELECT job_id, number FROM tasks WHERE status = 'queued' AND job_id = (
        SELECT next_job FROM (
            SELECT name, turn, (
                SELECT id FROM jobs WHERE owner = owners.name AND finished_at IS NULL
                    AND EXISTS (SELECT 1 FROM tasks WHERE job_id = jobs.id AND tasks.status = 'queued')
                ORDER BY jobs.turn, id LIMIT 1) AS next_job
            FROM owners WHERE open_tasks > 0)
        WHERE next_job IS NOT NULL ORDER BY turn, name LIMIT 1)
    ORDER BY number LIMIT 1";

/// The same, passing over tasks that other workers are claiming, and on to the next job if that leaves none.
const POSTGRES_NEXT_TASK: &str = "
    SELECT of_owner.* FROM (SELECT name FROM owners WHERE open_tasks > 0 ORDER BY turn, name) AS next_owner, LATERAL (
        SELECT of_job.* FROM (
            SELECT id FROM jobs WHERE owner = next_owner.name AND finished_at IS NULL ORDER BY turn, id
        ) AS next_job, LATERAL (
            SELECT job_id, number FROM tasks WHERE job_id = next_job.id AND status = 'queued'
            ORDER BY number LIMIT 1 {lock_or_skip}
        ) AS of_job LIMIT 1
    ) AS of_owner LIMIT 1";
