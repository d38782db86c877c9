//! The fluid against the solutions of its equations, and against exact MVA for crowds.

use super::{steady, transient};
use crate::model::Network;
use crate::solve::product_form::mva;
use crate::solve::testing::{assert_near, network};
use crate::solve::{Accuracy, Options, Solution, Timeline};

fn followed(network: &Network, times: &[f64]) -> Vec<Solution> {
    let timeline = Timeline::new(times.to_vec()).unwrap();
    transient::solve(network, &timeline, &Options::default()).unwrap()
}

#[test]
fn a_delay_fills_by_its_shape_exactly() {
    let filling = |shape: &str| {
        let network = network(&format!(
            r#"classes: [(name: "A", workload: Open(rate: 500))],
               centers: [(name: "D", discipline: Delay,
                   service: {{"A": (time: 2, shape: {shape})}})]"#
        ));
        followed(&network, &[1.0]).remove(0)
    };
    // The rate times the integral of the survival function up to time 1.
    let erlang = 500.0 * (2.0 - 3.0 * (-1f64).exp());
    for (shape, expected) in [
        ("Exponential", 1000.0 * (1.0 - (-0.5f64).exp())),
        ("Erlang(2)", erlang),
    ] {
        let solution = filling(shape);
        assert_eq!(solution.accuracy, Accuracy::Exact);
        assert_near(solution.centers[0].queue_length, expected, 1e-8);
    }
    let constant = filling("Constant");
    assert_eq!(constant.accuracy, Accuracy::Approximate);
    assert_eq!(constant.ignored, ["the shape of service at D"]);
    assert_near(constant.centers[0].queue_length, 500.0, 0.01);
}

#[test]
fn a_backlog_follows_the_profile_and_the_shifts_of_every_period() {
    let network = network(
        r#"period: 10,
           classes: [(name: "A", workload: Open(rate: 10),
               profile: [(from: 0, factor: 1), (from: 4, factor: 3)])],
           centers: [(name: "Desk", servers: 20, initial: {"A": 1000},
                      shifts: [(from: 0, servers: 20), (from: 6, servers: 0)],
                          service: {"A": (time: 1)})]"#,
    );
    // Each period: -10 for 4, +10 for 2, and +30 for 4.
    let solutions = followed(&network, &[0.0, 4.0, 6.0, 10.0, 25.0]);
    for (solution, expected) in solutions.iter().zip([1000.0, 960.0, 980.0, 1100.0, 1170.0]) {
        assert_near(solution.centers[0].queue_length, expected, 1e-9);
    }
    assert_eq!(solutions[2].centers[0].utilization, 0.0);
    assert_near(solutions[3].centers[0].throughput, 20.0, 1e-12);
}

#[test]
fn an_overload_is_held_by_impatience_or_by_the_capacity() {
    let jobs = |center: &str, service: &str| {
        let network = network(&format!(
            r#"classes: [(name: "A", workload: Open(rate: 150))],
               centers: [(name: "Desk", servers: 100,
                   {center} service: {{"A": (time: 1, {service})}})]"#
        ));
        followed(&network, &[60.0])[0].centers[0].queue_length
    };
    // The excess of 50 leaves at the rate of the line over the patience.
    assert_near(jobs("", "patience: (mean: 2)"), 200.0, 1e-7);
    assert_near(jobs("capacity: 300,", ""), 300.0, 0.01);
}

fn crowd(scale: u32, discipline: &str) -> Network {
    let [a, b] = [12 * scale, 5 * scale];
    let [fast, slow] = [1.0 / f64::from(scale), 2.0 / f64::from(scale)];
    network(&format!(
        r#"classes: [(name: "A", priority: 1, workload: Closed(population: {a}, think: 10)),
                     (name: "B", workload: Closed(population: {b}, think: 5))],
           centers: [(name: "CPU", discipline: {discipline}, service: {{"A": (time: {fast}),
               "B": (time: {slow})}}),
                     (name: "Disk", service: {{"A": (time: {fast}, visits: 0.5),
                         "B": (time: {fast})}})]"#
    ))
}

#[test]
fn the_steady_error_fades_as_the_crowd_grows() {
    let error = |scale: u32| {
        let network = crowd(scale, "PS");
        let fluid = steady::solve(&network, &Options::default()).unwrap();
        let exact = mva::solve(&network, &Options::default()).unwrap();
        (fluid.classes[0].response_time / exact.classes[0].response_time - 1.0).abs()
    };
    assert!(error(1) > 10.0 * error(30), "{} {}", error(1), error(30));
    assert!(error(30) < 0.005, "{}", error(30));
}

#[test]
fn at_rest_a_line_has_one_wait_and_priorities_come_first() {
    let at_rest =
        |discipline| steady::solve(&crowd(1000, discipline), &Options::default()).unwrap();
    // 12 / (10.0015 + W) + 10 / (5.003 + W) = 1
    let line = at_rest("Fcfs");
    let wait = |class: usize, demand: f64| line.classes[class].response_time - demand;
    assert_near(wait(0, 0.0015), wait(1, 0.003), 1e-7);
    let load = 12.0 / (10.0015 + wait(0, 0.0015)) + 10.0 / (5.003 + wait(0, 0.0015));
    assert_near(load, 1.0, 1e-7);
    // A alone saturates the CPU.
    let ranked = at_rest("PreemptivePriority");
    assert_near(ranked.classes[0].throughput, 1000.0, 1e-7);
    assert!(ranked.classes[1].throughput < 1e-6);
}

#[test]
fn a_day_of_millisecond_services_is_followed() {
    let network = network(
        r#"classes: [(name: "A", workload: Open(rate: 500),
            profile: [(from: 36000, factor: 2.4), (from: 39600, factor: 1)])],
           centers: [(name: "Web", servers: 8, service: {"A": (time: 0.004)}),
               (name: "DB", service: {"A": (time: 0.001)})]"#,
    );
    // The database gains 200 a second for an hour, and then loses 500.
    let solutions = followed(&network, &[39_600.0, 40_600.0, 86_400.0]);
    for (solution, expected) in solutions.iter().zip([720_000.0, 220_000.0, 0.5]) {
        assert_near(solution.centers[1].queue_length, expected, 1e-4);
    }
}

#[test]
fn at_rest_open_jobs_take_their_share_and_closed_ones_fill_the_rest() {
    let mixed = |center: &str| {
        network(&format!(
            r#"classes: [(name: "O", workload: Open(rate: 0.4)),
                (name: "C", workload: Closed(population: 100, think: 10)),
                (name: "Idle", workload: Closed(population: 0))],
            centers: [(name: "CPU", {center}, service: {{"O": (time: 1), "C": (time: 2),
                "Idle": (time: 1)}})]"#
        ))
    };
    let solution = steady::solve(&mixed("discipline: PS"), &Options::default()).unwrap();
    assert_eq!(solution.classes[0].throughput, 0.4);
    assert_near(solution.classes[1].throughput, 0.3, 1e-7);
    assert_near(solution.classes[1].response_time, 100.0 / 0.3 - 10.0, 1e-7);
    assert_eq!(solution.classes[2].throughput, 0.0);
    assert!(steady::applies(&mixed("discipline: Bulk([1, 1.5])")).is_err());
}
