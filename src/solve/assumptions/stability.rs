//! Whether the centers can do the work that open classes bring.
//!
//! A load of 1 or more proves a network unstable. A lower one does not prove it stable: blocking,
//! regions and priorities can leave a server idle beside a growing queue, which `sim` finds.

use super::balancing;
use crate::model::network::Center;
use crate::model::{Feature, Network};
use crate::solve::Refusal;

/// A load above this is 1 but for rounding, such as 10 x 0.1.
const FULL: f64 = 1.0 - 1e-13;

/// Refuses a network in which the work that is sure to come saturates a center.
pub(crate) fn check_sure_load(network: &Network) -> Result<(), Refusal> {
    let is_kept = |class: usize| !network.can_be_lost(class);
    if network.has_open_jobs() && network.features().contains(Feature::JoinShortest) {
        check_balanced(network, is_kept)
    } else {
        check(network, is_kept)
    }
}

/// [`check`] where jobs pick the least busy center: each pool as a whole, and the other centers.
fn check_balanced(network: &Network, counts: impl Fn(usize) -> bool) -> Result<(), Refusal> {
    let origins = 0..network.classes.len();
    let pools: Vec<_> = origins.map(|c| balancing::pools(network, c)).collect();
    let pools_of = |origin: usize| pools[origin].iter().flatten();
    let counts = |origin: usize| counts(origin) && pools[origin].is_some();
    let speeds = service_limits(network);
    refuse_overload(network, counts, |center, origin| {
        if pools_of(origin).any(|pool| pool.contains(&center)) {
            0.0
        } else {
            network.chain_demand(center, origin) / speeds[center]
        }
    })?;

    let mut distinct: Vec<_> = pools.iter().flatten().flatten().collect();
    distinct.sort_unstable();
    distinct.dedup();
    for pool in distinct {
        // The most visits that the pool can serve per unit of time: each center its quickest class.
        let mut most_visits = 0.0;
        for &center in pool {
            let service = &network.centers[center].service;
            let times = network.visitors(center).map(|class| service[class].time);
            most_visits += speeds[center] / times.fold(f64::INFINITY, f64::min);
        }
        let uses_it = |origin: usize| counts(origin) && pools_of(origin).any(|own| own == pool);
        // All of its centers saturate together, and the first is named.
        refuse_overload(network, uses_it, |center, origin| {
            if center != pool[0] {
                return 0.0;
            }
            let chain = network.chain(origin);
            let inside = chain.iter().filter(|visit| pool.contains(&visit.center));
            inside.map(|visit| visit.visits).sum::<f64>() / most_visits
        })?;
    }
    Ok(())
}

fn service_limits(network: &Network) -> Vec<f64> {
    let centers = 0..network.centers.len();
    centers
        .map(|center| service_limit(network, center))
        .collect()
}

/// The most work that `center` is known to get done when open jobs pile up.
fn service_limit(network: &Network, index: usize) -> f64 {
    let center = &network.centers[index];
    let is_in_a_region = network.regions.iter().any(|region| region.holds[index]);
    // A limit on its jobs keeps a center from the speed that it has with a long queue.
    if center.capacity.is_some() || is_in_a_region {
        let availability = center.failures.as_ref().map_or(1.0, |of| of.availability());
        center
            .saturated_speed()
            .max(availability * center.top_speed())
    } else {
        center.saturated_speed()
    }
}

/// Refuses a network in which the open classes that `counts` saturate a center.
pub(crate) fn check(network: &Network, counts: impl Fn(usize) -> bool) -> Result<(), Refusal> {
    if !network.has_open_jobs() {
        return Ok(());
    }
    let speeds = service_limits(network);
    refuse_overload(network, counts, |center, origin| {
        network.chain_demand(center, origin) / speeds[center]
    })
}

/// `busy_time` is the time for which a job that starts in a class keeps a whole center busy.
fn refuse_overload(
    network: &Network,
    counts: impl Fn(usize) -> bool,
    busy_time: impl Fn(usize, usize) -> f64,
) -> Result<(), Refusal> {
    let rate = |class: usize| network.classes[class].workload.rate();
    let is_counted = |&class: &usize| rate(class) > 0.0 && counts(class);
    let open: Vec<usize> = (0..network.classes.len()).filter(is_counted).collect();
    if open.is_empty() {
        return Ok(());
    }

    let share = |center: usize, class: usize| rate(class) * busy_time(center, class);
    let load_at = |center: usize| open.iter().map(|&class| share(center, class)).sum::<f64>();
    let centers = || 0..network.centers.len();
    let worst = centers()
        .map(|center| (center, load_at(center)))
        .max_by(|a, b| a.1.total_cmp(&b.1));
    let Some((center, load)) = worst.filter(|(_, load)| *load > FULL) else {
        return Ok(());
    };
    let by_share = |a: &usize, b: &usize| share(center, *a).total_cmp(&share(center, *b));
    let class = open.iter().copied().max_by(by_share).unwrap_or(open[0]);
    // What the other classes leave of a center.
    let room = |center: usize| {
        let others = open.iter().filter(|&&other| other != class);
        1.0 - others.map(|&other| share(center, other)).sum::<f64>()
    };
    let others_scaled = centers().any(|center| room(center) <= 0.0);
    let factor = if others_scaled {
        1.0 / load
    } else {
        centers()
            .map(|center| room(center) / share(center, class))
            .fold(f64::INFINITY, f64::min)
    };
    Err(Refusal::Saturated {
        center: network.centers[center].name.clone(),
        load,
        class: network.classes[class].name.clone(),
        highest_rate: rate(class) * factor,
        others_scaled,
    })
}

/// For a method that lets every job in: refuses a network that only its limits keep stable.
pub(crate) fn check_without_losses(network: &Network) -> Result<(), Refusal> {
    check_sure_load(network)?;
    let speeds: Vec<f64> = network
        .centers
        .iter()
        .map(Center::saturated_speed)
        .collect();
    let unlimited =
        |center: usize, origin: usize| network.chain_demand(center, origin) / speeds[center];
    refuse_overload(network, |_| true, unlimited).map_err(|refusal| match refusal {
        Refusal::Saturated { center, .. } => Refusal::Unsuited(format!(
            "it loses no jobs, and without losses {center} is saturated"
        )),
        other => other,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::testing::network;

    /// The saturated center and the highest rate, behind a balancer over a quick and a slow server.
    fn saturated(rate: f64, database_time: f64) -> Option<(String, f64)> {
        let network = network(&format!(
            r#"classes: [(name: "A", workload: Open(rate: {rate}), start: {{"Quick": 0.5,
                "Slow": 0.5}}, choose: Shortest)],
            centers: [
                (name: "Quick", service: {{"A": (time: 0.25, next: {{"DB": 1}})}}),
                (name: "Slow", service: {{"A": (time: 1, next: {{"DB": 1}})}}),
                (name: "DB", service: {{"A": (time: {database_time}, finish: 1)}})]"#
        ));
        match check_sure_load(&network).err()? {
            Refusal::Saturated {
                center,
                highest_rate,
                ..
            } => Some((center, (highest_rate * 1e6).round() / 1e6)),
            other => panic!("{other}"),
        }
    }

    #[test]
    fn a_pool_behind_a_balancer_serves_the_sum_of_its_rates() {
        assert_eq!(saturated(4.9, 0.1), None);
        assert_eq!(saturated(5.1, 0.1), Some(("Quick".into(), 5.0)));
        assert_eq!(saturated(3.0, 0.5), Some(("DB".into(), 2.0)));
    }
}
