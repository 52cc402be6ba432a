//! Makes a PostgreSQL URL check the server as libpq would.
//!
//! sqlx trusts the system's authorities beside those of `sslrootcert`, and checks nothing under `require`.

use std::env;
use std::path::PathBuf;

use url::Url;

const MODE: [&str; 2] = ["sslmode", "ssl-mode"];
const ROOTS: [&str; 3] = ["sslrootcert", "ssl-root-cert", "ssl-ca"];

#[derive(Debug, PartialEq)]
pub enum Trust {
    /// The server is not checked.
    Anyone,
    System,
    Only(PathBuf),
}

/// The URL to connect with, and whose word to take for the server.
pub fn settle(text: &str) -> Result<(String, Trust), String> {
    let default_file = env::home_dir().map(|home| home.join(".postgresql/root.crt")).filter(|file| file.exists());
    settle_with(text, |name| env::var(name).ok(), default_file)
}

fn settle_with(
    text: &str,
    variable: impl Fn(&str) -> Option<String>,
    default_file: Option<PathBuf>,
) -> Result<(String, Trust), String> {
    let Some(mut url) = Url::parse(text).ok().filter(|url| url.scheme().starts_with("postgres")) else {
        return Ok((text.into(), Trust::Anyone));
    };
    let mut pairs: Vec<(String, String)> = url.query_pairs().into_owned().collect();
    let setting = |keys: &[&str], name: &str| {
        let given = pairs.iter().rfind(|(key, _)| keys.contains(&key.as_str())).map(|(_, value)| value.clone());
        given.or_else(|| variable(name)).filter(|value| !value.is_empty())
    };
    if setting(&["sslcrl"], "PGSSLCRL").or(setting(&["sslcrldir"], "PGSSLCRLDIR")).is_some() {
        return Err(
            "`sslcrl` and `sslcrldir` are not supported, so a revoked certificate would pass. Remove them".into()
        );
    }
    let (mode, roots) = (setting(&MODE, "PGSSLMODE").map(|mode| mode.to_lowercase()), setting(&ROOTS, "PGSSLROOTCERT"));
    let is_system = roots.as_deref() == Some("system");
    let (mode, trust) = match (mode.as_deref(), roots.map(PathBuf::from).or(default_file)) {
        (None | Some("verify-full"), _) if is_system => ("verify-full", Trust::System),
        _ if is_system => return Err("`sslrootcert=system` needs `sslmode=verify-full`".into()),
        (Some("verify-full"), None) => ("verify-full", Trust::System),
        (Some("verify-ca"), None) => {
            return Err("`sslmode=verify-ca` needs `sslrootcert`, or any public certificate would pass".into());
        }
        (Some("require" | "verify-ca"), Some(file)) => ("verify-ca", Trust::Only(file)),
        (Some("verify-full"), Some(file)) => ("verify-full", Trust::Only(file)),
        _ => return Ok((text.into(), Trust::Anyone)),
    };
    // sqlx needs a file where `PGSSLROOTCERT` says `system`, and an empty one adds nobody.
    let file = match &trust {
        Trust::Only(file) if !file.is_file() => return Err(format!("`sslrootcert` names no file: {}", file.display())),
        Trust::Only(file) => file.display().to_string(),
        _ => crate::service::system::EMPTY_FILE.into(),
    };
    pairs.retain(|(key, _)| !MODE.contains(&key.as_str()) && !ROOTS.contains(&key.as_str()));
    url.query_pairs_mut().clear().extend_pairs(pairs).append_pair("sslmode", mode).append_pair("sslrootcert", &file);
    Ok((url.into(), trust))
}

impl Trust {
    /// For the whole process. It must have only one thread so far.
    pub fn adopt(&self) {
        if let Self::Only(file) = self {
            // The system's authorities are read from these variables, and sqlx has no other way to leave them out.
            #[expect(unsafe_code, reason = "no other thread can be reading the environment")]
            unsafe {
                env::set_var("SSL_CERT_FILE", file);
                env::remove_var("SSL_CERT_DIR");
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_roots_is_the_only_trust_and_is_checked_under_require() {
        let settled = |query: &str| settle_with(&format!("postgres://host/db?{query}"), |_| None, None);
        let (url, trust) = settled("sslmode=require&sslrootcert=Cargo.toml&port=1").unwrap();
        assert_eq!(url, "postgres://host/db?port=1&sslmode=verify-ca&sslrootcert=Cargo.toml");
        assert_eq!(trust, Trust::Only("Cargo.toml".into()));
        assert_eq!(settled("sslmode=require").unwrap().1, Trust::Anyone);
        assert!(settled("sslrootcert=system").unwrap().0.contains("verify-full"));
        for query in ["sslmode=verify-ca", "sslmode=require&sslrootcert=system", "sslmode=require&sslrootcert=none"] {
            assert!(settled(query).unwrap_err().contains("sslrootcert"), "{query}");
        }
    }
}
