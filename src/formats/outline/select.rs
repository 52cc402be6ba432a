//! Which cell and layers are meant. Where that is not clear, the refusal lists what the file holds.

use super::read::{Format, LayoutFile};
use study::Refusal;
use study::refusal::quoted;

const NAMES_SHOWN: usize = 40;

pub fn unclear(field: &str, problem: &str, choices: Vec<String>) -> Refusal {
    let mut shown: Vec<String> = choices.iter().take(NAMES_SHOWN).map(|name| quoted(name)).collect();
    shown.extend((choices.len() > NAMES_SHOWN).then(|| "…".into()));
    let message = format!("{problem} Set `{field}` to one of: {}.", shown.join(", "));
    Refusal { choices, ..Refusal::new(message) }.within(field)
}

fn unclear_layer(field: &str, problem: &str, file: &LayoutFile) -> Refusal {
    let named =
        file.layers.iter().filter_map(|layer| Some(format!("{} is {}", quoted(layer.aliases.first()?), layer.name)));
    let named: Vec<String> = named.take(NAMES_SHOWN).collect();
    let mut refusal = unclear(field, problem, file.layers.iter().map(|layer| layer.name.clone()).collect());
    if !named.is_empty() {
        refusal.message += &format!(" Their names will do too: {}.", named.join(", "));
    }
    refusal
}

pub fn require_cell(file: &LayoutFile) -> Result<(), Refusal> {
    match file.cell.is_none() && !file.cells.is_empty() {
        true => Err(unclear("cell", "The file has several top cells.", file.cells.clone())),
        false => Ok(()),
    }
}

/// The indices of the layers that `names` stands for.
pub fn layers(file: &LayoutFile, names: Option<&str>, field: &str) -> Result<Vec<usize>, Refusal> {
    let Some(names) = names else { return Ok(Vec::new()) };
    let find = |name: &str| {
        let first =
            |is_meant: &dyn Fn(&str) -> bool| Some(vec![file.layers.iter().position(|own| is_meant(&own.name))?]);
        let aliased = |is_meant: &dyn Fn(&str) -> bool| {
            let has_it = |index: &usize| file.layers[*index].aliases.iter().any(|alias| is_meant(alias));
            Some((0..file.layers.len()).filter(has_it).collect::<Vec<_>>()).filter(|all| !all.is_empty())
        };
        first(&|known| known == name)
            .or_else(|| first(&|known| known.eq_ignore_ascii_case(name)))
            .or_else(|| first(&|known| known.strip_suffix("/0") == Some(name)))
            .or_else(|| aliased(&|known| known == name))
            .or_else(|| aliased(&|known| known.eq_ignore_ascii_case(name)))
    };
    if let Some(indices) = find(names) {
        return Ok(indices);
    }
    let missing = |name: &str| match file.layers.as_slice() {
        [] => Refusal::new("The file has no shapes on any layer.").within(field),
        [only] if only.name.is_empty() => {
            Refusal::new(format!("The file has no layers. Leave `{field}` out.")).within(field)
        }
        _ => unclear_layer(field, &format!("The file has no shapes on a layer {}.", quoted(name)), file),
    };
    let each = names.split(',').map(|name| find(name.trim()).ok_or_else(|| missing(name)));
    let mut indices = each.collect::<Result<Vec<_>, _>>()?.concat();
    indices.sort_unstable();
    indices.dedup();
    Ok(indices)
}

/// The one layer that is not `removed`, nor all in broken lines. An SVG's layers only organise one picture, so all count.
pub fn default_layers(file: &LayoutFile, removed: &[usize]) -> Result<Vec<usize>, Refusal> {
    let rest: Vec<usize> = (0..file.layers.len()).filter(|index| !removed.contains(index)).collect();
    let solid = rest.iter().filter(|&&index| !file.layers[index].is_all_dashed).count();
    match solid == 1 || rest.len() <= 1 || file.format == Format::Svg {
        true => Ok(rest),
        false => Err(unclear_layer("layer", "The file has shapes on several layers.", file)),
    }
}
