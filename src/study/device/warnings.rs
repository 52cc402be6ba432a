//! What a device's model leaves out, and about how much that moves its pull-in voltage.

use super::Device;
use crate::refusal::rounded;
use crate::warning::Warning;
use numerics::analyses::RoughPlate;
use numerics::geometry::{Plate, Support};
use numerics::model::Model;
use numerics::model::vents::damping_of_losses;
use numerics::run::STOP_GAP;

/// A smaller share of the voltage is within what a process leaves uncertain anyway.
const NOTABLE: f64 = 0.01;
/// The size of a change that is too large for the rough plate to follow.
const SEVERALFOLD: f64 = 10.0;
/// Below this stiffness in the plane, a gap of a quarter of the thickness, no plate gains that much by stretching.
const LEAST_STRETCHING: f64 = 0.75;
/// From each stretch of edge, for a rough size.
const FEW_RAYS: usize = 8;
/// In metres, and in thicknesses. The largest membranes of microphones and X-ray windows exceed one or the other.
const LARGEST_USUAL_SIZE: f64 = 0.01;
const MOST_SLENDER: f64 = 2000.0;
const USUAL_VOLTS: std::ops::RangeInclusive<f64> = 1e-2..=5e3;
/// Of the voltage. Beyond this the fringe's model is outside the range in which it has been checked.
const LARGEST_FRINGING_ERROR: f64 = 0.025;
/// A smaller share is within what the model of rarefaction leaves uncertain anyway.
const NOTABLE_DAMPING: f64 = 0.02;
/// The end of the range of Veijola's fit.
const LARGEST_KNUDSEN: f64 = 880.0;
/// Of the voltage. The true support is unknown, so only a larger share than `NOTABLE` is worth a word.
const NOTABLE_GIVE: f64 = 0.02;
/// Of a usual step, in thicknesses. A longer one is hardly stiffer.
const USUAL_STEP_LENGTH: f64 = 10.0;

fn percent(share: f64) -> String {
    format!("{}%", rounded(100.0 * share.abs(), if share.abs() < 0.095 { 1 } else { 2 }))
}

fn sized(code: &str, cause: &str, change: f64, advice: &str) -> Option<Warning> {
    let way = if change > 0.0 { "raise" } else { "lower" };
    let message = format!("{cause} would {way} the pull-in voltage by about {}{advice}", percent(change));
    (change.abs() > NOTABLE).then(|| Warning::new(code, message).of_size(change.abs()))
}

impl Device {
    /// `model` is as it is solved, and `drawn` has its anchored parts too.
    pub fn warnings(&self, model: &Model, drawn: &Plate, max_triangles: usize) -> Vec<Warning> {
        let plate = &*model.plate;
        let mut warnings = Vec::from_iter(self.unusual_size(plate));
        if plate.has(Support::Navier) {
            let message = "every edge, those of holes too, is held as in the paper, and no real plate is. The voltage may be \
                           many times too high: set `edges`, such as {\"outer\": \"clamped\", \"holes\": \"free\"}";
            warnings.push(Warning::new("navier_edges", message.into()));
        } else if let Ok(mut rough) = RoughPlate::new(model, max_triangles) {
            warnings.extend(self.section_left_out(&rough, model).into_iter().flatten());
            warnings.extend(self.left_out(&mut rough, model, drawn).into_iter().flatten());
        }
        warnings
    }

    fn section_left_out(&self, rough: &RoughPlate, model: &Model) -> [Option<Warning>; 2] {
        let (plate, scale) = (&*model.plate, self.scale(&model.plate));
        let sheared = (!self.shears).then(|| {
            rough.voltage_change_with(|region, own| {
                own.shear = self.elasticity(self.section_of(region), scale, true).shear
            })
        });
        let on_a_step = (model.elasticity().support.is_none() && plate.has(Support::Clamped)).then(|| {
            rough.voltage_change_with(|region, own| {
                let section = self.section_of(region);
                let length = USUAL_STEP_LENGTH * section.thickness;
                let size = [self.air_gap.clamp(0.1 * section.thickness, length), length];
                own.support = Some(self.support_stiffness(section, size, scale));
            })
        });
        let advice = |field: &str| format!(", and the lowest frequency by a like share; set `{field}`");
        [
            sheared.and_then(|change| {
                sized("thick_plate", "shear, which a thin plate's model leaves out,", change, &advice("device.shear"))
            }),
            on_a_step.filter(|change| change.abs() > NOTABLE_GIVE).and_then(|change| {
                sized(
                    "rigid_support",
                    "a support that gives, such as a step as high as the gap,",
                    change,
                    &advice("edges.support"),
                )
            }),
        ]
    }

    fn left_out(&self, rough: &mut RoughPlate, model: &Model, drawn: &Plate) -> [Option<Warning>; 2] {
        let plate = &*model.plate;
        let may_stretch = !self.stretches && self.stretching_modulus() > LEAST_STRETCHING;
        let may_fringe = !self.has_fringe && (plate.has(Support::Free) || !model.is_loaded_everywhere());
        let as_solved = (may_stretch || may_fringe).then(|| rough.voltage(|_| {})).flatten();
        let stretched = as_solved.filter(|_| may_stretch).map(|before| {
            // It fails only where stretching rules.
            rough.voltage(|changed| changed.stretches = true).map(|after| after / before - 1.0)
        });
        let fringed = as_solved.filter(|_| may_fringe).and_then(|before| {
            Some(rough.voltage(|changed| changed.electrodes = self.fringe(model, drawn, FEW_RAYS))? / before - 1.0)
        });
        [
            stretched.and_then(|change| match change {
                Some(change) => sized("stretching", "stretching", change, "; set `device.stretching`"),
                None => Some(
                    Warning::new(
                        "stretching",
                        "stretching would raise the pull-in voltage severalfold; set `device.stretching`".into(),
                    )
                    .of_size(SEVERALFOLD),
                ),
            }),
            fringed.and_then(|change| sized("fringing", "fringing fields", change, "; set `device.fringing`")),
        ]
    }

    /// A wrong unit makes a plate a thousand times too large or too small.
    pub fn unusual_size(&self, plate: &Plate) -> Option<Warning> {
        let (size, thickness) = (2.0 * self.scale(plate), self.section.thickness);
        let is_vast = size > LARGEST_USUAL_SIZE && size > MOST_SLENDER * thickness;
        let message = format!(
            "the plate is {} mm across and {} µm thick, which is no usual device: check `thickness` and \
             `length_unit`, or set `outline.unit` if a file names only its exporter's default",
            rounded(1e3 * size, 3),
            rounded(1e6 * thickness, 3)
        );
        (is_vast || size < 2.0 * thickness).then(|| Warning::new("unusual_size", message))
    }

    /// For a run whose load was given as ε, which scales with the square of the length unit.
    pub fn unusual_voltage(&self, epsilon: f64) -> Option<Warning> {
        let volts = self.voltage(epsilon);
        let message =
            format!("on this device ε = {epsilon} means {:.2e} V: give `voltage` in place of `epsilon`", volts);
        (!USUAL_VOLTS.contains(&volts)).then(|| Warning::new("unusual_voltage", message))
    }

    /// For a run whose time has a unit.
    pub fn mass_left_out(&self) -> Option<Warning> {
        let message =
            "the run leaves out the plate's mass, so its time holds only if damping rules its motion: add a `density`";
        let has_seconds = self.damping.is_some() || self.gas.is_some();
        (has_seconds && self.section.mass.is_none()).then(|| Warning::new("no_inertia", message.into()))
    }

    /// For a question that moves the film.
    pub fn film_warnings(&self, model: &Model) -> impl Iterator<Item = Warning> {
        let message = "only the gas under the plate is modelled. That between it and an electrode above damps it too, by as \
                       much again if the gaps are alike and that electrode has no holes";
        let above =
            (self.gas.is_some() && model.has_electrode_above()).then(|| Warning::new("film_above", message.into()));
        [self.film_edges(model), self.thin_gas(), above].into_iter().flatten()
    }

    /// For a plate that lies on its dielectric while the film moves.
    pub fn film_under_contact(&self, model: &Model) -> Option<Warning> {
        let message = "under the landed plate, gas is taken to flow as through 1% of the gap. How soon the last of it \
                       leaves, and how soon the plate comes free, depend on that: give the `roughness` of the `dielectric`";
        let is_smooth = model.roughness < STOP_GAP * model.air_gap();
        (self.gas.is_some() && is_smooth).then(|| Warning::new("film_under_contact", message.into()))
    }

    fn film_edges(&self, model: &Model) -> Option<Warning> {
        let more = damping_of_losses(model, &model.motion.gas.filter(|gas| !gas.has_losses)?);
        let message = format!(
            "the flow into holes and round free edges would add about {} to the gas's damping; set `device.gas_losses`",
            percent(more)
        );
        (more > NOTABLE_DAMPING).then(|| Warning::new("film_edges", message).of_size(more))
    }

    fn thin_gas(&self) -> Option<Warning> {
        let knudsen = self.gas?.mean_free_path / self.air_gap;
        let message = format!(
            "the gas's mean free path is {} times the gap, and its model holds up to {LARGEST_KNUDSEN}. So thin a gas hardly \
             damps, and losses that are left out, in the anchors and the material, will set a far lower quality factor: give \
             theirs as `device.quality_factor`",
            rounded(knudsen, 2)
        );
        (knudsen > LARGEST_KNUDSEN && self.quality_factor.is_none())
            .then(|| Warning::new("thin_gas", message).of_size(knudsen))
    }

    /// For a question about steady states.
    pub fn sealed_gas(&self, plate: &Plate) -> Option<Warning> {
        let message = "no edge lets the gas out. Steady states take it to leak back to its ambient pressure; if it is truly \
                       sealed, it stiffens the plate, as it does in runs";
        (self.gas.is_some() && !plate.has(Support::Free)).then(|| Warning::new("sealed_gas", message.into()))
    }
}

/// `error` is relative, in the voltage.
pub fn fringing_warning(error: Option<f64>) -> Option<Warning> {
    let error = error.filter(|error| *error > LARGEST_FRINGING_ERROR)?;
    let message = format!(
        "the fringing field is uncertain by about {} of the voltage. Its model is for gaps that are small against the \
         plate, dielectrics that are thin against the gap, and electrodes that end well clear of the plate's edges",
        percent(error)
    );
    Some(Warning::new("fringing_uncertain", message).of_size(error))
}
