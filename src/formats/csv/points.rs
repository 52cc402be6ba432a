//! A sweep as one table: a row for each touchdown point, and one for each run that has none.

use serde_json::json;

use super::Sheet;
use study::Report;
use study::result::{Run, codes};

const COLUMNS: [&str; 18] = [
    "index",
    "epsilon",
    "outcome",
    "time",
    "time_error",
    "kind",
    "x",
    "y",
    "regime",
    "predicted_x",
    "predicted_y",
    "prediction_distance",
    "warnings",
    "error",
    "voltage",
    "time_seconds",
    "time_seconds_error",
    "length_unit",
];

pub fn touchdown_points(report: &Report) -> Sheet {
    let length_unit = report.request["device"]["length_unit"].as_str().map(str::trim);
    let row = |run: &Run, point: Option<[f64; 2]>| {
        let prediction = run.prediction.as_ref();
        let predicted = prediction.zip(point).and_then(|(prediction, point)| nearest(&prediction.points, point));
        [
            json!(run.index),
            json!(run.epsilon),
            json!(run.outcome),
            json!(run.time),
            json!(run.time_error),
            json!(run.touchdown_set.as_ref().map(|set| set.kind)),
            json!(point.map(|[x, _]| x)),
            json!(point.map(|[_, y]| y)),
            json!(prediction.map(|prediction| prediction.regime)),
            json!(predicted.map(|[x, _]| x)),
            json!(predicted.map(|[_, y]| y)),
            json!(prediction.and_then(|prediction| prediction.distance)),
            json!(codes(&run.warnings)),
            json!(run.error),
            json!(run.voltage),
            json!(run.time_seconds),
            json!(run.seconds().and_then(|seconds| seconds.error)),
            json!(length_unit),
        ]
    };
    let rows = report.runs.iter().flat_map(|run| {
        let points =
            run.touchdown_set.as_ref().map_or(vec![None], |set| set.points.iter().copied().map(Some).collect());
        points.into_iter().map(move |point| row(run, point))
    });
    Sheet::of_rows(COLUMNS, rows)
}

fn nearest(points: &[[f64; 2]], [x, y]: [f64; 2]) -> Option<[f64; 2]> {
    let distance = |point: &[f64; 2]| (point[0] - x).hypot(point[1] - y);
    points.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)))
}
