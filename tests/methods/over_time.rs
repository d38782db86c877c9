//! The transient methods against each other, on random models.

use std::cell::RefCell;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestCaseError;
use qnw::files::{self, Format};
use qnw::model::Network;
use qnw::solve::{Accuracy, CenterFigures, Options, Refusal, Solution, Timeline, TransientMethod};

use crate::generator;
use crate::palette::{self, Palette};

/// An exact figure may be so many 95% half-widths from a simulated one: over five standard errors.
const ALLOWANCE: f64 = 2.5;
/// A chain that takes more seconds than this is left out.
const QUICK: f64 = 0.05;

const PROFILES: &[&str] = &[
    "",
    "profile: [(from: 1, factor: 4), (from: 3, factor: 0.5)]",
    "profile: [(from: 0, factor: 3), (from: 2, factor: 0)], batch: [0.5, 0.5]",
];

/// Shifts and initial jobs beside what small chains can hold.
const CHAINS: Palette = Palette {
    centers: &[
        "shifts: [(from: 1, servers: 0), (from: 2.5, servers: 1)]",
        r#"initial: {"k0": 1}"#,
        "capacity: 3, shifts: [(from: 0, servers: 2), (from: 2, servers: 1)]",
        "discipline: ProcessorSharing, capacity: 3, shifts: [(from: 1, servers: 3), (from: 2, \
         servers: 0), (from: 3, servers: 1)]",
        "discipline: PreemptivePriority, capacity: 3, shifts: [(from: 0, servers: 0), (from: 2, \
         servers: 1)]",
        r#"servers: 2, capacity: 3, initial: {"k0": 2}"#,
        r#"discipline: Delay, initial: {"k0": 1}"#,
        r#"discipline: NonPreemptivePriority, capacity: 3, initial: {"k0": 2}"#,
        r#"failures: (up: 2, repair: 1), capacity: 3, initial: {"k0": 1}"#,
        r#"discipline: Bulk([1, 1.5]), capacity: 3, initial: {"k0": 2}"#,
        r#"servers: 2, server_speeds: [0.5, 2], capacity: 3, initial: {"k0": 1}"#,
        "capacity: 2, when_full: Block",
        "capacity: 1, when_full: Wait, shifts: [(from: 1, servers: 0), (from: 2, servers: 1)]",
        r#"capacity: 2, overflow: "NEXT""#,
    ],
    open_classes: PROFILES,
    models: &[
        "",
        "period: 4",
        r#"regions: [(name: "pool", centers: [ALL], limit: 2)]"#,
    ],
    ..palette::MARKOVIAN
};

/// Shifts beside every other feature.
const EVERYTHING: Palette = Palette {
    centers: &[
        "failures: (up: 2, repair: 1), shifts: [(from: 1, servers: 3), (from: 2, servers: 0), \
         (from: 3, servers: 1)]",
        "discipline: ProcessorSharing, failures: (up: 2, repair: 1), shifts: [(from: 1, servers: \
         2)]",
        "servers: 2, server_speeds: [0.5, 2], shifts: [(from: 1, servers: 1), (from: 3, servers: \
         2)]",
        "servers: 2, lines: Shortest, shifts: [(from: 1, servers: 0), (from: 3, servers: 2)]",
        "speeds: [1, 1.5], shifts: [(from: 1, servers: 0), (from: 3, servers: 2)]",
        r#"discipline: ShortestRemaining, initial: {"k0": 1}, shifts: [(from: 2, servers: 2)]"#,
        "discipline: Ppcp([0.5]), shifts: [(from: 1, servers: 0), (from: 2, servers: 1)]",
        "discipline: Bulk([1, 1.5]), shifts: [(from: 1, servers: 0), (from: 2, servers: 1)]",
        "discipline: LcfsPreemptive, shifts: [(from: 0, servers: 2), (from: 2, servers: 1)]",
        "discipline: NonPreemptivePriority, deadline: 1, shifts: [(from: 0, servers: 2), (from: \
         2, servers: 1)]",
        "capacity: 2, when_full: Block, shifts: [(from: 1, servers: 0), (from: 3, servers: 2)]",
        r#"capacity: 2, overflow: "NEXT", initial: {"k0": 1}"#,
        "discipline: Delay",
    ],
    open_classes: PROFILES,
    ..palette::EVERYTHING
};

fn method(name: &str) -> &'static TransientMethod {
    TransientMethod::named(name).unwrap()
}

fn follow(
    name: &str,
    network: &Network,
    timeline: &Timeline,
    precision: f64,
) -> Result<Vec<Solution>, Refusal> {
    let mut options = Options::default();
    options.precision = precision;
    method(name).solve(network, timeline, &options)
}

fn timeline() -> Timeline {
    Timeline::new(vec![0.5, 1.0, 2.25, 3.5, 6.0]).unwrap()
}

fn network(fields: &str) -> Network {
    let text = format!(r#"(version: 2, models: [(name: "test", {fields})])"#);
    let opened = files::read(text.as_bytes(), "test", Some(Format::Ron)).unwrap();
    Network::new(&opened.workspace.models[0]).unwrap()
}

fn figures(center: &CenterFigures) -> [(&'static str, Option<f64>); 9] {
    [
        ("queue_length", Some(center.queue_length)),
        ("utilization", Some(center.utilization)),
        ("throughput", Some(center.throughput)),
        ("waiting_jobs", center.waiting_jobs),
        ("waiting_time", center.waiting_time),
        ("wait_probability", center.wait_probability),
        ("service_level", center.service_level),
        ("loss_probability", center.loss_probability),
        ("abandon_probability", center.abandon_probability),
    ]
}

#[derive(Debug, Default)]
struct Counts {
    models: usize,
    figures: usize,
    covered: usize,
}

impl Counts {
    /// Holds every figure that both know against the simulation's interval.
    fn compare(&mut self, exact: &[Solution], simulated: &[Solution]) -> Result<(), TestCaseError> {
        self.models += 1;
        for (time, (exact, simulated)) in exact.iter().zip(simulated).enumerate() {
            prop_assert_eq!(exact.accuracy, Accuracy::Exact);
            for (ours, theirs) in exact.centers.iter().zip(&simulated.centers) {
                for ((name, truth), (_, estimate)) in figures(ours).into_iter().zip(figures(theirs))
                {
                    let Some((truth, estimate)) = truth.zip(estimate) else {
                        continue;
                    };
                    let gap = (truth - estimate).abs();
                    let width = theirs.half_width.get(name).unwrap_or(&0.0) + 1e-9;
                    prop_assert!(
                        gap <= ALLOWANCE * width,
                        "{name} of {} at time number {time} is {truth}, and simulated {estimate} \
                         ±{width}",
                        ours.name
                    );
                    self.figures += 1;
                    self.covered += usize::from(gap <= width);
                }
            }
        }
        Ok(())
    }

    fn assert_covering(&self, least_models: usize) {
        assert!(self.models >= least_models, "{self:?}");
        assert!(self.covered * 100 >= self.figures * 92, "{self:?}");
    }
}

/// Runs `check` on so many `cases`, and reports the simplest that fails.
fn for_each<S: Strategy>(
    cases: u32,
    models: S,
    check: impl Fn(S::Value, &mut Counts) -> Result<(), TestCaseError>,
) -> Counts {
    let counts = RefCell::new(Counts::default());
    let outcome =
        generator::runner(cases).run(&models, |model| check(model, &mut counts.borrow_mut()));
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
    counts.into_inner()
}

fn allowed(sample: &generator::Sample) -> Result<Network, TestCaseError> {
    let network = sample.network();
    network.ok_or_else(|| TestCaseError::reject("the language does not allow it"))
}

#[test]
fn the_chain_lies_in_the_simulations_intervals() {
    let timeline = timeline();
    let counts = for_each(150, generator::models(CHAINS), |sample, counts| {
        let network = allowed(&sample)?;
        let chain = method("ctmc");
        if chain.applies(&network, &timeline).is_err() || chain.cost(&network, &timeline) > QUICK {
            return Ok(());
        }
        match (
            follow("ctmc", &network, &timeline, 0.1),
            follow("sim", &network, &timeline, 0.1),
        ) {
            (Ok(exact), Ok(simulated)) => counts.compare(&exact, &simulated),
            (exact, simulated) => {
                let refusal = exact.and(simulated).unwrap_err().to_string();
                prop_assert!(refusal.contains("deadlock"), "{refusal}");
                Ok(())
            }
        }
    });
    counts.assert_covering(30);
}

#[test]
fn the_jobs_of_an_interval_fare_alike_in_the_chain_and_the_simulation() {
    let steps = || proptest::collection::vec(0..5_u32, 4);
    let extras = select(&["", "capacity: 6,", r#"initial: {"A": 5},"#][..]);
    let tempers = select(&["", "patience: (mean: 1.5)", "balk: [0, 0, 0.3]"][..]);
    let days = (
        steps(),
        steps(),
        extras,
        tempers,
        select(&["", "period: 4,"][..]),
    );
    let timeline = Timeline::new(vec![1.0, 2.0, 3.5, 6.0])
        .unwrap()
        .by_interval();
    let counts = for_each(30, days, |(loads, staff, extra, temper, period), counts| {
        let step = |(from, load)| format!("(from: {from}, factor: {})", 1 + load);
        let profile: Vec<String> = loads.iter().enumerate().map(step).collect();
        // The last shift has a server, so that everyone is served.
        let shift = |(from, &servers): (usize, &u32)| {
            format!(
                "(from: {from}, servers: {})",
                servers + u32::from(from == 3)
            )
        };
        let shifts: Vec<String> = staff.iter().enumerate().map(shift).collect();
        let network = network(&format!(
            r#"{period} classes: [(name: "A", workload: Open(rate: 0.8), profile: [{}])],
            centers: [(name: "Desk", deadline: 0.4, {extra} shifts: [{}],
                service: {{"A": (time: 0.9, {temper})}})]"#,
            profile.join(", "),
            shifts.join(", ")
        ));
        let simulated = follow("sim", &network, &timeline, 0.1).unwrap();
        prop_assert!(
            simulated
                .iter()
                .all(|at| at.centers[0].service_level.is_some())
        );
        counts.compare(
            &follow("ctmc", &network, &timeline, 0.1).unwrap(),
            &simulated,
        )
    });
    counts.assert_covering(30);
}

/// The most that the jobs at a center differ between two courses, as a share of the most at any
/// center.
fn largest_gap(ours: &[Solution], theirs: &[Solution]) -> f64 {
    let lengths = |course: &[Solution]| -> Vec<f64> {
        let centers = course.iter().flat_map(|at| &at.centers);
        centers.map(|center| center.queue_length).collect()
    };
    let theirs = lengths(theirs);
    let gaps = lengths(ours)
        .into_iter()
        .zip(&theirs)
        .map(|(a, b)| (a - b).abs());
    gaps.fold(0.0, f64::max) / theirs.iter().copied().fold(0.0, f64::max)
}

#[test]
fn the_three_methods_agree_on_crowds() {
    let workloads = select(
        &[
            "Open(rate: 300), profile: [(from: 1, factor: 3), (from: 3, factor: 0.5)]",
            "Open(rate: 600)",
            "Closed(population: 1500, think: 1.5)",
        ][..],
    );
    let staffing = select(
        &[
            "servers: 400",
            r#"servers: 200, initial: {"A": 900}"#,
            "servers: 300, capacity: 700",
            "shifts: [(from: 0, servers: 500), (from: 2, servers: 0), (from: 3, servers: 900)]",
        ][..],
    );
    let tempers = select(&["", "patience: (mean: 2)"][..]);
    let timeline = timeline();
    let counts = for_each(
        12,
        (workloads, staffing, tempers, 5..15_u32),
        |(workload, staff, temper, tenths), counts| {
            let network = network(&format!(
                r#"classes: [(name: "A", workload: {workload})],
            centers: [(name: "Desk", {staff}, service: {{"A": (time: {}, {temper})}})]"#,
                f64::from(tenths) / 10.0
            ));
            prop_assume!(method("fluid").applies(&network, &timeline).is_ok());
            let fluid = follow("fluid", &network, &timeline, 0.1).unwrap();
            let simulated = follow("sim", &network, &timeline, 0.1).unwrap();
            prop_assert!(largest_gap(&fluid, &simulated) < 0.04);
            if method("ctmc").cost(&network, &timeline) < 10.0 * QUICK {
                let exact = follow("ctmc", &network, &timeline, 0.1).unwrap();
                prop_assert!(largest_gap(&fluid, &exact) < 0.03);
                counts.compare(&exact, &simulated)?;
            }
            Ok(())
        },
    );
    counts.assert_covering(5);
}

#[test]
fn any_mix_of_features_is_followed_or_refused_with_its_cause() {
    let timeline = timeline().by_interval();
    let counts = for_each(100, generator::models(EVERYTHING), |sample, counts| {
        let network = allowed(&sample)?;
        let course = match follow("sim", &network, &timeline, 0.5) {
            Ok(course) => course,
            Err(refusal) => {
                let is_named = method("sim").applies(&network, &timeline).is_err();
                prop_assert!(
                    is_named || refusal.to_string().contains("deadlock"),
                    "{refusal}"
                );
                return Ok(());
            }
        };
        for center in course.iter().flat_map(|at| &at.centers) {
            let waiting = center.waiting_jobs.unwrap();
            prop_assert!((0.0..=center.queue_length + 1e-9).contains(&waiting));
            let shares = figures(center).map(|(_, share)| share.unwrap_or(0.0));
            prop_assert!(shares[5..].iter().all(|share| (0.0..=1.0).contains(share)));
            let out_of_use = center.down.unwrap_or(0.0) + center.blocked.unwrap_or(0.0);
            prop_assert!(out_of_use == 0.0 || center.utilization + out_of_use <= 1.0 + 1e-9);
        }
        counts.models += 1;
        Ok(())
    });
    assert!(counts.models >= 55, "{counts:?}");
}

/// A server that fails at the rate 1/2 and is mended at the rate 1 is up at time t with the
/// probability 2/3 + exp(-3t/2) / 3, on duty or not. A backlog keeps each such server busy.
#[test]
fn servers_fail_by_the_clock_through_their_shifts() {
    let network = network(
        r#"classes: [(name: "A", workload: Open(rate: 0))],
        centers: [(name: "Desk", initial: {"A": 200}, failures: (up: 2, repair: 1),
            service: {"A": (time: 0.5)},
            shifts: [(from: 0, servers: 1), (from: 1, servers: 0), (from: 2, servers: 4)])]"#,
    );
    let up_time = |from: f64, to: f64| {
        2.0 / 3.0 * (to - from) + ((-1.5 * from).exp() - (-1.5 * to).exp()) / 4.5
    };
    let timeline = Timeline::new(vec![1.5, 5.0]).unwrap();
    let worked = [
        up_time(0.0, 1.0),
        up_time(0.0, 1.0) + 4.0 * up_time(2.0, 5.0),
    ];
    for (at, worked) in follow("sim", &network, &timeline, 0.001)
        .unwrap()
        .iter()
        .zip(worked)
    {
        let center = &at.centers[0];
        let gap = (center.queue_length - (200.0 - 2.0 * worked)).abs();
        assert!(
            gap <= ALLOWANCE * center.half_width["queue_length"],
            "{center:?}"
        );
    }
}
