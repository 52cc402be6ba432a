//! The flag that names the database.

use std::fmt::Display;
use std::time::Duration;

use super::tls::{self, Trust};
use crate::service::{Store, StoreError, is_temporary};

const RETRY: Duration = Duration::from_secs(2);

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

    /// Settles which servers to trust. It must come before any thread is started.
    pub fn secure(&mut self) -> Result<Trust, String> {
        let (url, trust) = tls::settle(&self.url).map_err(|cause| self.cannot("open", cause))?;
        trust.adopt();
        self.url = url;
        Ok(trust)
    }

    /// For a command whose whole purpose is what it stores or reads there.
    pub async fn open_lasting(
        &self,
        open: impl AsyncFnOnce(&str) -> Result<Store, StoreError>,
    ) -> Result<Store, String> {
        if is_temporary(&self.url) {
            return Err(self.cannot("use", "it names no file, so nothing would be kept. Give sqlite://PATH"));
        }
        open(&self.url).await.map_err(|error| self.cannot("open", error))
    }

    /// Waits for as long as the server has no connection to spare.
    pub async fn open_patiently(&self, open: impl AsyncFn(&str) -> Result<Store, StoreError>) -> Result<Store, String> {
        loop {
            match open(&self.url).await {
                Err(error) if error.is_refused_for_now() => tracing::warn!(%error, "waiting for the database"),
                outcome => return outcome.map_err(|error| self.cannot("open", error)),
            }
            tokio::time::sleep(RETRY).await;
        }
    }

    pub fn cannot(&self, verb: &str, error: impl Display) -> String {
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
