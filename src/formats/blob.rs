//! Fields, polylines and documents, packed without loss for the store.
//!
//! Version 1 is the version byte, the counts of integers and of floats (u32), the low bytes of each
//! float, and a zlib stream of all other bytes, grouped by significance. The low bytes are noise, which
//! would take most of the time to deflate and shrink by nothing. Everything is little-endian.
//!
//! Version 2 is for a field with further arrays: the version byte, their names as a line of JSON, and a blob of version 1
//! whose floats go on with each array.
//!
//! A JSON document of version 1 is the version byte, and a zlib stream of its text.

use std::io::{Error, ErrorKind, Read, Result, Write};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;

use study::Field;

const VERSION: u8 = 1;
const WITH_ARRAYS: u8 = 2;
/// Of the eight bytes of a float.
const NOISE_BYTES: usize = 5;

pub fn pack_field(field: &Field) -> Vec<u8> {
    let integers = [&[field.degree as u32], &field.cells[..]].concat();
    let mut floats = vec![field.time];
    for axis in 0..2 {
        floats.extend(field.points.iter().map(|point| point[axis]));
    }
    floats.extend(&field.u);
    floats.extend(field.arrays.iter().flat_map(|(_, values)| values));
    if field.arrays.is_empty() {
        return pack(&integers, &floats);
    }
    let names = serde_json::Value::from_iter(field.arrays.iter().map(|(name, _)| name.as_str()));
    [&[WITH_ARRAYS], format!("{names}\n").as_bytes(), &pack(&integers, &floats)].concat()
}

pub fn unpack_field(blob: &[u8]) -> Result<Field> {
    let (names, blob): (Vec<String>, _) = match blob {
        [WITH_ARRAYS, rest @ ..] => {
            let end = rest.iter().position(|&byte| byte == b'\n').ok_or_else(damaged)?;
            (serde_json::from_slice(&rest[..end])?, &rest[end + 1..])
        }
        _ => (Vec::new(), blob),
    };
    let (integers, floats) = unpack(blob)?;
    let ((&degree, cells), (&time, columns)) = integers.split_first().zip(floats.split_first()).ok_or_else(damaged)?;
    let columns: Vec<&[f64]> = columns.chunks((columns.len() / (3 + names.len())).max(1)).collect();
    let [x, y, u, ref arrays @ ..] = columns[..] else { return Err(damaged()) };
    let arrays = names.into_iter().zip(arrays.iter().map(|values| values.to_vec())).collect();
    let points = x.iter().zip(y).map(|(&x, &y)| [x, y]).collect();
    Ok(Field { time, degree: degree as usize, points, cells: cells.to_vec(), u: u.to_vec(), arrays })
}

pub fn pack_polylines(lines: &[Vec<[f64; 2]>]) -> Vec<u8> {
    let lengths: Vec<u32> = lines.iter().map(|line| line.len() as u32).collect();
    pack(&lengths, lines.concat().as_flattened())
}

pub fn unpack_polylines(blob: &[u8]) -> Result<Vec<Vec<[f64; 2]>>> {
    let (lengths, floats) = unpack(blob)?;
    let mut points = floats.as_chunks().0;
    lengths.iter().map(|&length| Ok(points.split_off(..length as usize).ok_or_else(damaged)?.to_vec())).collect()
}

pub fn pack_json(document: &impl Serialize) -> Vec<u8> {
    deflated(vec![VERSION], &serde_json::to_vec(document).expect("results have only text for keys"))
}

pub fn unpack_json<T: DeserializeOwned>(blob: &[u8]) -> Result<T> {
    let mut text = Vec::new();
    ZlibDecoder::new(after_version(blob)?).read_to_end(&mut text)?;
    Ok(serde_json::from_slice(&text)?)
}

fn deflated(head: Vec<u8>, bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(head, Compression::fast());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory succeeds")
}

fn after_version(blob: &[u8]) -> Result<&[u8]> {
    match blob.split_first().ok_or_else(damaged)? {
        (&VERSION, rest) => Ok(rest),
        (version, _) => {
            Err(Error::new(ErrorKind::InvalidData, format!("a stored blob has the unknown version {version}")))
        }
    }
}

fn pack(integers: &[u32], floats: &[f64]) -> Vec<u8> {
    let mut planes = Vec::with_capacity(8 * floats.len() + 4 * integers.len());
    for byte in 0..8 {
        planes.extend(floats.iter().map(|float| float.to_le_bytes()[byte]));
    }
    for byte in 0..4 {
        planes.extend(integers.iter().map(|integer| integer.to_le_bytes()[byte]));
    }
    let (noise, rest) = planes.split_at(NOISE_BYTES * floats.len());
    let counts = [integers.len(), floats.len()].map(|count| (count as u32).to_le_bytes());
    deflated([&[VERSION], counts.as_flattened(), noise].concat(), rest)
}

fn unpack(blob: &[u8]) -> Result<(Vec<u32>, Vec<f64>)> {
    let mut blob = after_version(blob)?;
    let mut count = || {
        let mut bytes = [0; 4];
        blob.read_exact(&mut bytes).map(|()| u32::from_le_bytes(bytes) as usize)
    };
    let (integer_count, float_count) = (count()?, count()?);
    let mut planes = blob.split_off(..NOISE_BYTES * float_count).ok_or_else(damaged)?.to_vec();
    ZlibDecoder::new(blob).read_to_end(&mut planes)?;
    if planes.len() != 8 * float_count + 4 * integer_count {
        return Err(damaged());
    }
    let (floats, integers) = planes.split_at(8 * float_count);
    Ok((interleave(integers).map(u32::from_le_bytes).collect(), interleave(floats).map(f64::from_le_bytes).collect()))
}

fn interleave<const WIDTH: usize>(planes: &[u8]) -> impl Iterator<Item = [u8; WIDTH]> {
    let count = planes.len() / WIDTH;
    (0..count).map(move |i| std::array::from_fn(|byte| planes[byte * count + i]))
}

fn damaged() -> Error {
    Error::new(ErrorKind::InvalidData, "a stored blob is damaged")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn field() -> Field {
        let points: Vec<[f64; 2]> = (0..3000).map(|i| [f64::from(i).sqrt(), (f64::from(i) / 900.0).sin()]).collect();
        let u = points.iter().map(|[x, y]| -0.01 * x * y).collect();
        Field {
            time: 0.3,
            degree: 1,
            points,
            cells: (0..2998).flat_map(|i| [i, i + 1, i + 2]).collect(),
            u,
            arrays: vec![],
        }
    }

    #[test]
    fn a_field_comes_back_exactly_and_takes_less_room() {
        let (field, blob) = (field(), pack_field(&field()));
        assert_eq!(unpack_field(&blob).unwrap(), field);
        assert!(blob.len() < (24 * field.u.len() + 4 * field.cells.len()) * 2 / 3, "{}", blob.len());
    }

    #[test]
    fn further_arrays_come_back_with_their_names() {
        let field = Field { arrays: vec![("stress".into(), vec![1.5; 3000])], ..field() };
        assert_eq!(unpack_field(&pack_field(&field)).unwrap(), field);
    }

    #[test]
    fn polylines_come_back_exactly() {
        for lines in [vec![], vec![vec![[0.1, -2.0], [3.0, 1e-300]], vec![], vec![[5.0, 6.0]]]] {
            assert_eq!(unpack_polylines(&pack_polylines(&lines)).unwrap(), lines);
        }
    }

    #[test]
    fn cut_blobs_and_later_versions_are_errors() {
        let mut blob = pack_field(&field());
        for length in [0, 1, 8, 100, blob.len() - 20] {
            assert!(unpack_field(&blob[..length]).is_err(), "{length}");
        }
        blob[0] = 3;
        assert!(unpack_field(&blob).unwrap_err().to_string().contains("version 3"));
    }
}
