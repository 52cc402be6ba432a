//! One variant, with all of its tasks done in turn; and what all variants will cost.

use std::collections::VecDeque;

use super::{Plan, Variation};
use crate::analyses::output::{Output, VariantOutput, WholeResult};
use crate::analyses::review::variant::Variant;
use crate::analyses::runs::result::Run;
use crate::design::Design;
use crate::request::metric::Metric;
use crate::warning::Warning;
use crate::{Budget, Estimate, Limits, Monitor, Refusal, Task, contain_panic, thread_cpu_seconds};

/// So many are costed, and stand for the rest.
const COSTED_VARIANTS: usize = 8;
const USUAL_SEARCH_SOLVES: usize = 5;

impl Variation {
    fn design(&self, index: usize, at: Option<f64>, limits: &Limits) -> Result<Design, String> {
        let explain = |Refusal { pointer, message, .. }| format!("{pointer}: {message}");
        self.request(index, &self.values(index, at)).and_then(|request| Design::of(request, limits)).map_err(explain)
    }

    pub fn solve(&self, index: usize, at: Option<f64>, limits: &Limits, monitor: Monitor) -> VariantOutput {
        let mut output = VariantOutput {
            variant: Variant { index, ..Variant::default() },
            whole: WholeResult::default(),
            is_limited: false,
            fails_the_job: at.is_none(),
        };
        match self.design(index, at, limits) {
            Ok(design) => {
                output.perform_all(&design, monitor);
                output.summarise(&design);
            }
            Err(error) => output.variant.error = Some(error),
        }
        output
    }

    pub fn estimate(&self, budget: Budget, limits: &Limits) -> Estimate {
        let costed = self.count().min(COSTED_VARIANTS);
        let index = |step: usize| step * (self.count() - 1) / (costed - 1).max(1);
        let mut whole = Estimate { fits: true, ..Estimate::default() };
        for index in (0..costed).map(index) {
            match self.design(index, None, limits) {
                Ok(design) => whole.add(design.estimate(budget)),
                Err(error) => whole
                    .warnings
                    .push(Warning::new("variant_fails", format!("variant {index} will fail, and others may: {error}"))),
            }
        }
        let variants = if matches!(self.plan, Plan::Find(_)) { USUAL_SEARCH_SOLVES } else { self.count() };
        Estimate {
            variants,
            runs: whole.runs * variants / costed,
            cpu_seconds: whole.cpu_seconds * variants as f64 / costed as f64,
            warnings: Warning::worst_of_each_code(&whole.warnings),
            ..whole
        }
    }
}

impl VariantOutput {
    fn perform_all(&mut self, design: &Design, monitor: Monitor) {
        let mut tasks: VecDeque<Task> = design.tasks().into_iter().filter(|task| *task != Task::Skeleton).collect();
        let (mut runs, mut done) = (Vec::new(), 0.0);
        while let Some(task) = tasks.pop_front() {
            let (start, total) = (thread_cpu_seconds(), done + 1.0 + tasks.len() as f64);
            let outcome = contain_panic(|| design.perform(task, &runs, &mut |share| monitor((done + share) / total)));
            self.is_limited |= outcome.as_ref().is_ok_and(Output::is_limited);
            let (cost, outcome) =
                (thread_cpu_seconds() - start, outcome.and_then(|o| o.map_err(|error| error.to_string())));
            let run = match outcome {
                Ok(Output::Answer(mut answer, _)) => {
                    answer.set_cost(Some(cost));
                    self.whole.answers.add(answer);
                    None
                }
                Ok(Output::FollowUp(more)) => {
                    tasks.extend(more);
                    None
                }
                Ok(Output::Run(output)) => Some(output.run),
                Ok(Output::ExtraRun(run)) => Some(*run),
                Ok(Output::Variant(_)) => unreachable!("a variant is not varied again"),
                Err(error) => {
                    self.variant.error.get_or_insert(format!("{} failed: {error}", task.subject()));
                    Run::failure_of(task, error)
                }
            };
            runs.extend(run.map(|mut run| {
                run.stats.set_cost(Some(cost));
                run
            }));
            done += 1.0;
        }
        // The extra runs come last.
        runs.truncate(design.epsilons.len());
        self.whole.runs = runs;
    }

    fn summarise(&mut self, design: &Design) {
        let WholeResult { runs, answers } = &self.whole;
        for metric in Metric::ALL.into_iter().filter(|metric| metric.is_asked_by(&design.request)) {
            let reading = metric.read(runs, answers);
            self.variant.metrics.insert(metric, reading.map(|reading| reading.value));
            self.variant.errors.extend(reading.and_then(|reading| Some((metric, reading.error?))));
        }
        let several = (runs.len() > 1).then(|| {
            Warning::new(
                "first_run_only",
                format!("its time is that of the first of {} runs; its whole result has them all", runs.len()),
            )
        });
        let of_runs = runs.iter().flat_map(|run| &run.warnings);
        self.variant.warnings = Warning::worst_of_each_code(answers.warnings().chain(of_runs).chain(&several));
    }
}
