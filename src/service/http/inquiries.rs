//! Has a solver process do the work that a client waits for. Dropping the wait, as a client that leaves does, ends it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use tokio::sync::{Semaphore, watch};

use super::access::Caller;
use super::problem::Kind;
use super::{App, Problem, blocking};
use crate::service::RunLimits;
use crate::service::worker::inquiry::{Bytes, Checked, Inquiry};
use crate::service::worker::{Order, Reply, Solver, SolverExit};
use study::Refusal;

/// Each user may have one under way, whatever others do. Further ones share so many places, which bounds their memory.
const SHARED_PLACES: usize = 3;
/// In seconds, unless a run's limit is lower. The largest dies are read in a tenth of this.
const LONGEST_INQUIRY: f64 = 120.0;

pub struct Turns {
    /// By user.
    own: Mutex<HashMap<String, Arc<Semaphore>>>,
    shared: Semaphore,
}

impl Default for Turns {
    fn default() -> Self {
        Self { own: Mutex::default(), shared: Semaphore::new(SHARED_PLACES) }
    }
}

impl Turns {
    fn own_place(&self, caller: &Caller) -> Arc<Semaphore> {
        let mut all = self.own.lock().unwrap_or_else(PoisonError::into_inner);
        all.entry(caller.name().into()).or_insert_with(|| Arc::new(Semaphore::new(1))).clone()
    }
}

impl App {
    pub async fn check(
        &self,
        caller: &Caller,
        job: Vec<u8>,
        outline: Option<Vec<u8>>,
        is_dry_run: bool,
    ) -> Result<Result<Checked, Refusal>, Problem> {
        let budget = is_dry_run.then_some(self.limits.budget);
        match self.inquire(caller, Inquiry::Check { job: Bytes(job), outline: outline.map(Bytes), budget }).await? {
            Ok(text) => serde_json::from_str(&text).map(Ok).map_err(Problem::internal),
            Err(refusal) => Ok(Err(refusal)),
        }
    }

    /// The answer as JSON.
    pub async fn inquire(&self, caller: &Caller, inquiry: Inquiry) -> Result<Result<String, Refusal>, Problem> {
        let limits = self.limits.study;
        if inquiry.is_quick(&limits) {
            return blocking(move || inquiry.answer(&limits)).await;
        }
        let answer =
            self.shutdown.run_until_cancelled(self.ask_a_solver(caller, Order::Inquiry(Box::new(inquiry), limits)));
        answer.await.unwrap_or_else(|| Err(stopping()))
    }

    async fn ask_a_solver(&self, caller: &Caller, order: Order) -> Result<Result<String, Refusal>, Problem> {
        let own_place = self.inquiries.own_place(caller);
        let _turn = tokio::select! {
            biased;
            turn = own_place.acquire() => turn,
            turn = self.inquiries.shared.acquire() => turn,
        };
        let (seconds, megabytes) = (self.limits.budget.seconds.min(LONGEST_INQUIRY), self.limits.budget.megabytes);
        let limits =
            RunLimits { seconds: seconds as u64, megabytes: megabytes as u64, triangles: self.limits.study.triangles };
        let (mut solver, progress) = (Solver::start(&limits).map_err(Problem::internal)?, watch::Sender::new(0.0));
        let over = |limit: String| {
            let advice = "Simplify the shapes, or pick one device with `at` or `window`.";
            Problem::new(Kind::TooLarge, format!("Reading this request needs more than the {limit} allowed. {advice}"))
        };
        match tokio::time::timeout(Duration::from_secs(limits.seconds), solver.solve(&order, &progress)).await {
            Ok(Ok(Reply::Answered(answer))) => Ok(answer),
            Ok(Ok(_)) => Err(Problem::internal("a solver process gave a task's reply to an inquiry")),
            Ok(Err(SolverExit::OutOfMemory)) => Err(over(format!("{megabytes} MB of memory"))),
            Ok(Err(SolverExit::AskedToStop)) => Err(stopping()),
            Ok(Err(SolverExit::Crash(cause))) => Err(Problem::internal(cause)),
            Err(_) => Err(over(format!("{seconds} s"))),
        }
    }
}

fn stopping() -> Problem {
    Problem::new(Kind::Unavailable, "The server is shutting down. Try again shortly.")
}
