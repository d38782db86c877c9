//! The sentences that say what a search for the cheapest setting found, and how sure that is.

use super::lattice::{Lattice, Setting};
use super::proof::Proof;
use super::wording::{sharpening, write_figures};
use crate::model::number;

impl Lattice<'_> {
    fn write_setting(&self, setting: &Setting) -> String {
        let question = self.question;
        let parts = self
            .axes
            .iter()
            .zip(self.values_at(setting))
            .map(|(axis, value)| {
                let path = axis.parameter.path(question.model);
                format!("{path} = {}", question.write_value(axis, value, 7))
            });
        parts.collect::<Vec<_>>().join(", ")
    }

    pub(super) fn finding(&self) -> String {
        let question = self.question;
        let goals = question.the_goals();
        match (&self.best, &self.closest) {
            (Some(best), _) => {
                let setting = self.write_setting(&best.setting);
                let cost = number::write(number::rounded(best.cost, 6));
                match &self.records[&best.setting].trial {
                    Some(trial) if !question.goals.is_empty() => {
                        let figures = write_figures(question.goals, trial, question.units);
                        format!("{setting} meets {goals} at a cost of {cost}: {figures}.")
                    }
                    _ => format!("{setting} costs {cost}."),
                }
            }
            (None, Some((setting, _, trial))) if trial.solution.is_some() => format!(
                "No setting was found that meets {goals}; {} comes closest: {}.",
                self.write_setting(setting),
                write_figures(question.goals, trial, question.units)
            ),
            (None, _) if self.trials().next().is_some() => {
                "No setting was found at which the model is stable.".into()
            }
            (None, _) => "No setting was found.".into(),
        }
    }

    pub(super) fn standing(&self, proof: Proof) -> String {
        let claim = if self.best.is_some() {
            "the cheapest"
        } else {
            "that there is none"
        };
        let size = number::write(number::rounded(self.size(), 9));
        let tried = format!("{} of {size} settings were solved", self.records.len());
        let reason = match proof {
            Proof::Proven => return format!("It is proven {claim}; {tried}."),
            Proof::IfMonotone => "the rest are ruled out if each figure moves one way with each \
                                  parameter, as it did in these"
                .into(),
            Proof::NotMonotone => "a figure both rose and fell with one parameter, so narrow the \
                                   ranges and search again"
                .into(),
            Proof::Estimated => "they rule out the rest, but their figures are estimates".into(),
            Proof::InDoubt => format!(
                "noise leaves the answer in doubt; {}",
                sharpening(self.question.options)
            ),
            Proof::Limit => {
                "the search reached its limit; raise --limit, or narrow the ranges".into()
            }
            Proof::Stopped => "then the search was stopped".into(),
        };
        format!("It is not proven {claim}: {tried}, and {reason}.")
    }
}
