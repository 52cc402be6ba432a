//! Notes on what was made of a file's shapes.

use numerics::geometry::Point;
use study::result::OutlineNote;

pub fn note(code: &str, message: impl Into<String>, place: Option<Point>) -> OutlineNote {
    OutlineNote { code: code.into(), message: message.into(), layer: None, place: place.map(Into::into) }
}

/// One note for all the `places` where a thing happened, if there are any. It points at the first.
pub fn counted_note(code: &str, places: &[Point], message: impl FnOnce(usize) -> String) -> Option<OutlineNote> {
    places.first().map(|&first| note(code, message(places.len()), Some(first)))
}
