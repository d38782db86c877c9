//! The long form of the differential test:
//! `cargo bench --bench differential -- [MODELS [SKIP]] [separable|chains|everything]..`.
//!
//! It prints each random model on which a label does not keep its promise, or a method hangs.

#[path = "../tests/methods/generator.rs"]
mod generator;
#[path = "../tests/methods/palette.rs"]
mod palette;
#[path = "../tests/methods/verdict.rs"]
mod verdict;

use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use proptest::strategy::{Strategy, ValueTree};

/// Several times what the time caps allow all methods together on one model.
const PATIENCE: Duration = Duration::from_secs(60);

/// Runs `work`, and prints the model while that is still under way if it takes too long.
fn watched<T>(
    sample: &generator::Sample,
    work: impl FnOnce() -> Result<T, String>,
) -> Result<T, String> {
    let (done, watch) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let watcher = scope.spawn(move || {
            let is_late = watch.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout);
            if is_late {
                println!("still at work on\n    {sample:?}");
            }
            is_late
        });
        let outcome = work();
        drop(done);
        match watcher.join().unwrap() {
            true => Err("it took too long".into()),
            false => outcome,
        }
    })
}

fn main() -> ExitCode {
    let mut numbers = std::env::args().filter_map(|word| word.parse::<usize>().ok());
    let models = numbers.next().unwrap_or(500);
    let skipped = numbers.next().unwrap_or(0);
    let words: Vec<String> = std::env::args().collect();
    let mut faults = 0;
    let mut palettes = vec![
        ("separable", palette::SEPARABLE, 1),
        ("chains", palette::MARKOVIAN, 3),
        ("everything", palette::EVERYTHING, 6),
    ];
    let is_named = |name: &str| words.iter().any(|word| word == name);
    if palettes.iter().any(|(name, ..)| is_named(name)) {
        palettes.retain(|(name, ..)| is_named(name));
    }
    for (name, palette, share) in palettes {
        let mut runner = generator::runner(0);
        let strategy = generator::models(palette);
        let samples = std::iter::repeat_with(|| strategy.new_tree(&mut runner).unwrap().current());
        let valid = samples.filter_map(|sample| Some((sample.network()?, sample)));
        let mut counts = verdict::Counts::default();
        for (network, sample) in valid.skip(skipped).take(models * share / 10) {
            if let Err(fault) = watched(&sample, || verdict::check(&network, 0.01, &mut counts)) {
                println!("{fault}\n    {sample:?}");
                faults += 1;
            }
        }
        println!("{name}: {counts:?}");
    }
    println!("{faults} faults");
    ExitCode::from(u8::from(faults > 0))
}
