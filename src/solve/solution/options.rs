//! How a caller steers a solve, and why one may be refused.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::figures::Solution;
use super::percentile::Percentile;
use crate::model::Network;
use crate::model::number::{brief, write};

/// Settings that all methods share. Parallel work runs on the current rayon pool.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// Where a simulation's random numbers start.
    pub seed: u64,
    /// The relative 95% half-width at which a simulation ends.
    pub precision: f64,
    /// The longest that a simulation runs.
    pub time_cap: Duration,
    /// Set it from any thread to end the solve. A simulation then returns what it has.
    pub stop: Arc<AtomicBool>,
    /// The estimated seconds that a method may spend on an exact form before it takes a cheaper
    /// one.
    pub(crate) budget: f64,
    /// A fixed amount of work at which a simulation ends, in seconds of a two-core machine. It is
    /// counted in events and not by the clock, so that the result does not depend on the load.
    pub(crate) work: Option<f64>,
    /// The percentiles that were asked for; empty for the usual ones, where they come for free.
    pub(crate) percentiles: Vec<Percentile>,
    /// Whether a solution has the figures that the caller is after.
    pub(crate) needs: Option<Needs>,
    /// The widest relative interval of those figures, so that a simulation can end once they are
    /// known.
    pub(crate) widest_needed: Option<Width>,
    pub(crate) observer: Option<Observer>,
    /// How the caller's user can act on a warning.
    pub(crate) controls: Controls,
}

/// What a user steers a solve with, so that a warning can name a cure that is at hand.
#[derive(Clone, Copy)]
pub(crate) enum Controls {
    Flags,
    /// A choice of the method, and nothing else.
    Menu,
}

impl Controls {
    /// What to take for a simulation that may run for `seconds`.
    pub fn longer_simulation(self, seconds: f64) -> String {
        match self {
            Self::Flags => format!("--method sim --time-cap {}", write(seconds)),
            Self::Menu => "the method sim".into(),
        }
    }

    /// What to take for a simulation with narrower intervals than those of `auto`.
    pub fn sharper_simulation(self) -> &'static str {
        match self {
            Self::Flags => "--method sim with a smaller --precision",
            Self::Menu => "`qnw seek --method sim` with a smaller --precision",
        }
    }
}

type Needs = Arc<dyn Fn(&Solution) -> bool + Send + Sync>;

type Width = Arc<dyn Fn(&Solution) -> f64 + Send + Sync>;

type Observer = Arc<dyn Fn(Progress) + Send + Sync>;

/// News from a running solve.
pub(crate) struct Progress {
    /// The share of the work that is done.
    pub fraction: f64,
    /// A simulation's figures so far.
    pub partial: Option<Solution>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            precision: 0.01,
            time_cap: Duration::from_secs(10),
            stop: Arc::default(),
            budget: 1.0,
            work: None,
            percentiles: Vec::new(),
            needs: None,
            widest_needed: None,
            observer: None,
            controls: Controls::Flags,
        }
    }
}

impl Options {
    /// Asks for these percentiles, which `auto` simulates if no formula gives them. `None` if one
    /// is not between 0 and 100, or has more than four decimals.
    pub fn with_percentiles(&self, percents: &[f64]) -> Option<Self> {
        let ranks = percents.iter().map(|&percent| Percentile::new(percent));
        Some(Self {
            percentiles: ranks.collect::<Option<_>>()?,
            ..self.clone()
        })
    }

    /// The percentiles that a method reports.
    pub(crate) fn ranks(&self) -> &[Percentile] {
        if self.percentiles.is_empty() {
            &Percentile::USUAL
        } else {
            &self.percentiles
        }
    }

    /// Tells `auto` to take only a solution for which `has_figures` holds.
    pub(crate) fn needing(
        &self,
        has_figures: impl Fn(&Solution) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self {
            needs: Some(Arc::new(has_figures)),
            widest_needed: None,
            ..self.clone()
        }
    }

    /// Lets a fixed amount of work end early, when the intervals of `widest_needed` are narrow
    /// enough.
    pub(crate) fn watching(
        &self,
        widest_needed: impl Fn(&Solution) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self {
            widest_needed: Some(Arc::new(widest_needed)),
            ..self.clone()
        }
    }

    /// Whether the caller is after more than the means, so that costly figures are worth having.
    pub(crate) fn wants_detail(&self) -> bool {
        !self.percentiles.is_empty() || self.needs.is_some()
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// The check that every long loop makes, at least every few milliseconds.
    pub(crate) fn proceed(&self) -> Result<(), Refusal> {
        if self.is_stopped() {
            Err(Refusal::Stopped)
        } else {
            Ok(())
        }
    }

    /// [`proceed`](Self::proceed), also telling the observer how far the work is.
    pub(crate) fn reached(&self, fraction: f64) -> Result<(), Refusal> {
        self.tell(Progress {
            fraction,
            partial: None,
        });
        self.proceed()
    }

    pub(crate) fn tell(&self, progress: Progress) {
        if let Some(observer) = &self.observer {
            observer(progress);
        }
    }

    pub(crate) fn observed(&self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self {
            observer: Some(Arc::new(observer)),
            ..self.clone()
        }
    }

    /// For the next of `count` equal parts of a job, after `done` of them.
    pub(crate) fn for_part(&self, done: usize, count: usize) -> Self {
        let whole = self.clone();
        self.observed(move |progress| {
            whole.tell(Progress {
                fraction: (done as f64 + progress.fraction) / count as f64,
                partial: None,
            });
        })
    }

    /// For the inner solves of a method, whose progress is not the whole's.
    pub(crate) fn unobserved(&self) -> Self {
        Self {
            observer: None,
            ..self.clone()
        }
    }

    pub(crate) fn with_budget(&self, budget: f64) -> Self {
        Self {
            budget,
            ..self.clone()
        }
    }
}

/// Why there are no figures.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The method is not made for this model.
    #[error("{0}")]
    Unsuited(String),
    /// The method would take too much time or memory.
    #[error("{0}")]
    TooCostly(String),
    /// The method ran but did not reach an answer that it trusts.
    #[error("{0}")]
    NotConverged(String),
    /// Open classes bring a center more work than it can do.
    #[error("{}", self.worded(&brief))]
    #[non_exhaustive]
    Saturated {
        /// The center with the most load.
        center: String,
        /// The work offered, as a share of what the center can do.
        load: f64,
        /// The open class that brings the most of it.
        class: String,
        /// That class's rate at which the load is 1.
        highest_rate: f64,
        /// Whether the other classes saturate it by themselves, so that `highest_rate` assumes them
        /// scaled too.
        others_scaled: bool,
    },
    /// A queue grows without end for another reason, such as priorities or a region's limit.
    #[error("{0}")]
    Unstable(String),
    /// The stop flag was raised.
    #[error("stopped")]
    Stopped,
}

impl Refusal {
    /// Its message, with any rate in it written by `rate`.
    pub(crate) fn worded(&self, rate: &dyn Fn(f64) -> String) -> String {
        let Self::Saturated {
            center,
            load,
            class,
            highest_rate,
            others_scaled,
        } = self
        else {
            return self.to_string();
        };
        format!(
            "{center} is saturated: open classes need {}% of it; the highest stable rate of \
             {class} is just under {}{}; `qnw transient` follows an overload over time",
            brief(100.0 * load),
            rate(*highest_rate),
            if *others_scaled {
                ", with the other open rates lowered alike"
            } else {
                ""
            }
        )
    }

    pub(crate) fn not_converged(iterations: usize) -> Self {
        Self::NotConverged(format!(
            "its figures still moved after {iterations} iterations"
        ))
    }

    /// An open class is left less of a center than it needs.
    pub(crate) fn crowded_out(network: &Network, class: usize, center: usize) -> Self {
        Self::Unstable(format!(
            "{} is saturated: higher priorities leave too little of it for {}, whose queue grows \
             without end; lower its rate or raise its priority; `qnw transient` follows it over \
             time",
            network.centers[center].name, network.classes[class].name
        ))
    }
}
