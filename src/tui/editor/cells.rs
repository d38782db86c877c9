//! Changing one cell: by typing, choosing or nudging.

use super::store::{self, check_in_use, choice_menu, nudged, store, store_text};
use super::{schedule, shapes};
use crate::model::parameter::{Field, Kind, Owner};
use crate::model::value::{Value, choices};
use crate::model::{Class, Discipline, Model, Parameter, number};
use crate::tui::app::App;
use crate::tui::complaint::{Attempt, Complaint};
use crate::tui::dialog::{Item, Menu, Prompt};
use crate::tui::grid::amount;
use crate::tui::keys::Action;
use crate::tui::state::Screen;

pub(super) fn edit(app: &mut App, cell: Parameter) -> Attempt {
    let model = app.session.model();
    check_in_use(cell, model)?;
    match cell.value(model) {
        Value::Choice(present) => app.ask(choice_menu(model, cell, present, choose)),
        Value::Names(present) => app.ask(checklist_of_centers(app, cell, &present)),
        Value::Shape(present) => app.ask(shapes::menu(app, cell, present)),
        Value::Schedule(_) => {
            schedule::open(app, cell);
            Ok(())
        }
        _ if cell.field.kind() == Kind::Center => app.ask(menu_of_centers(model, cell)),
        _ => app.ask(prompt(cell, &present_text(app, cell))),
    }
}

pub(super) fn present_text(app: &App, cell: Parameter) -> String {
    amount::editable(cell, app.session.model(), app.session.workspace().units())
}

/// Typing in `cell`, with `text` selected. The results follow a number while it is typed.
pub(super) fn prompt(cell: Parameter, text: &str) -> Prompt {
    let preview = move |app: &mut App, text: Option<&str>| {
        let unit = app.session.workspace().unit;
        match text.filter(|text| cell.field.is_numeric() && !text.is_empty()) {
            Some(text) => app
                .session
                .preview(|model| Ok(cell.set(model, text, unit)?)),
            None => app.session.end_preview(),
        }
    };
    let accept = move |app: &mut App, text: &str| {
        // A number that is shown in another unit must not be rounded by merely passing over it.
        if !text.is_empty() && text == present_text(app, cell) {
            app.session.end_preview();
            return Ok(());
        }
        store_text(app, cell, text)
    };
    Prompt::new("", text, accept)
        .in_cell(move_on)
        .watching(preview)
}

/// Moves on from a cell whose text was accepted. Tab goes on typing, in the next cell that takes
/// text.
fn move_on(app: &mut App, action: Action) {
    let model = app.session.model();
    match (action, &mut app.editor.tour) {
        (Action::Up | Action::Down, _) => {
            app.editor.tour = None;
            app.editor.step(model, action);
        }
        (Action::Previous, Some(tour)) => tour.go_back(model),
        (Action::Next | Action::Previous, None) => {
            if let Some(cell) = app.editor.step_to_typed(model, action == Action::Next) {
                app.open(prompt(cell, &present_text(app, cell)));
            }
        }
        _ => {}
    }
}

fn checklist_of_centers(app: &App, cell: Parameter, present: &[String]) -> Menu {
    let model = app.session.model();
    let names: Vec<String> = model
        .centers
        .iter()
        .map(|center| center.name.clone())
        .collect();
    let items = names.iter().map(|name| Item::new(name, "")).collect();
    let is_on = |center: usize| present.contains(&model.centers[center].name);
    Menu::checklist(&cell.path(model), items, is_on, move |app, chosen| {
        let chosen_names = chosen.iter().map(|&center| names[center].clone());
        store(app, cell, Value::Names(chosen_names.collect()))?;
        // New disks have no times yet, and those are only among all the fields.
        if cell.field == Field::Disks && !chosen.is_empty() {
            let channel = cell.owner.index();
            let first = Owner::Disk { channel, disk: 0 };
            app.editor
                .go_to(app.session.model(), first.at(Field::Transfer));
        }
        Ok(())
    })
}

/// One of the other centers, or none.
fn menu_of_centers(model: &Model, cell: Parameter) -> Menu {
    let mut values = vec![Value::Empty];
    let mut items = vec![Item::new("none", "")];
    for (index, center) in model.centers.iter().enumerate() {
        if Owner::Center(index) != cell.owner {
            values.push(Value::Text(center.name.clone()));
            items.push(Item::new(&center.name, ""));
        }
    }
    let present = values.iter().position(|value| *value == cell.value(model));
    let menu = Menu::new(&cell.path(model), items, move |app, chosen| {
        store(app, cell, values[chosen].clone())
    });
    menu.saying(cell.field.help())
        .selecting(present.unwrap_or(0))
}

/// Lets jobs pass a new fork or join in no time: those of the classes that came there, or else of
/// all.
fn make_instant(model: &mut Model, center: usize) -> Attempt {
    let is_new = model.centers[center].service.is_empty();
    for class in 0..model.classes.len() {
        if is_new || store::visits(model, class, center) {
            let time = Owner::Service { center, class }.at(Field::Time);
            time.store(model, Value::Number(0.0))?;
        }
    }
    Ok(())
}

fn choose(app: &mut App, cell: Parameter, chosen: usize) -> Attempt {
    let (Owner::Center(center), Field::Discipline) = (cell.owner, cell.field) else {
        return store(app, cell, Value::Choice(chosen));
    };
    app.session.edit_model(|model| {
        cell.store(model, Value::Choice(chosen))?;
        match model.centers[center].discipline.is_instant() {
            true => make_instant(model, center),
            false => Ok(()),
        }
    })?;
    store::follow(app, cell);
    let model = app.session.model();
    let all_alike = |key: fn(&Class) -> f64| {
        let mut pairs = model.classes.windows(2);
        pairs.all(|pair| key(&pair[0]) == key(&pair[1]))
    };
    match &model.centers[center].discipline {
        discipline if discipline.has_priorities() && all_alike(|class| class.priority.into()) => {
            app.tell(
                "Now give the classes their priorities, in the table above; the larger is served \
                 first",
            );
        }
        Discipline::BiasedSharing if all_alike(|class| class.weight) => {
            app.tell("Now give the classes their weights, in the table above")
        }
        Discipline::Fork | Discipline::Join => app.tell(
            "Each center listed between a Fork and its Join is one branch; K and J move a row",
        ),
        _ => {}
    }
    Ok(())
}

pub(super) fn clear(app: &mut App, cell: Parameter) -> Attempt {
    check_in_use(cell, app.session.model())?;
    app.session
        .edit_model(|model| Ok(cell.clear(model)?))
        .map_err(|_| Complaint::CannotBeEmpty(cell.field.name()))?;
    store::follow(app, cell);
    Ok(())
}

pub(super) fn nudge(app: &mut App, is_up: bool) -> Attempt {
    let model = app.session.model();
    let cell = app.editor.cell(model);
    let cell = cell.ok_or(app.editor.cursor.sheet.no_row())?;
    check_in_use(cell, model)?;
    let value = match cell.value(model) {
        Value::Number(value) => {
            let units = app.session.workspace().units();
            let factor = amount::converted(cell.field, units)
                .map_or(1.0, |dimension| dimension.factor(units));
            let shown = nudged(value * factor, is_up, cell.field.kind() == Kind::Whole);
            Value::Number(number::rounded(shown / factor, 14))
        }
        Value::Empty if cell.field.is_numeric() && is_up => Value::Number(1.0),
        Value::Choice(present) => {
            let count = choices(cell.field).len();
            Value::Choice((present + if is_up { 1 } else { count - 1 }) % count)
        }
        _ => return Err(Complaint::CannotBeNudged(cell.field.name())),
    };
    store(app, cell, value)?;
    if app.screen != Screen::Model {
        let path = cell.path(app.session.model());
        app.tell(&format!("{path} = {}", present_text(app, cell)));
    }
    Ok(())
}
