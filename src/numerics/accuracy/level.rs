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
    /// The error in the time that this level makes on a usual plate.
    pub typical_error: f64,
}

pub const LEVELS: [Level; 8] = [
    Level { degree: 2, size: 1.8, step: 0.7, roughness: 4e-2, typical_error: 1e-3 },
    Level { degree: 3, size: 2.0, step: 0.7, roughness: 1.5e-2, typical_error: 1e-4 },
    Level { degree: 4, size: 2.1, step: 0.6, roughness: 3.5e-3, typical_error: 1e-5 },
    Level { degree: 5, size: 2.0, step: 0.38, roughness: 8e-4, typical_error: 1e-6 },
    Level { degree: 6, size: 2.0, step: 0.2, roughness: 1.3e-4, typical_error: 1e-7 },
    Level { degree: 7, size: 1.8, step: 0.1, roughness: 2e-5, typical_error: 1.5e-8 },
    Level { degree: 8, size: 1.6, step: 0.06, roughness: 3e-6, typical_error: 3e-9 },
    Level { degree: 8, size: 1.0, step: 0.03, roughness: 5e-7, typical_error: 1e-9 },
];
