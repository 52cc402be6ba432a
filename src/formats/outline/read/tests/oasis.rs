use super::*;

/// Written by `.ci/layout_tools.py --keep`, with repetitions of each kind. That script checks their areas.
pub const PLAIN: &[u8] = include_bytes!("../../../../../tests/masks/repeated.oas");
pub const COMPRESSED: &[u8] = include_bytes!("../../../../../tests/masks/repeated_compressed.oas");

#[test]
fn compressed_blocks_hold_the_same_shapes() {
    let [plain, compressed] = [PLAIN, COMPRESSED].map(drawing);
    assert_eq!((plain.unit, &plain.layers), (Some(1e-6), &compressed.layers));
    assert_eq!(plain.layers.iter().map(|layer| layer.name.as_str()).collect::<Vec<_>>(), ["1/0", "2/0", "3/0"]);
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    (14..PLAIN.len() - 256).for_each(|length| assert_refused(&PLAIN[..length], "OASIS"));
}
