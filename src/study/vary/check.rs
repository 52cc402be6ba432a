//! What is refused at submission: faults of `vary` itself. A value that makes no plate fails only its own variant.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{Plan, Variation, figures, pointer};
use crate::description::notation::counted;
use crate::design::Design;
use crate::refusal::quoted;
use crate::request::Request;
use crate::request::figure::FigureName;
use crate::request::formulas;
use crate::request::metric::Metric;
use crate::request::vary::{Values, Vary};
use crate::shapes::SHAPE_KINDS;
use crate::{Amount, Limits, Refusal, limits};

/// Of a search's range: a place that is no round number, since a field that takes only those cannot be searched.
const GOLDEN_SECTION: f64 = 0.381_966_011;
/// The fields that make a run for each value.
const LOADS: [&str; 2] = ["epsilon", "voltage"];
const VARIED_AGAIN: &str = "A variant cannot be varied again. Remove this.";

impl Variation {
    pub fn checked(request: &Request, limits: &Limits) -> Result<Option<Self>, Refusal> {
        let Some(vary) = &request.vary else { return Ok(None) };
        let (kind, pointers) = (vary.kind()?, vary.grid.as_ref().or(vary.random.as_ref()).or(vary.find.as_ref()));
        if let Some(count) = pointers.map(Values::len).filter(|count| !(1..=limits::POINTERS).contains(count)) {
            let message = format!("There are {count} pointers. Give 1 to {}, such as `/device/gap`.", limits::POINTERS);
            return Err(Refusal::new(message).within(kind));
        }
        if vary.named_figures().count() > limits::POINTERS {
            return Err(Refusal::new(format!("It names over {} figures. Keep fewer.", limits::POINTERS)));
        }
        let variation = Self::read(request, vary, limits.runs)?;
        variation.check_count(limits).map_err(|refusal| refusal.within(kind))?;
        match &variation.plan {
            Plan::Patches(patches) => variation.check_patches(patches).map_err(|refusal| refusal.within(kind))?,
            _ => check_questions(vary, &variation.check_pointers(limits).map_err(|refusal| refusal.within(kind))?)?,
        }
        Ok(Some(variation))
    }

    fn check_count(&self, limits: &Limits) -> Result<(), Refusal> {
        let (count, most) = (self.count(), limits.runs);
        let too_many = |what: String| {
            Refusal::new(format!("This makes {what}, and a job may have {most}. Use fewer values, or split the job."))
        };
        match count {
            0 => return Err(Refusal::new("The list is empty. Give a patch for each variant.")),
            _ if count > most => return Err(too_many(format!("{count} variants"))),
            _ => {}
        }
        let mut total = 0usize;
        for runs in (0..count).map(|index| self.run_count(index)) {
            total = total.saturating_add(runs);
            if total > most {
                return Err(too_many(format!("{} of up to {runs} runs each", counted(count, "variant"))));
            }
        }
        Ok(())
    }

    /// At least 1. Only the variant's loads are put together, since its shapes may be large.
    fn run_count(&self, index: usize) -> usize {
        let is_load = |pointer: &str| LOADS.iter().any(|field| pointer.split('/').nth(1) == Some(field));
        let mut loads: Value = LOADS.iter().map(|&field| (field, self.base[field].clone())).collect();
        let mut change = |pointer: &str, value: &Value| {
            _ = is_load(pointer).then(|| pointer::set(&mut loads, pointer, value.clone()))
        };
        match &self.plan {
            Plan::Grid(grid) => grid.choices(index).for_each(|(pointer, value)| change(pointer, value)),
            _ => self.values(index, None).iter().for_each(|(pointer, value)| change(pointer, value)),
        }
        let count =
            |sweep: &Value| sweep.as_array().map(Vec::len).or(sweep["count"].as_f64().map(|count| count as usize));
        LOADS.iter().filter_map(|field| count(&loads[field])).fold(1, usize::max)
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
        if lies_within("/outline") && !matches!(pointer.split('/').nth(2), Some("stretch" | "offset")) {
            return Err(Refusal::new(
                "The layout file is read once, for all variants, so only `stretch` and `offset` can vary. Submit a job \
                 for each other choice.",
            ));
        }
        if pointer.strip_prefix("/parameters/").is_some_and(|name| !formulas::uses(&self.base, name)) {
            return Err(Refusal::new(
                "No formula uses this parameter, so all variants would be the same. Check its name.",
            ));
        }
        if let Some(outer) = all.keys().find(|outer| lies_within(outer)) {
            return Err(Refusal::new(format!("This lies within {}, which is varied too. Keep one.", quoted(outer))));
        }
        self.check_kind_of_shape(pointer)?;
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

    /// Refuses a pointer into one kind of shape where the request has another.
    fn check_kind_of_shape(&self, pointer: &str) -> Result<(), Refusal> {
        let is_shape = |name: &str| SHAPE_KINDS.contains(&name);
        let places = pointer.match_indices('/').map(|(end, _)| (&pointer[..end], &pointer[end + 1..]));
        for (place, rest) in places.take(pointer::MOST_STEPS) {
            let wanted = rest.split('/').next().unwrap_or_default();
            let fields = self.base.pointer(place).and_then(Value::as_object);
            if let Some(kind) = fields.and_then(|fields| fields.keys().find(|kind| is_shape(kind) && *kind != wanted))
                && is_shape(wanted)
            {
                return Err(Refusal::new(format!(
                    "{} is a `{kind}`, not a `{wanted}`. A layout file's shapes are read as polygons, paths and circles; \
                     vary them by `outline.stretch` or `/geometry/bias`.",
                    quoted(place)
                )));
            }
        }
        Ok(())
    }
}

fn check_questions(vary: &Vary, typical: &Request) -> Result<(), Refusal> {
    for (pointer, name) in vary.named_figures() {
        let refusal = match name {
            FigureName::Metric(metric) => (!metric.is_asked_by(typical)).then(|| metric.not_asked()),
            FigureName::Pointer(figure) => figures::why_never(figure, &typical.as_written()).map(Refusal::new),
        };
        refusal.map_or(Ok(()), |refusal| Err(Refusal { pointer, ..refusal }))?;
    }
    if typical.limiters.is_none()
        && typical.ramp.is_none()
        && !Metric::ALL.iter().any(|metric| metric.is_asked_by(typical))
    {
        return Err(Refusal::new("The job asks nothing of its variants. Add a question, such as `\"pull_in\": true`."));
    }
    Ok(())
}
