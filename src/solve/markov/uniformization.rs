//! A chain over time, by uniformization (Jensen 1953).
//!
//! With a rate Λ at least that of leaving any state, the chain is a discrete one, `P = I + Q / Λ`,
//! that steps at the events of a Poisson process: `p(t) = Σ Poisson(n; Λt) p(0) Pⁿ`. Nothing is
//! subtracted, so the sum is as accurate as its terms.

use std::collections::BTreeMap;

use super::sliced::{HEIGHT, Sliced};
use super::sparse::{Entry, JumpChain, Sparse};
use crate::numeric::simd::{add_scaled, vectorized};
use crate::numeric::{poisson, ratio};
use crate::solve::{Options, Refusal};

/// Smaller probabilities are taken as 0, before they become subnormal and slow.
pub(super) const TINY: f64 = 1e-100;

/// The Poisson probabilities that matter in the sum, as the first count and the probability of it
/// and each later one. What they leave out is below 1e-15.
pub(super) fn poisson_weights(mean: f64) -> (usize, Vec<f64>) {
    let (first, mut weights) = poisson::window(mean);
    while weights.pop_if(|weight| *weight < 1e-19).is_some() {}
    (first, weights)
}

/// A chain in which time passes in some states only.
pub(super) struct TimedChain {
    pub chain: JumpChain,
    pub is_vanishing: Vec<bool>,
}

impl TimedChain {
    /// Moves `amounts` on from the vanishing states, until all are in states where time passes.
    /// `pass` hears of each amount that goes through a vanishing state.
    fn pass_vanishing(&self, amounts: &mut Vec<Entry>, mut pass: impl FnMut(usize, f64)) {
        if !amounts
            .iter()
            .any(|entry| self.is_vanishing[entry.column()])
        {
            return;
        }
        let mut open = BTreeMap::new();
        let mut arrived = std::mem::take(amounts);
        // A loop of services that take no time ends only with probability 1.
        let negligible = 1e-25 * arrived.iter().map(|entry| entry.value).sum::<f64>();
        loop {
            for entry in arrived.drain(..) {
                match self.is_vanishing[entry.column()] {
                    true => *open.entry(entry.column()).or_insert(0.0) += entry.value,
                    false => amounts.push(entry),
                }
            }
            if open.is_empty() {
                return;
            }
            for (state, amount) in std::mem::take(&mut open) {
                if amount > negligible {
                    pass(state, amount);
                    let jumps = self.chain.jumps.row(state).iter();
                    arrived
                        .extend(jumps.map(|jump| Entry::new(jump.column(), amount * jump.value)));
                }
            }
        }
    }

    /// What `distribution` becomes before any time passes.
    pub fn settle(&self, distribution: &mut [f64]) {
        let mut amounts = Vec::new();
        for (state, &is_vanishing) in self.is_vanishing.iter().enumerate() {
            if is_vanishing {
                amounts.push(Entry::new(state, std::mem::take(&mut distribution[state])));
            }
        }
        self.pass_vanishing(&mut amounts, |_, _| {});
        for entry in amounts {
            distribution[entry.column()] += entry.value;
        }
    }

    /// `distribution`, with a weight for each vanishing state that gives the flow through it.
    pub fn weights(&self, distribution: &[f64]) -> Vec<f64> {
        let exit_rates = &self.chain.exit_rates;
        let mut flows = Vec::new();
        for ((row, probability), rate) in self.chain.jumps.rows().zip(distribution).zip(exit_rates)
        {
            let into_vanishing = row.iter().filter(|jump| self.is_vanishing[jump.column()]);
            flows.extend(
                into_vanishing
                    .map(|jump| Entry::new(jump.column(), probability * rate * jump.value)),
            );
        }
        let mut weights = distribution[..exit_rates.len()].to_vec();
        self.pass_vanishing(&mut flows, |state, flow| {
            weights[state] += flow / exit_rates[state]
        });
        weights
    }
}

/// The discrete chain `P`.
pub(super) struct Uniformized {
    /// The transpose of `P`.
    incoming: Sliced,
    /// Λ.
    pub rate: f64,
}

impl Uniformized {
    pub fn new(timed: &TimedChain, options: &Options) -> Result<Self, Refusal> {
        let chain = &timed.chain;
        let tangible = (0..chain.len()).filter(|&state| !timed.is_vanishing[state]);
        let rate = tangible
            .map(|state| chain.exit_rates[state])
            .fold(0.0, f64::max);
        let mut steps = Sparse::new();
        let mut row = Vec::new();
        for (state, jumps) in chain.jumps.rows().enumerate() {
            options.proceed()?;
            row.clear();
            if !timed.is_vanishing[state] {
                let leaving = ratio(chain.exit_rates[state], rate);
                row.extend(
                    jumps
                        .iter()
                        .map(|jump| Entry::new(jump.column(), leaving * jump.value)),
                );
                timed.pass_vanishing(&mut row, |_, _| {});
                row.push(Entry::new(state, 1.0 - leaving));
            }
            steps.push_row(&row);
        }
        Ok(Self {
            incoming: Sliced::of_transpose(&steps, options)?,
            rate,
        })
    }

    /// The length of a distribution; entries beyond the last state are 0.
    pub fn len(&self) -> usize {
        self.incoming.len()
    }

    /// The multiplications in one step.
    pub fn work(&self) -> f64 {
        self.incoming.work()
    }

    /// `next = distribution P`.
    pub fn step(&self, distribution: &[f64], next: &mut [f64]) {
        self.incoming.multiply(distribution, |first, sums| {
            let kept = sums.map(|sum| if sum > TINY { sum } else { 0.0 });
            next[first..first + HEIGHT].copy_from_slice(&kept);
        });
    }

    /// Moves `distribution` on by `time`.
    pub fn advance(
        &self,
        distribution: &mut [f64],
        time: f64,
        options: &Options,
    ) -> Result<(), Refusal> {
        let (first, weights) = poisson_weights(self.rate * time);
        let mut current = distribution.to_vec();
        let mut next = vec![0.0; current.len()];
        distribution.fill(0.0);
        for count in 0..first + weights.len() {
            options.proceed()?;
            if let Some(index) = count.checked_sub(first) {
                vectorized(
                    #[inline(always)]
                    || add_scaled(distribution, weights[index], &current),
                );
            }
            self.step(&current, &mut next);
            std::mem::swap(&mut current, &mut next);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Time passes in state 0, which is left at the rate 3, and in state 3, which is never left.
    /// In between, a quarter goes from 1 to 3, and the rest by way of 2 back to 0.
    fn detour() -> TimedChain {
        let rows: [&[(usize, f64)]; 4] = [&[(1, 1.0)], &[(2, 0.75), (3, 0.25)], &[(0, 1.0)], &[]];
        let mut jumps = Sparse::new();
        for row in rows {
            jumps.push_row(&Vec::from_iter(
                row.iter().map(|&(to, chance)| Entry::new(to, chance)),
            ));
        }
        let exit_rates = vec![3.0, 2.0, 4.0, 0.0];
        TimedChain {
            chain: JumpChain { jumps, exit_rates },
            is_vanishing: vec![false, true, true, false],
        }
    }

    #[test]
    fn no_probability_stays_in_a_vanishing_state() {
        let mut distribution = [0.5, 0.5, 0.0, 0.0];
        detour().settle(&mut distribution);
        assert_eq!(distribution, [0.875, 0.0, 0.0, 0.125]);
    }

    #[test]
    fn the_weight_of_a_vanishing_state_times_its_rate_is_its_flow() {
        assert_eq!(
            detour().weights(&[1.0, 0.0, 0.0, 0.0]),
            [1.0, 3.0 / 2.0, 2.25 / 4.0, 0.0]
        );
    }

    #[test]
    fn a_detour_thins_the_rate_of_leaving() {
        let options = Options::default();
        let chain = Uniformized::new(&detour(), &options).unwrap();
        let mut distribution = vec![0.0; chain.len()];
        distribution[0] = 1.0;
        chain.advance(&mut distribution, 2.0, &options).unwrap();
        assert!((distribution[0] - f64::exp(-1.5)).abs() < 1e-14);
    }
}
