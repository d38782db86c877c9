//! Opening files and examples.

use std::path::{Path, PathBuf};

use super::paths::{completions, typed_path};
use super::{creating, recovery};
use crate::files::{self, Document, EXAMPLES, Example, FileError, Format, Journal, file_name};
use crate::model::names;
use crate::report::text::{Line, Role};
use crate::tui::app::App;
use crate::tui::complaint::Attempt;
use crate::tui::dialog::{Item, Menu, Page, Prompt};
use crate::tui::help;
use crate::tui::keeper::Keeper;
use crate::tui::keys::Context;
use crate::tui::session::Session;

const RECENT_SHOWN: usize = 5;
const WELCOME: &str = "Build a queueing network and see it solved as you type. Every figure says \
                       whether it is exact, approximate or simulated.\nThe examples come with \
                       notes on what to try.";

/// An entry of the list of what can be opened.
#[derive(Clone)]
enum Source {
    Template,
    TypedPath,
    Recent(PathBuf),
    Example(&'static Example),
}

impl Source {
    fn item(&self) -> Item {
        match self {
            Self::Template => Item::new("New model", "start from a template"),
            Self::TypedPath => Item::new("Open a file", ".ron, .jmva, .jsimg, .csv or .tsv"),
            Self::Recent(path) => {
                let whole = names::one_line(&path.display().to_string());
                Item::new(&file_name(path), &format!("recent: {whole}"))
            }
            Self::Example(example) => Item::new(example.name, &example.title()),
        }
    }

    fn open(&self, app: &mut App) -> Attempt {
        match self.clone() {
            Self::Template => app.ask(creating::templates()),
            Self::TypedPath => app.leave(|app| {
                let open = |app: &mut App, text: &str| app.open_or_explain(&typed_path(text)?);
                app.ask(Prompt::new("Open", "", open).completing(completions))
            }),
            Self::Recent(path) => app.leave(move |app| app.open_or_explain(&path)),
            Self::Example(example) => app.leave(|app| Ok(app.open_example(example)?)),
        }
    }

    /// An example's notes, or else a word on the workbench; then, if there is room, the file or the
    /// main keys.
    fn introduction(&self, width: usize, height: usize) -> Vec<Line> {
        let example = match self {
            Self::Example(example) => example.open().ok().map(|opened| opened.workspace),
            _ => None,
        };
        let notes = example
            .as_ref()
            .map_or(WELCOME, |workspace| &workspace.notes);
        let mut lines = Role::Plain.wrap(notes, width);
        if height <= 2 * lines.len() + 10 {
            return lines;
        }
        lines.push(Line::default());
        let Some(mut workspace) = example else {
            lines.extend(help::key_list(Context::Model, width));
            return lines;
        };
        workspace.notes.clear();
        if let Ok(written) = files::write(&workspace, 0, Format::Ron) {
            lines.extend(Role::Quiet.wrap(&written.text, width));
        }
        lines
    }
}

impl App {
    pub(super) fn open_example(&mut self, example: &Example) -> Result<(), FileError> {
        let workspace = example.open()?.workspace;
        let keeper = Keeper::new(Journal::new(&self.folders, None), self.events.clone());
        self.adopt(Session::new(
            workspace,
            Document::new(),
            example.name,
            keeper,
        ));
        Ok(())
    }

    pub(super) fn open_file(&mut self, path: &Path) -> Result<(), FileError> {
        if let Some(edits) = recovery::load(self, path)? {
            recovery::offer(self, edits);
        }
        Ok(())
    }

    /// An error that points into the file needs a page; any other fits where the path was typed.
    pub(super) fn open_or_explain(&mut self, path: &Path) -> Attempt {
        match self.open_file(path) {
            Err(error) if error.to_string().contains('\n') => self
                .ask(Page::new("This file cannot be opened", move |width| {
                    Role::Plain.wrap(&error.to_string(), width)
                })),
            outcome => Ok(outcome?),
        }
    }

    /// The choice of a new model, recent files and examples. At the start it fills the screen.
    pub fn choose_file(&mut self, is_start: bool) {
        let recent = self.folders.recent().into_iter().take(RECENT_SHOWN);
        let mut sources = vec![Source::Template, Source::TypedPath];
        sources.extend(recent.map(Source::Recent));
        sources.extend(EXAMPLES.iter().map(Source::Example));
        let items = sources.iter().map(Source::item).collect();
        let previewed = sources.clone();
        let title = match is_start {
            true => "qnw, the queueing network workbench",
            false => "Open",
        };
        let menu = Menu::new(title, items, move |app, chosen| {
            if is_start {
                // It stays behind a dialog that may be cancelled, or an error.
                app.choose_file(true);
            }
            sources[chosen].open(app)
        });
        let menu = menu.previewing(6, move |chosen, width, height, _| {
            previewed[chosen].introduction(width, height)
        });
        self.open(if is_start {
            menu.filling_the_screen()
        } else {
            menu
        });
    }
}
