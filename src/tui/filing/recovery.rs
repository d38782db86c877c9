//! Offering the edits that an earlier run left unsaved.

use std::path::Path;
use std::time::Duration;

use crate::files::{Document, FileError, Journal, Recovery, file_name};
use crate::tui::app::App;
use crate::tui::dialog::{Item, Menu};
use crate::tui::keeper::Keeper;
use crate::tui::session::Session;

/// Opens a file, and gives the unsaved edits that an earlier run left of it.
pub(super) fn load(app: &mut App, path: &Path) -> Result<Option<Recovery>, FileError> {
    let (document, opened) = Document::open(path)?;
    let mut notices = opened.notices;
    // Our own journal of this file, if it is open already, must not count as another workbench's.
    if app.session.document.path().is_some() {
        app.adopt(Session::placeholder(&app.folders, &app.events));
    }
    let journal = Journal::new(&app.folders, Some(path));
    if journal.is_open_elsewhere() {
        notices.push(
            "Another workbench has this file open. If both save, the earlier version is kept \
             beside it."
                .into(),
        );
    }
    let abandoned = journal.abandoned();
    let keeper = Keeper::new(journal, app.events.clone());
    app.adopt(Session::new(
        opened.workspace,
        document,
        &file_name(path),
        keeper,
    ));
    app.folders.remember(path);
    app.show_notices("", notices);
    Ok(abandoned)
}

pub(super) fn offer(app: &mut App, edits: Recovery) {
    let origin = edits.origin.as_deref();
    let name = origin.map_or("a workspace without a file".into(), file_name);
    let introduction = format!("Edits to {name} were left unsaved {} ago.", age(edits.age));
    let items = vec![
        Item::new("Recover", "the file stays as it is until you save"),
        Item::new("Not now", "ask again next time"),
        Item::new("Discard", "forget those edits"),
    ];
    let menu = Menu::new("Recover unsaved edits?", items, move |app, chosen| {
        match chosen {
            0 => recover(app, &edits),
            1 => {}
            _ => edits.discard(),
        }
        Ok(())
    });
    app.open(menu.saying(&introduction));
}

fn age(age: Duration) -> String {
    match age.as_secs() {
        ..120 => "a moment".into(),
        seconds @ ..7_200 => format!("{} minutes", seconds / 60),
        seconds @ ..172_800 => format!("{} hours", seconds / 3_600),
        seconds => format!("{} days", seconds / 86_400),
    }
}

fn recover(app: &mut App, edits: &Recovery) {
    let is_elsewhere = app.session.document.path().is_none();
    if let Some(origin) = edits.origin.as_deref().filter(|_| is_elsewhere) {
        // The file may be gone or broken by now; the edits are worth having without it.
        drop(load(app, origin));
    }
    app.dialogs.clear();
    app.session.view = edits.workspace.view.clone();
    app.session.replace(edits.workspace.clone());
    app.session.record(Some(edits.clone()));
    app.tell("Recovered. Ctrl-S saves the edits, and u takes them back");
}
