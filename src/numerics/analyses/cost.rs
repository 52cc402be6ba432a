//! What a solve will cost, from the outline and its first mesh. The figures are fitted to seeds 1 and 2 of the
//! catalogue, on one core of an AMD EPYC. `benches/sheets.py` and `benches/solver.py` set them beside the truth.

use std::f64::consts::PI;

use crate::adapt::{LEVELS, Simplified, add_wall_layers, first_level, first_mesh};
use crate::geometry::{Side, Support};
use crate::model::singularity::exponent;
use crate::model::{Model, layer_width, widest_layer};

/// Of a pull-in at degree four, for each triangle of its last mesh.
const SECONDS: f64 = 7e-5;
const BYTES: f64 = 1.4e4;
/// What each further degree multiplies them by.
const SECONDS_PER_DEGREE: f64 = 2.1;
const BYTES_PER_DEGREE: f64 = 1.6;
/// A residual stress beside free edges needs a solve in the plane, and a curved element its own matrices.
const WITH_RELAXATION: f64 = 2.0;
const IF_CURVED: f64 = 2.5;
/// A tension is singular at notches too, which counts in full from this T on.
const NOTABLE_TENSION: f64 = 10.0;
/// What stretching multiplies the time by, and its root the memory.
const WITH_STRETCHING: f64 = 2.0;
/// A run on the same mesh, with Navier and with real edges. It takes a degree more with corners to grade.
const NAVIER_RUN: f64 = 1.7;
const KIRCHHOFF_RUN: f64 = 3.5;
/// The same with mass, and with a film, at a degree less; and what each mode at each bias adds to a pull-in.
const INERTIAL_RUN: f64 = 12.0;
const FILM_RUN: f64 = 24.0;
const PER_MODE: f64 = 0.5;
/// A response, and each of its frequencies, against a pull-in.
const RESPONSE: f64 = 4.0;
const PER_FREQUENCY: f64 = 0.005;
/// What each period of a waveform adds to a step; and what landing and leaving in time takes, against a ramp.
const PER_PERIOD: f64 = 1.0;
const LANDING: f64 = 10.0;
const TRIANGLES_PER_MODE: f64 = 30.0;
/// A layer at a right-angled notch adds nine triangles. It has about one at a tolerance of 1e-4, and one more for each
/// further digit, or where the stress in the plane is singular too.
const TRIANGLES_PER_LAYER: f64 = 9.0;
/// A run refines round its troughs.
const TROUGH_TRIANGLES: f64 = 100.0;
/// A ramp solves at the degree of a pull-in at `RAMP_TOLERANCE`, and takes `RAMP` times as long as that would.
const RAMP_TOLERANCE: f64 = 1e-4;
const RAMP: f64 = 5.0;
/// On a dielectric it adds so many triangles for each width of the edge of contact that fits across the plate. The edge
/// must travel that far too, which doubles the time at `DOUBLING_WIDTHS`.
const TRIANGLES_PER_WIDTH: f64 = 30.0;
const DOUBLING_WIDTHS: f64 = 35.0;
/// The edge of contact runs beside held edges. With none, it has this share of that length.
const ACROSS_A_STRIP: f64 = 0.3;
const TRIANGLES_PER_STOP: f64 = 50.0;
/// What a factor of the tangent multiplies the memory by, in a ramp and with mass or a film.
const TANGENT_BYTES: f64 = 2.0;
/// In time and in memory. Each element has more unknowns, and keeps its own matrices.
const WITH_SHEAR: [f64; 2] = [2.5, 4.0];
/// Of a curved electrode, for each of its chords: cutting elements, and surveying any fringe.
const SECONDS_PER_CHORD: f64 = 5e-5;
/// Of the process, whatever it solves.
const BASE_SECONDS: f64 = 0.005;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Cost {
    pub triangles: f64,
    pub seconds: f64,
    pub bytes: f64,
}

/// All that the costs need of a plate.
pub struct CostModel<'a> {
    model: &'a Model,
    /// Of the mesh that the outline needs at any load.
    first_triangles: f64,
    /// Singular corners, counted in right-angled notches.
    notches: f64,
    curved_share: f64,
    perimeter: f64,
    held_share: f64,
    /// The copies of the part that a run solves.
    copies: f64,
}

impl<'a> CostModel<'a> {
    /// `smoothing` is the error that may go to smoothing the outline.
    pub fn new(whole: &'a Model, smoothing: f64, max_triangles: usize) -> Self {
        let model = &Simplified::of(whole, smoothing, max_triangles).model;
        let mesh = first_mesh(model, widest_layer(&model.plate), max_triangles, 1);
        let features: usize = model.plate.sides().iter().map(|side| side.curve.feature_count()).sum();
        let curved =
            model.plate.sides().iter().filter(|side| !side.curve.is_straight()).map(|side| side.curve.feature_count());
        let with_rows = |mesh| add_wall_layers(model, mesh, 4).0.triangles.len();
        let first_triangles = mesh.map_or((2 * max_triangles).max(3 * features), with_rows) as f64;
        let singular = model.plate.sides().iter().filter(|side| exponent(&model.plate, side) < 1.1);
        let notch = |side: &Side| match model.plate.sides()[side.previous].support == side.support {
            true => ((side.corner_angle - PI).abs() / (PI / 2.0)).min(1.0),
            false => 1.0,
        };
        let mirrors = if model.plate.has(Support::Navier) { model.mirrors().len() } else { 0 };
        let held = model.plate.sides().iter().filter(|side| side.support != Support::Free);
        let perimeter = model.plate.perimeter();
        Self {
            model: whole,
            perimeter,
            held_share: held.map(|side| side.curve.rough_length()).sum::<f64>() / perimeter,
            first_triangles,
            notches: singular.map(notch).sum(),
            curved_share: (curved.sum::<usize>() as f64 / first_triangles).min(1.0),
            copies: f64::from(1 << mirrors),
        }
    }

    pub fn pull_in(&self, tolerance: f64) -> Cost {
        self.solve(self.first_triangles, tolerance, false, 1.0)
    }

    pub fn modes(&self, count: usize, biases: usize, tolerance: f64) -> Cost {
        let triangles = self.first_triangles.max(TRIANGLES_PER_MODE * count as f64);
        self.solve(triangles, 10.0 * tolerance, false, 1.0 + PER_MODE * (count * biases) as f64)
    }

    /// For one loop through pull-in and release, down to this `epsilon` of the normalised plate.
    pub fn ramp(&self, epsilon: f64, tolerance: f64) -> Cost {
        let Model { plate, floor, stops, .. } = self.model;
        let width = (floor.powi(3) * epsilon * epsilon).powf(0.25);
        let widths = if *floor > 0.0 { plate.area().sqrt() / width } else { 0.0 };
        let fineness = (1e-5 / tolerance).powf(0.25);
        let along_edge = TRIANGLES_PER_WIDTH * widths * (ACROSS_A_STRIP + self.held_share);
        let triangles = self.first_triangles + (along_edge + TRIANGLES_PER_STOP * stops.len() as f64) * fineness;
        let once = self.solve(triangles, RAMP_TOLERANCE, false, RAMP * fineness * (1.0 + widths / DOUBLING_WIDTHS));
        Cost { bytes: TANGENT_BYTES * once.bytes, ..once }
    }

    pub fn response(&self, frequencies: usize, tolerance: f64) -> Cost {
        self.solve(self.first_triangles, 10.0 * tolerance, false, RESPONSE + PER_FREQUENCY * frequencies as f64)
    }

    /// Over so many `periods` of the first mode, down to this `epsilon` of the normalised plate.
    pub fn waveform(&self, epsilon: f64, periods: f64, tolerance: f64) -> Cost {
        let (step, ramp) = (self.run(epsilon, tolerance), self.ramp(epsilon, tolerance));
        let may_land = self.model.floor > 0.0 || !self.model.stops.is_empty();
        let seconds = step.seconds * (1.0 + PER_PERIOD * periods) + f64::from(may_land) * LANDING * ramp.seconds;
        Cost { seconds, triangles: step.triangles.max(ramp.triangles), bytes: step.bytes.max(ramp.bytes) }
    }

    /// `epsilon` is that of the normalised plate.
    pub fn run(&self, epsilon: f64, tolerance: f64) -> Cost {
        let width = layer_width(self.model, epsilon);
        let is_navier = self.model.plate.has(Support::Navier);
        // A band of 3.5 widths in elements of two, or the whole plate if that is less.
        let in_layer = (4.5 * self.perimeter / width).min(0.7 * self.model.plate.area() / width.powi(2));
        let triangles = self.first_triangles.max(if is_navier { in_layer } else { 1.8 * in_layer }) + TROUGH_TRIANGLES;
        let motion = self.model.motion;
        if motion.is_dynamic() {
            let effort = if motion.gas.is_some() { FILM_RUN } else { INERTIAL_RUN };
            let cost = self.solve(triangles, 10.0 * tolerance, false, effort);
            return Cost { bytes: TANGENT_BYTES * cost.bytes, ..cost };
        }
        match is_navier {
            true => self.solve(triangles, tolerance, false, NAVIER_RUN / self.copies),
            false => self.solve(triangles, tolerance, self.notches > 0.0, KIRCHHOFF_RUN),
        }
    }

    fn solve(&self, triangles: f64, tolerance: f64, is_a_digit_finer: bool, effort: f64) -> Cost {
        let relaxes = self.model.working_tension() != 0.0 && self.model.relaxes();
        let of_tension = f64::from(relaxes) * (self.model.working_tension().abs() / NOTABLE_TENSION).min(1.0);
        let layers = ((1e-3 / tolerance).log10() + of_tension + f64::from(is_a_digit_finer) / 2.0).max(0.3);
        let triangles = triangles + TRIANGLES_PER_LAYER * layers * self.notches;
        let above_four = LEVELS[first_level(tolerance) + 1].degree as i32 + i32::from(is_a_digit_finer) - 4;
        let kind = WITH_RELAXATION.powf(of_tension) * (1.0 + (IF_CURVED - 1.0) * self.curved_share);
        let kind = kind * if self.model.stretches { WITH_STRETCHING } else { 1.0 };
        let [in_time, in_memory] = if self.model.elasticity().shear.is_some() { WITH_SHEAR } else { [1.0; 2] };
        let chords = self.model.electrode_regions().flat_map(|electrode| &electrode.rings).flatten().count();
        let fixed = BASE_SECONDS + SECONDS_PER_CHORD * chords as f64;
        Cost {
            triangles,
            seconds: fixed + SECONDS * SECONDS_PER_DEGREE.powi(above_four) * kind * in_time * effort * triangles,
            bytes: BYTES * BYTES_PER_DEGREE.powi(above_four) * kind.sqrt() * in_memory * triangles,
        }
    }
}
