//! `POST /v1/outlines`, and the layers of a file for drawing.

use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use serde_json::Value;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::Caller;
use super::extract::{Parameters, Switch};
use super::problem::Kind;
use super::upload::{File, Upload};
use super::{App, Problem, download};
use crate::service::worker::inquiry::{Bytes, Inquiry};
use formats::outline::{Choice, Fill, Outlines, Sketch};
use study::json;
use study::refusal::quoted;

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(read_outlines)).routes(routes!(sketch_layers))
}

/// An empty value counts as none. Places and lengths are in the file's units.
#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Wanted {
    /// The cell, if the file has several at the top.
    cell: Option<String>,
    /// The plate's layer, such as `4/0`, or several parted by commas. Needed if the file has more than one.
    layer: Option<String>,
    /// Layers to subtract.
    minus: Option<String>,
    /// Layers of anchors. Those of the first plate are returned.
    anchors: Option<String>,
    /// Layers to subtract from the anchors.
    anchors_minus: Option<String>,
    /// Layers of the electrode. That of the first plate is returned.
    electrode: Option<String>,
    /// Layers to subtract from the electrode.
    electrode_minus: Option<String>,
    /// `x,y`: of the shapes on `electrode`, only the one there counts.
    electrode_at: Option<String>,
    /// Layers of stops. Those of the first plate are returned.
    stops: Option<String>,
    /// Picks the plate under `x,y`.
    at: Option<String>,
    /// Picks the plates within `left,bottom,right,top`.
    window: Option<String>,
    /// How closed outlines fill: `even_odd`, the default, or `as_drawn`.
    fill: Option<String>,
    /// Gaps are closed up to this width. Two database units by default.
    join: Option<String>,
    /// How long one of the file's units is, such as `um`, in place of what the file says.
    unit: Option<String>,
    /// Whether to leave runs of short sides as they are, and not read them as arcs.
    #[param(value_type = Option<bool>)]
    keep_polygons: Option<Switch>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct View {
    /// The cell, if the file has several at the top.
    cell: Option<String>,
    /// Only what meets `left,bottom,right,top` is drawn.
    window: Option<String>,
}

fn given(text: Option<String>) -> Option<String> {
    text.filter(|text| !text.is_empty())
}

/// So many numbers, parted by commas.
fn numbers<const COUNT: usize>(
    name: &str,
    text: Option<String>,
    example: &str,
) -> Result<Option<[f64; COUNT]>, Problem> {
    let Some(text) = given(text) else { return Ok(None) };
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|part| part.trim().parse().ok().filter(|x: &f64| x.is_finite())).collect();
    let detail = || format!("`{name}` is {}. Give it as `{example}`.", quoted(&text));
    numbers.and_then(|numbers| numbers.try_into().ok()).map(Some).ok_or_else(|| Problem::parameter(name, detail()))
}

fn window(text: Option<String>) -> Result<Option<Value>, Problem> {
    Ok(numbers::<4>("window", text, "0,0,200,100")?.map(|window| window.to_vec().into()))
}

impl Wanted {
    fn choice(self) -> Result<Choice, Problem> {
        let fill = given(self.fill).map(|fill| json::read_value::<Fill>(&fill.into())).transpose();
        Ok(Choice {
            cell: given(self.cell),
            layer: given(self.layer),
            minus: given(self.minus),
            stops: given(self.stops),
            regions: None,
            stretch: None,
            offset: None,
            electrodes: None,
            anchors: given(self.anchors),
            anchors_minus: given(self.anchors_minus),
            electrode: given(self.electrode),
            electrode_minus: given(self.electrode_minus),
            electrode_at: numbers("electrode_at", self.electrode_at, "120,45.5")?,
            plate: None,
            at: numbers("at", self.at, "120,45.5")?,
            window: window(self.window)?,
            fill: fill.map_err(|refusal| Problem::parameter("fill", refusal.message))?,
            join: numbers("join", self.join, "0.005")?.map(|[join]| join),
            unit: given(self.unit),
            keep_polygons: Some(self.keep_polygons == Some(Switch::True)),
        })
    }
}

/// Turn a layout file into plates
///
/// Takes GDSII, OASIS, CIF, DXF, SVG or a list of points, gzipped or not, told apart by their content. Nothing is stored.
#[utoipa::path(
    post, path = "/v1/outlines", tag = "outlines", params(Wanted),
    request_body(content = inline(File), content_type = "application/octet-stream"),
    responses((status = OK, description = "The plates", body = Outlines), (status = "default", response = Problem))
)]
async fn read_outlines(
    State(app): State<App>,
    caller: Caller,
    Parameters(wanted): Parameters<Wanted>,
    upload: Upload,
) -> Result<Response, Problem> {
    answer(&app, &caller, Inquiry::Outlines(only_file(upload)?, wanted.choice()?)).await
}

/// Draw the layers of a layout file
///
/// For picking a plate by eye. Of a large die, cells and arrays come as boxes. Nothing is stored.
#[utoipa::path(
    post, path = "/v1/outlines/layers", tag = "outlines", params(View),
    request_body(content = inline(File), content_type = "application/octet-stream"),
    responses((status = OK, description = "The layers", body = Sketch), (status = "default", response = Problem))
)]
async fn sketch_layers(
    State(app): State<App>,
    caller: Caller,
    Parameters(view): Parameters<View>,
    upload: Upload,
) -> Result<Response, Problem> {
    let (file, choice) =
        (only_file(upload)?, Choice { cell: given(view.cell), window: window(view.window)?, ..Choice::default() });
    answer(&app, &caller, Inquiry::Sketch(file, choice)).await
}

async fn answer(app: &App, caller: &Caller, inquiry: Inquiry) -> Result<Response, Problem> {
    app.inquire(caller, inquiry)
        .await?
        .map(download::written_json)
        .map_err(|refusal| Problem::from(refusal).about_a_parameter())
}

fn only_file(upload: Upload) -> Result<Bytes, Problem> {
    match upload {
        Upload::Plain(file) | Upload::Form { job: None, outline: Some(file) } => Ok(Bytes(file)),
        _ => Err(Problem::new(Kind::MalformedBody, "Send the file as the body, or as a form's only part, `outline`.")),
    }
}
