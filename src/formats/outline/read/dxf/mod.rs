//! DXF: finds the sections, layers and blocks, and reads model space.

mod entity;
mod hatch;
mod header;
mod line_types;
mod pairs;
mod polyline;
mod spline;

use std::collections::{HashMap, HashSet};

use super::affine::Affine;
use super::copies::Copies;
use super::group::{Group, Placement};
use super::notes::{LayerId, Remark};
use super::sheet::Sheet;
use super::survey::{Library, survey};
use super::{Format, LayoutFile};
use entity::Pen;
use header::Header;
use line_types::LineTypes;
use numerics::geometry::Point;
pub use pairs::BINARY_MARK;
use pairs::{Fields, Pair};
use study::Refusal;

const MODEL_SPACE: &str = "";

#[derive(Default)]
struct Block<'a> {
    base: Point,
    entities: Vec<Fields<'a>>,
    is_external: bool,
}

/// Names ignore case, so the keys are in capitals.
#[derive(Default)]
struct Document<'a> {
    header: Header,
    blocks: HashMap<String, Block<'a>>,
    layers: HashMap<String, LayerId>,
    hidden_layers: HashSet<LayerId>,
    line_types: LineTypes,
}

pub fn read(bytes: &[u8], mut sheet: Sheet) -> Result<LayoutFile, Refusal> {
    let pairs = pairs::split(bytes)?;
    let mut document = Document::scan(&pairs, &mut sheet)?;
    let (unit, layer) = (document.header.unit(&mut sheet), document.layer(b"0", &mut sheet));
    let hierarchy = survey(document, MODEL_SPACE, layer, &mut sheet)?;
    Ok(sheet.finish(Format::Dxf, unit, Some(hierarchy)))
}

impl<'a> Document<'a> {
    fn scan(pairs: &'a [Pair<'a>], sheet: &mut Sheet) -> Result<Self, Refusal> {
        let last = pairs.last().ok_or_else(|| Refusal::new("The DXF file is cut short before its first section."))?;
        if !last.is(0, "EOF") && !last.is(0, "ENDSEC") {
            return Err(last.damaged("it is cut short"));
        }
        let (mut document, mut open) = (Self::default(), None::<String>);
        for record in Fields(pairs).parts(0) {
            if record.is("SECTION") {
                open = record.text(2).eq_ignore_ascii_case(b"ENTITIES").then(|| MODEL_SPACE.to_owned());
                open.iter().for_each(|name| _ = document.blocks.entry(name.clone()).or_default());
                document.header.read(record)?;
            } else if record.is("BLOCK") {
                const EXTERNAL: u32 = 4;
                let name = document.block_name(record)?;
                let (base, is_external) = (record.point(10)?, record.has_flag(70, EXTERNAL)?);
                if document.blocks.insert(name.clone(), Block { base, entities: Vec::new(), is_external }).is_some() {
                    sheet.note(None, Remark::assumed("A block is defined twice; the later definition was read"));
                }
                open = Some(name);
            } else if ["ENDBLK", "ENDSEC", "EOF"].iter().any(|end| record.is(end)) {
                open = None;
            } else if let Some(block) = open.as_ref().and_then(|name| document.blocks.get_mut(name)) {
                block.entities.push(record);
            } else if record.is("LTYPE") {
                document.line_types.define(record)?;
            } else if record.is("LAYER") {
                const FROZEN: u32 = 1;
                let layer = document.layer(record.text(2), sheet);
                document.line_types.set_for_layer(record);
                // A negative colour switches a layer off.
                if record.has_flag(70, FROZEN)? || record.number(62, 0.0)? < 0.0 {
                    document.hidden_layers.insert(layer);
                }
            }
        }
        if !document.blocks.contains_key(MODEL_SPACE) {
            return Err(last.damaged("it ends without an ENTITIES section"));
        }
        if !last.is(0, "EOF") {
            sheet.note(None, Remark::assumed("The file lacks its EOF mark, but its entities are complete"));
        }
        Ok(document)
    }

    fn block_name(&self, record: Fields) -> Result<String, Refusal> {
        let name = self.header.decoded(record.find(2).or(record.find(3)).map_or(b"", Pair::text)).to_uppercase();
        if name.len() > header::LONGEST_NAME {
            return Err(record.0[0].damaged("the name of the block is too long"));
        }
        Ok(if name == MODEL_SPACE { "(no name)".to_owned() } else { name })
    }

    fn layer(&mut self, name: &[u8], sheet: &mut Sheet) -> LayerId {
        let name = self.header.decoded(name);
        *self.layers.entry(name.to_uppercase()).or_insert_with(|| sheet.layer(&name))
    }

    fn placement(&self, insert: Fields, plane: Affine) -> Result<Placement, Refusal> {
        let name = self.block_name(insert)?;
        let base = self.blocks.get(&name).map_or(Point::zeros(), |block| block.base);
        let grid = plane * Affine::translation(insert.point(10)?) * Affine::rotation(insert.number(50, 0.0)?);
        let map = grid * Affine::scaling(insert.number(41, 1.0)?, insert.number(42, 1.0)?) * Affine::translation(-base);
        let steps = [Point::x() * insert.number(44, 0.0)?, Point::y() * insert.number(45, 0.0)?];
        let counts = [insert.number(70, 1.0)?, insert.number(71, 1.0)?].map(|count| (count as usize).max(1));
        Ok(Placement { name, map, copies: Copies::Grid { counts, steps: steps.map(|step| grid.linear * step) } })
    }
}

impl Library for Document<'_> {
    const NOUN: &'static str = "block";
    const HAS_DEFAULT_LAYER: bool = true;

    fn fill(&mut self, name: &str, group: &mut Group, sheet: &mut Sheet) -> Result<bool, Refusal> {
        let (name, inherited) = self.line_types.split_name(name);
        let block = self.blocks.get(name).filter(|block| !block.is_external || !block.entities.is_empty());
        let Some(entities) = block.map(|block| block.entities.clone()) else { return Ok(false) };
        for run in entities.chunk_by(|_, next| next.is("VERTEX") || next.is("SEQEND")) {
            let entity = run[0];
            let layer = (!matches!(entity.text(8), b"" | b"0")).then(|| self.layer(entity.text(8), sheet));
            if let Some(layer) = layer.filter(|layer| self.hidden_layers.remove(layer)) {
                sheet.note(Some(layer), Remark::assumed("The layer is frozen or off, and was read all the same"));
            }
            let Some(mut pen) = Pen::for_entity(entity, layer, group, sheet.max_curves)? else { continue };
            let passed_on = self.line_types.passed_on(entity, inherited);
            pen.is_dashed = passed_on.by_block;
            if entity.is("INSERT") {
                let placement = self.placement(entity, pen.plane)?;
                group.place(layer, Placement { name: passed_on.join_name(&placement.name), ..placement })?;
            } else {
                pen.entity(entity, &run[1..])?;
            }
        }
        Ok(true)
    }
}
