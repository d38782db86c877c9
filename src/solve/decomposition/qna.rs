//! The Queueing Network Analyzer (W. Whitt, Bell System Technical Journal 62, 1983).
//!
//! Every flow of an open network is described by its rate and by the squared coefficient of
//! variation (scv) of its gaps. Linear equations give both, and each center is then taken as an
//! independent GI/G/m queue. The classes are merged into one for that, as in the paper's section
//! II. Its options, which create jobs and remove immediate feedback, are not used.
//!
//! The paper knows FCFS centers only. Here a delay center has infinitely many servers, random
//! lines split their flow, and a center that shares its servers counts as exponential.

use super::unsuited::Unsuited;
use crate::model::network::Center;
use crate::model::{Discipline, Network};
use crate::numeric::{linear, matrix::Matrix, ratio};
use crate::solve::assumptions::stability;
use crate::solve::decomposition::erlang;
use crate::solve::solution::Means;
use crate::solve::{Accuracy, Options, Refusal, Solution};

/// Departures are never taken to be more regular than service with this scv would make them.
const LEAST_SERVICE_SCV: f64 = 0.2;

pub(crate) fn applies(network: &Network) -> Result<(), String> {
    let mut classes = network.classes.iter();
    if let Some(class) = classes.find(|class| class.workload.population() > 0) {
        return Err(Unsuited::Closed(&class.name).into());
    }
    match network
        .centers
        .iter()
        .find(|center| !center.speeds.is_empty())
    {
        Some(center) => Err(Unsuited::Speeds(&center.name).into()),
        None => Ok(()),
    }
}

pub(crate) fn cost(network: &Network) -> f64 {
    let centers = network.centers.len() as f64;
    let classes = network.classes.len() as f64;
    1e-5 + centers * centers * (1e-8 * classes + 1e-10 * centers)
}

/// One center, with its classes merged.
struct Node {
    rate: f64,
    mean_service: f64,
    service_scv: f64,
    /// Per line; infinite at a delay center.
    servers: f64,
    lines: f64,
    utilization: f64,
}

/// Whether jobs share the servers, so that the shape of service has no bearing on the mean.
fn is_shared(center: &Center) -> bool {
    match center.discipline {
        Discipline::ProcessorSharing | Discipline::BiasedSharing | Discipline::Ppcp(_) => true,
        Discipline::LcfsPreemptive => center.line_layout().1 == 1,
        _ => false,
    }
}

impl Node {
    fn new(network: &Network, index: usize) -> Self {
        let center = &network.centers[index];
        let mut rate = 0.0;
        let mut second_moment = 0.0;
        for (class, service) in network.classes.iter().zip(&center.service) {
            let flow = class.workload.rate() * service.visits;
            rate += flow;
            second_moment += flow * 2.0 * service.time * service.residual();
        }
        let work = network.open_load(index);
        let (lines, servers) = center.line_layout();
        let is_exponential = is_shared(center) || work == 0.0;
        Self {
            rate,
            mean_service: ratio(work, rate),
            service_scv: if is_exponential {
                1.0
            } else {
                second_moment * rate / (work * work) - 1.0
            }
            .max(0.0),
            servers: if center.is_delay() {
                f64::INFINITY
            } else {
                servers as f64
            },
            lines: lines as f64,
            utilization: if center.is_delay() {
                0.0
            } else {
                work / f64::from(center.servers)
            },
        }
    }

    /// The scv of departures while all servers are busy: the paper's x.
    fn saturated_departure_scv(&self) -> f64 {
        1.0 + (self.service_scv.max(LEAST_SERVICE_SCV) - 1.0) / self.servers.sqrt()
    }

    /// The weight of the long-run scv when streams with these `rates` merge; the rest is Poisson.
    fn merging_weight(&self, rates: impl Iterator<Item = f64>) -> f64 {
        let concentration: f64 = rates.map(|rate| ratio(rate, self.rate).powi(2)).sum();
        let streams = ratio(1.0, concentration).max(1.0);
        1.0 / (1.0 + 4.0 * (1.0 - self.utilization).powi(2) * (streams - 1.0))
    }

    /// The mean wait: by Krämer and Langenbach-Belz for one server, and else scaled from M/M/m.
    fn wait(&self, arrival_scv: f64) -> f64 {
        let load = self.utilization;
        if load == 0.0 {
            return 0.0;
        }
        let arrival_scv = 1.0 + (arrival_scv - 1.0) / self.lines;
        let variability = arrival_scv + self.service_scv;
        let regularity = if self.servers == 1.0 && arrival_scv < 1.0 {
            (-2.0 * (1.0 - load) * (1.0 - arrival_scv).powi(2) / (3.0 * load * variability)).exp()
        } else {
            1.0
        };
        let all_busy = erlang::delay_probability(self.servers, load * self.servers);
        let markovian = all_busy * self.mean_service / (self.servers * (1.0 - load));
        0.5 * variability * regularity * markovian
    }
}

/// The flows of all classes together.
struct Flows {
    /// From center to center.
    internal: Matrix,
    /// By center, the rate and scv of each stream from outside.
    external: Vec<Vec<(f64, f64)>>,
}

impl Flows {
    fn new(network: &Network, options: &Options) -> Result<Self, Refusal> {
        let centers = network.centers.len();
        let mut internal = Matrix::zeros(centers, centers);
        let mut external = vec![Vec::new(); centers];
        for (index, class) in network.classes.iter().enumerate() {
            options.proceed()?;
            let rate = class.workload.rate();
            let routing = network.routing(index);
            for &(to, share) in &routing.start.to {
                external[to].push((rate * share, 1.0 + share * (class.shape.scv() - 1.0)));
            }
            for (from, row) in routing.after.iter().enumerate() {
                let leaving = rate * network.centers[from].service[index].visits;
                for &(to, share) in &row.to {
                    internal[from][to] += leaving * share;
                }
            }
        }
        Ok(Self { internal, external })
    }

    /// The traffic variability equations of section IV: c_j = a_j + sum of c_i b_ij.
    fn arrival_scvs(&self, nodes: &[Node]) -> Option<Vec<f64>> {
        let mut system = Matrix::from_fn(nodes.len(), nodes.len(), |i, j| f64::from(i == j));
        let mut constants = vec![1.0; nodes.len()];
        for (to, node) in nodes.iter().enumerate().filter(|(_, node)| node.rate > 0.0) {
            let streams = &self.external[to];
            let external_rate: f64 = streams.iter().map(|(rate, _)| rate).sum();
            let external_excess: f64 = streams.iter().map(|(rate, scv)| rate * (scv - 1.0)).sum();
            let external_weight = node.merging_weight(
                streams
                    .iter()
                    .map(|(rate, _)| ratio(rate * node.rate, external_rate)),
            );
            let weight = node.merging_weight(self.internal.column(to).chain([external_rate]));
            let mut merged = (external_rate + external_weight * external_excess) / node.rate;
            for (from, source) in nodes.iter().enumerate() {
                let share_of_arrivals = self.internal[from][to] / node.rate;
                let branching = ratio(self.internal[from][to], source.rate);
                let busy = source.utilization.powi(2);
                let from_service = branching * busy * source.saturated_departure_scv();
                merged += share_of_arrivals * (1.0 - branching + from_service);
                system[to][from] -= weight * share_of_arrivals * branching * (1.0 - busy);
            }
            constants[to] = 1.0 + weight * (merged - 1.0);
        }
        linear::solve(system, constants)
    }
}

pub(crate) fn solve(network: &Network, options: &Options) -> Result<Solution, Refusal> {
    stability::check_without_losses(network)?;
    let nodes: Vec<Node> = (0..network.centers.len())
        .map(|k| Node::new(network, k))
        .collect();
    let scvs = Flows::new(network, options)?.arrival_scvs(&nodes);
    let scvs =
        scvs.ok_or_else(|| Refusal::NotConverged("its equations have no solution".into()))?;
    let mut means = Means::zeros(network);
    means.throughput = network
        .classes
        .iter()
        .map(|class| class.workload.rate())
        .collect();
    for (index, center) in network.centers.iter().enumerate() {
        let node = &nodes[index];
        let wait = node.wait(scvs[index].max(0.0));
        for (class, service) in center.service.iter().enumerate() {
            let flow = means.throughput[class] * service.visits;
            let share = if is_shared(center) {
                ratio(service.time, node.mean_service)
            } else {
                1.0
            };
            means.queue[index][class] = flow * (service.time + share * wait);
            means.utilization[index][class] = flow * service.time / f64::from(center.servers);
        }
    }
    Ok(Solution::new(network, &means, Accuracy::Approximate))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::testing::{assert_near, network};

    fn waits(network: &Network) -> Vec<f64> {
        let solution = solve(network, &Options::default()).unwrap();
        let centers = solution.centers.iter().zip(&network.centers);
        let wait = |(figures, center): (&crate::solve::CenterFigures, &Center)| {
            figures.queue_length / figures.classes[0].throughput - center.service[0].time
        };
        centers.map(wait).collect()
    }

    /// The line of Suresh and Whitt (1990): eight exponential servers at 0.6, then one at 0.9. QNA
    /// forgets the source long before the bottleneck, which is its best-known fault.
    #[test]
    fn it_forgets_the_source_in_a_long_line() {
        for (shape, scv) in [("Scv(8)", 8.0), ("Constant", 0.0)] {
            let step = |k| format!(r#"(name: "{k}", service: {{"A": (time: 0.6)}}),"#);
            let steps: String = (1..9).map(step).collect();
            let waits = waits(&network(&format!(
                r#"classes: [(name: "A", workload: Open(rate: 1), shape: {shape})],
                centers: [{steps} (name: "9", service: {{"A": (time: 0.9)}})]"#
            )));
            // Each step keeps 1 - 0.6² of the difference from Poisson.
            let last_scv = 1.0 + (scv - 1.0) * 0.64_f64.powi(8);
            assert_near(waits[8], 8.1 * 0.5 * (1.0 + last_scv), 1e-4);
        }
    }

    #[test]
    fn regular_service_counts_as_scv_one_fifth_downstream() {
        let waits = waits(&network(
            r#"classes: [(name: "A", workload: Open(rate: 1))],
            centers: [(name: "a", service: {"A": (time: 0.8, shape: Constant)}),
                (name: "b", service: {"A": (time: 0.5)})]"#,
        ));
        assert_near(waits[0], 1.6, 1e-12);
        // The arrivals at b have the scv 0.36 + 0.64 x 0.2 = 0.488.
        assert_near(
            waits[1],
            0.5 * 0.744 * (-0.262_144_f64 / 2.232).exp(),
            1e-12,
        );
    }

    #[test]
    fn streams_split_and_merge_by_the_published_weights() {
        let waits = waits(&network(
            r#"classes: [(name: "A", workload: Open(rate: 1), shape: Scv(5), start: {"a": 0.5,
                "b": 0.5})],
            centers: [(name: "a", service: {"A": (time: 1, next: {"b": 1})}),
                (name: "b", servers: 2, service: {"A": (time: 1, finish: 1)})]"#,
        ));
        // Each half has the scv 3, and 2.5 after a. Two equal streams at load 0.5 get the weight
        // 1/2, so b sees 1.875. M/M/2 would wait 1/3.
        assert_near(waits[0], 2.0, 1e-12);
        assert_near(waits[1], 2.875 / 6.0, 1e-12);
    }
}
