//! Figures against closed forms.

use super::helpers::*;
use crate::solve::GoalOutcome;

#[test]
fn mm1_has_exponential_responses_and_a_geometric_queue() {
    let solution = simulate(&queue("Open(rate: 0.5)", "", "time: 1"));
    let (class, center) = (&solution.classes[0], &solution.centers[0]);
    assert_response_time(&solution, 0, 2.0);
    assert_eq!(class.percentiles.len(), 4);
    for (percent, time) in &class.percentiles {
        assert_near(
            *time,
            &class.half_width,
            &format!("p{percent}"),
            -2.0 * (1.0 - f64::from(*percent) / 100.0).ln(),
        );
    }
    assert!(class.max_response_time.unwrap() > class.percentiles[&99]);
    let histogram = class.histogram.as_ref().unwrap();
    assert!((histogram.shares[0] - (1.0 - (-histogram.width / 2.0).exp())).abs() < 0.005);
    assert!(center.distribution.len() > 10);
    for (jobs, share) in center.distribution.iter().enumerate() {
        assert!((share - 0.5_f64.powi(jobs as i32 + 1)).abs() < 0.005);
    }
    assert_near(center.utilization, &center.half_width, "utilization", 0.5);
    assert_near(
        center.classes[0].demand.unwrap(),
        &center.classes[0].half_width,
        "demand",
        1.0,
    );
}

#[test]
fn every_shape_follows_pollaczek_khinchine_and_sharing_ignores_it() {
    for (shape, scv) in [
        ("Constant", 0.0),
        ("Erlang(8)", 0.125),
        ("Degenerate(0.5)", 3.0),
        ("LogNormal(2)", 2.0),
    ] {
        let service = format!("time: 1, shape: {shape}");
        assert_response_time(
            &simulate(&queue("Open(rate: 0.5)", "", &service)),
            0,
            1.0 + (1.0 + scv) / 2.0,
        );
        for discipline in ["discipline: ProcessorSharing", "discipline: LcfsPreemptive"] {
            assert_response_time(
                &simulate(&queue("Open(rate: 0.5)", discipline, &service)),
                0,
                2.0,
            );
        }
    }
}

#[test]
fn two_servers_follow_erlang_c() {
    let solution = simulate(&queue("Open(rate: 1)", "servers: 2", "time: 1"));
    let center = &solution.centers[0];
    assert_response_time(&solution, 0, 4.0 / 3.0);
    assert_near(
        center.wait_probability.unwrap(),
        &center.half_width,
        "wait_probability",
        1.0 / 3.0,
    );
}

#[test]
fn a_full_center_follows_erlang_b() {
    let solution = simulate(&queue(
        "Open(rate: 2)",
        "servers: 3, capacity: 3",
        "time: 1, shape: Constant",
    ));
    let center = &solution.centers[0];
    assert_near(
        center.loss_probability.unwrap(),
        &center.half_width,
        "loss_probability",
        4.0 / 19.0,
    );
    assert_near(
        solution.classes[0].percentiles[&50],
        &solution.classes[0].half_width,
        "p50",
        1.0,
    );
}

#[test]
fn constant_gaps_follow_the_gm1_root() {
    let root = (0..100).fold(0.0, |root: f64, _| (-2.0 * (1.0 - root)).exp());
    assert_response_time(
        &simulate(&queue("Open(rate: 0.5), shape: Constant", "", "time: 1")),
        0,
        1.0 / (1.0 - root),
    );
}

#[test]
fn the_shape_of_thinking_does_not_matter_to_an_exponential_server() {
    for shape in ["Exponential", "Constant", "Scv(4)"] {
        let solution = simulate(&queue(
            &format!("Closed(population: 3, think: 2), shape: {shape}"),
            "",
            "time: 1",
        ));
        assert_throughput(&solution, 0, 15.0 / 19.0);
    }
}

#[test]
fn a_departure_makes_room_for_an_arrival_at_the_same_instant() {
    let solution = simulate(&queue(
        "Open(rate: 1), shape: Constant",
        "capacity: 1",
        "time: 1, shape: Constant",
    ));
    assert_eq!(solution.centers[0].loss_probability, Some(0.0));
}

/// Kleinrock's multilevel formula: the last level waits for all work, stretched by first levels
/// that come later.
#[test]
fn ppcp_follows_the_multilevel_formula() {
    let solution = simulate(&queue(
        "Open(rate: 0.5)",
        "discipline: Ppcp([0.2, 0.5])",
        "time: 1, shape: Constant",
    ));
    assert_response_time(&solution, 0, (0.5 + 1.0) / (1.0 - 0.5 * 0.5));
}

/// With a batch time that does not depend on the size, the jobs left behind are those that came
/// during one service.
#[test]
fn an_ample_batch_leaves_a_geometric_number_behind() {
    let factors = format!("discipline: Bulk({:?})", [1.0; 40]);
    let solution = simulate(&queue("Open(rate: 1)", &factors, "time: 1"));
    assert!(solution.centers[0].departure_distribution.len() > 8);
    for (jobs, share) in solution.centers[0]
        .departure_distribution
        .iter()
        .enumerate()
    {
        assert!((share - 0.5_f64.powi(jobs as i32 + 1)).abs() < 0.01);
    }
}

#[test]
fn short_and_long_laps_give_the_listed_visits() {
    for (centers, most) in [(5, 3.0), (40, 3.0), (40, 0.3)] {
        let visits = |center: usize| most / (1 + center % 5) as f64;
        let center = |k| {
            format!(
                r#"(name: "{k}", service: {{"A": (time: 1, visits: {})}}),"#,
                visits(k)
            )
        };
        let solution = simulate(&network(&format!(
            r#"classes: [(name: "A", workload: Closed(population: 1))], centers: [{}]"#,
            (0..centers).map(center).collect::<String>()
        )));
        for (center, figures) in solution
            .centers
            .iter()
            .map(|center| &center.classes[0])
            .enumerate()
        {
            assert_near(
                figures.residence_time,
                &figures.half_width,
                "residence_time",
                visits(center),
            );
        }
    }
}

#[test]
fn explicit_routing_gives_a_jackson_network() {
    let solution = simulate(&network(
        r#"classes: [(name: "A", workload: Open(rate: 1), start: {"P": 1})], centers: [
            (name: "P", service: {"A": (time: 0.25, next: {"Q": 0.5}, finish: 0.5)}),
            (name: "Q", service: {"A": (time: 0.2, next: {"P": 1})})]"#,
    ));
    assert_response_time(&solution, 0, 1.0 + 0.25);
}

/// The states (none, one small, two small, one large) have the weights 1, 1, 1/2 and 1.
#[test]
fn a_region_that_drops_follows_the_multirate_loss_formula() {
    let solution = simulate(&network(
        r#"classes: [(name: "small", workload: Open(rate: 1)),
            (name: "large", workload: Open(rate: 1))],
        centers: [(name: "Q", discipline: Delay, service: {"small": (time: 1),
            "large": (time: 1)})],
        regions: [(name: "R", centers: ["Q"], limit: 2, when_full: Drop,
            sizes: {"large": (mean: 2)})]"#,
    ));
    assert_throughput(&solution, 0, 2.0 / 3.5);
    assert_throughput(&solution, 1, 1.0 / 3.5);
    let region = &solution.regions[0];
    assert_near(
        region.loss_probability.unwrap(),
        &region.half_width,
        "loss_probability",
        2.0 / 3.5,
    );
}

#[test]
fn random_sizes_that_fit_only_singly_make_one_server() {
    let solution = simulate(&network(
        r#"classes: [(name: "A", workload: Open(rate: 0.5))],
        centers: [(name: "Q", discipline: Delay, service: {"A": (time: 1)})],
        regions: [(name: "R", centers: ["Q"], limit: 10,
            sizes: {"A": (mean: 9, shape: Uniform(0.4))})]"#,
    ));
    assert_response_time(&solution, 0, 2.0);
    assert_near(
        solution.regions[0].waiting,
        &solution.regions[0].half_width,
        "waiting",
        0.5,
    );
}

#[test]
fn the_response_time_leaves_out_lost_jobs() {
    let solution = simulate(&network(
        r#"classes: [(name: "A", workload: Open(rate: 1))], centers: [
            (name: "P", discipline: Delay, service: {"A": (time: 1)}),
            (name: "Q", capacity: 1, service: {"A": (time: 1)})]"#,
    ));
    assert_response_time(&solution, 0, 2.0);
    assert_figure!(solution.classes[0], loss_probability, 0.5);
    assert_figure!(solution.classes[0], waiting_time, 0.0);
}

/// Tries that are far apart each find the channel busy with the other disk's share of 0.1.
#[test]
fn a_busy_channel_costs_whole_rotations() {
    let solution = simulate(&network(
        r#"classes: [(name: "A", workload: Closed(population: 1)),
            (name: "B", workload: Open(rate: 0.2))],
        centers: [(name: "P", service: {"A": (time: 20, shape: Constant)}),
            (name: "Q", service: {"B": (time: 1)})],
        channels: [(name: "bus", disks: {"P": (transfer: 1e-6, rotation: 30),
            "Q": (transfer: 0.5, rotation: 1e-9)})]"#,
    ));
    let (disk, channel) = (&solution.centers[0].classes[0], &solution.channels[0]);
    assert_near(
        disk.demand.unwrap(),
        &disk.half_width,
        "demand",
        20.0 + 30.0 * 0.1 / 0.9,
    );
    assert_near(channel.utilization, &channel.half_width, "utilization", 0.1);
}

/// B gets less than 0.3 unless it is helped, and 1 / 1.25 at most.
fn with_goal(discipline: &str, priority: i32, goal: f64) -> Solution {
    simulate(&network(&format!(
        r#"classes: [
            (name: "A", workload: Closed(population: 3, think: 0.5), priority: 1),
            (name: "B", workload: Closed(population: 1, think: 0.25), priority: {priority},
                min_throughput: {goal})],
        centers: [(name: "Q", discipline: {discipline}, service: {{"A": (time: 1),
            "B": (time: 1)}})]"#
    )))
}

#[test]
fn a_goal_is_held_under_every_discipline() {
    for discipline in [
        "PreemptivePriority",
        "NonPreemptivePriority",
        "Fcfs",
        "ProcessorSharing",
        "LcfsPreemptive",
        "Ppcp([1])",
    ] {
        let solution = with_goal(discipline, 0, 0.35);
        assert_eq!(
            solution.classes[1].goal,
            Some(GoalOutcome::Binding),
            "{discipline}"
        );
        assert_throughput(&solution, 1, 0.35);
    }
}

#[test]
fn a_goal_may_be_slack_or_out_of_reach() {
    for (priority, goal, outcome) in [
        (2, 0.1, GoalOutcome::Slack),
        (0, 0.9, GoalOutcome::Unreachable),
    ] {
        let solution = with_goal("PreemptivePriority", priority, goal);
        assert_eq!(solution.classes[1].goal, Some(outcome));
        assert_throughput(&solution, 1, 1.0 / 1.25);
    }
}
