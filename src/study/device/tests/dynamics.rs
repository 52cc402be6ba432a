//! Whole solves with mass and gas, against closed forms and against Ritz's method with Legendre polynomials.

use serde_json::{Value, json};

use super::statics::{BRIDGE, CANTILEVER, assert_near, device, perform, pull_in, run};
use crate::analyses::modes::result::Modes;
use crate::result::{Answer, Outcome, Regime};
use crate::{Limits, Output, Study, Task};

pub fn massive(size: [f64; 2], edges: impl serde::Serialize, mut changes: Value) -> Value {
    changes["density"] = json!("2330 kg/m^3");
    device(size, edges, changes)
}

pub fn modes(mut request: Value, wanted: Value) -> Vec<Modes> {
    request["modes"] = wanted;
    let Output::Answer(Answer::Modes(modes), _) = perform(&request, |_| Task::Modes).unwrap() else { unreachable!() };
    modes
}

/// Bending in the plane is that out of it with width and thickness exchanged, with a tension or without.
#[test]
fn a_narrow_beam_swings_in_its_plane_first() {
    for (edges, stress) in [(CANTILEVER, "0 MPa"), (BRIDGE, "40 MPa")] {
        let beam = |width: f64, thickness: &str| {
            let physics = json!({"poisson_ratio": 0, "thickness": thickness, "stress": stress});
            modes(massive([300.0, width], edges, physics), json!({})).remove(0)
        };
        assert_near(beam(2.0, "4 um").in_plane_hertz.unwrap(), beam(4.0, "2 um").hertz[0], 2e-3);
    }
}

#[test]
fn a_square_has_its_repeated_frequency_twice() {
    let square = massive([100.0; 2], "clamped", json!({"poisson_ratio": 0.3, "thickness": "1 um"}));
    let found = modes(square, json!({"count": 4})).remove(0);
    assert_eq!(found.hertz.len(), 4);
    found.hertz.into_iter().zip([1.4362e6, 2.92922e6, 2.92922e6, 4.31915e6]).for_each(|(a, b)| assert_near(a, b, 1e-3));
}

#[test]
fn a_bias_softens_a_bridge_until_it_has_no_modes() {
    let changes = json!({"youngs_modulus": "151 GPa", "poisson_ratio": 0.3, "thickness": "1.5 um", "gap": "1.18 um", "stress": "8.6 MPa", "stretching": true});
    let found = modes(massive([210.0, 100.0], BRIDGE, changes), json!({"voltage": [25, 60, 0]}));
    assert_near(found[0].hertz[0], 250_060.0, 1e-3);
    assert!(found[1].pulled_in && found[1].warnings[0].code == "beyond_pull_in");
    assert_near(found[2].hertz[0], 321_621.0, 1e-3);
}

#[test]
fn air_damps_a_narrow_bridge_and_overdamps_a_wide_one() {
    let in_air =
        |size| modes(massive(size, BRIDGE, json!({"gas": "air"})), json!({})).remove(0).quality_factors.unwrap()[0];
    assert_near(in_air([200.0, 20.0]).unwrap(), 16.4381, 1e-3);
    assert_eq!(in_air([900.0, 60.0]), None);
}

/// The film under this paddle is so stiff that it bends it, in shapes that only high modes hold.
#[test]
fn a_quality_factor_does_not_hang_on_how_many_modes_are_asked_for() {
    let request = massive([150.0, 120.0], CANTILEVER, json!({"gas": "air", "gap": "2.6 um"}));
    let [few, many] =
        [1, 12].map(|count| modes(request.clone(), json!({"count": count})).remove(0).quality_factors.unwrap()[0]);
    assert_near(few.unwrap(), many.unwrap(), 1e-3);
}

#[test]
fn a_diaphragm_in_vacuum_lands_near_its_corners() {
    let changes = json!({"youngs_modulus": "169 GPa", "poisson_ratio": 0.3, "gap": "0.8 um"});
    let landed = run(&massive([500.0, 400.0], "clamped", changes), 100.0).run;
    assert_near(landed.time_seconds.unwrap(), 2.41955e-7, 1e-3);
    let points = landed.touchdown_set.unwrap().points;
    assert!(
        points.len() == 4 && points.iter().all(|[x, y]| (x.abs() - 164.0).hypot(y.abs() - 115.0) < 3.0),
        "{points:?}"
    );
    assert_eq!(landed.prediction.unwrap().regime, Regime::NotApplicable);
    assert_near(landed.history.last().unwrap().gap, 0.008, 1e-2);
}

#[test]
fn a_long_bridge_creeps_down_through_air() {
    let changes = json!({"youngs_modulus": "149 GPa", "poisson_ratio": 0.23, "thickness": "2.2 um", "gap": "2.3 um", "stress": "-4.8 MPa", "stretching": true, "gas": "air"});
    assert_near(run(&massive([610.0, 40.0], BRIDGE, changes), 12.0).run.time_seconds.unwrap(), 1.36529e-4, 1e-3);
}

#[test]
fn a_heavy_damping_gives_back_the_run_without_mass() {
    let [with, without] =
        [massive, device].map(|build| run(&build([300.0, 50.0], BRIDGE, json!({"damping": "1e8 Pa s/m"})), 60.0).run);
    assert_near(with.time_seconds.unwrap(), without.time_seconds.unwrap(), 1e-3);
    assert_near(with.impact_speed.unwrap(), without.impact_speed.unwrap(), 0.15);
    assert_near(with.history[0].capacitance_farads, without.history[0].capacitance_farads, 1e-9);
}

#[test]
fn a_step_lands_the_plate_from_its_dynamic_pull_in_on() {
    let request = massive([200.0, 20.0], CANTILEVER, json!({}));
    let found = pull_in(&request);
    let threshold = found.dynamic_voltage.unwrap();
    assert_near(threshold / found.voltage.unwrap(), 0.908, 5e-3);
    let outcomes = [0.995, 1.01].map(|share| run(&request, share * threshold).run.outcome);
    assert_eq!(outcomes, [Outcome::Ringing, Outcome::Touchdown]);
    let in_air = massive([200.0, 20.0], CANTILEVER, json!({"gas": "air"}));
    assert_eq!(run(&in_air, 0.9 * threshold).run.outcome, Outcome::Equilibrium);
}

/// Undamped, a small step swings a plate through twice its static deflection, which a heavy damping gives.
#[test]
fn a_small_step_rings_as_a_linear_plate_does_and_a_tiny_one_rests() {
    let sunk = |changes: &Value, volts: f64| {
        let run = run(&massive([200.0, 50.0], BRIDGE, changes.clone()), volts).run;
        let gaps = run.history.iter().map(|moment| moment.gap);
        (run.outcome, run.history[0].gap - gaps.fold(f64::MAX, f64::min))
    };
    for volts in [1.0, 5.0, 20.0] {
        let (free, damped) = (sunk(&json!({}), volts), sunk(&json!({"damping": "1e6 Pa s/m"}), volts));
        assert_eq!([free.0, damped.0], [Outcome::Ringing, Outcome::Equilibrium]);
        assert_near(free.1, 2.0 * damped.1, 0.06);
    }
    let bulged = json!({"thickness": "0.3 um", "pressure": "-50 kPa", "stretching": true});
    for changes in [json!({}), json!({"gas": "air"}), json!({"pressure": "5 kPa", "stretching": true}), bulged] {
        for volts in [1e-4, 0.01, 0.3, 0.5, 2.0] {
            let outcome = sunk(&changes, volts).0;
            assert!(matches!(outcome, Outcome::Ringing | Outcome::Equilibrium), "{changes} at {volts} V");
        }
    }
}

#[test]
fn times_may_carry_a_unit() {
    let mut request = massive([200.0, 20.0], CANTILEVER, json!({}));
    (request["snapshots"], request["duration"]) = (json!(["0.1 us", 1e-6]), json!("0.2 us"));
    let output = run(&request, 20.0);
    // So early, the tip falls freely.
    let fallen = 8.854_188e-12 * 400.0 / (2.0 * 4e-12) / (2330.0 * 2e-6) * 1e-14 / 2.0;
    assert_near(-2e-6 * output.snapshots[1].u.iter().sum::<f64>() / output.snapshots[1].u.len() as f64, fallen, 0.3);
    assert_near(output.run.history.last().unwrap().time_seconds, 2e-7, 1e-9);
    assert!(
        output.run.outcome == Outcome::Moving && output.run.warnings.iter().any(|own| own.code == "time_without_unit")
    );
    request["device"]["density"] = Value::Null;
    assert_eq!(Study::of(request.clone(), &Limits::default()).err().unwrap().pointer, "/snapshots/0");
}

#[test]
fn a_plate_with_mass_meets_its_stop() {
    let mut request = massive([200.0, 20.0], CANTILEVER, json!({}));
    let free = run(&request, 20.0).run.history;
    request["stops"] =
        json!([{"region": {"rectangle": {"center": [100, 0], "width": 10, "height": 30}}, "height": "1 um"}]);
    let landed = run(&request, 20.0).run;
    let [before, after] = free.array_windows().find(|[_, after]| after.gap < 1.0).unwrap();
    assert!(
        (before.time_seconds..after.time_seconds).contains(&landed.time_seconds.unwrap()) && landed.stops_met == [0]
    );
    assert_near(
        landed.impact_speed.unwrap(),
        1e-6 * (before.gap - after.gap) / (after.time_seconds - before.time_seconds),
        0.1,
    );
}

#[test]
fn a_film_alone_gives_the_time_of_a_plate_whose_mass_does_not_matter() {
    let changes = json!({"gas": "air", "dielectric": {"thickness": "0.4 um", "relative_permittivity": 4}});
    let [with, without] =
        [massive, device].map(|build| run(&build([600.0, 80.0], CANTILEVER, changes.clone()), 2.5).run);
    assert_near(without.time_seconds.unwrap(), with.time_seconds.unwrap(), 3e-3);
    assert!(without.warnings.iter().any(|warning| warning.code == "no_inertia"));
}

/// Veijola's fit makes the damping fall as the mean free path to the power 1.159.
#[test]
fn a_very_thin_gas_still_damps_and_is_warned_of() {
    let [thin, thinner] = ["1 mm", "1 m"].map(|path| {
        modes(massive([200.0, 20.0], BRIDGE, json!({"gas": {"mean_free_path": path}})), json!({})).remove(0)
    });
    let quality = |bias: &Modes| bias.quality_factors.as_ref().unwrap()[0].unwrap();
    assert_near(quality(&thinner) / quality(&thin), 1e3f64.powf(1.159), 1e-2);
    assert!(thinner.warnings.iter().any(|warning| warning.code == "thin_gas"));
}

#[test]
fn gas_losses_that_are_left_out_are_named_with_their_size() {
    let in_air = |has_losses| {
        let found = modes(massive([300.0, 8.0], BRIDGE, json!({"gas": "air", "gas_losses": has_losses})), json!({}));
        let warning = found[0].warnings.iter().find(|warning| warning.code == "film_edges");
        (found[0].quality_factors.as_ref().unwrap()[0].unwrap(), warning.and_then(|warning| warning.size))
    };
    let [(without, warned), (with, unwarned)] = [false, true].map(in_air);
    assert_near(warned.unwrap(), without / with - 1.0, 0.05);
    assert_eq!(unwarned, None);
}
