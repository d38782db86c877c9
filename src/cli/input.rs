//! The arguments that most subcommands share: which model, and how to solve it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::complaint::{Misuse, Setback};
use super::failure::Failure;
use super::output;
use crate::files::{self, Opened};
use crate::model::parameter::{Field, Owner};
use crate::model::{
    Mistake, Model, Network, Parameter, Problem, TimeUnit, Units, Workspace, number,
};
use crate::solve::solution::Percentile;
use crate::solve::{self, Options};
use crate::study::{self, Goal, Metric, StudyError};

#[derive(clap::Args)]
pub(super) struct Source {
    /// A .ron, .jsimg, .jmva or .csv file, the name of an example, or - for standard input
    file: PathBuf,
    /// The model to use [default: the first]
    #[arg(long, value_name = "NAME")]
    model: Option<String>,
    /// Change a parameter first, like 'CPU.servers=4'; may be repeated
    #[arg(long, value_name = "PARAMETER=VALUE")]
    set: Vec<String>,
}

#[derive(clap::Args)]
pub(super) struct Simulation {
    /// Where a simulation's random numbers start
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The relative 95% half-width at which a simulation ends
    #[arg(long, value_name = "SHARE", default_value = "0.01", value_parser = precision)]
    precision: f64,
    /// The longest that one simulation runs
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = time_cap)]
    time_cap: Duration,
}

#[derive(clap::Args)]
pub(super) struct Percentiles {
    /// The percentiles of response time and wait to give, like 50,95,99.9
    #[arg(long = "percentiles", value_name = "LIST", value_delimiter = ',', value_parser = rank)]
    ranks: Vec<Percentile>,
}

/// A workspace with `--set` applied, and the index of the chosen model.
pub(super) struct Loaded {
    pub opened: Opened,
    pub index: usize,
    /// Each `--set`, with its cell.
    settings: Vec<(Parameter, String)>,
}

fn rank(text: &str) -> Result<Percentile, StudyError> {
    let percent = text
        .trim()
        .trim_start_matches('p')
        .trim_end_matches('%')
        .parse()
        .ok();
    percent
        .and_then(Percentile::new)
        .ok_or_else(|| StudyError::BadPercentile(text.into()))
}

impl Percentiles {
    pub fn are_asked_for(&self) -> bool {
        !self.ranks.is_empty()
    }

    pub fn ask(&self, mut options: Options) -> Options {
        options.percentiles.clone_from(&self.ranks);
        options.percentiles.sort();
        options.percentiles.dedup();
        options
    }
}

fn precision(text: &str) -> Result<f64, Misuse> {
    let share = number::plain(text)?;
    match share > 0.0 && share < 1.0 {
        true => Ok(share),
        false => Err(Misuse::PrecisionOutOfRange),
    }
}

fn time_cap(text: &str) -> Result<Duration, Misuse> {
    let seconds = number::time(text, TimeUnit::Seconds)?;
    match seconds > 0.0 && seconds <= 1e7 {
        true => Ok(Duration::from_secs_f64(seconds)),
        false => Err(Misuse::TimeCapOutOfRange),
    }
}

impl Simulation {
    /// Options that Ctrl-C stops.
    pub fn options(&self) -> Options {
        let options = Options {
            seed: self.seed,
            precision: self.precision,
            time_cap: self.time_cap,
            ..Options::default()
        };
        // The first Ctrl-C asks for the figures so far; the second does not wait for them.
        #[cfg(unix)]
        {
            use signal_hook::{consts::SIGINT, flag};
            drop(
                flag::register_conditional_default(SIGINT, options.stop.clone())
                    .and_then(|_| flag::register(SIGINT, options.stop.clone())),
            );
        }
        options
    }
}

/// Applies one `PARAMETER=VALUE` to the model `index`, and gives the cell that it set.
pub(super) fn set(
    workspace: &mut Workspace,
    index: usize,
    setting: &str,
) -> Result<Parameter, Failure> {
    let flag = format!("--set '{setting}'");
    let refuse = &Misuse::under(&flag);
    let model = &mut workspace.models[index];
    // A name may hold `=` too, so the longest path that the model knows wins.
    let splits = || {
        setting
            .rmatch_indices('=')
            .map(|(at, _)| (&setting[..at], &setting[at + 1..]))
    };
    let known = splits().find(|(path, _)| Parameter::find(path, model).is_ok());
    let (path, value) = known
        .or(splits().next())
        .ok_or_else(|| refuse(Mistake::NoValue))?;
    let parameter = Parameter::find(path, model).map_err(refuse)?;
    if parameter == Owner::Model.at(Field::Name) {
        workspace.rename_model(index, value).map_err(refuse)?;
        return Ok(parameter);
    }
    let before_renaming = (parameter.field == Field::Name).then(|| model.clone());
    parameter
        .set_typed(model, value, workspace.unit)
        .map_err(refuse)?;
    if let Some(old) = before_renaming
        && let Some(sweep) = &mut workspace.sweep
    {
        study::follow_renaming(sweep, &old, model);
    }
    workspace.note_unit(parameter, value);
    Ok(parameter)
}

pub(super) fn metrics(texts: &[String], model: &Model) -> Result<Vec<Metric>, Failure> {
    texts
        .iter()
        .map(|text| Ok(Metric::find(text, model)?))
        .collect()
}

/// Options that ask for `metrics`; without any, for the figures that the model calls for.
pub(super) fn asking(metrics: &[Metric], model: &Model, options: &Options) -> Options {
    if metrics.is_empty() {
        options.clone()
    } else {
        Metric::asking(metrics, model, options)
    }
}

/// Reads each `--goal`, and notes the units of the targets.
pub(super) fn goals(
    texts: &[String],
    workspace: &Workspace,
    model: &Model,
    units: &mut Units,
) -> Result<Vec<Goal>, Failure> {
    let mut goals = Vec::new();
    for text in texts {
        goals.extend(Goal::read_all(text, model, workspace.unit)?);
    }
    for goal in &goals {
        goal.note_unit(units);
        output::notes(goal.notice().as_slice());
    }
    Ok(goals)
}

impl Source {
    pub fn load(&self) -> Result<Loaded, Failure> {
        self.load_for(|_| false)
    }

    /// When `uses_all(workspace)`, a setting also goes to every other model that has its parameter.
    pub fn load_for(&self, uses_all: impl Fn(&Workspace) -> bool) -> Result<Loaded, Failure> {
        let mut opened = match files::example_at(&self.file) {
            Some(example) => example.open()?,
            None if self.file == Path::new("-") => {
                files::read_from(std::io::stdin().lock(), "standard input")?
            }
            None => files::open(&self.file)?,
        };
        output::notes(&opened.notices);
        let workspace = &mut opened.workspace;
        let index = self
            .model
            .as_ref()
            .map_or(Ok(0), |name| workspace.find_model(name))
            .map_err(Failure::usage)?;
        let uses_all = uses_all(workspace);
        let mut settings = Vec::new();
        for setting in &self.set {
            settings.push((set(workspace, index, setting)?, setting.clone()));
            for other in (0..workspace.models.len()).filter(|other| uses_all && *other != index) {
                drop(set(workspace, other, setting));
            }
        }
        Ok(Loaded {
            opened,
            index,
            settings,
        })
    }
}

impl Loaded {
    pub fn workspace(&self) -> &Workspace {
        &self.opened.workspace
    }

    pub fn model(&self) -> &Model {
        &self.opened.workspace.models[self.index]
    }

    /// A problem at its line, unless the line no longer says what the cell holds.
    fn explain(&self, problem: &Problem) -> String {
        match self
            .settings
            .iter()
            .rfind(|(cell, _)| *cell == problem.parameter)
        {
            Some((_, setting)) => format!("--set '{setting}': {problem}"),
            None => self.opened.explain(self.index, problem),
        }
    }

    /// The checked model, or its first problems at their lines.
    pub fn network(&self) -> Result<Network, Failure> {
        solve::network(self.workspace(), self.model()).map_err(|problems| {
            let shown: Vec<String> = problems
                .iter()
                .take(10)
                .map(|problem| self.explain(problem))
                .collect();
            Setback::Reasons(shown).into()
        })
    }
}
