//! Confidence intervals for ratios of sums over independent replications.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::numeric::ratio;
use crate::solve::solution::HalfWidths;

/// A numerator and a denominator.
pub(super) type Fraction = (f64, f64);

/// A figure with its 95% half-width.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    pub value: f64,
    pub half_width: f64,
}

impl Estimate {
    pub fn relative_half_width(self) -> f64 {
        ratio(self.half_width, self.value)
    }

    /// As a share of `trials`. Replications that all saw no hit, or only hits, show no spread; the
    /// rule of three then gives the interval.
    pub fn as_probability(self, trials: f64) -> Self {
        Self {
            value: self.value.clamp(0.0, 1.0),
            half_width: self.half_width.max(ratio(3.0, trials)).min(1.0),
        }
    }
}

/// Enters the interval of the figure `name`, and returns its value.
pub(super) fn enter(half_widths: &mut HalfWidths, name: &'static str, estimate: Estimate) -> f64 {
    half_widths.insert(name, estimate.half_width);
    estimate.value
}

/// Student's t for a fixed number of replications.
#[derive(Clone, Copy)]
pub(super) struct Student {
    /// Turns the root of a sum of squared errors into the half-width of the errors' sum.
    factor: f64,
}

impl Student {
    pub fn new(replications: usize) -> Self {
        let count = replications as f64;
        let quantile = StudentsT::new(0.0, 1.0, count - 1.0)
            .map_or(f64::INFINITY, |student| student.inverse_cdf(0.975));
        Self {
            factor: quantile * (count / (count - 1.0)).sqrt(),
        }
    }

    /// The half-width of a sum of one error per replication, where the errors have mean 0.
    pub fn half_width(self, errors: impl Iterator<Item = f64>) -> f64 {
        self.factor * errors.map(|error| error * error).sum::<f64>().sqrt()
    }

    /// The ratio of the pooled sums. Pooling first avoids the bias that a mean of ratios keeps
    /// however many replications there are.
    pub fn ratio(self, fractions: &[Fraction]) -> Estimate {
        let (value, errors) = linearize(fractions);
        Estimate {
            value,
            half_width: self.half_width(errors),
        }
    }
}

/// The ratio of the pooled sums, and each replication's part in its error by the delta method.
pub(super) fn linearize(fractions: &[Fraction]) -> (f64, impl Iterator<Item = f64>) {
    let numerator: f64 = fractions.iter().map(|fraction| fraction.0).sum();
    let denominator: f64 = fractions.iter().map(|fraction| fraction.1).sum();
    let value = ratio(numerator, denominator);
    let error = move |fraction: &Fraction| ratio(fraction.0 - value * fraction.1, denominator);
    (value, fractions.iter().map(error))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tables give 3.1824 for three degrees of freedom.
    #[test]
    fn equal_denominators_give_the_interval_of_a_mean() {
        let estimate = Student::new(4).ratio(&[2.0, 4.0, 6.0, 8.0].map(|sum| (sum, 2.0)));
        assert_eq!(estimate.value, 2.5);
        assert!((estimate.half_width - 3.1824 * (5.0_f64 / 12.0).sqrt()).abs() < 1e-3);
    }

    #[test]
    fn a_ratio_is_of_the_pooled_sums() {
        // The residuals of 12 / 4 are 2 and -2, and t is 12.706 for one degree of freedom.
        let estimate = Student::new(2).ratio(&[(5.0, 1.0), (7.0, 3.0)]);
        let mut half_widths = HalfWidths::new();
        assert_eq!(enter(&mut half_widths, "time", estimate), 3.0);
        assert!((half_widths["time"] - 12.706).abs() < 1e-3);
        assert!((estimate.relative_half_width() - 12.706 / 3.0).abs() < 1e-3);
    }

    #[test]
    fn a_probability_without_a_hit_follows_the_rule_of_three() {
        assert_eq!(Estimate::default().as_probability(600.0).half_width, 0.005);
        assert_eq!(Estimate::default().as_probability(2.0).half_width, 1.0);
    }
}
