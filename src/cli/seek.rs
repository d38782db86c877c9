//! `qnw seek`.

use super::complaint::Misuse;
use super::failure::Failure;
use super::input::{self, Loaded, Percentiles, Simulation, Source};
use super::output::{self, Format, Output};
use crate::files::csv_cell;
use crate::model::number::{self, TimeStyle};
use crate::report::results::{Detail, Results, verdict};
use crate::report::text::{self, Role, Section};
use crate::report::{csv, json};
use crate::solve::{Method, Solution, TransientMethod};
use crate::study::search::{self, Axis, Cost, Proof, Question, USUAL_LIMIT, When};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// A parameter and the range to search, like 'A.population=1..100' or 'time=0..60'; may be
    /// repeated
    #[arg(long, value_name = "PARAMETER=RANGE", required = true)]
    vary: Vec<String>,
    /// Like 'A.p95<=40', 'CPU.utilization<80%' or 'A.throughput=0.21'; may be repeated, and all
    /// must hold
    #[arg(long, required_unless_present = "minimize")]
    goal: Vec<String>,
    /// Find the cheapest setting, by a sum like '3*Web.servers + 10*DB.servers'
    #[arg(
        long,
        value_name = "COST",
        allow_hyphen_values = true,
        alias = "minimise"
    )]
    minimize: Option<String>,
    /// The most settings that the search for the cheapest solves
    #[arg(long, value_name = "N", default_value_t = USUAL_LIMIT as u32, value_parser = clap::value_parser!(u32).range(1..=20_000))]
    limit: u32,
    /// The method
    #[arg(long, short, default_value = "auto")]
    method: String,
    #[command(flatten)]
    percentiles: Percentiles,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    simulation: Simulation,
}

pub(super) fn run(arguments: Arguments, output: &Output) -> Result<(), Failure> {
    let loaded = arguments.source.load()?;
    if let Some(range) = arguments.vary.iter().find_map(|text| time_range(text)) {
        return arguments.find_time(&loaded, range, output);
    }
    let workspace = loaded.workspace();
    let model = loaded.model();
    let mut units = workspace.units();
    let mut axes = Vec::new();
    for text in &arguments.vary {
        let axis = Axis::read(text, workspace, model)?;
        units.note_values(axis.parameter, text.rsplit('=').next().unwrap_or_default());
        axes.push(axis);
    }
    let goals = input::goals(&arguments.goal, workspace, model, &mut units)?;
    let question = Question {
        workspace,
        model,
        goals: &goals,
        method: Method::named(&arguments.method).map_err(Misuse::Worded)?,
        options: &arguments.percentiles.ask(arguments.simulation.options()),
        units,
    };
    match (axes.as_slice(), &arguments.minimize) {
        ([axis], None) => arguments.find_edge(question, axis, output),
        (_, None) => {
            arguments.find_cheapest(question, &axes, &Cost::of_resources(&axes, model)?, output)
        }
        (_, Some(text)) => {
            arguments.find_cheapest(question, &axes, &Cost::read(text, &axes, model)?, output)
        }
    }
}

/// The range of `time=0..60`.
fn time_range(vary: &str) -> Option<&str> {
    let (name, range) = vary.split_once('=')?;
    name.trim().eq_ignore_ascii_case("time").then_some(range)
}

impl Arguments {
    fn find_time(&self, loaded: &Loaded, range: &str, output: &Output) -> Result<(), Failure> {
        if self.vary.len() > 1 || self.minimize.is_some() {
            return Err(Misuse::TimeAmongParameters.into());
        }
        let workspace = loaded.workspace();
        let model = loaded.model();

        let (start, end) = range.split_once("..").ok_or(Misuse::NoTimeRange)?;
        let read = |time| number::clock_time(time, workspace.unit).map_err(Failure::usage);
        let ends = [read(start)?, read(end)?];
        if ends[0] < 0.0 || ends[1] <= ends[0] {
            return Err(Misuse::NoTimeRange.into());
        }
        let mut units = workspace.units();
        let goals = input::goals(&self.goal, workspace, model, &mut units)?;
        units.note_time(end);
        let when = When {
            model,
            network: &loaded.network()?,
            goals: &goals,
            method: TransientMethod::named(&self.method).map_err(Misuse::Worded)?,
            units,
            style: match end.contains(':') {
                true => TimeStyle::clock(workspace.unit),
                false => TimeStyle::default(),
            },
        };
        let sought = output.with_progress(&self.simulation.options(), |options| {
            when.seek(ends, options)
        })?;
        match self.format {
            Format::Json => output::json(&json::seek(&model.name, "time", &self.goal, &sought)),
            Format::Csv => self.print_csv(&["time".into()], sought.value.as_slice()),
            Format::Table => {
                let mut lines = Role::Heading.wrap(&sought.message, output.width);
                if let Some(solution) = &sought.solution {
                    let results = Results {
                        model,
                        units,
                        solution,
                        reference: None,
                    };
                    lines.push(text::Line(vec![verdict(solution)]));
                    lines.extend(results.cautions(output.width));
                }
                output.lines(&lines)
            }
        }
    }

    fn find_edge(&self, question: Question, axis: &Axis, output: &Output) -> Result<(), Failure> {
        question.check_goals(true)?;
        let sought = output.with_progress(question.options, |options| {
            search::edge(
                &Question {
                    options,
                    ..question
                },
                axis,
            )
        })?;
        let path = axis.parameter.path(question.model);
        match self.format {
            Format::Json => output::json(&json::seek(
                &question.model.name,
                &path,
                &self.goal,
                &sought,
            )),
            Format::Csv => {
                output::caveats(&sought);
                self.print_csv(&[path], sought.value.as_slice())
            }
            Format::Table => {
                self.print_tables(question, &sought.message, sought.solution.as_ref(), output)
            }
        }
    }

    fn find_cheapest(
        &self,
        question: Question,
        axes: &[Axis],
        cost: &Cost,
        output: &Output,
    ) -> Result<(), Failure> {
        let found = output.with_progress(question.options, |options| {
            search::cheapest(
                &Question {
                    options,
                    ..question
                },
                axes,
                cost,
                self.limit as usize,
            )
        })?;
        let paths: Vec<String> = axes
            .iter()
            .map(|axis| axis.parameter.path(question.model))
            .collect();
        match self.format {
            Format::Json => output::json(&json::cheapest(
                &question.model.name,
                &paths,
                &self.goal,
                &found,
            ))?,
            Format::Csv => {
                if found.proof != Proof::Proven {
                    output::notes(std::slice::from_ref(&found.message));
                }
                output::cautions(&found.solution);
                self.print_csv(&paths, found.values.as_deref().unwrap_or_default())?
            }
            Format::Table => {
                self.print_tables(question, &found.message, found.solution.as_ref(), output)?
            }
        }
        if found.proof == Proof::Stopped {
            return Err(Failure::Interrupted);
        }
        Ok(())
    }

    /// A row per parameter; `values` is empty when nothing was found.
    fn print_csv(&self, paths: &[String], values: &[f64]) -> Result<(), Failure> {
        let goals = csv_cell(&self.goal.join(" and "));
        let mut rows = vec![["parameter", "goal", "value"].map(String::from).to_vec()];
        for (index, path) in paths.iter().enumerate() {
            rows.push(vec![
                csv_cell(path),
                goals.clone(),
                csv::number(values.get(index).copied()),
            ]);
        }
        output::print(csv::text(rows).as_bytes())
    }

    fn print_tables(
        &self,
        question: Question,
        message: &str,
        solution: Option<&Solution>,
        output: &Output,
    ) -> Result<(), Failure> {
        let mut sections = vec![Section::new("", Role::Heading.wrap(message, output.width))];
        if let Some(solution) = solution {
            let results = Results {
                model: question.model,
                units: question.units,
                solution,
                reference: None,
            };
            let detail = if self.percentiles.are_asked_for() {
                Detail::Tails
            } else {
                Detail::Called
            };
            sections.extend(results.summary(detail, output.width));
        }
        output.lines(&text::stacked(sections))
    }
}
