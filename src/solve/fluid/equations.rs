//! The rate at which the jobs at each stage change: what flows in, less what is served or gives up.

use super::routes::{Routes, Shapes};

use super::sharing::{self, Load};
use crate::model::network::Center;
use crate::model::{Discipline, Network};
use crate::numeric::matrix::Matrix;
use crate::solve::Solution;
use crate::solve::solution::Means;

/// The note on every answer in which jobs can meet.
pub(super) const ONLY_SATURATION_QUEUES: &str = "jobs are taken as a fluid, in which only a \
                                                 saturated center has a queue; that is close for \
                                                 crowds, and too quick for a few jobs or servers";

pub(super) struct Equations<'a> {
    network: &'a Network,
    pub routes: Routes,
    /// Arrivals per unit of time, by class.
    rates: Vec<f64>,
    /// On duty, by center; infinite at a delay.
    servers: Vec<f64>,
    /// Whether a full center turns jobs away.
    has_capacities: bool,
    /// By stop, as of the last [`derivative`](Self::derivative).
    loads: Vec<Load>,
    completions: Vec<f64>,
    arrivals: Vec<f64>,
    /// By center.
    totals: Vec<f64>,
    speeds: Vec<f64>,
    /// Jobs that finish per unit of time, by origin.
    finishing: Vec<f64>,
}

/// The jobs over which a center goes from taking every arrival to taking none. A sudden stop would
/// need endlessly small steps.
pub(super) fn filling_range(capacity: u32) -> f64 {
    (1e-3 * f64::from(capacity)).max(1.0)
}

fn on_duty(center: &Center, servers: u32) -> f64 {
    if center.is_delay() {
        f64::INFINITY
    } else {
        servers.into()
    }
}

impl<'a> Equations<'a> {
    /// For the network over time.
    pub fn over_time(network: &'a Network) -> Self {
        Self::new(network, Shapes::ByStages, true)
    }

    /// For the network at rest, which loses no jobs.
    pub fn at_rest(network: &'a Network) -> Self {
        Self::new(network, Shapes::MeansOnly, false)
    }

    fn new(network: &'a Network, shapes: Shapes, has_capacities: bool) -> Self {
        let routes = Routes::new(network, shapes);
        let empty = |time: f64| Load {
            time,
            ..Load::default()
        };
        Self {
            network,
            rates: network
                .classes
                .iter()
                .map(|class| class.workload.rate())
                .collect(),
            servers: network
                .centers
                .iter()
                .map(|center| on_duty(center, center.servers))
                .collect(),
            has_capacities,
            loads: routes.stops.iter().map(|stop| empty(stop.time)).collect(),
            completions: vec![0.0; routes.stops.len()],
            arrivals: vec![0.0; routes.stops.len()],
            totals: vec![0.0; network.centers.len()],
            speeds: vec![1.0; network.centers.len()],
            finishing: vec![0.0; network.classes.len()],
            routes,
        }
    }

    /// Takes the rates and the servers that hold from `time` on.
    pub fn set_time(&mut self, time: f64) {
        for (class, rate) in self.rates.iter_mut().enumerate() {
            *rate = self.network.rate_at(class, time);
        }
        for (index, center) in self.network.centers.iter().enumerate() {
            self.servers[index] = on_duty(center, self.network.servers_at(index, time));
        }
    }

    /// Fills `slope` with the rate of change of `state`.
    pub fn derivative(&mut self, state: &[f64], slope: &mut [f64]) {
        slope.fill(0.0);
        self.share_servers(state);
        self.serve(state, slope);
        self.route(slope);
    }

    fn share_servers(&mut self, state: &[f64]) {
        self.totals.fill(0.0);
        for (load, stop) in self.loads.iter_mut().zip(&self.routes.stops) {
            load.jobs = state[stop.stages.clone()].iter().sum::<f64>().max(0.0);
            load.served = 1.0;
            if let Some(center) = stop.center {
                self.totals[center] += load.jobs;
            }
        }
        for (index, center) in self.network.centers.iter().enumerate() {
            self.speeds[index] = sharing::server_speed(center, self.totals[index]);
            let mut free = self.servers[index];
            for level in &self.routes.levels[index] {
                free -= match center.discipline {
                    Discipline::Fcfs
                    | Discipline::PreemptivePriority
                    | Discipline::NonPreemptivePriority => {
                        sharing::in_order(&mut self.loads, level, free)
                    }
                    _ => sharing::equally(&mut self.loads, level, free),
                };
            }
        }
    }

    /// Moves fluid through the stages, and takes out what runs out of patience.
    fn serve(&mut self, state: &[f64], slope: &mut [f64]) {
        for (index, stop) in self.routes.stops.iter().enumerate() {
            let served = self.loads[index].served;
            let speed = stop.center.map_or(1.0, |center| self.speeds[center]);
            let patience = stop
                .center
                .and_then(|k| self.network.centers[k].patience(stop.class));
            let giving_up = patience.map_or(0.0, |patience| (1.0 - served) / patience.mean);
            self.completions[index] = 0.0;
            for stage in stop.stages.clone() {
                let details = &self.routes.stages[stage];
                let flow = state[stage] * served * speed * details.rate;
                slope[stage] -= flow + state[stage] * giving_up;
                if details.is_last {
                    self.completions[index] += flow;
                } else {
                    slope[stage + 1] += flow;
                }
            }
        }
    }

    /// Sends what is completed, and what comes from outside, to its next stop.
    fn route(&mut self, slope: &mut [f64]) {
        self.arrivals.fill(0.0);
        self.finishing.fill(0.0);
        for (stop, flow) in self.routes.stops.iter().zip(&self.completions) {
            self.finishing[stop.origin] += flow * stop.finish;
            for &(next, probability) in &stop.steps {
                self.arrivals[next] += flow * probability;
            }
        }
        for (origin, chain) in self.routes.chains.iter().enumerate() {
            let starting = match chain.think {
                Some(stop) => {
                    self.arrivals[stop] += self.finishing[origin];
                    continue;
                }
                None if self.network.classes[origin].workload.population() > 0 => {
                    self.finishing[origin] / (1.0 - chain.skip)
                }
                None => self.rates[origin],
            };
            self.finishing[origin] += starting * chain.skip;
            for &(stop, probability) in &chain.start {
                self.arrivals[stop] += starting * probability;
            }
        }
        for (index, arrivals) in self.arrivals.iter().enumerate() {
            self.routes
                .place(index, arrivals * self.admitted(index), slope);
        }
    }

    /// The share of the arrivals at a stop that neither find it full nor balk.
    fn admitted(&self, index: usize) -> f64 {
        let stop = &self.routes.stops[index];
        let is_open = self.network.classes[stop.origin].workload.is_open();
        let Some(index) = stop.center.filter(|_| is_open) else {
            return 1.0;
        };
        let center = &self.network.centers[index];
        let jobs = self.totals[index];
        let balking = sharing::between(|jobs| center.balk_probability(stop.class, jobs), jobs);
        self.room(center, jobs) * (1.0 - balking)
    }

    fn room(&self, center: &Center, jobs: f64) -> f64 {
        match center.capacity {
            Some(capacity) if self.has_capacities => {
                ((f64::from(capacity) - jobs) / filling_range(capacity)).clamp(0.0, 1.0)
            }
            _ => 1.0,
        }
    }

    /// The figures in `state`, and its jobs without a server by center and class.
    pub fn means(&mut self, state: &[f64]) -> (Means, Matrix) {
        self.derivative(state, &mut vec![0.0; state.len()]);
        let mut means = Means::zeros(self.network);
        let mut flow = means.queue.clone();
        let mut waiting = means.queue.clone();
        for (index, stop) in self.routes.stops.iter().enumerate() {
            let Some(center) = stop.center else {
                continue;
            };
            let Load { jobs, served, .. } = self.loads[index];
            let servers = match self.servers[center] {
                f64::INFINITY => 1.0,
                on_duty => on_duty.max(1.0),
            };
            means.queue[center][stop.class] += jobs;
            means.utilization[center][stop.class] += jobs * served / servers;
            flow[center][stop.class] += self.completions[index].max(0.0);
            waiting[center][stop.class] += jobs * (1.0 - served);
        }
        means.throughput = self.finishing.iter().map(|flow| flow.max(0.0)).collect();
        means.flow = Some(flow);
        (means, waiting)
    }
}

/// Writes the jobs without a server into `solution`.
pub(super) fn set_waiting_jobs(solution: &mut Solution, waiting: &Matrix) {
    for (index, center) in solution.centers.iter_mut().enumerate() {
        for (class, jobs) in center.classes.iter_mut().zip(&waiting[index]) {
            class.waiting_jobs = Some(*jobs);
        }
    }
}
