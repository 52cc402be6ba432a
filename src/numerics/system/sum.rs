//! A model's terms on one mesh, and their sums.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::assembled::AssembledFactor;
use super::split::SplitFactor;
use crate::fem::{Gradients, Laplace, Quadrature, Space};
use crate::geometry::Support;
use crate::linear::dense::{add_multiple, dot, scaled};
use crate::model::{Gas, Model};
use crate::terms::{
    Contact, Electrostatics, Film, Fluid, InPlane, Inertia, NavierBending, NearContact, NeutralOffset, PlateBending,
    Prestress, SteadyLoad, Stretching, Term, TopDegree,
};

/// With the factor of M + c K that suits it.
pub(super) enum Bending {
    Navier(Box<NavierBending>, Option<Box<SplitFactor>>),
    Plate(Box<PlateBending>, Option<Box<AssembledFactor>>),
}

pub struct System {
    pub model: Model,
    pub space: Rc<Space>,
    pub(super) bending: Bending,
    pub prestress: Option<Prestress>,
    pub offset: Option<Rc<NeutralOffset>>,
    pub stretching: Option<Stretching>,
    pub steady_load: Option<SteadyLoad>,
    /// If λ is a pressure or a weight, the work of this is its C.
    pub(super) driven_load: Option<SteadyLoad>,
    pub contact: Option<Contact>,
    pub electrostatics: Electrostatics,
    /// The part of the load that λ does not weigh.
    pub bias: Option<Electrostatics>,
    /// M, of a unit density.
    pub inertia: Inertia,
    gradients: OnceCell<Rc<Gradients>>,
    /// The c for which M + c K is factorised.
    pub(super) shift: Option<f64>,
    /// On this mesh and those that it was refined from.
    pub factorisations: usize,
}

/// How closely contact is modelled.
#[derive(Debug, Clone, Copy)]
pub struct Landing {
    /// Of its springs.
    pub hardness: f64,
    /// Of their multipliers, in one solve. Each gains a digit or more.
    pub most_updates: usize,
    /// The gap over which the load is spread. At the gap of contact or less, the load is the true one.
    pub reach: f64,
    /// Adhesion has this share of its widest range.
    pub cohesion: f64,
}

impl Landing {
    pub fn range_of_adhesion(&self, model: &Model) -> f64 {
        /// In gaps. The edge of contact then lies within about 1% of its true place.
        const WIDEST: f64 = 0.03;
        let felt_gap = if model.floor > 0.0 { model.floor.max(self.reach) } else { 1.0 };
        self.cohesion * (felt_gap / 2.0).min(WIDEST * (1.0 - model.floor))
    }
}

/// E and C in one state, with their gradients.
#[derive(Default)]
pub struct Balance {
    pub energy: f64,
    pub gradient: Vec<f64>,
    pub capacitance: f64,
    pub load: Vec<f64>,
}

impl System {
    pub fn new(model: &Model, space: Space) -> Self {
        Self::build(model, Rc::new(space), None, None)
    }

    /// Moves to a refinement of its space, where it has yet to be factorised.
    pub fn refine(&mut self, space: Space) {
        let prestress = self.prestress.take().map(|prestress| (prestress, &*self.space));
        let bending = if let Bending::Plate(bending, _) = &mut self.bending { Some(&mut **bending) } else { None };
        *self = Self {
            factorisations: self.factorisations,
            ..Self::build(&self.model, Rc::new(space), bending, prestress)
        };
    }

    fn build(
        model: &Model,
        space: Rc<Space>,
        coarse_bending: Option<&mut PlateBending>,
        coarse_prestress: Option<(Prestress, &Space)>,
    ) -> Self {
        let (quadrature, laplace) = (Rc::new(Quadrature::everywhere(&space)), Rc::new(Laplace::new(&space)));
        let mut system = Self {
            model: model.clone(),
            bending: match model.plate.has(Support::Navier) {
                true => Bending::Navier(Box::new(NavierBending::new(space.clone(), laplace.clone())), None),
                false => Bending::Plate(Box::new(PlateBending::new(model, space.clone(), coarse_bending)), None),
            },
            prestress: None,
            offset: None,
            stretching: None,
            steady_load: None,
            driven_load: None,
            contact: None,
            bias: None,
            electrostatics: Electrostatics::new(model, &space, &quadrature),
            inertia: Inertia::uniform(space.clone(), quadrature, laplace),
            gradients: OnceCell::new(),
            shift: None,
            factorisations: 0,
            space,
        };
        system.linearise(0.0, 0.0);
        system.add_terms_in_plane(coarse_prestress);
        system.driven_load =
            model.driven_load.map(|load| SteadyLoad::driven(model, load, &system.inertia, system.size()));
        if model.has_steady_load() {
            let mut load = SteadyLoad::new(model, &system.inertia, system.plate_bending(), system.size());
            if let Some((offset, prestress)) = system.offset.as_ref().zip(system.prestress.as_ref()) {
                offset.add_forces(&prestress.stresses, -model.tension, &mut load.force);
            }
            system.steady_load = Some(load);
        }
        system
    }

    /// Those that it lacks. They share one factor, which a prestress alone does not keep.
    fn add_terms_in_plane(&mut self, coarse_prestress: Option<(Prestress, &Space)>) {
        let model = &self.model;
        let lacks_prestress = self.prestress.is_none() && (model.tension != 0.0 || model.borrowed_tension != 0.0);
        let lacks_offset = self.offset.is_none() && model.has_offsets();
        if lacks_prestress || lacks_offset || model.stretches {
            let in_plane = self.in_plane();
            if lacks_prestress {
                self.prestress = Some(Prestress::new(model, &in_plane, coarse_prestress));
            }
            if let Some(bending) = self.plate_bending().filter(|_| lacks_offset) {
                self.offset = Some(Rc::new(NeutralOffset::new(model, in_plane.clone(), bending)));
            }
            self.stretching =
                model.stretches.then(|| Stretching::new(model, in_plane, self.offset.clone(), self.prestress.as_ref()));
        }
    }

    /// Takes on a `model` that differs only in its electrodes, its stretching or its borrowed tension.
    pub fn change_model(&mut self, model: Model) {
        if !Arc::ptr_eq(&model.electrodes, &self.model.electrodes) {
            (self.electrostatics, self.bias) =
                (Electrostatics::new(&model, &self.space, &self.inertia.quadrature), None);
        }
        self.shift.take_if(|_| model.working_tension() != self.model.working_tension());
        self.stretching.take_if(|_| !model.stretches);
        self.model = model;
        self.linearise(0.0, 0.0);
        self.add_terms_in_plane(None);
    }

    /// Lets the plate lie on its obstacles. Without this, a question ends where it first meets one.
    pub fn add_contact(&mut self, landing: Landing) {
        self.electrostatics.near = NearContact { is_held: true, reach: landing.reach };
        self.bias.iter_mut().for_each(|bias| bias.near = self.electrostatics.near);
        let springs = [landing.hardness, landing.range_of_adhesion(&self.model)];
        self.contact =
            Some(Contact::new(&self.model, &self.space, &self.inertia.quadrature, &self.electrostatics, springs));
    }

    pub fn contact(&self) -> &Contact {
        self.contact.as_ref().expect("contact has been added")
    }

    pub fn contact_mut(&mut self) -> &mut Contact {
        self.contact.as_mut().expect("contact has been added")
    }

    fn gradients(&self) -> Rc<Gradients> {
        self.gradients.get_or_init(|| Rc::new(Gradients::new(&self.space, self.inertia.quadrature.clone()))).clone()
    }

    pub fn in_plane(&self) -> Rc<InPlane> {
        let of_offset = self.offset.as_ref().map(|offset| &offset.in_plane);
        let known = self.stretching.as_ref().map(|stretching| &stretching.in_plane).or(of_offset).cloned();
        known.unwrap_or_else(|| Rc::new(InPlane::new(&self.model, self.space.clone(), self.gradients())))
    }

    /// The gas has unknowns of its own, and a unit of time, so it stands beside the sum.
    pub fn film(&self, gas: Gas) -> Film {
        let film = Film::new(&self.model, &self.space, self.gradients(), gas);
        if self.contact.is_some() { film.under_contact() } else { film }
    }

    pub fn plate_bending(&self) -> Option<&PlateBending> {
        if let Bending::Plate(bending, _) = &self.bending { Some(bending) } else { None }
    }

    /// The length of a whole vector.
    pub fn size(&self) -> usize {
        self.plate_bending().map_or(self.space.node_count(), |bending| bending.unknowns.size)
    }

    pub(super) fn bending(&self) -> &dyn Term {
        match &self.bending {
            Bending::Navier(bending, _) => &**bending,
            Bending::Plate(bending, _) => &**bending,
        }
    }

    /// The terms of E that K has no part of.
    pub(super) fn further_terms(&self) -> impl Iterator<Item = &dyn Term> {
        let terms: [Option<&dyn Term>; 3] = [
            self.stretching.as_ref().map(|term| term as _),
            self.steady_load.as_ref().map(|term| term as _),
            self.contact.as_ref().map(|term| term as _),
        ];
        terms.into_iter().flatten()
    }

    fn further_terms_mut(&mut self) -> impl Iterator<Item = &mut dyn Term> {
        let terms: [Option<&mut dyn Term>; 3] = [
            self.stretching.as_mut().map(|term| term as _),
            self.steady_load.as_mut().map(|term| term as _),
            self.contact.as_mut().map(|term| term as _),
        ];
        terms.into_iter().flatten()
    }

    /// Moves to the state `x`, a whole vector.
    pub fn evaluate(&mut self, x: &[f64]) -> Balance {
        let mut gradient = vec![0.0; x.len()];
        self.add_linear(self.model.tension, x, &mut gradient);
        let mut energy = dot(&gradient, x) / 2.0;
        energy += self.further_terms_mut().map(|term| term.evaluate(x, 1.0, &mut gradient)).sum::<f64>();
        energy -= self.bias.as_mut().map_or(0.0, |bias| bias.evaluate(x, -1.0, &mut gradient));
        let mut load = vec![0.0; x.len()];
        let mut capacitance = self.electrostatics.evaluate(x, 1.0, &mut load);
        let polarity = self.model.polarity;
        capacitance -=
            self.driven_load.as_mut().map_or(0.0, |driven| polarity * driven.evaluate(x, -polarity, &mut load));
        Balance { energy, gradient, capacitance, load }
    }

    /// The derivative of R in that state, times `v`.
    pub fn tangent(&self, lambda: f64, v: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; v.len()];
        self.add_linear(self.model.tension, v, &mut product);
        self.further_terms().for_each(|term| term.add_tangent(v, 1.0, &mut product));
        self.voltage_terms(lambda).for_each(|(term, weight)| term.add_tangent(v, -weight, &mut product));
        product
    }

    /// Moves to the state `u`, and gives K u - R: all that K has to balance there. It needs only the nodes' values,
    /// unless a plate with steps stretches.
    pub fn force_on_stiffness(&mut self, lambda: f64, u: &[f64]) -> Vec<f64> {
        let mut force = vec![0.0; self.size()];
        self.add_prestress(self.model.borrowed_tension, u, &mut force);
        self.further_terms_mut().for_each(|term| _ = term.evaluate(u, -1.0, &mut force));
        self.linearise(lambda, lambda);
        self.electrostatics.evaluate(u, lambda, &mut force);
        self.bias.iter_mut().for_each(|bias| _ = bias.evaluate(u, 1.0, &mut force));
        force
    }

    /// The derivative of that along `v`, with this `share` of all that is not the voltage's.
    pub fn softening(&self, lambda: f64, share: f64, v: &[f64]) -> Vec<f64> {
        let mut force = vec![0.0; self.size()];
        if share != 0.0 {
            self.add_prestress(share * self.model.borrowed_tension, v, &mut force);
            self.further_terms().for_each(|term| term.add_tangent(v, -share, &mut force));
        }
        self.voltage_terms(lambda).for_each(|(term, weight)| term.add_tangent(v, weight, &mut force));
        force
    }

    pub(super) fn add_linear(&self, tension: f64, v: &[f64], sum: &mut [f64]) {
        self.bending().add_tangent(v, 1.0, sum);
        self.offset.iter().for_each(|offset| offset.add_tangent(v, 1.0, sum));
        self.add_prestress(tension, v, sum);
    }

    pub fn add_prestress(&self, tension: f64, v: &[f64], sum: &mut [f64]) {
        self.prestress.iter().filter(|_| tension != 0.0).for_each(|term| term.add_tangent(v, tension, sum));
    }

    /// M u, on the nodes.
    pub fn mass(&self, u: &[f64]) -> Vec<f64> {
        self.inertia.times(u)
    }

    /// Like the gas, it stands beside the sum.
    pub fn fluid(&self) -> Option<Fluid> {
        Some(Fluid::new(&self.space, self.model.plate.area(), self.model.motion.medium?))
    }

    /// The plate's own inertia times `u`, with that of any `fluid` at k = 0.
    pub fn mass_in(&self, fluid: Option<&Fluid>, u: &[f64]) -> Vec<f64> {
        let mut product = self.resistance(1.0, 0.0).times(u);
        fluid.iter().for_each(|fluid| add_multiple(&mut product, 1.0, &fluid.added_mass(u)));
        product
    }

    /// The plate's own inertia, and a uniform damping, with these weights.
    pub fn resistance(&self, mass: f64, damping: f64) -> Inertia {
        self.inertia.with_densities(&self.model, |section| {
            [mass * section.mass + damping, mass * section.mass * section.elasticity.rotary_inertia]
        })
    }

    /// The most of `step` that every term allows, from the last state.
    pub fn longest_step(&self, step: &[f64]) -> f64 {
        self.further_terms().map(|term| term.longest_step(step)).fold(self.electrostatics.longest_step(step), f64::min)
    }

    /// Of x · K x. `None` if the mesh is fixed in advance.
    pub fn top_degree_of_stiffness(&self, x: &[f64]) -> Option<TopDegree> {
        let (bending, tension) = (self.bending().top_degree(x)?, self.model.working_tension().abs());
        let stressed = self.prestress.as_ref().filter(|_| tension > 0.0).and_then(|term| term.top_degree(x));
        let of_steps = self.offset.as_ref().and_then(|offset| offset.top_degree(x));
        let bending = of_steps.iter().fold(bending, |sum, of_steps| sum.plus(1.0, of_steps));
        Some(stressed.iter().fold(bending, |sum, stressed| sum.plus(tension, stressed)))
    }

    /// The same with the further terms.
    pub fn top_degree(&self, x: &[f64]) -> Option<TopDegree> {
        let further = self.further_terms().filter_map(|term| term.top_degree(x));
        Some(further.fold(self.top_degree_of_stiffness(x)?, |sum, own| sum.plus(1.0, &own)))
    }
}

impl Balance {
    /// -R.
    pub fn unbalanced(&self, lambda: f64) -> Vec<f64> {
        let mut force = scaled(lambda, &self.load);
        add_multiple(&mut force, -1.0, &self.gradient);
        force
    }
}
