//! Places holes so that the plate lands where the designer wants.

mod blank;
mod descent;
mod describe;
mod draw;
mod judge;
mod landing;
mod plan;
pub mod result;
mod room;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use crate::description::notation::load;
use crate::design::Design;
use crate::refusal::{coordinates, rounded};
use crate::request::steer::SteerRequest;
use crate::warning::Warning;
use crate::{Limits, Monitor, Refusal, SolveError, Task};
use blank::Blank;
use descent::Descent;
pub use describe::describe;
use draw::Drawer;
use judge::{Judge, Outcome};
use landing::furthest;
use numerics::geometry::Point;
use plan::Stage;
use result::{Layout, Nearness, Steering, Trial};
use room::Room;

/// Layouts in each task of a survey.
const SURVEYED: usize = 16;
/// Of a descent on coarse runs, and of one on full runs that just miss.
const COARSE_STEPS: usize = 10;
const FULL_STEPS: usize = 3;
/// A layout of more cost than this is too far from a hit for full runs to mend.
const MENDABLE: f64 = 60.0;
/// Of the plate's longer side.
const MISPLACEMENT: f64 = 0.01;
/// Of the clearance. A landing this near a target may be on the rim of a hole.
const AT_A_RIM: f64 = 1.3;
/// About so many runs' worth at each of up to three loads, in most searches.
pub const USUAL_COST: f64 = 40.0;

impl Design {
    fn steer_request(&self) -> &SteerRequest {
        self.request.steer.as_ref().expect("it has been asked for")
    }

    /// With the design that has none of those holes.
    fn blank(&self) -> Result<(Blank, Self), Refusal> {
        let blank = Blank::of(&self.request, self.steer_request())?;
        let plain = Self::of(blank.without_holes(), &Limits::only_triangles(self.settings.max_triangles));
        Ok((
            blank,
            plain.map_err(|refusal| {
                Refusal::new(format!("Without the holes to move, the plate is refused: {refusal}")).within("move")
            })?,
        ))
    }

    fn drawer<'a>(&self, plain: &Self, blank: &Blank, room: &'a Room<'a>) -> Drawer<'a> {
        let symmetries = if blank.has_like_holes() { plain.model.symmetries() } else { Vec::new() };
        Drawer::new(room, blank.holes.len(), symmetries, self.steer_request().within(room.size()))
    }

    pub fn check_steering(&self) -> Result<(), Refusal> {
        let Some(wanted) = &self.request.steer else { return Ok(()) };
        if self.request.vary.is_some() {
            return Err(Refusal::new(
                "A search for holes cannot be varied. Steer first, and then vary the `geometry` that it gives.",
            ));
        }
        if self.model.electrodes.iter().all(|electrode| electrode.above.is_some()) {
            return Err(Refusal::new(
                "Only a landing on the substrate can be steered. Steer the mirror image, with the electrode below.",
            ));
        }
        wanted.check(self.epsilons.len())?;
        let (blank, plain) = self.blank()?;
        let room = Room::new(&plain.model.plate, &blank, wanted)?;
        let field = if wanted.moved.is_some() { "move" } else { "holes" };
        if blank.holes.iter().any(|hole| hole.radius <= blank.bias) {
            return Err(Refusal::new("`geometry.bias` would close a hole of this size. Make it larger.").within(field));
        }
        let Some(layout) = self.drawer(&plain, &blank, &room).layout(&mut Rng::with_seed(0)) else {
            let message = format!(
                "No room was found for these holes, with the circle round each {} clear of edges, anchors, targets and \
                 the others. Make them smaller or fewer, or lower `clearance`.",
                rounded(wanted.clearance(room.size()), 3)
            );
            return Err(Refusal::new(message).within(field));
        };
        // Other faults may be this layout's own.
        match Self::of(blank.with_holes(&layout.centers), &Limits::only_triangles(self.settings.max_triangles)) {
            Err(refusal) if refusal.pointer.starts_with("/edges") => {
                Err(Refusal::new(format!("With these holes, `edges` is refused: {refusal}")).within(field))
            }
            _ => Ok(()),
        }
    }

    /// One task of the search, after the `trials` so far.
    pub(super) fn trial(&self, index: usize, trials: &[Trial], monitor: Monitor) -> Result<Trial, SolveError> {
        let (blank, plain) = self.blank().expect("it has been checked");
        let room = Room::new(&plain.model.plate, &blank, self.steer_request()).expect("it has been checked");
        let (stage, mut trial) = (plan::stage_of(index).0, Trial { index, ..Trial::default() });
        let judge = &mut Judge::new(self, &plain, (&blank, &room), stage != Stage::Proof, monitor)?;
        let mut found = Vec::new();
        if stage == Stage::Survey {
            let (drawer, mut random) = (self.drawer(&plain, &blank, &room), Rng::with_seed(index as u64));
            let as_drawn: Option<Vec<[f64; 2]>> = blank.holes.iter().map(|hole| Some(hole.center?.into())).collect();
            let as_drawn = as_drawn.filter(|_| index == 0).and_then(|centers| room.cleared(Layout::free(centers)));
            for layout in as_drawn.into_iter().chain((0..SURVEYED).filter_map(|_| drawer.layout(&mut random))) {
                found.extend(judge.solve(layout)?.map(|outcome| (judge.grade(&outcome), outcome)));
            }
            found.sort_by(|a, b| a.0.compare(&b.0));
        } else if let Some(start) = plan::start_of(index, trials, room.size()) {
            trial.start = Some(start.layout.clone());
            found.extend(match stage {
                Stage::Proof => Descent::from(judge, start.layout.clone(), FULL_STEPS, |tried| {
                    tried.nearness == Nearness::Sure || (start.nearness == Nearness::Miss && tried.cost > MENDABLE)
                })?,
                _ => Descent::from(judge, start.layout.clone(), COARSE_STEPS, |_| false)?,
            });
        }
        if let Some((_, best)) = found.first() {
            let mut steering = judge.steering(best);
            if stage == Stage::Proof {
                trial.warnings = judge.warnings(best);
                steering.drifts = if steering.hits { drifts(judge, best)? } else { Vec::new() };
            }
            trial.best = Some(steering);
        }
        Ok(Trial { tried: found.into_iter().map(|(tried, _)| tried).collect(), ..trial })
    }

    /// Those that the search needs after these `trials`.
    pub(super) fn next_trials(&self, trials: &[Trial]) -> Vec<Task> {
        plan::next_tasks(trials).filter(|_| self.request.steer.is_some()).map(|index| Task::Trial { index }).collect()
    }

    /// Once it needs no more.
    pub(super) fn steering(&self, trials: &[Trial]) -> (Option<Steering>, Vec<Warning>) {
        let proved = plan::proofs(trials).filter_map(|trial| Some((trial.best.as_ref()?, &trial.warnings)));
        let Some((best, warnings)) =
            proved.reduce(|best, other| if other.0.is_better_than(best.0) { other } else { best })
        else {
            let message = "no layout of the holes could be solved: see whether the job's own runs fail, and why";
            return (None, vec![Warning::new("steering_failed", message.into())]);
        };
        let cpu_seconds = trials.iter().map(|trial| trial.cpu_seconds).sum();
        let warnings = self.why_missed(best).into_iter().chain(warnings.clone()).collect();
        (Some(Steering { is_final: true, cpu_seconds, ..best.clone() }), warnings)
    }

    /// With this layout, and without the questions whose checks depend on the holes.
    pub(super) fn steered(&self, best: &Steering) -> Self {
        let mut request = serde_json::json!(self.request);
        (request["geometry"], request["edges"]) = (best.geometry.clone(), best.edges.clone());
        for question in ["steer", "response", "waveform"] {
            request[question].take();
        }
        Self::of(request, &Limits::only_triangles(self.settings.max_triangles)).expect("the search has solved it")
    }

    fn why_missed(&self, best: &Steering) -> Option<Warning> {
        let miss = |run: &result::SteeredRun| run.miss.unwrap_or(f64::INFINITY);
        let worst = best.runs.iter().max_by(|a, b| miss(a).total_cmp(&miss(b))).filter(|_| !best.hits)?;
        let [points, targets] = [&worst.points, &self.steer_request().to]
            .map(|all| Vec::from_iter(all.iter().map(|&point| Point::from(point))));
        let stray = points.iter().max_by(|a, b| furthest(&[**a], &targets).total_cmp(&furthest(&[**b], &targets)));
        let (within, width) = (self.steer_request().within(2.0 * self.model.plate.frame().scale), worst.epsilon.sqrt());
        let clearance = self.steer_request().clearance_of_targets(2.0 * self.model.plate.frame().scale);
        let reason = match stray.map(|&point| (coordinates(point.into()), furthest(&[point], &targets))) {
            None => {
                let remedy = if worst.voltage.is_some() { "Raise the voltage" } else { "Lower ε" };
                let or_wait = if self.duration.is_some() { ", or lengthen `duration`" } else { "" };
                format!("does not land on the substrate. {remedy}{or_wait}")
            }
            Some((_, distance)) if distance <= within => "lands on only some of the targets. Several tie only if they and the holes share a symmetry of the plate".into(),
            Some((place, distance)) if distance < AT_A_RIM * clearance && self.request.edges.is_some() => {
                format!("lands at {place}, about `clearance` away. If that is the rim of a free hole, lower `clearance`")
            }
            Some((place, distance)) if distance < width && best.runs.len() > 1 => {
                format!("lands at {place}, since a trough drifts with the load. Narrow the range, widen `within`, or add holes")
            }
            Some((place, _)) => format!(
                "lands at {place}. A trough forms about {} from a held edge, and leads only in a pocket between edges: move \
                 the target, or give more or larger holes",
                rounded(2.5 * width, 2)
            ),
        };
        let message = format!(
            "no layout was found that lands on the targets alone. At {} the best {reason}",
            load(worst.epsilon, worst.voltage)
        );
        Some(Warning::new("steering_missed", message))
    }
}

/// For each hole, the furthest that a landing moves when that is misplaced along x or y. One that is lost has moved to
/// the nearest other.
fn drifts(judge: &mut Judge, best: &Outcome) -> Result<Vec<Option<f64>>, SolveError> {
    let (step, mut drifts) = (MISPLACEMENT * judge.room.size(), Vec::new());
    for (hole, &[x, y]) in best.layout.centers.iter().enumerate() {
        let mut most = Some(0.0f64);
        for center in [[x + step, y], [x - step, y], [x, y + step], [x, y - step]] {
            let mut layout = best.layout.clone();
            layout.centers[hole] = center;
            // With a small clearance, it may then cut an edge.
            let Some(moved) = judge.solve(layout)? else { continue };
            for (after, before) in moved.landings.iter().zip(&best.landings) {
                most = most.zip(after.miss(&before.points())).map(|(most, own)| most.max(own));
            }
        }
        drifts.push(most);
    }
    Ok(drifts)
}
