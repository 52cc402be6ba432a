//! The squeeze film along the path, as one spring that leaks. It has the film's force, and the slope of that, at about
//! the plate's own frequency.

use super::shape::{PathState, Shape, mass_norm};
use crate::linear::dense::{difference, dot, scaled};
use crate::system::{FilmFactor, System};

/// Of the angular frequency: where the two agree, and how slowly even a sealed film leaks.
const MATCHED_AT: f64 = 0.5;
const LEAST_LEAK: f64 = 1e-3;

/// The plate's first mode has the angular frequency `rate`.
pub fn with_film(system: &System, shapes: Vec<Shape>, rate: f64) -> Vec<PathState> {
    let film = system.model.motion.gas.map(|gas| system.film(gas).under_contact());
    let last_free = shapes.iter().take_while(|shape| !shape.state.touches).count().max(2) - 1;
    let state = |index: usize| {
        // A flight keeps its direction. The change from there to a landed shape is no motion of the plate.
        let [from, to] = match shapes[index].state.is_in_flight {
            true => [last_free - 1, last_free],
            false => [index.saturating_sub(1), (index + 1).min(shapes.len() - 1)],
        };
        let motion = difference(&shapes[to].u, &shapes[from].u);
        let spring = film.as_ref().map(|film| {
            let mut factor = FilmFactor::new(&system.space, film, &shapes[index].u);
            factor.compute(MATCHED_AT * rate);
            let displaced = film.displaced(&scaled(mass_norm(system, &motion).recip(), &motion));
            let pressure = factor.solve(&displaced);
            let (work, stored) = (dot(&displaced, &pressure), dot(&film.stored(&factor.state, &pressure), &pressure));
            [film.gas.pressure * work * work / stored, (work / stored - MATCHED_AT * rate).max(LEAST_LEAK * rate)]
        });
        PathState { film: spring, ..shapes[index].state.clone() }
    };
    (0..shapes.len()).map(state).collect()
}
