//! Service levels, and the jobs that are lost or give up.

use super::{by, queue};
use crate::solve::testing::{assert_near, network};
use crate::solve::{Method, Options, Refusal, Solution};

#[test]
fn erlang_c_gives_the_service_level_and_the_percentiles_of_the_wait() {
    // Two servers at 1.5 erlangs: C = 9 / 14, and a wait is exponential at the rate 0.5.
    let solution = by(
        "formula",
        &queue("servers: 2, deadline: 2", &[("Open(rate: 1.5)", "time: 1")]),
    );
    let center = &solution.centers[0];
    assert_near(
        center.service_level.unwrap(),
        1.0 - 9.0 / 14.0 * f64::exp(-1.0),
        1e-12,
    );
    assert_near(
        center.wait_percentile(95.0).unwrap(),
        2.0 * f64::ln(9.0 / 14.0 / 0.05),
        1e-12,
    );
}

#[test]
fn lost_jobs_count_against_the_service_level() {
    // M/M/1/2 at load 1: a third find it empty, a third wait one service, a third are lost.
    let solution = by(
        "formula",
        &queue("capacity: 2, deadline: 1", &[("Open(rate: 1)", "time: 1")]),
    );
    assert_near(
        solution.centers[0].service_level.unwrap(),
        (2.0 - f64::exp(-1.0)) / 3.0,
        1e-12,
    );
}

#[test]
fn a_region_without_a_queue_loses_as_its_chain_does() {
    let network = network(
        r#"classes: [(name: "A", workload: Open(rate: 2)), (name: "B", workload: Open(rate: 0.5))],
           centers: [
               (name: "P", servers: 4, service: {"A": (time: 0.5, shape: Erlang(2)),
                   "B": (time: 1)}),
               (name: "Q", discipline: Delay, service: {"A": (time: 0.25),
                   "B": (time: 1, shape: Scv(3))}),
           ],
           regions: [(name: "pool", centers: ["P", "Q"], limit: 4, when_full: Drop,
               sizes: {"B": (mean: 2)})]"#,
    );
    let (ours, chain) = (by("formula", &network), by("ctmc", &network));
    for (ours, chain) in ours.classes.iter().zip(&chain.classes) {
        assert_near(ours.throughput, chain.throughput, 1e-9);
        assert_near(ours.response_time, chain.response_time, 1e-9);
    }
    let lost = |solution: &Solution| solution.regions[0].loss_probability.unwrap();
    assert_near(lost(&ours), lost(&chain), 1e-9);
}

#[test]
fn patience_as_long_as_a_service_makes_the_queue_poisson() {
    // Every job present leaves at the same rate, waiting or served, as in M/M/infinity.
    let network = queue(
        "servers: 2",
        &[("Open(rate: 3)", "time: 1, patience: (mean: 1)")],
    );
    let center = &by("formula", &network).centers[0];
    let waiting = 3.0 - 2.0 + (2.0 + 3.0) * f64::exp(-3.0);
    assert_near(center.queue_length, 3.0, 1e-12);
    assert_near(center.waiting_jobs.unwrap(), waiting, 1e-12);
    assert_near(center.abandon_probability.unwrap(), waiting / 3.0, 1e-12);
}

#[test]
fn the_served_jobs_of_erlang_a_wait_less_than_littles_law_says() {
    // One server and one place to wait. The weights are 1, 1 and 1 / 3. A job that waits is served
    // with probability 1 / 3, after a time that is exponential at the rate 3.
    let service = "time: 1, patience: (mean: 0.5)";
    let solution = by(
        "formula",
        &queue("capacity: 2, deadline: 0.2", &[("Open(rate: 1)", service)]),
    );
    let center = &solution.centers[0];
    assert_near(solution.classes[0].response_time, 1.0 + 0.25 / 3.0, 1e-12);
    assert_near(
        solution.classes[0].loss_probability.unwrap(),
        3.0 / 7.0,
        1e-12,
    );
    assert_near(center.loss_probability.unwrap(), 1.0 / 7.0, 1e-12);
    assert_near(
        center.service_level.unwrap(),
        (4.0 - f64::exp(-0.6)) / 7.0,
        1e-12,
    );
}

#[test]
fn the_distribution_of_the_wait_in_erlang_a_has_its_mean() {
    let class = [("Open(rate: 4)", "time: 3, patience: (mean: 2)")];
    let solution = by("formula", &queue("servers: 12", &class));
    let served = 1.0 - solution.centers[0].abandon_probability.unwrap();
    let later = |step: u32| {
        let center = format!("servers: 12, deadline: {}", 0.02 * (f64::from(step) + 0.5));
        1.0 - by("formula", &queue(&center, &class)).centers[0]
            .service_level
            .unwrap()
            / served
    };
    assert_near(
        0.02 * (0..300).map(later).sum::<f64>(),
        solution.centers[0].waiting_time.unwrap(),
        1e-4,
    );
}

#[test]
fn balking_thins_the_tail_of_the_queue() {
    // Weights 1, 1.5, 1.5 x 0.75, ..: a total of 7.
    let solution = by(
        "formula",
        &queue("", &[("Open(rate: 1.5)", "time: 1, balk: [0, 0.5]")]),
    );
    assert_near(
        solution.centers[0].abandon_probability.unwrap(),
        3.0 / 7.0,
        1e-12,
    );
    assert_near(solution.classes[0].response_time, 4.0, 1e-12);
    let flooded = queue("", &[("Open(rate: 2.5)", "time: 1, balk: [0, 0.5]")]);
    let outcome = Method::auto().solve(&flooded, &Options::default());
    assert!(matches!(outcome, Err(Refusal::Unstable(_))), "{outcome:?}");
}

#[test]
fn a_finite_source_is_lost_as_engset_says() {
    // Three servers and ten sources: the others' weights are C(9, j) 0.2^j.
    let weights = [1.0, 1.8, 36.0 * 0.04, 84.0 * 0.008];
    let network = queue(
        "servers: 3, capacity: 3",
        &[(
            "Closed(population: 10, think: 5)",
            "time: 1, shape: Erlang(2)",
        )],
    );
    let lost = by("formula", &network).centers[0].loss_probability.unwrap();
    assert_near(lost, weights[3] / weights.iter().sum::<f64>(), 1e-12);
}
