//! One replication, event by event.

mod lengths;
mod line;
mod reading;
mod regions;
mod source;
mod station;
mod tournament;

use std::collections::VecDeque;

use line::Context;
use regions::{OUTSIDE, Regions};
use source::Source;
use station::{General, Servers, Station};
use tournament::Tournament;

use super::plan::Plan;
use super::random::{Generator, draw};
use super::tally::{Level, add_to_bin};
use super::{Move, Place};
use crate::model::{Discipline, Workload};

#[derive(Clone, Copy)]
struct Job {
    /// When it left its source.
    born: f64,
    class: u32,
    /// Its room in the innermost region that it is in.
    holding: u32,
}

impl Job {
    #[inline(always)]
    fn class(self) -> usize {
        self.class as usize
    }
}

/// The counts of one class at one center.
#[derive(Clone, Default)]
struct Cell {
    queue: Level,
    /// Server time, up to each job's last release of its server.
    busy: f64,
    /// Service drawn. Plain centers leave it out, since it equals `busy` wherever servers run at speed 1.
    work: f64,
    served: u64,
}

#[derive(Clone, Default)]
struct Channel {
    free_at: f64,
    /// The length of all transfers begun.
    carried: f64,
}

impl Channel {
    /// Begins a transfer, or returns the time that the disk loses: every rotation that ends while this transfer lasts.
    fn seize(&mut self, now: f64, transfer: f64, rotation: f64) -> Result<(), f64> {
        let taken = self.free_at - now;
        if taken > 0.0 {
            return Err(((taken / rotation).ceil() * rotation).max(taken));
        }
        self.free_at = now + transfer;
        self.carried += transfer;
        Ok(())
    }
}

/// Aligned so that engines on different threads share no cache line.
#[repr(align(128))]
pub(super) struct Engine {
    now: f64,
    random: Generator,
    /// One timer per center, then per class, then per goal. So at the same instant, departures come before arrivals.
    calendar: Tournament,
    stations: Vec<Station>,
    sources: Vec<Source>,
    /// By center and class.
    cells: Vec<Cell>,
    regions: Regions,
    channels: Vec<Channel>,
    /// By class: whether it is behind its goal.
    behind: Vec<bool>,
    open_jobs: usize,
    /// Room for the jobs that leave a center in one event.
    departed: Vec<Job>,
    /// Every move, for whoever watches.
    pub moves: Option<VecDeque<Move>>,
}

impl Engine {
    pub fn new(plan: &Plan, mut random: Generator) -> Self {
        let network = &plan.network;
        let (centers, classes) = (network.centers.len(), network.classes.len());
        let sources: Vec<Source> = network.classes.iter().map(Source::new).collect();
        let mut calendar = Tournament::new(centers + classes + plan.goals.len());
        for (index, (source, class)) in sources.iter().zip(&network.classes).enumerate() {
            calendar.schedule(centers + index, source.first(class, &mut random));
        }
        (0..plan.goals.len()).for_each(|goal| calendar.schedule(centers + classes + goal, 0.0));
        let station = |(center, rules)| Station::new(center, rules, plan.longest_distribution());
        Self {
            now: 0.0,
            random,
            calendar,
            stations: network.centers.iter().zip(&plan.rules).map(station).collect(),
            sources,
            cells: vec![Cell::default(); centers * classes],
            regions: Regions::new(network.regions.len(), classes),
            channels: vec![Channel::default(); network.channels.len()],
            behind: vec![false; classes],
            open_jobs: 0,
            departed: Vec::new(),
            moves: None,
        }
    }

    /// Carries out up to `events` events, none later than `until`, and returns how many.
    pub fn run(&mut self, plan: &Plan, events: u64, until: f64) -> u64 {
        let (centers, classes, until) = (self.stations.len(), self.sources.len(), until.min(f64::MAX));
        for done in 0..events {
            let (time, timer) = self.calendar.earliest();
            if time > until {
                return done;
            }
            self.now = time;
            if timer < centers {
                self.complete(plan, timer);
            } else if timer < centers + classes {
                self.submit(plan, timer - centers);
            } else {
                self.review_goal(plan, timer - centers - classes);
            }
            if !self.regions.freed.is_empty() {
                self.open_gates(plan);
            }
        }
        events
    }

    /// Moves the clock on to `time`, or to the next event if that is sooner.
    pub fn idle_until(&mut self, time: f64) {
        self.now = time.min(self.calendar.earliest().0).max(self.now);
    }

    #[inline(always)]
    fn record(&mut self, job: Job, from: Place, to: Place) {
        if let Some(moves) = &mut self.moves {
            moves.push_back(Move { class: job.class(), from, to });
        }
    }

    /// The timer of a class's source rings.
    fn submit(&mut self, plan: &Plan, index: usize) {
        let (class, source) = (&plan.network.classes[index], &mut self.sources[index]);
        let brings_job = source.fire(class, &mut self.random);
        self.calendar.schedule(self.stations.len() + index, source.due(class, self.now, &mut self.random));
        if brings_job {
            self.open_jobs += usize::from(class.workload.is_open());
            self.begin(plan, index);
        }
    }

    fn begin(&mut self, plan: &Plan, class: usize) {
        let job = Job { born: self.now, class: class as u32, holding: OUTSIDE };
        match plan.router.next(self.cells.len() + class, &mut self.random) {
            Some(center) => self.send(plan, job, Place::Source, center),
            None => self.finish(plan, job, Place::Source),
        }
    }

    /// The timer of a center rings.
    #[inline(always)]
    fn complete(&mut self, plan: &Plan, center: usize) {
        let (now, row) = (self.now, center * self.sources.len());
        let Station { servers: Servers::Plain { jobs, since }, census, .. } = &mut self.stations[center] else {
            return self.complete_general(plan, center);
        };
        let Some(job) = jobs.pop_front() else { return };
        census.set(jobs.len(), now);
        self.cells[row + job.class()].busy += now - std::mem::replace(since, now);
        let due = jobs.front().map_or(f64::INFINITY, |next| {
            let service = &plan.network.centers[center].service[next.class()];
            now + service.time * draw(&service.shape, &mut self.random)
        });
        self.calendar.schedule(center, due);
        self.depart(plan, job, center);
    }

    #[inline(never)]
    fn complete_general(&mut self, plan: &Plan, center: usize) {
        let mut departed = std::mem::take(&mut self.departed);
        self.operate(plan, center, |general, context| {
            general.fire(context, &mut departed);
            -(departed.len() as isize)
        });
        if let Discipline::Bulk(_) = plan.network.centers[center].discipline {
            let station = &mut self.stations[center];
            add_to_bin(&mut station.left_behind, station.census.bin(), 1.0);
        }
        for &job in &departed {
            self.depart(plan, job, center);
        }
        departed.clear();
        self.departed = departed;
    }

    /// Acts on the lines of a general center and sets its timer anew. `action` returns the change in jobs present.
    #[inline(always)]
    fn operate(&mut self, plan: &Plan, center: usize, action: impl FnOnce(&mut General, &mut Context) -> isize) {
        let Station { servers: Servers::General(general), census, .. } = &mut self.stations[center] else { return };
        let classes = self.sources.len();
        let mut context = Context {
            now: self.now,
            work: general.work_clock(self.now),
            center: &plan.network.centers[center],
            rules: &plan.rules[center],
            behind: &self.behind,
            cells: &mut self.cells[center * classes..][..classes],
            channels: &mut self.channels,
            random: &mut self.random,
        };
        let change = action(general, &mut context);
        census.set(census.jobs.wrapping_add_signed(change), self.now);
        self.calendar.schedule(center, general.pace(census.jobs, &context));
    }

    #[inline(always)]
    fn depart(&mut self, plan: &Plan, job: Job, center: usize) {
        let index = center * self.sources.len() + job.class();
        let cell = &mut self.cells[index];
        cell.queue.change(-1.0, self.now);
        cell.served += 1;
        match plan.router.next(index, &mut self.random) {
            Some(next) => self.send(plan, job, Place::Center(center), next),
            None => self.finish(plan, job, Place::Center(center)),
        }
    }

    /// Brings a job to `center`, if the gates on the way and the center's capacity allow.
    #[inline(always)]
    fn send(&mut self, plan: &Plan, mut job: Job, from: Place, center: usize) {
        if !self.regions.gates.is_empty() {
            let Some(inside) = self.pass_gates(plan, job, from, center) else { return };
            job = inside;
        }
        let (now, station) = (self.now, &mut self.stations[center]);
        if station.census.jobs >= station.capacity && plan.network.classes[job.class()].workload.is_open() {
            station.lost += 1;
            return self.lose(job, from);
        }
        station.admitted += 1;
        self.cells[center * self.sources.len() + job.class()].queue.change(1.0, now);
        if let Servers::Plain { jobs, since } = &mut station.servers {
            jobs.push_back(job);
            station.census.set(jobs.len(), now);
            if jobs.len() > 1 {
                station.waited += 1;
            } else {
                let service = &plan.network.centers[center].service[job.class()];
                *since = now;
                self.calendar.schedule(center, now + service.time * draw(&service.shape, &mut self.random));
            }
        } else {
            self.admit_general(plan, job, center);
        }
        self.record(job, from, Place::Center(center));
    }

    #[inline(never)]
    fn admit_general(&mut self, plan: &Plan, job: Job, center: usize) {
        let mut waits = false;
        self.operate(plan, center, |general, context| {
            waits = general.admit(job, context);
            1
        });
        self.stations[center].waited += u64::from(waits);
    }

    #[inline(never)]
    fn lose(&mut self, mut job: Job, from: Place) {
        self.regions.leave(&mut job, |_| false);
        self.sources[job.class()].wasted += self.now - job.born;
        self.open_jobs -= 1;
        self.record(job, from, Place::Lost);
    }

    fn finish(&mut self, plan: &Plan, mut job: Job, from: Place) {
        self.regions.leave(&mut job, |_| false);
        self.record(job, from, Place::Source);
        let (index, response) = (job.class(), self.now - job.born);
        let (class, source) = (&plan.network.classes[index], &mut self.sources[index]);
        source.finished += 1;
        source.longest_response = source.longest_response.max(response);
        add_to_bin(&mut source.responses, plan.scales[index].bin(response), 1.0);
        if class.min_throughput.is_some()
            && let Ok(goal) = plan.goals.binary_search_by_key(&index, |goal| goal.class)
        {
            self.review_goal(plan, goal);
        }
        match class.workload {
            Workload::Open { .. } => self.open_jobs -= 1,
            // Jobs that visit no center go by the calendar, since any number of them may follow each other.
            Workload::Closed { think: 0.0, .. } if from != Place::Source => self.begin(plan, index),
            Workload::Closed { .. } => {
                let source = &mut self.sources[index];
                source.rest(class, self.now, &mut self.random);
                self.calendar.schedule(self.stations.len() + index, source.due(class, self.now, &mut self.random));
            }
        }
    }

    /// Boosts a class while it has finished fewer jobs than its goal asks for by now.
    #[inline(never)]
    fn review_goal(&mut self, plan: &Plan, index: usize) {
        let goal = &plan.goals[index];
        let ahead_until = self.sources[goal.class].finished as f64 / goal.throughput;
        let is_behind = ahead_until <= self.now;
        let timer = self.stations.len() + self.sources.len() + index;
        self.calendar.schedule(timer, if is_behind { f64::INFINITY } else { ahead_until });
        if std::mem::replace(&mut self.behind[goal.class], is_behind) != is_behind {
            self.sources[goal.class].behind.change(if is_behind { 1.0 } else { -1.0 }, self.now);
            for &center in &goal.centers {
                self.operate(plan, center, |general, context| {
                    general.reconsider(context);
                    0
                });
            }
        }
    }
}
