//! The flags that name a job's files, and the body that is made of them.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{Exit, Failure};

#[derive(clap::Args)]
pub struct JobFlags {
    /// The request as JSON, or - for standard input
    #[arg(value_name = "JOB")]
    job: PathBuf,
    /// A GDSII, OASIS, CIF, DXF, SVG or point file with the plate's shapes, or - for standard input
    #[arg(long, value_name = "FILE")]
    outline: Option<PathBuf>,
    /// Write the results, the fields and their pictures to this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Replace an earlier job's files in that folder
    #[arg(long, requires = "out")]
    pub overwrite: bool,
    /// Print JSON in place of a table
    #[arg(long)]
    pub json: bool,
    /// Check the job and print its rough cost, but do not solve it
    #[arg(long, conflicts_with = "out")]
    pub dry_run: bool,
}

impl JobFlags {
    /// The body of the submission, after its media type.
    pub fn body(&self) -> Result<(String, Vec<u8>), Failure> {
        let Some(outline) = &self.outline else { return Ok(("application/json".into(), read(&self.job)?)) };
        if is_standard_input(outline) && is_standard_input(&self.job) {
            return Err(Failure::new(Exit::Refused, "the job and the outline cannot both be -. Name a file for one."));
        }
        let (boundary, mut body) = (uuid::Uuid::now_v7(), Vec::new());
        for (name, path) in [("job", &self.job), ("outline", outline)] {
            body.extend(format!("--{boundary}\r\ncontent-disposition: form-data; name=\"{name}\"\r\n\r\n").bytes());
            body.extend(read(path)?);
            body.extend(b"\r\n");
        }
        body.extend(format!("--{boundary}--\r\n").bytes());
        Ok((format!("multipart/form-data; boundary={boundary}"), body))
    }
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read =
        if is_standard_input(path) { io::stdin().read_to_end(&mut bytes).map(|_| bytes) } else { std::fs::read(path) };
    read.map_err(|error| Failure::new(Exit::Refused, format!("cannot read {}: {error}", path.display())))
}
