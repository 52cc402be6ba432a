use std::f64::consts::PI;

use super::*;

fn file(content: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:i='http://www.inkscape.org/namespaces/inkscape' \
         width='10mm' height='5mm' viewBox='0 0 100 50'>\n{content}</svg>"
    )
}

fn strokes(content: &str) -> Vec<Vec<Curve>> {
    drawing(file(content)).layers.remove(0).strokes
}

const SHAPES: &str = "<rect width='50%' height='4' rx='1'/><circle r='0.125in'/><ellipse rx='2' ry='3'/>\
    <polygon points='0,0 4,0 0,3'/><path d='M0 0Q1 2 2 0T4 0V-3H0z m9 0c0 1 1 1 1 0s1-1 1 0v2h-2z'/>";
const ARCS: &str = "<path d='M1 0A1 1 0 1 1 0-1L0 0z M1 0A1 1 0 0 0 0-1L0 0z M0 0a.2.1 90 000 8z'/>";
const USES: &str = "<defs><symbol id='s' viewBox='0 0 2 1'><rect width='2' height='1'/></symbol></defs>\
    <g i:groupmode='layer' i:label='Plate' transform='translate(10) rotate(90)'>\
    <use href='#s' x='1' width='4' height='4'/></g>";
const CLUTTER: &str = "<style>/* a */ g > .off, #b { display: none !important }</style>\
    <rect width='100%' height='100%' fill='white'/><g><circle class='off' cx='1' r='1' style='display:inline'/></g>\
    <text x='3' y='4'>a</text><rect x='4' width='1' height='1' fill='none'/><use x='6' href='other.svg#a'/>";

pub fn sample() -> Vec<u8> {
    format!("<!DOCTYPE svg [<!ENTITY a 'b'>]>{}", file(&[SHAPES, ARCS, USES, CLUTTER].concat())).into()
}

#[test]
fn shapes_and_arcs_are_exact() {
    let areas = |content| strokes(content).iter().map(|ring| area(ring)).collect::<Vec<_>>();
    assert_near(areas(SHAPES).try_into().unwrap(), [196.0 + PI, 144.0 * PI, 6.0 * PI, 6.0, 12.0, 4.0]);
    assert_near(areas(ARCS).try_into().unwrap(), [0.75 * PI, 0.25 * PI, 4.0 * PI]);
}

#[test]
fn a_symbol_is_fitted_and_placed_with_y_up() {
    let drawing = drawing(utf16(&file(USES)));
    assert_eq!((drawing.unit, drawing.layers[0].name.as_str()), (Some(1e-4), "Plate"));
    assert_near(bounds(&drawing.layers[0].strokes[0]), [7.0, -5.0, 9.0, -1.0]);
}

#[test]
fn only_a_physical_size_gives_a_unit() {
    let unit = |page: &str| drawing(format!("<svg {page}><circle r='1'/></svg>")).unit;
    assert_eq!(unit("width='100' height='100' viewBox='0 0 1 1'"), None);
    assert_eq!(unit("width='2in' height='1in' viewBox='0 0 10 10'"), Some(0.00254));
    assert_near([unit("width='5mm' height='5mm'").unwrap() * 96.0], [0.0254]);
}

#[test]
fn what_does_not_show_is_noted() {
    let drawing = drawing(file(CLUTTER));
    assert_eq!(drawing.layers, []);
    assert_noted(&drawing, "background", Some([100.0, -50.0]));
    assert_noted(&drawing, "hidden", Some([2.0, 0.0]));
    assert_noted(&drawing, "`text`", Some([3.0, -4.0]));
    assert_noted(&drawing, "neither fill nor stroke", Some([5.0, -1.0]));
    assert_noted(&drawing, "outside the file", Some([6.0, 0.0]));
}

#[test]
fn a_fill_closes_a_path_that_meets_no_other() {
    assert_near([area(&strokes("<path d='M0 0H2V2'/>")[0])], [2.0]);
    assert_eq!(strokes("<path d='M0 0H2V2'/><path d='M0 0V2H2'/>")[0].len(), 2);
    assert_eq!(strokes("<path d='M0 0H2V2' fill='none' stroke='red'/>")[0].len(), 2);
}

#[test]
fn damage_is_refused_with_its_line() {
    assert_refused(file("<path d='M0 0L1'/>"), "line 2: segment 2");
    assert_refused(file("<polygon points='0 0 1 0 1'/>"), "`points`");
    assert_refused(file("<g transform='spin(3)'/>"), "`transform`");
    assert_refused(file("<g id='a'><use href='#a'/></g>"), "contains it");
    let whole = file(SHAPES);
    (1..whole.len()).for_each(|length| assert_refused(&whole[..length], "SVG file"));
}

#[test]
fn unbounded_work_is_refused() {
    assert_refused(file(&("<g>".repeat(50_000) + &"</g>".repeat(50_000))), "deep");
    let doubling: String =
        (1..50).map(|n| format!("<g id='n{n}'>{}</g>", format!("<use href='#n{}'/>", n - 1).repeat(2))).collect();
    assert_refused(file(&format!("<g id='n0'/>{doubling}")), "expand too far");
    assert_refused(file(&format!("<circle id='n0' r='1'/>{doubling}")), "expand too far");
    assert_refused(file(&"<circle r='1'/>".repeat(MAX_CURVES + 1)), "more than 10000");
    let backtracking = format!("<style>a {}{{fill:red}}</style>", "g ".repeat(30));
    assert_refused(file(&(backtracking + &"<g>".repeat(60) + &"</g>".repeat(60))), "expand too far");
    assert_refused("<!DOCTYPE svg [<!ENTITY a 'x'><!ENTITY b '&a;&a;'>]><svg>&b;</svg>", "entities");
    assert_refused(
        format!("<!DOCTYPE svg [<!ENTITY a '{}'>]><svg>{}</svg>", "x".repeat(9999), "&a;".repeat(9999)),
        "entities",
    );
    assert_refused(file(&format!("<g {}/>", (0..999).map(|n| format!("a{n}='' ")).collect::<String>())), "attributes");
}
