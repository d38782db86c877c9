//! The time at which the goals come to hold, in a network that starts at time 0.

use super::trial::Trial;
use super::wording::{Finding, Sought, sharpening, write_figures};
use crate::model::number::TimeStyle;
use crate::model::{Model, Network, Units};
use crate::solve::{Options, Refusal, Timeline, TransientMethod};
use crate::study::figure::Dimension;
use crate::study::goal::{Goal, Relation};
use crate::study::transient::{asking, is_of_arrivals};

/// The steps of one scan. A transient costs much the same however often it is looked at.
const STEPS: usize = 200;
/// The further scans, each between two neighbours of the last, when the figures have no noise.
const REFINEMENTS: usize = 2;

/// When do these goals first come to hold?
pub(crate) struct When<'a> {
    pub model: &'a Model,
    pub network: &'a Network,
    pub goals: &'a [Goal],
    pub method: &'a TransientMethod,
    pub units: Units,
    pub style: TimeStyle,
}

impl When<'_> {
    /// Goals that hold at `start`, as when a queue begins empty, must first be missed.
    pub fn seek(&self, [start, end]: [f64; 2], options: &Options) -> Result<Sought, Refusal> {
        let metrics = self.goals.iter().map(|goal| &goal.metric);
        let options = asking(metrics, self.model, options);
        let mut scan = self.scan(start, end, &options)?;
        // An equation is solved where its figure first changes sides.
        let is_equation = self
            .goals
            .iter()
            .any(|goal| goal.relation == Relation::Equal);
        let wanted = !(is_equation && scan[0].1.meets(self.goals));
        let holds = |(_, trial): &(f64, Trial)| trial.meets(self.goals) == wanted;
        let Some(missed) = scan.iter().position(|at| !holds(at)) else {
            return Ok(self.throughout(scan.swap_remove(0), end));
        };
        let Some(mut found) = (missed..scan.len()).find(|&index| holds(&scan[index])) else {
            return Ok(self.never(scan, missed));
        };
        let missed_from = (missed > 0).then(|| scan[missed].0);
        let doubt = self.doubt(&scan, found);
        for _ in 0..REFINEMENTS {
            if scan[found].1.is_noisy() {
                break;
            }
            let finer = self.scan(scan[found - 1].0, scan[found].0, &options.unobserved())?;
            let Some(first) = finer.iter().position(holds).filter(|first| *first > 0) else {
                break;
            };
            scan = finer;
            found = first;
        }
        let (time, trial) = scan.swap_remove(found);
        let at = self.write_time(time);
        let figures = write_figures(self.goals, &trial, self.units);
        let goals = self.subject();
        let mut message = match missed_from {
            Some(from) => {
                let from = self.write_time(from);
                format!(
                    "{goals} missed from about time {from}, and met again at time {at}: {figures}."
                )
            }
            None => format!("{goals} first met at time {at}: {figures}."),
        };
        if let Some([low, high]) = doubt.map(|ends| ends.map(|time| self.write_time(time))) {
            let cure = sharpening(&options);
            message +=
                &format!(" Noise leaves the answer in doubt between {low} and {high}; {cure}.");
        }
        Ok(Sought {
            value: Some(time),
            solution: trial.solution,
            message,
            doubt,
            finding: Finding::Least,
        })
    }

    fn scan(&self, start: f64, end: f64, options: &Options) -> Result<Vec<(f64, Trial)>, Refusal> {
        let time = |step: usize| start + (end - start) * step as f64 / STEPS as f64;
        let mut times: Vec<f64> = (0..STEPS).map(time).chain([end]).collect();
        times.dedup();
        // The jobs that arrive at a time are those of the short step that it ends.
        let is_by_interval = self.goals.iter().any(|goal| is_of_arrivals(&goal.metric));
        let lead_in =
            Some(2.0 * start - time(1)).filter(|at| is_by_interval && (0.0..start).contains(at));
        let times = lead_in.into_iter().chain(times).collect();
        let mut timeline =
            Timeline::new(times).map_err(|error| Refusal::Unsuited(error.to_string()))?;
        if is_by_interval {
            timeline = timeline.by_interval();
        }
        let solutions = self.method.solve(self.network, &timeline, options)?;
        options.proceed()?;
        let mut scan = Vec::new();
        let mut missing = None;
        let points = timeline.times().iter().zip(solutions);
        for (&time, solution) in points.skip(lead_in.iter().len()) {
            let read = |goal: &Goal| {
                let reading = goal
                    .metric
                    .estimate(&solution)
                    .filter(|at| !at.value.is_nan());
                reading.ok_or_else(|| goal.metric.why_missing_over_time(self.model, &solution))
            };
            // A figure of arriving jobs has no value while none arrive.
            match self.goals.iter().map(read).collect() {
                Ok(readings) => scan.push((
                    time,
                    Trial {
                        solution: Some(solution),
                        readings,
                    },
                )),
                Err(why) => missing = Some(why),
            }
        }
        match missing {
            Some(why) if scan.is_empty() => Err(Refusal::Unsuited(why)),
            _ => Ok(scan),
        }
    }

    /// For noisy figures, the last time before `found` and the first from it on that are sure.
    fn doubt(&self, scan: &[(f64, Trial)], found: usize) -> Option<[f64; 2]> {
        let is_sure = |(_, trial): &&(f64, Trial)| !trial.is_in_doubt(self.goals);
        let before = scan[..found].iter().rev().find(is_sure).unwrap_or(&scan[0]);
        let after = scan[found..]
            .iter()
            .find(is_sure)
            .unwrap_or(&scan[scan.len() - 1]);
        scan[found].1.is_noisy().then_some([before.0, after.0])
    }

    fn write_time(&self, time: f64) -> String {
        match self.style.hour {
            Some(_) => self.style.text(time),
            None => Dimension::Time.write(time, 4, self.units),
        }
    }

    fn subject(&self) -> &'static str {
        if self.goals.len() > 1 {
            "The goals are"
        } else {
            "The goal is"
        }
    }

    fn throughout(&self, (start, trial): (f64, Trial), end: f64) -> Sought {
        let [from, to] = [start, end].map(|time| self.write_time(time));
        Sought {
            value: Some(start),
            solution: trial.solution,
            message: format!("{} met from time {from} to time {to}.", self.subject()),
            doubt: None,
            finding: Finding::RangeEnd,
        }
    }

    fn never(&self, mut scan: Vec<(f64, Trial)>, missed: usize) -> Sought {
        let from = self.write_time(scan[missed].0);
        let (end, trial) = scan.swap_remove(scan.len() - 1);
        let figures = write_figures(self.goals, &trial, self.units);
        let end = self.write_time(end);
        Sought {
            value: None,
            solution: trial.solution,
            message: format!(
                "{} missed from about time {from} to the end of the range; at time {end}, \
                 {figures}.",
                self.subject()
            ),
            doubt: None,
            finding: Finding::Missed,
        }
    }
}
