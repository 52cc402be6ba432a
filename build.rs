//! Lists the dashboard's files, so that the binary embeds each one without being told of it; and sets its stack on Windows.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const ASSETS: &str = "src/service/dashboard/assets";
/// The folder also has files for the type checker, which no browser asks for.
const SERVED_ENDINGS: [&str; 3] = ["js", "css", "svg"];

/// Each by its path below `ASSETS`, as a URL writes it.
fn served_files(folder: &Path, prefix: &str, found: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            served_files(&entry.path(), &format!("{name}/"), found)?;
        } else if name.rsplit_once('.').is_some_and(|(_, ending)| SERVED_ENDINGS.contains(&ending)) {
            found.push(name);
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={ASSETS}");
    // The solver runs on a main thread, which has 8 MB of stack elsewhere and 1 or 2 on Windows.
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        let is_msvc = env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|name| name == "msvc");
        println!("cargo::rustc-link-arg-bins={}8388608", if is_msvc { "/STACK:" } else { "-Wl,--stack," });
    }
    let mut names = Vec::new();
    served_files(Path::new(ASSETS), "", &mut names)?;
    names.sort();
    let list = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it")).join("assets.rs");
    fs::write(list, format!("assets!{names:?}"))
}
