//! The throughput and response time of the jobs that finish at each center.
//!
//! In a separable network the mean stay at a center does not depend on a job's route before or
//! after it, since jobs can be split into classes by their routes. So the time that the jobs
//! leaving a center have spent so far obeys the traffic equations, with each center's queue length
//! as its source.

use std::collections::HashMap;

use crate::model::Network;
use crate::model::network::Visit;
use crate::numeric::flows;
use crate::solve::Solution;

/// Fills in the figures of the exits of explicit routes. `of_chain(origin, visit)` gives the
/// chain's throughput, and its mean jobs on that visit.
pub(super) fn add_exits(
    network: &Network,
    solution: &mut Solution,
    of_chain: impl Fn(usize, &Visit) -> (f64, f64),
) {
    // By center and class: the flow that finishes, and that flow times its response time.
    let mut exits: HashMap<(usize, usize), (f64, f64)> = HashMap::new();
    for (origin, class) in network.classes.iter().enumerate() {
        if class.routing.is_none() || !class.workload.has_jobs() {
            continue;
        }
        let chain = network.chain(origin);
        let queues = chain
            .iter()
            .map(|visit| of_chain(origin, visit).1)
            .collect();
        let Some(time_so_far) = carried(network, &chain, queues) else {
            continue;
        };
        for (visit, time_so_far) in chain.iter().zip(time_so_far) {
            let finish = finish(network, visit);
            if finish > 0.0 {
                let (flow, time) = exits.entry((visit.center, visit.class)).or_default();
                *flow += finish * visit.visits * of_chain(origin, visit).0;
                *time += finish * time_so_far;
            }
        }
    }
    for ((center, class), (flow, time)) in exits {
        let figures = &mut solution.centers[center].classes[class];
        figures.exit_throughput = Some(flow);
        figures.exit_response_time = (flow > 0.0).then_some(time / flow);
    }
}

fn finish(network: &Network, visit: &Visit) -> f64 {
    let routing = network.classes[visit.class].routing.as_ref();
    routing.map_or(0.0, |routing| routing.after[visit.center].finish)
}

/// The time that the jobs leaving each visit have spent so far, per unit of time. Only its values
/// at the exits are meant.
fn carried(network: &Network, chain: &[Visit], queues: Vec<f64>) -> Option<Vec<f64>> {
    if chain
        .iter()
        .filter(|visit| finish(network, visit) > 0.0)
        .count()
        == 1
    {
        // All of the time leaves by the one exit, which needs no equations.
        let total: f64 = queues.iter().sum();
        return Some(
            chain
                .iter()
                .map(|visit| total / finish(network, visit))
                .collect(),
        );
    }
    let places = chain
        .iter()
        .enumerate()
        .map(|(place, v)| ((v.center, v.class), place));
    let places: HashMap<(usize, usize), usize> = places.collect();
    let mut steps = Vec::new();
    for (from, visit) in chain.iter().enumerate() {
        let routing = network.classes[visit.class].routing.as_ref()?;
        for step in routing.after[visit.center].steps(visit.class) {
            if let Some(&to) = places.get(&(step.center, step.class)) {
                steps.push((from, to, step.probability));
            }
        }
    }
    flows::solve(&steps, queues)
}
