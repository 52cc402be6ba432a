//! The spread of each metric over random samples, and how well so many samples know it.
//!
//! The errors of independent samples do not hold for stratified ones. So each metric is fitted by a polynomial in the
//! inputs, the fit is sampled again many times in the same way, with residuals drawn at random, and the scatter of each
//! statistic over those repeats is its error. The fit also gives each input's share of the variance.

use std::collections::{BTreeMap, BTreeSet};

use super::fit::{Column, Fit, Shares, deviation, mean};
use super::sampling::{Random, Sampling, hypercube};
use crate::analyses::review::result::Findings;
use crate::analyses::review::variant::{Share, Statistics, Variant};
use crate::request::figure::FigureName;
use crate::warning::Warning;

const PERCENTS: [u8; 5] = [1, 5, 50, 95, 99];
/// They know an error to 7% of itself.
const REPEATS: usize = 100;
/// Of the variance. Sampling alone moves a contribution by a few percent.
const MOST_UNEXPLAINED: f64 = 0.05;

pub fn summarise(sampling: &Sampling, variants: &[Variant]) -> Findings {
    let metrics: BTreeSet<FigureName> = variants.iter().flat_map(Variant::figure_names).collect();
    let mut columns: BTreeMap<&FigureName, Column> =
        metrics.iter().map(|metric| (metric, vec![None; sampling.count])).collect();
    for variant in variants {
        columns.iter_mut().for_each(|(metric, column)| column[variant.index] = variant.figure(metric));
    }
    let mut warnings: Vec<Warning> = columns.iter().filter_map(|(metric, column)| left_out(metric, column)).collect();
    columns.retain(|_, column| column.iter().flatten().count() >= 2);
    let fits: BTreeMap<&FigureName, Fit> =
        columns.iter().map(|(&metric, column)| (metric, Fit::of(&sampling.scores, column))).collect();
    let variances: BTreeMap<&FigureName, Shares> =
        fits.iter().filter_map(|(&metric, fit)| Some((metric, fit.shares(&sampling.scores)?))).collect();
    warnings.extend(variances.iter().filter_map(|(metric, shares)| poorly_fitted(metric, shares.unexplained)));
    let random = &mut Random(0);
    let repeat = |_| {
        let scores = hypercube(&sampling.inputs, sampling.count, random);
        let picks: Vec<f64> = (0..sampling.count).map(|_| random.uniform()).collect();
        fits.iter().map(|(&metric, fit)| (metric, fit.sample(&scores, &picks))).collect()
    };
    let repeats: Vec<BTreeMap<&FigureName, Column>> = (0..REPEATS).map(repeat).collect();

    let share = |metrics: &[&FigureName]| {
        let inside = |columns: &BTreeMap<&FigureName, Column>| share_inside(sampling, metrics, columns);
        let error = deviation(&repeats.iter().map(inside).collect::<Vec<_>>());
        // No count of samples resolves less than one of them.
        Share { share: inside(&columns), error: error.max(1.0 / sampling.count as f64) }
    };
    let describe = |(&metric, column): (&&FigureName, &Column)| {
        let found = estimates(column);
        let again: Vec<Vec<f64>> = repeats.iter().map(|repeat| estimates(&repeat[&metric])).collect();
        let errors: Vec<f64> =
            (0..found.len()).map(|each| deviation(&again.iter().map(|all| all[each]).collect::<Vec<_>>())).collect();
        let by_percent = |values: &[f64]| PERCENTS.iter().map(u8::to_string).zip(values.iter().copied()).collect();
        let pointers = sampling.inputs.iter().map(|input| input.pointer.clone());
        let alone = variances.get(&metric).into_iter().flat_map(|shares| shares.alone.iter().copied());
        let statistics = Statistics {
            count: column.iter().flatten().count(),
            mean: found[0],
            mean_error: errors[0],
            sigma: found[1],
            sigma_error: errors[1],
            percentiles: by_percent(&found[2..]),
            percentile_errors: by_percent(&errors[2..]),
            contributions: pointers.zip(alone).collect(),
            cpk: sampling.limits.get(metric).and_then(|&limits| capability(found[0], found[1], limits)),
            within_limits: sampling.limits.contains_key(metric).then(|| share(&[metric])),
        };
        (metric.clone(), statistics)
    };
    let limited: Vec<&FigureName> = sampling.limits.keys().collect();
    Findings {
        statistics: Some(columns.iter().map(describe).collect()),
        within_limits: (!limited.is_empty()).then(|| share(&limited)),
        warnings,
        ..Findings::default()
    }
}

fn capability(mean: f64, sigma: f64, [low, high]: [Option<f64>; 2]) -> Option<f64> {
    let margins = low.map(|low| mean - low).into_iter().chain(high.map(|high| high - mean));
    Some(margins.reduce(f64::min)? / (3.0 * sigma)).filter(|index| index.is_finite())
}

fn left_out(metric: &FigureName, column: &Column) -> Option<Warning> {
    let (missing, name) = (column.iter().filter(|value| value.is_none()).count(), metric);
    let message = format!(
        "{missing} of {} samples failed or have no `{name}`. Its statistics leave them out, and so miss a tail",
        column.len()
    );
    (missing > 0).then(|| Warning::new("samples_left_out", message))
}

fn poorly_fitted(metric: &FigureName, unexplained: f64) -> Option<Warning> {
    let message = format!(
        "{:.0}% of the variance of `{}` could not be traced to an input, so each contribution may be short by as much",
        100.0 * unexplained,
        metric
    );
    (unexplained > MOST_UNEXPLAINED).then(|| Warning::new("contributions_rough", message))
}

fn share_inside(sampling: &Sampling, metrics: &[&FigureName], columns: &BTreeMap<&FigureName, Column>) -> f64 {
    let is_inside = |metric: &FigureName, sample: usize| {
        let [low, high] = sampling.limits[metric];
        let value = columns.get(metric).and_then(|column| column[sample]);
        value.is_some_and(|value| low.is_none_or(|low| value >= low) && high.is_none_or(|high| value <= high))
    };
    let inside = (0..sampling.count).filter(|&sample| metrics.iter().all(|metric| is_inside(metric, sample)));
    inside.count() as f64 / sampling.count as f64
}

/// The mean, the standard deviation, and the percentiles. Each value stands for the middle of its stratum.
fn estimates(column: &Column) -> Vec<f64> {
    let mut values: Vec<f64> = column.iter().flatten().copied().collect();
    values.sort_by(f64::total_cmp);
    let percentile = |percent: u8| {
        let last = values.len().checked_sub(1)?;
        let place = (f64::from(percent) / 100.0 * values.len() as f64 - 0.5).clamp(0.0, last as f64);
        let (below, above) = (values[place.floor() as usize], values[place.ceil() as usize]);
        Some(below + place.fract() * (above - below))
    };
    [mean(&values), deviation(&values)].into_iter().chain(PERCENTS.map(|p| percentile(p).unwrap_or(0.0))).collect()
}
