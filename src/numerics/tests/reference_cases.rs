//! The paper's examples, as NGSolve gives them at degree 5. The times are good to 2e-7.

use crate::geometry::Plate;
use crate::geometry::samples::{asymmetric, four_holes, one_hole, paper_rectangle};

/// The plate, ε, the time, and the touchdown set.
pub type Case = (fn() -> Plate, f64, f64, &'static [[f64; 2]]);

pub const CASES: [Case; 15] = [
    (paper_rectangle, 0.02, 0.3115408, &[[-0.6431, -0.4431], [-0.6431, 0.4431], [0.6431, -0.4431], [0.6431, 0.4431]]),
    (paper_rectangle, 0.068, 0.3077195, &[[-0.3547, 0.0], [0.3547, 0.0]]),
    (paper_rectangle, 0.1, 0.29831, &[[0.0, 0.0]]),
    (one_hole, 0.01, 0.3112527, &[[0.7303, 0.5432]]),
    (one_hole, 0.036, 0.3057399, &[[-0.4874, 0.3356]]),
    (one_hole, 0.044, 0.3055936, &[[0.4813, -0.2888]]),
    (one_hole, 0.051, 0.3061196, &[[-0.4755, 0.1762]]),
    (one_hole, 0.06, 0.3040066, &[[-0.4223, -0.0814]]),
    (four_holes, 0.007, 0.3070319, &[[-0.7746, -0.5746], [-0.7746, 0.5746], [0.7746, -0.5746], [0.7746, 0.5746]]),
    (four_holes, 0.02, 0.3096188, &[[0.0, -0.4561], [0.0, 0.4561]]),
    (four_holes, 0.04, 0.3066916, &[[0.0, 0.0]]),
    (asymmetric, 0.02, 0.3101739, &[[-0.3537, 0.7107]]),
    (asymmetric, 0.024, 0.3087133, &[[0.8843, 0.0932]]),
    (asymmetric, 0.04, 0.303462, &[[-0.4555, -0.6974]]),
    (asymmetric, 0.092, 0.3031276, &[[0.0389, 0.1325]]),
];
