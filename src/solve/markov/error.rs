//! Why a network has no chain, or its chain no solution.

use crate::solve::Refusal;

/// What keeps a network from having a finite Markov chain. Each names its place.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("the goal of {0} depends on all the past, which no finite chain holds")]
    Goal(String),
    #[error("rotations on the channel {0} take a fixed time, which no chain has")]
    Channel(String),
    #[error("job sizes in {0} are not Constant")]
    RandomSizes(String),
    #[error("the thresholds of {0} are fixed times, which no chain has")]
    Thresholds(String),
    #[error("{0} orders jobs by their lengths, which no finite chain holds")]
    OrderByLength(String),
    #[error("{0} has no exponential stages, as Erlang and Scv have")]
    NoStages(Time),
    #[error("{0} can be 0, which the chain allows only for service")]
    NoTime(Time),
    #[error("any number of {class} can be at {center}, which has no capacity")]
    NoCapacity { class: String, center: String },
    #[error("any number of {class} can wait for {place}, which drops no jobs")]
    EndlessWait { class: String, place: String },
    #[error("any number of left-over tasks can be at {0}, which has no capacity")]
    EndlessTasks(String),
    #[error("{place} has both {first} and {second}, which the chain does not combine")]
    Combination {
        place: String,
        first: &'static str,
        second: &'static str,
    },
    #[error("the route of {0} has too many steps for a chain")]
    LongRoute(String),
    #[error("{0} sends too many tasks for a chain")]
    ManyTasks(String),
    #[error("it follows the jobs of an interval only at one FCFS queue with exponential times")]
    Intervals,
}

impl Obstacle {
    pub(super) fn combination(place: &str, first: &'static str, second: &'static str) -> Self {
        Self::Combination {
            place: place.into(),
            first,
            second,
        }
    }
}

/// One of the random times of a model.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Time {
    #[error("the service of {class} at {center}")]
    Service { class: String, center: String },
    #[error("the patience of {class} at {center}")]
    Patience { class: String, center: String },
    #[error("the time between jobs of {0}")]
    Gap(String),
    #[error("the time up or in repair at {0}")]
    Failure(String),
}

/// What goes wrong while a chain is built or solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum ChainError {
    #[error("the chain has far more states than fit in 1 GiB")]
    BeyondReach,
    #[error("the chain has about {0:.0e} states, too many for 1 GiB")]
    EstimatedTooLarge(f64),
    #[error("the chain has over {0} states, too many to hold")]
    TooLarge(usize),
    #[error("following the chain over this time takes too many steps")]
    TooManySteps,
    #[error(
        "too many things can happen in one instant, as when a job that does not think is lost \
         again and again"
    )]
    EndlessInstant,
    #[error("global balance stopped at a residual of {residual:.0e} on {states} states")]
    Unbalanced { residual: f64, states: usize },
    #[error("the chain's rates are too far apart to solve")]
    RatesApart,
    /// The names of the centers, the first of them again at the end.
    #[error(
        "jobs can deadlock in the cycle {}: each center is full and blocked by the next; give one \
         of them more capacity, or when_full Wait or Drop",
        .0.join(" -> ")
    )]
    Deadlock(Vec<String>),
}

impl From<Obstacle> for Refusal {
    fn from(obstacle: Obstacle) -> Self {
        Self::Unsuited(obstacle.to_string())
    }
}

impl From<ChainError> for Refusal {
    fn from(error: ChainError) -> Self {
        let why = error.to_string();
        match error {
            ChainError::BeyondReach
            | ChainError::EstimatedTooLarge(_)
            | ChainError::TooLarge(_)
            | ChainError::TooManySteps => Self::TooCostly(why),
            ChainError::EndlessInstant => Self::Unsuited(why),
            ChainError::Unbalanced { .. } | ChainError::RatesApart => Self::NotConverged(why),
            ChainError::Deadlock(_) => Self::Unstable(why),
        }
    }
}
