//! Shear, crystals and supports that give, against closed forms and solids in three dimensions.

use serde_json::{Value, json};

use super::dynamics::{massive, modes};
use super::statics::{BRIDGE, CANTILEVER, assert_near, device, disk, pull_in, run};
use crate::{Limits, Study};

fn volts(request: &Value) -> f64 {
    pull_in(request).voltage.unwrap()
}

fn of_silicon(mut request: Value, x_axis: &str) -> Value {
    let device = request["device"].as_object_mut().unwrap();
    device.retain(|field, _| field != "youngs_modulus" && field != "poisson_ratio");
    device.insert("crystal".into(), json!({"material": "silicon", "wafer": "100", "x_axis": x_axis}));
    request
}

fn on_a_step(mut request: Value) -> Value {
    request["edges"]["support"] = json!({"kind": "step", "height": "2 um", "length": "20 um"});
    request
}

/// Of 100 µm square, on hinges of 4 × 3 µm.
fn mirror(shears: bool) -> Value {
    let half = [[50, 2], [95, 2], [95, -2], [50, -2], [50, -50], [-50, -50]];
    let corners: Vec<[i32; 2]> = half.into_iter().chain(half.map(|[x, y]| [-x, -y])).collect();
    let anchors = [-95, 95].map(|x| json!({"rectangle": {"center": [x, 0], "width": 10, "height": 10}}));
    let mut request = massive([1.0; 2], "free", json!({"thickness": "3 um", "shear": shears}));
    request["geometry"]["outer"] = json!({"polygon": corners});
    request["edges"]["anchors"] = json!(anchors);
    request["electrode"] = json!({"rectangle": {"center": [0, 30], "width": 100, "height": 40}});
    of_silicon(request, "110")
}

#[test]
fn a_silicon_mirror_twists_as_the_solid_does() {
    assert_near(volts(&mirror(true)), 53.62, 0.005);
    let hertz = modes(mirror(true), json!({"count": 3})).remove(0).hertz;
    [153_460.0, 326_240.0, 845_390.0].iter().enumerate().for_each(|(i, &solid)| assert_near(hertz[i], solid, 0.005));
}

#[test]
fn a_cantilever_on_a_step_is_as_soft_as_the_solid() {
    let request = on_a_step(massive([40.0, 10.0], CANTILEVER, json!({"shear": true})));
    assert_near(volts(&request), 336.82, 0.01);
    assert_near(modes(request, json!({})).remove(0).hertz[0], 1_583_600.0, 0.01);
}

/// Locking would leave the difference at some size, or turn its sign.
#[test]
fn the_effect_of_shear_falls_with_the_square_of_the_thickness() {
    let share = |thickness: f64| {
        let size = format!("{thickness} um");
        // These tolerances give both the same mesh, whose error then cancels.
        let [thin, sheared] = [(false, 1e-5), (true, 1e-6)].map(|(shears, tolerance)| {
            let mut request = disk(50.0, json!({"thickness": size, "gap": size, "shear": shears}));
            request["solver"] = json!({"tolerance": tolerance});
            volts(&request)
        });
        (1.0 - sheared / thin) / thickness.powi(2)
    };
    assert!(share(1.0) > 0.0);
    assert_near(share(0.01), share(1.0), 0.02);
}

/// Saint-Venant's constant is 1 - 0.63 t / w of a thin plate's. The twist is the mode that shear lowers most.
#[test]
fn a_thin_ribbon_twists_as_saint_venant_says() {
    let ribbon =
        |shears| massive([600.0, 20.0], BRIDGE, json!({"thickness": "0.4 um", "poisson_ratio": 0, "shear": shears}));
    let [thin, sheared] = [false, true].map(|shears| modes(ribbon(shears), json!({"count": 10})).remove(0).hertz);
    let drop = thin.iter().zip(sheared).map(|(thin, sheared)| 1.0 - sheared / thin).fold(0.0, f64::max);
    assert_near(drop, 0.63 * 0.4 / 20.0 / 2.0, 0.1);
}

#[test]
fn turning_the_plate_with_its_crystal_changes_nothing() {
    let turned = |degrees: f64, x_axis: &str| {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let corners = [[0.0, 0.0], [200.0, 0.0], [200.0, 60.0], [0.0, 60.0]];
        let changes = json!({"thickness": "1 um", "stress": "20 MPa", "stretching": true, "shear": true});
        let mut request = device([1.0; 2], BRIDGE, changes);
        request["geometry"]["outer"] =
            json!({"polygon": corners.map(|[x, y]| [x * cosine - y * sine, x * sine + y * cosine])});
        volts(&of_silicon(request, x_axis))
    };
    assert_near(turned(20.0, "110"), turned(65.0, "100"), 1e-4);
    assert!(turned(20.0, "110") < 0.97 * turned(0.0, "110"));
}

#[test]
fn a_real_section_in_air_rests_below_its_pull_in_and_lands_above_it() {
    let changes = json!({"shear": true, "stretching": true, "gas": "air", "gap": "0.5 um"});
    let request = on_a_step(of_silicon(massive([150.0, 60.0], BRIDGE, changes), "110"));
    let limit = volts(&request);
    assert!(run(&request, 0.8 * limit).run.time.is_none());
    assert!(run(&request, 1.02 * limit).run.time.is_some());
}

#[test]
fn shear_and_supports_that_are_left_out_are_named_with_their_size() {
    let check = |code: &str, plain: Value, real: Value| {
        let size = |request| pull_in(request).warnings.into_iter().find(|warning| warning.code == code)?.size;
        assert_near(size(&plain).unwrap(), 1.0 - volts(&real) / volts(&plain), 0.25);
        assert_eq!(size(&real), None);
    };
    let strip = |shears| device([60.0, 360.0], "clamped", json!({"thickness": "8 um", "shear": shears}));
    check("thick_plate", strip(false), strip(true));
    check("thick_plate", mirror(false), mirror(true));
    let bridge = device([80.0, 12.0], BRIDGE, json!({}));
    check("rigid_support", bridge.clone(), on_a_step(bridge));
}

#[test]
fn a_section_that_cannot_be_is_refused_at_its_field() {
    let bridge = |changes| device([80.0, 12.0], BRIDGE, changes);
    let cases = [
        (of_silicon(bridge(json!({})), "111"), "/device/crystal/x_axis"),
        (
            bridge(json!({"crystal": {"material": "silicon", "wafer": "100", "x_axis": "110"}})),
            "/device/youngs_modulus",
        ),
        (on_a_step(device([80.0, 12.0], "simply_supported", json!({}))), "/edges/support"),
        (on_a_step(bridge(json!({"thickness": "2 mm"}))), "/edges/support/height"),
        (device([80.0, 12.0], "navier", json!({"shear": true})), "/device/shear"),
    ];
    for (mut request, pointer) in cases {
        request["pull_in"] = true.into();
        assert_eq!(Study::of(request, &Limits::default()).err().unwrap().pointer, pointer);
    }
}

fn with_regions(mut request: Value, regions: Value) -> Value {
    request["device"]["regions"] = regions;
    request
}

fn band(from: f64, to: f64) -> Value {
    json!({"rectangle": {"center": [from.midpoint(to), 0], "width": to - from, "height": 24}})
}

#[test]
fn a_boss_and_a_paddle_are_as_stiff_as_the_solids() {
    let drum = disk(40.0, json!({"thickness": "1.5 um", "gap": "0.3 um", "density": "2330 kg/m^3", "shear": true}));
    let drum = with_regions(drum, json!([{"region": {"circle": {"radius": 20}}, "thickness": "4 um"}]));
    assert_near(volts(&drum), 63.157, 0.015);
    assert_near(modes(drum, json!({})).remove(0).hertz[0], 4_115_700.0, 0.015);
    let paddle = massive([120.0, 24.0], CANTILEVER, json!({"shear": true}));
    let paddle = with_regions(paddle, json!([{"region": band(0.0, 60.0), "thickness": "4 um"}]));
    assert_near(volts(&paddle), 40.748, 0.01);
    assert_near(modes(paddle, json!({})).remove(0).hertz[0], 137_080.0, 0.01);
}

/// Which section is the plate's own sets every scale, and the sign of every offset.
#[test]
fn a_stepped_bridge_is_the_same_whichever_part_is_its_region() {
    let bridge = |thickness: &str, regions: Value| {
        let physics = json!({"thickness": thickness, "stretching": true, "stress": "30 MPa", "acceleration": "1e5 g"});
        with_regions(massive([200.0, 24.0], BRIDGE, physics), regions)
    };
    let thick_middle = bridge("1 um", json!([{"region": band(-20.0, 50.0), "thickness": "2.5 um"}]));
    let thin_ends = [band(-100.0, 0.0), band(50.0, 120.0)].map(|band| json!({"region": band, "thickness": "1 um"}));
    let overlap = json!({"region": band(-20.0, 10.0), "thickness": "2.5 um"});
    let thin_ends = bridge("2.5 um", json!([thin_ends[0], thin_ends[1], overlap]));
    assert_near(volts(&thin_ends), volts(&thick_middle), 1e-3);
    let [first, second] = [thick_middle, thin_ends].map(|request| modes(request, json!({})).remove(0).hertz[0]);
    assert_near(first, second, 2e-3);
}

#[test]
fn warming_is_a_stress() {
    let warm = json!({"stress": "60 MPa", "temperature": "318.15 K", "thermal_expansion": "14.2 ppm/K", "substrate_expansion": "2.6e-6 1/K"});
    let stress = 60.0 - 160e3 / (1.0 - 0.22) * 11.6e-6 * 25.0;
    let [warm, stressed] = [warm, json!({"stress": format!("{stress} MPa")})].map(|own| volts(&disk(100.0, own)));
    assert_near(warm, stressed, 1e-6);
}
