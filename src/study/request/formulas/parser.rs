//! Works out one formula, by recursive descent:
//!
//! ```text
//! sum = product {(+ | -) product}      signed = [+ | -] atom [^ signed]
//! product = signed {(* | /) signed}    atom = number [unit] | name | ( sum )
//! ```

use std::collections::HashMap;

use super::measure::Measure;
use crate::Amount;
use crate::device::dimensions::Dimension;
use crate::refusal::quoted;

pub enum Fault {
    /// It names a parameter that has no value.
    Unknown(String),
    /// What the formula does wrong, and how to mend it.
    Wrong(String),
}

impl From<String> for Fault {
    fn from(reason: String) -> Self {
        Self::Wrong(reason)
    }
}

pub fn is_name_character(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// `text` is what follows the equals sign.
pub fn evaluate(text: &str, parameters: &HashMap<String, Measure>) -> Result<Measure, Fault> {
    let text = text.replace('−', "-").replace('×', "*").replace("**", "^");
    let mut parser = Parser { rest: &text, parameters };
    let value = parser.sum()?;
    if parser.rest.trim().is_empty() { Ok(value) } else { Err(parser.expected("one of + - * / ^")) }
}

struct Parser<'a> {
    rest: &'a str,
    parameters: &'a HashMap<String, Measure>,
}

impl<'a> Parser<'a> {
    fn takes(&mut self, symbol: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn expected(&self, what: &str) -> Fault {
        let found = if self.rest.trim().is_empty() { "its end".into() } else { quoted(self.rest.trim()) };
        Fault::Wrong(format!("needs {what} at {found}. Only arithmetic is allowed, such as \"=L/2 + 5\""))
    }

    fn sum(&mut self) -> Result<Measure, Fault> {
        let mut sum = self.product()?;
        loop {
            sum = match () {
                () if self.takes('+') => sum.plus(self.product()?)?,
                () if self.takes('-') => sum.plus(self.product()?.negated())?,
                () => return Ok(sum),
            };
        }
    }

    fn product(&mut self) -> Result<Measure, Fault> {
        let mut product = self.signed()?;
        loop {
            product = match () {
                () if self.takes('*') => product.times(self.signed()?),
                () if self.takes('/') => product.times(self.signed()?.inverse()),
                () => return Ok(product),
            };
        }
    }

    fn signed(&mut self) -> Result<Measure, Fault> {
        let is_negative = !self.takes('+') && self.takes('-');
        let mut value = self.atom()?;
        if self.takes('^') {
            value = value.raised(self.signed()?)?;
        }
        Ok(if is_negative { value.negated() } else { value })
    }

    fn atom(&mut self) -> Result<Measure, Fault> {
        if self.takes('(') {
            let inner = self.sum()?;
            return if self.takes(')') { Ok(inner) } else { Err(self.expected("a closing bracket")) };
        }
        if let Some(number) = self.number() {
            let unit = self.unit();
            if !unit.is_empty() && self.rest.trim_start().starts_with('^') {
                let choices = format!("`({number} {unit})^2` or `{number} * (1 {unit})^2`");
                return Err(format!(
                    "has a power that may or may not take in the number. Use brackets, as in {choices}"
                )
                .into());
            }
            return Ok(Amount { number, unit: unit.into() }.into());
        }
        match self.take(self.rest.find(|letter| !is_name_character(letter)).unwrap_or(self.rest.len())) {
            "" => Err(self.expected("a number or a parameter")),
            name => self.parameters.get(name).cloned().ok_or_else(|| Fault::Unknown(name.into())),
        }
    }

    /// The length of the longest start of the text that is made of `allowed` characters and `fits`.
    fn longest(&self, allowed: impl Fn(char) -> bool, fits: impl Fn(usize) -> bool) -> Option<usize> {
        let run = self.rest.char_indices().take_while(|(_, letter)| allowed(*letter));
        run.map(|(start, letter)| start + letter.len_utf8()).filter(|&end| fits(end)).last()
    }

    fn number(&mut self) -> Option<f64> {
        let is_number = |end: usize| !self.rest.starts_with(['+', '-']) && self.rest[..end].parse::<f64>().is_ok();
        let length = self.longest(|letter| letter.is_ascii_digit() || ".eE+-".contains(letter), is_number)?;
        self.take(length).parse().ok()
    }

    /// Empty if there is none.
    fn unit(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        let is_unit = |end: usize| {
            let (unit, after) = self.rest.split_at(end);
            let is_word = !unit.starts_with(['/', '^']) && !unit.ends_with(['/', '^']);
            is_word && !after.starts_with(is_name_character) && Dimension::of_unit(unit).is_some()
        };
        self.take(self.longest(|letter| is_name_character(letter) || "/^°".contains(letter), is_unit).unwrap_or(0))
    }
}
