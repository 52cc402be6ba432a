//! Parses XML, after refusing what would cost the parser far more than the size of the file.

use std::collections::HashSet;

use roxmltree::{Document, Error, ParsingOptions};

use study::{Refusal, TextPosition};

/// The parser compares each attribute, and each namespace prefix, with all the others.
const MOST_ATTRIBUTES: usize = 256;
const MOST_PREFIXES: usize = 64;
const MOST_ENTITY_BYTES: usize = 1 << 24;
const MOST_NODES: u32 = 2_000_000;

pub fn parse(text: &str) -> Result<Document<'_>, Refusal> {
    check_entities(text)?;
    check_attributes(text)?;
    // With no resolver, external entities are never fetched.
    let options = ParsingOptions { allow_dtd: true, nodes_limit: MOST_NODES, entity_resolver: None };
    Document::parse_with_options(text, options).map_err(|error| match error {
        Error::UnexpectedEndOfStream | Error::UnclosedRootNode => refusal(text, text.len(), "it is cut short"),
        error => {
            let cause: String = error.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
            Refusal::new(format!("The SVG file is not valid XML: {cause}. Save it again and send all of it."))
        }
    })
}

pub fn refusal(text: &str, offset: usize, cause: &str) -> Refusal {
    let line = TextPosition::after(text.get(..offset).unwrap_or(text)).line;
    Refusal::new(format!("The SVG file cannot be read at line {line}: {cause}. Save the plate alone as plain SVG."))
}

/// Illustrator names namespaces and styles by entities, so plain ones are allowed.
fn check_entities(text: &str) -> Result<(), Refusal> {
    let references = text.matches('&').count();
    let mut longest = 0;
    for (count, (offset, _)) in text.match_indices("<!ENTITY").enumerate() {
        let rest = &text[offset..];
        let start = rest.find(['"', '\'']).ok_or_else(|| refusal(text, offset, "an entity has no value"))?;
        let value = rest[start + 1..].split(&rest[start..=start]).next().unwrap_or_default();
        longest = longest.max(start + value.len());
        if value.contains(['&', '<']) || (references + count).saturating_mul(longest + count) > MOST_ENTITY_BYTES {
            return Err(refusal(text, offset, "its entities nest, hold markup or expand too far"));
        }
    }
    Ok(())
}

fn check_attributes(text: &str) -> Result<(), Refusal> {
    let mut prefixes = HashSet::new();
    for (offset, _) in text.match_indices('<').filter(|(offset, _)| !text[offset + 1..].starts_with(['!', '?'])) {
        let mut rest = text[offset + 1..].split('<').next().unwrap_or_default();
        let mut count = 0;
        while let Some(start) = rest.find(['"', '\'', '>']).filter(|&start| !rest[start..].starts_with('>')) {
            prefixes.extend(rest[..start].split_once("xmlns:").map(|(_, prefix)| prefix));
            rest = rest[start + 1..].split_once(&rest[start..=start]).unwrap_or_default().1;
            count += 1;
            if count > MOST_ATTRIBUTES || prefixes.len() > MOST_PREFIXES {
                return Err(refusal(text, offset, "an element has too many attributes or namespaces"));
            }
        }
    }
    Ok(())
}
