//! `qnw staff`: the fewest servers in each interval of a day.

use std::path::PathBuf;

use super::complaint::Misuse;
use super::failure::Failure;
use super::input::{Loaded, Simulation, Source};
use super::output::{self, Format, Output};
use crate::files;
use crate::model::parameter::{Field, Owner};
use crate::model::{Model, TimeUnit, number};
use crate::report::roster;
use crate::report::text::{Line, Role};
use crate::solve::{Method, TransientMethod};
use crate::study::Goal;
use crate::study::figure::SERVICE_LEVEL;
use crate::study::search::Question;
use crate::study::shifts::{self, Rostering};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// For the jobs that arrive in each interval, like 'Agents.service_level>=0.8'; may be repeated
    #[arg(long, required = true)]
    goal: Vec<String>,
    /// Set its mean service time first, like 4min; a .csv of times of day and arrivals needs this
    #[arg(long, value_name = "TIME")]
    time: Option<String>,
    /// Set the wait that its service_level is held against, like 20s
    #[arg(long, value_name = "TIME")]
    deadline: Option<String>,
    /// Set the mean time after which a waiting job gives up, like 2min
    #[arg(long, value_name = "TIME")]
    patience: Option<String>,
    /// The center to staff [default: that of the goal, or the only one]
    #[arg(long, value_name = "NAME")]
    center: Option<String>,
    /// The length of an interval, like 30min [default: the intervals of the profile]
    #[arg(long, value_name = "TIME")]
    every: Option<String>,
    /// The end of the last interval [default: the model's period]
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
    /// Write the workspace to this .ron file, with the answer as the center's shifts
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// The method that follows the day
    #[arg(long, short, value_parser = TransientMethod::named, default_value = "auto")]
    method: &'static TransientMethod,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    simulation: Simulation,
}

/// What follows the flags in `--help`.
pub(super) const EXAMPLE: &str = "FILE may also be a spreadsheet's times of day and arrivals:
  qnw staff calls.csv --time 4min --patience 2min --deadline 20s \\
    --goal 'service_level>=80%'";

/// A time above 0, in which `8:30` is hours and minutes.
fn time(flag: &'static str, text: Option<&str>, unit: TimeUnit) -> Result<Option<f64>, Misuse> {
    match text.map(|text| number::clock_time(text, unit)).transpose() {
        Ok(Some(time)) if time <= 0.0 => Err(Misuse::NotPositive(flag)),
        read => read.map_err(Misuse::under(flag)),
    }
}

impl Arguments {
    /// Gives the center what `--time`, `--deadline` and `--patience` say, for each class that comes
    /// to it.
    fn describe_center(&self, loaded: &mut Loaded) -> Result<(), Failure> {
        let model = loaded.model().clone();
        if [&self.time, &self.deadline, &self.patience]
            .iter()
            .all(|flag| flag.is_none())
        {
            return match &model.centers[..] {
                [only] if only.service.is_empty() => Err(Misuse::NoServiceTime.into()),
                _ => Ok(()),
            };
        }
        let index = self.center(&model, &[])?;
        let center = &model.centers[index];
        let mut cells = vec![(
            "--deadline",
            &self.deadline,
            Owner::Center(index).at(Field::WaitDeadline),
        )];
        for (class, details) in model.classes.iter().enumerate() {
            if center.service.is_empty() || center.service.contains_key(&details.name) {
                let service = Owner::Service {
                    center: index,
                    class,
                };
                cells.push(("--time", &self.time, service.at(Field::Time)));
                cells.push(("--patience", &self.patience, service.at(Field::Patience)));
            }
        }
        let workspace = &mut loaded.opened.workspace;
        for (flag, text, cell) in cells {
            let Some(text) = text else { continue };
            let stored = cell.set_typed(&mut workspace.models[loaded.index], text, workspace.unit);
            stored.map_err(Misuse::under(flag))?;
            workspace.note_unit(cell, text);
        }
        Ok(())
    }

    fn center(&self, model: &Model, goals: &[Goal]) -> Result<usize, Failure> {
        let known = || model.centers.iter().map(|center| center.name.as_str());
        let of_goal = goals
            .iter()
            .find_map(|goal| goal.metric.place.subject(model)?.center);
        let only = model.centers.first().filter(|_| model.centers.len() == 1);
        let name = self
            .center
            .as_ref()
            .or(of_goal.or(only).map(|center| &center.name));
        let name = name.ok_or(Misuse::NoCenter)?;
        let index = known().position(|known| known == name);
        Ok(index.ok_or_else(|| Misuse::unknown("center", name, known()))?)
    }
}

pub(super) fn run(arguments: Arguments, output: &Output) -> Result<(), Failure> {
    if arguments
        .save
        .as_ref()
        .is_some_and(|path| files::Format::of(path) != Some(files::Format::Ron))
    {
        return Err(Misuse::ShiftsOutsideWorkspace.into());
    }
    let mut loaded = arguments.source.load()?;
    arguments.describe_center(&mut loaded)?;
    let network = loaded.network()?;
    let workspace = loaded.workspace();
    let model = loaded.model();
    let mut units = workspace.units();
    let goals = super::input::goals(&arguments.goal, workspace, model, &mut units)?;
    let every = time("--every", arguments.every.as_deref(), workspace.unit)?;
    let until = time("--until", arguments.until.as_deref(), workspace.unit)?;
    let lacks_deadline = |goal: &Goal| {
        *goal.metric.figure == SERVICE_LEVEL
            && goal.metric.is_of_center()
            && !goal.metric.means_something(model)
    };
    if goals.iter().any(lacks_deadline) {
        return Err(Misuse::NoDeadline.into());
    }
    let options = arguments.simulation.options();
    let question = Question {
        workspace,
        model,
        goals: &goals,
        method: Method::auto(),
        options: &options,
        units,
    };
    question.check_goals(false)?;
    let rostering = Rostering {
        question,
        network: &network,
        center: arguments.center(model, &goals)?,
        intervals: &shifts::intervals(model, every, until)?,
        method: arguments.method,
    };
    let found = output.with_progress(&options, |options| {
        let question = Question {
            options,
            ..question
        };
        Rostering {
            question,
            ..rostering
        }
        .search()
    })?;
    match arguments.format {
        Format::Json => output::json(&roster::json(&rostering, &found, &arguments.goal))?,
        Format::Csv => output::print(roster::csv(&rostering, &found).as_bytes())?,
        Format::Table => {
            let mut lines = roster::lines(&rostering, &found, output.width);
            if arguments.save.is_none() {
                lines.extend([
                    Line::default(),
                    Role::Quiet.line("--save FILE.ron writes the workspace with these shifts."),
                ]);
            }
            output.lines(&lines)?;
        }
    }
    options.proceed()?;
    if let Some(path) = &arguments.save {
        let mut staffed = workspace.clone();
        rostering.store(&mut staffed.models[loaded.index], &found.fewest.servers);
        if staffed
            .sweep
            .as_ref()
            .is_none_or(|sweep| sweep.times().is_some())
        {
            staffed.sweep = Some(rostering.sweep());
        }
        // A table of arrivals names no servers, and the steady state is not to take one for
        // granted.
        if loaded.opened.format != files::Format::Ron {
            let most = found.fewest.servers.iter().copied().fold(1, u32::max);
            staffed.models[loaded.index].centers[rostering.center].servers = most;
        }
        let written = files::write(&staffed, loaded.index, files::Format::Ron)?;
        output::notes(files::export(path, &written.text)?.as_slice());
    }
    Ok(())
}
