//! Sampling and searching, on formulas in place of solves; and what is refused.

use serde_json::{Value, json};

use crate::analyses::review::Review;
use crate::analyses::review::result::Findings;
use crate::analyses::review::variant::{Statistics, Variant};
use crate::device::tests::statics::{BRIDGE, device};
use crate::result::Metric;
use crate::{Amount, Limits, Refusal, Study, Task};

fn read(vary: Value) -> Result<Study, Refusal> {
    let mut request = device([300.0, 50.0], BRIDGE, json!({}));
    (request["pull_in"], request["vary"]) = (true.into(), vary);
    Study::of(request, &Limits::default())
}

/// `law` gives the pull-in voltage from the varied numbers.
fn findings(vary: Value, law: impl Fn(&[f64]) -> Option<f64>) -> (Findings, Vec<Variant>) {
    let variation = read(vary).unwrap().variation.unwrap();
    let (mut tasks, mut variants): (Vec<Task>, _) = (variation.tasks().collect(), Vec::new());
    loop {
        for task in tasks {
            let Task::Variant { index, at } = task else { continue };
            let values = variation.values(index, at);
            let numbers: Vec<f64> = values.values().map(|value| Amount::of(value).unwrap().number).collect();
            let metrics = [(Metric::PullInVoltage, law(&numbers))].into();
            variants.push(Variant { index, values: (&values).into(), metrics, ..Variant::default() });
        }
        match variation.review(&variants, 1e-5) {
            Review::Wants(more) => tasks = more,
            Review::Done(findings) => return (*findings, variants),
        }
    }
}

fn codes(findings: &Findings) -> Vec<&str> {
    findings.warnings.iter().map(|warning| warning.code.as_str()).collect()
}

#[test]
fn a_grid_runs_through_its_last_pointer_first_and_a_range_keeps_its_unit() {
    let grid = json!({"/geometry/bias": [0, -0.1], "/device/gap": {"from": "1 um", "to": "4000 nm", "count": 3, "spacing": "log"}});
    let variation = read(json!({"grid": grid})).unwrap().variation.unwrap();
    assert_eq!(variation.count(), 6);
    let request = variation.request(4, &variation.values(4, None)).unwrap();
    assert_eq!((&request["geometry"]["bias"], &request["device"]["gap"]), (&json!(-0.1), &json!("2 um")));
    assert!(request.get("vary").is_none());
}

#[test]
fn a_patch_merges_replaces_and_removes() {
    let patch = json!({"device": {"gap": "3 um"}, "pull_in": null, "edges": {"outer": ["clamped"]}, "solver": {"method": null}});
    let variation = read(json!({"patches": [patch]})).unwrap().variation.unwrap();
    let values = variation.values(0, None);
    let request = variation.request(0, &values).unwrap();
    assert_eq!(values.keys().collect::<Vec<_>>(), ["/device/gap", "/pull_in", "/edges/outer", "/solver/method"]);
    assert_eq!((&request["device"]["gap"], &request["device"]["thickness"]), (&json!("3 um"), &json!("2 um")));
    assert!(
        request.get("pull_in").is_none()
            && request["solver"] == json!({})
            && request["edges"]["outer"] == json!(["clamped"])
    );
}

#[test]
fn faults_of_vary_itself_are_refused_by_name() {
    let range = json!({"from": 1, "to": 2, "count": 101});
    let cases = [
        (json!({}), "", "exactly one"),
        (json!({"grid": {"/device/gapp": ["1 um"]}}), "/grid/~1device~1gapp", "Did you mean `gap`"),
        (json!({"grid": {"device.gap": ["1 um"]}}), "/grid/device.gap", "no JSON pointer"),
        (json!({"grid": {"/edges/outer/4": ["free"]}}), "/grid/~1edges~1outer~14", "4 entries"),
        (
            json!({"grid": {"/geometry/outer/circle/radius": [1]}}),
            "/grid/~1geometry~1outer~1circle~1radius",
            "is a `rectangle`, not a `circle`",
        ),
        (json!({"grid": {"/device/gap": [1, 2]}}), "/grid/~1device~1gap", "something else"),
        (json!({"grid": {"/geometry/bias": ["1 um"]}}), "/grid/~1geometry~1bias", "Give a number"),
        (json!({"grid": {"/device/gap": []}}), "/grid/~1device~1gap", "one value or more"),
        (json!({"grid": {"/geometry/bias": range, "/device/poisson_ratio": range}}), "/grid", "10201 variants"),
        (json!({"grid": {"/geometry/bias": range, "/voltage": [range]}}), "/grid", "101 variants of up to 101 runs"),
        (json!({"patches": vec![json!({"voltage": range}); 100]}), "/patches", "100 variants of up to 101 runs"),
        (json!({"grid": {"/voltage": [{"count": 10_001}]}}), "/grid", "10001 runs"),
        (
            json!({"find": {"/device/gap": ["1 um", "2 um"]}, "target": {"pull_in_voltage": "30 kHz"}}),
            "/target/pull_in_voltage",
            "cannot be turned into V",
        ),
        (json!({"grid": {"/device": [{}], "/device/gap": ["1 um"]}}), "/grid/~1device~1gap", "lies within"),
        (json!({"grid": {"/pull_in": [false]}}), "", "asks nothing"),
        (json!({"grid": {"/outline/layer": ["1/0"]}}), "/grid/~1outline~1layer", "read once"),
        (json!({"patches": [{}, {"vary": {}}]}), "/patches/1/vary", "varied again"),
        (json!({"patches": [{}, {"device": {"gapp": "1 um"}}]}), "/patches/1/device/gapp", "Did you mean `gap`"),
        (json!({"patches": [{}], "seed": 1}), "/seed", "goes with `random`"),
        (
            json!({"random": {"/device/gap": {"normal": ["2 um", "1 MPa"]}}}),
            "/random/~1device~1gap",
            "different things",
        ),
        (json!({"random": {"/geometry/bias": {"uniform": [1, 0]}}}), "/random/~1geometry~1bias", "low end"),
        (json!({"find": {"/device/gap": ["1 um", "2 um"]}}), "/target", "one target"),
        (
            json!({"find": {"/device/gap": ["1 um", "2 um"]}, "target": {"release_voltage": 3}}),
            "/target/release_voltage",
            "`ramp`",
        ),
    ];
    for (vary, pointer, words) in cases {
        let refusal = read(vary).err().expect(pointer);
        assert!(refusal.pointer == format!("/vary{pointer}") && refusal.message.contains(words), "{refusal:?}");
    }
}

fn two_inputs(seed: u64) -> Value {
    let inputs = json!({"/device/gap": {"normal": ["2 um", "100 nm"]}, "/geometry/bias": {"uniform": [-0.3, 0.3]}});
    json!({"random": inputs, "samples": 200, "seed": seed, "limits": {"pull_in_voltage": [null, 20.0]}})
}

#[test]
fn samples_fill_every_stratum_and_follow_from_their_seed() {
    let biases = |seed: u64| {
        let (_, variants) = findings(two_inputs(seed), |_| None);
        variants.iter().map(|variant| variant.amount("/geometry/bias").unwrap().number).collect::<Vec<_>>()
    };
    let mut strata: Vec<usize> = biases(1).iter().map(|bias| ((bias + 0.3) / 0.6 * 200.0) as usize).collect();
    strata.sort_unstable();
    assert_eq!(strata, (0..200).collect::<Vec<_>>());
    assert!(biases(1) == biases(1) && biases(1) != biases(2));
}

#[test]
fn statistics_are_right_and_scatter_as_much_as_their_errors_say() {
    // The variance is 1 from the gap, 3 from the bias, and 0.75 from their product.
    let law = |numbers: &[f64]| Some(10.0 * numbers[0] + 10.0 * numbers[1] + 50.0 * (numbers[0] - 2.0) * numbers[1]);
    let all: Vec<_> = (0..40)
        .map(|seed| findings(two_inputs(seed), law).0.statistics.unwrap()[&Metric::PullInVoltage.into()].clone())
        .collect();
    let root_mean_square = |of: &dyn Fn(&Statistics) -> f64| {
        (all.iter().map(|each| of(each).powi(2)).sum::<f64>() / all.len() as f64).sqrt()
    };
    let mean_ratio = root_mean_square(&|of| of.mean - 20.0) / root_mean_square(&|of| of.mean_error);
    let sigma_ratio = root_mean_square(&|of| of.sigma - 4.75f64.sqrt()) / root_mean_square(&|of| of.sigma_error);
    assert!((0.6..1.5).contains(&mean_ratio) && (0.6..1.5).contains(&sigma_ratio), "{mean_ratio} {sigma_ratio}");
    let shares = ["/device/gap", "/geometry/bias"].map(|input| root_mean_square(&|of| of.contributions[input]));
    assert!((shares[0] - 1.0 / 4.75).abs() < 0.02 && (shares[1] - 3.0 / 4.75).abs() < 0.03, "{shares:?}");
}

#[test]
fn contributions_follow_a_curved_response_and_warn_where_they_cannot() {
    let vary = json!({"random": {"/device/gap": {"uniform": ["0.2 um", "4 um"]}}});
    let (curved, _) = findings(vary.clone(), |numbers| Some(1.0 / numbers[0]));
    assert!(curved.statistics.unwrap()[&Metric::PullInVoltage.into()].contributions["/device/gap"] > 0.95);
    let (wavy, _) = findings(vary, |numbers| Some(numbers[0] + (9.0 * numbers[0]).sin()));
    assert_eq!(codes(&wavy), ["contributions_rough"]);
}

#[test]
fn percentiles_and_limits_follow_the_normal_law_and_failures_count_as_outside() {
    let (found, _) = findings(two_inputs(5), |numbers| Some(10.0 * numbers[0]));
    let statistics = &found.statistics.unwrap()[&Metric::PullInVoltage.into()];
    assert!((statistics.percentiles["95"] - 21.6449).abs() < 3.0 * statistics.percentile_errors["95"]);
    assert!(statistics.percentile_errors["95"] < 0.03 && found.within_limits.unwrap().share == 0.5);

    let (found, _) = findings(two_inputs(5), |numbers| (numbers[1] > -0.15).then_some(19.0));
    assert_eq!((codes(&found), found.within_limits.unwrap().share), (vec!["samples_left_out"], 0.75));
}

fn search(law: impl Fn(f64) -> Option<f64>) -> (Findings, usize) {
    let vary = json!({"find": {"/device/gap": ["1 um", "4 um"]}, "target": {"pull_in_voltage": 30}});
    let (findings, variants) = findings(vary, |numbers| law(numbers[0]));
    (findings, variants.len())
}

#[test]
fn a_search_takes_three_solves_on_a_power_law_and_few_on_others() {
    type Law = fn(f64) -> Option<f64>;
    let laws: [(Law, usize); 4] = [
        (|gap| Some(10.0 * gap.powf(1.5)), 3),
        (|gap| Some(8.0 * (gap.powi(3) + 0.3 * gap.powi(5)).sqrt()), 6),
        (|gap| Some(100.0 - 30.0 * gap), 4),
        (|gap| (gap < 3.0).then_some(11.0 * gap), 9),
    ];
    for (law, most) in laws {
        let (findings, solves) = search(law);
        let voltage = findings.found.unwrap().figure(&Metric::PullInVoltage.into()).unwrap();
        assert!((voltage - 30.0).abs() < 3e-4 && solves <= most && findings.warnings.is_empty(), "{solves} for {most}");
    }
}

#[test]
fn a_target_or_a_limit_may_have_a_unit() {
    let limits = json!({"capacitance_up_farads": ["20 fF", null], "pull_in_voltage": [1, "0.1 kV"]});
    let vary = json!({"random": {"/geometry/bias": {"uniform": [0, 1]}}, "limits": limits});
    let limits = read(vary).unwrap().design.request.vary.unwrap().limits.unwrap();
    assert_eq!(limits.into_values().collect::<Vec<_>>(), [[Some(1.0), Some(100.0)], [Some(2e-14), None]]);
}

#[test]
fn a_search_says_why_it_finds_nothing_or_more_than_one() {
    let (beyond, solves) = search(Some);
    assert_eq!((codes(&beyond), solves), (vec!["target_out_of_range"], 3));
    assert!(beyond.found.is_none() && beyond.warnings[0].message.contains("1.0 V at 1.0 um to 4.0 V at 4.0 um"));
    assert_eq!(codes(&search(|_| None).0), ["target_out_of_range"]);
    assert_eq!(codes(&search(|gap| Some(if gap < 2.2 { 20.0 } else { 45.0 })).0), ["target_not_met"]);
    let (turning, _) = search(|gap| Some(40.0 - 10.0 * (gap - 2.5).powi(2)));
    assert!(turning.found.is_some() && codes(&turning) == ["target_met_twice"]);
    // It falls from each of the first three solves to the next, and dips below the target between the last two.
    let (valley, _) = search(|gap| Some(29.0 * (gap - 3.4).cosh()));
    assert!(valley.found.is_some() && codes(&valley) == ["target_met_twice"]);
    let (shallow, solves) = search(|gap| Some(31.0 * (gap - 3.4).cosh()));
    assert!(codes(&shallow) == ["target_out_of_range"] && solves <= 8, "{solves}");
}

#[test]
fn a_pointer_of_endless_steps_is_refused() {
    let refusal = read(json!({"grid": {"/a".repeat(200_000): [1]}})).err().unwrap();
    assert!(refusal.message.contains("steps deep"));
}
