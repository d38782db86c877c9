//! The lists that follow the flags in `--help`, and the manual page.

use std::io;

use crate::report::text::{Line, Role};
use crate::solve::{Method, TransientMethod};
use crate::study::figure::{FIGURES, Figure};

/// The columns to which help is wrapped.
pub(super) const WIDTH: usize = 80;

const LAST_SECTIONS: &str = "\
.SH \"EXIT STATUS\"
0 on success, 1 when a file, model or method is refused, 2 for wrong usage, and 130 after Ctrl-C.
.SH ENVIRONMENT
.TP
.B NO_COLOR
turns colour off
.TP
.B QNW_HOME
names one folder for the settings, recent files and recovery records
";

/// The methods by name alone, for the first page of help.
pub(super) fn method_names() -> String {
    let names: Vec<&str> = Method::all().iter().map(Method::name).collect();
    let text = format!("  {}", names.join(", "));
    let lines: Vec<String> = Role::Plain
        .wrap(&text, WIDTH - 2)
        .iter()
        .map(Line::text)
        .collect();
    format!(
        "Methods (`qnw solve --help` describes them):\n{}",
        lines.join("\n")
    )
}

/// Terms with their meanings beside them, under a title.
fn glossary(title: &str, entries: &[(String, &str)]) -> String {
    let longest = entries
        .iter()
        .map(|(term, _)| term.len())
        .max()
        .unwrap_or(0);
    let mut text = title.to_owned();
    for (term, meaning) in entries {
        let lines = Role::Plain.wrap(meaning, WIDTH - longest - 4);
        for (index, line) in lines.iter().enumerate() {
            let term = if index == 0 { term.as_str() } else { "" };
            text += &format!("\n  {term:longest$}  {}", line.text());
        }
    }
    text
}

pub(super) fn methods() -> String {
    let entry = |method: &'static Method| (method.name().into(), method.summary());
    glossary("Methods:", &Vec::from_iter(Method::all().iter().map(entry)))
}

pub(super) fn transient_methods() -> String {
    let entry = |method: &'static TransientMethod| (method.name().into(), method.summary());
    glossary(
        "Methods:",
        &Vec::from_iter(TransientMethod::all().map(entry)),
    )
}

fn figure_title(figure: &Figure) -> String {
    match (figure.ranked_in, figure.symbol) {
        (Some(_), _) => format!("{}NN", figure.name),
        (None, Some(symbol)) => format!("{}, {}", figure.name, symbol.replace('ρ', "rho")),
        (None, None) => figure.name.into(),
    }
}

pub(super) fn figures() -> String {
    let entry = |figure: &&Figure| (figure_title(figure), figure.help);
    let title = "Figures, after CLASS. or CENTER. or CENTER.CLASS.:";
    glossary(title, &Vec::from_iter(FIGURES.iter().map(entry)))
}

/// One page with every subcommand, since nothing installs a page for each.
pub(super) fn manual_page(command: clap::Command) -> io::Result<Vec<u8>> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let mut options = Vec::new();
        clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut options)?;
        let name = subcommand.get_name().to_uppercase();
        let about = subcommand
            .get_about()
            .map(ToString::to_string)
            .unwrap_or_default();
        let title = format!(".SH \"QNW {name}\"\n{about}.");
        page.extend(
            String::from_utf8_lossy(&options)
                .replace(".SH OPTIONS", &title)
                .bytes(),
        );
    }
    page.extend(b".SH METHODS\n");
    for method in Method::all() {
        page.extend(format!(".TP\n.B {}\n{}\n", method.name(), method.summary()).bytes());
    }
    page.extend(b".SH FIGURES\n");
    for figure in FIGURES {
        page.extend(format!(".TP\n.B {}\n{}\n", figure_title(figure), figure.help).bytes());
    }
    page.extend(LAST_SECTIONS.bytes());
    Ok(page)
}
