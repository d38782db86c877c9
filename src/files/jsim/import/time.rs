//! From JMT's distributions to a mean and a shape.

use std::f64::consts::{SQRT_2, TAU};

use super::formula;
use super::parameter::Parameter;
use super::phases::{PhaseType, Rates};
use crate::files::cause::Cause;
use crate::files::error::Fault;
use crate::files::findings::Findings;
use crate::model::distribution::Distribution;
use crate::model::{Shape, limits, number};

const TWO_MOMENTS: &str = "A phase-type time kept only its mean and variance";
const CORRELATED: &str = "Times that come in bursts were made independent, with their mean and \
                          variance, so queues are shorter than in JMT";

/// A random time.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Time {
    pub mean: f64,
    pub shape: Shape,
}

/// JMT's editor stores the mean 1.8 as the rate 0.555555555556.
pub(super) fn tidy(number: f64) -> f64 {
    number::rounded(number, 12)
}

/// One range of a load-dependent strategy: from so many jobs on, a distribution and a formula for
/// its mean.
pub(super) struct Range<'a> {
    pub from: u32,
    entry: Parameter<'a>,
}

impl<'a> Range<'a> {
    /// The ranges of `strategy`, in order.
    pub fn all(strategy: Parameter<'a>) -> Result<Vec<Self>, Fault> {
        let array = strategy.part(0)?;
        array.part(0)?;
        let mut ranges = Vec::new();
        for entry in array.parts() {
            let from = entry.part(0)?.value().whole()?;
            ranges.push(Self { from, entry });
        }
        ranges.sort_by_key(|range| range.from);
        Ok(ranges)
    }

    /// The range that holds for `jobs`.
    pub fn holding(ranges: &[Self], jobs: u32) -> &Self {
        let begun = ranges.partition_point(|range| range.from <= jobs);
        &ranges[begun.saturating_sub(1)]
    }

    /// The value of its formula, if it has one.
    pub fn formula(&self, jobs: u32) -> Result<Option<f64>, Fault> {
        let is_given = |formula: &Parameter| !formula.is("") && !formula.is("null");
        let Some(formula) = self.entry.parts().nth(3).filter(is_given) else {
            return Ok(None);
        };
        let unreadable = || {
            Fault::at(
                formula.value().span,
                Cause::Formula(formula.text().into(), jobs),
            )
        };
        let value = formula::evaluate(formula.text(), jobs.into()).filter(|value| *value >= 0.0);
        value.map(Some).ok_or_else(unreadable)
    }
}

/// Reads the times of the node called `node`.
pub(super) struct Times<'a> {
    pub node: &'a str,
    pub findings: &'a mut Findings,
}

impl Times<'_> {
    /// The time of a service strategy, with one job present. It is 0 where the strategy is empty.
    pub fn of_strategy(&mut self, strategy: Parameter) -> Result<Time, Fault> {
        match strategy.kind() {
            _ if strategy.is("null") => Ok(Time::default()),
            "ZeroServiceTimeStrategy" | "DisabledServiceTimeStrategy" => Ok(Time::default()),
            "ServiceTimeStrategy" => self.of_pair(strategy, 0),
            "LoadDependentStrategy" => self.of_range(Range::holding(&Range::all(strategy)?, 1), 1),
            _ => Err(self.unknown("the service strategy", strategy)),
        }
    }

    pub fn of_range(&mut self, range: &Range, jobs: u32) -> Result<Time, Fault> {
        let mut time = self.of_pair(range.entry, 1)?;
        time.mean = range.formula(jobs)?.map_or(time.mean, tidy);
        Ok(time)
    }

    /// The time whose distribution is the part `position` of `holder`. The next part holds its
    /// numbers.
    pub fn of_pair(&mut self, holder: Parameter, position: usize) -> Result<Time, Fault> {
        let distribution = holder.part(position)?;
        let numbers = holder.part(position + 1)?;
        let (mean, shape) = match distribution.kind() {
            "Replayer" => {
                let cause = Cause::Trace(self.node.into());
                return Err(Fault::at(distribution.span(), cause));
            }
            "Burst" => self.of_bursts(distribution, numbers)?,
            "PhaseTypeDistr" | "MAPDistr" | "MMPP2Distr" => {
                self.of_phases(distribution.kind(), numbers)?
            }
            kind => closed_form(kind, numbers)?
                .ok_or_else(|| self.unknown("the distribution", distribution))?,
        };
        if mean == 0.0 {
            return Ok(Time::default());
        }
        if !(mean > 0.0 && mean.is_finite()) || shape.check().is_err() {
            return Err(self.impossible(numbers));
        }
        let shape = match Distribution::new(&shape) {
            Distribution::Exponential => Shape::Exponential,
            Distribution::Constant => Shape::Constant,
            _ => shape,
        };
        Ok(Time {
            mean: tidy(mean),
            shape,
        })
    }

    fn of_phases(&mut self, kind: &str, numbers: Parameter) -> Result<(f64, Shape), Fault> {
        let (first, second) = if kind == "MMPP2Distr" {
            let [first, second, leave_first, leave_second] = amounts(numbers)?;
            let silent = vec![
                vec![-first - leave_first, leave_first],
                vec![leave_second, -second - leave_second],
            ];
            (silent, vec![vec![first, 0.0], vec![0.0, second]])
        } else {
            (matrix(numbers.part(0)?)?, matrix(numbers.part(1)?)?)
        };
        let size = second.len();
        let rows = if kind == "PhaseTypeDistr" { 1 } else { size };
        if size == 0
            || first.len() != rows
            || first.iter().chain(&second).any(|row| row.len() != size)
        {
            return Err(self.impossible(numbers));
        }
        let (phases, is_renewal) = if kind == "PhaseTypeDistr" {
            let phases = PhaseType {
                initial: first.concat(),
                generator: second,
            };
            (phases, true)
        } else {
            let phases = PhaseType::between_events(first, &second)
                .ok_or_else(|| self.impossible(numbers))?;
            let is_renewal = phases.is_renewal(&second);
            (phases, is_renewal)
        };
        let (mean, scv) = phases.moments().ok_or_else(|| self.impossible(numbers))?;
        let shape = phases.shape().filter(|shape| shape.check().is_ok());
        if !is_renewal {
            self.findings.change(CORRELATED, self.node);
        } else if shape.is_none() {
            self.findings.change(TWO_MOMENTS, self.node);
        }
        Ok((mean, shape.unwrap_or(Shape::Scv(tidy(scv)))))
    }

    /// Two regimes take turns, each with a length and a distribution of times. Each counts by the
    /// times that it holds.
    fn of_bursts(&mut self, regimes: Parameter, times: Parameter) -> Result<(f64, Shape), Fault> {
        let alternates = regimes.find("Boolean").is_some_and(|flag| flag.is("true"));
        let first = if alternates {
            0.5
        } else {
            regimes.part(0)?.amount()?
        };
        let mut sums = [0.0; 3];
        for (regime, chance) in [first, 1.0 - first].into_iter().enumerate() {
            let length = self.of_pair(regimes.part(1 + regime)?, 0)?;
            let time = self.of_pair(times.part(regime)?, 0)?;
            let span = chance * length.mean;
            sums[0] += span / time.mean;
            sums[1] += span;
            sums[2] += span * time.mean * (1.0 + Distribution::new(&time.shape).scv());
        }
        self.findings.change(CORRELATED, self.node);
        let [count, total, squares] = sums;
        let scv = squares * count / (total * total) - 1.0;
        Ok((
            total / count,
            Shape::Scv(if scv < 1e-6 { 0.0 } else { tidy(scv) }),
        ))
    }

    fn unknown(&self, what: &'static str, parameter: Parameter) -> Fault {
        let cause = Cause::UnknownInNode {
            node: self.node.into(),
            what,
            kind: parameter.kind().into(),
        };
        Fault::at(parameter.span(), cause)
    }

    fn impossible(&self, numbers: Parameter) -> Fault {
        Fault::at(numbers.span(), Cause::NoDistribution(self.node.into()))
    }
}

fn amounts<const COUNT: usize>(numbers: Parameter) -> Result<[f64; COUNT], Fault> {
    let mut amounts = [0.0; COUNT];
    for (position, amount) in amounts.iter_mut().enumerate() {
        *amount = numbers.part(position)?.amount()?;
    }
    Ok(amounts)
}

fn matrix(rows: Parameter) -> Result<Rates, Fault> {
    if rows.parts().count() > limits::PIECES {
        return Err(Fault::at(rows.span(), Cause::TooManyPhases));
    }
    let numbers = |row: Parameter| row.parts().map(|entry| entry.value().number()).collect();
    rows.parts().map(numbers).collect()
}

/// The mean and shape of a distribution that a few numbers describe, if `kind` is one.
fn closed_form(kind: &str, numbers: Parameter) -> Result<Option<(f64, Shape)>, Fault> {
    Ok(Some(match kind {
        "Exponential" => (1.0 / numbers.part(0)?.amount()?, Shape::Exponential),
        "DeterministicDistr" | "ConstantDistr" => (numbers.part(0)?.amount()?, Shape::Constant),
        "Erlang" => {
            let stages: u32 = numbers.part(1)?.value().whole()?;
            (
                f64::from(stages) / numbers.part(0)?.amount()?,
                Shape::Erlang(stages),
            )
        }
        "HyperExp" => hyperexponential(amounts(numbers)?),
        "CoxianDistr" => {
            let [first, second, stops] = amounts(numbers)?;
            let shape = Shape::Coxian {
                rates: vec![first, second],
                onward: vec![tidy(1.0 - stops)],
            };
            (1.0 / first + (1.0 - stops) / second, shape)
        }
        "Uniform" => {
            let [least, most] = amounts(numbers)?;
            (
                (least + most) / 2.0,
                Shape::Uniform(tidy((most - least) / (most + least))),
            )
        }
        "Normal" => {
            let [center, deviation] = amounts(numbers)?;
            // Negative draws are repeated, which adds the deviation times the inverse Mills ratio
            // to the mean.
            let z = center / deviation;
            let mills = (-0.5 * z * z).exp() / TAU.sqrt() / (0.5 * libm::erfc(-z / SQRT_2));
            (
                center + deviation * mills,
                Shape::Normal(tidy(deviation / center).min(1e3)),
            )
        }
        "GammaDistr" => {
            let [shape, scale] = amounts(numbers)?;
            (shape * scale, Shape::Gamma(tidy(1.0 / shape)))
        }
        "Pareto" => {
            let [alpha, least] = amounts(numbers)?;
            (alpha * least / (alpha - 1.0), Shape::Pareto(alpha))
        }
        "Lognormal" => {
            let mu = numbers.part(0)?.value().number()?;
            let variance = numbers.part(1)?.amount()?.powi(2);
            (
                (mu + variance / 2.0).exp(),
                Shape::LogNormal(tidy(variance.exp_m1())),
            )
        }
        "Weibull" => {
            let [scale, shape] = amounts(numbers)?;
            let first = libm::lgamma(1.0 + 1.0 / shape);
            let second = libm::lgamma(1.0 + 2.0 / shape);
            (
                scale * first.exp(),
                Shape::Weibull(tidy((second - 2.0 * first).exp_m1())),
            )
        }
        _ => return Ok(None),
    }))
}

fn hyperexponential([chance, first, second]: [f64; 3]) -> (f64, Shape) {
    let mean = chance / first + (1.0 - chance) / second;
    let shape = if chance == 0.0 || chance == 1.0 {
        Shape::Exponential
    } else if first >= 1e9 * second {
        // JMT has no other way to say that a time may be 0.
        Shape::Degenerate(chance)
    } else {
        Shape::Hyper {
            probabilities: vec![chance, tidy(1.0 - chance)],
            rates: vec![first, second],
        }
    };
    (mean, shape)
}
