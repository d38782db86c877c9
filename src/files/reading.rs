//! Opening a workspace, whatever its format.

use std::io::Read;
use std::path::Path;

use super::check::check;
use super::error::{Fault, FileError, Source};
use super::parsed::{Parsed, Places, place_of};
use super::text::{self, bytes_of, limited};
use super::{Format, jmva, jsim, ron, table};
use crate::model::{Model, Problem, TimeUnit, Workspace, names};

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

impl Opened {
    /// A problem of one of the models, pointed at its line where that can be found.
    pub(crate) fn explain(&self, model: usize, problem: &Problem) -> String {
        self.source.error(self.fault(model, problem)).to_string()
    }

    fn fault(&self, model: usize, problem: &Problem) -> Fault {
        let span = match self.format {
            Format::Ron => ron::locate(&self.source.text, &self.workspace, model, problem),
            _ => place_of(&self.places, problem),
        };
        Fault {
            span,
            cause: problem.clone().into(),
        }
    }
}

/// Reads a file, in the format of its extension or else of its content.
pub fn open(path: &Path) -> Result<Opened, FileError> {
    read(
        &bytes_of(path)?,
        &path.display().to_string(),
        Format::of(path),
    )
}

/// Reads the content of a file called `name`. Without a format, the content decides.
pub fn read(bytes: &[u8], name: &str, format: Option<Format>) -> Result<Opened, FileError> {
    let (text, assumed) = text::decode(bytes).map_err(|cause| FileError::new(name, cause))?;
    let format = Format::choose(format, &text);
    let source = Source {
        name: name.into(),
        text,
    };
    let parsed = match format {
        Format::Ron => ron::read(&source.text),
        Format::Jmva => jmva::read(&source.text),
        Format::Jsim => jsim::read(&source.text),
        Format::Csv | Format::Tsv => table::read(&source.text, None),
    };
    let mut opened = accept(parsed, format, source)?;
    opened.notices.splice(..0, assumed);
    Ok(opened)
}

/// The model in a pasted table with its times in `unit`, and the notices of reading it.
pub(crate) fn table_to_model(
    text: &str,
    unit: TimeUnit,
) -> Result<(Model, Vec<String>), FileError> {
    const NAME: &str = "pasted table";
    text::check_size(text.len()).map_err(|cause| FileError::new(NAME, cause))?;
    let source = Source {
        name: NAME.into(),
        text: text::with_line_feeds(text.trim_start_matches('\u{feff}')),
    };
    let mut opened = accept(table::read(&source.text, Some(unit)), Format::Tsv, source)?;
    Ok((
        opened.workspace.models.pop().unwrap_or_default(),
        opened.notices,
    ))
}

/// Holds the result of any reader to the same rules.
fn accept(
    parsed: Result<Parsed, Fault>,
    format: Format,
    source: Source,
) -> Result<Opened, FileError> {
    let Parsed {
        mut workspace,
        notices,
        places,
    } = parsed.map_err(|fault| source.error(fault))?;
    make_printable(&mut workspace);
    let notices = notices
        .iter()
        .map(|notice| names::one_line(notice))
        .collect();
    let opened = Opened {
        workspace,
        format,
        notices,
        source,
        places,
    };
    match check(&opened.workspace) {
        Ok(()) => Ok(opened),
        Err((model, problem)) => Err(opened.source.error(opened.fault(model, &problem))),
    }
}

/// Like [`read`], from a stream that may never end. The content decides the format.
pub(crate) fn read_from(input: impl Read, name: &str) -> Result<Opened, FileError> {
    read(
        &limited(input).map_err(|error| FileError::reading(Path::new(name), &error))?,
        name,
        None,
    )
}

/// Free text reaches the terminal too, and unlike names it is not worth refusing a file for.
fn make_printable(workspace: &mut Workspace) {
    workspace.notes = names::printable(&workspace.notes);
    let sweep = workspace.sweep.iter_mut();
    let of_sweep = sweep.flat_map(|sweep| {
        sweep
            .methods
            .iter_mut()
            .chain(&mut sweep.metric)
            .chain([&mut sweep.vary])
    });
    for line in of_sweep
        .chain(&mut workspace.view.method)
        .chain([&mut workspace.title])
    {
        *line = names::printable(line).replace('\n', " ");
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Network;

    #[test]
    fn a_half_finished_model_opens_and_its_problem_has_a_place() {
        let ron = "(version: 1, models: [(name: \"m\",\nclasses: [(name: \"A\", workload: \
                   Open(rate: 1))],
            centers: [(name: \"CPU\", service: {\"A\": (time: 0)})])])";
        for (text, place) in [
            (ron, "-:3:59: A visits no center"),
            ("center,A\nCPU,0", "-:2:1: A visits no center"),
        ] {
            let opened = read_from(text.as_bytes(), "-").unwrap();
            let explained = opened.explain(
                0,
                &Network::new(&opened.workspace.models[0]).unwrap_err()[0],
            );
            assert!(explained.starts_with(place), "{explained}");
        }
    }

    #[test]
    fn an_endless_stream_is_refused() {
        assert!(
            read_from(std::io::repeat(b' '), "-")
                .unwrap_err()
                .headline()
                .contains("32 MiB")
        );
    }

    #[test]
    fn a_pasted_table_takes_the_unit_of_its_workspace() {
        let (model, _) = table_to_model("\tA\tB\rCPU\t32\t2 s\r", TimeUnit::Milliseconds).unwrap();
        assert_eq!(
            model.centers[0]
                .service
                .values()
                .map(|service| service.time)
                .collect::<Vec<_>>(),
            [32.0, 2000.0]
        );
    }
}
