//! `touchdown submit`.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use axum::http::{HeaderValue, Request, Response, Uri, header};
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use super::client::{self, Api, Exit, Failure, JobFlags};
use super::values;

/// A server that has never answered is more likely a wrong address than one that is restarting.
const FIRST_PATIENCE: Duration = Duration::from_secs(5);
const LATER_PATIENCE: Duration = Duration::from_secs(600);
const PAUSES: [Duration; 2] = [Duration::from_millis(100), Duration::from_secs(5)];
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const REPLY_TIMEOUT: Duration = Duration::from_secs(120);
const TRANSFER_TIMEOUT: Duration = Duration::from_secs(1800);
/// A full queue, a database out of reach, or a proxy whose server is down.
const PASSING: [u16; 4] = [429, 502, 503, 504];

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    job: JobFlags,
    /// The server's address
    #[arg(long, env = "TOUCHDOWN_SERVER", value_name = "URL", default_value = "http://127.0.0.1:8080")]
    #[arg(value_parser = address)]
    server: String,
    /// A token from `touchdown token create`. Other users can see a flag, so prefer the variable
    #[arg(long, env = "TOUCHDOWN_TOKEN", hide_env_values = true)]
    token: Option<String>,
    /// Wait for the job and print its result, in place of its id. --out waits too
    #[arg(long)]
    wait: bool,
    /// How long to keep trying a server that is down or full [default: 5s until it first answers, then 10m]
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    patience: Option<Duration>,
}

fn address(text: &str) -> Result<String, String> {
    let url = if text.contains("://") { text.to_owned() } else { format!("http://{text}") };
    let is_sound = |uri: Uri| matches!(uri.scheme_str(), Some("http" | "https")) && !text.contains(['?', '#', '@']);
    match url.parse().is_ok_and(is_sound) {
        true => Ok(url.trim_end_matches('/').into()),
        false => Err("give an address such as http://127.0.0.1:8080, with no user or query".into()),
    }
}

pub fn run(options: Options) -> ExitCode {
    Exit::report(submit(&options), options.job.json)
}

fn submit(options: &Options) -> Result<Exit, Failure> {
    let (mut api, flags) = (Remote::new(options)?, &options.job);
    if flags.dry_run {
        return client::dry_run(&mut api, flags, flags.body()?);
    }
    let submitted = client::submit(&mut api, flags, flags.body()?)?;
    if options.wait || flags.out.is_some() {
        client::tell(&format!("submitted {}{}; it goes on if this command is stopped", options.server, submitted.path));
        return submitted.see_through(&mut api, flags.json);
    }
    let job = &submitted.job;
    client::print(&if flags.json { job.to_string() } else { job["id"].as_str().unwrap_or_default().into() })?;
    Ok(Exit::Success)
}

struct Remote<'a> {
    options: &'a Options,
    agent: ureq::Agent,
    authorization: Option<HeaderValue>,
    has_answered: bool,
}

impl<'a> Remote<'a> {
    fn new(options: &'a Options) -> Result<Self, Failure> {
        let token = options.token.as_deref().map(str::trim).filter(|token| !token.is_empty());
        let authorization = token.map(|token| format!("Bearer {token}").parse()).transpose();
        let authorization =
            authorization.map_err(|_| Failure::new(Exit::Refused, "the token is not one line of text"))?;
        // A redirect would turn the submission into a GET.
        let config = ureq::Agent::config_builder().http_status_as_error(false).max_redirects(0);
        let config = config.timeout_connect(Some(CONNECT_TIMEOUT)).timeout_recv_response(Some(REPLY_TIMEOUT));
        let agent = config.timeout_global(Some(TRANSFER_TIMEOUT)).tls_config(trust()).build().new_agent();
        Ok(Self { options, agent, authorization, has_answered: false })
    }

    fn attempt(&self, request: &Request<&[u8]>) -> Result<Response<Vec<u8>>, ureq::Error> {
        let (mut head, body) = request.clone().into_parts();
        head.uri = format!("{}{}", self.options.server, head.uri).parse().map_err(axum::http::Error::from)?;
        head.headers.extend(self.authorization.clone().map(|value| (header::AUTHORIZATION, value)));
        let reply = match head.method.is_safe() {
            true => self.agent.run(Request::from_parts(head, ())),
            false => self.agent.run(Request::from_parts(head, body)),
        };
        let (head, mut body) = reply?.into_parts();
        Ok(Response::from_parts(head, body.with_config().read_to_vec()?))
    }
}

/// The system's authorities, among which a laboratory keeps its own. A bare container has none, and gets Mozilla's.
fn trust() -> TlsConfig {
    let found = rustls_native_certs::load_native_certs().certs;
    let roots = match found.is_empty() {
        true => RootCerts::WebPki,
        false => found.iter().map(|root| Certificate::from_der(root).to_owned()).into(),
    };
    crate::service::ciphers().install_default().ok();
    TlsConfig::builder().root_certs(roots).build()
}

impl Api for Remote<'_> {
    const POLL: f64 = 1.0;

    /// Any request may be sent again, since a submission carries an `Idempotency-Key`.
    fn exchange(&mut self, request: Request<&[u8]>) -> Result<Response<Vec<u8>>, Failure> {
        let (server, mut pause, mut first_failure) = (&self.options.server, PAUSES[0], None);
        loop {
            let reply = self.attempt(&request);
            self.has_answered |= reply.is_ok();
            let cause = match &reply {
                Ok(reply) if PASSING.contains(&reply.status().as_u16()) => Some(reply.status().to_string()),
                Ok(_) => None,
                Err(error) => Some(error.to_string()),
            };
            let usual = if self.has_answered { LATER_PATIENCE } else { FIRST_PATIENCE };
            let patience = self.options.patience.unwrap_or(usual);
            let left = patience.saturating_sub(first_failure.get_or_insert_with(Instant::now).elapsed());
            let Some(cause) = cause.filter(|_| !left.is_zero()) else {
                return reply
                    .map_err(|error| Failure::new(Exit::Unreachable, format!("cannot reach {server}: {error}")));
            };
            if pause == PAUSES[0] {
                client::tell(&format!("{server}: {cause}; trying again for up to {patience:?}"));
            }
            std::thread::sleep(pause.min(left));
            pause = (2 * pause).min(PAUSES[1]);
        }
    }
}
