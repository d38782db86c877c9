//! Finding a center's shifts from the profile of its load.

use std::rc::Rc;

use crate::model::{Model, SavedSweep};
use crate::report::results::verdict;
use crate::report::roster;
use crate::report::table::Table;
use crate::solve::{Method, Options, TransientMethod};
use crate::study::figure::{Place, SERVICE_LEVEL, WAITING_TIME};
use crate::study::search::Question;
use crate::study::shifts::{self, Rostering};
use crate::study::{Goal, Metric, StudyError, checked};
use crate::tui::app::App;
use crate::tui::complaint::Attempt;
use crate::tui::dialog::{Item, Menu, Page, Prompt};
use crate::tui::session::Snapshot;

/// The shifts that were found.
struct Proposal {
    from: Snapshot,
    staffed: Model,
    message: String,
    table: Table,
    csv: String,
    sweep: SavedSweep,
}

pub(super) fn ask_staffing(app: &mut App, center: usize) -> Attempt {
    let model = app.session.model();
    shifts::intervals(model, None, None)?;
    let name = &model.centers[center].name;
    let start = match model.centers[center].deadline {
        Some(_) => format!(
            "{}>=",
            Metric::new(Place::Center(name.clone()), &SERVICE_LEVEL)
        ),
        None => format!(
            "{}<=",
            Metric::new(Place::Center(name.clone()), &WAITING_TIME)
        ),
    };
    let prompt = Prompt::new(
        &format!("Goal for the shifts of {name}"),
        &start,
        move |app, text| {
            let from = app.session.snapshot();
            let goals = Goal::read_all(text, from.model(), from.workspace.unit)?;
            app.start_errand("Staffing", move |worker| {
                let proposal = propose(from, center, &goals, &worker.options());
                Box::new(move |app| offer(app, Rc::new(proposal?)))
            });
            Ok(())
        },
    );
    let help = match app.session.model().centers[center].deadline {
        Some(_) => {
            "Add the share of each interval's arrivals that are to be served within the center's \
             deadline, like 80%."
        }
        None => {
            "Add the longest mean wait of each interval's arrivals, like 20s. With a deadline, a \
             service level can be the goal."
        }
    };
    app.ask(prompt.amending().helping(help))
}

fn propose(
    from: Snapshot,
    center: usize,
    goals: &[Goal],
    options: &Options,
) -> Result<Proposal, StudyError> {
    let mut units = from.workspace.units();
    for goal in goals {
        goal.note_unit(&mut units);
    }
    let question = Question {
        workspace: &from.workspace,
        model: from.model(),
        goals,
        method: Method::auto(),
        options,
        units,
    };
    question.check_goals(false)?;

    let rostering = Rostering {
        question,
        network: &checked(&from.workspace, from.model(), options)?,
        center,
        intervals: &shifts::intervals(from.model(), None, None)?,
        method: TransientMethod::auto(),
    };
    let found = rostering.search()?;
    let mut staffed = from.model().clone();
    rostering.store(&mut staffed, &found.fewest.servers);
    Ok(Proposal {
        message: format!(
            "{} ({})",
            roster::message(&rostering, &found),
            verdict(&found.fewest.solutions[0]).text
        ),
        table: roster::table(&rostering, &found),
        csv: roster::csv(&rostering, &found),
        sweep: rostering.sweep(),
        from: from.clone(),
        staffed,
    })
}

fn offer(app: &mut App, proposal: Rc<Proposal>) -> Attempt {
    let items = vec![
        Item::new("Save them as the shifts", ""),
        Item::new("Show them beside Erlang's", ""),
        Item::new("Export the table as CSV", ""),
        Item::new("Leave the model as it is", ""),
    ];
    let message = proposal.message.clone();
    let react = move |app: &mut App, chosen: usize| match chosen {
        0 if app.session.snapshot() != proposal.from => {
            Err("the model has changed since; press g again".into())
        }
        0 => {
            app.session.edit(|workspace, index| {
                workspace.models[*index].clone_from(&proposal.staffed);
                workspace.sweep = Some(proposal.sweep.clone());
                Ok(())
            })?;
            app.tell("The shifts are set, and 4 plots the day; u takes that back");
            Ok(())
        }
        2 => {
            offer(app, proposal.clone())?;
            let csv = proposal.csv.clone();
            app.export("Export the servers by interval", "csv", move |_, _| {
                Ok((csv.clone(), Vec::new()))
            });
            Ok(())
        }
        1 => {
            // The choice is still open when the table is closed.
            offer(app, proposal.clone())?;
            let proposal = proposal.clone();
            app.ask(Page::new("Servers by interval", move |width| {
                proposal.table.lines(width)
            }))
        }
        _ => Ok(()),
    };
    app.ask(Menu::new("Staffing", items, react).saying(&message))
}
