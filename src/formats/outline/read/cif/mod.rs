//! CIF 2.0: symbols of boxes, polygons, wires and round flashes, in hundredths of a micrometre.

mod commands;

use std::collections::{HashMap, HashSet};

use super::affine::Affine;
use super::band::Ends;
use super::cells::Masks;
use super::copies::Copies;
use super::group::{Group, Placement};
use super::notes::{LayerId, Remark};
use super::path;
use super::shape::{Shape, polygon};
use super::sheet::{Sheet, too_many_curves};
use super::{Format, LayoutFile};
use commands::{Command, Token};
use numerics::geometry::{Point, left_of};
use study::Refusal;

/// In micrometres, which are taken as the file's unit.
const STEP: f64 = 0.01;

/// A list of points may have semicolons too, but no layer that is followed by a shape.
pub fn is_cif(text: &str) -> bool {
    let mut commands = commands::split(text).take(1000).skip_while(|command| !command.text.starts_with('L'));
    commands.any(|command| command.text.starts_with(['B', 'P', 'W', 'R']) && command.numbers().len() >= 3)
}

struct Symbol {
    number: String,
    name: Option<String>,
    scale: f64,
    layer: Option<LayerId>,
    group: Group,
}

struct Reader<'a> {
    sheet: &'a mut Sheet,
    /// What lies outside any symbol, and then the one that is being defined, if any.
    open: Vec<Symbol>,
    defined: Vec<Symbol>,
    /// For the next wire: flush, round or square.
    wire_ends: Option<f64>,
}

pub fn read(text: &str, cell: Option<&str>, mut sheet: Sheet) -> Result<LayoutFile, Refusal> {
    let drawing =
        Symbol { number: String::new(), name: None, scale: 1.0, layer: None, group: Group::first(sheet.max_curves) };
    let mut reader = Reader { sheet: &mut sheet, open: vec![drawing], defined: Vec::new(), wire_ends: None };
    let mut commands = commands::split(text);
    loop {
        let command = commands
            .next()
            .ok_or_else(|| Refusal::new("The CIF file is cut short: it has no `E` at its end. Send all of it."))?;
        match (command.text.starts_with('E'), reader.open.len()) {
            (true, 1) => break,
            (true, _) => return Err(command.damaged("a symbol has no end")),
            (false, _) => reader.command(&command)?,
        }
    }
    let Reader { mut open, defined: mut symbols, .. } = reader;
    symbols
        .extend(open.pop().filter(|drawing| !drawing.group.items.is_empty() || !drawing.group.placements.is_empty()));
    let finest =
        symbols.iter().filter(|symbol| !symbol.group.items.is_empty()).map(|symbol| symbol.scale).reduce(f64::min);
    let (library, placed) = named(symbols)?;
    let masks = Masks {
        format: Format::Cif,
        names: library.keys().cloned().collect(),
        library,
        placed,
        grid: STEP,
        unit: 1e-6,
    };
    Ok(LayoutFile { grid: Some(STEP * finest.unwrap_or(1.0)), ..masks.read(cell, sheet)? })
}

/// The symbols by their names, or by their numbers if those are missing or shared; and the names that are placed.
fn named(symbols: Vec<Symbol>) -> Result<(HashMap<String, Group>, HashSet<String>), Refusal> {
    let (mut names, mut taken) = (HashMap::new(), HashSet::new());
    for Symbol { number, name, .. } in &symbols {
        let is_free = |name: &String| !name.is_empty() && name.parse::<f64>().is_err() && taken.insert(name.clone());
        if names.insert(number.clone(), name.clone().filter(is_free).unwrap_or_else(|| number.clone())).is_some() {
            return Err(Refusal::new(format!("The CIF file defines the symbol {number} twice. Export it again.")));
        }
    }
    let (mut library, mut placed) = (HashMap::new(), HashSet::new());
    for Symbol { number, mut group, .. } in symbols {
        for (_, placement) in &mut group.placements {
            placement.name = names.get(&placement.name).unwrap_or(&placement.name).clone();
            placed.insert(placement.name.clone());
        }
        library.insert(names[&number].clone(), group);
    }
    Ok((library, placed))
}

impl Reader<'_> {
    fn command(&mut self, command: &Command) -> Result<(), Refusal> {
        let (tokens, depth) = (command.tokens(), self.open.len());
        let symbol = &mut self.open[depth - 1];
        match tokens[..] {
            [Token::Letter('D'), Token::Letter('S'), ..] if depth == 1 => {
                let (number, scale) = match command.numbers()[..] {
                    [number] => (number, 1.0),
                    [number, a, b] if (a / b).is_normal() && a / b > 0.0 => (number, a / b),
                    _ => return Err(command.damaged("a symbol needs a number, and perhaps a positive ratio")),
                };
                symbol.group.take_room(4 * size_of::<Symbol>())?;
                let group = Group::with_room(symbol.group.room);
                self.open.push(Symbol { number: number.to_string(), name: None, scale, layer: None, group });
            }
            [Token::Letter('D'), Token::Letter('F'), ..] if depth == 2 => {
                self.open[0].group.room = self.open[1].group.room;
                self.defined.extend(self.open.pop());
            }
            [Token::Letter('L'), ..] => {
                let name =
                    command.text[1..].trim_start_matches(|c: char| !c.is_ascii_uppercase() && !c.is_ascii_digit());
                symbol.layer = Some(self.sheet.layer(name.trim()));
            }
            [Token::Letter('C'), Token::Number(number), ref steps @ ..] => {
                let map = transformation(steps, symbol.scale)
                    .ok_or_else(|| command.damaged("a call's transformation is not understood"))?;
                symbol.group.place(None, Placement { name: number.to_string(), map, copies: Copies::ONE })?;
            }
            [Token::Letter(kind @ ('B' | 'P' | 'W' | 'R')), ..] => self.shape(kind, command)?,
            // Tools' own commands: a symbol's name, the ends of a wire, and labels, which draw nothing.
            [Token::Number(9.0), ..] if depth == 2 => {
                symbol.name = Some(command.text[1..].trim().chars().take(256).collect())
            }
            [Token::Number(98.0), Token::Number(ends)] => self.wire_ends = Some(ends),
            [Token::Number(_), ..] => {}
            _ => return Err(command.damaged("a command is unknown or out of place")),
        }
        Ok(())
    }

    fn shape(&mut self, kind: char, command: &Command) -> Result<(), Refusal> {
        let symbol = self.open.last_mut().expect("the drawing stays open");
        let numbers: Vec<f64> = command.numbers().into_iter().map(|number| number * symbol.scale).collect();
        if numbers.len() / 2 > self.sheet.max_curves {
            return Err(too_many_curves("A single shape", self.sheet.max_curves));
        }
        let points =
            |numbers: &[f64]| numbers.as_chunks::<2>().0.iter().map(|&pair| Point::from(pair)).collect::<Vec<_>>();
        let pieces = match (kind, &numbers[..]) {
            ('B', &[length, width, x, y, ref direction @ ..]) if matches!(direction.len(), 0 | 2) => {
                let along = points(direction).first().and_then(|along| along.try_normalize(0.0)).unwrap_or(Point::x());
                let corner = |[a, b]: [f64; 2]| Point::new(x, y) + along * (a * length) + left_of(along) * (b * width);
                vec![Shape::Solid(vec![polygon(&[[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].map(corner))])]
            }
            ('P', corners) if corners.len() % 2 == 0 => vec![Shape::Solid(vec![polygon(&points(corners))])],
            ('R', &[diameter, x, y]) => vec![path::disk(Point::new(x, y), diameter.abs() / 2.0)],
            ('W', &[width, ref line @ ..]) if !line.is_empty() && line.len() % 2 == 0 => {
                let half = width.abs() / 2.0;
                let (ends, extension) = match self.wire_ends.take() {
                    Some(0.0) => (Ends::Flush, 0.0),
                    Some(2.0) => (Ends::Flush, half),
                    _ => (Ends::Round, 0.0),
                };
                path::widen(points(line), half, ends, [extension; 2])
            }
            _ => return Err(command.damaged("a shape has too few or too many numbers")),
        };
        let layer = Some(symbol.layer.ok_or_else(|| command.damaged("a shape comes before any layer"))?);
        if pieces.is_empty() {
            symbol.group.note(layer, Remark::skipped(path::NO_LENGTH));
        }
        pieces.into_iter().try_for_each(|piece| symbol.group.draw(layer, piece))
    }
}

/// The steps act in the order written.
fn transformation(mut steps: &[Token], scale: f64) -> Option<Affine> {
    use Token::{Letter, Number};
    let mut map = Affine::identity();
    while !steps.is_empty() {
        let step;
        (step, steps) = match *steps {
            [Letter('T'), Number(x), Number(y), ref rest @ ..] => (Affine::translation(Point::new(x, y) * scale), rest),
            [Letter('M'), Letter('X'), ref rest @ ..] => (Affine::scaling(-1.0, 1.0), rest),
            [Letter('M'), Letter('Y'), ref rest @ ..] => (Affine::scaling(1.0, -1.0), rest),
            [Letter('R'), Number(x), Number(y), ref rest @ ..] => (Affine::rotation(y.atan2(x).to_degrees()), rest),
            _ => return None,
        };
        map = step * map;
    }
    Some(map)
}
