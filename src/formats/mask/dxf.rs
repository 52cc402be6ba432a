//! DXF of release 12, which every reader takes: closed polylines, with their arcs as bulges. A hole is an outline within
//! another.

use std::f64::consts::PI;

use numerics::geometry::{Curve, Point, angle_between};
use study::Mask;

use super::{corners, pieces_of_layer};

/// The values of `$INSUNITS`, each with its size in metres.
const UNITS: [(u8, f64); 7] = [(1, 0.0254), (4, 1e-3), (5, 1e-2), (6, 1.0), (9, 2.54e-5), (12, 1e-9), (13, 1e-6)];
const MICROMETRES: (u8, f64) = UNITS[6];

/// Each with the bulge of the side that starts there.
fn vertices(curve: &Curve) -> Vec<(Point, f64)> {
    let (Some(_), Curve::Arc { sweep, .. }) = (curve.circle(), curve) else {
        return corners(curve).map(|corner| (corner, 0.0)).collect();
    };
    let count = (sweep.abs() / PI + 1e-9).ceil() as usize;
    let turn = angle_between(curve.tangent(0.0), curve.tangent(1.0 / count as f64));
    curve.samples(count).take(count).map(|point| (point, (turn / 4.0).tan())).collect()
}

pub fn dxf(mask: &Mask) -> String {
    // A unit that DXF cannot name is turned into micrometres.
    let named = |metres: f64| UNITS.into_iter().find(|(_, size)| (metres / size - 1.0).abs() < 1e-9);
    let (code, scale) = mask.metres_per_unit.map_or((0, 1.0), |metres| {
        named(metres).map_or((MICROMETRES.0, metres / MICROMETRES.1), |(code, _)| (code, 1.0))
    });
    let mut text = format!(
        "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n{code}\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n"
    );
    for (index, (layer, chains)) in mask.layers.iter().enumerate() {
        for ring in pieces_of_layer(index, chains).concat() {
            if let [only] = &ring[..]
                && let Some((centre, radius)) = only.circle()
            {
                text += &format!(
                    "0\nCIRCLE\n8\n{layer}\n10\n{}\n20\n{}\n40\n{}\n",
                    centre.x * scale,
                    centre.y * scale,
                    radius * scale
                );
                continue;
            }
            text += &format!("0\nPOLYLINE\n8\n{layer}\n66\n1\n10\n0\n20\n0\n70\n1\n");
            for (point, bulge) in ring.iter().flat_map(vertices) {
                text +=
                    &format!("0\nVERTEX\n8\n{layer}\n10\n{}\n20\n{}\n42\n{bulge}\n", point.x * scale, point.y * scale);
            }
            text += &format!("0\nSEQEND\n8\n{layer}\n");
        }
    }
    text + "0\nENDSEC\n0\nEOF\n"
}
