//! Plane stress: the displacement d in the plane by which a stress N₀ comes into balance.
//!
//! With d = 0 on held edges and the moduli C, the stress N = N₀ + C sym ∇d has ∫ N : ∇v = 0 for every
//! such v. Stresses are given times each point's area.

use std::array::from_fn;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use nalgebra::{Matrix2, Matrix3};

use crate::fem::lanes::{Lanes, times};
use crate::fem::{Gradients, Space, Tensors};
use crate::linear::{Analysis, Factor};
use crate::model::Model;

/// Its two components at each node.
pub type Displacement = [Vec<f64>; 2];

pub struct InPlane {
    pub space: Rc<Space>,
    pub gradients: Rc<Gradients>,
    /// For each region; and by columns, for each batch of elements.
    moduli: Vec<Matrix3<f64>>,
    batch_moduli: [Vec<Lanes>; 9],
    /// Made when it is first needed, which on a mesh that is only tried may be never.
    factor: OnceCell<(Analysis, RefCell<Factor<1>>)>,
}

impl InPlane {
    pub fn new(model: &Model, space: Rc<Space>, gradients: Rc<Gradients>) -> Self {
        let moduli: Vec<Matrix3<f64>> = model.sections.iter().map(|section| section.elasticity.membrane).collect();
        let batch_moduli =
            from_fn(|entry| gradients.quadrature.by_batch(|element| moduli[space.regions[element]][entry]));
        Self { space, gradients, moduli, batch_moduli, factor: OnceCell::new() }
    }

    /// `weight` C e in one row, where the strain e is the symmetric part of the matrix with these two rows.
    #[inline(always)]
    pub fn stress_of(&self, row: usize, [[xx, xy], [yx, yy]]: [[Lanes; 2]; 2], weight: Lanes) -> [Lanes; 3] {
        let batch = self.gradients.quadrature.batch_of(row);
        from_fn(|component| {
            let [a, b, c]: [&Lanes; 3] = from_fn(|strain| &self.batch_moduli[3 * component + strain][batch]);
            from_fn(|lane| weight[lane] * (a[lane] * xx[lane] + b[lane] * yy[lane] + c[lane] * (xy[lane] + yx[lane])))
        })
    }

    /// For each row, what `of` gives for the region of each of its points.
    pub fn by_region(&self, of: impl Fn(usize) -> f64) -> Vec<Lanes> {
        let quadrature = &self.gradients.quadrature;
        let by_batch = quadrature.by_batch(|element| of(self.space.regions[element]));
        (0..quadrature.areas.len()).map(|row| by_batch[quadrature.batch_of(row)]).collect()
    }

    /// An equal tension in all directions, of the size that `of` gives for each region.
    pub fn tension(&self, of: impl Fn(usize) -> f64) -> Tensors {
        let sizes = self.by_region(of).into_iter().zip(&self.gradients.quadrature.areas);
        sizes.map(|(size, &area)| [times(size, area), times(size, area), Lanes::default()]).collect()
    }

    pub fn displacement(&self, stresses: &Tensors) -> Displacement {
        self.response(&self.forces_of(1.0, stresses))
    }

    /// `weight` div N, at the nodes.
    pub fn forces_of(&self, weight: f64, stresses: &Tensors) -> Displacement {
        let mut forces: Displacement = from_fn(|_| vec![0.0; self.space.node_count()]);
        self.gradients.add_forces(-weight, |row| [stresses[row][0], stresses[row][2]], &mut forces[0]);
        self.gradients.add_forces(-weight, |row| [stresses[row][2], stresses[row][1]], &mut forces[1]);
        forces
    }

    pub fn response(&self, forces: &Displacement) -> Displacement {
        let mut displacement: Displacement = from_fn(|_| vec![0.0; self.space.node_count()]);
        let (analysis, factor) = self.factor.get_or_init(|| self.factorised());
        let take = |unknown: usize, [value]: [f64; 1]| displacement[unknown % 2][unknown / 2] = value;
        factor.borrow_mut().solve(analysis, |unknown| [forces[unknown % 2][unknown / 2]], take);
        displacement
    }

    /// Adds C sym ∇d.
    pub fn add_stresses_of(&self, displacement: &Displacement, stresses: &mut Tensors) {
        let [x, y] = displacement.each_ref().map(|component| self.gradients.slopes(component));
        for (row, (stress, &area)) in stresses.iter_mut().zip(&self.gradients.quadrature.areas).enumerate() {
            let added = self.stress_of(row, [x[row], y[row]], area);
            *stress = from_fn(|i| from_fn(|lane| stress[i][lane] + added[i][lane]));
        }
    }

    /// N, from N₀.
    pub fn balanced(&self, mut stresses: Tensors) -> Tensors {
        self.add_stresses_of(&self.displacement(&stresses), &mut stresses);
        stresses
    }

    fn factorised(&self) -> (Analysis, RefCell<Factor<1>>) {
        let (space, count) = (&*self.space, self.space.reference.node_count());
        let unknowns: Vec<u32> = space.nodes.iter().flat_map(|&node| [2 * node, 2 * node + 1]).collect();
        let (analysis, mut factor) = (Analysis::new(2 * space.free_count, &unknowns, 2 * count), Factor::default());
        // How the gradient of one component pulls on that of another.
        let blocks = |c: &Matrix3<f64>| {
            [
                ([0, 0], Matrix2::new(c.m11, c.m13, c.m13, c.m33)),
                ([0, 1], Matrix2::new(c.m13, c.m12, c.m33, c.m23)),
                ([1, 1], Matrix2::new(c.m33, c.m23, c.m23, c.m22)),
            ]
        };
        let mut block = vec![0.0; count * count];
        factor.compute(&analysis, |element, matrix| {
            for ([row, column], modulus) in blocks(&self.moduli[space.regions[element]]) {
                space.gradient_product(element, modulus, &mut block);
                for (j, entries) in block.chunks(count).enumerate() {
                    for (i, &entry) in entries.iter().enumerate() {
                        let [i, j] = [2 * i + row, 2 * j + column];
                        (matrix[2 * count * i + j], matrix[2 * count * j + i]) = (entry, entry);
                    }
                }
            }
        });
        (analysis, RefCell::new(factor))
    }
}
