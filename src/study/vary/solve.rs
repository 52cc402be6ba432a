//! One variant, with all of its tasks done one after another; and what all variants will cost.

use std::collections::BTreeSet;
use std::time::Instant;

use super::{Plan, Variation, figures};
use crate::analyses::answer::Answer;
use crate::analyses::output::{Checkpoint, Context, Output, VariantOutput, WholeResult};
use crate::analyses::review::variant::Variant;
use crate::analyses::runs::result::Run;
use crate::design::Design;
use crate::request::figure::FigureName;
use crate::request::metric::Metric;
use crate::warning::Warning;
use crate::{Budget, Estimate, Limits, Monitor, Refusal, SOLVER_VERSION, Task, contain_panic, thread_cpu_seconds};

/// So many are costed, and stand for the rest.
const COSTED_VARIANTS: usize = 8;
const USUAL_SEARCH_SOLVES: usize = 5;

impl Variation {
    fn design(&self, index: usize, at: Option<f64>, limits: &Limits) -> Result<Design, String> {
        let explain = |Refusal { pointer, message, .. }| format!("{pointer}: {message}");
        self.request(index, &self.values(index, at))
            .and_then(|request| match request.get("steer") {
                Some(_) => Err(Refusal::new("A variant cannot search for holes. Remove this.").within("steer")),
                None => Design::of(request, limits),
            })
            .map_err(explain)
    }

    pub fn solve(&self, index: usize, at: Option<f64>, context: &Context, monitor: Monitor) -> Output {
        let (start, start_cpu_seconds) = (Instant::now(), thread_cpu_seconds());
        let mut output = VariantOutput {
            variant: Variant { index, ..Variant::default() },
            whole: WholeResult::default(),
            is_limited: false,
            fails_the_job: at.is_none(),
        };
        match self.design(index, at, &context.limits) {
            Ok(design) => {
                let resumed = context.checkpoint.clone().filter(|checkpoint| checkpoint.solver == SOLVER_VERSION);
                let mut work = resumed.unwrap_or_else(|| Checkpoint::at_start(&design));
                while let Some(task) = work.waiting.pop_front() {
                    work.perform(task, &design, monitor);
                    if !work.waiting.is_empty() && context.turn.is_some_and(|turn| start.elapsed() >= turn) {
                        work.cpu_seconds += thread_cpu_seconds() - start_cpu_seconds;
                        return Output::Paused(Box::new(work));
                    }
                }
                output.take(work, &design);
                output.summarise(&design);
                output.read_figures(&self.pointers);
            }
            Err(error) => output.variant.error = Some(error),
        }
        Output::Variant(Box::new(output))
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

impl Checkpoint {
    fn at_start(design: &Design) -> Self {
        let waiting = design.tasks().into_iter().filter(|task| *task != Task::Skeleton).collect();
        Self { solver: SOLVER_VERSION.into(), waiting, ..Self::default() }
    }

    fn perform(&mut self, task: Task, design: &Design, monitor: Monitor) {
        let (start, done, total) =
            (thread_cpu_seconds(), self.done as f64, (self.done + 1 + self.waiting.len()) as f64);
        let outcome =
            contain_panic(|| design.perform(task, &self.runs, &[], &mut |share| monitor((done + share) / total)));
        self.is_limited |= outcome.as_ref().is_ok_and(Output::is_limited);
        let cost = Some(thread_cpu_seconds() - start);
        let outcome = outcome.and_then(|outcome| outcome.map_err(|error| error.to_string()));
        let run = outcome.and_then(|output| self.keep(task, output, cost)).unwrap_or_else(|error| {
            self.error.get_or_insert(format!("{} failed: {error}", task.subject()));
            Run::failure_of(task, error)
        });
        if let Some(mut run) = run {
            run.stats.set_cost(cost);
            self.runs.push(run);
        }
        self.done += 1;
    }

    /// Gives a run back.
    fn keep(&mut self, task: Task, output: Output, cost: Option<f64>) -> Result<Option<Run>, String> {
        match output {
            Output::Answer(mut answer, _) => {
                answer.set_cost(cost);
                self.answers.push((task, answer.to_json().map_err(|error| error.to_string())?));
            }
            Output::FollowUp(more) => self.waiting.extend(more),
            Output::Run(output) => return Ok(Some(output.run)),
            Output::ExtraRun(run) => return Ok(Some(*run)),
            Output::Variant(_) | Output::Paused(_) => unreachable!("a variant is not varied again"),
        }
        Ok(None)
    }
}

impl VariantOutput {
    fn take(&mut self, work: Checkpoint, design: &Design) {
        let Checkpoint { mut runs, answers, mut error, is_limited, cpu_seconds, .. } = work;
        for (task, text) in answers {
            match Answer::read(task, &text) {
                Ok(answer) => answer.into_iter().for_each(|answer| self.whole.answers.add(answer)),
                Err(_) => _ = error.get_or_insert(format!("{} gave a number that is not finite", task.subject())),
            }
        }
        // The extra runs come last.
        runs.truncate(design.epsilons.len());
        (self.whole.runs, self.is_limited) = (runs, is_limited);
        (self.variant.error, self.variant.cpu_seconds) = (error, cpu_seconds);
    }

    fn read_figures(&mut self, pointers: &BTreeSet<String>) {
        if pointers.is_empty() {
            return;
        }
        let mut result = serde_json::json!(self.whole.answers);
        result["runs"] = serde_json::json!(self.whole.runs);
        for pointer in pointers {
            let reading = figures::read(&result, pointer).unwrap_or_else(|warning| {
                self.variant.warnings.extend(self.variant.error.is_none().then_some(warning));
                None
            });
            self.variant.figures.insert(pointer.clone(), reading.map(|reading| reading.value));
            let error = reading.and_then(|reading| reading.error);
            self.variant.errors.extend(error.map(|error| (FigureName::Pointer(pointer.clone()), error)));
        }
    }

    fn summarise(&mut self, design: &Design) {
        let WholeResult { runs, answers } = &self.whole;
        for metric in Metric::ALL.into_iter().filter(|metric| metric.is_asked_by(&design.request)) {
            let reading = metric.read(runs, answers);
            self.variant.metrics.insert(metric, reading.map(|reading| reading.value));
            self.variant.errors.extend(reading.and_then(|reading| Some((metric.into(), reading.error?))));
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
