//! `qnw convert`.

use std::path::{Path, PathBuf};

use super::complaint::Misuse;
use super::failure::Failure;
use super::input::Source;
use super::output;
use crate::files::{self, Format};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The file to write; its extension gives the format, and - prints RON
    out: PathBuf,
}

pub(super) fn run(arguments: Arguments) -> Result<(), Failure> {
    let is_printed = arguments.out == Path::new("-");
    let unknown = || Misuse::NoFormat(arguments.out.clone());
    let format = if is_printed {
        Format::Ron
    } else {
        Format::of(&arguments.out).ok_or_else(unknown)?
    };
    let loaded = arguments.source.load()?;
    let mut written = files::write(loaded.workspace(), loaded.index, format)?;
    if is_printed {
        output::print(written.text.as_bytes())?;
    } else {
        written
            .notices
            .extend(files::export(&arguments.out, &written.text)?);
    }
    output::notes(&written.notices);
    Ok(())
}
