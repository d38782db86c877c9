//! The disciplines and regions, against closed forms.

use super::support::{queue, solved};
use crate::solve::testing::assert_near;

#[test]
fn the_lectures_four_line_configurations() {
    let two =
        |lines| format!(r#"servers: 2, capacity: 3, lines: {lines}, service: {{"A": (time: 2)}}"#);
    let one = r#"capacity: 3, service: {"A": (time: 1)}"#.to_string();
    for (center, throughput) in [
        (two("Random"), 11.0 / 26.0),
        (two("Shortest"), 9.0 / 20.0),
        (two("Common"), 5.0 / 11.0),
        (one, 7.0 / 15.0),
    ] {
        assert_near(queue(0.5, &center).classes[0].throughput, throughput, 1e-12);
    }
}

#[test]
fn a_birth_death_queue_has_its_probabilities() {
    // M/M/2/3 at an offered load of 1: the states weigh 1, 1, 1/2 and 1/4.
    let center = &queue(0.5, r#"servers: 2, capacity: 3, service: {"A": (time: 2)}"#).centers[0];
    assert_eq!(center.distribution.len(), 4);
    for (probability, weight) in center.distribution.iter().zip([4.0, 4.0, 2.0, 1.0]) {
        assert_near(*probability, weight / 11.0, 1e-12);
    }
    assert_near(center.loss_probability.unwrap(), 1.0 / 11.0, 1e-12);
    assert_near(center.wait_probability.unwrap(), 0.2, 1e-12);
    assert_near(center.utilization, 5.0 / 11.0, 1e-12);
}

#[test]
fn a_long_overloaded_queue_does_not_overflow() {
    let solution = queue(2.0, r#"capacity: 5000, service: {"A": (time: 1)}"#);
    assert_near(solution.centers[0].queue_length, 4999.0, 1e-10);
}

#[test]
fn shapes_follow_pollaczek_and_khinchine() {
    for (shape, scv) in [
        ("Erlang(3)", 1.0 / 3.0),
        ("Scv(0.4)", 0.4),
        ("Scv(4)", 4.0),
        ("Degenerate(0.5)", 3.0),
        // Its mean is 1 and its second moment 2.5.
        (
            "Coxian(rates: [2, 0.6666666666666666], onward: [0.3333333333333333])",
            1.5,
        ),
    ] {
        let solution = queue(
            0.5,
            &format!(r#"capacity: 300, service: {{"A": (time: 1, shape: {shape})}}"#),
        );
        assert_near(
            solution.classes[0].response_time,
            1.0 + 0.5 * (1.0 + scv),
            1e-8,
        );
        assert_near(solution.centers[0].wait_probability.unwrap(), 0.5, 1e-8);
    }
}

#[test]
fn priorities_follow_cobhams_formulas() {
    let times = |discipline: &str| {
        let solution = solved(&format!(
            r#"classes: [(name: "A", workload: Open(rate: 0.2), priority: 1),
                (name: "B", workload: Open(rate: 0.1))],
            centers: [(name: "CPU", discipline: {discipline}, capacity: 40,
                service: {{"A": (time: 1, shape: Erlang(2)), "B": (time: 2, shape: Erlang(2))}})]"#
        ));
        [
            solution.classes[0].response_time,
            solution.classes[1].response_time,
        ]
    };
    // The mean work left in service is 0.15 of A and 0.3 of B.
    let [high, low] = times("PreemptivePriority");
    let [first, second] = times("NonPreemptivePriority");
    assert_near(high, 1.0 + 0.15 / 0.8, 1e-8);
    assert_near(low, 2.0 / 0.8 + 0.45 / (0.8 * 0.6), 1e-8);
    assert_near(first, 1.0 + 0.45 / 0.8, 1e-8);
    assert_near(second, 2.0 + 0.45 / (0.8 * 0.6), 1e-8);
}

#[test]
fn symmetric_disciplines_ignore_the_shape() {
    // Walke's equation 20: with equal means, n jobs keep each of two centers busy n / (n + 1) of
    // the time.
    for discipline in ["LcfsPreemptive", "ProcessorSharing"] {
        for shape in ["Degenerate(0.9)", "Scv(5)", "Erlang(3)"] {
            let solution = solved(&format!(
                r#"classes: [(name: "A", workload: Closed(population: 3))],
                centers: [(name: "CPU", discipline: {discipline},
                    service: {{"A": (time: 1, shape: {shape})}}),
                    (name: "IO", service: {{"A": (time: 1)}})]"#
            ));
            assert_near(solution.classes[0].throughput, 0.75, 1e-10);
            assert_near(solution.centers[0].utilization, 0.75, 1e-10);
        }
    }
}

#[test]
fn biased_sharing_gives_no_job_more_than_a_server() {
    let solution = solved(
        r#"classes: [(name: "A", workload: Closed(population: 1), weight: 100),
            (name: "B", workload: Closed(population: 4))],
        centers: [(name: "CPU", discipline: BiasedSharing, servers: 2, service: {"A": (time: 1),
            "B": (time: 2)})]"#,
    );
    assert_near(solution.classes[0].throughput, 1.0, 1e-12);
    assert_near(solution.classes[1].throughput, 0.5, 1e-12);
}

#[test]
fn batches_of_one_speed_follow_the_geometric_root() {
    // With batches of up to 2, the jobs waiting are geometric in the root r of r³ - 2r + 1, and
    // idleness weighs 1 / r.
    let root = (5.0_f64.sqrt() - 1.0) / 2.0;
    let solution = queue(
        1.0,
        r#"discipline: Bulk([1, 1]), capacity: 80, service: {"A": (time: 1)}"#,
    );
    let busy = 1.0 / (1.0 - root) / (1.0 + 1.0 / (1.0 - root));
    assert_near(solution.centers[0].utilization, busy, 1e-9);
    assert_near(
        solution.classes[0].response_time,
        1.0 + busy * root / (1.0 - root),
        1e-9,
    );
}

#[test]
fn a_region_of_one_is_a_single_server() {
    let model = |workload: &str, when_full: &str| {
        solved(&format!(
            r#"classes: [(name: "A", workload: {workload})],
            centers: [(name: "a", service: {{"A": (time: 1)}}),
                (name: "b", service: {{"A": (time: 2)}})],
            regions: [(name: "inner", centers: ["b"], limit: 1),
                (name: "outer", centers: ["a", "b"], limit: 1, when_full: {when_full})]"#
        ))
    };
    let closed = model("Closed(population: 4)", "Wait");
    assert_near(closed.classes[0].response_time, 12.0, 1e-12);
    assert_near(closed.regions[1].waiting, 3.0, 1e-12);
    // Erlang's loss formula holds for any shape.
    assert_near(
        model("Open(rate: 1)", "Drop").regions[1]
            .loss_probability
            .unwrap(),
        0.75,
        1e-12,
    );
}

#[test]
fn a_starved_class_has_no_throughput() {
    let solution = solved(
        r#"classes: [(name: "A", workload: Closed(population: 1), priority: 1),
            (name: "B", workload: Closed(population: 2, think: 1))],
        centers: [(name: "CPU", discipline: PreemptivePriority, service: {"A": (time: 1),
            "B": (time: 1)})]"#,
    );
    assert_eq!(
        (
            solution.classes[1].throughput,
            solution.classes[1].response_time
        ),
        (0.0, f64::INFINITY)
    );
}

#[test]
fn a_lost_job_gives_up_its_places() {
    // The second place in the inner region is of no use, so this is M/M/1/1.
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 1))],
            centers: [(name: "a", capacity: 1, service: {"A": (time: 1)})],
        regions: [(name: "outer", centers: ["a"], limit: 9, when_full: Drop),
            (name: "inner", centers: ["a"], limit: 2)]"#,
    );
    assert_near(solution.classes[0].throughput, 0.5, 1e-12);
}
