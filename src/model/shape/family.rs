//! The shapes, their names and what their numbers may be.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::model::syntax::{loosely_named, whole};
use crate::model::{Mistake, limits, number};

/// The form of a distribution. It is always rescaled to the mean that stands beside it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
#[non_exhaustive]
pub enum Shape {
    /// Without memory.
    #[default]
    Exponential,
    /// Always the mean.
    Constant,
    /// This many exponential stages in a row.
    Erlang(#[serde(deserialize_with = "whole")] u32),
    /// By variance / mean²: two balanced exponential branches above 1, a mix of two Erlangs below.
    Scv(f64),
    /// Zero with this probability, else exponential.
    Degenerate(f64),
    /// A completion rate that changes at each break.
    Piecewise {
        /// The rate before the first break, and after each.
        rates: Vec<f64>,
        /// Rising times.
        breaks: Vec<f64>,
    },
    /// A choice among exponential branches.
    Hyper {
        /// The probability of each branch.
        probabilities: Vec<f64>,
        /// The rate of each branch.
        rates: Vec<f64>,
    },
    /// Even, within this share of the mean on either side.
    Uniform(f64),
    /// Log-normal, with this variance / mean².
    LogNormal(f64),
    /// Gamma, with this variance / mean².
    Gamma(f64),
    /// Weibull, with this variance / mean².
    Weibull(f64),
    /// Pareto, with this tail index. It has a mean above 1, and a variance above 2.
    Pareto(f64),
    /// Triangular: the least, the likeliest and the most.
    Triangular(f64, f64, f64),
    /// Measured times, each equally likely.
    Samples(Vec<f64>),
    /// Times with a weight each.
    Table {
        /// The times.
        values: Vec<f64>,
        /// How often each occurs, on any scale.
        weights: Vec<f64>,
    },
    /// Exponential phases in a row, after each of which the time may end.
    Coxian {
        /// The rate of each phase.
        rates: Vec<f64>,
        /// The probability of going on after each phase but the last.
        onward: Vec<f64>,
    },
    /// Normal with this deviation / mean, and then cut off at 0.
    Normal(f64),
}
loosely_named!(Shape);

impl Shape {
    /// Each family's name, numbers to start from, and meaning.
    pub(crate) const FAMILIES: [(&str, &str, &str); 17] = [
        (
            "Exponential",
            "",
            "without memory; what separable networks assume",
        ),
        ("Constant", "", "always the mean"),
        ("Erlang", "4", "so many exponential stages in a row"),
        ("Scv", "4", "by variance / mean^2; 1 is exponential"),
        (
            "Degenerate",
            "0.9",
            "zero with this probability, else exponential",
        ),
        (
            "Piecewise",
            "rates: [18.4, 0.067], breaks: [0.25]",
            "a completion rate that changes at each break",
        ),
        (
            "Hyper",
            "probabilities: [0.9, 0.1], rates: [10, 1]",
            "a choice among exponential branches",
        ),
        (
            "Uniform",
            "0.5",
            "even, within this share of the mean on either side",
        ),
        ("LogNormal", "4", "log-normal, by variance / mean^2"),
        ("Gamma", "0.5", "gamma, by variance / mean^2"),
        ("Weibull", "0.5", "Weibull, by variance / mean^2"),
        (
            "Pareto",
            "2.5",
            "a heavy tail of this index; no variance up to 2",
        ),
        (
            "Triangular",
            "1, 2, 6",
            "the least, the likeliest and the most",
        ),
        (
            "Samples",
            "[1, 1, 2, 8]",
            "measured times, each equally likely",
        ),
        (
            "Table",
            "values: [1, 10], weights: [9, 1]",
            "times with a weight each",
        ),
        (
            "Coxian",
            "rates: [4, 1], onward: [0.25]",
            "exponential phases; the time may end after each",
        ),
        ("Normal", "0.2", "by deviation / mean, cut off at 0"),
    ];

    /// The word before its numbers.
    pub(crate) fn family(&self) -> &'static str {
        match self {
            Self::Exponential => "Exponential",
            Self::Constant => "Constant",
            Self::Erlang(_) => "Erlang",
            Self::Scv(_) => "Scv",
            Self::Degenerate(_) => "Degenerate",
            Self::Piecewise { .. } => "Piecewise",
            Self::Hyper { .. } => "Hyper",
            Self::Uniform(_) => "Uniform",
            Self::LogNormal(_) => "LogNormal",
            Self::Gamma(_) => "Gamma",
            Self::Weibull(_) => "Weibull",
            Self::Pareto(_) => "Pareto",
            Self::Triangular(..) => "Triangular",
            Self::Samples(_) => "Samples",
            Self::Table { .. } => "Table",
            Self::Coxian { .. } => "Coxian",
            Self::Normal(_) => "Normal",
        }
    }

    /// The first file format that holds it.
    pub(crate) fn needed_version(&self) -> u32 {
        match self {
            // Earlier releases refuse probabilities that were rounded by hand.
            Self::Hyper { probabilities, .. } => {
                1 + u32::from((probabilities.iter().sum::<f64>() - 1.0).abs() >= 1e-6)
            }
            Self::Exponential
            | Self::Constant
            | Self::Erlang(_)
            | Self::Scv(_)
            | Self::Degenerate(_)
            | Self::Piecewise { .. }
            | Self::Uniform(_)
            | Self::LogNormal(_) => 1,
            Self::Gamma(_)
            | Self::Weibull(_)
            | Self::Pareto(_)
            | Self::Triangular(..)
            | Self::Samples(_)
            | Self::Table { .. }
            | Self::Coxian { .. }
            | Self::Normal(_) => 2,
        }
    }

    /// Whether the numbers describe a distribution; if not, what they must be.
    pub(crate) fn check(&self) -> Result<(), Mistake> {
        // Each 0 or of a usual size, and not all 0.
        let are_times = |list: &[f64]| {
            let is_time =
                |x: &f64| *x == 0.0 || (1.0 / limits::MAGNITUDE..=limits::MAGNITUDE).contains(x);
            list.len() <= limits::LIST && list.iter().all(is_time) && list.iter().any(|x| *x > 0.0)
        };
        let positive = |list: &[f64]| {
            list.len() <= limits::PIECES
                && list
                    .iter()
                    .all(|x| (1.0 / limits::MAGNITUDE..=limits::MAGNITUDE).contains(x))
        };
        let (holds, rule) = match self {
            Self::Exponential | Self::Constant => return Ok(()),
            Self::Erlang(stages) => ((1..=1_000_000).contains(stages), "1 to 1000000 stages"),
            Self::Scv(scv) => (
                *scv == 0.0 || (1e-6..=1e6).contains(scv),
                "0, or 1e-6 to 1e6",
            ),
            Self::LogNormal(scv) | Self::Gamma(scv) | Self::Weibull(scv) => (
                (1e-6..=1e6).contains(scv),
                "a variance / mean^2 of 1e-6 to 1e6",
            ),
            Self::Degenerate(zero) => (
                (0.0..=0.999999).contains(zero),
                "a probability from 0 to below 1",
            ),
            Self::Uniform(spread) => ((0.0..=1.0).contains(spread), "a spread from 0 to 1"),
            Self::Piecewise { rates, breaks } => (
                rates.len() == breaks.len() + 1
                    && positive(rates)
                    && positive(breaks)
                    && breaks.is_sorted_by(|a, b| a < b),
                "rising breaks and one rate more than breaks (100 at most), all above 0",
            ),
            Self::Hyper {
                probabilities,
                rates,
            } => (
                rates.len() == probabilities.len()
                    && positive(rates)
                    && positive(probabilities)
                    && number::add_up_to_one(probabilities.iter().copied()),
                "probabilities that add up to 1 and a rate for each (100 at most), all above 0",
            ),
            Self::Pareto(alpha) => (
                (1.001..=1e3).contains(alpha),
                "a tail index of 1.001 to 1000, since at 1 or below it has no mean; try \
                 Pareto(2.5)",
            ),
            Self::Triangular(min, mode, max) => (
                are_times(&[*min, *mode, *max]) && min <= mode && mode <= max,
                "the least, the likeliest and the most in that order, from 0 up, as in \
                 Triangular(1, 2, 6)",
            ),
            Self::Samples(times) => (
                are_times(times),
                "1 to 100000 times, none negative and not all 0",
            ),
            Self::Table { values, weights } => (
                values.len() == weights.len()
                    && are_times(values)
                    && are_times(weights)
                    && values
                        .iter()
                        .zip(weights)
                        .any(|(value, weight)| value * weight > 0.0),
                "a weight for each value (100000 at most), none negative, with a mean above 0",
            ),
            Self::Coxian { rates, onward } => (
                rates.len() == onward.len() + 1
                    && rates.len() <= limits::PHASES
                    && positive(rates)
                    && rates.iter().all(|a| rates.iter().all(|b| *a <= 1e8 * b))
                    && onward.iter().all(|chance| (0.0..=1.0).contains(chance)),
                "1 to 20 rates within a factor 1e8, and a probability of going on after each but \
                 the last",
            ),
            Self::Normal(variation) => (
                *variation == 0.0 || (1e-6..=1e3).contains(variation),
                "a deviation / mean of 0, or 1e-6 to 1000",
            ),
        };
        let shape = self.family();
        if holds {
            Ok(())
        } else {
            Err(Mistake::ImpossibleShape { shape, rule })
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        use number::{write, write_list};
        let lists = |names: [&str; 2], first: &[f64], second: &[f64]| {
            format!(
                "{}: [{}], {}: [{}]",
                names[0],
                write_list(first),
                names[1],
                write_list(second)
            )
        };
        let numbers = match self {
            Self::Exponential | Self::Constant => return out.write_str(self.family()),
            Self::Erlang(stages) => stages.to_string(),
            Self::Scv(number)
            | Self::Degenerate(number)
            | Self::Uniform(number)
            | Self::LogNormal(number)
            | Self::Gamma(number)
            | Self::Weibull(number)
            | Self::Pareto(number)
            | Self::Normal(number) => write(*number),
            Self::Triangular(min, mode, max) => write_list(&[*min, *mode, *max]),
            Self::Samples(times) => format!("[{}]", write_list(times)),
            Self::Piecewise { rates, breaks } => lists(["rates", "breaks"], rates, breaks),
            Self::Hyper {
                probabilities,
                rates,
            } => lists(["probabilities", "rates"], probabilities, rates),
            Self::Table { values, weights } => lists(["values", "weights"], values, weights),
            Self::Coxian { rates, onward } => lists(["rates", "onward"], rates, onward),
        };
        write!(out, "{}({numbers})", self.family())
    }
}
