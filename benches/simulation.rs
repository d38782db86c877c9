//! The simulator: its time per visit, what its control variates gain, and how often its intervals
//! cover.
//!
//! `cargo bench --bench simulation -- [growth] [variance]` runs the parts that are named, or both.

mod kinds;

use std::time::Duration;

use qnw::model::{Center, Class, Discipline, Model, Network, Service, Workload};
use qnw::solve::{ClassFigures, Method, Options, Solution};
use qnw::study::Family;

const RUNS: usize = 3;
/// The gain is taken over so many models of a kind, and the coverage on the one of median cost.
const MODELS: u64 = 8;
const SEEDS: u64 = 200;
/// The precision of those runs, and that of the run which gives the true values.
const PRECISION: f64 = 0.05;
const TRUE_PRECISION: f64 = 0.005;

/// A CPU and its disks. Most of the jobs crowd at the CPU, whose discipline is the one under test.
fn central_server(discipline: &Discipline, jobs: u32, disks: u32) -> Network {
    let mut classes = ["A", "B"].map(|name| {
        Class::new(
            name,
            Workload::Closed {
                population: jobs / 2,
                think: 10.0,
            },
        )
    });
    classes[0].priority = 1;
    classes[0].weight = 2.0;
    let center = |name: &str, discipline: Discipline, service: Service| {
        let mut center = Center::new(name, discipline);
        center.service = classes
            .iter()
            .map(|class| (class.name.clone(), service.clone()))
            .collect();
        center
    };
    let mut centers = vec![center("CPU", discipline.clone(), Service::new(0.5, 8.0))];
    let disk = Service::new(1.0, 8.0 / f64::from(disks));
    centers.extend(
        (0..disks).map(|index| center(&format!("Disk {index}"), Discipline::Fcfs, disk.clone())),
    );
    Network::new(&Model::new("bench", classes.into(), centers)).expect("the model is complete")
}

/// A ring of equal centers with two jobs each, so that most of them are busy at any time.
fn ring(discipline: &Discipline, centers: u32) -> Network {
    let class = Class::new(
        "A",
        Workload::Closed {
            population: 2 * centers,
            think: 0.0,
        },
    );
    let center = |index| {
        let mut center = Center::new(&format!("Center {index}"), discipline.clone());
        center
            .service
            .insert(class.name.clone(), Service::new(1.0, 1.0));
        center
    };
    let centers = (0..centers).map(center).collect();
    Network::new(&Model::new("bench", vec![class], centers)).expect("the model is complete")
}

/// The best of a few runs, since other work on the machine can only add time.
fn nanoseconds_per_visit(network: &Network) -> f64 {
    let mut options = Options::default();
    options.precision = 0.0;
    options.time_cap = Duration::from_millis(500);
    let run = |_| {
        let solution = Method::named("sim")
            .expect("the method exists")
            .solve(network, &options)
            .expect("it is stable");
        1e9 * solution.seconds / solution.completions.expect("a simulation counts visits") as f64
    };
    (0..RUNS).map(run).fold(f64::INFINITY, f64::min)
}

fn row(label: &str, network: impl Fn(u32) -> Network) {
    let [usual, tenfold, hundredfold] =
        [1, 10, 100].map(|factor| nanoseconds_per_visit(&network(factor)));
    println!(
        "{label:<40} {usual:>8.1} {:>8.2} {:>8.2}",
        tenfold / usual,
        hundredfold / usual
    );
}

/// The time per visit, as the jobs and the centers grow tenfold and a hundredfold.
fn growth() {
    println!(
        "{:<40} {:>8} {:>8} {:>8}",
        "what grows", "ns at 1x", "10x / 1x", "100x / 1x"
    );
    use Discipline::*;
    for discipline in [
        Fcfs,
        ProcessorSharing,
        BiasedSharing,
        PreemptivePriority,
        LcfsPreemptive,
    ] {
        row(&format!("10 jobs, {discipline:?}"), |factor| {
            central_server(&discipline, 10 * factor, 4)
        });
    }
    for discipline in [Fcfs, ProcessorSharing] {
        row(
            &format!("5 centers and 10 jobs, {discipline:?}"),
            |factor| ring(&discipline, 5 * factor),
        );
    }
}

/// The precision alone ends the run, so the result does not depend on the machine.
fn simulated(network: &Network, seed: u64, precision: f64) -> Solution {
    let mut options = Options::default();
    options.seed = seed;
    options.precision = precision;
    options.time_cap = Duration::from_secs(3600);
    let sim = Method::named("sim").expect("the method exists");
    sim.solve(network, &options).expect("it is stable")
}

/// The variance of the response times without control variates over that with them, both from the
/// same replications. A run that gains nothing has no such note.
fn gain(solution: &Solution) -> f64 {
    let mut notes = solution.notes.iter();
    let Some(note) = notes.find(|note| note.starts_with("control variates")) else {
        return 1.0;
    };
    let number = note.rsplit(' ').next().and_then(|word| word.parse().ok());
    number.expect("the note ends in the gain")
}

/// The share of the intervals of the response times that hold the true value.
fn coverage(network: &Network) -> f64 {
    let truth = simulated(network, 0, TRUE_PRECISION);
    let covers = |(found, truth): &(&ClassFigures, &ClassFigures)| {
        (found.response_time - truth.response_time).abs() <= found.half_width["response_time"]
    };
    let mut covered = 0;
    for seed in 1..=SEEDS {
        let run = simulated(network, seed, PRECISION);
        covered += run
            .classes
            .iter()
            .zip(&truth.classes)
            .filter(covers)
            .count();
    }
    covered as f64 / (SEEDS as f64 * truth.classes.len() as f64)
}

fn variance() {
    println!("\n| kind | gain | least | most | coverage |\n|---|---|---|---|---|");
    for family in Family::all()
        .iter()
        .filter(|family| kinds::APPLIED.contains(&family.name()))
    {
        let network = |number| Network::new(&family.model(number)).expect("the model is complete");
        let mut runs: Vec<(u64, Solution)> = (1..=MODELS)
            .map(|number| (number, simulated(&network(number), 1, PRECISION)))
            .collect();
        runs.sort_by_key(|(_, run)| run.completions);
        let (median, _) = runs[(runs.len() - 1) / 2];
        let gains: Vec<f64> = runs.iter().map(|(_, run)| gain(run)).collect();
        println!(
            "| {} | {:.1} | {:.1} | {:.1} | {:.1}% |",
            family.name(),
            gains.iter().product::<f64>().powf(1.0 / MODELS as f64),
            gains.iter().copied().fold(f64::INFINITY, f64::min),
            gains.iter().copied().fold(0.0, f64::max),
            100.0 * coverage(&network(median))
        );
    }
}

fn main() {
    let is_given = |part: &str| std::env::args().any(|word| word == part);
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !is_given("--bench") {
        return;
    }
    if is_given("growth") || !is_given("variance") {
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build();
        one_thread.expect("a thread can start").install(growth);
    }
    if is_given("variance") || !is_given("growth") {
        variance();
    }
}
