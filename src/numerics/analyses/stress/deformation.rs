//! A steady state with all that its stress follows from.

use crate::fem::lanes::{flat, flat_mut};
use crate::fem::{Derivatives, Tensor};
use crate::geometry::Point;
use crate::linear::dense::add_multiple;
use crate::system::System;

/// At each node, as the mean over its elements in one region. Derivatives are taken on the normalised plate.
pub struct Deformation {
    /// On a border, the thinner one, which has the greater stress.
    pub regions: Vec<usize>,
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
            (&x[..space.node_count()], system.plate_bending().filter(|_| model.elasticity().shear.is_some()));
        let (displacement, (regions, counts)) = (displacement(system, x), thinnest_regions(system));
        let border_slopes = system.offset.as_ref().map(|offset| offset.border_slopes(x));
        let [mut curvatures, mut strains] = [0; 2].map(|_| vec![[0.0; 3]; u.len()]);
        let add = |sums: &mut [Tensor], element: usize, weight: f64, tensors: Vec<Tensor>| {
            let nodes = space.nodes_of(element).iter().map(|&node| node as usize).zip(tensors);
            for (node, tensor) in nodes.filter(|(node, _)| regions[*node] == space.regions[element]) {
                sums[node] = std::array::from_fn(|i| sums[node][i] + weight * tensor[i] / counts[node]);
            }
        };
        if let Some(bending) = sheared {
            bending.for_curvatures(x, |element, own| add(&mut curvatures, element, 1.0, own));
        }
        let mut derivatives = Derivatives::new(space);
        for element in 0..space.element_count() {
            derivatives.move_to(element);
            let slopes = derivatives.slopes(u);
            if sheared.is_none() {
                add(&mut curvatures, element, 1.0, derivatives.strains(&slopes));
            }
            let lever = -model.membrane_stiffness * model.sections[space.regions[element]].offset;
            for (weight, [x, y]) in
                displacement.iter().map(|own| (1.0, own)).chain(border_slopes.iter().map(|own| (lever, own)))
            {
                let moved = space.nodes_of(element).iter().map(|&node| Point::new(x[node as usize], y[node as usize]));
                add(&mut strains, element, weight, derivatives.strains(&moved.collect::<Vec<_>>()));
            }
            if model.stretches {
                let squares = slopes.iter().map(|slope| [slope.x * slope.x, slope.y * slope.y, slope.x * slope.y]);
                add(&mut strains, element, model.membrane_stiffness / 2.0, squares.collect());
            }
        }
        Self { regions, curvatures, strains }
    }
}

/// In the plane, if anything moves the plate there.
fn displacement(system: &System, x: &[f64]) -> Option<[Vec<f64>; 2]> {
    let stretched = system.stretching.as_ref().map(|stretching| {
        let slopes = stretching.in_plane.gradients.slopes(x);
        stretching.unbalanced(&slopes, &slopes)
    });
    let stresses = stretched.into_iter().chain(system.offset.as_ref().map(|offset| offset.unbalanced(x)));
    let total = stresses.reduce(|mut sum, own| {
        add_multiple(flat_mut(&mut sum), 1.0, flat(&own));
        sum
    });
    let mut displacement = total.map(|stresses| system.in_plane().displacement(&stresses));
    if let Some(relaxed) = system.prestress.as_ref().and_then(|prestress| prestress.displacement.as_ref()) {
        let sums = displacement.get_or_insert_with(|| [0; 2].map(|_| vec![0.0; system.space.node_count()]));
        sums.iter_mut().zip(relaxed).for_each(|(sum, unit)| add_multiple(sum, system.model.tension, unit));
    }
    displacement
}

/// For each node, with the number of its elements that lie there.
fn thinnest_regions(system: &System) -> (Vec<usize>, Vec<f64>) {
    let (space, thickness) = (&*system.space, |region: usize| system.model.sections[region].thickness);
    let (mut regions, mut counts) = (vec![0; space.node_count()], vec![0.0; space.node_count()]);
    for (element, &region) in space.regions.iter().enumerate() {
        for node in space.nodes_of(element).iter().map(|&node| node as usize) {
            if counts[node] == 0.0 || thickness(region) < thickness(regions[node]) {
                (regions[node], counts[node]) = (region, 0.0);
            }
            counts[node] += f64::from(regions[node] == region);
        }
    }
    (regions, counts)
}
