//! Hides from the first release's workers the jobs that they would fail. Later ones decline such jobs themselves.
//! `migrations/0003_mixed_workers.sql` says how.

use serde_json::Value;

/// As the index `tasks_ready` has it.
pub const IS_READY: &str = "(status = 'queued' OR (status = 'waiting' AND is_fenced = 1))";
pub const READY: &str = "CASE is_fenced WHEN 1 THEN 'waiting' ELSE 'queued' END";
/// Thirty thousand years, in milliseconds.
pub const LEASE_OFFSET: &str = "is_fenced * 1000000000000000";

/// That release's default limit, and the fields of the paper's model, which it solves as well as any later one.
const ITS_TRIANGLES: usize = 100_000;
const ITS_FIELDS: &str = "name geometry outer holes rectangle width height center circle radius ellipse semi_axes polygon \
                          polar mean sin cos epsilon from to count spacing transitions pull_in limiters snapshots \
                          solver tolerance tie_window";

pub fn is_needed(request: &Value, max_triangles: usize) -> bool {
    max_triangles > ITS_TRIANGLES || has_other_fields(request)
}

fn has_other_fields(value: &Value) -> bool {
    // The orders of a polar shape's harmonics are fields too.
    let is_known = |field: &str| field.parse::<u32>().is_ok() || ITS_FIELDS.split(' ').any(|known| known == field);
    match value {
        Value::Object(fields) => fields.iter().any(|(field, value)| !is_known(field) || has_other_fields(value)),
        Value::Array(items) => items.iter().any(has_other_fields),
        _ => false,
    }
}
