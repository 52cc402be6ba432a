//! A job's progress as server-sent events.

use std::convert::Infallible;
use std::time::Duration;

use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::IntoResponse;
use axum::response::sse::{Event, KeepAlive, Sse};
use futures_util::{StreamExt, stream};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::{VisibleJob, bearer_token};
use super::extract::{JobPath, Nothing, Parameters};
use super::job_view::JobView;
use super::{App, Problem};
use crate::service::store::JobId;

/// The least time between two looks at a job, however fast its runs finish.
const PAUSE: Duration = Duration::from_millis(100);

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(follow_job))
}

/// Follow a job
///
/// A `progress` event comes at once and at each change, and an `end` event when the job has ended. The data of both
/// is the job. If the job is deleted, the last event is `deleted`, with its `id`.
#[utoipa::path(
    get, path = "/v1/jobs/{id}/events", tag = "jobs", params(JobPath),
    responses(
        (status = OK, description = "Server-sent events", content_type = "text/event-stream"),
        (status = "default", response = Problem)
    )
)]
async fn follow_job(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    _: Parameters<Nothing>,
    headers: HeaderMap,
) -> impl IntoResponse {
    let shutdown = app.shutdown.clone().cancelled_owned();
    let follower = Follower { app, id: job.id, token: bearer_token(&headers), sent: String::new(), done: false };
    let events = stream::unfold(follower, |mut follower| async {
        follower.next().await.map(|event| (Ok::<_, Infallible>(event), follower))
    });
    // The header stops nginx from holding events back.
    ([("x-accel-buffering", "no")], Sse::new(events.take_until(shutdown)).keep_alive(KeepAlive::default()))
}

struct Follower {
    app: App,
    id: JobId,
    token: Option<String>,
    /// The data of the last event.
    sent: String,
    done: bool,
}

impl Follower {
    /// A fault or a revoked token just ends the stream: the client learns why when it connects again.
    async fn next(&mut self) -> Option<Event> {
        while !self.done {
            if !self.sent.is_empty() {
                tokio::time::sleep(PAUSE).await;
            }
            let change = self.app.store.job_signal(self.id);
            self.app.identify(self.token.as_deref()).await.ok()?;
            let (name, data) = match self.app.store.job(self.id).await.map_err(Problem::from).ok()? {
                None => ("deleted", serde_json::json!({"id": self.id.to_string()}).to_string()),
                Some(job) => {
                    let name = if job.status.has_ended() { "end" } else { "progress" };
                    (name, serde_json::to_string(&JobView::from(job)).ok()?)
                }
            };
            if data != self.sent {
                (self.sent, self.done) = (data, name != "progress");
                return Some(Event::default().event(name).data(&self.sent));
            }
            change.await;
        }
        None
    }
}
