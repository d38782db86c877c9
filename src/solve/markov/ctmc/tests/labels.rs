//! Refusals, estimates of size, and when the label is not `exact`.

use std::sync::atomic::Ordering;

use super::support::{attempt, solved};
use crate::solve::markov::ctmc::{self, plan::Plan};
use crate::solve::testing::{assert_near, network};
use crate::solve::{Accuracy, Method, Options, Refusal};

fn tandem(population: u32, discipline: &str) -> String {
    let center = |k| {
        format!(
            r#"(name: "{k}", discipline: {discipline},
                service: {{"A": (time: 1), "B": (time: {k}, visits: 2, shape: Scv(3))}})"#
        )
    };
    let class =
        |name| format!(r#"(name: "{name}", workload: Closed(population: {population}, think: 1))"#);
    format!(
        "classes: [{}, {}], centers: [{}]",
        class("A"),
        class("B"),
        [1, 2, 3].map(center).join(",")
    )
}

#[test]
fn the_estimate_is_near_the_count() {
    let model = tandem(3, "Fcfs");
    let states = solved(&model).states.unwrap() as f64;
    assert_near(
        Plan::new(&network(&model)).unwrap().size.states,
        states,
        0.5,
    );
}

#[test]
fn iteration_agrees_with_product_form() {
    let model = tandem(4, "ProcessorSharing");
    let found = solved(&model);
    let mva = Method::named("mva").unwrap();
    let expected = mva.solve(&network(&model), &Options::default()).unwrap();
    assert!(found.states.unwrap() > 2000);
    for (found, expected) in found.centers.iter().zip(&expected.centers) {
        assert_near(found.queue_length, expected.queue_length, 1e-9);
    }
}

#[test]
fn refusals_name_their_cause() {
    let options = Options::default();
    assert!(matches!(
        attempt(&tandem(40, "Fcfs"), &options),
        Err(Refusal::TooCostly(_))
    ));
    let open = r#"classes: [(name: "A", workload: Open(rate: 1))],
        centers: [(name: "a", service: {"A": (time: 0.5)})]"#;
    assert!(
        ctmc::applies(&network(open))
            .unwrap_err()
            .contains("capacity")
    );
    options.stop.store(true, Ordering::Relaxed);
    assert_eq!(attempt(&tandem(3, "Fcfs"), &options), Err(Refusal::Stopped));
}

#[test]
fn jobs_that_keep_their_order_have_no_one_long_run() {
    let ring = |discipline: &str, first: u32| {
        let model = format!(
            r#"classes: [(name: "A", workload: Closed(population: {first})),
                (name: "B", workload: Closed(population: 2))],
            centers: [(name: "P", discipline: {discipline}, service: {{"A": (time: 1),
                "B": (time: 3)}}),
                (name: "Q", discipline: {discipline}, service: {{"A": (time: 2),
                    "B": (time: 0.5)}})]"#
        );
        attempt(&model, &Options::default()).unwrap()
    };
    // Two stacks keep ABB from BAB. A ring keeps AABB from ABAB, but makes ABB and BAB one.
    for solution in [ring("LcfsPreemptive", 1), ring("Fcfs", 2)] {
        assert_eq!(solution.accuracy, Accuracy::Approximate);
        assert!(solution.warnings[0].contains("how the network starts"));
    }
    assert_eq!(ring("Fcfs", 1).accuracy, Accuracy::Exact);
}

#[test]
fn a_tagged_job_out_of_reach_is_said() {
    // The second center loses jobs, and the first has 20,000 places for a tagged one.
    let solution = attempt(
        r#"classes: [(name: "A", workload: Open(rate: 1))],
        centers: [(name: "a", capacity: 20000, service: {"A": (time: 0.5)}),
            (name: "b", capacity: 1, service: {"A": (time: 1)})]"#,
        &Options::default(),
    )
    .unwrap();
    assert_eq!(solution.accuracy, Accuracy::Approximate);
    assert!(solution.warnings[0].contains("after service"));
}

#[test]
fn a_deadlock_is_refused_with_its_cycle() {
    let refusal = attempt(
        r#"classes: [(name: "A", workload: Open(rate: 1), start: {"P": 1}),
            (name: "B", workload: Open(rate: 1), start: {"Q": 1})],
        centers: [(name: "P", capacity: 1, when_full: Block,
            service: {"A": (time: 1, next: {"Q": 1}), "B": (time: 1, finish: 1)}),
            (name: "Q", capacity: 1, when_full: Block, service: {"A": (time: 1, finish: 1),
                "B": (time: 1, next: {"P": 1})})]"#,
        &Options::default(),
    );
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .contains("deadlock in the cycle P -> Q -> P")
    );
}
