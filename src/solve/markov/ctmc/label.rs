//! The conditions under which a solved chain is not the exact answer.

use crate::model::number::brief;
use crate::model::{Discipline, Network};
use crate::solve::markov::closed_network::ClosedNetwork;
use crate::solve::markov::states::stage;
use crate::solve::markov::steady_state::SteadyState;
use crate::solve::{Accuracy, Solution};

/// A reason to doubt the figures.
#[derive(Debug, thiserror::Error)]
pub(super) enum Doubt {
    #[error("the long run depends on how the network starts; these figures are one outcome")]
    Reducible,
    #[error("the chain's rates are so far apart that its balance does not prove the figures right")]
    Stiff,
    #[error(
        "batches at {0} can take no time, so the order of simultaneous events matters; sim may \
         differ"
    )]
    SimultaneousBatches(String),
    #[error(
        "{}% of {class} is lost, some of it after service; its response time includes the time of those jobs",
        brief(100.0 * .lost)
    )]
    LostTime { class: String, lost: f64 },
    #[error("the waiting time at {0} includes the time of the jobs that run out of patience")]
    AbandonedTime(String),
}

impl Doubt {
    pub fn cast_on(self, solution: &mut Solution) {
        solution.accuracy = Accuracy::Approximate;
        solution.warnings.push(self.to_string());
    }
}

/// Other orders in which the jobs could be put into the network, as their classes.
///
/// Jobs that never think may keep their order for good, as in a ring of FCFS centers or between two
/// stacks. The chain from one start then holds only the states with that order. Reversing the jobs
/// changes their order in a line, and dealing them in turn changes it in a ring.
pub(super) fn other_starts(network: &Network, closed: &ClosedNetwork) -> Vec<Vec<usize>> {
    let populations = &closed.populations;
    let classes = || (0..populations.len()).filter(|&class| populations[class] > 0);
    let never_thinks = |class: usize| closed.references[class].is_none();
    let keeps_order = |center: usize| {
        let discipline = &network.centers[center].discipline;
        !matches!(discipline, Discipline::Delay | Discipline::ProcessorSharing)
    };
    let may_keep_order = classes().count() > 1
        && classes().any(never_thinks)
        && (!network.regions.is_empty() || (0..network.centers.len()).any(keeps_order));
    if !may_keep_order {
        return Vec::new();
    }
    let of_class = |class: usize| std::iter::repeat_n(class, populations[class] as usize);
    let reversed = classes().rev().flat_map(of_class).collect();
    let most = populations.iter().copied().max().unwrap_or(0);
    let dealt =
        (0..most).flat_map(|round| classes().filter(move |&class| populations[class] > round));
    vec![reversed, dealt.collect()]
}

pub(super) fn settle(network: &Network, steady: &SteadyState, solution: &mut Solution) {
    solution.notes.push(format!(
        "{} states, balanced to a residual of {:.0e}",
        steady.states(),
        steady.stationary.residual()
    ));
    if steady.stationary.is_reducible() {
        Doubt::Reducible.cast_on(solution);
    }
    if steady.stationary.is_stiff() {
        Doubt::Stiff.cast_on(solution);
    }
    // The model does not say whether jobs that come back at once join a batch that takes no time.
    for center in &network.centers {
        let mut shapes = center.service.iter().map(|service| &service.shape);
        if matches!(center.discipline, Discipline::Bulk(_)) && shapes.any(stage::can_take_no_time) {
            Doubt::SimultaneousBatches(center.name.clone()).cast_on(solution);
        }
    }
}
