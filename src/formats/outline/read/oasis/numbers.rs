//! The numbers, strings, point lists and repetitions of an OASIS stream (SEMI P39).

use super::super::copies::Copies;
use numerics::geometry::Point;
use study::Refusal;

/// East, north, west and south, then the diagonals anticlockwise from north-east.
const DIRECTIONS: [[f64; 2]; 8] =
    [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]];

pub struct Cursor<'a> {
    pub bytes: &'a [u8],
    pub offset: usize,
    /// Where the compressed block that these bytes came from starts in the file, if they did.
    pub block: Option<usize>,
    /// The most points in one list.
    pub longest_list: usize,
}

impl<'a> Cursor<'a> {
    pub fn damaged(&self, cause: &str) -> Refusal {
        let place = self
            .block
            .map_or(format!("at byte {}", self.offset), |start| format!("in the compressed block at byte {start}"));
        Refusal::new(format!("The OASIS file is damaged {place}: {cause}. Export it again."))
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Refusal> {
        let taken = self.bytes[self.offset..].get(..count).ok_or_else(|| self.damaged("it is cut short"))?;
        self.offset += count;
        Ok(taken)
    }

    pub fn byte(&mut self) -> Result<u8, Refusal> {
        Ok(self.take(1)?[0])
    }

    /// Seven bits a byte, lowest first. The top bit says that more follow.
    pub fn unsigned(&mut self) -> Result<u64, Refusal> {
        let mut value = 0;
        for shift in (0..).step_by(7) {
            let byte = self.byte()?;
            match u64::from(byte & 0x7F) {
                0 => {}
                bits if shift <= bits.leading_zeros() => value |= bits << shift,
                _ => return Err(self.damaged("a number is too large")),
            }
            if byte < 0x80 {
                break;
            }
        }
        Ok(value)
    }

    pub fn count(&mut self) -> Result<usize, Refusal> {
        Ok(usize::try_from(self.unsigned()?).unwrap_or(usize::MAX))
    }

    pub fn length(&mut self) -> Result<f64, Refusal> {
        Ok(self.unsigned()? as f64)
    }

    pub fn signed(&mut self) -> Result<f64, Refusal> {
        self.unsigned().map(with_sign)
    }

    pub fn real(&mut self) -> Result<f64, Refusal> {
        let kind = self.unsigned()?;
        self.real_of_kind(kind)
    }

    pub fn real_of_kind(&mut self, kind: u64) -> Result<f64, Refusal> {
        let sign = if kind % 2 == 1 { -1.0 } else { 1.0 };
        Ok(match kind {
            0 | 1 => sign * self.length()?,
            2 | 3 => sign / self.length()?,
            4 | 5 => sign * self.length()? / self.length()?,
            6 => f32::from_le_bytes(self.take(4)?.as_chunks().0[0]).into(),
            7 => f64::from_le_bytes(self.take(8)?.as_chunks().0[0]),
            _ => return Err(self.damaged("a real number has an unknown form")),
        })
    }

    pub fn string(&mut self) -> Result<&'a [u8], Refusal> {
        let length = self.count()?;
        self.take(length)
    }

    /// A step in one of the directions that its lowest `bits` name.
    fn directed(&mut self, bits: u32) -> Result<Point, Refusal> {
        self.unsigned().map(|value| directed(value, bits))
    }

    /// A step in any direction.
    fn general(&mut self) -> Result<Point, Refusal> {
        let first = self.unsigned()?;
        Ok(if first % 2 == 0 { directed(first >> 1, 3) } else { Point::new(with_sign(first >> 1), self.signed()?) })
    }

    /// The origin, and `count` further points, each a `step` from the last.
    fn walk(
        &mut self,
        count: usize,
        mut step: impl FnMut(&mut Self, usize) -> Result<Point, Refusal>,
    ) -> Result<Vec<Point>, Refusal> {
        if count > self.longest_list {
            return Err(self.damaged(&format!("a list has {count} points, of {} allowed", self.longest_list)));
        }
        let mut points = vec![Point::zeros()];
        for index in 0..count {
            points.push(points[index] + step(self, index)?);
        }
        Ok(points)
    }

    pub fn points(&mut self, is_polygon: bool) -> Result<Vec<Point>, Refusal> {
        let (kind, count, mut last) = (self.count()?, self.count()?, Point::zeros());
        let mut points = self.walk(count, |cursor, index| match kind {
            0 | 1 => Ok(Point::from(DIRECTIONS[(kind + index) % 2]) * cursor.signed()?),
            2 => cursor.directed(2),
            3 => cursor.directed(3),
            4 => cursor.general(),
            5 => {
                last += cursor.general()?;
                Ok(last)
            }
            _ => Err(cursor.damaged("a list of points has an unknown form")),
        })?;
        // A polygon whose sides alternate leaves its last corner out.
        if is_polygon && kind < 2 {
            let mut corner = points[count];
            corner[(kind + count) % 2] = 0.0;
            points.push(corner);
        }
        Ok(points)
    }

    /// `None` stands for the one before.
    pub fn repetition(&mut self) -> Result<Option<Copies>, Refusal> {
        let kind = self.count()?;
        if kind == 0 {
            return Ok(None);
        }
        let columns = self.count()?.saturating_add(2);
        let rows = if kind == 1 || kind == 8 { self.count()?.saturating_add(2) } else { 1 };
        let scale = if [5, 7, 11].contains(&kind) { self.length()? } else { 1.0 };
        let steps = match kind {
            1 => [Point::x() * self.length()?, Point::y() * self.length()?],
            2 => [Point::x() * self.length()?, Point::zeros()],
            3 => [Point::y() * self.length()?, Point::zeros()],
            8 => [self.general()?, self.general()?],
            9 => [self.general()?, Point::zeros()],
            4..=7 | 10 | 11 => {
                let step = |cursor: &mut Self, _| match kind {
                    4 | 5 => Ok(Point::x() * cursor.length()? * scale),
                    6 | 7 => Ok(Point::y() * cursor.length()? * scale),
                    _ => Ok(cursor.general()? * scale),
                };
                return Ok(Some(Copies::listed(self.walk(columns - 1, step)?)));
            }
            _ => return Err(self.damaged("a repetition has an unknown form")),
        };
        Ok(Some(Copies::Grid { counts: [columns, rows], steps }))
    }
}

/// The lowest bit is the sign.
fn with_sign(value: u64) -> f64 {
    (value >> 1) as f64 * if value % 2 == 1 { -1.0 } else { 1.0 }
}

fn directed(value: u64, bits: u32) -> Point {
    Point::from(DIRECTIONS[(value % (1 << bits)) as usize]) * (value >> bits) as f64
}
