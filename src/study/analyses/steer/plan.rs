//! The order of the search. It goes in rounds, each of a wide survey, descents from the best that it finds, and full
//! runs on the best of those. A task depends only on the stages before its own, so the outcome is the same with any workers.

use std::ops::Range;

use super::landing::furthest;
use super::result::{Layout, Trial, Tried};
use numerics::geometry::Point;

/// Tasks in each round.
const SURVEYS: usize = 4;
const DESCENTS: usize = 6;
const ROUND: usize = SURVEYS + DESCENTS + 1;
const MOST_ROUNDS: usize = 10;
/// Of the plate's size. Layouts that are nearer would descend to the same end.
const ALIKE: f64 = 0.06;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stage {
    Survey,
    Descent,
    Proof,
}

/// That of a task, with all of its tasks in that round.
pub fn stage_of(index: usize) -> (Stage, Range<usize>) {
    let first = index - index % ROUND;
    match index - first {
        place if place < SURVEYS => (Stage::Survey, first..first + SURVEYS),
        place if place < SURVEYS + DESCENTS => (Stage::Descent, first + SURVEYS..first + ROUND - 1),
        _ => (Stage::Proof, index..index + 1),
    }
}

pub fn proofs(trials: &[Trial]) -> impl Iterator<Item = &Trial> {
    trials.iter().filter(|trial| stage_of(trial.index).0 == Stage::Proof)
}

/// Those that come after these. None, once a layout has hit or the rounds have run out.
pub fn next_tasks(trials: &[Trial]) -> Range<usize> {
    let has_hit = proofs(trials).any(|trial| trial.best.as_ref().is_some_and(|best| best.hits));
    if has_hit || trials.len() >= MOST_ROUNDS * ROUND { 0..0 } else { stage_of(trials.len()).1 }
}

/// For a descent or a proof: the best layout of the stage before that is unlike any that has been taken.
pub fn start_of(index: usize, trials: &[Trial], size: f64) -> Option<&Tried> {
    let (stage, tasks) = stage_of(index);
    let before = if stage == Stage::Proof { Stage::Descent } else { Stage::Survey };
    let of_stage = |wanted: Stage| {
        trials.iter().filter(move |trial| trial.index < tasks.start && stage_of(trial.index).0 == wanted)
    };
    let mut candidates: Vec<&Tried> = of_stage(before).flat_map(|trial| &trial.tried).collect();
    candidates.sort_by(|a, b| a.compare(b));
    let points = |layout: &Layout| Vec::from_iter(layout.centers.iter().map(|&center| Point::from(center)));
    let mut taken: Vec<Vec<Point>> = of_stage(stage).filter_map(|trial| trial.start.as_ref()).map(points).collect();
    let alike = if stage == Stage::Proof { 0.0 } else { ALIKE * size };
    let mut fresh = candidates.into_iter().filter(|tried| {
        let own = points(&tried.layout);
        let is_new = taken.iter().all(|other| furthest(&own, other).max(furthest(other, &own)) > alike);
        taken.extend(is_new.then_some(own));
        is_new
    });
    fresh.nth(index - tasks.start)
}
