//! `POST /v1/outlines`.

use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::extract::{Parameters, Switch};
use super::problem::Kind;
use super::upload::{File, Upload};
use super::{App, Problem, blocking, download};
use crate::formats::outline::{self, Outlines, Selection};

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(read_outlines))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Wanted {
    /// The GDSII cell, if the file has several at the top.
    cell: Option<String>,
    /// The plate's layer, such as `4/0`, or several parted by commas. Needed if the file has more than one.
    layer: Option<String>,
    /// Layers to subtract.
    minus: Option<String>,
    /// Whether to leave runs of short sides as they are, and not read them as arcs.
    #[param(value_type = Option<bool>)]
    keep_polygons: Option<Switch>,
}

/// Turn a layout file into plates
///
/// Takes GDSII, DXF, SVG or a list of points, told apart by their content. Nothing is stored.
#[utoipa::path(
    post, path = "/v1/outlines", tag = "outlines", params(Wanted),
    request_body(content = inline(File), content_type = "application/octet-stream"),
    responses((status = OK, description = "The plates", body = Outlines), (status = "default", response = Problem))
)]
async fn read_outlines(
    State(app): State<App>,
    Parameters(wanted): Parameters<Wanted>,
    upload: Upload,
) -> Result<Response, Problem> {
    let (Upload::Plain(file) | Upload::Form { job: None, outline: Some(file) }) = upload else {
        return Err(Problem::new(
            Kind::MalformedBody,
            "Send the file as the body, or as a form's only part, `outline`.",
        ));
    };
    let given = |text: Option<String>| text.filter(|text| !text.is_empty());
    let selection = Selection {
        cell: given(wanted.cell),
        layer: given(wanted.layer),
        minus: given(wanted.minus),
        keep_polygons: wanted.keep_polygons == Some(Switch::True),
    };
    let outlines = blocking(move || outline::outlines(&file, &selection, &app.limits.study)).await?;
    let outlines = outlines.map_err(|refusal| Problem::from(refusal).about_a_parameter())?;
    download::json(|| Ok(outlines)).await
}
