//! What fills a screen's spare room: the notes, and the second curve.

use ratatui::layout::Rect;

use super::curve;
use crate::report::text::Role;
use crate::tui::app::App;
use crate::tui::widgets::{Canvas, take_bottom};

/// From this width on, a screen has two columns.
pub(super) const WIDE: u16 = 130;
/// The rows in which a curve is worth drawing.
const LEAST_CURVE: usize = 8;
const LEAST_NOTES: usize = 3;
const FIRST_STEPS: &str = "Enter edits a cell, and Tab goes on to the next. a adds a class, a \
                           center or a balancer, e shows all of a row's fields, and R its \
                           routing. / finds any field, and : any command.";

/// The title and the text of the workspace's notes, or else of how to start.
fn notes_text(app: &App) -> (&'static str, &str) {
    match app.session.workspace().notes.as_str() {
        "" => ("First steps", FIRST_STEPS),
        notes => ("Notes", notes),
    }
}

fn draw_notes(app: &App, canvas: &mut Canvas, area: Rect) {
    let (title, text) = notes_text(app);
    let inner = canvas.panel(area, Role::Heading.line(title), true);
    let lines = Role::Plain.wrap(text, inner.width.into());
    if lines.len() > inner.height.into() && !app.session.workspace().notes.is_empty() {
        canvas.footer(area, Role::Quiet.line("n shows all"));
    }
    canvas.paragraph(inner, lines);
}

fn notes_height(app: &App, area: Rect) -> usize {
    let width = usize::from(area.width).saturating_sub(4);
    Role::Plain.wrap(notes_text(app).1, width).len() + 2
}

/// Takes room for the workspace's notes, if it has any, off the bottom of `area`.
pub(super) fn notes(app: &App, canvas: &mut Canvas, area: &mut Rect) {
    if !app.session.workspace().notes.is_empty() && !app.is_presenting {
        let height = notes_height(app, *area).min(usize::from(area.height) / 4);
        draw_notes(app, canvas, take_bottom(area, height));
    }
}

/// The fewest rows that [`extras`] can fill.
pub(super) fn least_extras(app: &App) -> usize {
    if app.is_presenting {
        LEAST_CURVE
    } else {
        LEAST_NOTES
    }
}

/// Fills room that is left over with the notes and the second curve, as far as they fit.
pub(super) fn extras(app: &App, canvas: &mut Canvas, mut area: Rect) {
    let notes = if app.is_presenting {
        0
    } else {
        notes_height(app, area)
    };
    let spare = usize::from(area.height).saturating_sub(notes);
    if spare >= LEAST_CURVE {
        curve::draw(app, canvas, take_bottom(&mut area, spare), 1);
    }
    if usize::from(area.height) >= LEAST_NOTES && !app.is_presenting {
        draw_notes(app, canvas, area);
    }
}
