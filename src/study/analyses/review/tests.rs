use std::ops::ControlFlow;

use serde_json::{Value, json};

use crate::device::tests::statics::device;
use crate::result::TransitionKind::{self, Jump, Merge};
use crate::result::{Answer, Findings, Run};
use crate::{Context, Limits, Output, Study};
use numerics::geometry::Point;

/// Does a job's tasks in order, as the queue would.
fn findings(request: Value) -> (Findings, Vec<Run>) {
    let study = Study::read(request.to_string().as_bytes(), &Limits::default()).unwrap();
    let (mut tasks, mut context) = (std::collections::VecDeque::from(study.tasks()), Context::default());
    loop {
        match study.perform(tasks.pop_front().unwrap(), &context, &mut |_| ControlFlow::Continue(())).unwrap() {
            Output::Run(output) => context.runs.push(output.run),
            Output::ExtraRun(run) => context.runs.push(*run),
            Output::FollowUp(more) => tasks.extend(more),
            Output::Answer(Answer::Findings(findings), _) => return (*findings, context.runs),
            Output::Answer(..) | Output::Variant(_) | Output::Paused(_) => {}
        }
    }
}

/// Each is a kind, its ε, and the sizes of the sets before and after.
fn assert_transitions(
    geometry: Value,
    epsilon: Value,
    expected: &[(TransitionKind, f64, usize, usize)],
    most_runs: usize,
) {
    let (findings, runs) = findings(json!({"geometry": geometry, "epsilon": epsilon, "transitions": true}));
    let found = findings.transitions.unwrap();
    assert!(found.len() == expected.len() && findings.warnings.is_empty(), "{found:?}");
    for (found, &(kind, epsilon, before, after)) in found.iter().zip(expected) {
        assert_eq!((found.kind, found.before.len(), found.after.len()), (kind, before, after), "{found:?}");
        // The reference is rounded to 1e-5.
        assert!((found.epsilon - epsilon).abs() < (found.epsilon_error + 5e-6).min(2e-4), "{found:?}");
    }
    assert!(runs.len() <= most_runs, "{} runs", runs.len());
}

fn rectangle(holes: Value) -> Value {
    json!({"outer": {"rectangle": {"width": 2, "height": 1.6}}, "holes": holes})
}

#[test]
fn the_rectangle_merges_twice() {
    let expected = [(Merge, 0.05597, 4, 2), (Merge, 0.08570, 2, 1)];
    assert_transitions(rectangle(json!([])), json!({"from": 0.02, "to": 0.1, "count": 4}), &expected, 35);
}

#[test]
fn each_merge_is_found_once_wherever_the_runs_fall() {
    for (edges, range) in
        [("navier", [0.02, 0.1]), ("navier", [0.03, 0.11]), ("clamped", [0.01, 0.1]), ("clamped", [0.03, 0.09])]
    {
        let request =
            json!({"geometry": rectangle(json!([])), "edges": {"outer": edges}, "epsilon": range, "transitions": true});
        let found = findings(request).0.transitions.unwrap();
        let changes: Vec<_> =
            found.iter().map(|change| (change.kind, change.before.len(), change.after.len())).collect();
        assert_eq!(changes, [(Merge, 4, 2), (Merge, 2, 1)], "{edges} over {range:?}: {found:?}");
    }
}

#[test]
fn mirror_images_merge_together_at_a_loose_tolerance() {
    let mut request = device([400.0, 320.0], "clamped", json!({"thickness": "1 um"}));
    (request["voltage"], request["transitions"]) = (json!({"from": 5, "to": 120, "count": 12}), true.into());
    let [loose, tight] = [1e-3, 1e-5].map(|tolerance| {
        request["solver"] = json!({"tolerance": tolerance});
        findings(request.clone()).0.transitions.unwrap()
    });
    let counts: Vec<_> = loose.iter().map(|change| (change.before.len(), change.after.len())).collect();
    assert_eq!(counts, [(4, 2), (2, 1)]);
    assert!((loose[0].epsilon - tight[0].epsilon).abs() < loose[0].epsilon_error + tight[0].epsilon_error);
}

#[test]
fn two_jumps_cannot_hide_in_one_interval() {
    let plate = || rectangle(json!([{"circle": {"center": [0.2, 0.3], "radius": 0.2}}]));
    let expected = [(Jump, 0.04165, 1, 1), (Jump, 0.04668, 1, 1)];
    assert_transitions(plate(), json!([0.036, 0.051]), &expected, 25);
    assert_transitions(plate(), json!([0.0475, 0.0408]), &expected, 25);
}

#[test]
fn the_asymmetric_plate_jumps_from_arm_to_arm() {
    let plate = json!({"outer": {"polar": {"mean": 1, "sin": {"2": 0.15}, "cos": {"3": 0.3}}}});
    let expected = [(Jump, 0.02285, 1, 1), (Jump, 0.02836, 1, 1)];
    assert_transitions(plate, json!({"from": 0.02, "to": 0.04, "count": 4}), &expected, 25);
}

#[test]
fn a_ring_closes_to_a_point_and_pull_in_is_no_transition() {
    let request = json!({"geometry": {"outer": {"circle": {"radius": 1}}}, "epsilon": [0.072, 2], "transitions": true});
    let found = findings(request).0.transitions.unwrap();
    assert!(
        matches!(&found[..], [only] if only.kind == Merge && only.before.len() > 4 && only.after.len() == 1),
        "{found:?}"
    );
}

#[test]
fn a_few_limiters_cover_the_whole_sweep() {
    let request = json!({"geometry": rectangle(json!([])), "epsilon": {"from": 0.02, "to": 0.04, "count": 9}, "limiters": {"radius": 0.06}});
    let (findings, runs) = findings(request);
    let limiters = findings.limiters.unwrap();
    // Each of the four tracks is 0.205 long.
    assert_eq!(limiters.len(), 8);
    for (run, &point) in runs
        .iter()
        .flat_map(|run| run.touchdown_set.iter().flat_map(move |set| set.points.iter().map(move |p| (run, p))))
    {
        assert!(limiters.iter().any(|limiter| {
            let [least, greatest] = limiter.epsilon_range;
            (Point::from(limiter.point) - Point::from(point)).norm() <= 0.06
                && (least..=greatest).contains(&run.epsilon)
        }));
    }
}
