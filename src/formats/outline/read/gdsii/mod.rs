//! GDSII: finds the cells and the unit, and reads the chosen cell.

mod element;
pub(super) mod records;

use std::collections::{BTreeMap, HashSet};

use super::cells::Masks;
use super::group::Group;
use super::notes::Remark;
use super::sheet::Sheet;
use super::survey::Library;
use super::{Format, LayoutFile};
use element::Element;
use records::{BGNSTR, ENDLIB, ENDSTR, SNAME, STRNAME, Stream, UNITS, XY};
use study::refusal::{Refusal, quoted, rounded};

/// KLayout's record of parametric cells, which refers to them without being part of the layout.
const CONTEXT_CELL: &str = "$$$CONTEXT_INFO$$$";

#[derive(Default)]
struct Layout<'a> {
    /// Where the elements of each definition start.
    cells: BTreeMap<String, Vec<Stream<'a>>>,
    placed: HashSet<String>,
    /// The database unit, in user units and in metres.
    grid: Option<[f64; 2]>,
}

pub fn read(bytes: &[u8], cell: Option<&str>, sheet: Sheet) -> Result<LayoutFile, Refusal> {
    let mut layout = Layout::scan(bytes)?;
    let Some([grid, in_metres]) = layout.grid else {
        return Err(Refusal::new("The GDSII file has no UNITS record. Export it again."));
    };
    let (names, placed) = (layout.cells.keys().cloned().collect(), std::mem::take(&mut layout.placed));
    // The ratio of two binary fractions misses the power of ten that was meant.
    let unit = rounded(in_metres / grid, 12);
    Masks { format: Format::Gdsii, library: layout, names, placed, grid, unit }.read(cell, sheet)
}

impl<'a> Layout<'a> {
    fn scan(bytes: &'a [u8]) -> Result<Self, Refusal> {
        let (mut layout, mut stream, mut open) = (Self::default(), Stream::new(bytes), None::<String>);
        loop {
            let record = stream.record()?;
            match (record.kind, &open) {
                (ENDLIB, None) => break,
                (UNITS, None) => {
                    let grid = [record.real(0)?, record.real(1)?];
                    if grid.iter().any(|&size| size <= 0.0) {
                        return Err(record.damaged("the database unit is not positive"));
                    }
                    layout.grid = Some(grid);
                }
                (STRNAME, None) => {
                    layout.cells.entry(record.name()).or_default().push(stream);
                    open = Some(record.name());
                }
                (ENDSTR, Some(_)) => open = None,
                (SNAME, Some(name)) if name != CONTEXT_CELL => {
                    layout.placed.insert(record.name());
                }
                (ENDLIB | BGNSTR | STRNAME, Some(name)) => {
                    return Err(record.damaged(&format!("the cell {} has no end", quoted(name))));
                }
                (XY, None) => return Err(record.damaged("an element stands outside any cell")),
                _ => {}
            }
        }
        layout.cells.remove(CONTEXT_CELL);
        Ok(layout)
    }
}

impl Library for Layout<'_> {
    const NOUN: &'static str = "cell";

    fn fill(&mut self, name: &str, group: &mut Group, sheet: &mut Sheet) -> Result<bool, Refusal> {
        let Some(definitions) = self.cells.get(name) else { return Ok(false) };
        if definitions.len() > 1 {
            let message = format!("The cell {} is defined more than once; all definitions were read", quoted(name));
            group.note(None, Remark::assumed(message));
        }
        for mut stream in definitions.iter().copied() {
            loop {
                let record = stream.record()?;
                match record.kind {
                    ENDSTR => break,
                    XY => return Err(record.damaged("points stand outside any element")),
                    _ if record.starts_element() => Element::read(record, &mut stream)?.add_to(group, sheet)?,
                    _ => {}
                }
            }
        }
        Ok(true)
    }
}
