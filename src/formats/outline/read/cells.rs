//! Which cell of a layout is read.

use std::collections::HashSet;

use super::affine::Affine;
use super::notes::LayerId;
use super::sheet::Sheet;
use super::survey::{Library, survey};
use super::{Format, LayoutFile};
use study::refusal::{Refusal, quoted};

/// What the formats for masks have in common.
pub struct Masks<L> {
    pub format: Format,
    pub library: L,
    /// Of all cells. One without a name is the whole drawing.
    pub names: Vec<String>,
    pub placed: HashSet<String>,
    /// The database unit in the file's units, and one of those in metres.
    pub grid: f64,
    pub unit: f64,
}

impl<L: Library> Masks<L> {
    /// Reads the `wanted` cell, or else the only top cell.
    pub fn read(mut self, wanted: Option<&str>, mut sheet: Sheet) -> Result<LayoutFile, Refusal> {
        self.names.sort();
        let (tops, others): (Vec<_>, Vec<_>) = self.names.into_iter().partition(|name| !self.placed.contains(name));
        let cells: Vec<String> = tops.iter().chain(&others).filter(|name| !name.is_empty()).cloned().collect();
        let root = match (wanted, tops.as_slice()) {
            (Some(name), _) if cells.iter().any(|cell| cell == name) => Some(name),
            (None, [first, ..]) if first.is_empty() || tops.len() == 1 => Some(first.as_str()),
            _ if cells.is_empty() => return Err(Refusal::new("The file has no cells. Export the layout again.")),
            (Some(name), _) => {
                let message = format!("The file has no cell {}. Choose among {}.", quoted(name), listed(&cells));
                return Err(Refusal::new(message).within("cell"));
            }
            (None, []) => {
                let message =
                    format!("There is no top cell: one of {} contains itself. Break the cycle.", listed(&cells));
                return Err(Refusal::new(message));
            }
            (None, _) => None,
        };
        sheet.to_file_units = Affine::scaling(self.grid, self.grid);
        let hierarchy = root.map(|root| survey(self.library, root, LayerId(0), &mut sheet)).transpose()?;
        let file = sheet.finish(self.format, Some(self.unit), hierarchy);
        Ok(LayoutFile { cell: root.map(str::to_owned), cells, grid: Some(self.grid), ..file })
    }
}

fn listed(names: &[String]) -> String {
    const SHOWN: usize = 30;
    let shown = names.iter().take(SHOWN).map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}
