//! Linux and macOS.

use std::io;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;

use rustix::process::{Resource, Rlimit, Signal, getrlimit, nice, setrlimit};
use tempfile::TempDir;
use tokio::net::{UnixListener, UnixStream};
use tokio::process::Command;
use tokio::signal::unix::{self, SignalKind, signal};

pub const EMPTY_FILE: &str = "/dev/null";
/// Enough that the API answers first on a busy machine.
const NICENESS: i32 = 10;
/// Each level frees its factors and asks for larger ones. glibc then keeps them, on huge pages, rather than have the
/// kernel clear new pages. Other allocators ignore this.
const MALLOC_TUNABLES: &str =
    "glibc.malloc.hugetlb=1:glibc.malloc.mmap_threshold=33554432:glibc.malloc.trim_threshold=268435456";

/// Ctrl-C, and a service manager's request to stop.
pub struct StopSignals([unix::Signal; 2]);

impl StopSignals {
    pub fn watch() -> io::Result<Self> {
        // Once handled, a limit on the size of files is an error like a full disk, and no longer kills.
        drop(signal(SignalKind::from_raw(Signal::XFSZ.as_raw()))?);
        Ok(Self([signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?]))
    }

    /// `None` once the runtime has ended.
    pub async fn next(&mut self) -> Option<()> {
        let [interrupt, terminate] = &mut self.0;
        tokio::select! {
            came = interrupt.recv() => came,
            came = terminate.recv() => came,
        }
    }
}

/// Says whether so many are allowed. The usual allowance is 256 or 1024.
pub fn allow_open_files(wanted: u64) -> bool {
    let Rlimit { current: Some(current), maximum } = getrlimit(Resource::Nofile) else { return true };
    let granted = wanted.min(maximum.unwrap_or(wanted)).max(current);
    setrlimit(Resource::Nofile, Rlimit { current: Some(granted), maximum }).is_ok() && granted >= wanted
}

/// This program again. In a group of its own, Ctrl-C reaches only the server, which then hands the task back.
pub fn solver_command() -> io::Result<Command> {
    // On Linux this stays the running binary even after an upgrade has replaced its file.
    let running = PathBuf::from("/proc/self/exe");
    let mut command = Command::new(if running.exists() { running } else { std::env::current_exe()? });
    command.arg0("touchdown").env("GLIBC_TUNABLES", MALLOC_TUNABLES).process_group(0);
    Ok(command)
}

/// Lowers its priority and limits its memory.
pub fn restrain_this_process(megabytes: u64) {
    nice(NICENESS).ok();
    let limit = getrlimit(Resource::Data);
    let current = Some(megabytes.saturating_mul(1 << 20).min(limit.current.unwrap_or(i64::MAX as u64)));
    // macOS refuses any limit below what the process has mapped, which is always far more.
    setrlimit(Resource::Data, Rlimit { current, ..limit }).ok();
}

pub fn was_asked_to_stop(status: ExitStatus) -> bool {
    [Signal::TERM, Signal::INT, Signal::HUP].map(|signal| Some(signal.as_raw())).contains(&status.signal())
}

/// In a folder that only this user can enter, and that goes with it.
pub struct PrivateSocket {
    listener: UnixListener,
    folder: TempDir,
}

impl PrivateSocket {
    pub fn bind(name: &str) -> io::Result<Self> {
        let folder =
            tempfile::Builder::new().prefix("touchdown").permissions(PermissionsExt::from_mode(0o700)).tempdir()?;
        Ok(Self { listener: UnixListener::bind(folder.path().join(name))?, folder })
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub async fn accept(&self) -> io::Result<UnixStream> {
        Ok(self.listener.accept().await?.0)
    }
}
