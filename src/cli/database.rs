//! The flag that names the database.

use crate::service::{Store, StoreError};

#[derive(clap::Args)]
pub struct Database {
    /// Where jobs, results and tokens are kept: sqlite://PATH or postgres://USER@HOST/DATABASE
    #[arg(long = "database", env = "TOUCHDOWN_DATABASE", default_value = "sqlite://touchdown.db")]
    #[arg(value_name = "URL", hide_env_values = true, global = true)]
    url: String,
}

impl Database {
    pub fn at(url: String) -> Self {
        Self { url }
    }

    pub async fn open_or_create(&self) -> Result<Store, String> {
        Store::open(&self.url).await.map_err(|error| self.cannot("open", error))
    }

    pub async fn open(&self) -> Result<Store, String> {
        Store::open_existing(&self.url).await.map_err(|error| self.cannot("open", error))
    }

    pub fn cannot(&self, verb: &str, error: StoreError) -> String {
        // A password may stand before the host, or among the options.
        let shown = match self.url.split_once("://") {
            _ if self.url.starts_with("sqlite:") => self.url.clone(),
            Some((scheme, rest)) => format!(
                "{scheme}://{}",
                rest.rsplit('@').next().unwrap_or_default().split('?').next().unwrap_or_default()
            ),
            None => "given".into(),
        };
        format!("cannot {verb} the database {shown}: {error}")
    }
}
