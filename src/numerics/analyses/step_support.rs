//! How far a step turns under the plate's moment, from its cross-section in plane strain.
//!
//! The film runs on over a block of its own material: a support, whose base is fixed, or a thicker region. Lengths are in thicknesses of the film, with
//! the re-entrant corner at the origin, the block below and to the left of it, and a free piece of film to the right.

use nalgebra::{SMatrix, Vector3};

use crate::geometry::quadrature::gauss_legendre;
use crate::linear::{Analysis, Factor};
use crate::model::isotropic_moduli;

/// The support's disturbance has died away over this length of film.
const OVERHANG: f64 = 2.0;
/// Elements double in size from this one at the singular corner. The result then has three digits.
const SMALLEST_ELEMENT: f64 = 2e-3;
/// An incompressible solid has no moduli in plane strain.
const LARGEST_POISSON_RATIO: f64 = 0.49;
/// Two at each of a quadratic rectangle's nine nodes.
const UNKNOWNS: usize = 18;

/// The length of plate that would turn as far as a support does, in thicknesses.
pub fn equivalent_length(height: f64, length: f64, poisson_ratio: f64) -> f64 {
    turn(height, length, poisson_ratio, |[_, row], _| row == 0)
}

/// The same for a step up to this `thickness`, beyond what two plates that were joined rigidly would turn.
pub fn length_of_step(thickness: f64, poisson_ratio: f64) -> f64 {
    // The far end is held only along the plate, but for one node, so that it can thicken as a plate in bending does.
    let length = OVERHANG * thickness;
    let is_fixed = |[column, row]: [usize; 2], axis: usize| column == 0 && (axis == 0 || row == 0);
    turn(thickness - 1.0, length, poisson_ratio, is_fixed) - length / thickness.powi(3)
}

/// `is_fixed` is given a node's column and row, and an axis.
fn turn(height: f64, length: f64, poisson_ratio: f64, is_fixed: impl Fn([usize; 2], usize) -> bool) -> f64 {
    let (across, up) = (lines(length, OVERHANG), lines(height, 1.0));
    let all = (0..across.len() - 1).flat_map(|column| (0..up.len() - 1).map(move |row| [column, row]));
    let cells: Vec<[usize; 2]> = all.filter(|&[column, row]| across[column] < 0.0 || up[row] >= 0.0).collect();

    let (mut numbers, mut unknowns) = (std::collections::HashMap::new(), Vec::new());
    for [column, row] in &cells {
        for node in (0..9).map(|local| [2 * column + local % 3, 2 * row + local / 3]) {
            for axis in 0..2 {
                let next = numbers.len() as u32;
                unknowns.push(if is_fixed(node, axis) {
                    u32::MAX
                } else {
                    *numbers.entry((node, axis)).or_insert(next)
                });
            }
        }
    }
    let size = |lines: &[f64], index: usize| lines[index + 1] - lines[index];
    let (analysis, mut factor) = (Analysis::new(numbers.len(), &unknowns, UNKNOWNS), Factor::<1>::default());
    factor.compute(&analysis, |cell, matrix| {
        let [column, row] = cells[cell];
        matrix.copy_from_slice(stiffness([size(&across, column), size(&up, row)], poisson_ratio).as_slice());
    });

    // A unit moment at the free end, by Simpson's rule, which is exact here.
    let mut forces = vec![0.0; numbers.len()];
    for &[column, row] in cells.iter().filter(|[column, _]| column + 2 == across.len()) {
        for (local, weight) in [1.0, 4.0, 1.0].into_iter().enumerate() {
            let y = up[row] + size(&up, row) * local as f64 / 2.0;
            forces[numbers[&([2 * column + 2, 2 * row + local], 0)] as usize] +=
                2.0 * (y - 0.5) * weight * size(&up, row);
        }
    }
    let mut turn = 0.0;
    factor.solve(&analysis, |unknown| [forces[unknown]], |unknown, [moved]| turn += forces[unknown] * moved);
    // The film's rigidity is 1/12.
    turn / 12.0 - OVERHANG
}

/// Rising, from `-before` through 0 to `after`.
fn lines(before: f64, after: f64) -> Vec<f64> {
    let towards_corner =
        |end: f64| std::iter::successors(Some(end), |at| (at.abs() > SMALLEST_ELEMENT).then(|| at / 2.0));
    let mut lines: Vec<f64> = towards_corner(-before).chain([0.0]).chain(towards_corner(after)).collect();
    lines.sort_by(f64::total_cmp);
    lines
}

/// Of a rectangle, for a plate modulus E / (1 - ν²) of 1.
fn stiffness([width, height]: [f64; 2], poisson_ratio: f64) -> SMatrix<f64, UNKNOWNS, UNKNOWNS> {
    let ratio = poisson_ratio.min(LARGEST_POISSON_RATIO);
    let ratio = ratio / (1.0 - ratio);
    let moduli = isotropic_moduli(ratio) / (1.0 - ratio * ratio);
    let values = |s: f64| [(1.0 - s) * (1.0 - 2.0 * s), 4.0 * s * (1.0 - s), s * (2.0 * s - 1.0)];
    let slopes = |s: f64| [4.0 * s - 3.0, 4.0 - 8.0 * s, 4.0 * s - 1.0];
    let (mut matrix, rule) = (SMatrix::zeros(), gauss_legendre(3));
    for (&(x, across), &(y, up)) in rule.iter().flat_map(|first| rule.iter().map(move |second| (first, second))) {
        let mut strains = SMatrix::<f64, 3, UNKNOWNS>::zeros();
        for node in 0..9 {
            let along_x = slopes(x)[node % 3] * values(y)[node / 3] / width;
            let along_y = values(x)[node % 3] * slopes(y)[node / 3] / height;
            strains.set_column(2 * node, &Vector3::new(along_x, 0.0, along_y));
            strains.set_column(2 * node + 1, &Vector3::new(0.0, along_y, along_x));
        }
        matrix += strains.tr_mul(&moduli) * strains * (across * up * width * height);
    }
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tall_thin_post_bends_as_a_beam_does() {
        let (height, length) = (400.0, 2.0);
        let found = equivalent_length(height, length, 0.3);
        assert!((found / (height / length.powi(3)) - 1.0).abs() < 0.02, "{found}");
    }

    #[test]
    fn a_step_gives_more_as_it_grows_until_it_is_a_support() {
        let lengths = [1.01, 2.0, 30.0].map(|thickness| length_of_step(thickness, 0.3));
        assert!(lengths[0].abs() < 2e-3 && lengths.is_sorted(), "{lengths:?}");
        assert!((lengths[2] / equivalent_length(30.0, 60.0, 0.3) - 1.0).abs() < 0.02, "{lengths:?}");
    }
}
