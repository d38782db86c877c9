//! Switching, finite buffers, impatience, forks, balancers, servers and batches, against theory.

use super::support::{birth_death, erlang_b, mean, queue, solved};
use crate::solve::testing::assert_near;

#[test]
fn a_second_pass_as_another_class_has_product_form() {
    // To the chain the shared CPU is one center with a demand of 3. With 2 jobs and a think time of
    // 3, the states weigh 1, 2 and 2.
    let solution = solved(
        r#"classes: [(name: "A", workload: Closed(population: 2, think: 3), start: {"CPU": 1}),
            (name: "B", workload: Switched)],
        centers: [(name: "CPU", discipline: PS,
            service: {"A": (time: 1, next_as: {"B": {"CPU": 1}}), "B": (time: 2, finish: 1)})]"#,
    );
    assert_near(solution.classes[0].throughput, 0.8 / 3.0, 1e-12);
    assert_near(solution.classes[0].response_time, 4.5, 1e-12);
    assert_near(solution.centers[0].classes[1].queue_length, 0.8, 1e-12);
    // Of a job's 4.5, two thirds are spent as B.
    assert_near(solution.centers[0].classes[1].residence_time, 3.0, 1e-12);
}

fn line(others: &[&str], when_full: &str) -> String {
    let center = |name: &&str| {
        format!(
            r#"(name: "{name}", capacity: 1, when_full: {when_full}, service: {{"A": (time: 1)}})"#
        )
    };
    format!(
        r#"classes: [(name: "A", workload: Closed(population: 5))],
        centers: [(name: "first", service: {{"A": (time: 1)}}), {}]"#,
        others.iter().map(center).collect::<Vec<_>>().join(", ")
    )
}

#[test]
fn lines_without_buffers_reach_hunts_throughputs() {
    let two = solved(&line(&["b"], "Block"));
    assert_near(two.classes[0].throughput, 2.0 / 3.0, 1e-12);
    assert_near(two.centers[0].blocked.unwrap(), 1.0 / 3.0, 1e-12);
    assert_near(two.centers[0].utilization, 2.0 / 3.0, 1e-12);
    let three = solved(&line(&["b", "c"], "Block"));
    assert_near(three.classes[0].throughput, 22.0 / 39.0, 1e-12);
}

#[test]
fn waiting_outside_is_a_queue_in_all_but_name() {
    let solution = solved(&line(&["b"], "Wait"));
    assert_near(solution.classes[0].throughput, 5.0 / 6.0, 1e-12);
    assert_near(solution.classes[0].response_time, 6.0, 1e-12);
    assert_near(solution.centers[1].queue_length, 5.0 / 6.0, 1e-12);
}

#[test]
fn an_overflow_follows_erlangs_loss_formula_twice() {
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 4), start: {"own": 1})],
        centers: [(name: "own", servers: 3, capacity: 3, overflow: "hired",
            service: {"A": (time: 1, finish: 1)}),
            (name: "hired", servers: 2, capacity: 2, service: {"A": (time: 1, finish: 1)})]"#,
    );
    assert_near(
        solution.centers[0].loss_probability.unwrap(),
        erlang_b(3, 4.0),
        1e-12,
    );
    assert_near(
        solution.classes[0].loss_probability.unwrap(),
        erlang_b(5, 4.0),
        1e-12,
    );
}

#[test]
fn closed_jobs_that_are_lost_follow_engset() {
    // An attempt finds what the other four sources make of the two servers.
    let solution = solved(
        r#"classes: [(name: "A", workload: Closed(population: 5, think: 2))],
        centers: [(name: "a", servers: 2, capacity: 2, service: {"A": (time: 1)})]"#,
    );
    assert_near(
        solution.centers[0].loss_probability.unwrap(),
        birth_death([2.0, 0.75])[2],
        1e-12,
    );
    assert_near(solution.classes[0].response_time, 1.0, 1e-12);
}

#[test]
fn class_limits_split_a_pool() {
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 1)), (name: "B", workload: Open(rate: 3))],
        centers: [(name: "a", discipline: Delay, service: {"A": (time: 1), "B": (time: 1)})],
        regions: [(name: "pool", centers: ["a"], limit: 5, when_full: Drop, class_limits: {"A": 2,
            "B": 3})]"#,
    );
    let losses = &solution.regions[0].classes;
    assert_near(losses[0].loss_probability.unwrap(), erlang_b(2, 1.0), 1e-12);
    assert_near(losses[1].loss_probability.unwrap(), erlang_b(3, 3.0), 1e-12);
}

#[test]
fn balking_thins_the_births() {
    let solution = queue(2.0, r#"service: {"A": (time: 1, balk: [0, 0.5, 0.75, 1])}"#);
    let expected = birth_death([2.0, 1.0, 0.5]);
    assert_near(solution.centers[0].queue_length, mean(&expected), 1e-12);
    let served = (1.0 - expected[0]) / 2.0;
    assert_near(
        solution.centers[0].abandon_probability.unwrap(),
        1.0 - served,
        1e-12,
    );
}

#[test]
fn patience_in_stages_races_the_service() {
    // The one waiting job outlasts the service unless both of its stages, of rate 2, end first.
    let solution = queue(
        1.0,
        r#"capacity: 2, service: {"A": (time: 1, patience: (mean: 1, shape: Erlang(2)))}"#,
    );
    let center = &solution.centers[0];
    let waiting = center.distribution[1];
    assert_near(
        center.abandon_probability.unwrap(),
        waiting * 4.0 / 9.0,
        1e-12,
    );
}

fn delays(names: &[&str], fields: &str) -> String {
    let delay = |name: &&str| {
        format!(r#"(name: "{name}", discipline: Delay, {fields} service: {{"A": (time: 1)}}),"#)
    };
    names.iter().map(delay).collect()
}

fn instant(name: &str, discipline: &str) -> String {
    format!(r#"(name: "{name}", discipline: {discipline}, service: {{"A": ()}}),"#)
}

#[test]
fn a_join_waits_for_the_slowest_task() {
    let solution = solved(&format!(
        r#"classes: [(name: "A", workload: Closed(population: 2, think: 1), deadline: 2)],
            centers: [{} {} {}]"#,
        instant("split", "Fork"),
        delays(&["a", "b", "c"], ""),
        instant("merge", "Join"),
    ));
    let class = &solution.classes[0];
    assert_near(class.response_time, 1.0 + 1.0 / 2.0 + 1.0 / 3.0, 1e-10);
    assert_near(
        class.service_level.unwrap(),
        (1.0 - (-2.0_f64).exp()).powi(3),
        1e-10,
    );
    assert_near(solution.centers[1].queue_length, class.throughput, 1e-10);
}

#[test]
fn forks_nest() {
    let solution = solved(&format!(
        r#"classes: [(name: "A", workload: Closed(population: 2, think: 1))],
            centers: [{} {} {} {} {} {}]"#,
        instant("outer", "Fork"),
        delays(&["a"], ""),
        instant("inner", "Fork"),
        delays(&["b", "c"], ""),
        instant("inner end", "Join"),
        instant("outer end", "Join"),
    ));
    assert_near(solution.classes[0].response_time, 11.0 / 6.0, 1e-10);
}

#[test]
fn a_quorum_waits_for_an_order_statistic() {
    // So long a think time leaves next to no task behind when the next job comes.
    let solution = solved(&format!(
        r#"classes: [(name: "A", workload: Closed(population: 1, think: 1000))],
            centers: [{} {} {}]"#,
        instant("split", "Fork"),
        delays(&["a", "b", "c"], "capacity: 3,"),
        instant("merge", "Join, needs: 2"),
    ));
    assert_near(
        solution.classes[0].response_time,
        1.0 / 3.0 + 1.0 / 2.0,
        1e-7,
    );
}

fn balanced(rate: f64, choose: &str, centers: usize, capacity: u32) -> crate::solve::Solution {
    let start: String = (0..centers)
        .map(|k| format!(r#""{k}": {},"#, 1.0 / centers as f64))
        .collect();
    let center = |k| {
        format!(r#"(name: "{k}", capacity: {capacity}, service: {{"A": (time: 1, finish: 1)}}),"#)
    };
    solved(&format!(
        r#"classes: [(name: "A", workload: Open(rate: {rate}), start: {{{start}}},
            choose: {choose})], centers: [{}]"#,
        (0..centers).map(center).collect::<String>()
    ))
}

#[test]
fn balancers_without_buffers_are_loss_systems() {
    let loss = |choose| {
        balanced(2.0, choose, 3, 1).classes[0]
            .loss_probability
            .unwrap()
    };
    assert_near(loss("Shortest"), erlang_b(3, 2.0), 1e-12);
    // In turn, each is E3/M/1/1: a job is lost if the last is still there after three gaps.
    assert_near(loss("RoundRobin"), (2.0_f64 / 3.0).powi(3), 1e-12);
    // Two drawn are both busy with the probability 1/3 when two of the three are.
    let busy = birth_death([2.0, 1.0, 2.0 * (2.0 / 3.0) / 3.0]);
    assert_near(loss("ShortestOf(2)"), busy[2] / 3.0 + busy[3], 1e-12);
}

#[test]
fn a_job_takes_the_fastest_free_server() {
    // Empty, fast, slow and both busy weigh 2, 1, 1 and 1, and each further job halves the last.
    // So L = (1 + 1 + 6) / 6.
    let solution = queue(
        2.0,
        r#"servers: 2, server_speeds: [1, 3], capacity: 60, service: {"A": (time: 1)}"#,
    );
    assert_near(solution.classes[0].response_time, 2.0 / 3.0, 1e-10);
}

#[test]
fn failures_follow_white_and_christie() {
    // With failures at the rate f and repairs at r, the availability is a = r / (f + r), and
    // L = λ (1 + μ f / (f + r)²) / (a μ - λ).
    let solution = queue(
        0.4,
        r#"capacity: 150, failures: (up: 10, repair: 2), service: {"A": (time: 1)}"#,
    );
    let center = &solution.centers[0];
    assert_near(
        center.queue_length,
        0.4 * (1.0 + 0.1 / 0.36) / (5.0 / 6.0 - 0.4),
        1e-10,
    );
    assert_near(center.utilization, 0.4, 1e-10);
    assert_near(center.down.unwrap(), 1.0 / 6.0, 1e-10);

    let shaped = queue(
        0.4,
        r#"servers: 2, capacity: 4, failures: (up: 10, repair: 2, repair_shape: Erlang(3)),
            service: {"A": (time: 1)}"#,
    );
    assert_near(shaped.centers[0].down.unwrap(), 1.0 / 6.0, 1e-10);
}

#[test]
fn the_order_of_service_changes_the_tail_but_not_the_mean() {
    // M/M/1/3 at a load of 1: a quarter of the arrivals each find 0, 1, 2 and 3 jobs. A short
    // deadline is met by those who find 0, and at the rate of service by the one who is next.
    let deadline = 1e-6;
    for (discipline, next) in [
        ("Fcfs", 1.0),
        ("RandomOrder", 1.5),
        ("LcfsNonPreemptive", 2.0),
    ] {
        let center = format!(
            r#"discipline: {discipline}, capacity: 3, deadline: {deadline},
                service: {{"A": (time: 1)}}"#
        );
        let center = &queue(1.0, &center).centers[0];
        assert_near(center.waiting_time.unwrap(), 1.0, 1e-12);
        assert_near(
            center.service_level.unwrap() - 0.25,
            0.25 * next * deadline,
            1e-4,
        );
    }
}

#[test]
fn batches_follow_the_formula_of_the_batch_queue() {
    // M[X]/M/1: R = (E[X] + E[X²]) / (2 E[X] (μ - λ)), where λ counts jobs.
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 0.4), batch: [0.5, 0.3, 0.2])],
        centers: [(name: "a", capacity: 70, service: {"A": (time: 1)})]"#,
    );
    assert_near(solution.classes[0].throughput, 0.4, 1e-10);
    assert_near(
        solution.classes[0].response_time,
        (1.7 + 3.5) / (2.0 * 1.7 * 0.6),
        1e-9,
    );
}

#[test]
fn a_job_balks_at_a_full_center_as_it_comes_and_not_again() {
    // Those outside are the tail of a birth-death queue, which half of the arrivals join.
    let present = birth_death([3.0, 1.0, 0.5]);
    for when_full in ["Wait", "Block"] {
        // A delay serves as the thinking, so that a job has a server to be blocked on.
        let solution = solved(&format!(
            r#"classes: [(name: "A", workload: Closed(population: 3), start: {{"home": 1}})],
            centers: [(name: "home", discipline: Delay,
                service: {{"A": (time: 1, next: {{"desk": 1}})}}),
                (name: "desk", capacity: 1, when_full: {when_full},
                    service: {{"A": (time: 1, finish: 1, balk: [0, 0.5])}})]"#
        ));
        assert_near(solution.classes[0].throughput, 1.0 - present[0], 1e-12);
        let balking = 0.5 * (2.0 * present[1] + present[2]);
        let arriving = 3.0 - mean(&present);
        assert_near(
            solution.centers[1].abandon_probability.unwrap(),
            balking / arriving,
            1e-12,
        );
    }
}

/// P serves at once while it is up, which is half of the time, and then always holds a job. While
/// it is down, it is as likely to hold one still as to have passed it on.
#[test]
fn a_server_stays_blocked_while_it_is_down() {
    let solution = solved(
        r#"classes: [(name: "A", workload: Closed(population: 2))],
        centers: [(name: "P", failures: (up: 1, repair: 1), service: {"A": (time: 1e-6)}),
        (name: "Q", capacity: 1, when_full: Block, service: {"A": (time: 1)})]"#,
    );
    assert_near(solution.centers[0].blocked.unwrap(), 0.75, 1e-5);
}
