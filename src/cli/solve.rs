//! `qnw solve`.

use super::complaint::Setback;
use super::failure::Failure;
use super::input::{self, Percentiles, Simulation, Source};
use super::output::{self, Format, Output};
use crate::model::{Model, Network, Units};
use crate::report::results::{Detail, Results};
use crate::report::text::{Role, Section, sentence};
use crate::report::{csv, distributions, figures, json, text};
use crate::solve::{Method, Options, Refusal, Solution};
use crate::study::Metric;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    how: How,
}

#[derive(clap::Args)]
pub(super) struct How {
    /// The method; may be repeated [default: auto]
    #[arg(long, short, value_parser = Method::named, value_delimiter = ',')]
    pub method: Vec<&'static Method>,
    #[command(flatten)]
    percentiles: Percentiles,
    /// A figure that the answer must have, like A.p99 or CPU.Wq; may be repeated
    #[arg(long, value_name = "FIGURE")]
    metric: Vec<String>,
    /// Show every figure that the method knows
    #[arg(long)]
    all: bool,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    simulation: Simulation,
}

pub(super) fn run(arguments: Arguments, output: &Output) -> Result<(), Failure> {
    let loaded = arguments.source.load()?;
    let units = loaded.workspace().units();
    arguments
        .how
        .solve(loaded.model(), &loaded.network()?, units, output, |_| {})
}

impl How {
    pub fn options(&self) -> Options {
        self.percentiles.ask(self.simulation.options())
    }

    /// Prints what each method finds, after `amend`; then fails if any was refused.
    pub fn solve(
        &self,
        model: &Model,
        network: &Network,
        units: Units,
        output: &Output,
        amend: impl Fn(&mut Solution),
    ) -> Result<(), Failure> {
        let metrics = input::metrics(&self.metric, model)?;
        let options = input::asking(&metrics, model, &self.options());
        let methods = match self.method.as_slice() {
            [] => &[Method::auto()],
            chosen => chosen,
        };
        let mut solutions = Vec::new();
        let mut refusals = Vec::new();
        for method in methods {
            match output.with_progress(&options, |options| method.solve(network, options)) {
                Ok(mut solution) => {
                    amend(&mut solution);
                    solutions.push(solution);
                }
                Err(refusal) if !refusals.contains(&refusal) => refusals.push(refusal),
                Err(_) => {}
            }
        }
        match self.format {
            _ if solutions.is_empty() => {}
            Format::Json => output::json(&json::solve(&model.name, &solutions))?,
            Format::Csv => {
                output::cautions(&solutions);
                let solved = solutions.iter().map(|solution| (model, solution));
                output::print(csv::solutions(solved, None).as_bytes())?;
            }
            Format::Table => {
                let sections = solutions.iter().flat_map(|solution| {
                    let results = Results {
                        model,
                        units,
                        solution,
                        reference: None,
                    };
                    self.sections(results, &metrics, output.width)
                });
                let mut lines = text::stacked(sections);
                if !solutions.is_empty() && network.next_change(0.0).is_finite() {
                    let hint = "`qnw transient` follows the profiles and shifts over time.";
                    lines.extend([text::Line::default(), text::Role::Quiet.line(hint)]);
                }
                output.lines(&lines)?;
            }
        }
        match refusals.as_slice() {
            [] => Ok(()),
            [.., Refusal::Stopped] => Err(Failure::Interrupted),
            _ => {
                let reasons: Vec<String> = refusals
                    .iter()
                    .map(|refusal| figures::refusal(refusal, units))
                    .collect();
                Err(Setback::Refusals(reasons).into())
            }
        }
    }

    /// The tables, without histograms.
    pub fn tables(&self, results: Results, width: usize) -> Vec<Section> {
        let detail = if self.percentiles.are_asked_for() && !self.all {
            Detail::Tails
        } else {
            Detail::Called
        };
        let mut sections = results.summary(detail, width);
        if self.all {
            sections.extend(results.details(Detail::Rest, width));
        }
        sections
    }

    fn sections(&self, results: Results, metrics: &[Metric], width: usize) -> Vec<Section> {
        let solution = results.solution;
        let mut sections = self.tables(results, width);
        let mut missing: Vec<String> = metrics
            .iter()
            .filter(|metric| metric.read(solution).is_none())
            .map(|metric| metric.why_missing(results.model, solution))
            .collect();
        if self.percentiles.are_asked_for() && crate::study::ranks_in(solution).is_empty() {
            missing.push(format!(
                "{} gives no percentiles for this model",
                solution.method
            ));
        }
        for why in missing {
            sections[0]
                .lines
                .extend(Role::Warning.wrap(&sentence(&format!("! {why}")), width));
        }
        sections.insert(1, results.chosen(metrics, width));
        if !self.all {
            sections.push(results.classes_at_queue(width));
        }
        sections.extend(results.breakdowns(width));
        // Histograms of every center would bury the tables, unless they are what the method is for.
        if solution.centers.len() == 1 || solution.method == "convolution" {
            sections.extend(distributions::sections(
                solution,
                results.units,
                width.min(80),
            ));
            if self.all {
                sections.extend(
                    solution
                        .centers
                        .iter()
                        .map(|center| distributions::table(center, width)),
                );
            }
        }
        sections
    }
}
