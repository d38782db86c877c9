//! What keys do in the table of a schedule.

use super::steps::{self, FROM};
use crate::model::parameter::{Field, Owner};
use crate::model::steps::Step;
use crate::model::value::Value;
use crate::model::{Parameter, SavedSweep, number};
use crate::study::transient::usual_times;
use crate::tui::app::App;
use crate::tui::complaint::{Attempt, Complaint};
use crate::tui::dialog::{Item, Menu, Prompt};
use crate::tui::editor::detail;
use crate::tui::editor::store::nudged;
use crate::tui::grid::{Detail, Subject};
use crate::tui::keys::Action;

/// A pasted profile with a larger value than this may well count arrivals.
const LARGEST_USUAL_FACTOR: f64 = 5.0;

pub(in crate::tui::editor) fn open(app: &mut App, cell: Parameter) {
    app.editor.detail = Some(Detail::new(Subject::Schedule(cell), 0));
}

/// `None` if the table has no use for `action`.
pub(in crate::tui::editor) fn act(
    app: &mut App,
    cell: Parameter,
    detail: Detail,
    action: Action,
) -> Option<Attempt> {
    let mut steps = steps::read(cell, app.session.model());
    let exists = detail.row < steps.len();
    match action {
        Action::Accept => {
            return Some(type_over(app, cell, detail, &usual_text(app, cell, detail)));
        }
        Action::Period => return Some(app.ask(period_prompt(app))),
        Action::Add => add_after(&mut steps, detail.row, app, cell),
        Action::Delete | Action::Increase | Action::Decrease if !exists => {
            return Some(Err(Complaint::NoRow("step here")));
        }
        Action::Delete => drop(steps.remove(detail.row)),
        Action::Increase | Action::Decrease => {
            let value = &mut steps[detail.row].1;
            *value = nudged(
                *value,
                action == Action::Increase,
                cell.field == Field::Shifts,
            );
        }
        _ => return None,
    }
    Some(store(app, cell, steps))
}

fn store(app: &mut App, cell: Parameter, steps: Vec<Step>) -> Attempt {
    app.session
        .edit_model(|model| steps::write(cell, model, steps))
}

/// Splits the interval of `row` in two, or adds one at the end, and goes there.
fn add_after(steps: &mut Vec<Step>, row: usize, app: &mut App, cell: Parameter) {
    let new = match steps.get(row..row + 2) {
        Some(&[(from, value), (until, _)]) => (0.5 * (from + until), value),
        _ => steps::following(steps, cell, app.session.model()),
    };
    let place = (row + 1).min(steps.len());
    steps.insert(place, new);
    if let Some(detail) = &mut app.editor.detail {
        detail.row = place;
    }
}

/// The entry as it is, or in the row after the last as it would go on.
fn usual_text(app: &App, cell: Parameter, detail: Detail) -> String {
    let model = app.session.model();
    let steps = steps::read(cell, model);
    let step = steps.get(detail.row).copied();
    let (from, value) = step.unwrap_or_else(|| steps::following(&steps, cell, model));
    match detail.column {
        FROM => {
            let unit = app.session.workspace().unit;
            steps::time_text(from, steps::style_of(&steps, unit), unit)
        }
        _ => number::write(value),
    }
}

pub(in crate::tui::editor) fn type_over(
    app: &mut App,
    cell: Parameter,
    detail: Detail,
    text: &str,
) -> Attempt {
    let unit = app.session.workspace().unit;
    let place = (detail.row, detail.column);
    let prompt = Prompt::new("", text, move |app, text| {
        app.session
            .edit_model(|model| steps::set_entry(cell, model, place, text, unit))
    });
    app.ask(prompt.in_cell(move_on))
}

fn move_on(app: &mut App, action: Action) {
    if let Some(detail) = detail::move_on(app, action)
        && let Subject::Schedule(cell) = detail.subject
    {
        app.attempt(|app| type_over(app, cell, detail, &usual_text(app, cell, detail)));
    }
}

fn period_prompt(app: &App) -> Prompt {
    let period = Owner::Model.at(Field::Period);
    let present = period.text(app.session.model());
    let prompt = Prompt::new("Period", &present, move |app, text| {
        let unit = app.session.workspace().unit;
        let value = match text.contains(':') {
            true => Value::Number(number::clock_time(text, unit)?),
            false => Value::parse(Field::Period, text, unit)?,
        };
        app.session
            .edit_model(|model| Ok(period.store(model, value)?))
    });
    prompt.helping(Field::Period.help())
}

/// Two columns replace the schedule. One column goes down from the cursor, and adds steps as it
/// needs them.
pub(in crate::tui::editor) fn paste(app: &mut App, cell: Parameter, text: &str) -> Attempt {
    let unit = app.session.workspace().unit;
    let whole = Value::parse(cell.field, text, unit);
    if let (Err(_), Some(detail)) = (&whole, app.editor.detail)
        && !text.trim().contains('\t')
    {
        let entries = text
            .split(['\n', '\r'])
            .filter(|line| !line.trim().is_empty());
        return app.session.edit_model(|model| {
            for (row, entry) in (detail.row..).zip(entries) {
                steps::set_entry(cell, model, (row, detail.column), entry, unit)?;
            }
            Ok(())
        });
    }
    let Value::Schedule(steps) = whole? else {
        return Ok(());
    };
    let is_large = steps.iter().any(|(_, value)| *value > LARGEST_USUAL_FACTOR);
    let may_be_counts = cell.field == Field::Profile && is_large && steps.len() > 1;
    store(app, cell, steps.clone())?;
    open(app, cell);
    if may_be_counts {
        app.open(meaning_menu(cell, steps));
    }
    Ok(())
}

fn meaning_menu(cell: Parameter, pasted: Vec<Step>) -> Menu {
    let items = vec![
        Item::new("Arrivals", "in each interval; the rate becomes their mean"),
        Item::new("Factors", "on the rate as it is"),
    ];
    Menu::new("What are the pasted numbers?", items, move |app, chosen| {
        if chosen == 1 {
            return Ok(());
        }
        app.session.edit(|workspace, index| {
            let model = &mut workspace.models[*index];
            model.classes[cell.owner.index()].set_arrivals(&pasted, model.period);
            let times = usual_times(model, workspace.unit);
            // A sweep that was saved for other times, or over a parameter, gives way to this day.
            if let Some(sweep) = &mut workspace.sweep {
                let metric = sweep.times().and(sweep.metric.clone());
                *sweep = SavedSweep {
                    metric,
                    ..SavedSweep::over_time(&times)
                };
            }
            Ok(())
        })?;
        app.tell(
            "None arrive outside these times. After Esc, g on a center's servers finds the fewest \
             for each interval",
        );
        Ok(())
    })
}
