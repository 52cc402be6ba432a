//! `touchdown upgrade`.

use super::database::Database;
use crate::service::Store;

pub fn run(mut database: Database) -> Result<(), String> {
    database.secure()?;
    super::block_on(async {
        database.open_lasting(Store::open).await?.close().await;
        eprintln!("The database is up to date.");
        Ok(())
    })
}
