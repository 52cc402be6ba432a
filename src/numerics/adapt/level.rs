//! The levels of discretisation. Each is about ten times as accurate as the one below.

#[derive(Debug, Clone, Copy)]
pub struct Level {
    pub degree: usize,
    /// How often every triangle of the first mesh is halved.
    pub bisections: usize,
    /// The first steps as a fraction of the time left.
    pub step: f64,
    /// The roughness that an element may have, relative to the gap, where the gap is 0.1.
    pub roughness: f64,
    /// The error in the time that this level makes on a usual plate.
    pub typical_error: f64,
}

pub static LEVELS: [Level; 8] = [
    Level { degree: 2, bisections: 0, step: 0.7, roughness: 4e-2, typical_error: 1e-3 },
    Level { degree: 3, bisections: 0, step: 0.7, roughness: 1.5e-2, typical_error: 1e-4 },
    Level { degree: 4, bisections: 0, step: 0.6, roughness: 3.5e-3, typical_error: 1e-5 },
    Level { degree: 5, bisections: 0, step: 0.38, roughness: 8e-4, typical_error: 1e-6 },
    Level { degree: 6, bisections: 0, step: 0.2, roughness: 1.3e-4, typical_error: 1e-7 },
    Level { degree: 7, bisections: 0, step: 0.1, roughness: 2e-5, typical_error: 1.5e-8 },
    Level { degree: 8, bisections: 1, step: 0.06, roughness: 3e-6, typical_error: 3e-9 },
    Level { degree: 8, bisections: 2, step: 0.03, roughness: 5e-7, typical_error: 1e-9 },
];

/// The coarsest level whose difference from the next is likely to pass.
pub fn first_level(tolerance: f64) -> usize {
    LEVELS.iter().position(|level| level.typical_error <= 3.0 * tolerance).unwrap_or(LEVELS.len() - 2)
}
