//! Queues whose arrivals, service or order are not those of M/M/c.

use super::{assert_matches_chain, by, queue};
use crate::solve::testing::assert_near;

#[test]
fn renewal_arrivals_match_their_chain() {
    for shape in ["Erlang(3)", "Scv(2)"] {
        let class = format!("Open(rate: 1.5), shape: {shape}");
        for center in [
            "servers: 3",
            "servers: 3, capacity: 7",
            "capacity: 4",
            "servers: 4, capacity: 2",
        ] {
            assert_matches_chain(center, 120, &[(&class, "time: 1")]);
        }
    }
}

#[test]
fn paced_arrivals_wait_as_the_root_of_g_m_1_says() {
    for load in [0.05, 0.2, 0.9, 0.999] {
        let class = format!("Open(rate: {load}), shape: Constant");
        let solution = by("formula", &queue("", &[(&class, "time: 1")]));
        let root = solution.centers[0].wait_probability.unwrap();
        assert!(root < load);
        assert_near(root, (-(1.0 - root) / load).exp(), 1e-9);
        assert_near(solution.classes[0].response_time, 1.0 / (1.0 - root), 1e-9);
        assert_near(
            solution.classes[0].percentiles[&50],
            2f64.ln() / (1.0 - root),
            1e-9,
        );
    }
}

#[test]
fn paced_arrivals_are_lost_as_takacs_says() {
    // 1 / B is the sum of C(c, j) times the product of (1 - a_i) / a_i, with a_i = exp(-i / load).
    let mut product = 1.0;
    let mut sum = 1.0;
    for (i, binomial) in [(1.0, 3.0), (2.0, 3.0), (3.0, 1.0)] {
        product *= f64::exp_m1(i / 0.8);
        sum += binomial * product;
    }
    let network = queue(
        "servers: 3, capacity: 3",
        &[("Open(rate: 0.8), shape: Constant", "time: 1")],
    );
    assert_near(
        by("formula", &network).centers[0].loss_probability.unwrap(),
        1.0 / sum,
        1e-10,
    );
}

#[test]
fn many_idle_servers_do_not_overflow() {
    for rate in ["0.001", "5", "450"] {
        let class = format!("Open(rate: {rate}), shape: Constant");
        let solution = by("formula", &queue("servers: 500", &[(&class, "time: 1")]));
        assert_near(solution.classes[0].response_time, 1.0, 1e-3);
        assert_near(solution.centers[0].distribution.iter().sum(), 1.0, 1e-9);
    }
}

#[test]
fn nobody_waits_in_d_d_c() {
    let network = queue(
        "servers: 3",
        &[(
            "Open(rate: 2.97), shape: Constant",
            "time: 1, shape: Constant",
        )],
    );
    let solution = by("auto", &network);
    assert_near(solution.classes[0].response_time, 1.0, 1e-12);
    assert_eq!(solution.centers[0].wait_probability, Some(0.0));
}

#[test]
fn constant_service_waits_as_crommelins_series_says() {
    for (servers, load) in [(1, 0.7), (3, 2.0), (80, 76.0)] {
        // Wq = the sum over n of E[(Poisson(n load) - n c)+] / (n load).
        let excess = |n: usize| {
            let (first, chances) = crate::numeric::poisson::window(n as f64 * load);
            let terms = (first..).zip(chances);
            let over: f64 = terms
                .map(|(count, p)| p * count.saturating_sub(n * servers) as f64)
                .sum();
            over / (n as f64 * load)
        };
        let class = format!("Open(rate: {load})");
        let network = queue(
            &format!("servers: {servers}"),
            &[(&class, "time: 1, shape: Constant")],
        );
        let solution = by("formula", &network);
        assert_near(
            solution.classes[0].waiting_time.unwrap(),
            (1..600).map(excess).sum(),
            1e-8,
        );
        let center = &solution.centers[0];
        let mean: f64 = center
            .distribution
            .iter()
            .zip(0..)
            .map(|(p, n)| p * f64::from(n))
            .sum();
        assert_near(mean, center.queue_length, 1e-8);
    }
}

#[test]
fn the_wait_in_m_d_1_follows_erlangs_formula() {
    // P(W <= t) = (1 - load) times the sum over k <= t of (load (k - t))^k / k! exp(load (t - k)).
    let within = 0.3 * (f64::exp(0.7 * 1.5) - 0.7 * 0.5 * f64::exp(0.7 * 0.5));
    let network = queue(
        "deadline: 1.5",
        &[("Open(rate: 0.7), deadline: 2.5", "time: 1, shape: Constant")],
    );
    let solution = by("formula", &network);
    assert_near(solution.centers[0].service_level.unwrap(), within, 1e-10);
    assert_near(solution.classes[0].service_level.unwrap(), within, 1e-10);
}

#[test]
fn one_server_with_a_capacity_matches_its_chain() {
    for rate in ["0.05", "0.9", "4"] {
        let class = format!("Open(rate: {rate})");
        assert_matches_chain("capacity: 5", 0, &[(&class, "time: 1, shape: Erlang(3)")]);
        assert_matches_chain(
            "capacity: 4",
            0,
            &[
                (&class, "time: 1"),
                ("Open(rate: 0.1)", "time: 3, shape: Scv(4)"),
            ],
        );
    }
}

#[test]
fn a_flooded_server_with_a_long_buffer_is_always_busy() {
    let network = queue(
        "capacity: 2000",
        &[("Open(rate: 300)", "time: 1, shape: Constant")],
    );
    let solution = by("formula", &network);
    assert_near(solution.classes[0].throughput, 1.0, 1e-9);
    assert_near(solution.classes[0].response_time, 2000.0, 1e-5);
}

#[test]
fn phase_type_service_matches_its_chain() {
    for shape in ["Erlang(3)", "Scv(0.6)", "Scv(2)", "Degenerate(0.3)"] {
        let service = format!("time: 1, shape: {shape}");
        assert_matches_chain("servers: 3", 90, &[("Open(rate: 1.5)", &service)]);
    }
}

#[test]
fn two_exponential_classes_wait_like_one_hyperexponential_class() {
    let mixed = "time: 1, shape: Hyper(probabilities: [0.8, 0.2], rates: [6, 1])";
    let one = by(
        "ctmc",
        &queue("servers: 4, capacity: 200", &[("Open(rate: 2)", mixed)]),
    );
    let two = queue(
        "servers: 4",
        &[
            ("Open(rate: 1.6)", "time: 0.5"),
            ("Open(rate: 0.4)", "time: 3"),
        ],
    );
    let wait = one.classes[0].response_time - 1.0;
    let two = by("formula", &two);
    assert_near(two.classes[0].response_time, 0.5 + wait, 1e-8);
    assert_near(two.classes[1].response_time, 3.0 + wait, 1e-8);
}

#[test]
fn priorities_on_several_servers_match_their_chain() {
    let classes = [
        ("Open(rate: 0.6), priority: 1", "time: 1"),
        ("Open(rate: 0.5)", "time: 1"),
    ];
    assert_matches_chain(
        "servers: 3, discipline: NonPreemptivePriority",
        25,
        &classes,
    );
    assert_matches_chain("servers: 3, discipline: PreemptivePriority", 25, &classes);
}

#[test]
fn random_lines_are_separate_m_g_1_queues() {
    let network = queue(
        "servers: 3, lines: Random",
        &[("Open(rate: 0.3)", "time: 9, shape: Erlang(2)")],
    );
    let solution = by("formula", &network);
    assert_near(
        solution.classes[0].response_time,
        9.0 + 0.9 * 9.0 * 1.5 / (2.0 * 0.1),
        1e-12,
    );
    assert_near(solution.centers[0].utilization, 0.9, 1e-12);
}

#[test]
fn pairs_at_one_server_are_single_jobs_of_two_stages() {
    // The pair waits as in M/E2/1, and its second job for one service more.
    let solution = by(
        "formula",
        &queue("", &[("Open(rate: 0.8), batch: [0, 1]", "time: 1")]),
    );
    assert_near(
        solution.classes[0].waiting_time.unwrap(),
        0.4 * 6.0 / (2.0 * 0.2) + 0.5,
        1e-12,
    );
    assert_near(solution.centers[0].wait_probability.unwrap(), 0.9, 1e-12);
}

#[test]
fn pairs_at_several_servers_follow_their_balance_equations() {
    // Half a pair per service arrives: min(n + 1, 3) p(n + 1) = (p(n) + p(n - 1)) / 2.
    let mut weights = vec![1.0, 0.5];
    for jobs in 1..200 {
        weights.push(0.5 * (weights[jobs] + weights[jobs - 1]) / (jobs + 1).min(3) as f64);
    }
    let jobs: f64 = weights
        .iter()
        .zip(0..)
        .map(|(weight, n)| weight * f64::from(n))
        .sum();
    let solution = by(
        "formula",
        &queue("servers: 3", &[("Open(rate: 1), batch: [0, 1]", "time: 1")]),
    );
    assert_near(
        solution.centers[0].queue_length,
        jobs / weights.iter().sum::<f64>(),
        1e-12,
    );
}

#[test]
fn a_blind_order_keeps_the_mean_and_gives_no_percentiles() {
    let network = queue(
        "discipline: RandomOrder",
        &[("Open(rate: 0.5)", "time: 1, shape: Gamma(3)")],
    );
    let solution = by("formula", &network);
    assert_near(solution.classes[0].response_time, 3.0, 1e-12);
    assert!(solution.classes[0].percentiles.is_empty());
}

#[test]
fn times_that_lie_many_powers_of_ten_apart_take_no_more_memory() {
    // Flooded, the queue is always full, and an admitted job stays for all three services.
    let flooded = queue(
        "capacity: 3",
        &[("Open(rate: 3)", "time: 1e18, shape: Constant")],
    );
    assert_near(by("formula", &flooded).classes[0].response_time, 3e18, 1e-9);
    // Nearly idle, nobody waits.
    let paced = "Open(rate: 1e-18), shape: Constant";
    let idle = by(
        "formula",
        &queue("servers: 2, capacity: 5", &[(paced, "time: 1")]),
    );
    assert_near(idle.classes[0].response_time, 1.0, 1e-9);
    // With no hurry, all who get in are served in time.
    let patient = queue(
        "capacity: 2, deadline: 1e18",
        &[("Open(rate: 1)", "time: 1")],
    );
    assert_near(
        by("formula", &patient).centers[0].service_level.unwrap(),
        2.0 / 3.0,
        1e-9,
    );
}
