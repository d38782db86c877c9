//! The distributions of M/G/1, which come from inverting a transform.

use super::{assert_matches_chain, by, queue};
use crate::solve::testing::assert_near;

#[test]
fn the_means_of_two_classes_match_their_chain() {
    let classes = [
        ("Open(rate: 0.02)", "time: 2, shape: Erlang(2)"),
        ("Open(rate: 0.03)", "time: 0.5"),
    ];
    assert_matches_chain("", 10, &classes);
}

#[test]
fn the_times_of_m_e2_1_are_sums_of_two_exponentials() {
    // Stages at the rate 3 and arrivals at 1/2 give the poles of s^2 + 5.5 s + 6: -1.5 and -4.
    let service = "time: 0.6666666666666666, shape: Erlang(2)";
    let network = queue(
        "deadline: 0.7",
        &[("Open(rate: 0.5), deadline: 1.3", service)],
    );
    let solution = by("formula", &network);
    let waits_longer = 0.4 * f64::exp(-1.5 * 0.7) - f64::exp(-4.0 * 0.7) / 15.0;
    let stays_longer = 1.6 * f64::exp(-1.5 * 1.3) - 0.6 * f64::exp(-4.0 * 1.3);
    assert_near(
        solution.centers[0].service_level.unwrap(),
        1.0 - waits_longer,
        1e-7,
    );
    assert_near(
        solution.classes[0].service_level.unwrap(),
        1.0 - stays_longer,
        1e-7,
    );
}

#[test]
fn constant_service_beside_a_rare_class_follows_erlangs_formula() {
    let within = 0.3 * (f64::exp(0.7 * 1.5) - 0.7 * 0.5 * f64::exp(0.7 * 0.5));
    let classes = [
        ("Open(rate: 0.35), deadline: 5", "time: 2, shape: Constant"),
        ("Open(rate: 1e-9)", "time: 1"),
    ];
    let solution = by("formula", &queue("deadline: 3", &classes));
    assert_near(solution.centers[0].service_level.unwrap(), within, 1e-5);
    assert_near(solution.classes[0].service_level.unwrap(), within, 1e-5);
}

#[test]
fn percentiles_are_left_out_where_the_inversion_is_unsound_or_slow() {
    let has_percentiles = |shape: &str, classes: usize| {
        let service = format!("time: 1, shape: {shape}");
        let network = queue("", &vec![("Open(rate: 0.01)", service.as_str()); classes]);
        !by("formula", &network).classes[0].percentiles.is_empty()
    };
    assert!(has_percentiles("Erlang(2)", 10));
    assert!(!has_percentiles("Erlang(2)", 11));
    assert!(!has_percentiles("LogNormal(2)", 1));
    assert!(!has_percentiles("Samples([1, 2])", 1));
}
