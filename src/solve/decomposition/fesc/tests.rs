use super::method::EFFORT;
use super::*;
use crate::model::Network;
use crate::solve::markov::chain::{ClosedNetwork, Order};
use crate::solve::markov::ctmc;
use crate::solve::product_form::mva;
use crate::solve::testing::{assert_near, network};
use crate::solve::{Accuracy, Options, Refusal, Solution};

fn assert_same(found: &Solution, expected: &Solution, tolerance: f64) {
    for (found, expected) in found.classes.iter().zip(&expected.classes) {
        assert_near(found.throughput, expected.throughput, tolerance);
        assert_near(found.response_time, expected.response_time, tolerance);
    }
}

#[test]
fn an_equivalent_center_changes_nothing_in_a_separable_network() {
    let network = network(
        r#"classes: [(name: "A", workload: Closed(population: 4, think: 3)),
            (name: "B", workload: Closed(population: 3))],
        centers: [
            (name: "a", discipline: ProcessorSharing, service: {"A": (time: 0.2, visits: 5),
                "B": (time: 0.7, visits: 2)}),
            (name: "b", servers: 2, speeds: [1, 1.6], service: {"A": (time: 0.5, visits: 2),
                "B": (time: 0.5)}),
            (name: "c", service: {"A": (time: 0.4, visits: 0.5), "B": (time: 0.4, visits: 3)}),
            (name: "d", discipline: Delay, service: {"B": (time: 1)})]"#,
    );
    let options = Options::default();
    let closed = ClosedNetwork::new(&network, Order::Random, |_| 0);
    let exact = mva::solve(&network, &options).unwrap();
    let timing = Timing {
        stays: crate::numeric::matrix::Matrix::from_fn(5, 2, |k, _| (1 + k * k) as f64),
        memory: 1.0,
    };
    for kept in [&[][..], &[0], &[1], &[2, 4], &[0, 1, 3]] {
        let means = Reduction::new(&closed, kept)
            .with_bypasses(&timing)
            .solve(&[], EFFORT, &options)
            .unwrap()
            .means;
        let found = Solution::new(
            &network,
            &with_missed_arrivals(&network, &closed, &means),
            Accuracy::Exact,
        );
        assert_same(&found, &exact, 1e-8);
        for (found, exact) in found.centers.iter().zip(&exact.centers) {
            assert_near(found.queue_length, exact.queue_length, 1e-8);
            for (found, exact) in found.classes.iter().zip(&exact.classes) {
                assert_near(found.utilization, exact.utilization, 1e-8);
            }
        }
    }
}

fn memory(workloads: &[&str], limit: u32) -> Network {
    let class = |(c, workload)| format!(r#"(name: "{c}", workload: {workload}),"#);
    let service: String = (0..workloads.len())
        .map(|c| format!(r#""{c}": (time: 0.25, visits: {}),"#, 4 + 4 * c))
        .collect();
    network(&format!(
        r#"classes: [{}], centers: [(name: "a", service: {{{service}}}),
            (name: "b", service: {{{service}}})],
        regions: [(name: "memory", centers: ["a", "b"], limit: {limit})]"#,
        workloads.iter().enumerate().map(class).collect::<String>()
    ))
}

#[test]
fn one_class_in_memory_is_a_birth_death_chain() {
    // Two balanced centers finish 1/2 with one job and 2/3 with two, so 0 to 3 jobs weigh 1, 3, 9/2
    // and 27/8.
    let solution = solve(
        &memory(&["Closed(population: 3, think: 2)"], 2),
        &Options::default(),
    )
    .unwrap();
    assert_near(
        solution.classes[0].throughput,
        (1.5 + 3.0 + 2.25) / 11.875,
        1e-10,
    );
    assert_near(solution.regions[0].waiting, 3.375 / 11.875, 1e-10);
}

#[test]
fn an_open_class_waits_for_memory() {
    // With room for one job, the equivalent center is an M/M/1 queue with a service time of 2.
    let solution = solve(&memory(&["Open(rate: 0.45)"], 1), &Options::default()).unwrap();
    assert_near(solution.classes[0].response_time, 20.0, 1e-6);
    assert!(matches!(
        solve(&memory(&["Open(rate: 0.6)"], 1), &Options::default()),
        Err(Refusal::Unstable(_))
    ));
}

#[test]
fn two_classes_in_memory_are_near_the_whole_chain() {
    let network = memory(
        &[
            "Closed(population: 4, think: 9)",
            "Closed(population: 3, think: 20)",
        ],
        3,
    );
    let options = Options::default();
    assert_same(
        &solve(&network, &options).unwrap(),
        &ctmc::solve(&network, &options).unwrap(),
        0.03,
    );
}

#[test]
fn a_priority_center_against_one_other_is_the_whole_chain() {
    for discipline in ["PreemptivePriority", "NonPreemptivePriority"] {
        let network = network(&format!(
            r#"classes: [(name: "A", workload: Closed(population: 2), priority: 1),
                (name: "B", workload: Closed(population: 4))],
            centers: [(name: "CPU", discipline: {discipline}, service: {{"A": (time: 0.3),
                "B": (time: 1)}}),
                (name: "IO", discipline: ProcessorSharing, service: {{"A": (time: 1),
                    "B": (time: 0.6)}})]"#
        ));
        let options = Options::default();
        assert_same(
            &solve(&network, &options).unwrap(),
            &ctmc::solve(&network, &options).unwrap(),
            1e-9,
        );
    }
}
