//! Tells the format of a file from its content.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::MultiGzDecoder;

use super::{cif, dxf, oasis};
use study::refusal::CURL_ADVICE;
use study::{Refusal, json::encoding::decode};

pub enum Content<'a> {
    Gdsii,
    Oasis,
    Cif(String),
    /// Binary, or text that is a superset of ASCII: the code page is named within.
    Dxf(Cow<'a, [u8]>),
    Xml(String),
    Text(String),
}

const EXPORT: &str = "Export the outline as GDSII, DXF or SVG.";
const UNPACK: &str = "Unpack it and send the drawing itself; save a spreadsheet as CSV.";

/// Formats that are not read: how they start, what they are called, and what to do.
const FOREIGN: &[(&[u8], &str, &str)] = &[
    (b"AC10", "a DWG drawing", "Save it as DXF."),
    (b"AutoCAD DXB", "a DXB drawing", "Save it as DXF."),
    (b"%PDF", "a PDF document", EXPORT),
    (b"%!PS", "a PostScript document", EXPORT),
    (b"ISO-10303", "a STEP model", EXPORT),
    (b"\x1F\x8B", "compressed with gzip twice", UNPACK),
    (b"PK\x03\x04", "a zip archive, or a document packed as one", UNPACK),
    (b"7z\xBC\xAF", "a 7z archive", UNPACK),
    (b"\xFD7zXZ", "compressed with xz", UNPACK),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd", UNPACK),
    (b"\xD0\xCF\x11\xE0", "an Office or SolidWorks document", "Save it as CSV or DXF."),
    (b"\x89PNG", "a PNG image", EXPORT),
    (b"\xFF\xD8\xFF", "a JPEG image", EXPORT),
    (b"GIF8", "a GIF image", EXPORT),
    (b"II*\0", "a TIFF image", EXPORT),
    (b"MM\0*", "a TIFF image", EXPORT),
    (b"RIFF", "a WebP image or another media file", EXPORT),
    (b"version https://git-lfs", "a Git LFS pointer", "Fetch the drawing with `git lfs pull`."),
];

/// The most that compressed data may expand to: 128 MB under the default limit on curves.
pub fn most_unpacked_bytes(max_curves: usize) -> usize {
    max_curves.saturating_mul(1280)
}

pub fn unzipped(bytes: &[u8], max_curves: usize) -> Result<Cow<'_, [u8]>, Refusal> {
    if !bytes.starts_with(b"\x1F\x8B") {
        return Ok(bytes.into());
    }
    let (most, mut unpacked) = (most_unpacked_bytes(max_curves), Vec::new());
    match MultiGzDecoder::new(bytes).take((most as u64).saturating_add(1)).read_to_end(&mut unpacked) {
        Err(error) => Err(Refusal::new(format!("The gzip file is damaged or cut short ({error}). Compress it again."))),
        Ok(size) if size > most => Err(Refusal::new(format!(
            "The gzip file expands to more than {} MB. Save the device in a file of its own.",
            most / 1_000_000
        ))),
        Ok(_) => Ok(unpacked.into()),
    }
}

pub fn content(bytes: &[u8]) -> Result<Content<'_>, Refusal> {
    const GDSII_HEADER: &[u8] = &[0, 6, 0, 2];
    if bytes.starts_with(GDSII_HEADER) {
        return Ok(Content::Gdsii);
    }
    if bytes.starts_with(oasis::MARK) {
        return Ok(Content::Oasis);
    }
    if bytes.starts_with(dxf::BINARY_MARK) {
        return Ok(Content::Dxf(bytes.into()));
    }
    if let Some((_, name, advice)) = FOREIGN.iter().find(|(start, ..)| bytes.starts_with(start)) {
        return Err(Refusal::new(format!("The file is {name}, which is not read. {advice}")));
    }
    let unmarked = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let (text, is_unicode) = match decode(bytes) {
        Ok(text) => (text, true),
        Err(refusal) if matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) => return Err(refusal),
        Err(_) => (legacy_text(unmarked), false),
    };
    let start = text.trim_start();
    if start.is_empty() {
        Err(Refusal::new(format!("The file is empty. {CURL_ADVICE} send it by `--data-binary @FILE`.")))
    } else if starts_as_dxf(start) {
        Ok(Content::Dxf(if is_unicode { text.into_bytes().into() } else { unmarked.into() }))
    } else if start.starts_with('<') {
        Ok(Content::Xml(text))
    } else if text.trim_end_matches('\0').contains(|c: char| c < '\t') {
        Err(Refusal::new(format!("The file is binary, but not GDSII, OASIS or DXF. {EXPORT}")))
    } else if cif::is_cif(&text) {
        Ok(Content::Cif(text))
    } else {
        Ok(Content::Text(text))
    }
}

/// Numbers are ASCII in every code page, so a wrong guess can only garble a name.
fn legacy_text(bytes: &[u8]) -> String {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = start.split_once("encoding=").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    let declared = label.and_then(|label| encoding_rs::Encoding::for_label(label.as_bytes()));
    let encoding = declared.filter(|encoding| encoding.is_ascii_compatible()).unwrap_or(encoding_rs::WINDOWS_1252);
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

fn starts_as_dxf(text: &str) -> bool {
    let mut lines = text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty());
    match lines.next().map(str::parse) {
        Some(Ok(999)) => true,
        Some(Ok(0)) => lines.next().is_some_and(|line| line.eq_ignore_ascii_case("SECTION")),
        _ => false,
    }
}
