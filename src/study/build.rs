//! Gives the solver a version that changes whenever its source or a library does, so that the store never serves one
//! version's result for another's.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

/// A packaged crate has only the first. Its version then names the numerics, which it pins exactly.
const SOLVER: [&str; 3] = [".", "../numerics", "../../Cargo.lock"];

fn digest(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if !path.is_dir() {
        return fs::read(path).map(|bytes| bytes.hash(hasher));
    }
    let mut entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().filter(|entry| !entry.ends_with("target")).try_for_each(|entry| digest(entry, hasher))
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for part in SOLVER.into_iter().filter(|part| Path::new(part).exists()) {
        println!("cargo::rerun-if-changed={part}");
        digest(Path::new(part), &mut hasher)?;
    }
    println!("cargo::rustc-env=SOLVER_VERSION={}+{:016x}", env!("CARGO_PKG_VERSION"), hasher.finish());
    Ok(())
}
