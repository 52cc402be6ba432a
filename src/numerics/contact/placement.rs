//! Places round stops until a coarse plate stays off the substrate up to a voltage.
//!
//! Stops come in sets that the plate's symmetries map onto themselves. A set is added where the plate collapses, all
//! are then slid down the plate's slope, which evens out the spans, and at the end any set that can go is removed.

use std::ops::ControlFlow;

use super::energy::Energy;
use super::path::{Route, follow};
use super::state::Touch;
use crate::numerics::accuracy::{Simplified, first_mesh};
use crate::numerics::fem::{Sampler, Space};
use crate::numerics::geometry::physics::Stop;
use crate::numerics::geometry::{Isometry, Plate, Point, Region, left_of, outline};
use crate::numerics::model::widest_layer;
use crate::numerics::operators::Obstacles;
use crate::numerics::run::{Monitor, SolveError};

/// Beyond so many, a taller stop or a stiffer plate is the better cure.
const MOST_STOPS: usize = 40;
/// Sets that may be added in a row without raising the voltage by `LEAST_GAIN` of itself.
const MOST_IDLE_SETS: usize = 3;
const LEAST_GAIN: f64 = 0.01;
/// Relative, in the voltage of a collapse; and the error that may go to smoothing the outline.
const RESOLUTION: f64 = 5e-3;
/// The first slide, as a share of the distance between stops, and how many are tried.
const FIRST_SLIDE: f64 = 0.2;
const SLIDES: usize = 6;
/// Of the plate's size. A site that is nearer to its own image moves onto the mirror or the centre.
const MERGING: f64 = 0.05;
/// Of the usual first mesh's width, since spans between stops are shorter than the plate.
const FINENESS: f64 = 0.6;
/// Of the polygon that stands for a stop in the search.
const CORNERS: usize = 12;

/// In the user's units of length.
pub struct Wish {
    pub radius: f64,
    /// The least u on a stop.
    pub level: f64,
    /// The root of λ up to which the plate must hold.
    pub drive: f64,
    /// Places that must have a stop.
    pub required: Vec<[f64; 2]>,
}

/// One site of each set, and how the plate fares on them.
#[derive(Clone)]
struct Layout {
    sites: Vec<Point>,
    /// Where it collapses, or the drive that was wished for.
    drive: f64,
    deepest: Point,
    /// For each site, the force on its stop times the plate's slope there.
    pulls: Vec<Point>,
}

struct Search<'a> {
    plate: Plate,
    energy: Energy<'a>,
    given: Vec<Stop>,
    maps: Vec<Isometry>,
    wish: Wish,
    /// So many of the first sites stay where they are.
    fixed: usize,
    monitor: Monitor<'a>,
}

/// The centres of the stops that hold, or of those that get furthest.
pub fn place_stops(
    plate: &Plate,
    wish: &Wish,
    max_triangles: usize,
    monitor: Monitor,
) -> Result<Vec<[f64; 2]>, SolveError> {
    let (frame, maps) = (*plate.frame(), plate.symmetries());
    let mut plate = Simplified::of(plate, RESOLUTION, max_triangles).plate.into_owned();
    if plate.physics.stretching > 0.0 {
        plate = plate.with_working_tension(0.0);
    }
    let space = Space::new(&plate, first_mesh(&plate, FINENESS * widest_layer(&plate), max_triangles, 1)?, 3);
    let required: Vec<Point> = wish.required.iter().map(|&site| frame.normalise(site.into())).collect();
    let (radius, drive) = (wish.radius / frame.scale, wish.drive * frame.scale.powi(2));
    let mut search = Search {
        energy: Energy::new(&plate, &space, drive * drive),
        given: plate.physics.stops.to_vec(),
        plate,
        maps,
        wish: Wish { radius, drive, level: wish.level, required: Vec::new() },
        fixed: 0,
        monitor: &mut |done| monitor(done),
    };
    let best = search.run(&required)?;
    Ok(search.centres(&best.sites).into_iter().map(|centre| frame.restore(centre)).collect())
}

impl Search<'_> {
    fn run(&mut self, required: &[Point]) -> Result<Layout, SolveError> {
        let mut sites = Vec::new();
        for &site in required {
            if self.centres(&sites).iter().all(|centre| (centre - site).norm() > self.wish.radius / 4.0) {
                sites.push(self.merged(site, self.wish.radius / 2.0));
            }
        }
        self.fixed = sites.len();
        let mut layout = self.tried(sites)?;
        let (mut best, mut idle) = (layout.clone(), 0);
        while !self.holds(&best) && idle < MOST_IDLE_SETS && self.centres(&layout.sites).len() < MOST_STOPS {
            layout = self.with_one_more(&layout)?;
            idle += 1;
            if layout.drive > best.drive * (1.0 + LEAST_GAIN) || self.holds(&layout) {
                (best, idle) = (layout.clone(), 0);
            }
        }
        for index in (self.fixed..best.sites.len().saturating_sub(1)).rev() {
            let mut fewer = best.sites.clone();
            fewer.remove(index);
            let fewer = self.slid(fewer)?;
            best = if fewer.drive >= best.drive { fewer } else { best };
        }
        Ok(best)
    }

    fn holds(&self, layout: &Layout) -> bool {
        layout.drive >= self.wish.drive
    }

    /// Tries the place of the collapse, and the places on each mirror beside it, which take fewer stops.
    fn with_one_more(&mut self, layout: &Layout) -> Result<Layout, SolveError> {
        let on_mirrors = self.maps.iter().map(|map| layout.deepest.lerp(&map.apply(layout.deepest), 0.5));
        let places: Vec<Point> = on_mirrors.chain([layout.deepest]).map(|place| self.on_plate(place)).collect();
        let (mut taken, mut best) = (self.centres(&layout.sites), None);
        for place in places {
            if taken.iter().any(|centre| (centre - place).norm() < self.wish.radius.max(MERGING / 2.0)) {
                continue;
            }
            let set = self.centres(&[place]);
            let tried = self.tried([&layout.sites[..], &[place]].concat())?;
            let gain = (tried.drive - layout.drive) / set.len() as f64;
            taken.extend(set);
            if best.as_ref().is_none_or(|(most, _)| gain > *most) {
                best = Some((gain, tried.sites));
            }
        }
        self.slid(best.map_or_else(|| layout.sites.clone(), |(_, sites)| sites))
    }

    fn slid(&mut self, sites: Vec<Point>) -> Result<Layout, SolveError> {
        let mut slide = FIRST_SLIDE * (self.plate.area() / self.centres(&sites).len().max(1) as f64).sqrt();
        let mut best = self.tried(sites)?;
        for _ in 0..SLIDES {
            let strongest = best.pulls[self.fixed..].iter().fold(0.0, |most, pull| pull.norm().max(most));
            if self.holds(&best) || strongest == 0.0 {
                break;
            }
            let mut sites = best.sites.clone();
            for (site, pull) in sites.iter_mut().zip(&best.pulls).skip(self.fixed) {
                *site = self.on_plate(*site - pull * (slide / strongest));
            }
            match self.tried(sites)? {
                tried if tried.drive > best.drive => best = tried,
                _ => slide /= 2.5,
            }
        }
        Ok(best)
    }

    fn tried(&mut self, sites: Vec<Point>) -> Result<Layout, SolveError> {
        let corner = |index: usize| {
            let (sine, cosine) = (std::f64::consts::TAU * index as f64 / CORNERS as f64).sin_cos();
            Point::new(cosine, sine) * self.wish.radius
        };
        let stop = |centre: Point| {
            let corners: Vec<Point> = (0..CORNERS).map(|index| centre + corner(index)).collect();
            Stop { region: Region::new(&[outline::polygon(&corners)]), level: self.wish.level }
        };
        self.plate.physics.stops =
            self.centres(&sites).into_iter().map(stop).chain(self.given.iter().cloned()).collect();
        self.energy.obstacles = Obstacles::new(&self.plate, self.energy.space, self.wish.drive.powi(2));
        self.energy.factorised_for = None;
        let route = Route { drives: vec![self.wish.drive], ends_on_substrate: true };
        let mut keep_alive = |_| -> ControlFlow<()> { (self.monitor)(0.0) };
        let path = follow(&mut self.energy, &route, RESOLUTION, &mut keep_alive)?;
        let collapse = path.events.iter().find(|event| event.after >= Touch::Substrate).map(|event| &event.before);
        let Some(last) = path.listed.first().or(collapse) else {
            let pulls = vec![Point::zeros(); sites.len()];
            return Ok(Layout { sites, drive: 0.0, deepest: path.first_deepest, pulls });
        };
        let pulls = self.pulls(&sites, &last.x);
        Ok(Layout { sites, drive: last.on_curve.drive, deepest: last.deepest, pulls })
    }

    fn pulls(&self, sites: &[Point], x: &[f64]) -> Vec<Point> {
        let obstacles = &self.energy.obstacles;
        let reactions = obstacles.reactions(&obstacles.clearances(x)).split_off(obstacles.floors.len());
        let mut first_stop = 0;
        let pull = |&site: &Point| {
            let on_it = reactions.iter().zip(&obstacles.stop_points.stops).filter(|(_, stop)| **stop == first_stop);
            let force: f64 = on_it.map(|(reaction, _)| reaction).sum();
            first_stop += self.centres(&[site]).len();
            // Across a stop, which may be wide enough to hold the plate level within.
            let reach = self.wish.radius + MERGING;
            let around = [Point::x(), -Point::x(), Point::y(), -Point::y()].map(|way| site + way * reach);
            let u: Vec<f64> = Sampler::new(self.energy.space, around.into_iter()).values(x).collect();
            let slope = Point::new(u[0] - u[1], u[2] - u[3]);
            let keeping = self.maps.iter().filter(|map| (map.apply(site) - site).norm() < 1e-9);
            (keeping.clone().map(|map| map.matrix * slope).sum::<Point>() + slope) * force
                / (1 + keeping.count()) as f64
        };
        sites.iter().map(pull).collect()
    }

    /// Each site, followed by its other images.
    fn centres(&self, sites: &[Point]) -> Vec<Point> {
        let mut centres = Vec::new();
        for &site in sites {
            let first = centres.len();
            for image in std::iter::once(site).chain(self.maps.iter().map(|map| map.apply(site))) {
                if centres[first..].iter().all(|known: &Point| (known - image).norm() > 1e-7) {
                    centres.push(image);
                }
            }
        }
        centres
    }

    /// The mean of a place and those of its images that are within `reach`, until none is left there.
    fn merged(&self, mut place: Point, reach: f64) -> Point {
        for _ in 0..3 {
            let near = self.maps.iter().map(|map| map.apply(place)).filter(|image| (image - place).norm() < reach);
            place = (near.clone().sum::<Point>() + place) / (1 + near.count()) as f64;
        }
        place
    }

    /// Moved out of any hole, and off the edge as far as there is room.
    fn on_plate(&self, place: Point) -> Point {
        let place = self.merged(place, MERGING.max(2.0 * self.wish.radius));
        let (nearest, distance) = self.plate.nearest_edge(place);
        if self.plate.holds(place) && distance > self.wish.radius / 2.0 {
            return place;
        }
        let (edge, inward) =
            (self.plate.point_at(nearest), left_of(self.plate.sides()[nearest.side].curve.tangent(nearest.t)));
        let mut moved = [0.5, 0.1, 0.01].into_iter().map(|share| edge + inward * share * self.wish.radius);
        self.merged(moved.find(|&place| self.plate.holds(place)).unwrap_or(edge), self.wish.radius / 4.0)
    }
}
