//! Seeking the value of a cell that meets some goals, and the cheapest values of several.

use crate::model::parameter::{Field, Kind, Owner};
use crate::model::{Model, Parameter, number};
use crate::report::results::verdict;
use crate::solve::{Options, Solution};
use crate::study::plan::Plan;
use crate::study::search::{self, Axis, Cost, Question, USUAL_LIMIT};
use crate::study::{Dimension, Goal, Metric, StudyError};
use crate::tui::app::App;
use crate::tui::complaint::{Attempt, Complaint};
use crate::tui::dialog::{Item, Menu, Prompt};
use crate::tui::session::Snapshot;
use crate::tui::staffing::ask_staffing;
use crate::tui::studies::{ask_cell, present_value};

/// The seconds that `auto` may spend on one setting.
const BUDGET: f64 = 0.25;

/// What has been asked so far.
#[derive(Clone)]
struct Wish {
    goals: Vec<Goal>,
    axes: Vec<Axis>,
    /// As it was typed; empty until a second parameter is varied.
    cost: String,
}

/// By axis, the values that were found.
struct Answer {
    values: Option<Vec<f64>>,
    message: String,
    solution: Option<Solution>,
}

/// Starts from a cell of the editor.
pub(super) fn seek(app: &mut App, cell: Parameter) -> Attempt {
    let model = app.session.model();
    // Under a profile, the servers to seek are those of each interval.
    let has_profile = model.classes.iter().any(|class| !class.profile.is_empty());
    if let Owner::Center(center) = cell.owner
        && (cell.field == Field::Shifts || cell.field == Field::Servers && has_profile)
    {
        return ask_staffing(app, center);
    }
    let range = usual_range(cell, model)?;
    let class = match cell.owner {
        Owner::Class(class) | Owner::Service { class, .. } => class,
        _ => 0,
    };
    let class = model.classes.get(class).ok_or(Complaint::NoRow("class"))?;
    ask_goals(app, cell, &Metric::response_time(&class.name), range)
}

/// Starts from the parameter, the range and the figure of a plot.
pub(super) fn seek_along(app: &mut App, plan: &Plan) -> Attempt {
    let cell = Parameter::parse(&plan.path, app.session.model())?;
    let low = plan.values.iter().copied().fold(f64::INFINITY, f64::min);
    let high = plan.values.iter().copied().fold(low, f64::max);
    let range = format!("{}..{}", number::write(low), number::write(high));
    ask_goals(app, cell, &plan.metric, range)
}

fn usual_range(cell: Parameter, model: &Model) -> Attempt<String> {
    let value = present_value(cell, model)?;
    Ok(match cell.field.kind() {
        Kind::Whole => format!("1..{}", (10.0 * value).clamp(100.0, 1e6)),
        _ if value > 0.0 => format!(
            "{}..{}",
            number::brief(value / 100.0),
            number::brief(value * 100.0)
        ),
        _ => "0..100".into(),
    })
}

/// `text` with each of the `starts` of a goal that may be meant in place of its last goal.
fn matching_goals(starts: &[String], usual: &str, text: &str) -> Vec<String> {
    let last = text.rsplit(" and ").next().unwrap_or(text);
    let before = &text[..text.len() - last.len()];
    // Letters after the usual start are the name of another figure, since a limit begins with a
    // digit.
    let name = last.strip_prefix(usual).unwrap_or(last).to_lowercase();
    if name.starts_with(|letter: char| letter.is_ascii_digit() || letter == '.') {
        return Vec::new();
    }
    let matching = starts
        .iter()
        .filter(|start| *start != last && start.to_lowercase().contains(&name));
    matching.map(|start| format!("{before}{start}")).collect()
}

fn ask_goals(app: &mut App, cell: Parameter, metric: &Metric, range: String) -> Attempt {
    let model = app.session.model();
    let start = |metric: &Metric| {
        let wants_more = ["throughput", "service_level"].contains(&metric.figure.name);
        format!("{metric}{}", if wants_more { ">=" } else { "<=" })
    };
    let starts: Vec<String> = Metric::all(model)
        .take(2_000)
        .map(|metric| start(&metric))
        .collect();
    let usual = start(metric);
    let suggest = move |text: &str| matching_goals(&starts, &usual, text);
    let title = format!("Goal for {}", cell.path(model));
    let prompt = Prompt::new(&title, &start(metric), move |app, text| {
        let wish = Wish {
            goals: Goal::read_all(text, app.session.model(), app.session.workspace().unit)?,
            axes: Vec::new(),
            cost: String::new(),
        };
        ask_range(app, wish, cell, &range)
    });
    let help = "Add the limit, like 250ms or 80%, or pick another figure below. `and` joins \
                goals; = matches a measurement.";
    app.ask(prompt.amending().completing(suggest).helping(help))
}

fn ask_range(app: &mut App, wish: Wish, cell: Parameter, range: &str) -> Attempt {
    let path = cell.path(app.session.model());
    let title = format!("Range of {path} to search");
    app.ask(Prompt::new(&title, range, move |app, range| {
        let mut wish = wish.clone();
        let vary = format!("{path}={range}");
        wish.axes.push(Axis::read(
            &vary,
            app.session.workspace(),
            app.session.model(),
        )?);
        if wish.axes.len() == 1 {
            start(app, wish, None)
        } else {
            ask_cost(app, wish)
        }
    }))
}

fn ask_cost(app: &mut App, wish: Wish) -> Attempt {
    let term = |axis: &Axis| format!("1*{}", axis.parameter.path(app.session.model()));
    let first = if wish.cost.is_empty() {
        term(&wish.axes[0])
    } else {
        wish.cost.clone()
    };
    let sum = format!("{first} + {}", term(&wish.axes[wish.axes.len() - 1]));
    let prompt = Prompt::new("Cost to minimize", &sum, move |app, text| {
        let cost = Cost::read(text, &wish.axes, app.session.model())?;
        let wish = Wish {
            cost: text.into(),
            ..wish.clone()
        };
        start(app, wish, Some(cost))
    });
    let help = format!(
        "Give each its price. Figures may count too. At most {USUAL_LIMIT} settings are solved, \
         and Esc stops the search."
    );
    app.ask(prompt.amending().helping(&help))
}

fn search(question: &Question, axes: &[Axis], cost: Option<&Cost>) -> Result<Answer, StudyError> {
    if let Some(cost) = cost {
        let found = search::cheapest(question, axes, cost, USUAL_LIMIT)?;
        return Ok(Answer {
            values: found.values,
            message: found.message,
            solution: found.solution,
        });
    }
    question.check_goals(true)?;
    let sought = search::edge(question, &axes[0])?;
    Ok(Answer {
        values: sought.value.map(|value| vec![number::rounded(value, 7)]),
        message: sought.message,
        solution: sought.solution,
    })
}

fn start(app: &mut App, wish: Wish, cost: Option<Cost>) -> Attempt {
    let from = app.session.snapshot();
    let method = app.session.method();
    app.start_errand("Seeking", move |worker| {
        let options: Options = worker.options().with_budget(BUDGET);
        let mut units = from.workspace.units();
        for goal in &wish.goals {
            goal.note_unit(&mut units);
        }
        let question = Question {
            workspace: &from.workspace,
            model: from.model(),
            goals: &wish.goals,
            method,
            options: &options,
            units,
        };
        let answer = search(&question, &wish.axes, cost.as_ref());
        Box::new(move |app| offer(app, &from, wish, answer?))
    });
    Ok(())
}

/// Says what was found, and offers to set it or to search on.
fn offer(app: &mut App, from: &Snapshot, wish: Wish, answer: Answer) -> Attempt {
    let trust = answer
        .solution
        .map(|solution| format!(" ({})", verdict(&solution).text));
    let message = answer.message + &trust.unwrap_or_default();
    // After an edit, the answer is one for another model.
    let is_current = app.session.snapshot() == *from;
    let values = answer.values.filter(|_| is_current);
    let mut items = Vec::new();
    match values.as_deref() {
        Some([value]) => {
            let dimension = Dimension::of_field(wish.axes[0].parameter.field);
            let value = dimension.write(*value, 7, from.workspace.units());
            items.push(Item::new(&format!("Set it to {value}"), ""));
        }
        Some(_) => items.push(Item::new("Set them", "")),
        None => {}
    }
    let leave = items.len();
    items.push(Item::new("Leave the model as it is", ""));
    if is_current {
        items.push(Item::new(
            "Vary another cell too",
            "and find the cheapest setting",
        ));
    }
    let react = move |app: &mut App, chosen: usize| match &values {
        Some(values) if chosen < leave => app.session.edit_model(|model| {
            for (axis, value) in wish.axes.iter().zip(values) {
                axis.store(model, *value).map_err(StudyError::from)?;
            }
            Ok(())
        }),
        _ if chosen > leave => ask_another(app, wish.clone()),
        _ => Ok(()),
    };
    app.ask(Menu::new("Seek", items, react).saying(&message))
}

fn ask_another(app: &mut App, wish: Wish) -> Attempt {
    let taken: Vec<Parameter> = wish.axes.iter().map(|axis| axis.parameter).collect();
    ask_cell(app, "Cell to vary too", "", &taken, move |app, cell| {
        let range = usual_range(cell, app.session.model())?;
        ask_range(app, wish.clone(), cell, &range)
    })
}
