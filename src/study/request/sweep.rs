//! The values of a positive quantity to solve at: one, a list, or a range.

use std::fmt;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::ToSchema;

use crate::Refusal;
use crate::refusal::{require_within, rounded};

/// Rounding a range's values to this many digits gives 0.036, not 0.036000000000000004.
const DIGITS: usize = 14;

/// A number, a list or a range. Runs keep its order.
#[derive(Debug, Serialize, ToSchema)]
#[serde(untagged)]
pub enum Sweep {
    One(f64),
    List(Vec<f64>),
    Range(Range),
}

/// `count` values, both ends included.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Range {
    from: f64,
    to: f64,
    #[schema(minimum = 1)]
    count: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    spacing: Option<Spacing>,
}

/// Equal differences (`linear`, the default) or equal ratios (`log`).
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Spacing {
    #[default]
    Linear,
    Log,
}

impl Sweep {
    /// `check` sees each number that the user wrote.
    pub fn values(&self, most: usize, check: impl Fn(f64) -> Result<(), Refusal>) -> Result<Vec<f64>, Refusal> {
        match self {
            Self::One(value) => check(*value).map(|()| vec![*value]),
            Self::List(values) if values.is_empty() => {
                Err(Refusal::new("The list is empty. Give a value, or leave the field out to get the skeleton alone."))
            }
            Self::List(values) if values.len() > most => Err(Refusal::new(format!(
                "The list has {} values. Split it into jobs of at most {}.",
                values.len(),
                most
            ))),
            Self::List(values) => {
                for (index, &value) in values.iter().enumerate() {
                    check(value).map_err(|refusal| refusal.within(index))?;
                }
                Ok(values.clone())
            }
            Self::Range(range) => {
                check(range.from).map_err(|refusal| refusal.within("from"))?;
                check(range.to).map_err(|refusal| refusal.within("to"))?;
                if matches!(range.spacing, Some(Spacing::Log)) && range.from * range.to <= 0.0 {
                    return Err(
                        Refusal::new("Equal ratios cannot reach 0. Start above it, or remove this.").within("spacing")
                    );
                }
                require_within("count", range.count, 1..=most)?;
                Ok((0..range.count).map(|index| range.value(index)).collect())
            }
        }
    }
}

impl Range {
    fn value(&self, index: usize) -> f64 {
        let fraction = index as f64 / (self.count - 1) as f64;
        match self.spacing.unwrap_or_default() {
            _ if index == 0 => self.from,
            _ if index == self.count - 1 => self.to,
            Spacing::Linear => rounded(self.from + fraction * (self.to - self.from), DIGITS),
            Spacing::Log => rounded(self.from * (self.to / self.from).powf(fraction), DIGITS),
        }
    }
}

/// Written out because a derived untagged enum forgets which field was wrong.
impl<'de> Deserialize<'de> for Sweep {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(SweepVisitor)
    }
}

struct SweepVisitor;

impl<'de> Visitor<'de> for SweepVisitor {
    type Value = Sweep;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a number without quotes, a list of numbers, or a range with `from`, `to` and `count`")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Sweep, E> {
        Ok(Sweep::One(value))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Sweep, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(items)).map(Sweep::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Sweep, A::Error> {
        Range::deserialize(MapAccessDeserializer::new(fields)).map(Sweep::Range)
    }
}
