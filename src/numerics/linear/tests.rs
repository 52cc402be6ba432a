use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::{Analysis, Factor};

/// Elements that overlap at random, with some unknowns held and, for a large `size`, several separate pieces.
fn check_against_dense_solve<const P: usize>(seed: u64, size: usize, stride: usize) {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut unknowns, mut matrices) = (Vec::new(), Vec::new());
    let mut dense = DMatrix::<Complex64>::zeros(size, size);
    for first in 0..size {
        let mut element: Vec<usize> =
            (first + 1..first + 12).map(|i| if i / 60 == first / 60 { i } else { size + i }).collect();
        random.shuffle(&mut element);
        element.truncate(stride - 1);
        element.push(first);
        let parts = [0, 1].map(|part| {
            let root = DMatrix::from_fn(stride, stride, |_, _| if part < P { random.f64() - 0.5 } else { 0.0 });
            &root * root.transpose()
        });
        for (a, &i) in element.iter().enumerate().filter(|&(_, &i)| i < size) {
            for (b, &j) in element.iter().enumerate().filter(|&(_, &j)| j < size) {
                dense[(i, j)] += Complex64::new(parts[0][(a, b)], parts[1][(a, b)]);
            }
        }
        unknowns.extend(element.iter().map(|&i| i as u32));
        matrices.push(parts[..P].iter().flatten().copied().collect::<Vec<f64>>());
    }
    let exact = DVector::from_fn(size, |_, _| Complex64::new(random.f64(), if P == 2 { random.f64() } else { 0.0 }));
    let right_side = &dense * &exact;
    let parts_of = |value: Complex64| -> [f64; P] { std::array::from_fn(|part| [value.re, value.im][part]) };

    let analysis = Analysis::new(size, &unknowns, stride);
    let mut factor = Factor::<P>::default();
    factor.compute(&analysis, |element, matrix| matrix.copy_from_slice(&matrices[element]));
    let mut solved = 0;
    factor.solve(
        &analysis,
        |i| parts_of(right_side[i]),
        |i, x| {
            assert!(x.iter().zip(parts_of(exact[i])).all(|(x, exact)| (x - exact).abs() < 1e-9));
            solved += 1;
        },
    );
    assert_eq!(solved, size);
}

#[test]
fn solves_real_and_complex_symmetric_systems() {
    for (seed, (size, stride)) in [(0, 3), (1, 3), (7, 3), (50, 6), (200, 3), (200, 10)].into_iter().enumerate() {
        check_against_dense_solve::<1>(seed as u64, size, stride);
        check_against_dense_solve::<2>(seed as u64, size, stride);
    }
}

/// A band solver would store 100 or 400 entries for each unknown.
#[test]
fn the_factor_of_a_grid_stays_sparse_at_any_degree() {
    const SIDE: u32 = 100;
    for degree in [1, 2] {
        let across = degree * SIDE + 1;
        let mut unknowns = Vec::new();
        for corner in (0..SIDE * SIDE).map(|cell| degree * (cell / SIDE * across + cell % SIDE)) {
            let [right, top] = [corner + degree, corner + degree * across];
            for [a, b, c] in [[corner, right, top], [right, top + degree, top]] {
                unknowns.extend([a, b, c, (a + b) / 2, (b + c) / 2, (c + a) / 2].iter().take(3 * degree as usize));
            }
        }
        let size = across.pow(2) as usize;
        let analysis = Analysis::new(size, &unknowns, 3 * degree as usize);
        let entries: usize = analysis.fronts.iter().map(|front| 16 * front.factor_tiles()).sum();
        assert!(entries < 60 * size, "{} for each unknown", entries / size);
    }
}
