//! The capacitance that an edge adds for each unit of its length, over the permittivity, at any gap.
//!
//! It is that of one bar in an endless row, from the field solutions that `scripts/fringe_table.py` tabulates.

use std::array::from_fn;
use std::sync::LazyLock;

use crate::model::fringe_point::{FIRST_KNOT, KNOTS};

/// For the thickness, the width and the slot: the first logarithm of its ratio to the gap, and how many follow, 1 apart.
const AXES: [(f64, usize); 3] = [(-5.0, 13), (-3.0, 13), (-3.0, 16)];

static LOGARITHMS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    include_str!("table.txt").split_whitespace().map(|text| text.parse().expect("the table holds numbers")).collect()
});

/// At the knots of a profile, and one beyond each end.
pub type Capacitances = [f64; KNOTS + 2];

/// The sizes are in flat gaps. The slot may be infinite.
pub fn capacitances(thickness: f64, width: f64, slot: f64) -> Capacitances {
    let sizes = [thickness, width, slot].map(f64::ln);
    from_fn(|knot| {
        let ratios = sizes.map(|size| size - (FIRST_KNOT - 1.0 + knot as f64));
        let [(t, along_t), (w, along_w), (s, along_s)] = from_fn(|axis| stencil(ratios[axis], AXES[axis]));
        let mut logarithm = 0.0;
        for (i, j) in (0..4).flat_map(|i| (0..4).map(move |j| (i, j))) {
            let row = &LOGARITHMS[((t + i) * AXES[1].1 + w + j) * AXES[2].1 + s..];
            logarithm += along_t[i] * along_w[j] * (0..4).map(|k| along_s[k] * row[k]).sum::<f64>();
        }
        // A very narrow slot acts as solid metal. Beyond the other ends, the force no longer changes.
        (logarithm + (ratios[2] - AXES[2].0).min(0.0)).exp()
    })
}

/// The first of four entries, and the weights of the cubic through them.
fn stencil(value: f64, (first, count): (f64, usize)) -> (usize, [f64; 4]) {
    let place = (value - first).clamp(0.0, (count - 1) as f64);
    let start = (place as usize).saturating_sub(1).min(count - 4);
    let [a, b, c, d] = from_fn(|i| place - (start + i) as f64);
    (start, [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0])
}

/// The B-spline through the logarithms, to fourth order.
pub fn profile(capacitances: &Capacitances) -> [f64; KNOTS] {
    let y = capacitances.map(f64::ln);
    from_fn(|knot| (8.0 * y[knot + 1] - y[knot] - y[knot + 2]) / 6.0)
}
