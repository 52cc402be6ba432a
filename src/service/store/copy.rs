//! Copies a whole store into an empty one, of either kind.

use std::time::Duration;

use futures_util::TryStreamExt;
use sqlx::any::AnyRow;
use sqlx::{AnyConnection, AssertSqlSafe, Row};

use super::rows::{self, Cell, ROWS_PER_INSERT};
use super::{Result, Store, StoreError, Transaction};

/// Rows are sent once they hold this much.
const BATCH_BYTES: usize = 4 << 20;

struct Table {
    name: String,
    /// Names and declared types.
    columns: Vec<(String, String)>,
}

/// Read off a fresh database, so that no later migration can be forgotten. Each refers only to those before it.
async fn tables(version: usize) -> Result<Vec<Table>> {
    let fresh = Store::connect("sqlite::memory:", true, 1).await?;
    fresh.upgrade_to(version).await?;
    let listed = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name <> '_sqlx_migrations' ORDER BY rowid";
    let mut tables = Vec::new();
    for name in sqlx::query_scalar::<_, String>(listed).fetch_all(&fresh.readers()).await? {
        let columns = sqlx::query_as("SELECT name, type FROM pragma_table_info($1)").bind(&name);
        tables.push(Table { columns: columns.fetch_all(&fresh.readers()).await?, name });
    }
    Ok(tables)
}

impl Store {
    /// As it is at one instant, all or nothing, in the version that it has. Gives the number of rows of each table.
    pub async fn copy_into(&self, target: &Self) -> Result<Vec<(String, u64)>> {
        let version = self.schema_version().await?;
        // A store that is in use must not even be upgraded.
        require_empty(&tables(target.schema_version().await?).await?, &mut *target.writer().acquire().await?).await?;
        target.upgrade_to(version).await?;
        let tables = tables(version).await?;
        let (mut reading, mut writing) =
            (self.readers().begin_with(self.dialect.begin_snapshot()).await?, target.begin().await?);
        // Zero is no limit.
        self.allow_idling(&mut reading, Some(Duration::ZERO)).await?;
        target.allow_idling(&mut writing, Some(Duration::ZERO)).await?;
        require_empty(&tables, &mut writing).await?;
        let mut counts = Vec::new();
        for table in tables {
            let count = table.copy(&mut reading, &mut writing).await?;
            counts.push((table.name, count));
        }
        writing.commit().await?;
        Ok(counts)
    }
}

async fn require_empty(tables: &[Table], connection: &mut AnyConnection) -> Result<()> {
    for Table { name, .. } in tables {
        let any_row = sqlx::query(AssertSqlSafe(format!("SELECT 1 FROM {name} LIMIT 1")));
        if any_row.fetch_optional(&mut *connection).await?.is_some() {
            return Err(StoreError::NotEmpty);
        }
    }
    Ok(())
}

impl Table {
    async fn copy(&self, reading: &mut Transaction, writing: &mut Transaction) -> Result<u64> {
        let columns = self.columns.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(", ");
        let target = format!("{} ({columns})", self.name);
        let mut source =
            sqlx::query(AssertSqlSafe(format!("SELECT {columns} FROM {}", self.name))).fetch(&mut **reading);
        let (mut batch, mut bytes, mut count) = (Vec::new(), 0, 0);
        while let Some(row) = source.try_next().await? {
            let cells = self.cells(&row)?;
            bytes += cells.iter().map(size).sum::<usize>();
            batch.push(cells);
            count += 1;
            if batch.len() == ROWS_PER_INSERT || bytes > BATCH_BYTES {
                rows::insert(writing, &target, std::mem::take(&mut batch)).await?;
                bytes = 0;
            }
        }
        rows::insert(writing, &target, batch).await?;
        Ok(count)
    }

    fn cells(&self, row: &AnyRow) -> sqlx::Result<Vec<Cell>> {
        let cell = |(index, (_, declared)): (usize, &(String, String))| match declared.as_str() {
            "BIGINT" => row.try_get(index).map(Cell::Integer),
            "DOUBLE PRECISION" => row.try_get(index).map(Cell::Real),
            "BYTEA" => row.try_get(index).map(Cell::Bytes),
            _ => row.try_get(index).map(Cell::Text),
        };
        self.columns.iter().enumerate().map(cell).collect()
    }
}

fn size(cell: &Cell) -> usize {
    match cell {
        Cell::Text(Some(text)) => text.len(),
        Cell::Bytes(Some(bytes)) => bytes.len(),
        _ => 0,
    }
}
