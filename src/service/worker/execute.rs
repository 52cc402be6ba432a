//! From a task to the record of it, whatever goes wrong.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::service::store::{Blob, BlobKind, Document, Record};
use formats::blob;
use study::{Field, Output, RunOutput, Task, VariantOutput, contain_panic, thread_cpu_seconds};

pub fn record_of(task: Task, perform: impl FnOnce() -> Result<Output, String>) -> Record {
    let start = thread_cpu_seconds();
    let packed = contain_panic(|| pack(perform()?)).flatten();
    let mut record = packed.unwrap_or_else(|error| Record::failure(task, error));
    match &mut record.document {
        Some(Document::Run(run) | Document::ExtraRun(run)) => run.stats.cpu_seconds = thread_cpu_seconds() - start,
        Some(Document::Answer(answer)) => answer.set_cost(Some(thread_cpu_seconds() - start)),
        Some(Document::Variant(variant)) => variant.cpu_seconds += thread_cpu_seconds() - start,
        None => {}
    }
    record
}

fn pack(output: Output) -> Result<Record, String> {
    let (document, blobs) = match output {
        Output::Answer(answer, states) => (Document::Answer(readable(answer)?), numbered(&states).collect()),
        Output::ExtraRun(run) => (Document::ExtraRun(readable(run)?), Vec::new()),
        Output::FollowUp(follow_up) => return Ok(Record { follow_up, ..Record::default() }),
        Output::Paused(_) => return Ok(Record::default()),
        Output::Variant(output) => {
            let VariantOutput { variant, whole, fails_the_job, .. } = *output;
            let blobs = vec![Blob { kind: BlobKind::Result, data: blob::pack_json(&readable(whole)?) }];
            let error = variant.error.clone().filter(|_| fails_the_job);
            let document = Some(Document::Variant(Box::new(readable(variant)?)));
            return Ok(Record { document, blobs, error, ..Record::default() });
        }
        Output::Run(output) => {
            let RunOutput { run, field, snapshots, firefront } = *output;
            let mut blobs = vec![
                Blob { kind: BlobKind::Field, data: blob::pack_field(&field) },
                Blob { kind: BlobKind::Firefront, data: blob::pack_polylines(&firefront) },
            ];
            blobs.extend(numbered(&snapshots));
            (Document::Run(Box::new(readable(run)?)), blobs)
        }
    };
    Ok(Record { document: Some(document), blobs, ..Record::default() })
}

fn numbered(fields: &[Field]) -> impl Iterator<Item = Blob> {
    fields
        .iter()
        .enumerate()
        .map(|(ordinal, field)| Blob { kind: BlobKind::Snapshot(ordinal), data: blob::pack_field(field) })
}

/// JSON writes a number that is not finite as null, which would make the whole job's result unreadable.
pub fn readable<T: Serialize + DeserializeOwned>(document: T) -> Result<T, String> {
    let read_back = serde_json::to_vec(&document).and_then(|text| serde_json::from_slice(&text));
    read_back.map_err(|_| "the result holds a number that is not finite: please report this with the request".into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use study::result::{Answer, Constants, Outcome, Skeleton};

    #[test]
    fn a_panic_becomes_a_failed_run_with_its_message() {
        let record =
            record_of(Task::Run { index: 3, epsilon: 0.1, voltage: Some(35.0) }, || panic!("row {} is empty", 7));
        let Some(Document::Run(run)) = record.document else { panic!("a failed run has a document") };
        assert_eq!((run.index, run.outcome, run.voltage), (3, Outcome::Failed, Some(35.0)));
        assert!(run.error.unwrap().contains("row 7 is empty") && record.error.is_some());
    }

    #[test]
    fn a_result_that_json_cannot_hold_fails_its_task() {
        let constants = Constants { z0: f64::NAN, w0: 0.0, w1: 0.0, alpha: 0.0 };
        let skeleton = Skeleton {
            branches: Vec::new(),
            constants,
            outline: Vec::new(),
            edges: Vec::new(),
            electrode: Vec::new(),
            stops: Vec::new(),
            borders: Vec::new(),
            section: Vec::new(),
            outline_notes: Vec::new(),
        };
        let record = record_of(Task::Skeleton, || Ok(Output::Answer(Answer::Skeleton(Box::new(skeleton)), vec![])));
        assert!(record.document.is_none() && record.error.unwrap().contains("not finite"));
    }
}
