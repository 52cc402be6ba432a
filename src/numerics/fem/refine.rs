//! Local refinement that keeps both the function and the shape of the plate exactly.

use super::Space;
use crate::mesh::{Mesh, barycentric};

/// A barycentric coordinate this far below zero is only rounding.
const OUTSIDE: f64 = 1e-9;

impl Space {
    /// Halves the `marked` elements, and carries each of `functions` over to the new space.
    pub fn refined(&self, marked: &[usize], functions: &mut [&mut Vec<f64>]) -> Self {
        let (mesh, parents) = self.mesh.bisect(&self.edges, marked);
        self.nested(mesh, &parents, functions)
    }

    /// The space on a refinement of its mesh, in which each triangle has one of `parents`.
    pub fn nested(&self, mesh: Mesh, parents: &[usize], functions: &mut [&mut Vec<f64>]) -> Self {
        let mut fine = Self::straight(mesh, self.reference, self.is_held.clone());
        let mut carried = vec![vec![0.0; fine.node_count()]; functions.len()];
        let (basis, mut weights) = (&self.reference.basis, Vec::new());
        let mut is_done = vec![false; fine.node_count()];
        for (element, &parent) in parents.iter().enumerate() {
            fine.is_curved[element] = self.is_curved[parent];
            fine.regions[element] = self.regions[parent];
            fine.ancestors[element] = self.ancestors[parent];
            if functions.is_empty() && !self.is_curved[parent] {
                continue;
            }
            let is_unchanged = fine.mesh.triangles[element] == self.mesh.triangles[parent];
            let corners = fine.mesh.corners(element).map(|corner| barycentric(self.mesh.corners(parent), corner));
            for (local, &same) in self.nodes_of(parent).iter().enumerate() {
                let node = fine.nodes_of(element)[local] as usize;
                if std::mem::replace(&mut is_done[node], true) && !self.is_curved[parent] {
                    continue;
                }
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

    /// Interpolates functions of another space, of any degree, that was refined from the same first mesh.
    pub fn interpolate_from(&self, source: &Self, functions: &[&[f64]]) -> Vec<Vec<f64>> {
        let mut by_ancestor: Vec<usize> = (0..source.element_count()).collect();
        by_ancestor.sort_by_key(|&element| source.ancestors[element]);
        let relatives: Vec<&[usize]> =
            by_ancestor.chunk_by(|&a, &b| source.ancestors[a] == source.ancestors[b]).collect();
        let mut results = vec![vec![0.0; self.node_count()]; functions.len()];
        let (mut is_done, mut weights) = (vec![false; self.free_count], Vec::new());
        for element in 0..self.element_count() {
            let ([a, b, c], relatives) = (self.mesh.corners(element), relatives[self.ancestors[element]]);
            let mut host = relatives[0];
            for (local, node) in self.nodes_of(element).iter().map(|&node| node as usize).enumerate() {
                if node >= self.free_count || std::mem::replace(&mut is_done[node], true) {
                    continue;
                }
                let at = self.reference.basis.node(local);
                let within = |host: usize| barycentric(source.mesh.corners(host), a * at[0] + b * at[1] + c * at[2]);
                let depth = |host: usize| within(host).into_iter().fold(1.0, f64::min);
                if depth(host) < -OUTSIDE {
                    let inside = relatives.iter().copied().find(|&host| depth(host) >= -OUTSIDE);
                    let nearest = || relatives.iter().copied().max_by(|&a, &b| depth(a).total_cmp(&depth(b)));
                    host = inside.or_else(nearest).unwrap_or(host);
                }
                weights.clear();
                weights.extend(source.reference.basis.values(within(host)));
                for (result, function) in results.iter_mut().zip(functions) {
                    let values = source.nodes_of(host).iter().map(|&node| function[node as usize]);
                    result[node] = values.zip(&weights).map(|(value, weight)| value * weight).sum();
                }
            }
        }
        results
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
