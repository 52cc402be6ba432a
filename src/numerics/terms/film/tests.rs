use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::*;
use crate::fem::Quadrature;
use crate::fem::samples::uniform_space;
use crate::geometry::Support::{self, Clamped, Free};
use crate::geometry::outline::{circle, rectangle};
use crate::geometry::{Curve, Edge, Plate, Point};
use crate::linear::{Analysis, Factor};

const VISCOSITY: f64 = 18.3e-6;
const PRESSURE: f64 = 1e5;

/// In N/m, of a rigid plate that shakes at `omega`. All is in SI units, with no rarefaction.
fn stiffness(rings: Vec<(Vec<Curve>, Support)>, [gap, thickness]: [f64; 2], omega: f64, has_losses: bool) -> Complex64 {
    let ring =
        |(curves, support): (Vec<Curve>, Support)| curves.into_iter().map(|curve| Edge { curve, support }).collect();
    let plate = Plate::supported(rings.into_iter().map(ring).collect(), &[]).unwrap();
    let scale = plate.frame().scale;
    let diffusivity = PRESSURE * (gap / scale).powi(2) / (12.0 * VISCOSITY);
    let gas = Gas {
        pressure: 1.0,
        diffusivity,
        mean_free_path: 0.0,
        gap: gap / scale,
        thickness: thickness / scale,
        has_losses,
    };
    let space = uniform_space(&plate, 0.08, 4);
    let gradients = Rc::new(Gradients::new(&space, Quadrature::everywhere(&space).into()));
    let (film, zeros) = (Film::new(&plate.into(), &space, gradients, gas), vec![0.0; space.node_count()]);
    let (state, displaced) = (film.state(&zeros, &zeros), film.displaced(&vec![1.0; zeros.len()]));
    let analysis = Analysis::new(film.unknowns.len(), &film.element_unknowns(&space, 0), space.reference.node_count());
    let mut factor = Factor::<2>::default();
    factor.compute(&analysis, |element, matrix| {
        matrix.fill(0.0);
        let (real, imaginary) = matrix.split_at_mut(matrix.len() / 2);
        film.add_flow_matrix(element, &state, [0.0, 1.0], real);
        film.add_flow_matrix(element, &state, [omega, 0.0], imaginary);
    });
    let (pushed, mut force) = (|unknown: usize| displaced[film.unknowns[unknown]], Complex64::ZERO);
    factor.solve(&analysis, |i| [0.0, omega * pushed(i)], |i, [re, im]| force += Complex64::new(re, im) * pushed(i));
    force * PRESSURE * scale * scale / gap
}

/// ANSYS's verification manual, VM245, after Blech.
#[test]
fn a_rectangle_has_the_published_damping_and_stiffness() {
    let omega = TAU * 1e5;
    let found = stiffness(vec![(rectangle(Point::zeros(), 2e-3, 1e-3), Free)], [5e-6, 1e-6], omega, false);
    assert!((found.re / 28_650.0 - 1.0).abs() < 0.01 && (found.im / omega / 0.015_29 - 1.0).abs() < 0.01, "{found}");
}

/// Škvor's flow towards the hole, and Bao's through its channel.
#[test]
fn one_hole_in_its_cell_has_the_published_damping() {
    let (cell, gap, thickness, omega) = (10e-6f64, 2e-6f64, 3e-6, 1e3);
    for share in [0.15f64, 0.3, 0.6] {
        let rings = vec![(circle(Point::zeros(), cell), Clamped), (circle(Point::zeros(), share * cell), Free)];
        let across = 4.0 * share.powi(2) - share.powi(4) - 4.0 * share.ln() - 3.0;
        let through = 8.0 * PI * VISCOSITY * (thickness + 3.0 * PI * share * cell / 8.0) / share.powi(4);
        let published = 1.5 * PI * VISCOSITY * cell.powi(4) / gap.powi(3) * across + through;
        let found = stiffness(rings, [gap, thickness], omega, false).im / omega;
        assert!((found / published - 1.0).abs() < 1e-3, "{found} for {published}");
    }
}

/// The true values are of Stokes flow, over the viscosity and in µm: for a length of a beam, and for a square cell.
#[test]
fn with_losses_a_narrow_beam_and_a_wide_hole_have_the_damping_of_stokes_flow() {
    let damping =
        |rings, sizes: [f64; 2]| stiffness(rings, sizes.map(|size| size * 1e-6), 1e3, true).im / 1e3 / VISCOSITY;
    let beam = |length: f64| damping(vec![(rectangle(Point::zeros(), length * 1e-6, 4e-6), Free)], [2.0, 2.0]);
    let of_length = (beam(80.0) - beam(40.0)) / 40e-6;
    assert!((of_length / 47.25 - 1.0).abs() < 0.1, "{of_length}");
    let cell = vec![(rectangle(Point::zeros(), 20e-6, 20e-6), Clamped), (circle(Point::zeros(), 8e-6), Free)];
    let of_cell = damping(cell, [1.5, 0.5]) / 1e-6;
    assert!((of_cell / 8410.0 - 1.0).abs() < 0.1, "{of_cell}");
}
