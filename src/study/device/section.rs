//! A stack of layers as one plate, by classical lamination theory. All is in SI units.
//!
//! Each kind of strain has its own neutral plane, about which bending and stretching part. The planes differ only if
//! the layers' Poisson ratios or directions do, and what little that couples is left out.

use nalgebra::{Matrix2, Matrix3};

use super::material::Material;
use numerics::geometry::quadrature::gauss_legendre;
use numerics::model::Face;

#[derive(Debug, Clone, Copy)]
pub struct Layer {
    pub thickness: f64,
    pub material: Material,
    /// As it was given, unless the layer is a crystal.
    pub poisson_ratio: Option<f64>,
    pub stress: f64,
    pub density: Option<f64>,
    pub permittivity: Option<f64>,
}

impl Layer {
    /// Its thickness and its relative permittivity.
    pub fn as_insulator(&self) -> Option<[f64; 2]> {
        Some([self.thickness, self.permittivity?])
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Section {
    pub thickness: f64,
    /// Of the neutral plane, above the underside.
    pub neutral_height: f64,
    /// Without the insulating layers.
    pub conductor_thickness: f64,
    pub bending: Matrix3<f64>,
    pub membrane: Matrix3<f64>,
    pub shear: Matrix2<f64>,
    /// D and ν in bending, and the stiffness in the plane, each as the mean over all directions.
    pub rigidity: f64,
    pub poisson_ratio: f64,
    pub membrane_stiffness: f64,
    /// The residual stress's integral over the thickness, and its moment.
    pub force: f64,
    pub moment: f64,
    /// For each unit of area; and its second moment about the neutral plane.
    pub mass: Option<f64>,
    pub rotary_inertia: f64,
    /// The lower and the upper.
    surfaces: [Surface; 2],
}

#[derive(Debug, Clone, Copy)]
struct Surface {
    stress: f64,
    moduli: Matrix3<f64>,
    /// Above the neutral planes: it takes a curvature to the strain that it makes here.
    height: Matrix3<f64>,
}

/// The modulus along one direction, and its coupling to the direction across, in the mean over all.
fn means(moduli: &Matrix3<f64>) -> [f64; 2] {
    let (along, across, shear) = (moduli.m11 + moduli.m22, moduli.m12, moduli.m33);
    [(3.0 * along + 2.0 * across + 4.0 * shear) / 8.0, (along + 6.0 * across - 4.0 * shear) / 8.0]
}

/// Each layer with the height of its middle above the stack's.
struct Stack<'a>(Vec<(&'a Layer, f64)>);

impl Stack<'_> {
    fn integral<T: std::iter::Sum + std::ops::Mul<f64, Output = T>>(&self, mean: impl Fn(&Layer, f64) -> T) -> T {
        self.0.iter().map(|&(layer, z)| mean(layer, z) * layer.thickness).sum()
    }

    /// That which stores the energy of the true shear stress, a parabola in each layer. One layer has 5/6 G t.
    fn shear(&self, neutral: f64, rigidity: f64) -> Matrix2<f64> {
        let (mut compliance, mut below) = (Matrix2::zeros(), 0.0);
        for &(layer, z) in &self.0 {
            let (modulus, bottom) = (means(&layer.material.in_plane)[0], z - layer.thickness / 2.0 - neutral);
            let stress = |share: f64| {
                below + modulus * ((bottom + share * layer.thickness).powi(2) - bottom.powi(2)) / (2.0 * rigidity)
            };
            let square: f64 = gauss_legendre(3).into_iter().map(|(share, weight)| weight * stress(share).powi(2)).sum();
            compliance += layer.material.across.try_inverse().unwrap_or_default() * square * layer.thickness;
            below = stress(1.0);
        }
        compliance.try_inverse().unwrap_or_default()
    }
}

impl Section {
    /// Lowest layer first. The `gradient` adds to their stresses, and is zero at the middle.
    pub fn of(layers: &[Layer], gradient: f64) -> Self {
        let thickness: f64 = layers.iter().map(|layer| layer.thickness).sum();
        let middles = layers.iter().scan(-thickness / 2.0, |bottom, layer| {
            Some(std::mem::replace(bottom, *bottom + layer.thickness) + layer.thickness / 2.0)
        });
        let stack = Stack(layers.iter().zip(middles).collect());
        let square = |layer: &Layer, z: f64| z * z + layer.thickness.powi(2) / 12.0;
        let membrane = stack.integral(|layer, _| layer.material.in_plane);
        let coupling = stack.integral(|layer, z| layer.material.in_plane * z);
        let neutral = membrane.lu().solve(&coupling).unwrap_or_default();
        let bending = stack.integral(|layer, z| layer.material.in_plane * square(layer, z)) - coupling * neutral;
        let ([rigidity, across], [membrane_stiffness, _]) = (means(&bending), means(&membrane));
        let mean_neutral = means(&coupling)[0] / membrane_stiffness;
        // That for a change of area, which is what a biaxial stress makes.
        let biaxial_neutral = neutral.fixed_view::<2, 2>(0, 0).sum() / 2.0;

        let moment =
            stack.integral(|layer, z| layer.stress * (z - biaxial_neutral)) + gradient * thickness.powi(3) / 12.0;
        let rounding = 1e-12 * thickness * stack.integral(|layer, _| layer.stress.abs());
        let shared_ratio =
            layers[0].poisson_ratio.filter(|&own| layers.iter().all(|layer| layer.poisson_ratio == Some(own)));
        let surface = |layer: &Layer, z: f64| Surface {
            stress: layer.stress + gradient * z,
            moduli: layer.material.in_plane,
            height: Matrix3::identity() * z - neutral,
        };
        Self {
            thickness,
            neutral_height: thickness / 2.0 + mean_neutral,
            conductor_thickness: stack.integral(|layer, _| f64::from(layer.permittivity.is_none())),
            bending,
            membrane,
            shear: stack.shear(mean_neutral, rigidity),
            rigidity,
            poisson_ratio: shared_ratio.unwrap_or(across / rigidity),
            membrane_stiffness,
            force: stack.integral(|layer, _| layer.stress),
            moment: if moment.abs() > rounding { moment } else { 0.0 },
            mass: layers.iter().map(|layer| Some(layer.density? * layer.thickness)).sum(),
            rotary_inertia: stack.integral(|layer, z| layer.density.unwrap_or(0.0) * square(layer, z - mean_neutral)),
            surfaces: [surface(&layers[0], -thickness / 2.0), surface(&layers[layers.len() - 1], thickness / 2.0)],
        }
    }

    /// For a strain and a curvature in units of these sizes.
    pub fn faces(&self, strain: f64, curvature: f64) -> [Face; 2] {
        self.surfaces.map(|Surface { stress, moduli, height }| Face {
            residual: stress,
            per_strain: moduli * strain,
            per_curvature: -moduli * height * curvature,
        })
    }
}
