//! What a job that asks nothing else says of its skeleton.

use super::result::Skeleton;
use crate::Task;
use crate::description::{Cell, Finding, JobFacts, Section};

pub fn describe(skeleton: Option<&Skeleton>, job: &JobFacts) -> Section {
    let mut section = job.section(["skeleton", "Skeleton"], Task::Skeleton, skeleton);
    section.figure(["branches", "Branches", ""], |skeleton| Some(Finding::of(Cell::count(skeleton.branches.len()))));
    section.finish()
}
