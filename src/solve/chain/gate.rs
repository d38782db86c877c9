//! One region's local states: who is inside, and who waits to enter.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Order;
use super::runs::Numbered;
use crate::model::network::Region;

/// A job on its way to a center.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Traveller {
    pub class: u16,
    pub to: u16,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Occupancy {
    /// By class.
    inside: Vec<u32>,
    /// Runs of jobs that are alike, oldest first.
    pub waiting: Vec<(Traveller, u32)>,
}

/// A waiting job that may be let in next, the local state after that, and the probability.
type Admission = (Traveller, u32, f64);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Change {
    Enter(u16),
    Leave(u16),
    Wait(Traveller),
}

pub(super) struct Gate<'a> {
    pub region: &'a Region,
    order: Order,
    pub states: Numbered<Occupancy>,
    changes: FxHashMap<(u32, Change), u32>,
    admissions: FxHashMap<u32, Rc<[Admission]>>,
}

impl<'a> Gate<'a> {
    pub fn new(region: &'a Region, order: Order) -> Self {
        let states = Numbered::new(Occupancy { inside: vec![0; region.sizes.len()], waiting: Vec::new() });
        Self { region, order, states, changes: FxHashMap::default(), admissions: FxHashMap::default() }
    }

    pub fn bytes(&self) -> usize {
        self.states.len() * (200 + 4 * self.region.sizes.len()) + 48 * self.changes.len() + 96 * self.admissions.len()
    }

    fn has_room(&self, occupancy: &Occupancy, class: u16) -> bool {
        let sizes = occupancy.inside.iter().enumerate().map(|(c, jobs)| f64::from(*jobs) * self.region.mean_size(c));
        self.region.fits(sizes.sum::<f64>() + self.region.mean_size(class.into()))
    }

    /// Whether a newcomer goes straight in; it never overtakes.
    pub fn is_open_to(&self, state: u32, class: u16) -> bool {
        let occupancy = self.states.get(state);
        occupancy.waiting.is_empty() && self.has_room(occupancy, class)
    }

    pub fn after(&mut self, state: u32, change: Change) -> u32 {
        *self.changes.entry((state, change)).or_insert_with(|| {
            let mut next = self.states.get(state).clone();
            match change {
                Change::Enter(class) => next.inside[usize::from(class)] += 1,
                Change::Leave(class) => next.inside[usize::from(class)] -= 1,
                Change::Wait(job) => {
                    let place = match self.order {
                        Order::Arrival => next.waiting.len(),
                        Order::Random => next.waiting.partition_point(|run| run.0 <= job),
                    };
                    match next.waiting[..place].last_mut() {
                        Some(run) if run.0 == job => run.1 += 1,
                        _ => next.waiting.insert(place, (job, 1)),
                    }
                }
            }
            self.states.number(next)
        })
    }

    /// Who may be let in next; nobody, if one of those who could be first in line does not fit.
    pub fn admissions(&mut self, state: u32) -> Rc<[Admission]> {
        if let Some(known) = self.admissions.get(&state) {
            return known.clone();
        }
        let occupancy = self.states.get(state).clone();
        let heads = if self.order == Order::Arrival { 1 } else { usize::MAX };
        let heads = &occupancy.waiting[..heads.min(occupancy.waiting.len())];
        let all_fit = heads.iter().all(|run| self.has_room(&occupancy, run.0.class));
        let total: f64 = heads.iter().map(|run| f64::from(run.1)).sum();
        let admit = |(index, &(job, count)): (usize, &(Traveller, u32))| {
            let mut next = occupancy.clone();
            next.inside[usize::from(job.class)] += 1;
            next.waiting[index].1 -= 1;
            next.waiting.retain(|run| run.1 > 0);
            (job, self.states.number(next), f64::from(count) / total)
        };
        let found: Rc<[Admission]> = heads.iter().enumerate().filter(|_| all_fit).map(admit).collect();
        self.admissions.insert(state, found.clone());
        found
    }
}
