//! Windows.

use std::convert::Infallible;
use std::io;
use std::path::Path;
use std::process::ExitStatus;

use tokio::net::TcpStream;
use tokio::process::Command;
use tokio::signal::windows::{CtrlBreak, CtrlC, CtrlClose, ctrl_break, ctrl_c, ctrl_close};

pub const EMPTY_FILE: &str = "NUL";
const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
const BELOW_NORMAL_PRIORITY_CLASS: u32 = 0x4000;
/// The exit code of a process whose console has closed.
const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;

/// Ctrl-C, Ctrl-Break, and the closing of the console.
pub struct StopSignals(CtrlC, CtrlBreak, CtrlClose);

impl StopSignals {
    pub fn watch() -> io::Result<Self> {
        Ok(Self(ctrl_c()?, ctrl_break()?, ctrl_close()?))
    }

    /// `None` once the runtime has ended.
    pub async fn next(&mut self) -> Option<()> {
        tokio::select! {
            came = self.0.recv() => came,
            came = self.1.recv() => came,
            came = self.2.recv() => came,
        }
    }
}

/// Windows has no such allowance.
pub fn allow_open_files(_: u64) -> bool {
    true
}

/// This program again. In a group of its own, Ctrl-C reaches only the server, which then hands the task back.
pub fn solver_command() -> io::Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.creation_flags(CREATE_NEW_PROCESS_GROUP | BELOW_NORMAL_PRIORITY_CLASS);
    Ok(command)
}

/// Its priority was set as it started. Its memory is not limited.
pub fn restrain_this_process(_: u64) {}

pub fn was_asked_to_stop(status: ExitStatus) -> bool {
    status.code() == Some(STATUS_CONTROL_C_EXIT.cast_signed())
}

/// There can be none: the database's client takes only TCP here, which every user of the machine could reach.
pub struct PrivateSocket(Infallible);

impl PrivateSocket {
    pub fn bind(_: &str) -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn folder(&self) -> &Path {
        match self.0 {}
    }

    pub async fn accept(&self) -> io::Result<TcpStream> {
        match self.0 {}
    }
}
