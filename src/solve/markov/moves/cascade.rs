//! One instant, followed through every random branch to the states in which it can end.
//!
//! The state is changed in place on the way down a branch, and put back on the way up. What remains
//! to be done is a list on the call stack, so that each branch goes on with the same rest.

use super::event::{Listener, Tag, Tagging};
use super::parts::{Layout, Parts, Tables};
use crate::solve::markov::error::ChainError;
use crate::solve::markov::routes::Hop;
use crate::solve::markov::states::{Change, Departure, Job, Operation, Traveller};

/// The most steps that may be under way at once, which bounds the call stack.
const MOST_NESTED: u32 = 300;
/// The most steps that one state may take, over all its branches.
const MOST_STEPS: u32 = 1_000_000;

/// Something that remains to be done in this instant.
#[derive(Clone, Copy)]
pub(super) enum Step<'p> {
    /// A source sends this many more jobs of a batch.
    Batch {
        origin: usize,
        left: usize,
    },
    /// A new job of this class sets out.
    Start {
        origin: usize,
    },
    /// A job that has finished or is lost goes back to its reference station.
    Return {
        origin: usize,
    },
    /// The job is lost, and gives up the regions of `center`.
    Lose {
        job: Job,
        center: usize,
    },
    /// The job goes from the regions of one center to those of its next.
    Cross {
        traveller: Traveller,
        from: usize,
        class: u16,
        restarts: bool,
    },
    /// A job of `class` gives up these places, the last first. Each `is_offered` to a waiting job
    /// at once.
    Leave {
        class: u16,
        regions: &'p [usize],
        is_offered: bool,
    },
    /// The job has places in `depth` of the regions of its center, and goes on.
    Enter {
        traveller: Traveller,
        depth: usize,
    },
    /// The region lets in one job, if it can. Any more follow in vanishing states.
    AdmitToRegion {
        region: usize,
    },
    /// The center lets in those who wait for a place, while it has one.
    AdmitToCenter {
        center: usize,
    },
    Operate {
        center: usize,
        operation: Operation,
    },
    /// A fork sends these tasks, which are like `task` but for their class.
    Send {
        task: Job,
        tasks: &'p [Hop],
    },
}

pub(super) struct Agenda<'r, 'p>(pub Step<'p>, pub Rest<'r, 'p>);

pub(super) type Rest<'r, 'p> = Option<&'r Agenda<'r, 'p>>;

pub(super) struct Cascade<'p, 'a, L> {
    pub layout: &'p Layout<'a>,
    pub tables: &'p mut Tables<'a>,
    pub state: &'p mut [u32],
    pub listener: &'p mut L,
    nested: u32,
    steps: u32,
}

impl<'a> Parts<'a> {
    /// Tells `listener` of every move out of `state`, which is changed on the way and then put
    /// back.
    #[inline]
    pub(in crate::solve::markov) fn moves(
        &mut self,
        state: &mut [u32],
        listener: &mut impl Listener,
    ) -> Result<(), ChainError> {
        let mut cascade = Cascade::new(self, state, listener);
        cascade.all_moves();
        cascade.end()
    }
}

impl<'p, 'a, L: Listener> Cascade<'p, 'a, L> {
    pub fn new(parts: &'p mut Parts<'a>, state: &'p mut [u32], listener: &'p mut L) -> Self {
        Self {
            layout: &parts.layout,
            tables: &mut parts.tables,
            state,
            listener,
            nested: 0,
            steps: 0,
        }
    }

    /// Whether every branch came to an end.
    pub fn end(self) -> Result<(), ChainError> {
        match self.steps < MOST_STEPS {
            true => Ok(()),
            false => Err(ChainError::EndlessInstant),
        }
    }

    #[inline]
    fn all_moves(&mut self) {
        let mut is_vanishing = false;
        if self.layout.has_vanishing_states {
            if let Some(region) = self.tables.admitting(self.state) {
                return self.admit_to_region(region, None, 1.0);
            }
            is_vanishing = self.tables.ends_a_service(self.state);
        }
        for center in 0..self.tables.stations.len() {
            let local = self.state[center];
            let station = &mut self.tables.stations[center];
            if local == 0 || is_vanishing && !station.summaries[local as usize].is_vanishing {
                continue;
            }
            let admit = Agenda(Step::AdmitToCenter { center }, None);
            let rest = self.tables.entrances[center].is_some().then_some(&admit);
            for index in station.own_moves(local) {
                let change = self.tables.stations[center].moves[index];
                self.state[center] = change.next;
                match change.departure {
                    None => self.settle(change.weight),
                    Some(Departure::Served(job)) => self.depart(job, center, rest, change.weight),
                    Some(Departure::Abandoned(job)) => {
                        self.lose_at(job, center, rest, change.weight)
                    }
                }
            }
            self.state[center] = local;
        }
    }

    /// Goes on with `rest`.
    #[inline(always)]
    pub fn then(&mut self, rest: Rest<'_, 'p>, rate: f64) {
        match rest {
            None => self.settle(rate),
            Some(&Agenda(step, rest)) => self.perform(step, rest, rate),
        }
    }

    /// Goes on with `rest`, while the part at `slot` is in the local state `local`.
    pub fn then_with(&mut self, slot: usize, local: u32, rest: Rest<'_, 'p>, rate: f64) {
        self.with(slot, local, |cascade| cascade.then(rest, rate));
    }

    pub fn with(&mut self, slot: usize, local: u32, go_on: impl FnOnce(&mut Self)) {
        let before = std::mem::replace(&mut self.state[slot], local);
        go_on(self);
        self.state[slot] = before;
    }

    pub fn perform(&mut self, step: Step<'p>, rest: Rest<'_, 'p>, rate: f64) {
        if self.nested == MOST_NESTED || self.steps >= MOST_STEPS {
            self.steps = MOST_STEPS;
            return;
        }
        self.nested += 1;
        self.steps += 1;
        match step {
            Step::Batch { origin, left } => self.send_batch(origin, left, rest, rate),
            Step::Start { origin } => self.start(origin, rest, rate),
            Step::Return { origin } => self.return_to_reference(origin, rest, rate),
            Step::Lose { job, center } => self.lose_at(job, center, rest, rate),
            Step::Cross {
                traveller,
                from,
                class,
                restarts,
            } => {
                self.cross(traveller, from, class, restarts, rest, rate);
            }
            Step::Leave {
                class,
                regions,
                is_offered,
            } => {
                self.leave(class, regions, is_offered, rest, rate);
            }
            Step::Enter { traveller, depth } => self.enter(traveller, depth, rest, rate),
            Step::AdmitToRegion { region } => self.admit_to_region(region, rest, rate),
            Step::AdmitToCenter { center } => self.admit_to_center(center, rest, rate),
            Step::Operate { center, operation } => self.operate(center, operation, rest, rate),
            Step::Send { task, tasks } => self.send_tasks(task, tasks, rest, rate),
        }
        self.nested -= 1;
    }

    pub fn operate(&mut self, center: usize, operation: Operation, rest: Rest<'_, 'p>, rate: f64) {
        for index in self.tables.stations[center].results(self.state[center], operation) {
            let change = self.tables.stations[center].moves[index];
            self.then_with(center, change.next, rest, rate * change.weight);
        }
    }

    pub fn change_gate(&mut self, region: usize, change: Change, rest: Rest<'_, 'p>, rate: f64) {
        let slot = self.tables.gate_slot(region);
        let next = self.tables.gates[region].after(self.state[slot], change);
        self.then_with(slot, next, rest, rate);
    }

    /// Goes on with `job` as it is and, if it is one that `tagging` asks for, also with it tagged.
    #[inline(always)]
    pub fn maybe_tag(&mut self, tagging: Tagging, job: Job, go_on: impl Fn(&mut Self, Job)) {
        if self.layout.tagging == Some(tagging) && Tag::of(self.state) == Tag::NotYet {
            let is_tagged = true;
            self.with_tag(Tag::Present, |cascade| {
                go_on(cascade, Job { is_tagged, ..job })
            });
        }
        go_on(self, job);
    }

    /// Goes on, with `tag` as the end of `job` if that is the tagged one.
    #[inline(always)]
    pub fn end_tag(&mut self, job: Job, tag: Tag, go_on: impl FnOnce(&mut Self)) {
        match job.is_tagged {
            true => self.with_tag(tag, go_on),
            false => go_on(self),
        }
    }

    fn with_tag(&mut self, tag: Tag, go_on: impl FnOnce(&mut Self)) {
        self.with(self.state.len() - 1, tag.number(), go_on);
    }

    /// The instant is over.
    #[inline(always)]
    fn settle(&mut self, rate: f64) {
        if self.layout.tagging.is_none() && self.tables.families.is_none() {
            self.listener.reach(self.state, rate);
        } else {
            self.settle_in_one_form(rate);
        }
    }

    /// Drops ended families, and all that no longer matters once the tagged job is through.
    fn settle_in_one_form(&mut self, rate: f64) {
        let mut tag = self.layout.tagging.map(|_| Tag::of(self.state));
        if let Some(Tagging::Wait { center }) = self.layout.tagging {
            let local = self.state[center] as usize;
            if self.tables.stations[center].summaries[local].serves_tagged {
                tag = Some(Tag::served_at(center));
            }
        }
        match tag {
            Some(Tag::NotYet) => {}
            Some(end @ (Tag::Lost | Tag::Through { .. })) => {
                let mut state = vec![0; self.state.len() - 1];
                state.push(end.number());
                self.listener.reach(&state, rate);
            }
            Some(Tag::Present) | None => match self.tables.without_ended_families(self.state) {
                Some(state) => self.listener.reach(&state, rate),
                None => self.listener.reach(self.state, rate),
            },
        }
    }
}
