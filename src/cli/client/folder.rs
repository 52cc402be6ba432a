//! The folder that `--out` names.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{Api, Exit, Failure, list, progress_bar, tell};
use formats::csv;
use study::description::Description;

const JOB_FILES: [&str; 4] = ["result.json", "result.csv", "skeleton.vtp", "map.svg"];
const TABLE_ROUTE: &str = "result.csv?table=";
/// Each with the parts of a result that call for it.
const EXPORTS: [(&str, &[&str]); 5] = [
    ("response.s1p", &["response"]),
    ("model.cir", &["circuit"]),
    ("model.va", &["circuit"]),
    ("mask.gds", &["steer", "limiters"]),
    ("mask.dxf", &["steer", "limiters"]),
];
const SUMMARY: &str = "summary.html";
/// Each follows `run-INDEX-`, and is named as its route is.
const RUN_FILES: [&str; 4] = ["solution.vtu", "field.svg", "mesh.svg", "series.zip"];
/// The same after `pull-in-`.
const PULL_IN_FILES: [&str; 3] = ["solution.vtu", "field.svg", "stress.svg"];
/// The same after `ramp-INDEX-` and `mode-BIAS-INDEX-`.
const SHAPE_FILES: [&str; 2] = ["solution.vtu", "field.svg"];

pub struct Folder {
    path: PathBuf,
    /// An earlier job's files. They all go, so that none is taken for one of this job's.
    replaced: Vec<PathBuf>,
    is_new: bool,
}

impl Folder {
    pub fn prepare(path: &Path, overwrite: bool) -> Result<Self, Failure> {
        let mut folder = Self { path: path.into(), replaced: Vec::new(), is_new: !path.exists() };
        folder.replaced = folder.earlier_files().map_err(|error| cannot_write(Exit::Refused, path, error))?;
        match folder.replaced.first() {
            Some(file) if !overwrite => {
                let detail = format!("{} exists. Choose another --out, or add --overwrite.", file.display());
                Err(Failure::new(Exit::Refused, detail))
            }
            _ => Ok(folder),
        }
    }

    /// Also proves that the folder can be written to.
    fn earlier_files(&self) -> io::Result<Vec<PathBuf>> {
        fs::create_dir_all(&self.path)?;
        let probe = self.path.join(format!(".{}", uuid::Uuid::now_v7()));
        File::create_new(&probe).and_then(|_| fs::remove_file(&probe))?;
        let entries = fs::read_dir(&self.path)?.collect::<io::Result<Vec<_>>>()?;
        let ours = entries.iter().filter(|entry| entry.file_name().to_str().is_some_and(is_ours));
        Ok(ours.map(fs::DirEntry::path).collect())
    }

    pub fn fill(
        &self,
        api: &mut impl Api,
        job: &str,
        result: &Value,
        description: &Description,
    ) -> Result<(), Failure> {
        let of_job = &JOB_FILES[1..if result["skeleton"].is_null() { 2 } else { JOB_FILES.len() }];
        let mut files: Vec<(String, String)> = of_job.iter().map(|&name| (name.into(), name.into())).collect();
        // A server whose results have no `variants` has no summary and no tables either.
        if result.get("variants").is_some() {
            files.push((SUMMARY.into(), SUMMARY.into()));
            let tables = csv::NAMES
                .iter()
                .filter(|&&name| name == csv::FIGURES || description.tables().any(|table| table.name == name));
            files.extend(tables.map(|name| (table_file(name), format!("{TABLE_ROUTE}{name}"))));
        }
        let exports = EXPORTS.iter().filter(|(_, parts)| parts.iter().any(|&part| !result[part].is_null()));
        files.extend(exports.map(|&(name, _)| (name.into(), name.into())));
        for run in list(&result["runs"]).iter().filter(|run| run["error"].is_null()) {
            let index = run["index"].as_u64().ok_or_else(Failure::foreign_reply)?;
            let names = RUN_FILES.iter().filter(|&&name| name != "series.zip" || !list(&run["snapshots"]).is_empty());
            files.extend(names.map(|name| (format!("run-{index:04}-{name}"), format!("runs/{index}/{name}"))));
        }
        if result["pull_in"]["has_field"] == true {
            let names = PULL_IN_FILES
                .iter()
                .filter(|&&name| name != "stress.svg" || !result["pull_in"]["peak_stress"].is_null());
            files.extend(names.map(|name| (format!("pull-in-{name}"), format!("pull_in/{name}"))));
        }
        for index in 0..list(&result["ramp"]["states"]).len() {
            files.extend(
                SHAPE_FILES.map(|name| (format!("ramp-{index:04}-{name}"), format!("ramp/states/{index}/{name}"))),
            );
        }
        for (bias, modes) in list(&result["modes"]).iter().enumerate() {
            for index in 0..list(&modes["hertz"]).len() {
                let paths =
                    |name| (format!("mode-{bias:04}-{index:02}-{name}"), format!("modes/{bias}/{index}/{name}"));
                files.extend(SHAPE_FILES.map(paths));
            }
        }
        for file in &self.replaced {
            match fs::remove_file(file) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    return Err(cannot_write(Exit::Fault, file, error));
                }
                _ => {}
            }
        }
        self.write(JOB_FILES[0], format!("{result}\n").as_bytes())?;
        let mut count = 1;
        for (name, route) in progress_bar(files.len() as u64).with_message("writing files").wrap_iter(files.iter()) {
            match api.get(&format!("{job}/{route}")) {
                Err(failure) if route.starts_with(TABLE_ROUTE) && failure.is_of_a_parameter() => {
                    tell(&format!("note: the server is too old to give {name}"));
                }
                bytes => {
                    self.write(name, &bytes?)?;
                    count += 1;
                }
            }
        }
        tell(&format!("wrote {count} files to {}", self.path.display()));
        Ok(())
    }

    fn write(&self, name: &str, bytes: &[u8]) -> Result<(), Failure> {
        let path = self.path.join(name);
        let written = File::create_new(&path).and_then(|mut file| file.write_all(bytes));
        written.map_err(|error| cannot_write(Exit::Fault, &path, error))
    }
}

/// A refused job leaves no empty folder behind. One with files in it cannot be removed this way.
impl Drop for Folder {
    fn drop(&mut self) {
        if self.is_new {
            fs::remove_dir(&self.path).ok();
        }
    }
}

fn table_file(table: &str) -> String {
    format!("result-{table}.csv")
}

fn is_ours(name: &str) -> bool {
    let is_numbered = |prefix: &str, ends: &[&str]| {
        let parts = name.strip_prefix(prefix).and_then(|rest| rest.rsplit_once('-'));
        parts
            .is_some_and(|(index, end)| index.split('-').all(|part| part.parse::<u32>().is_ok()) && ends.contains(&end))
    };
    JOB_FILES.contains(&name)
        || name == SUMMARY
        || EXPORTS.iter().any(|(own, _)| *own == name)
        || csv::NAMES.iter().any(|table| table_file(table) == name)
        || name.strip_prefix("pull-in-").is_some_and(|end| PULL_IN_FILES.contains(&end))
        || is_numbered("run-", &RUN_FILES)
        || is_numbered("ramp-", &SHAPE_FILES)
        || is_numbered("mode-", &SHAPE_FILES)
}

fn cannot_write(exit: Exit, path: &Path, error: io::Error) -> Failure {
    Failure::new(exit, format!("cannot write to {}: {error}", path.display()))
}
