//! SVG: sets up the page, and closes the outlines that only their fill closes.
//!
//! The usvg crate is not used: it keeps single precision and turns arcs into cubics. Its parsers are.

mod editors;
mod measure;
mod shapes;
mod style;
mod walk;
mod xml;

use rstar::RTree;
use svgtypes::Length;

use super::affine::Affine;
use super::notes::Remark;
use super::shape::{Shape, line};
use super::sheet::Sheet;
use super::{Format, LayoutFile};
use measure::{METRES_PER_INCH, Measure};
use numerics::geometry::{Curve, Point};
use study::refusal::{Refusal, quoted, rounded};
use walk::{Outline, Walk};

/// The size that browsers give a page that names none.
const DEFAULT_PAGE: [f64; 2] = [300.0, 150.0];

struct Page {
    /// The corner and the size.
    view: [Point; 2],
    unit: Option<f64>,
    /// How much longer a unit is along y than along x.
    stretch: f64,
}

pub fn read(text: &str, mut sheet: Sheet) -> Result<LayoutFile, Refusal> {
    let start = text.trim_start();
    let document = xml::parse(if start.starts_with("<?xml") { start } else { text })?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        let name = quoted(root.tag_name().name());
        return Err(Refusal::new(format!(
            "The file is XML that starts with {name}, not SVG. Send the drawing itself."
        )));
    }
    let walk = Walk::new(&document, &mut sheet);
    let page =
        page(&walk.measure(root, DEFAULT_PAGE.into()), walk.sheet).map_err(|cause| walk.refusal(root, &cause))?;
    walk.sheet.to_file_units = Affine::scaling(1.0, -page.stretch);
    let outlines = walk.outlines(root, page.view)?;
    draw(outlines, &mut sheet)?;
    Ok(sheet.finish(Format::Svg, page.unit, None))
}

fn page(root: &Measure, sheet: &mut Sheet) -> Result<Page, String> {
    let metres_per_pixel = METRES_PER_INCH / root.pixels_per_inch;
    let names = ["width", "height"];
    let lengths = names.map(|name| root.style.get(name).and_then(|text| text.parse::<Length>().ok()));
    // Pixels say nothing of a plate's size: programs count 72, 90 or 96 to the inch.
    let [width, height] = lengths.map(|length| {
        length.and_then(|length| Some(length.number * root.physical(length.unit)?)).filter(|&size| size > 0.0)
    });
    let Some(view) = root.view_box()? else {
        let unit = width.or(height).map(|_| metres_per_pixel);
        if unit.is_some() {
            sheet.note(
                None,
                Remark::assumed(format!(
                    "The page has no viewBox, so a unit was taken as 1/{} inch",
                    root.pixels_per_inch
                )),
            );
        }
        let size = [0, 1].map(|i| root.length(names[i], DEFAULT_PAGE[i]).ok().flatten().unwrap_or(DEFAULT_PAGE[i]));
        return Ok(Page { view: [Point::zeros(), size.into()], unit, stretch: 1.0 });
    };
    let (pixels, stretch) = match (width, height) {
        (Some(width), Some(height)) => {
            let scale = root.fit(view, Point::new(width, height))?.linear.diagonal();
            (Some(scale.x), rounded_ratio(scale.y / scale.x))
        }
        _ => (width.map(|width| width / view[1].x).or(height.map(|height| height / view[1].y)), 1.0),
    };
    if stretch != 1.0 {
        sheet.note(None, Remark::assumed(format!("The page stretches y by {stretch:?}, and so does the outline")));
    }
    let unit = pixels.map(|pixels| pixels * metres_per_pixel).filter(|unit| unit.is_normal());
    Ok(Page { view, unit: unit.map(|metres| rounded(metres, 12)), stretch })
}

/// Page sizes are written to a few digits, so a ratio this close to 1 is meant as 1.
fn rounded_ratio(ratio: f64) -> f64 {
    if (ratio - 1.0).abs() < 1e-5 { 1.0 } else { ratio }
}

/// A fill closes an open chain with a line, but a chain that meets another is left to be joined to that.
fn draw(outlines: Vec<Outline>, sheet: &mut Sheet) -> Result<(), Refusal> {
    /// Ends meet if they are this much closer than the two ends of the chain.
    const MEETING: f64 = 1e-3;
    /// The share of a chain's size below which its ends are the same but for the digits written.
    const CLOSED: f64 = 1e-5;
    let open_ends = |chain: &[Curve]| {
        let ends = [chain.first()?.point(0.0), chain.last()?.point(1.0)];
        let size = chain.iter().map(|curve| (curve.point(0.5) - ends[0]).norm()).fold(0.0, f64::max);
        // The tree cannot order points whose distances overflow.
        let is_finite = ends.iter().all(|end| end.norm_squared().powi(2).is_finite());
        (is_finite && (ends[1] - ends[0]).norm() > CLOSED * size).then_some(ends)
    };
    let ends = outlines.iter().filter_map(|outline| open_ends(&outline.chain)).flatten();
    let ends = RTree::bulk_load(ends.map(<[f64; 2]>::from).collect());
    for Outline { layer, mut chain, is_fill_only, is_dashed } in outlines {
        let has_area = !matches!(chain[..], [Curve::Line(_)]);
        if let Some([start, end]) = open_ends(&chain).filter(|_| is_fill_only && has_area) {
            let reach = MEETING * (end - start).norm();
            let is_loose = |end: Point| ends.locate_within_distance(end.into(), reach * reach).nth(1).is_none();
            if is_loose(start) && is_loose(end) {
                chain.extend(line(end, start));
                sheet
                    .note(Some(layer), Remark::repaired("An open path was closed with a line, as its fill is").at(end));
            }
        }
        sheet.draw(layer, if is_dashed { Shape::Dashed(chain) } else { Shape::Stroke(chain) })?;
    }
    Ok(())
}
