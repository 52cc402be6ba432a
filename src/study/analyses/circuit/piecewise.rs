//! Functions of the position along the path, in a form that a netlist can hold.

/// It stays level beyond its ends.
#[derive(Debug, Clone, Default)]
pub struct Piecewise {
    pub start: f64,
    pub pieces: Vec<Piece>,
}

/// It adds a polynomial in d, the way that the position has gone from `from` towards `to`.
#[derive(Debug, Clone)]
pub struct Piece {
    pub from: f64,
    pub to: f64,
    /// Of d, d² and so on.
    pub coefficients: Vec<f64>,
}

/// The width and the slope from each point to the next.
fn secants(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    points.array_windows().map(|[a, b]| [b[0] - a[0], (b[1] - a[1]) / (b[0] - a[0])]).collect()
}

fn parabolas_slope(&[[left, before], [right, after]]: &[[f64; 2]; 2]) -> f64 {
    (before * right + after * left) / (left + right)
}

/// At each point, how much of a parabola's slope Hyman's bound allows.
pub(super) fn monotone_shares(points: &[[f64; 2]]) -> Vec<f64> {
    let share = |pair @ &[[_, before], [_, after]]: &[[f64; 2]; 2]| match before * after > 0.0 {
        true => (2.5 * before.abs().min(after.abs()) / parabolas_slope(pair).abs()).min(1.0),
        false => 0.0,
    };
    [0.0].into_iter().chain(secants(points).array_windows().map(share)).chain([0.0]).collect()
}

impl Piecewise {
    /// Through `points` in rising order.
    pub(super) fn linear(points: &[[f64; 2]]) -> Self {
        let piece =
            |&[[from, a], [to, b]]: &[[f64; 2]; 2]| Piece { from, to, coefficients: vec![(b - a) / (to - from)] };
        Self { start: points[0][1], pieces: points.array_windows().filter(|[a, b]| a[1] != b[1]).map(piece).collect() }
    }

    /// Each cubic stays between its two points, so that it makes no state of its own.
    pub(super) fn cubic(points: &[[f64; 2]]) -> Self {
        Self::cubic_with(points, &monotone_shares(points))
    }

    /// Hermite's cubics, with these `shares` of the slopes of parabolas.
    pub(super) fn cubic_with(points: &[[f64; 2]], shares: &[f64]) -> Self {
        let secants = secants(points);
        let inner = secants.array_windows().map(parabolas_slope);
        let slopes = [0.0].into_iter().chain(inner).chain([0.0]);
        let slopes: Vec<f64> = slopes.zip(shares).map(|(slope, share)| slope * share).collect();
        let piece = |index: usize| {
            let ([width, secant], first, last) = (secants[index], slopes[index], slopes[index + 1]);
            let coefficients = vec![
                first,
                (3.0 * secant - 2.0 * first - last) / width,
                (first + last - 2.0 * secant) / (width * width),
            ];
            Piece { from: points[index][0], to: points[index + 1][0], coefficients }
        };
        let changes = |piece: &Piece| piece.coefficients.iter().any(|own| *own != 0.0);
        Self { start: points[0][1], pieces: (0..secants.len()).map(piece).filter(changes).collect() }
    }

    /// Of a `cubic`, times a `factor`.
    pub(super) fn slope(&self, factor: f64) -> Self {
        let piece = |piece: &Piece| {
            let higher = piece.coefficients.iter().zip(1..).skip(1).map(|(own, power)| factor * f64::from(power) * own);
            Piece { coefficients: higher.collect(), ..*piece }
        };
        Self { start: 0.0, pieces: self.pieces.iter().map(piece).collect() }
    }

    pub(super) fn at(&self, position: f64) -> f64 {
        let part = |piece: &Piece| {
            let way = position.clamp(piece.from, piece.to) - piece.from;
            piece.coefficients.iter().rev().fold(0.0, |sum, own| way * (own + sum))
        };
        self.start + self.pieces.iter().take_while(|piece| piece.from < position).map(part).sum::<f64>()
    }
}
