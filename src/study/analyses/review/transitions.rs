//! Follows troughs from one ε to the next, and finds where the touchdown set changes.

use std::cmp::Ordering;

use super::result::{Transition, TransitionKind};
use super::sample::Sample;
use crate::refusal::rounded;

/// Widths of intervals are in ln ε. Troughs can be matched across this one.
const WIDEST: f64 = 0.12;
/// A rival can dip below the chord of its lags by this times the width squared: six times the most that the
/// paper's plates show. So an interval could hide two jumps until it is narrower than that allows.
const DIP: f64 = 0.03;
const NARROWEST_HIDING_PLACE: f64 = 0.015;
/// A change that has no smooth function to follow is bracketed to this.
const BRACKET: f64 = 1.5e-3;
/// The barrier between two troughs grows as the square of the distance from their merge. So an error in the lags moves
/// the merge by its root, times up to this on clamped rectangles.
const MERGE_SHIFT: f64 = 0.65;
/// A jump is settled when a run lies this close to the root of the difference of the lags.
const ROOT: f64 = 5e-4;

#[derive(Default)]
pub struct Search {
    pub found: Vec<Transition>,
    /// The values of ε that would settle what is still open.
    pub wanted: Vec<f64>,
}

pub fn search(samples: &[Sample]) -> Search {
    let mut search = Search::default();
    for pair in samples.windows(2) {
        let (low, high) = (&pair[0], &pair[1]);
        let parts = (width(low, high) / WIDEST).ceil();
        match (low.troughs.is_empty(), high.troughs.is_empty()) {
            (false, false) if parts > 1.0 => {
                search.wanted.extend((1..parts as u32).map(|i| between(low, high, f64::from(i) / parts)))
            }
            (false, true) if parts > 1.0 => search.halve(low, high),
            (false, false) if may_hide_jumps(low, high) || loses_track(low, high) => search.halve(low, high),
            _ => {}
        }
    }
    // Troughs can be matched only between close neighbours.
    let is_close =
        |low: &Sample, high: &Sample| width(low, high) <= WIDEST && !low.troughs.is_empty() && !high.troughs.is_empty();
    samples.chunk_by(is_close).for_each(|chain| search.follow(chain));
    search.found = coalesced(search.found);
    search.wanted.sort_by(f64::total_cmp);
    search.wanted.dedup();
    search
}

fn width(low: &Sample, high: &Sample) -> f64 {
    (high.epsilon / low.epsilon).ln()
}

fn between(low: &Sample, high: &Sample, fraction: f64) -> f64 {
    rounded(low.epsilon * (fraction * width(low, high)).exp(), 9)
}

fn may_hide_jumps(low: &Sample, high: &Sample) -> bool {
    let width = width(low, high);
    let is_close_rival = |here: &Sample, there: &Sample| {
        here.troughs.iter().skip(1).any(|rival| {
            let is_twin = rival.lag <= here.error
                && there.successor(rival).is_some_and(|index| there.troughs[index].lag <= there.error);
            !is_twin && rival.lag < DIP * width * width
        })
    };
    width > NARROWEST_HIDING_PLACE && (is_close_rival(low, high) || is_close_rival(high, low))
}

/// Whether a trough of either set has no counterpart in the other run, as shortly before a merge.
fn loses_track(low: &Sample, high: &Sample) -> bool {
    let has_stray =
        |here: &Sample, there: &Sample| here.set().any(|index| there.successor(&here.troughs[index]).is_none());
    width(low, high) > BRACKET && (has_stray(low, high) || has_stray(high, low))
}

/// Noise makes mirror images merge at slightly different loads, and part again. Changes that their errors cannot tell
/// apart are one, or none if they undo each other.
fn coalesced(found: Vec<Transition>) -> Vec<Transition> {
    let overlap = |low: &Transition, high: &Transition| {
        let has_jump = [low.kind, high.kind].contains(&TransitionKind::Jump);
        !has_jump && high.epsilon - low.epsilon < low.epsilon_error + high.epsilon_error
    };
    let joined = |group: &[Transition]| {
        let [first, .., last] = group else { return group.first().cloned() };
        let kind = match last.after.len().cmp(&first.before.len()) {
            Ordering::Less => TransitionKind::Merge,
            Ordering::Equal => return None,
            Ordering::Greater => TransitionKind::Split,
        };
        let epsilon_error = first.epsilon_error.max(last.epsilon_error) + (last.epsilon - first.epsilon) / 2.0;
        let (epsilon, after) = (first.epsilon.midpoint(last.epsilon), last.after.clone());
        Some(Transition { epsilon, epsilon_error, kind, after, ..first.clone() })
    };
    found.chunk_by(overlap).filter_map(joined).collect()
}

impl Search {
    fn halve(&mut self, low: &Sample, high: &Sample) {
        self.wanted.push(between(low, high, 0.5));
    }

    /// The incumbents are the troughs that have stayed in the set since the last jump. Near a jump the set holds
    /// both parties, so only their all leaving it marks one.
    fn follow(&mut self, chain: &[Sample]) {
        let mut incumbents: Vec<usize> = chain[0].set().collect();
        for (step, pair) in chain.windows(2).enumerate() {
            let (low, high) = (&pair[0], &pair[1]);
            let successors = incumbents.iter().filter_map(|&index| high.successor(&low.troughs[index]));
            let staying: Vec<usize> = successors.filter(|&index| high.troughs[index].is_in_set).collect();
            if staying.is_empty() {
                self.jump(&chain[..step + 2], incumbents[0]);
                incumbents = high.set().collect();
                continue;
            }
            incumbents = staying;
            if joins(low, high) {
                self.bracket(low, high, TransitionKind::Merge);
            } else if joins(high, low) {
                self.bracket(low, high, TransitionKind::Split);
                incumbents = high.set().collect();
            }
        }
    }

    fn bracket(&mut self, low: &Sample, high: &Sample, kind: TransitionKind) {
        if width(low, high) > BRACKET {
            self.halve(low, high);
        }
        // Troughs with next to no barrier between them count as one, which costs about another bracket.
        let share = BRACKET.max(MERGE_SHIFT * low.error.max(high.error).sqrt());
        let epsilon_error = (high.epsilon - low.epsilon) / 2.0 + share * low.epsilon;
        let (before, after) = (low.points_of(low.set()), high.points_of(high.set()));
        self.found.push(Transition {
            epsilon: between(low, high, 0.5),
            epsilon_error,
            voltage: None,
            kind,
            before,
            after,
        });
    }

    /// The last of `chain` has a new leader, and `old` led in the one before.
    fn jump(&mut self, chain: &[Sample], old: usize) {
        let [.., low, high] = chain else { return };
        let race = race(chain, old).unwrap_or_default();
        let [.., ahead, behind] = race[..] else { return self.bracket(low, high, TransitionKind::Jump) };
        let ([from, to], [below, above]) =
            ([behind, ahead].map(|s| s.sample.epsilon), [behind, ahead].map(|s| s.margin));
        let root = from + (to - from) * below / (below - above);
        let nearest = (root - from).min(to - root);
        if nearest > ROOT * root {
            self.wanted.push(rounded(root, 9));
        }
        // The chord's own error is of second order; the lags' error moves the root along its slope.
        let slope = (race[0].margin - below) / (high.epsilon - from);
        let epsilon_error = nearest / 4.0 + low.error.max(high.error) / slope;

        // At the root both parties are in the set, mirror images and all. The new ones are those that stay in it.
        let at = if root - from < to - root { behind.sample } else { ahead.sample };
        let stays =
            |&index: &usize| high.successor(&at.troughs[index]).is_some_and(|next| high.troughs[next].is_in_set);
        let (new, old): (Vec<usize>, Vec<usize>) = at.set().partition(stays);
        let or_set_of = |troughs: Vec<usize>, sample: &Sample| match troughs.is_empty() {
            true => sample.points_of(sample.set()),
            false => at.points_of(troughs.into_iter()),
        };
        let (before, after) = (or_set_of(old, behind.sample), or_set_of(new, high));
        self.found.push(Transition {
            epsilon: root,
            epsilon_error,
            voltage: None,
            kind: TransitionKind::Jump,
            before,
            after,
        });
    }
}

/// Whether two troughs of one set, or the whole of a curve, become one point of the other.
fn joins(many: &Sample, few: &Sample) -> bool {
    let mut targets: Vec<usize> = many.set().filter_map(|index| few.successor(&many.troughs[index])).collect();
    targets.retain(|&index| few.troughs[index].is_in_set);
    targets.sort_unstable();
    let is_curve = |sample: &Sample| sample.troughs[0].points.len() > 1;
    targets.windows(2).any(|pair| pair[0] == pair[1]) || (is_curve(many) && !is_curve(few))
}

/// How the old and the new leader stand in one run.
#[derive(Clone, Copy)]
struct Standing<'a> {
    sample: &'a Sample,
    /// The old one's lag less the new one's.
    margin: f64,
}

/// From the last run back to the first in which the old leader is ahead; `None` if either is lost on the way.
fn race(chain: &[Sample], old: usize) -> Option<Vec<Standing<'_>>> {
    let [.., low, high] = chain else { return None };
    let (mut old, mut new) = (&high.troughs[high.successor(&low.troughs[old])?], &high.troughs[0]);
    let mut standings = Vec::new();
    for sample in chain.iter().rev() {
        (old, new) = (&sample.troughs[sample.successor(old)?], &sample.troughs[sample.successor(new)?]);
        standings.push(Standing { sample, margin: old.lag - new.lag });
        if old.lag < new.lag {
            return Some(standings);
        }
    }
    None
}
