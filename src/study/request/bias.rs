//! `geometry.bias`, and what it does to the plate beyond moving its edges.

use crate::Refusal;
use crate::refusal::{coordinates, rounded};
use crate::warning::OutlineNote;
use numerics::geometry::{Biased, Curve, Loss, Plate, Side, Support};

/// In biases, how far an edge of the biased plate may lie from its counterpart on the drawn one.
const FARTHEST_COUNTERPART: f64 = 3.0;

pub fn apply(drawn: &Plate, bias: f64, anchors: &[Vec<Curve>]) -> Result<(Plate, Vec<OutlineNote>), Refusal> {
    if bias.abs() > drawn.frame().scale {
        return Err(Refusal::new(format!(
            "The bias is {bias:?}, which is over half of the plate's size. Give it in the unit of the plate's shapes."
        )));
    }
    let Biased { rings, losses } = drawn.biased(bias, anchors);
    if rings.is_empty() {
        return Err(Refusal::new(format!("A bias of {bias:?} etches the whole plate away. Give a smaller one.")));
    }
    let plate = Plate::supported(rings, anchors).map_err(|error| {
        let at = coordinates(error.place);
        let message = format!("At {at}, a bias of {bias:?} makes two edges just touch. Change it slightly.");
        Refusal { place: Some(error.place), ..Refusal::new(message) }
    })?;
    let of_loss = |kind: Loss| {
        let places: Vec<[f64; 2]> = losses.iter().filter(|(loss, _)| *loss == kind).map(|&(_, place)| place).collect();
        let (place, count, width) = (*places.first()?, places.len(), rounded(2.0 * bias.abs(), 4));
        let (code, effect) = match kind {
            Loss::ClosedHole => ("hole_closed", format!("closes {count} of the holes")),
            Loss::NarrowFeature if bias > 0.0 => ("slot_closed", format!("closes slots narrower than {width}")),
            Loss::NarrowFeature => ("beam_vanished", format!("makes beams narrower than {width} vanish")),
            Loss::LoosePiece => ("piece_dropped", format!("parts the plate, and {count} of its pieces are left out")),
        };
        Some(note(bias, code, &effect, place))
    };
    let of_losses = [Loss::ClosedHole, Loss::NarrowFeature, Loss::LoosePiece].into_iter().filter_map(of_loss);
    let notes = of_losses.chain(changed_anchors(drawn, &plate, bias, anchors)).chain(moved_supports(drawn, bias));
    let notes = notes.collect();
    Ok((plate, notes))
}

fn note(bias: f64, code: &str, effect: &str, place: [f64; 2]) -> OutlineNote {
    let message = format!("the bias of {} {effect}, first near {}", rounded(bias, 4), coordinates(place));
    OutlineNote { code: code.into(), message, layer: None, place: Some(place) }
}

fn middle(plate: &Plate, side: &Side) -> [f64; 2] {
    plate.frame().restore(side.curve.point(0.5))
}

/// The least over-etch frees an end that only abuts its anchor, and so makes a cantilever of a bridge.
fn changed_anchors(drawn: &Plate, biased: &Plate, bias: f64, anchors: &[Vec<Curve>]) -> Option<OutlineNote> {
    if anchors.is_empty() {
        return None;
    }
    let (before, after) = (drawn.anchored(anchors).ok()?, biased.anchored(anchors).ok()?);
    let (larger, smaller, code, effect) = match bias < 0.0 {
        true => (&before, &after, "anchor_lost", "pulls the plate off an anchor, which no longer holds it there"),
        false => (&after, &before, "anchor_reached", "grows the plate onto an anchor, which now clamps it there"),
    };
    let is_clamped = |side: &Side| side.support == Support::Clamped;
    let reach = FARTHEST_COUNTERPART * bias.abs() / smaller.frame().scale;
    // Where the smaller plate has no edge at all, only an overhang beyond the anchor has come or gone.
    let is_loose_in_smaller = |place: &[f64; 2]| {
        let point = smaller.frame().normalise((*place).into());
        let nearest_clamp = smaller.nearest_edge_where(point, is_clamped);
        smaller.nearest_edge(point).1 <= reach && nearest_clamp.is_none_or(|(_, distance)| distance > reach)
    };
    let mut clamps = larger.sides().iter().filter(|side| is_clamped(side)).map(|side| middle(larger, side));
    clamps.find(is_loose_in_smaller).map(|place| note(bias, code, effect, place))
}

/// An etch that narrows a beam does not shorten its span. If no edge is free, the span is what the bias is meant for.
fn moved_supports(drawn: &Plate, bias: f64) -> Option<OutlineNote> {
    let held = drawn.sides().iter().find(|side| side.support != Support::Free).filter(|_| drawn.has(Support::Free))?;
    let effect = "changes the span too, which `anchors` would keep: it moves the held edges like the free ones";
    Some(note(bias, "supports_moved", effect, middle(drawn, held)))
}

/// Adds to a refusal of the biased plate what may have caused it.
pub fn blame(refusal: Refusal, notes: &[OutlineNote]) -> Refusal {
    let causes = notes.iter().map(|note| format!(" Note that {}.", note.message));
    Refusal { message: [refusal.message.clone()].into_iter().chain(causes).collect(), ..refusal }
}
