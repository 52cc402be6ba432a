//! A steady state with all that its stress follows from.

use crate::numerics::fem::{Derivatives, Space, Tensor};
use crate::numerics::geometry::{Plate, Point};
use crate::numerics::operators::{KirchhoffPlate, Stiffness, Stretching};
use crate::numerics::run::Field;

/// At each node, as the mean over its elements. Derivatives are taken on the normalised plate.
#[derive(Debug, Clone)]
pub struct Deformation {
    pub field: Field,
    /// ∇²u.
    pub curvatures: Vec<Tensor>,
    /// In the plane, times the stiffness in the plane.
    pub strains: Vec<Tensor>,
}

impl Deformation {
    pub fn of(
        plate: &Plate,
        space: &Space,
        u: &[f64],
        stiffness: &mut dyn Stiffness,
        stretching: Option<&mut Stretching>,
    ) -> Self {
        let prestress = KirchhoffPlate::behind(stiffness).and_then(|kirchhoff| kirchhoff.prestress());
        let (displacement, scale) = match stretching {
            Some(stretching) => (Some(stretching.displacement(u)), 1.0),
            None => (prestress.and_then(|prestress| prestress.displacement.clone()), plate.tension()),
        };
        let [mut curvatures, mut strains] = [0; 2].map(|_| vec![[0.0; 3]; u.len()]);
        let (mut derivatives, mut counts) = (Derivatives::new(space), vec![0.0; u.len()]);
        space.nodes.iter().for_each(|&node| counts[node as usize] += 1.0);
        for element in 0..space.element_count() {
            derivatives.move_to(element);
            let (slopes, nodes) = (derivatives.slopes(u), space.nodes_of(element).iter().map(|&node| node as usize));
            let add = |sums: &mut [Tensor], weight: f64, tensors: Vec<Tensor>| {
                for (node, tensor) in nodes.clone().zip(tensors) {
                    sums[node] = std::array::from_fn(|i| sums[node][i] + weight * tensor[i] / counts[node]);
                }
            };
            add(&mut curvatures, 1.0, derivatives.strains(&slopes));
            if let Some([x, y]) = &displacement {
                let moved: Vec<Point> = nodes.clone().map(|node| Point::new(x[node], y[node])).collect();
                add(&mut strains, scale, derivatives.strains(&moved));
                let squares = slopes.iter().map(|slope| [slope.x * slope.x, slope.y * slope.y, slope.x * slope.y]);
                add(&mut strains, plate.physics.stretching / 2.0, squares.collect());
            }
        }
        Self { field: space.field(plate.frame(), u, 0.0), curvatures, strains }
    }
}
