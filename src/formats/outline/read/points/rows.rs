//! Cuts the lines of a point list into fields, whatever separates them.

#[derive(Clone, Copy, PartialEq)]
pub enum Decimal {
    Point,
    Comma,
}

/// A line without its comment, or one bracketed point of a line that has several.
pub struct Row<'a> {
    pub line: usize,
    pub text: &'a str,
    pub follows_blank: bool,
}

const COMMENT_MARKS: [&str; 4] = ["#", "//", "%", "!"];

const SPREADSHEET_ERRORS: [&str; 6] = ["#REF!", "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#NAME?"];

/// Separates fields, or wraps them, whichever the decimal mark is.
fn is_gap(c: char) -> bool {
    c.is_whitespace() || ";|\"'()[]{}=\0\u{1A}\u{FEFF}\u{200B}".contains(c)
}

/// With Windows, Unix or old Mac line ends.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'))
}

pub fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    let is_blank = |text: &str| text.chars().all(|c| is_gap(c) || c == ',');
    let mut follows_blank = false;
    lines(text).zip(1..).flat_map(move |(whole, line)| {
        let text = COMMENT_MARKS.iter().fold(whole, |text, mark| without_comment(text, mark));
        let was_blank = follows_blank;
        follows_blank = is_blank(whole) || follows_blank && is_blank(text);
        // Brackets that hold one number are an accountant's minus, and no point.
        let is_lone = |inner: &str| !inner.contains(',') && number(inner.trim()).is_some();
        let bracketed = text.trim_start().strip_prefix(['(', '[', '{']);
        let is_list = bracketed.is_some_and(|rest| !rest.split_once(')').is_some_and(|(inner, _)| is_lone(inner)));
        let parts = text.split(move |c| is_list && ")]}".contains(c)).filter(move |part| !is_blank(part));
        parts.map(move |text| Row { line, text, follows_blank: was_blank })
    })
}

/// A mark within a field, as in `50%`, starts no comment, and nor does a cell whose formula failed.
fn without_comment<'a>(text: &'a str, mark: &str) -> &'a str {
    let starts_comment =
        |&offset: &usize| text[..offset].chars().next_back().is_none_or(|c| c.is_whitespace() || c == '"');
    if SPREADSHEET_ERRORS.iter().any(|error| text.contains(error)) {
        return text;
    }
    &text[..text.match_indices(mark).map(|(offset, _)| offset).find(starts_comment).unwrap_or(text.len())]
}

impl<'a> Row<'a> {
    pub fn fields(&self, decimal: Decimal) -> impl Iterator<Item = &'a str> + use<'a> {
        let fields = self.text.split(move |c| is_gap(c) || c == ',' && decimal == Decimal::Point);
        fields.map(|field| field.trim_matches(',')).filter(|field| !field.is_empty())
    }

    pub fn numbers(&self, decimal: Decimal) -> impl Iterator<Item = f64> + use<'a> {
        self.fields(decimal).filter_map(number)
    }

    /// Accountants write a negative number so.
    pub fn has_bracketed_number(&self, decimal: Decimal) -> bool {
        let mut bracketed = self.text.split('(').skip(1).filter_map(|rest| rest.split_once(')'));
        bracketed.any(|(inner, _)| number(inner).is_some() && (decimal == Decimal::Comma || !inner.contains(',')))
    }

    /// How many numbers the row has, and whether it starts with one. All rows of points agree in both.
    pub fn pattern(&self, decimal: Decimal) -> (usize, bool) {
        (self.numbers(decimal).count(), self.fields(decimal).next().and_then(number).is_some())
    }
}

/// Also with a typeset minus, full-width digits or Fortran's exponent.
pub fn number(field: &str) -> Option<f64> {
    let plain = |c| match c {
        ',' => '.',
        '−' | '–' => '-',
        'D' | 'd' => 'e',
        '！'..='～' => char::from((c as u32 - '！' as u32) as u8 + b'!'),
        c => c,
    };
    let number = field.parse().or_else(|_| field.chars().map(plain).collect::<String>().parse());
    number.ok().filter(|number: &f64| number.is_finite())
}
