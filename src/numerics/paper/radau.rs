//! Two equal Radau IIA steps, of order five, and their joint error estimate h Σ bᵢ kᵢ over the six slopes.

use super::newton::{Newton, SYSTEM_COUNT};
use super::stages::Stages;
use super::system::{System, Values, residuals};
use super::tableau::RADAU;
use crate::numerics::fem::Space;
use crate::numerics::run::SolveError;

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
    newton: Newton,
    values: Vec<Values>,
    residuals: Vec<[Stages; 2]>,
    updates: Vec<[Stages; 2]>,
}

impl Radau {
    pub fn new(space: &Space, tolerance: f64) -> Self {
        Self {
            tolerance,
            newton: Newton::new(space),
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
            self.newton.factorise(index, system, step);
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
        let mut last_size = f64::INFINITY;
        for iteration in 0..MAX_ITERATIONS {
            poll()?;
            for (vertex, values) in self.values.iter_mut().enumerate() {
                let ([u, v], [u_gain, v_gain]) = (step.start[vertex], step.gains[vertex]);
                *values = Values { u: u_gain + u, v: v_gain + v, u_dot: step.slopes(vertex) * (1.0 / length) };
            }
            residuals(system, RADAU.nodes * length + from, &self.values, &mut self.residuals);
            self.newton.solve(&self.residuals, &mut self.updates);
            let (mut largest, mut total) = (0f64, 0.0);
            for (gain, &[u, v]) in step.gains.iter_mut().zip(&self.updates) {
                *gain = [gain[0] + u, gain[1] + v];
                (largest, total) = (largest.max(u.dot(u)), total + u.dot(u));
            }
            let size = largest.sqrt();
            let contraction = if iteration == 0 { 0.5 } else { size / last_size };
            if !total.is_finite() || (iteration > 2 && contraction > SLOWEST_CONTRACTION) {
                break;
            }
            if size * contraction <= self.tolerance * (1.0 - contraction) {
                return Ok(true);
            }
            last_size = size;
        }
        Ok(false)
    }
}
