//! The warnings that say where, and why, a simulation is weak.

use super::sample::Sample;
use super::verdict::{Doubt, Verdict, piles_up};
use crate::model::Network;
use crate::model::distribution::Distribution;
use crate::model::number::brief;
use crate::solve::sim::plan::{Plan, fastest_server};
use crate::solve::solution::options::Options;
use crate::solve::solution::{Solution, StoppedBy};

/// Fewer losses than this give a probability that may be off by a fifth.
const FEW_LOSSES: f64 = 100.0;
/// Fewer jobs beyond a percentile than this do not show where it lies.
const FEW_BEYOND: f64 = 20.0;
/// After a fixed amount of work, intervals wider than this are explained.
const WIDE: f64 = 0.03;
const HEAVY_LOAD: f64 = 0.9;

/// Adds the warnings, and marks the classes whose figures are in doubt.
pub(super) fn add(
    plan: &Plan,
    sample: &Sample,
    verdict: &Verdict,
    options: &Options,
    solution: &mut Solution,
) {
    let network = &plan.network;
    let mut warnings = doubts(network, verdict);
    for (class, doubt) in &verdict.doubts {
        solution.classes[*class].is_unsettled =
            !matches!(doubt, Doubt::Starved(_) | Doubt::AllLost);
    }
    for (index, center) in network.centers.iter().enumerate() {
        let losses = sample.count(|tally| tally.total(index, |cell| cell.turned_away));
        warnings.extend(rare_losses(losses, &center.name));
    }
    for (index, region) in network.regions.iter().enumerate() {
        let losses = sample.count(|tally| tally.gate(index).iter().map(|sums| sums.dropped).sum());
        warnings.extend(rare_losses(losses, &region.name));
    }
    warnings.extend(far_percentile(network, sample, options));
    match solution.stopped_by {
        Some(StoppedBy::TimeCap) if verdict.widest_of_all > options.precision => {
            warnings.push(format!(
                "the time cap came first: the classes' figures are within {}%, not the {}% asked \
                 for",
                brief(100.0 * verdict.widest_of_all),
                brief(100.0 * options.precision)
            ));
        }
        Some(StoppedBy::Budget) if verdict.widest > WIDE => {
            warnings.extend(heavy_load(network, solution));
        }
        _ => {}
    }
    warnings.extend(power_tails(network, solution));
    solution.warnings.extend(warnings);
}

fn listed(names: &[&str]) -> String {
    match names.split_at_checked(3) {
        Some((first, others)) if !others.is_empty() => {
            format!("{} and {} more", first.join(", "), others.len())
        }
        _ => names.join(", "),
    }
}

fn doubts(network: &Network, verdict: &Verdict) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut scarce = Vec::new();
    let mut heavy = Vec::new();
    let mut drifting = Vec::new();
    for (class, doubt) in &verdict.doubts {
        let name = network.classes[*class].name.as_str();
        match doubt {
            Doubt::Starved(place) => warnings.push(format!(
                "{name} is starved: its jobs wait at {place}, and none finished"
            )),
            Doubt::AllLost => warnings.push(format!("every job of {name} was lost")),
            Doubt::Scarce => scarce.push(name),
            Doubt::HeavyTail(center) => heavy.push(network.centers[*center].name.as_str()),
            Doubt::Drifting => drifting.push(name),
        }
    }
    let centers = verdict.drifting_centers.iter();
    drifting.extend(centers.map(|&center| network.centers[center].name.as_str()));
    heavy.sort_unstable();
    heavy.dedup();
    if !scarce.is_empty() {
        warnings.push(format!(
            "too few jobs of {} finished for the intervals to be trusted",
            listed(&scarce)
        ));
    }
    if !heavy.is_empty() {
        warnings.push(format!(
            "the rare long services at {} came up too seldom for the intervals to be trusted",
            listed(&heavy)
        ));
    }
    if !drifting.is_empty() {
        let cause = if network.has_open_jobs() {
            "is unstable or needs"
        } else {
            "needs"
        };
        warnings.push(format!(
            "the figures of {} were still drifting: the network {cause} a longer run",
            listed(&drifting)
        ));
    }
    warnings
}

fn rare_losses(losses: f64, place: &str) -> Option<String> {
    (losses > 0.0 && losses < FEW_LOSSES).then(|| {
        format!(
            "{place} was seldom full, so its loss probability is rough: it rests on a count of \
             {losses}"
        )
    })
}

fn far_percentile(network: &Network, sample: &Sample, options: &Options) -> Option<String> {
    let rank = options.percentiles.iter().max()?;
    let (class, _) = network
        .classes
        .iter()
        .zip(&sample.pooled.classes)
        .find(|(_, sums)| sums.finished > 0.0 && sums.finished * rank.tail() < FEW_BEYOND)?;
    Some(format!(
        "too few jobs of {} finished to show where its p{rank} lies",
        class.name
    ))
}

fn heavy_load(network: &Network, solution: &Solution) -> Option<String> {
    let is_open_queue = |&k: &usize| !network.centers[k].is_delay() && network.open_load(k) > 0.0;
    let queues = (0..network.centers.len())
        .filter(is_open_queue)
        .map(|k| &solution.centers[k]);
    let busiest = queues.max_by(|a, b| a.utilization.total_cmp(&b.utilization))?;
    (busiest.utilization > HEAVY_LOAD).then(|| {
        format!(
            "{} is {}% busy, and a queue so near saturation takes a long run to measure",
            busiest.name,
            brief(100.0 * busiest.utilization)
        )
    })
}

/// Intervals rest on the central limit theorem, which needs a variance. Where a time has none they
/// are taken away; where only the waits behind it have none, they are called into doubt.
fn power_tails(network: &Network, solution: &mut Solution) -> Option<String> {
    let mut times: Vec<(&Distribution, String, bool)> = Vec::new();
    for class in network
        .classes
        .iter()
        .filter(|class| class.workload.has_jobs())
    {
        times.push((
            &class.shape,
            format!("between the jobs of {}", class.name),
            false,
        ));
    }
    for (index, center) in network.centers.iter().enumerate() {
        let is_pareto = |shape: &&Distribution| matches!(shape, Distribution::Pareto { .. });
        let services = center.service.iter().map(|service| &service.shape);
        let failures = center
            .failures
            .iter()
            .flat_map(|f| [&f.up.shape, &f.repair.shape]);
        for shape in services.chain(failures).filter(is_pareto) {
            times.push((
                shape,
                format!("at {}", center.name),
                piles_up(network, index),
            ));
        }
    }
    let powers = times
        .into_iter()
        .filter_map(|(shape, place, piles_up)| match *shape {
            Distribution::Pareto { alpha } if alpha <= 2.0 || alpha <= 4.0 && piles_up => {
                Some((alpha, place, piles_up))
            }
            _ => None,
        });
    let (alpha, place, piles_up) = powers.min_by(|a, b| a.0.total_cmp(&b.0))?;
    if alpha > 2.0 {
        return Some(format!(
            "the times {place} have so heavy a tail that the intervals of the means may be too \
             narrow"
        ));
    }
    remove_intervals(solution);
    let waits = if piles_up {
        ", and the mean wait behind them may be infinite"
    } else {
        ""
    };
    Some(format!(
        "the times {place} have no variance, so the figures have no intervals{waits}; a Pareto \
         shape with alpha above 2 has one"
    ))
}

fn remove_intervals(solution: &mut Solution) {
    for class in &mut solution.classes {
        class.is_unsettled = true;
        class.half_width.clear();
    }
    for center in &mut solution.centers {
        center.half_width.clear();
        for class in &mut center.classes {
            class.half_width.clear();
        }
    }
    for region in &mut solution.regions {
        region.half_width.clear();
        for class in &mut region.classes {
            class.half_width.clear();
        }
    }
    for channel in &mut solution.channels {
        channel.half_width.clear();
    }
}

/// Warns of services so short that the clock, at the `end` of the run, rounds them.
pub(super) fn coarse_clock(network: &Network, end: f64) -> Option<String> {
    let tick = f64::EPSILON * end;
    let (_, center) = network.centers.iter().enumerate().find(|(index, center)| {
        let shortest = 20.0 * tick * fastest_server(center);
        let mut times = network
            .visitors(*index)
            .map(|class| center.service[class].time);
        times.any(|time| time > 0.0 && time < shortest)
    })?;
    Some(format!(
        "the times at {} are too short beside the model's longest to be measured well",
        center.name
    ))
}
