//! Markov chains: the cost estimate against the clock, and a call center's day.

use std::time::Instant;

use qnw::model::Network;
use qnw::solve::{Method, Options, Timeline, TransientMethod};
use ron::extensions::Extensions;

fn network(fields: &str) -> Network {
    let reader = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    let model = reader
        .from_str(&format!(r#"(name: "bench", {fields})"#))
        .expect("the model is well formed");
    Network::new(&model).expect("the model is complete")
}

/// The least of three times, and the last result.
fn timed<T>(work: impl Fn() -> T) -> (f64, T) {
    let once = || {
        let start = Instant::now();
        let result = work();
        (start.elapsed().as_secs_f64(), result)
    };
    let earlier = once().0.min(once().0);
    let (seconds, result) = once();
    (seconds.min(earlier), result)
}

/// One class `A` through `count` centers in a row, which have the `center` and `service` fields.
fn line(workload: &str, count: usize, center: &str, service: &str) -> String {
    let center = |index: usize| {
        let time = 0.5 + 0.1 * index as f64;
        format!(r#"(name: "{index}", {center} service: {{"A": (time: {time}, {service})}}),"#)
    };
    let centers: String = (0..count).map(center).collect();
    format!(r#"classes: [(name: "A", workload: {workload})], centers: [{centers}]"#)
}

fn two_classes(jobs: u32, discipline: &str, count: usize) -> String {
    let center = |index: usize| {
        let discipline = if index == 0 { discipline } else { "PS" };
        let time = 0.03 * (1 + index) as f64;
        format!(
            r#"(name: "{index}", discipline: {discipline}, service: {{"A": (time: {time}),
                "B": (time: 0.07)}}),"#
        )
    };
    let centers: String = (0..count).map(center).collect();
    let workload = format!("Closed(population: {jobs}, think: 1)");
    format!(
        r#"classes: [(name: "A", workload: {workload}, priority: 1),
            (name: "B", workload: {workload})],
        centers: [{centers}]"#
    )
}

fn estimates() {
    let fork = r#"classes: [(name: "A", workload: Closed(population: 30, think: 10))],
        centers: [(name: "split", discipline: Fork, service: {"A": ()}),
            (name: "a", service: {"A": (time: 0.3)}),
            (name: "b", service: {"A": (time: 0.25)}), (name: "c", service: {"A": (time: 0.2)}),
            (name: "merge", discipline: Join, service: {"A": ()})]"#;
    let closed = "Closed(population: 25, think: 10)";
    let cases = [
        ("priorities", two_classes(6, "PreemptivePriority", 5)),
        ("FCFS classes", two_classes(6, "Fcfs", 3)),
        ("Erlang times", line(closed, 3, "", "shape: Erlang(3)")),
        ("lost jobs", line("Open(rate: 1)", 4, "capacity: 7,", "")),
        (
            "blocking",
            line("Open(rate: 1)", 5, "capacity: 6, when_full: Block,", ""),
        ),
        (
            "failures",
            line(closed, 3, "failures: (up: 20, repair: 2),", ""),
        ),
        ("fork and join", fork.into()),
    ];
    let ctmc = Method::named("ctmc").expect("the method exists");
    println!("global balance   states      ms   measured / estimated   estimating / measured");
    for (name, fields) in cases {
        let network = network(&fields);
        let (estimating, estimate) = timed(|| ctmc.cost(&network));
        let (seconds, solution) = timed(|| ctmc.solve(&network, &Options::default()));
        let states = solution.expect("it solves").states.unwrap_or(0);
        println!(
            "{name:14} {states:8} {:7.1} {:22.2} {:23.4}",
            1e3 * seconds,
            seconds / estimate,
            estimating / seconds
        );
    }
}

/// Half hours with 100 to 200 agents at 95% load, and calls of three minutes. Times are in minutes.
fn call_center(patience: &str) -> Network {
    let mut profile = String::new();
    let mut shifts = String::new();
    for interval in 0..48 {
        let from = 30 * interval;
        let factor = 0.75 - 0.25 * (f64::from(interval) * std::f64::consts::TAU / 48.0).cos();
        profile += &format!("(from: {from}, factor: {factor}),");
        shifts += &format!("(from: {from}, servers: {}),", (200.0 * factor).round());
    }
    network(&format!(
        r#"period: 1440, classes: [(name: "calls", workload: Open(rate: 63.3),
            profile: [{profile}])],
        centers: [(name: "agents", servers: 200, deadline: 0.333, shifts: [{shifts}],
            service: {{"calls": (time: 3, {patience})}})]"#
    ))
}

fn days() {
    let ctmc = TransientMethod::named("ctmc").expect("the method exists");
    println!("\n48 intervals, 200 agents        one day, ms   four days / one day");
    for (name, patience) in [("patient", ""), ("impatient", "patience: (mean: 2)")] {
        let network = call_center(patience);
        for is_by_interval in [false, true] {
            let seconds = |days: u32| {
                let ends = (1..=48 * days).map(|interval| 30.0 * f64::from(interval));
                let timeline = Timeline::new(ends.collect()).expect("the times rise");
                let timeline = if is_by_interval {
                    timeline.by_interval()
                } else {
                    timeline
                };
                let solve = || ctmc.solve(&network, &timeline, &Options::default());
                timed(|| solve().expect("it solves")).0
            };
            let figures = if is_by_interval {
                "by interval"
            } else {
                "at instants"
            };
            let one = seconds(1);
            println!(
                "{name:10} {figures:20} {:11.0} {:21.2}",
                1e3 * one,
                seconds(4) / one
            );
        }
    }
}

fn main() {
    estimates();
    days();
}
