//! A Latin hypercube: each input takes one value in each of as many equally likely strata as there are samples.
//!
//! The columns are then paired so that chance leaves little correlation between them (Owen's ranked Gram-Schmidt).

use std::collections::BTreeMap;
use std::f64::consts::{PI, SQRT_2};

use serde::Deserialize;
use serde_json::Value;

use super::pointer::in_one_unit;
use crate::refusal::{require_within, rounded};
use crate::request::figure::FigureName;
use crate::request::vary::{Values, Vary};
use crate::{Amount, Refusal, json};
use numerics::linear::dense::dot;

const DEFAULT_SAMPLES: usize = 100;
/// Far finer than any process, and short enough to read.
const DIGITS: usize = 9;
const PAIRING_ROUNDS: usize = 3;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Distribution {
    Normal([Value; 2]),
    Uniform([Value; 2]),
}

pub struct Input {
    pub pointer: String,
    is_normal: bool,
    mean: f64,
    deviation: f64,
    unit: String,
}

pub struct Sampling {
    pub inputs: Vec<Input>,
    /// For each input, each sample's distance from the mean in standard deviations.
    pub scores: Vec<Vec<f64>>,
    pub count: usize,
    pub limits: BTreeMap<FigureName, [Option<f64>; 2]>,
}

impl Input {
    fn read(pointer: &str, given: &Value) -> Result<Self, Refusal> {
        let distribution = json::read_value(given)?;
        let (Distribution::Normal(pair) | Distribution::Uniform(pair)) = &distribution;
        let is_normal = matches!(distribution, Distribution::Normal(_));
        let ([first, second], unit) = match pair.each_ref().map(Amount::of) {
            // A deviation is a difference, and so the same on either scale of temperature.
            [Some(mean), Some(deviation)] if is_normal && mean.is_temperature() && deviation.is_temperature() => {
                in_one_unit(&[pair[0].clone(), Amount::written(deviation.number, &mean.unit)])?
            }
            _ => in_one_unit(pair)?,
        };
        let (mean, deviation, fault) = match is_normal {
            true => {
                (first, second, "The standard deviation is negative. Give the mean, then a deviation of 0 or more.")
            }
            false => (first.midpoint(second), (second - first) / 12f64.sqrt(), "Give the low end, then the high one."),
        };
        if deviation < 0.0 {
            return Err(Refusal::new(fault));
        }
        Ok(Self { pointer: pointer.into(), is_normal, mean, deviation, unit })
    }

    fn score(&self, probability: f64) -> f64 {
        if self.is_normal { normal_quantile(probability) } else { (probability - 0.5) * 12f64.sqrt() }
    }
}

impl Sampling {
    pub fn read(given: &Values, vary: &Vary, most: usize) -> Result<Self, Refusal> {
        let count = require_within("samples", vary.samples.unwrap_or(DEFAULT_SAMPLES), 2..=most)?;
        let inputs = given.iter().map(|(pointer, given)| Input::read(pointer, given).map_err(|r| r.within(pointer)));
        let inputs = inputs.collect::<Result<Vec<_>, _>>().map_err(|refusal| refusal.within("random"))?;
        let limits = vary.limits.clone().unwrap_or_default();
        if let Some((metric, _)) = limits.iter().find(|(_, [low, high])| high.is_some() && low > high) {
            return Err(Refusal::new("Give the least value, then the greatest.").within(metric).within("limits"));
        }
        let scores = hypercube(&inputs, count, &mut Random(vary.seed.unwrap_or(0)));
        Ok(Self { inputs, scores, count, limits })
    }

    pub fn values(&self, index: usize) -> Values {
        let value = |(input, scores): (&Input, &Vec<f64>)| {
            let number = rounded(input.mean + input.deviation * scores[index], DIGITS);
            (input.pointer.clone(), Amount::written(number, &input.unit))
        };
        self.inputs.iter().zip(&self.scores).map(value).collect()
    }
}

pub fn hypercube(inputs: &[Input], count: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let (mut sorted, mut columns) = (Vec::new(), Vec::new());
    for input in inputs {
        let strata: Vec<f64> =
            (0..count).map(|stratum| input.score((stratum as f64 + random.uniform()) / count as f64)).collect();
        columns.push(in_the_order_of(&strata, &(0..count).map(|_| random.uniform()).collect::<Vec<_>>()));
        sorted.push(strata);
    }
    // With fewer samples the columns cannot all be independent.
    for _ in 0..if count > 2 * inputs.len() { PAIRING_ROUNDS } else { 0 } {
        for own in 1..columns.len() {
            let mut rest = columns[own].clone();
            for earlier in &columns[..own] {
                let slope = dot(&rest, earlier) / dot(earlier, earlier);
                rest.iter_mut().zip(earlier).for_each(|(rest, score)| *rest -= slope * score);
            }
            columns[own] = in_the_order_of(&sorted[own], &rest);
        }
    }
    columns
}

/// The `sorted` values, arranged to have the ranks that `keys` have.
fn in_the_order_of(sorted: &[f64], keys: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    // Rounded, so that no processor's last bit decides a rank.
    order.sort_by_key(|&index| (keys[index] * 1e8) as i64);
    let mut arranged = vec![0.0; keys.len()];
    order.into_iter().zip(sorted).for_each(|(index, &value)| arranged[index] = value);
    arranged
}

/// Newton's method on ln Φ, which is concave, so that it converges from the tail.
fn normal_quantile(probability: f64) -> f64 {
    const STEPS: usize = 6;
    let tail = probability.min(1.0 - probability).max(f64::MIN_POSITIVE);
    let mut score = -(-2.0 * tail.ln()).sqrt();
    for _ in 0..STEPS {
        let (below, density) = (libm::erfc(-score / SQRT_2) / 2.0, (-score * score / 2.0).exp() / (2.0 * PI).sqrt());
        score -= (below / tail).ln() * below / density;
    }
    if probability < 0.5 { score } else { -score }
}

/// SplitMix64. It is written out because a seed must give the same samples in every release.
pub struct Random(pub u64);

impl Random {
    /// Between 0 and 1, and never either.
    pub fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        (((mixed ^ (mixed >> 31)) >> 32) as f64 + 0.5) / 2f64.powi(32)
    }
}
