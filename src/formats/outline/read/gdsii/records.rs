//! The records of a GDSII stream: two bytes of length, one of kind, one of data type, then the data.
//!
//! The gds21 crate is not used: it panics on the zero dates and empty strings of real files, and refuses
//! libraries with optional records.

use numerics::geometry::Point;
use study::Refusal;

pub const UNITS: u8 = 0x03;
pub const ENDLIB: u8 = 0x04;
pub const BGNSTR: u8 = 0x05;
pub const STRNAME: u8 = 0x06;
pub const ENDSTR: u8 = 0x07;
pub const BOUNDARY: u8 = 0x08;
pub const PATH: u8 = 0x09;
pub const SREF: u8 = 0x0A;
pub const AREF: u8 = 0x0B;
pub const TEXT: u8 = 0x0C;
pub const LAYER: u8 = 0x0D;
pub const DATATYPE: u8 = 0x0E;
pub const WIDTH: u8 = 0x0F;
pub const XY: u8 = 0x10;
pub const ENDEL: u8 = 0x11;
pub const SNAME: u8 = 0x12;
pub const COLROW: u8 = 0x13;
pub const NODE: u8 = 0x15;
pub const TEXTTYPE: u8 = 0x16;
pub const STRANS: u8 = 0x1A;
pub const MAG: u8 = 0x1B;
pub const ANGLE: u8 = 0x1C;
pub const PATHTYPE: u8 = 0x21;
pub const NODETYPE: u8 = 0x2A;
pub const BOX: u8 = 0x2D;
pub const BOXTYPE: u8 = 0x2E;
pub const BGNEXTN: u8 = 0x30;
pub const ENDEXTN: u8 = 0x31;
/// The last kind that the format defines.
const LIBSECUR: u8 = 0x3B;

#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub kind: u8,
    offset: usize,
    data: &'a [u8],
}

#[derive(Clone, Copy)]
pub struct Stream<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Stream<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0 }
    }

    pub fn record(&mut self) -> Result<Record<'a>, Refusal> {
        let cut_short = || {
            let size = self.bytes.len();
            Refusal::new(format!("The GDSII file is cut short: it ends at byte {size}, before ENDLIB. Send all of it."))
        };
        let (&[high, low, kind, _], rest) = self.bytes[self.offset..].split_first_chunk().ok_or_else(cut_short)?;
        let mut record = Record { kind, offset: self.offset, data: &[] };
        let length = usize::from(u16::from_be_bytes([high, low]));
        if length < 4 || kind > LIBSECUR {
            return Err(record.damaged("no valid record starts there"));
        }
        record.data = rest.get(..length - 4).ok_or_else(cut_short)?;
        self.offset += length;
        Ok(record)
    }
}

impl Record<'_> {
    pub fn starts_element(&self) -> bool {
        matches!(self.kind, BOUNDARY | PATH | SREF | AREF | TEXT | NODE | BOX)
    }

    pub fn damaged(&self, cause: &str) -> Refusal {
        Refusal::new(format!("The GDSII file is damaged at byte {}: {cause}. Export it again.", self.offset))
    }

    fn item<const SIZE: usize>(&self, index: usize) -> Result<[u8; SIZE], Refusal> {
        self.data.as_chunks().0.get(index).copied().ok_or_else(|| self.damaged("the record is too short"))
    }

    /// Unsigned, since layout editors use all sixteen bits for layers and counts.
    pub fn short(&self, index: usize) -> Result<u16, Refusal> {
        self.item(index).map(u16::from_be_bytes)
    }

    pub fn length(&self) -> Result<f64, Refusal> {
        self.item(0).map(|bytes| i32::from_be_bytes(bytes).into())
    }

    /// A sign bit, a power of 16 in excess 64, and a fraction of 56 bits.
    pub fn real(&self, index: usize) -> Result<f64, Refusal> {
        let bits = u64::from_be_bytes(self.item(index)?);
        let (exponent, fraction) = ((bits >> 56 & 0x7F) as i32 - 64, (bits << 8 >> 8) as f64);
        Ok(fraction * 2f64.powi(4 * exponent - 56) * if bits >> 63 == 1 { -1.0 } else { 1.0 })
    }

    pub fn points(&self) -> Result<impl Iterator<Item = Point>, Refusal> {
        if !self.data.len().is_multiple_of(8) {
            return Err(self.damaged("the record ends within a point"));
        }
        let (pairs, _) = self.data.as_chunks::<4>().0.as_chunks::<2>();
        Ok(pairs.iter().map(|pair| pair.map(|bytes| f64::from(i32::from_be_bytes(bytes))).into()))
    }

    pub fn name(&self) -> String {
        let bytes = self.data.split(|&byte| byte == 0).next().unwrap_or_default();
        // Latin-1 keeps names apart that a lossy reading would merge.
        str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), str::to_owned)
    }
}
