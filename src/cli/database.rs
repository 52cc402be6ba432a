//! The flag that names the database.

use crate::service::{Store, StoreError};

#[derive(clap::Args)]
pub struct Database {
    /// Where jobs, results and tokens are kept
    #[arg(long = "database", env = "TOUCHDOWN_DATABASE", default_value = "sqlite://touchdown.db")]
    #[arg(value_name = "URL", hide_env_values = true, global = true)]
    url: String,
}

impl Database {
    pub async fn open_or_create(&self) -> Result<Store, String> {
        Store::open(&self.url).await.map_err(|error| self.cannot("open", error))
    }

    pub async fn open(&self) -> Result<Store, String> {
        Store::open_existing(&self.url).await.map_err(|error| self.cannot("open", error))
    }

    pub fn cannot(&self, verb: &str, error: StoreError) -> String {
        // Another database's URL may hold a password.
        let shown = if self.url.starts_with("sqlite:") { &self.url } else { "that --database names" };
        format!("cannot {verb} the database {shown}: {error}")
    }
}
