//! Unlike and failing servers, sorted lines and batch arrivals, against closed forms.

use super::helpers::*;
use crate::solve::Refusal;

/// Empty, only the fast, only the slow and both busy have the weights 2, 1, 1 and 1, and each
/// further job halves the last.
#[test]
fn a_job_takes_the_fastest_free_server() {
    let solution = simulate(&queue(
        "Open(rate: 2)",
        "servers: 2, server_speeds: [1, 3]",
        "time: 1",
    ));
    assert_response_time(&solution, 0, 2.0 / 3.0);
    assert_figure!(solution.centers[0].classes[0], demand, 1.0);
}

/// Both runs draw the same numbers, so they agree far more closely than their intervals say.
#[test]
fn servers_twice_as_fast_halve_the_times_under_every_discipline() {
    let disciplines = [
        "Fcfs",
        "LcfsPreemptive",
        "PreemptivePriority",
        "NonPreemptivePriority",
        "Ppcp([T])",
    ];
    for discipline in disciplines {
        let with = |speed: f64| {
            let discipline = discipline.replace('T', &(0.5 * speed).to_string());
            simulate(&network(&format!(
                r#"classes: [(name: "A", workload: Open(rate: 0.5), priority: 1),
                    (name: "B", workload: Open(rate: 0.5))],
                centers: [(name: "Q", discipline: {discipline}, servers: 2,
                    server_speeds: [{speed}, {speed}],
                    service: {{"A": (time: {speed}, shape: Erlang(2)), "B": (time: {speed})}})]"#
            )))
        };
        let plain = with(1.0);
        for (plain, fast) in plain.classes.iter().zip(&with(2.0).classes) {
            assert!(
                (fast.response_time / plain.response_time - 1.0).abs() < 1e-6,
                "{discipline}"
            );
        }
    }
}

/// M/M/1 with failures at rate f and repairs at rate r has the response time
/// (1 + f / (f + r)^2) / (r / (f + r) - arrival rate).
#[test]
fn failures_follow_the_formula_for_breakdowns() {
    for discipline in ["Fcfs", "ProcessorSharing"] {
        let center = format!("discipline: {discipline}, failures: (up: 4, repair: 1)");
        let solution = simulate(&queue("Open(rate: 0.4)", &center, "time: 1"));
        assert_response_time(&solution, 0, (1.0 + 0.25 / 1.5625) / (0.8 - 0.4));
        assert_figure!(solution.centers[0], down, 0.2);
        assert_figure!(solution.centers[0], utilization, 0.4);
    }
}

/// A job that began anew after each failure would take longer than its service divided by 0.8.
#[test]
fn a_job_resumes_after_a_repair() {
    let center = "failures: (up: 4, repair: 1)";
    let solution = simulate(&queue(
        "Closed(population: 1)",
        center,
        "time: 8, shape: Constant",
    ));
    assert_response_time(&solution, 0, 10.0);
}

/// With three jobs that come straight back, the one just served competes with two others. In
/// random order it comes next with probability 1/2 after the first service that it waits through.
#[test]
fn the_order_of_a_line_keeps_the_mean_and_changes_the_spread() {
    let with = |discipline: &str| {
        let center = format!("discipline: {discipline}");
        simulate(&queue(
            "Closed(population: 3), deadline: 2",
            &center,
            "time: 1, shape: Constant",
        ))
    };
    assert_figure!(with("Fcfs").classes[0], service_level, 0.0);
    assert_figure!(with("RandomOrder").classes[0], service_level, 0.5);
    assert_figure!(with("LcfsNonPreemptive").classes[0], service_level, 1.0);
    for discipline in ["RandomOrder", "LcfsNonPreemptive"] {
        let center = format!("discipline: {discipline}");
        let solution = simulate(&queue(
            "Open(rate: 0.5)",
            &center,
            "time: 1, shape: Constant",
        ));
        assert_response_time(&solution, 0, 1.5);
    }
}

/// Two sizes are two priorities, for which Cobham's formula holds.
#[test]
fn shortest_first_follows_cobham() {
    let service = "time: 1, shape: Samples([1, 3])";
    let solution = simulate(&queue(
        "Open(rate: 0.6)",
        "discipline: ShortestFirst",
        service,
    ));
    let short = 0.375 / 0.85;
    assert_response_time(&solution, 0, 1.0 + 0.5 * (short + short / 0.4));
}

#[test]
fn shortest_remaining_follows_schrage_and_miller() {
    const RATE: f64 = 0.6;
    const STEP: f64 = 1e-3;
    let mut residence = 0.0;
    let mut mean = 0.0;
    for size in (0..30_000).map(|index| (f64::from(index) + 0.5) * STEP) {
        // For exponential sizes this is both the load of the smaller jobs and the work found.
        let load = RATE * (1.0 - (1.0 + size) * (-size).exp());
        residence += STEP / (1.0 - load);
        mean += (load / (1.0 - load).powi(2) + residence) * (-size).exp() * STEP;
    }
    let solution = simulate(&queue(
        "Open(rate: 0.6)",
        "discipline: ShortestRemaining",
        "time: 1",
    ));
    assert_response_time(&solution, 0, mean);
}

/// A job is on average number (E[B^2] / E[B] + 1) / 2 in its batch.
#[test]
fn batch_arrivals_follow_the_formula_for_their_second_moment() {
    let solution = simulate(&queue(
        "Open(rate: 0.5), batch: [0.5, 0, 0.5]",
        "",
        "time: 1",
    ));
    assert_response_time(&solution, 0, 1.75 / 0.5);
    assert_figure!(solution.centers[0], throughput, 0.5);
}

#[test]
fn a_mix_without_a_meaning_is_refused_with_its_cause() {
    let network = one_class(
        "Open(rate: 0.5)",
        r#"(name: "Oven", discipline: Bulk([1, 1]), service: {"A": (time: 1)}),
        (name: "Q", capacity: 1, when_full: Block, service: {"A": (time: 1)})"#,
    );
    let Err(Refusal::Unsuited(why)) = solve(&network, &options(1, 0.01)) else {
        panic!("not refused")
    };
    assert!(
        why.starts_with("Oven has both service in batches and a next center"),
        "{why}"
    );
}
