//! A sweep as one table: a row for each touchdown point, and one for each run that has none.

use std::io::Result;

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

/// `length_unit` is that of the coordinates, with a device.
pub fn touchdown_points(runs: &[Run], length_unit: Option<&str>) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    writer.write_record(COLUMNS)?;
    let length_unit = super::text(length_unit.into());
    for run in runs {
        let (set, prediction) = (run.touchdown_set.as_ref(), run.prediction.as_ref());
        let points = set.map_or(vec![None], |set| set.points.iter().copied().map(Some).collect());
        let warnings = codes(&run.warnings);
        for point in points {
            let predicted = prediction.zip(point).and_then(|(prediction, point)| nearest(&prediction.points, point));
            writer.serialize((
                (run.index, run.epsilon, run.outcome, run.time, run.time_error),
                (set.map(|set| set.kind), cells(point)),
                (prediction.map(|prediction| prediction.regime), cells(predicted)),
                (prediction.and_then(|prediction| prediction.distance), &warnings, &run.error),
                (run.voltage, run.time_seconds, run.seconds().and_then(|seconds| seconds.error), &length_unit),
            ))?;
        }
    }
    writer.into_inner().map_err(|error| error.into_error())
}

fn cells(point: Option<[f64; 2]>) -> (Option<f64>, Option<f64>) {
    point.map(|[x, y]| (x, y)).unzip()
}

fn nearest(points: &[[f64; 2]], [x, y]: [f64; 2]) -> Option<[f64; 2]> {
    let distance = |point: &[f64; 2]| (point[0] - x).hypot(point[1] - y);
    points.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)))
}
