//! `touchdown backup`.

use std::path::PathBuf;

use super::database::Database;

#[derive(clap::Args)]
pub struct Options {
    /// The file to write, which must not exist yet
    file: PathBuf,
    #[command(flatten)]
    database: Database,
}

pub async fn run(Options { file, database }: Options) -> Result<(), String> {
    let store = database.open().await?;
    let outcome = store.backup(&file).await;
    store.close().await;
    outcome.map_err(|error| database.cannot("back up", error))
}
