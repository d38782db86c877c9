//! Workspaces in and out: RON, JMVA and tables of demands.
//!
//! [`open`] and [`read`] give an [`Opened`] workspace, or a [`FileError`] that points at the line to mend.
//! [`write()`] gives the text of a file. Whatever a format cannot carry is listed in the notices.

mod disk;
mod document;
mod error;
mod escape;
mod folders;
mod format;
mod journal;
mod ron;
mod text;

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use error::FileError;
pub use format::Format;

pub(crate) use disk::write_atomically;
pub(crate) use document::Document;
pub(crate) use escape::{csv_cell, xml_escape};
pub(crate) use folders::{Folders, Settings};
pub(crate) use journal::{Journal, Recovery};

use crate::model::parameter::Owner;
use crate::model::{Problem, Workspace, limits, names};
use error::{Fault, Source, Span};

/// A workspace as it was read. Its models may be half-finished.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Opened {
    /// What the file holds.
    pub workspace: Workspace,
    /// The format that it was in.
    pub format: Format,
    /// What was left out or had to be assumed, a sentence each.
    pub notices: Vec<String>,
    source: Source,
    places: Places,
}

/// Where the parts of an imported model stand in its file.
type Places = HashMap<Owner, Span>;

/// What the reader of one format gives.
struct Parsed {
    workspace: Workspace,
    notices: Vec<String>,
    places: Places,
}

/// The text of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// To be stored as UTF-8.
    pub text: String,
    /// What the format could not carry, a sentence each.
    pub notices: Vec<String>,
}

impl Opened {
    /// A problem of one of the models, pointed at its line where that can be found.
    pub(crate) fn explain(&self, model: usize, problem: &Problem) -> String {
        self.source.error(self.fault(model, problem)).to_string()
    }

    fn fault(&self, model: usize, problem: &Problem) -> Fault {
        let owner = problem.parameter.owner;
        let span = match self.format {
            Format::Ron => ron::locate(&self.source.text, &self.workspace, model, problem),
            _ => self.places.get(&owner).or_else(|| self.places.get(&owner.row())).cloned(),
        };
        Fault { span, message: problem.message.clone() }
    }
}

/// Reads a file, in the format of its extension or else of its content.
pub fn open(path: &Path) -> Result<Opened, FileError> {
    read(&bytes_of(path)?, &path.display().to_string(), Format::of(path))
}

/// Reads the content of a file called `name`. Without a format, the content decides.
pub fn read(bytes: &[u8], name: &str, format: Option<Format>) -> Result<Opened, FileError> {
    let (text, assumed) = text::decode(bytes).map_err(|message| FileError::new(name, message))?;
    let format = Format::choose(format, &text);
    let source = Source { name: name.into(), text };
    let parsed = match format {
        Format::Ron => ron::read(&source.text),
        _ => Err(Fault::unplaced("only .ron files can be read")),
    };
    let Parsed { mut workspace, notices, places } = parsed.map_err(|fault| source.error(fault))?;
    make_printable(&mut workspace);
    let notices = assumed.iter().chain(&notices).map(|notice| names::one_line(notice)).collect();
    let opened = Opened { workspace, format, notices, source, places };
    match check(&opened.workspace) {
        Ok(()) => Ok(opened),
        Err((model, problem)) => Err(opened.source.error(opened.fault(model, &problem))),
    }
}

/// Like [`read`], from a stream that may never end. The content decides the format.
pub(crate) fn read_from(input: impl Read, name: &str) -> Result<Opened, FileError> {
    read(&limited(input).map_err(|error| FileError::reading(Path::new(name), &error))?, name, None)
}

/// The text of a file. RON holds the whole workspace; the other formats hold the model with index `model`.
pub fn write(workspace: &Workspace, model: usize, format: Format) -> Result<Written, FileError> {
    let refuse = |message: String| FileError::new("", format!("cannot write {}: {message}", format.label()));
    if model >= workspace.models.len() {
        return Err(refuse(format!("the workspace has no model number {}", model.saturating_add(1))));
    }
    check(workspace).map_err(|(_, problem)| refuse(problem.message))?;
    let written = match format {
        Format::Ron => ron::write(workspace).map(|text| Written { text, notices: Vec::new() }),
        _ => Err("only .ron files can be written".into()),
    };
    let written = written.map_err(refuse)?;
    text::check_size(written.text.len()).map_err(refuse)?;
    Ok(written)
}

fn bytes_of(path: &Path) -> Result<Vec<u8>, FileError> {
    File::open(path).and_then(limited).map_err(|error| FileError::reading(path, &error))
}

/// Stops one byte past the limit, which is enough to be refused.
fn limited(input: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The first thing that no file may hold, with the index of its model.
fn check(workspace: &Workspace) -> Result<(), (usize, Problem)> {
    let name = Owner::Model.at(crate::model::parameter::Field::Name);
    for (index, model) in workspace.models.iter().enumerate() {
        let refuse = |message: String| Err((index, Problem::new(name, message)));
        if index == limits::MODELS {
            return refuse(format!("a workspace has {} models at most; split it", limits::MODELS));
        }
        if workspace.models[..index].iter().any(|other| other.name == model.name) {
            return refuse(format!("two models are called `{}`; rename one", model.name));
        }
        model.check_cells().map_err(|problem| (index, problem))?;
    }
    Ok(())
}

/// Free text reaches the terminal too, and unlike names it is not worth refusing a file for.
fn make_printable(workspace: &mut Workspace) {
    workspace.notes = names::printable(&workspace.notes);
    let sweep = workspace.sweep.iter_mut();
    let of_sweep = sweep.flat_map(|sweep| sweep.methods.iter_mut().chain(&mut sweep.metric).chain([&mut sweep.vary]));
    for line in of_sweep.chain(&mut workspace.view.method).chain([&mut workspace.title]) {
        *line = names::printable(line).replace('\n', " ");
    }
}
