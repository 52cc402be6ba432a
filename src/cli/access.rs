//! The flags of `touchdown serve` that say who may use it.

use std::net::SocketAddr;

use clap::builder::BoolishValueParser;

use super::values;
use crate::service::{Access, TokenRule};

#[derive(clap::Args)]
#[command(next_help_heading = "Access")]
pub struct AccessFlags {
    /// Ask for no token on any address: whoever can reach the server may submit, read and delete every job
    #[arg(long, env = "TOUCHDOWN_OPEN", value_parser = BoolishValueParser::new())]
    open: bool,
    /// Let users read each other's jobs
    #[arg(long, env = "TOUCHDOWN_SHARE_JOBS", value_parser = BoolishValueParser::new())]
    share_jobs: bool,
    /// Let pages from these origins call the API, such as https://lab.example.org
    #[arg(long, env = "TOUCHDOWN_ALLOW_ORIGIN", value_name = "ORIGIN", value_delimiter = ',')]
    #[arg(value_parser = values::origin)]
    allow_origin: Vec<String>,
    /// Answer to these names even without tokens
    #[arg(long, env = "TOUCHDOWN_ALLOW_HOST", value_name = "NAME", value_delimiter = ',', value_parser = values::host)]
    allow_host: Vec<String>,
}

impl AccessFlags {
    /// The access to a server that is to listen on one of `addresses`, or why it must not.
    pub fn decide(self, addresses: &[SocketAddr], has_live_token: bool) -> Result<Access, String> {
        let tokens = match addresses.iter().find(|address| !address.ip().to_canonical().is_loopback()) {
            _ if self.open => TokenRule::Never,
            None => TokenRule::OnceIssued,
            Some(_) if has_live_token => TokenRule::Always,
            Some(address) => {
                return Err(format!(
                    "other machines can reach {address}, and the database has no token. Make one with `touchdown \
                     token create USER`, or pass --open to let anyone submit, read and delete jobs."
                ));
            }
        };
        Ok(Access { tokens, share_jobs: self.share_jobs, origins: self.allow_origin, hosts: self.allow_host })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rule(address: &str, open: bool, has_live_token: bool) -> Option<TokenRule> {
        let flags = AccessFlags { open, share_jobs: false, allow_origin: Vec::new(), allow_host: Vec::new() };
        flags.decide(&[address.parse().unwrap()], has_live_token).ok().map(|access| access.tokens)
    }

    #[test]
    fn only_loopback_or_the_flag_does_without_tokens() {
        for address in ["127.0.0.1:80", "[::1]:80", "[::ffff:127.0.0.1]:80"] {
            assert!(rule(address, false, false) == Some(TokenRule::OnceIssued));
        }
        for address in ["0.0.0.0:80", "[::]:80", "192.0.2.1:80"] {
            assert!(rule(address, false, false).is_none());
            assert!(rule(address, false, true) == Some(TokenRule::Always));
            assert!(rule(address, true, false) == Some(TokenRule::Never));
        }
    }
}
