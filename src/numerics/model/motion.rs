//! Mass, damping and the gas, on the normalised plate.

/// What resists motion, in m u_tt + c u_t + K u = λ F + (the gas's pressure). Times are in seconds until it is `scaled`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Motion {
    pub mass: f64,
    pub damping: f64,
    pub gas: Option<Gas>,
    pub medium: Option<Medium>,
}

/// A half-space of fluid over the plate, which lies in a rigid baffle.
#[derive(Debug, Clone, Copy)]
pub struct Medium {
    /// The mass of a layer of it that is one unit of length thick, over that of the plate's own section.
    pub density: f64,
    pub sound_speed: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Gas {
    /// The ambient one, as a load.
    pub pressure: f64,
    /// Of a change in pressure, in a film of the whole gap with no slip.
    pub diffusivity: f64,
    /// In gaps.
    pub mean_free_path: f64,
    /// On the normalised plate: the gap, and the length of a hole's channel.
    pub gap: f64,
    pub thickness: f64,
    /// Whether it loses pressure where it turns into holes and round free edges.
    pub has_losses: bool,
}

impl Motion {
    /// Whether it has more than the paper's damping.
    pub fn is_dynamic(&self) -> bool {
        self.mass > 0.0 || self.gas.is_some()
    }

    pub fn has_film_alone(&self) -> bool {
        self.gas.is_some() && self.mass == 0.0 && self.damping == 0.0
    }

    /// In seconds: that in which the damping is λ, or else the mass, or else the film's resistance.
    pub fn time_unit(&self, lambda: f64) -> Option<f64> {
        match self.gas {
            _ if self.damping > 0.0 => Some(self.damping / lambda),
            _ if self.mass > 0.0 => Some((self.mass / lambda).sqrt()),
            gas => gas.map(|gas| gas.pressure / (gas.diffusivity * lambda)),
        }
    }

    pub fn scaled(&self, seconds: f64) -> Self {
        let gas = self.gas.map(|gas| Gas { diffusivity: gas.diffusivity * seconds, ..gas });
        let medium = self.medium.map(|medium| Medium { sound_speed: medium.sound_speed * seconds, ..medium });
        Self { mass: self.mass / (seconds * seconds), damping: self.damping / seconds, gas, medium }
    }
}
