//! The first resonance that the electrodes drive, without any damping.
//!
//! In modes of unit stiffness, the drive sees the capacitance C + ½ Σ gⱼ² / (1 - ω² / ωⱼ²), where gⱼ is its force on
//! each. A pole of that is a resonance, and the zero above it the antiresonance.

use nalgebra::{DMatrix, DVector};

use crate::linear::dense::max_norm;

/// A mode that takes less than this share of the work that another does is not counted as driven.
const LEAST_SHARE: f64 = 0.01;
const HALVINGS: usize = 60;

/// As angular frequencies.
#[derive(Debug, Clone, Copy)]
pub struct Resonance {
    /// With the voltage held, and with the charge held.
    pub short_circuit: f64,
    pub open_circuit: f64,
}

impl Resonance {
    /// `inertia` is on shapes of unit stiffness. Without a bias the `force` is zero, and only has this `pattern`.
    pub fn of(inertia: &DMatrix<f64>, pattern: &DVector<f64>, force: &DVector<f64>, capacitance: f64) -> Self {
        let eigen = inertia.clone().symmetric_eigen();
        let [shares, works] = [pattern, force].map(|own| eigen.eigenvectors.tr_mul(own).map(|part| part * part));
        let is_driven = |&mode: &usize| shares[mode] >= LEAST_SHARE * shares.max();
        let mut poles: Vec<f64> =
            (0..shares.len()).filter(is_driven).map(|mode| eigen.eigenvalues[mode].recip()).collect();
        poles.sort_by(f64::total_cmp);
        // Rounding parts the modes of a repeated frequency.
        let first = poles[0];
        let next = poles.iter().copied().find(|pole| *pole > 1.001 * first).unwrap_or(1e6 * first);
        let seen = |square: f64| {
            capacitance
                + works.iter().zip(&eigen.eigenvalues).map(|(work, mu)| work / (1.0 - square * mu)).sum::<f64>() / 2.0
        };
        let [mut below, mut above] = [first, next];
        for _ in 0..HALVINGS {
            let middle = (below * above).sqrt();
            *if seen(middle) < 0.0 { &mut below } else { &mut above } = middle;
        }
        Self { short_circuit: first.sqrt(), open_circuit: below.sqrt() }
    }

    /// k², the share of the energy that passes between the plate and the circuit.
    pub fn coupling(&self) -> f64 {
        1.0 - (self.short_circuit / self.open_circuit).powi(2)
    }

    pub fn difference(&self, other: &Self) -> f64 {
        max_norm([self.short_circuit / other.short_circuit - 1.0, self.open_circuit / other.open_circuit - 1.0])
    }
}
