//! Simulation against global balance, on random small networks with every feature that both know.

use super::helpers::*;
use crate::solve::markov::ctmc;
use crate::solve::sim::random::Random;

const DISCIPLINES: [&str; 8] = [
    "Fcfs",
    "ProcessorSharing",
    "LcfsPreemptive",
    "PreemptivePriority",
    "NonPreemptivePriority",
    "BiasedSharing",
    "Delay",
    "Bulk([1, 1.4])",
];

fn pick<'a>(random: &mut Random, choices: &[&'a str]) -> &'a str {
    choices[random.below(choices.len()).0]
}

fn random_center(random: &mut Random, name: &str, discipline: &str) -> String {
    let has_speeds = !matches!(discipline, "Delay" | "Bulk([1, 1.4])");
    let servers = pick(
        random,
        &[
            "",
            "",
            "servers: 2,",
            "servers: 2, lines: Random,",
            "servers: 2, lines: Shortest,",
        ],
    );
    let speeds = if has_speeds {
        pick(random, &["", "", "speeds: [0.8, 1.5, 1.9],"])
    } else {
        ""
    };
    let [first, second] = [(); 2].map(|()| {
        let shape = pick(
            random,
            &[
                "Exponential",
                "Exponential",
                "Exponential",
                "Erlang(2)",
                "Scv(3)",
                "Degenerate(0.3)",
            ],
        );
        format!(
            "time: {}, visits: {}, shape: {shape}",
            0.2 + 0.6 * random.uniform(),
            pick(random, &["0.5", "1", "2"])
        )
    });
    format!(
        r#"(name: "{name}", discipline: {discipline}, {servers} {speeds} capacity: 4,
            service: {{"A": ({first}), "B": ({second})}})"#
    )
}

fn random_model(seed: usize) -> String {
    let random = &mut Random::new(seed as u64);
    let first = pick(
        random,
        &[
            "Closed(population: 2, think: 3)",
            "Closed(population: 2, think: 2), shape: Erlang(2)",
        ],
    );
    let second = pick(
        random,
        &[
            "Closed(population: 2)",
            "Closed(population: 2, think: 1)",
            "Open(rate: 0.4)",
        ],
    );
    let when_full = if second.starts_with("Open") {
        "Drop"
    } else {
        "Wait"
    };
    let outer =
        format!(r#"(name: "outer", centers: ["P", "Q"], limit: 3, when_full: {when_full})"#);
    let inner = format!(
        r#"(name: "inner", centers: ["P"], limit: 3, when_full: {when_full},
            sizes: {{"A": (mean: 2)}})"#
    );
    let both = format!("{inner}, {outer}");
    let regions = if second.starts_with("Open") {
        pick(random, &[&outer, &both])
    } else {
        pick(random, &["", "", &inner, &both])
    };
    let other = pick(random, &DISCIPLINES);
    format!(
        r#"classes: [(name: "A", workload: {first}, priority: 1, weight: 4),
            (name: "B", workload: {second})],
        centers: [{}, {}], regions: [{regions}]"#,
        random_center(random, "P", DISCIPLINES[seed % DISCIPLINES.len()]),
        random_center(random, "Q", other),
    )
}

#[test]
fn simulation_agrees_with_global_balance() {
    let mut misses = Vec::new();
    for seed in 0..32 {
        let model = random_model(seed);
        let network = network(&model);
        let exact = ctmc::solve(&network, &Options::default()).unwrap();
        let simulated = solve(&network, &options(seed as u64, 0.02)).unwrap();
        let mut hold = |name: &str, value: f64, half_widths: &HalfWidths, expected: f64| {
            // Five standard errors, since there are hundreds of figures.
            if (value - expected).abs() > 2.5 * half_widths[name] + 1e-9 {
                misses.push(format!(
                    "{seed}: {name} is {value} ± {}, not {expected}, in {model}",
                    half_widths[name]
                ));
            }
        };
        for (class, exact) in simulated.classes.iter().zip(&exact.classes) {
            hold(
                "throughput",
                class.throughput,
                &class.half_width,
                exact.throughput,
            );
            hold(
                "response_time",
                class.response_time,
                &class.half_width,
                exact.response_time,
            );
        }
        // Whether a job waits for a service of no length is a matter of convention.
        let waits_are_clear = !model.contains("Degenerate");
        for (center, exact) in simulated.centers.iter().zip(&exact.centers) {
            for (name, pair) in [
                (
                    "wait_probability",
                    center
                        .wait_probability
                        .zip(exact.wait_probability)
                        .filter(|_| waits_are_clear),
                ),
                (
                    "loss_probability",
                    center.loss_probability.zip(exact.loss_probability),
                ),
            ] {
                if let Some((value, expected)) = pair {
                    hold(name, value, &center.half_width, expected);
                }
            }
            for (service, exact) in center.classes.iter().zip(&exact.classes) {
                hold(
                    "queue_length",
                    service.queue_length,
                    &service.half_width,
                    exact.queue_length,
                );
                hold(
                    "utilization",
                    service.utilization,
                    &service.half_width,
                    exact.utilization,
                );
            }
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}
