//! One run, as smooth measures of how near it comes to landing on the targets.
//!
//! The landing point jumps as holes move, but the cube of the gap does not. That cube tells the time that each place
//! still needs, and is called its level here.

use numerics::fem::Basis;
use numerics::geometry::{Bounds, Point};
use numerics::run::{Field, Solution};

/// Along each side of the plate. Each cell has its own rival, so that rivals which tie do not stall the search.
const CELLS: usize = 4;
/// Of a trough's width: the step over which a slope is taken, and how near a trough must be to be followed itself.
const SLOPE_STEP: f64 = 0.35;
const CAPTURE: f64 = 0.5;
const RIM_POINTS: u32 = 12;

/// Of a trough on the plate without its holes: the radius, and the rise in level over that.
#[derive(Debug, Clone, Copy)]
pub struct TroughSize {
    pub width: f64,
    pub depth: f64,
}

pub struct Landing {
    pub solution: Solution,
    /// What turns u into air gaps.
    pub depth_scale: f64,
}

/// Levels are in depths of a trough.
#[derive(Default)]
pub struct Measures {
    /// From each target to its trough, along x and y.
    pub offsets: Vec<f64>,
    /// The level of each target over that of the first.
    pub ties: Vec<f64>,
    /// The least level of a plate that does not land.
    pub shortfall: f64,
    /// The level of each cell over that of the targets.
    pub leads: Vec<f64>,
}

/// From the triangle that holds the point, or most nearly does. Its sides are taken as straight.
fn value_at(field: &Field, point: Point) -> f64 {
    let coordinates = |cell: &[u32]| {
        let [a, b, c] = [0, 1, 2].map(|corner| Point::from(field.points[cell[corner] as usize]) - point);
        let areas = [b.perp(&c), c.perp(&a), a.perp(&b)];
        areas.map(|area| area / areas.iter().sum::<f64>())
    };
    let inwardness = |at: &[f64; 3]| at[0].min(at[1]).min(at[2]);
    let cells = field.cells.chunks(field.nodes_per_cell()).map(|cell| (cell, coordinates(cell)));
    let (cell, at) = cells.max_by(|a, b| inwardness(&a.1).total_cmp(&inwardness(&b.1))).expect("a mesh has triangles");
    let at = at.map(|share| share.max(0.0));
    let basis = Basis::new(field.degree);
    let weights = basis.values(at.map(|share| share / at.iter().sum::<f64>()));
    cell.iter().zip(weights).map(|(&node, weight)| weight * field.u[node as usize]).sum()
}

/// The furthest that one of `points` lies from all `others`.
pub fn furthest(points: &[Point], others: &[Point]) -> f64 {
    let distance = |point: &Point| others.iter().map(|other| (point - other).norm()).fold(f64::INFINITY, f64::min);
    points.iter().map(distance).fold(0.0, f64::max)
}

impl Landing {
    fn level_of(&self, u: f64) -> f64 {
        (1.0 + u * self.depth_scale).max(0.0).powi(3)
    }

    fn level_at(&self, point: Point) -> f64 {
        self.level_of(value_at(&self.solution.field, point))
    }

    /// Each with its level.
    fn troughs(&self) -> impl Iterator<Item = (Point, f64)> {
        self.solution.troughs.iter().map(|trough| (trough.point.into(), self.level_of(trough.u)))
    }

    fn nearest_trough(&self, target: Point) -> Option<(Point, f64)> {
        self.troughs().min_by(|a, b| (a.0 - target).norm().total_cmp(&(b.0 - target).norm()))
    }

    pub fn points(&self) -> Vec<Point> {
        self.solution
            .touchdown
            .iter()
            .filter(|own| !own.is_above)
            .flat_map(|own| &own.points)
            .map(|&point| point.into())
            .collect()
    }

    pub fn miss(&self, targets: &[Point]) -> Option<f64> {
        let points = self.points();
        (!points.is_empty()).then(|| furthest(&points, targets).max(furthest(targets, &points)))
    }

    /// The lag of the first trough that does not land.
    pub fn lead(&self) -> Option<f64> {
        let landed = &self.solution.touchdown.as_ref()?.points;
        self.solution.troughs.iter().skip(1).find(|trough| !landed.contains(&trough.point))?.lag
    }

    pub fn depth_of_trough(&self, width: f64) -> Option<f64> {
        let (centre, level) = self.troughs().next()?;
        let angles = (0..RIM_POINTS).map(|index| std::f64::consts::TAU * f64::from(index) / f64::from(RIM_POINTS));
        let rim: f64 = angles.map(|angle| self.level_at(centre + width * Point::new(angle.cos(), angle.sin()))).sum();
        Some(rim / f64::from(RIM_POINTS) - level)
    }

    pub fn has_trough_at(&self, target: Point, size: TroughSize) -> bool {
        self.nearest_trough(target).is_some_and(|(point, _)| (point - target).norm() < CAPTURE * size.width)
    }

    /// Unless it `follows_troughs`, an offset is that which the slope at the target suggests.
    pub fn measures(&self, targets: &[Point], size: TroughSize, bounds: Bounds, follows_troughs: bool) -> Measures {
        let guess = |target: Point| {
            let step = SLOPE_STEP * size.width;
            let fall =
                |way: Point| (self.level_at(target - step * way) - self.level_at(target + step * way)) / (2.0 * step);
            (
                target + Point::new(fall(Point::x()), fall(Point::y())) * size.width.powi(2) / (2.0 * size.depth),
                self.level_at(target),
            )
        };
        let own = targets
            .iter()
            .map(|&target| self.nearest_trough(target).filter(|_| follows_troughs).unwrap_or_else(|| guess(target)));
        let (places, levels): (Vec<Point>, Vec<f64>) = own.unzip();
        let last = levels.iter().copied().fold(0.0, f64::max);

        let is_clear = |(point, _): &(Point, f64)| targets.iter().all(|target| (point - target).norm() > size.width);
        let field = &self.solution.field;
        let nodes =
            field.points.iter().zip(&field.u).map(|(&point, &u)| (point.into(), self.level_of(u))).filter(is_clear);
        let rivals = self
            .troughs()
            .filter(|trough| if follows_troughs { !places.contains(&trough.0) } else { is_clear(trough) });
        let mut leads = vec![1.0f64; CELLS * CELLS];
        for (point, level) in nodes.chain(rivals) {
            let shares = (point - bounds.low).component_div(&(bounds.high - bounds.low));
            let [column, row] = [shares.x, shares.y].map(|share| ((share * CELLS as f64) as usize).min(CELLS - 1));
            leads[row * CELLS + column] = leads[row * CELLS + column].min((level - last) / size.depth);
        }
        let lowest = self.troughs().next().filter(|_| self.solution.touchdown.is_none());
        Measures {
            offsets: places
                .iter()
                .zip(targets)
                .flat_map(|(place, target)| [place.x - target.x, place.y - target.y])
                .collect(),
            ties: levels[1..].iter().map(|level| (level - levels[0]) / size.depth).collect(),
            shortfall: lowest.map_or(0.0, |(_, level)| level / size.depth),
            leads,
        }
    }
}
