//! Which DXF entities are drawn in a broken line, by their own line type, their layer's, or their insert's.

use std::collections::HashMap;

use super::pairs::Fields;
use study::Refusal;

/// Whether the line types that a block's entities can take from its insert are broken.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Inherited {
    pub by_block: bool,
    /// For entities on layer 0.
    by_layer: bool,
}

/// A block is read once for each way that it is inserted, under a name with one of these after it.
const VARIANTS: [(&str, Inherited); 3] = [
    (" (dashed)", Inherited { by_block: true, by_layer: false }),
    (" (on a dashed layer)", Inherited { by_block: false, by_layer: true }),
    (" (dashed, on a dashed layer)", Inherited { by_block: true, by_layer: true }),
];

impl Inherited {
    /// Names of blocks are in capitals, so none can end like this.
    pub fn join_name(self, block: &str) -> String {
        block.to_owned() + VARIANTS.iter().find(|(_, variant)| *variant == self).map_or("", |(ending, _)| ending)
    }
}

/// The keys are in capitals.
#[derive(Default)]
pub struct LineTypes {
    is_broken: HashMap<Vec<u8>, bool>,
    of_layer: HashMap<Vec<u8>, Vec<u8>>,
}

impl LineTypes {
    pub fn define(&mut self, record: Fields) -> Result<(), Refusal> {
        // A gap is a dash of negative length.
        let has_gap = record.numbers(49)?.iter().any(|length| *length < 0.0);
        self.is_broken.insert(record.text(2).to_ascii_uppercase(), has_gap);
        Ok(())
    }

    pub fn set_for_layer(&mut self, record: Fields) {
        self.of_layer.insert(record.text(2).to_ascii_uppercase(), record.text(6).to_ascii_uppercase());
    }

    pub fn split_name<'a>(&self, name: &'a str) -> (&'a str, Inherited) {
        let variant = VARIANTS.iter().find_map(|(ending, inherited)| Some((name.strip_suffix(ending)?, *inherited)));
        variant.unwrap_or((name, Inherited { by_block: false, by_layer: self.is_layer_broken(b"0") }))
    }

    /// An entity's own line type is `by_block`.
    pub fn passed_on(&self, entity: Fields, inherited: Inherited) -> Inherited {
        let by_layer = match entity.text(8) {
            b"" | b"0" => inherited.by_layer,
            layer => self.is_layer_broken(layer),
        };
        let by_block = match entity.text(6).to_ascii_uppercase().as_slice() {
            b"" | b"BYLAYER" => by_layer,
            b"BYBLOCK" => inherited.by_block,
            own => self.is_type_broken(own),
        };
        Inherited { by_block, by_layer }
    }

    fn is_layer_broken(&self, layer: &[u8]) -> bool {
        self.of_layer.get(&layer.to_ascii_uppercase()).is_some_and(|name| self.is_type_broken(name))
    }

    /// Many exporters name the standard types without defining them.
    fn is_type_broken(&self, name: &[u8]) -> bool {
        const STANDARD: [&str; 8] = ["DASH", "DOT", "CENTER", "HIDDEN", "PHANTOM", "BORDER", "DIVIDE", "ACAD_ISO"];
        self.is_broken.get(name) == Some(&true) || STANDARD.iter().any(|start| name.starts_with(start.as_bytes()))
    }
}
