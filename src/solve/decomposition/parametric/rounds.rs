//! Alternates between tuning the parts and solving them.

use super::iteration::Iteration;
use super::system::System;
use super::{failures, figures, forks};
use crate::model::distribution::Distribution;
use crate::model::network::Region;
use crate::model::number::brief;
use crate::model::{Network, WhenFull};
use crate::solve::{Options, Refusal, Solution};

/// How often the two steps alternate when there are closed chains.
const ROUNDS: usize = 4;
const USUAL_STEPS: f64 = 25.0;

fn closed_chains(network: &Network) -> usize {
    let populations = network.populations().into_iter();
    populations.filter(|jobs| *jobs > 0).count()
}

/// The estimated seconds of one fixed point in each round.
pub(crate) fn cost(network: &Network) -> f64 {
    let pairs = |center: usize| (3.0 + network.visitors(center).count() as f64).powi(2);
    let step: f64 = (0..network.centers.len()).map(pairs).sum();
    let steps = if closed_chains(network) == 0 {
        2.0
    } else {
        ROUNDS as f64 * USUAL_STEPS
    };
    1e-4 + 1e-8 * step * steps
}

/// Makes Linearizer's corrections if they fit in the budget of `options`.
pub(crate) fn solve(network: &Network, options: &Options) -> Result<Solution, Refusal> {
    let mut plain = network.clone();
    failures::use_completion_times(&mut plain);
    turn_waiting_rooms_into_regions(&mut plain);
    let mut solution = alternate(&plain, options)?;
    solution.regions.truncate(network.regions.len());
    Ok(solution)
}

/// A center before which jobs wait for room is a region of that one center.
fn turn_waiting_rooms_into_regions(network: &mut Network) {
    let centers = network.centers.len();
    for (index, center) in network.centers.iter_mut().enumerate() {
        let waits = center.when_full == WhenFull::Wait;
        if let Some(limit) = center.capacity.take_if(|_| waits) {
            network.regions.push(Region {
                name: center.name.clone(),
                holds: (0..centers).map(|other| other == index).collect(),
                limit,
                when_full: WhenFull::Wait,
                sizes: vec![(1.0, Distribution::Constant); network.classes.len()],
                class_limits: Vec::new(),
            });
        }
    }
}

fn alternate(network: &Network, options: &Options) -> Result<Solution, Refusal> {
    let closed = closed_chains(network);
    let linearizes = closed > 0 && (1.0 + closed as f64) * cost(network) <= options.budget;
    let mut system = System::new(network)?;
    let mut iteration = Iteration::new(&system);
    for round in 0..if closed > 0 { ROUNDS } else { 1 } {
        system.tune(iteration.starts(), options)?;
        check_regions(&system)?;
        if round > 0 && linearizes {
            // The deviations compare populations, so all must be solved with the same tuning.
            iteration.solve(&system, options)?;
            iteration.linearize(&system, options)?;
        }
        iteration.solve(&system, options)?;
        // Closed chains have been solved with the shares as they stand, and must keep them.
        if closed == 0 || round + 1 < ROUNDS {
            system.serial_shares = forks::serial_shares(&system, &iteration.times.stays)?;
        }
    }
    if let Some((chain, center)) = iteration.times.crowded_out {
        return Err(match system.stations[center].levels.len() {
            1 => Refusal::Unstable(format!(
                "{} is saturated by the jobs that reach it; lower the rates or add servers",
                network.centers[center].name
            )),
            _ => Refusal::crowded_out(network, chain, center),
        });
    }
    let mut solution = figures::solution(&system, iteration.starts(), &iteration.times);
    solution.iterations = Some(iteration.steps);
    Ok(solution)
}

/// Refuses a region that lets through fewer jobs than its open classes bring.
fn check_regions(system: &System) -> Result<(), Refusal> {
    let mut waited_for = system
        .regions
        .iter()
        .filter(|region| region.losses.is_none());
    match waited_for.find(|region| region.entrants.open_rate >= region.pool.capacity()) {
        Some(region) => Err(Refusal::Unstable(format!(
            "jobs pile up before {}, which lets about {} through per unit of time; raise its \
             limit or lower the rates",
            system.network.regions[region.index].name,
            brief(region.pool.capacity())
        ))),
        None => Ok(()),
    }
}
