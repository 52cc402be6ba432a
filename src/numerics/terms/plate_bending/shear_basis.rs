//! The basis of the shear strain γ on the reference triangle: all vectors of one degree less than u (Nédélec's second
//! kind). It holds every gradient of u, so a thin plate does not lock.

use std::sync::OnceLock;

use nalgebra::{DMatrix, Matrix2};

use super::tables::{EDGES, Tables};
use crate::fem::basis::{Basis, Jet, MAX_DEGREE};
use crate::geometry::Point;

/// For each of the tables' samples: each function as the `gradient` of a jet, with its strain as the `hessian`.
///
/// The first functions are, edge by edge, those whose part along that edge is a Legendre polynomial. The rest have no
/// part along any edge.
pub fn shear_jets(tables: &Tables) -> &'static [Vec<Jet>] {
    static JETS: [OnceLock<Vec<Vec<Jet>>>; MAX_DEGREE] = [const { OnceLock::new() }; MAX_DEGREE];
    JETS[tables.degree - 1].get_or_init(|| {
        let lower = Basis::new(tables.degree - 1);
        let plain: Vec<Vec<Jet>> = tables.samples.iter().map(|sample| along_axes(&lower, sample.at)).collect();
        let weights = weights(tables, &plain);
        let combined = |jets: &[Jet], function: usize| {
            let parts = || jets.iter().zip(weights.column(function).iter().copied().collect::<Vec<_>>());
            let gradient = parts().map(|(jet, weight)| jet.gradient * weight).sum();
            Jet { value: 0.0, gradient, hessian: parts().map(|(jet, weight)| jet.hessian * weight).sum() }
        };
        plain.iter().map(|jets| (0..jets.len()).map(|function| combined(jets, function)).collect()).collect()
    })
}

/// Each scalar function of the basis, along each axis.
fn along_axes(basis: &Basis, at: [f64; 3]) -> Vec<Jet> {
    let along = |jet: &Jet, axis: Point| {
        let slopes: Matrix2<f64> = axis * jet.gradient.transpose();
        Jet { value: 0.0, gradient: axis * jet.value, hessian: (slopes + slopes.transpose()) / 2.0 }
    };
    basis.jets(at).flat_map(|jet| [along(&jet, Point::x()), along(&jet, Point::y())]).collect()
}

/// A column for each function of the basis, in the `plain` ones.
fn weights(tables: &Tables, plain: &[Vec<Jet>]) -> DMatrix<f64> {
    let (count, on_edges) = (plain[0].len(), 3 * tables.degree);
    let mut moments = DMatrix::<f64>::zeros(on_edges, count);
    for (sample, jets) in tables.samples.iter().zip(plain) {
        let Some((edge, legendre)) = &sample.on_edge else { continue };
        for (order, value) in legendre.iter().enumerate() {
            for (function, jet) in jets.iter().enumerate() {
                moments[(edge * tables.degree + order, function)] +=
                    (2 * order + 1) as f64 * sample.weight * value * jet.gradient.dot(&EDGES[*edge]);
            }
        }
    }
    let gram = (&moments * moments.transpose()).cholesky().expect("the moments are independent");
    let of_edges = gram.solve(&moments).transpose();
    // What is left once the edges have their share is a projection, whose eigenvalues are 0 and 1.
    let rest = (DMatrix::identity(count, count) - &of_edges * &moments).symmetric_eigen();
    let inner = rest.eigenvectors.column_iter().zip(&rest.eigenvalues).filter(|(_, value)| **value > 0.5);
    let columns: Vec<_> = of_edges.column_iter().chain(inner.map(|(vector, _)| vector)).collect();
    DMatrix::from_columns(&columns)
}
