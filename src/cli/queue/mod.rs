//! `qnw queue`: one queue in Kendall's notation.

mod describe;
mod kendall;
mod sizing;

use describe::Description;
use kendall::Kendall;
use sizing::Sizing;

use super::complaint::{Misuse, Setback};
use super::failure::Failure;
use super::input;
use super::output::{self, Format, Output};
use super::solve::How;

use crate::model::{Network, TimeUnit, Workspace};
use crate::report::json;
use crate::report::results::Results;
use crate::report::staffing::Staffing;
use crate::report::text::{self, Role, Section};
use crate::solve::{Method, Solution};
use crate::study::search::Question;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    description: Description,
    /// Find the count that stands as a letter, for a goal like 'service_level>=0.8'; may be
    /// repeated
    #[arg(long)]
    goal: Vec<String>,
    /// Print the model as a workspace, to go on from
    #[arg(long)]
    print_model: bool,
    #[command(flatten)]
    how: How,
}

pub(super) fn run(arguments: Arguments, output: &Output) -> Result<(), Failure> {
    let notation = &arguments.description.notation;
    let queue = Kendall::parse(notation).map_err(Failure::usage)?;
    let workspace = arguments.description.workspace(&queue, TimeUnit::Seconds)?;
    output::notes(&arguments.description.notices());
    match (sizing::unknown(&queue), arguments.goal.is_empty()) {
        (None, true) => arguments.solve(&queue, &workspace, output),
        (Some(_), false) => arguments.size(&queue, &workspace, output),
        (Some(letter), true) => Err(Misuse::NoGoal(letter).into()),
        (None, false) => Err(Misuse::NoUnknown(notation.clone()).into()),
    }
}

/// The means of a G hold for any shape, but the spread of response times is the shape itself.
fn forget_spread(solution: &mut Solution) {
    for class in &mut solution.classes {
        class.clear_distribution();
    }
}

impl Arguments {
    fn solve(
        &self,
        queue: &Kendall,
        workspace: &Workspace,
        output: &Output,
    ) -> Result<(), Failure> {
        let model = &workspace.models[0];
        let network = Network::new(model)
            .map_err(|problems| Setback::Reasons(vec![problems[0].message.clone()]))?;
        if self.print_model {
            return self.print_workspace(queue, None);
        }
        let lacks_shape = self.description.lacks_shape(queue);
        self.how
            .solve(model, &network, workspace.units(), output, |solution| {
                if lacks_shape {
                    forget_spread(solution);
                }
            })
    }

    fn print_workspace(&self, queue: &Kendall, sizing: Option<&Sizing>) -> Result<(), Failure> {
        let mut workspace = self
            .description
            .workspace(queue, self.description.natural_unit())?;
        if let Some(sizing) = sizing {
            sizing.apply(&mut workspace.models[0])?;
        }
        output::workspace(&workspace)
    }

    fn size(&self, queue: &Kendall, workspace: &Workspace, output: &Output) -> Result<(), Failure> {
        let model = &workspace.models[0];
        let lacks_shape = self.description.lacks_shape(queue);
        let mut units = workspace.units();
        let goals = input::goals(&self.goal, workspace, model, &mut units)?;
        for goal in &goals {
            if lacks_shape && goal.metric.figure.ranked_in.is_some() {
                return Err(Misuse::GoalNeedsShape(goal.to_string()).into());
            }
        }
        let method = match self.how.method.as_slice() {
            [] => Method::auto(),
            [method] => method,
            _ => return Err(Misuse::SeveralMethods("--goal").into()),
        };
        let question = Question {
            workspace,
            model,
            goals: &goals,
            method,
            options: &self.how.options(),
            units,
        };
        question.check_goals(true)?;
        let mut sizing = output.with_progress(question.options, |options| {
            sizing::size(
                &Question {
                    options,
                    ..question
                },
                queue,
            )
        })?;
        if self.print_model {
            return self.print_workspace(queue, Some(&sizing));
        }
        if lacks_shape {
            let around = sizing
                .neighbours
                .iter_mut()
                .flat_map(|(_, trial)| &mut trial.solution);
            for solution in around.chain(&mut sizing.sought.solution) {
                forget_spread(solution);
            }
        }
        self.print_sizing(question, &sizing, output)
    }

    fn print_sizing(
        &self,
        question: Question,
        sizing: &Sizing,
        output: &Output,
    ) -> Result<(), Failure> {
        let model = question.model;
        let path = sizing.axis.parameter.path(model);
        let staffing = Staffing {
            model,
            title: sizing.title,
            goals: question.goals,
            found: sizing.sought.value,
            trials: &sizing.neighbours,
        };
        match self.how.format {
            Format::Json => {
                let mut json = json::seek(&model.name, &path, &self.goal, &sizing.sought);
                if let Some((axis, places)) = &sizing.places {
                    json["values"][&path] = json["value"].clone();
                    json["values"][axis.parameter.path(model)] = json::number(*places);
                }
                json["points"] = json::neighbours(&sizing.neighbours);
                output::json(&json)
            }
            Format::Csv => {
                output::caveats(&sizing.sought);
                output::print(staffing.csv(&path).as_bytes())
            }
            Format::Table => {
                let message = Role::Heading.wrap(&sizing.sought.message, output.width);
                let mut sections = vec![
                    Section::new("", message),
                    staffing.section(question.units, output.width),
                ];
                if let Some(solution) = &sizing.sought.solution {
                    let results = Results {
                        model,
                        units: question.units,
                        solution,
                        reference: None,
                    };
                    sections.extend(self.how.tables(results, output.width));
                }
                output.lines(&text::stacked(sections))
            }
        }
    }
}
