//! The meshes and fields of one run.

use std::io;

use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::VisibleJob;
use super::extract::{JobPath, Nothing, Parameters, RunPath};
use super::problem::Kind;
use super::{App, Problem, blocking, download};
use crate::service::store::{BlobKind, Job};
use formats::vtk::FieldUnits;
use formats::{blob, series, vtk};
use study::result::Run;
use study::{Field, Units};

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_solution)).routes(routes!(get_solution_vtu)).routes(routes!(get_series))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Moment {
    /// A place in the run's `snapshots`, from 0. Without it, the field is the one at the stop.
    pub snapshot: Option<usize>,
}

impl Moment {
    /// The run, and its field at this moment.
    pub async fn fetch(&self, app: &App, job: &Job, path: RunPath) -> Result<(Run, Field, FieldUnits), Problem> {
        let run = solved_run(app, job, path).await?;
        let packed = stored(app, job, path, self.blob_kind(&run)?).await?;
        let units = units_of(app, job, &run).await?;
        let lengths = units.lengths.clone();
        let field = blocking(move || unpacked(&packed, lengths.as_ref())).await?.map_err(Problem::internal)?;
        Ok((run, field, units))
    }

    fn blob_kind(&self, run: &Run) -> Result<BlobKind, Problem> {
        let count = run.snapshots.len();
        match self.snapshot {
            None => Ok(BlobKind::Field),
            Some(ordinal) if ordinal < count => Ok(BlobKind::Snapshot(ordinal)),
            Some(ordinal) => Err(Problem::new(
                Kind::NotFound,
                format!("There is no snapshot {ordinal}. The run has {count}, counted from 0; `snapshots` lists them."),
            )),
        }
    }
}

async fn units_of(app: &App, job: &Job, run: &Run) -> Result<FieldUnits, Problem> {
    Ok(FieldUnits { lengths: app.units(job.id).await?, time_unit_seconds: run.time_unit_seconds })
}

fn unpacked(packed: &[u8], lengths: Option<&Units>) -> io::Result<Field> {
    let field = blob::unpack_field(packed)?;
    Ok(match lengths {
        Some(units) => units.with_deflection(field),
        None => field,
    })
}

/// u on Lagrange triangles with equally spaced nodes.
#[derive(Serialize, ToSchema)]
pub struct Solution {
    /// Left out for modes and the states of a ramp, whose load is in the result.
    #[serde(skip_serializing_if = "Option::is_none")]
    epsilon: Option<f64>,
    time: f64,
    /// In a run whose time has a unit.
    #[serde(skip_serializing_if = "Option::is_none")]
    time_seconds: Option<f64>,
    /// With a `device`: that of `points` and `deflection`.
    #[serde(skip_serializing_if = "Option::is_none")]
    length_unit: Option<String>,
    degree: usize,
    /// The nodes, as `[x, y]`.
    points: Vec<[f64; 2]>,
    /// Each triangle's nodes in VTK's order: the corners anticlockwise, then the sides, then the interior.
    cells: Vec<Vec<u32>>,
    /// The deflection at each node, in air gaps.
    u: Vec<f64>,
    /// With a `device`, but not in a mode: the deflection towards the substrate, in `length_unit`.
    #[serde(skip_serializing_if = "Option::is_none")]
    deflection: Option<Vec<f64>>,
    /// At pull-in of a `device`: von Mises's stress on the surface that has more, in pascals.
    #[serde(skip_serializing_if = "Option::is_none")]
    stress: Option<Vec<f64>>,
    /// In a state of a ramp: 1 at each node that touches, and otherwise 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    contact: Option<Vec<f64>>,
    /// The theory's firefront at touchdown, as polylines. Left out for a snapshot.
    #[serde(skip_serializing_if = "Option::is_none")]
    firefront: Option<Vec<Vec<[f64; 2]>>>,
}

impl Solution {
    pub fn of(epsilon: Option<f64>, field: Field, units: FieldUnits, firefront: Option<Vec<Vec<[f64; 2]>>>) -> Self {
        let time_seconds = units.seconds(&field);
        let cells = field.cells.chunks(field.nodes_per_cell()).map(<[u32]>::to_vec).collect();
        let Field { time, degree, points, u, mut arrays, .. } = field;
        let mut take = |name: &str| arrays.extract_if(.., |(own, _)| own == name).next().map(|(_, values)| values);
        Self {
            epsilon,
            time,
            time_seconds,
            length_unit: units.lengths.map(|units| units.length_unit),
            degree,
            points,
            cells,
            u,
            deflection: take("deflection"),
            stress: take("stress"),
            contact: take("contact"),
            firefront,
        }
    }
}

/// Get a run's mesh and field
#[utoipa::path(
    get, path = "/v1/jobs/{id}/runs/{index}/solution.json", tag = "results", params(JobPath, RunPath, Moment),
    responses(
        (status = OK, description = "The field", body = Solution),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_solution(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    path: RunPath,
    Parameters(moment): Parameters<Moment>,
) -> Result<Response, Problem> {
    let (run, field, units) = moment.fetch(&app, &job, path).await?;
    let firefront =
        if moment.snapshot.is_none() { Some(stored(&app, &job, path, BlobKind::Firefront).await?) } else { None };
    download::json(move || {
        let firefront = firefront.as_deref().map(blob::unpack_polylines).transpose()?;
        Ok(Solution::of(Some(run.epsilon), field, units, firefront))
    })
    .await
}

/// Get a run's mesh and field for ParaView
#[utoipa::path(
    get, path = "/v1/jobs/{id}/runs/{index}/solution.vtu", tag = "results", params(JobPath, RunPath, Moment),
    responses(
        (status = OK, description = "A VTK grid with the point array `u`, and for a device `deflection`", content_type = "application/xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_solution_vtu(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    path: RunPath,
    Parameters(moment): Parameters<Moment>,
) -> Result<Response, Problem> {
    let (_, field, units) = moment.fetch(&app, &job, path).await?;
    let suffix = moment.snapshot.map(|ordinal| format!("-snapshot-{ordinal}")).unwrap_or_default();
    let name = format!("{}-run-{}{suffix}.vtu", job.id, path.index);
    download::file(name, "application/xml", move || vtk::field(&field, &units)).await
}

/// Get a run's snapshots and last field for ParaView
#[utoipa::path(
    get, path = "/v1/jobs/{id}/runs/{index}/series.zip", tag = "results", params(JobPath, RunPath),
    responses(
        (status = OK, description = "`series.pvd`, and a `.vtu` file for each time", content_type = "application/zip"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_series(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    path: RunPath,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    let run = solved_run(&app, &job, path).await?;
    let mut fields = Vec::new();
    for kind in (0..run.snapshots.len()).map(BlobKind::Snapshot).chain([BlobKind::Field]) {
        fields.push(stored(&app, &job, path, kind).await?);
    }
    let units = units_of(&app, &job, &run).await?;
    let write = move || series::archive(fields.iter().map(|field| unpacked(field, units.lengths.as_ref())), &units);
    download::file(format!("{}-run-{}.zip", job.id, path.index), "application/zip", write).await
}

/// The run if it has a field, or else why it has none.
pub async fn finished_run(app: &App, job: &Job, RunPath { index }: RunPath) -> Result<Run, Problem> {
    match app.store.run(job.id, index).await? {
        Some(run) => Ok(run),
        None => Err(why_missing(app, job, "run", index).await?),
    }
}

async fn solved_run(app: &App, job: &Job, path: RunPath) -> Result<Run, Problem> {
    match finished_run(app, job, path).await? {
        Run { error: Some(error), index, .. } => {
            Err(Problem::new(Kind::NotAvailable, format!("Run {index} failed, so it has no field: {error}.")))
        }
        run => Ok(run),
    }
}

/// For a "run" or a "variant" that has no result. A job has only one of these kinds.
pub async fn why_missing(app: &App, job: &Job, kind: &str, index: u32) -> Result<Problem, Problem> {
    Ok(match app.store.kind_of_task(job.id, index).await? {
        Some(own) if own == kind => Problem::not_produced(&format!("The {kind} with index {index}"), job),
        Some(own) => Problem::new(Kind::NotAvailable, format!("The job has {own}s, not {kind}s.")),
        None => Problem::new(
            Kind::NotFound,
            format!("There is no {kind} {index}. The job has {}, counted from 0.", job.runs_total),
        ),
    })
}

/// A solved run lacks a blob only if its job has just been deleted.
async fn stored(app: &App, job: &Job, path: RunPath, kind: BlobKind) -> Result<Vec<u8>, Problem> {
    app.store.blob(job.id, path.index, kind).await?.ok_or_else(|| Problem::no_job(job.id))
}
