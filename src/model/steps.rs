//! The steps of a profile or of shifts, as people type them and as spreadsheets hold them.

use super::class::{Class, ProfileStep, Workload};
use super::mistake::Mistake;
use super::number::{self, Notation};
use super::time_unit::TimeUnit;

/// The time from which a value holds, and that value.
pub(crate) type Step = (f64, f64);

/// The lines at the top of a table that tell what kind it is.
const TELLING_LINES: usize = 40;

/// Reads `0: 1, 30min: 2.5`, or the columns of a spreadsheet. A time such as `09:30` is hours and
/// minutes.
pub(crate) fn read(text: &str, unit: TimeUnit) -> Result<Vec<Step>, Mistake> {
    let rows = rows(text);
    let mut steps: Vec<Step> = Vec::new();
    let day = TimeUnit::Days.nanoseconds() / unit.nanoseconds();
    let mut midnight = 0.0;
    let mut earlier = "";
    let pairs = without_headings(&rows)
        .iter()
        .map(|row| time_and_value(row));
    let pairs = pairs.collect::<Result<Vec<_>, _>>()?;
    // What is typed, as this program writes it too, has no thousands.
    let is_table = text.trim().contains(['\n', '\r', '\t']);
    let column = pairs.iter().filter(|_| is_table).map(|(_, value)| *value);
    let read_value = value_reader(&Vec::from_iter(column));
    for &(time, value) in &pairs {
        let mut from = midnight + start_time(time, unit)?;
        // A night's clock times go on into the next day.
        if time.contains(':') && steps.last().is_some_and(|last| last.0 - from > 0.5 * day) {
            midnight += day;
            from += day;
        }
        // Once they are numbers, clock times can no longer be quoted as they were written.
        if time.contains(':') && steps.last().is_some_and(|last| last.0 >= from) {
            return Err(Mistake::TimesOutOfOrder {
                field: "the table",
                earlier: earlier.into(),
                later: time.into(),
            });
        }
        earlier = time;
        let value = read_value(value).map_err(|cause| Mistake::InStep {
            from: time.trim().into(),
            cause: cause.into(),
        })?;
        steps.push((from, value));
    }
    Ok(steps)
}

/// Reads a value as the whole `column` writes its numbers. Beside whole numbers of their own order
/// of size, such as 980, both `1,234` and `1.234` are thousands.
fn value_reader(column: &[&str]) -> impl Fn(&str) -> Result<f64, Mistake> + use<> {
    let notation = Notation::of(column.iter().copied());
    let ungrouped = |cell: &str| cell.replace(['.', ','], "");
    let plain = column.iter().filter_map(|cell| cell.parse::<u64>().ok());
    let ceiling = plain.max().unwrap_or(0).saturating_mul(10);
    let is_count = |cell: &&str| {
        let is_grouped = cell.split(['.', ',']).skip(1).all(|group| group.len() == 3);
        let is_in_reach = ungrouped(cell)
            .parse()
            .is_ok_and(|count: u64| count <= ceiling);
        is_grouped && is_in_reach && !cell.starts_with("0.") && !cell.starts_with("0,")
    };
    let are_counts = !column.is_empty() && column.iter().all(is_count);
    move |cell| match are_counts {
        true => number::plain(&ungrouped(cell)),
        false => number::plain(&notation.plain(cell.trim())?),
    }
}

/// Whether `text` is a spreadsheet's table with a time of day in each row, and so none of demands.
pub(crate) fn is_by_time_of_day(text: &str) -> bool {
    let end = text.match_indices(['\n', '\r']).nth(TELLING_LINES);
    let rows = rows(&text[..end.map_or(text.len(), |(at, _)| at)]);
    let body = without_headings(&rows);
    let timed = body
        .iter()
        .filter(|row| row.len() > 1 && time_cells(row).first().is_some_and(is_clock));
    body.len() > 1 && 2 * timed.count() > body.len()
}

/// The cells that are not empty, row by row. A table that runs across is turned.
fn rows(text: &str) -> Vec<Vec<&str>> {
    let text = text.trim();
    if !text.contains(['\n', '\r', '\t']) {
        let divider = [";", ", "].into_iter().find(|own| text.contains(own));
        let entries = text.split(divider.unwrap_or(",")).map(str::trim);
        let filled = entries.filter(|entry| !entry.is_empty());
        return filled.map(|entry| vec![entry]).collect();
    }
    // A comma comes last, since it may also be a decimal sign.
    let delimiter = ['\t', ';', '|'].into_iter().find(|own| text.contains(*own));
    let is_typed = text
        .lines()
        .all(|line| line.contains(": ") || line.contains('='));
    let delimiter = delimiter.or((!is_typed).then_some(','));
    let lines = text.split(['\n', '\r']).map(|line| cells(line, delimiter));
    let rows: Vec<Vec<&str>> = lines.filter(|row| !row.is_empty()).collect();
    match &rows[..] {
        [times, values] if times.len() > 3 && times.len() == values.len() => {
            let pairs = times.iter().zip(values);
            pairs.map(|(time, value)| vec![*time, *value]).collect()
        }
        _ => tidied(rows),
    }
}

/// The rows without remarks after their numbers, and with the clock times first.
fn tidied(mut rows: Vec<Vec<&str>>) -> Vec<Vec<&str>> {
    for row in rows.iter_mut().filter(|row| row.iter().any(is_clock)) {
        while row.len() > 2
            && row
                .last()
                .is_some_and(|cell| !cell.contains(char::is_numeric))
        {
            row.pop();
        }
    }
    let time_at_end = |row: &Vec<&str>| match row[..] {
        [count, time] if number::plain(count).is_ok() && is_clock(&time) => {
            start_time(time, TimeUnit::Seconds).ok()
        }
        _ => None,
    };
    // Only even steps tell times of day from demands such as 3:20 at centers that are numbered.
    let times: Option<Vec<f64>> = without_headings(&rows).iter().map(time_at_end).collect();
    let are_even = |times: Vec<f64>| {
        let gaps = Vec::from_iter(times.windows(2).map(|pair| pair[1] - pair[0]));
        gaps.len() > 1 && gaps.iter().all(|gap| *gap > 0.0 && *gap == gaps[0])
    };
    if times.is_some_and(are_even) {
        for row in rows.iter_mut().filter(|row| time_at_end(row).is_some()) {
            row.reverse();
        }
    }
    rows
}

fn is_clock(cell: &&str) -> bool {
    cell.contains(':') && is_time(cell)
}

fn cells(line: &str, delimiter: Option<char>) -> Vec<&str> {
    let mut is_quoted = false;
    let parts = line.split(|letter| {
        is_quoted ^= letter == '"';
        Some(letter) == delimiter && !is_quoted
    });
    let bare = parts.map(|cell| cell.trim().trim_matches('"').trim());
    bare.filter(|cell| !cell.is_empty()).collect()
}

/// Without titles and headings at the top, and without a total at the bottom.
fn without_headings<'a>(rows: &'a [Vec<&'a str>]) -> &'a [Vec<&'a str>] {
    let is_heading = |row: &Vec<&str>| {
        let starts_with_word = row[0].starts_with(|letter: char| !letter.is_ascii_digit());
        let has_number = row.iter().any(|cell| is_time(cell));
        starts_with_word && !has_number && !row[0].starts_with(['-', '.'])
    };
    let first = rows.iter().position(|row| !is_heading(row));
    let is_total = |row: &Vec<&str>| {
        let label = row[0].to_lowercase();
        label.contains("total") || label.starts_with("sum")
    };
    match &rows[first.unwrap_or(0)..] {
        [body @ .., last] if !body.is_empty() && is_total(last) => body,
        body => body,
    }
}

fn is_time(cell: &str) -> bool {
    start_time(cell, TimeUnit::Seconds).is_ok()
}

/// The row without a date or a day's name before its time of day.
fn time_cells<'a>(row: &'a [&'a str]) -> &'a [&'a str] {
    match row {
        [_, time, _, ..] if time.contains(':') && !row[0].contains(':') => &row[1..],
        _ => row,
    }
}

fn time_and_value<'a>(row: &'a [&'a str]) -> Result<(&'a str, &'a str), Mistake> {
    match *time_cells(row) {
        [entry] => split_entry(entry),
        [time, value] => Ok((time, value)),
        [time, end, value] if end.contains(':') && time.contains(':') => Ok((time, value)),
        _ => Err(Mistake::SeveralValues(row.join(" "))),
    }
}

/// Splits `30min: 2.5`, `9:00 = 3` or `540:3`.
fn split_entry(entry: &str) -> Result<(&str, &str), Mistake> {
    let dividers = ["=", ": ", ", ", " ", ",", ":"];
    let parts = dividers.iter().find_map(|own| entry.rsplit_once(own));
    // Nobody writes a value as `00` or `05`, nor a time as `09`: this is a time on a clock alone.
    let is_padded = |part: &str| matches!(part.as_bytes(), [b'0', b'0'..=b'9']);
    let is_clock = |(from, value): &(&str, &str)| {
        entry.len() == from.len() + 3
            && entry[from.len()..].starts_with(':')
            && (is_padded(from) || is_padded(value))
    };
    let parts = parts.filter(|parts| !is_clock(parts));
    parts.ok_or_else(|| Mistake::NotAStep(entry.into()))
}

/// Reads `09:30` or `2h`, also from `09:30-10:00` and `2025-03-04 09:30`.
fn start_time(cell: &str, unit: TimeUnit) -> Result<f64, Mistake> {
    let cell = cell.trim();
    let Some(colon) = cell.find(':') else {
        return number::clock_time(cell, unit);
    };
    let date = cell[..colon].rfind([' ', 'T']);
    let clock = &cell[date.map_or(0, |end| end + 1)..];
    let Some((start, end)) = clock.split_once(['-', '–']) else {
        return number::clock_time(clock, unit);
    };
    let time = number::clock_time(start.trim(), unit)?;
    // In `1:00-1:30 PM` the afternoon is named once.
    let half_day = 12.0 * TimeUnit::Hours.nanoseconds() / unit.nanoseconds();
    let is_later = end.to_lowercase().contains('p')
        && !start.contains(char::is_alphabetic)
        && time + half_day < number::clock_time(end.trim(), unit)?;
    Ok(if is_later { time + half_day } else { time })
}

/// The length of the last interval, by which a table goes on.
pub(crate) fn spacing(steps: &[Step]) -> f64 {
    match steps {
        [.., before, last] => last.0 - before.0,
        [only] if only.0 > 0.0 => only.0,
        _ => 1.0,
    }
}

impl Class {
    /// Makes it an open class with the arrivals that `counts` gives for each interval, and none
    /// before or after them. The rate is their mean, and the last interval is as long as the one
    /// before it, as far as a `period` has room.
    pub(crate) fn set_arrivals(&mut self, counts: &[Step], period: Option<f64>) {
        let (Some(first), Some(last)) = (counts.first(), counts.last()) else {
            return;
        };
        let room = period.filter(|period| *period > last.0);
        let end = number::rounded(last.0 + spacing(counts), 14).min(room.unwrap_or(f64::MAX));
        let total: f64 = counts.iter().map(|(_, count)| count).sum();
        let rate = number::rounded(total / (end - first.0), 12);
        let ends = counts[1..].iter().map(|next| next.0).chain([end]);
        self.profile = Vec::from_iter((first.0 > 0.0).then(|| ProfileStep::new(0.0, 0.0)));
        for (&(from, count), until) in counts.iter().zip(ends) {
            let factor = crate::numeric::ratio(count / (until - from), rate);
            self.profile
                .push(ProfileStep::new(from, number::rounded(factor, 12)));
        }
        if room.is_none_or(|period| end < period * (1.0 - 1e-12)) {
            self.profile.push(ProfileStep::new(end, 0.0));
        }
        self.workload = Workload::Open { rate };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_typed_or_pasted() {
        for text in [
            "780: 3, 810: 5.5",
            "13h: 3, 13h30: 5.5",
            "780:3,810:5.5",
            "780: 3\n810: 5,5",
            "13:00 = 3; 13:30 = 5.5",
            "from\tagents\n13:00\t3\n13:30\t5,5",
            "13:00,3\r\n13:30,5.5\r\n",
            "13:00 3\n13:30 5.5",
            "Week 12\n\nZeit;Anrufe\n13:00:00;3\n13:30:00;5,5\nSumme;8,5",
            "\"Time\",\"Calls\",\n\"1:00 PM\",\"3\",\n\"1:30 PM\",\"5,5\",\nGrand Total,8.5,",
            "13:00-13:30\t3\n13:30 – 14:00\t5.5",
            "1:00-1:30 pm,3\n1:30-2:00 pm,5.5",
            "start,end,calls\n13:00,13:30,3\n13:30,14:00,5.5",
            "2025-03-04 13:00,3\n2025-03-04T13:30:00,5.5",
            "Mon,13:00,3\n04/03/2025,13:30,5.5",
            "time,calls,remarks\n13:00,3,checked\n13:30,5.5,",
        ] {
            let expected = vec![(780.0, 3.0), (810.0, 5.5)];
            assert_eq!(read(text, TimeUnit::Minutes), Ok(expected), "{text}");
        }
        for text in [
            "1, 2",
            "09:00\n09:30",
            "0: x",
            "9:00,3,240\n9:30,4,250",
            "nine,3\n9:30,4",
        ] {
            assert!(read(text, TimeUnit::Minutes).is_err(), "{text}");
        }
    }

    #[test]
    fn counts_may_stand_before_times_that_are_evenly_spaced() {
        let text = "calls,time\n3,13:00\n5,13:30\n4,14:00";
        let expected = vec![(13.0, 3.0), (13.5, 5.0), (14.0, 4.0)];
        assert_eq!(read(text, TimeUnit::Hours), Ok(expected));
        assert!(is_by_time_of_day(text));
        assert!(!is_by_time_of_day("center,A\n1,1:10\n2,3:20\n3,4:00"));
    }

    #[test]
    fn a_word_in_place_of_a_value_is_quoted_whole() {
        let mistake = read("9:00,n/a\n9:30,4", TimeUnit::Minutes)
            .unwrap_err()
            .to_string();
        assert!(mistake.contains("`n/a` is not a number"), "{mistake}");
    }

    #[test]
    fn thousands_are_told_from_decimals_by_the_other_rows() {
        let last = |column: &str| read(column, TimeUnit::Hours).unwrap()[1].1;
        assert_eq!(last("9:00\t980\n9:30\t1,234"), 1234.0);
        assert_eq!(last("9:00;980\n9:30;1.234"), 1234.0);
        assert_eq!(last("9:00;980\n9:30;1 234"), 1234.0);
        assert_eq!(last("9:00;0,5\n9:30;1,234"), 1.234);
        assert_eq!(last("9:00,120\n9:30,95.125"), 95.125);
        assert_eq!(last("0: 980, 1: 1.234"), 1.234);
    }

    #[test]
    fn a_table_may_run_across_and_through_midnight() {
        let text = "time\t23:00\t23:30\t00:00\t12:30 AM\ncalls\t1\t2\t3\t4";
        let expected = vec![(23.0, 1.0), (23.5, 2.0), (24.0, 3.0), (24.5, 4.0)];
        assert_eq!(read(text, TimeUnit::Hours), Ok(expected));
        assert!(is_by_time_of_day(text));
        assert!(!is_by_time_of_day("center,A\nCPU,3:20\nDisk,1:10"));
    }

    #[test]
    fn counts_become_a_rate_and_factors_with_no_arrivals_outside_them() {
        let steps = |period| {
            let mut class = Class::new("calls", Workload::Open { rate: 1.0 });
            class.set_arrivals(&[(8.0, 10.0), (10.0, 30.0)], period);
            assert_eq!(class.workload.rate(), 10.0);
            Vec::from_iter(class.profile.iter().map(|step| (step.from, step.factor)))
        };
        let day = [(0.0, 0.0), (8.0, 0.5), (10.0, 1.5), (12.0, 0.0)];
        assert_eq!(steps(None), day);
        assert_eq!(steps(Some(12.0)), day[..3]);
    }
}
