//! A file's layers for the eye, in a bounded number of lines however large the die.

use serde::Serialize;
use utoipa::ToSchema;

use super::read::{self, LayerSummary, LayoutFile};
use super::select;
use super::selection::{Choice, Place};
use numerics::geometry::{Bounds, Curve};
use study::{Limits, Refusal, length_unit_name};

/// Over all layers. A browser draws so many in a frame or two.
const MOST_CURVES: usize = 60_000;
const MOST_LAYERS: usize = 100;
/// For each eighth of a circle.
const CHORDS: usize = 3;

/// Numbers stay in the file's own units.
#[derive(Debug, Serialize, ToSchema)]
pub struct Sketch {
    /// How long one of the file's units is; null if the file does not say.
    unit: Option<String>,
    cells: Vec<String>,
    /// The first hundred.
    layers: Vec<SketchedLayer>,
}

#[derive(Debug, Serialize, ToSchema)]
struct SketchedLayer {
    name: String,
    /// The names that an OASIS file gives to it.
    aliases: Vec<String>,
    /// Of the whole layer: left, bottom, right and top.
    #[schema(min_items = 4, max_items = 4)]
    bounds: [f64; 4],
    /// Its shapes as polylines.
    lines: Vec<Vec<[f64; 2]>>,
    /// Each stands for shapes that are too many to list. A smaller `window` shows them.
    boxes: Vec<Vec<[f64; 2]>>,
}

pub fn sketch(bytes: &[u8], choice: &Choice, limits: &Limits) -> Result<Sketch, Refusal> {
    let file = read::read(bytes, choice.cell.as_deref(), limits.curves)?;
    select::require_cell(&file)?;
    let window = if let Place::Within(window) = choice.place()? { window } else { Bounds::ALL };
    let shown: Vec<&LayerSummary> =
        file.layers.iter().filter(|layer| Bounds::ALL.holds(layer.bounds)).take(MOST_LAYERS).collect();
    let layers = shown.iter().map(|layer| sketched(&file, layer, window, MOST_CURVES / shown.len())).collect();
    Ok(Sketch { unit: file.unit.map(length_unit_name), cells: file.cells.clone(), layers })
}

fn sketched(file: &LayoutFile, summary: &LayerSummary, window: Bounds, most_curves: usize) -> SketchedLayer {
    let (layer, boxes) = file.sketch(summary, window, most_curves);
    let chains = layer.strokes.iter().chain(&layer.dashed).chain(layer.solids.iter().flatten());
    SketchedLayer {
        name: summary.name.clone(),
        aliases: summary.aliases.clone(),
        bounds: summary.bounds.to_array(),
        lines: chains.map(|chain| polyline(chain)).collect(),
        boxes: boxes.iter().map(|chain| polyline(chain)).collect(),
    }
}

fn polyline(chain: &[Curve]) -> Vec<[f64; 2]> {
    let chords = |curve: &Curve| if curve.is_straight() { 1 } else { CHORDS * curve.feature_count().min(8) };
    let rest = chain.iter().flat_map(|curve| curve.samples(chords(curve)).skip(1));
    [chain[0].point(0.0)].into_iter().chain(rest).map(Into::into).collect()
}
