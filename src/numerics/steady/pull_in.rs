//! The pull-in threshold, at rising levels until two agree.

use super::branch::{self, State};
use super::linearised::Linearised;
use crate::numerics::accuracy::{Level, climb, first_space};
use crate::numerics::fem::{Function, Space, deepest};
use crate::numerics::geometry::Plate;
use crate::numerics::model::model_warnings;
use crate::numerics::model::widest_layer;
use crate::numerics::operators::{Load, stiffness_of};
use crate::numerics::run::{Monitor, Settings, SolveError, Warning};

/// Large enough that c K outweighs M even for a plate on very soft springs.
pub const STIFF_SHIFT: f64 = 1e4;
/// The threshold's relative error may be this many tolerances.
const TOLERANCES: f64 = 5.0;

/// In the user's units.
#[derive(Debug, Clone)]
pub struct PullIn {
    pub epsilon_error: f64,
    /// Where the plate is deepest at the fold.
    pub point: [f64; 2],
    pub loaded_area: f64,
    /// From the flat plate to the fold, which is the last.
    pub branch: Vec<SteadyState>,
    pub warnings: Vec<Warning>,
}

#[derive(Debug, Clone, Copy)]
pub struct SteadyState {
    /// 1 / ε².
    pub lambda: f64,
    /// The least u.
    pub u: f64,
    /// The mean of 1 / (1 + u) where the load acts: the capacitance over that of the flat plate.
    pub capacitance: f64,
}

pub fn pull_in(plate: &Plate, settings: &Settings, monitor: Monitor) -> Result<PullIn, SolveError> {
    let solve = |level: &Level, _: bool, monitor: Monitor| {
        let space = first_space(plate, widest_layer(plate), level, settings.max_triangles)?;
        let (mut stiffness, mut forms) = (stiffness_of(plate, &space), Load::new(plate, &space));
        let states = branch::follow(
            &mut Linearised::new(&mut *stiffness, &mut forms, STIFF_SHIFT),
            space.node_count(),
            monitor,
        )?;
        Ok((space, states))
    };
    let fold = |(_, states): &(Space, Vec<State>)| states[states.len() - 1].lambda.powf(-0.5);
    let difference = |coarse: &_, fine: &_| Some((fold(coarse) / fold(fine) - 1.0).abs() / TOLERANCES);
    let (best, error) = climb(settings.tolerance, solve, difference, monitor)?;

    let (error, frame) = (TOLERANCES * error.unwrap_or(1.0), plate.frame());
    let mut warnings = model_warnings(plate);
    if error > TOLERANCES * settings.tolerance {
        let message = format!("the finest solve that the limits allow has a relative error of {error:.1e} in ε");
        warnings.push(Warning { code: "tolerance_not_met", message });
    }
    let (space, states) = &best;
    let mut forms = Load::new(plate, space);
    let flat = forms.capacitance(&states[0].u);
    let describe = |state: &State| SteadyState {
        lambda: state.lambda / frame.scale.powi(4),
        u: deepest(Function { space, u: &state.u }).u,
        capacitance: forms.capacitance(&state.u) / flat,
    };
    let branch: Vec<SteadyState> = states.iter().map(describe).collect();
    if let Some(touching) = branch.iter().find(|state| state.u <= -1.0) {
        let message = format!(
            "the plate touches the substrate beyond its electrode, by ε = {:.4e}, before it pulls in: the states from \
             there on take no account of that contact",
            touching.lambda.powf(-0.5)
        );
        warnings.push(Warning { code: "contact_before_pull_in", message });
    }
    Ok(PullIn {
        loaded_area: flat * frame.scale.powi(2),
        epsilon_error: error * fold(&best) * frame.scale.powi(2),
        point: frame.restore(deepest(Function { space, u: &states[states.len() - 1].u }).point),
        branch,
        warnings,
    })
}
