//! Gives the solver a version that changes whenever its source or a library does, so that the store never serves one
//! version's result for another's.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

const SOLVER: [&str; 5] = ["src/numerics", "src/study", "src/formats/blob.rs", "src/service/worker", "Cargo.lock"];

fn digest(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if !path.is_dir() {
        return fs::read(path).map(|bytes| bytes.hash(hasher));
    }
    let mut entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| digest(entry, hasher))
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for part in SOLVER {
        println!("cargo::rerun-if-changed={part}");
        digest(Path::new(part), &mut hasher)?;
    }
    println!("cargo::rustc-env=SOLVER_VERSION={}+{:016x}", env!("CARGO_PKG_VERSION"), hasher.finish());
    Ok(())
}
