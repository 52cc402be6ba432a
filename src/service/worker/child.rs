//! The solver process's own side: it does the tasks and inquiries that come on standard input, one after another.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::execute;
use super::inquiry::Bytes;
use super::wire::{self, OUT_OF_MEMORY, Order, Report, TaskOrder};
use crate::service::store::Record;
use crate::service::system::restrain_this_process;
use formats::blob;
use study::{Checkpoint, Limits, Output, Refusal, Study};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub fn solve_tasks(megabytes: u64, triangles: usize) -> io::Result<()> {
    restrain_this_process(megabytes);
    let (sender, lines) = mpsc::channel();
    let reader = std::thread::Builder::new().spawn(move || {
        io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line)).ok();
        // The worker is gone, so nobody wants the task in hand.
        std::process::exit(0);
    });
    if reader.is_err() {
        return Err(io::Error::other(format!("{OUT_OF_MEMORY} a thread's stack failed")));
    }

    let mut study = Err(Refusal::new("no request was sent"));
    for line in lines {
        match serde_json::from_str(&line)? {
            Order::Inquiry(inquiry, limits) => send(&wire::line(&Report::Answered(inquiry.answer(&limits))))?,
            Order::Task(order) => {
                if let Some(request) = &order.request {
                    study = Study::read(request.as_bytes(), &Limits::only_triangles(triangles));
                }
                match &study {
                    Ok(study) => perform(study, *order, triangles)?,
                    Err(refusal) => send(&wire::line(&Report::Declined(super::accepting(refusal))))?,
                }
            }
        }
    }
    Ok(())
}

fn perform(study: &Study, mut order: TaskOrder, triangles: usize) -> io::Result<()> {
    let accepted_triangles = std::mem::replace(&mut order.context.limits.triangles, triangles);
    // A panic's message goes into the run's `error`.
    std::panic::set_hook(Box::new(|_| {}));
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
    // One that cannot be read was left by another version, whose work is then done again.
    order.context.checkpoint = order.checkpoint.and_then(|packed| blob::unpack_json(&packed.0).ok());
    let (mut is_limited, mut paused) = (false, None);
    let Record { document, blobs, error, follow_up } = execute::record_of(order.task, || {
        let outcome = study.perform(order.task, &order.context, &mut monitor);
        is_limited = Output::is_limited(&outcome);
        if let Ok(Output::Paused(checkpoint)) = &outcome {
            paused = Some(blob::pack_json(&execute::readable(Checkpoint::clone(checkpoint))?));
        }
        outcome.map_err(|error| error.to_string())
    });
    if is_limited && triangles < accepted_triangles {
        return send(&wire::line(&Report::Declined(format!("a worker whose --max-triangles is above {triangles}"))));
    }
    if let Some(checkpoint) = paused {
        return send(&wire::line(&Report::Paused(Bytes(checkpoint))));
    }
    let blob_sizes = blobs.iter().map(|blob| (blob.kind, blob.data.len())).collect();
    send(&wire::line(&Report::Done { document, error, follow_up, blob_sizes }))?;
    blobs.iter().try_for_each(|blob| send(&blob.data))
}

fn send(bytes: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(bytes).and_then(|()| output.flush())
}
