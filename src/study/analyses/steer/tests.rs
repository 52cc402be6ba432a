use std::ops::ControlFlow;

use serde_json::{Value, json};

use super::result::Steering;
use crate::device::tests::statics::perform;
use crate::result::{Answer, Findings, Run};
use crate::{Context, Limits, Output, Study, Task};

fn rectangle(holes: Value, epsilon: f64) -> Value {
    json!({"geometry": {"outer": {"rectangle": {"width": 2, "height": 1.6}}, "holes": holes}, "epsilon": epsilon})
}

fn hole(center: [f64; 2]) -> Value {
    json!({"circle": {"center": center, "radius": 0.2}})
}

/// The tasks of each stage are done in the order that `is_backwards` says.
fn search(request: &Value, is_backwards: bool) -> Findings {
    let (study, mut context) = (Study::of(request.clone(), &Limits::default()).unwrap(), Context::default());
    let mut waiting = vec![Task::Review];
    loop {
        match study.perform(waiting.remove(0), &context, &mut |_| ControlFlow::Continue(())).unwrap() {
            Output::Answer(Answer::Findings(findings), _) => return *findings,
            Output::Answer(Answer::Trial(trial), _) => context.trials.push(*trial),
            Output::FollowUp(tasks) => {
                let last = if is_backwards { tasks.len() - 1 } else { 0 };
                waiting = tasks;
                waiting[..last].reverse();
            }
            _ => unreachable!(),
        }
        context.trials.sort_by_key(|trial| trial.index);
    }
}

fn steered(mut request: Value, steer: Value) -> Steering {
    request["steer"] = steer;
    let found = search(&request, false).steer.unwrap();
    assert!(found.hits && found.is_final, "{found:?}");
    found
}

fn run(request: &Value) -> Run {
    let Output::Run(output) = perform(request, |study| study.tasks()[1]).unwrap() else { unreachable!() };
    output.run
}

#[test]
fn a_fresh_run_lands_where_a_hole_that_was_removed_made_it_land() {
    let mut request = rectangle(json!([]), 0.044);
    let found = steered(request.clone(), json!({"to": [[0.4813, -0.2888]], "holes": {"count": 1, "radius": 0.2}}));
    request["geometry"] = found.geometry;
    let fresh = run(&request);
    let points = fresh.touchdown_set.unwrap().points;
    assert!(points.len() == 1 && (points[0][0] - 0.4813).hypot(points[0][1] + 0.2888) < 0.02, "{points:?}");
    assert_eq!((found.drifts.len(), found.lead), (1, fresh.troughs.get(1).and_then(|trough| trough.lag)));
}

#[test]
fn two_targets_tie_by_symmetry_and_holes_keep_their_clearance() {
    let to = [[0.0, -0.4], [0.0, 0.4]];
    let found =
        steered(rectangle(json!([]), 0.02), json!({"to": to, "holes": {"count": 4, "radius": 0.12}, "clearance": 0.1}));
    assert_eq!(found.runs[0].points.len(), 2);
    assert!(found.drifts.iter().any(|drift| *drift > Some(0.7)), "a hole that is off breaks the tie: {found:?}");
    for (index, [x, y]) in found.centers.iter().enumerate() {
        assert!(x.abs() <= 0.78 && y.abs() <= 0.58, "{:?}", found.centers);
        assert!(found.centers[..index].iter().all(|[a, b]| (a - x).hypot(b - y) >= 0.34));
        assert!(to.iter().all(|[a, b]| (a - x).hypot(b - y) >= 0.22));
    }
}

#[test]
fn only_the_holes_that_are_named_move_and_the_order_of_tasks_does_not_matter() {
    let mut request = rectangle(json!([hole([-0.6, -0.4]), hole([0.0, 0.0])]), 0.036);
    request["steer"] = json!({"to": [[-0.4874, 0.3356]], "move": [1], "within": 0.1});
    let [found, again] = [false, true].map(|is_backwards| search(&request, is_backwards).steer.unwrap());
    assert_eq!(found, again);
    assert!(
        found.hits && found.geometry["holes"][0] == json!({"circle": {"center": [-0.6, -0.4], "radius": 0.2}}),
        "{found:?}"
    );
}

#[test]
fn limiters_are_placed_for_the_steered_plate_and_a_stretch_keeps_the_holes_numbers() {
    let pair = json!({"array": {"shape": {"circle": {"center": [-0.7, 0], "radius": 0.03}}, "count": [1, 2], "pitch": [1, 1]}});
    let mut request = rectangle(json!([pair, hole([0.2, 0.3])]), 0.06);
    (request["edges"], request["limiters"]) =
        (json!({"outer": "navier", "holes": ["navier", "navier"]}), json!({"radius": 0.05}));
    request["outline"] = json!({"stretch": [{"axis": "y", "at": -0.6, "by": 0.01}]});
    request["steer"] = json!({"to": [[0.4, -0.1]], "move": [1], "within": 0.1});
    let Findings { steer: Some(found), limiters: Some(sites), .. } = search(&request, false) else {
        panic!("no sites")
    };
    assert!(
        found.hits
            && (found.geometry["holes"][2]["circle"]["center"][0].as_f64().unwrap() - found.centers[0][0]).abs() < 1e-9,
        "{found:?}"
    );
    let [x, y] = found.runs[0].points[0];
    assert!(sites.iter().any(|site| (site.point[0] - x).hypot(site.point[1] - y) <= 0.05), "{sites:?}");
}

#[test]
fn a_place_that_cannot_be_reached_gives_the_best_layout_and_a_reason() {
    let mut request = rectangle(json!([]), 0.1);
    request["steer"] = json!({"to": [[0.95, 0.0]], "holes": {"count": 1, "radius": 0.1}});
    let Findings { steer: Some(found), warnings, .. } = search(&request, false) else { panic!("no layout") };
    assert!(!found.hits && found.miss > Some(0.2) && warnings[0].code == "steering_missed", "{warnings:?}");
}

#[test]
fn new_holes_are_checked_with_the_bias_and_the_edges_that_they_will_have() {
    let is_refused = |bias: f64, radius: f64, edges: Value| {
        let mut request = rectangle(json!([]), 0.05);
        (request["geometry"]["bias"], request["edges"], request["outline"]) = (json!(bias), edges, Value::Null);
        request["steer"] = json!({"to": [[0.85, 0]], "holes": {"count": 1, "radius": radius}});
        Study::of(request, &Limits::default()).err().inspect(|own| assert_eq!(own.pointer, "/steer/holes")).is_some()
    };
    assert!(!is_refused(-0.1, 0.5, Value::Null) && is_refused(-0.1, 0.6, Value::Null));
    assert!(is_refused(0.06, 0.05, Value::Null) && is_refused(0.0, 0.1, json!({"outer": "clamped"})));
}

#[test]
fn what_cannot_be_steered_is_refused_by_name() {
    let holes = |count: usize, radius: f64| json!({"count": count, "radius": radius});
    let cases = [
        (json!({"to": [[0.5, 0], [1.2, 0]], "holes": holes(1, 0.1)}), "/steer/to/1"),
        (json!({"to": [[-0.6, 0]], "holes": holes(1, 0.1)}), "/steer/to/0"),
        (json!({"to": [[0.5, 0]], "holes": holes(6, 0.5)}), "/steer/holes"),
        (json!({"to": [[0.5, 0]], "move": [0, 1]}), "/steer/move/1"),
        (json!({"to": [], "move": [0]}), "/steer/to"),
        (json!({"to": [[0.5, 0]]}), "/steer"),
    ];
    for (steer, pointer) in cases {
        let mut request = rectangle(json!([hole([-0.6, 0.0])]), 0.05);
        request["steer"] = steer;
        assert_eq!(Study::of(request, &Limits::default()).err().unwrap().pointer, pointer);
    }
}
