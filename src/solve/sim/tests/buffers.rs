//! Full centers and impatient jobs, against closed forms.

use super::helpers::*;
use crate::solve::Refusal;

fn line_without_buffers(first: &str, others: usize) -> Solution {
    let step = |index| {
        format!(r#"(name: "{index}", capacity: 1, when_full: Block, service: {{"A": (time: 1)}}),"#)
    };
    let others: String = (0..others).map(step).collect();
    let first = format!(r#"(name: "P", {first} service: {{"A": (time: 1)}}),"#);
    simulate(&one_class("Closed(population: 6)", &(first + &others)))
}

/// Hunt (1956): two equal exponential stations without a buffer give 2/3, and three give 22/39.
#[test]
fn blocking_after_service_follows_hunt() {
    for first in ["", "discipline: ProcessorSharing,"] {
        let two = line_without_buffers(first, 1);
        assert_throughput(&two, 0, 2.0 / 3.0);
        assert_figure!(two.centers[0], blocked, 1.0 / 3.0);
        assert_figure!(two.centers[0], utilization, 2.0 / 3.0);
    }
    assert_throughput(&line_without_buffers("", 2), 0, 22.0 / 39.0);
}

/// Neither class goes round by itself, so validation sees no cycle.
#[test]
fn a_deadlock_is_refused_with_its_cycle() {
    let network = network(
        r#"classes: [
            (name: "East", workload: Open(rate: 1), start: {"In": 1}),
            (name: "West", workload: Open(rate: 1), start: {"Q": 1})],
        centers: [
            (name: "In", capacity: 9, service: {"East": (time: 1, next: {"P": 1})}),
            (name: "P", capacity: 1, when_full: Block, service: {
                "East": (time: 1, next: {"Q": 1}), "West": (time: 1, finish: 1)}),
            (name: "Q", capacity: 2, when_full: Block, service: {
                "East": (time: 1, finish: 1), "West": (time: 1, next: {"P": 1})})]"#,
    );
    let Err(Refusal::Unstable(why)) = solve(&network, &options(1, 0.01)) else {
        panic!("not refused")
    };
    assert!(
        why.contains("deadlock") && why.contains("cycle P -> Q -> P,"),
        "{why}"
    );
}

#[test]
fn a_job_that_comes_straight_back_is_not_blocked_by_itself() {
    let center = "capacity: 1, when_full: Block";
    let solution = simulate(&queue(
        "Closed(population: 3)",
        center,
        "time: 1, visits: 2",
    ));
    assert_throughput(&solution, 0, 0.5);
    assert_response_time(&solution, 0, 6.0);
}

#[test]
fn waiting_outside_makes_one_queue_in_order() {
    let solution = simulate(&queue(
        "Open(rate: 0.5)",
        "capacity: 1, when_full: Wait",
        "time: 1",
    ));
    let class = &solution.classes[0];
    assert_response_time(&solution, 0, 2.0);
    assert_near(
        class.percentiles[&90],
        &class.half_width,
        "p90",
        2.0 * 10.0_f64.ln(),
    );
    assert_figure!(solution.centers[0], queue_length, 0.5);
}

#[test]
fn an_overflow_group_follows_erlang_b_for_all_its_servers() {
    let solution = simulate(&one_class(
        r#"Open(rate: 2), start: {"Own": 1}"#,
        r#"(name: "Own", servers: 2, capacity: 2, overflow: "Hired",
            service: {"A": (time: 1, finish: 1)}),
        (name: "Hired", capacity: 1, service: {"A": (time: 1, finish: 1)})"#,
    ));
    assert_figure!(solution.centers[0], loss_probability, 0.4);
    assert_figure!(solution.classes[0], loss_probability, 4.0 / 19.0);
}

/// Engset: two sources and one server are idle a third of the time.
#[test]
fn a_lost_closed_job_goes_back_to_thinking() {
    let solution = simulate(&queue(
        "Closed(population: 2, think: 1)",
        "capacity: 1",
        "time: 1",
    ));
    assert_throughput(&solution, 0, 2.0 / 3.0);
    assert_response_time(&solution, 0, 1.0);
    assert_figure!(solution.classes[0], loss_probability, 0.5);
}

#[test]
fn a_class_at_its_limit_holds_up_no_other() {
    let in_region = |when_full: &str| {
        simulate(&network(&format!(
            r#"classes: [(name: "A", workload: Open(rate: 0.5)),
                (name: "B", workload: Open(rate: 1))],
            centers: [(name: "Q", discipline: Delay, service: {{"A": (time: 1), "B": (time: 1)}})],
            regions: [(name: "R", centers: ["Q"], limit: 50, when_full: {when_full},
                class_limits: {{"A": 1}})]"#
        )))
    };
    let waiting = in_region("Wait");
    assert_response_time(&waiting, 0, 2.0);
    assert_eq!(waiting.classes[1].waiting_time, Some(0.0));
    let dropping = in_region("Drop");
    assert_figure!(dropping.regions[0].classes[0], loss_probability, 1.0 / 3.0);
    assert_eq!(dropping.regions[0].classes[1].loss_probability, Some(0.0));
}

/// When patience and service have one mean, every job leaves at one rate: the jobs present are
/// Poisson, as at a delay. A job that finds n is served with probability 1 / (n + 1), after a wait
/// of 1/2 + .. + 1 / (n + 1).
#[test]
fn impatience_follows_erlang_a() {
    let solution = simulate(&queue("Open(rate: 1)", "", "time: 1, patience: (mean: 1)"));
    let center = &solution.centers[0];
    let empty = (-1.0_f64).exp();
    assert_figure!(center, queue_length, 1.0);
    assert_figure!(center, waiting_jobs, empty);
    assert_figure!(center, abandon_probability, empty);
    let mut served = empty;
    let mut wait = 0.0;
    let mut total = 0.0;
    for place in 2..20 {
        served /= f64::from(place);
        wait += 1.0 / f64::from(place);
        total += served * wait;
    }
    assert_figure!(center, waiting_time, total / (1.0 - empty));
    assert_response_time(&solution, 0, 1.0 + total / (1.0 - empty));
}

/// The states with 0, 1 and 2 jobs have the weights 1, 1 and 1/2.
#[test]
fn balking_follows_the_birth_death_chain() {
    let solution = simulate(&queue("Open(rate: 1)", "", "time: 1, balk: [0, 0.5, 1]"));
    assert_figure!(solution.centers[0], abandon_probability, 0.4);
    assert_figure!(solution.centers[0], wait_probability, 1.0 / 3.0);
}

/// A line outside a center with one place is the line of an M/M/1 queue, whose wait is 0 with
/// probability 1 - load, and otherwise exponential at the rate of service less that of arrivals.
#[test]
fn a_wait_runs_from_when_a_job_first_came() {
    for discipline in ["Fcfs", "ProcessorSharing", "RandomOrder", "Bulk([1])"] {
        let center = format!("discipline: {discipline}, capacity: 1, when_full: Wait, deadline: 2");
        let solution = simulate(&queue("Open(rate: 0.5)", &center, "time: 1"));
        let within_deadline = 1.0 - 0.5 * (-0.5_f64 * 2.0).exp();
        assert_figure!(solution.centers[0], wait_probability, 0.5);
        assert_figure!(solution.centers[0], service_level, within_deadline);
    }
}

/// With those outside, the desk is a birth-death queue whose states weigh 1, 3, 3 and 1.5.
#[test]
fn a_job_balks_at_a_full_center_as_it_comes_and_not_again() {
    for when_full in ["Wait", "Block"] {
        let solution = simulate(&one_class(
            r#"Closed(population: 3), start: {"home": 1}"#,
            &format!(
                r#"(name: "home", discipline: Delay,
                    service: {{"A": (time: 1, next: {{"desk": 1}})}}),
                (name: "desk", capacity: 1, when_full: {when_full},
                    service: {{"A": (time: 1, finish: 1, balk: [0, 0.5])}})"#
            ),
        ));
        assert_throughput(&solution, 0, 7.5 / 8.5);
        assert_figure!(solution.centers[1], abandon_probability, 4.5 / 12.0);
    }
}

/// P serves at once while it is up, which is half of the time, and then always holds a job. While
/// it is down, it is as likely to hold one still as to have passed it on.
#[test]
fn a_server_stays_blocked_while_it_is_down() {
    let solution = simulate(&one_class(
        "Closed(population: 2)",
        r#"(name: "P", failures: (up: 1, repair: 1), service: {"A": (time: 1e-6)}),
        (name: "Q", capacity: 1, when_full: Block, service: {"A": (time: 1)})"#,
    ));
    assert_figure!(solution.centers[0], blocked, 0.75);
}
