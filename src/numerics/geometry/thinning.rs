//! Douglas and Peucker's method, for any measure of how far a point strays from a chord.

/// Those of `points` that are needed for the rest to stay within `allowed` of the chords. Both ends are kept.
pub fn thinned<T: Copy>(points: &[T], allowed: f64, straying: impl Fn([T; 2], T) -> f64) -> Vec<T> {
    let Some(&start) = points.first() else { return Vec::new() };
    let (mut kept, mut pending) = (vec![start], vec![[0, points.len() - 1]]);
    while let Some([from, to]) = pending.pop() {
        let strays = (from + 1..to).map(|i| (i, straying([points[from], points[to]], points[i])));
        match strays.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((worst, amount)) if amount > allowed => pending.extend([[worst, to], [from, worst]]),
            _ => kept.push(points[to]),
        }
    }
    kept
}
