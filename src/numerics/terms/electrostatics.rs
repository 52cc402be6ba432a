//! The load of the voltage. Its energy is -λ C(u), where C is a weighted sum of the electrodes' capacitances: that of
//! parallel plates over each, and that of any fringe. As a term it gives C, and the system weighs it by -λ.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Term;
use super::facing::{Facing, NearContact, PointLoads};
use crate::fem::{Coverage, Points, Quadrature, Space};
use crate::linear::dense::{add_multiple, dot, least};
use crate::model::{Electrode, Model};

/// The share of a point's gap that one step may close.
const MOST_CLOSED: f64 = 0.6;

pub struct Electrostatics {
    /// Those of the fringes come last.
    pub points: Rc<Points>,
    pub facings: Rc<[Facing]>,
    pub weights: Vec<f64>,
    pub near: NearContact,
    /// In the last state, with each electrode's own capacitance.
    u: Vec<f64>,
    pub loads: PointLoads,
    pub capacitances: Vec<f64>,
}

impl Electrostatics {
    /// With the weights of a model that has no bias.
    pub fn new(model: &Model, space: &Space, everywhere: &Rc<Quadrature>) -> Self {
        let cover = |electrode: &Electrode| {
            electrode.region.as_ref().map_or_else(|| Coverage::everywhere(space), |region| Coverage::new(space, region))
        };
        let coverages: Vec<Coverage> = model.electrodes.iter().map(cover).collect();
        let whole: BTreeSet<usize> = coverages.iter().flat_map(|coverage| coverage.whole.iter().copied()).collect();
        let quadrature = match whole.len() == space.element_count() {
            true => everywhere.clone(),
            false => Rc::new(Quadrature::new(space, whole.into_iter().collect())),
        };
        let mut places: Vec<_> = coverages.iter().flat_map(|own| own.points.iter().map(|(place, _)| *place)).collect();
        let regular = quadrature.areas.as_flattened();
        let (mut first_cut, count) = (regular.len(), regular.len() + places.len());
        let fringes: Vec<_> = model.electrodes.iter().flat_map(|own| &*own.fringe).map(|point| point.place).collect();
        places.extend(space.places_of(fringes.into_iter()));
        let (points, mut facings, mut first_of_fringe) =
            (Points::new(space, quadrature.clone(), places), Vec::new(), count);
        for (electrode, coverage) in model.electrodes.iter().zip(coverages) {
            let mut areas = vec![0.0; count];
            coverage
                .whole
                .iter()
                .flat_map(|&element| points.regular_in(element))
                .for_each(|point| areas[point] = regular[point]);
            areas[first_cut..].iter_mut().zip(&coverage.points).for_each(|(area, (_, own))| *area = *own);
            facings.push(Facing::new(model, electrode, areas, first_of_fringe));
            first_cut += coverage.points.len();
            first_of_fringe += electrode.fringe.len();
        }
        let weights = model.electrodes.iter().map(|electrode| electrode.drive.powi(2)).collect();
        let (near, u, loads, capacitances) = Default::default();
        Self { points: Rc::new(points), facings: facings.into(), weights, near, u, loads, capacitances }
    }

    pub fn with_weights(&self, weights: Vec<f64>) -> Self {
        let (u, loads, capacitances) = Default::default();
        Self {
            points: self.points.clone(),
            facings: self.facings.clone(),
            weights,
            near: self.near,
            u,
            loads,
            capacitances,
        }
    }

    /// That of one electrode's own capacitance.
    pub fn only(&self, electrode: usize) -> Self {
        self.with_weights((0..self.facings.len()).map(|other| f64::from(other == electrode)).collect())
    }

    /// Fills in the `loads` for `u` at the points from `first` on, and returns each electrode's capacitance there.
    pub fn load_from(&self, first: usize, u: &[f64], loads: &mut PointLoads) -> Vec<f64> {
        for list in [&mut loads.forces, &mut loads.softenings] {
            list.clear();
            list.resize(u.len(), 0.0);
        }
        let weighted = self.facings.iter().zip(&self.weights);
        weighted.map(|(facing, &weight)| facing.add_loads(weight, self.near, first, u, loads)).collect()
    }

    /// On a plate that has the same u everywhere.
    pub fn uniform_loads(&self, u: f64) -> PointLoads {
        let mut loads = PointLoads::default();
        self.load_from(0, &vec![u; self.points.count()], &mut loads);
        loads
    }

    /// Each electrode's own.
    pub fn capacitances_at(&self, x: &[f64]) -> Vec<f64> {
        self.load_from(0, &self.points.sample(x), &mut PointLoads::default())
    }

    /// Of all electrodes together.
    pub fn capacitance(&self, x: &[f64]) -> f64 {
        self.capacitances_at(x).iter().sum()
    }

    /// The least gap at a loaded point, as a share of the flat plate's, in the last state.
    pub fn least_gap(&self) -> f64 {
        self.least_gap_from(0, &self.u)
    }

    /// The same for `u` at the points from `first` on.
    pub fn least_gap_from(&self, first: usize, u: &[f64]) -> f64 {
        if let [Facing { sign: 1.0, .. }] = self.facings[..] {
            return 1.0 + least(u);
        }
        let of_electrode = |facing: &Facing| {
            let loaded = u.iter().zip(facing.areas.iter().skip(first)).filter(|(_, area)| **area > 0.0);
            loaded.map(|(&u, _)| facing.gap(u) / facing.flat_gap).fold(f64::INFINITY, f64::min)
        };
        self.facings.iter().map(of_electrode).fold(f64::INFINITY, f64::min)
    }

    /// The point that is nearest to an electrode above, with how far it is from landing there.
    pub fn nearest_above(&self, x: &[f64]) -> Option<(usize, f64)> {
        let mut above = self.facings.iter().filter(|facing| facing.sign < 0.0).peekable();
        let u = &above.peek().map(|_| self.points.sample(x))?;
        let clearances = above.flat_map(|facing| {
            facing.points().map(move |(point, _)| (point, facing.gap(u[point]) - facing.contact_gap))
        });
        clearances.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The relative uncertainty that the fringe's model leaves in the load at `x`, as the motion `along` feels it.
    pub fn fringing_error(&self, x: &[f64], along: &[f64]) -> Option<f64> {
        let mut loads = PointLoads::default();
        self.facings.iter().any(|facing| !facing.fringe.is_empty()).then(|| {
            self.load_from(0, &self.points.sample(x), &mut loads);
            let moves = self.points.sample(along);
            let work: Vec<f64> = loads.forces.iter().zip(moves).map(|(force, moved)| (force * moved).abs()).collect();
            let of_fringes =
                self.facings.iter().flat_map(|facing| facing.fringe.iter().zip(&work[facing.first_of_fringe..]));
            of_fringes.map(|(point, work)| point.uncertainty * work).sum::<f64>() / work.iter().sum::<f64>()
        })
    }

    /// The share by which `step` changes the gap, as a root mean square that is weighed by the capacitance.
    pub fn relative_change(&self, step: &[f64]) -> f64 {
        let (mut squares, mut total) = (0.0, 0.0);
        self.for_changes(step, |change, capacitance| {
            squares += capacitance * change * change;
            total += capacitance;
        });
        (squares / total).sqrt()
    }

    /// `visit` is given the share by which the gap opens at each loaded point, and the capacitance there.
    fn for_changes(&self, step: &[f64], mut visit: impl FnMut(f64, f64)) {
        let moves = self.points.sample(step);
        for facing in self.facings.iter() {
            let least = if self.near.is_held { facing.contact_gap.max(self.near.reach) } else { self.near.reach };
            facing.points().for_each(|(point, area)| {
                let inverse_gap = facing.gap(self.u[point]).max(least).recip();
                visit(facing.sign * moves[point] * inverse_gap, area * inverse_gap);
            });
        }
    }
}

impl Term for Electrostatics {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        self.points.sample_into(x, &mut self.u);
        let mut loads = std::mem::take(&mut self.loads);
        self.capacitances = self.load_from(0, &self.u, &mut loads);
        let mut force = vec![0.0; sum.len()];
        self.points.add_forces(&loads.forces, &mut force);
        add_multiple(sum, weight, &force);
        self.loads = loads;
        dot(&self.weights, &self.capacitances)
    }

    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        self.points.add_springs(weight, &self.loads.softenings, v, sum);
    }

    fn add_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        self.points.add_matrix(element, |point| weight * self.loads.softenings[point], matrix);
    }

    fn longest_step(&self, step: &[f64]) -> f64 {
        let mut most = f64::MIN_POSITIVE;
        self.for_changes(step, |change, _| most = most.max(-change));
        MOST_CLOSED / most
    }
}
