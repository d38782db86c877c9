//! `qnw examples`.

use super::complaint::Misuse;
use super::failure::Failure;
use super::output::{self, Output};
use crate::files::{EXAMPLES, Example};
use crate::report::text::{Line, Role};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The example whose workspace file to print
    name: Option<String>,
}

pub(super) fn run(arguments: Arguments, output: &Output) -> Result<(), Failure> {
    if let Some(name) = arguments.name {
        return output::print(
            Example::named(&name)
                .map_err(Misuse::Worded)?
                .text
                .as_bytes(),
        );
    }
    let width = EXAMPLES
        .iter()
        .map(|example| example.name.len())
        .max()
        .unwrap_or(0);
    let line = |example: &Example| {
        Role::Plain.line(format!("{:width$}  {}", example.name, example.title()))
    };
    output.lines(&EXAMPLES.iter().map(line).collect::<Vec<Line>>())
}
