//! Bytes to text: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; or else Windows-1252.

use crate::refusal::CURL_ADVICE;
use crate::warning::OutlineNote;
use crate::{Refusal, TextPosition};

/// JSON starts with an ASCII character, so the zero bytes give the encoding away where no mark does.
pub fn decode(bytes: &[u8]) -> Result<String, Refusal> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, _, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, _, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    }?;
    // Windows editors may end a file with Ctrl-Z.
    Ok(text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}').to_owned())
}

/// The text as Windows-1252, which Windows saves as "ANSI", if it is no Unicode. A file with any UTF-8 beyond ASCII, or
/// with a zero byte, is damaged instead.
pub fn windows_1252(bytes: &[u8]) -> Option<String> {
    let is_ansi = !bytes.is_ascii() && !bytes.contains(&0) && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii());
    is_ansi.then(|| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.trim_end_matches('\u{1A}').into())
}

/// The note for a job that is read so.
pub fn guess(bytes: &[u8]) -> Option<OutlineNote> {
    let message = "the job is not in UTF-8, so it was read as Windows-1252: check its name and its units".into();
    windows_1252(bytes).map(|_| OutlineNote { code: "encoding_guessed".into(), message, layer: None, place: None })
}

fn utf8(bytes: &[u8]) -> Result<String, Refusal> {
    let Some(chunk) = bytes.utf8_chunks().next() else { return Ok(String::new()) };
    if chunk.invalid().is_empty() { Ok(chunk.valid().to_owned()) } else { Err(broken_after(chunk.valid(), "UTF-8")) }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Refusal> {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
    collect(characters.chain(rest.first().map(|_| None)), "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Refusal> {
    let (units, rest) = bytes.as_chunks();
    let characters = units.iter().copied().map(unit).map(char::from_u32);
    collect(characters.chain(rest.first().map(|_| None)), "UTF-32")
}

fn collect(characters: impl Iterator<Item = Option<char>>, encoding: &str) -> Result<String, Refusal> {
    let mut text = String::new();
    for character in characters {
        text.push(character.ok_or_else(|| broken_after(&text, encoding))?);
    }
    Ok(text)
}

fn broken_after(text: &str, encoding: &str) -> Refusal {
    let position = TextPosition::after(text.trim_start_matches('\u{FEFF}'));
    let message = format!(
        "The text is not valid {encoding} at line {}, column {}. Save it as UTF-8. {CURL_ADVICE} send it by \
         `--data-binary @FILE`.",
        position.line, position.column
    );
    Refusal { position: Some(position), ..Refusal::new(message) }
}
