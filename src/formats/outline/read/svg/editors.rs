//! The habits of the programs that write SVG: how they mark layers, and how large their pixels are.

use roxmltree::Node;

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
const SODIPODI: &str = "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd";

/// Inkscape marks its layers. Illustrator, Affinity and Figma write each as a group at the top.
pub fn layer_name<'a>(node: Node<'a, 'a>) -> Option<&'a str> {
    let label = node.attribute((INKSCAPE, "label")).or(node.attribute("data-name")).or(node.attribute("id"));
    let is_at_top = node.tag_name().name() == "g" && node.parent_element() == Some(node.document().root_element());
    match node.attribute((INKSCAPE, "groupmode")) {
        Some("layer") => label.or(Some("")),
        _ => label.filter(|_| is_at_top),
    }
}

/// CSS has 96. Inkscape had 90 before its version 0.92.
pub fn pixels_per_inch(root: Node) -> f64 {
    let is_old = match root.attribute((INKSCAPE, "version")) {
        Some(version) => {
            let mut parts = version.split(|c: char| !c.is_ascii_digit()).map(|part| part.parse::<u32>().ok());
            matches!((parts.next(), parts.next()), (Some(Some(0)), Some(Some(..92))))
        }
        None => root.has_attribute((SODIPODI, "version")),
    };
    if is_old { 90.0 } else { 96.0 }
}
