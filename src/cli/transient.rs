//! `qnw transient`.

use std::path::{Path, PathBuf};

use super::complaint::Setback;
use super::failure::Failure;
use super::input::{self, Loaded, Simulation, Source};
use super::output::{self, Format, Output};
use crate::files;
use crate::model::{SavedSweep, Series, Workspace};
use crate::report::{text, transient};
use crate::solve::{Options, Refusal, TransientMethod};
use crate::study::transient::{Course, Effort, TimePlan, is_of_arrivals, usual_times};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The times, like '0..60:5', '1,5,20' or '08:00..18:00:30min' [default: the saved ones, or
    /// until the model settles]
    #[arg(long, value_name = "TIMES", allow_hyphen_values = true)]
    at: Option<String>,
    /// The method; may be repeated [default: auto]
    #[arg(long, short, value_parser = TransientMethod::named, value_delimiter = ',')]
    method: Vec<&'static TransientMethod>,
    /// A figure to plot, like CPU.utilization; may be repeated [default: the jobs at each center]
    #[arg(long, value_name = "FIGURE")]
    metric: Vec<String>,
    /// Give waits, service levels and losses of the jobs that arrive between one time and the next
    #[arg(long)]
    by_interval: bool,
    /// Draw a curve for each value of a parameter, like 'CPU.servers=2,3,4'
    #[arg(long, value_name = "PARAMETER=VALUES")]
    vary: Option<String>,
    /// Also write the plot of the first figure as an SVG picture
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    simulation: Simulation,
}

impl Arguments {
    /// The saved sweep over time, unless `--at` starts afresh.
    fn saved<'a>(&self, workspace: &'a Workspace) -> Option<&'a SavedSweep> {
        let sweep = workspace.sweep.as_ref();
        sweep.filter(|sweep| self.at.is_none() && sweep.times().is_some())
    }

    fn plan(&self, loaded: &Loaded) -> Result<TimePlan, Failure> {
        let workspace = loaded.workspace();
        let model = loaded.model();
        let mut sweep = self.saved(workspace).cloned().unwrap_or_else(|| {
            let usual = || usual_times(model, workspace.unit);
            SavedSweep::over_time(&self.at.clone().unwrap_or_else(usual))
        });
        if !self.method.is_empty() {
            sweep.methods = self.method.iter().map(|own| own.name().into()).collect();
        }
        sweep.for_each = self.vary.clone().or(sweep.for_each);
        let mut metrics = input::metrics(&self.metric, model)?;
        let mut is_by_interval = self.by_interval;
        if metrics.is_empty() && !is_by_interval {
            metrics = input::metrics(sweep.metric.as_slice(), model)?;
            is_by_interval = metrics.iter().any(is_of_arrivals);
        }
        let plan = TimePlan::with_metrics(workspace, loaded.index, &sweep, metrics, is_by_interval);
        Ok(plan?)
    }
}

pub(super) fn run(arguments: Arguments, output: &Output) -> Result<(), Failure> {
    let loaded = arguments.source.load_for(|workspace| {
        let saved = arguments.saved(workspace);
        saved.is_some_and(|sweep| sweep.series == Series::Models)
    })?;
    let plan = arguments.plan(&loaded)?;
    let options = arguments.simulation.options();
    let svg = arguments.svg.as_deref();
    show(&loaded, &plan, &options, arguments.format, svg, output)
}

fn refusals(courses: &[Course]) -> Vec<String> {
    let outcomes = courses.iter().flat_map(|course| &course.outcomes);
    let refusals = outcomes.filter_map(|outcome| outcome.as_ref().err());
    let mut reasons: Vec<String> = refusals.map(Refusal::to_string).collect();
    reasons.dedup();
    reasons
}

/// Follows `plan` and prints it. It fails if no method answers.
pub(super) fn show(
    loaded: &Loaded,
    plan: &TimePlan,
    options: &Options,
    format: Format,
    svg: Option<&Path>,
    output: &Output,
) -> Result<(), Failure> {
    loaded.network()?;
    let workspace = loaded.workspace();
    let mut courses = output.with_progress(options, |options| {
        plan.follow(workspace, Effort::Full, options)
    });
    let mut outcomes = courses.iter().flat_map(|course| &course.outcomes);
    if outcomes.all(Result::is_err) {
        options.proceed()?;
        return Err(Setback::Reasons(refusals(&courses)).into());
    }
    if plan.has_chosen_metrics
        && let Some(why) = transient::why_empty(&transient::charts(plan, &courses, plan.units))
    {
        return Err(Setback::Reasons(vec![why.into()]).into());
    }
    if format == Format::Table || svg.is_some() {
        plan.settle(workspace, &mut courses, Effort::Full, options);
    }
    if let Some(path) = svg
        && let Some(chart) = transient::charts(plan, &courses, plan.units).first()
    {
        let picture = transient::readable(chart).svg(&workspace.title);
        output::notes(files::export(path, &picture)?.as_slice());
    }
    match format {
        Format::Json => output::json(&transient::json(&loaded.model().name, plan, &courses))?,
        Format::Csv => {
            let charts = transient::charts(plan, &courses, workspace.unit.into());
            output::print(transient::csv(charts, workspace.unit).as_bytes())?;
            output::notes(&transient::cautions(&courses));
            output::notes(&refusals(&courses));
        }
        Format::Table => {
            let sections = transient::sections(plan, &courses, output.width, output.is_ascii);
            output.lines(&text::stacked(sections))?;
        }
    }
    Ok(options.proceed()?)
}
