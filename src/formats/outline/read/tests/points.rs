use super::*;

pub const SAMPLE: &str = "Plate 3 rev 2\r\n# by hand\r\nn;y (µm);x (µm)\r\n1;0;0\r\n;;\r\n2;0;2,5\r\n3;2;0\r\nend\r\n";

#[test]
fn every_spelling_gives_the_same_triangle() {
    let expected = drawing("0 0\n2.5 0\n0 2").layers;
    assert_near([area(&expected[0].strokes[0])], [2.5]);
    for text in [
        SAMPLE,
        "\u{FEFF}x,y\n0,0\n2.5,0\n0,2\n0,0\n",
        "0, 0\r2.5, 0 # tip\r0, 2",
        "0\t0\n2,5\t0\n0\t2",
        "\"0,0\",\"0,0\"\n\"2,5\",\"0\"\n\"0\",\"2\"",
        "Blade 0012\n０ 0\n２．５ 0\n0 2",
        "[[0, 0], [2.5, 0], [0, 2]]",
        "P1 0 0 7\nP2 0.25D1 −0 7\nP3 0 2 7",
        "3\n1|0|0\n2|2.5|0\n3|0|2",
    ] {
        assert_eq!(drawing(text).layers, expected, "{text}");
        assert_eq!(drawing(utf16(text)).layers, expected, "{text}");
    }
}

#[test]
fn the_header_gives_the_unit_and_assumptions_are_noted() {
    let drawing = drawing(encoding_rs::WINDOWS_1252.encode(SAMPLE).0);
    assert_eq!(drawing.unit, Some(1e-6));
    assert_noted(&drawing, "`Plate 3 rev 2`", None);
    assert_noted(&drawing, "decimal", None);
    assert_noted(&drawing, "empty row", Some([2.5, 0.0]));
}

#[test]
fn an_empty_row_parts_closed_rings() {
    let drawing = drawing("0 0\n9 0\n0 9\n0 0\n\n1 1\n2 1\n1 2");
    assert_near([0, 1].map(|index| area(&drawing.layers[0].strokes[index])), [40.5, 0.5]);
}

#[test]
fn a_damaged_point_is_never_skipped() {
    assert_refused("0 0\n1 0\n1 x\n1 1\n0 1", "Line 3");
    assert_refused("0 0O\n1 0\n1 1\n0 1", "Line 1");
    assert_refused("0,0\n1,0\n1,1\n0,", "Line 4");
    assert_refused("0,0\n1,0\n1,1\n0,NaN", "Line 4");
    assert_refused("0;0\n1,000.5;0\n1;1\n0;1", "Line 2");
    assert_refused("x y\nabout 0 0\n1 0\n1 1\n0 1", "Line 2");
    assert_refused("#REF!,0\n1,0\n1,1\n0,1", "Line 1");
    assert_refused("NaN 0\n1 0\n1 1\n0 1", "Line 1");
    assert_refused("0,0\n1,0\n1,(1)", "brackets");
    assert_refused("0 0 5\n4 0 1\n0 3 2", "which are x and y");
    assert_refused("0 0\n1 1", "three or more");
    assert_refused("0 0\n".repeat(2 * MAX_CURVES), "more than");
}

#[test]
fn a_missing_column_and_a_bracketed_number_are_named() {
    for text in ["0\n100\n100\n0", "x,y\n0,0\n100\n0,50", "0,0\n100,0\n100,\n0,50"] {
        assert_refused(text, "column");
    }
    for text in ["0,0\n(100.5),0\n100,50\n0,50", "(100.5) 0\n0 0\n100 50\n0 50", "0,0\n9,0\n9,5\n0,(100.5)"] {
        assert_refused(text, "in brackets");
    }
}
