//! `qnw sweep`.

use std::path::PathBuf;

use super::complaint::Misuse;
use super::failure::Failure;
use super::input::{Percentiles, Simulation, Source};
use super::output::{self, Format, Output};
use super::transient;
use crate::files;
use crate::model::{SavedSweep, Series, Workspace};
use crate::report::text::{self, Role, Section};
use crate::report::{csv, json, sweep};
use crate::solve::{Method, Refusal};
use crate::study::plan::Plan;
use crate::study::transient::TimePlan;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Like 'A.population=1..20', '..=0..1:0.25', '..=1..1000:log' or '..=1,2,4' [default: the
    /// saved sweep]. A second --vary draws a curve for each of its values
    #[arg(long, value_name = "PARAMETER=VALUES")]
    vary: Vec<String>,
    /// A second parameter that moves in step, like 'CPU.servers=1..4'
    #[arg(long, value_name = "PARAMETER=VALUES")]
    with: Option<String>,
    /// The method; may be repeated [default: auto]
    #[arg(long, short, value_parser = Method::named, value_delimiter = ',')]
    method: Vec<&'static Method>,
    /// The figure to plot, like A.response_time or CPU.utilization
    #[arg(long, value_name = "FIGURE")]
    metric: Option<String>,
    /// What each curve stands for
    #[arg(long, value_enum)]
    series: Option<Curves>,
    /// Plot the error against the exact or simulated value
    #[arg(long)]
    error: bool,
    /// Also write the plot as an SVG picture
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    percentiles: Percentiles,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    simulation: Simulation,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Curves {
    Methods,
    Classes,
    Models,
}

impl Arguments {
    /// The saved sweep unless `--vary` starts afresh, with the other flags laid over it.
    fn sweep(&self, workspace: &Workspace) -> Option<SavedSweep> {
        let mut sweep = self
            .vary
            .first()
            .map(|vary| SavedSweep::new(vary))
            .or_else(|| workspace.sweep.clone())?;
        if !self.method.is_empty() {
            sweep.methods = self
                .method
                .iter()
                .map(|method| method.name().into())
                .collect();
        }
        sweep.with = self.with.clone().or(sweep.with);
        sweep.for_each = self.vary.get(1).cloned().or(sweep.for_each);
        sweep.metric = self.metric.clone().or(sweep.metric);
        sweep.series = self.series.map_or(sweep.series, |series| {
            [Series::Methods, Series::Classes, Series::Models][series as usize]
        });
        sweep.error |= self.error;
        Some(sweep)
    }
}

pub(super) fn run(arguments: Arguments, output: &Output) -> Result<(), Failure> {
    if arguments.vary.len() > 2 {
        return Err(Misuse::TooManyVaried.into());
    }
    let loaded = arguments.source.load_for(|workspace| {
        arguments
            .sweep(workspace)
            .is_some_and(|sweep| sweep.series == Series::Models)
    })?;
    let workspace = loaded.workspace();
    let wanted = arguments.sweep(workspace).ok_or(Misuse::NoSweep)?;
    if wanted.times().is_some() {
        let plan = TimePlan::new(workspace, loaded.index, &wanted)?;
        let options = arguments.simulation.options();
        let svg = arguments.svg.as_deref();
        return transient::show(&loaded, &plan, &options, arguments.format, svg, output);
    }
    let mut plan = Plan::new(workspace, loaded.index, &wanted)?;
    plan.wants_every_figure = arguments.format == Format::Json && arguments.metric.is_none();
    let options = arguments.percentiles.ask(arguments.simulation.options());
    let grid = output.with_progress(&options, |options| plan.solve(workspace, options));
    if !grid.iter().flatten().flatten().any(Result::is_ok) {
        loaded.network()?;
        return Err(grid[0][0]
            .clone()
            .and_then(Result::err)
            .unwrap_or(Refusal::Stopped)
            .into());
    }
    let chart = sweep::shown(workspace, &plan, &grid);
    if let Some(path) = &arguments.svg {
        output::notes(files::export(path, &chart.svg(&workspace.title))?.as_slice());
    }
    match arguments.format {
        Format::Json => output::json(&json::sweep(workspace, loaded.index, &plan, &grid))?,
        Format::Csv => {
            output::cautions(grid.iter().flatten().flatten().flatten());
            output::print(csv::sweep(&sweep::chart(workspace, &plan, &grid)).as_bytes())?
        }
        Format::Table => {
            let remarks = [
                Role::Quiet.wrap(&sweep::caption(workspace, &plan, &grid), output.width),
                sweep::warnings(&chart, &plan, &grid, output.width),
                sweep::gaps(&chart, output.width),
            ]
            .concat();
            let parts = [
                chart.printed(output.width, 18, output.is_ascii),
                sweep::table(&chart, output.width),
                remarks,
            ];
            output.lines(&text::stacked(parts.map(|lines| Section::new("", lines))))?;
        }
    }
    Ok(options.proceed()?)
}
