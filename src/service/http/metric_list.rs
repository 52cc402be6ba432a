//! `/v1/metrics`: the figures by which variants can be judged.

use axum::Json;
use serde::Serialize;
use study::result::Metric;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::extract::{Nothing, Parameters};
use super::{App, Problem};

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(list_metrics))
}

#[derive(Serialize, ToSchema)]
struct MetricList {
    metrics: Vec<MetricEntry>,
}

#[derive(Serialize, ToSchema)]
struct MetricEntry {
    name: Metric,
    label: &'static str,
    /// Empty for a pure number.
    unit: &'static str,
}

/// List the figures that `vary` can name without a pointer
#[utoipa::path(
    get, path = "/v1/metrics", tag = "jobs",
    responses((status = OK, description = "All of them", body = MetricList), (status = "default", response = Problem))
)]
async fn list_metrics(_: Parameters<Nothing>) -> Json<MetricList> {
    let entry = |name: Metric| MetricEntry { name, label: name.label(), unit: name.unit() };
    Json(MetricList { metrics: Metric::ALL.map(entry).into() })
}
