//! The answer of a plate and its film to a small force f exp(iωt), on shapes and pressures that grow until it holds.
//!
//! With the tangent T of the steady state, the loss factor η, and the film's B, S and A:
//!
//! ```text
//! ((1 + iη) T - ω² m M + iω c M) u - π B p = f,   B u + S p + A p / iω = 0.
//! ```
//!
//! M takes in any fluid over the plate.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::eigenpairs::Eigenpair;
use crate::linear::dense::{add_multiple, combination, dot, noise, scaled};
use crate::system::{FilmFactor, STATIC_SHIFT, System, TangentFactor, Weights};
use crate::terms::{Film, Fluid, Radiation};

/// A vector that keeps less than this share of its energy when the others are taken out is only rounding.
const DEPENDENT: f64 = 1e-14;
/// The film's factor serves for frequencies up to so many times higher or lower than its own.
const REUSE: f64 = 4.0;
/// Of the search for modes. Each gains about a digit.
const MOST_ROUNDS: usize = 40;

/// Vectors that are orthonormal under the first of some symmetric matrices, with each matrix times each of them.
struct Basis<const N: usize> {
    vectors: Vec<Vec<f64>>,
    products: [Vec<Vec<f64>>; N],
    projected: [DMatrix<f64>; N],
}

pub struct Harmonic<'a> {
    pub system: &'a mut System,
    lambda: f64,
    loss: f64,
    /// A landed plate's. Otherwise that of K serves.
    factor: Option<TangentFactor>,
    /// With the rate that it is factorised for.
    film: Option<(FilmFactor<'a>, f64)>,
    fluid: Option<Fluid>,
    /// On as many shapes as there were when it was last taken.
    radiation: Option<Radiation>,
    /// T, m M and c M; and S and A.
    shapes: Basis<3>,
    pressures: Basis<2>,
    /// B times each of both, and B between them.
    displaced: [Vec<Vec<f64>>; 2],
    coupling: DMatrix<f64>,
}

impl<const N: usize> Basis<N> {
    fn new() -> Self {
        Self {
            vectors: Vec::new(),
            products: [(); N].map(|()| Vec::new()),
            projected: [(); N].map(|()| DMatrix::zeros(0, 0)),
        }
    }

    /// `product` is given the place of a matrix, and a vector.
    fn add(&mut self, mut vector: Vec<f64>, product: impl Fn(usize, &[f64]) -> Vec<f64>) -> bool {
        let mut held = 0.0;
        for (known, force) in [(); 2].iter().flat_map(|()| self.vectors.iter().zip(&self.products[0])) {
            let share = dot(force, &vector);
            add_multiple(&mut vector, -share, known);
            held += share * share;
        }
        let first = product(0, &vector);
        let energy = dot(&first, &vector);
        if energy.is_nan() || energy <= DEPENDENT * held {
            return false;
        }
        let (vector, new) = (scaled(energy.sqrt().recip(), &vector), self.vectors.len());
        self.products[0].push(scaled(energy.sqrt().recip(), &first));
        (1..N).for_each(|matrix| self.products[matrix].push(product(matrix, &vector)));
        self.vectors.push(vector);
        for (matrix, products) in self.projected.iter_mut().zip(&self.products) {
            matrix.resize_mut(new + 1, new + 1, 0.0);
            for (other, entry) in self.vectors.iter().map(|other| dot(&products[new], other)).enumerate() {
                (matrix[(new, other)], matrix[(other, new)]) = (entry, entry);
            }
        }
        true
    }
}

/// Adds Σ `weight` · coefficient · vector, to a real and an imaginary part.
fn add_complex(sum: &mut [Vec<f64>; 2], weight: Complex64, vectors: &[Vec<f64>], coefficients: &[Complex64]) {
    for (vector, coefficient) in vectors.iter().zip(coefficients) {
        let factor = weight * coefficient;
        add_multiple(&mut sum[0], factor.re, vector);
        add_multiple(&mut sum[1], factor.im, vector);
    }
}

impl<'a> Harmonic<'a> {
    /// The `system` must be in its steady state `u` at `lambda`, and factorised for steady solves unless it has contact.
    pub fn new(system: &'a mut System, film: Option<(&'a Film, &[f64])>, lambda: f64, loss: f64) -> Self {
        let factor = system.contact.is_some().then(|| {
            let mut factor = TangentFactor::new(system, None);
            factor.compute(system, Weights { softening: 1.0, lambda, ..Weights::default() }, None);
            factor.make_definite();
            factor
        });
        let film = film.map(|(film, u)| (FilmFactor::new(&system.space, film, u), 0.0));
        let (shapes, pressures, coupling) = (Basis::new(), Basis::new(), DMatrix::zeros(0, 0));
        Self {
            fluid: system.fluid(),
            radiation: None,
            system,
            lambda,
            loss,
            factor,
            film,
            shapes,
            pressures,
            displaced: Default::default(),
            coupling,
        }
    }

    pub fn shapes(&self) -> &[Vec<f64>] {
        &self.shapes.vectors
    }

    /// A force's part on each shape.
    pub fn project(&self, force: &[f64]) -> DVector<f64> {
        DVector::from_iterator(self.shapes().len(), self.shapes().iter().map(|shape| dot(force, shape)))
    }

    /// m M on the shapes, where T is the identity.
    pub fn inertia(&self) -> &DMatrix<f64> {
        &self.shapes.projected[1]
    }

    /// Takes the sound of the shapes so far into account.
    pub fn radiate(&mut self) {
        self.radiation = self.fluid.as_ref().map(|fluid| fluid.radiation(self.shapes.vectors.iter()));
    }

    /// The same as `inertia` at this frequency, with what sound adds.
    pub fn inertia_at(&self, omega: f64) -> DMatrix<Complex64> {
        let mut inertia = self.inertia().map(Complex64::from);
        if let Some(added) = self.radiation.as_ref().map(|radiation| radiation.mass_at(omega)) {
            inertia
                .view_mut((0, 0), added.shape())
                .zip_apply(&added, |sum, own| *sum += own * self.system.model.motion.mass);
        }
        inertia
    }

    /// The lowest so many modes, to within this relative `residual`. Their values are those of the inertia at k = 0.
    pub fn modes(&mut self, count: usize, residual: f64) -> Option<Vec<Eigenpair>> {
        let (mut noise, nodes) = (noise(), self.system.space.node_count());
        for _ in 0..count {
            self.add_response(&self.system.mass(&Vec::from_iter(noise.by_ref().take(nodes))), 0.0);
        }
        for _ in 0..MOST_ROUNDS {
            let (eigen, known) = (self.inertia().clone().symmetric_eigen(), self.shapes().len());
            let mut pairs = Vec::from_iter(eigen.eigenvalues.iter().copied().zip(eigen.eigenvectors.column_iter()));
            pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut modes = Vec::new();
            for (value, weights) in pairs.get(..count)?.iter().map(|(value, weights)| (*value, weights.as_slice())) {
                let force = combination(&self.shapes.products[1][..known], weights);
                let mut left = combination(&self.shapes.products[0][..known], &scaled(-value, weights));
                add_multiple(&mut left, 1.0, &force);
                modes.push(Eigenpair { value, shape: combination(&self.shapes()[..known], weights), force });
                self.add_response(&left, (residual * value).powi(2));
            }
            if self.shapes().len() == known {
                return Some(modes);
            }
        }
        None
    }

    /// Adds about the steady response to a `force`, if its energy is more than the `least`.
    pub fn add_response(&mut self, force: &[f64], least: f64) -> bool {
        let (mut whole, mut shape) = (force.to_vec(), vec![0.0; self.system.size()]);
        whole.resize(shape.len(), 0.0);
        match &mut self.factor {
            Some(factor) => shape = factor.solve(&whole),
            None => self.system.solve(&scaled(STATIC_SHIFT, &whole), &mut shape),
        }
        let (system, motion, is_needed) = (&*self.system, self.system.model.motion, dot(&shape, force).abs() > least);
        let product = |matrix: usize, v: &[f64]| match matrix {
            0 => system.tangent(self.lambda, v),
            1 => scaled(motion.mass, &system.mass_in(self.fluid.as_ref(), v)),
            _ if motion.damping == 0.0 => Vec::new(),
            _ => system.resistance(0.0, motion.damping).times(v),
        };
        let is_added = is_needed && self.shapes.add(shape, product);
        self.couple();
        is_added
    }

    /// Brings B up to date with both bases.
    fn couple(&mut self) {
        let Some((FilmFactor { film, .. }, _)) = &self.film else { return };
        let (bases, (rows, columns)) = ([&self.shapes.vectors, &self.pressures.vectors], self.coupling.shape());
        for (displaced, vectors) in self.displaced.iter_mut().zip(bases) {
            displaced.extend(vectors[displaced.len()..].iter().map(|vector| film.displaced(vector)));
        }
        let entry = |i: usize, j: usize| {
            if i < rows && j < columns { self.coupling[(i, j)] } else { dot(&self.displaced[0][i], &bases[1][j]) }
        };
        self.coupling = DMatrix::from_fn(bases[0].len(), bases[1].len(), entry);
    }

    /// What multiplies T, m M and c M; and S and A.
    fn factors(&self, omega: f64) -> ([Complex64; 3], [Complex64; 2]) {
        let rate = Complex64::new(0.0, omega);
        ([Complex64::new(1.0, self.loss), rate * rate, rate], [Complex64::ONE, rate.inv()])
    }

    fn ambient(&self) -> f64 {
        self.film.as_ref().map_or(0.0, |(factor, _)| factor.film.gas.pressure)
    }

    /// For each column of projected `forces`: the coefficients of the shapes, and then of the pressures.
    pub fn solve(&self, omega: f64, forces: &DMatrix<f64>) -> Option<DMatrix<Complex64>> {
        let ((of_plate, of_film), count) = (self.factors(omega), self.shapes().len());
        let (size, root) = (count + self.pressures.vectors.len(), self.ambient().sqrt());
        let inertia = self.inertia_at(omega);
        // The pressures are taken times the root of π, which keeps the matrix symmetric and evenly scaled.
        let entry = |i: usize, j: usize| match (i.checked_sub(count), j.checked_sub(count)) {
            (None, None) => {
                of_plate[0] * self.shapes.projected[0][(i, j)]
                    + of_plate[1] * inertia[(i, j)]
                    + of_plate[2] * self.shapes.projected[2][(i, j)]
            }
            (None, Some(j)) => Complex64::from(-root * self.coupling[(i, j)]),
            (Some(i), None) => Complex64::from(-root * self.coupling[(j, i)]),
            (Some(i), Some(j)) => (0..2).map(|k| -of_film[k] * self.pressures.projected[k][(i, j)]).sum(),
        };
        let right_side = forces.map(Complex64::from).resize_vertically(size, Complex64::ZERO);
        let mut solution = DMatrix::from_fn(size, size, entry).lu().solve(&right_side)?;
        solution.rows_range_mut(count..).unscale_mut(root);
        Some(solution)
    }

    /// The real and the imaginary part of u.
    pub fn expanded(&self, coefficients: &[Complex64]) -> [Vec<f64>; 2] {
        [|z: &Complex64| z.re, |z: &Complex64| z.im]
            .map(|part| combination(self.shapes(), &Vec::from_iter(coefficients.iter().map(part))))
    }

    /// Adds what the answer to a `force` lacks, beyond this relative `residual`. False if it lacks nothing.
    pub fn improve(&mut self, omega: f64, force: &[f64], residual: f64) -> bool {
        let has_pressures = self.improve_film(omega, force, residual);
        let Some((plate, film)) = self.parts(omega, force) else { return false };
        let mut left = [force.to_vec(), vec![0.0; force.len()]];
        left.iter_mut().for_each(|part| part.resize(self.system.size(), 0.0));
        for (products, factor) in self.shapes.products.iter().zip(self.factors(omega).0) {
            add_complex(&mut left, -factor, products, &plate);
        }
        add_complex(&mut left, self.ambient().into(), &self.displaced[1], &film);
        let least = residual * residual * plate.iter().map(Complex64::norm_sqr).sum::<f64>();
        left.iter().filter(|part| self.add_response(part, least)).count() > 0 || has_pressures
    }

    fn parts(&self, omega: f64, force: &[f64]) -> Option<(Vec<Complex64>, Vec<Complex64>)> {
        let force = DMatrix::from_columns(&[self.project(force)]);
        let mut plate = self.solve(omega, &force)?.as_slice().to_vec();
        let film = plate.split_off(self.shapes().len());
        Some((plate, film))
    }

    fn improve_film(&mut self, omega: f64, force: &[f64], residual: f64) -> bool {
        let Some((plate, film)) = self.film.as_ref().and_then(|_| self.parts(omega, force)) else { return false };
        let mut driven = [0; 2].map(|_| vec![0.0; self.system.space.node_count()]);
        add_complex(&mut driven, Complex64::ONE, &self.displaced[0], &plate);
        let (mut left, mut pressure) = (driven.clone(), [0; 2].map(|_| vec![0.0; driven[0].len()]));
        for (products, factor) in self.pressures.products.iter().zip(self.factors(omega).1) {
            add_complex(&mut left, factor, products, &film);
        }
        add_complex(&mut pressure, Complex64::ONE, &self.pressures.vectors, &film);
        // The work of the pressure on the plate, in phase and out of it.
        let work = |a: usize, b: usize| dot(&driven[a], &pressure[b]);
        let least = residual * residual * (work(0, 0) + work(1, 1)).hypot(work(0, 1) - work(1, 0));
        let Some((factor, rate)) = &mut self.film else { return false };
        if !(omega / REUSE..omega * REUSE).contains(rate) {
            *rate = omega;
            factor.compute(omega);
        }
        let mut is_added = false;
        for part in left {
            let correction = factor.solve(&part);
            let FilmFactor { film, state, .. } = &*factor;
            let product =
                |matrix: usize, p: &[f64]| if matrix == 0 { film.stored(state, p) } else { film.outflow(state, p) };
            is_added |= omega * dot(&correction, &part).abs() > least && self.pressures.add(correction, product);
        }
        self.couple();
        is_added
    }
}
