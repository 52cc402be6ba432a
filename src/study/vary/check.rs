//! What is refused at submission: faults of `vary` itself. A value that makes no plate fails only its own variant.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{Plan, Variation, pointer};
use crate::design::Design;
use crate::refusal::quoted;
use crate::request::Request;
use crate::request::metric::Metric;
use crate::request::vary::{Values, Vary};
use crate::{Amount, Limits, Refusal, limits};

/// Of a search's range: a place that is no round number, since a field that takes only those cannot be searched.
const GOLDEN_SECTION: f64 = 0.381_966_011;
const VARIED_AGAIN: &str = "A variant cannot be varied again. Remove this.";

impl Variation {
    /// `runs` is how many each variant has.
    pub fn checked(request: &Request, runs: usize, limits: &Limits) -> Result<Option<Self>, Refusal> {
        let Some(vary) = &request.vary else { return Ok(None) };
        let (kind, pointers) = (vary.kind()?, vary.grid.as_ref().or(vary.random.as_ref()).or(vary.find.as_ref()));
        if let Some(count) = pointers.map(Values::len).filter(|count| !(1..=limits::POINTERS).contains(count)) {
            let message = format!("There are {count} pointers. Give 1 to {}, such as `/device/gap`.", limits::POINTERS);
            return Err(Refusal::new(message).within(kind));
        }
        let variation = Self::read(request, vary, limits.runs)?;
        variation.check_count(runs, limits).map_err(|refusal| refusal.within(kind))?;
        match &variation.plan {
            Plan::Patches(patches) => variation.check_patches(patches).map_err(|refusal| refusal.within(kind))?,
            _ => check_questions(vary, &variation.check_pointers(limits).map_err(|refusal| refusal.within(kind))?)?,
        }
        Ok(Some(variation))
    }

    fn check_count(&self, runs: usize, limits: &Limits) -> Result<(), Refusal> {
        let (count, most) = (self.count(), limits.runs);
        let each = if runs > 1 { format!(" of {runs} runs each") } else { String::new() };
        match count.saturating_mul(runs.max(1)) {
            0 => Err(Refusal::new("The list is empty. Give a patch for each variant.")),
            total if total > most => Err(Refusal::new(format!(
                "This makes {count} variants{each}, and a job may have {most}. Use fewer values, or split the job."
            ))),
            _ => Ok(()),
        }
    }

    /// Only a patch that names a field for the first time is read, since the request may be large and the patches many.
    fn check_patches(&self, patches: &[Values]) -> Result<(), Refusal> {
        let mut named = BTreeSet::new();
        for (index, patch) in patches.iter().enumerate() {
            if patch.contains_key("vary") {
                return Err(Refusal::new(VARIED_AGAIN).within("vary").within(index));
            }
            let values = self.values(index, None);
            if values.keys().any(|pointer| !named.contains(pointer)) {
                Request::read(self.request(index, &values)?).map_err(|refusal| refusal.within(index))?;
                named.extend(values.keys().cloned());
            }
        }
        Ok(())
    }

    /// Gives a typical variant's request.
    fn check_pointers(&self, limits: &Limits) -> Result<Request, Refusal> {
        let at = match &self.plan {
            Plan::Find(search) => Some(search.ends[0] + GOLDEN_SECTION * (search.ends[1] - search.ends[0])),
            _ => None,
        };
        let values = self.values(0, at);
        for (pointer, value) in &values {
            self.check_pointer(pointer, value, &values, limits).map_err(|refusal| refusal.within(pointer))?;
        }
        Request::read(self.request(0, &values)?).map_err(|refusal| {
            let at_fault = values.keys().find(|pointer| refusal.pointer.starts_with(*pointer));
            let refusal = Refusal::new(format!("The values do not fit {}. {refusal}", quoted(&refusal.pointer)));
            at_fault.into_iter().fold(refusal, Refusal::within)
        })
    }

    fn check_pointer(&self, pointer: &str, value: &Value, all: &Values, limits: &Limits) -> Result<(), Refusal> {
        let lies_within = |outer: &str| pointer.strip_prefix(outer).is_some_and(|rest| rest.starts_with('/'));
        if pointer == "/vary" || lies_within("/vary") {
            return Err(Refusal::new(VARIED_AGAIN));
        }
        if pointer == "/outline" || lies_within("/outline") {
            return Err(Refusal::new("The layout file is read once, for all variants. Submit a job for each choice."));
        }
        if let Some(outer) = all.keys().find(|outer| lies_within(outer)) {
            return Err(Refusal::new(format!("This lies within {}, which is varied too. Keep one.", quoted(outer))));
        }
        let mut blank = self.base.clone();
        pointer::set(&mut blank, pointer, Value::Null)?;
        let Some(own) = self.base.pointer(pointer) else {
            // An optional field takes null, and an unknown one takes nothing.
            return Design::of(blank, limits)
                .map(drop)
                .map_err(|refusal| pointer::names_nothing(pointer, &refusal.message));
        };
        match Amount::of(own).zip(Amount::of(value)) {
            Some((amount, given)) if given.in_unit(&amount.unit).is_none() => Err(Refusal::new(format!(
                "The field is {}, and {} measures something else. Give values in the same form.",
                quoted(&own.to_string()),
                quoted(&value.to_string())
            ))),
            _ => Ok(()),
        }
    }
}

fn check_questions(vary: &Vary, typical: &Request) -> Result<(), Refusal> {
    if let Some((field, metric)) = vary.metrics().find(|(_, metric)| !metric.is_asked_by(typical)) {
        return Err(metric.not_asked().within(metric.name()).within(field));
    }
    if typical.limiters.is_none() && !Metric::ALL.iter().any(|metric| metric.is_asked_by(typical)) {
        return Err(Refusal::new("The job asks nothing of its variants. Add a question, such as `\"pull_in\": true`."));
    }
    Ok(())
}
