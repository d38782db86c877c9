//! Single queues and symmetric networks, whose answers are known outright.

use qnw::model::Network;

use crate::{assert_near, network, solved};

fn queue(rate: f64, center: &str, service: &str) -> Network {
    network(
        &format!(r#"(name: "A", workload: Open(rate: {rate}))"#),
        &format!(r#"(name: "q", {center} service: {{"A": ({service})}})"#),
    )
}

/// Erlang's loss formula, by its own recursion.
fn erlang_b(servers: u32, load: f64) -> f64 {
    (1..=servers).fold(1.0, |loss, count| {
        load * loss / (f64::from(count) + load * loss)
    })
}

#[test]
fn erlangs_formulas_hold_at_ten_thousand_servers() {
    let (loss, busy) = (erlang_b(10_000, 9_900.0), 0.99);
    let waits = loss / (1.0 - busy * (1.0 - loss));
    let lossy = solved(
        "formula",
        &queue(
            9_900.0,
            "servers: 10000, capacity: 10000,",
            "time: 1, shape: LogNormal(3)",
        ),
    );
    assert_near(lossy.centers[0].loss_probability.unwrap(), loss, 1e-9);
    let patient = queue(9_900.0, "servers: 10000,", "time: 1");
    assert_near(
        solved("formula", &patient).centers[0]
            .wait_probability
            .unwrap(),
        waits,
        1e-9,
    );
    for method in ["formula", "mva", "convolution", "schweitzer"] {
        assert_near(
            solved(method, &patient).classes[0].response_time,
            1.0 + waits / 100.0,
            1e-9,
        );
    }
}

#[test]
fn a_full_load_on_a_finite_buffer_makes_every_length_equally_likely() {
    let solution = solved("formula", &queue(1.0, "capacity: 9,", "time: 1"));
    let distribution = &solution.centers[0].distribution;
    assert_eq!(distribution.len(), 10);
    for share in distribution {
        assert_near(*share, 0.1, 1e-12);
    }
    assert_near(solution.classes[0].response_time, 5.0, 1e-12);
}

#[test]
fn percentiles_follow_the_response_time_distribution() {
    // M/M/1 is exponential. A vast buffer and a nearly exponential shape reach it by the two other
    // ways.
    let nearly_exponential =
        "time: 1, shape: Hyper(probabilities: [0.5, 0.5], rates: [1, 1.0000001])";
    for network in [
        queue(0.5, "", "time: 1"),
        queue(0.5, "capacity: 200,", "time: 1"),
        queue(0.5, "", nearly_exponential),
    ] {
        assert_near(
            solved("formula", &network).classes[0].percentiles[&95],
            2.0 * 20_f64.ln(),
            1e-5,
        );
    }
    // With one spare server, waiting and service have the same rate: P(R > t) = (1 + C t) exp(-t),
    // and C = 1/3.
    for center in ["servers: 2,", "servers: 2, capacity: 100,"] {
        let time = solved("formula", &queue(1.0, center, "time: 1")).classes[0].percentiles[&90];
        assert_near((1.0 + time / 3.0) * (-time).exp(), 0.1, 1e-9);
    }
    // In M/D/1 a wait below one service has P(W <= t) = (1 - rho) exp(rate t).
    let time =
        solved("formula", &queue(0.3, "", "time: 1, shape: Constant")).classes[0].percentiles[&90];
    assert_near(0.7 * (0.3 * (time - 1.0)).exp(), 0.9, 1e-3);
}

#[test]
fn batches_of_one_are_pollaczek_and_khinchines_queue() {
    for (shape, scv) in [
        ("Constant", 0.0),
        ("Erlang(4)", 0.25),
        ("Scv(9)", 9.0),
        ("Uniform(1)", 1.0 / 3.0),
        ("LogNormal(2)", 2.0),
    ] {
        let solution = solved(
            "bulk",
            &queue(
                0.8,
                "discipline: Bulk([1]),",
                &format!("time: 1, shape: {shape}"),
            ),
        );
        assert_near(
            solution.classes[0].response_time,
            1.0 + 2.0 * (1.0 + scv),
            1e-8,
        );
        let mean: f64 = solution.centers[0]
            .distribution
            .iter()
            .enumerate()
            .map(|(jobs, share)| jobs as f64 * share)
            .sum();
        assert_near(mean, solution.centers[0].queue_length, 1e-4);
    }
}

#[test]
fn the_bulk_chain_agrees_with_global_balance() {
    let factors = "discipline: Bulk([1, 1.2, 1.5, 1.7]),";
    let exact = solved(
        "ctmc",
        &queue(
            1.5,
            &format!("{factors} capacity: 150,"),
            "time: 1, shape: Erlang(3)",
        ),
    );
    let chain = solved("bulk", &queue(1.5, factors, "time: 1, shape: Erlang(3)"));
    assert_near(
        chain.classes[0].response_time,
        exact.classes[0].response_time,
        1e-7,
    );
    assert_near(
        chain.centers[0].distribution[5],
        exact.centers[0].distribution[5],
        1e-7,
    );
}

#[test]
fn many_servers_and_jobs_lose_no_digits_at_any_scale() {
    // A finite source is a birth-death chain, which `formula` sums directly.
    for scale in [1e-9, 1.0, 1e6] {
        let class = format!(
            r#"(name: "A", workload: Closed(population: 1000, think: {:e}))"#,
            15.0 * scale
        );
        let network = network(
            &class,
            &format!(r#"(name: "pool", servers: 64, service: {{"A": (time: {scale:e})}})"#),
        );
        let expected = solved("formula", &network).classes[0].response_time;
        for (method, tolerance) in [("mva", 1e-9), ("convolution", 1e-9), ("linearizer", 0.2)] {
            assert_near(
                solved(method, &network).classes[0].response_time,
                expected,
                tolerance,
            );
        }
    }
}

#[test]
fn a_balanced_network_has_the_same_queue_everywhere_on_a_large_lattice() {
    let classes = [40, 23, 61]
        .map(|jobs| format!(r#"(name: "{jobs}", workload: Closed(population: {jobs})),"#))
        .concat();
    let center = |name: u32| {
        format!(
            r#"(name: "c{name}", service: {{"40": (time: 1), "23": (time: 1), "61": (time: 1)}}),"#
        )
    };
    let network = network(&classes, &(0..30).map(center).collect::<String>());
    for method in ["mva", "schweitzer", "linearizer"] {
        assert_near(
            solved(method, &network).classes[1].throughput,
            23.0 / (124.0 + 29.0),
            1e-9,
        );
    }
}

#[test]
fn priorities_follow_cobhams_formula() {
    let classes = r#"(name: "A", workload: Open(rate: 0.2), priority: 1),
        (name: "B", workload: Open(rate: 0.2))"#;
    let center = |discipline: &str| {
        format!(
            r#"(name: "q", discipline: {discipline}, service: {{"A": (time: 1), "B": (time: 2)}})"#
        )
    };
    // The mean residual is 0.2 x 1 + 0.4 x 2 = 1.
    for method in ["formula", "modified"] {
        let solution = solved(method, &network(classes, &center("NonPreemptivePriority")));
        assert_near(solution.classes[0].response_time, 1.0 + 1.0 / 0.8, 1e-8);
        assert_near(
            solution.classes[1].response_time,
            2.0 + 1.0 / (0.8 * 0.4),
            1e-8,
        );
    }
    let solution = solved("formula", &network(classes, &center("PreemptivePriority")));
    assert_near(solution.classes[0].response_time, 1.0 / 0.8, 1e-12);
    assert_near(
        solution.classes[1].response_time,
        2.0 / 0.8 + 1.0 / (0.8 * 0.4),
        1e-12,
    );
}
