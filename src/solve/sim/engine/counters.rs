//! What a replication counts as it goes.

use super::cohorts::Cohorts;
use crate::solve::sim::scale::{Scale, add_to_bin};

/// Sums of constant times may pass a deadline that they meet by this share, from rounding.
const ROUNDING: f64 = 1e-7;

/// The longest time that meets `deadline`; without one, no time does.
pub(super) fn limit(deadline: Option<f64>) -> f64 {
    deadline.map_or(f64::NEG_INFINITY, |deadline| deadline * (1.0 + ROUNDING))
}

/// A count that is integrated over time.
#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    count: f64,
    since: f64,
    area: f64,
}

impl Level {
    #[inline(always)]
    pub fn change(&mut self, by: f64, now: f64) {
        *self = Self {
            count: self.count + by,
            since: now,
            area: self.area(now),
        };
    }

    #[inline(always)]
    pub fn area(&self, now: f64) -> f64 {
        self.area + self.count * (now - self.since)
    }

    pub fn count(&self) -> f64 {
        self.count
    }
}

/// The number of jobs present, and the time spent at each number.
pub(super) struct Census {
    pub jobs: usize,
    since: f64,
    times: Vec<f64>,
    /// The bin that takes all larger numbers.
    last_bin: usize,
}

impl Census {
    pub fn new(last_bin: usize) -> Self {
        Self {
            jobs: 0,
            since: 0.0,
            times: Vec::new(),
            last_bin,
        }
    }

    #[inline(always)]
    pub fn set(&mut self, jobs: usize, now: f64) {
        match self.times.get_mut(self.jobs) {
            Some(time) => *time += now - self.since,
            None => self.add_beyond(now),
        }
        self.jobs = jobs;
        self.since = now;
    }

    #[cold]
    fn add_beyond(&mut self, now: f64) {
        let bin = self.bin();
        add_to_bin(&mut self.times, bin, now - self.since);
    }

    pub fn bin(&self) -> usize {
        self.jobs.min(self.last_bin)
    }

    pub fn times(&self, now: f64) -> Vec<f64> {
        let mut times = self.times.clone();
        add_to_bin(&mut times, self.bin(), now - self.since);
        times
    }
}

/// The times until service begins at one center.
pub(super) struct Waits {
    /// Whether anybody has asked for any of this.
    pub is_kept: bool,
    scale: Option<Scale>,
    limit: f64,
    pub timely: f64,
    pub bins: Vec<f64>,
    pub cohorts: Cohorts,
    /// While a job is let in from outside: how long it has waited there.
    pub spent_outside: Option<f64>,
}

impl Waits {
    pub fn new(scale: Option<Scale>, deadline: Option<f64>, cohorts: Cohorts) -> Self {
        Self {
            is_kept: scale.is_some() || !cohorts.sums.is_empty(),
            cohorts,
            scale,
            limit: limit(deadline),
            timely: 0.0,
            bins: Vec::new(),
            spent_outside: None,
        }
    }

    /// When the job that gets its place `now` first came. Its wait runs from then.
    #[inline(always)]
    pub fn first_came(&self, now: f64) -> f64 {
        now - self.spent_outside.unwrap_or(0.0)
    }

    /// The service of a job that came at `arrived` begins at `begins`.
    #[inline(always)]
    pub fn record(&mut self, arrived: f64, begins: f64) {
        if self.is_kept {
            self.count(arrived, begins);
        }
    }

    fn count(&mut self, arrived: f64, begins: f64) {
        // Events that coincide in theory may be a few ticks of the clock apart.
        let is_prompt = begins - arrived <= 8.0 * f64::EPSILON * begins;
        let wait = if is_prompt { 0.0 } else { begins - arrived };
        let timely = f64::from(wait <= self.limit);
        self.timely += timely;
        self.cohorts.count(arrived, |sums| {
            sums.timely += timely;
            sums.begun += 1.0;
            sums.first_wait += wait;
        });
        if let Some(scale) = self.scale {
            add_to_bin(&mut self.bins, scale.bin(wait), 1.0);
        }
    }

    /// A job gets a place at the center.
    #[inline(always)]
    pub fn admit(&mut self, now: f64, waits: bool) {
        self.cohorts.count(self.first_came(now), |sums| {
            sums.arrived += 1.0;
            sums.admitted += 1.0;
            sums.waited += f64::from(waits);
        });
    }

    /// The visit of a job that came at `arrived` ends at `ends`, after a last `service`.
    #[inline(always)]
    pub fn complete(&mut self, arrived: f64, ends: f64, service: f64) {
        self.cohorts.count(arrived, |sums| {
            sums.done += 1.0;
            sums.stay += ends - arrived;
            sums.in_service += service;
        });
    }
}
