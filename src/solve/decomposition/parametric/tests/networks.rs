//! Waits, losses and pools against closed forms and exact methods.

use crate::model::Network;
use crate::solve::decomposition::parametric::solve;
use crate::solve::markov::ctmc;
use crate::solve::product_form::mva;
use crate::solve::testing::{assert_near, network};
use crate::solve::{Options, Refusal, Solution};

pub(super) fn solved(fields: &str) -> Solution {
    solve(&network(fields), &Options::default()).unwrap()
}

#[track_caller]
fn assert_times(solution: &Solution, expected: &[f64], tolerance: f64) {
    assert_eq!(solution.classes.len(), expected.len());
    for (class, expected) in solution.classes.iter().zip(expected) {
        assert_near(class.response_time, *expected, tolerance);
    }
}

#[track_caller]
pub(super) fn assert_near_exact(network: &Network, exact: &Solution, tolerance: f64) {
    let found = solve(network, &Options::default()).unwrap();
    for (found, exact) in found.classes.iter().zip(&exact.classes) {
        assert_near(found.throughput, exact.throughput, tolerance);
        assert_near(found.response_time, exact.response_time, tolerance);
    }
}

fn one_center(center: &str, shape: &str) -> Solution {
    solved(&format!(
        r#"classes: [(name: "A", workload: Open(rate: 0.25), priority: 1, weight: 3),
            (name: "B", workload: Open(rate: 0.25))],
        centers: [(name: "a", {center}, service: {{"A": (time: 1),
            "B": (time: 2, shape: {shape})}})]"#
    ))
}

#[test]
fn one_server_has_the_classic_waits() {
    // With constant times for B, an arrival finds the residual work 0.25 + 0.5.
    assert_times(
        &one_center("discipline: Fcfs", "Constant"),
        &[4.0, 5.0],
        1e-12,
    );
    assert_times(
        &one_center("discipline: HOL", "Constant"),
        &[2.0, 6.0],
        1e-12,
    );
    assert_times(
        &one_center("discipline: Priority", "Constant"),
        &[4.0 / 3.0, 20.0 / 3.0],
        1e-12,
    );
    assert_times(
        &one_center("discipline: PS", "Constant"),
        &[4.0, 8.0],
        1e-12,
    );
    // Fayolle, Mitrani and Iasnogorodski for two classes, with their D = 3 x 0.75 + 0.25.
    assert_times(
        &one_center("discipline: Biased", "Exponential"),
        &[4.0 * (1.0 - 1.0 / 2.5), 8.0 * (1.0 + 0.25 / 2.5)],
        1e-12,
    );
}

#[test]
fn priorities_on_two_servers_are_exact_for_equal_exponential_times() {
    let two_classes = |discipline: &str| {
        solved(&format!(
            r#"classes: [(name: "A", workload: Open(rate: 1), priority: 1),
                (name: "B", workload: Open(rate: 0.5))],
            centers: [(name: "a", discipline: {discipline}, servers: 2, service: {{"A": (time: 1),
                "B": (time: 1)}})]"#
        ))
    };
    // M/M/2 holds 4/3 jobs at a load of 1, and 24/7 at 1.5, where 9/14 of the arrivals wait.
    assert_times(
        &two_classes("Priority"),
        &[4.0 / 3.0, 2.0 * (24.0 / 7.0 - 4.0 / 3.0)],
        2e-3,
    );
    assert_times(
        &two_classes("HOL"),
        &[1.0 + 9.0 / 14.0, 1.0 + 18.0 / 7.0],
        2e-3,
    );
}

#[test]
fn feedback_acts_as_one_longer_service() {
    // Takács: four visits on average are one service of mean 2 and scv 3/4.
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 0.4))],
        centers: [(name: "a", service: {"A": (time: 0.5, visits: 4, shape: Constant)})]"#,
    );
    assert_times(&solution, &[2.0 + 7.0], 1e-9);
}

#[test]
fn only_the_first_of_equal_constant_steps_has_a_queue() {
    let line = |shape: &str| {
        let step = |k| format!(r#"(name: "{k}", service: {{"A": (time: 1, shape: Constant)}}),"#);
        let steps: String = (0..4).map(step).collect();
        solved(&format!(
            r#"classes: [(name: "A", workload: Open(rate: 0.9), shape: {shape})],
                centers: [{steps}]"#
        ))
    };
    assert_times(&line("Exponential"), &[8.5], 1e-9);
    assert_times(&line("Constant"), &[4.0], 1e-9);
}

#[test]
fn constant_steps_even_out_a_stream_as_the_slowest_alone_does() {
    let last_queue = |times: &[f64]| {
        let step = |(k, time)| {
            format!(r#"(name: "{k}", service: {{"A": (time: {time}, shape: Constant)}}),"#)
        };
        let steps: String = times.iter().enumerate().map(step).collect();
        let solution = solved(&format!(
            r#"classes: [(name: "A", workload: Open(rate: 1))], centers: [{steps}]"#
        ));
        solution.centers[times.len() - 1].queue_length - 0.9
    };
    // Friedman (1965): the last step has what is left of the 4.05 of M/D/1 after the 1.6 at 0.8.
    assert_near(last_queue(&[0.8, 0.9]), 2.45, 0.03);
    assert_near(last_queue(&[0.8, 0.8, 0.7, 0.9]), 2.45, 0.03);
}

#[test]
fn sharing_hides_a_shape_only_from_those_let_in() {
    // Avi-Itzhak and Halfin (1988): the wait outside of M/M/1, 0.7³ / 0.3, times (1 + 4) / 2.
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 0.7))],
        centers: [(name: "a", discipline: PS, service: {"A": (time: 1, shape: Scv(4))})],
        regions: [(name: "r", centers: ["a"], limit: 3)]"#,
    );
    assert_times(&solution, &[(1.0 + 0.343 * 1.5) / 0.3], 1e-6);
}

#[test]
fn a_bottleneck_sees_the_source_through_a_line_of_lighter_steps() {
    // Behind paced arrivals the last step is nearly D/M/1, which waits 3.76. M/M/1 waits 8.1.
    let step = |k| format!(r#"(name: "{k}", service: {{"A": (time: 0.2)}}),"#);
    let steps: String = (0..8).map(step).collect();
    let solution = solved(&format!(
        r#"classes: [(name: "A", workload: Open(rate: 1), shape: Constant)],
        centers: [{steps} (name: "last", service: {{"A": (time: 0.9)}})]"#
    ));
    assert_near(solution.centers[8].queue_length - 0.9, 3.76, 0.05);
}

#[test]
fn many_servers_hide_a_few_slow_jobs() {
    // The chain of M/H2/35 gives the quick jobs 13.6; scaling M/M/35 by the variance gives 19.
    let solution = solved(
        r#"classes: [(name: "quick", workload: Open(rate: 1.98)),
            (name: "slow", workload: Open(rate: 0.02))],
        centers: [(name: "a", servers: 35, service: {"quick": (time: 10), "slow": (time: 500)})]"#,
    );
    assert_near(solution.classes[0].response_time, 13.6, 0.1);
}

#[test]
fn a_buffer_has_the_losses_and_waits_of_its_chain() {
    // M/M/2/4 at a load of 2: the states weigh 1, 2, 2, 2 and 2.
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 2))],
        centers: [(name: "a", servers: 2, capacity: 4, service: {"A": (time: 1)})]"#,
    );
    let center = &solution.centers[0];
    assert_near(center.loss_probability.unwrap(), 2.0 / 9.0, 2e-3);
    assert_near(center.wait_probability.unwrap(), 4.0 / 7.0, 2e-3);
    assert_near(center.queue_length, 20.0 / 9.0, 2e-3);
}

#[test]
fn the_time_of_lost_jobs_is_no_part_of_the_response_time() {
    // Half of the jobs that have had their delay find the server busy.
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 1))],
        centers: [(name: "a", discipline: Delay, service: {"A": (time: 100)}),
            (name: "b", capacity: 1, service: {"A": (time: 1)})]"#,
    );
    assert_near(solution.classes[0].throughput, 0.5, 1e-9);
    assert_times(&solution, &[101.0], 1e-9);
}

fn pool(rate: f64, servers: u32, shape: &str, region: &str) -> Network {
    let tier = |k| {
        format!(
            r#"(name: "{k}", servers: {servers}, service: {{"A": (time: 1, shape: {shape})}}),"#
        )
    };
    let tiers: String = (0..2).map(tier).collect();
    network(&format!(
        r#"classes: [(name: "A", workload: Open(rate: {rate}))], centers: [{tiers}],
        regions: [(name: "pool", centers: ["0", "1"], {region})]"#
    ))
}

#[test]
fn a_pool_that_drops_jobs_and_has_no_queue_is_an_erlang_loss_system() {
    let solution = solve(
        &pool(1.0, 3, "Erlang(3)", "limit: 3, when_full: Drop"),
        &Options::default(),
    )
    .unwrap();
    assert_near(
        solution.regions[0].loss_probability.unwrap(),
        4.0 / 19.0,
        1e-8,
    );
    assert_times(&solution, &[2.0], 1e-8);
}

#[test]
fn a_pool_of_one_is_a_single_server_for_the_whole_job() {
    // M/E2/1 with a mean of 2, at a load of 0.8.
    let solution = solve(
        &pool(0.4, 1, "Exponential", "limit: 1"),
        &Options::default(),
    )
    .unwrap();
    assert_times(&solution, &[2.0 + 6.0], 1e-8);
    let overloaded = solve(
        &pool(0.6, 1, "Exponential", "limit: 1"),
        &Options::default(),
    );
    assert!(matches!(overloaded, Err(Refusal::Unstable(_))));
}

#[test]
fn a_region_around_one_server_moves_its_queue_and_keeps_its_length() {
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 0.8))],
        centers: [(name: "a", service: {"A": (time: 1, shape: Scv(4))})],
            regions: [(name: "r", centers: ["a"], limit: 3)]"#,
    );
    assert_times(&solution, &[11.0], 0.03);
}

#[test]
fn separable_networks_are_close_to_mean_value_analysis() {
    for population in [5, 40, 150] {
        let network = network(&format!(
            r#"classes: [(name: "A", workload: Closed(population: {population}, think: 20)),
                (name: "B", workload: Closed(population: 10, think: 5)),
                    (name: "C", workload: Open(rate: 0.5))],
            centers: [(name: "a", discipline: PS, servers: 4, service: {{"A": (time: 0.8),
                "B": (time: 0.5), "C": (time: 1)}}),
                (name: "b", speeds: [1, 1.5], service: {{"A": (time: 0.1),
                    "B": (time: 0.1, visits: 3), "C": (time: 0.1)}})]"#
        ));
        assert_near_exact(
            &network,
            &mva::solve(&network, &Options::default()).unwrap(),
            0.04,
        );
    }
}

#[test]
fn a_saturated_center_is_full_whatever_its_shapes_and_priorities() {
    for discipline in ["Fcfs", "HOL", "Priority"] {
        for shape in ["Constant", "Scv(8)"] {
            let solution = solved(&format!(
                r#"classes: [(name: "A", workload: Closed(population: 100, think: 300),
                    priority: 1),
                    (name: "B", workload: Closed(population: 200, think: 100))],
                centers: [(name: "a", discipline: {discipline}, service: {{"A": (time: 1.5,
                    shape: {shape}), "B": (time: 1, shape: {shape})}})]"#
            ));
            assert_near(solution.centers[0].utilization, 1.0, 2e-3);
        }
    }
}

#[test]
fn closed_classes_in_a_region_are_near_the_whole_chain() {
    let network = network(
        r#"classes: [(name: "A", workload: Closed(population: 5, think: 8)),
            (name: "B", workload: Closed(population: 3, think: 12))],
        centers: [(name: "a", discipline: PS, service: {"A": (time: 0.2, visits: 4),
            "B": (time: 0.6, visits: 3)}),
            (name: "b", service: {"A": (time: 0.4, visits: 2), "B": (time: 0.4, visits: 2)})],
        regions: [(name: "r", centers: ["a", "b"], limit: 2)]"#,
    );
    assert_near_exact(
        &network,
        &ctmc::solve(&network, &Options::default()).unwrap(),
        0.05,
    );
}

#[test]
fn a_job_that_changes_class_counts_under_the_one_it_started_in() {
    // Half come back for a longer service, so processor sharing is loaded to 0.25 + 0.25.
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 0.25), start: {"a": 1}),
            (name: "B", workload: Switched)],
        centers: [(name: "a", discipline: PS, service: {"A": (time: 1, finish: 0.5,
            next_as: {"B": {"a": 0.5}}), "B": (time: 2, finish: 1)})]"#,
    );
    assert_times(&solution, &[4.0, 0.0], 1e-12);
    assert_near(solution.centers[0].classes[1].queue_length, 0.5, 1e-12);
}
