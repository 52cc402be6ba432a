//! The admittance as a Touchstone file of version 1, with one port.

use std::fmt::Write;

use study::result::Response;

/// In ohms.
const REFERENCE: f64 = 50.0;

/// It holds S₁₁, which every reader takes, to all digits: a device of femtofarads reflects nearly everything.
pub fn one_port(response: &Response) -> String {
    let mut points: Vec<_> = response.points.iter().collect();
    points.sort_by(|a, b| a.hertz.total_cmp(&b.hertz));
    points.dedup_by_key(|point| point.hertz);
    let mut text =
        format!("! The admittance at a bias of {} V, from touchdown\n# HZ S RI R {REFERENCE}\n", response.voltage);
    for point in points {
        let [real, imaginary] = point.admittance().map(|part| REFERENCE * part);
        // (1 - y) / (1 + y), for the admittance y over that of the reference.
        let square = (1.0 + real).powi(2) + imaginary * imaginary;
        let reflected = [1.0 - real * real - imaginary * imaginary, -2.0 * imaginary].map(|part| part / square);
        writeln!(text, "{:e} {:e} {:e}", point.hertz, reflected[0], reflected[1]).expect("a string takes any text");
    }
    text
}
