//! How the plate's cross-section resists and moves. Moduli act on the strains (xx, yy, 2 xy).

use nalgebra::{Matrix2, Matrix3};

/// A smaller share of a modulus is rounding.
const SAME_MODULI: f64 = 1e-9;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Elasticity {
    /// In the plate's own section, each is 1 in the mean over all directions.
    pub bending: Matrix3<f64>,
    pub membrane: Matrix3<f64>,
    /// Across the thickness. Without it the plate is Kirchhoff's.
    pub shear: Option<Matrix2<f64>>,
    /// The square of the section's radius of gyration.
    pub rotary_inertia: f64,
    /// The moment that turns a clamped edge by a unit slope. Without it the edge is rigid.
    pub support: Option<f64>,
}

pub fn isotropic_moduli(poisson_ratio: f64) -> Matrix3<f64> {
    Matrix3::new(1.0, poisson_ratio, 0.0, poisson_ratio, 1.0, 0.0, 0.0, 0.0, (1.0 - poisson_ratio) / 2.0)
}

impl Elasticity {
    /// A thin plate on rigid supports.
    pub fn isotropic(poisson_ratio: f64) -> Self {
        let moduli = isotropic_moduli(poisson_ratio);
        Self { bending: moduli, membrane: moduli, shear: None, rotary_inertia: 0.0, support: None }
    }

    /// The length over which the boundary layer at a free edge decays.
    pub fn shear_layer(&self) -> Option<f64> {
        self.shear.map(|shear| (2.0 * self.bending.m33 / shear.trace()).sqrt())
    }

    /// Whether it is the same after this rotation or reflection.
    pub fn is_kept_by(&self, map: &Matrix2<f64>) -> bool {
        let (a, b, c, d) = (map.m11, map.m12, map.m21, map.m22);
        let turn = Matrix3::new(a * a, b * b, a * b, c * c, d * d, c * d, 2.0 * a * c, 2.0 * b * d, a * d + b * c);
        [self.bending, self.membrane].iter().all(|moduli| (turn.tr_mul(moduli) * turn - moduli).amax() < SAME_MODULI)
            && self.shear.is_none_or(|shear| (map.tr_mul(&shear) * map - shear).amax() < SAME_MODULI * shear.amax())
    }

    pub fn is_isotropic(&self) -> bool {
        // No crystal is symmetric under a turn by one radian.
        self.is_kept_by(nalgebra::Rotation2::new(1.0).matrix())
    }
}
