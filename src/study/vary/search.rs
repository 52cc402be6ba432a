//! Finds the value of one field at which a metric meets its target.
//!
//! It solves the ends of the range, and then interpolates within a bracket. Where it can it works in logarithms, in
//! which a design's power laws are straight, so that they take one step.

use serde_json::Value;

use super::pointer::in_one_unit;
use crate::analyses::review::variant::Variant;
use crate::refusal::rounded;
use crate::request::figure::FigureName;
use crate::request::vary::{Values, Vary};
use crate::warning::Warning;
use crate::{Amount, Refusal, json};

const MOST_SOLVES: usize = 30;
/// Of the range. A narrower bracket holds a jump.
const NARROWEST_BRACKET: f64 = 1e-6;
/// Of the range: how closely the search looks at a turn, or at the end of the designs that have the metric.
const NARROWEST_GAP: f64 = 1.0 / 100.0;
const DIGITS: usize = 10;

pub struct Search {
    pointer: String,
    /// Rising.
    pub ends: [f64; 2],
    unit: String,
    metric: FigureName,
    metric_unit: String,
    target: f64,
}

pub enum Step {
    Solve(f64),
    End(Option<Box<Variant>>, Option<Warning>),
}

/// A value of the field, and of the metric there.
type Sample = [f64; 2];

impl Search {
    pub fn read(given: &Values, vary: &Vary, base: &Value, length_unit: &str) -> Result<Self, Refusal> {
        let [(pointer, ends)] = given.iter().collect::<Vec<_>>()[..] else {
            return Err(Refusal::new("Give one pointer: one target decides one value.").within("find"));
        };
        let [(metric, &target)] = vary.target.iter().flatten().collect::<Vec<_>>()[..] else {
            return Err(Refusal::new("Give one target, such as {\"pull_in_voltage\": 30}.").within("target"));
        };
        let range = json::read_value::<[Value; 2]>(ends).and_then(|ends| match in_one_unit(&ends)? {
            ([first, second], _) if first == second => Err(Refusal::new("The ends are equal. Give a range.")),
            ([first, second], unit) => Ok(([first.min(second), first.max(second)], unit)),
        });
        let (ends, unit) = range.map_err(|refusal| refusal.within(pointer).within("find"))?;
        Ok(Self {
            pointer: pointer.clone(),
            ends,
            unit,
            metric: metric.clone(),
            metric_unit: metric.unit(base, length_unit).into(),
            target,
        })
    }

    pub fn values(&self, number: f64) -> Values {
        Values::from_iter([(self.pointer.clone(), Amount::written(number, &self.unit))])
    }

    /// `variants` come in the order solved. The target is met within their errors, or the relative `tolerance`.
    pub fn next(&self, variants: &[Variant], tolerance: f64) -> Step {
        let miss = |variant: &Variant| variant.figure(&self.metric).map(|value| (value - self.target).abs());
        let allowed = |variant: &Variant| {
            variant.errors.get(&self.metric).copied().unwrap_or(0.0).max(tolerance * self.target.abs())
        };
        if let Some(found) = variants.iter().rfind(|variant| miss(variant).is_some_and(|miss| miss <= allowed(variant)))
        {
            return Step::End(Some(Box::new(found.clone())), self.second_crossing(variants));
        }
        let mut tried: Vec<(f64, Option<f64>)> = variants
            .iter()
            .filter_map(|variant| Some((self.number_of(variant)?, variant.figure(&self.metric))))
            .collect();
        let solved: Vec<Sample> = tried.iter().filter_map(|&(number, value)| Some([number, value?])).collect();
        tried.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (range, may_go_on) = (self.ends[1] - self.ends[0], variants.len() < MOST_SOLVES);
        match self.brackets(&tried).next() {
            Some([low, high]) if may_go_on && high[0] - low[0] > NARROWEST_BRACKET * range => {
                Step::Solve(rounded(self.interpolated([low, high], &solved), DIGITS))
            }
            Some(bracket) => Step::End(None, Some(self.jump(bracket))),
            None => {
                // The metric may turn between the ends, or cross its target before the designs give out.
                let is_worth_a_look = |pair: &&[(f64, Option<f64>)]| {
                    tried.len() == 2
                        || (pair[0].1.is_some() != pair[1].1.is_some() && pair[1].0 - pair[0].0 > NARROWEST_GAP * range)
                };
                let between = tried.windows(2).find(is_worth_a_look).map(|pair| pair[0].0.midpoint(pair[1].0));
                match between.or_else(|| self.turn_towards_target(&tried)).filter(|_| may_go_on) {
                    Some(number) => Step::Solve(rounded(number, DIGITS)),
                    None => Step::End(None, Some(self.out_of_range(&solved))),
                }
            }
        }
    }

    fn number_of(&self, variant: &Variant) -> Option<f64> {
        Some(variant.amount(&self.pointer)?.number)
    }

    fn brackets(&self, tried: &[(f64, Option<f64>)]) -> impl Iterator<Item = [Sample; 2]> {
        let pairs = tried.windows(2).filter_map(|pair| Some([[pair[0].0, pair[0].1?], [pair[1].0, pair[1].1?]]));
        pairs.filter(|[low, high]| (low[1] < self.target) != (high[1] < self.target))
    }

    /// Where a parabola through three neighbours comes nearest the target, if that lies among them and is yet untried.
    fn turn_towards_target(&self, tried: &[(f64, Option<f64>)]) -> Option<f64> {
        let least_gap = NARROWEST_GAP * (self.ends[1] - self.ends[0]);
        tried.windows(3).find_map(|three| {
            let miss = |index: usize| Some((three[index].1? - self.target).abs());
            let (low, middle, high) = (three[0].0, three[1].0, three[2].0);
            let slopes = [(miss(1)? - miss(0)?) / (middle - low), (miss(2)? - miss(1)?) / (high - middle)];
            let curvature = 2.0 * (slopes[1] - slopes[0]) / (high - low);
            let vertex = low.midpoint(middle) - slopes[0] / curvature;
            let is_new = three.iter().all(|(number, _)| (number - vertex).abs() > least_gap);
            (curvature > 0.0 && (low..high).contains(&vertex) && is_new).then_some(vertex)
        })
    }

    /// From the last three solves, on whichever scales they are straighter; or by halving if that strays or is slow.
    fn interpolated(&self, [low, high]: [Sample; 2], solved: &[Sample]) -> f64 {
        let latest = &solved[solved.len().saturating_sub(3)..];
        let candidates = [true, false].map(|is_log| {
            let root = self.inverse_polynomial(latest, is_log);
            (root, (root - self.inverse_polynomial(&latest[latest.len() - 2..], is_log)).abs())
        });
        let inside = candidates.into_iter().filter(|&(root, _)| root > low[0] && root < high[0]);
        let misses: Vec<f64> = latest.iter().map(|sample| (sample[1] - self.target).abs()).collect();
        let is_slow = solved.len() > 3 && misses[2] > 0.5 * misses[1];
        let straightest = inside.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| !is_slow);
        straightest.map_or(low[0].midpoint(high[0]), |(root, _)| root)
    }

    /// Lagrange's, at the target. It is NaN if a logarithm is asked of a number that has none.
    fn inverse_polynomial(&self, samples: &[Sample], is_log: bool) -> f64 {
        let scaled = |value: f64| if is_log { value.ln() } else { value };
        let misses: Vec<f64> = samples.iter().map(|sample| scaled(sample[1]) - scaled(self.target)).collect();
        let weight = |own: usize| -> f64 {
            let others = (0..misses.len()).filter(|&other| other != own);
            others.map(|other| misses[other] / (misses[other] - misses[own])).product()
        };
        let root: f64 = samples.iter().enumerate().map(|(own, sample)| weight(own) * scaled(sample[0])).sum();
        if is_log { root.exp() } else { root }
    }

    fn shown(&self, [number, value]: Sample) -> String {
        let with_unit = |number: f64, unit: &str| format!("{:?} {unit}", rounded(number, 6)).trim_end().to_owned();
        format!("{} at {}", with_unit(value, &self.metric_unit), with_unit(number, &self.unit))
    }

    fn out_of_range(&self, solved: &[Sample]) -> Warning {
        let by_value = |a: &&Sample, b: &&Sample| a[1].total_cmp(&b[1]);
        let (name, target) = (&self.metric, self.target);
        let message = match solved.iter().min_by(by_value).zip(solved.iter().max_by(by_value)) {
            Some((&least, &most)) => format!(
                "the target of {target:?} seems to lie outside the range: {} solves found `{name}` from {} to {}. \
                 Widen the range, or look between them with a `grid`",
                solved.len(),
                self.shown(least),
                self.shown(most)
            ),
            None => format!("no design that was tried has a `{name}`; each variant says why"),
        };
        Warning::new("target_out_of_range", message)
    }

    fn jump(&self, [low, high]: [Sample; 2]) -> Warning {
        let message =
            format!("`{}` jumps past its target, from {} to {}", self.metric, self.shown(low), self.shown(high));
        Warning::new("target_not_met", message)
    }

    fn second_crossing(&self, variants: &[Variant]) -> Option<Warning> {
        let [low, high] = [variants.first()?, variants.get(1)?].map(|end| end.figure(&self.metric));
        let message = format!("`{}` turns within the range, so another value meets the target too", self.metric);
        let are_on_one_side = (low? - self.target) * (high? - self.target) > 0.0;
        (are_on_one_side && variants.len() > 2).then(|| Warning::new("target_met_twice", message))
    }
}
