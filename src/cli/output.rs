//! Standard output and standard error.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use indexmap::IndexSet;

use super::complaint::Setback;
use super::failure::Failure;
use crate::files;
use crate::model::{Workspace, names};
use crate::report::text::Line;
use crate::report::{ascii, results};
use crate::solve::Solution;
use crate::study::Sought;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    #[default]
    Table,
    Json,
    Csv,
}

/// What the terminal can show.
pub(super) struct Output {
    pub is_ascii: bool,
    pub width: usize,
}

fn write_out(
    write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>,
) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut out)
        .and_then(|()| out.flush())
        .map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Setback::Unwritable(error).into(),
        })
}

pub(super) fn print(bytes: &[u8]) -> Result<(), Failure> {
    write_out(|out| out.write_all(bytes))
}

pub(super) fn json(value: &impl serde::Serialize) -> Result<(), Failure> {
    write_out(|out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
}

/// Prints `workspace` as its file.
pub(super) fn workspace(workspace: &Workspace) -> Result<(), Failure> {
    print(
        files::write(workspace, 0, files::Format::Ron)?
            .text
            .as_bytes(),
    )
}

/// A message on standard error. When that is closed too, nobody is left to tell.
pub(super) fn tell(message: &str) {
    drop(writeln!(io::stderr(), "{}", names::printable(message)));
}

pub(super) fn notes(notices: &[String]) {
    for notice in notices {
        tell(&format!("note: {notice}"));
    }
}

/// CSV has no place for what a method ignored or warns of, so that goes to standard error.
pub(super) fn cautions<'a>(solutions: impl IntoIterator<Item = &'a Solution>) {
    const MOST: usize = 5;
    let cautions: IndexSet<String> = solutions.into_iter().flat_map(results::cautions).collect();
    for caution in cautions.iter().take(MOST) {
        tell(&format!("warning: {caution}"));
    }
    if cautions.len() > MOST {
        tell("warning: --format json has the other warnings");
    }
}

/// [`cautions`] for a search, with its doubt.
pub(super) fn caveats(sought: &Sought) {
    if sought.doubt.is_some() || sought.may_lie_beyond() {
        tell(&format!("note: {}", sought.message));
    }
    cautions(&sought.solution);
}

impl Output {
    pub fn new(wants_ascii: bool) -> Self {
        let columns = io::stdout()
            .is_terminal()
            .then(crossterm::terminal::size)
            .and_then(Result::ok)
            .map(|size| size.0);
        let width = columns
            .filter(|columns| *columns >= 40)
            .map_or(100, |columns| usize::from(columns).min(140));
        Self {
            is_ascii: wants_ascii || !ascii::locale_is_utf8(),
            width,
        }
    }

    pub fn lines(&self, lines: &[Line]) -> Result<(), Failure> {
        let whole: String = lines.iter().map(|line| line.text() + "\n").collect();
        print(
            if self.is_ascii {
                ascii::plain(&whole)
            } else {
                whole
            }
            .as_bytes(),
        )
    }
}
