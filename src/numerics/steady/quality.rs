//! Quality factors, from the eigenvalues s of the plate's modes and its film together.
//!
//! The film is taken on the few pressures that the modes drive. With time scaled to a mass of 1,
//! a″ + c a′ + Λ a = π Bᵀ p and p′ + A p + B a′ = 0.

use nalgebra::{DMatrix, DVector, Schur};
use num_complex::Complex64;

use super::eigenmodes::Eigenmode;
use crate::numerics::fem::Space;
use crate::numerics::geometry::physics::Motion;
use crate::numerics::linear::dense::{add_multiple, dot};
use crate::numerics::linear::{Analysis, Factor};
use crate::numerics::operators::{Film, noise};

/// Solves for each mode. Each gains a factor of six or more, if the factor's rate is within `REUSE` of the mode's.
const PRESSURES_PER_MODE: usize = 4;
const REUSE: f64 = 2.5;
/// A pressure that keeps less than this share of its length, once the others are taken out, adds nothing.
const DEPENDENT: f64 = 1e-5;

/// The film in its own modes: the rate at which each leaks away, and √π B.
struct ReducedFilm {
    rates: DVector<f64>,
    coupling: DMatrix<f64>,
}

/// |s| / (-2 Re s) for each mode, or `None` if it is overdamped. `motion` has a mass of 1, and `u` is the steady state.
pub fn quality_factors(
    space: &Space,
    film: Option<&Film>,
    motion: Motion,
    u: &[f64],
    modes: &[Eigenmode],
) -> Option<Vec<Option<f64>>> {
    let count = modes.len();
    let without = || ReducedFilm { rates: DVector::zeros(0), coupling: DMatrix::zeros(0, count) };
    let film = film.map_or_else(without, |film| reduce(space, film, u, modes));
    let size = 2 * count + film.rates.len();
    let mut matrix = DMatrix::zeros(size, size);
    for (index, mode) in modes.iter().enumerate() {
        (matrix[(index, count + index)], matrix[(count + index, index)]) = (mode.value.sqrt(), -mode.value.sqrt());
        matrix[(count + index, count + index)] = -motion.damping;
    }
    matrix.view_mut((2 * count, count), film.coupling.shape()).copy_from(&-&film.coupling);
    matrix.view_mut((count, 2 * count), (count, film.rates.len())).copy_from(&film.coupling.transpose());
    film.rates.iter().enumerate().for_each(|(index, rate)| matrix[(2 * count + index, 2 * count + index)] = -rate);
    let roots = Schur::try_new(matrix, f64::EPSILON, 1000 * size)?.complex_eigenvalues();

    // Each root that swings goes to the mode with the greatest part in it that is still without one.
    let mut claims = Vec::new();
    for (root, &s) in roots.iter().enumerate().filter(|(_, s)| s.im > 1e-6 * s.norm()) {
        claims.extend(parts(s, modes, motion, &film)?.iter().enumerate().map(|(mode, &part)| (part, root, mode)));
    }
    claims.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut factors, mut is_taken) = (vec![None; count], vec![false; size]);
    for (_, root, mode) in claims {
        if factors[mode].is_none() && !std::mem::replace(&mut is_taken[root], true) {
            factors[mode] = Some(roots[root].norm() / (-2.0 * roots[root].re));
        }
    }
    Some(factors)
}

/// The part of each mode in the motion at a root, by one step of inverse iteration from just beside it.
fn parts(root: Complex64, modes: &[Eigenmode], motion: Motion, film: &ReducedFilm) -> Option<DVector<f64>> {
    let s = root * (1.0 + 1e-9);
    let entry = |i: usize, j: usize| {
        let own = if i == j { s * s + s * motion.damping + modes[i].value } else { Complex64::ZERO };
        let through = film.coupling.row_iter().zip(&film.rates).map(|(row, rate)| s / (s + rate) * row[i] * row[j]);
        own + through.sum::<Complex64>()
    };
    let push = DVector::from_iterator(modes.len(), noise().take(modes.len()).map(Complex64::from));
    Some(DMatrix::from_fn(modes.len(), modes.len(), entry).lu().solve(&push)?.map(Complex64::norm).normalize())
}

fn reduce(space: &Space, film: &Film, u: &[f64], modes: &[Eigenmode]) -> ReducedFilm {
    let coefficients = film.coefficients(u, &vec![0.0; space.node_count()]);
    let analysis = Analysis::new(film.unknowns.len(), &film.element_unknowns(space, 0), space.reference.node_count());
    let (mut factor, mut rate) = (Factor::<1>::default(), 0.0);
    let displaced: Vec<Vec<f64>> = modes.iter().map(|mode| film.displaced(&mode.shape)).collect();
    // Each pressure, with S times it. They are orthonormal under S.
    let mut basis: Vec<[Vec<f64>; 2]> = Vec::new();
    for (mode, displaced) in modes.iter().zip(&displaced) {
        if mode.value.sqrt() > REUSE * rate {
            rate = mode.value.sqrt();
            factor.compute(&analysis, |element, matrix| film.flow_matrix(element, &coefficients, rate, matrix));
        }
        let mut source = displaced.clone();
        for _ in 0..PRESSURES_PER_MODE {
            let mut pressure = vec![0.0; source.len()];
            factor.solve(&analysis, |i| [source[film.unknowns[i]]], |i, [value]| pressure[film.unknowns[i]] = value);
            let mut held = 0.0;
            for [known, stored] in basis.iter().chain(&basis) {
                let share = dot(stored, &pressure);
                add_multiple(&mut pressure, -share, known);
                held += share * share;
            }
            let stored = film.weighted(&coefficients.storages, &pressure);
            let length = dot(&stored, &pressure).sqrt();
            if length.is_nan() || length <= DEPENDENT * held.sqrt() {
                break;
            }
            basis.push([pressure, stored].map(|vector| vector.iter().map(|entry| entry / length).collect()));
            source.clone_from(&basis[basis.len() - 1][1]);
        }
    }
    let outflows: Vec<Vec<f64>> = basis.iter().map(|[pressure, _]| film.outflow(&coefficients, pressure)).collect();
    let eigen = DMatrix::from_fn(basis.len(), basis.len(), |i, j| dot(&basis[i][0], &outflows[j])).symmetric_eigen();
    let coupling = DMatrix::from_fn(basis.len(), modes.len(), |i, j| dot(&basis[i][0], &displaced[j]));
    ReducedFilm { coupling: eigen.eigenvectors.tr_mul(&coupling) * film.gas.pressure.sqrt(), rates: eigen.eigenvalues }
}
