//! The meshes of one plate at rising levels. Each is the first mesh, bisected, then graded towards its singular
//! corners, then given thin rows along the edges that have a boundary layer.

use std::collections::BTreeSet;

use super::sizing::first_mesh;
use super::wall_layers::add_wall_layers;
use crate::fem::Space;
use crate::geometry::{Plate, Point, Support};
use crate::mesh::{Edges, Mesh, edge_lengths};
use crate::model::Model;
use crate::model::singularity::exponent;
use crate::run::SolveError;

/// Each layer at a corner is this much smaller than the last. The theory's best for high degrees is 0.17.
pub const GRADING: f64 = 0.22;
/// With real edges, weaker singularities than this exponent are left to bisection.
const SMOOTH_EXPONENT: f64 = 1.4;
/// Where a border turns or ends. It lies between 1, for equal sections, and that of a rigid neighbour.
const BORDER_EXPONENT: f64 = 0.7;
/// Plans keep to this share of the limit, since bisection spreads to neighbours and a run refines further.
const PLANNED_SHARE: f64 = 0.9;

#[derive(Clone)]
pub struct Corner {
    vertex: u32,
    pub exponent: f64,
    pub layers: usize,
}

/// The triangles that meet at a corner, before any grading.
#[derive(Clone, Copy, Default)]
pub struct Fan {
    pub triangles: usize,
    /// Their longest edge.
    pub size: f64,
}

#[derive(Clone)]
pub struct GradedMesh<'a> {
    model: &'a Model,
    max_triangles: usize,
    copies: usize,
    first: Mesh,
    /// With the triangle of the first mesh that each of its own lies in.
    bisected: Mesh,
    ancestors: Vec<usize>,
    pub corners: Vec<Corner>,
    /// For each element of the last space, its triangle in the bisected mesh.
    pub parents: Vec<usize>,
}

impl<'a> GradedMesh<'a> {
    pub fn new(model: &'a Model, width: f64, max_triangles: usize, copies: usize) -> Result<Self, SolveError> {
        let (first, is_navier) = (first_mesh(model, width, max_triangles, copies)?, model.plate.has(Support::Navier));
        let mut corners = Vec::new();
        for segment in first.boundary.iter().filter(|segment| segment.span[0] == 0.0) {
            let side = &model.plate.sides()[segment.side];
            let is_joint = side.starts_at_corner() || model.plate.sides()[side.previous].support != side.support;
            let exponent = exponent(&model.plate, side);
            if is_joint && (is_navier || exponent < SMOOTH_EXPONENT) {
                corners.push(Corner { vertex: segment.ends[0], exponent, layers: 0 });
            }
        }
        let sharp = corners_of_regions(&model.plate, &first);
        corners.retain(|corner| corner.exponent < BORDER_EXPONENT || !sharp.contains(&corner.vertex));
        let known: BTreeSet<u32> = corners.iter().map(|corner| corner.vertex).collect();
        corners.extend(sharp.difference(&known).map(|&vertex| Corner { vertex, exponent: BORDER_EXPONENT, layers: 0 }));
        let (bisected, ancestors) = (first.clone(), (0..first.triangles.len()).collect());
        Ok(Self { model, max_triangles, copies, first, bisected, ancestors, corners, parents: Vec::new() })
    }

    /// Of the bisected mesh.
    pub fn triangle_count(&self) -> usize {
        self.bisected.triangles.len()
    }

    /// How many triangles may be added to the last space.
    pub fn room(&self) -> f64 {
        PLANNED_SHARE * (self.max_triangles / self.copies) as f64 - self.parents.len() as f64
    }

    /// Each triangle of one of these meshes that touches a corner, with that corner.
    pub fn at_corners(&self, mesh: &Mesh) -> Vec<(usize, usize)> {
        let mut corner_at = vec![None; mesh.vertices.len()];
        self.corners.iter().enumerate().for_each(|(index, corner)| corner_at[corner.vertex as usize] = Some(index));
        let vertices = mesh.triangles.as_flattened().iter().enumerate();
        vertices.filter_map(|(entry, &vertex)| Some((entry / 3, corner_at[vertex as usize]?))).collect()
    }

    pub fn fans(&self) -> Vec<Fan> {
        let mut fans = vec![Fan::default(); self.corners.len()];
        for (triangle, corner) in self.at_corners(&self.bisected) {
            let size = self.length_of(triangle).max(fans[corner].size);
            fans[corner] = Fan { triangles: fans[corner].triangles + 1, size };
        }
        fans
    }

    /// Halves each triangle of the bisected mesh so many times.
    pub fn bisect(&mut self, mut counts: Vec<usize>) {
        while counts.iter().any(|&count| count > 0) {
            let marked: Vec<usize> = (0..counts.len()).filter(|&triangle| counts[triangle] > 0).collect();
            let (mesh, parents) = self.bisected.bisect(&Edges::new(&self.bisected), &marked);
            counts = parents.iter().map(|&parent| counts[parent].saturating_sub(1)).collect();
            (self.bisected, self.ancestors) = (mesh, inherited(&parents, &self.ancestors));
        }
    }

    /// Halves triangles until none is longer than the `size` that is wanted within so far of a place.
    pub fn bisect_to(&mut self, size: impl Fn(Point, f64) -> f64) {
        loop {
            let is_too_long = |triangle: usize| {
                let (corners, length) = (self.bisected.corners(triangle), self.length_of(triangle));
                length > size(corners.iter().sum::<Point>() / 3.0, length / 2.0)
            };
            let counts: Vec<usize> = (0..self.triangle_count()).map(is_too_long).map(usize::from).collect();
            if !counts.contains(&1) || self.triangle_count() * self.copies > self.max_triangles {
                return;
            }
            self.bisect(counts);
        }
    }

    /// The longest edge of a triangle of the bisected mesh.
    pub fn length_of(&self, triangle: usize) -> f64 {
        edge_lengths(self.bisected.corners(triangle)).into_iter().fold(0.0, f64::max)
    }

    pub fn ungraded_space(&self, degree: usize) -> Space {
        Space::new(&self.model.plate, self.first.clone(), degree).nested(
            self.bisected.clone(),
            &self.ancestors,
            &mut [],
        )
    }

    pub fn space(&mut self, degree: usize) -> Result<Space, SolveError> {
        let (mut mesh, mut parents) = (self.bisected.clone(), (0..self.triangle_count()).collect::<Vec<_>>());
        let mut layers = vec![0; mesh.vertices.len()];
        self.corners.iter().for_each(|corner| layers[corner.vertex as usize] = corner.layers);
        for layer in 0..layers.iter().copied().max().unwrap_or(0) {
            let is_graded = |vertex: u32| layers.get(vertex as usize).is_some_and(|&layers| layers > layer);
            let (graded, origins) = mesh.cut_edges(|[from, _], _| is_graded(from).then_some(GRADING));
            (mesh, parents) = (graded, inherited(&origins, &parents));
        }
        let (mesh, origins) = add_wall_layers(self.model, mesh, degree);
        if mesh.triangles.len() * self.copies > self.max_triangles {
            return Err(SolveError::TooManyTriangles { limit: self.max_triangles });
        }
        self.parents = inherited(&origins, &parents);
        let (first, ancestors) =
            (Space::new(&self.model.plate, self.first.clone(), degree), inherited(&self.parents, &self.ancestors));
        Ok(if ancestors.len() == first.element_count() { first } else { first.nested(mesh, &ancestors, &mut []) })
    }
}

/// The vertices of the `first` mesh at which a border turns or ends.
fn corners_of_regions(plate: &Plate, first: &Mesh) -> BTreeSet<u32> {
    let (is_corner, mut vertices) = (plate.division.corners(), BTreeSet::new());
    for segment in &first.borders {
        let joints = plate.division.borders[segment.side - plate.sides().len()].joints;
        let ends = (0..2).filter(|&end| segment.span[end] == end as f64 && is_corner[joints[end]]);
        vertices.extend(ends.map(|end| segment.ends[end]));
    }
    vertices
}

/// For each triangle, the value of its parent.
fn inherited(parents: &[usize], values: &[usize]) -> Vec<usize> {
    parents.iter().map(|&parent| values[parent]).collect()
}
