//! Every term's force and tangent, against differences of its energy and its force.

use std::rc::Rc;

use super::*;
use crate::fem::samples::{interpolate, uniform_space};
use crate::fem::{Gradients, Laplace, Quadrature, Space};
use crate::geometry::Support::{Clamped, Free};
use crate::geometry::outline::{circle, rectangle};
use crate::geometry::samples::one_hole;
use crate::geometry::{Point, Region};
use crate::linear::dense::{add_multiple, difference, dot, max_norm, noise, scaled};
use crate::model::fringing::{self, Conductor};
use crate::model::samples::held;
use crate::model::{Ceiling, Elasticity, Electrode, Gas, Model, Section, Stop};

const STEP: f64 = 1e-6;

/// A perforated bridge with all that a device can have.
fn device() -> Model {
    let rings = vec![
        (rectangle(Point::zeros(), 2.0, 1.0), &[Free, Clamped][..]),
        (circle(Point::new(-0.4, 0.0), 0.15), &[Free]),
    ];
    let model = held(rings, 0.3).with_electrode(&[circle(Point::zeros(), 0.7)]);
    let moduli = nalgebra::Matrix3::new(1.1, 0.2, 0.1, 0.2, 0.9, -0.05, 0.1, -0.05, 0.3);
    let shear = Some(nalgebra::Matrix2::new(900.0, 100.0, 100.0, 700.0));
    let elasticity = Elasticity { bending: moduli, membrane: moduli, shear, rotary_inertia: 0.01, support: Some(20.0) };
    let own = Section { pressure: 0.5, moment: 0.7, steps: vec![None, Some(50.0)], ..elasticity.into() };
    let thicker = Elasticity { bending: moduli * 8.0, membrane: moduli * 2.0, ..elasticity };
    let boss = Section { thickness: 2.0, mass: 2.0, tension: 1.5, offset: 0.4, pressure: 0.8, ..thicker.into() };
    let plate = model.plate.divided(&[vec![circle(Point::new(0.3, 0.3), 0.4)]]);
    let model = Model { sections: [own, boss].into(), ..model.on(plate) };
    let stop = Stop {
        region: Region::new(&[circle(Point::new(0.4, 0.1), 0.05)]),
        level: -0.3,
        is_above: false,
        adhesion: 0.2,
    };
    let overhead =
        Stop { level: 0.4, is_above: true, region: Region::new(&[circle(Point::new(-0.7, 0.1), 0.05)]), ..stop };
    let conductor = Conductor { gap: 0.05, thickness: 0.03, hidden_thickness: 0.0 };
    let fringe = fringing::points(&model, model.electrode_regions().next(), &model.plate, conductor, fringing::RAYS);
    let below = Electrode { fringe: fringe.into(), ..model.electrodes[0].clone() };
    // It hangs so low that the plate passes it near its ends.
    let above = Electrode { drive: 0.5, above: Some(Ceiling { flat: 0.1, at_contact: 0.7 }), ..below.clone() };
    Model {
        tension: 3.0,
        membrane_stiffness: 20.0,
        stretches: true,
        floor: 0.2,
        stops: [stop, overhead].into(),
        electrodes: [below, above].into(),
        adhesion: 0.1,
        ..model
    }
}

/// A state that sinks into the stop and the substrate, and a rough direction. Both have this `size`.
fn state_and_direction(space: &Space, size: usize) -> [Vec<f64>; 2] {
    let mut x = interpolate(space, |p| -0.85 * (1.0 - p.x * p.x) * (1.0 + 0.1 * p.y));
    x.extend(noise().take(size - x.len()));
    let mut v: Vec<f64> = noise().take(size).collect();
    [&mut x, &mut v].into_iter().for_each(|vector| vector[space.free_count..space.node_count()].fill(0.0));
    [x, v]
}

fn moved(x: &[f64], step: f64, v: &[f64]) -> Vec<f64> {
    let mut moved = x.to_vec();
    add_multiple(&mut moved, step, v);
    moved
}

fn assert_close(name: &str, found: &[f64], expected: &[f64]) {
    let error = max_norm(difference(found, expected));
    assert!(error <= 1e-5 * max_norm(expected) + 1e-9, "{name} is off by {error:e} of {:e}", max_norm(expected));
}

/// The sum of the element matrices that `add` gives, times `v`.
fn assembled_product(space: &Space, v: &[f64], add: impl Fn(usize, &mut [f64])) -> Vec<f64> {
    let mut product = vec![0.0; v.len()];
    for element in 0..space.element_count() {
        let nodes = space.nodes_of(element);
        let (mut matrix, local) =
            (vec![0.0; nodes.len().pow(2)], Vec::from_iter(nodes.iter().map(|&node| v[node as usize])));
        add(element, &mut matrix);
        nodes
            .iter()
            .zip(matrix.chunks(nodes.len()))
            .for_each(|(&node, row)| product[node as usize] += dot(row, &local));
    }
    product
}

/// Returns the tangent's product, with the direction.
fn assert_derivatives(name: &str, term: &mut dyn Term, space: &Space, size: usize) -> [Vec<f64>; 2] {
    let [x, v] = state_and_direction(space, size);
    let [behind, ahead, here] = [-STEP, STEP, 0.0].map(|step| {
        let mut force = vec![0.0; size];
        (term.evaluate(&moved(&x, step, &v), 1.0, &mut force), force)
    });
    assert!(here.0 != 0.0, "{name} plays no part");
    assert_close(name, &[dot(&here.1, &v)], &[(ahead.0 - behind.0) / (2.0 * STEP)]);
    let mut product = vec![0.0; size];
    term.add_tangent(&v, 1.0, &mut product);
    assert_close(name, &product, &scaled(0.5 / STEP, &difference(&ahead.1, &behind.1)));
    [product, v]
}

#[test]
fn each_force_and_tangent_is_the_derivative_of_its_energy() {
    let model = device();
    let space = Rc::new(uniform_space(&model.plate, 0.3, 3));
    let quadrature = Rc::new(Quadrature::everywhere(&space));
    let in_plane = Rc::new(InPlane::new(&model, space.clone(), Gradients::new(&space, quadrature.clone()).into()));
    let (bending, load) =
        (PlateBending::new(&model, space.clone(), None), Electrostatics::new(&model, &space, &quadrature));
    let (size, mut contact) = (bending.unknowns.size, Contact::new(&model, &space, &quadrature, &load, [30.0, 0.2]));
    let [offset, of_stretching] = [0; 2].map(|_| NeutralOffset::new(&model, in_plane.clone(), &bending));
    contact.stiffen_for(&[5.0, 2.0]);
    let inertia = Inertia::uniform(space.clone(), quadrature, Laplace::new(&space).into());
    // Each with whether its element matrices hold all of its tangent.
    let terms: [(&str, Box<dyn Term>, bool); 8] = [
        ("the steady load", Box::new(SteadyLoad::new(&model, &inertia, Some(&bending), size)), true),
        ("the prestress", Box::new(Prestress::new(&model, &in_plane, None)), true),
        ("stretching", Box::new(Stretching::new(&model, in_plane.clone(), Some(of_stretching.into()), None)), false),
        ("steps", Box::new(offset), false),
        ("bending", Box::new(bending), false),
        ("inertia", Box::new(inertia.with_densities(&model, |section| [section.mass, 0.01])), true),
        ("the voltage", Box::new(load), true),
        ("contact", Box::new(contact), true),
    ];
    for (name, mut term, is_local) in terms {
        let [product, v] = assert_derivatives(name, &mut *term, &space, size);
        if is_local {
            assert_close(
                name,
                &assembled_product(&space, &v, |element, matrix| term.add_matrix(element, 1.0, matrix)),
                &product,
            );
        }
    }
    let space = Rc::new(uniform_space(&one_hole(), 0.3, 3));
    let mut navier = NavierBending::new(space.clone(), Laplace::new(&space).into());
    assert_derivatives("the paper's bending", &mut navier, &space, space.node_count());
}

/// The film has no energy. At ambient pressure, its matrices are the derivatives of its contents and of its outflow.
#[test]
fn the_films_matrices_are_the_derivatives_of_its_balance() {
    let model = Model { floor: 0.0, ..device() };
    let space = uniform_space(&model.plate, 0.3, 3);
    let gas =
        Gas { pressure: 20.0, diffusivity: 0.02, mean_free_path: 0.03, gap: 0.01, thickness: 0.01, has_losses: true };
    let film = Film::new(&model, &space, Gradients::new(&space, Quadrature::everywhere(&space).into()).into(), gas);
    let ([u, v], ambient) = (state_and_direction(&space, space.node_count()), vec![0.0; space.node_count()]);
    let derivative = |of: &dyn Fn(f64) -> Vec<f64>| scaled(0.5 / STEP, &difference(&of(STEP), &of(-STEP)));
    let state = film.state(&u, &ambient);
    let flow = |weights| {
        assembled_product(&space, &v, |element, matrix| film.add_flow_matrix(element, &state, weights, matrix))
    };

    let coupling = assembled_product(&space, &v, |element, matrix| film.add_coupling_matrix(element, 1.0, matrix));
    assert_close("B", &coupling, &derivative(&|step| film.contents(&film.state(&moved(&u, step, &v), &ambient))));
    assert_close("S", &flow([1.0, 0.0]), &derivative(&|step| film.contents(&film.state(&u, &scaled(step, &v)))));
    let outflow = |step: f64| film.outflow(&film.state(&u, &scaled(step, &v)), &scaled(step, &v));
    assert_close("A", &flow([0.0, 1.0]), &derivative(&outflow));
}
