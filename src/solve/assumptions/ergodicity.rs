//! Networks whose long run depends on how they start.
//!
//! Product form gives one stationary distribution. It is the long run only if the network can get
//! from any state to any other, which the theorem assumes and does not prove.

use crate::model::distribution::Distribution;
use crate::model::feature::Place;
use crate::model::network::Center;
use crate::model::{Discipline, Feature, Features, Network, Workload};

/// Where the network may keep the memory of its start.
pub(super) fn obstacles(network: &Network) -> Vec<(Place, Features)> {
    let only = |feature| Features::NONE.and(&[feature]);
    let mut found = Vec::new();
    for center in fixed_stacks(network) {
        found.push((Place::Center(center), only(Feature::FixedOrder)));
    }
    for class in classes_in_lockstep(network) {
        found.push((Place::Class(class), only(Feature::Lockstep)));
    }
    found
}

/// The centers that the jobs which start in `origin` visit, in any class.
fn centers_of(network: &Network, origin: usize) -> Vec<usize> {
    let mut centers: Vec<usize> = network
        .chain(origin)
        .iter()
        .map(|visit| visit.center)
        .collect();
    centers.sort_unstable();
    centers.dedup();
    centers
}

/// The classes in which the jobs that come to `center` start.
fn origins_at(network: &Network, center: usize) -> impl Iterator<Item = usize> + '_ {
    (0..network.classes.len()).filter(move |&origin| {
        network.classes[origin].workload.has_jobs() && network.chain_visits(center, origin)
    })
}

/// Whether more jobs than `room` can be at `center`.
fn can_hold_more_than(network: &Network, center: usize, room: usize) -> bool {
    let jobs = network.jobs_of(network.visitors(center));
    network.centers[center].in_fork || jobs.is_none_or(|jobs| jobs > room)
}

/// The LCFS centers at which jobs of different classes may never change places.
///
/// Jobs that only go from the top of one stack to the top of another change places by way of a
/// third place: a third stack, a think time or any other kind of center. With two stacks, or one,
/// their order is kept for good.
fn fixed_stacks(network: &Network) -> Vec<usize> {
    let is_stack = |k: &usize| network.centers[*k].discipline == Discipline::LcfsPreemptive;
    // How many stacks the jobs of a chain are confined to, if to nothing else.
    let stacks_of = |origin: usize| {
        let workload = network.classes[origin].workload;
        if !matches!(workload, Workload::Closed { think: 0.0, .. }) {
            return None;
        }
        let centers = centers_of(network, origin);
        centers.iter().all(is_stack).then_some(centers.len())
    };
    let is_fixed = |&k: &usize| {
        if network.visitors(k).nth(1).is_none()
            || !can_hold_more_than(network, k, network.centers[k].line_layout().1)
        {
            return false;
        }
        let stacks: Vec<usize> = origins_at(network, k).filter_map(stacks_of).collect();
        let between_two = stacks.iter().filter(|count| **count == 2).count();
        stacks.contains(&1) || between_two > usize::from(!network.has_switching())
    };
    (0..network.centers.len())
        .filter(is_stack)
        .filter(is_fixed)
        .collect()
}

/// The closed jobs that never leave `center`, since they neither think nor visit another.
pub(super) fn confined_jobs(network: &Network, center: usize) -> usize {
    let workload = |origin: usize| network.classes[origin].workload;
    let is_confined = |&origin: &usize| {
        matches!(workload(origin), Workload::Closed { think: 0.0, .. })
            && centers_of(network, origin) == [center]
    };
    let confined = origins_at(network, center).filter(is_confined);
    confined
        .map(|origin| workload(origin).population() as usize)
        .sum()
}

/// The closed classes whose jobs meet only fixed times, and share a center with other jobs.
///
/// Such jobs can fall into a cycle that depends on the gaps between them at the start. Random
/// routing does not help, since all times stay on a lattice.
fn classes_in_lockstep(network: &Network) -> Vec<usize> {
    let is_clockwork = |origin: usize| {
        let class = &network.classes[origin];
        let is_fixed = |center: &Center, class: usize| {
            center.is_instant() || is_discrete(&center.service[class].shape)
        };
        // Most networks are settled by the first center, before their chains are listed.
        let mut own = network
            .centers
            .iter()
            .filter(|center| center.service[origin].is_visited());
        class.workload.population() > 0
            && (class.workload.think() == 0.0 || is_discrete(&class.shape))
            && own.all(|center| is_fixed(center, origin))
            && network
                .chain(origin)
                .iter()
                .all(|visit| is_fixed(&network.centers[visit.center], visit.class))
    };
    let mut clockwork: Vec<bool> = (0..network.classes.len()).map(is_clockwork).collect();
    if !clockwork.contains(&true) {
        return Vec::new();
    }
    let is_contended = |&k: &usize| {
        let center = &network.centers[k];
        let at_full_speed = if center.speeds.is_empty() {
            center.line_layout().1
        } else {
            1
        };
        !center.is_instant() && can_hold_more_than(network, k, at_full_speed)
    };
    let contended: Vec<usize> = (0..network.centers.len()).filter(is_contended).collect();
    // Sharing a server with a job that has random times passes the randomness on.
    let mut has_spread = true;
    while has_spread {
        has_spread = false;
        for &center in &contended {
            if origins_at(network, center).any(|origin| !clockwork[origin]) {
                for origin in origins_at(network, center) {
                    has_spread |= std::mem::take(&mut clockwork[origin]);
                }
            }
        }
    }
    // Jobs that share one center for good get the same share whatever their gaps.
    let moves = |origin: usize| {
        network.classes[origin].workload.think() > 0.0 || centers_of(network, origin).len() > 1
    };
    let has_gaps_that_matter = |&k: &usize| {
        network.centers[k].discipline != Discipline::ProcessorSharing
            || origins_at(network, k).any(moves)
    };
    let sensitive: Vec<usize> = contended.into_iter().filter(has_gaps_that_matter).collect();
    let meets_one = |origin: usize| sensitive.iter().any(|&k| network.chain_visits(k, origin));
    (0..network.classes.len())
        .filter(|&origin| clockwork[origin] && meets_one(origin))
        .collect()
}

/// Whether a time takes only separate values.
fn is_discrete(shape: &Distribution) -> bool {
    match shape {
        Distribution::Constant | Distribution::Table(_) => true,
        Distribution::Exponential
        | Distribution::Stages(_)
        | Distribution::Uniform { .. }
        | Distribution::LogNormal { .. }
        | Distribution::Piecewise(_)
        | Distribution::Gamma { .. }
        | Distribution::Weibull { .. }
        | Distribution::Pareto { .. }
        | Distribution::Triangular { .. }
        | Distribution::Coxian(_)
        | Distribution::Normal { .. } => false,
    }
}
