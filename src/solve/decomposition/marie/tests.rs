use super::solve;
use crate::solve::Options;
use crate::solve::markov::ctmc;
use crate::solve::testing::{assert_near, network};

fn throughput(fields: &str) -> f64 {
    solve(&network(fields), &Options::default())
        .unwrap()
        .classes[0]
        .throughput
}

#[test]
fn one_general_center_and_thinking_is_the_machine_repair_model() {
    // Takács: with two machines the server idles for 1 / (1 + 2 λ s / B(λ)), where B is the
    // transform of service. Here λ = 1/2, s = 1 and B = (3 / 3.5)³.
    let found = throughput(
        r#"classes: [(name: "A", workload: Closed(population: 2, think: 2))],
        centers: [(name: "a", service: {"A": (time: 1, shape: Erlang(3))})]"#,
    );
    assert_near(found, 1.0 - 1.0 / (1.0 + (3.5_f64 / 3.0).powi(3)), 1e-8);
}

#[test]
fn two_general_centers_reach_the_fixed_point_worked_out_by_hand() {
    // Two jobs go round two Erlang(2) servers of mean 1. With B = (2 / (2 + ν(1)))², a center
    // has ν(1) = λ(1) B / (1 - B), which gives B = 1/2, and ν(2) = λ(1) (1 - B) / (λ(1) - 1 + B).
    let first = 2.0 * (2.0_f64.sqrt() - 1.0);
    let second = 0.5 * first / (first - 0.5);
    let found = throughput(
        r#"classes: [(name: "A", workload: Closed(population: 2))],
        centers: [(name: "a", service: {"A": (time: 1, shape: Erlang(2))}),
            (name: "b", service: {"A": (time: 1, shape: Erlang(2))})]"#,
    );
    assert_near(found, 2.0 / (2.0 / second + 1.0 / first), 1e-5);
}

#[test]
fn several_classes_are_near_the_whole_chain() {
    let network = network(
        r#"classes: [(name: "A", workload: Closed(population: 3, think: 4)),
            (name: "B", workload: Closed(population: 2, think: 6))],
        centers: [(name: "a", servers: 2, service: {"A": (time: 1, shape: Scv(4)),
            "B": (time: 2, shape: Erlang(2))}),
            (name: "b", discipline: ProcessorSharing, service: {"A": (time: 0.5),
                "B": (time: 1, visits: 0.5)})]"#,
    );
    let found = solve(&network, &Options::default()).unwrap();
    let exact = ctmc::solve(&network, &Options::default()).unwrap();
    for (found, exact) in found.classes.iter().zip(&exact.classes) {
        assert_near(found.response_time, exact.response_time, 0.03);
    }
}

#[test]
fn one_center_keeps_its_speeds_and_a_shape_of_few_stages() {
    // With thinking as the only other place, the center in isolation is the whole network.
    for center in [
        r#"speeds: [1, 1.5], service: {"A": (time: 1, shape: Erlang(2))}"#,
        r#"service: {"A": (time: 1, shape: Hyper(probabilities: [0.9, 0.1], rates: [5, 1]))}"#,
    ] {
        let fields = machine_repair(center);
        let exact = ctmc::solve(&network(&fields), &Options::default()).unwrap();
        assert_near(throughput(&fields), exact.classes[0].throughput, 1e-7);
    }
}

#[test]
fn a_regular_time_is_served_in_twenty_stages() {
    let with = |shape: &str| {
        throughput(&machine_repair(&format!(
            r#"service: {{"A": (time: 1, shape: {shape})}}"#
        )))
    };
    for shape in ["Erlang(20)", "Erlang(50)", "Constant"] {
        assert_near(with(shape), 1.0 - 1.0 / (1.0 + 1.025_f64.powi(20)), 1e-8);
    }
}

fn machine_repair(center: &str) -> String {
    format!(
        r#"classes: [(name: "A", workload: Closed(population: 2, think: 2))],
        centers: [(name: "a", {center})]"#
    )
}
