//! A half-space of fluid over a plate in a rigid baffle, by Rayleigh's integral. At the wavenumber k, it adds the mass
//!
//! ```text
//! ρ ∬ u(x) v(y) exp(-i k r) / (2π r) dx dy,   r = |x - y|.
//! ```
//!
//! The plate is cut into square panels, each of which sweeps a volume. At k = 0 that is a plain matrix. What sound adds
//! to it has a smooth kernel, and is only needed on a few shapes.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use crate::fem::{Place, Sampler, Space};
use crate::geometry::Point;
use crate::linear::dense::{add_multiple, dot};
use crate::mesh::signed_area;
use crate::model::Medium;

/// They leave 0.1% in the mass of a clamped plate's first mode, and about 1% where edges are free.
const PANELS: f64 = 1000.0;
/// Along each side of a panel.
const SAMPLES: f64 = 4.0;
/// A square lattice of unit spacing sums 1/r as an integral would, if this stands for the term at r = 0.
const OWN_TERM: f64 = 3.900;
/// Of the distance between panels.
const BINS: usize = 128;
/// The mass that sound adds depends on the frequency, and each round of that gains a digit.
pub const ROUNDS_FOR_SOUND: usize = 5;

pub struct Fluid {
    medium: Medium,
    sampler: Sampler,
    /// For each sample: its panel, and its area.
    samples: Vec<(usize, f64)>,
    centres: Vec<Point>,
    /// ρ / (2π r).
    kernel: DMatrix<f64>,
    node_count: usize,
}

/// What sound adds to the mass of some shapes: the products of their volumes, by the distance between them.
pub struct Radiation {
    medium: Medium,
    spacing: f64,
    products: Vec<DMatrix<f64>>,
}

impl Medium {
    /// Of a plate with this `area`: the phase of a wave across one panel.
    pub fn phase_across_panel(&self, area: f64, omega: f64) -> f64 {
        omega / self.sound_speed * (area / PANELS).sqrt()
    }
}

/// The centres of the equal triangles into which one is cut, with so many along each side.
fn lattice(count: usize) -> impl Iterator<Item = [f64; 3]> {
    let cells = (0..count).flat_map(move |row| (0..count - row).map(move |column| (row, column)));
    cells.flat_map(move |(row, column)| {
        let thirds = [1.0, 2.0].into_iter().take(if row + column + 1 < count { 2 } else { 1 });
        thirds.map(move |third| {
            let [a, b] = [row, column].map(|index| (index as f64 + third / 3.0) / count as f64);
            [a, b, 1.0 - a - b]
        })
    })
}

impl Fluid {
    pub fn new(space: &Space, area: f64, medium: Medium) -> Self {
        let (side, mut places, mut samples) = ((area / PANELS).sqrt(), Vec::new(), Vec::new());
        let (mut panels, mut sums) = (BTreeMap::new(), Vec::<(f64, Point)>::new());
        for element in 0..space.element_count() {
            let corners = space.mesh.corners(element);
            let longest = (0..3).map(|corner| (corners[corner] - corners[(corner + 1) % 3]).norm()).fold(0.0, f64::max);
            let count = (SAMPLES * longest / side).ceil() as usize;
            let own_area = match space.is_curved[element] {
                true => dot(
                    &space.reference.weights,
                    &Vec::from_iter(space.jacobians(element).map(|own| own.determinant())),
                ),
                false => signed_area(corners),
            } / (count * count) as f64;
            for place in lattice(count).map(|at| Place { element, at }) {
                let position = space.position(place);
                let cell = [position.x, position.y].map(|coordinate| (coordinate / side).floor() as i64);
                let panel = *panels.entry(cell).or_insert_with(|| {
                    sums.push((0.0, Point::zeros()));
                    sums.len() - 1
                });
                sums[panel] = (sums[panel].0 + own_area, sums[panel].1 + position * own_area);
                places.push(place);
                samples.push((panel, own_area));
            }
        }
        let centres: Vec<Point> = sums.iter().map(|(area, moment)| moment / *area).collect();
        let kernel = DMatrix::from_fn(sums.len(), sums.len(), |i, j| {
            // Slivers of panels can lie closer than their sizes, which would make the matrix indefinite.
            let nearest = sums[i].0.max(sums[j].0).sqrt() / OWN_TERM;
            medium.density / (TAU * (centres[i] - centres[j]).norm().max(nearest))
        });
        Self {
            medium,
            sampler: Sampler::at_places(space, &places),
            samples,
            centres,
            kernel,
            node_count: space.node_count(),
        }
    }

    fn volumes(&self, u: &[f64]) -> DVector<f64> {
        let mut volumes = DVector::zeros(self.centres.len());
        self.sampler.values(u).zip(&self.samples).for_each(|(u, &(panel, area))| volumes[panel] += area * u);
        volumes
    }

    /// The mass at k = 0 times `u`, on the nodes. The plate's own section has a density of 1.
    pub fn added_mass(&self, u: &[f64]) -> Vec<f64> {
        let (pressures, mut forces) = (&self.kernel * self.volumes(u), vec![0.0; self.node_count]);
        self.sampler.add_forces(self.samples.iter().map(|&(panel, area)| area * pressures[panel]), &mut forces);
        forces
    }

    pub fn radiation<'a>(&self, shapes: impl Iterator<Item = &'a Vec<f64>>) -> Radiation {
        let volumes = DMatrix::from_columns(&Vec::from_iter(shapes.map(|shape| self.volumes(shape)))).transpose();
        // The normalised plate lies within a square of side 2.
        let (count, spacing) = (volumes.nrows(), 8f64.sqrt() / (BINS - 2) as f64);
        let mut products = vec![DMatrix::zeros(count, count); BINS];
        for (centre, own) in self.centres.iter().zip(volumes.column_iter()) {
            let mut by_distance = vec![0.0; count * BINS];
            for (other, volumes) in self.centres.iter().zip(volumes.as_slice().chunks(count)) {
                let place = ((other - centre).norm() / spacing).min((BINS - 2) as f64);
                add_multiple(&mut by_distance[place as usize * count..], 1.0 - place.fract(), volumes);
                add_multiple(&mut by_distance[(place as usize + 1) * count..], place.fract(), volumes);
            }
            for (product, others) in products.iter_mut().zip(by_distance.chunks(count)) {
                product.ger(1.0, &own, &DVector::from_column_slice(others), 1.0);
            }
        }
        Radiation { medium: self.medium, spacing, products }
    }
}

impl Radiation {
    /// At an angular frequency. Its imaginary part is negative, and is the loss to sound.
    pub fn mass_at(&self, omega: f64) -> DMatrix<Complex64> {
        let (wavenumber, count) = (omega / self.medium.sound_speed, self.products[0].nrows());
        let mut mass = DMatrix::zeros(count, count);
        for (bin, product) in self.products.iter().enumerate() {
            let distance = bin as f64 * self.spacing;
            let kernel = match bin {
                0 => Complex64::new(0.0, -wavenumber),
                _ => (Complex64::cis(-wavenumber * distance) - 1.0) / distance,
            };
            mass.zip_apply(product, |sum: &mut Complex64, own| *sum += kernel * (own * self.medium.density / TAU));
        }
        mass
    }
}
