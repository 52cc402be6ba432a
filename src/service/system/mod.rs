//! All that the service needs of its operating system beyond the standard library.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod native;

pub use native::{
    EMPTY_FILE, PrivateSocket, StopSignals, allow_open_files, restrain_this_process, solver_command, was_asked_to_stop,
};
