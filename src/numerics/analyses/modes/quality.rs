//! Quality factors, from the eigenvalues s of the plate's modes and its film together.
//!
//! The film is taken on the few pressures that the modes drive. With time scaled to a mass of 1,
//! a″ + C a′ + Λ a = π Bᵀ p and p′ + A p + B a′ = 0.

use nalgebra::{DMatrix, DVector, Schur};
use num_complex::Complex64;

use crate::fem::Space;
use crate::linear::dense::{add_multiple, dot, noise, scaled};
use crate::system::FilmFactor;
use crate::terms::{Film, Inertia};

/// Solves for each mode. Each gains a factor of six or more, if the factor's rate is within `REUSE` of the mode's.
const PRESSURES_PER_MODE: usize = 4;
const REUSE: f64 = 2.5;
/// For each mode, the plate may also bend under so many of them.
const BENDING_PRESSURES: usize = 2;
/// A pressure that keeps less than this share of its length, once the others are taken out, adds nothing.
const DEPENDENT: f64 = 1e-5;
/// Of the greatest rate. A real part above this keeps five digits.
const RESOLVED: f64 = 1e-10;

pub struct Vibration {
    /// Λ, the square of its angular frequency.
    pub value: f64,
    /// With a mass of 1.
    pub shape: Vec<f64>,
}

/// Those on which the film is taken.
pub struct Pressures<'a> {
    /// At this rate.
    factor: FilmFactor<'a>,
    rate: f64,
    /// Each with S times it. They are orthonormal under S.
    basis: Vec<[Vec<f64>; 2]>,
}

/// The film in its own modes: the rate at which each leaks away, and √π B.
struct ReducedFilm {
    rates: DVector<f64>,
    coupling: DMatrix<f64>,
}

/// |s| / (-2 Re s) for each mode, or `None` if it is overdamped. The `damping` is for a mass of 1.
pub fn quality_factors(film: Option<&Pressures>, damping: &Inertia, modes: &[Vibration]) -> Option<Vec<Option<f64>>> {
    let (count, forces) = (modes.len(), Vec::from_iter(modes.iter().map(|mode| damping.times(&mode.shape))));
    let damping = &DMatrix::from_fn(count, count, |i, j| dot(&forces[i], &modes[j].shape));
    let without = || ReducedFilm { rates: DVector::zeros(0), coupling: DMatrix::zeros(0, count) };
    let film = film.map_or_else(without, |film| film.reduced(modes));
    let size = 2 * count + film.rates.len();
    let mut matrix = DMatrix::zeros(size, size);
    for (index, mode) in modes.iter().enumerate() {
        (matrix[(index, count + index)], matrix[(count + index, index)]) = (mode.value.sqrt(), -mode.value.sqrt());
    }
    matrix.view_mut((count, count), damping.shape()).copy_from(&-damping);
    matrix.view_mut((2 * count, count), film.coupling.shape()).copy_from(&-&film.coupling);
    matrix.view_mut((count, 2 * count), (count, film.rates.len())).copy_from(&film.coupling.transpose());
    film.rates.iter().enumerate().for_each(|(index, rate)| matrix[(2 * count + index, 2 * count + index)] = -rate);
    let roots = Schur::try_new(matrix, f64::EPSILON, 1000 * size)?.complex_eigenvalues();

    // Each root that swings goes to the mode with the greatest part in it that is still without one.
    let mut claims = Vec::new();
    for (root, &s) in roots.iter().enumerate().filter(|(_, s)| s.im > 1e-6 * s.norm()) {
        let amplitudes = amplitudes(s, modes, damping, &film)?;
        // A rarefied gas leaks so fast that the rounding of its rates would swamp a root's real part.
        let is_resolved = s.re.abs() > RESOLVED * film.rates.iter().fold(s.norm(), |most, rate| most.max(*rate));
        let quality = s.norm() / if is_resolved { -2.0 * s.re } else { dissipation(s, &amplitudes, damping, &film) };
        claims.extend(amplitudes.iter().enumerate().map(|(mode, part)| (part.norm(), root, mode, quality)));
    }
    claims.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut factors, mut is_taken) = (vec![None; count], vec![false; size]);
    for (_, root, mode, quality) in claims {
        if factors[mode].is_none() && !std::mem::replace(&mut is_taken[root], true) {
            factors[mode] = Some(quality);
        }
    }
    Some(factors)
}

/// -2 Re s, from the balance of energy in a motion with these `amplitudes`. Each term is positive.
fn dissipation(s: Complex64, amplitudes: &DVector<Complex64>, damping: &DMatrix<f64>, film: &ReducedFilm) -> f64 {
    let leaks = film.coupling.row_iter().zip(&film.rates).map(|(row, rate)| {
        let driven: Complex64 = row.iter().zip(amplitudes).map(|(coupling, amplitude)| amplitude * coupling).sum();
        rate.abs() * driven.norm_sqr() / (s + rate).norm_sqr()
    });
    amplitudes.dotc(&(damping.map(Complex64::from) * amplitudes)).re + leaks.sum::<f64>()
}

/// The part of each mode in the motion at a root, by one step of inverse iteration from just beside it.
fn amplitudes(
    root: Complex64,
    modes: &[Vibration],
    damping: &DMatrix<f64>,
    film: &ReducedFilm,
) -> Option<DVector<Complex64>> {
    let s = root * (1.0 + 1e-9);
    let entry = |i: usize, j: usize| {
        let own = s * damping[(i, j)] + if i == j { s * s + modes[i].value } else { Complex64::ZERO };
        let through = film.coupling.row_iter().zip(&film.rates).map(|(row, rate)| s / (s + rate) * row[i] * row[j]);
        own + through.sum::<Complex64>()
    };
    let push = DVector::from_iterator(modes.len(), noise().take(modes.len()).map(Complex64::from));
    Some(DMatrix::from_fn(modes.len(), modes.len(), entry).lu().solve(&push)?.normalize())
}

impl<'a> Pressures<'a> {
    /// None yet, under the steady state `u`.
    pub fn new(space: &Space, film: &'a Film, u: &[f64]) -> Self {
        Self { factor: FilmFactor::new(space, film, u), rate: 0.0, basis: Vec::new() }
    }

    /// Adds those that a `shape` drives at about this `rate`, which must not fall from one call to the next. It returns
    /// the forces of the first few on the plate.
    pub fn add(&mut self, shape: &[f64], rate: f64) -> Vec<Vec<f64>> {
        if rate > REUSE * self.rate {
            self.rate = rate;
            self.factor.compute(rate);
        }
        let (film, Self { factor, basis, .. }) = (self.factor.film, &mut *self);
        let (mut source, first) = (film.displaced(shape), basis.len());
        for _ in 0..PRESSURES_PER_MODE {
            let mut pressure = factor.solve(&source);
            let mut held = 0.0;
            for [known, stored] in basis.iter().chain(&*basis) {
                let share = dot(stored, &pressure);
                add_multiple(&mut pressure, -share, known);
                held += share * share;
            }
            let stored = film.stored(&factor.state, &pressure);
            let length = dot(&stored, &pressure).sqrt();
            if length.is_nan() || length <= DEPENDENT * held.sqrt() {
                break;
            }
            basis.push([pressure, stored].map(|vector| scaled(length.recip(), &vector)));
            source.clone_from(&basis[basis.len() - 1][1]);
        }
        basis[first..].iter().take(BENDING_PRESSURES).map(|[pressure, _]| film.displaced(pressure)).collect()
    }

    fn reduced(&self, modes: &[Vibration]) -> ReducedFilm {
        let (FilmFactor { film, state, .. }, basis) = (&self.factor, &self.basis);
        let displaced: Vec<Vec<f64>> = modes.iter().map(|mode| film.displaced(&mode.shape)).collect();
        let outflows: Vec<Vec<f64>> = basis.iter().map(|[pressure, _]| film.outflow(state, pressure)).collect();
        let eigen =
            DMatrix::from_fn(basis.len(), basis.len(), |i, j| dot(&basis[i][0], &outflows[j])).symmetric_eigen();
        let coupling = DMatrix::from_fn(basis.len(), modes.len(), |i, j| dot(&basis[i][0], &displaced[j]));
        ReducedFilm {
            coupling: eigen.eigenvectors.tr_mul(&coupling) * film.gas.pressure.sqrt(),
            rates: eigen.eigenvalues,
        }
    }
}
