//! What else a mesh must resolve, beside the response to the voltage. Each is a share of that response's energy.

use crate::linear::dense::{dot, max_norm};
use crate::system::{FilmFactor, System};
use crate::terms::TopDegree;

/// The film has an error of this share of its top degree, where bending would have all of it.
const FILM_WEIGHT: f64 = 0.2;
/// Of a plate at pull-in.
const USUAL_DEPTH: f64 = 0.5;

/// Of the response to the steady loads, which has an energy of 1 if it is as large as the voltage's.
pub fn top_degree_at_rest(system: &mut System, shift: f64) -> Option<TopDegree> {
    let (load, mut response) = (system.steady_load.as_ref()?.force.clone(), vec![0.0; system.size()]);
    system.solve(&load, &mut response);
    let depth = shift * max_norm(&response[..system.space.node_count()]);
    let energy = dot(&response, &system.stiffness(&response)).abs().max(f64::MIN_POSITIVE);
    Some(system.top_degree_of_stiffness(&response)?.scaled((depth / USUAL_DEPTH).min(1.0) / energy))
}

/// Of the pressure under a plate that moves in this `shape`, as far as the film's damping slows it; and that
/// share of all that does.
pub fn top_degree_of_film(system: &System, shape: &[f64], stiffness: f64) -> Option<(TopDegree, f64)> {
    let (motion, film) = (system.model.motion, system.film(system.model.motion.gas?));
    let mass = dot(&system.resistance(motion.mass, 0.0).times(shape), shape);
    let mut factor = FilmFactor::new(&system.space, &film, &vec![0.0; system.space.node_count()]);
    (!film.is_sealed()).then(|| factor.compute(0.0))?;
    let displaced = film.displaced(shape);
    let pressure = factor.solve(&displaced);
    let damping = film.gas.pressure * dot(&pressure, &displaced);
    let share = damping / (damping + 2.0 * (stiffness * mass).sqrt());
    Some((film.top_degree(&factor.state, &pressure).scaled(FILM_WEIGHT * share * film.gas.pressure / damping), share))
}
