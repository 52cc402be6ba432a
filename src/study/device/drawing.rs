//! A sketch of the cross-section, which is not to scale.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Device;
use super::section::Layer;
use crate::refusal::rounded;
use numerics::model::Model;

/// More would leave no room for their labels.
const MOST_COLUMNS: usize = 4;
const MOST_LAYERS: usize = 5;
/// Of the picture's width.
const SUPPORT_WIDTH: f64 = 0.16;
/// In lines of text: the gap, and the thickest layer.
const TALL: f64 = 1.6;

/// One block of the sketch. x runs from 0 to 1, and y upwards, in lines of text.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Slab {
    pub kind: SlabKind,
    pub label: String,
    pub from: [f64; 2],
    pub to: [f64; 2],
}

/// More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum SlabKind {
    Electrode,
    Insulator,
    Gap,
    Film,
    Support,
}

fn sized(noun: &str, metres: f64) -> String {
    format!("{noun} {} µm", rounded(metres * 1e6, 3))
}

impl Device {
    pub fn sketch(&self, model: &Model) -> Vec<Slab> {
        let (mut slabs, mut height) = (Vec::new(), 0.0);
        let mut stack = |bottom: &mut f64, [left, right]: [f64; 2], kind: SlabKind, label: String, lines: f64| {
            slabs.push(Slab { kind, label, from: [left, *bottom], to: [right, *bottom + lines] });
            *bottom += lines;
        };
        let (whole, beside) = ([0.0, 1.0], [SUPPORT_WIDTH, 1.0]);
        stack(&mut height, whole, SlabKind::Electrode, "Substrate and electrode".into(), 1.0);
        let coating = self.coating.map(|[thickness, _]| sized("Dielectric", thickness));
        coating.iter().for_each(|label| stack(&mut height, whole, SlabKind::Insulator, label.clone(), 1.0));
        let support = if model.elasticity().support.is_some() { "Step" } else { "Rigid" };
        stack(&mut height.clone(), [0.0, SUPPORT_WIDTH], SlabKind::Support, support.into(), TALL);
        stack(&mut height, beside, SlabKind::Gap, sized("Gap", self.air_gap), TALL);

        let (columns, underside) = (self.films.len().min(MOST_COLUMNS), height);
        let thickest = self.films.iter().flatten().map(|layer| layer.thickness).fold(0.0, f64::max);
        for (column, layers) in self.films.iter().take(columns).enumerate() {
            let (span, mut top) = ([column, column + 1].map(|end| end as f64 / columns as f64), underside);
            let noun = if column == 0 { "Plate".into() } else { format!("Region {}:", column - 1) };
            if layers.len() > MOST_LAYERS {
                let whole = layers.iter().map(|layer| layer.thickness).sum();
                stack(&mut top, span, SlabKind::Film, sized(&format!("{noun} {} layers,", layers.len()), whole), TALL);
            }
            for Layer { thickness, permittivity, .. } in layers.iter().filter(|_| layers.len() <= MOST_LAYERS) {
                let kind = if permittivity.is_some() { SlabKind::Insulator } else { SlabKind::Film };
                stack(&mut top, span, kind, sized(&noun, *thickness), 1.0 + (TALL - 1.0) * thickness / thickest);
            }
            height = top.max(height);
        }
        if let Some(ceiling) = model.electrodes.iter().find_map(|electrode| electrode.above) {
            let air = (ceiling.flat - ceiling.at_contact) * self.gap + self.roughness;
            stack(&mut height, whole, SlabKind::Gap, sized("Gap", air), TALL);
            coating.into_iter().for_each(|label| stack(&mut height, whole, SlabKind::Insulator, label, 1.0));
            stack(&mut height, whole, SlabKind::Electrode, "Electrode above".into(), 1.0);
        }
        slabs
    }
}
