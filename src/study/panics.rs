//! Keeps a bug from costing more than one piece of work.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Turns a panic into its message.
pub fn contain_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!("an internal check failed ({}): please report this with the request", message.unwrap_or("no message"))
    })
}
