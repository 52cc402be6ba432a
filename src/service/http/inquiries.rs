//! Has a solver process do the work that a client waits for. Dropping the wait, as a client that leaves does, ends it.

use std::time::Duration;

use tokio::sync::watch;

use super::problem::Kind;
use super::{App, Problem, blocking};
use crate::service::RunLimits;
use crate::service::worker::inquiry::{Bytes, Checked, Inquiry};
use crate::service::worker::{Order, Reply, Solver, SolverExit};
use study::{Budget, Refusal};

/// At once. More wait their turn, which bounds their memory together.
pub const MOST_INQUIRIES: usize = 4;

impl App {
    pub async fn check(
        &self,
        job: Vec<u8>,
        outline: Option<Vec<u8>>,
        is_dry_run: bool,
    ) -> Result<Result<Checked, Refusal>, Problem> {
        let budget = is_dry_run.then_some(self.limits.budget);
        match self.inquire(Inquiry::Check { job: Bytes(job), outline: outline.map(Bytes), budget }).await? {
            Ok(text) => serde_json::from_str(&text).map(Ok).map_err(Problem::internal),
            Err(refusal) => Ok(Err(refusal)),
        }
    }

    /// The answer as JSON.
    pub async fn inquire(&self, inquiry: Inquiry) -> Result<Result<String, Refusal>, Problem> {
        let limits = self.limits.study;
        if inquiry.is_quick(&limits) {
            return blocking(move || inquiry.answer(&limits)).await;
        }
        let answer = self.shutdown.run_until_cancelled(self.ask_a_solver(Order::Inquiry(Box::new(inquiry), limits)));
        answer.await.unwrap_or_else(|| Err(stopping()))
    }

    async fn ask_a_solver(&self, order: Order) -> Result<Result<String, Refusal>, Problem> {
        let _turn = self.inquiries.acquire().await.map_err(Problem::internal)?;
        let Budget { seconds, megabytes } = self.limits.budget;
        let limits =
            RunLimits { seconds: seconds as u64, megabytes: megabytes as u64, triangles: self.limits.study.triangles };
        let (mut solver, progress) = (Solver::start(&limits).map_err(Problem::internal)?, watch::Sender::new(0.0));
        let over = |limit: String| {
            let advice = "Simplify the outline, or ask for the server's limit to be raised.";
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
