//! Simulation, global balance and MVA share no code that knows a discipline, so each checks the
//! others.

use qnw::files::{self, Format};
use qnw::model::Network;
use qnw::solve::{Accuracy, Method, Options, Solution};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const DISCIPLINES: [&str; 8] = [
    "Fcfs",
    "ProcessorSharing",
    "LcfsPreemptive",
    "Delay",
    "PreemptivePriority",
    "NonPreemptivePriority",
    "BiasedSharing",
    "Bulk([1, 1.4])",
];
const SHAPES: [&str; 5] = [
    "Exponential",
    "Exponential",
    "Erlang(2)",
    "Scv(3)",
    "Degenerate(0.3)",
];

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())]
    }

    fn time(&mut self) -> f64 {
        self.0.random_range(0.3..1.5)
    }
}

/// Two classes on two centers, of which the first has the discipline that is the seed's turn.
fn model(seed: u64, is_separable: bool) -> String {
    let dice = &mut Dice(Xoshiro256PlusPlus::seed_from_u64(seed));
    let is_open = !is_separable && dice.pick(&[false, false, true]);
    let mut center = |name: &str, discipline: &str| {
        let is_alike = is_separable && discipline == "Fcfs";
        let common = dice.time();
        // A batch that takes no time makes the order of simultaneous events matter.
        let shapes = if discipline.starts_with("Bulk") {
            &SHAPES[..4]
        } else {
            &SHAPES
        };
        let [a, b] = [(); 2].map(|()| {
            let (time, shape) = if is_alike {
                (common, SHAPES[0])
            } else {
                (dice.time(), dice.pick(shapes))
            };
            format!(
                "(time: {time}, visits: {}, shape: {shape})",
                dice.pick(&[0.6, 1.0, 2.0])
            )
        });
        let servers = match discipline {
            "LcfsPreemptive" if is_separable => "",
            "Delay" | "Bulk([1, 1.4])" => dice.pick(&["", "servers: 2,"]),
            _ if is_separable => dice.pick(&[
                "",
                "servers: 2,",
                "speeds: [1, 1.5],",
                "servers: 2, lines: Random,",
            ]),
            _ => dice.pick(&[
                "",
                "servers: 2,",
                "servers: 2, speeds: [1, 1.5],",
                "servers: 2, lines: Shortest,",
            ]),
        };
        let capacity = if is_open { "capacity: 3," } else { "" };
        format!(
            r#"(name: "{name}", discipline: {discipline}, {servers} {capacity} service: {{"A": {a},
                "B": {b}}})"#
        )
    };
    let turn = seed as usize % if is_separable { 4 } else { DISCIPLINES.len() };
    let centers = [
        center("x", DISCIPLINES[turn]),
        center("y", DISCIPLINES[seed as usize / 8 % 2]),
    ]
    .join(",");
    let regions = match dice.pick(&[0, 0, 0, 1, 2, 3, 4]) {
        _ if is_separable => "",
        1 => r#"(name: "r", centers: ["x", "y"], limit: 3, when_full: Drop)"#,
        2 => r#"(name: "r", centers: ["y"], limit: 1, when_full: Drop)"#,
        3 => {
            r#"(name: "r", centers: ["x", "y"], limit: 3, when_full: Drop,
                sizes: {"A": (mean: 3)})"#
        }
        4 => {
            r#"(name: "r", centers: ["x", "y"], limit: 3, when_full: Drop),
                (name: "s", centers: ["x"], limit: 2)"#
        }
        _ => "",
    };
    let second = match is_open {
        true => "Open(rate: 0.4)".into(),
        false => format!(
            "Closed(population: {}, think: {})",
            dice.pick(&[2, 3]),
            dice.pick(&[0.0, 2.0])
        ),
    };
    format!(
        r#"(version: 1, title: "random",
            models: [(name: "base", centers: [{centers}], regions: [{regions}], classes: [
            (name: "A", workload: Closed(population: 2, think: 4), priority: 1, weight: 3,
                shape: {}),
            (name: "B", workload: {second})])])"#,
        dice.pick(&SHAPES[..4])
    )
}

fn solve(text: &str, method: &str) -> Solution {
    let workspace = files::read(text.as_bytes(), "random", Some(Format::Ron))
        .unwrap()
        .workspace;
    let mut options = Options::default();
    options.precision = 0.015;
    Method::named(method)
        .unwrap()
        .solve(&Network::new(&workspace.models[0]).unwrap(), &options)
        .unwrap()
}

/// Each figure by name, with its half-width.
fn figures(solution: &Solution) -> Vec<(String, f64, f64)> {
    let mut all = Vec::new();
    for (index, class) in solution.classes.iter().enumerate() {
        let mut add = |place: &str, name: &str, value: f64, half_width: Option<&f64>| {
            all.push((
                format!("{name} of {} {place}", class.name),
                value,
                half_width.copied().unwrap_or(0.0),
            ));
        };
        add(
            "",
            "throughput",
            class.throughput,
            class.half_width.get("throughput"),
        );
        add(
            "",
            "response_time",
            class.response_time,
            class.half_width.get("response_time"),
        );
        for center in &solution.centers {
            let here = &center.classes[index];
            add(
                &center.name,
                "queue_length",
                here.queue_length,
                here.half_width.get("queue_length"),
            );
            add(
                &center.name,
                "utilization",
                here.utilization,
                here.half_width.get("utilization"),
            );
        }
    }
    all
}

fn assert_agree(text: &str, method: &str) {
    let exact = solve(text, "ctmc");
    let other = solve(text, method);
    assert_eq!(exact.accuracy, Accuracy::Exact, "{text}");
    for ((name, expected, _), (_, found, half_width)) in
        figures(&exact).into_iter().zip(figures(&other))
    {
        // Two and a half half-widths are five standard deviations.
        let margin = 2.5 * half_width + 1e-9 * expected;
        assert!(
            (found - expected).abs() <= margin,
            "{name}: {method} gives {found}, ctmc {expected}, in\n{text}"
        );
    }
}

#[test]
fn simulation_agrees_with_global_balance() {
    for seed in 0..64 {
        assert_agree(&model(seed, false), "sim");
    }
}

#[test]
fn mva_agrees_with_global_balance_on_separable_networks() {
    for seed in 0..48 {
        assert_agree(&model(seed, true), "mva");
    }
}
