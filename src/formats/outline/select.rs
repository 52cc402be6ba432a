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

fn layer_names(file: &LayoutFile) -> Vec<String> {
    file.layers.iter().map(|layer| layer.name.clone()).collect()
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
        let position = |is_meant: &dyn Fn(&str) -> bool| file.layers.iter().position(|layer| is_meant(&layer.name));
        position(&|known| known == name)
            .or_else(|| position(&|known| known.eq_ignore_ascii_case(name)))
            .or_else(|| position(&|known| known.strip_suffix("/0") == Some(name)))
    };
    if let Some(index) = find(names) {
        return Ok(vec![index]);
    }
    let missing = |name: &str| match file.layers.as_slice() {
        [] => Refusal::new("The file has no shapes on any layer.").within(field),
        [only] if only.name.is_empty() => {
            Refusal::new(format!("The file has no layers. Leave `{field}` out.")).within(field)
        }
        _ => unclear(field, &format!("The file has no shapes on a layer {}.", quoted(name)), layer_names(file)),
    };
    let mut indices =
        names.split(',').map(|name| find(name.trim()).ok_or_else(|| missing(name))).collect::<Result<Vec<_>, _>>()?;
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
        false => Err(unclear("layer", "The file has shapes on several layers.", layer_names(file))),
    }
}
