//! What the guard refuses, mends and remarks on.

use crate::model::Network;
use crate::solve::assumptions::guard;
use crate::solve::testing::{assert_near, figures, line, network};
use crate::solve::{Accuracy, Refusal, Solution};

fn guarded(network: &Network, throughput: f64, jobs: f64) -> Result<Solution, Refusal> {
    let mut solution = figures(network, Accuracy::Approximate, throughput, jobs);
    guard::check(network, &mut solution).map(|()| solution)
}

#[test]
fn what_is_no_number_is_refused() {
    let network = line("Open(rate: 0.5)", &[("", "time: 1")]);
    for jobs in [f64::NAN, -1.0, f64::INFINITY] {
        let outcome = guarded(&network, 0.5, jobs);
        assert!(matches!(outcome, Err(Refusal::NotConverged(_))), "{jobs}");
    }
}

#[test]
fn an_overfull_center_is_shown_as_full_with_a_warning() {
    let at =
        |center| guarded(&line("Open(rate: 1.25)", &[(center, "time: 1")]), 1.25, 9.0).unwrap();
    let utilizations = |of: &Solution| {
        [
            of.centers[0].utilization,
            of.centers[0].classes[0].utilization,
        ]
    };

    let overfull = at("");
    assert_eq!(utilizations(&overfull), [1.0; 2]);
    assert!(overfull.breaks_a_law && overfull.warnings[0].contains("125%"));
    for (center, share) in [("servers: 2", 0.625), ("discipline: Delay", 1.25)] {
        let sound = at(center);
        assert_eq!(utilizations(&sound), [share; 2]);
        assert!(!sound.breaks_a_law && sound.warnings.is_empty());
    }
}

#[test]
fn a_class_without_jobs_is_named() {
    let empty = guarded(&line("Closed(population: 0)", &[("", "time: 1")]), 0.0, 0.0);
    assert_eq!(
        empty.unwrap().warnings,
        ["A has no jobs, so its figures are 0"]
    );
}

/// The warnings of starvation for a class with this response time, after those already `said`.
fn starvation(class: &str, discipline: &str, response_time: f64, said: &[&str]) -> usize {
    let network = network(&format!(
        r#"classes: [(name: "A", workload: {class}),
            (name: "AB", workload: Open(rate: 0.1), priority: 1)],
        centers: [(name: "CPU", service: {{"A": (time: 2), "AB": (time: 1)}}, {discipline})]"#
    ));
    let mut solution = figures(&network, Accuracy::Approximate, 3.0 / response_time, 3.0);
    solution
        .warnings
        .extend(said.iter().map(ToString::to_string));
    guard::check(&network, &mut solution).unwrap();
    let new = solution.warnings[said.len()..].iter();
    new.filter(|warning| warning.starts_with("A is starved"))
        .count()
}

#[test]
fn starvation_under_priorities_is_said_once() {
    // A fair cycle takes 4 + 3 x 2 at most.
    let closed = "Closed(population: 3, think: 4)";
    let ranked = "discipline: PreemptivePriority";
    assert_eq!(starvation(closed, ranked, 0.99e5, &[]), 0);
    assert_eq!(starvation(closed, ranked, 1.01e5, &[]), 1);
    assert_eq!(starvation(closed, ranked, 1e6, &["A is starved"]), 0);
    assert_eq!(
        starvation(closed, ranked, 1e6, &["AB is starved", "A is slow"]),
        1
    );
    assert_eq!(starvation(closed, "", 1e6, &[]), 0);
    assert_eq!(starvation("Open(rate: 0.1)", ranked, 1e6, &[]), 0);
}

#[test]
fn closed_classes_are_held_back_until_their_center_is_just_full() {
    let network = network(
        r#"classes: [(name: "A", workload: Closed(population: 5, think: 2)),
            (name: "B", workload: Open(rate: 1))],
        centers: [(name: "CPU", service: {"A": (time: 0.8), "B": (time: 0.4)})]"#,
    );
    let mut solution = figures(&network, Accuracy::Approximate, 1.0, 3.0);
    guard::hold_back(&network, &mut solution);
    // B leaves A 60% of the time, and the jobs that do not think are at the center.
    assert_near(solution.classes[0].throughput, 0.6 / 0.8, 1e-12);
    assert_near(solution.classes[1].throughput, 1.0, 1e-12);
    assert_near(
        solution.centers[0].classes[0].queue_length,
        5.0 - 0.75 * 2.0,
        1e-12,
    );

    // Nothing helps a center with room to spare, or one that the open class fills by itself.
    for throughput in [0.5, 3.0] {
        let before = figures(&network, Accuracy::Approximate, throughput, 3.0);
        let mut after = before.clone();
        guard::hold_back(&network, &mut after);
        assert_eq!(after, before);
    }
}
