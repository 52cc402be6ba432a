//! Changes to a request: by JSON pointer (RFC 6901), and by merge patch (RFC 7396).

use serde_json::{Map, Value};

use crate::refusal::quoted;
use crate::request::vary::Values;
use crate::{Amount, Refusal, json};

/// The deepest field of a request lies at half of this.
pub const MOST_STEPS: usize = 24;

/// Objects on the way are made if they are missing, since an optional field may be varied too.
pub fn set(request: &mut Value, pointer: &str, value: Value) -> Result<(), Refusal> {
    let Some(path) = pointer.strip_prefix('/') else {
        return Err(Refusal::new(format!("{} is no JSON pointer. Write one as `/device/gap`.", quoted(pointer))));
    };
    if path.split('/').count() > MOST_STEPS {
        return Err(names_nothing(pointer, &format!("No field lies more than {MOST_STEPS} steps deep.")));
    }
    let mut place = request;
    for token in path.split('/') {
        if place.is_null() && token.parse::<usize>().is_ok() {
            return Err(names_nothing(
                pointer,
                "Give the list there first, such as [0, 0], to vary one of its entries.",
            ));
        }
        if place.is_null() {
            *place = Map::new().into();
        }
        let reason = match place {
            Value::Array(items) => format!("Its list has {} entries, counted from 0.", items.len()),
            _ => format!("What comes before {} is a single value.", quoted(token)),
        };
        let inner = match place {
            Value::Object(fields) => Some(fields.entry(json::field_name(token)).or_insert(Value::Null)),
            Value::Array(items) => token
                .parse()
                .ok()
                .filter(|index: &usize| index.to_string() == token)
                .and_then(|index| items.get_mut(index)),
            _ => None,
        };
        place = inner.ok_or_else(|| names_nothing(pointer, &reason))?;
    }
    *place = value;
    Ok(())
}

pub fn names_nothing(pointer: &str, reason: &str) -> Refusal {
    Refusal::new(format!("{} names nothing in the request. {reason}", quoted(pointer)))
}

pub fn merge(target: &mut Value, patch: &Values) {
    if !target.is_object() {
        *target = Map::new().into();
    }
    for (field, change) in patch {
        match change {
            Value::Null => _ = target.as_object_mut().map(|fields| fields.shift_remove(field)),
            Value::Object(inner) => merge(&mut target[field], inner),
            value => target[field] = value.clone(),
        }
    }
}

/// What a patch sets or removes, by pointer.
pub fn leaves(patch: &Values, prefix: &str) -> Values {
    let mut values = Values::new();
    for (field, change) in patch {
        let pointer = format!("{prefix}/{}", json::pointer_token(field));
        match change {
            Value::Object(inner) if !inner.is_empty() => values.extend(leaves(inner, &pointer)),
            value => _ = values.insert(pointer, value.clone()),
        }
    }
    values
}

/// Two amounts as numbers in one unit, which is the first's.
pub fn in_one_unit(pair: &[Value; 2]) -> Result<([f64; 2], String), Refusal> {
    let read = |value: &Value| {
        let message = format!("{} is no number, nor one with a unit such as \"2 um\".", quoted(&value.to_string()));
        Amount::of(value).ok_or_else(|| Refusal::new(message))
    };
    let (first, second) = (read(&pair[0])?, read(&pair[1])?);
    let second = second.in_unit(&first.unit).ok_or_else(|| {
        let [first, second] = pair.each_ref().map(|value| quoted(&value.to_string()));
        Refusal::new(format!(
            "{first} and {second} measure different things. Give both a unit of one kind, or neither."
        ))
    })?;
    if first.number.abs().max(second.abs()) > 1e100 {
        return Err(Refusal::new("These numbers are far outside any real device. Check them."));
    }
    Ok(([first.number, second], first.unit))
}
