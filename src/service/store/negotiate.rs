//! Finds the way to a PostgreSQL server that libpq would take for the URL's `sslmode`.

use sqlx::postgres::{PgConnectOptions, PgSslMode};
use sqlx::{Connection, PgConnection};

use super::tunnel::Tunnel;
use super::{Result, StoreError};

/// The server's answer when `pg_hba.conf` has no line for a connection, as it may lack one with TLS or without.
const NOT_AUTHORISED: &str = "28000";

pub struct Route {
    pub url: String,
    _tunnel: Option<Tunnel>,
}

/// A pool would retry until it timed out, and so hide why it cannot connect.
pub async fn route(url: &str) -> Result<Route> {
    let options: PgConnectOptions = url.parse()?;
    let Err(error) = attempt(&options).await else { return Ok(Route { url: url.into(), _tunnel: None }) };
    let is_unauthorised = matches!(&error, StoreError::Database(sqlx::Error::Database(refusal))
        if refusal.code().as_deref() == Some(NOT_AUTHORISED));
    match (options.get_ssl_mode(), &error) {
        (PgSslMode::Allow, _) if is_unauthorised => Box::pin(route(&with(url, "sslmode", "require"))).await,
        (PgSslMode::Prefer, _) if is_unauthorised => plain(url).await.map_err(|_| error),
        (PgSslMode::Require, StoreError::Certificate(_)) => tunnelled(url, &options).await.unwrap_or(Err(error)),
        (PgSslMode::Prefer, StoreError::Certificate(_)) => match tunnelled(url, &options).await.unwrap_or(Err(error)) {
            Err(error) => plain(url).await.map_err(|_| error),
            route => route,
        },
        _ => Err(error),
    }
}

async fn plain(url: &str) -> Result<Route> {
    let url = with(url, "sslmode", "disable");
    attempt(&url.parse()?).await.map(|()| Route { url, _tunnel: None })
}

/// `None` if the system has no private sockets.
async fn tunnelled(url: &str, options: &PgConnectOptions) -> Option<Result<Route>> {
    let tunnel = Tunnel::open(options.get_host(), options.get_port()).ok()?;
    let route = plain(&with(url, "host", tunnel.folder.to_str()?)).await;
    Some(route.map(|route| Route { _tunnel: Some(tunnel), ..route }))
}

async fn attempt(options: &PgConnectOptions) -> Result<()> {
    match PgConnection::connect_with(options).await {
        Ok(connection) => Ok(connection.close().await?),
        Err(sqlx::Error::Io(error)) => Err(match error.get_ref().and_then(|cause| cause.downcast_ref()) {
            Some(rustls::Error::InvalidCertificate(_)) => StoreError::Certificate(error.to_string()),
            _ => sqlx::Error::Io(error).into(),
        }),
        Err(sqlx::Error::Tls(cause)) => Err(StoreError::NoTls(cause.to_string())),
        Err(error) => Err(error.into()),
    }
}

/// Of a repeated parameter, the last counts.
fn with(url: &str, name: &str, value: &str) -> String {
    let value: String = url::form_urlencoded::byte_serialize(value.as_bytes()).collect();
    format!("{url}{}{name}={value}", if url.contains('?') { '&' } else { '?' })
}
