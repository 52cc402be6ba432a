//! A steady state with all that its stress follows from.

use crate::fem::{Derivatives, Tensor};
use crate::geometry::Point;
use crate::linear::dense::{add_multiple, scaled};
use crate::run::Field;
use crate::system::System;

/// At each node, as the mean over its elements. Derivatives are taken on the normalised plate.
#[derive(Debug, Clone)]
pub struct Deformation {
    pub field: Field,
    /// Of the section: ∇²u, unless it shears.
    pub curvatures: Vec<Tensor>,
    /// In the plane, times the stiffness in the plane.
    pub strains: Vec<Tensor>,
}

impl Deformation {
    /// `x` is a whole vector.
    pub fn of(system: &System, x: &[f64]) -> Self {
        let (model, space) = (&system.model, &*system.space);
        let (u, sheared) =
            (&x[..space.node_count()], system.plate_bending().filter(|_| model.elasticity.shear.is_some()));
        let relaxed = system.prestress.as_ref().and_then(|prestress| prestress.displacement.as_ref());
        let mut displacement = relaxed.map(|unit| unit.each_ref().map(|component| scaled(model.tension, component)));
        if let Some(mut stretched) = system.stretching.as_ref().map(|stretching| stretching.displacement(u)) {
            stretched.iter_mut().zip(displacement.iter().flatten()).for_each(|(sum, own)| add_multiple(sum, 1.0, own));
            displacement = Some(stretched);
        }
        let [mut curvatures, mut strains] = [0; 2].map(|_| vec![[0.0; 3]; u.len()]);
        let (mut derivatives, mut counts) = (Derivatives::new(space), vec![0.0; u.len()]);
        space.nodes.iter().for_each(|&node| counts[node as usize] += 1.0);
        let add = |sums: &mut [Tensor], element: usize, weight: f64, tensors: Vec<Tensor>| {
            for (node, tensor) in space.nodes_of(element).iter().map(|&node| node as usize).zip(tensors) {
                sums[node] = std::array::from_fn(|i| sums[node][i] + weight * tensor[i] / counts[node]);
            }
        };
        if let Some(bending) = sheared {
            bending.for_curvatures(x, |element, own| add(&mut curvatures, element, 1.0, own));
        }
        for element in 0..space.element_count() {
            derivatives.move_to(element);
            let slopes = derivatives.slopes(u);
            if sheared.is_none() {
                add(&mut curvatures, element, 1.0, derivatives.strains(&slopes));
            }
            if let Some([x, y]) = &displacement {
                let moved = space.nodes_of(element).iter().map(|&node| Point::new(x[node as usize], y[node as usize]));
                add(&mut strains, element, 1.0, derivatives.strains(&moved.collect::<Vec<_>>()));
                let squares = slopes.iter().map(|slope| [slope.x * slope.x, slope.y * slope.y, slope.x * slope.y]);
                add(&mut strains, element, model.stretching / 2.0, squares.collect());
            }
        }
        Self { field: space.field(model.plate.frame(), u, 0.0), curvatures, strains }
    }
}
