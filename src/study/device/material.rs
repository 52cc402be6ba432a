//! An elastic material as a plate feels it: isotropic, or a cubic crystal in the plane of its wafer.

use nalgebra::{Matrix2, Matrix3, Vector3};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Refusal;
use crate::json::listed;
use crate::refusal::quoted;
use numerics::model::isotropic_moduli;

/// c₁₁, c₁₂ and c₄₄, in pascals.
const SILICON: [f64; 3] = [165.7e9, 63.9e9, 79.6e9];

/// A name, and the direction in the crystal that it stands for.
type Direction = (&'static str, [f64; 3]);

/// Each wafer's normal, and one direction of each family that lies in it.
const WAFERS: [(Direction, &[Direction]); 3] = [
    (("100", [0.0, 0.0, 1.0]), &[("100", [1.0, 0.0, 0.0]), ("110", [1.0, 1.0, 0.0])]),
    (
        ("110", [1.0, 1.0, 0.0]),
        &[("100", [0.0, 0.0, 1.0]), ("110", [1.0, -1.0, 0.0]), ("111", [1.0, -1.0, 1.0]), ("112", [1.0, -1.0, 2.0])],
    ),
    (("111", [1.0, 1.0, 1.0]), &[("110", [1.0, -1.0, 0.0]), ("112", [1.0, 1.0, -2.0])]),
];

/// In pascals.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Material {
    /// In plane stress, on the strains (xx, yy, 2 xy).
    pub in_plane: Matrix3<f64>,
    /// In shear across the thickness.
    pub across: Matrix2<f64>,
}

/// In place of a modulus and Poisson's ratio.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Crystal {
    material: CrystalName,
    /// The Miller indices of its surface: "100", "110" or "111".
    wafer: String,
    /// The family of directions that the x axis lies along: "100", "110", "111" or "112". It must lie in the wafer.
    x_axis: String,
}

/// More values may be added.
#[derive(Debug, Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum CrystalName {
    Silicon,
}

impl Material {
    pub fn isotropic(modulus: f64, poisson_ratio: f64) -> Self {
        Self {
            in_plane: isotropic_moduli(poisson_ratio) * modulus / (1.0 - poisson_ratio * poisson_ratio),
            across: Matrix2::identity() * modulus / (2.0 * (1.0 + poisson_ratio)),
        }
    }

    /// `axes` are the plate's, in the crystal's own frame.
    fn cubic([c11, c12, c44]: [f64; 3], axes: [Vector3<f64>; 3]) -> Self {
        let determinant = (c11 - c12) * (c11 + 2.0 * c12);
        let (s11, s12, s44) = ((c11 + c12) / determinant, -c12 / determinant, 1.0 / c44);
        let same = |i: usize, j: usize| f64::from(i == j);
        // Between two pairs of axes. A strain of shear counts twice.
        let compliance = |[i, j]: [usize; 2], [k, l]: [usize; 2]| {
            let cubic = axes[i].component_mul(&axes[j]).dot(&axes[k].component_mul(&axes[l]));
            let isotropic =
                s12 * same(i, j) * same(k, l) + s44 / 4.0 * (same(i, k) * same(j, l) + same(i, l) * same(j, k));
            (isotropic + (s11 - s12 - s44 / 2.0) * cubic) * (2.0 - same(i, j)) * (2.0 - same(k, l))
        };
        let (in_plane, across) = ([[0, 0], [1, 1], [0, 1]], [[0, 2], [1, 2]]);
        Self {
            in_plane: Matrix3::from_fn(|a, b| compliance(in_plane[a], in_plane[b])).try_inverse().unwrap_or_default(),
            across: Matrix2::from_fn(|a, b| compliance(across[a], across[b])).try_inverse().unwrap_or_default(),
        }
    }
}

impl Crystal {
    pub fn check(&self) -> Result<Material, Refusal> {
        let Some(((wafer, normal), directions)) = WAFERS.iter().find(|((name, _), _)| *name == family(&self.wafer))
        else {
            let known = listed(&WAFERS.map(|((name, _), _)| name));
            return Err(Refusal::new(format!("{} is no known wafer. Give one of {known}.", quoted(&self.wafer)))
                .within("wafer"));
        };
        let Some((_, along)) = directions.iter().find(|(name, _)| *name == family(&self.x_axis)) else {
            let known = listed(&directions.iter().map(|(name, _)| *name).collect::<Vec<_>>());
            let message =
                format!("{} is no known direction in a ({wafer}) wafer. Give one of {known}.", quoted(&self.x_axis));
            return Err(Refusal::new(message).within("x_axis"));
        };
        let [x, z] = [along, normal].map(|&direction| Vector3::from(direction).normalize());
        let CrystalName::Silicon = self.material;
        Ok(Material::cubic(SILICON, [x, z.cross(&x), z]))
    }
}

/// Of Miller indices, which may have signs and brackets, and come in any order: "[1-10]" and "011" are both "110".
fn family(indices: &str) -> String {
    let mut digits: Vec<char> = indices.chars().filter(|letter| !"()[]<>{}- ,".contains(*letter)).collect();
    digits.sort_by_key(|&digit| (digit == '0', digit));
    digits.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Young's modulus along x and y, and the shear modulus in the plane, in GPa.
    fn moduli(wafer: &str, x_axis: &str) -> [f64; 3] {
        let crystal = Crystal { material: CrystalName::Silicon, wafer: wafer.into(), x_axis: x_axis.into() };
        let compliance = crystal.check().unwrap().in_plane.try_inverse().unwrap();
        [0, 1, 2].map(|axis| (1e-9 / compliance[(axis, axis)]).round())
    }

    #[test]
    fn silicon_has_its_known_moduli() {
        assert_eq!(moduli("100", "100"), [130.0, 130.0, 80.0]);
        assert_eq!(moduli("(001)", "[1-10]"), [169.0, 169.0, 51.0]);
        assert_eq!(moduli("110", "110"), [169.0, 130.0, 80.0]);
        assert_eq!(moduli("110", "111")[0], 188.0);
        assert_eq!(moduli("111", "112"), [169.0, 169.0, 67.0]);
    }
}
