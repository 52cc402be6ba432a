//! A steady state: its deflection and contact, or its stress.

use super::field::filled_contours;
use super::figure::Figure;
use super::marks::{self, Marker};
use super::surface::Surface;
use super::{Subject, Xy, contours, counted};
use study::Field;
use study::description::notation::digits;
use study::result::{PeakStress, Skeleton};

/// The contact's outline lies halfway between the nodes that touch and those that do not.
const HALF_TOUCHING: f64 = -0.5;
/// In gaps. A plate that has moved less is flat: the rest is rounding, or what the solver's iteration leaves.
const LEAST_DEFLECTION: f64 = 1e-5;

pub struct StatePicture {
    pub subject: Subject,
    pub skeleton: Option<Skeleton>,
    pub field: Field,
    /// Such as "at pull-in", and its load.
    pub occasion: String,
    pub load: String,
    /// For the colour bar, if the field has no deflection in units.
    pub u_label: &'static str,
    pub deepest: Option<Xy>,
    pub warning_count: usize,
}

impl StatePicture {
    pub fn draw_deflection(mut self) -> Vec<u8> {
        let is_flat = self.field.u.iter().all(|u| u.abs() < LEAST_DEFLECTION);
        let label = if self.show("deflection", |depth| -depth) { self.subject.axis("w") } else { self.u_label.into() };
        if is_flat {
            self.field.u.fill(0.0);
            self.deepest = None;
        }
        let mut figure = filled_contours(&self.field, &label);
        if self.show("contact", |touches| -touches) && self.field.u.contains(&-1.0) {
            figure.lines(&contours::below(&Surface::of(&self.field), HALF_TOUCHING), marks::CONTACT);
            figure.explain_area("Contact", marks::CONTACT);
        }
        self.draw_edges(&mut figure);
        figure.markers("Deepest", Marker::Pin, self.deepest.into_iter().map(|point| (point, "#e8412f")));
        self.finish(figure, "Deflection", is_flat.then(|| "flat".into()))
    }

    /// The scale ends below the peaks at sharp corners, which would leave no colours for the rest.
    pub fn draw_stress(mut self, peak: &PeakStress) -> Vec<u8> {
        self.show("stress", |pascals| pascals.min(peak.pascals_clear_of_corners) / 1e6);
        let mut figure = filled_contours(&self.field, "von Mises (MPa)");
        self.draw_edges(&mut figure);
        let label = if peak.at_corner { "Peak, at a sharp corner: it depends on the mesh" } else { "Peak" };
        figure.markers(label, Marker::Pin, [(peak.point, "#e8412f")].into_iter());
        let clear = if peak.at_corner { " clear of corners" } else { "" };
        let detail = format!("up to {} MPa{clear}", digits(peak.pascals_clear_of_corners / 1e6, 3));
        self.finish(figure, "Surface stress", Some(detail))
    }

    fn draw_edges(&self, figure: &mut Figure) {
        let Some(Skeleton { edges, stops, .. }) = &self.skeleton else { return };
        figure.edges(edges);
        if !stops.is_empty() {
            figure.clipped(|figure| figure.lines(stops, marks::STOP));
            figure.explain_area("Stop", marks::STOP);
        }
    }

    /// Puts one of the field's further arrays in the place of u, if it has it.
    fn show(&mut self, name: &str, shown: impl Fn(f64) -> f64) -> bool {
        let Some((_, values)) = self.field.arrays.iter().find(|(own, _)| own == name) else { return false };
        self.field.u = values.iter().copied().map(shown).collect();
        true
    }

    fn finish(self, figure: Figure, topic: &str, detail: Option<String>) -> Vec<u8> {
        let warnings = (self.warning_count > 0).then(|| counted(self.warning_count, "warning"));
        let facts: Vec<String> = [self.load].into_iter().chain(detail).chain(warnings).collect();
        figure.finish(&self.subject, &format!("{topic} {}", self.occasion), &facts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(u: [f64; 3], deepest: Option<Xy>) -> String {
        let field = Field {
            time: 0.0,
            degree: 1,
            points: vec![[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]],
            cells: vec![0, 1, 2],
            u: u.to_vec(),
            arrays: vec![("deflection".into(), u.map(|u| -2000.0 * u).to_vec())],
        };
        let picture = StatePicture {
            subject: Subject::default(),
            skeleton: None,
            field,
            occasion: "in state 2 of the ramp".into(),
            load: "0 V".into(),
            u_label: "u (gaps)",
            deepest,
            warning_count: 0,
        };
        String::from_utf8(picture.draw_deflection()).unwrap()
    }

    #[test]
    fn noise_is_drawn_as_a_flat_plate_and_a_small_deflection_is_not() {
        let flat = drawn([0.0; 3], None);
        assert!(flat.contains("flat"));
        assert_eq!(drawn([-2e-7, 2e-7, 0.0], Some([0.0, 0.0])), flat);
        let bent = drawn([-1e-4, 0.0, 0.0], Some([0.0, 0.0]));
        assert!(bent.contains("Deepest") && !bent.contains("flat"));
    }
}
