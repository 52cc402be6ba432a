//! The electrodes' loads, as the one λ that solvers move.
//!
//! With a bias, an electrode's load (bias + drive √λ)² is not in proportion to λ. Each solve then takes a straight line
//! through it, α + β λ. The βs weigh the system's C, and the αs a second sum of capacitances, which counts with E. So a
//! solve at a given λ is exact, and one in which λ gives way is off by the third power of its step.

use super::sum::System;
use crate::linear::dense::dot;
use crate::terms::Electrostatics;

/// The slope β has no bound at λ = 0, so it is taken at no less than this share of the drive that equals the bias.
const LEAST_DRIVE: f64 = 1e-3;

impl System {
    /// Makes the loads exact at `lambda`, with the slopes that they have at `about`. False if they always are.
    pub fn linearise(&mut self, about: f64, lambda: f64) -> bool {
        if !self.model.is_biased() {
            return false;
        }
        let electrodes = self.model.electrodes.iter().zip(self.model.loads(lambda));
        let (slopes, rests) = electrodes
            .map(|(electrode, load)| {
                let [bias, drive] = [electrode.bias, self.model.polarity * electrode.drive];
                let root = about.max(0.0).sqrt().max(LEAST_DRIVE * (bias / drive).abs());
                let slope = drive * drive + if bias * drive == 0.0 { 0.0 } else { bias * drive / root };
                (slope, load - slope * lambda)
            })
            .unzip();
        self.electrostatics.weights = slopes;
        self.bias.get_or_insert_with(|| self.electrostatics.with_weights(Vec::new())).weights = rests;
        true
    }

    /// Takes on the sign of a `drive`, and gives its λ, at which the loads are then exact.
    pub fn drive_at(&mut self, drive: f64) -> f64 {
        self.model.polarity = drive.signum();
        self.linearise(drive * drive, drive * drive);
        drive * drive
    }

    /// Each sum of capacitances, with its weight in the energy that the voltages take away.
    pub(super) fn voltage_terms(&self, lambda: f64) -> impl Iterator<Item = (&Electrostatics, f64)> {
        [(&self.electrostatics, lambda)].into_iter().chain(self.bias.iter().map(|bias| (bias, 1.0)))
    }

    /// The C that λ weighs.
    pub fn driven_capacitance(&self, x: &[f64]) -> f64 {
        let work = self.driven_load.as_ref().map_or(0.0, |load| self.model.polarity * dot(&load.force, x));
        dot(&self.electrostatics.weights, &self.electrostatics.capacitances_at(x)) + work
    }

    /// The sum of the sizes of the voltages' forces and any driven load, in the last state.
    pub fn whole_pull(&self, lambda: f64) -> f64 {
        let force = |point: usize| {
            self.voltage_terms(lambda).map(|(term, weight)| weight * term.loads.forces[point]).sum::<f64>()
        };
        let driven = self.model.driven_pressure(lambda).abs() * self.model.plate.area();
        (0..self.electrostatics.points.count()).map(|point| force(point).abs()).sum::<f64>() + driven
    }

    /// The force at each loaded point of the flat plate, as if every electrode that has a voltage pulled downwards.
    pub fn flat_forces(&self) -> Vec<f64> {
        let electrodes = self.model.electrodes.iter().zip(&*self.electrostatics.facings);
        let weights = electrodes.map(|(own, facing)| facing.sign * (own.drive.powi(2) + f64::from(own.bias != 0.0)));
        self.electrostatics.with_weights(weights.collect()).uniform_loads(0.0).forces
    }

    /// The same as a whole vector, with any driven load. With a plain drive, it is ∇C.
    pub fn flat_load(&self) -> Vec<f64> {
        let mut load = self.driven_load.as_ref().map_or_else(|| vec![0.0; self.size()], |load| load.force.clone());
        self.electrostatics.points.add_forces(&self.flat_forces(), &mut load);
        load
    }
}
