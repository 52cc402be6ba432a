//! The fields that belong to no run, each as JSON, VTK and SVG.

mod modes;
mod pull_in;
mod ramp;

use axum::response::Response;
use utoipa_axum::router::OpenApiRouter;

use super::pictures::{picture, subject};
use super::problem::Kind;
use super::runs::Solution;
use super::{App, Problem, blocking, download};
use crate::service::store::{Job, Status};
use formats::picture::{StatePicture, Subject};
use formats::vtk::FieldUnits;
use formats::{blob, vtk};
use study::result::{Answers, Modes, Ramp, Skeleton};
use study::{Report, Task};

pub fn router() -> OpenApiRouter<App> {
    pull_in::router().merge(ramp::router()).merge(modes::router())
}

/// Those that a summary shows: the plate when it is down, or else at pull-in; and the first mode.
pub async fn chief_shapes(app: &App, job: &Job, report: &Report) -> Result<Vec<StatePicture>, Problem> {
    let (answers, mut all) = (&report.answers, Vec::new());
    if let Some((index, _)) = answers.ramp.as_ref().and_then(Ramp::down_state) {
        all.push(ramp::wanted(job, answers, &index.to_string())?);
    } else if answers.pull_in.as_ref().is_some_and(|pull_in| pull_in.has_field) {
        all.push(pull_in::wanted(job, answers)?);
    }
    if let Some((bias, _)) = answers.modes.as_deref().and_then(Modes::lowest_stable) {
        all.push(modes::wanted(job, answers, &bias.to_string(), "0")?);
    }
    let mut shapes = Vec::new();
    for wanted in all {
        shapes.push(wanted.fetch(app, job, Subject::of(&report.request), answers.skeleton.clone()).await?.picture);
    }
    Ok(shapes)
}

/// The one that `choose` picks from the job's answers.
async fn shape(
    app: &App,
    job: &Job,
    choose: impl FnOnce(&Answers) -> Result<Wanted, Problem>,
) -> Result<Shape, Problem> {
    let answers = app.store.answers(job.id).await?;
    choose(&answers)?.fetch(app, job, subject(app, job.id).await?, answers.skeleton).await
}

/// Where a field is stored, and what to say of it.
struct Wanted {
    task: Task,
    ordinal: usize,
    /// Of its file, after the job's id.
    name: String,
    epsilon: Option<f64>,
    occasion: String,
    load: String,
    deepest: Option<[f64; 2]>,
    warning_count: usize,
}

struct Shape {
    file_name: String,
    epsilon: Option<f64>,
    units: FieldUnits,
    picture: StatePicture,
}

impl Wanted {
    async fn fetch(self, app: &App, job: &Job, subject: Subject, skeleton: Option<Skeleton>) -> Result<Shape, Problem> {
        let Self { task, ordinal, name, epsilon, occasion, load, deepest, warning_count } = self;
        let packed = app.store.state(job.id, task, ordinal).await?.ok_or_else(|| {
            Problem::new(Kind::NotAvailable, "An earlier version solved this, and kept no field. Submit the job again.")
        })?;
        let field = blocking(move || blob::unpack_field(&packed)).await?.map_err(Problem::internal)?;
        let u_label = if task == Task::Modes { "shape" } else { "u (gaps)" };
        let units = FieldUnits { lengths: subject.units.clone(), time_unit_seconds: None };
        let picture = StatePicture { subject, skeleton, field, occasion, load, u_label, deepest, warning_count };
        Ok(Shape { file_name: format!("{}-{name}.vtu", job.id), epsilon, units, picture })
    }
}

impl Shape {
    async fn json(self) -> Result<Response, Problem> {
        download::json(move || Ok(Solution::of(self.epsilon, self.picture.field, self.units, None))).await
    }

    async fn vtu(self) -> Result<Response, Problem> {
        download::file(self.file_name, "application/xml", move || vtk::field(&self.picture.field, &self.units)).await
    }

    async fn svg(self) -> Result<Response, Problem> {
        picture(|| Ok(self.picture.draw_deflection())).await
    }
}

/// For an answer that is missing. `field` is how a request asks for it.
fn unanswered(job: &Job, subject: &str, field: &str) -> Problem {
    match job.status {
        Status::Succeeded => Problem::new(
            Kind::NotAvailable,
            format!(
                "The job did not ask for this, or only of its variants. Submit a request with `{field}`, and no `vary`."
            ),
        ),
        _ => Problem::not_produced(subject, job),
    }
}

fn entry<'a, T>(list: &'a [T], index: &str, plural: &str) -> Result<(usize, &'a T), Problem> {
    let found = index.parse().ok().and_then(|index: usize| Some((index, list.get(index)?)));
    found.ok_or_else(|| Problem::new(Kind::NotFound, format!("There are {} {plural}, counted from 0.", list.len())))
}
