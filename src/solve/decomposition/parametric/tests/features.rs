//! Each feature of the wider model language, where theory or a whole chain has the answer.

use super::networks::{assert_near_exact, solved};
use crate::solve::decomposition::parametric::{applies, solve};
use crate::solve::markov::ctmc;
use crate::solve::testing::{assert_near, network};
use crate::solve::{Options, Solution};

/// One open class at one center.
fn queue(rate: f64, class: &str, center: &str, service: &str) -> Solution {
    solved(&format!(
        r#"classes: [(name: "A", workload: Open(rate: {rate}), {class})],
        centers: [(name: "a", {center} service: {{"A": (time: 1, {service})}})]"#
    ))
}

#[test]
fn patience_as_long_as_service_gives_the_poisson_queue() {
    // Every job present leaves at rate 1, so 2 are present on average and none with e^-2.
    let solution = queue(2.0, "", "", "patience: (mean: 1)");
    let busy = 1.0 - (-2.0_f64).exp();
    assert_near(solution.centers[0].queue_length, 2.0, 1e-3);
    assert_near(solution.classes[0].throughput, busy, 1e-3);
    let abandons = solution.centers[0].abandon_probability.unwrap();
    assert_near(abandons, 1.0 - busy / 2.0, 1e-3);
}

#[test]
fn constant_patience_has_barrers_losses() {
    // Barrer (1957), at a load of 1: one job in 2 + patience / service gives up.
    let solution = queue(1.0, "", "", "patience: (mean: 3, shape: Constant)");
    assert_near(solution.centers[0].abandon_probability.unwrap(), 0.2, 5e-3);
}

#[test]
fn balking_follows_its_birth_death_chain() {
    // The states weigh 1, 2 and 2.
    let solution = queue(2.0, "", "", "balk: [0, 0.5, 1]");
    assert_near(solution.centers[0].queue_length, 1.2, 1e-3);
    assert_near(solution.classes[0].throughput, 0.8, 1e-3);
}

#[test]
fn a_batch_waits_for_its_own_members() {
    // Burke (1975): with batches of 3, M/M/1 takes (3 + 1) / 2 times as long.
    let solution = queue(0.5, "batch: [0, 0, 1]", "", "");
    assert_near(solution.classes[0].response_time, 4.0, 1e-9);
}

#[test]
fn a_server_that_fails_has_the_wait_of_avi_itzhak_and_naor() {
    // With the availability a = 0.9: (1 + a (1 - a) repair) / (a - load).
    let solution = queue(0.5, "", "failures: (up: 45, repair: 5),", "");
    assert_near(solution.classes[0].response_time, 1.45 / 0.4, 1e-6);
    assert_near(solution.centers[0].utilization, 0.5, 1e-9);
    assert_near(solution.centers[0].down.unwrap(), 0.1, 1e-9);
}

#[test]
fn two_unequal_servers_are_near_their_chain() {
    // At speeds 1.5 and 0.5 the states empty, fast, slow and both weigh 1, 1/2, 1/2 and 1/2, and
    // each further job halves that.
    let solution = queue(1.0, "", "servers: 2, server_speeds: [1.5, 0.5],", "");
    assert_near(solution.centers[0].queue_length, 4.0 / 3.0, 0.05);
}

#[test]
fn service_by_size_is_priority_among_constant_times() {
    // Loads 0.25 and 0.5, and a residual work of 0.125 + 0.5.
    let times = |discipline: &str| {
        let solution = solved(&format!(
            r#"classes: [(name: "A", workload: Open(rate: 0.25)),
                (name: "B", workload: Open(rate: 0.25))],
            centers: [(name: "a", discipline: {discipline},
                service: {{"A": (time: 1, shape: Constant), "B": (time: 2, shape: Constant)}})]"#
        ));
        [0, 1].map(|class| solution.classes[class].response_time)
    };
    let [short, long] = times("ShortestFirst");
    assert_near(short, 1.0 + 0.625 / 0.75, 0.01);
    assert_near(long, 2.0 + 0.625 / (0.75 * 0.25), 0.01);
    // A long job is interrupted only during the first half of its service.
    let [short, long] = times("ShortestRemaining");
    assert_near(short, 1.0 + 0.25 / 0.75, 0.01);
    assert_near(long, 1.0 + 1.0 / 0.75 + 0.625 / (0.75 * 0.25), 0.01);
}

fn two_shards(rate: f64, join: &str, shard: &str) -> String {
    format!(
        r#"classes: [(name: "A", workload: Open(rate: {rate}))],
        centers: [(name: "fork", discipline: Fork, service: {{"A": ()}}),
            (name: "a", {shard} service: {{"A": (time: 1)}}),
                (name: "b", {shard} service: {{"A": (time: 1)}}),
            (name: "join", discipline: Join, {join} service: {{"A": ()}})]"#
    )
}

#[test]
fn a_fork_of_two_is_near_nelson_and_tantawi() {
    for load in [0.1, 0.5, 0.9] {
        let exact = (12.0 - load) / 8.0 / (1.0 - load);
        let solution = solved(&two_shards(load, "", ""));
        assert_near(solution.classes[0].response_time, exact, 0.03);
    }
}

#[test]
fn a_constant_task_waits_behind_other_tasks_that_vary() {
    // Each shard is M/G/1 with a wait of 2.6. Independent waits would make the longer one 4.5.
    let shard = r#"service: {"A": (time: 2, shape: Exponential), "B": (time: 1, shape: Constant)}"#;
    let solution = solved(&format!(
        r#"classes: [(name: "A", workload: Open(rate: 0.28)),
            (name: "B", workload: Open(rate: 0.01))],
        centers: [(name: "fork", discipline: Fork, service: {{"A": (), "B": ()}}),
            (name: "a", {shard}), (name: "b", {shard}),
            (name: "join", discipline: Join, service: {{"A": (), "B": ()}})]"#
    ));
    let wait = solution.classes[1].response_time - 1.0;
    assert!((3.2..4.5).contains(&wait), "{wait}");
    assert_eq!(solution.centers[3].queue_length, 0.0);
}

#[test]
fn a_closed_fork_is_near_the_whole_chain() {
    for workload in [
        "population: 1, think: 1",
        "population: 6",
        "population: 12, think: 15",
    ] {
        let closed = format!("Closed({workload})");
        let network = network(&two_shards(1.0, "", "").replace("Open(rate: 1)", &closed));
        let exact = ctmc::solve(&network, &Options::default()).unwrap();
        assert_near_exact(&network, &exact, 0.07);
    }
}

#[test]
fn nested_forks_take_the_longest_of_all_their_tasks() {
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 1), start: {"outer": 1})],
        centers: [(name: "outer", discipline: Fork, service: {"A": (next: {"a": 1, "inner": 1})}),
            (name: "inner", discipline: Fork, service: {"A": (next: {"b": 1, "c": 1})}),
            (name: "a", discipline: Delay, service: {"A": (time: 1, next: {"last": 1})}),
            (name: "b", discipline: Delay, service: {"A": (time: 1, next: {"first": 1})}),
            (name: "c", discipline: Delay, service: {"A": (time: 1, next: {"first": 1})}),
            (name: "first", discipline: Join, service: {"A": (next: {"last": 1})}),
            (name: "last", discipline: Join, service: {"A": (finish: 1)})]"#,
    );
    // The longest of three exponential times has the mean 1 + 1/2 + 1/3.
    assert_near(solution.classes[0].response_time, 11.0 / 6.0, 0.01);
}

#[test]
fn a_hedged_request_takes_the_lesser_of_two_times() {
    let solution = solved(&two_shards(1.0, "needs: 1,", "discipline: Delay,"));
    assert_near(solution.classes[0].response_time, 0.5, 1e-3);
}

fn balanced(choose: &str) -> f64 {
    let solution = solved(&format!(
        r#"classes: [(name: "A", workload: Open(rate: 1.6), start: {{"a": 0.5, "b": 0.5}},
            choose: {choose})],
        centers: [(name: "a", service: {{"A": (time: 1, finish: 1)}}),
            (name: "b", service: {{"A": (time: 1, finish: 1)}})]"#
    ));
    solution.classes[0].response_time
}

#[test]
fn taking_turns_gives_each_server_erlang_arrivals() {
    // E2/M/1 takes 1 / (1 - s), where s = (1.6 / (2.6 - s))^2.
    let root = (4.2 - 7.4_f64.sqrt()) / 2.0;
    assert_near(balanced("RoundRobin"), 1.0 / (1.0 - root), 0.02);
}

#[test]
fn the_shorter_of_two_lines_is_near_their_chain() {
    let cut_off = network(
        r#"classes: [(name: "A", workload: Open(rate: 1.6))],
        centers: [(name: "a", servers: 2, lines: Shortest, capacity: 70,
            service: {"A": (time: 1)})]"#,
    );
    let exact = ctmc::solve(&cut_off, &Options::default()).unwrap();
    assert_near(balanced("Shortest"), exact.classes[0].response_time, 0.02);
}

#[test]
fn a_choice_by_length_ignores_the_probabilities() {
    let network = network(
        r#"classes: [(name: "A", workload: Open(rate: 1.6), start: {"a": 0.6, "b": 0.4},
            choose: Shortest)],
        centers: [(name: "a", service: {"A": (time: 1, finish: 1)}),
            (name: "b", service: {"A": (time: 1, finish: 1)})]"#,
    );
    assert_eq!(applies(&network), Ok(()));
    let solution = solve(&network, &Options::default()).unwrap();
    assert_near(
        solution.classes[0].response_time,
        balanced("Shortest"),
        1e-9,
    );
}

#[test]
fn users_wait_at_regular_servers_behind_a_balancer() {
    let web = |k| {
        format!(
            r#"(name: "{k}", service: {{"A": (time: 0.149, shape: Erlang(4),
                next: {{"store": 1}})}}),"#
        )
    };
    let webs: String = (0..3).map(web).collect();
    let solution = solved(&format!(
        r#"classes: [(name: "A", workload: Closed(population: 46, think: 2.16), start: {{"0": 0.25,
            "1": 0.25, "2": 0.5}}, choose: Shortest)],
        centers: [{webs} (name: "store",
            service: {{"A": (time: 0.0264, shape: LogNormal(2), finish: 1)}})]"#
    ));
    // By simulation.
    assert_near(solution.classes[0].response_time, 0.368, 0.1);
}

#[test]
fn an_overflow_is_near_the_whole_chain() {
    let network = network(
        r#"classes: [(name: "A", workload: Open(rate: 4), start: {"first": 1})],
        centers: [(name: "first", servers: 3, capacity: 3, overflow: "spare",
            service: {"A": (time: 1, finish: 1)}),
            (name: "spare", servers: 2, capacity: 2, service: {"A": (time: 1, finish: 1)})]"#,
    );
    let exact = ctmc::solve(&network, &Options::default()).unwrap();
    // Together they are five servers that lose Erlang's share.
    assert_near(
        exact.classes[0].throughput,
        4.0 * (1.0 - 128.0 / 643.0),
        1e-9,
    );
    assert_near_exact(&network, &exact, 0.02);
}

#[test]
fn waiting_outside_moves_a_queue_and_keeps_its_length() {
    let solution = queue(0.8, "", "capacity: 2, when_full: Wait,", "");
    assert_near(solution.classes[0].response_time, 5.0, 1e-6);
}

#[test]
fn a_combination_without_an_estimate_is_refused_by_name() {
    let refusal = |fields: &str| applies(&network(fields)).unwrap_err().to_string();
    let closed = two_shards(1.0, "needs: 1,", "").replace("Open(rate: 1)", "Closed(population: 5)");
    assert!(refusal(&closed).contains("closed classes"));
    assert!(refusal(&two_shards(0.5, "", "capacity: 4,")).contains("capacity"));
}
