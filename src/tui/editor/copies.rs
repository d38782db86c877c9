//! Asking for copies of a center: replicas behind a load balancer, or the branches of a fan-out.

use super::routing::rewire;
use crate::model::parameter::{Field, Owner};
use crate::model::value::choices;
use crate::model::{Choose, Model, Route, number};
use crate::tui::app::App;
use crate::tui::complaint::{Attempt, Complaint};
use crate::tui::dialog::{Item, Menu, Prompt};
use crate::tui::grid::Sheet;

const MOST_COPIES: usize = 100;

/// In the order of the choices of [`Field::Choose`].
const RULES: [Choose; 4] = [
    Choose::Random,
    Choose::RoundRobin,
    Choose::Shortest,
    Choose::ShortestOf(2),
];

/// What to do with a center and the number of its copies.
type Sequel = fn(&mut App, usize, usize) -> Attempt;

pub(super) fn add_replicas(app: &mut App) -> Attempt {
    ask_center(app, "Replicas", ask_rule)
}

pub(super) fn add_fan_out(app: &mut App) -> Attempt {
    ask_center(app, "Branches", |app, center, count| {
        app.session
            .edit_model(|model| rewire::fan_out(model, center, count))?;
        app.editor.go_to_row(Owner::Center(center + count + 1));
        app.tell("Jobs wait here for all branches; under e, needs lets fewer do");
        Ok(())
    })
}

/// Asks which center is meant, unless the cursor is on one, and then for the number of copies.
fn ask_center(app: &mut App, noun: &'static str, sequel: Sequel) -> Attempt {
    let model = app.session.model();
    let serves = |center: &usize| !model.centers[*center].discipline.is_instant();
    if let Some(center) = app.editor.center(model).filter(serves) {
        return ask_count(app, noun, center, sequel);
    }
    let centers: Vec<usize> = (0..model.centers.len()).filter(serves).collect();
    if centers.is_empty() {
        return Err(Sheet::Centers.no_row());
    }
    let item = |center: &usize| Item::new(&model.centers[*center].name, "");
    let items = centers.iter().map(item).collect();
    app.ask(Menu::new(
        &format!("{noun} of"),
        items,
        move |app, chosen| ask_count(app, noun, centers[chosen], sequel),
    ))
}

fn ask_count(app: &mut App, noun: &str, center: usize, sequel: Sequel) -> Attempt {
    let title = format!("{noun} of {}", app.session.model().centers[center].name);
    let prompt = Prompt::new(&title, "3", move |app, text| {
        let count = number::plain(text)?;
        if count.fract() != 0.0 || !(2.0..=MOST_COPIES as f64).contains(&count) {
            return Err(Complaint::CountOfCopies(MOST_COPIES));
        }
        sequel(app, center, count as usize)
    });
    app.ask(prompt.helping("How many there are to be in all."))
}

/// Whether a class that visits `center` repeats a visit a set number of times, which explicit
/// routing cannot say.
fn has_set_repeats(model: &Model, center: usize) -> bool {
    let mut classes = model.classes.iter();
    classes.any(|class| {
        let mut services = model
            .centers
            .iter()
            .filter_map(|center| center.service.get(&class.name));
        class.route == Route::InOrder
            && !class.is_routed()
            && model.centers[center].service.contains_key(&class.name)
            && services.any(|service| service.visits > 1.0)
    })
}

fn ask_rule(app: &mut App, center: usize, count: usize) -> Attempt {
    let rules = choices(Field::Choose).iter();
    let items = rules.map(|(label, note)| Item::new(label, note)).collect();
    let mut menu = Menu::new("How a job picks a replica", items, move |app, chosen| {
        let follows_rule = app
            .session
            .edit_model(|model| rewire::replicate(model, center, count, RULES[chosen]))?;
        app.editor.go_to_row(Owner::Center(center));
        if follows_rule {
            app.tell("w shows the picture and R the routing; u takes it back");
        } else {
            app.warn("Where jobs may also go to other centers, they pick at random; R shows it");
        }
        Ok(())
    });
    if has_set_repeats(app.session.model(), center) {
        menu = menu.saying(
            "This needs explicit routing, in which a set number of visits becomes a random one \
             with the same mean. To keep it set, give the center more servers instead, and under \
             e separate lines.",
        );
    }
    app.ask(menu)
}
