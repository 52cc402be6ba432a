//! Some layers less others, as connected pieces.

use super::notes::{counted_note, note};
use super::piece::Piece;
use super::read::Layer;
use super::region::Reading;
use super::{arcs, repair};
use numerics::geometry::boolean::{Tolerance, difference_within};
use numerics::geometry::{Curve, Point};
use study::result::OutlineNote;
use study::{Refusal, contain_panic};

pub struct Combined {
    /// Largest first.
    pub pieces: Vec<Piece>,
    pub notes: Vec<OutlineNote>,
    /// The widest gap that was closed, or would have been.
    pub join: f64,
}

pub fn combine(reading: Reading, [kept, removed]: [&[Layer]; 2]) -> Result<Combined, Refusal> {
    let join = reading.precision.widest_gap();
    contain_panic(|| {
        let mut notes = Vec::new();
        let [kept, removed] = [kept, removed].map(|layers| reading.region(layers, &mut notes));
        let [exact, joined] = [reading.precision.exact(), reading.precision.joining()]
            .map(|tolerance| pieces(&kept, &removed, tolerance));
        let gap = closed_gap(&exact, &joined, join);
        notes.extend(gap.map(|place| {
            let message =
                format!("gaps and slivers of up to {join:.2e} between shapes were closed; `join` sets that width");
            note("closed_gaps", message, Some(place))
        }));
        let mut pieces = if gap.is_some() { joined } else { exact };
        let cracks: Vec<Point> = pieces.iter_mut().flat_map(|piece| repair::close_cracks(piece, join)).collect();
        notes.extend(counted_note("closed_gaps", &cracks, |count| {
            format!("{count} hairline cracks or needles were removed; a smaller `join` keeps them")
        }));
        pieces.sort_by(|a, b| b.area.total_cmp(&a.area));
        Combined { pieces, notes, join }
    })
    .map_err(Refusal::new)
}

fn pieces(kept: &[Vec<Curve>], removed: &[Vec<Curve>], tolerance: Tolerance) -> Vec<Piece> {
    let parted = |piece: Piece| match repair::parted_at_corners(&piece, tolerance) {
        Some(parts) => parts.into_iter().map(Piece::new).collect(),
        None => vec![piece],
    };
    difference_within(kept, removed, tolerance)
        .into_iter()
        .map(|rings| Piece::new(rings.into_iter().map(repair::ring_of).collect()))
        .flat_map(parted)
        // A sliver no wider than the gaps at its own joints has no area to speak of.
        .filter(|piece| piece.area > tolerance.shortest_part() * piece.bounds.size() / 2.0)
        .collect()
}

/// A place on an edge that joining has removed. A neck narrower than the gap is found only by the count of pieces.
fn closed_gap(exact: &[Piece], joined: &[Piece], join: f64) -> Option<Point> {
    let line = |[from, to]: [Point; 2]| rstar::primitives::Line::<[f64; 2]>::new(from.into(), to.into());
    let edges = rstar::RTree::bulk_load(joined.iter().flat_map(Piece::sides).map(line).collect());
    let rings = |pieces: &[Piece]| (pieces.len(), pieces.iter().map(|piece| piece.rings.len()).sum::<usize>());
    let removed = exact.iter().find_map(|piece| {
        // Curves are taken as polygons, which differ a little where they are cut differently.
        let is_curved = !piece.rings.iter().flatten().all(Curve::is_straight);
        let reach = 3.0 * join + if is_curved { 1e-4 * piece.bounds.size() } else { 0.0 };
        let mut middles = piece.sides().map(|[from, to]| (from + to) / 2.0);
        middles.find(|&middle| edges.locate_within_distance(middle.into(), reach * reach).next().is_none())
    });
    removed.or_else(|| Some(exact.last().filter(|_| rings(exact) != rings(joined))?.inner_point()))
}

/// Gives runs of short sides back as the arcs that they trace.
pub fn fit_arcs(pieces: &mut [Piece], grid: Option<f64>) -> Option<OutlineNote> {
    let mut fitted = Vec::new();
    for piece in pieces {
        *piece = Piece::new(piece.rings.iter().map(|ring| arcs::fit(ring.clone(), grid, &mut fitted)).collect());
    }
    counted_note("fitted_arcs", &fitted, |count| {
        format!("{count} runs of short sides were read as the arcs that they trace; `keep_polygons` keeps them")
    })
}
