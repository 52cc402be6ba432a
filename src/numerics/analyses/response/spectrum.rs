//! The small signals at every frequency, on one mesh.
//!
//! A small drive s pulls with the force g s, where g = Σ 2 Vᵢ dᵢ ∇Cᵢ, and the charge that it moves is that of the
//! capacitance Σ dᵢ² Cᵢ + ½ g · u / s.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::resonance::Resonance;
use crate::adapt::Expected;
use crate::fem::{Function, Space, under_lowest_node};
use crate::linear::dense::{combination, dot, max_norm};
use crate::run::{Monitor, SolveError, Work, report};
use crate::solve::Harmonic;
use crate::system::System;
use crate::terms::ROUNDS_FOR_SOUND;
use crate::terms::{Term, TopDegree, Touch};

/// Shapes are sought at frequencies this many times apart, and at each resonance among them.
const PROBE_RATIO: f64 = 4.0;
/// Each round gains about a digit.
const MOST_ROUNDS: usize = 12;
const MOST_SWEEPS: usize = 4;
/// Far above its first mode, a plate has more modes than are worth finding.
const MOST_SHAPES: usize = 120;
/// Of the error allowed. Only the greatest deflection is off by as much as the residual, and the rest by its square.
const RESIDUAL: f64 = 5.0;

#[derive(Clone)]
pub struct Signals {
    /// The root of λ at the bias, with the voltage's sign.
    pub drive: f64,
    /// One from which the bias is reached slowly.
    pub from: Option<f64>,
    /// In radians a second.
    pub frequencies: Vec<f64>,
    /// One over the quality factor of the losses that are not modelled.
    pub loss: f64,
}

/// At one frequency.
#[derive(Clone)]
pub struct SmallSignal {
    /// The admittance over iω.
    pub capacitance: Complex64,
    /// The greatest, towards the substrate, for a unit of drive.
    pub deflection: Complex64,
    /// Each electrode's change of capacitance, for a unit of pressure; and of the weight of the plate's own section.
    pub per_pressure: Vec<Complex64>,
    pub per_weight: Vec<Complex64>,
    /// How many times larger a relative error in the stiffness shows here.
    pub magnification: f64,
    /// Relative.
    pub error: f64,
}

pub struct Spectrum {
    pub points: Vec<SmallSignal>,
    pub resonance: Resonance,
    pub clamped_capacitance: f64,
    pub touch: Touch,
    pub is_above: bool,
    /// 1 if it ran out of shapes, and otherwise 0.
    pub residual: f64,
    pub expected: Expected,
    pub work: Work,
}

impl SmallSignal {
    /// Relative.
    pub fn difference(&self, other: &Self) -> f64 {
        let relative =
            |own: Complex64, other: Complex64| if own == other { 0.0 } else { (own - other).norm() / own.norm() };
        let sensed = self.per_pressure.iter().zip(&other.per_pressure).map(|(own, other)| (own - other).norm());
        let sensed = max_norm(sensed) / max_norm(self.per_pressure.iter().map(|own| own.norm()));
        let moved = relative(self.deflection.norm().into(), other.deflection.norm().into());
        max_norm([relative(self.capacitance, other.capacitance), moved, sensed])
    }
}

impl Spectrum {
    /// The `system` must be in its steady state `u`. It also gives what the top degree holds of the shapes that matter.
    pub fn of(
        system: &mut System,
        u: &[f64],
        signals: &Signals,
        allowed: f64,
        monitor: Monitor,
    ) -> Result<(Self, Option<TopDegree>), SolveError> {
        let (model, size) = (system.model.clone(), system.size());
        let mut clamped_capacitance = 0.0;
        let mut forces = vec![vec![0.0; size]; model.electrodes.len()];
        for (index, (electrode, force)) in model.electrodes.iter().zip(&mut forces).enumerate() {
            clamped_capacitance += electrode.drive.powi(2) * system.electrostatics.only(index).evaluate(u, 1.0, force);
        }
        let weights =
            |drive: f64| Vec::from_iter(model.electrodes.iter().map(|own| 2.0 * own.voltage(drive) * own.drive));
        let driven = combination(&forces, &weights(signals.drive));
        let pattern = if max_norm(&driven) > 0.0 { driven.clone() } else { combination(&forces, &weights(1.0)) };
        let downwards = vec![-1.0; size];
        let surroundings = [system.mass(&downwards), system.resistance(1.0, 0.0).times(&downwards)];

        let film = model.motion.gas.map(|gas| system.film(gas));
        let mut harmonic =
            Harmonic::new(system, film.as_ref().map(|film| (film, u)), signals.drive.powi(2), signals.loss);
        forces.iter().chain(&surroundings).for_each(|force| _ = harmonic.add_response(force, 0.0));
        if harmonic.shapes().is_empty() {
            return Err(SolveError::ModesUnsettled);
        }
        let resonance_at = |harmonic: &Harmonic, omega: f64| {
            let inertia = harmonic.inertia_at(omega).map(|entry| entry.re);
            Resonance::of(&inertia, &harmonic.project(&pattern), &harmonic.project(&driven), clamped_capacitance)
        };
        let highest = max_norm(&signals.frequencies);
        let (mut probes, mut is_settled) = (spread(&signals.frequencies), false);
        for sweep in 0..MOST_SWEEPS {
            report(monitor, sweep as f64 / MOST_SWEEPS as f64)?;
            probes.extend(peaks(&harmonic, highest.max(resonance_at(&harmonic, 0.0).short_circuit)));
            probes.sort_by(f64::total_cmp);
            let count = harmonic.shapes().len();
            for (omega, force) in
                std::mem::take(&mut probes).into_iter().flat_map(|omega| forces.iter().map(move |force| (omega, force)))
            {
                report(monitor, sweep as f64 / MOST_SWEEPS as f64)?;
                (0..MOST_ROUNDS).all(|_| {
                    harmonic.shapes().len() < MOST_SHAPES && harmonic.improve(omega, force, RESIDUAL * allowed)
                });
            }
            is_settled = harmonic.shapes().len() < MOST_SHAPES;
            if harmonic.shapes().len() == count {
                break;
            }
        }

        harmonic.radiate();
        let sensed: Vec<DVector<f64>> = forces.iter().map(|force| harmonic.project(force)).collect();
        let loads =
            DMatrix::from_columns(&[&driven, &surroundings[0], &surroundings[1]].map(|force| harmonic.project(force)));
        let point = |&omega: &f64| at_frequency(&harmonic, omega, &loads, &sensed, clamped_capacitance);
        let points = signals.frequencies.iter().map(point).collect::<Option<_>>().ok_or(SolveError::ModesUnsettled)?;
        let rounds = if model.motion.medium.is_some() { ROUNDS_FOR_SOUND } else { 0 };
        let resonance =
            (0..rounds).fold(resonance_at(&harmonic, 0.0), |last, _| resonance_at(&harmonic, last.short_circuit));
        let top = top_degree(&harmonic, &pattern, [resonance.short_circuit * 0.99, highest]);
        let (touch, expected) = (Touch::Nothing, Expected { indicated: 0.0, typical: 0.0 });
        let (residual, work) = (f64::from(!is_settled), system.space.work(Work::default()));
        Ok((Self { points, resonance, clamped_capacitance, touch, is_above: false, residual, expected, work }, top))
    }
}

/// A few of the `frequencies`, with the lowest and the highest.
fn spread(frequencies: &[f64]) -> Vec<f64> {
    let mut probes = frequencies.to_vec();
    probes.sort_by(f64::total_cmp);
    let highest = probes[probes.len() - 1];
    probes.dedup_by(|later, kept| *later < PROBE_RATIO * *kept && *later < highest);
    probes
}

/// Just beside each resonance up to about the `highest`, where the matrix is still regular without any damping.
fn peaks(harmonic: &Harmonic, highest: f64) -> Vec<f64> {
    let squares = harmonic.inertia().symmetric_eigenvalues();
    squares.iter().map(|inverse| 0.999 / inverse.sqrt()).filter(|omega| *omega < 1.1 * highest).collect()
}

/// The columns of `loads` are the drive's force, and those of a pressure and of the weight.
fn at_frequency(
    harmonic: &Harmonic,
    omega: f64,
    loads: &DMatrix<f64>,
    sensed: &[DVector<f64>],
    clamped_capacitance: f64,
) -> Option<SmallSignal> {
    let solution = harmonic.solve(omega, loads)?;
    let answer = |load: usize| &solution.as_slice()[load * solution.nrows()..][..loads.nrows()];
    let work = |force: &[f64], load: usize| {
        answer(load).iter().zip(force).map(|(moved, force)| moved * force).sum::<Complex64>()
    };
    let each = |load: usize| sensed.iter().map(|gradient| work(gradient.as_slice(), load)).collect();
    // To first order, an error δT changes the work of a force by u · δT u.
    let stored: f64 = answer(1).iter().map(Complex64::norm_sqr).sum();
    let magnifications =
        sensed.iter().map(|own| stored * own.norm() / (work(own.as_slice(), 1).norm() * loads.column(1).norm()));
    Some(SmallSignal {
        capacitance: clamped_capacitance + work(loads.column(0).as_slice(), 0) / 2.0,
        deflection: -greatest(&harmonic.system.space, harmonic.expanded(answer(0))),
        per_pressure: each(1),
        per_weight: each(2),
        magnification: magnifications.fold(f64::INFINITY, f64::min).max(1.0),
        error: 0.0,
    })
}

/// Of a deflection with these real and imaginary parts. It may lie between the nodes.
fn greatest(space: &Space, parts: [Vec<f64>; 2]) -> Complex64 {
    let nodes = (0..space.node_count()).map(|node| Complex64::new(parts[0][node], parts[1][node]));
    let peak = nodes.fold(Complex64::ZERO, |peak, own| if own.norm_sqr() > peak.norm_sqr() { own } else { peak });
    if peak == Complex64::ZERO {
        return peak;
    }
    let in_phase = combination(&parts, &[-peak.re / peak.norm_sqr(), -peak.im / peak.norm_sqr()]);
    let place = under_lowest_node(Function { space, u: &in_phase[..space.node_count()] }).place;
    let [real, imaginary] = parts.each_ref().map(|u| Function { space, u }.value(place));
    Complex64::new(real, imaginary)
}

/// The most in any of the answers to a `force` at these frequencies, each with an energy of 1.
fn top_degree(harmonic: &Harmonic, force: &[f64], frequencies: [f64; 2]) -> Option<TopDegree> {
    let load = DMatrix::from_columns(&[harmonic.project(force)]);
    let of_answer = |omega: f64| {
        let parts = harmonic.expanded(harmonic.solve(omega, &load)?.as_slice());
        let energy: f64 = parts.iter().map(|part| dot(part, &harmonic.system.stiffness(part))).sum();
        let [real, imaginary] = parts.map(|part| harmonic.system.top_degree_of_stiffness(&part));
        Some(real?.plus(1.0, &imaginary?).scaled(energy.abs().recip()))
    };
    frequencies.into_iter().filter_map(of_answer).reduce(TopDegree::most)
}
