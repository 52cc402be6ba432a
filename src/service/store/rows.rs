//! Inserts many rows with few statements.

use sqlx::any::AnyArguments;
use sqlx::{Arguments, AssertSqlSafe};

use super::{Result, Transaction};

/// Few enough for any database's limit on parameters.
pub const ROWS_PER_INSERT: usize = 500;

#[derive(Debug, Clone)]
pub enum Cell {
    Integer(Option<i64>),
    Real(Option<f64>),
    Text(Option<String>),
    Bytes(Option<Vec<u8>>),
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(Some(text.to_string()))
    }
}

/// `target` is a table and its columns, as in `tasks (job_id, number)`. It must hold none of a user's text.
pub async fn insert(transaction: &mut Transaction, target: &str, rows: Vec<Vec<Cell>>) -> Result<()> {
    let mut rows = rows.into_iter().peekable();
    while rows.peek().is_some() {
        let (mut arguments, mut tuples) = (AnyArguments::default(), Vec::new());
        for row in rows.by_ref().take(ROWS_PER_INSERT) {
            let marks: Vec<String> = (1..=row.len()).map(|column| format!("${}", arguments.len() + column)).collect();
            tuples.push(format!("({})", marks.join(", ")));
            for cell in row {
                let added = match cell {
                    Cell::Integer(value) => arguments.add(value),
                    Cell::Real(value) => arguments.add(value),
                    Cell::Text(value) => arguments.add(value),
                    Cell::Bytes(value) => arguments.add(value),
                };
                added.map_err(sqlx::Error::Encode)?;
            }
        }
        let sql = AssertSqlSafe(format!("INSERT INTO {target} VALUES {}", tuples.join(", ")));
        sqlx::query_with(sql, arguments).execute(&mut **transaction).await?;
    }
    Ok(())
}
