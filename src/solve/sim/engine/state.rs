//! Everything that changes during a replication.

use std::collections::VecDeque;

use super::alarms::{Alarm, Alarms};
use super::balancer::Balancer;
use super::channel::Channel;
use super::job::{Job, Move, Place};
use super::line::Context;
use super::lines::Lines;
use super::regions::Regions;
use super::slab::Slab;
use super::source::Source;
use super::station::{Servers, Station};
use super::tournament::Tournament;
use crate::solve::sim::plan::{Placement, Plan};
use crate::solve::sim::random::{Purpose, Streams};

/// Aligned so that engines on different threads share no cache line.
#[repr(align(128))]
pub(in crate::solve::sim) struct Engine {
    pub(super) now: f64,
    /// One timer per center, then per class, then per goal, then one for the alarms. So at the same
    /// instant, departures come before arrivals, and service before the end of patience.
    pub(super) calendar: Tournament,
    pub(super) stations: Vec<Station>,
    pub(super) sources: Vec<Source>,
    /// Open jobs, and the tasks of any job.
    pub(super) open_jobs: usize,
    /// Places that have become free in this event while jobs wait for them; those at centers first.
    pub(super) vacancies: VecDeque<Vacancy>,

    pub(super) regions: Regions,
    pub(super) channels: Vec<Channel>,
    pub(super) balancers: Vec<Balancer>,
    pub(super) families: Slab<Family>,
    pub(super) alarms: Alarms,
    /// By class: whether it is behind its goal.
    pub(super) behind: Vec<bool>,

    /// Every move, for whoever watches.
    pub moves: Option<VecDeque<Move>>,
}

pub(super) enum Vacancy {
    Region(usize),
    Center(usize),
}

/// A job and the tasks that a fork has made of it.
pub(super) struct Family {
    /// `None` once it has been released or lost.
    pub job: Option<Job>,
    pub fork: usize,
    /// The tasks that are still under way.
    pub outstanding: usize,
    /// How many of them the job still needs.
    pub needed: usize,
}

impl Engine {
    /// The state at time 0, with the plan's initial jobs in place.
    pub fn new(plan: &Plan, streams: Streams) -> Self {
        let network = &plan.network;
        let centers = network.centers.len();
        let classes = network.classes.len();
        let mut placed = vec![0; classes];
        for Placement { origin, jobs, .. } in &plan.start {
            placed[*origin] += jobs;
        }
        let balancers = plan.router.balancers.iter().map(|balancer| {
            let random = streams.get(Purpose::Balancing, balancer.cell.0, balancer.cell.1);
            Balancer::new(balancer.rule, &balancer.centers, random)
        });
        let mut engine = Self {
            now: 0.0,
            calendar: Tournament::new(centers + classes + plan.goals.len() + 1),
            stations: (0..centers)
                .map(|center| Station::new(plan, streams, center))
                .collect(),
            sources: (0..classes)
                .map(|class| Source::new(plan, streams, class, placed[class]))
                .collect(),
            open_jobs: 0,
            vacancies: VecDeque::new(),
            regions: Regions::new(network, streams),
            channels: vec![Channel::default(); network.channels.len()],
            balancers: balancers.collect(),
            families: Slab::new(),
            alarms: Alarms::default(),
            behind: vec![false; classes],
            moves: None,
        };
        for class in 0..classes {
            engine.schedule_source(class);
        }
        for goal in 0..plan.goals.len() {
            engine.calendar.schedule(centers + classes + goal, 0.0);
        }
        engine.begin_rosters(plan);
        for placement in &plan.start {
            engine.place(plan, placement);
        }
        engine
    }

    #[inline(always)]
    pub(super) fn schedule_source(&mut self, class: usize) {
        self.calendar
            .schedule(self.stations.len() + class, self.sources[class].due);
    }

    pub(super) fn schedule_alarms(&mut self, plan: &Plan) {
        let timer = self.stations.len() + self.sources.len() + plan.goals.len();
        self.calendar.schedule(timer, self.alarms.due());
    }

    pub(super) fn set_alarm(&mut self, plan: &Plan, time: f64, alarm: Alarm) {
        self.alarms.set(time, alarm);
        self.schedule_alarms(plan);
    }

    #[inline(always)]
    pub(super) fn record(&mut self, job: &Job, from: Place, to: Place) {
        if let Some(moves) = &mut self.moves {
            let class = job.class();
            moves.push_back(Move { class, from, to });
        }
    }

    /// Acts on the lines of a center, and sets its timer anew. `action` returns the change in the
    /// number of jobs present.
    #[inline(always)]
    pub(super) fn operate(
        &mut self,
        plan: &Plan,
        center: usize,
        action: impl FnOnce(&mut Lines, &mut Context) -> isize,
    ) {
        let station = &mut self.stations[center];
        let Servers::Lines(lines) = &mut station.servers else {
            return;
        };
        let mut context = Context {
            now: self.now,
            work: lines.work_clock(self.now),
            center: &plan.network.centers[center],
            rules: &plan.rules[center],
            behind: &self.behind,
            cells: &mut station.cells,
            waits: &mut station.waits,
            channels: &mut self.channels,
            alarms: &mut self.alarms,
            random: &mut station.random,
        };
        let change = action(lines, &mut context);
        let jobs = station.census.jobs.wrapping_add_signed(change);
        station.census.set(jobs, self.now);
        self.calendar.schedule(center, lines.pace(jobs, &context));
        if station.has_sequels {
            if change < 0 && !station.outside.is_empty() {
                self.vacancies.push_front(Vacancy::Center(center));
            }
            self.schedule_alarms(plan);
        }
    }
}
