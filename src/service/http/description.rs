//! A job's results as labelled figures, tables and charts.

use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::VisibleJob;
use super::extract::{JobPath, Nothing, Parameters, RunPath, Wait};
use super::runs::finished_run;
use super::{App, Problem, download};
use crate::service::store::{Job, Status};
use study::Report;
use study::description::{Description, Progress, Standing};
use study::result::{Answers, FigureName};

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_description)).routes(routes!(get_run_description))
}

pub async fn report(app: &App, job: Job) -> Result<Report, Problem> {
    let (report, store) = (report_without_results(app, &job).await?, &app.store);
    let (runs, variants) = (store.runs(job.id).await?, store.variants(job.id).await?);
    Ok(Report { runs, variants, answers: store.answers(job.id).await?, ..report })
}

pub async fn report_without_results(app: &App, job: &Job) -> Result<Report, Problem> {
    let (runs, variants, answers) = Default::default();
    Ok(Report {
        request: app.abridged_request(job.id).await?,
        progress: progress(app, job).await?,
        runs,
        variants,
        answers,
    })
}

async fn progress(app: &App, job: &Job) -> Result<Progress, Problem> {
    let standing = match job.status {
        Status::Succeeded => Standing::COMPUTED,
        Status::Queued | Status::Running => Standing::not_reached(),
        Status::Cancelled => Standing::cancelled(),
        Status::Failed => Standing::failed(&format!("the job failed. {}", job.error.as_deref().unwrap_or_default())),
    };
    let failures = if job.status == Status::Succeeded { Vec::new() } else { app.store.failures(job.id).await? };
    Ok(Progress { standing, run_count: job.runs_total as usize, failures })
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct MetricChoice {
    /// What the charts of variants show, if the variants have it.
    #[param(inline)]
    metric: Option<FigureName>,
    /// Holds the reply until the job ends, for at most this many seconds, and never past the server's limit.
    #[param(minimum = 0)]
    wait: Option<f64>,
}

/// Get the results so far as labelled figures, tables and charts
#[utoipa::path(
    get, path = "/v1/jobs/{id}/description", tag = "results", params(JobPath, MetricChoice),
    responses(
        (status = OK, description = "What the terminal, the summary and the dashboard show", body = Description),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_description(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(MetricChoice { metric, wait }): Parameters<MetricChoice>,
) -> Result<Response, Problem> {
    let report = report(&app, app.await_end(job, Wait { wait }.patience()?).await?).await?;
    download::json(move || Ok(report.describe(metric))).await
}

/// Get one run as labelled figures, tables and charts
#[utoipa::path(
    get, path = "/v1/jobs/{id}/runs/{index}/description", tag = "results", params(JobPath, RunPath),
    responses(
        (status = OK, description = "One section, also of a run that failed", body = Description),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_run_description(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    path: RunPath,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    let runs = vec![finished_run(&app, &job, path).await?];
    let answers = Answers { skeleton: app.store.skeleton(job.id).await?, ..Answers::default() };
    let report = Report { runs, answers, ..report_without_results(&app, &job).await? };
    download::json(move || Ok(report.describe_run(&report.runs[0]))).await
}
