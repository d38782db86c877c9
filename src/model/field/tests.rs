//! The declarations of the fields, against the manual.

use super::{Field, Value};
use crate::model::owner::{Owner, Part};
use crate::model::value::choices;
use crate::model::{Parameter, Shape};

const MANUAL: &str = include_str!("../../../docs/file-format.md");

impl Parameter {
    /// Each field that a file holds, of the first part of each sort.
    pub(crate) fn every_stored() -> impl Iterator<Item = Self> {
        let cells = |owner: Owner| owner.fields().iter().map(move |field| owner.at(*field));
        Part::FIRST
            .into_iter()
            .flat_map(cells)
            .filter(|cell| !cell.field.is_derived())
    }
}

/// The rows of the manual's tables under `heading`, each as its cells.
fn rows(heading: &str) -> Vec<Vec<&'static str>> {
    let (_, section) = MANUAL.split_once(&format!("### {heading}\n")).unwrap();
    let lines = section.lines().take_while(|line| !line.starts_with('#'));
    let cells =
        |line: &'static str| Some(line.strip_prefix('|')?.split('|').map(str::trim).collect());
    lines.filter_map(cells).collect()
}

#[test]
fn the_manual_has_every_field_with_its_default_and_its_choices() {
    for cell in Parameter::every_stored() {
        let name = cell.field.place_in_file()[0];
        let (heading, name) = match (cell.owner, cell.field) {
            (_, Field::Initial) | (Owner::Center(_), _) => ("Center", name),
            (Owner::Model, _) => ("Model", name),
            (Owner::Class(_), _) => ("Class", name),
            (Owner::Service { .. }, _) => ("Service", name),
            (_, Field::Size | Field::Shape) => ("Region", "sizes"),
            (Owner::Region(_) | Owner::Size { .. }, _) => ("Region", name),
            (Owner::Channel(_) | Owner::Disk { .. }, _) => ("Channel", name),
        };
        let rows = rows(heading);
        let row = rows
            .iter()
            .find(|row| row[0].contains(&format!("`{name}`")));
        let row = row.unwrap_or_else(|| panic!("{name} is missing under {heading}"));
        if name == cell.field.name() && !cell.field.declaration().is_required && !row[1].is_empty()
        {
            let default = match cell.default_value() {
                Value::Number(number) => number.to_string(),
                value @ (Value::Choice(_) | Value::Shape(_)) => {
                    format!("`{}`", value.text(cell.field))
                }
                _ => "none".into(),
            };
            assert_eq!(row[1], default, "the default of {name}");
        }
        let section = rows.concat().concat();
        for (choice, _) in choices(cell.field) {
            assert!(
                section.contains(&format!("`{choice}")),
                "{choice} is missing under {heading}"
            );
        }
    }
    let shapes = rows("Shapes").concat().concat();
    for (family, ..) in Shape::FAMILIES {
        assert!(
            shapes.contains(&format!("`{family}")),
            "{family} is missing"
        );
    }
}
