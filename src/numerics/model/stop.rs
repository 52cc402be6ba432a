//! A rigid post or dimple.

use crate::geometry::Region;

#[derive(Debug, Clone)]
pub struct Stop {
    pub region: Region,
    /// The least u over it; or under one that `is_above`, the least -u.
    pub level: f64,
    pub is_above: bool,
    /// The pull at which it lets go.
    pub adhesion: f64,
}
