//! Drives the real binary over loopback.

mod access;
mod clients;
mod cluster;
mod command_line;
mod design;
mod edges;
mod errors;
mod exports;
mod fairness;
mod faults;
mod lifecycle;
mod limits;
mod openapi;
mod operating;
mod outages;
mod outlines;
mod pictures;
mod recipes;
mod reference;
mod relay;
mod server;
mod sharing;
mod umbridge;
mod upgrades;
mod variants;
mod wire;
