//! Full centers: overflow, loss, waiting outside, blocking after service, and deadlock.

use super::job::{Job, Place};
use super::state::Engine;
use super::station::{Entrant, Seat, Servers};
use crate::model::WhenFull;
use crate::solve::sim::plan::{Plan, Step};

impl Engine {
    /// A job that holds no server finds `center` full.
    pub(super) fn find_full(&mut self, plan: &Plan, job: Job, from: Place, center: usize) {
        let details = &plan.network.centers[center];
        let is_lost = match details.when_full {
            WhenFull::Drop => true,
            WhenFull::Wait => false,
            WhenFull::Block => from == Place::Source && !plan.is_closed(job.origin()),
        };
        if let Some(overflow) = details.overflow {
            self.turn_away(&job, center);
            self.send(plan, job, from, overflow);
        } else if is_lost {
            self.turn_away(&job, center);
            self.lose(plan, job, from);
        } else {
            self.record(&job, from, Place::Center(center));
            if self.balks(plan, &job, center, self.stations[center].capacity) {
                return self.lose(plan, job, Place::Center(center));
            }
            self.stations[center].outside.push_back(Entrant {
                job,
                seat: None,
                since: self.now,
            });
        }
    }

    fn turn_away(&mut self, job: &Job, center: usize) {
        let station = &mut self.stations[center];
        station.waits.cohorts.count(self.now, |sums| {
            sums.arrived += 1.0;
            sums.lost += 1.0;
        });
        let sums = &mut station.cells[job.class()].sums;
        sums.arrived += 1.0;
        sums.turned_away += 1.0;
    }

    /// A served job moves on, or stays in its seat if its next center is full and blocks.
    pub(super) fn leave_or_block(&mut self, plan: &Plan, mut job: Job, seat: Seat) {
        let from = Place::Center(seat.center);
        let cell = &mut self.stations[seat.center].cells[seat.class];
        cell.sums.served += 1.0;
        let mut step = cell.way.next(&plan.router, &mut job);
        if let Step::Balance(balancer) = step {
            // The job does not count itself, as it would not after leaving.
            self.stations[seat.center].census.jobs -= 1;
            step = Step::to(self.balance(balancer), seat.class);
            self.stations[seat.center].census.jobs += 1;
        }
        if let Step::To { center, class } = step
            && let Some(blocker) = self.blocker(plan, &job, from, center.into())
        {
            job.class = class;
            let mut center = usize::from(center);
            while let Some(next) = plan.network.centers[center].overflow {
                self.turn_away(&job, center);
                center = next;
            }
            if self.balks(plan, &job, blocker, self.stations[blocker].capacity) {
                self.vacate(plan, seat);
                return self.lose(plan, job, from);
            }
            self.stations[seat.center].blocked.change(1.0, self.now);
            let seat = Some(seat);
            self.stations[blocker].outside.push_back(Entrant {
                job,
                seat,
                since: self.now,
            });
        } else {
            self.vacate(plan, seat);
            self.take(plan, job, from, step);
        }
    }

    /// The center that blocks a job on its way to `center`: the last that it can overflow to.
    fn blocker(&self, plan: &Plan, job: &Job, from: Place, mut center: usize) -> Option<usize> {
        while self.is_full_for(plan, job, from, center) {
            let details = &plan.network.centers[center];
            match details.overflow {
                Some(next) => center = next,
                None => return (details.when_full == WhenFull::Block).then_some(center),
            }
        }
        None
    }

    fn vacate(&mut self, plan: &Plan, seat: Seat) {
        self.stations[seat.center].cells[seat.class]
            .queue
            .change(-1.0, self.now);
        self.operate(plan, seat.center, |lines, context| {
            lines.on_line(seat.line, |line| line.release(seat.server, context));
            lines.shorten(seat.line, 1);
            context.waits.complete(seat.arrived, context.now, 0.0);
            -1
        });
    }

    /// Gives the free places of `center` to the jobs that have waited longest.
    pub(super) fn let_in(&mut self, plan: &Plan, center: usize) {
        while self.stations[center].census.jobs < self.stations[center].capacity
            && let Some(Entrant {
                mut job,
                seat,
                since,
            }) = self.stations[center].outside.pop_front()
        {
            if let Some(seat) = seat {
                let from = Place::Center(seat.center);
                self.stations[seat.center].blocked.change(-1.0, self.now);
                self.vacate(plan, seat);
                let Some(inside) = self.pass_gates(plan, job, from, center) else {
                    continue;
                };
                job = inside;
                self.record(&job, from, Place::Center(center));
            }
            self.stations[center].waits.spent_outside = Some(self.now - since);
            self.admit(plan, job, center);
            self.stations[center].waits.spent_outside = None;
        }
    }

    /// A cycle of full centers in which each waits for the next, and no job can ever move.
    pub fn deadlock(&self, plan: &Plan) -> Option<Vec<usize>> {
        if !plan.can_block {
            return None;
        }
        // The wait-for graph: an edge leads from a center to one that blocks a job of it.
        let mut edges = Vec::new();
        for (center, station) in self.stations.iter().enumerate() {
            let seats = station.outside.iter().filter_map(|entrant| entrant.seat);
            edges.extend(seats.map(|seat| (seat.center, center)));
        }
        let mut is_stuck = vec![false; self.stations.len()];
        edges.sort_unstable();
        edges.dedup();
        for &(center, _) in &edges {
            if let Servers::Lines(lines) = &self.stations[center].servers {
                is_stuck[center] = !lines.lines.iter().any(|line| line.can_progress());
            }
        }
        // A center that waits for one that can move will move too.
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for &(from, to) in edges.iter().rev() {
                if is_stuck[from] && !is_stuck[to] {
                    is_stuck[from] = false;
                    has_changed = true;
                }
            }
        }
        let mut path = vec![is_stuck.iter().position(|stuck| *stuck)?];
        loop {
            let last = path[path.len() - 1];
            let next = edges.iter().find(|edge| edge.0 == last)?.1;
            if let Some(start) = path.iter().position(|&center| center == next) {
                return Some(path.split_off(start));
            }
            path.push(next);
        }
    }
}
