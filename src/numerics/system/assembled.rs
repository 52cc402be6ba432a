//! A factor of a sum of element matrices, on the unknowns of a plate with real edges and then those of any film.

use crate::fem::Space;
use crate::linear::{Analysis, Factor};
use crate::terms::{Film, PlateBending};

pub struct AssembledFactor {
    analysis: Analysis,
    factor: Factor<1>,
    /// Where each of its unknowns lies, in the plate's whole vector followed by the pressure at each node.
    entries: Vec<u32>,
}

impl AssembledFactor {
    pub fn new(space: &Space, bending: &PlateBending, film: Option<&Film>) -> Self {
        let ((count, mut unknowns), mut stride) = (bending.unknowns.in_factor(), bending.element_size());
        let mut entries: Vec<u32> = (0..count).map(|unknown| bending.unknowns.entry_of(unknown) as u32).collect();
        if let Some(film) = film {
            let (of_film, nodes) = (film.element_unknowns(space, count), space.reference.node_count());
            unknowns = unknowns.chunks(stride).zip(of_film.chunks(nodes)).flat_map(|(a, b)| [a, b].concat()).collect();
            entries.extend(film.unknowns.iter().map(|node| (bending.unknowns.size + node) as u32));
            stride += nodes;
        }
        Self { analysis: Analysis::new(entries.len(), &unknowns, stride), factor: Factor::default(), entries }
    }

    /// `fill` writes the whole matrix of one element.
    pub fn compute(&mut self, fill: impl FnMut(usize, &mut [f64])) {
        self.factor.compute(&self.analysis, fill);
    }

    /// The number of the matrix's negative eigenvalues.
    pub fn make_definite(&mut self) -> usize {
        self.factor.make_definite(&self.analysis)
    }

    pub fn solve(&mut self, right_side: &[f64], solution: &mut [f64]) {
        let given = |unknown: usize| [right_side.get(self.entries[unknown] as usize).copied().unwrap_or(0.0)];
        self.factor.solve(&self.analysis, given, |unknown, [value]| {
            if let Some(entry) = solution.get_mut(self.entries[unknown] as usize) {
                *entry = value;
            }
        });
    }
}

/// Adds a square `block` to a square `matrix`, from this row and column on.
pub fn add_block(matrix: &mut [f64], [row, column]: [usize; 2], block: &[f64]) {
    let (size, count) = (matrix.len().isqrt(), block.len().isqrt());
    for (target, source) in matrix.chunks_mut(size).skip(column).zip(block.chunks(count)) {
        target[row..].iter_mut().zip(source).for_each(|(entry, added)| *entry += added);
    }
}
