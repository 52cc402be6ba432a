//! Damaged files must be read or refused, never panic, and stay within the limits.

use fastrand::Rng;

use super::*;

const EXTREMES: [&str; 12] = ["0", "-1", "1", "2", "1e308", "-1e308", "1e-320", "1e17", "1e-9", "65535", "nan", ""];

pub fn samples() -> Vec<Vec<u8>> {
    let masks = [gdsii::sample(), oasis::PLAIN.into(), oasis::COMPRESSED.into(), cif::SAMPLE.into()];
    masks.into_iter().chain([svg::sample(), points::SAMPLE.into()]).chain(dxf::samples()).collect()
}

pub fn mutated(sample: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.usize(1..5) {
        let (start, source) = (rng.usize(..bytes.len()), rng.usize(..sample.len()));
        let end = bytes.len().min(start + rng.usize(1..40));
        let is_numeric = |byte: &&u8| b"0123456789.-".contains(byte);
        let (end, replacement) = match rng.u8(..8) {
            0 => (end, vec![bytes[start]]),
            1 => (start, sample[source..sample.len().min(source + rng.usize(..200))].to_vec()),
            2 => (start + 1, vec![rng.u8(..)]),
            3 => (start + 1, vec![bytes[start] ^ 1 << rng.u8(..8)]),
            4 => (start + 1, vec![sample[source]]),
            _ => match bytes[start..].iter().take_while(is_numeric).count() {
                0 => continue,
                digits => (start + digits, format!("{:1}", EXTREMES[rng.usize(..EXTREMES.len())]).into()),
            },
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

/// Says whether the file was read.
pub fn is_read_soundly(bytes: &[u8]) -> bool {
    let Ok(drawing) = read(bytes, None, MAX_CURVES) else { return false };
    let chains = || drawing.layers.iter().flat_map(|layer| layer.strokes.iter().chain(layer.solids.iter().flatten()));
    assert!(chains().all(|chain| !chain.is_empty()));
    let curves = |layer: &Layer| layer.strokes.iter().chain(layer.solids.iter().flatten()).flatten().count();
    assert!(drawing.layers.iter().all(|layer| curves(layer) <= MAX_CURVES));
    assert!(chains().flatten().flat_map(|curve| curve.samples(2)).all(|point| point.norm().is_finite()));
    assert!(drawing.notes.iter().filter_map(|note| note.place).flatten().all(f64::is_finite));
    assert!(drawing.unit.is_none_or(|unit| unit.is_finite() && unit > 0.0));
    true
}

/// `TOUCHDOWN_FUZZ_SEEDS` sets a longer run.
#[test]
fn mutated_files_are_read_or_refused() {
    let trials = std::env::var("TOUCHDOWN_FUZZ_SEEDS").map_or(2000, |count| count.parse().unwrap());
    let mut rng = Rng::with_seed(7);
    for sample in samples() {
        let read = (0..trials).filter(|_| is_read_soundly(&mutated(&sample, &mut rng))).count();
        assert!((trials / 20..trials).contains(&read), "{read} of {trials} were read");
    }
}
