//! The edges of a conductor, on a grid of cells through which rays are cast.

use crate::geometry::{Bounds, Plate, Point, Support, edges_of, left_of};

/// Curves are taken as chords that stray by this much on the normalised plate.
const FLATNESS: f64 = 1e-5;
/// The grid covers the normalised plate, which is all that an electrode can matter for, and a margin.
const REACH: f64 = 2.0;
const MOST_CELLS_ACROSS: f64 = 1000.0;

/// With the conductor on its left.
#[derive(Clone, Copy)]
struct Wall {
    ends: [Point; 2],
    is_held: bool,
}

pub struct Hit {
    pub distance: f64,
    pub is_entering: bool,
    /// The conductor goes on there, beyond what is drawn.
    pub is_held: bool,
}

pub struct Walls {
    cells: Vec<Vec<Wall>>,
    across: usize,
}

impl Walls {
    pub fn of_plate(plate: &Plate) -> Self {
        let walls = plate.sides().iter().flat_map(|side| {
            let wall = |span: [f64; 2]| Wall {
                ends: span.map(|t| side.curve.point(t)),
                is_held: side.support != Support::Free,
            };
            side.curve.flat_spans(FLATNESS).into_iter().map(wall)
        });
        Self::new(walls.collect())
    }

    pub fn of_electrode(rings: &[Vec<Point>]) -> Self {
        Self::new(rings.iter().flat_map(|ring| edges_of(ring)).map(|ends| Wall { ends, is_held: false }).collect())
    }

    fn new(walls: Vec<Wall>) -> Self {
        let across = (2.0 * (walls.len() as f64).sqrt()).clamp(1.0, MOST_CELLS_ACROSS) as usize;
        let mut grid = Self { cells: vec![Vec::new(); across * across], across };
        for wall in walls {
            let Bounds { low, high } = Bounds::around(wall.ends);
            let [[left, bottom], [right, top]] = [low, high].map(|corner| grid.cell_of(corner));
            for (i, j) in (left..=right).flat_map(|i| (bottom..=top).map(move |j| (i, j))) {
                grid.cells[j * across + i].push(wall);
            }
        }
        grid
    }

    fn cell_size(&self) -> f64 {
        2.0 * REACH / self.across as f64
    }

    /// The outermost cells reach on for ever.
    fn cell_of(&self, point: Point) -> [usize; 2] {
        [point.x, point.y].map(|x| (((x + REACH) / self.cell_size()) as usize).min(self.across - 1))
    }

    /// The nearest crossing that is `wanted`, along a unit `direction`.
    pub fn cast(&self, start: Point, direction: Point, wanted: impl Fn(&Hit) -> bool) -> Option<Hit> {
        let mut cell = self.cell_of(start);
        loop {
            let exits = [0, 1].map(|axis| {
                let border = cell[axis] + usize::from(direction[axis] > 0.0);
                let is_last = border == 0 || border == self.across || direction[axis] == 0.0;
                if is_last {
                    f64::INFINITY
                } else {
                    (border as f64 * self.cell_size() - REACH - start[axis]) / direction[axis]
                }
            });
            let axis = usize::from(exits[1] < exits[0]);
            let hits =
                self.cells[cell[1] * self.across + cell[0]].iter().filter_map(|wall| wall.met_by(start, direction));
            let nearest = hits.filter(&wanted).min_by(|a, b| a.distance.total_cmp(&b.distance));
            if exits[axis].is_infinite() || nearest.as_ref().is_some_and(|hit| hit.distance <= exits[axis] + 1e-12) {
                return nearest;
            }
            cell[axis] = if direction[axis] > 0.0 { cell[axis] + 1 } else { cell[axis] - 1 };
        }
    }

    pub fn holds(&self, point: Point) -> bool {
        // Along no line that a layout is drawn on.
        self.cast(point, Point::new(0.28, 0.96), |_| true).is_some_and(|hit| !hit.is_entering)
    }
}

impl Wall {
    fn met_by(&self, start: Point, direction: Point) -> Option<Hit> {
        let [a, b] = self.ends.map(|end| direction.perp(&(end - start)));
        if a * b > 0.0 || a == b {
            return None;
        }
        let distance = (self.ends[0].lerp(&self.ends[1], a / (a - b)) - start).dot(&direction);
        let is_entering = left_of(self.ends[1] - self.ends[0]).dot(&direction) > 0.0;
        (distance > 0.0).then_some(Hit { distance, is_entering, is_held: self.is_held })
    }
}
