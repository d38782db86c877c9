//! A job comes to a center: through the gates of its regions, past its capacity, into its line.

use super::cascade::{Agenda, Cascade, Rest, Step};
use super::event::{Event, Listener, Reception, Tag, Tagging};
use crate::model::{Discipline, WhenFull};
use crate::solve::markov::states::{Change, Entrant, Job, Operation, TaskEnd, Traveller};

impl<'p, L: Listener> Cascade<'p, '_, L> {
    pub fn jobs_at(&self, center: usize) -> u32 {
        self.tables.stations[center].summaries[self.state[center] as usize].seen
    }

    fn is_open(&self, job: Job) -> bool {
        let classes = &self.layout.closed.network.classes;
        classes[job.origin()].workload.is_open()
    }

    fn is_at_capacity(&self, center: usize) -> bool {
        self.tables.stations[center].summaries[self.state[center] as usize].is_full
    }

    /// Whether `center` has no place for `job`, which overtakes no one who waits for a place.
    pub fn is_full(&self, center: usize, job: Job) -> bool {
        let entrance = self.tables.entrances[center].as_ref();
        let others_wait = entrance.is_some_and(|entrance| self.state[entrance.slot] != 0);
        (others_wait || self.is_at_capacity(center))
            && (self.is_open(job) || self.layout.routes.limits_closed[center])
    }

    #[inline(always)]
    pub fn receive(&mut self, traveller: Traveller, reception: Reception, rate: f64) {
        let event = Event::AtCenter {
            center: traveller.to(),
            job: traveller.job,
            reception,
        };
        self.listener.note(event, rate);
    }

    /// The job has places in `depth` of the regions of its center, and goes on.
    #[inline(always)]
    pub fn enter(&mut self, traveller: Traveller, depth: usize, rest: Rest<'_, 'p>, rate: f64) {
        if self.layout.is_always_open[traveller.to()] && self.layout.tagging.is_none() {
            self.join(traveller, false, rest, rate);
        } else {
            self.pass_gate(traveller, depth, rest, rate);
        }
    }

    fn pass_gate(&mut self, traveller: Traveller, depth: usize, rest: Rest<'_, 'p>, rate: f64) {
        let job = traveller.job;
        let regions = &self.layout.routes.regions[traveller.to()];
        let Some(&region) = regions.get(depth) else {
            return self.arrive(traveller, rest, rate);
        };
        let gate = &self.tables.gates[region];
        let has_room = gate.is_open_to(self.state[self.tables.gate_slot(region)], job.class);
        let is_dropped = !has_room && self.is_open(job) && gate.region.when_full == WhenFull::Drop;
        self.listener.note(
            Event::AtRegion {
                region,
                job,
                is_dropped,
            },
            rate,
        );
        if has_room {
            let onward = Agenda(
                Step::Enter {
                    traveller,
                    depth: depth + 1,
                },
                rest,
            );
            self.change_gate(region, Change::Enter(job.class), Some(&onward), rate);
        } else if is_dropped {
            self.lose(job, &regions[..depth], rest, rate);
        } else {
            self.change_gate(region, Change::Wait(traveller), rest, rate);
        }
    }

    pub fn admit_to_region(&mut self, region: usize, rest: Rest<'_, 'p>, rate: f64) {
        let slot = self.tables.gate_slot(region);
        let local = self.state[slot];
        if !self.tables.gates[region].is_admitting[local as usize] {
            return self.then(rest, rate);
        }
        for admission in self.tables.gates[region].admissions(local).iter() {
            let traveller = admission.traveller;
            let regions = &self.layout.routes.regions[traveller.to()];
            let outer = regions.iter().take_while(|other| **other != region).count();
            self.with(slot, admission.next, |cascade| {
                cascade.pass_gate(traveller, outer + 1, rest, rate * admission.probability);
            });
        }
    }

    /// The job is in all the regions of its center.
    fn arrive(&mut self, traveller: Traveller, rest: Rest<'_, 'p>, rate: f64) {
        let job = traveller.job;
        let to = traveller.to();
        let center = &self.layout.closed.network.centers[to];
        match center.discipline {
            Discipline::Fork => return self.fork(job, to, rest, rate),
            Discipline::Join => return self.end_task(job, TaskEnd::Joined, rest, rate),
            _ if !self.is_full(to, job) => return self.balk_or_join(traveller, rest, rate),
            _ => {}
        }
        let is_lost = match center.when_full {
            WhenFull::Drop => true,
            WhenFull::Wait => false,
            // It has no server to stay on, so it comes from outside.
            WhenFull::Block => self.is_open(job),
        };
        if let Some(overflow) = center.overflow {
            self.receive(traveller, Reception::Full, rate);
            self.cross(
                Traveller::new(job, overflow),
                to,
                job.class,
                false,
                rest,
                rate,
            );
        } else if is_lost {
            self.receive(traveller, Reception::Full, rate);
            self.lose_at(job, to, rest, rate);
        } else {
            let balking = self.balking_when_full(traveller, rate);
            if balking > 0.0 {
                self.lose_at(job, to, rest, rate * balking);
            }
            if balking < 1.0 {
                self.wait_for_place(
                    Entrant { job, seat: None },
                    to,
                    rest,
                    rate * (1.0 - balking),
                );
            }
        }
    }

    /// The probability that a job balks at a full center, rather than wait for a place.
    pub fn balking_when_full(&mut self, traveller: Traveller, rate: f64) -> f64 {
        let center = &self.layout.closed.network.centers[traveller.to()];
        self.balking(traveller, center.capacity.unwrap_or(0) as usize, rate)
    }

    /// The probability that a job balks at the sight of `jobs`. Those who do are counted.
    fn balking(&mut self, traveller: Traveller, jobs: usize, rate: f64) -> f64 {
        let center = &self.layout.closed.network.centers[traveller.to()];
        let balking = center.balk_probability(traveller.job.class(), jobs);
        if balking > 0.0 {
            self.receive(traveller, Reception::Balks, rate * balking);
        }
        balking
    }

    pub fn wait_for_place(
        &mut self,
        entrant: Entrant,
        center: usize,
        rest: Rest<'_, 'p>,
        rate: f64,
    ) {
        self.maybe_tag(Tagging::Wait { center }, entrant.job, |cascade, job| {
            if let Some(entrance) = &mut cascade.tables.entrances[center] {
                let slot = entrance.slot;
                let next = entrance.with(cascade.state[slot], Entrant { job, ..entrant });
                cascade.then_with(slot, next, rest, rate);
            }
        });
    }

    pub fn admit_to_center(&mut self, center: usize, rest: Rest<'_, 'p>, rate: f64) {
        let has_room = !self.is_at_capacity(center);
        let entrance = self.tables.entrances[center].as_mut().filter(|_| has_room);
        let first = entrance.and_then(|line| Some((line.slot, line.first(self.state[line.slot])?)));
        let Some((slot, (entrant, next))) = first else {
            return self.then(rest, rate);
        };
        let traveller = Traveller::new(entrant.job, center);
        let again = Agenda(Step::AdmitToCenter { center }, rest);
        self.with(slot, next, |cascade| {
            let Some(seat) = entrant.seat else {
                return cascade.join(traveller, true, Some(&again), rate);
            };
            // The place that it leaves may in turn unblock a job further back.
            let from = usize::from(seat.center);
            let further_back = Agenda(Step::AdmitToCenter { center: from }, Some(&again));
            let unblock = Step::Operate {
                center: from,
                operation: Operation::Unblock {
                    job: seat.job,
                    to: traveller.to,
                },
            };
            cascade.join(
                traveller,
                true,
                Some(&Agenda(unblock, Some(&further_back))),
                rate,
            );
        });
    }

    pub fn balk_or_join(&mut self, traveller: Traveller, rest: Rest<'_, 'p>, rate: f64) {
        let center = traveller.to();
        let jobs = self.jobs_at(center) as usize;
        let balking = self.balking(traveller, jobs, rate);
        if balking > 0.0 {
            self.lose_at(traveller.job, center, rest, rate * balking);
        }
        if balking < 1.0 {
            self.maybe_tag(Tagging::Wait { center }, traveller.job, |cascade, job| {
                cascade.join(
                    Traveller::new(job, center),
                    false,
                    rest,
                    rate * (1.0 - balking),
                );
            });
        }
    }

    /// The job takes its place at its center. It `has_waited` if it was kept outside.
    #[inline(always)]
    pub fn join(&mut self, traveller: Traveller, has_waited: bool, rest: Rest<'_, 'p>, rate: f64) {
        let center = traveller.to();
        let local = self.state[center];
        for index in self.tables.stations[center].arrivals(local, traveller.job) {
            let change = self.tables.stations[center].moves[index];
            let rate = rate * change.weight;
            let reception = match change.waits || has_waited {
                true => Reception::Waits,
                false => Reception::Served,
            };
            self.receive(traveller, reception, rate);
            self.state[center] = change.next;
            if traveller.job.is_tagged && self.ends_tagged_wait(center) {
                // Its wait is over even if it is preempted in the same instant.
                self.end_tag(traveller.job, Tag::served_at(center), |cascade| {
                    cascade.then(rest, rate)
                });
            } else {
                self.then(rest, rate);
            }
        }
        self.state[center] = local;
    }

    fn ends_tagged_wait(&self, center: usize) -> bool {
        self.layout.tagging == Some(Tagging::Wait { center })
            && self.tables.stations[center].summaries[self.state[center] as usize].serves_tagged
    }
}
