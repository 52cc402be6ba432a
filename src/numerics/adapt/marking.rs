//! Where to refine, so that the error falls to a target for the fewest triangles.

/// A part of the mesh that can be refined again and again.
#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    pub error: f64,
    /// The share of the error that is left by each refinement.
    pub reduction: f64,
    /// The triangles that each adds.
    pub cost: f64,
    /// How many are wanted in any case, and how many are possible.
    pub least: usize,
    pub most: usize,
}

impl Candidate {
    /// How many refinements each remove more than `price` for each triangle that they add.
    fn count_at(&self, price: f64) -> usize {
        let gains =
            std::iter::successors(Some(self.error * (1.0 - self.reduction)), |gain| Some(gain * self.reduction));
        gains.take(self.most).take_while(|gain| *gain > price * self.cost).count().max(self.least).min(self.most)
    }

    fn error_after(&self, count: usize) -> f64 {
        self.error * self.reduction.powi(count as i32)
    }
}

/// The number of refinements of each candidate, which add at most `room` triangles.
pub fn refinements(candidates: &[Candidate], target: f64, room: f64) -> Vec<usize> {
    let total = |price: f64, of: &dyn Fn(&Candidate, usize) -> f64| -> f64 {
        candidates.iter().map(|candidate| of(candidate, candidate.count_at(price))).sum()
    };
    // What cannot be removed must not drive everything else to its limit.
    let target = target.max(2.0 * total(0.0, &Candidate::error_after));
    let falls_short = |price: f64| total(price, &Candidate::error_after) > target;
    let fits = |price: f64| total(price, &|candidate, count| candidate.cost * count as f64) <= room;
    // No mesh has a billion triangles, and twelve halvings of that range leave under one percent.
    let (mut low, mut high) = (1e-9 * target, 1e3 * target);
    for _ in 0..12 {
        let price = (low * high).sqrt();
        *(if falls_short(price) && fits(price) { &mut high } else { &mut low }) = price;
    }
    let price = if fits(low) { low } else { high };
    candidates.iter().map(|candidate| candidate.count_at(price)).collect()
}
