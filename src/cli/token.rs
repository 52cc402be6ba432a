//! `touchdown token`.

use std::io::{self, Write};

use super::database::Database;
use super::values;
use crate::service::{NewToken, Store, TOKEN_DELAY};

#[derive(clap::Args)]
pub struct Options {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    database: Database,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Print a new token. From the first one on, the server asks every client for a token
    Create {
        /// Whose it is; all of a user's tokens reach the same jobs
        #[arg(value_parser = values::user)]
        user: String,
    },
    /// List the tokens' ids and users
    List,
    /// Make a token stop working
    Revoke {
        /// The token's id, as `list` shows it
        id: String,
    },
}

pub fn run(Options { action, mut database }: Options) -> Result<(), String> {
    database.secure()?;
    super::block_on(act(action, database))
}

async fn act(action: Action, database: Database) -> Result<(), String> {
    let store = match action {
        Action::Create { .. } => database.open_lasting(Store::open_unchanged_or_create).await?,
        _ => database.open_lasting(Store::open_unchanged).await?,
    };
    let outcome = match action {
        Action::Create { user } => create(&store, &database, &user).await,
        Action::List => list(&store, &database).await,
        Action::Revoke { id } => revoke(&store, &database, &id).await,
    };
    store.close().await;
    outcome
}

async fn create(store: &Store, database: &Database, user: &str) -> Result<(), String> {
    let token = NewToken::draw().map_err(|error| format!("cannot draw random numbers: {error}"))?;
    store.add_token(&token.id, user, &token.digest()).await.map_err(|error| database.cannot("write to", error))?;
    let_servers_notice().await;
    eprintln!("Made token {} for {user}. Keep it now: it cannot be shown again.", token.id);
    writeln!(io::stdout(), "{}", token.secret).map_err(|error| format!("cannot print the token: {error}"))
}

async fn list(store: &Store, database: &Database) -> Result<(), String> {
    let tokens = store.tokens().await.map_err(|error| database.cannot("read", error))?;
    let date = |instant| format!("{:.0}", jiff::Timestamp::from_millisecond(instant).unwrap_or_default());
    let row = |id: &str, created: &str, revoked: &str, user: &str| format!("{id:14}{created:22}{revoked:22}{user}\n");
    let mut table = row("ID", "CREATED", "REVOKED", "USER");
    for token in tokens {
        table += &row(&token.id, &date(token.created_at), &token.revoked_at.map_or("-".into(), date), &token.owner);
    }
    io::stdout().write_all(table.as_bytes()).map_err(|error| format!("cannot print the list: {error}"))
}

async fn revoke(store: &Store, database: &Database, id: &str) -> Result<(), String> {
    if !store.revoke_token(id).await.map_err(|error| database.cannot("write to", error))? {
        // What was given is not repeated, since it may be the token itself.
        return Err("no token has this id. `touchdown token list` shows the ids.".into());
    }
    let_servers_notice().await;
    eprintln!("Revoked token {id}.");
    Ok(())
}

/// So that the change holds everywhere by the time that the command ends.
async fn let_servers_notice() {
    tokio::time::sleep(TOKEN_DELAY).await;
}
