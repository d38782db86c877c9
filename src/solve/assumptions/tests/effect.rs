//! The edge of product form (Baskett, Chandy, Muntz and Palacios 1975), from both sides.

use crate::model::Feature::{self, *};
use crate::model::{Features, Network};
use crate::solve::assumptions::effect;
use crate::solve::testing::{line, network};

const OPEN: &str = "Open(rate: 0.1)";

fn closed(population: u32) -> String {
    format!("Closed(population: {population}, think: 1)")
}

/// Asserts which features keep `network` from product form.
#[track_caller]
fn assert_beyond(network: &Network, expected: &[Feature]) {
    let found = effect::in_effect(network).without(Features::PRODUCT_FORM);
    assert_eq!(found.iter().collect::<Vec<_>>(), expected);
    assert_eq!(effect::is_separable(network), expected.is_empty());
    assert_eq!(
        effect::non_separable(network).is_empty(),
        expected.is_empty()
    );
}

/// Open classes A, B, .. at one center, each with its own fields and its service time.
fn shared(center: &str, classes: &[(&str, f64)]) -> Network {
    let mut written = String::new();
    let mut services = String::new();
    for (name, (fields, time)) in ('A'..).zip(classes) {
        written += &format!(r#"(name: "{name}", workload: {OPEN}, {fields}),"#);
        services += &format!(r#""{name}": (time: {time}),"#);
    }
    network(&format!(
        r#"classes: [{written}], centers: [(name: "c0", service: {{{services}}}, {center})]"#
    ))
}

#[test]
fn only_symmetric_queues_take_any_times() {
    let cases: [(&str, &[Feature]); 5] = [
        ("discipline: ProcessorSharing", &[]),
        ("discipline: Delay", &[]),
        ("discipline: LcfsPreemptive", &[]),
        ("discipline: LcfsPreemptive, servers: 2", &[ClassTimes]),
        ("discipline: Fcfs", &[ClassTimes]),
    ];
    for (center, expected) in cases {
        let unlike = shared(center, &[("", 1.0), ("", 2.0)]);
        assert_beyond(&unlike, expected);
        let at_center = effect::non_separable_at(&unlike, 0);
        assert_eq!(at_center, Features::NONE.and(expected));
        assert_beyond(&shared(center, &[("", 1.0), ("", 1.0)]), &[]);

        let constant = line(OPEN, &[(center, "time: 1, shape: Constant")]);
        assert_beyond(&constant, &[Variability][..expected.len()]);
    }
}

#[test]
fn times_are_alike_only_within_rounding_at_any_scale() {
    for time in [1e-9, 1.0, 1e3] {
        assert_beyond(&shared("", &[("", time), ("", time * (1.0 + 1e-14))]), &[]);
        assert_beyond(
            &shared("", &[("", time), ("", time * (1.0 + 1e-10))]),
            &[ClassTimes],
        );
    }
}

#[test]
fn priorities_and_weights_matter_only_if_they_differ() {
    let ranked = "discipline: NonPreemptivePriority";
    let high = "priority: 1";
    assert_beyond(&shared(ranked, &[("", 1.0), ("", 1.0)]), &[]);
    assert_beyond(&shared(ranked, &[("", 1.0), ("", 2.0)]), &[ClassTimes]);
    assert_beyond(
        &shared(ranked, &[(high, 1.0), ("", 2.0)]),
        &[Priority, NonPreemption],
    );
    assert_beyond(
        &shared(ranked, &[(high, 1.0), ("", 2.0), ("", 3.0)]),
        &[Priority, NonPreemption, ClassTimes],
    );

    let biased = "discipline: BiasedSharing";
    assert_beyond(&shared(biased, &[("", 1.0), ("", 2.0)]), &[]);
    assert_beyond(&shared(biased, &[("weight: 2", 1.0), ("", 2.0)]), &[Bias]);
}

#[test]
fn service_has_any_shape_where_nobody_waits() {
    let constant = "time: 1, shape: Constant";
    let cases: [(u32, &str, &[Feature]); 6] = [
        (1, "", &[]),
        (2, "", &[Variability]),
        (2, "servers: 2", &[]),
        (3, "servers: 2", &[Variability]),
        (1, "servers: 2, lines: Random", &[]),
        (2, "servers: 2, lines: Random", &[Variability]),
    ];
    for (jobs, center, expected) in cases {
        assert_beyond(&line(&closed(jobs), &[(center, constant)]), expected);
    }
    let failing = line(&closed(1), &[("failures: (up: 9, repair: 1)", constant)]);
    assert_beyond(&failing, &[Variability, Failures]);
}

#[test]
fn a_capacity_matters_only_if_a_job_can_find_it_full() {
    let center = [("capacity: 2, when_full: Wait", "time: 1")];
    assert_beyond(&line(&closed(2), &center), &[]);
    assert_beyond(&line(&closed(3), &center), &[Capacity, WaitOutside]);
    assert_beyond(&line(OPEN, &center), &[Capacity, WaitOutside]);
}

#[test]
fn an_endless_variance_matters_only_outside_product_form() {
    let heavy = "time: 1, shape: Pareto(1.5)";
    assert_beyond(&line(OPEN, &[("discipline: ProcessorSharing", heavy)]), &[]);
    assert_beyond(
        &line(OPEN, &[("", heavy)]),
        &[Variability, InfiniteVariance],
    );
}

#[test]
fn a_fixed_number_of_visits_matters_only_outside_product_form() {
    let in_order = format!("{OPEN}, route: InOrder");
    let route = |service| line(&in_order, &[("", "time: 1, visits: 2"), ("", service)]);
    assert_beyond(&route("time: 1"), &[]);
    assert_beyond(
        &route("time: 1, shape: Constant"),
        &[Variability, OrderOfVisits],
    );
}

#[test]
fn a_class_without_jobs_brings_no_feature() {
    let center = [("", "time: 1")];
    assert_beyond(
        &line("Open(rate: 0.1), shape: Erlang(2)", &center),
        &[Arrivals],
    );
    assert_beyond(&line("Open(rate: 0), shape: Erlang(2)", &center), &[]);
}

/// Two centers, of which the first has `servers`, and these further parts.
fn two_disks(workload: &str, servers: u32, more: &str) -> Network {
    network(&format!(
        r#"classes: [(name: "A", workload: {workload})],
        centers: [(name: "P", servers: {servers}, service: {{"A": (time: 1)}}),
            (name: "Q", service: {{"A": (time: 1)}})], {more}"#
    ))
}

#[test]
fn a_region_matters_only_if_a_job_can_find_it_full() {
    let beyond = |workload: &str, fields: &str, expected: &[Feature]| {
        let region = format!(r#"regions: [(name: "R", centers: ["P"], {fields})]"#);
        assert_beyond(&two_disks(workload, 1, &region), expected);
    };
    beyond(OPEN, "limit: 99", &[Region]);
    beyond(&closed(3), "limit: 3", &[]);
    beyond(&closed(4), "limit: 3", &[Region]);
    beyond(&closed(3), r#"limit: 6, sizes: {"A": (mean: 2)}"#, &[]);
    beyond(
        &closed(3),
        r#"limit: 5, sizes: {"A": (mean: 2)}"#,
        &[Region],
    );
    beyond(
        &closed(3),
        r#"limit: 3, class_limits: {"A": 2}"#,
        &[Region, ClassLimits],
    );
    let random = r#"limit: 5, sizes: {"A": (mean: 2, shape: Uniform(0.5))}"#;
    beyond(&closed(1), random, &[]);
    beyond(&closed(2), random, &[Region, RandomSizes]);
}

#[test]
fn one_job_can_fill_what_lies_inside_a_fork() {
    let forked = |center: &str, more: &str| {
        network(&format!(
            r#"classes: [(name: "A", workload: Closed(population: 1), start: {{"F": 1}})],
            centers: [(name: "F", discipline: Fork, service: {{"A": (next: {{"P": 3}})}}),
                (name: "P", service: {{"A": (time: 1, next: {{"J": 1}})}}, {center}),
                (name: "J", discipline: Join, service: {{"A": (finish: 1)}})], {more}"#
        ))
    };
    let limited = forked("capacity: 2, when_full: Wait", "");
    assert_beyond(&limited, &[Capacity, ForkJoin, WaitOutside]);
    let region = r#"regions: [(name: "R", centers: ["P"], limit: 2)]"#;
    assert_beyond(&forked("", region), &[Region, ForkJoin]);
}

#[test]
fn a_channel_matters_only_if_two_transfers_can_meet() {
    let beyond = |workload: &str, servers, disks: &[&str], transfer: f64, expected: &[Feature]| {
        let disk = |name: &&str| format!(r#""{name}": (transfer: {transfer}, rotation: 0.1),"#);
        let disks: String = disks.iter().map(disk).collect();
        let channel = format!(r#"channels: [(name: "C", disks: {{{disks}}})]"#);
        assert_beyond(&two_disks(workload, servers, &channel), expected);
    };
    beyond(OPEN, 1, &["P", "Q"], 0.1, &[Channel]);
    beyond(&closed(2), 1, &["P", "Q"], 0.1, &[Channel]);
    beyond(&closed(2), 2, &["P"], 0.1, &[Channel]);
    beyond(&closed(1), 1, &["P", "Q"], 0.1, &[]);
    beyond(&closed(2), 1, &["P"], 0.1, &[]);
    beyond(&closed(2), 1, &["P", "Q"], 0.0, &[]);
}

#[test]
fn jobs_that_keep_off_a_channel_do_not_contend_for_it() {
    let network = network(
        r#"classes: [(name: "A", workload: Closed(population: 1)),
            (name: "B", workload: Closed(population: 5))],
        centers: [(name: "P", service: {"A": (time: 1)}), (name: "Q", service: {"A": (time: 1)}),
            (name: "Other", service: {"B": (time: 1)})],
        channels: [(name: "C", disks: {"P": (transfer: 0.1, rotation: 0.1),
            "Q": (transfer: 0.1, rotation: 0.1)})]"#,
    );
    assert_beyond(&network, &[]);
}

#[test]
fn the_steady_part_leaves_out_what_changes_with_time_and_nothing_else() {
    let left_out = |class: &str, center: &str| {
        let network = line(class, &[(center, "time: 1, shape: Constant")]);
        let (steady, left_out) = effect::steady_part(&network)?;
        assert_beyond(&steady, &[Variability]);
        Some(left_out)
    };
    let profile = format!("{OPEN}, profile: [(from: 0, factor: 2)]");
    assert_eq!(left_out(OPEN, ""), None);
    assert_eq!(left_out(&profile, "").unwrap(), ["the load profile of A"]);
    assert_eq!(
        left_out(OPEN, "shifts: [(from: 0, servers: 2)]").unwrap(),
        ["the shifts at c0"]
    );
}
