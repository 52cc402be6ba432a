//! What a worker and its solver process say to each other: a line of JSON for each message, with a record's
//! blobs following their line as raw bytes. Both ends are the same binary.

use serde::{Deserialize, Serialize};

use crate::service::store::{BlobKind, Document};
use crate::study::Task;
use crate::study::result::Run;

#[derive(Serialize, Deserialize)]
pub struct Order {
    /// Left out when it is that of the order before.
    pub request: Option<String>,
    pub task: Task,
    /// For a review.
    pub runs: Vec<Run>,
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    Progress(f64),
    Done { document: Option<Document>, error: Option<String>, follow_up: Vec<Task>, blob_sizes: Vec<(BlobKind, usize)> },
}

pub fn line(message: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(message).expect("messages have only text for keys");
    line.push(b'\n');
    line
}
