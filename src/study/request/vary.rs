//! What to vary, as users write it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::ToSchema;

use crate::Refusal;
use crate::refusal::pointer_token;
use crate::request::figure::FigureName;

/// By JSON pointers into the request.
pub type Values = Map<String, Value>;

/// One of `grid`, `patches`, `random` and `find`. Fields are named by JSON pointers into the request, and values take
/// the form that the field takes.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Vary {
    /// For each pointer a list, or a range with `from`, `to` and `count`. Every combination is solved.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub grid: Option<Values>,
    /// Merge patches (RFC 7396), one for each variant.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Object>>)]
    pub patches: Option<Vec<Values>>,
    /// For each pointer `{"normal": [mean, deviation]}` or `{"uniform": [low, high]}`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub random: Option<Values>,
    /// With `random`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(default = 100, minimum = 2)]
    pub samples: Option<usize>,
    /// With `random`. The same seed gives the same samples.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(default = 0)]
    pub seed: Option<u64>,
    /// With `random`: `[least, greatest]` for any figure, with null for no bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<BTreeMap<FigureName, Vec<Option<f64>>>>)]
    pub limits: Option<BTreeMap<FigureName, [Option<f64>; 2]>>,
    /// For one pointer, the two ends of the range to search.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub find: Option<Values>,
    /// With `find`: one figure and its value, such as `{"pull_in_voltage": 30}`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<BTreeMap<FigureName, f64>>,
    /// Pointers into the result, such as `/ramp/states/1/deflection`. Each variant gives those numbers too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub figures: Option<Vec<FigureName>>,
}

impl Vary {
    /// The name of its one way of varying.
    pub fn kind(&self) -> Result<&'static str, Refusal> {
        let kinds = [
            ("grid", self.grid.is_some()),
            ("patches", self.patches.is_some()),
            ("random", self.random.is_some()),
            ("find", self.find.is_some()),
        ];
        let given: Vec<&str> = kinds.into_iter().filter_map(|(kind, is_given)| is_given.then_some(kind)).collect();
        let [kind] = given[..] else {
            return Err(Refusal::new("Give exactly one of `grid`, `patches`, `random` and `find`."));
        };
        let options = [
            ("samples", self.samples.is_some(), "random"),
            ("seed", self.seed.is_some(), "random"),
            ("limits", self.limits.is_some(), "random"),
            ("target", self.target.is_some(), "find"),
        ];
        match options.into_iter().find(|&(_, is_given, owner)| is_given && owner != kind) {
            Some((field, _, owner)) => {
                Err(Refusal::new(format!("`{field}` goes with `{owner}`, not `{kind}`. Remove it.")).within(field))
            }
            None => Ok(kind),
        }
    }

    /// Each figure that it names, after the pointer of the field that names it.
    pub fn named_figures(&self) -> impl Iterator<Item = (String, &FigureName)> {
        let keyed = |field: &str, name: &FigureName| format!("/{field}/{}", pointer_token(&name.to_string()));
        let listed = self.figures.iter().flatten().enumerate().map(|(index, name)| (format!("/figures/{index}"), name));
        let limited = self.limits.iter().flatten().map(move |(name, _)| (keyed("limits", name), name));
        listed.chain(limited).chain(self.target.iter().flatten().map(move |(name, _)| (keyed("target", name), name)))
    }
}
