//! The ladder of discretisations. Each rung is about ten times as accurate as the one below.

/// Lengths are in layer widths, √ε.
#[derive(Debug, Clone, Copy)]
pub struct Level {
    pub degree: usize,
    /// The size of elements in the boundary layer.
    pub size: f64,
    /// The first steps as a fraction of the time left.
    pub step: f64,
    /// The roughness that an element may have, relative to the gap, where the gap is 0.1.
    pub roughness: f64,
    /// The error in the time that this level makes on most plates.
    pub typical_error: f64,
}

pub const LEVELS: [Level; 7] = [
    Level { degree: 3, size: 2.2, step: 0.45, roughness: 3e-2, typical_error: 3e-4 },
    Level { degree: 4, size: 2.2, step: 0.35, roughness: 1e-2, typical_error: 3e-5 },
    Level { degree: 5, size: 2.2, step: 0.28, roughness: 4e-3, typical_error: 3e-6 },
    Level { degree: 6, size: 2.2, step: 0.2, roughness: 1.5e-3, typical_error: 3e-7 },
    Level { degree: 7, size: 2.0, step: 0.12, roughness: 5e-4, typical_error: 3e-8 },
    Level { degree: 8, size: 1.8, step: 0.07, roughness: 1.5e-4, typical_error: 3e-9 },
    Level { degree: 8, size: 1.2, step: 0.04, roughness: 3e-5, typical_error: 5e-10 },
];
