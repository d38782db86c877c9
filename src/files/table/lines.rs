//! The rows and columns of a table, and what they stand for.

use std::collections::{BTreeMap, HashSet};

use super::grid::{self, Cell, Grid};
use super::label::{Axis, Label, Meaning, is_unit_heading, may_be_class, unit_in};
use crate::files::cause::Cause;
use crate::files::error::Fault;
use crate::files::losses::listed;
use crate::model::TimeUnit;
use crate::model::parameter::{Field, Kind, Owner};

/// A row or a column with its heading.
pub(super) struct Line<'a> {
    pub heading: &'a Cell,
    pub label: Label<'a>,
    /// The class or center that it stands for.
    pub owner: Option<Owner>,
}

/// Lines by their position in the table.
pub(super) type Lines<'a> = BTreeMap<usize, Line<'a>>;

/// A cell with the positions of its row and its column.
pub(super) type Entry<'a> = (usize, usize, &'a Cell);

pub(super) fn lines(grid: &Grid) -> Result<(Lines<'_>, Lines<'_>, Vec<Entry<'_>>), Fault> {
    let line = |heading| Line {
        heading,
        label: Label::of(&heading.text),
        owner: None,
    };
    let columns: Lines = grid
        .headings
        .iter()
        .filter(|cell| cell.column > 0)
        .map(|cell| (cell.column, line(cell)))
        .collect();
    let mut rows = Lines::new();
    let mut entries = Vec::new();
    for (position, row) in grid.body.iter().enumerate() {
        if row[0].column > 0 {
            return Err(Fault::at(row[0].span.clone(), Cause::NamelessRow));
        }
        rows.insert(position, line(&row[0]));
        for cell in row[1..].iter().filter(|_| !row[0].text.starts_with('#')) {
            if !columns.contains_key(&cell.column) {
                return Err(Fault::at(cell.span.clone(), Cause::NoHeading));
            }
            entries.push((position, cell.column, cell));
        }
    }
    if entries.is_empty() {
        return Err(Fault::at(
            grid.headings[0].span.clone(),
            Cause::OnlyHeadings,
        ));
    }
    Ok((rows, columns, entries))
}

/// What the rows stand for: by the corner or the keywords, or else by names such as CPU.
pub(super) fn orientation(
    grid: &Grid,
    corner: Option<&Label>,
    rows: &Lines,
    columns: &Lines,
    notices: &mut Vec<String>,
) -> Result<Axis, Fault> {
    let first = &grid.headings[0];
    let mut found = corner.and_then(|corner| {
        if let Meaning::Axis(axis) = corner.meaning {
            Some((axis, first))
        } else {
            None
        }
    });
    if corner.is_some()
        && found.is_none()
        && columns
            .values()
            .all(|column| grid::is_number(column.heading))
    {
        return Err(Fault::at(first.span.clone(), Cause::StartsWithNumbers));
    }
    let all = || {
        rows.values()
            .map(|line| (line, true))
            .chain(columns.values().map(|line| (line, false)))
    };
    for (line, is_row) in all() {
        let stands_among = match line.label.meaning {
            Meaning::Field(Field::Visits) => {
                return Err(Fault::at(line.heading.span.clone(), Cause::VisitsInTable));
            }
            _ if may_be_class(line.label.text) => continue,
            Meaning::Field(Field::Servers | Field::Discipline) => Axis::Classes,
            Meaning::Field(_) => Axis::Centers,
            _ => continue,
        };
        let axis = if is_row {
            stands_among
        } else {
            stands_among.other()
        };
        let (earlier, witness) = *found.get_or_insert((axis, line.heading));
        if earlier != axis {
            let (one, other) = if axis == Axis::Centers {
                ("centers", "classes")
            } else {
                ("classes", "centers")
            };
            let cause = Cause::Contradiction {
                heading: line.heading.text.clone(),
                rows: one,
                witness: witness.text.clone(),
                otherwise: other,
            };
            return Err(Fault::at(line.heading.span.clone(), cause));
        }
    }
    if let Some((axis, _)) = found {
        return Ok(axis);
    }
    let mut hints = all().filter_map(|(line, is_row)| {
        line.label
            .hint()
            .map(|axis| if is_row { axis } else { axis.other() })
    });
    let axis = hints
        .next()
        .filter(|first| hints.all(|hint| hint == *first))
        .ok_or_else(|| Fault::at(first.span.clone(), Cause::EitherWay))?;
    let (taken, other) = if axis == Axis::Centers {
        ("centers", "class")
    } else {
        ("classes", "center")
    };
    notices.push(format!(
        "By their names the rows were taken for {taken}; if not, write `{other}` in the top left \
         cell."
    ));
    Ok(axis)
}

/// Leaves out totals and remarks; a heading without cells is a remark more often than not.
pub(super) fn drop_unused(lines: &mut Lines, used: HashSet<usize>, notices: &mut Vec<String>) {
    let stays = |position: &usize, line: &Line| match line.label.meaning {
        Meaning::Aside => false,
        Meaning::Field(_) => true,
        _ => used.contains(position),
    };
    let short = |line: &Line| line.heading.text.chars().take(40).collect::<String>();
    let dropped = listed(
        lines
            .iter()
            .filter(|(position, line)| !stays(position, line))
            .map(|(_, line)| short(line)),
    );
    notices.extend(dropped.map(|names| format!("Left out as a total or a remark: {names}.")));
    lines.retain(|position, line| stays(position, line));
}

/// Gives each line the unit that a row or a column of units has for it. Returns the first unit of a
/// demand.
pub(super) fn take_units(
    grid: &Grid,
    rows: &mut Lines,
    columns: &mut Lines,
    entries: &mut Vec<Entry>,
) -> Result<Option<TimeUnit>, Fault> {
    let mut first = None;
    let mut give = |line: Option<&mut Line>, cell: &Cell| {
        let Some(line) = line else { return Ok(()) };
        let is_demand = matches!(line.label.meaning, Meaning::Name | Meaning::Axis(_));
        let is_timed = is_demand
            || matches!(line.label.meaning, Meaning::Field(field) if matches!(field.kind(), Kind::Time | Kind::Rate));
        match unit_in(&cell.text) {
            Some(unit) => line.label.unit = Some(unit),
            None if is_timed && cell.text != "-" => {
                return Err(Fault::at(
                    cell.span.clone(),
                    Cause::NotAUnit(cell.text.clone()),
                ));
            }
            None => {}
        }
        first = first.or(line.label.unit.filter(|_| is_demand));
        Ok(())
    };
    for cell in &grid.units {
        give(columns.get_mut(&cell.column), cell)?;
    }
    let holds_units = |(position, line): &(&usize, &Line)| {
        let mut cells = entries.iter().filter(|entry| entry.1 == **position);
        is_unit_heading(line.label.text)
            && cells.any(|entry| !grid::is_number(entry.2) && unit_in(&entry.2.text).is_some())
    };
    if let Some((&position, _)) = columns.iter().find(holds_units) {
        columns.remove(&position);
        for (row, _, cell) in entries.extract_if(.., |entry| entry.1 == position) {
            give(rows.get_mut(&row), cell)?;
        }
    }
    Ok(first)
}
