//! Places round stops until a coarse plate stays off the substrate up to a voltage.
//!
//! Stops come in sets that the plate's symmetries map onto themselves. A set is added where the plate collapses, all
//! are then slid down the plate's slope, which evens out the spans, and at the end any set that can go is removed.

use super::ramp::{COARSE_LANDING, COARSE_PACE, Meshed, Path, Progress, Touch};
use crate::adapt::{MeshPlan, Simplified};
use crate::fem::{Function, Sampler, Space, under_lowest_node};
use crate::geometry::{Isometry, Point, Region, left_of, outline};
use crate::model::{Model, Stop, widest_layer};
use crate::run::{Monitor, SolveError};
use crate::solve::{Direction, WholePlate};
use crate::system::System;

/// Beyond so many, a taller stop or a stiffer plate is the better cure.
const MOST_STOPS: usize = 40;
/// Sets that may be added in a row without raising the voltage by `LEAST_GAIN` of itself.
const MOST_IDLE_SETS: usize = 3;
const LEAST_GAIN: f64 = 0.01;
/// The relative error that may go to smoothing the outline.
const SMOOTHING: f64 = 5e-3;
/// The first slide, as a share of the distance between stops, and how many are tried.
const FIRST_SLIDE: f64 = 0.2;
const SLIDES: usize = 6;
/// Of the plate's size. A site that is nearer to its own image moves onto the mirror or the centre.
const MERGING: f64 = 0.05;
/// Of the usual first mesh's width, since spans between stops are shorter than the plate.
const FINENESS: f64 = 0.6;
/// Room for a stop is looked for on so many rings, each this many radii beyond the last, in so many directions.
const RINGS: usize = 40;
const RING_SPACING: f64 = 0.255;
const DIRECTIONS: usize = 16;
/// Of the polygon that stands for a stop in the search.
const CORNERS: usize = 12;

/// In the user's units of length.
pub struct StopSpecification {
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
    /// Where it collapses, or the drive that was specified.
    drive: f64,
    deepest: Point,
    /// For each site, the force on its stop times the plate's slope there.
    pulls: Vec<Point>,
}

struct Search<'a> {
    model: &'a Model,
    plan: MeshPlan<'a>,
    space: Space,
    maps: Vec<Isometry>,
    /// Of a stop, and the least u on it; and the root of λ up to which the plate must hold.
    radius: f64,
    level: f64,
    drive: f64,
    /// So many of the first sites stay where they are.
    fixed: usize,
    progress: Progress<'a>,
}

/// The centres of the stops that hold, or of those that get furthest.
pub fn place_stops(
    model: &Model,
    specification: &StopSpecification,
    max_triangles: usize,
    monitor: Monitor,
) -> Result<Vec<[f64; 2]>, SolveError> {
    let (frame, maps) = (*model.plate.frame(), model.symmetries());
    let mut model = Simplified::of(model, SMOOTHING, max_triangles).model;
    if model.stretches {
        model = model.with_working_tension(0.0);
    }
    let mut plan = MeshPlan::new(&model, FINENESS * widest_layer(&model.plate), max_triangles, 1)?;
    let required: Vec<Point> = specification.required.iter().map(|&site| frame.normalise(site.into())).collect();
    let monitor = &mut |done| monitor(done);
    let mut search = Search {
        model: &model,
        space: plan.mesh.space(3)?,
        plan,
        maps,
        radius: specification.radius / frame.scale,
        level: specification.level,
        drive: specification.drive * frame.scale.powi(2),
        fixed: 0,
        progress: Progress::new(monitor),
    };
    let best = search.run(&required)?;
    Ok(search.centres(&best.sites).into_iter().map(|centre| frame.restore(centre)).collect())
}

impl Search<'_> {
    fn run(&mut self, required: &[Point]) -> Result<Layout, SolveError> {
        let mut sites = Vec::new();
        for &site in required {
            sites.push(self.on_plate(site));
            if !self.are_apart(&sites) {
                sites.pop();
            }
        }
        self.fixed = sites.len();
        let mut layout = self.tried(sites)?;
        let (mut best, mut idle) = (layout.clone(), 0);
        while !self.holds(&best) && idle < MOST_IDLE_SETS && self.centres(&layout.sites).len() < MOST_STOPS {
            let done = (layout.drive / self.drive).max(self.centres(&layout.sites).len() as f64 / MOST_STOPS as f64);
            self.progress.begin([0.5 * done, 0.5 * done + 0.1]);
            layout = self.with_one_more(&layout)?;
            idle += 1;
            if layout.drive > best.drive * (1.0 + LEAST_GAIN) || self.holds(&layout) {
                (best, idle) = (layout.clone(), 0);
            }
        }
        let count = best.sites.len();
        for index in (self.fixed..count.saturating_sub(1)).rev() {
            self.progress.begin([index + 1, index].map(|left| 1.0 - 0.4 * left as f64 / count as f64));
            let mut fewer = best.sites.clone();
            fewer.remove(index);
            let fewer = self.slid(fewer)?;
            best = if fewer.drive >= best.drive { fewer } else { best };
        }
        Ok(best)
    }

    fn holds(&self, layout: &Layout) -> bool {
        layout.drive >= self.drive
    }

    /// Tries the place of the collapse, and the places on each mirror beside it, which take fewer stops.
    fn with_one_more(&mut self, layout: &Layout) -> Result<Layout, SolveError> {
        let on_mirrors = self.maps.iter().map(|map| layout.deepest.lerp(&map.apply(layout.deepest), 0.5));
        let places: Vec<Point> = on_mirrors.chain([layout.deepest]).map(|place| self.on_plate(place)).collect();
        let (mut taken, mut best) = (self.centres(&layout.sites), None);
        for place in places {
            if taken.iter().any(|centre| (centre - place).norm() < (2.0 * self.radius).max(MERGING / 2.0)) {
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
        let mut slide = FIRST_SLIDE * (self.model.plate.area() / self.centres(&sites).len().max(1) as f64).sqrt();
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
            match self.are_apart(&sites).then(|| self.tried(sites)).transpose()? {
                Some(tried) if tried.drive > best.drive => best = tried,
                _ => slide /= 2.5,
            }
        }
        Ok(best)
    }

    fn tried(&mut self, sites: Vec<Point>) -> Result<Layout, SolveError> {
        let corner = |index: usize| {
            let (sine, cosine) = (std::f64::consts::TAU * index as f64 / CORNERS as f64).sin_cos();
            Point::new(cosine, sine) * self.radius
        };
        let stop = |centre: Point| {
            let corners: Vec<Point> = (0..CORNERS).map(|index| centre + corner(index)).collect();
            Stop {
                region: Region::new(&[outline::polygon(&corners)]),
                level: self.level,
                is_above: false,
                adhesion: 0.0,
            }
        };
        let stops = self.centres(&sites).into_iter().map(stop).chain(self.model.stops.iter().cloned()).collect();
        let plate =
            WholePlate::new(System::new(&Model { stops, ..self.model.clone() }, self.space.clone()), COARSE_LANDING);
        let meshed = Meshed { plan: self.plan.clone(), plate, pace: COARSE_PACE, last_touch: Touch::Substrate };
        let mut path = match Path::at_rest(meshed, None, &mut self.progress)? {
            Ok(path) => path,
            Err((_, x)) => {
                let deepest =
                    under_lowest_node(Function { space: &self.space, u: &x[..self.space.node_count()] }).point;
                return Ok(Layout { pulls: vec![Point::zeros(); sites.len()], sites, drive: 0.0, deepest });
            }
        };
        let mut drive = self.drive;
        while let Some(limit_point) = path.walk(self.drive.powi(2), Direction::Up, &mut self.progress, &mut |_| {})? {
            if !path.jump(limit_point.fallen, limit_point.beyond, &mut self.progress)? {
                drive = limit_point.lambda.sqrt();
                break;
            }
        }
        let pulls = self.pulls(&sites, &path.state().x, &path.reading.stop_forces);
        Ok(Layout { sites, drive, deepest: path.reading.deepest, pulls })
    }

    fn pulls(&self, sites: &[Point], x: &[f64], stop_forces: &[f64]) -> Vec<Point> {
        let mut first_stop = 0;
        let pull = |&site: &Point| {
            let force = stop_forces[first_stop];
            first_stop += self.centres(&[site]).len();
            // Across a stop, which may be wide enough to hold the plate level within.
            let reach = self.radius + MERGING;
            let around = [Point::x(), -Point::x(), Point::y(), -Point::y()].map(|way| site + way * reach);
            let u: Vec<f64> = Sampler::new(&self.space, around.into_iter()).values(x).collect();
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

    fn are_apart(&self, sites: &[Point]) -> bool {
        let centres = self.centres(sites);
        let is_clear =
            |index: usize| centres[..index].iter().all(|other| (other - centres[index]).norm() >= 2.0 * self.radius);
        (0..centres.len()).all(is_clear)
    }

    /// The nearest place where a whole stop lies on solid plate, clear of its own images.
    fn on_plate(&self, place: Point) -> Point {
        let (plate, place) = (&self.model.plate, self.merged(place, MERGING.max(2.0 * self.radius)));
        let around = |step: usize| {
            let (ring, angle) = (step.div_ceil(DIRECTIONS), std::f64::consts::TAU * step as f64 / DIRECTIONS as f64);
            let moved = place + Point::new(angle.cos(), angle.sin()) * RING_SPACING * ring as f64 * self.radius;
            self.merged(moved, 2.0 * self.radius)
        };
        let fits =
            |&own: &Point| plate.holds(own) && plate.nearest_edge(own).1 >= self.radius && self.are_apart(&[own]);
        (0..=RINGS * DIRECTIONS).map(around).find(fits).unwrap_or_else(|| self.partly_on_plate(place))
    }

    /// For a part that is too narrow for a stop: out of any hole, and off the edge as far as there is room.
    fn partly_on_plate(&self, place: Point) -> Point {
        let (nearest, distance) = self.model.plate.nearest_edge(place);
        if self.model.plate.holds(place) && distance > self.radius / 2.0 {
            return place;
        }
        let (edge, inward) = (
            self.model.plate.point_at(nearest),
            left_of(self.model.plate.sides()[nearest.side].curve.tangent(nearest.t)),
        );
        let mut moved = [0.5, 0.1, 0.01].into_iter().map(|share| edge + inward * share * self.radius);
        self.merged(moved.find(|&place| self.model.plate.holds(place)).unwrap_or(edge), self.radius / 4.0)
    }
}
