//! When a run ends, and how far its intervals can be believed.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use super::helpers::*;
use crate::solve::Refusal;

#[test]
fn intervals_cover_the_exact_values_under_highly_variable_service() {
    let scv = 25.0;
    let network = queue(
        "Open(rate: 0.5)",
        "",
        &format!("time: 1, shape: Scv({scv})"),
    );
    let mut covered = [0; 3];
    for seed in 0..200 {
        let solution = solve(&network, &options(seed, 0.1)).unwrap();
        let (class, center) = (&solution.classes[0], &solution.centers[0]);
        let errors = [
            (class.response_time - (1.0 + (1.0 + scv) / 2.0)) / class.half_width["response_time"],
            (center.wait_probability.unwrap() - 0.5) / center.half_width["wait_probability"],
            (center.utilization - 0.5) / center.half_width["utilization"],
        ];
        for (count, error) in covered.iter_mut().zip(errors) {
            *count += usize::from(error.abs() <= 1.0);
        }
    }
    assert!(
        covered.iter().all(|count| (180..=199).contains(count)),
        "{covered:?}"
    );
}

#[test]
fn a_seed_gives_one_result_on_any_threads() {
    let network = queue(
        "Closed(population: 5, think: 3)",
        "discipline: ProcessorSharing",
        "time: 1",
    );
    let on = |threads: usize, options: Options| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| solve(&network, &options).unwrap())
    };
    let alone = on(1, options(7, 0.004));
    assert_eq!(alone, on(3, options(7, 0.004).observed(|_| {})));
    assert_ne!(alone, on(1, options(8, 0.004)));
}

#[test]
fn a_stop_returns_the_figures_so_far() {
    let network = queue("Open(rate: 0.5)", "", "time: 1");
    let (endless, told) = (options(1, 0.0), Arc::new(Mutex::new(None)));
    let (stop, partial) = (endless.stop.clone(), told.clone());
    let observed = endless.observed(move |progress| {
        stop.store(progress.partial.is_some(), Ordering::Relaxed);
        *partial.lock().unwrap() = progress.partial;
    });
    let solution = solve(&network, &observed).unwrap();
    let partial = told.lock().unwrap().take().unwrap();
    assert_eq!(
        (partial.stopped_by, solution.stopped_by),
        (None, Some(StoppedBy::Interrupt))
    );
    assert_eq!(partial.classes, solution.classes);
    assert_eq!(solve(&network, &endless), Err(Refusal::Stopped));
}

#[test]
fn the_time_cap_is_named() {
    let capped = Options {
        time_cap: Duration::ZERO,
        ..options(1, 1e-9)
    };
    let solution = solve(&queue("Open(rate: 0.5)", "", "time: 1"), &capped).unwrap();
    assert_eq!(solution.stopped_by, Some(StoppedBy::TimeCap));
    assert!(
        solution
            .warnings
            .iter()
            .any(|warning| warning.contains("time cap"))
    );
}

/// The jobs take some 40,000 visits to gather at the slower center, and the throughput is steady
/// all the while.
#[test]
fn a_long_warm_up_is_removed() {
    let solution = simulate(&network(
        r#"classes: [(name: "A", workload: Closed(population: 1000))],
        centers: [(name: "P", service: {"A": (time: 0.95)}),
            (name: "Q", service: {"A": (time: 1)})]"#,
    ));
    let center = &solution.centers[0];
    assert_near(
        center.queue_length,
        &center.half_width,
        "queue_length",
        0.95 / 0.05,
    );
}

fn behind_a_busy_class(workload: &str) -> Network {
    network(&format!(
        r#"classes: [(name: "A", workload: Closed(population: 1), priority: 1),
            (name: "B", workload: {workload})],
        centers: [(name: "CPU", discipline: PreemptivePriority, service: {{"A": (time: 1),
            "B": (time: 1)}})]"#
    ))
}

#[test]
fn a_starved_class_is_reported() {
    let solution = simulate(&behind_a_busy_class("Closed(population: 2)"));
    assert_eq!(
        (
            solution.classes[1].throughput,
            solution.classes[1].response_time
        ),
        (0.0, f64::INFINITY)
    );
    assert_eq!(
        solution.warnings,
        ["B is starved: its jobs wait at CPU, and none finished"]
    );
}

#[test]
fn an_unstable_network_is_refused_with_the_place() {
    let narrow_region = network(
        r#"classes: [(name: "B", workload: Open(rate: 1.05))],
        centers: [(name: "Q", discipline: Delay, service: {"B": (time: 1)})],
        regions: [(name: "memory", centers: ["Q"], limit: 1)]"#,
    );
    for (network, place) in [
        (narrow_region, "before memory"),
        (behind_a_busy_class("Open(rate: 0.1)"), "at CPU"),
    ] {
        let Err(Refusal::Unstable(why)) = solve(&network, &options(1, 0.01)) else {
            panic!("not refused")
        };
        assert!(
            why.starts_with(&format!("jobs of B keep piling up {place}")),
            "{why}"
        );
    }
}

#[test]
fn a_large_stable_network_is_not_taken_for_unstable() {
    assert_response_time(
        &simulate(&queue("Open(rate: 3000)", "discipline: Delay", "time: 1")),
        0,
        1.0,
    );
    assert_throughput(
        &simulate(&queue("Open(rate: 2)", "capacity: 3000", "time: 1")),
        0,
        1.0,
    );
}

#[test]
fn a_class_without_jobs_has_zeros() {
    for workload in ["Closed(population: 0)", "Open(rate: 0)"] {
        let solution = simulate(&queue(workload, "", "time: 1"));
        assert_eq!(
            (
                solution.classes[0].throughput,
                solution.classes[0].response_time
            ),
            (0.0, 0.0)
        );
        assert_eq!(solution.centers[0].distribution, [1.0]);
        assert_throughput(&simulate(&behind_a_busy_class(workload)), 0, 1.0);
    }
}

#[test]
fn extreme_inputs_give_figures_or_a_refusal() {
    let workloads = [
        "Closed(population: 1000000)",
        "Closed(population: 2, think: 1e18), shape: Scv(1e6)",
        "Open(rate: 1e18)",
    ];
    let centers = [
        "servers: 10000, lines: Shortest",
        "discipline: ProcessorSharing, speeds: [1e-18, 1e18]",
        "discipline: Ppcp([1e-18, 1e18])",
        "discipline: Bulk([1e18, 1e-18]), servers: 1000000",
    ];
    let services = [
        "time: 1e-18, visits: 1e18",
        "time: 1e18, visits: 1e-18",
        "time: 1, shape: Degenerate(0.999999)",
    ];
    let brief = Options {
        time_cap: Duration::ZERO,
        ..Options::default()
    };
    let mut answered = 0;
    for (workload, center) in workloads
        .iter()
        .flat_map(|workload| centers.map(|center| (workload, center)))
    {
        for solution in services
            .iter()
            .filter_map(|service| solve(&queue(workload, center, service), &brief).ok())
        {
            assert!(
                !format!("{solution:?}").contains("NaN"),
                "{workload}, {center}"
            );
            answered += 1;
        }
    }
    assert!(answered >= 12, "only {answered} were answered");
}

#[test]
fn more_jobs_than_memory_holds_are_refused() {
    let names = || (0..100).map(|class| format!("\"{class}\""));
    let classes: String = names()
        .map(|name| format!("(name: {name}, workload: Closed(population: 1000000)),"))
        .collect();
    let service: String = names().map(|name| format!("{name}: (time: 1),")).collect();
    let network = network(&format!(
        r#"classes: [{classes}], centers: [(name: "Q", service: {{{service}}})]"#
    ));
    assert!(matches!(
        solve(&network, &Options::default()),
        Err(Refusal::TooCostly(_))
    ));
}

fn budgeted(work: f64) -> Options {
    Options {
        work: Some(work),
        time_cap: Duration::ZERO,
        ..options(1, 1e-6)
    }
}

#[test]
fn a_fixed_amount_of_work_ignores_the_clock_and_the_threads() {
    let network = queue("Open(rate: 1.6)", "servers: 2", "time: 1, shape: Scv(2)");
    let on = |threads: usize, options: Options| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| solve(&network, &options).unwrap())
    };
    let alone = on(1, budgeted(0.02));
    assert_eq!(alone.stopped_by, Some(StoppedBy::Budget));
    assert_eq!(alone, on(3, budgeted(0.02).observed(|_| {})));
    let visits = |solution: Solution| solution.completions.unwrap() as f64;
    assert!((visits(on(2, budgeted(0.04))) / visits(alone) - 2.0).abs() < 0.05);
}

#[test]
fn a_fixed_amount_of_work_is_not_spent_on_what_is_known_at_once() {
    let network = queue(
        "Open(rate: 0.5), shape: Constant",
        "",
        "time: 1, shape: Constant",
    );
    let solution = solve(
        &network,
        &Options {
            precision: 0.01,
            ..budgeted(0.1)
        },
    )
    .unwrap();
    assert_eq!(solution.stopped_by, Some(StoppedBy::Precision));
    assert_eq!(solution.classes[0].waiting_time, Some(0.0));
}

#[test]
fn a_weak_run_says_why() {
    let cases = [
        ("Open(rate: 0.99)", "", "time: 1", "near saturation"),
        (
            "Open(rate: 0.5)",
            "",
            "time: 1, shape: LogNormal(30)",
            "rare long services at Q",
        ),
        (
            "Open(rate: 0.5)",
            "capacity: 12",
            "time: 1",
            "Q was seldom full",
        ),
        (
            "Open(rate: 0.5)",
            "",
            "time: 1, shape: Pareto(3)",
            "heavy a tail",
        ),
    ];
    for (class, center, service, cause) in cases {
        let warnings = solve(&queue(class, center, service), &budgeted(0.02))
            .unwrap()
            .warnings;
        assert!(
            warnings.iter().any(|warning| warning.contains(cause)),
            "{warnings:?}"
        );
    }
    let easy = solve(&queue("Open(rate: 0.5)", "", "time: 1"), &budgeted(0.02)).unwrap();
    assert_eq!(easy.warnings, [""; 0]);
}

#[test]
fn a_shape_with_no_variance_gets_no_interval() {
    let network = queue("Open(rate: 0.5)", "", "time: 1, shape: Pareto(1.5)");
    let solution = solve(&network, &budgeted(0.01)).unwrap();
    assert!(solution.classes[0].is_unsettled && solution.classes[0].half_width.is_empty());
    assert!(solution.centers[0].half_width.is_empty());
    assert!(
        solution
            .warnings
            .iter()
            .any(|warning| warning.contains("no variance"))
    );
}

/// The server is never idle, so the throughput is 1 and the response time is N - Z.
#[test]
fn a_crowd_starts_near_its_steady_state() {
    let network = queue("Closed(population: 100000, think: 50000)", "", "time: 1");
    let solution = solve(&network, &budgeted(0.02)).unwrap();
    assert!((solution.classes[0].response_time / 50_000.0 - 1.0).abs() < 0.02);
}

#[test]
fn a_fixed_amount_of_work_ends_once_the_figures_that_are_watched_are_known() {
    // A run that may be asked for any figure takes all of its work.
    let network = queue("Open(rate: 0.5)", "", "time: 1");
    let fixed = Options {
        work: Some(0.03),
        ..options(1, 0.05).needing(|_| true)
    };
    let visits = |options: &Options| solve(&network, options).unwrap().completions.unwrap();
    let unwatched = visits(&fixed);
    assert!(visits(&fixed.watching(|_| 0.0)) < unwatched);
    assert_eq!(visits(&fixed.watching(|_| 1.0)), unwatched);
}
