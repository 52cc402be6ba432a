//! Drives the real binary over loopback.

mod errors;
mod exports;
mod lifecycle;
mod openapi;
mod reference;
mod restart;
mod server;
