//! `touchdown backup`.

use std::path::{Path, PathBuf};

use super::database::Database;
use super::serve::stop_signal;
use crate::service::Store;

#[derive(clap::Args)]
pub struct Options {
    /// The file to write, which must not exist yet
    file: PathBuf,
    #[command(flatten)]
    database: Database,
}

pub fn run(Options { file, mut database }: Options) -> Result<(), String> {
    database.secure()?;
    super::block_on(async {
        let stop = stop_signal()?;
        tokio::select! {
            outcome = back_up(&database, &file) => outcome,
            () = stop => Err(database.cannot("back up", "it was interrupted, and no copy was kept")),
        }
    })
}

async fn back_up(database: &Database, file: &Path) -> Result<(), String> {
    let store = database.open_lasting(Store::open_unchanged).await?;
    let outcome = store.backup(file).await;
    store.close().await;
    outcome.map_err(|error| database.cannot("back up", error))
}
