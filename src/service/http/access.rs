//! Who is calling, and which jobs are theirs to read and change.

use std::time::Instant;

use axum::extract::{FromRequestParts, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, header};
use axum::middleware::Next;
use axum::response::Response;

use super::App;
use super::extract::JobPath;
use super::problem::{Kind, Problem};
use crate::service::store::Job;
use crate::service::{TOKEN_DELAY, TokenRule};

#[derive(Clone)]
pub enum Caller {
    /// On a server without tokens, where every job is everyone's.
    Anyone,
    User(String),
}

impl Caller {
    /// The owner of the jobs that this caller submits.
    pub fn name(&self) -> &str {
        match self {
            Self::Anyone => "",
            Self::User(name) => name,
        }
    }

    fn owns(&self, job: &Job) -> bool {
        matches!(self, Self::Anyone) || self.name() == job.owner
    }
}

impl App {
    pub async fn needs_tokens(&self) -> Result<bool, Problem> {
        Ok(match self.access.tokens {
            TokenRule::Always => true,
            TokenRule::OnceIssued => self.keyring.keys(&self.store).await?.any_issued,
            TokenRule::Never => false,
        })
    }

    pub async fn identify(&self, token: Option<&str>) -> Result<Caller, Problem> {
        if !self.needs_tokens().await? {
            return Ok(Caller::Anyone);
        }
        let refuse = |cause| {
            let advice = "Send `Authorization: Bearer TOKEN`, with a token from `touchdown token create`.";
            Problem::new(Kind::Unauthenticated, format!("{cause} {advice}"))
        };
        let token = token.ok_or_else(|| refuse("This server needs a token."))?;
        let keys = self.keyring.keys(&self.store).await?;
        let owner = keys.owner(token).ok_or_else(|| refuse("The token is unknown or has been revoked."))?;
        Ok(Caller::User(owner.into()))
    }

    pub fn shows_every_job_to(&self, caller: &Caller) -> bool {
        self.access.share_jobs || matches!(caller, Caller::Anyone)
    }
}

pub fn bearer_token(headers: &HeaderMap) -> Option<String> {
    let (scheme, token) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim().into())
}

/// Lets a request through with its `Caller` as an extension.
pub async fn authenticate(State(app): State<App>, mut request: Request, next: Next) -> Result<Response, Problem> {
    let (token, only_reads, start) = (bearer_token(request.headers()), request.method().is_safe(), Instant::now());
    let caller = app.identify(token.as_deref()).await?;
    if let Caller::User(name) = &caller {
        tracing::Span::current().record("user", name);
    }
    request.extensions_mut().insert(caller);
    let response = next.run(request).await;
    // A long poll must not outlast its token.
    if only_reads && start.elapsed() > TOKEN_DELAY {
        app.identify(token.as_deref()).await?;
    }
    Ok(response)
}

impl FromRequestParts<App> for Caller {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self, Problem> {
        parts.extensions.get().cloned().ok_or_else(|| Problem::internal("a public route asked for its caller"))
    }
}

/// The job that the path names, if the caller may read it. One that they may not looks like none at all.
pub struct VisibleJob(pub Job);

impl FromRequestParts<App> for VisibleJob {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
        let (caller, id) = (Caller::from_request_parts(parts, app).await?, JobPath::read(parts).await?.id);
        let job = app.store.job(id).await?.filter(|job| caller.owns(job) || app.shows_every_job_to(&caller));
        job.map(Self).ok_or_else(|| Problem::no_job(id))
    }
}

/// The job that the path names, if the caller may change it.
pub struct OwnJob(pub Job);

impl FromRequestParts<App> for OwnJob {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
        let VisibleJob(job) = VisibleJob::from_request_parts(parts, app).await?;
        if !Caller::from_request_parts(parts, app).await?.owns(&job) {
            return Err(Problem::new(Kind::Forbidden, "This job is not yours. Only its `owner` may change it."));
        }
        Ok(Self(job))
    }
}
