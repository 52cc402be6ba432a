//! Access tokens, of which only digests are kept.

use super::deadline::{Bounded, SHORT};
use super::{Result, Store, now};

/// Instants are milliseconds since 1970.
pub struct Token {
    pub id: String,
    pub owner: String,
    pub digest: String,
    pub created_at: i64,
    pub revoked_at: Option<i64>,
}

impl Store {
    pub async fn add_token(&self, id: &str, owner: &str, digest: &str) -> Result<()> {
        let insert = sqlx::query("INSERT INTO tokens (id, owner, digest, created_at) VALUES ($1, $2, $3, $4)");
        insert.bind(id).bind(owner).bind(digest).bind(now()).execute(&self.writer()).within(self, SHORT).await?;
        Ok(())
    }

    /// Oldest first, revoked ones included.
    pub async fn tokens(&self) -> Result<Vec<Token>> {
        let query = sqlx::query_as("SELECT id, owner, digest, created_at, revoked_at FROM tokens ORDER BY created_at");
        let token = |(id, owner, digest, created_at, revoked_at)| Token { id, owner, digest, created_at, revoked_at };
        Ok(query.fetch_all(&self.readers()).within(self, SHORT).await?.into_iter().map(token).collect())
    }

    /// Whether there is such a token.
    pub async fn revoke_token(&self, id: &str) -> Result<bool> {
        let update = sqlx::query("UPDATE tokens SET revoked_at = COALESCE(revoked_at, $2) WHERE id = $1");
        Ok(update.bind(id).bind(now()).execute(&self.writer()).within(self, SHORT).await?.rows_affected() > 0)
    }
}
