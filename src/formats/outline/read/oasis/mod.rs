//! OASIS: reads every cell in one pass, through compressed blocks, and names them afterwards.

mod cell;
mod layer_names;
mod numbers;
pub(super) mod records;
mod trapezoid;

use std::collections::{HashMap, HashSet};
use std::io::Read;

use flate2::read::DeflateDecoder;

use super::cells::Masks;
use super::group::Group;
use super::sheet::Sheet;
use super::{Format, LayoutFile};
use cell::Cell;
use layer_names::LayerName;
use numbers::Cursor;
use records::*;
use study::refusal::{Refusal, quoted};

pub const MARK: &[u8] = b"%SEMI-OASIS\r\n";
/// The file's unit is the micrometre.
const UNIT: f64 = 1e-6;
/// A process has some hundreds. Each is tried on every layer.
const MOST_LAYER_NAMES: usize = 4096;
const MOST_NAMES_OF_A_LAYER: usize = 8;

struct Reader<'a> {
    sheet: &'a mut Sheet,
    cells: Vec<Cell>,
    /// By what stands in for them.
    names: HashMap<String, String>,
    layer_names: Vec<LayerName>,
    /// How many more bytes its compressed blocks may expand to.
    unpacked_left: usize,
}

pub fn read(bytes: &[u8], cell: Option<&str>, mut sheet: Sheet, most_unpacked: usize) -> Result<LayoutFile, Refusal> {
    // Lists of copies are longer than any polygon.
    let longest_list = sheet.max_curves.saturating_mul(100);
    let mut cursor = Cursor { bytes, offset: MARK.len(), block: None, longest_list };
    let grid = start(&mut cursor)?;
    // The first stands for what lies outside any cell.
    let cells = vec![Cell::new(String::new(), Group::first(sheet.max_curves))];
    let (names, layer_names) = Default::default();
    let mut reader = Reader { sheet: &mut sheet, cells, names, layer_names, unpacked_left: most_unpacked };
    while reader.record(&mut cursor)? != END {}

    let Reader { cells, names, layer_names, .. } = reader;
    let resolve = |name: &str| names.get(name).cloned().unwrap_or_else(|| name.replace('\0', "number "));
    let (mut library, mut placed) = (HashMap::new(), HashSet::new());
    for Cell { name, mut group, .. } in cells.into_iter().skip(1) {
        for index in 0..group.placements.len() {
            let name = resolve(&group.placements[index].1.name);
            group.take_room(name.len())?;
            placed.insert(name.clone());
            group.placements[index].1.name = name;
        }
        if library.insert(resolve(&name), group).is_some() {
            return Err(Refusal::new(format!(
                "The OASIS file defines the cell {} twice. Export it again.",
                quoted(&resolve(&name))
            )));
        }
    }
    let names = library.keys().cloned().collect();
    let mut file = Masks { format: Format::Oasis, names, library, placed, grid, unit: UNIT }.read(cell, sheet)?;
    for layer in &mut file.layers {
        let own = layer_names.iter().filter(|name| name.covers(&layer.name)).take(MOST_NAMES_OF_A_LAYER);
        layer.aliases = own.map(|name| name.name.clone()).collect();
    }
    Ok(file)
}

/// The database unit in micrometres.
fn start(cursor: &mut Cursor) -> Result<f64, Refusal> {
    if cursor.unsigned()? != START || cursor.string()? != b"1.0" {
        return Err(cursor.damaged("it does not start as version 1.0 does"));
    }
    let steps = cursor.real()?;
    if !(1e-9..1e12).contains(&steps) {
        return Err(cursor.damaged("its database unit is out of range"));
    }
    // The places of six tables stand here or at the end.
    let has_tables = cursor.unsigned()? == 0;
    skip_numbers(cursor, if has_tables { 12 } else { 0 }).map(|()| steps.recip())
}

impl Reader<'_> {
    /// Reads one record, and says of which kind it was.
    fn record(&mut self, cursor: &mut Cursor) -> Result<u64, Refusal> {
        let (kind, is_in_cell) = (cursor.unsigned()?, self.cells.len() > 1);
        let cell = self.cells.last_mut().expect("there is a first");
        match kind {
            END if cursor.block.is_none() => {}
            COMPRESSED if cursor.block.is_none() => self.block(cursor)?,
            CELL_NAME | NUMBERED_CELL_NAME => {
                let name = name_or_number(cursor, false)?;
                let number = if kind == CELL_NAME { self.names.len() as u64 } else { cursor.unsigned()? };
                cell.group.take_room(4 * size_of::<String>() + name.len())?;
                self.names.insert(numbered(number), name);
            }
            CELL_BY_NUMBER | CELL_BY_NAME => {
                cell.group.take_room(2 * size_of::<Cell>())?;
                let group = Group::with_room(cell.group.room);
                self.cells.push(Cell::new(name_or_number(cursor, kind == CELL_BY_NUMBER)?, group));
            }
            LAYER_NAME | TEXT_LAYER_NAME => {
                let name = LayerName::read(cursor)?;
                let is_kept = kind == LAYER_NAME && !name.name.is_empty() && self.layer_names.len() < MOST_LAYER_NAMES;
                self.layer_names.extend(is_kept.then_some(name));
            }
            ABSOLUTE | RELATIVE => cell.is_relative = kind == RELATIVE,
            PLACEMENT | SCALED_PLACEMENT if is_in_cell => cell.placement(cursor, kind == SCALED_PLACEMENT)?,
            TEXT if is_in_cell => cell.text(cursor, self.sheet)?,
            RECTANGLE..=CIRCLE | EXTENDED_SHAPE if is_in_cell => cell.shape(cursor, kind, self.sheet)?,
            _ => skip(cursor, kind)?,
        }
        Ok(kind)
    }

    fn block(&mut self, cursor: &mut Cursor) -> Result<(), Refusal> {
        let (start, method, size) = (cursor.offset, cursor.unsigned()?, cursor.count()?);
        let message = "The OASIS file's compressed blocks expand too far. Save the device in a file of its own.";
        self.unpacked_left = self.unpacked_left.checked_sub(size).ok_or_else(|| Refusal::new(message))?;
        let mut bytes = Vec::new();
        let read = DeflateDecoder::new(cursor.string()?).take(size as u64 + 1).read_to_end(&mut bytes);
        if method != 0 || read.ok() != Some(size) {
            return Err(cursor.damaged("a compressed block cannot be unpacked"));
        }
        let mut inner = Cursor { bytes: &bytes, offset: 0, block: Some(start), longest_list: cursor.longest_list };
        while inner.offset < bytes.len() {
            self.record(&mut inner)?;
        }
        Ok(())
    }
}
