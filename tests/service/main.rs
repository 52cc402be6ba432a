//! Drives the real binary over loopback.

mod access;
mod errors;
mod exports;
mod lifecycle;
mod limits;
mod openapi;
mod operating;
mod reference;
mod restart;
mod server;
mod sharing;
mod wire;
