//! The traffic equations, when jobs can be lost on the way.

use super::routes::{Onward, Routes, Steps};
use crate::model::Network;
use crate::numeric::{flows, matrix::Matrix};

/// The chances of getting in.
#[derive(Clone, Debug)]
pub(super) struct Admission {
    /// By visit, the share of its arrivals that is served.
    pub served: Vec<f64>,
    /// By region, the share of the open arrivals that is let in.
    pub let_in: Vec<f64>,
}

impl Admission {
    pub fn of_all(network: &Network, routes: &Routes) -> Self {
        Self {
            served: vec![1.0; routes.visits.len()],
            let_in: vec![1.0; network.regions.len()],
        }
    }
}

/// What becomes of one job that starts.
pub(super) struct Traffic {
    /// By visit, how often the job arrives.
    pub arrivals: Vec<f64>,
    /// By visit, how often it is served.
    pub services: Vec<f64>,
    /// By visit, the probability of finishing once it is served there.
    pub prospects: Vec<f64>,
    /// By chain, the probability of finishing.
    pub finished: Vec<f64>,
    /// By region and chain, how often the job comes to its entrance.
    pub entries: Matrix,
}

/// One chain's steps, thinned by the admissions.
struct Thinned<'a> {
    network: &'a Network,
    routes: &'a Routes,
    steps: &'a Steps,
    admission: &'a Admission,
    chain: usize,
}

impl Thinned<'_> {
    /// Whether a step from one visit, or from outside, to another leads into `region`.
    fn enters(&self, region: usize, from: Option<usize>, to: usize) -> bool {
        let holds =
            |visit: usize| self.network.regions[region].holds[self.routes.visits[visit].center];
        holds(to) && !from.is_some_and(holds)
    }

    fn row(&self, from: Option<usize>) -> &Onward {
        from.map_or(&self.steps.start[self.chain], |visit| {
            &self.steps.after[visit]
        })
    }

    /// Each next visit, with the probability of choosing it and of being let into its regions.
    fn onward(&self, from: Option<usize>) -> impl Iterator<Item = (usize, f64)> {
        let can_be_dropped = self.network.classes[self.chain].workload.is_open();
        self.row(from).to.iter().map(move |&(to, probability)| {
            let regions = 0..self.network.regions.len();
            let gates = regions.filter(|&region| can_be_dropped && self.enters(region, from, to));
            (
                to,
                probability
                    * gates
                        .map(|region| self.admission.let_in[region])
                        .product::<f64>(),
            )
        })
    }

    /// Writes the chain's arrivals, services and chances of finishing; `None` if jobs never leave.
    fn solve(&self, traffic: &mut Traffic) -> Option<()> {
        let visits = self.routes.of_chain[self.chain].clone();
        let first = visits.start;
        let size = visits.len();
        let served = &self.admission.served[visits.clone()];
        // The identity, less the probabilities that an arrival at one visit leads to one at
        // another.
        let mut steps = Vec::new();
        for from in visits.clone() {
            for (to, probability) in self.onward(Some(from)) {
                steps.push((from - first, to - first, served[from - first] * probability));
            }
        }
        for from in visits.clone() {
            if let Some(to) = self.steps.overflow[from] {
                steps.push((from - first, to - first, 1.0 - served[from - first]));
            }
        }
        let mut entering = vec![0.0; size];
        for (to, probability) in self.onward(None) {
            entering[to - first] += probability;
        }
        let arrivals = flows::solve(&steps, entering)?;
        let finishing = visits
            .clone()
            .map(|visit| served[visit - first] * self.steps.after[visit].finish);
        let backwards = steps.iter().map(|&(from, to, share)| (to, from, share));
        let on_arrival = flows::solve(&Vec::from_iter(backwards), finishing.collect())?;
        let prospect = |from: Option<usize>| {
            let later = self
                .onward(from)
                .map(|(to, probability)| probability * on_arrival[to - first]);
            (self.row(from).finish + later.sum::<f64>()).clamp(0.0, 1.0)
        };
        for visit in visits {
            traffic.arrivals[visit] = arrivals[visit - first].max(0.0);
            traffic.services[visit] = traffic.arrivals[visit] * served[visit - first];
            traffic.prospects[visit] = prospect(Some(visit));
        }
        traffic.finished[self.chain] = prospect(None);
        Some(())
    }

    fn entries(&self, region: usize, services: &[f64]) -> f64 {
        let inward = |from: Option<usize>| -> f64 {
            let steps = self.row(from).to.iter();
            steps
                .filter(|step| self.enters(region, from, step.0))
                .map(|step| step.1)
                .sum()
        };
        let visits = self.routes.of_chain[self.chain].clone();
        inward(None)
            + visits
                .map(|visit| services[visit] * inward(Some(visit)))
                .sum::<f64>()
    }
}

impl Traffic {
    /// `None` if the equations have no solution.
    pub fn new(network: &Network, routes: &Routes, admission: &Admission) -> Option<Self> {
        let counts: Vec<f64> = routes.visits.iter().map(|visit| visit.count).collect();
        let mut traffic = Self {
            prospects: vec![1.0; counts.len()],
            finished: vec![1.0; network.classes.len()],
            entries: Matrix::zeros(network.regions.len(), network.classes.len()),
            arrivals: counts.clone(),
            services: counts,
        };
        let Some(steps) = &routes.steps else {
            return Some(traffic);
        };
        let mut chances = admission.served.iter().chain(&admission.let_in);
        let has_losses = chances.any(|chance| *chance < 1.0);
        for chain in 0..network.classes.len() {
            let thinned = Thinned {
                network,
                routes,
                steps,
                admission,
                chain,
            };
            if has_losses && !routes.of_chain[chain].is_empty() {
                thinned.solve(&mut traffic)?;
            }
            for region in 0..network.regions.len() {
                traffic.entries[region][chain] = thinned.entries(region, &traffic.services);
            }
        }
        Some(traffic)
    }
}
