//! Knadler's iteration for disks with rotational position sensing (section 3.2.4).
//!
//! A disk that finds its channel busy loses a rotation, so its demand grows with the channel's
//! utilization.

use super::unsuited::Unsuited;
use crate::model::network::Channel;
use crate::model::{Disk, Feature, Network};
use crate::numeric::fixed_point;
use crate::solve::amva::solver::Solver;
use crate::solve::assumptions::{effect, stability};
use crate::solve::{Accuracy, ChannelFigures, Options, Refusal, Solution};

const TOLERANCE: f64 = 1e-8;
const MOST_ITERATIONS: usize = 5_000;
const USUAL_ITERATIONS: f64 = 12.0;

pub(crate) fn applies(network: &Network) -> Result<(), String> {
    if network.channels.is_empty() {
        return Err(Unsuited::NoChannel.into());
    }
    Ok(())
}

pub(crate) fn cost(network: &Network) -> f64 {
    USUAL_ITERATIONS * Solver::within(network, 1.0 / USUAL_ITERATIONS).cost(network)
}

pub(crate) fn solve(network: &Network, options: &Options) -> Result<Solution, Refusal> {
    stability::check_without_losses(network)?;
    let solver = Solver::within(network, options.budget / USUAL_ITERATIONS);
    let inner = options.unobserved();
    let mut solution = around(network, TOLERANCE, |inflated| {
        solver.solve(inflated, &inner)
    })?;
    solution.notes.extend(solver.note());
    Ok(solution)
}

/// Every disk on a channel, with its center.
fn disks(network: &Network) -> impl Iterator<Item = &(usize, Disk)> {
    network.channels.iter().flat_map(|channel| &channel.disks)
}

/// The network without channels, in which each disk loses so many rotations a visit.
fn inflated(network: &Network, retries: &[f64]) -> Network {
    let mut inflated = network.clone();
    inflated.channels.clear();
    for ((center, disk), retries) in disks(network).zip(retries) {
        let services = inflated.centers[*center].service.iter_mut();
        for service in services.filter(|service| service.is_visited()) {
            service.time += retries * disk.rotation;
        }
    }
    inflated
}

/// The share of the time that one disk holds its channel.
fn transferring(solution: &Solution, (center, disk): &(usize, Disk)) -> f64 {
    let classes = solution.centers[*center].classes.iter();
    classes.map(|class| class.throughput * disk.transfer).sum()
}

fn utilization(solution: &Solution, channel: &Channel) -> f64 {
    channel
        .disks
        .iter()
        .map(|disk| transferring(solution, disk))
        .sum()
}

/// Knadler's retries = (U - own) / (1 - U), where U is the channel's utilization. It is rearranged
/// to (U - own) + retries x U, so that a step past U = 1 does no harm.
fn update_retries(network: &Network, solution: &Solution, retries: &mut [f64]) {
    let mut retries = retries.iter_mut();
    for channel in &network.channels {
        let busy = utilization(solution, channel);
        for (disk, retries) in channel.disks.iter().zip(&mut retries) {
            let own = transferring(solution, disk) / f64::from(network.centers[disk.0].servers);
            *retries = (busy - own).max(0.0) + *retries * busy;
        }
    }
}

/// Iterates `solve`, which is given the network without channels and with lost rotations in the
/// disks' times. Its answer stays exact only if no two transfers can ever meet.
pub(super) fn around(
    network: &Network,
    tolerance: f64,
    mut solve: impl FnMut(&Network) -> Result<Solution, Refusal>,
) -> Result<Solution, Refusal> {
    let is_contended = effect::in_effect(network).contains(Feature::Channel);
    let mut retries = vec![0.0; disks(network).count()];
    let mut solution = Solution::default();
    let iterations =
        fixed_point::iterate(&mut retries, tolerance, MOST_ITERATIONS, |retries, next| {
            let inflated = inflated(network, retries);
            let loses_rotations = retries.iter().any(|retries| *retries > 0.0);
            solution = solve(&inflated).map_err(|refusal| match refusal {
                Refusal::Saturated { center, .. } if loses_rotations => {
                    saturated_by_rotations(&center)
                }
                other => other,
            })?;
            for &(center, _) in disks(network) {
                for (class, figures) in solution.centers[center].classes.iter_mut().enumerate() {
                    figures.demand = Some(inflated.demand(center, class));
                }
            }
            next.copy_from_slice(retries);
            if is_contended {
                update_retries(network, &solution, next);
            }
            Ok::<(), Refusal>(())
        })?;
    solution.iterations = Some(iterations.ok_or_else(|| Refusal::not_converged(MOST_ITERATIONS))?);
    if is_contended {
        solution.accuracy = Accuracy::Approximate;
    }
    let figures = |channel: &Channel| ChannelFigures {
        name: channel.name.clone(),
        utilization: utilization(&solution, channel).min(1.0),
        ..ChannelFigures::default()
    };
    solution.channels = network.channels.iter().map(figures).collect();
    Ok(solution)
}

fn saturated_by_rotations(center: &str) -> Refusal {
    Refusal::Unstable(format!(
        "{center} is saturated once its lost rotations are counted; lower the open rates or add a \
         channel"
    ))
}
