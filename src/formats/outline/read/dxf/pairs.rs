//! A DXF file, text or binary, as pairs of a group code and a value.
//!
//! The dxf crate is not used: it has no hatches, drops the entities that it does not know without a word,
//! and keeps its reader of pairs private.

use numerics::geometry::Point;
use study::refusal::{Refusal, quoted};

pub const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF";
const COMMENT: u16 = 999;

#[derive(Clone, Copy)]
enum Value<'a> {
    Text(&'a [u8]),
    Number(f64),
}

#[derive(Clone, Copy)]
enum Position {
    Line(u32),
    Byte(u32),
}

#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub code: u16,
    value: Value<'a>,
    position: Position,
}

impl Position {
    fn damaged(self, cause: &str) -> Refusal {
        let place = match self {
            Self::Line(line) => format!("line {line}"),
            Self::Byte(byte) => format!("byte {byte}"),
        };
        Refusal::new(format!("The DXF file cannot be read at {place}: {cause}. Export it again and send all of it."))
    }
}

impl<'a> Pair<'a> {
    pub fn damaged(&self, cause: &str) -> Refusal {
        self.position.damaged(cause)
    }

    pub fn text(&self) -> &'a [u8] {
        if let Value::Text(text) = self.value { text } else { b"" }
    }

    pub fn is(&self, code: u16, word: &str) -> bool {
        self.code == code && self.text().eq_ignore_ascii_case(word.as_bytes())
    }

    pub fn number(&self) -> Result<f64, Refusal> {
        let text = String::from_utf8_lossy(self.text());
        let number = match self.value {
            Value::Number(number) => Some(number),
            // Some exporters follow the locale and write a decimal comma.
            Value::Text(_) => text.parse().or_else(|_| text.replace(',', ".").parse()).ok(),
        };
        let cause = || format!("group {} needs a finite number, not {}", self.code, quoted(&text));
        number.filter(|number| number.is_finite()).ok_or_else(|| self.damaged(&cause()))
    }
}

/// A run of pairs that is not empty: an entity, or a part of one.
#[derive(Clone, Copy)]
pub struct Fields<'a>(pub &'a [Pair<'a>]);

impl<'a> Fields<'a> {
    pub fn is(self, kind: &str) -> bool {
        self.0[0].is(0, kind)
    }

    pub fn find(self, code: u16) -> Option<&'a Pair<'a>> {
        self.0.iter().find(|pair| pair.code == code)
    }

    pub fn text(self, code: u16) -> &'a [u8] {
        self.find(code).map_or(b"", Pair::text)
    }

    pub fn number(self, code: u16, default: f64) -> Result<f64, Refusal> {
        self.find(code).map_or(Ok(default), Pair::number)
    }

    pub fn numbers(self, code: u16) -> Result<Vec<f64>, Refusal> {
        self.0.iter().filter(|pair| pair.code == code).map(Pair::number).collect()
    }

    pub fn has_flag(self, code: u16, mask: u32) -> Result<bool, Refusal> {
        Ok(self.number(code, 0.0)? as u32 & mask != 0)
    }

    /// The code of y is ten above that of x.
    pub fn point(self, code: u16) -> Result<Point, Refusal> {
        Ok(Point::new(self.number(code, 0.0)?, self.number(code + 10, 0.0)?))
    }

    pub fn points(self, code: u16) -> Result<Vec<Point>, Refusal> {
        let (xs, ys) = (self.numbers(code)?, self.numbers(code + 10)?);
        if xs.len() != ys.len() {
            return Err(self.0[0].damaged("a point lacks a coordinate"));
        }
        Ok(xs.into_iter().zip(ys).map(|(x, y)| Point::new(x, y)).collect())
    }

    /// The runs that each start with `code`.
    pub fn parts(self, code: u16) -> impl Iterator<Item = Self> {
        self.0.chunk_by(move |_, next| next.code != code).filter(move |run| run[0].code == code).map(Self)
    }

    /// Up to the first `code` after the start.
    pub fn before(self, code: u16) -> Self {
        Self(&self.0[..self.0.iter().skip(1).position(|pair| pair.code == code).map_or(self.0.len(), |i| i + 1)])
    }
}

/// Up to and with the pair that marks the end of the file, if there is one.
pub fn split(bytes: &[u8]) -> Result<Vec<Pair<'_>>, Refusal> {
    if bytes.starts_with(BINARY_MARK) { split_binary(bytes) } else { split_text(bytes) }
}

fn split_text(bytes: &[u8]) -> Result<Vec<Pair<'_>>, Refusal> {
    let line_end = if bytes.trim_ascii_end().contains(&b'\n') { b'\n' } else { b'\r' };
    let mut lines = bytes.split(|&byte| byte == line_end).map(<[u8]>::trim_ascii).zip(1..=u32::MAX);
    let mut pairs: Vec<Pair> = Vec::new();
    while let Some((code, line)) = lines.find(|(code, _)| !code.is_empty()) {
        let text = String::from_utf8_lossy(code);
        let no_code = |_| Position::Line(line).damaged(&format!("{} is not a group code", quoted(&text)));
        let code = text.parse::<i16>().map_err(no_code)?.cast_unsigned();
        let (value, line) = lines.next().ok_or_else(|| Position::Line(line).damaged("it is cut short"))?;
        let pair = Pair {
            code,
            value: Value::Text(value.strip_suffix(b"\x1A").unwrap_or(value)),
            position: Position::Line(line),
        };
        pairs.extend((code != COMMENT).then_some(pair));
        if pair.is(0, "EOF") {
            break;
        }
    }
    Ok(pairs)
}

fn split_binary(bytes: &[u8]) -> Result<Vec<Pair<'_>>, Refusal> {
    let mut rest = bytes.get(BINARY_MARK.len() + b"\r\n\x1A\0".len()..).unwrap_or_default();
    // The first code is 0. It takes one byte up to R12, and two since.
    let has_wide_codes = rest.starts_with(&[0, 0]);
    let mut pairs: Vec<Pair> = Vec::new();
    while !rest.is_empty() && !pairs.last().is_some_and(|pair| pair.is(0, "EOF")) {
        let position = Position::Byte((bytes.len() - rest.len()) as u32);
        let (code, value) =
            binary_pair(&mut rest, has_wide_codes).ok_or_else(|| position.damaged("it is cut short"))?;
        pairs.push(Pair { code, value, position });
    }
    Ok(pairs)
}

fn binary_pair<'a>(rest: &mut &'a [u8], has_wide_codes: bool) -> Option<(u16, Value<'a>)> {
    fn take<const SIZE: usize>(rest: &mut &[u8]) -> Option<[u8; SIZE]> {
        rest.split_off(..SIZE)?.try_into().ok()
    }
    let code = match if has_wide_codes { u8::MAX } else { take::<1>(rest)?[0] } {
        u8::MAX => u16::from_le_bytes(take(rest)?),
        code => code.into(),
    };
    let value = match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Value::Number(f64::from_le_bytes(take(rest)?)),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            Value::Number(i16::from_le_bytes(take(rest)?).into())
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => Value::Number(i32::from_le_bytes(take(rest)?).into()),
        160..=169 => Value::Number(i64::from_le_bytes(take(rest)?) as f64),
        290..=299 => Value::Number(take::<1>(rest)?[0].into()),
        310..=319 | 1004 => {
            let [length] = take(rest)?;
            Value::Text(rest.split_off(..usize::from(length))?)
        }
        _ => {
            let length = rest.iter().position(|&byte| byte == 0)?;
            Value::Text(&rest.split_off(..=length)?[..length])
        }
    };
    Some((code, value))
}
