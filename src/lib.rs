//! When and where an electrostatically pulled MEMS plate touches down.
//!
//! The product is the `touchdown` command and its HTTP API. `docs/architecture.md` maps the modules.

mod cli;
mod service;

pub use cli::run;
