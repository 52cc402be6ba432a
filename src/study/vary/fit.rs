//! A least-squares polynomial of a metric in the inputs' standard scores.

use nalgebra::{DMatrix, DVector};

const SAMPLES_PER_TERM: usize = 3;
/// Beyond it the products of inputs are left out, since there are so many.
const MOST_TERMS: usize = 120;
/// A smaller spread, relative to the mean, is rounding, which no input causes.
const LEAST_SPREAD: f64 = 1e-9;

/// A metric for each sample, if it has one.
pub type Column = Vec<Option<f64>>;

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub fn deviation(values: &[f64]) -> f64 {
    let mean = mean(values);
    (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len().max(2) - 1) as f64).sqrt()
}

pub struct Fit {
    /// Each is the inputs that it multiplies: none for the constant.
    terms: Vec<Vec<usize>>,
    coefficients: Vec<f64>,
    residuals: Column,
}

/// Of a metric's variance.
pub struct Shares {
    /// What each input causes by itself.
    pub alone: Vec<f64>,
    pub unexplained: f64,
}

impl Fit {
    /// It has as many kinds of term as the samples allow, and with very few it is a constant.
    pub fn of(scores: &[Vec<f64>], column: &Column) -> Self {
        let (samples, values): (Vec<usize>, Vec<f64>) =
            column.iter().enumerate().filter_map(|(sample, value)| Some((sample, (*value)?))).unzip();
        let centre = mean(&values);
        let mut terms = vec![Vec::new()];
        if deviation(&values) > LEAST_SPREAD * centre.abs() {
            let powers = |power: usize| (0..scores.len()).map(|input| vec![input; power]).collect::<Vec<_>>();
            let products = (0..scores.len()).flat_map(|input| (0..input).map(move |other| vec![input, other]));
            let room = (samples.len() / SAMPLES_PER_TERM).min(MOST_TERMS);
            for more in [[powers(1), powers(2)].concat(), products.collect(), powers(3), powers(4)] {
                if terms.len() + more.len() > room {
                    break;
                }
                terms.extend(more);
            }
        }
        let basis =
            DMatrix::from_fn(samples.len(), terms.len(), |row, term| product(&terms[term], scores, samples[row]));
        let solved = basis.tr_mul(&basis).cholesky().map(|normal| normal.solve(&basis.tr_mul(&DVector::from(values))));
        let coefficients = solved.map_or(vec![centre], |solved| solved.as_slice().to_vec());
        terms.truncate(coefficients.len());
        // A fit takes up some of the scatter.
        let widening = (samples.len() as f64 / (samples.len() - terms.len()) as f64).sqrt();
        let fit = Self { terms, coefficients, residuals: Vec::new() };
        let residual =
            |(sample, value): (usize, &Option<f64>)| Some(widening * ((*value)? - fit.sum(scores, sample, |_| true)));
        Self { residuals: column.iter().enumerate().map(residual).collect(), ..fit }
    }

    /// Of the terms that are `wanted`, at one sample.
    fn sum(&self, scores: &[Vec<f64>], sample: usize, wanted: impl Fn(&[usize]) -> bool) -> f64 {
        let terms = self.terms.iter().zip(&self.coefficients).filter(|(term, _)| wanted(term));
        terms.map(|(term, coefficient)| coefficient * product(term, scores, sample)).sum()
    }

    /// `None` if the fit is a constant.
    pub fn shares(&self, scores: &[Vec<f64>]) -> Option<Shares> {
        let variance = |wanted: &dyn Fn(&[usize]) -> bool| {
            let samples = (0..self.residuals.len()).filter(|&sample| self.residuals[sample].is_some());
            deviation(&samples.map(|sample| self.sum(scores, sample, wanted)).collect::<Vec<_>>()).powi(2)
        };
        let alone: Vec<f64> =
            (0..scores.len()).map(|input| variance(&|term| term.iter().all(|&factor| factor == input))).collect();
        let together = variance(&|term| term.first() != term.last());
        let unexplained = deviation(&self.residuals.iter().flatten().copied().collect::<Vec<_>>()).powi(2);
        let total = alone.iter().sum::<f64>() + together + unexplained;
        let alone = alone.iter().map(|variance| variance / total).collect();
        (self.terms.len() > 1).then(|| Shares { alone, unexplained: unexplained / total })
    }

    /// At other `scores`. Each of `picks`, between 0 and 1, chooses a residual.
    pub fn sample(&self, scores: &[Vec<f64>], picks: &[f64]) -> Column {
        let residual = |pick: f64| self.residuals[(pick * self.residuals.len() as f64) as usize];
        let value = |(sample, &pick): (usize, &f64)| Some(self.sum(scores, sample, |_| true) + residual(pick)?);
        picks.iter().enumerate().map(value).collect()
    }
}

fn product(term: &[usize], scores: &[Vec<f64>], sample: usize) -> f64 {
    term.iter().map(|&input| scores[input][sample]).product()
}
