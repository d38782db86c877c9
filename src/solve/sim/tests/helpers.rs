//! What the simulator's tests share.

pub(super) use std::time::Duration;

pub(super) use crate::model::Network;
pub(super) use crate::solve::sim::solve;
pub(super) use crate::solve::testing::network;
pub(super) use crate::solve::{HalfWidths, Options, Solution, StoppedBy};

/// One class A at one center Q.
pub(super) fn queue(class: &str, center: &str, service: &str) -> Network {
    network(&format!(
        r#"classes: [(name: "A", workload: {class})],
            centers: [(name: "Q", service: {{"A": ({service})}}, {center})]"#
    ))
}

/// Without a time cap, so that a slow machine gets the same results.
pub(super) fn options(seed: u64, precision: f64) -> Options {
    Options {
        seed,
        precision,
        time_cap: Duration::MAX,
        ..Options::default()
    }
}

pub(super) fn simulate(network: &Network) -> Solution {
    let solution = solve(network, &options(1, 0.01)).unwrap();
    assert_eq!(solution.stopped_by, Some(StoppedBy::Precision));
    solution
}

/// Holds a figure to twice its own half-width, which chance alone passes once in some thousands.
#[track_caller]
pub(super) fn assert_near(value: f64, half_widths: &HalfWidths, name: &str, expected: f64) {
    let half_width = half_widths[name];
    assert!(
        (value - expected).abs() <= 2.0 * half_width + 1e-9,
        "{name} is {value} ± {half_width}, not {expected}"
    );
}

#[track_caller]
pub(super) fn assert_response_time(solution: &Solution, class: usize, expected: f64) {
    let figures = &solution.classes[class];
    assert_near(
        figures.response_time,
        &figures.half_width,
        "response_time",
        expected,
    );
}

#[track_caller]
pub(super) fn assert_throughput(solution: &Solution, class: usize, expected: f64) {
    let figures = &solution.classes[class];
    assert_near(
        figures.throughput,
        &figures.half_width,
        "throughput",
        expected,
    );
}

/// Holds the figure that a field has, or may have, to twice its own half-width.
macro_rules! assert_figure {
    ($figures:expr, $name:ident, $expected:expr) => {
        let value = Option::<f64>::from($figures.$name).expect("the figure is given");
        assert_near(value, &$figures.half_width, stringify!($name), $expected);
    };
}
pub(super) use assert_figure;

/// One class A, and these centers.
pub(super) fn one_class(class: &str, centers: &str) -> Network {
    network(&format!(
        r#"classes: [(name: "A", workload: {class})], centers: [{centers}]"#
    ))
}
