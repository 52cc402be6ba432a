//! The stiffness that a unit residual stress adds: S = ∫ N ∇u · ∇v.
//!
//! N is the stress in the plane, which varies over a plate with free edges. Where every edge is held, N = I.

use nalgebra::Matrix2;

use super::in_plane::{InPlane, stress_of};
use super::quadrature::inverse_maps;
use super::stiffness::TopDegree;
use crate::numerics::fem::Space;
use crate::numerics::fem::reference::Reference;
use crate::numerics::geometry::{Plate, Point, Support};
use crate::numerics::linear::dense::add_multiple;

pub struct Prestress {
    reference: &'static Reference,
    nodes: Vec<u32>,
    /// In the plane; `None` if every edge is held.
    pub displacement: Option<[Vec<f64>; 2]>,
    /// At each quadrature point: N in the reference coordinates, times the point's area.
    tensors: Vec<Matrix2<f64>>,
    /// For each element, the root mean square of N's principal values.
    magnitudes: Vec<f64>,
    /// For each element, the share of ∫ N : N that its top degree holds.
    top_degree_shares: Vec<f64>,
}

impl Prestress {
    pub fn new(plate: &Plate, space: &Space) -> Self {
        let relax = || {
            let mut in_plane = InPlane::new(space, plate.membrane_poisson_ratio());
            in_plane.displacement(&in_plane.uniform(1.0))
        };
        Self::displaced(plate, space, plate.has(Support::Free).then(relax))
    }

    /// The same stress on a refinement of its space.
    pub fn followed(&self, plate: &Plate, coarse: &Space, refined: &Space) -> Self {
        let carried = self.displacement.as_ref().map(|[x, y]| refined.interpolate_from(coarse, &[x, y]));
        Self::displaced(plate, refined, carried.and_then(|components| components.try_into().ok()))
    }

    fn displaced(plate: &Plate, space: &Space, displacement: Option<[Vec<f64>; 2]>) -> Self {
        let reference = space.reference;
        let mut tensors = Vec::with_capacity(space.element_count() * reference.points.len());
        let (mut magnitudes, mut top_degree_shares, mut total) = (Vec::new(), Vec::new(), 0.0);
        let (mut slopes, mut stresses) = ([0; 2].map(|_| vec![0.0; 2 * reference.points.len()]), Vec::new());
        for element in 0..space.element_count() {
            for (component, slopes) in displacement.iter().flatten().zip(&mut slopes) {
                reference.gradients_of(&gather(space.nodes_of(element), component), slopes);
            }
            let (mut whole_area, mut square) = (0.0, 0.0);
            stresses.clear();
            for (point, (inverse, area)) in inverse_maps(space, element).enumerate() {
                let [x, y] = slopes.each_ref().map(|slopes| &slopes[2 * point..]);
                let strain = (Matrix2::new(x[0], x[1], y[0], y[1]) * inverse).symmetric_part();
                let [xx, yy, xy] = stress_of([strain.m11, strain.m22, strain.m12], plate.membrane_poisson_ratio());
                let stress = Matrix2::new(1.0 + xx, xy, xy, 1.0 + yy);
                tensors.push(inverse * stress * inverse.transpose() * area);
                stresses.push(stress);
                (whole_area, square) = (whole_area + area, square + area * stress.norm_squared());
            }
            let top = (0..4).map(|entry| reference.top_degree_energy(stresses.iter().map(|stress| stress[entry])));
            top_degree_shares.push(2.0 * whole_area * top.sum::<f64>());
            magnitudes.push((square / (2.0 * whole_area)).sqrt());
            total += square;
        }
        top_degree_shares.iter_mut().for_each(|share| *share /= total.max(f64::MIN_POSITIVE));
        Self { reference, nodes: space.nodes.clone(), displacement, tensors, magnitudes, top_degree_shares }
    }

    fn tensors_of(&self, element: usize) -> &[Matrix2<f64>] {
        &self.tensors[element * self.reference.points.len()..][..self.reference.points.len()]
    }

    pub fn element_matrix(&self, element: usize, matrix: &mut [f64]) {
        self.reference.gradient_product(self.tensors_of(element), matrix);
    }

    /// Adds `weight` S u to `sum`.
    pub fn add_product(&self, weight: f64, u: &[f64], sum: &mut [f64]) {
        let mut local = vec![0.0; self.reference.node_count()];
        let mut fluxes = vec![0.0; 2 * self.reference.points.len()];
        for (element, nodes) in self.nodes.chunks(local.len()).enumerate() {
            local.iter_mut().zip(nodes).for_each(|(value, &node)| *value = u[node as usize]);
            self.reference.gradients_of(&local, &mut fluxes);
            for (flux, tensor) in fluxes.as_chunks_mut::<2>().0.iter_mut().zip(self.tensors_of(element)) {
                *flux = (tensor * Point::from(*flux)).into();
            }
            self.reference.test_with_gradients(&fluxes, &mut local);
            local.iter().zip(nodes).for_each(|(force, &node)| sum[node as usize] += weight * force);
        }
    }

    /// For each element, the part of u · S u that hangs on its top degree, in u or in N. An error in N spreads over
    /// the plate, so it is weighed by the whole.
    pub fn top_degree_energies(&self, space: &Space, u: &[f64]) -> TopDegree {
        let (mut gradients, mut slopes) = (vec![0.0; 2 * self.reference.points.len()], Vec::new());
        let (mut energies, mut whole) = (Vec::new(), 0.0);
        for (element, magnitude) in self.magnitudes.iter().enumerate() {
            self.reference.gradients_of(&gather(space.nodes_of(element), u), &mut gradients);
            let mut whole_area = 0.0;
            slopes.clear();
            for (&gradient, (inverse, area)) in gradients.as_chunks::<2>().0.iter().zip(inverse_maps(space, element)) {
                let slope = inverse.tr_mul(&Point::from(gradient));
                slopes.push(slope);
                (whole_area, whole) = (whole_area + area, whole + magnitude * area * slope.norm_squared());
            }
            let top = (0..2).map(|axis| self.reference.top_degree_energy(slopes.iter().map(|slope| slope[axis])));
            energies.push(2.0 * whole_area * magnitude * top.sum::<f64>());
        }
        add_multiple(&mut energies, whole, &self.top_degree_shares);
        TopDegree::without_decay(energies)
    }
}

fn gather(nodes: &[u32], function: &[f64]) -> Vec<f64> {
    nodes.iter().map(|&node| function[node as usize]).collect()
}
