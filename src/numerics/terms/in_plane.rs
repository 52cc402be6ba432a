//! Plane stress: the displacement d in the plane by which a stress N₀ comes into balance.
//!
//! With d = 0 on held edges and the moduli C, the stress N = N₀ + C sym ∇d has ∫ N : ∇v = 0 for every
//! such v. Stresses are given times each point's area.

use std::array::from_fn;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use nalgebra::{Matrix2, Matrix3};

use crate::fem::lanes::Lanes;
use crate::fem::{Gradients, Space, Tensors};
use crate::linear::{Analysis, Factor};

/// Its two components at each node.
pub type Displacement = [Vec<f64>; 2];

pub struct InPlane {
    pub space: Rc<Space>,
    pub gradients: Rc<Gradients>,
    moduli: Matrix3<f64>,
    /// Made when it is first needed, which on a mesh that is only tried may be never.
    factor: OnceCell<(Analysis, RefCell<Factor<1>>)>,
}

impl InPlane {
    pub fn new(space: Rc<Space>, gradients: Rc<Gradients>, moduli: Matrix3<f64>) -> Self {
        Self { space, gradients, moduli, factor: OnceCell::new() }
    }

    /// `weight` C e in one row, where the strain e is the symmetric part of the matrix with these two rows.
    #[inline(always)]
    pub fn stress_of(&self, [[xx, xy], [yx, yy]]: [[Lanes; 2]; 2], weight: Lanes) -> [Lanes; 3] {
        let c = &self.moduli;
        let row = |[a, b, c]: [f64; 3]| -> Lanes {
            from_fn(|lane| weight[lane] * (a * xx[lane] + b * yy[lane] + c * (xy[lane] + yx[lane])))
        };
        [row([c.m11, c.m12, c.m13]), row([c.m21, c.m22, c.m23]), row([c.m31, c.m32, c.m33])]
    }

    pub fn unit_tension(&self) -> Tensors {
        self.gradients.quadrature.areas.iter().map(|&area| [area, area, Lanes::default()]).collect()
    }

    pub fn displacement(&self, stresses: &Tensors) -> Displacement {
        let zeros = |_| vec![0.0; self.space.node_count()];
        let (mut forces, mut displacement): (Displacement, Displacement) = (from_fn(zeros), from_fn(zeros));
        self.gradients.add_forces(-1.0, |row| [stresses[row][0], stresses[row][2]], &mut forces[0]);
        self.gradients.add_forces(-1.0, |row| [stresses[row][2], stresses[row][1]], &mut forces[1]);
        let (analysis, factor) = self.factor.get_or_init(|| self.factorised());
        let take = |unknown: usize, [value]: [f64; 1]| displacement[unknown % 2][unknown / 2] = value;
        factor.borrow_mut().solve(analysis, |unknown| [forces[unknown % 2][unknown / 2]], take);
        displacement
    }

    /// Adds C sym ∇d.
    pub fn add_stresses_of(&self, displacement: &Displacement, stresses: &mut Tensors) {
        let [x, y] = displacement.each_ref().map(|component| self.gradients.slopes(component));
        for (row, (stress, &area)) in stresses.iter_mut().zip(&self.gradients.quadrature.areas).enumerate() {
            let added = self.stress_of([x[row], y[row]], area);
            *stress = from_fn(|i| from_fn(|lane| stress[i][lane] + added[i][lane]));
        }
    }

    /// N, from N₀.
    pub fn balanced(&self, mut stresses: Tensors) -> Tensors {
        self.add_stresses_of(&self.displacement(&stresses), &mut stresses);
        stresses
    }

    fn factorised(&self) -> (Analysis, RefCell<Factor<1>>) {
        let (space, c, count) = (&*self.space, &self.moduli, self.space.reference.node_count());
        let unknowns: Vec<u32> = space.nodes.iter().flat_map(|&node| [2 * node, 2 * node + 1]).collect();
        let (analysis, mut factor) = (Analysis::new(2 * space.free_count, &unknowns, 2 * count), Factor::default());
        // How the gradient of one component pulls on that of another.
        let moduli = [
            ([0, 0], Matrix2::new(c.m11, c.m13, c.m13, c.m33)),
            ([0, 1], Matrix2::new(c.m13, c.m12, c.m33, c.m23)),
            ([1, 1], Matrix2::new(c.m33, c.m23, c.m23, c.m22)),
        ];
        let mut block = vec![0.0; count * count];
        factor.compute(&analysis, |element, matrix| {
            for ([row, column], modulus) in moduli {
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
