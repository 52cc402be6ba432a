//! The sign of an element's error: the energy that its top degree holds.

use crate::linear::dense::add_multiple;

/// For each element, the part of an energy that its top degree holds.
#[derive(Clone)]
pub struct TopDegree {
    pub energies: Vec<f64>,
    /// The same, but less where the energy falls so fast with the degree that the next would hold far less again.
    pub tails: Vec<f64>,
}

impl TopDegree {
    /// Where nothing is known of the lower degrees.
    pub fn without_decay(energies: Vec<f64>) -> Self {
        Self { tails: energies.clone(), energies }
    }

    pub fn scaled(self, weight: f64) -> Self {
        Self::without_decay(vec![0.0; self.tails.len()]).plus(weight, &self)
    }

    /// In each element, the greater.
    pub fn most(mut self, other: Self) -> Self {
        let pairs = self.energies.iter_mut().zip(other.energies).chain(self.tails.iter_mut().zip(other.tails));
        pairs.for_each(|(own, other)| *own = own.max(other));
        self
    }

    pub fn plus(mut self, weight: f64, other: &Self) -> Self {
        add_multiple(&mut self.energies, weight, &other.energies);
        add_multiple(&mut self.tails, weight, &other.tails);
        self
    }
}
