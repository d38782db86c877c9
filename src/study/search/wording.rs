//! What a search along one parameter found, and the sentences that say so.

use super::trial::{Axis, Question, Trial};
use crate::model::{Units, number};
use crate::solve::{Options, Solution};
use crate::study::figure::Dimension;
use crate::study::goal::Goal;

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sought {
    /// The value; `None` when none in the range meets the goal.
    pub value: Option<f64>,
    /// The figures at that value, or at the one that came closest.
    pub solution: Option<Solution>,
    /// The finding, in a sentence.
    pub message: String,
    /// When a simulation's noise leaves the value in doubt, the least and the most that it may be.
    pub doubt: Option<[f64; 2]>,
    pub(crate) finding: Finding,
}

/// How a value stands to the goals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    Least,
    Most,
    /// It meets the goals, and no value beyond it was tried.
    RangeEnd,
    /// It solves the equation.
    Hit,
    /// The figure passes the target between this value and the next.
    Nearest,
    /// No value meets the goals.
    Missed,
}

/// The cure for an answer in doubt.
pub(super) fn sharpening(options: &Options) -> String {
    format!("{} narrows that", options.controls.sharper_simulation())
}

impl Sought {
    /// Whether a wider range might give another answer.
    pub(crate) fn may_lie_beyond(&self) -> bool {
        matches!(self.finding, Finding::RangeEnd | Finding::Missed)
    }
}

/// Like `A.p95 is 18.2 and CPU.utilization is 0.7`.
pub(super) fn write_figures(goals: &[Goal], trial: &Trial, units: Units) -> String {
    let mut parts = Vec::new();
    for (goal, reading) in goals.iter().zip(&trial.readings) {
        let write = |value, digits| goal.write(value, digits, units);
        let width = reading.half_width.filter(|width| *width > 0.0);
        let margin = width.map_or(String::new(), |width| format!(" ±{}", write(width, 2)));
        let value = write(reading.value, 4);
        parts.push(format!("{} is {value}{margin}", goal.metric));
    }
    parts.join(" and ")
}

impl Question<'_> {
    /// A value of the parameter, with its unit where that is not the workspace's.
    pub(super) fn write_value(&self, axis: &Axis, value: f64, digits: usize) -> String {
        let digits = if axis.is_whole() { 15 } else { digits };
        Dimension::of_field(axis.parameter.field).write(value, digits, self.units)
    }

    pub(super) fn the_goals(&self) -> &'static str {
        if self.goals.len() > 1 {
            "the goals"
        } else {
            "the goal"
        }
    }

    /// `shown` is the value that was found, or else the one that came closest.
    pub(super) fn conclude(
        &self,
        axis: &Axis,
        finding: Finding,
        shown: (f64, Trial),
        doubt: Option<[f64; 2]>,
    ) -> Sought {
        let (value, trial) = shown;
        let path = axis.parameter.path(self.model);
        let digits = if trial.is_noisy() { 4 } else { 7 };
        let at = self.write_value(axis, value, digits);
        let goals = self.the_goals();
        let figures = write_figures(self.goals, &trial, self.units);
        let ends = [axis.values[0], axis.values[axis.values.len() - 1]];
        let [first, last] = ends.map(|end| self.write_value(axis, end, 7));
        let missed = format!("No value of {path} from {first} to {last} meets {goals}");
        let mut message = match finding {
            Finding::Missed if trial.solution.is_none() => {
                format!("{missed}: the model is saturated at all of them.")
            }
            Finding::Missed => format!("{missed}; {at} comes closest: {figures}."),
            Finding::Least => format!("{path} = {at} is the least that meets {goals}: {figures}."),
            Finding::Most => format!("{path} = {at} is the most that meets {goals}: {figures}."),
            Finding::Hit => format!("{path} = {at} meets {goals}: {figures}."),
            Finding::Nearest => format!("{path} = {at} comes closest to {goals}: {figures}."),
            Finding::RangeEnd => format!(
                "{path} = {at} meets {goals} and ends the range, so widen that to find the edge: \
                 {figures}."
            ),
        };
        if let Some([low, high]) = doubt {
            let ends = [low, high].map(|end| self.write_value(axis, number::rounded(end, 7), 4));
            let cure = sharpening(self.options);
            message += &if ends[0] == ends[1] {
                format!(" Noise leaves this in doubt; {cure}.")
            } else {
                let [low, high] = ends;
                format!(" Noise leaves the answer in doubt between {low} and {high}; {cure}.")
            };
        }
        Sought {
            value: (finding != Finding::Missed).then_some(value),
            solution: trial.solution,
            message,
            doubt,
            finding,
        }
    }
}
