//! From the probabilities of states to the means.

use super::explore::States;
use super::moves::Parts;
use super::states::{Departure, Job, Phase};
use crate::numeric::matrix::Matrix;
use crate::numeric::ratio;
use crate::solve::solution::Means;
use crate::solve::{Options, Refusal};

/// The distribution of each part's local state.
pub(super) struct Marginals {
    /// By place in a state and local state, the probability.
    pub probabilities: Vec<Vec<f64>>,
    /// By center and local state, the weight of the vanishing states in which it moves.
    vanishing: Vec<Vec<f64>>,
}

impl Marginals {
    /// A vanishing state has no probability. Its weight times its rates gives the flows out of it.
    pub fn new(
        parts: &Parts,
        states: &States,
        weights: &[f64],
        options: &Options,
    ) -> Result<Self, Refusal> {
        let stations = &parts.tables.stations;
        let mut probabilities = vec![Vec::new(); parts.width()];
        let mut vanishing = vec![Vec::new(); stations.len()];
        for (state, &weight) in states.iter().zip(weights) {
            options.proceed()?;
            if !parts.is_vanishing(state) {
                for (part, &local) in probabilities.iter_mut().zip(state) {
                    add_at(part, local as usize, weight);
                }
            } else if parts.tables.admitting(state).is_none() {
                for (center, station) in stations.iter().enumerate() {
                    let local = state[center] as usize;
                    if station.summaries[local].is_vanishing {
                        add_at(&mut vanishing[center], local, weight);
                    }
                }
            }
        }
        Ok(Self {
            probabilities,
            vanishing,
        })
    }

    /// Each local state that the part at `slot` is ever in, with its probability.
    fn of(&self, slot: usize) -> impl Iterator<Item = (u32, f64)> + '_ {
        positive(&self.probabilities[slot])
    }

    /// The distribution of `count` over the local states of `center`.
    pub fn distribution(&self, center: usize, count: impl Fn(u32) -> usize) -> Vec<f64> {
        let mut distribution = Vec::new();
        for (local, probability) in self.of(center) {
            add_at(&mut distribution, count(local), probability);
        }
        distribution
    }
}

fn positive(weights: &[f64]) -> impl Iterator<Item = (u32, f64)> + '_ {
    (0..)
        .zip(weights.iter().copied())
        .filter(|pair| pair.1 > 0.0)
}

#[inline]
pub(super) fn add_at(values: &mut Vec<f64>, index: usize, amount: f64) {
    if index >= values.len() {
        values.resize(index + 1, 0.0);
    }
    values[index] += amount;
}

/// The means that the marginals give. Matrices are by center and class unless they say otherwise.
pub(super) struct Measures {
    pub queue: Matrix,
    pub utilization: Matrix,
    /// Jobs present and not in service.
    pub waiting: Matrix,
    /// Visits served per unit of time.
    pub flow: Matrix,
    /// Jobs that run out of patience per unit of time.
    pub abandoning: Matrix,
    /// By center, the share of the servers.
    pub blocked: Vec<f64>,
    pub down: Vec<f64>,
    /// By center, the rate of the departures that leave no server free.
    pub leaving_none_free: Vec<f64>,
    /// By region and class, the jobs that wait to enter.
    pub outside: Matrix,
    /// By the class in which they started, the jobs in the network, and those of them in service.
    pub present: Vec<f64>,
    pub in_service: Vec<f64>,
}

impl Measures {
    pub fn new(parts: &mut Parts, marginals: &Marginals) -> Self {
        let network = &parts.layout.closed.network;
        let classes = network.classes.len();
        let centers = network.centers.len();
        let grid = Matrix::zeros(centers, classes);
        let mut measures = Self {
            queue: grid.clone(),
            utilization: grid.clone(),
            waiting: grid.clone(),
            flow: grid.clone(),
            abandoning: grid,
            blocked: vec![0.0; centers],
            down: vec![0.0; centers],
            leaving_none_free: vec![0.0; centers],
            outside: Matrix::zeros(network.regions.len(), classes),
            present: vec![0.0; classes],
            in_service: vec![0.0; classes],
        };
        for center in 0..centers {
            measures.add_jobs(parts, center, marginals);
            measures.add_departures(parts, center, marginals);
        }
        measures.add_jobs_between_centers(parts, marginals);
        measures
    }

    fn add_jobs(&mut self, parts: &Parts, center: usize, marginals: &Marginals) {
        let station = &parts.tables.stations[center];
        let per_server = ratio(1.0, station.servers() as f64);
        let is_reference = center >= parts.layout.routes.first_reference;
        for (local, probability) in marginals.of(center) {
            for (run, busy) in station.runs(local).iter().zip(station.busy(local)) {
                let servers = probability * f64::from(run.count) * per_server;
                if run.server.is_down {
                    self.down[center] += servers;
                }
                if matches!(run.phase, Phase::Blocked { .. }) {
                    self.blocked[center] += servers;
                }
                let jobs = run.jobs() as f64;
                let in_service = station.in_service(run, busy);
                self.queue[center][run.class()] += probability * jobs;
                self.waiting[center][run.class()] += probability * (jobs - in_service);
                self.utilization[center][run.class()] += probability * busy * per_server;
                if !is_reference {
                    self.add_present(run.job, probability * jobs);
                    self.in_service[run.job.origin()] += probability * in_service;
                }
            }
        }
    }

    fn add_present(&mut self, job: Job, jobs: f64) {
        if !job.is_task() {
            self.present[job.origin()] += jobs;
        }
    }

    fn add_departures(&mut self, parts: &mut Parts, center: usize, marginals: &Marginals) {
        let station = &mut parts.tables.stations[center];
        for (local, weight) in marginals
            .of(center)
            .chain(positive(&marginals.vanishing[center]))
        {
            for index in station.own_moves(local) {
                let change = station.moves[index];
                let rate = weight * change.weight;
                match change.departure {
                    Some(Departure::Served(job)) => {
                        self.flow[center][job.class()] += rate;
                        if station.summaries[change.next as usize].jobs as usize
                            >= station.servers()
                        {
                            self.leaving_none_free[center] += rate;
                        }
                    }
                    Some(Departure::Abandoned(job)) => self.abandoning[center][job.class()] += rate,
                    None => {}
                }
            }
        }
    }

    /// Those that wait outside a region or a center, or for their tasks.
    fn add_jobs_between_centers(&mut self, parts: &Parts, marginals: &Marginals) {
        let tables = &parts.tables;
        for (region, gate) in tables.gates.iter().enumerate() {
            for (local, probability) in marginals.of(tables.gate_slot(region)) {
                for (traveller, count) in gate.waiting(local) {
                    let jobs = probability * f64::from(*count);
                    self.outside[region][traveller.job.class()] += jobs;
                    self.add_present(traveller.job, jobs);
                }
            }
        }
        for entrance in tables.entrances.iter().flatten() {
            for (local, probability) in marginals.of(entrance.slot) {
                for (entrant, count) in entrance.waiting(local) {
                    if entrant.seat.is_none() {
                        self.add_present(entrant.job, probability * f64::from(*count));
                    }
                }
            }
        }
        if let Some(families) = &tables.families {
            for (local, probability) in marginals.of(families.slot) {
                for family in families.list(local) {
                    self.add_present(family.parent, probability);
                }
            }
        }
    }

    /// Over all centers, with the throughputs left at 0.
    pub fn means(&self) -> Means {
        Means {
            throughput: vec![0.0; self.present.len()],
            queue: self.queue.clone(),
            utilization: self.utilization.clone(),
            flow: Some(self.flow.clone()),
            waiting: Some(self.outside.clone()),
        }
    }
}
