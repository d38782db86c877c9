//! `qnw fit`.

use std::path::PathBuf;

use super::complaint::Setback;
use super::failure::Failure;
use super::output::{self, Format, Output};
use crate::files;
use crate::model::fit::{Column, Statement};
use crate::model::{Mistake, TimeUnit, number};
use crate::report::shapes;

#[derive(clap::Args)]
#[command(
    override_usage = "qnw fit [OPTIONS] <--mean|--least|--p50|--samples>",
    group = clap::ArgGroup::new("known").required(true).args(["variance", "deviation", "least", "p50", "samples"]),
    group = clap::ArgGroup::new("tail").args(["p90", "p95", "p99"]).requires("p50"),
)]
pub(super) struct Arguments {
    /// The measured mean, in seconds unless it names a unit
    #[arg(long, value_name = "TIME", value_parser = time, conflicts_with_all = ["least", "p50", "samples"])]
    mean: Option<Time>,
    /// The measured variance, in seconds squared
    #[arg(long, value_parser = number::plain, requires = "mean")]
    variance: Option<f64>,
    /// The standard deviation
    #[arg(long, value_name = "TIME", value_parser = time, requires = "mean", visible_alias = "sd")]
    deviation: Option<Time>,
    /// The least time, with --likeliest and --most
    #[arg(long, value_name = "TIME", value_parser = time, requires_all = ["likeliest", "most"], alias = "min")]
    least: Option<Time>,
    /// The likeliest time
    #[arg(long, value_name = "TIME", value_parser = time, requires = "least", alias = "mode")]
    likeliest: Option<Time>,
    /// The longest time
    #[arg(long, value_name = "TIME", value_parser = time, requires = "least", alias = "max")]
    most: Option<Time>,
    /// The median, with one of the next three
    #[arg(long, value_name = "TIME", value_parser = time, requires = "tail", alias = "median")]
    p50: Option<Time>,
    /// The time that 90% are within
    #[arg(long, value_name = "TIME", value_parser = time)]
    p90: Option<Time>,
    /// The time that 95% are within
    #[arg(long, value_name = "TIME", value_parser = time)]
    p95: Option<Time>,
    /// The time that 99% are within
    #[arg(long, value_name = "TIME", value_parser = time)]
    p99: Option<Time>,
    /// A file with a column of measured times; - is standard input
    #[arg(long, value_name = "FILE")]
    samples: Option<PathBuf>,
    /// Which column, by its heading or its number
    #[arg(long, value_name = "NAME", requires = "samples")]
    column: Option<String>,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// A time with the unit in which it was typed.
#[derive(Clone, Copy, Default)]
struct Time {
    seconds: f64,
    unit: TimeUnit,
}

fn time(text: &str) -> Result<Time, Mistake> {
    Ok(Time {
        seconds: number::time(text, TimeUnit::Seconds)?,
        unit: number::time_unit(text).unwrap_or_default(),
    })
}

fn seconds(time: Option<Time>) -> f64 {
    time.unwrap_or_default().seconds
}

impl Arguments {
    /// The parser has seen to it that one set of flags is whole.
    fn statement(&self) -> Statement {
        let mean = seconds(self.mean);
        let tails = [(90.0, self.p90), (95.0, self.p95), (99.0, self.p99)];
        if let Some((rank, tail)) = tails.into_iter().find(|(_, tail)| tail.is_some()) {
            Statement::Percentiles([(50.0, seconds(self.p50)), (rank, seconds(tail))])
        } else if let Some(variance) = self.variance {
            Statement::Variance { mean, variance }
        } else if self.deviation.is_some() {
            Statement::Deviation {
                mean,
                deviation: seconds(self.deviation),
            }
        } else {
            Statement::ThreePoints {
                least: seconds(self.least),
                likeliest: seconds(self.likeliest),
                most: seconds(self.most),
            }
        }
    }

    /// What is known, in seconds, and the unit for the answer.
    fn known(&self) -> Result<(Statement, TimeUnit), Failure> {
        let Some(path) = &self.samples else {
            let typical = self.mean.or(self.likeliest).or(self.p50);
            return Ok((self.statement(), typical.unwrap_or_default().unit));
        };
        let in_file = |mistake| Setback::BadSamples {
            path: path.clone(),
            mistake,
        };
        let column =
            Column::read(&files::text_of(path)?, self.column.as_deref()).map_err(in_file)?;
        let times = column.times(TimeUnit::Seconds).map_err(in_file)?;
        Ok((Statement::Samples(times), column.unit().unwrap_or_default()))
    }
}

pub(super) fn run(arguments: Arguments, output: &Output) -> Result<(), Failure> {
    let (statement, unit) = arguments.known()?;
    let fitted = statement.fit().map_err(Failure::refused)?;
    match arguments.format {
        Format::Json => output::json(&shapes::json(&fitted)),
        Format::Csv => output::print(shapes::csv(&fitted).as_bytes()),
        Format::Table => output.lines(&shapes::lines(&fitted, unit, output.width, output.is_ascii)),
    }
}
