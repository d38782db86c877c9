//! Lengthens all replications round by round until the intervals are narrow enough.
//!
//! Rounds are counted in events, and the run is judged only when one ends. So the result does not
//! depend on the threads, nor on how the clock cuts a round into slices.

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::budget::Budget;
use super::replication::{Replication, next_boundary};
use super::sample::Sample;
use super::summary::summarize;
use super::verdict::Verdict;
use super::{cautions, start};
use crate::model::Network;
use crate::model::number::brief;
use crate::solve::sim::fault::Fault;
use crate::solve::sim::plan::{Mode, Plan};
use crate::solve::solution::options::{Options, Progress, Refusal};
use crate::solve::solution::{Solution, StoppedBy};

/// The events of each replication before the run is first judged.
const SHORTEST: u64 = 8192;
/// The most that one round lengthens the run by.
const MOST_GROWTH: f64 = 3.0;
/// The longest that one replication keeps a thread.
const SLICE: Duration = Duration::from_millis(3);
const NEWS_INTERVAL: Duration = Duration::from_millis(100);
/// A backlog that is smaller than this is never called unstable.
const SMALLEST_RUNAWAY: f64 = 1000.0;

/// Simulates until the wanted precision, the end of the work, the time cap or the stop flag.
pub(in crate::solve) fn solve(network: &Network, options: &Options) -> Result<Solution, Refusal> {
    options.proceed()?;
    let started = Instant::now();
    let mut plan = Plan::new(network, Mode::Steady)?;
    plan.keeps_waits = options.wants_detail();
    plan.start = start::expected_jobs(&plan, options);
    let budget = Budget::new(&plan, options.work);
    let replications = (0..budget.replications)
        .into_par_iter()
        .map(|index| Replication::new(&plan, options.seed, index, budget.batches_per_doubling));
    let mut run = Run {
        replications: replications.collect(),
        plan: &plan,
        budget,
        options,
        started,
        news_due: NEWS_INTERVAL,
        fraction: 0.0,
    };
    if network
        .classes
        .iter()
        .any(|class| class.workload.has_jobs())
    {
        run.complete()
    } else {
        for replication in &mut run.replications {
            replication.engine.idle_until(1.0);
        }
        Ok(run.solution(Some(StoppedBy::Precision)))
    }
}

struct Run<'a> {
    plan: &'a Plan,
    options: &'a Options,
    budget: Budget,
    replications: Vec<Replication>,
    started: Instant,
    /// Since `started`.
    news_due: Duration,
    /// The progress last told.
    fraction: f64,
}

impl Run<'_> {
    fn complete(&mut self) -> Result<Solution, Refusal> {
        let network = &self.plan.network;
        let precision = self.options.precision;
        // Judging reads every cell, which should cost less than the events between.
        let cells = (network.centers.len() * network.classes.len()) as u64;
        let shortest = SHORTEST.max(8 * cells.next_power_of_two());
        let longest = self.budget.events.max(SHORTEST);
        let mut length = match self.options.work {
            Some(_) => shortest
                .max((longest / 16).next_power_of_two())
                .min(longest),
            None => shortest,
        };
        loop {
            if let Some(cause) = self.advance(length)? {
                return self.cut_short(cause);
            }
            let sample = self.sample();
            if self.is_running_away(&sample) {
                return Err(Fault::pile_up(network, &self.replications[0].engine).refusal());
            }
            let verdict = Verdict::of(self.plan, &sample, self.options);
            if verdict.is_settled && verdict.widest_of_all <= precision {
                return Ok(self.write(&sample, &verdict, Some(StoppedBy::Precision)));
            }
            if let Some(widest_needed) = &self.options.widest_needed
                && self.options.work.is_some()
                && verdict.is_settled
                && verdict.widest <= precision
            {
                let solution = self.write(&sample, &verdict, Some(StoppedBy::Precision));
                if widest_needed(&solution) <= precision {
                    return Ok(solution);
                }
            }
            if length >= longest {
                return Ok(self.write(&sample, &verdict, Some(StoppedBy::Budget)));
            }
            // Intervals narrow with the root of the length.
            let least_growth = if verdict.is_settled { 1.1 } else { 1.4 };
            let needed = (verdict.widest_of_all / precision).powi(2);
            let wanted = length as f64 * needed.max(least_growth).min(MOST_GROWTH);
            length = next_boundary(wanted as u64, 4).min(longest);
        }
    }

    /// Brings every replication to `length` events, or says what ended the run before.
    fn advance(&mut self, length: u64) -> Result<Option<StoppedBy>, Refusal> {
        let plan = self.plan;
        let options = self.options;
        loop {
            self.replications
                .par_iter_mut()
                .with_max_len(1)
                .for_each(|replication| {
                    let began = Instant::now();
                    if !options.is_stopped() {
                        let must_pause = || options.is_stopped() || began.elapsed() > SLICE;
                        replication.advance(plan, length, must_pause);
                    }
                });
            let has_ended = self.replications.iter().all(|one| one.has_ended(length));
            let is_late = options.work.is_none() && self.started.elapsed() >= options.time_cap;
            // The fault is that of the first replication to have one, however far the others are.
            let mut ended =
                (self.replications.iter()).take_while(|one| is_late || one.has_ended(length));
            if let Some(fault) = ended.find_map(|replication| replication.fault.clone()) {
                return Err(fault.refusal());
            }
            if options.is_stopped() {
                return Ok(Some(StoppedBy::Interrupt));
            }
            if is_late {
                return Ok(Some(StoppedBy::TimeCap));
            }
            if options.observer.is_some() && self.started.elapsed() >= self.news_due {
                self.tell();
            }
            if has_ended {
                return Ok(None);
            }
        }
    }

    fn sample(&self) -> Sample {
        Sample::new(
            self.plan,
            &self.replications,
            self.budget.batches_per_doubling > 1,
        )
    }

    /// Whether open jobs pile up in every replication in proportion to time. A stable queue that is
    /// still filling grows with the root of time, and so had over a third of its length after the
    /// warm-up.
    fn is_running_away(&self, sample: &Sample) -> bool {
        let least = SMALLEST_RUNAWAY + 3.0 * self.plan.footprint.plausible_open_jobs;
        let now = || {
            self.replications
                .iter()
                .map(|one| one.engine.open_jobs() as f64)
        };
        let windows = sample
            .members
            .chunk_by(|a, b| a.replication == b.replication);
        let before: f64 = windows
            .map(|window| window[0].batch.start.open_jobs as f64)
            .sum();
        now().all(|jobs| jobs > least) && before < 0.2 * now().sum::<f64>()
    }

    fn tell(&mut self) {
        let began = self.started.elapsed();
        let sample = self.sample();
        let verdict = Verdict::of(self.plan, &sample, self.options);
        let by_precision = match verdict.is_settled {
            true => (self.options.precision / verdict.widest_of_all).powi(2),
            false => 0.0,
        };
        let by_limit = match self.options.work {
            Some(_) => self.replications[0].events as f64 / self.budget.events as f64,
            None => began.div_duration_f64(self.options.time_cap),
        };
        self.fraction = self.fraction.max(by_precision).max(by_limit).min(1.0);
        let partial = (sample.pooled.time > 0.0).then(|| self.write(&sample, &verdict, None));
        // A large model's figures are told less often, so that telling takes a tenth of the time.
        self.news_due = began + NEWS_INTERVAL.max(10 * (self.started.elapsed() - began));
        self.options.tell(Progress {
            fraction: self.fraction,
            partial,
        });
    }

    fn cut_short(&self, cause: StoppedBy) -> Result<Solution, Refusal> {
        match cause {
            _ if self.replications.iter().all(|one| one.engine.now() > 0.0) => {
                Ok(self.solution(Some(cause)))
            }
            StoppedBy::Interrupt => Err(Refusal::Stopped),
            _ => Err(Refusal::NotConverged(
                "the time cap came before any simulated time had passed; raise the cap".into(),
            )),
        }
    }

    fn solution(&self, stopped_by: Option<StoppedBy>) -> Solution {
        let sample = self.sample();
        self.write(
            &sample,
            &Verdict::of(self.plan, &sample, self.options),
            stopped_by,
        )
    }

    fn write(&self, sample: &Sample, verdict: &Verdict, stopped_by: Option<StoppedBy>) -> Solution {
        let network = &self.plan.network;
        let engines = || {
            self.replications
                .iter()
                .map(|replication| &replication.engine)
        };
        let mut solution = summarize(self.plan, sample, self.options.ranks());
        solution.stopped_by = stopped_by;
        solution.completions = Some(engines().map(|engine| engine.completions()).sum());
        cautions::add(self.plan, sample, verdict, self.options, &mut solution);
        let end = engines().map(|engine| engine.now()).fold(0.0, f64::max);
        solution
            .warnings
            .extend(cautions::coarse_clock(network, end));

        // Once the network is steady, all that arrives and cannot be lost finishes.
        for (index, figures) in solution.classes.iter_mut().enumerate() {
            let rate = network.classes[index].workload.rate();
            let is_sound = verdict.doubts.iter().all(|doubt| doubt.0 != index);
            if rate > 0.0 && is_sound && !network.can_be_lost(index) {
                figures.throughput = rate;
            }
        }

        let count = self.replications.len() as f64;
        let measured = sample.count(|tally| tally.time) / count;
        let simulated = engines().map(|engine| engine.now()).sum::<f64>() / count;
        solution.notes.push(format!(
            "{count} independent replications, each measured for a time of {} after a warm-up of \
             {}",
            brief(measured),
            brief((simulated - measured).max(0.0)),
        ));
        if let Some(gain) = sample.gain {
            solution.notes.push(format!(
                "Control variates divide the variance of the response times by {}",
                brief(gain.min(1e6))
            ));
        }
        solution
    }
}
