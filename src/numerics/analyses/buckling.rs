//! The compression that buckles a plate: the least μ > 0 with K x = μ S x, where S is what a unit tension adds to K.
//!
//! Beside free edges S is not definite, and μ < 0 would be a tension that wrinkles the plate. So the search
//! follows the greatest eigenvalue of K⁻¹ S, and not the largest in size.

use std::ops::ControlFlow;

use crate::adapt::{Converged, Expected, Goal, MeshPlan, Pass, Simplified, converge, error_estimate};
use crate::linear::dense::noise;
use crate::model::{Model, widest_layer};
use crate::run::{Monitor, SolveError};
use crate::solve::Eigenproblem;
use crate::system::System;
use crate::terms::{Prestress, Term};

/// Relative. The message that refuses a stress shows about as many digits.
const TOLERANCE: f64 = 1e-3;
/// The first level is far better than this, so a compression below this share of its answer is safe.
const CLEARLY_SAFE: f64 = 0.7;
/// Of the eigenvalue. Its error is at most this, and the square of it where the eigenvalue stands apart.
const RESIDUAL: f64 = 5e-4;

#[derive(Debug, Clone, Copy)]
pub struct Buckling {
    /// Negative, in the user's units.
    pub tension: f64,
    /// Relative.
    pub error: f64,
}

/// `None` if the plate is clearly stable under `tension`, in the user's units. Any that `plate` has is left out.
pub fn buckling(model: &Model, tension: f64, max_triangles: usize) -> Result<Option<Buckling>, SolveError> {
    let simplified = Simplified::of(model, TOLERANCE, max_triangles);
    let (model, area) =
        (Model { stretches: false, ..simplified.model.with_tension(0.0) }, model.plate.frame().scale.powi(2));
    let mut plan = MeshPlan::new(&model, widest_layer(&model.plate), max_triangles, 1)?;
    let mut is_safe = false;
    let solve = |pass: Pass, monitor: Monitor| {
        let (flexibility, expected) = greatest_eigenvalue(&mut plan, pass, monitor)?;
        is_safe = pass.index == 0 && -tension * area * flexibility < CLEARLY_SAFE;
        if is_safe { Err(SolveError::Cancelled) } else { Ok((flexibility, expected)) }
    };
    let estimate = |coarse: &(f64, Expected), fine: &(f64, Expected)| {
        Some(error_estimate(coarse.0 / fine.0 - 1.0, coarse.1, fine.1) * LEVEL_SCALE)
    };
    match converge(
        TOLERANCE * LEVEL_SCALE,
        TOLERANCE * LEVEL_SCALE,
        solve,
        estimate,
        &mut |_| ControlFlow::Continue(()),
    ) {
        Err(_) if is_safe => Ok(None),
        converged => converged.map(|Converged { finest: (flexibility, _), error, .. }| {
            Some(Buckling {
                tension: -1.0 / (flexibility * area),
                error: error.map_or(1.0, |error| (error / LEVEL_SCALE).hypot(simplified.error)),
            })
        }),
    }
}

/// A level's error in the time is about this much of its relative error in the stiffness.
const LEVEL_SCALE: f64 = 0.1;

/// 1 / μ, and its relative error.
fn greatest_eigenvalue(plan: &mut MeshPlan, pass: Pass, monitor: Monitor) -> Result<(f64, Expected), SolveError> {
    let mut system = plan.discretise(pass.level, Goal::steady(TOLERANCE * pass.aim()), monitor)?;
    let (prestress, count) = (Prestress::new(&system.model, &system.in_plane(), None), system.space.node_count());
    let weight = &|_: &System, x: &[f64]| {
        let mut force = vec![0.0; count];
        prestress.add_tangent(x, 1.0, &mut force);
        force
    };
    let problem = Eigenproblem { weight, softening: &|_, _| Vec::new(), wanted: 1, residual: RESIDUAL };
    let pairs = problem.solve(&mut system, vec![noise().take(count).collect()], monitor);
    let first = pairs.ok().and_then(|pairs| pairs.into_iter().next()).ok_or(SolveError::BucklingUnsettled)?;
    if let Some((bending, stress)) =
        system.top_degree_of_stiffness(&first.shape).zip(prestress.top_degree(&first.shape))
    {
        plan.judge(&system.space, &bending.plus(first.value.abs().recip(), &stress), 1.0);
    }
    let typical = pass.level.typical_error / LEVEL_SCALE;
    Ok((first.value, Expected { indicated: plan.indicated_error().unwrap_or(0.0), typical }))
}
