//! What is done around each solve: the refusals before it, and the label and the guard after.

use std::time::Instant;

use super::method::{Method, Role};
use super::{exact, goal};
use crate::model::{Feature, Network, number};
use crate::solve::assumptions::{effect, guard, stability};
use crate::solve::decomposition::refined;
use crate::solve::{Accuracy, Options, Refusal, Solution};

/// A method is refused when its estimate is longer than this many seconds.
pub(super) const LONGEST: f64 = 120.0;

impl Method {
    /// The estimated seconds on `network`; infinite when it would not fit in memory.
    pub fn cost(&self, network: &Network) -> f64 {
        let method = self.stand_in(network, 1.0).unwrap_or(self);
        (method.cost)(network)
    }

    /// For a thrifty method: an exact one that takes half of its usual time at most.
    fn stand_in(&self, network: &Network, budget: f64) -> Option<&'static Self> {
        if self.role != Role::Thrifty || effect::is_separable(network) {
            return None;
        }
        exact::cheapest(network, 0.5 * refined::COMFORTABLE.min(budget))
    }

    /// Refuses, quickly, what the method is not made for or would take too long over.
    pub(crate) fn admit(&self, network: &Network) -> Result<(), Refusal> {
        if self.stand_in(network, 1.0).is_none() {
            self.applies(network).map_err(Refusal::Unsuited)?;
        }
        stability::check_sure_load(network)?;
        match self.cost(network) {
            // What does not fit in memory is refused by the method itself, which knows why.
            f64::INFINITY => Ok(()),
            seconds if seconds > LONGEST => Err(Refusal::TooCostly(format!(
                "it would take about {}",
                roughly(seconds)
            ))),
            _ => Ok(()),
        }
    }

    /// Solves `network`. A refusal gives the reason alone.
    pub(crate) fn attempt(
        &self,
        network: &Network,
        options: &Options,
    ) -> Result<Solution, Refusal> {
        if let Some((steady, left_out)) = effect::steady_part(network) {
            let mut solution = self.attempt(&steady, options)?;
            solution.ignored.extend(left_out);
            if solution.accuracy == Accuracy::Exact {
                solution.accuracy = Accuracy::Approximate;
            }
            return Ok(solution);
        }
        if self.role == Role::Chooser {
            return (self.solve)(network, options);
        }
        if let Some(exact) = self.stand_in(network, options.budget) {
            let mut solution = exact.attempt(network, options)?;
            let note = format!("the model is small enough for {}", exact.name);
            solution.notes.insert(0, note);
            solution.method = self.name;
            return Ok(solution);
        }
        let start = Instant::now();
        self.applies(network).map_err(Refusal::Unsuited)?;
        self.admit(network)?;
        let solve = |network: &Network| (self.solve)(network, options);
        let outcome = if self.is_approximation() && self.treats.contains(Feature::Goal) {
            goal::solve(network, solve)
        } else {
            solve(network)
        };
        let solution = outcome.map_err(|refusal| self.qualified(network, refusal))?;
        self.finish(network, solution, start.elapsed().as_secs_f64())
    }

    /// An approximation's word is not enough to call a network unstable.
    fn qualified(&self, network: &Network, refusal: Refusal) -> Refusal {
        let is_approximate = self.is_approximation() || !self.ignores(network).is_empty();
        match refusal {
            Refusal::Unstable(why) if is_approximate => {
                Refusal::Unsuited(format!("by its equations, which are approximate, {why}"))
            }
            other => other,
        }
    }

    /// Signs a solver's raw result, settles its label, and checks that its figures are possible.
    pub(crate) fn finish(
        &self,
        network: &Network,
        mut solution: Solution,
        seconds: f64,
    ) -> Result<Solution, Refusal> {
        solution.method = self.name;
        solution.seconds = seconds;
        for feature in self.ignores(network) {
            if !solution.ignored.contains(&feature) {
                solution.ignored.push(feature);
            }
        }
        let features = effect::in_effect(network);
        if features.contains(Feature::Lockstep) && solution.accuracy != Accuracy::Bound {
            solution.notes.push(
                "times take only fixed values, so the long run may depend on how the network \
                 starts"
                    .into(),
            );
        }
        solution.warnings.extend_from_slice(&network.doubts);
        solution.warnings.extend_from_slice(&network.notices);
        solution.add_derived_figures(network);
        guard::check(network, &mut solution)?;
        let may_be_exact = features.are_among(self.exact_for)
            && solution.ignored.is_empty()
            && network.doubts.is_empty()
            && !solution.breaks_a_law;
        if solution.accuracy == Accuracy::Exact && !may_be_exact {
            solution.accuracy = Accuracy::Approximate;
        }
        Ok(solution)
    }
}

/// A long time, to one digit.
pub(super) fn roughly(seconds: f64) -> String {
    let units = [(3.156e7, "years"), (86_400.0, "days"), (3_600.0, "hours")];
    let (length, unit) = units
        .into_iter()
        .find(|(length, _)| seconds >= 2.0 * length)
        .unwrap_or((60.0, "minutes"));
    let count = number::rounded(seconds / length, 1);
    format!("{} {unit}", number::write(count))
}
