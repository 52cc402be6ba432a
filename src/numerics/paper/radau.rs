//! Two equal Radau IIA steps, of order five, and their joint error estimate h Σ bᵢ kᵢ over the six slopes.

use super::corrector::{Corrector, SYSTEM_COUNT};
use super::stages::Stages;
use super::system::{System, Values, residuals};
use super::tableau::RADAU;
use crate::fem::Space;
use crate::run::SolveError;
use crate::solve::{Equations, Iterate, newton};

const MAX_ITERATIONS: usize = 25;
/// A slower iteration is given up, since a shorter step would be cheaper.
const SLOWEST_CONTRACTION: f64 = 0.8;

/// Gives the monitor a chance to cancel.
pub type Poll<'a> = &'a mut dyn FnMut() -> Result<(), SolveError>;

/// u and v at one vertex.
pub type State = [f64; 2];

pub struct Step {
    start: Vec<State>,
    /// What u and v have gained at the stages.
    gains: Vec<[Stages; 2]>,
}

impl Step {
    pub fn end(&self) -> Vec<State> {
        self.start.iter().zip(&self.gains).map(|([u, v], gain)| [u + gain[0].last(), v + gain[1].last()]).collect()
    }

    /// u on the collocation polynomial, at this `fraction` of the step.
    pub fn u_at(&self, fraction: f64) -> Vec<f64> {
        let weights = RADAU.weights_at(fraction);
        self.start.iter().zip(&self.gains).map(|([u, _], [gain, _])| u + gain.dot(weights)).collect()
    }

    fn set_gains(&mut self, flat: &[f64]) {
        let gains = self.gains.as_flattened_mut().iter_mut();
        gains.zip(flat.as_chunks().0).for_each(|(gain, &values)| *gain = Stages::new(values));
    }

    /// h u̇ at the stages.
    pub fn slopes(&self, vertex: usize) -> Stages {
        self.gains[vertex][0].mapped_by(&RADAU.slopes)
    }
}

pub struct Pair {
    pub steps: [Step; 2],
    /// The estimate of the largest error in u.
    pub error: f64,
}

pub struct Radau {
    /// The error that Newton's iteration may leave in u.
    pub tolerance: f64,
    corrector: Corrector,
    values: Vec<Values>,
    residuals: Vec<[Stages; 2]>,
    updates: Vec<[Stages; 2]>,
}

impl Radau {
    pub fn new(space: &Space, tolerance: f64) -> Self {
        Self {
            tolerance,
            corrector: Corrector::new(space),
            values: vec![Values::default(); space.node_count()],
            residuals: vec![Default::default(); space.node_count()],
            updates: vec![Default::default(); space.free_count],
        }
    }

    /// Two steps of length `step` each; `None` if the stage equations cannot be solved.
    pub fn pair(
        &mut self,
        system: &System,
        start: &[State],
        step: f64,
        poll: Poll,
    ) -> Result<Option<Pair>, SolveError> {
        for index in 0..SYSTEM_COUNT {
            poll()?;
            self.corrector.factorise(index, system, step);
        }
        let mut first = Step { start: start.to_vec(), gains: vec![Default::default(); start.len()] };
        if !self.collocate(system, &mut first, [0.0, step], poll)? {
            return Ok(None);
        }
        let gains = first.gains.iter().map(|gain| gain.map(|gain| gain.mapped_by(&RADAU.onward))).collect();
        let mut second = Step { start: first.end(), gains };
        if !self.collocate(system, &mut second, [step, step], poll)? {
            return Ok(None);
        }
        let estimate =
            |vertex| first.slopes(vertex).dot(RADAU.estimate[0]) + second.slopes(vertex).dot(RADAU.estimate[1]);
        let error = (0..start.len()).map(|vertex| estimate(vertex).abs()).fold(0.0, f64::max);
        Ok(Some(Pair { steps: [first, second], error }))
    }

    /// Improves the gains of the step that begins at `from`, and tells whether they converged.
    fn collocate(
        &mut self,
        system: &System,
        step: &mut Step,
        [from, length]: [f64; 2],
        poll: Poll,
    ) -> Result<bool, SolveError> {
        let mut unknowns = flattened(&step.gains[..self.updates.len()]);
        let times = [from, length];
        let mut equations = Collocation { radau: self, system, step, times, poll, sizes: Vec::new(), outcome: Ok(()) };
        let has_converged = newton(&mut equations, &mut unknowns, MAX_ITERATIONS);
        equations.outcome?;
        step.set_gains(&unknowns);
        Ok(has_converged)
    }
}

/// The stage equations of one step, in the gains of the inner vertices.
struct Collocation<'a> {
    radau: &'a mut Radau,
    system: &'a System<'a>,
    step: &'a mut Step,
    times: [f64; 2],
    poll: Poll<'a>,
    /// Of each update so far.
    sizes: Vec<f64>,
    outcome: Result<(), SolveError>,
}

impl Equations for Collocation<'_> {
    fn iterate(&mut self, unknowns: &[f64]) -> Option<Iterate> {
        self.outcome = (self.poll)();
        self.outcome.as_ref().ok()?;
        let (radau, [from, length]) = (&mut *self.radau, self.times);
        self.step.set_gains(unknowns);
        for (vertex, values) in radau.values.iter_mut().enumerate() {
            let ([u, v], [u_gain, v_gain]) = (self.step.start[vertex], self.step.gains[vertex]);
            *values = Values { u: u_gain + u, v: v_gain + v, u_dot: self.step.slopes(vertex) * (1.0 / length) };
        }
        residuals(self.system, RADAU.nodes * length + from, &radau.values, &mut radau.residuals);
        radau.corrector.solve(&radau.residuals, &mut radau.updates);

        let squares = || radau.updates.iter().map(|[u, _]| u.dot(*u));
        let size = squares().fold(0.0, f64::max).sqrt();
        let contraction = self.sizes.last().map_or(0.5, |last| size / last);
        if !squares().all(f64::is_finite) || (self.sizes.len() > 2 && contraction > SLOWEST_CONTRACTION) {
            return None;
        }
        self.sizes.push(size);
        let is_last = size * contraction <= radau.tolerance * (1.0 - contraction);
        Some(Iterate { step: flattened(&radau.updates), energy: None, is_last })
    }
}

fn flattened(pairs: &[[Stages; 2]]) -> Vec<f64> {
    pairs.as_flattened().iter().map(|stages| stages.values()).collect::<Vec<_>>().into_flattened()
}
