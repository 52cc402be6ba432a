//! The mesh along the edge of contact.
//!
//! On a dielectric that leaves the gap g, the load falls away within ℓ = (g³ / λ)^¼ of that edge. A mesh that is much
//! coarser there would hold the edge back, so a band of small elements moves with it. Adhesion
//! with the range δ does the same within (δ² / Γ)^¼.

use rstar::RTree;

use crate::adapt::MeshPlan;
use crate::fem::Space;
use crate::geometry::{Bounds, Point};
use crate::model::Model;
use crate::solve::WholePlate;
use crate::system::{Landing, System};

/// In ℓ, the least and the most for the longest side of an element in the band. The larger they are, the more they
/// hold the edge back, but along a long edge that averages out. So it is given about so many.
const SIZES: [f64; 2] = [1.5, 4.0];
const ELEMENTS_ALONG: f64 = 60.0;
/// A line crosses so many of the links between nodes, for each of their lengths.
const CROSSINGS: f64 = 2.2;
/// In elements, how far the band reaches to each side; and how fast their size grows beyond it.
const BAND: f64 = 0.5;
const GROWTH: f64 = 1.5;
/// The same under a spread load, whose edge travels far.
const SPREAD_BAND: f64 = 1.0;
/// The edge is taken to lie where the plate has lifted by this share of g.
const OPENED: f64 = 0.5;
/// A band is made anew once its elements are this many times too long.
const TOO_LONG: f64 = 1.3;

/// In its own lengths, the longest side of an element over a stop; and the shortest that any asks for.
const AT_A_STOP: f64 = 2.0;
const SMALLEST: f64 = 0.01;

/// Where a landed plate leaves its dielectric.
pub struct Front {
    crossings: Vec<Crossing>,
    /// That of the elements that it needs.
    size: f64,
    /// How far to each side they reach.
    band: f64,
}

/// Of a link between two nodes, which has this length.
struct Crossing {
    element: usize,
    point: Point,
    link: f64,
}

impl Front {
    pub fn of(plate: &WholePlate, u: &[f64], lambda: f64) -> Self {
        Self::under(&plate.system.model, &plate.system.space, u, lambda, plate.landing)
    }

    pub fn under(model: &Model, space: &Space, u: &[f64], lambda: f64, landing: Landing) -> Self {
        let (mut crossings, mut width) = (Vec::new(), f64::INFINITY);
        for (electrode, load) in model.electrodes.iter().zip(model.loads(lambda)) {
            let floor = electrode.above.map_or(model.floor, |ceiling| ceiling.at_contact);
            let gap = landing.reach.max(floor);
            let (own_width, opened) = ((gap * gap * floor / load).powf(0.25), floor + OPENED * gap);
            if floor > 0.0 {
                let is_near = |point: Point| {
                    electrode.region.iter().any(|own| own.distance_to_edge(point) < SIZES[1] * own_width)
                };
                let mut own = contour(space, u, electrode.above.map_or(opened - 1.0, |ceiling| ceiling.flat - opened));
                own.retain(|own| electrode.holds(own.point) || is_near(own.point));
                width = if own.is_empty() { width } else { width.min(own_width) };
                crossings.extend(own);
            }
        }
        if model.adhesion > 0.0 {
            let range = landing.range_of_adhesion(model);
            width = width.min((range * range / model.adhesion).powf(0.25));
            crossings.extend(contour(space, u, model.floor + OPENED * range - 1.0));
        }
        let length = crossings.iter().map(|crossing| crossing.link).sum::<f64>() / CROSSINGS;
        let size = (length / ELEMENTS_ALONG).min(SIZES[1] * width).max(SIZES[0] * width);
        Self { crossings, size, band: size * if landing.reach > 0.0 { SPREAD_BAND } else { BAND } }
    }

    /// For an edge that travels far, with elements so many times as long.
    pub fn travelling(self, coarseness: f64) -> Self {
        let size = coarseness * self.size;
        Self { size, band: size * SPREAD_BAND, ..self }
    }

    /// Of the elements beside it, in the system that this `plan` made.
    fn longest(&self, plan: &MeshPlan, system: &System) -> f64 {
        let around = |element: usize| {
            (0..3).filter_map(move |side| system.space.edges.neighbour(element, side)).chain([element])
        };
        let elements = self.crossings.iter().flat_map(|crossing| around(crossing.element));
        elements.map(|element| plan.mesh.length_of(plan.mesh.parents[element])).fold(0.0, f64::max)
    }

    pub fn has_left(&self, plan: &MeshPlan, system: &System) -> bool {
        self.longest(plan, system) > TOO_LONG * self.size
    }

    /// The `base` with a band along it.
    pub fn plan<'a>(&self, base: &MeshPlan<'a>) -> MeshPlan<'a> {
        let points = RTree::bulk_load(self.crossings.iter().map(|crossing| <[f64; 2]>::from(crossing.point)).collect());
        let mut plan = base.clone();
        plan.mesh.bisect_to(|centre, radius| {
            let nearest = points.nearest_neighbor_with_distance_2(centre.into());
            let distance = nearest.map_or(f64::INFINITY, |(_, square)| square.sqrt()) - radius;
            self.size + GROWTH * (distance - self.band).max(0.0)
        });
        plan
    }
}

/// A small stop holds the plate level as well as up. Much larger elements would make that hold far too stiff.
pub fn grade_towards_stops(plan: &mut MeshPlan, model: &Model) {
    let bounds: Vec<Bounds> = model.stops.iter().map(|stop| stop.region.bounds()).collect();
    plan.mesh.bisect_to(|centre, radius| {
        let size = |Bounds { low, high }: &Bounds| {
            let distance = (centre - centre.sup(low).inf(high)).norm() - radius;
            (AT_A_STOP * (high - low).max()).max(SMALLEST) + 2.0 * distance.max(0.0)
        };
        bounds.iter().map(size).fold(f64::INFINITY, f64::min)
    });
}

/// Where u has this `level`.
fn contour(space: &Space, u: &[f64], level: f64) -> Vec<Crossing> {
    let mut points = Vec::new();
    for element in 0..space.element_count() {
        for link in &space.reference.links {
            let [from, to] = link.map(|local| space.nodes_of(element)[local] as usize);
            if (u[from] < level) != (u[to] < level) {
                let share = (level - u[from]) / (u[to] - u[from]);
                let [from, to] = [from, to].map(|node| space.positions[node]);
                points.push(Crossing { element, point: from.lerp(&to, share), link: (to - from).norm() });
            }
        }
    }
    points
}
