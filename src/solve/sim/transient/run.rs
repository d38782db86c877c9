//! Adds replications round by round until the intervals are narrow enough.

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::group::{Experiment, Group};
use super::schedule;
use super::summary::Summary;
use crate::model::Network;
use crate::model::number::brief;
use crate::solve::sim::fault::Fault;
use crate::solve::sim::plan::{Cost, Mode, Plan};
use crate::solve::solution::options::{Options, Refusal};
use crate::solve::solution::{Solution, StoppedBy, Timeline};

const GROUPS: usize = 16;
const FEWEST_GROUPS: usize = 4;
/// The figures, of a class at a center at a time, that all groups together may keep.
const MOST_CELLS: usize = 8_000_000;
/// An overloaded network may pile up this many jobs in one replication.
const MOST_OPEN_JOBS: usize = 1_000_000;
/// A rare state may be missing from fewer replications per group, so that they agree too well.
const TRUSTED_REPLICATIONS: usize = 4;
/// The most that one round multiplies the replications by.
const MOST_GROWTH: f64 = 4.0;
/// The precision is met when a figure below this share of its peak is as sure as one of that size.
const USUAL_FLOOR: f64 = 0.1;
/// The run then goes on for the figures down to this share, as far as some further work allows.
const LOW_FLOOR: f64 = 0.01;
/// That work, in seconds at a precision of 1%. Like all work it goes as the inverse square of the
/// precision.
const FURTHER_WORK: f64 = 1.0;
/// The longest that one group keeps a thread.
const SLICE: Duration = Duration::from_millis(3);

/// The estimated seconds of the shortest run, which has one replication in each group.
pub(in crate::solve) fn cost(network: &Network, timeline: &Timeline) -> f64 {
    let groups = groups(network, timeline);
    let Ok(plan) = Plan::new(network, Mode::Transient) else {
        return f64::INFINITY;
    };
    if groups < FEWEST_GROUPS {
        return f64::INFINITY;
    }
    let cost = plan.cost();
    let horizon = timeline.horizon();
    let mut events = cost.alarm_rate * horizon + plan.footprint.turnover;
    for (class, rate) in cost.event_rates.iter().enumerate() {
        events += rate * network.weighted_time(class, horizon);
    }
    groups as f64 * (events * cost.seconds_per_event + overhead(&plan, timeline))
}

fn groups(network: &Network, timeline: &Timeline) -> usize {
    // The sums of an interval at a center take about as much room as three cells.
    let cells = (network.centers.len() + network.regions.len()) * (network.classes.len() + 3);
    (MOST_CELLS / (cells * timeline.times().len())).min(GROUPS)
}

/// The seconds that one replication takes to set up and to read.
fn overhead(plan: &Plan, timeline: &Timeline) -> f64 {
    let network = &plan.network;
    let centers = network.centers.len() as f64;
    let cells = centers * network.classes.len() as f64;
    let servers: f64 = plan
        .rules
        .iter()
        .map(|rules| rules.most_servers as f64)
        .sum();
    let initial: f64 = plan
        .start
        .iter()
        .map(|placement| placement.jobs as f64)
        .sum();
    let setting_up = 800.0 + 400.0 * centers + 100.0 * cells + 30.0 * servers + 50.0 * initial;
    let reading = 80.0 + 30.0 * centers + 15.0 * cells + 4.0 * servers;
    Cost::seconds(setting_up + reading * timeline.times().len() as f64)
}

/// Simulates until the wanted precision, the end of the work, the time cap or the stop flag.
pub(in crate::solve) fn solve(
    network: &Network,
    timeline: &Timeline,
    options: &Options,
) -> Result<Vec<Solution>, Refusal> {
    options.proceed()?;
    let started = Instant::now();
    let mut plan = Plan::new(network, Mode::Transient)?;
    plan.intervals = timeline.is_by_interval().then(|| timeline.times().into());
    plan.footprint.most_open_jobs = plan.footprint.most_open_jobs.max(MOST_OPEN_JOBS);
    let experiment = Experiment {
        readings: schedule::readings(network, timeline.times()),
        seed: options.seed,
        groups: groups(network, timeline).max(FEWEST_GROUPS),
        plan,
    };
    let group = |index| Group::new(&experiment, index, timeline.times().len());
    let mut run = Run {
        groups: (0..experiment.groups).map(group).collect(),
        experiment: &experiment,
        timeline,
        options,
        started,
        planned: f64::INFINITY,
        fraction: 0.0,
    };
    let stopped_by = run.complete()?;
    Ok(run.solutions(stopped_by))
}

struct Run<'a> {
    experiment: &'a Experiment,
    timeline: &'a Timeline,
    options: &'a Options,
    groups: Vec<Group>,
    started: Instant,
    /// The replications per group with which the run is expected to end.
    planned: f64,
    /// The progress last told.
    fraction: f64,
}

impl Run<'_> {
    fn complete(&mut self) -> Result<StoppedBy, Refusal> {
        let precision = self.options.precision;
        let mut replications = 1;
        loop {
            if let Some(cause) = self.advance(replications)? {
                return Ok(cause);
            }
            let mut widest = self.summary().widest(USUAL_FLOOR);
            let mut work = self.options.work.unwrap_or(f64::INFINITY);
            let is_precise = widest <= precision && replications >= TRUSTED_REPLICATIONS;
            if is_precise {
                widest = self.summary().widest(LOW_FLOOR);
                work = work.min(FURTHER_WORK * (0.01 / precision).powi(2).min(1.0));
            }
            let count = replications as f64;
            let affordable = count * work / self.spent();
            let is_spent = affordable < 1.05 * count + 1.0;
            if is_precise && (widest <= precision || is_spent) {
                return Ok(StoppedBy::Precision);
            }
            if is_spent {
                return Ok(StoppedBy::Budget);
            }
            // Intervals narrow with the root of the replications.
            let needed = count * (widest / precision).powi(2).max(1.2);
            self.planned = needed.min(affordable);
            replications = (self.planned.min(MOST_GROWTH * count) as usize).max(replications + 1);
        }
    }

    /// The work done so far, in seconds that are counted and not measured.
    fn spent(&self) -> f64 {
        let plan = &self.experiment.plan;
        let events: u64 = self.groups.iter().map(|group| group.events).sum();
        events as f64 * plan.cost().seconds_per_event
            + self.replications() as f64 * overhead(plan, self.timeline)
    }

    fn replications(&self) -> usize {
        self.groups.iter().map(|group| group.replications).sum()
    }

    /// Brings every group to so many `replications`, or says what ended the run before.
    fn advance(&mut self, replications: usize) -> Result<Option<StoppedBy>, Refusal> {
        let experiment = self.experiment;
        let options = self.options;
        loop {
            self.groups
                .par_iter_mut()
                .with_max_len(1)
                .for_each(|group| {
                    let began = Instant::now();
                    if !options.is_stopped() {
                        let must_pause = || options.is_stopped() || began.elapsed() > SLICE;
                        group.advance(experiment, replications, must_pause);
                    }
                });
            // The fault is that of the first group to have one, however far the others are.
            let mut ended = self
                .groups
                .iter()
                .take_while(|group| group.has_ended(replications));
            if let Some(fault) = ended.find_map(|group| group.fault.clone()) {
                return Err(refusal(fault));
            }
            // Without a replication in each group there are no intervals, so the cap has to wait.
            let has_figures = self.groups.iter().all(|group| group.replications > 0);
            if options.is_stopped() {
                return has_figures
                    .then_some(Some(StoppedBy::Interrupt))
                    .ok_or(Refusal::Stopped);
            }
            let elapsed = self.started.elapsed();
            if has_figures && options.work.is_none() && elapsed >= options.time_cap {
                return Ok(Some(StoppedBy::TimeCap));
            }
            let by_count = self.replications() as f64 / (self.planned * self.groups.len() as f64);
            let by_clock = elapsed.div_duration_f64(options.time_cap);
            self.fraction = self.fraction.max(by_count).max(by_clock).min(1.0);
            // A stop is seen in the next pass.
            options.reached(self.fraction).ok();
            if self
                .groups
                .iter()
                .all(|group| group.has_ended(replications))
            {
                return Ok(None);
            }
        }
    }

    fn summary(&self) -> Summary<'_> {
        Summary::new(&self.experiment.plan, &self.groups)
    }

    fn solutions(&self, stopped_by: StoppedBy) -> Vec<Solution> {
        let summary = self.summary();
        let widest = summary.widest(USUAL_FLOOR);
        let precision = self.options.precision;
        let shortfall = (stopped_by == StoppedBy::TimeCap && widest > precision).then(|| {
            format!(
                "the time cap came first: the figures are within {}%, not the {}% asked for",
                brief(100.0 * widest),
                brief(100.0 * precision)
            )
        });
        let note = format!(
            "{} independent replications; throughputs are measured over a short time after each \
             instant",
            self.replications()
        );
        let mut count_weights = vec![0.0_f64; self.timeline.times().len()];
        for reading in &self.experiment.readings {
            count_weights[reading.instant] = count_weights[reading.instant].max(reading.weight);
        }
        let times = self.timeline.times().iter().enumerate();
        let solution = |(instant, &time)| {
            let mut solution = summary.solution(instant, time, count_weights[instant]);
            solution.stopped_by = Some(stopped_by);
            solution.completions = Some(self.groups.iter().map(|group| group.completions).sum());
            solution.warnings.extend(shortfall.clone());
            solution.notes.push(note.clone());
            solution
        };
        times.map(solution).collect()
    }
}

/// Jobs that pile up are no fault of the network here, only more than memory holds.
fn refusal(fault: Fault) -> Refusal {
    match fault {
        Fault::PileUp { class, place } => Refusal::TooCostly(format!(
            "over a million jobs of {class} pile up {place} before the last time"
        )),
        other => other.refusal(),
    }
}
