//! The workspace file. The `ron` crate gives it meaning; the tokens here place its errors and lay
//! it out.

mod diagnose;
mod layout;
mod locate;
#[cfg(test)]
mod tests;
mod tokens;

use ::ron::Options;
use ::ron::extensions::Extensions;

pub(super) use locate::locate;

use super::cause::Cause;
use super::error::Fault;
use super::parsed::{Parsed, Places};
use crate::model::{VERSION, Workspace, limits};
use locate::{Step, find};
use tokens::{Kind, Token, scan};

fn options() -> Options {
    Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

pub(super) fn read(text: &str) -> Result<Parsed, Fault> {
    check_version(text)?;
    check_brackets(text)?;
    // The crate refuses a last line that is a comment without a line end.
    let workspace: Workspace = options()
        .from_str(&format!("{text}\n"))
        .map_err(|error| diagnose::fault(text, &error))?;
    if workspace.models.is_empty() {
        let span = find(text, &[Step::Name("models")]).map(|(token, _)| token.span());
        return Err(Fault {
            span,
            cause: Cause::NoModel,
        });
    }
    Ok(Parsed {
        workspace,
        notices: Vec::new(),
        places: Places::new(),
    })
}

pub(super) fn write(workspace: &Workspace) -> Result<String, Cause> {
    options()
        .to_string(workspace)
        .map(|compact| layout::arrange(&compact))
        .map_err(|error| Cause::Syntax(error.to_string()))
}

/// Whether saving would drop something that the user wrote.
pub(super) fn has_comments(text: &str) -> bool {
    tokens::with_comments(text).any(|token| token.kind == Kind::Comment)
}

/// Comes first, because a newer file would otherwise be refused for its first new field.
fn check_version(text: &str) -> Result<(), Fault> {
    let Some((token, true)) = find(text, &[Step::Name("version")]) else {
        return Ok(());
    };
    let cause = match token.text.parse::<f64>() {
        Ok(version) if (1..=VERSION).any(|known| version == f64::from(known)) => return Ok(()),
        Ok(version) if version > f64::from(VERSION) => Cause::NewerVersion(version),
        _ => Cause::NotAVersion(token.text.into()),
    };
    Err(Fault::at(token.span(), cause))
}

/// Refuses what is too deep or too long before any memory goes to it.
fn check_brackets(text: &str) -> Result<(), Fault> {
    struct Group<'a> {
        field: &'a str,
        commas: usize,
    }
    let mut open: Vec<Group> = Vec::new();
    let mut recent: [Option<Token>; 2] = [None; 2];
    let mut services = 0;
    for token in scan(text) {
        if let Some(Group { field, commas }) = open.last().filter(|_| token.kind != Kind::Close) {
            let most = match *field {
                "models" => limits::MODELS,
                "classes" | "service" | "sizes" | "next_as" | "initial" | "class_limits" => {
                    limits::CLASSES
                }
                "centers" | "disks" | "start" | "next" => limits::CENTERS,
                "regions" | "channels" | "methods" => limits::GROUPS,
                _ => limits::LIST,
            };
            if *commas >= most {
                let list = if field.is_empty() {
                    "a list".into()
                } else {
                    format!("`{field}`")
                };
                return Err(Fault::at(
                    token.span(),
                    Cause::TooManyEntries { list, most },
                ));
            }
        }
        match token.kind {
            Kind::Open if open.len() == limits::NESTING => {
                return Err(Fault::at(token.span(), Cause::TooDeep));
            }
            Kind::Open => {
                match open.last().map(|group| group.field) {
                    Some("models") => services = 0,
                    Some("service") => services += 1,
                    _ => {}
                }
                if services > limits::CELLS {
                    return Err(Fault::at(token.span(), Cause::TooManyServices));
                }
                let field = match recent {
                    [Some(name), Some(colon)]
                        if name.kind == Kind::Word && colon.kind == Kind::Colon =>
                    {
                        name.text
                    }
                    _ => "",
                };
                open.push(Group { field, commas: 0 });
            }
            Kind::Close => drop(open.pop()),
            Kind::Comma => {
                if let Some(group) = open.last_mut() {
                    group.commas += 1;
                }
            }
            _ => {}
        }
        recent = [recent[1], Some(token)];
    }
    Ok(())
}
