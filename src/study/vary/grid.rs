//! Every combination of some values. The last pointer changes fastest.

use serde::Deserialize;
use serde_json::{Value, json};

use super::pointer::in_one_unit;
use crate::request::sweep::Sweep;
use crate::request::vary::Values;
use crate::{Amount, Refusal, json};

pub struct Grid {
    axes: Vec<(String, Vec<Value>)>,
}

/// A sweep's range, whose ends may have units.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Range {
    from: Value,
    to: Value,
    count: Value,
    spacing: Option<Value>,
}

impl Grid {
    pub fn read(given: &Values, most: usize) -> Result<Self, Refusal> {
        let axis = |(pointer, values): (&String, &Value)| {
            Ok((pointer.clone(), axis_values(values, most).map_err(|refusal| refusal.within(pointer))?))
        };
        Ok(Self { axes: given.iter().map(axis).collect::<Result<_, Refusal>>()? })
    }

    pub fn count(&self) -> usize {
        self.axes.iter().map(|(_, values)| values.len()).fold(1, usize::saturating_mul)
    }

    pub fn values(&self, index: usize) -> Values {
        self.choices(index).map(|(pointer, value)| (pointer.to_owned(), value.clone())).collect()
    }

    pub fn choices(&self, index: usize) -> impl Iterator<Item = (&str, &Value)> {
        let mut stride = self.count();
        self.axes.iter().map(move |(pointer, values)| {
            stride /= values.len();
            (pointer.as_str(), &values[index / stride % values.len()])
        })
    }
}

fn axis_values(given: &Value, most: usize) -> Result<Vec<Value>, Refusal> {
    match given {
        Value::Array(values) if !values.is_empty() => Ok(values.clone()),
        Value::Object(_) => {
            let Range { from, to, count, spacing } = json::read_value(given)?;
            let ([from, to], unit) = in_one_unit(&[from, to])?;
            let sweep: Sweep = json::read_value(&json!({"from": from, "to": to, "count": count, "spacing": spacing}))?;
            Ok(sweep.values(most, |_| Ok(()))?.into_iter().map(|number| Amount::written(number, &unit)).collect())
        }
        _ => Err(Refusal::new("Give a list of one value or more, or a range with `from`, `to` and `count`.")),
    }
}
