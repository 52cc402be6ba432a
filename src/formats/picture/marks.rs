//! How each kind of thing is drawn, on the plate and in the legend alike.

use super::Xy;
use super::thinning::simplified;
use study::request::edges::EdgeKind;

/// SVG attributes. A path has no fill unless they give it one.
pub type Style = &'static str;

pub const PLATE: Style = r##"fill="#eef1f5""##;
pub const ANCHOR: Style = r##"fill="#b9c0cb" stroke="#8a93a1" stroke-width="0.6""##;
pub const ELECTRODE: Style = r##"fill="#f0a030" fill-opacity="0.18" stroke="#c77c10" stroke-dasharray="2 3""##;
pub const STOP: Style = r##"fill="#d1342b" fill-opacity="0.25" stroke="#d1342b""##;
pub const BORDER: Style = r##"stroke="#55616e" stroke-dasharray="6 2""##;
pub const CONTACT: Style = r##"fill="#fff" fill-opacity="0.35" stroke="#e8412f""##;
pub const SKELETON: Style = r##"stroke="#2f81d6" stroke-width="1.4" stroke-dasharray="1.5 3""##;
pub const MESH: Style = r##"stroke="#33507a" stroke-width="0.4""##;
pub const LIMITER: Style = r##"stroke="#d1342b" stroke-width="1.4""##;
pub const SPARE_LIMITER: Style = r##"stroke="#d1342b" stroke-width="1.2" stroke-dasharray="4 3""##;

pub fn edge(kind: EdgeKind) -> (&'static str, Style) {
    match kind {
        EdgeKind::Navier => ("Navier edge", r##"stroke="#1c2330" stroke-width="1.5""##),
        EdgeKind::Clamped => ("Clamped edge", r##"stroke="#1c2330" stroke-width="4""##),
        EdgeKind::SimplySupported => {
            ("Simply supported edge", r##"stroke="#1c2330" stroke-width="2.2" stroke-dasharray="7 3""##)
        }
        EdgeKind::Free => ("Free edge", r##"stroke="#1c2330" stroke-width="0.7""##),
    }
}

#[derive(Clone, Copy)]
pub enum Marker {
    Dot,
    /// Small, so as not to hide the field under it.
    Pin,
    Cross,
    Diamond,
}

impl Marker {
    pub fn at(self, [x, y]: Xy, colour: &str) -> String {
        let (shape, paint) = match self {
            Self::Dot => {
                ("m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", r##"stroke="#1c2330" stroke-width="0.5" fill"##)
            }
            Self::Pin => ("m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0", r##"stroke="#1c2330" stroke-width="0.8" fill"##),
            Self::Cross => ("m-3.5-3.5l7 7m0-7l-7 7", r#"stroke-width="1.4" stroke"#),
            Self::Diamond => ("m0-9l9 9-9 9-9-9z", "fill"),
        };
        format!("<path d=\"M{x:.2} {y:.2}{shape}\" {paint}=\"{colour}\"/>\n")
    }
}

/// One path of lines in pixels.
pub fn path(lines: impl IntoIterator<Item = Vec<Xy>>, style: &str) -> String {
    let mut data = String::new();
    for line in lines {
        for (index, [x, y]) in simplified(&line).into_iter().enumerate() {
            data += &format!("{}{x:.2} {y:.2}", if index == 0 { 'M' } else { ' ' });
        }
    }
    format!("<path d=\"{data}\" {style}/>\n")
}

pub fn circle([x, y]: Xy, radius: f64, style: Style) -> String {
    format!("<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\" {style}/>\n")
}

pub fn rectangle([x, y]: Xy, [width, height]: Xy, style: &str) -> String {
    format!("<rect x=\"{x:.2}\" y=\"{y:.2}\" width=\"{width:.2}\" height=\"{height:.2}\" {style}/>\n")
}

pub fn text([x, y]: Xy, words: &str, style: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" fill=\"#1c2330\" {style}>{}</text>\n", escaped(words))
}

/// XML has no way to write most control characters, or the last two of the basic plane.
pub fn escaped(words: &str) -> String {
    let plain = words.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
