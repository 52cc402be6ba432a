//! Every request in `examples/`, against values computed with NGSolve at degree 5 on graded curved meshes.

use serde_json::Value;

use crate::server::{Server, list, number, project_file};

/// The example's name, ε, the touchdown time and the touchdown set.
type Case = (&'static str, f64, f64, &'static [[f64; 2]]);

const CASES: [Case; 15] = [
    ("rectangle", 0.02, 0.3115408, &[[-0.6431, -0.4431], [-0.6431, 0.4431], [0.6431, -0.4431], [0.6431, 0.4431]]),
    ("rectangle", 0.068, 0.3077195, &[[-0.3547, 0.0], [0.3547, 0.0]]),
    ("rectangle", 0.1, 0.29831, &[[0.0, 0.0]]),
    ("one-hole", 0.01, 0.3112527, &[[0.7303, 0.5432]]),
    ("one-hole", 0.036, 0.3057399, &[[-0.4874, 0.3356]]),
    ("one-hole", 0.044, 0.3055936, &[[0.4813, -0.2888]]),
    ("one-hole", 0.051, 0.3061196, &[[-0.4755, 0.1762]]),
    ("one-hole", 0.06, 0.3040066, &[[-0.4223, -0.0814]]),
    ("four-holes", 0.007, 0.3070319, &[[-0.7746, -0.5746], [-0.7746, 0.5746], [0.7746, -0.5746], [0.7746, 0.5746]]),
    ("four-holes", 0.02, 0.3096188, &[[0.0, -0.4561], [0.0, 0.4561]]),
    ("four-holes", 0.04, 0.3066916, &[[0.0, 0.0]]),
    ("asymmetric", 0.02, 0.3101739, &[[-0.3537, 0.7107]]),
    ("asymmetric", 0.024, 0.3087133, &[[0.8843, 0.0932]]),
    ("asymmetric", 0.04, 0.303462, &[[-0.4555, -0.6974]]),
    ("asymmetric", 0.092, 0.3031276, &[[0.0389, 0.1325]]),
];

const TIME_TOLERANCE: f64 = 1e-5;
const PLACE_TOLERANCE: f64 = 2e-3;
/// How far the reference's own time may be off.
const REFERENCE_ERROR: f64 = 2e-7;

#[test]
fn the_examples_run_and_give_the_reference_values() {
    let server = Server::start(2);
    let files = std::fs::read_dir(project_file("examples")).unwrap().map(|entry| entry.unwrap().path());
    let (mut checked, mut misses) = (0, Vec::new());
    for path in files.filter(|path| path.extension().is_some_and(|extension| extension == "json")) {
        let reply = server.send("POST", "/v1/jobs", &std::fs::read(&path).unwrap()).expect(202);
        let result = server.result(reply.header("location"));
        for case @ (name, epsilon, ..) in CASES.iter().filter(|case| path.file_stem().unwrap() == case.0) {
            let run = list(&result["runs"]).iter().find(|run| run["epsilon"] == *epsilon).unwrap();
            misses.extend(compare(run, case).err().map(|miss| format!("{name} at ε = {epsilon}: {miss}")));
            checked += 1;
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
    assert_eq!(checked, CASES.len());
}

fn compare(run: &Value, &(_, _, time, points): &Case) -> Result<(), String> {
    let (error, estimate) = ((number(&run["time"]) - time).abs(), number(&run["time_error"]));
    if error > TIME_TOLERANCE.min(3.0 * estimate + REFERENCE_ERROR) {
        return Err(format!("the time is off by {error:.1e}, with an estimate of {estimate:.1e}"));
    }
    let found = list(&run["touchdown_set"]["points"]);
    let is_found = |[x, y]: &[f64; 2]| {
        found.iter().any(|point| (number(&point[0]) - x).hypot(number(&point[1]) - y) <= PLACE_TOLERANCE)
    };
    if found.len() != points.len() || !points.iter().all(is_found) {
        return Err(format!("the set is {}, not {points:?}", run["touchdown_set"]));
    }
    Ok(())
}
