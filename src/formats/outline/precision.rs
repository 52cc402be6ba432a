//! How exactly a file's shapes were meant. That follows its grid and the size of a usual shape, never the size of the
//! whole drawing, which one far mark can make as large as a wafer.

use super::read::Layer;
use numerics::geometry::boolean::Tolerance;
use numerics::geometry::{Bounds, Curve, Point};

/// Rounding each of two shapes to the grid can part them by up to √2 steps.
const GRID_STEPS: f64 = 2.0;
/// A file without a grid is taken to have its coordinates' last digit as one, if that is within these shares of a
/// usual shape. Coarser digits are the designer's round numbers.
const FINEST_GRID: f64 = 1e-6;
const COARSEST_GRID: f64 = 1e-4;
/// Of the largest coordinate, well above what turning and moving a shape does to it.
const ROUNDING: f64 = 1e-11;

#[derive(Debug, Clone, Copy)]
pub struct Precision {
    /// The widest gap that the grid explains.
    pub grid_gap: f64,
    /// As the user set it.
    pub join: Option<f64>,
    rounding: f64,
}

impl Precision {
    pub fn of(layers: &[Layer], grid: Option<f64>, join: Option<f64>) -> Self {
        let chains = || {
            layers
                .iter()
                .flat_map(|layer| layer.strokes.iter().chain(&layer.dashed).chain(layer.solids.iter().flatten()))
        };
        let mut sizes: Vec<f64> = chains().map(|chain| Bounds::of_curves(chain).size()).collect();
        sizes.sort_by(f64::total_cmp);
        let usual = sizes.get(sizes.len().saturating_sub(1) / 2).copied().unwrap_or(0.0);
        let corners = || chains().flatten().filter(|curve| curve.is_straight()).map(|line: &Curve| line.point(0.0));
        let grid = grid.or_else(|| last_digit(corners, usual)).unwrap_or(FINEST_GRID * usual);
        let rounding = ROUNDING * chains().flatten().map(|curve| curve.point(0.0).amax()).fold(usual, f64::max);
        Self { grid_gap: (GRID_STEPS * grid).max(rounding), join, rounding }
    }

    pub fn widest_gap(&self) -> f64 {
        self.join.unwrap_or(self.grid_gap).max(self.rounding)
    }

    /// Closes the gaps.
    pub fn joining(&self) -> Tolerance {
        Tolerance { join: self.widest_gap(), ..self.exact() }
    }

    /// Closes only what rounding has opened.
    pub fn exact(&self) -> Tolerance {
        // Parts shorter than twenty times the flatness are dropped, which is then the grid's gap.
        let flatness = (self.grid_gap / 20.0).max(self.rounding);
        Tolerance { flatness, join: self.rounding.max(flatness / 100.0) }
    }
}

fn last_digit<I: Iterator<Item = Point>>(corners: impl Fn() -> I, usual: f64) -> Option<f64> {
    let fits = |step: &f64| corners().all(|corner| corner.iter().all(|x| (x / step - (x / step).round()).abs() < 1e-3));
    let coarsest = 10f64.powf((COARSEST_GRID * usual).log10().floor());
    let mut steps =
        [10.0, 1.0, 0.1].map(|factor| factor * coarsest).into_iter().filter(|step| *step >= FINEST_GRID * usual);
    steps.find(fits).filter(|step| *step <= coarsest)
}
