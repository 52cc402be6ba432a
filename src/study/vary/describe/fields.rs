//! The fields that variants change: their units, their values as text, and their places along an axis.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;

use crate::Amount;
use crate::analyses::review::variant::Variant;
use crate::description::{Axis, Cell, JobFacts, notation};
use crate::request::unit_of_bare_number;

/// Of a value that is no number. The variant's request has it in full.
const MOST_CHARACTERS: usize = 60;

pub struct VariedField<'a> {
    pub pointer: &'a str,
    /// That of its first value, if all are numbers of one kind. It is empty for bare numbers.
    written_unit: Option<String>,
    /// The same, or what bare numbers are meant in.
    pub unit: String,
    /// Of that unit, in SI units.
    size: f64,
    /// Of each value, by where its text lies, which a grid's variants share. Long values may all start alike.
    ranks: HashMap<*const u8, usize>,
}

impl<'a> VariedField<'a> {
    /// In the order in which they first come.
    pub fn all_of(variants: &'a [Variant], job: &JobFacts) -> Vec<Self> {
        let mut seen = BTreeSet::new();
        let all = variants.iter().flat_map(|variant| &variant.values.0);
        let pointers: Vec<&str> =
            all.map(|(pointer, _)| pointer.as_str()).filter(|pointer| seen.insert(*pointer)).collect();
        let varies_unit = ["/device", "/device/length_unit"].iter().any(|pointer| seen.contains(pointer));
        let length_unit = if varies_unit { "length_unit" } else { job.length_unit() };
        pointers.into_iter().map(|pointer| Self::of(pointer, variants, length_unit, job)).collect()
    }

    fn of(pointer: &'a str, variants: &[Variant], length_unit: &str, job: &JobFacts) -> Self {
        let having = || variants.iter().filter(|variant| variant.values.get(pointer).is_some());
        let fits =
            |unit: &String| having().all(|variant| variant.amount(pointer).and_then(|own| own.in_unit(unit)).is_some());
        let written_unit = having().find_map(|variant| variant.amount(pointer)).map(|first| first.unit).filter(fits);
        let mut ranks = HashMap::new();
        for value in variants.iter().filter_map(|variant| variant.values.get(pointer)) {
            let next = ranks.len();
            ranks.entry(value.text().as_ptr()).or_insert(next);
        }
        let unit = match written_unit.as_deref() {
            Some("") => unit_of_bare_number(pointer, length_unit),
            unit => unit.unwrap_or_default(),
        };
        let size = if unit == job.length_unit() { job.length_axis("").size } else { Amount::size_of_unit(unit) };
        Self { pointer, unit: unit.into(), size: if unit.is_empty() { 1.0 } else { size }, written_unit, ranks }
    }

    fn number(&self, variant: &Variant) -> Option<f64> {
        variant.amount(self.pointer)?.in_unit(self.written_unit.as_ref()?)
    }

    /// `None` if the variant leaves it as it is.
    pub fn cell(&self, variant: &Variant) -> Option<Cell> {
        if let Some(number) = self.number(variant) {
            return Some(Cell::Given(number));
        }
        let value = variant.values.get(self.pointer)?;
        Some(match value.short().filter(|_| value.text().len() <= MOST_CHARACTERS) {
            // A patch's null removes a field, which differs from leaving it as it is.
            Some(Value::Null) => Cell::Worded("null".into(), "removed".into()),
            Some(Value::String(text)) => Cell::text(text),
            Some(other) => Cell::Worded(other, value.text().into()),
            None => {
                let start = notation::shortened(value.text(), MOST_CHARACTERS);
                Cell::Shared(value.clone(), format!("no. {}, {start}", self.ranks.get(&value.text().as_ptr())?))
            }
        })
    }

    pub fn text(&self, variant: &Variant) -> String {
        self.cell(variant).map(|cell| cell.shown(&self.unit)).unwrap_or_default()
    }

    /// With the place of each variant along it. `None` if a variant leaves the field as it is.
    pub fn axis(&self, variants: &[Variant]) -> Option<(Axis, Vec<f64>)> {
        let axis = Axis { size: self.size, ..Axis::new(self.pointer, &self.unit) };
        if let Some(numbers) = variants.iter().map(|variant| self.number(variant)).collect::<Option<Vec<f64>>>() {
            return Some((axis.logarithmic_if_wide(numbers.iter().copied()), numbers));
        }
        let (mut categories, mut known, mut places) = (Vec::new(), HashMap::new(), Vec::new());
        for variant in variants {
            let place = known.entry(self.cell(variant)?.shown(&self.unit)).or_insert_with_key(|text| {
                categories.push(text.clone());
                (categories.len() - 1) as f64
            });
            places.push(*place);
        }
        Some((Axis { categories, ..axis }, places))
    }
}
