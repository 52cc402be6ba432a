//! From the eigenpairs about one steady state to its frequencies, shapes and quality factors.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};

use super::quality::{Pressures, Vibration, quality_factors};
use crate::linear::dense::scaled;
use crate::run::{Field, SolveError};
use crate::solve::Eigenpair;
use crate::system::System;
use crate::terms::{Fluid, ROUNDS_FOR_SOUND, Touch};

/// Further modes in the block, so that the last one wanted converges fast, and has its neighbours in a film.
pub const GUARD_MODES: usize = 2;
/// Of the root of the error aimed at, for a mode's residual.
pub const RESIDUAL_SHARE: f64 = 0.15;
/// A mode that sweeps no volume radiates less than the panels can tell.
pub const LEAST_LOSS: f64 = 1e-5;

/// All is empty beyond pull-in.
#[derive(Default)]
pub struct Bias {
    /// Undamped, in rising order.
    pub hertz: Vec<f64>,
    /// Empty without any damping. An overdamped mode has none.
    pub quality_factors: Vec<Option<f64>>,
    /// Each has a peak of -1.
    pub shapes: Vec<Field>,
    /// Of the first mode: the square of the volume that it sweeps, over its mass. It is the area of a piston like it.
    pub piston_area: f64,
    /// What the plate lies on, and whether that is above it.
    pub contact: Option<(Touch, bool)>,
    /// Relative: the largest among those figures.
    pub error: f64,
}

impl Bias {
    /// For the first `count` of the `pairs`, whose values are for a mass of 1. They have driven the film's `pressures`.
    pub(super) fn of(
        system: &System,
        pairs: Vec<Eigenpair>,
        count: usize,
        pressures: Option<&Pressures>,
        fluid: Option<&Fluid>,
    ) -> Result<Self, SolveError> {
        let (space, motion) = (&*system.space, system.model.motion);
        let of_unit_norm = |Eigenpair { value, shape, .. }| Vibration {
            value: 1.0 / value,
            shape: scaled(f64::powf(value, -0.5), &shape),
        };
        let modes: Vec<Vibration> = pairs.into_iter().map(of_unit_norm).collect();
        let Some(first) = modes.first() else { return Ok(Self::default()) };
        let field = |mode: &Vibration| {
            let u = &mode.shape[..space.node_count()];
            let peak = u.iter().fold(0.0, |peak: f64, &u| if u.abs() > peak.abs() { u } else { peak });
            space.field(system.model.plate.frame(), &scaled(-1.0 / peak, u), 0.0)
        };
        let mut bias = Self {
            hertz: modes[..count].iter().map(|mode| (mode.value / motion.mass).sqrt() / TAU).collect(),
            shapes: modes[..count].iter().map(field).collect(),
            piston_area: (system.mass(&first.shape).iter().sum::<f64>() * system.model.plate.frame().scale).powi(2),
            ..Self::default()
        };
        if motion.damping > 0.0 || pressures.is_some() {
            let damping = system.resistance(0.0, motion.damping / motion.mass.sqrt());
            let factors = quality_factors(pressures, &damping, &modes).ok_or(SolveError::ModesUnsettled)?;
            bias.quality_factors = factors[..count].to_vec();
        }
        fluid.map_or(Some(()), |fluid| bias.radiate(fluid, &modes, motion.mass)).ok_or(SolveError::ModesUnsettled)?;
        Ok(bias)
    }

    /// Gives each mode the mass and the loss that sound adds at its own frequency.
    fn radiate(&mut self, fluid: &Fluid, modes: &[Vibration], mass: f64) -> Option<()> {
        let radiation = fluid.radiation(modes.iter().map(|mode| &mode.shape));
        let softness = DMatrix::from_diagonal(&DVector::from_iterator(
            modes.len(),
            modes.iter().map(|mode| mode.value.powf(-0.5)),
        ));
        self.quality_factors.resize(self.hertz.len(), Some(f64::INFINITY));
        for (index, (hertz, quality)) in self.hertz.iter_mut().zip(&mut self.quality_factors).enumerate() {
            let mut loss = 0.0;
            for _ in 0..ROUNDS_FOR_SOUND {
                let added = radiation.mass_at(TAU * *hertz);
                let inertia = DMatrix::identity(modes.len(), modes.len()) + added.map(|entry| entry.re);
                let eigen = (&softness * inertia * &softness).symmetric_eigen();
                let mut pairs = Vec::from_iter(eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()));
                pairs.sort_by(|a, b| b.0.total_cmp(a.0));
                let (value, shape) = (*pairs[index].0, &softness * pairs[index].1);
                *hertz = (value > 0.0).then(|| (value * mass).powf(-0.5) / TAU)?;
                loss = (-shape.dot(&(added.map(|entry| entry.im) * &shape)) / value).max(LEAST_LOSS);
            }
            *quality = quality.map(|other| (loss + other.recip()).recip());
        }
        Some(())
    }

    /// Its frequencies, and then its quality factors in rising order, since modes of one frequency may come in either.
    pub(super) fn figures(&self) -> Vec<Option<f64>> {
        let mut factors = self.quality_factors.clone();
        factors.sort_by(|a, b| a.unwrap_or(0.0).total_cmp(&b.unwrap_or(0.0)));
        self.hertz.iter().copied().map(Some).chain(factors).collect()
    }
}

/// The greatest between two lists of `figures`, relative.
pub(super) fn difference(coarse: &[Option<f64>], fine: &[Option<f64>]) -> f64 {
    let differences = fine.iter().zip(coarse).map(|pair| match pair {
        (Some(fine), Some(coarse)) => (coarse / fine - 1.0).abs(),
        (fine, coarse) => f64::from(fine != coarse),
    });
    differences.fold(f64::from(fine.len() != coarse.len()), f64::max)
}
