//! New, open, save, export, recover and quit.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::Sender;

use super::app::{App, Request};
use super::dialog::{Item, Menu, Page, Prompt};
use super::events::Event;
use super::keeper::Keeper;
use super::screens::Screen;
use super::session::Session;
use crate::files::{self, Document, EXAMPLES, Example, FileError, Folders, Format, Journal, Opened, Recovery};
use crate::model::{Center, Class, Discipline, Model, TimeUnit, Workload, Workspace, names};
use crate::report::text::{self, Line, Role};

const UNTITLED: &str = "untitled";
const RECENT_SHOWN: usize = 5;

pub(super) fn blank_model() -> Model {
    Model::new(
        "base",
        vec![Class::new("A", Workload::Closed { population: 1, think: 0.0 })],
        vec![Center::new("CPU", Discipline::Fcfs)],
    )
}

pub(super) fn blank_session(folders: &Folders, events: &Sender<Event>) -> Session {
    Session::new(
        Workspace::new("", blank_model()),
        Document::new(),
        UNTITLED,
        Keeper::new(Journal::new(folders, None), events.clone()),
    )
}

fn file_name(path: &Path) -> String {
    names::one_line(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}

/// What was typed, with `~` as the home folder.
fn typed_path(text: &str) -> Result<PathBuf, String> {
    let at_home = text.trim().strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    Some(at_home.unwrap_or(text.trim().into()))
        .filter(|_| !text.trim().is_empty())
        .ok_or("type the name of a file".into())
}

/// The folders and model files whose path starts with `text`.
fn completions(text: &str) -> Vec<String> {
    let (folder, start) = text.split_at(text.rfind('/').map_or(0, |slash| slash + 1));
    let entries =
        std::fs::read_dir(typed_path(folder).unwrap_or(".".into())).into_iter().flatten().flatten().take(10_000);
    let complete = |entry: std::fs::DirEntry| {
        let name =
            entry.file_name().into_string().ok().filter(|name| name.starts_with(start) && !name.starts_with('.'))?;
        if entry.path().is_dir() {
            Some(format!("{folder}{name}/"))
        } else {
            Format::of(&entry.path()).map(|_| format!("{folder}{name}"))
        }
    };
    let mut found: Vec<String> = entries.filter_map(complete).collect();
    found.sort();
    found
}

impl App {
    /// Opens what the command line named, or offers a choice.
    pub fn begin(&mut self, file: Option<&Path>) -> Result<(), FileError> {
        match file.map(|path| (path, files::example_at(path))) {
            Some((path, None)) => return self.open_file(path),
            Some((_, Some(example))) => self.open_example(example)?,
            None => self.choose_file(true),
        }
        let abandoned = Journal::new(&self.folders, None).abandoned();
        abandoned
            .filter(|recovery| file.is_none() || recovery.origin.is_none())
            .into_iter()
            .for_each(|recovery| self.offer(recovery));
        Ok(())
    }

    fn adopt(&mut self, session: Session) {
        self.session.keeper.keep(None, None);
        self.session = session;
        (self.editor, self.live, self.results, self.compare, self.plot, self.lecture) = Default::default();
        (self.screen, self.errand, self.dialogs) = (Screen::Model, None, Vec::new());
    }

    fn open_example(&mut self, example: &Example) -> Result<(), FileError> {
        let keeper = Keeper::new(Journal::new(&self.folders, None), self.events.clone());
        self.adopt(Session::new(example.open()?.workspace, Document::new(), example.name, keeper));
        Ok(())
    }

    fn open_file(&mut self, path: &Path) -> Result<(), FileError> {
        self.load(path)?.into_iter().for_each(|recovery| self.offer(recovery));
        Ok(())
    }

    /// Opens a file, and gives the unsaved edits that an earlier run left of it.
    fn load(&mut self, path: &Path) -> Result<Option<Recovery>, FileError> {
        let (document, Opened { workspace, mut notices, .. }) = Document::open(path)?;
        self.adopt(blank_session(&self.folders, &self.events));
        let journal = Journal::new(&self.folders, Some(path));
        if journal.is_open_elsewhere() {
            notices.push(
                "Another workbench has this file open. If both save, the earlier version is kept beside it.".into(),
            );
        }
        let abandoned = journal.abandoned();
        self.session = Session::new(workspace, document, &file_name(path), Keeper::new(journal, self.events.clone()));
        self.folders.remember(path);
        self.show_notices("", notices);
        Ok(abandoned)
    }

    fn offer(&mut self, recovery: Recovery) {
        let name = recovery.origin.as_deref().map_or("a workspace without a file".into(), file_name);
        let age = match recovery.age.as_secs() {
            ..120 => "a moment".into(),
            seconds @ ..7_200 => format!("{} minutes", seconds / 60),
            seconds @ ..172_800 => format!("{} hours", seconds / 3_600),
            seconds => format!("{} days", seconds / 86_400),
        };
        let items = [
            ("Recover", "the file stays as it is until you save"),
            ("Not now", "ask again next time"),
            ("Discard", "forget those edits"),
        ];
        let menu = Menu::new(
            "Recover unsaved edits?",
            items.map(|(label, note)| Item::new(label, note)).into(),
            move |app, chosen| {
                if chosen == 0 {
                    let is_elsewhere = app.session.document.path().is_none();
                    if let Some(origin) = recovery.origin.as_deref().filter(|_| is_elsewhere) {
                        // The file may be gone or broken by now; the edits are worth having without it.
                        drop(app.load(origin));
                    }
                    app.dialogs.clear();
                    app.session.view = recovery.workspace.view.clone();
                    app.session.replace(recovery.workspace.clone());
                    app.session.record(Some(recovery.clone()));
                    app.tell("Recovered. Ctrl-S saves the edits, and u takes them back");
                } else if chosen == 2 {
                    recovery.discard();
                }
                Ok(())
            },
        );
        self.open(menu.saying(&format!("Edits to {name} were left unsaved {age} ago.")));
    }

    /// A short list goes on the message line, a long one on a page.
    pub fn show_notices(&mut self, done: &str, notices: Vec<String>) {
        let all = format!("{done} {}", notices.join(" "));
        if all.len() > 150 {
            let list = move |width| {
                notices.iter().flat_map(|notice| Role::Plain.wrap(&format!("- {notice}"), width)).collect()
            };
            self.open(Page::new(if done.is_empty() { "About this file" } else { done }, list));
        } else if !all.trim().is_empty() {
            self.tell(all.trim());
        }
    }

    /// The choice of a new model, recent files and examples. At the start it fills the screen.
    pub fn choose_file(&mut self, is_start: bool) {
        let recent: Vec<PathBuf> =
            self.folders.recent().into_iter().filter(|path| path.is_file()).take(RECENT_SHOWN).collect();
        let mut items = vec![
            Item::new("New model", "start from one class and one center"),
            Item::new("Open a file", ".ron, .jmva, .csv or .tsv"),
        ];
        items.extend(recent.iter().map(|path| {
            Item::new(&file_name(path), &format!("recent: {}", names::one_line(&path.display().to_string())))
        }));
        let first_example = items.len();
        items.extend(EXAMPLES.iter().map(|example| Item::new(example.name, &example.title())));
        let open = move |app: &mut App, chosen: usize| {
            let recent = recent.clone();
            if is_start && chosen > 0 {
                // It stays behind a prompt that may be cancelled, or an error.
                app.choose_file(true);
            }
            app.leave(move |app| {
                match chosen {
                    0 => app.adopt(blank_session(&app.folders, &app.events)),
                    1 => app.open(
                        Prompt::new("Open", "", |app, text| app.open_or_explain(&typed_path(text)?))
                            .completing(completions),
                    ),
                    _ if chosen < first_example => app.open_or_explain(&recent[chosen - 2])?,
                    _ => app.open_example(&EXAMPLES[chosen - first_example]).map_err(|error| error.to_string())?,
                }
                Ok(())
            })
        };
        let title = if is_start { "qnw, the queueing network workbench" } else { "Open" };
        let preview = move |chosen: usize, width: usize, _, _| {
            match chosen.checked_sub(first_example).map(|example| EXAMPLES[example].open()) {
            Some(Ok(opened)) => Role::Quiet.wrap(&opened.workspace.notes, width),
            _ => Role::Quiet.wrap("Build a queueing network and see it solved as you type. Every figure says whether it is exact, approximate or simulated.\nThe examples come with notes on what to try.", width),
        }
        };
        let menu = Menu::new(title, items, open).previewing(6, preview);
        self.open(if is_start { menu.filling_the_screen() } else { menu });
    }

    /// An error that points into the file needs a page; any other fits where the path was typed.
    fn open_or_explain(&mut self, path: &Path) -> Result<(), String> {
        match self.open_file(path) {
            Err(error) if error.to_string().contains('\n') => {
                let lines = move |width| {
                    error.to_string().lines().flat_map(|line| Role::Plain.wrap(line, width)).collect::<Vec<Line>>()
                };
                self.ask(Page::new("This file cannot be opened", lines))
            }
            outcome => outcome.map_err(|error| error.headline().into()),
        }
    }

    /// Goes on to `next` once unsaved work is saved or given up.
    fn leave(&mut self, next: impl Fn(&mut Self) -> Result<(), String> + 'static) -> Result<(), String> {
        if !self.session.is_dirty() {
            return next(self);
        }
        let next = Rc::new(next);
        let items = vec![
            Item::new("Save", "").with_key('s'),
            Item::new("Discard the edits", "").with_key('d'),
            Item::new("Cancel", "").with_key('c'),
        ];
        let menu = Menu::new("Unsaved edits", items, move |app, chosen| {
            let next = next.clone();
            match chosen {
                0 => app.save(move |app| next(app)),
                1 => next(app),
                _ => Ok(()),
            }
        });
        self.ask(menu.saying(&format!("Save the changes to {} first?", self.session.name)))
    }

    pub fn quit(&mut self) {
        self.dialogs.clear();
        self.session.preview(None);
        drop(self.leave(|app| {
            app.session.keeper.keep(None, None);
            app.request = Some(Request::Quit);
            Ok(())
        }));
    }

    pub fn save(&mut self, next: impl Fn(&mut Self) -> Result<(), String> + 'static) -> Result<(), String> {
        if self.session.document.path().is_none() {
            self.save_as(next);
            return Ok(());
        }
        self.store(None).map_err(|why| format!("Not saved: {why}. S saves under another name"))?;
        next(self)
    }

    pub fn save_as(&mut self, next: impl Fn(&mut Self) -> Result<(), String> + 'static) {
        let suggestion = self.session.document.path().unwrap_or(Path::new(&self.session.name)).with_extension("ron");
        let save = move |app: &mut Self, text: &str| app.store(Some(&typed_path(text)?)).and_then(|()| next(app));
        self.open(Prompt::new("Save as", &suggestion.to_string_lossy(), save).completing(completions));
    }

    fn store(&mut self, path: Option<&Path>) -> Result<(), String> {
        let (workspace, document) = (self.session.with_view(), &mut self.session.document);
        let before = document.path().map(Path::to_owned);
        let saved = if let Some(path) = path { document.save_as(path, &workspace) } else { document.save(&workspace) };
        let notices = saved.map_err(|error| error.headline().to_owned())?;
        self.session.mark_saved();
        if let Some(path) =
            self.session.document.path().filter(|path| Some(*path) != before.as_deref()).map(Path::to_owned)
        {
            self.session.name = file_name(&path);
            self.session.keeper = Keeper::new(Journal::new(&self.folders, Some(&path)), self.events.clone());
            self.folders.remember(&path);
        }
        let is_told = notices.iter().any(|notice| notice.starts_with("Saved"));
        self.show_notices(&if is_told { String::new() } else { format!("Saved {}.", self.session.name) }, notices);
        Ok(())
    }

    /// Asks for a file, and writes what `content` makes for its name.
    pub fn export(
        &mut self,
        title: &str,
        extension: &str,
        content: impl Fn(&Self, &Path) -> Result<(String, Vec<String>), String> + 'static,
    ) {
        let stem = Path::new(&self.session.name).with_extension("");
        let suggestion = format!("{}-{}.{extension}", stem.display(), self.screen.title().to_lowercase());
        let write = move |app: &mut Self, text: &str| {
            let path = typed_path(text)?;
            let (text, mut notices) = content(app, &path)?;
            notices.extend(files::export(&path, &text).map_err(|error| error.headline().to_owned())?);
            app.show_notices(&format!("Wrote {}.", names::one_line(&path.display().to_string())), notices);
            Ok(())
        };
        self.open(Prompt::new(title, &suggestion, write).completing(completions));
    }

    /// Follows a change on disk. True if the screen should be drawn again.
    pub fn watch_file(&mut self) -> bool {
        let is_free = self.dialogs.is_empty() && !self.session.is_dirty();
        let has_changed = (is_free || !self.session.is_warned) && self.session.document.changed_on_disk();
        let Some(path) = self.session.document.path().filter(|_| has_changed) else { return false };
        let name = self.session.name.clone();
        match is_free.then(|| Document::open(path)) {
            Some(Ok((document, opened))) => {
                (self.session.document, self.session.view) = (document, opened.workspace.view.clone());
                self.session.replace(opened.workspace);
                self.session.mark_saved();
                self.editor.stay_within(self.session.model());
                self.tell(&format!("{name} changed on disk, and was reloaded"));
            }
            _ if !self.dialogs.is_empty() || std::mem::replace(&mut self.session.is_warned, true) => return false,
            Some(Err(error)) => {
                self.warn(&format!("{name} changed on disk, but cannot be reloaded: {}", error.headline()))
            }
            None => self.warn(&format!("{name} changed on disk. Saving will keep that version beside it")),
        }
        true
    }
}

pub(super) fn menu(app: &App) -> Menu {
    fn describe(app: &mut App, title: &str, field: fn(&mut Workspace) -> &mut String) -> Result<(), String> {
        let old = field(&mut app.session.workspace().clone()).replace('\n', "\\n");
        let keeps_lines = title.starts_with("Notes");
        let store = move |app: &mut App, text: &str| {
            app.session.edit(|workspace, _| {
                *field(workspace) =
                    names::printable(&if keeps_lines { text.replace("\\n", "\n") } else { text.into() });
                Ok(())
            })
        };
        app.ask(Prompt::new(title, &old, store).amending())
    }
    Menu::of_commands(
        &text::cut(&app.session.name, 40),
        &[
            ("New", "", |app| {
                app.leave(|app| {
                    app.adopt(blank_session(&app.folders, &app.events));
                    Ok(())
                })
            }),
            ("Open", "a file, a recent one or an example", |app| app.command(super::keys::Action::Open)),
            ("Save", "", |app| app.save(|_| Ok(()))),
            ("Save as", "", |app| app.command(super::keys::Action::SaveAs)),
            ("Export the model", "for JMT or a spreadsheet", |app| {
                app.export("Export the model as .jmva, .csv or .tsv", "jmva", |app, path| {
                    let format = Format::of(path).ok_or("end the name in .jmva, .csv or .tsv")?;
                    let written = files::write(&app.session.with_view(), app.session.index(), format)
                        .map_err(|error| error.headline().to_owned())?;
                    Ok((written.text, written.notices))
                });
                Ok(())
            }),
            ("Title", "", |app| describe(app, "Title", |workspace| &mut workspace.title)),
            ("Notes", "shown beside the model", |app| {
                describe(app, "Notes; \\n starts a line", |workspace| &mut workspace.notes)
            }),
            ("Unit of time", "what the numbers mean; they stay as they are", |app| {
                let items = TimeUnit::ALL.iter().map(|unit| Item::new(&format!("{unit:?}"), unit.symbol())).collect();
                let store = |app: &mut App, chosen: usize| {
                    app.session.edit(|workspace, _| {
                        workspace.unit = TimeUnit::ALL[chosen];
                        Ok(())
                    })
                };
                app.ask(Menu::new("Unit of time", items, store).selecting(app.session.workspace().unit as usize))
            }),
        ],
    )
}
