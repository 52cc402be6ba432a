use super::*;
use crate::geometry::outline::{circle, ellipse, rectangle};
use crate::geometry::samples::*;
use crate::skeleton::{Prediction, Regime};

fn predict(plate: &Plate, epsilon: f64, time: f64) -> Prediction {
    Skeleton::new(plate).predict(plate, epsilon, Some(time), None)
}

#[test]
fn the_rectangle_touches_down_near_its_corners_in_any_units() {
    for scale in [1.0, 250.0] {
        let center = Point::new(3.0, -7.0) * scale;
        let plate = Plate::new(rectangle(center, 2.0 * scale, 1.6 * scale), vec![]).unwrap();
        let prediction = predict(&plate, 0.02 * scale * scale, 0.3115408);
        assert_eq!(
            (prediction.regime, &prediction.reason, prediction.arrival_time),
            (Regime::Skeleton, &None, Some(0.0))
        );
        let reach = prediction.firefront_distance.unwrap() / scale;
        assert!((reach - 0.358).abs() < 5e-4);
        assert_eq!(prediction.points.len(), 4);
        for &point in &prediction.points {
            assert!(distance(((Point::from(point) - center).abs() / scale).into(), [1.0 - reach, 0.8 - reach]) < 1e-9);
        }
        assert_eq!(prediction.firefront.iter().map(Vec::len).collect::<Vec<_>>(), [5]);
        assert!((length(&prediction.firefront[0]) / scale - (7.2 - 8.0 * reach)).abs() < 1e-9);
    }
}

#[test]
fn the_reference_cases_are_predicted_as_documented() {
    // The plate, ε, the time, the number of touchdown points, and one of them.
    let cases = [
        (paper_rectangle(), 0.02, 0.3115408, 4, [-0.6431, -0.4431]),
        (paper_rectangle(), 0.068, 0.3077195, 2, [-0.3547, 0.0]),
        (paper_rectangle(), 0.1, 0.29831, 1, [0.0, 0.0]),
        (one_hole(), 0.01, 0.3112527, 1, [0.7303, 0.5432]),
        (one_hole(), 0.036, 0.3057399, 1, [-0.4874, 0.3356]),
        (one_hole(), 0.044, 0.3055936, 1, [0.4813, -0.2888]),
        (one_hole(), 0.051, 0.3061196, 1, [-0.4755, 0.1762]),
        (one_hole(), 0.06, 0.3040066, 1, [-0.4223, -0.0814]),
        (four_holes(), 0.007, 0.3070319, 4, [-0.7746, -0.5746]),
        (four_holes(), 0.02, 0.3096188, 2, [0.0, -0.4561]),
        (four_holes(), 0.04, 0.3066916, 1, [0.0, 0.0]),
        (asymmetric(), 0.02, 0.3101739, 1, [-0.3537, 0.7107]),
        (asymmetric(), 0.024, 0.3087133, 1, [0.8843, 0.0932]),
        (asymmetric(), 0.04, 0.303462, 1, [-0.4555, -0.6974]),
        (asymmetric(), 0.092, 0.3031276, 1, [0.0389, 0.1325]),
    ];
    let (mut chosen, mut listed) = (0, 0);
    for (plate, epsilon, time, count, point) in cases {
        let prediction = predict(&plate, epsilon, time);
        assert_eq!(prediction.points.len(), count);
        chosen += usize::from(prediction.points.iter().any(|&p| distance(p, point) < 0.07));
        listed += usize::from(prediction.candidates.iter().any(|c| distance(c.point, point) < 0.07));
    }
    assert!(chosen >= 11 && listed >= 13, "{chosen} chosen and {listed} listed");
}

#[test]
fn a_disk_touches_down_on_a_ring_that_closes_to_its_centre() {
    let drawn = [(64, 1e-4), (2000, 1e-5)]
        .map(|(sides, grid)| Plate::new(drawn_ellipse(sides, [1.0; 2], grid), vec![]).unwrap());
    for plate in drawn.into_iter().chain([disk()]) {
        let ring = predict(&plate, 0.02, 0.31815);
        assert_eq!((ring.regime, ring.arrival_time), (Regime::Firefront, None));
        assert!(ring.points.len() >= 64, "{} points", ring.points.len());
        // z₀ φ + α φ² κ is 0.3707.
        assert!(ring.points.iter().all(|&point| (distance(point, [0.0; 2]) - 0.6293).abs() < 2e-3));
        let center = predict(&plate, 0.1, 0.2976).points;
        assert!(center.len() == 1 && distance(center[0], [0.0; 2]) < 5e-3, "{center:?}");
    }
}

#[test]
fn the_samples_of_a_ring_come_in_order() {
    let annulus = Plate::new(circle(Point::zeros(), 1.0), vec![circle(Point::zeros(), 0.3)]).unwrap();
    for plate in [disk(), annulus] {
        let points = predict(&plate, 0.03, 0.31).points;
        assert!((length(&points) / distance(points[0], [0.0; 2]) - TAU).abs() < 0.1);
    }
}

#[test]
fn an_ellipse_changes_regime_at_the_arrival_time() {
    let plate = Plate::new(ellipse(Point::zeros(), [2.0, 1.0], 0.0), vec![]).unwrap();
    let arrival = predict(&plate, 0.05, 0.3).arrival_time.unwrap();
    assert!((predict(&plate, 0.05, arrival).firefront_distance.unwrap() - 0.5).abs() < 1e-6);
    for (time, regime) in [(0.5 * arrival, Regime::Firefront), (1.1 * arrival, Regime::Skeleton)] {
        let prediction = predict(&plate, 0.05, time);
        assert_eq!((prediction.regime, prediction.points.len()), (regime, 2));
        // The convex edge carries the trough beyond the firefront.
        let reach = prediction.firefront_distance.unwrap();
        assert!(
            prediction.points.iter().all(|&point| point[1].abs() < 1e-6 && clearance(&plate, point) > reach + 0.01)
        );
    }
}

#[test]
fn a_large_epsilon_is_named_as_too_light_a_load() {
    let plate = paper_rectangle();
    let swept = predict(&plate, 0.15, 0.3);
    assert!(
        swept.regime == Regime::Skeleton && swept.reason.unwrap().contains("too light") && swept.firefront.is_empty()
    );
    assert!(swept.points.len() == 1 && distance(swept.points[0], [0.0; 2]) < 1e-9);
    for (epsilon, time) in [(0.3, Some(0.4227477)), (0.5, None), (0.02, Some(0.0)), (f64::NAN, Some(0.3))] {
        let prediction = Skeleton::new(&plate).predict(&plate, epsilon, time, None);
        assert!(
            prediction.regime == Regime::NotApplicable && prediction.reason.is_some() && prediction.points.is_empty()
        );
    }
}
