//! Local refinement that keeps both the function and the shape of the plate exactly.

use super::Space;
use crate::numerics::mesh::{Edges, Mesh, barycentric};

impl Space {
    /// Halves the `marked` elements, and carries each of `functions` over to the new space.
    pub fn refined(&self, marked: &[usize], functions: &mut [&mut Vec<f64>]) -> Self {
        let (mesh, parents) = self.mesh.bisect(&self.edges, marked);
        self.nested(mesh, &parents, functions)
    }

    /// Halves elements for as long as they are `too_large`.
    pub fn graded(self, too_large: impl Fn(&Mesh, usize) -> bool) -> Self {
        let (mut mesh, mut ancestors) = (self.mesh.clone(), (0..self.element_count()).collect::<Vec<_>>());
        loop {
            let marked: Vec<usize> = (0..ancestors.len()).filter(|&element| too_large(&mesh, element)).collect();
            if marked.is_empty() {
                return if ancestors.len() == self.element_count() {
                    self
                } else {
                    self.nested(mesh, &ancestors, &mut [])
                };
            }
            let parents;
            (mesh, parents) = mesh.bisect(&Edges::new(&mesh), &marked);
            ancestors = parents.into_iter().map(|parent| ancestors[parent]).collect();
        }
    }

    fn nested(&self, mesh: Mesh, parents: &[usize], functions: &mut [&mut Vec<f64>]) -> Self {
        let mut fine = Self::straight(mesh, self.reference, self.is_held.clone());
        let mut carried = vec![vec![0.0; fine.node_count()]; functions.len()];
        let (basis, mut weights) = (&self.reference.basis, Vec::new());
        for (element, &parent) in parents.iter().enumerate() {
            fine.is_curved[element] = self.is_curved[parent];
            let is_unchanged = fine.mesh.triangles[element] == self.mesh.triangles[parent];
            let corners = fine.mesh.corners(element).map(|corner| barycentric(self.mesh.corners(parent), corner));
            for (local, &same) in self.nodes_of(parent).iter().enumerate() {
                let node = fine.nodes_of(element)[local] as usize;
                weights.clear();
                if is_unchanged {
                    weights.push((same as usize, 1.0));
                } else {
                    let at = [0, 1, 2].map(|k| basis.node(local).iter().zip(corners).map(|(w, c)| w * c[k]).sum());
                    weights.extend(self.nodes_of(parent).iter().map(|&old| old as usize).zip(basis.values(at)));
                }
                if self.is_curved[parent] {
                    fine.positions[node] = weights.iter().map(|&(old, weight)| self.positions[old] * weight).sum();
                }
                if node < fine.free_count {
                    for (new, old) in carried.iter_mut().zip(functions.iter()) {
                        new[node] = weights.iter().map(|&(index, weight)| old[index] * weight).sum();
                    }
                }
            }
        }
        functions.iter_mut().zip(carried).for_each(|(function, new)| **function = new);
        fine
    }

    /// The root mean square of the part of `u` on an element that one degree less could not hold.
    pub fn roughness(&self, element: usize, u: &[f64]) -> f64 {
        let nodes = self.nodes_of(element);
        let coefficient = |mode: &[f64]| mode.iter().zip(nodes).map(|(w, &node)| w * u[node as usize]).sum::<f64>();
        self.reference
            .top_modes
            .as_slice()
            .chunks(nodes.len())
            .map(|mode| coefficient(mode).powi(2))
            .sum::<f64>()
            .sqrt()
    }
}
