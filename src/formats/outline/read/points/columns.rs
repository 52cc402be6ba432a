//! Which columns of a point list are x and y, and in what unit.

use super::rows::{Decimal, Row, number};

const UNITS: &[(&[&str], f64)] = &[
    (&["nm"], 1e-9),
    (&["um", "µm", "μm", "micron", "microns"], 1e-6),
    (&["mm"], 1e-3),
    (&["cm"], 1e-2),
    (&["m"], 1.0),
    (&["mil", "mils"], 2.54e-5),
    (&["in", "inch", "inches"], 0.0254),
];

/// The column names above the points.
pub struct Header {
    /// Of x and y, among the numbers of a row, if every column has one name.
    pub columns: Option<[usize; 2]>,
    /// Of x and y, in metres.
    pub units: [Option<f64>; 2],
}

impl Header {
    /// `None` unless the line names both x and y.
    pub fn read(line: &str, first: &Row, decimal: Decimal) -> Option<Self> {
        let line = line.trim_start_matches(['#', '%', '/', '!', ' ']).to_lowercase();
        let mut names: Vec<String> = Vec::new();
        match ['\t', ';', '|', ','].into_iter().find(|&separator| line.contains(separator)) {
            Some(separator) => names.extend(line.split(separator).map(str::to_owned)),
            None => {
                for word in line.split_whitespace() {
                    match names.last_mut() {
                        Some(name) if word.starts_with(['(', '[']) || unit(word).is_some() => {
                            *name += &format!(" {word}")
                        }
                        _ => names.push(word.to_owned()),
                    }
                }
            }
        }
        names.retain(|name| !name.trim_matches([' ', '"']).is_empty());
        let only = |axis: &str| {
            let mut named = (0..names.len()).filter(|&index| words(&names[index]).any(|word| word == axis));
            named.next().filter(|_| named.next().is_none())
        };
        let axes = [only("x")?, only("y")?];
        let is_number: Vec<bool> = first.fields(decimal).map(|field| number(field).is_some()).collect();
        let matches = is_number.len() == names.len() && axes.iter().all(|&index| is_number[index]);
        let columns = matches.then(|| axes.map(|index| is_number[..index].iter().filter(|&&is| is).count()));
        (axes[0] != axes[1]).then(|| Self { columns, units: axes.map(|index| unit(&names[index])) })
    }
}

fn words(name: &str) -> impl DoubleEndedIterator<Item = &str> {
    name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

fn unit(name: &str) -> Option<f64> {
    let word = words(name).next_back()?;
    UNITS.iter().find(|(names, _)| names.contains(&word)).map(|&(_, metres)| metres)
}

/// The two columns that are left without a leading count and without those that never change.
pub fn by_content(table: &[Vec<f64>]) -> Option<[usize; 2]> {
    let steps_by = |column: usize, step: f64| table.windows(2).all(|rows| rows[1][column] - rows[0][column] == step);
    let varying: Vec<usize> = (0..table[0].len()).filter(|&column| !steps_by(column, 0.0)).collect();
    match varying[..] {
        _ if table[0].len() == 2 => Some([0, 1]),
        [x, y] => Some([x, y]),
        [count, x, y] if steps_by(count, 1.0) => Some([x, y]),
        _ => None,
    }
}
