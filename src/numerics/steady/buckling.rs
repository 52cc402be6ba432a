//! The compression that buckles a plate: the least μ > 0 with K x = μ S x, where S is what a unit tension adds to K.
//!
//! Beside free edges S is not definite, and μ < 0 would be a tension that wrinkles the plate. So Lanczos's method
//! follows the greatest eigenvalue of K⁻¹ S, and not the largest in size.

use std::ops::ControlFlow;

use nalgebra::DMatrix;

use crate::numerics::accuracy::{Discretisation, Expected, Goal, MeshPlan, Rung, Simplified, climb, error_estimate};
use crate::numerics::geometry::Plate;
use crate::numerics::linear::dense::dot;
use crate::numerics::model::widest_layer;
use crate::numerics::operators::{Prestress, STATIC_SHIFT, Subspace, noise};
use crate::numerics::run::{Monitor, SolveError, Work};

/// Relative. The message that refuses a stress shows about as many digits.
const TOLERANCE: f64 = 1e-3;
/// The first level is far better than this, so a compression below this share of its answer is safe.
const CLEARLY_SAFE: f64 = 0.7;
/// Of the eigenvalue. Its error is at most this, and the square of it where the eigenvalue stands apart.
const RESIDUAL: f64 = 5e-4;
/// Long plates have many close eigenvalues, and need up to about half as many.
const MAX_SHAPES: usize = 150;

#[derive(Debug, Clone, Copy)]
pub struct Buckling {
    /// Negative, in the user's units.
    pub tension: f64,
    /// Relative.
    pub error: f64,
}

/// `None` if the plate is clearly stable under `tension`, in the user's units. Any that `plate` has is left out.
pub fn buckling(plate: &Plate, tension: f64, max_triangles: usize) -> Result<Option<Buckling>, SolveError> {
    let simplified = Simplified::of(plate, TOLERANCE, max_triangles);
    let (plate, area) = (simplified.plate.into_owned().with_tension(0.0), plate.frame().scale.powi(2));
    let mut plan = MeshPlan::new(&plate, widest_layer(&plate), max_triangles, 1)?;
    let mut is_safe = false;
    let solve = |rung: Rung, monitor: Monitor| {
        let (flexibility, expected) = greatest_eigenvalue(&plate, &mut plan, rung, monitor)?;
        is_safe = rung.index == 0 && -tension * area * flexibility < CLEARLY_SAFE;
        if is_safe { Err(SolveError::Cancelled) } else { Ok((flexibility, expected)) }
    };
    let estimate = |coarse: &(f64, Expected), fine: &(f64, Expected)| {
        Some(error_estimate(coarse.0 / fine.0 - 1.0, coarse.1, fine.1) * LADDER_SCALE)
    };
    match climb(TOLERANCE * LADDER_SCALE, TOLERANCE * LADDER_SCALE, solve, estimate, &mut |_| ControlFlow::Continue(()))
    {
        Err(_) if is_safe => Ok(None),
        climbed => climbed.map(|((flexibility, _), error)| {
            Some(Buckling {
                tension: -1.0 / (flexibility * area),
                error: error.map_or(1.0, |error| (error / LADDER_SCALE).hypot(simplified.error)),
            })
        }),
    }
}

/// A level's error in the time is about this much of its relative error in the stiffness.
const LADDER_SCALE: f64 = 0.1;

/// 1 / μ, and its relative error.
fn greatest_eigenvalue(
    plate: &Plate,
    plan: &mut MeshPlan,
    rung: Rung,
    monitor: Monitor,
) -> Result<(f64, Expected), SolveError> {
    let goal = Goal { shift: STATIC_SHIFT, error: TOLERANCE * rung.aim() };
    let mut discretisation = plan.discretise(rung.level, goal, &mut Work::default(), monitor)?;
    plan.prepare_steady(&mut discretisation, &mut Work::default())?;
    let Discretisation { space, mut stiffness, .. } = discretisation;
    let (prestress, mut subspace) = (Prestress::new(plate, &space), Subspace::default());
    let pushed = |x: &[f64]| {
        let mut force = vec![0.0; space.node_count()];
        prestress.add_product(1.0, x, &mut force);
        force
    };
    subspace.add_response(&mut *stiffness, noise().take(space.node_count()).collect(), 0.0);
    let mut projected = DMatrix::zeros(0, 0);
    for size in 1..=MAX_SHAPES {
        let force = pushed(subspace.shapes.get(size - 1).ok_or(SolveError::BucklingUnsettled)?);
        projected = projected.resize(size, size, 0.0);
        subspace.shapes.iter().enumerate().for_each(|(j, shape)| projected[(size - 1, j)] = dot(shape, &force));
        let eigen = projected.clone().symmetric_eigen();
        let (index, greatest) = eigen.eigenvalues.argmax();
        let mode = subspace.expand(&eigen.eigenvectors.column(index).into_owned());
        if !subspace.add_response(&mut *stiffness, pushed(&mode), RESIDUAL * greatest.max(0.0)) {
            if let Some(bending) = stiffness.top_degree_energies(&space, &mode) {
                let stress = prestress.top_degree_energies(&space, &mode);
                plan.judge(&space, &bending.plus(greatest.abs().recip(), &stress), 1.0);
            }
            return Ok((
                greatest,
                Expected {
                    indicated: plan.indicated_error().unwrap_or(0.0),
                    typical: rung.level.typical_error / LADDER_SCALE,
                },
            ));
        }
    }
    Err(SolveError::BucklingUnsettled)
}
