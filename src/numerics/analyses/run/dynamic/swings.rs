//! Counts how often a plate has swung back, from its capacitance.

/// A swing turns once the capacitance has come back by this share of its whole range so far.
const TURNED: f64 = 0.1;

pub struct Swings {
    first: f64,
    range: f64,
    /// The furthest that it has gone in its present direction.
    extreme: f64,
    is_closing: bool,
    pub rebounds: usize,
}

impl Swings {
    pub fn from(first: f64) -> Self {
        Self { first, range: 0.0, extreme: first, is_closing: true, rebounds: 0 }
    }

    pub fn add(&mut self, capacitance: f64) {
        self.range = self.range.max(capacitance - self.first);
        let back = if self.is_closing { self.extreme - capacitance } else { capacitance - self.extreme };
        if back > TURNED * self.range {
            self.rebounds += usize::from(self.is_closing);
            self.is_closing = !self.is_closing;
        } else if back >= 0.0 {
            return;
        }
        self.extreme = capacitance;
    }
}
