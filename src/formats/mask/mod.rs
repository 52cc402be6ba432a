//! A mask as GDSII and as DXF.

mod dxf;
mod gdsii;
#[cfg(test)]
mod tests;

use numerics::geometry::boolean::difference;
use numerics::geometry::{Curve, Point};

pub use dxf::dxf;
pub use gdsii::gdsii;

/// So a circle has 128 sides, which stray from it by 3e-4 of its radius.
const CHORDS_PER_FEATURE: usize = 16;

/// An outline, and then its holes.
type Piece = Vec<Vec<Curve>>;

/// What lies in any of `kept` and in none of `removed`.
fn pieces(kept: &[Vec<Curve>], removed: &[Vec<Curve>]) -> Vec<Piece> {
    let chain = |parts: Vec<numerics::geometry::boolean::Part>| parts.into_iter().map(|part| part.curve).collect();
    if kept.is_empty() {
        Vec::new()
    } else {
        difference(kept, removed).into_iter().map(|rings| rings.into_iter().map(chain).collect()).collect()
    }
}

/// The plate is one piece as it stands. The shapes of other layers may overlap.
fn pieces_of_layer(index: usize, chains: &[Vec<Curve>]) -> Vec<Piece> {
    if index == 0 { vec![chains.to_vec()] } else { pieces(chains, &[]) }
}

/// Without its end.
fn corners(curve: &Curve) -> impl Iterator<Item = Point> {
    let count = if curve.is_straight() { 1 } else { CHORDS_PER_FEATURE * curve.feature_count() };
    curve.samples(count).take(count)
}
