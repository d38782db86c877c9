use super::choice::Refiner;
use super::*;
use crate::model::Network;
use crate::solve::markov::ctmc;
use crate::solve::product_form::mva;
use crate::solve::testing::{assert_near, network};
use crate::solve::{Options, Solution};

/// Two classes at a processor and two disks.
fn system(processor: &str, shape: &str, disk_time: f64, regions: &str) -> Network {
    network(&format!(
        r#"classes: [(name: "A", workload: Closed(population: 3, think: 5), priority: 1, weight: 5),
            (name: "B", workload: Closed(population: 3, think: 2))],
        centers: [
            (name: "CPU", discipline: {processor}, service: {{"A": (time: 0.2, visits: 4),
                "B": (time: 0.6, visits: 3, shape: {shape})}}),
            (name: "a", service: {{"A": (time: 0.3, visits: 2), "B": (time: {disk_time})}}),
            (name: "b", service: {{"A": (time: 0.4), "B": (time: 0.4, visits: 2)}})],
        regions: [{regions}]"#
    ))
}

/// With no time for optional detail.
fn least_detailed(network: &Network) -> Solution {
    let solution = Refiner::new(0.0, 1.0)
        .solve(network, &Options::default())
        .unwrap();
    assert!(solution.states.is_some(), "{:?}", solution.notes);
    solution
}

#[track_caller]
fn assert_close(found: &Solution, exact: &Solution, tolerance: f64) {
    for (found, exact) in found.classes.iter().zip(&exact.classes) {
        assert_near(found.response_time, exact.response_time, tolerance);
    }
}

#[test]
fn it_is_exact_on_a_separable_network() {
    let network = system("ProcessorSharing", "Constant", 0.3, "");
    let options = Options::default();
    assert_eq!(solve(&network, &options), mva::solve(&network, &options));
}

#[test]
fn the_least_detailed_chain_is_near_the_whole_one() {
    for processor in [
        "Fcfs",
        "PreemptivePriority",
        "NonPreemptivePriority",
        "BiasedSharing",
    ] {
        for (shape, disk_time) in [("Exponential", 0.3), ("Scv(8)", 0.3), ("Erlang(2)", 1.2)] {
            for regions in [
                "",
                r#"(name: "memory", centers: ["CPU", "a", "b"], limit: 3)"#,
            ] {
                let network = system(processor, shape, disk_time, regions);
                assert_close(
                    &least_detailed(&network),
                    &ctmc::solve(&network, &Options::default()).unwrap(),
                    0.08,
                );
            }
        }
    }
}

#[test]
fn every_job_is_somewhere() {
    let network = system(
        "PreemptivePriority",
        "Constant",
        1.2,
        r#"(name: "r", centers: ["CPU", "a"], limit: 2)"#,
    );
    for (figures, class) in least_detailed(&network)
        .classes
        .iter()
        .zip(&network.classes)
    {
        assert_near(
            figures.throughput * (figures.response_time + class.workload.think()),
            3.0,
            1e-5,
        );
    }
}

#[test]
fn a_large_network_goes_to_the_equations_and_says_so() {
    let class = |c| {
        format!(r#"(name: "{c}", workload: Closed(population: 20, think: 100), priority: {c}),"#)
    };
    let center = |k: usize| {
        let service: String = (0..10)
            .map(|c| format!(r#""{c}": (time: 0.{}),"#, 1 + (c * 7 + k) % 9))
            .collect();
        format!(
            r#"(name: "{k}", discipline: {}, service: {{{service}}}),"#,
            ["Fcfs", "PreemptivePriority"][k % 2]
        )
    };
    let classes: String = (0..10).map(class).collect();
    let centers: String = (0..50).map(center).collect();
    let solution = solve(
        &network(&format!("classes: [{classes}], centers: [{centers}]")),
        &Options::default(),
    )
    .unwrap();
    assert!(solution.notes[0].contains("solved alone"));
}

#[test]
fn every_budget_stays_near_the_whole_chain() {
    for (processor, shape) in [("Fcfs", "Erlang(4)"), ("NonPreemptivePriority", "Scv(8)")] {
        let network = system(processor, shape, 1.2, "");
        let exact = ctmc::solve(&network, &Options::default()).unwrap();
        for wanted in [0.001, 0.002, 0.004, 0.008, 0.016] {
            assert_close(
                &Refiner::new(wanted, 1.0)
                    .solve(&network, &Options::default())
                    .unwrap(),
                &exact,
                0.06,
            );
        }
    }
}

#[test]
fn a_smaller_budget_takes_a_smaller_chain() {
    let network = system("Fcfs", "Scv(8)", 1.2, "");
    let states = |budget| {
        solve(&network, &Options::default().with_budget(budget))
            .unwrap()
            .states
    };
    assert!(states(0.002) < states(1.0));
}

#[test]
fn constant_service_is_extrapolated_to_the_machine_repair_model() {
    // Takács: two machines keep a repairman busy for 1 / (1 + B / (2 λ s)), where B = exp(-λ s).
    let network = network(
        r#"classes: [(name: "A", workload: Closed(population: 2, think: 2))],
        centers: [(name: "a", service: {"A": (time: 1, shape: Constant)}),
            (name: "b", discipline: Delay, service: {"A": (time: 1e-6)})]"#,
    );
    let solution = least_detailed(&network);
    assert_near(
        solution.classes[0].throughput,
        1.0 / (1.0 + (-0.5_f64).exp()),
        0.005,
    );
}

#[test]
fn pallets_at_constant_times_reach_the_asymptotes() {
    for (pallets, throughput) in [(2, 2.0 / 2.4), (3, 1.0), (12, 1.0)] {
        let network = network(&format!(
            r#"classes: [(name: "A", workload: Closed(population: {pallets}))],
            centers: [(name: "a", service: {{"A": (time: 1, shape: Constant)}}),
                (name: "b", service: {{"A": (time: 0.8, shape: Constant)}}),
                (name: "c", service: {{"A": (time: 0.6, shape: Constant)}})]"#
        ));
        let solution = solve(&network, &Options::default()).unwrap();
        assert_near(solution.classes[0].throughput, throughput, 0.02);
    }
}
