//! Servers by interval, beside the steady-state answer: a table, JSON and CSV.

use serde_json::{Value, json};

use super::figures::{margin_in, with_unit};
use super::results::verdict;
use super::table::Table;
use super::text::{self, Line, Role, Section, Span, sentence};
use super::{csv, json};
use crate::files::csv_cell;
use crate::model::TimeUnit;
use crate::model::number::{self, TimeStyle};
use crate::study::shifts::{Roster, Rostering, Staffed};

/// What the steady state of the center is known as.
fn formula_name(rostering: &Rostering) -> &'static str {
    let network = rostering.network;
    let center = &network.centers[rostering.center];
    match (center.patience.is_empty(), center.capacity) {
        _ if network.centers.len() > 1 => "The steady state",
        (true, None) => "Erlang C",
        (false, None) => "Erlang A",
        (_, Some(_)) => "Erlang's formula",
    }
}

/// The finding, in a few sentences.
pub(crate) fn message(rostering: &Rostering, roster: &Roster) -> String {
    let base = rostering.question.units.base;
    let span = rostering.intervals.last().map_or(0.0, |last| last.to);
    let is_long = span * base.nanoseconds() >= TimeUnit::Hours.nanoseconds();
    let unit = if is_long { TimeUnit::Hours } else { base };
    let total = |staffed: &Staffed| {
        let time =
            staffed.server_time(rostering.intervals) * base.nanoseconds() / unit.nanoseconds();
        number::write(number::rounded(time, 6))
    };
    let busy = (0..rostering.intervals.len()).filter(|&index| rostering.rate(index) > 0.0);
    let missed = roster.erlang.meets.iter().filter(|meets| !**meets).count();
    let goals = if rostering.question.goals.len() > 1 {
        ["the goals", "them"]
    } else {
        ["the goal", "it"]
    };
    let mut message = format!(
        "{} server-{} meet {} in {}. {}, interval by interval, takes {} and misses {} in {}.",
        total(&roster.fewest),
        if is_long { "hours" } else { unit.symbol() },
        goals[0],
        match busy.count() {
            0 | 1 => "every interval".into(),
            count => format!("all {count} intervals"),
        },
        formula_name(rostering),
        total(&roster.erlang),
        goals[1],
        if missed == 0 {
            "none".into()
        } else {
            missed.to_string()
        },
    );
    if !roster.is_minimal {
        message += " The search ended early, so some interval may spare a server.";
    }
    if roster.in_doubt > 0 {
        message += &format!(
            " Noise leaves {} of them in doubt; `qnw staff --method sim` with a smaller \
             --precision narrows that.",
            roster.in_doubt
        );
    }
    message
}

pub(crate) fn table(rostering: &Rostering, roster: &Roster) -> Table {
    let goals = rostering.question.goals;
    let units = rostering.question.units;
    let mut header = vec!["from".to_owned(), "arrivals".into()];
    let mut left = Vec::new();
    for title in ["servers", "by Erlang"] {
        header.push(title.into());
        for goal in goals {
            left.push(header.len() + 1);
            header.extend([goal.metric.figure.heading(goal.metric.rank), String::new()]);
        }
    }
    header.push(String::new());
    let mut table = Table::new(header).with_left(&left);
    let ends = rostering.intervals.iter().map(|interval| interval.to);
    let style = TimeStyle::of(ends, units.base);
    for (index, interval) in rostering.intervals.iter().enumerate() {
        let arrivals = rostering.rate(index) * (interval.to - interval.from);
        let mut cells: Vec<Span> = vec![
            style.text(interval.from).into(),
            number::write(number::rounded(arrivals, 5)).into(),
        ];
        for (staffed, role) in [
            (&roster.fewest, Role::Heading),
            (&roster.erlang, Role::Plain),
        ] {
            cells.push(role.span(staffed.servers[index].to_string()));
            for goal in goals {
                let dimension = goal.metric.dimension();
                let reading = goal
                    .metric
                    .read(&staffed.solutions[index])
                    .filter(|at| !at.value.is_nan());
                cells.push(
                    reading
                        .map_or(String::new(), |at| with_unit(at.value, dimension, units))
                        .into(),
                );
                cells.push(
                    Role::Quiet
                        .span(reading.map_or(String::new(), |at| margin_in(at, dimension, units))),
                );
            }
        }
        cells.push(Role::Warning.span(if roster.erlang.meets[index] {
            ""
        } else {
            "missed"
        }));
        table.row(cells);
    }
    table
}

pub(crate) fn lines(rostering: &Rostering, roster: &Roster, width: usize) -> Vec<Line> {
    let first = &roster.fewest.solutions[0];
    let mut heading = Role::Heading.wrap(&message(rostering, roster), width);
    heading.push(Line(vec![
        verdict(first),
        Role::Quiet.span(" · figures are of the jobs that arrive in each interval"),
    ]));
    for warning in &first.warnings {
        heading.extend(Role::Warning.wrap(&sentence(&format!("! {warning}")), width));
    }
    let table = table(rostering, roster).lines(width);
    text::stacked([heading, table].map(|lines| Section::new("", lines)))
}

pub(crate) fn json(rostering: &Rostering, roster: &Roster, goals: &[String]) -> Value {
    let model = rostering.question.model;
    let entry = |index: usize| {
        let staffed = |staffed: &Staffed| {
            json!({
                "servers": staffed.servers[index],
                "meets": staffed.meets[index],
                "results": [json::result(&staffed.solutions[index])],
            })
        };
        let interval = rostering.intervals[index];
        let mut entry = staffed(&roster.fewest);
        entry["from"] = json::number(interval.from);
        entry["to"] = json::number(interval.to);
        entry["erlang"] = staffed(&roster.erlang);
        entry
    };
    json!({
        "version": json::VERSION,
        "model": model.name,
        "center": model.centers[rostering.center].name,
        "goal": goals.join(" and "),
        "message": message(rostering, roster),
        "intervals": (0..rostering.intervals.len()).map(entry).collect::<Value>(),
    })
}

/// One row per interval, in the workspace's unit.
pub(crate) fn csv(rostering: &Rostering, roster: &Roster) -> String {
    let goals = rostering.question.goals;
    let mut header: Vec<String> = ["from", "to", "rate"].map(String::from).into();
    for prefix in ["", "erlang "] {
        header.push(format!("{prefix}servers"));
        header.extend(
            goals
                .iter()
                .map(|goal| csv_cell(&format!("{prefix}{}", goal.metric))),
        );
    }
    let mut rows = vec![header];
    for (index, interval) in rostering.intervals.iter().enumerate() {
        let rate = rostering.rate(index);
        let mut numbers = vec![Some(interval.from), Some(interval.to), Some(rate)];
        for staffed in [&roster.fewest, &roster.erlang] {
            numbers.push(Some(staffed.servers[index].into()));
            let readings = goals
                .iter()
                .map(|goal| goal.metric.read(&staffed.solutions[index]));
            numbers.extend(readings.map(|reading| Some(reading?.value)));
        }
        rows.push(numbers.into_iter().map(csv::number).collect());
    }
    csv::text(rows)
}
