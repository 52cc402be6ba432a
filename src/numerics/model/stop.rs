//! A rigid post or dimple.

use crate::geometry::Region;

#[derive(Debug, Clone)]
pub struct Stop {
    pub region: Region,
    /// The least u over it.
    pub level: f64,
    /// The pull at which it lets go.
    pub adhesion: f64,
}
