//! The least mean response time of the jobs that finish, in a class that loses some.
//!
//! Those that finish are not a fair sample: few visits, and service times that happen to suit,
//! make a job more likely to get through. Only what follows the last step at which it might have
//! been lost is free of that selection, so only that part is counted.

use crate::model::{Network, WhenFull};
use crate::numeric::flows;

/// `visit_time(center)` is the least mean time of one visit.
pub(super) fn least_time(
    network: &Network,
    class: usize,
    visit_time: impl Fn(usize) -> f64,
) -> f64 {
    let routing = network.routing(class);
    let route = routing.reachable();
    let times: Vec<f64> = route.iter().map(|&center| visit_time(center)).collect();
    let last_visit = times.iter().copied().fold(f64::INFINITY, f64::min);
    if network.itinerary(class).is_some() {
        // The steps of a fixed order are not the independent ones that are summed below.
        return last_visit;
    }
    // The last stretch of a route begins at its first center or after a step that may lose.
    let mut begins_stretch = vec![false; network.centers.len()];
    for &(center, _) in &routing.start.to {
        begins_stretch[center] = true;
    }
    // The safe steps, backwards.
    let mut steps = Vec::new();
    for (row, &from) in route.iter().enumerate() {
        for &(to, probability) in &routing.after[from].to {
            if may_lose(network, from, to) {
                begins_stretch[to] = true;
            } else if let Ok(column) = route.binary_search(&to) {
                steps.push((column, row, probability));
            }
        }
    }
    let finishes = route.iter().map(|&center| routing.after[center].finish);
    // The probability of finishing by safe steps alone, and the time spent on such ways.
    let Some(safe) = flows::solve(&steps, finishes.collect()) else {
        return last_visit;
    };
    let sources = times.iter().zip(&safe).map(|(time, safe)| time * safe);
    let Some(time_if_safe) = flows::solve(&steps, sources.collect()) else {
        return last_visit;
    };
    let least = (0..route.len())
        .filter(|&row| begins_stretch[route[row]] && safe[row] > 0.0)
        .map(|row| time_if_safe[row] / safe[row])
        .fold(f64::INFINITY, f64::min);
    if least.is_finite() {
        least.max(last_visit)
    } else {
        last_visit
    }
}

/// Whether a job that goes from one center to another may be turned away.
fn may_lose(network: &Network, from: usize, to: usize) -> bool {
    let mut dropping = network
        .regions
        .iter()
        .filter(|r| r.when_full == WhenFull::Drop);
    network.centers[to].capacity.is_some() || dropping.any(|r| r.holds[to] && !r.holds[from])
}
