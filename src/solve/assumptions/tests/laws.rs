//! Each operational law, with figures just inside it and just outside.

use crate::model::Network;
use crate::solve::assumptions::laws::breaches;
use crate::solve::testing::{figures, line};
use crate::solve::{Accuracy, Solution};

const OPEN: &str = "Open(rate: 0.25)";
const CLOSED: &str = "Closed(population: 4, think: 4)";

/// Asserts that each broken law is named with its words, and that no other is.
#[track_caller]
fn assert_broken(network: &Network, solution: &Solution, expected: &[&str]) {
    let found: Vec<String> = breaches(network, solution)
        .iter()
        .map(ToString::to_string)
        .collect();
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for (breach, words) in found.iter().zip(expected) {
        assert!(breach.contains(words), "{breach}");
    }
}

const TOO_SHORT: [&str; 2] = [
    "at c0 for less than its own service",
    "response time shorter",
];

#[test]
fn each_law_is_held_to_within_what_iterations_leave() {
    let cases: [(&str, f64, f64, &[&str]); 11] = [
        (OPEN, 0.25, 0.5, &[]),
        (OPEN, 0.250_001, 0.5, &[]),
        (OPEN, 0.250_01, 0.6, &["more of A finish than arrives"]),
        (OPEN, 0.25, 0.499_998, &[]),
        (OPEN, 0.25, 0.499_98, &TOO_SHORT),
        (CLOSED, 0.5, 2.0, &[]),
        (CLOSED, 0.25, 3.000_02, &[]),
        (CLOSED, 0.25, 3.01, &["account for 4.01 jobs"]),
        (CLOSED, 0.25, 2.99, &["account for 3.99 jobs"]),
        (CLOSED, 0.500_002, 2.0, &[]),
        (CLOSED, 0.625, 1.5, &["ask 125% of c0"]),
    ];
    for (class, throughput, jobs, expected) in cases {
        let network = line(class, &[("", "time: 2")]);
        let solution = figures(&network, Accuracy::Approximate, throughput, jobs);
        assert_broken(&network, &solution, expected);
    }
}

#[test]
fn work_is_counted_from_the_throughput_whatever_the_utilization_says() {
    let network = line("Open(rate: 1.25)", &[("servers: 2", "time: 2")]);
    let mut solution = figures(&network, Accuracy::Approximate, 1.25, 9.0);
    solution.centers[0].utilization = 0.9;
    assert_broken(&network, &solution, &["ask 125% of c0"]);

    let delay = line("Open(rate: 1.25)", &[("discipline: Delay", "time: 2")]);
    assert_broken(
        &delay,
        &figures(&delay, Accuracy::Approximate, 1.25, 2.5),
        &[],
    );
}

#[test]
fn a_visit_may_be_as_short_as_the_fastest_service() {
    for center in ["speeds: [1, 4, 2]", "discipline: Bulk([1, 0.25])"] {
        let network = line(OPEN, &[(center, "time: 2")]);
        let with = |jobs| figures(&network, Accuracy::Approximate, 0.25, jobs);
        assert_broken(&network, &with(0.125), &[]);
        assert_broken(&network, &with(0.124), &TOO_SHORT);
    }
}

#[test]
fn a_response_time_covers_every_demand_unless_jobs_are_lost() {
    let broken = |second: &str, expected: &[&str]| {
        let network = line(OPEN, &[("", "time: 1"), (second, "time: 2")]);
        let mut solution = figures(&network, Accuracy::Approximate, 0.25, 1.0);
        solution.centers[1].classes[0].queue_length = 1.0;
        solution.classes[0].response_time = 2.9;
        assert_broken(&network, &solution, expected);
    };
    broken("", &["response time shorter"]);
    broken("capacity: 1", &[]);
}

#[test]
fn a_simulated_figure_may_miss_a_law_by_three_half_widths() {
    let cases: [(&str, f64, f64, &[&str]); 6] = [
        (OPEN, 0.257, 0.6, &[]),
        (OPEN, 0.258, 0.6, &["more of A finish"]),
        (OPEN, 0.25, 0.486, &[]),
        (OPEN, 0.25, 0.484, &["response time shorter"]),
        // Both of its figures are noisy.
        (CLOSED, 0.51, 2.19, &[]),
        (CLOSED, 0.51, 2.21, &["account for 4.25 jobs"]),
    ];
    for (class, throughput, jobs, expected) in cases {
        let network = line(class, &[("", "time: 2")]);
        let mut solution = figures(&network, Accuracy::Simulated, throughput, jobs);
        let class = &mut solution.classes[0];
        class.half_width.insert("throughput", 0.01 * throughput);
        class
            .half_width
            .insert("response_time", 0.01 * class.response_time);
        assert_broken(&network, &solution, expected);
    }
}

#[test]
fn bounds_and_unsettled_runs_are_held_to_no_law() {
    let network = line(OPEN, &[("", "time: 2")]);
    assert_broken(&network, &figures(&network, Accuracy::Bound, 9.0, 0.0), &[]);
    let mut unsettled = figures(&network, Accuracy::Simulated, 9.0, 0.0);
    unsettled.classes[0].is_unsettled = true;
    assert_broken(&network, &unsettled, &[]);
}

#[test]
fn a_class_that_finishes_nothing_breaks_no_law() {
    for (class, jobs) in [(CLOSED, 4.0), ("Open(rate: 0)", 0.0)] {
        let network = line(class, &[("", "time: 2")]);
        assert_broken(
            &network,
            &figures(&network, Accuracy::Approximate, 0.0, jobs),
            &[],
        );
    }
}
