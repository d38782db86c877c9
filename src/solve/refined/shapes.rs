//! Service and arrival shapes in the few exponential stages that a small chain can afford.

use crate::model::distribution::Distribution;
use crate::model::{Discipline, Lines, Network, Shape};
use crate::numeric::matrix::Matrix;
use crate::solve::departures::{can_fill, features_at};
use crate::solve::solution::Means;

/// The shape with the same variance in at most `stages` stages. One that is too even for that is made `excess` times
/// as much too variable as it has to be.
fn staged(shape: &Distribution, stages: u32, excess: f64) -> Distribution {
    let (scv, least) = (shape.scv(), 1.0 / f64::from(stages));
    match shape.branches() {
        _ if scv < least - 1e-9 => Distribution::new(&Shape::Scv((scv + excess * (least - scv)).min(1.0))),
        Some(branches) if branches.len() <= 3 && branches.iter().all(|branch| branch.stages <= stages) => shape.clone(),
        _ => Distribution::new(&Shape::Scv(scv.clamp(least, 1e6))),
    }
}

/// The network without what no chain can hold or what has next to no bearing on the means.
pub(super) fn essentials(network: &Network) -> Network {
    let mut plain = network.clone();
    for (index, center) in plain.centers.iter_mut().enumerate() {
        if matches!(center.discipline, Discipline::LcfsPreemptive | Discipline::Ppcp(_)) {
            center.discipline = Discipline::ProcessorSharing;
        }
        let is_insensitive = center.discipline == Discipline::ProcessorSharing && center.lines != Lines::Shortest;
        if is_insensitive || center.is_delay() || features_at(network, index).is_empty() {
            center.service.iter_mut().for_each(|service| service.shape = Distribution::Exponential);
        }
    }
    for class in plain.classes.iter_mut().filter(|class| !class.workload.is_open()) {
        class.shape = Distribution::Exponential;
    }
    plain.regions.retain(|region| can_fill(network, region));
    plain
}

/// The jobs `waiting` for the regions of `plain`, with a row for each region of `network` that it left out.
pub(super) fn for_all_regions(network: &Network, plain: &Network, waiting: Option<&Matrix>) -> Matrix {
    Matrix::from_fn(network.regions.len(), network.classes.len(), |region, class| {
        let kept = plain.regions.iter().position(|kept| kept.name == network.regions[region].name);
        kept.zip(waiting).map_or(0.0, |(kept, waiting)| waiting[kept][class])
    })
}

/// The network with every shape [`staged`].
pub(super) fn in_stages(network: &Network, stages: u32, excess: f64) -> Network {
    let mut network = network.clone();
    let services = network.centers.iter_mut().flat_map(|center| &mut center.service).map(|service| &mut service.shape);
    for shape in services.chain(network.classes.iter_mut().map(|class| &mut class.shape)) {
        *shape = staged(shape, stages, excess);
    }
    network
}

/// Whether some shape is more even than `stages` stages can be.
pub(super) fn is_too_even(network: &Network, stages: u32) -> bool {
    in_stages(network, stages, 1.0) != in_stages(network, stages, 2.0)
}

/// Richardson's extrapolation from an excess of variance of 1 (`near`) and of 2 (`far`) to none.
///
/// It stops short where a figure would halve or a center be more than fully busy.
pub(super) fn extrapolated(network: &Network, mut near: Means, far: &Means) -> Means {
    let mut reach = 1.0_f64;
    for (near, far) in
        near.throughput.iter().chain(&near.queue.values).zip(far.throughput.iter().chain(&far.queue.values))
    {
        if *far > 1.5 * near {
            reach = reach.min(0.5 * near / (far - near));
        }
    }
    for center in (0..network.centers.len()).filter(|&center| !network.centers[center].is_delay()) {
        let (near, far) = (near.utilization.row_sum(center), far.utilization.row_sum(center));
        if near - far > 1e-5 {
            reach = reach.min((1.0 - near).max(0.0) / (near - far));
        }
    }
    let extend = |near: &mut [f64], far: &[f64]| {
        near.iter_mut().zip(far).for_each(|(near, far)| *near = (*near + reach * (*near - far)).max(0.0));
    };
    extend(&mut near.throughput, &far.throughput);
    extend(&mut near.queue.values, &far.queue.values);
    extend(&mut near.utilization.values, &far.utilization.values);
    for (near, far) in [near.flow.as_mut().zip(far.flow.as_ref()), near.waiting.as_mut().zip(far.waiting.as_ref())]
        .into_iter()
        .flatten()
    {
        extend(&mut near.values, &far.values);
    }
    near
}
