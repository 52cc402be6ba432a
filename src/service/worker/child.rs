//! The solver process's own side: it does the tasks that come on standard input, one after another.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use rustix::process::{Resource, Rlimit, getrlimit, nice, setrlimit};

use super::execute;
use super::wire::{self, Order, Report};
use crate::service::store::Record;
use crate::study::{Limits, Study};

/// Enough that the API answers first on a busy machine.
const NICENESS: i32 = 10;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub fn solve_tasks(megabytes: u64, triangles: usize) -> io::Result<()> {
    nice(NICENESS).ok();
    let limit = getrlimit(Resource::Data);
    let current = Some(megabytes.saturating_mul(1 << 20).min(limit.current.unwrap_or(i64::MAX as u64)));
    setrlimit(Resource::Data, Rlimit { current, ..limit })?;
    // A panic's message goes into the run's `error`.
    std::panic::set_hook(Box::new(|_| {}));

    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line)).ok();
        // The worker is gone, so nobody wants the task in hand.
        std::process::exit(0);
    });

    let mut study = Err(String::from("no request was sent"));
    for line in lines {
        let Order { request, task, runs } = serde_json::from_str(&line)?;
        if let Some(request) = request {
            study = Study::read(request.as_bytes(), &Limits::only_triangles(triangles))
                .map_err(|refusal| format!("the stored request is no longer accepted: {refusal}"));
        }
        let mut reported = None::<Instant>;
        let mut monitor = |fraction: f64| {
            if fraction.is_finite() && reported.is_none_or(|last| last.elapsed() > PROGRESS_INTERVAL) {
                reported = Some(Instant::now());
                if send(&wire::line(&Report::Progress(fraction))).is_err() {
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        };
        let Record { document, blobs, error, follow_up } =
            execute::record_of(task, || study.as_ref().map_err(String::clone)?.perform(task, &runs, &mut monitor));
        let blob_sizes = blobs.iter().map(|blob| (blob.kind, blob.data.len())).collect();
        send(&wire::line(&Report::Done { document, error, follow_up, blob_sizes }))?;
        blobs.iter().try_for_each(|blob| send(&blob.data))?;
    }
    Ok(())
}

fn send(bytes: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(bytes).and_then(|()| output.flush())
}
