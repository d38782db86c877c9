//! `qnw accuracy`: the error of each method over many random models.

use super::complaint::{Misuse, Setback};
use super::failure::Failure;
use super::input::Simulation;
use super::output::{self, Format, Output};
use crate::model::Workspace;
use crate::report::accuracy;
use crate::report::text::{self, Line, Role};
use crate::solve::Method;
use crate::study::accuracy::Survey;
use crate::study::figure::FIGURES;
use crate::study::{Family, figure_named};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The kind of model; without it, the kinds are listed
    kind: Option<String>,
    /// How many models
    #[arg(long, value_name = "N", default_value_t = 50, value_parser = clap::value_parser!(u64).range(1..=100_000))]
    count: u64,
    /// Only this method; may be repeated [default: the approximations that suit the kind]
    #[arg(long, short, value_parser = Method::named, value_delimiter = ',')]
    method: Vec<&'static Method>,
    /// The figure whose error is measured, at every class or center
    #[arg(long, value_name = "FIGURE", default_value = "response_time")]
    metric: String,
    /// Print the model with this number as a workspace, and measure nothing
    #[arg(long, value_name = "NUMBER", requires = "kind")]
    print: Option<u64>,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    simulation: Simulation,
}

fn list_kinds(output: &Output) -> Result<(), Failure> {
    let width = Family::all()
        .iter()
        .map(|family| family.name().len())
        .max()
        .unwrap_or(0);
    let line =
        |family: &Family| Role::Plain.line(text::left(family.name(), width + 2) + family.summary());
    let mut lines: Vec<Line> = Family::all().iter().map(line).collect();
    lines.extend([
        Line::default(),
        Role::Quiet.line("`qnw accuracy KIND` measures the methods on one of these kinds."),
    ]);
    output.lines(&lines)
}

pub(super) fn run(arguments: Arguments, output: &Output) -> Result<(), Failure> {
    let Some(kind) = &arguments.kind else {
        return list_kinds(output);
    };
    let family = Family::all()
        .iter()
        .find(|family| family.name() == kind)
        .ok_or_else(|| Misuse::unknown("kind", kind, Family::all().iter().map(Family::name)))?;
    if let Some(number) = arguments.print {
        let title = format!("Random model {number} of the kind {kind}");
        let workspace = Workspace::new(&title, family.model(number));
        return output::workspace(&workspace);
    }
    let figure = figure_named(&arguments.metric).ok_or_else(|| {
        let known = FIGURES.iter().filter(|figure| figure.ranked_in.is_none());
        Misuse::unknown("figure", &arguments.metric, known.map(|figure| figure.name))
    })?;
    let survey = Survey {
        family,
        count: arguments.count,
        figure,
        methods: &arguments.method,
    };
    let options = arguments.simulation.options();
    let found = output.with_progress(&options, |options| survey.run(options));
    if found.scores.is_empty() {
        options.proceed()?;
        return Err(Setback::NothingMeasured(arguments.metric).into());
    }
    match arguments.format {
        Format::Table => output.lines(&accuracy::lines(&survey, &found, output.width))?,
        Format::Json => output::json(&accuracy::json(&survey, &found))?,
        Format::Csv => output::print(accuracy::csv(&survey, &found).as_bytes())?,
    }
    Ok(options.proceed()?)
}
