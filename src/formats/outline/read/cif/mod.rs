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
/// Files that are joined have one `DD` each.
const MOST_DELETIONS: usize = 10_000;

/// A list of points may have semicolons too, but no layer that is followed by a shape.
pub fn is_cif(text: &str) -> bool {
    let drawing = commands::split(text).filter(|command| command.text.starts_with(['L', 'B', 'P', 'W', 'R']));
    let mut commands = drawing.take(1000).skip_while(|command| !command.text.starts_with('L'));
    commands.any(|command| command.text.starts_with(['B', 'P', 'W', 'R']) && command.numbers().len() >= 3)
}

struct Symbol {
    number: String,
    name: Option<String>,
    scale: f64,
    layer: Option<LayerId>,
    /// For its wires from here on: flush, round or square.
    wire_ends: Option<f64>,
    /// For its next call.
    copies: Option<Copies>,
    group: Group,
}

impl Symbol {
    fn new(number: String, scale: f64, group: Group) -> Self {
        Self { number, name: None, scale, layer: None, wire_ends: None, copies: None, group }
    }
}

struct Reader<'a> {
    sheet: &'a mut Sheet,
    /// What lies outside any symbol, and then the one that is being defined, if any.
    open: Vec<Symbol>,
    defined: Vec<Symbol>,
    /// The number that each `DD` has deleted the symbols from, rising.
    deletions: Vec<f64>,
}

pub fn read(text: &str, cell: Option<&str>, mut sheet: Sheet) -> Result<LayoutFile, Refusal> {
    let drawing = Symbol::new(String::new(), 1.0, Group::first(sheet.max_curves));
    let mut reader = Reader { sheet: &mut sheet, open: vec![drawing], defined: Vec::new(), deletions: Vec::new() };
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
    // A scale below 1 makes the grid finer. One above it is only a shorter way to write round numbers.
    let finest =
        symbols.iter().filter(|symbol| !symbol.group.items.is_empty()).map(|symbol| symbol.scale).fold(1.0, f64::min);
    let (library, placed) = named(symbols)?;
    let masks = Masks {
        format: Format::Cif,
        names: library.keys().cloned().collect(),
        library,
        placed,
        grid: STEP,
        unit: 1e-6,
    };
    Ok(LayoutFile { grid: Some(STEP * finest), ..masks.read(cell, sheet)? })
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
    fn symbol(&mut self) -> &mut Symbol {
        self.open.last_mut().expect("the drawing stays open")
    }

    /// A number that was deleted may be used again, for another symbol.
    fn key(&self, number: f64) -> String {
        match self.deletions.partition_point(|from| *from <= number) {
            0 => number.to_string(),
            deletions => format!("{number}.{deletions}"),
        }
    }

    fn command(&mut self, command: &Command) -> Result<(), Refusal> {
        use Token::{Letter, Number};
        let (tokens, is_in_symbol) = (command.tokens(), self.open.len() > 1);
        match tokens[..] {
            [Letter('D'), Letter('S'), ..] if !is_in_symbol => self.start_symbol(command)?,
            [Letter('D'), Letter('F'), ..] if is_in_symbol => {
                self.open[0].group.room = self.open[1].group.room;
                self.defined.extend(self.open.pop());
            }
            [Letter('D'), Letter('D'), .., Number(from)] if !is_in_symbol && self.deletions.len() < MOST_DELETIONS => {
                self.deletions.insert(self.deletions.partition_point(|other| *other <= from), from);
            }
            [Letter('L'), ..] => self.symbol().layer = Some(self.sheet.layer(&command.name())),
            [Letter('C'), ref rest @ ..] => {
                let misread = || command.damaged("a call's symbol or transformation is not understood");
                let (number, steps) = next_number(rest).ok_or_else(misread)?;
                let (name, symbol) = (self.key(number), self.symbol());
                let map = transformation(steps, symbol.scale).ok_or_else(misread)?;
                let copies = symbol.copies.take().unwrap_or(Copies::ONE);
                symbol.group.place(None, Placement { name, map, copies })?;
            }
            [Letter(kind @ ('B' | 'P' | 'W' | 'R')), ..] => self.shape(kind, command)?,
            [Number(kind), ..] => self.extension(kind, command)?,
            _ => return Err(command.damaged("a command is unknown or out of place")),
        }
        Ok(())
    }

    fn start_symbol(&mut self, command: &Command) -> Result<(), Refusal> {
        let (number, scale) = match command.numbers()[..] {
            [number] => (number, 1.0),
            [number, a, b] if (a / b).is_normal() && a / b > 0.0 => (number, a / b),
            _ => return Err(command.damaged("a symbol needs a number, and perhaps a positive ratio")),
        };
        self.symbol().group.take_room(4 * size_of::<Symbol>())?;
        let group = Group::with_room(self.symbol().group.room);
        self.open.push(Symbol::new(self.key(number), scale, group));
        Ok(())
    }

    /// A tool's own command. Those that are read mean what they do in KLayout.
    fn extension(&mut self, kind: f64, command: &Command) -> Result<(), Refusal> {
        let is_in_symbol = self.open.len() > 1;
        let symbol = self.symbol();
        match (kind, &command.numbers()[1..]) {
            (9.0, _) => symbol.name = is_in_symbol.then(|| command.name()),
            (93.0, &[columns, across, rows, up]) if columns >= 0.0 && rows >= 0.0 => {
                let steps = [Point::x() * across, Point::y() * up].map(|step| step * symbol.scale);
                symbol.copies =
                    Some(Copies::Grid { counts: [columns, rows].map(|count| count.max(1.0) as usize), steps });
            }
            (93.0, _) => return Err(command.damaged("an array needs two counts, each followed by its pitch")),
            (98.0, &[ends]) => symbol.wire_ends = Some(ends),
            // Labels, and the names of nets and calls, which draw nothing.
            (4.0 | 91.0 | 94.0 | 95.0, _) => {}
            _ => self.sheet.note(None, Remark::skipped(format!("A tool's own command, {kind}, was skipped"))),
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
                let (ends, extension) = match symbol.wire_ends {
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

/// With the tokens after it. Capitals before a number are part of words that are spelt out.
fn next_number(tokens: &[Token]) -> Option<(f64, &[Token])> {
    tokens.iter().enumerate().find_map(|(place, token)| match token {
        Token::Number(number) => Some((*number, &tokens[place + 1..])),
        Token::Letter(_) => None,
    })
}

fn next_point(tokens: &[Token]) -> Option<(Point, &[Token])> {
    let (x, rest) = next_number(tokens)?;
    next_number(rest).map(|(y, rest)| (Point::new(x, y), rest))
}

/// The steps act in the order written.
fn transformation(mut steps: &[Token], scale: f64) -> Option<Affine> {
    use Token::Letter;
    let mut map = Affine::identity();
    while !steps.is_empty() {
        let step;
        (step, steps) = match steps {
            [Letter('T'), rest @ ..] => next_point(rest).map(|(to, rest)| (Affine::translation(to * scale), rest))?,
            [Letter('M'), Letter('X'), rest @ ..] => (Affine::scaling(-1.0, 1.0), rest),
            [Letter('M'), Letter('Y'), rest @ ..] => (Affine::scaling(1.0, -1.0), rest),
            [Letter('R'), rest @ ..] => {
                next_point(rest).map(|(to, rest)| (Affine::rotation(to.y.atan2(to.x).to_degrees()), rest))?
            }
            _ => return None,
        };
        map = step * map;
    }
    Some(map)
}
