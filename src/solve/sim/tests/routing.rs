//! Itineraries, class switching, load balancers, forks and joins, against closed forms.

use super::helpers::*;

/// The 95% point of an Erlang distribution with three stages of mean 1 is 6.2958.
#[test]
fn visits_in_order_are_exactly_as_many_as_listed() {
    let solution = simulate(&one_class(
        "Open(rate: 1), route: InOrder",
        r#"(name: "App", discipline: Delay, service: {"A": (time: 10, shape: Constant)}),
        (name: "DB", discipline: Delay, service: {"A": (time: 20, visits: 3)})"#,
    ));
    let class = &solution.classes[0];
    assert_near(
        class.percentiles[&95],
        &class.half_width,
        "p95",
        10.0 + 20.0 * 6.2958,
    );

    let fraction = "time: 1, visits: 2.25, shape: Constant";
    let solution = simulate(&queue(
        "Closed(population: 1), route: InOrder, deadline: 2",
        "",
        fraction,
    ));
    assert_figure!(solution.classes[0], service_level, 0.75);
    assert_eq!(solution.classes[0].max_response_time, Some(3.0));
}

fn two_passes(workload: &str) -> Solution {
    simulate(&network(&format!(
        r#"classes: [(name: "A", workload: {workload}, start: {{"P": 1}}),
            (name: "B", workload: Switched)],
        centers: [(name: "P", discipline: ProcessorSharing, service: {{
            "A": (time: 1, next_as: {{"B": {{"P": 1}}}}), "B": (time: 0.5, finish: 1)}})]"#
    )))
}

#[test]
fn a_job_counts_under_its_first_class_and_is_served_as_its_present_one() {
    let open = two_passes("Open(rate: 0.5)");
    assert_response_time(&open, 0, 1.5 / 0.25);
    assert_eq!(open.classes[1].throughput, 0.0);
    assert_figure!(open.centers[0].classes[1], queue_length, 1.0);
    assert_figure!(open.centers[0].classes[1], residence_time, 2.0);
    assert_throughput(&two_passes("Closed(population: 1, think: 1)"), 0, 1.0 / 2.5);
}

fn behind_a_balancer(rate: f64, rule: &str, center: &str) -> Solution {
    let web =
        |name| format!(r#"(name: "{name}", {center} service: {{"A": (time: 1, finish: 1)}}),"#);
    simulate(&one_class(
        &format!(r#"Open(rate: {rate}), start: {{"P": 0.8, "Q": 0.1, "R": 0.1}}, choose: {rule}"#),
        &["P", "Q", "R"].map(web).concat(),
    ))
}

#[test]
fn round_robin_gives_each_center_erlang_gaps() {
    let root = (0..200).fold(0.0, |root: f64, _| (2.0 / (3.0 - root)).powi(3));
    assert_response_time(
        &behind_a_balancer(2.0, "RoundRobin", ""),
        0,
        1.0 / (1.0 - root),
    );
}

/// With room for one job each, the busy centers form a birth-death chain. Looking at two of three
/// misses the last free one a third of the time.
#[test]
fn the_shortest_of_all_follows_erlang_b_and_the_shorter_of_two_loses_more() {
    let all = behind_a_balancer(1.0, "Shortest", "capacity: 1,");
    assert_figure!(all.classes[0], loss_probability, 1.0 / 16.0);
    assert_figure!(all.centers[0], utilization, 15.0 / 48.0);
    let two = behind_a_balancer(1.0, "ShortestOf(2)", "capacity: 1,");
    assert_figure!(two.classes[0], loss_probability, 5.0 / 47.0);
}

fn forked(rate: f64, branches: &[&str], join: &str, regions: &str) -> Solution {
    let branch = |(index, text): (usize, &&str)| format!(r#"(name: "{index}", {text}),"#);
    let branches: String = branches.iter().enumerate().map(branch).collect();
    simulate(&network(&format!(
        r#"classes: [(name: "A", workload: Open(rate: {rate}))],
        centers: [(name: "Split", discipline: Fork, service: {{"A": ()}}), {branches}
            (name: "Merge", discipline: Join, {join} service: {{"A": ()}})], regions: [{regions}]"#
    )))
}

const QUEUE: &str = r#"service: {"A": (time: 1)}"#;
const DELAY: &str = r#"discipline: Delay, service: {"A": (time: 1)}"#;

/// Flatto and Hahn's two queues, with Nelson and Tantawi's mean (12 - load) / 8 times that of one.
#[test]
fn two_parallel_queues_follow_the_known_mean() {
    assert_response_time(&forked(0.5, &[QUEUE; 2], "", ""), 0, 11.5 / 8.0 * 2.0);
}

#[test]
fn a_quorum_waits_for_an_order_statistic_and_late_tasks_are_still_served() {
    let solution = forked(1.0, &[DELAY; 4], "needs: 2,", "");
    assert_response_time(&solution, 0, 1.0 / 4.0 + 1.0 / 3.0);
    assert_figure!(solution.centers[1], queue_length, 1.0);
    assert_figure!(solution.centers[5], throughput, 1.0);
}

#[test]
fn a_job_is_lost_when_too_few_of_its_tasks_are_left() {
    let lossy = r#"discipline: Delay, service: {"A": (time: 1, balk: [0.5])}"#;
    assert_figure!(
        forked(1.0, &[lossy; 2], "", "").classes[0],
        loss_probability,
        0.75
    );
    assert_figure!(
        forked(1.0, &[lossy; 2], "needs: 1,", "").classes[0],
        loss_probability,
        0.25
    );
}

/// One job at a time makes an M/G/1 queue whose service, the longer of two, has moments 1.5 and
/// 3.5.
#[test]
fn tasks_share_the_place_of_their_job_in_a_region() {
    let region = r#"(name: "R", centers: ["Split", "0", "1", "Merge"], limit: 1)"#;
    assert_response_time(
        &forked(0.4, &[QUEUE; 2], "", region),
        0,
        1.5 + 0.4 * 3.5 / 0.8,
    );
}

/// The job waits for the longest of two or three exponential times, each as likely.
#[test]
fn forks_nest_and_a_fraction_is_the_chance_of_one_more_task() {
    let solution = simulate(&one_class(
        r#"Open(rate: 1), start: {"Outer": 1}"#,
        r#"(name: "Outer", discipline: Fork, service: {"A": (next: {"P": 1, "Inner": 1})}),
        (name: "P", discipline: Delay, service: {"A": (time: 1, next: {"End": 1})}),
        (name: "Inner", discipline: Fork, service: {"A": (next: {"Q": 1.5})}),
        (name: "Q", discipline: Delay, service: {"A": (time: 1, next: {"Gather": 1})}),
        (name: "Gather", discipline: Join, service: {"A": (next: {"End": 1})}),
        (name: "End", discipline: Join, service: {"A": (finish: 1)})"#,
    ));
    assert_response_time(&solution, 0, 0.5 * (1.5 + 11.0 / 6.0));
}
