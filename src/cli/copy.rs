//! `touchdown copy`.

use super::database::Database;

#[derive(clap::Args)]
pub struct Options {
    /// The store to read, such as sqlite://touchdown.db
    #[arg(long, env = "TOUCHDOWN_FROM", value_name = "URL", hide_env_values = true)]
    from: String,
    /// The store to fill, which must be empty, such as postgres://HOST/touchdown
    #[arg(long, env = "TOUCHDOWN_TO", value_name = "URL", hide_env_values = true)]
    to: String,
}

pub async fn run(Options { from, to }: Options) -> Result<(), String> {
    let [from, to] = [from, to].map(Database::at);
    let (source, target) = (from.open().await?, to.open_or_create().await?);
    let counts = source.copy_into(&target).await;
    source.close().await;
    target.close().await;
    for (table, count) in counts.map_err(|error| to.cannot("copy into", error))? {
        println!("{count:>10} {table}");
    }
    Ok(())
}
