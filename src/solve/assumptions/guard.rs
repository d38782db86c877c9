//! The last look at every solution: no impossible figure gets out unremarked.

use super::{ergodicity, laws};
use crate::model::{Discipline, Network, Workload};
use crate::solve::{Accuracy, Refusal, Solution};

/// The most broken laws that are named.
const MOST_NAMED: usize = 3;
/// A closed class is starved when a job takes this many times as long as it could under any fair
/// order of service.
const STARVATION: f64 = 1e4;

/// Refuses figures that are no numbers, and warns of those that break an operational law.
pub(crate) fn check(network: &Network, solution: &mut Solution) -> Result<(), Refusal> {
    if !has_only_numbers(solution) {
        return Err(Refusal::NotConverged(
            "it came to figures that are not possible".into(),
        ));
    }
    // Published equations keep their published figures, so the reader is told instead.
    for breach in laws::breaches(network, solution).iter().take(MOST_NAMED) {
        solution.breaks_a_law = true;
        solution.warnings.push(breach.to_string());
    }
    cap_utilizations(network, solution);
    for (index, center) in network.centers.iter().enumerate() {
        if solution.accuracy != Accuracy::Bound && buries_jobs(network, solution, index) {
            solution.warnings.push(format!(
                "the jobs at the bottom of the stack at {} are never served, so a mean time that \
                 counts them is longer than that of the jobs that finish",
                center.name
            ));
            if solution.accuracy == Accuracy::Exact {
                solution.accuracy = Accuracy::Approximate;
            }
        }
    }
    for class in 0..network.classes.len() {
        solution.warnings.extend(idleness(network, solution, class));
    }
    Ok(())
}

fn has_only_numbers(solution: &Solution) -> bool {
    let classes = solution.classes.iter();
    let services = solution.centers.iter().flat_map(|center| &center.classes);
    let of_classes = classes.flat_map(|class| [class.throughput, class.response_time]);
    let of_services = services.flat_map(|class| {
        [
            class.throughput,
            class.queue_length,
            class.utilization,
            class.residence_time,
        ]
    });
    of_classes.chain(of_services).all(|figure| figure >= 0.0)
        && solution
            .centers
            .iter()
            .all(|center| center.queue_length.is_finite())
}

/// A share of the servers is 1 at most. An excess beyond rounding has had its warning.
fn cap_utilizations(network: &Network, solution: &mut Solution) {
    for (center, figures) in network.centers.iter().zip(&mut solution.centers) {
        if center.is_delay() || figures.utilization <= 1.0 {
            continue;
        }
        for class in &mut figures.classes {
            class.utilization /= figures.utilization;
        }
        figures.utilization = 1.0;
    }
}

/// Whether an LCFS center always holds more jobs than it can reach. Little's law then says nothing
/// of the time that a finished job has taken.
fn buries_jobs(network: &Network, solution: &Solution, index: usize) -> bool {
    let center = &network.centers[index];
    let reached = match center.discipline {
        Discipline::LcfsPreemptive => center.servers as usize,
        // A free server takes the newest waiting job before the one that it served is back. Jobs
        // that lose patience leave from the bottom too.
        Discipline::LcfsNonPreemptive if center.patience.is_empty() => center.servers as usize + 1,
        _ => return false,
    };
    // Only a Markov chain tells a number of jobs that cannot occur from one that is rare.
    let short_queues = solution.centers[index].distribution.get(..=reached);
    let is_always_longer = solution.states.is_some()
        && short_queues.is_some_and(|chances| chances.iter().all(|chance| *chance == 0.0));
    is_always_longer || ergodicity::confined_jobs(network, index) > reached
}

/// The warning for a class that has no jobs, or that higher priorities shut out.
fn idleness(network: &Network, solution: &Solution, index: usize) -> Option<String> {
    let class = &network.classes[index];
    if !matches!(
        class.workload,
        Workload::Open { .. } | Workload::Closed { .. }
    ) {
        return None;
    }
    if !class.workload.has_jobs() {
        return Some(format!("{} has no jobs, so its figures are 0", class.name));
    }
    let has_priorities = network
        .centers
        .iter()
        .any(|center| center.discipline.has_priorities());
    if class.workload.is_open() || !has_priorities {
        return None;
    }
    let jobs: f64 = network.populations().into_iter().map(f64::from).sum();
    let demand: f64 = (0..network.centers.len())
        .map(|k| network.demand(k, index))
        .sum();
    let longest_fair_cycle = class.workload.think() + jobs * demand;
    let is_starved = solution.classes[index].response_time > STARVATION * longest_fair_cycle;
    let finding = format!("{} is starved", class.name);
    let is_said = |warning: &String| warning.starts_with(&finding);
    (is_starved && !solution.warnings.iter().any(is_said))
        .then(|| format!("{finding}: higher priorities leave it next to no service"))
}

/// Slows the closed classes at each overfull center until it is just full. The jobs that this
/// frees wait there.
pub(crate) fn hold_back(network: &Network, solution: &mut Solution) {
    for center in (0..network.centers.len()).filter(|&k| !network.centers[k].is_delay()) {
        let figures = &solution.centers[center];
        let is_closed = |&class: &usize| !network.classes[class].workload.is_open();
        let closed = || network.visitors(center).filter(is_closed);
        let closed_use: f64 = closed()
            .map(|class| figures.classes[class].utilization)
            .sum();
        let factor = 1.0 - (figures.utilization - 1.0) / closed_use;
        if factor > 0.0 && factor < 1.0 {
            let mut means = solution.means();
            for class in closed() {
                let population = f64::from(network.classes[class].workload.population());
                means.scale_class(class, factor);
                means.queue[center][class] += (1.0 - factor) * population;
            }
            solution.set_means(network, &means);
        }
    }
}
