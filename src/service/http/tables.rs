//! A job's results as CSV.

use axum::extract::State;
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, TryStreamExt};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::VisibleJob;
use super::description::{report, report_without_results};
use super::extract::{JobPath, Parameters, Wait};
use super::streaming::{self, Chunks};
use super::table_name::TableName;
use super::{App, Problem, blocking, download};
use crate::service::store::Job;
use formats::csv::{self, Sheet};
use study::Report;

/// Their rows follow from each run alone, and can be millions.
const TABLES_OF_RUNS: [&str; 2] = ["runs", "history"];

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_result_csv))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct TableChoice {
    /// Without it, there is a row for each touchdown point, and one for each run without any.
    #[param(inline)]
    table: Option<TableName>,
    /// Holds the reply until the job ends, for at most this many seconds, and never past the server's limit.
    #[param(minimum = 0)]
    wait: Option<f64>,
}

/// Get a part of the results so far as a table
#[utoipa::path(
    get, path = "/v1/jobs/{id}/result.csv", tag = "results", params(JobPath, TableChoice),
    responses(
        (status = OK, description = "Only the header, if the job has no such part",
         body = str, content_type = "text/csv"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_result_csv(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(TableChoice { table, wait }): Parameters<TableChoice>,
) -> Result<Response, Problem> {
    let (job, name) = (app.await_end(job, Wait { wait }.patience()?).await?, table.map(|TableName(name)| name));
    let chunks = match name {
        Some(name) if !TABLES_OF_RUNS.contains(&name) => {
            let report = report(&app, job.clone()).await?;
            let sheet = blocking(move || sheet(&report, Some(name))).await?;
            with_header(&sheet, sheet.is_ascii())?.chain(streaming::on_demand(sheet.rows())).boxed()
        }
        _ => run_by_run(&app, &job, name).await?,
    };
    let file = format!("{}{}.csv", job.id, name.map(|name| format!("-{name}")).unwrap_or_default());
    Ok((download::attachment(&file), streaming::reply(&job, "text/csv; charset=utf-8", chunks).await?).into_response())
}

fn sheet(report: &Report, name: Option<&str>) -> Sheet {
    name.and_then(|name| Sheet::of(report, name)).unwrap_or_else(|| csv::touchdown_points(report))
}

fn with_header(sheet: &Sheet, is_ascii: bool) -> Result<Chunks, Problem> {
    sheet.header(is_ascii).map(streaming::chunk).map_err(Problem::internal)
}

async fn run_by_run(app: &App, job: &Job, name: Option<&'static str>) -> Result<Chunks, Problem> {
    let Report { request, progress, .. } = report_without_results(app, job).await?;
    // Beside the unit of length, only the cause of a failure can be more than ASCII.
    let has_plain_cells = job.runs_failed == 0 && request["device"]["length_unit"].as_str().is_none_or(str::is_ascii);
    let sheet_of = move |runs| {
        let (variants, answers) = Default::default();
        sheet(&Report { request: request.clone(), progress: progress.clone(), runs, variants, answers }, name)
    };
    let header = with_header(&sheet_of(Vec::new()), has_plain_cells)?;
    let rows_of = move |runs| {
        let sheet_of = sheet_of.clone();
        streaming::on_demand(std::iter::once(runs).flat_map(move |runs| sheet_of(runs).rows()))
    };
    Ok(header.chain(app.store.pages_of_runs(job.id).map_err(Problem::from).map_ok(rows_of).try_flatten()).boxed())
}
