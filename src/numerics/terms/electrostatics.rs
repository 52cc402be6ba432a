//! The load of the voltage. Its energy is -λ C(u), where the capacitance C is that of parallel plates over the
//! electrode, and that of any fringe. As a term it gives C, and the system weighs it by -λ.

use std::rc::Rc;
use std::sync::Arc;

use multiversion::multiversion;

use super::Term;
use crate::fem::lanes::LANES;
use crate::fem::{Coverage, Points, Quadrature, Space};
use crate::linear::dense::{add_multiple, dot, least};
use crate::model::{FringePoint, Model, load_law};

/// The share of a point's gap that one step may close.
const MOST_CLOSED: f64 = 0.6;

pub struct Electrostatics {
    /// Those of the fringe come last.
    pub points: Points,
    /// Of the others.
    areas: Vec<f64>,
    fringe: Arc<[FringePoint]>,
    /// The u at which contact holds the plate, if it does. Only a trial state can lie below, and there the energy goes
    /// on along its tangent.
    pub lowest: f64,
    /// Below this gap the load is spread. That gives no answer, but a start from which to find one.
    pub reach: f64,
    /// In the last state.
    pub u: Vec<f64>,
    pub loads: PointLoads,
}

/// The force on each of some points, and its derivative.
#[derive(Default)]
pub struct PointLoads {
    pub forces: Vec<f64>,
    pub softenings: Vec<f64>,
}

impl Electrostatics {
    pub fn new(model: &Model, space: &Space, everywhere: &Rc<Quadrature>) -> Self {
        let (quadrature, cut) = match model.electrode.as_ref().map(|electrode| Coverage::new(space, electrode)) {
            Some(Coverage { whole, points }) => (Rc::new(Quadrature::new(space, whole)), points),
            None => (everywhere.clone(), Vec::new()),
        };
        let (mut places, cut_areas): (Vec<_>, Vec<f64>) = cut.into_iter().unzip();
        places.extend(space.places_of(model.fringe.iter().map(|point| point.place)));
        Self {
            areas: [quadrature.areas.as_flattened(), &cut_areas].concat(),
            points: Points::new(space, quadrature, places),
            fringe: model.fringe.clone(),
            lowest: f64::NEG_INFINITY,
            reach: 0.0,
            u: Vec::new(),
            loads: PointLoads::default(),
        }
    }

    /// Fills in the `loads` for `u` at the points from `first` on, and returns their capacitance.
    pub fn load_from(&self, first: usize, u: &[f64], loads: &mut PointLoads) -> f64 {
        loads.forces.resize(u.len(), 0.0);
        loads.softenings.resize(u.len(), 0.0);
        let areas = self.areas.get(first..).unwrap_or_default();
        let count = areas.len().min(u.len());
        let (floor, reach) = (1.0 + self.lowest, self.reach);
        let mut capacitance = if reach > floor.max(0.0) {
            let law =
                |u: f64| if 1.0 + u < reach { load_law::spread(u, floor, reach) } else { load_law::parallel_plates(u) };
            between_plates(law, &u[..count], areas, self.lowest, loads)
        } else {
            between_plates(load_law::parallel_plates, &u[..count], areas, self.lowest, loads)
        };
        for (i, point) in (count..u.len()).zip(&self.fringe[first.saturating_sub(self.areas.len())..]) {
            let level = u[i].max(self.lowest);
            let [own, force, softening] = point.law(level);
            capacitance += own + force * (u[i] - level);
            (loads.forces[i], loads.softenings[i]) = (force, if u[i] < level { 0.0 } else { softening });
        }
        capacitance
    }

    /// On a plate that has the same u everywhere.
    pub fn uniform_loads(&self, u: f64) -> PointLoads {
        let mut loads = PointLoads::default();
        self.load_from(0, &vec![u; self.points.count()], &mut loads);
        loads
    }

    pub fn capacitance(&self, x: &[f64]) -> f64 {
        self.load_from(0, &self.points.sample(x), &mut PointLoads::default())
    }

    /// The least 1 + u at a loaded point, in the last state.
    pub fn least_gap(&self) -> f64 {
        1.0 + least(&self.u)
    }

    /// The relative uncertainty that the fringe's model leaves in the load at `x`, as the motion `along` feels it.
    pub fn fringing_error(&self, x: &[f64], along: &[f64]) -> Option<f64> {
        let mut loads = PointLoads::default();
        (!self.fringe.is_empty()).then(|| {
            self.load_from(0, &self.points.sample(x), &mut loads);
            let moves = self.points.sample(along);
            let work: Vec<f64> = loads.forces.iter().zip(moves).map(|(force, moved)| (force * moved).abs()).collect();
            let doubtful =
                self.fringe.iter().zip(&work[self.areas.len()..]).map(|(point, work)| point.uncertainty * work);
            doubtful.sum::<f64>() / work.iter().sum::<f64>()
        })
    }

    /// The share by which `step` changes the gap, as a root mean square that is weighed by the capacitance.
    pub fn relative_change(&self, step: &[f64]) -> f64 {
        let weights = self.loads.forces.iter().zip(&self.u).map(|(force, u)| force * self.felt_gap(*u));
        let add = |[squares, total]: [f64; 2], (change, weight): (f64, f64)| {
            [squares + weight * change * change, total + weight]
        };
        let [squares, total] = self.changes(step).zip(weights).fold([0.0; 2], add);
        (squares / total).sqrt()
    }

    fn felt_gap(&self, u: f64) -> f64 {
        (1.0 + u.max(self.lowest)).max(self.reach)
    }

    fn changes(&self, step: &[f64]) -> impl Iterator<Item = f64> {
        self.points.sample(step).into_iter().zip(&self.u).map(|(change, u)| change / self.felt_gap(*u))
    }
}

impl Term for Electrostatics {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        self.points.sample_into(x, &mut self.u);
        let mut loads = std::mem::take(&mut self.loads);
        let capacitance = self.load_from(0, &self.u, &mut loads);
        let mut force = vec![0.0; sum.len()];
        self.points.add_forces(&loads.forces, &mut force);
        add_multiple(sum, weight, &force);
        self.loads = loads;
        capacitance
    }

    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        self.points.add_springs(weight, &self.loads.softenings, v, sum);
    }

    fn add_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        self.points.add_matrix(element, |point| weight * self.loads.softenings[point], matrix);
    }

    fn longest_step(&self, step: &[f64]) -> f64 {
        MOST_CLOSED / self.changes(step).fold(f64::MIN_POSITIVE, |most, change| (-change).max(most))
    }
}

#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn between_plates(law: impl Fn(f64) -> [f64; 3], u: &[f64], areas: &[f64], lowest: f64, loads: &mut PointLoads) -> f64 {
    const BLOCK: usize = 32 * LANES;
    let (mut capacitances, mut total) = ([0.0; BLOCK], 0.0);
    let outputs = loads.forces.chunks_mut(BLOCK).zip(loads.softenings.chunks_mut(BLOCK));
    for ((u, areas), (forces, softenings)) in u.chunks(BLOCK).zip(areas.chunks(BLOCK)).zip(outputs) {
        let outputs = capacitances.iter_mut().zip(forces.iter_mut().zip(softenings));
        for ((&u, area), (capacitance, (force, softening))) in u.iter().zip(areas).zip(outputs) {
            let level = if u < lowest { lowest } else { u };
            let [own, pressure, slope] = law(level);
            *capacitance = own + pressure * (u - level);
            (*force, *softening) = (area * pressure, if u < lowest { 0.0 } else { area * slope });
        }
        total += dot(&capacitances[..u.len()], areas);
    }
    total
}
