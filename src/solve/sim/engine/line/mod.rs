//! One line with its servers, under each discipline.
//!
//! Lines keep their appointments on the center's work clock, which runs at the speed of one server.
//! So a change of speed moves no appointment.

mod bulk;
mod pool;
mod ranked;
mod sharing;

use super::{Cell, Channel, Job};
use crate::model::Discipline;
use crate::model::network::Center;
use crate::solve::sim::plan::Rules;
use crate::solve::sim::random::Random;

/// What a line needs of the world around it.
pub(super) struct Context<'a> {
    pub now: f64,
    /// The center's work clock.
    pub work: f64,
    pub center: &'a Center,
    pub rules: &'a Rules,
    /// By class: whether it is behind its goal.
    pub behind: &'a [bool],
    /// This center's, by class.
    pub cells: &'a mut [Cell],
    pub channels: &'a mut [Channel],
    pub random: &'a mut Random,
}

impl Context<'_> {
    #[inline(always)]
    fn draw_service(&mut self, job: Job) -> f64 {
        let cell = &mut self.cells[job.class()];
        let work = cell.draw(self.random);
        cell.work += work;
        work
    }
}

/// Who leaves a line in one event.
pub(super) enum Departure {
    None,
    Job(Job),
    Batch(Vec<Job>),
}

impl Departure {
    #[inline(always)]
    pub fn jobs(&self) -> usize {
        match self {
            Self::None => 0,
            Self::Job(_) => 1,
            Self::Batch(jobs) => jobs.len(),
        }
    }
}

#[derive(Clone)]
pub(super) enum Line {
    Ranked(ranked::Ranked),
    Sharing(sharing::Sharing),
    Bulk(bulk::Bulk),
}

impl Line {
    pub fn new(center: &Center, rules: &Rules) -> Self {
        let servers = center.line_layout().1;
        match center.discipline {
            Discipline::ProcessorSharing | Discipline::BiasedSharing | Discipline::Delay => {
                Self::Sharing(sharing::Sharing::new(servers, rules))
            }
            Discipline::Bulk(_) => Self::Bulk(bulk::Bulk::new(servers)),
            _ => Self::Ranked(ranked::Ranked::new(servers, &center.discipline, rules)),
        }
    }

    /// Takes a job in, and says whether it found every server busy.
    #[inline]
    pub fn admit(&mut self, job: Job, context: &mut Context) -> bool {
        match self {
            Self::Ranked(line) => line.admit(job, context),
            Self::Sharing(line) => line.admit(job, context),
            Self::Bulk(line) => line.admit(job, context),
        }
    }

    /// The work clock's reading at the line's next event.
    #[inline]
    pub fn due(&self) -> f64 {
        match self {
            Self::Ranked(line) => line.due(),
            Self::Sharing(line) => line.due(),
            Self::Bulk(line) => line.due(),
        }
    }

    /// Carries out the event that is due.
    #[inline(always)]
    pub fn fire(&mut self, context: &mut Context) -> Departure {
        match self {
            Self::Ranked(line) => line.fire(context).map_or(Departure::None, Departure::Job),
            Self::Sharing(line) => line.fire(context).map_or(Departure::None, Departure::Job),
            Self::Bulk(line) => line.fire(context).map_or(Departure::None, Departure::Batch),
        }
    }

    /// Reconsiders whom to serve after a class has fallen behind its goal or caught up.
    pub fn reconsider(&mut self, context: &mut Context) {
        match self {
            Self::Ranked(line) => line.reconsider(context),
            Self::Sharing(line) => line.reconsider(context),
            Self::Bulk(_) => {}
        }
    }

    /// Shows each job in service with the server time that it has used but that is not yet in its cell.
    pub fn each_serving(&self, now: f64, show: &mut impl FnMut(Job, f64)) {
        match self {
            Self::Ranked(line) => line.serving(now).for_each(|(job, busy)| show(job, busy)),
            Self::Sharing(line) => line.serving(now).for_each(|(job, busy)| show(job, busy)),
            Self::Bulk(line) => line.serving(now).for_each(|(job, busy)| show(job, busy)),
        }
    }

    /// The jobs that wait, the next to be served first.
    pub fn waiting(&self, rules: &Rules, behind: &[bool]) -> Vec<Job> {
        match self {
            Self::Ranked(line) => line.waiting(rules, behind),
            Self::Sharing(_) => Vec::new(),
            Self::Bulk(line) => line.waiting(),
        }
    }
}
