//! A residual stress T N, whose energy is ½ T u · S u, with u · S v = ∫ N ∇u · ∇v.
//!
//! N is what a unit tension relaxes to in the plane. On one section with every edge held, N = I.

use std::array::from_fn;
use std::rc::Rc;

use super::in_plane::{Displacement, InPlane};
use super::term::{Term, evaluate_quadratic};
use super::top_degree::TopDegree;
use crate::fem::lanes::{Lanes, products};
use crate::fem::{Gradients, Space, Tensors, flux};
use crate::linear::dense::{add_multiple, dot};
use crate::model::Model;

/// That of T = 1. Its users weigh it.
pub struct Prestress {
    gradients: Rc<Gradients>,
    /// `None` if it does not relax.
    pub displacement: Option<Displacement>,
    pub stresses: Rc<Tensors>,
}

impl Prestress {
    /// With the prestress on a `coarser` mesh, the same stress is carried over.
    pub fn new(model: &Model, in_plane: &InPlane, coarser: Option<(Self, &Space)>) -> Self {
        let mut stresses = in_plane.tension(|region| model.sections[region].tension);
        let displacement = match coarser {
            Some((coarse, space)) => {
                coarse.displacement.and_then(|[x, y]| in_plane.space.interpolate_from(space, &[&x, &y]).try_into().ok())
            }
            None => model.relaxes().then(|| in_plane.displacement(&stresses)),
        };
        displacement.iter().for_each(|displacement| in_plane.add_stresses_of(displacement, &mut stresses));
        Self { gradients: in_plane.gradients.clone(), displacement, stresses: Rc::new(stresses) }
    }
}

impl Term for Prestress {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        evaluate_quadratic(self, x, weight, sum)
    }

    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        let slopes = self.gradients.slopes(v);
        self.gradients.add_forces(weight, |row| flux(self.stresses[row], slopes[row]), sum);
    }

    fn add_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        self.gradients.add_matrix(element, |row, lane| self.stresses[row].map(|own| weight * own[lane]), matrix);
    }

    /// That of u, and that of N. An error in N spreads over the plate, so it is weighed by the whole energy.
    fn top_degree(&self, x: &[f64]) -> Option<TopDegree> {
        let (quadrature, slopes) = (&*self.gradients.quadrature, self.gradients.slopes(x));
        let areas = &quadrature.areas;
        let squares = quadrature.totals(|row| {
            let [xx, yy, xy] = self.stresses[row];
            from_fn(|lane| (xx[lane].powi(2) + yy[lane].powi(2) + 2.0 * xy[lane].powi(2)) / areas[row][lane])
        });
        // The root mean square of N's principal values.
        let element_areas = quadrature.totals(|row| areas[row]);
        let magnitudes: Vec<f64> =
            squares.iter().zip(element_areas).map(|(sum, area)| (sum / area / 2.0).sqrt()).collect();
        let slope_squares = quadrature.totals(|row| -> Lanes {
            let square = products([slopes[row][0]; 2], [slopes[row][1]; 2]);
            from_fn(|lane| square[lane] * areas[row][lane])
        });

        let [along_x, along_y] = [0, 1].map(|axis| quadrature.top_degree_energies(|row| slopes[row][axis]));
        let mut energies: Vec<f64> = (0..squares.len()).map(|i| magnitudes[i] * (along_x[i] + along_y[i])).collect();
        let weight = dot(&magnitudes, &slope_squares) / squares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        add_multiple(&mut energies, weight, &self.gradients.top_degree_of_stress(&self.stresses));
        Some(TopDegree::without_decay(energies))
    }
}
