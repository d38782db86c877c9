//! The command line: one file per subcommand.

mod accuracy;
mod compare;
mod complaint;
mod convert;
mod derive;
mod draw;
mod examples;
mod failure;
mod fit;
mod help;
mod input;
mod output;
mod progress;
mod queue;
mod seek;
mod solve;
mod staff;
mod sweep;
mod transient;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::files;
use crate::model::names;
use complaint::{Misuse, Setback};
use failure::Failure;

/// Build queueing network models and solve them as you type.
#[derive(Parser)]
#[command(name = "qnw", version, max_term_width = help::WIDTH, after_help = help::method_names())]
struct Arguments {
    /// A .ron, .jsimg, .jmva or .csv file, or an example, for the workbench
    file: Option<PathBuf>,
    /// Draw with ASCII only [default: unless the locale is UTF-8]
    #[arg(long, global = true, display_order = 900)]
    ascii: bool,
    /// Threads to solve with [default: one per core]
    #[arg(long, global = true, display_order = 900, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a model
    #[command(after_help = help::methods())]
    Solve(solve::Arguments),
    /// Set methods with their errors, or models, side by side
    Compare(compare::Arguments),
    /// Solve a model at each value of a parameter, and plot it
    #[command(after_help = help::figures())]
    Sweep(sweep::Arguments),
    /// Follow a model over time: a backlog, a rush, a day's shifts
    #[command(after_help = help::transient_methods())]
    Transient(transient::Arguments),
    /// Find the value that just meets goals, or the cheapest setting
    #[command(after_help = help::figures())]
    Seek(seek::Arguments),
    /// Solve or size one queue, given in Kendall's notation
    #[command(after_help = help::figures())]
    Queue(queue::Arguments),
    /// Draw a network, with its loads
    Draw(draw::Arguments),
    /// Find the fewest servers in each interval of a day
    #[command(after_help = staff::EXAMPLE)]
    Staff(staff::Arguments),
    /// Measure each method's error over many random models
    Accuracy(accuracy::Arguments),
    /// Convert between .ron, .jsimg, .jmva, .csv and .tsv
    Convert(convert::Arguments),
    /// Add a flow-equivalent model, or one with simulated demands
    Derive(derive::Arguments),
    /// Fit shapes to a mean and a spread, percentiles or measured times
    Fit(fit::Arguments),
    /// List the built-in examples, or print one
    Examples(examples::Arguments),
    /// Print a completion script for a shell
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

/// Runs the program with the process's own arguments.
pub fn run() -> ExitCode {
    let (status, message) = match arguments().and_then(dispatch) {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Refused(why)) => (1, why.to_string()),
        Err(Failure::Usage(why)) => (2, why.to_string()),
        Err(Failure::Interrupted) => (130, "interrupted".into()),
    };
    output::tell(&format!("qnw: {message}"));
    ExitCode::from(status)
}

/// A misspelt or missing subcommand is taken for a file, of which the parser's own error says
/// nothing.
fn arguments() -> Result<Arguments, Failure> {
    Arguments::try_parse().map_err(|error| {
        let first = std::env::args_os().nth(1).unwrap_or_default();
        let first = first.to_string_lossy();
        let program = Arguments::command();
        let is_meant = first.starts_with('-') || program.find_subcommand(&*first).is_some();
        if is_meant || error.kind() != clap::error::ErrorKind::UnknownArgument {
            error.exit();
        }
        let path = Path::new(&*first);
        if path.exists() || files::example_at(path).is_some() {
            return Misuse::NoCommand(first.into()).into();
        }
        let commands = program.get_subcommands().map(clap::Command::get_name);
        let cure = names::suggest(&first, commands);
        let word = first.into();
        Misuse::NotACommand { word, cure }.into()
    })
}

fn dispatch(arguments: Arguments) -> Result<(), Failure> {
    if let Some(threads) = arguments.threads {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global();
        pool.map_err(|cause| Setback::NoThreads { threads, cause })?;
    }
    let output = output::Output::new(arguments.ascii);
    let Some(command) = arguments.command else {
        return crate::tui::run(arguments.file.as_deref(), output.is_ascii)
            .map_err(Failure::refused);
    };
    if let Some(file) = arguments.file {
        return Err(Misuse::FileBeforeCommand(file).into());
    }
    match command {
        Command::Solve(arguments) => solve::run(arguments, &output),
        Command::Compare(arguments) => compare::run(arguments, &output),
        Command::Sweep(arguments) => sweep::run(arguments, &output),
        Command::Transient(arguments) => transient::run(arguments, &output),
        Command::Seek(arguments) => seek::run(arguments, &output),
        Command::Queue(arguments) => queue::run(arguments, &output),
        Command::Draw(arguments) => draw::run(arguments, &output),
        Command::Staff(arguments) => staff::run(arguments, &output),
        Command::Accuracy(arguments) => accuracy::run(arguments, &output),
        Command::Convert(arguments) => convert::run(arguments),
        Command::Derive(arguments) => derive::run(arguments),
        Command::Fit(arguments) => fit::run(arguments, &output),
        Command::Examples(arguments) => examples::run(arguments, &output),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "qnw", &mut script);
            output::print(&script)
        }
        Command::Man => {
            output::print(&help::manual_page(Arguments::command()).map_err(Failure::refused)?)
        }
    }
}
