//! What each algorithm assumes, and its residence time equation with the numbers put in.

use crate::model::feature::Use;
use crate::model::number::brief;
use crate::model::{Discipline, Features, Network};
use crate::numeric::ratio;
use crate::report::figures::figure;
use crate::solve::Solution;
use crate::solve::amva::modified;
use crate::solve::assumptions::effect;
use crate::study::steps::{Algorithm, Step};

/// The words before the first step.
pub(super) fn introduction(algorithm: Algorithm) -> &'static str {
    match algorithm {
        Algorithm::Mva => {
            "Start with no customers. Each step adds one, who finds the network as it was without \
             them:\n  R = D × (1 + Q found)    residence time at each center\n  X = n / (Z + sum \
             of R)   throughput\n  Q = X × R                queue at each center"
        }
        Algorithm::Schweitzer => {
            "Start with each class spread over the centers by its demands. Each step assumes that \
             an arrival finds those queues, less its own share of them:\n  Q found = Q - Q of its \
             class / N\nm offers its variants: Bard, Linearizer and AQL."
        }
        Algorithm::Bard => {
            "Start with each class spread over the centers by its demands. Each step assumes that \
             an arrival finds those queues whole, as if it were one among very many:\n  Q found = Q"
        }
        Algorithm::Linearizer => {
            "Start with Schweitzer's solution. Each step solves the network with one job fewer of \
             each class, sees how the share Q / N of each class moves, and corrects for that:\n  Q \
             found = Q - Q of its class / N + correction"
        }
        Algorithm::Aql => {
            "Start with no correction. Each step solves the network with one job fewer of each \
             class, sees how each center's share of all N jobs moves, and corrects for that:\n  Q \
             found = (N - 1) × (Q / N + correction)"
        }
        Algorithm::Bkt => {
            "MVA from no customers. At a priority center an arrival waits for the work ahead of \
             it, and for the higher priorities that come meanwhile:\n  R = (D + work ahead) / (1 - \
             U of higher priorities)"
        }
        Algorithm::ChandyLakshmi => {
            "MVA from no customers. At a priority center an arrival waits for the work ahead of \
             it, and for the higher priorities that come meanwhile. Those queued there cannot come \
             again:\n  R = (D + work ahead) / (1 - U of higher priorities, without those jobs)"
        }
        Algorithm::Shadow => "",
    }
}

/// What an arrival finds in an iteration.
pub(super) fn found(algorithm: Algorithm) -> &'static str {
    match algorithm {
        Algorithm::Bard => "the last queues, whole",
        Algorithm::Linearizer | Algorithm::Aql => "the queues, corrected anew",
        _ => "the last queues, less its share",
    }
}

/// The features of `network` that the steps leave out.
pub(super) fn ignored(network: &Network, algorithm: Algorithm) -> Vec<Use<'_>> {
    let treated = match algorithm {
        Algorithm::Bkt | Algorithm::ChandyLakshmi => Features::SEPARABLE.and(&modified::EQUATED),
        _ => Features::SEPARABLE,
    };
    effect::beyond(network, treated)
}

/// One class at one center, in one step.
pub(super) struct Working<'a> {
    pub network: &'a Network,
    pub algorithm: Algorithm,
    pub step: &'a Step,
    pub before: &'a Solution,
    pub class: usize,
    pub center: usize,
}

impl Working<'_> {
    fn demand(&self) -> f64 {
        self.network.demand(self.center, self.class)
    }

    pub fn residence(&self) -> f64 {
        self.step.solution.centers[self.center].classes[self.class].residence_time
    }

    /// The right side of the residence time equation.
    pub fn text(&self) -> String {
        let center = &self.network.centers[self.center];
        let demand = brief(self.demand());
        let stretch = self.residence() / self.demand();
        let is_one_server = center.servers == 1 && center.speeds.is_empty() && !center.is_delay();
        let earlier = &self.before.centers[self.center];
        let found = match self.algorithm {
            Algorithm::Schweitzer => {
                let jobs = self.step.population[self.class].into();
                earlier.queue_length - ratio(earlier.classes[self.class].queue_length, jobs)
            }
            Algorithm::Linearizer | Algorithm::Aql if is_one_server => (stretch - 1.0).max(0.0),
            _ => earlier.queue_length,
        };
        let has_priorities = matches!(self.algorithm, Algorithm::Bkt | Algorithm::ChandyLakshmi);
        if (stretch - 1.0 - found).abs() < 1e-6 * stretch {
            format!("{demand} × (1 + {})", figure(found))
        } else if center.is_delay() {
            format!("{demand}, with no queue")
        } else if has_priorities && is_one_server && center.discipline.has_priorities() {
            self.with_priorities()
        } else if has_priorities && is_one_server {
            format!("{demand} × {}, by the work ahead", figure(stretch))
        } else {
            format!("{demand} × {}, at this center's speeds", figure(stretch))
        }
    }

    /// At one server with priorities. The share that higher classes take is what makes the
    /// equation come out at the residence time that the solver found.
    fn with_priorities(&self) -> String {
        let center = &self.network.centers[self.center];
        let preempts = center.discipline == Discipline::PreemptivePriority;
        let priority = |class: usize| self.network.classes[class].priority;
        let mut work = 0.0;
        for (other, found) in self.before.centers[self.center].classes.iter().enumerate() {
            let service = &center.service[other];
            let serving = found.utilization.min(found.queue_length);
            let is_ahead = priority(other) >= priority(self.class);
            if is_ahead {
                work += (found.queue_length - serving) * service.time;
            }
            if is_ahead || !preempts {
                work += serving * service.residual();
            }
        }
        work *= center.service[self.class].visits;
        let demand = self.demand();
        let taken = |slowed: f64, time: f64| {
            let share = 1.0 - slowed / time;
            figure(if share > 1e-9 { share } else { 0.0 })
        };
        if preempts {
            let higher = taken(demand + work, self.residence());
            format!("({} + {}) / (1 - {higher})", brief(demand), figure(work))
        } else {
            let higher = taken(work, self.residence() - demand);
            format!("{} + {} / (1 - {higher})", brief(demand), figure(work))
        }
    }
}
