//! The plate at pull-in: its deflection, or its stress.

use super::field::filled_contours;
use super::figure::Figure;
use super::marks::Marker;
use super::scale::number;
use super::{Subject, counted, load};
use crate::study::Field;
use crate::study::result::{EdgeRun, PullIn};

pub struct StatePicture {
    pub subject: Subject,
    pub edges: Vec<EdgeRun>,
    pub pull_in: PullIn,
    pub field: Field,
}

impl StatePicture {
    pub fn draw_deflection(mut self) -> Vec<u8> {
        let label = if self.show("deflection", |depth| -depth) { self.subject.axis("w") } else { "u (gaps)".into() };
        let mut figure = filled_contours(&self.field, &label);
        figure.edges(&self.edges);
        figure.markers("Deepest", Marker::Pin, [(self.pull_in.point, "#e8412f")].into_iter());
        self.finish(figure, "Deflection at pull-in", None)
    }

    /// The scale ends below the peaks at sharp corners, which would leave no colours for the rest. `None` without a device.
    pub fn draw_stress(mut self) -> Option<Vec<u8>> {
        let peak = self.pull_in.peak_stress.clone()?;
        self.show("stress", |pascals| pascals.min(peak.pascals_clear_of_corners) / 1e6);
        let mut figure = filled_contours(&self.field, "von Mises (MPa)");
        figure.edges(&self.edges);
        let label = if peak.at_corner { "Peak, at a sharp corner: it depends on the mesh" } else { "Peak" };
        figure.markers(label, Marker::Pin, [(peak.point, "#e8412f")].into_iter());
        let clear = if peak.at_corner { " clear of corners" } else { "" };
        let detail = format!("up to {} MPa{clear}", number(peak.pascals_clear_of_corners / 1e6, 3));
        Some(self.finish(figure, "Surface stress at pull-in", Some(detail)))
    }

    /// Puts one of the field's further arrays in the place of u, if it has it.
    fn show(&mut self, name: &str, shown: impl Fn(f64) -> f64) -> bool {
        let Some((_, values)) = self.field.arrays.iter().find(|(own, _)| own == name) else { return false };
        self.field.u = values.iter().copied().map(shown).collect();
        true
    }

    fn finish(&self, figure: Figure, topic: &str, detail: Option<String>) -> Vec<u8> {
        let PullIn { epsilon, voltage, warnings, .. } = &self.pull_in;
        let warnings = (!warnings.is_empty()).then(|| counted(warnings.len(), "warning"));
        figure.finish(
            &self.subject,
            topic,
            &[load(*epsilon, *voltage)].into_iter().chain(detail).chain(warnings).collect::<Vec<_>>(),
        )
    }
}
