//! Which loads a plate may be asked about.

use std::ops::RangeInclusive;

use crate::device::Device;
use crate::refusal::rounded;
use crate::{Limits, Refusal, limits};
use numerics::geometry::{Plate, Support};

pub fn allowed_epsilons(plate: &Plate, limits: &Limits) -> RangeInclusive<f64> {
    limits.smallest_epsilon * plate.frame().scale.powi(2)..=unloaded_epsilon(plate)
}

/// The largest ε stands for 0 V, whose own is infinite. Its load is 1e-24 of the plate's stiffness.
pub fn unloaded_epsilon(plate: &Plate) -> f64 {
    limits::LARGEST_EPSILON * plate.frame().scale.powi(2)
}

pub fn check_epsilon(epsilon: f64, allowed: &RangeInclusive<f64>, plate: &Plate) -> Result<(), Refusal> {
    if epsilon <= 0.0 {
        return Err(Refusal::new(format!("ε is {epsilon:?}. Give a number above 0.")));
    }
    if allowed.contains(&epsilon) {
        return Ok(());
    }
    let [size, least, most] = [2.0 * plate.frame().scale, *allowed.start(), *allowed.end()].map(|x| rounded(x, 4));
    Err(Refusal::new(format!(
        "ε is {epsilon:?}, which is out of range for a plate {size:?} across. Give a number from {least:e} to \
         {most:e}; ε scales with the square of the plate's size."
    )))
}

pub fn check_voltage(voltage: f64, allowed: &RangeInclusive<f64>, device: &Device) -> Result<(), Refusal> {
    if voltage <= 0.0 {
        return Err(Refusal::new(format!(
            "The voltage is {voltage:?}. Give a number above 0. Its sign matters only beside a bias, and there a \
             negative `drive` gives it."
        )));
    }
    if allowed.contains(&device.epsilon(voltage)) {
        return Ok(());
    }
    let [least, most] = [allowed.end(), allowed.start()].map(|&epsilon| rounded(device.voltage(epsilon), 4));
    Err(Refusal::new(format!(
        "The voltage is {voltage:?}. For this device, give a number of volts from {least:e} to {most:e}, \
         or check its `length_unit`."
    )))
}

/// For a voltage that may be 0 or negative.
pub fn check_any_voltage(voltage: f64, plate: &Plate, device: &Device, limits: &Limits) -> Result<(), Refusal> {
    let allowed = *allowed_epsilons(plate, limits).start()..=f64::INFINITY;
    if voltage == 0.0 { Ok(()) } else { check_voltage(voltage.abs(), &allowed, device) }
}

/// The device, if it is one whose contact can be modelled.
pub fn for_contact<'a>(device: Option<&'a Device>, plate: &Plate) -> Result<&'a Device, Refusal> {
    match device {
        None => Err(Refusal::new("This needs a `device`. Add one.")),
        Some(_) if plate.has(Support::Navier) => Err(Refusal::new(
            "This needs a real plate, and the paper's edges make none. Add `edges`, such as {\"outer\": \"clamped\"}.",
        )),
        Some(device) => Ok(device),
    }
}
