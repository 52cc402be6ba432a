//! `touchdown copy`.

use super::database::Database;
use super::tls::Trust;
use crate::service::Store;

#[derive(clap::Args)]
pub struct Options {
    /// The store to read, such as sqlite://touchdown.db
    #[arg(long, env = "TOUCHDOWN_FROM", value_name = "URL", hide_env_values = true)]
    from: String,
    /// The store to fill, which must be empty, such as postgres://HOST/touchdown
    #[arg(long, env = "TOUCHDOWN_TO", value_name = "URL", hide_env_values = true)]
    to: String,
}

pub fn run(Options { from, to }: Options) -> Result<(), String> {
    let [mut from, mut to] = [from, to].map(Database::at);
    let trusts = [from.secure()?, to.secure()?];
    if !trusts.contains(&Trust::Anyone) && trusts[0] != trusts[1] {
        return Err("the two servers differ in `sslrootcert`, and one process has one. Copy by way of a backup.".into());
    }
    super::block_on(copy(&from, &to))
}

async fn copy(from: &Database, to: &Database) -> Result<(), String> {
    let source = from.open_lasting(Store::open_unchanged).await?;
    let target = to.open_lasting(async |url| Store::connect(url, true, 1).await).await?;
    let counts = source.copy_into(&target).await;
    source.close().await;
    target.close().await;
    for (table, count) in counts.map_err(|error| to.cannot("copy into", error))? {
        println!("{count:>10} {table}");
    }
    Ok(())
}
