//! What an evaluation's `config` makes of its input and output.

use serde_json::{Map, Value, json};

use study::request::Request;
use study::result::{Metric, Run, Variant};
use study::{Amount, Refusal, json};

/// What is given for a time or a metric that the plate does not have, as when it comes to rest.
const NONE: f64 = -1.0;
/// Fields of a request that set the load, or ask for what the output of one run has no room for.
const NOT_FOR_ONE_RUN: [&str; 11] = [
    "epsilon",
    "voltage",
    "transitions",
    "pull_in",
    "limiters",
    "ramp",
    "modes",
    "waveform",
    "response",
    "circuit",
    "steer",
];

pub struct Config {
    request: Map<String, Value>,
    /// Without these, the input is ε and the output is the time and place of touchdown.
    design: Option<Design>,
}

struct Design {
    inputs: Vec<String>,
    outputs: Vec<Metric>,
}

impl Config {
    pub fn read(call: &Value) -> Result<Self, Refusal> {
        Self::of(&call["config"]).map_err(|refusal| refusal.within("config"))
    }

    fn of(config: &Value) -> Result<Self, Refusal> {
        let mut request = match config {
            Value::Null => Map::new(),
            Value::Object(config) => config.clone(),
            _ => return Err(Refusal::new("`config` is no JSON object. Give a job's request there.")),
        };
        let [inputs, outputs] = ["inputs", "outputs"].map(|field| request.shift_remove(field).unwrap_or_default());
        let inputs: Option<Vec<String>> = json::read_value(&inputs).map_err(|refusal| refusal.within("inputs"))?;
        let outputs: Option<Vec<Metric>> = json::read_value(&outputs).map_err(|refusal| refusal.within("outputs"))?;
        let design = match (inputs, outputs) {
            (None, None) => None,
            (Some(inputs), Some(outputs)) if !outputs.is_empty() => Some(Design { inputs, outputs }),
            _ => {
                return Err(Refusal::new(
                    "Give both `inputs`, such as [\"/device/gap\"], and `outputs`, such as [\"pull_in_voltage\"].",
                ));
            }
        };
        // Generic tools call a model with no `config`, so it has a plate of its own: the paper's rectangle.
        request.entry("geometry").or_insert_with(|| json!({"outer": {"rectangle": {"width": 2, "height": 1.6}}}));
        Ok(Self { request, design })
    }

    /// Of the input, and of the output.
    pub fn sizes(&self) -> [usize; 2] {
        self.design.as_ref().map_or([1, 3], |design| [design.inputs.len(), design.outputs.len()])
    }

    pub fn request(&self, input: &Value) -> Result<Value, Refusal> {
        let size = self.sizes()[0];
        let numbers =
            serde_json::from_value::<[Vec<f64>; 1]>(input.clone()).ok().filter(|[numbers]| numbers.len() == size);
        let [numbers] = numbers.ok_or_else(|| {
            let message = match self.design {
                Some(_) => format!("The input is one vector of {size} numbers. Give one for each of `inputs`."),
                None => "The input is one vector of one number. Give [[ε]].".into(),
            };
            Refusal::new(message).within("input")
        })?;
        let mut request = Value::from(self.request.clone());
        let is_set = |field: &&str| !request[*field].is_null() && request[*field] != false;
        let mut forbidden = NOT_FOR_ONE_RUN.into_iter().filter(|_| self.design.is_none()).chain(["vary"]);
        if let Some(field) = forbidden.find(is_set) {
            let message = format!("An evaluation solves once, at its input. Remove `{field}`.");
            return Err(Refusal::new(message).within(field).within("config"));
        }
        match &self.design {
            Some(design) => {
                let grid = design.check_outputs(&request).and_then(|()| design.grid(&request, &numbers));
                request["vary"] = grid.map_err(|refusal| refusal.within("config"))?;
            }
            None => request["epsilon"] = numbers[0].into(),
        }
        Ok(request)
    }

    /// Points into the call, and not into the request that was made of it.
    pub fn in_call(&self, refusal: Refusal) -> Refusal {
        match refusal.pointer.as_str() {
            "/epsilon" if self.design.is_none() => Refusal { pointer: "/input/0/0".into(), ..refusal },
            pointer if pointer.starts_with("/vary") => Refusal { pointer: "/config/inputs".into(), ..refusal },
            _ => refusal.within("config"),
        }
    }

    /// `None` unless the solve has succeeded.
    pub fn output(&self, run: Option<Run>, variant: Option<Variant>) -> Option<Vec<f64>> {
        if let Some(design) = &self.design {
            let variant = variant.filter(|variant| variant.error.is_none())?;
            return Some(design.outputs.iter().map(|&metric| variant.figure(&metric.into()).unwrap_or(NONE)).collect());
        }
        let run = run.filter(|run| run.error.is_none())?;
        let first = run.touchdown_set.and_then(|set| set.points.first().copied());
        let [x, y] = first.or(run.troughs.first().map(|trough| trough.point)).unwrap_or_default();
        Some(vec![run.time.unwrap_or(NONE), x, y])
    }
}

impl Design {
    fn check_outputs(&self, request: &Value) -> Result<(), Refusal> {
        let request = Request::read(request.clone())?;
        let missing = self.outputs.iter().find(|metric| !metric.is_asked_by(&request));
        missing.map_or(Ok(()), |metric| Err(metric.not_asked().within("outputs")))
    }

    /// Of one variant. Each number is in the unit that the request writes its field in.
    fn grid(&self, request: &Value, numbers: &[f64]) -> Result<Value, Refusal> {
        let mut grid = Map::new();
        for (index, (pointer, &number)) in self.inputs.iter().zip(numbers).enumerate() {
            let unit = request.pointer(pointer).and_then(Amount::of).map(|own| own.unit).unwrap_or_default();
            if grid.insert(pointer.clone(), json!([Amount::written(number, &unit)])).is_some() {
                return Err(Refusal::new("This pointer is given twice. Keep one.").within(index).within("inputs"));
            }
        }
        Ok(json!({"grid": grid}))
    }
}
