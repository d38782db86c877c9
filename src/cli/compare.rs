//! `qnw compare`.

use super::complaint::Misuse;
use super::failure::Failure;
use super::input::{self, Loaded, Percentiles, Simulation, Source};
use super::output::{self, Format, Output};
use crate::model::Network;
use crate::report::compare::{self, Comparison, Order, Row};
use crate::report::text::{Role, Section};
use crate::report::{csv, json, text};
use crate::solve::{Accuracy, Method, Options};
use crate::study::{self, Attempt, Metric};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Only this method; may be repeated [default: those that suit the model]
    #[arg(long, short, value_parser = Method::named, value_delimiter = ',')]
    method: Vec<&'static Method>,
    /// Give every method a row, or the reason why it has none
    #[arg(long, conflicts_with_all = ["method", "models"])]
    all: bool,
    /// A figure for the table, like CPU.queue_length; may be repeated [default: those of each
    /// class]
    #[arg(long, value_name = "FIGURE")]
    metric: Vec<String>,
    /// The order of the methods: family, error, figure, time or name
    #[arg(
        long,
        value_name = "COLUMN",
        value_enum,
        default_value_t,
        hide_possible_values = true
    )]
    sort: Order,
    /// Set the workspace's models side by side, solved by one method
    #[arg(long)]
    models: bool,
    #[command(flatten)]
    percentiles: Percentiles,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    simulation: Simulation,
}

pub(super) fn run(arguments: Arguments, output: &Output) -> Result<(), Failure> {
    let loaded = arguments.source.load_for(|_| arguments.models)?;
    let metrics = input::metrics(&arguments.metric, loaded.model())?;
    let options = arguments.percentiles.ask(arguments.simulation.options());
    if arguments.models {
        arguments.compare_models(&loaded, metrics, &options, output)
    } else {
        arguments.compare_methods(&loaded, metrics, &options, output)
    }
}

impl Arguments {
    fn attempts(&self, network: &Network, options: &Options) -> Vec<Attempt> {
        if !self.method.is_empty() {
            let attempt = |&method: &&'static Method| Attempt {
                method,
                outcome: method.solve(network, options),
            };
            return self.method.iter().map(attempt).collect();
        }
        // A script can pick for itself, so only the table leaves methods out.
        let wants_all = self.all || self.format != Format::Table;
        study::compare_among(network, options, |method| {
            wants_all || method.is_relevant(network)
        })
    }

    fn compare_methods(
        &self,
        loaded: &Loaded,
        metrics: Vec<Metric>,
        options: &Options,
        output: &Output,
    ) -> Result<(), Failure> {
        let model = loaded.model();
        let network = loaded.network()?;
        let options = input::asking(&metrics, model, options);
        let attempts = output.with_progress(&options, |options| self.attempts(&network, options));
        let solutions = || {
            attempts
                .iter()
                .filter_map(|attempt| attempt.outcome.as_ref().ok())
        };
        if solutions().all(|solution| solution.accuracy == Accuracy::Bound)
            && let Some(Err(refusal)) = attempts.last().map(|attempt| &attempt.outcome)
        {
            return Err(refusal.clone().into());
        }
        let assumptions = compare::assumptions(&network);
        match self.format {
            Format::Json => output::json(&json::compare(&model.name, &attempts, &assumptions)),
            Format::Csv => {
                let solved = solutions().map(|solution| (model, solution));
                output::print(csv::solutions(solved, study::reference(solutions())).as_bytes())
            }
            Format::Table => {
                let rows: Vec<Row> = attempts
                    .iter()
                    .map(|attempt| (attempt.method, Some(&attempt.outcome)))
                    .collect();
                let mut sections = self.tables(&rows, metrics, loaded, output.width);
                sections.push(compare::separability(&assumptions, output.width));
                sections.push(compare::refusals(&rows, output.width));
                if self.method.is_empty() && !self.all {
                    let hint = "--all adds the methods that are made for other models.";
                    sections.push(Section::new("", Role::Quiet.wrap(hint, output.width)));
                }
                output.lines(&text::stacked(sections))
            }
        }
    }

    /// One table of the usual figures that fit, or as many tables as the chosen figures need.
    fn tables(
        &self,
        rows: &[Row],
        chosen: Vec<Metric>,
        loaded: &Loaded,
        width: usize,
    ) -> Vec<Section> {
        let table = |metrics| {
            let comparison = Comparison {
                rows,
                metrics,
                order: self.sort,
                units: loaded.workspace().units(),
            };
            comparison.section(width)
        };
        let usual = compare::usual_metrics(loaded.model());
        if chosen.is_empty() {
            return vec![table(&usual).0];
        }
        let mut sections = Vec::new();
        let mut rest = chosen.as_slice();
        while !rest.is_empty() {
            let (shown, later) = rest.split_at(table(rest).1);
            sections.push(table(shown).0);
            rest = later;
        }
        sections
    }

    fn compare_models(
        &self,
        loaded: &Loaded,
        metrics: Vec<Metric>,
        options: &Options,
        output: &Output,
    ) -> Result<(), Failure> {
        let workspace = loaded.workspace();
        let method = match self.method.as_slice() {
            [] => Method::auto(),
            [method] => method,
            _ => return Err(Misuse::SeveralMethods("--models").into()),
        };
        let solve = |model| {
            let options = input::asking(&metrics, model, options);
            output.with_progress(&options, |options| {
                study::solve_model(workspace, model, method, options)
            })
        };
        let outcomes: Vec<_> = workspace.models.iter().map(solve).collect();
        if !outcomes.iter().any(Result::is_ok)
            && let Some(Err(refusal)) = outcomes.first()
        {
            return Err(refusal.clone().into());
        }
        match self.format {
            Format::Json => output::json(&json::models(workspace, &outcomes, method)),
            Format::Csv => {
                output::cautions(outcomes.iter().flatten());
                let pairs = workspace.models.iter().zip(&outcomes);
                let solved =
                    pairs.filter_map(|(model, outcome)| Some((model, outcome.as_ref().ok()?)));
                output::print(csv::solutions(solved, None).as_bytes())
            }
            Format::Table => {
                let metrics = if metrics.is_empty() {
                    compare::model_metrics(&workspace.models, &options.percentiles)
                } else {
                    metrics
                };
                let outcomes: Vec<_> = outcomes.into_iter().map(Some).collect();
                let units = workspace.units();
                output.lines(&compare::models(
                    &workspace.models,
                    &outcomes,
                    &metrics,
                    units,
                    output.width,
                ))
            }
        }
    }
}
