//! A stack of isotropic layers as one plate, by classical lamination theory. All is in SI units.
//!
//! A layer resists a change of area with E / (1 - ν), and a change of shape with E / (1 + ν). Each has its own neutral
//! plane, about which bending and stretching part. The planes differ only if the Poisson ratios do, and what little
//! that couples is left out.

use numerics::fem::Tensor;

#[derive(Debug, Clone, Copy)]
pub struct Layer {
    pub thickness: f64,
    pub modulus: f64,
    pub poisson_ratio: f64,
    pub stress: f64,
    pub density: Option<f64>,
    pub permittivity: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub struct Section {
    pub thickness: f64,
    /// Without the insulating layers.
    pub conductor_thickness: f64,
    /// D and ν in bending.
    pub rigidity: f64,
    pub poisson_ratio: f64,
    /// The same in the plane.
    pub membrane_stiffness: f64,
    pub membrane_poisson_ratio: f64,
    /// The residual stress's integral over the thickness, and its moment.
    pub force: f64,
    pub moment: f64,
    /// For each unit of area.
    pub mass: Option<f64>,
    /// The lower and the upper.
    surfaces: [Surface; 2],
}

#[derive(Debug, Clone, Copy)]
struct Surface {
    stress: f64,
    /// For changes of area and of shape: the modulus, and the height above the neutral plane.
    moduli: [f64; 2],
    heights: [f64; 2],
}

impl Layer {
    fn moduli(&self) -> [f64; 2] {
        [self.modulus / (1.0 - self.poisson_ratio), self.modulus / (1.0 + self.poisson_ratio)]
    }
}

impl Section {
    /// Lowest layer first. The `gradient` adds to their stresses, and is zero at the middle.
    pub fn of(layers: &[Layer], gradient: f64) -> Self {
        let thickness: f64 = layers.iter().map(|layer| layer.thickness).sum();
        // `term` takes a layer and the height of its middle above the stack's.
        let integral = |term: &dyn Fn(&Layer, f64) -> f64| {
            let add = |[sum, bottom]: [f64; 2], layer: &Layer| {
                [sum + layer.thickness * term(layer, bottom + layer.thickness / 2.0), bottom + layer.thickness]
            };
            layers.iter().fold([0.0, -thickness / 2.0], add)[0]
        };
        let stretching = [0, 1].map(|kind| integral(&|layer, _| layer.moduli()[kind]));
        let neutral = [0, 1].map(|kind| integral(&|layer, z| layer.moduli()[kind] * z) / stretching[kind]);
        let bending = [0, 1].map(|kind| {
            integral(&|layer, z| layer.moduli()[kind] * ((z - neutral[kind]).powi(2) + layer.thickness.powi(2) / 12.0))
        });
        let shared_ratio = layers.iter().all(|layer| layer.poisson_ratio == layers[0].poisson_ratio);
        let ratio = |[area, shape]: [f64; 2]| {
            if shared_ratio { layers[0].poisson_ratio } else { (area - shape) / (area + shape) }
        };
        let moment = integral(&|layer, z| layer.stress * (z - neutral[0])) + gradient * thickness.powi(3) / 12.0;
        let rounding = 1e-12 * thickness * integral(&|layer, _| layer.stress.abs());
        let surface = |layer: &Layer, z: f64| Surface {
            stress: layer.stress + gradient * z,
            moduli: layer.moduli(),
            heights: neutral.map(|plane| z - plane),
        };
        Self {
            thickness,
            conductor_thickness: integral(&|layer, _| f64::from(layer.permittivity.is_none())),
            rigidity: bending[0].midpoint(bending[1]),
            poisson_ratio: ratio(bending),
            membrane_stiffness: stretching[0].midpoint(stretching[1]),
            membrane_poisson_ratio: ratio(stretching),
            force: integral(&|layer, _| layer.stress),
            moment: if moment.abs() > rounding { moment } else { 0.0 },
            mass: layers.iter().map(|layer| Some(layer.density? * layer.thickness)).sum(),
            surfaces: [surface(&layers[0], -thickness / 2.0), surface(&layers[layers.len() - 1], thickness / 2.0)],
        }
    }

    /// Von Mises's stress on whichever surface has more, residual stress included.
    pub fn surface_stress(&self, strain: Tensor, curvature: Tensor) -> f64 {
        let equivalent = |Surface { stress, moduli, heights }: Surface| {
            let at = |kind: usize| -> Tensor {
                std::array::from_fn(|i| moduli[kind] * (strain[i] - heights[kind] * curvature[i]))
            };
            let (mean, [xx, yy, xy]) = (stress + at(0)[0].midpoint(at(0)[1]), at(1));
            (mean * mean + 3.0 * ((xx - yy).powi(2) / 4.0 + xy * xy)).sqrt()
        };
        equivalent(self.surfaces[0]).max(equivalent(self.surfaces[1]))
    }
}
