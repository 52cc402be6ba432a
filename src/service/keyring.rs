//! Tokens: how they are made, and whose they are.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::Mutex;

use super::digest::{digest, hexadecimal};
use super::store::{Store, StoreError};

/// A server sees a new or revoked token within this time, and spares each request a query.
pub const TOKEN_DELAY: Duration = Duration::from_millis(250);

/// Lets people and secret scanners tell what a stray token is.
const PREFIX: &str = "td_";
const SECRET_BYTES: usize = 32;
const ID_BYTES: usize = 6;

pub struct NewToken {
    pub id: String,
    pub secret: String,
}

impl NewToken {
    pub fn draw() -> Result<Self, getrandom::Error> {
        let mut bytes = [0; ID_BYTES + SECRET_BYTES];
        getrandom::fill(&mut bytes)?;
        let (id, secret) = bytes.split_at(ID_BYTES);
        Ok(Self { id: hexadecimal(id), secret: format!("{PREFIX}{}", hexadecimal(secret)) })
    }

    /// Tokens are too random to guess, so they need neither salt nor a slow hash.
    pub fn digest(&self) -> String {
        digest(self.secret.as_bytes())
    }
}

/// The tokens at one moment.
pub struct Keys {
    /// By digest, so the time that a look-up takes tells nothing of a token.
    owners: HashMap<String, String>,
    /// True even if every token has since been revoked.
    pub any_issued: bool,
    read_at: Instant,
}

impl Keys {
    async fn read(store: &Store) -> Result<Self, StoreError> {
        let read_at = Instant::now();
        let tokens = store.tokens().await?;
        let any_issued = !tokens.is_empty();
        let live = tokens.into_iter().filter(|token| token.revoked_at.is_none());
        Ok(Self { owners: live.map(|token| (token.digest, token.owner)).collect(), any_issued, read_at })
    }

    pub fn owner(&self, token: &str) -> Option<&str> {
        self.owners.get(&digest(token.as_bytes())).map(String::as_str)
    }
}

/// When the last reading ended, and its keys unless it failed.
#[derive(Default)]
pub struct Keyring(Mutex<Option<(Instant, Option<Arc<Keys>>)>>);

impl Keyring {
    /// Keys that were at most `TOKEN_DELAY` old at this call. Callers who wait for one reading share its failure too.
    pub async fn keys(&self, store: &Store) -> Result<Arc<Keys>, StoreError> {
        let asked_at = Instant::now();
        let mut last = self.0.lock().await;
        match &*last {
            Some((_, Some(keys))) if asked_at < keys.read_at + TOKEN_DELAY => return Ok(keys.clone()),
            Some((failed_at, None)) if asked_at < *failed_at => return Err(StoreError::NoAnswer),
            _ => {}
        }
        let keys = Keys::read(store).await.map(Arc::new);
        *last = Some((Instant::now(), keys.as_ref().ok().cloned()));
        keys
    }
}
