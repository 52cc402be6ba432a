//! What a worker and its solver process say to each other: a line of JSON for each message, with a record's
//! blobs following their line as raw bytes. Both ends are the same binary.

use serde::{Deserialize, Serialize};

use super::inquiry::Inquiry;
use crate::service::store::{BlobKind, Document};
use study::{Context, Limits, Refusal, Task};

#[derive(Serialize, Deserialize)]
pub enum Order {
    Task(TaskOrder),
    Inquiry(Box<Inquiry>, Limits),
}

#[derive(Serialize, Deserialize)]
pub struct TaskOrder {
    /// Left out when it is that of the order before.
    pub request: Option<String>,
    pub task: Task,
    pub context: Context,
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
    /// The task is for another worker, of this description.
    Declined(String),
    Answered(Result<String, Refusal>),
}

pub fn line(message: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(message).expect("messages have only text for keys");
    line.push(b'\n');
    line
}
