//! What a worker and its solver process say to each other: a line of JSON for each message, with a record's
//! blobs following their line as raw bytes. Both ends are the same binary.

use serde::{Deserialize, Serialize};

use super::inquiry::{Bytes, Inquiry};
use crate::service::store::{BlobKind, Document};
use study::{Context, Limits, Refusal, Task};

/// How Rust starts its last words when memory runs out.
pub const OUT_OF_MEMORY: &str = "memory allocation of";

#[derive(Serialize, Deserialize)]
pub enum Order {
    Task(Box<TaskOrder>),
    Inquiry(Box<Inquiry>, Limits),
}

#[derive(Serialize, Deserialize)]
pub struct TaskOrder {
    /// Left out when it is that of the order before.
    pub request: Option<String>,
    pub task: Task,
    pub context: Context,
    /// As it is stored, so that only the solver process holds it unpacked.
    pub checkpoint: Option<Bytes>,
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    Progress(f64),
    Done {
        document: Option<Document>,
        error: Option<String>,
        follow_up: Vec<Task>,
        blob_sizes: Vec<(BlobKind, usize)>,
    },
    /// A variant has had its turn, and can go on from this checkpoint.
    Paused(Bytes),
    /// The task is for another worker, of this description.
    Declined(String),
    Answered(Result<String, Refusal>),
}

pub fn line(message: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(message).expect("messages have only text for keys");
    line.push(b'\n');
    line
}
