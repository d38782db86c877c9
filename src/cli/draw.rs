//! `qnw draw`.

use std::path::{Path, PathBuf};

use unicode_width::UnicodeWidthChar;

use super::complaint::Misuse;
use super::failure::Failure;
use super::input::Source;
use super::output::{self, Output};
use crate::files;
use crate::model::Network;
use crate::report::ascii;
use crate::report::picture::{self, Loads, Overlay, Picture, Request};
use crate::report::text::{Line, Role, sentence};
use crate::solve::{Accuracy, Method, Options, Refusal, Solution};

/// Text gets a denser style if it would be higher than this.
const HIGHEST: usize = 72;
/// The columns to which SVG is folded; a column is 10 pixels.
const SLIDE_WIDTH: usize = 150;
/// With more centers than this the loads are never simulated, so that drawing stays quick.
const MOST_SIMULATED: usize = 100;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The most columns of text [default: the terminal's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(20..=2000))]
    width: Option<u16>,
    /// Pick out the way of this class
    #[arg(long, value_name = "NAME")]
    class: Option<String>,
    /// Also write the picture as SVG; - prints it instead of the text
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// Also write the graph for Graphviz; - prints it instead of the text
    #[arg(long, value_name = "OUT")]
    dot: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments, output: &Output) -> Result<(), Failure> {
    let loaded = arguments.source.load()?;
    let network = loaded.network()?;
    let workspace = loaded.workspace();
    let class = arguments.class.map(|name| find_class(&network, &name));
    let request = Request {
        width: arguments.width.map_or(output.width, usize::from),
        height: HIGHEST,
        units: workspace.units(),
        class: class.transpose()?,
        holds_jobs: false,
    };
    let outcome = solve(&network, output);
    let loads = Loads::new(&network, outcome.as_ref());
    let remarks = [remark(&network, &loads, &outcome)];
    let title = match (workspace.title.as_str(), workspace.models.len()) {
        ("", _) => loaded.model().name.clone(),
        (title, 1) => title.into(),
        (title, _) => format!("{title}: {}", loaded.model().name),
    };
    let mut is_printed = false;
    if let Some(path) = &arguments.svg {
        let slide = Request {
            width: SLIDE_WIDTH,
            ..request
        };
        is_printed |= deliver(
            path,
            &picture::svg(&title, &remarks, &network, slide, &loads),
        )?;
    }
    if let Some(path) = &arguments.dot {
        is_printed |= deliver(
            path,
            &picture::dot(&title, &network, workspace.units(), &loads),
        )?;
    }
    if is_printed {
        return Ok(());
    }
    let picture = Picture::new(&network, request);
    let overlay = Overlay {
        loads,
        ..Overlay::default()
    };
    let mut lines = picture.lines(&overlay, request.width);
    lines.push(Line::default());
    for note in picture.notes.iter().chain(&remarks) {
        lines.extend(Role::Quiet.wrap(note, request.width));
    }
    if output.is_ascii {
        lines = lines.iter().map(pure_ascii).collect();
    }
    output.lines(&lines)
}

fn find_class(network: &Network, name: &str) -> Result<usize, Failure> {
    let known = || network.classes.iter().map(|class| class.name.as_str());
    let index = known().position(|known| known == name);
    Ok(index.ok_or_else(|| Misuse::unknown("class", name, known()))?)
}

/// The instant answer, or a short simulation where there is none.
fn solve(network: &Network, output: &Output) -> Result<Solution, Refusal> {
    match Method::analytic().solve(network, &Options::default().with_budget(0.05)) {
        Err(Refusal::Unsuited(_)) if network.centers.len() <= MOST_SIMULATED => {
            let options = Options::default().with_budget(0.25);
            output.with_progress(&options, |options| Method::auto().solve(network, options))
        }
        outcome => outcome,
    }
}

/// Where the loads come from, or why there are none.
fn remark(network: &Network, loads: &Loads, outcome: &Result<Solution, Refusal>) -> String {
    let bottleneck = loads.bottleneck().map_or(String::new(), |center| {
        format!(" The bottleneck is {}.", network.centers[center].name)
    });
    match outcome {
        Ok(solution) => {
            let is_unchecked =
                solution.accuracy == Accuracy::Approximate && solution.margin.is_none();
            let caveat = if is_unchecked { " and unchecked" } else { "" };
            format!(
                "Loads by {}, {}{caveat}.{bottleneck}",
                solution.method,
                solution.accuracy.label()
            )
        }
        Err(refusal @ Refusal::Saturated { .. }) => format!("Loads as offered: {refusal}."),
        Err(refusal) => sentence(&format!("No loads: {refusal}")),
    }
}

/// Writes `text` to `path`, or prints it and returns true.
fn deliver(path: &Path, text: &str) -> Result<bool, Failure> {
    if path == Path::new("-") {
        return output::print(text.as_bytes()).map(|()| true);
    }
    if let Some(notice) = files::export(path, text)? {
        output::tell(&format!("note: {notice}"));
    }
    Ok(false)
}

/// A line in which even the names are ASCII, with every column where it was.
fn pure_ascii(line: &Line) -> Line {
    let stand_in = |character: char| match ascii::stand_in(character) {
        Some(stand_in) => stand_in.to_string(),
        None => "?".repeat(character.width().unwrap_or(0)),
    };
    Role::Plain.line(line.text().chars().map(stand_in).collect::<String>())
}
