//! How many jobs of each open class a chain must be able to hold.
//!
//! In a chain, an open class is a fixed population behind a source that lets one job go at a time.
//! While the source is empty, arrivals are missed.

use crate::model::Network;
use crate::model::number::brief;
use crate::solve::Refusal;
use crate::solve::markov::chain::ClosedNetwork;
use crate::solve::markov::ctmc;
use crate::solve::solution::Means;

/// A population of this size that misses much, and no less than half of it did, has no steady
/// state.
const TELLING_POPULATION: u32 = 64;

#[derive(Clone)]
pub(crate) struct SourcePopulations {
    /// By class; 0 for a closed one.
    pub jobs: Vec<u32>,
    /// The share of the arrivals that may be missed, times the mean jobs present plus one.
    tolerance: f64,
    /// By class, the share that the last, smaller population missed.
    missed: Vec<f64>,
}

impl SourcePopulations {
    /// Enough for geometric queues with `present(class)` jobs on average.
    pub fn new(network: &Network, tolerance: f64, present: impl Fn(usize) -> f64) -> Self {
        let jobs = |class: usize| {
            if network.classes[class].workload.rate() == 0.0 {
                return 0;
            }
            let geometric = 2.0 - tolerance.ln() / present(class).recip().ln_1p();
            let most =
                ctmc::most_present(network, class).map_or(u32::MAX, |most| most.saturating_add(1));
            (geometric.min(1e8) as u32).clamp(1, most)
        };
        let classes = network.classes.len();
        Self {
            jobs: (0..classes).map(jobs).collect(),
            tolerance,
            missed: vec![1.0; classes],
        }
    }

    /// Doubles the populations that ran out too often in the chain that has these `means`, and
    /// says whether any did.
    pub fn grow(&mut self, closed: &ClosedNetwork, means: &Means) -> Result<bool, Refusal> {
        let mut has_grown = false;
        for (index, class) in closed.network.classes.iter().enumerate() {
            let Some(source) = closed.references[index].filter(|_| class.workload.is_open()) else {
                continue;
            };
            let missed = (1.0 - means.utilization[source][index]).clamp(0.0, 1.0);
            let present = f64::from(self.jobs[index]) - means.queue[source][index];
            // A queue that keeps up misses at most half as much when it has twice the room.
            if missed > 1e-3
                && self.jobs[index] >= TELLING_POPULATION
                && missed > 0.9 * self.missed[index]
            {
                return Err(Refusal::Unstable(format!(
                    "jobs of {} pile up without end: only about {} get through per unit of time; \
                     lower the rate",
                    class.name,
                    brief(class.workload.rate() * (1.0 - missed))
                )));
            }
            if missed * (1.0 + present) > 4.0 * self.tolerance {
                self.jobs[index] *= 2;
                self.missed[index] = missed;
                has_grown = true;
            }
        }
        Ok(has_grown)
    }
}

/// The figures of `network`, from the `means` of its closed form. The few missed arrivals are put
/// back, at the response time of the others.
pub(crate) fn with_missed_arrivals(
    network: &Network,
    closed: &ClosedNetwork,
    means: &Means,
) -> Means {
    let mut means = closed.model_means(network, means);
    for class in (0..network.classes.len()).filter(|&class| !network.can_be_lost(class)) {
        let rate = network.classes[class].workload.rate();
        if rate > 0.0 && means.throughput[class] > 0.0 {
            means.scale_class(class, rate / means.throughput[class]);
            means.throughput[class] = rate;
        }
    }
    means
}
