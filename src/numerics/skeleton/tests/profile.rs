use crate::skeleton::profile::{Constants, LAYER_END, NAVIER, Profiles, TERMS};

fn difference(a: Constants, b: Constants) -> f64 {
    [a.z0 - b.z0, a.w0 - b.w0, a.w1 - b.w1, a.alpha - b.alpha].into_iter().map(f64::abs).fold(0.0, f64::max)
}

#[test]
fn constants_match_the_reference() {
    let reference = Constants { z0: 2.883161, w0: -1.082243, w1: -0.118559, alpha: 0.353337 };
    assert!(difference(Profiles::navier().constants, reference) < 5e-7);
}

#[test]
fn constants_converge_spectrally_and_do_not_feel_the_far_end() {
    let limit = Profiles::solve(&NAVIER, 90, 32.0).constants;
    let errors =
        [20, 28, 36, TERMS].map(|terms| difference(Profiles::solve(&NAVIER, terms, LAYER_END).constants, limit));
    assert!(errors.windows(2).all(|pair| pair[1] < pair[0] / 10.0) && errors[3] < 1e-8, "{errors:?}");
}

#[test]
fn the_correction_has_its_closed_form() {
    // Substitution shows that w̄₁ = z (1 + w₀) / 2 on a Navier edge.
    let profiles = Profiles::navier();
    for z in (0..40).map(|i| 0.25 * f64::from(i)) {
        let leading = profiles.lift(z, 0.0);
        assert!((profiles.lift(z, 1.0) - leading - z * leading / 2.0).abs() < 1e-6);
    }
}
