//! The fewest servers in each interval, allowing for the queue that one interval leaves to the
//! next.
//!
//! The search starts from the steady-state answer, adds servers wherever the goals are missed, and
//! then takes away every server that can be spared. Each step follows the whole day, and changes
//! many intervals at once.

use super::erlang;
use super::intervals::Interval;
use crate::model::{Model, Network, SavedSweep, Shift};
use crate::solve::{Accuracy, Refusal, Solution, Timeline, TransientMethod};

use crate::study::search::Question;
use crate::study::sweep::checked;
use crate::study::transient::{asking, range_of_times};

/// The most times that the day is followed.
const MOST_DAYS: usize = 300;
/// The seconds that one steady state may take, where no formula gives it.
const STEADY_BUDGET: f64 = 0.05;
/// The most rounds of adding servers, whose steps grow as they go on.
const MOST_ADDITIONS: u32 = 16;
/// Intervals that lose servers at the same time are this far apart, so that a miss has a likely
/// cause.
const STRIDE: usize = 3;

/// The most times in the plot of an answer.
const MOST_POINTS: f64 = 2_500.0;

/// What is to be staffed.
pub(crate) struct Rostering<'a> {
    /// Its method gives the steady-state answers. The goals are on the jobs that arrive in an
    /// interval.
    pub question: Question<'a>,
    /// The question's model, checked.
    pub network: &'a Network,
    pub center: usize,
    pub intervals: &'a [Interval],
    pub method: &'a TransientMethod,
}

/// A number of servers for each interval, and what comes of them.
#[derive(Clone)]
pub(crate) struct Staffed {
    pub servers: Vec<u32>,
    /// By interval, the figures of the jobs that arrive in it.
    pub solutions: Vec<Solution>,
    pub meets: Vec<bool>,
}

/// What a search found.
pub(crate) struct Roster {
    pub erlang: Staffed,
    pub fewest: Staffed,
    /// Whether no interval can spare a server. False when the search was stopped, or reached its
    /// limit.
    pub is_minimal: bool,
    /// The intervals whose goals noise leaves in doubt.
    pub in_doubt: usize,
}

impl Staffed {
    fn missed(&self) -> impl Iterator<Item = usize> {
        (0..self.meets.len()).filter(|&index| !self.meets[index])
    }

    /// Servers times time.
    pub fn server_time(&self, intervals: &[Interval]) -> f64 {
        let pairs = self.servers.iter().zip(intervals);
        pairs
            .map(|(servers, at)| f64::from(*servers) * (at.to - at.from))
            .sum()
    }
}

impl Rostering<'_> {
    /// The mean arrival rate in the interval `index`.
    pub fn rate(&self, index: usize) -> f64 {
        let Interval { from, to } = self.intervals[index];
        self.network.total_mean_rate(from, to)
    }

    /// Writes `servers` into `model` as the center's shifts.
    pub fn store(&self, model: &mut Model, servers: &[u32]) {
        let pairs = self.intervals.iter().zip(servers);
        let mut shifts: Vec<Shift> = pairs
            .map(|(at, servers)| Shift::new(at.from, *servers))
            .collect();
        shifts.dedup_by_key(|shift| shift.servers);
        model.centers[self.center].shifts = shifts;
    }

    /// The sweep that plots the first goal's figure over the intervals that have arrivals.
    pub fn sweep(&self) -> SavedSweep {
        let first = (0..self.intervals.len()).find(|&index| self.rate(index) > 0.0);
        let first = self.intervals[first.unwrap_or(0)];
        let end = self.intervals[self.intervals.len() - 1].to;
        let step = (first.to - first.from).max(end / MOST_POINTS);
        let times = range_of_times(first.from, end, step, self.question.workspace.unit);
        SavedSweep {
            metric: self
                .question
                .goals
                .first()
                .map(|goal| goal.metric.to_string()),
            ..SavedSweep::over_time(&times)
        }
    }

    pub fn search(&self) -> Result<Roster, Refusal> {
        let quiet = self
            .question
            .options
            .unobserved()
            .with_budget(STEADY_BUDGET);
        let steady = Question {
            options: &quiet,
            ..self.question
        };
        let mut servers = Vec::new();
        for (index, &interval) in self.intervals.iter().enumerate() {
            self.question
                .options
                .reached(0.1 * index as f64 / self.intervals.len() as f64)?;
            servers.push(erlang::servers(
                &steady,
                self.network,
                self.center,
                interval,
            )?);
        }
        let erlang = self.follow(servers)?;
        let mut fewest = self.add_servers(erlang.clone())?;
        let is_minimal = match self.take_every_spare_server(&mut fewest) {
            Err(Refusal::Stopped) => false,
            outcome => outcome?,
        };
        let is_in_doubt = |solution: &&Solution| {
            let mut goals = self.question.goals.iter();
            goals.any(|goal| goal.is_in_doubt(goal.metric.estimate(solution)))
        };
        Ok(Roster {
            in_doubt: fewest.solutions.iter().filter(is_in_doubt).count(),
            erlang,
            fewest,
            is_minimal,
        })
    }

    /// Follows the whole day with `servers`. Every day has the same seed.
    fn follow(&self, servers: Vec<u32>) -> Result<Staffed, Refusal> {
        let Question {
            workspace,
            goals,
            options,
            ..
        } = self.question;
        let mut model = self.question.model.clone();
        self.store(&mut model, &servers);
        let network = checked(workspace, &model, options)?;
        let ends = self.intervals.iter().map(|interval| interval.to).collect();
        let timeline = Timeline::new(ends).map_err(|error| Refusal::Unsuited(error.to_string()))?;
        let options = asking(
            goals.iter().map(|goal| &goal.metric),
            &model,
            &options.unobserved(),
        );
        let solutions = self
            .method
            .solve(&network, &timeline.by_interval(), &options)?;
        options.proceed()?;
        let mut meets = vec![true; servers.len()];
        for goal in goals {
            let read = |solution| goal.metric.read(solution).filter(|at| !at.value.is_nan());
            if solutions.iter().all(|solution| read(solution).is_none()) {
                return Err(Refusal::Unsuited(
                    goal.metric.why_missing_over_time(&model, &solutions[0]),
                ));
            }
            for (index, solution) in solutions.iter().enumerate() {
                // A figure is missing when no job arrives, and when none of those that do is
                // served.
                let is_idle = self.rate(index) == 0.0;
                meets[index] &=
                    read(solution).map_or(is_idle || servers[index] > 0, |at| goal.holds(Some(at)));
            }
        }
        Ok(Staffed {
            servers,
            solutions,
            meets,
        })
    }

    /// Adds servers to each interval that misses a goal, until none does.
    fn add_servers(&self, mut staffed: Staffed) -> Result<Staffed, Refusal> {
        let most = self.question.model.centers[self.center]
            .capacity
            .unwrap_or(1_000_000);
        for round in 0..MOST_ADDITIONS {
            if staffed.missed().next().is_none() {
                return Ok(staffed);
            }
            self.question
                .options
                .reached(0.1 + 0.1 * f64::from(round) / f64::from(MOST_ADDITIONS))?;
            let step = 1 << (round * 2 / 3);
            let mut servers = staffed.servers.clone();
            for index in staffed.missed() {
                servers[index] = most.min(staffed.servers[index] + step);
                // The last jobs of an interval are served in the next.
                if let Some(next) = servers.get_mut(index + 1) {
                    *next = (*next).max(staffed.servers[index].min(step));
                }
            }
            staffed = self.follow(servers)?;
        }
        let Some(index) = staffed.missed().next() else {
            return Ok(staffed);
        };
        Err(Refusal::Unsuited(format!(
            "the goals are missed from time {} on even with {} servers; ease them, or staff \
             another center",
            crate::model::number::brief(self.intervals[index].from),
            staffed.servers[index]
        )))
    }

    /// Takes servers until a whole pass finds none to take; false if the search ends sooner.
    ///
    /// One pass is not enough: with fewer servers before it, an interval inherits fewer jobs whose
    /// service has begun, and may need less than when it was tried. Noise would always find more.
    fn take_every_spare_server(&self, staffed: &mut Staffed) -> Result<bool, Refusal> {
        let mut days = 0;
        loop {
            let before = staffed.servers.clone();
            let is_complete = self.take_servers(staffed, &mut days)?;
            let is_noisy = staffed.solutions[0].accuracy == Accuracy::Simulated;
            if !is_complete || is_noisy || staffed.servers == before {
                return Ok(is_complete);
            }
        }
    }

    /// Takes servers from `staffed`, which meets the goals and goes on doing so. True if none is
    /// left to take.
    fn take_servers(&self, staffed: &mut Staffed, days: &mut usize) -> Result<bool, Refusal> {
        let count = staffed.servers.len();
        // By interval, the servers to try without next; the step doubles while that goes well.
        let mut steps = vec![1_u32; count];
        let is_first_pass = *days == 0;
        for first in (0..STRIDE).cycle() {
            let left = (0..count)
                .filter(|&index| steps[index].min(staffed.servers[index]) > 0)
                .count();
            if left == 0 || *days >= MOST_DAYS {
                return Ok(left == 0);
            }
            self.question
                .options
                .reached(1.0 - 0.8 * f64::from(is_first_pass) * left as f64 / count as f64)?;
            let mut cuts = vec![0; count];
            for index in (first..count).step_by(STRIDE) {
                cuts[index] = steps[index].min(staffed.servers[index]);
            }
            // By interval that was missed, the cut that was undone for it last.
            let mut causes = vec![None; count];
            let tried = cuts.clone();
            while cuts.iter().any(|cut| *cut > 0) {
                let fewer = staffed
                    .servers
                    .iter()
                    .zip(&cuts)
                    .map(|(servers, cut)| servers - cut);
                let attempt = self.follow(fewer.collect())?;
                *days += 1;
                if attempt.missed().next().is_none() {
                    *staffed = attempt;
                    break;
                }
                let made = cuts.clone();
                for index in attempt.missed() {
                    causes[index] = likely_cause(index, &made);
                    if let Some(cause) = causes[index] {
                        cuts[cause] = 0;
                    }
                }
            }
            for index in (0..count).filter(|&index| cuts[index] > 0) {
                steps[index] = 2 * cuts[index];
            }
            for &cause in causes.iter().flatten() {
                steps[cause] = u32::from(tried[cause] > 1);
            }
        }
        Ok(false)
    }
}

/// The nearest interval with a cut. An earlier one leaves its queue, so it comes before a later one
/// as near.
fn likely_cause(missed: usize, cuts: &[u32]) -> Option<usize> {
    let distance = |&index: &usize| (index.abs_diff(missed), index > missed);
    (0..cuts.len())
        .filter(|&index| cuts[index] > 0)
        .min_by_key(distance)
}
