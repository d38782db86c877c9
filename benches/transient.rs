//! A call center's day by each method, how its time grows with the horizon, and the fluid's error.
//!
//! Run with `cargo bench --bench transient`.

use std::f64::consts::PI;
use std::time::Instant;

use qnw::model::{
    Center, Class, Discipline, Model, Network, Patience, ProfileStep, Service, Shift, Workload,
};
use qnw::solve::{Method, Options, Solution, Timeline, TransientMethod};

const RUNS: usize = 5;
const INTERVALS: usize = 48;
/// In minutes, as all times here.
const INTERVAL: f64 = 30.0;
const HANDLING: f64 = 4.0;

/// A day that repeats, with the most `agents` at noon and a fifth of them at midnight, at 95% load.
fn call_center(agents: f64, patience: Option<f64>) -> Network {
    let mut calls = Class::new(
        "calls",
        Workload::Open {
            rate: 0.95 * agents / HANDLING,
        },
    );
    let mut center = Center::new("Agents", Discipline::Fcfs);
    for index in 0..INTERVALS {
        let from = index as f64 * INTERVAL;
        let factor = 0.6 - 0.4 * (2.0 * PI * index as f64 / INTERVALS as f64).cos();
        calls.profile.push(ProfileStep::new(from, factor));
        center
            .shifts
            .push(Shift::new(from, (factor * agents).ceil() as u32));
    }
    let mut service = Service::new(HANDLING, 1.0);
    service.patience = patience.map(Patience::new);
    center.service.insert(calls.name.clone(), service);
    center.deadline = Some(1.0 / 3.0);
    let mut model = Model::new("day", vec![calls], vec![center]);
    model.period = Some(INTERVALS as f64 * INTERVAL);
    Network::new(&model).expect("the model is complete")
}

fn days(count: usize) -> Timeline {
    let ends = (1..=count * INTERVALS).map(|index| index as f64 * INTERVAL);
    Timeline::new(ends.collect()).expect("the times rise")
}

fn follow(method: &str, network: &Network, timeline: &Timeline) -> Vec<Solution> {
    let method = TransientMethod::named(method).expect("the method exists");
    let solutions = method.solve(network, timeline, &Options::default());
    solutions.expect("the method answers")
}

/// The best of a few runs, since other work on the machine can only add time.
fn seconds(method: &str, network: &Network, timeline: &Timeline) -> f64 {
    let run = |_| {
        let start = Instant::now();
        follow(method, network, timeline);
        start.elapsed().as_secs_f64()
    };
    (0..RUNS).map(run).fold(f64::INFINITY, f64::min)
}

fn print_times() {
    println!("48 intervals, 200 agents                    a day   ten days   ratio");
    for (title, method, patience, is_by_interval) in [
        ("ctmc", "ctmc", None, false),
        ("ctmc, by interval", "ctmc", None, true),
        ("ctmc, callers hang up", "ctmc", Some(2.0), false),
        (
            "ctmc, callers hang up, by interval",
            "ctmc",
            Some(2.0),
            true,
        ),
        ("fluid, callers hang up", "fluid", Some(2.0), false),
    ] {
        let network = call_center(200.0, patience);
        let [one, ten] = [1, 10].map(|count| match is_by_interval {
            true => seconds(method, &network, &days(count).by_interval()),
            false => seconds(method, &network, &days(count)),
        });
        println!("{title:40} {one:7.4} s {ten:8.4} s {:7.1}", ten / one);
    }
}

/// Closed `jobs` that think for 10 and then load a CPU to `load` times what it can do, and a disk
/// to half that.
fn crowd(jobs: u32, load: f64) -> Network {
    let users = Class::new(
        "users",
        Workload::Closed {
            population: jobs,
            think: 10.0,
        },
    );
    let center = |(name, share): (&str, f64)| {
        let mut center = Center::new(name, Discipline::ProcessorSharing);
        let time = share * load * 10.0 / f64::from(jobs);
        center
            .service
            .insert(users.name.clone(), Service::new(time, 1.0));
        center
    };
    let centers = [("CPU", 1.0), ("Disk", 0.5)].map(center);
    Network::new(&Model::new("crowd", vec![users], centers.into())).expect("the model is complete")
}

fn print_fluid_errors() {
    println!(
        "\nfluid against ctmc over the day: the largest error of the jobs present, as a share of \
         their peak"
    );
    for agents in [20.0, 200.0, 2000.0] {
        let network = call_center(agents, Some(2.0));
        let [fluid, exact] = ["fluid", "ctmc"].map(|method| {
            let course = follow(method, &network, &days(1));
            Vec::from_iter(course.iter().map(|at| at.centers[0].queue_length))
        });
        let gaps = fluid.iter().zip(&exact).map(|(a, b)| (a - b).abs());
        let share = gaps.fold(0.0, f64::max) / exact.iter().copied().fold(0.0, f64::max);
        println!("{agents:6} agents {:6.2}%", 100.0 * share);
    }

    println!(
        "\nfluid against mva at rest: the errors of throughput and response time, at three loads"
    );
    println!("   jobs                  0.5                  1.0                  1.5");
    for jobs in [10, 100, 1_000, 10_000, 100_000] {
        let mut line = format!("{jobs:7}");
        for load in [0.5, 1.0, 1.5] {
            let network = crowd(jobs, load);
            let [fluid, exact] = ["fluid", "mva"].map(|name| {
                let method = Method::named(name).expect("the method exists");
                let solution = method.solve(&network, &Options::default());
                solution.expect("the method answers").classes.remove(0)
            });
            let throughput = 100.0 * (fluid.throughput / exact.throughput - 1.0);
            let response_time = 100.0 * (fluid.response_time / exact.response_time - 1.0);
            line += &format!("   {throughput:+7.3}% {response_time:+8.3}%");
        }
        println!("{line}");
    }
}

fn main() {
    print_times();
    print_fluid_errors();
}
