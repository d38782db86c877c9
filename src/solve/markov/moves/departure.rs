//! A job leaves a center or its reference station: it picks a way on, finishes, or is lost.

use super::cascade::{Agenda, Cascade, Rest, Step};
use super::event::{Event, Listener, Reception, Tag, Tagging};
use crate::model::{Choose, WhenFull};
use crate::solve::markov::routes::{Balancer, Exits, Hop};
use crate::solve::markov::states::{Change, Entrant, Job, Operation, Seat, TaskEnd, Traveller};

impl<'p, L: Listener> Cascade<'p, '_, L> {
    /// `job` has been served at `center`.
    #[inline(always)]
    pub fn depart(&mut self, job: Job, center: usize, rest: Rest<'_, 'p>, rate: f64) {
        let routes = &self.layout.routes;
        if center < routes.first_reference {
            return self.route(job, Some(center), routes.after(job, center), rest, rate);
        }
        let origin = job.origin();
        let batch = &self.layout.closed.network.classes[origin].batch;
        if batch.is_empty() {
            return self.start(origin, rest, rate);
        }
        for (left, probability) in batch.iter().enumerate().filter(|size| *size.1 > 0.0) {
            let others = Agenda(Step::Batch { origin, left }, rest);
            self.start(origin, Some(&others), rate * probability);
        }
    }

    pub fn send_batch(&mut self, origin: usize, left: usize, rest: Rest<'_, 'p>, rate: f64) {
        let source = self.layout.closed.references[origin];
        let (Some(source), Some(left)) = (source, left.checked_sub(1)) else {
            return self.then(rest, rate);
        };
        let others = Agenda(Step::Batch { origin, left }, rest);
        let start = Agenda(Step::Start { origin }, Some(&others));
        self.operate(source, Operation::Withdraw, Some(&start), rate);
    }

    pub fn start(&mut self, origin: usize, rest: Rest<'_, 'p>, rate: f64) {
        let exits = &self.layout.routes.starts[origin];
        let job = Job::new(origin);
        // Without thinking, a job that visits nothing is followed at once by another. So a
        // geometric number of those finish before one enters.
        let mut rate = rate;
        if exits.finish > 0.0 && self.layout.closed.references[origin].is_none() {
            rate /= 1.0 - exits.finish;
            let center = None;
            self.listener
                .note(Event::Finishes { center, job }, rate * exits.finish);
        }
        self.maybe_tag(Tagging::Response { origin }, job, |cascade, job| {
            cascade.route(job, None, exits, rest, rate);
        });
    }

    pub fn return_to_reference(&mut self, origin: usize, rest: Rest<'_, 'p>, rate: f64) {
        match self.layout.closed.references[origin] {
            Some(reference) => self.join(
                Traveller::new(Job::new(origin), reference),
                false,
                rest,
                rate,
            ),
            None => self.start(origin, rest, rate),
        }
    }

    /// Sends `job` through each of `exits`, from a center or from its start.
    #[inline(always)]
    pub fn route(
        &mut self,
        job: Job,
        from: Option<usize>,
        exits: &Exits,
        rest: Rest<'_, 'p>,
        rate: f64,
    ) {
        for hop in &exits.random {
            self.travel(job, from, hop, rest, rate * hop.probability);
        }
        if let Some(balancer) = &exits.balancer {
            self.balance(job, from, balancer, rest, rate);
        }
        let references = &self.layout.closed.references;
        if exits.finish > 0.0 && (from.is_some() || references[job.origin()].is_some()) {
            self.finish(job, from, rest, rate * exits.finish);
        }
    }

    fn balance(
        &mut self,
        job: Job,
        from: Option<usize>,
        balancer: &Balancer,
        rest: Rest<'_, 'p>,
        rate: f64,
    ) {
        let candidates = &balancer.candidates;
        let rate = rate * candidates.iter().map(|hop| hop.probability).sum::<f64>();
        let drawn = match balancer.choose {
            Choose::RoundRobin => {
                let slot = self.layout.first_turn + balancer.counter;
                let turn = self.state[slot] as usize;
                let next_turn = (turn + 1) % candidates.len();
                return self.with(slot, next_turn as u32, |cascade| {
                    cascade.travel(job, from, &candidates[turn], rest, rate);
                });
            }
            Choose::Random => 1,
            Choose::Shortest => candidates.len(),
            Choose::ShortestOf(drawn) => candidates.len().min(drawn as usize),
        };
        let lengths: Vec<u32> = candidates.iter().map(|hop| self.jobs_at(hop.to)).collect();
        for (hop, &length) in candidates.iter().zip(&lengths) {
            let probability = chance_of_shortest(&lengths, length, drawn);
            if probability > 0.0 {
                self.travel(job, from, hop, rest, rate * probability);
            }
        }
    }

    #[inline(always)]
    fn travel(&mut self, job: Job, from: Option<usize>, hop: &Hop, rest: Rest<'_, 'p>, rate: f64) {
        let traveller = Traveller::new(hop.carry(job), hop.to);
        let Some(from) = from else {
            return self.enter(traveller, 0, rest, rate);
        };
        if self.tables.stations[from].can_be_blocked() {
            self.move_on_or_block(job, from, traveller, rest, rate);
        } else {
            self.cross(traveller, from, job.class, hop.restarts, rest, rate);
        }
    }

    /// `job` is still on its server at `from`, and would go on as `traveller`.
    fn move_on_or_block(
        &mut self,
        job: Job,
        from: usize,
        traveller: Traveller,
        rest: Rest<'_, 'p>,
        rate: f64,
    ) {
        let centers = &self.layout.closed.network.centers;
        let mut tried = vec![traveller.to()];
        while let Some(&last) = tried.last().filter(|&&k| k != from && self.is_full(k, job)) {
            match centers[last].overflow {
                Some(overflow) => tried.push(overflow),
                None if centers[last].when_full == WhenFull::Block => {
                    return self.block(job, from, traveller.job, &tried, rest, rate);
                }
                None => break,
            }
        }
        let cross = Step::Cross {
            traveller,
            from,
            class: job.class,
            restarts: false,
        };
        self.operate(from, Operation::Release, Some(&Agenda(cross, rest)), rate);
    }

    /// `served` stays at `from`, until it can enter the last of the centers that it `tried` as
    /// `job`, unless it balks there.
    fn block(
        &mut self,
        served: Job,
        from: usize,
        job: Job,
        tried: &[usize],
        rest: Rest<'_, 'p>,
        rate: f64,
    ) {
        let Some((&to, overflowed)) = tried.split_last() else {
            return;
        };
        for &center in overflowed {
            self.receive(Traveller::new(job, center), Reception::Full, rate);
        }
        let balking = self.balking_when_full(Traveller::new(job, to), rate);
        if balking > 0.0 {
            let job = served;
            let lose = Agenda(Step::Lose { job, center: from }, rest);
            self.operate(from, Operation::Release, Some(&lose), rate * balking);
        }
        if balking == 1.0 {
            return;
        }
        let rate = rate * (1.0 - balking);
        let seat = Some(Seat {
            center: from as u16,
            job: served,
        });
        let stay = Step::Operate {
            center: from,
            operation: Operation::Block { to: to as u16 },
        };
        self.wait_for_place(Entrant { job, seat }, to, Some(&Agenda(stay, rest)), rate);
    }

    /// A job that was of `class` at `from` gives up the regions that it leaves, and goes on.
    #[inline(always)]
    pub fn cross(
        &mut self,
        traveller: Traveller,
        from: usize,
        class: u16,
        restarts: bool,
        rest: Rest<'_, 'p>,
        rate: f64,
    ) {
        let regions = &self.layout.routes.regions;
        let held = &regions[from];
        if from == traveller.to() && !restarts {
            // It keeps its place.
            return self.balk_or_join(traveller, rest, rate);
        }
        if held.is_empty() {
            return self.enter(traveller, 0, rest, rate);
        }
        let shared = held.iter().zip(&regions[traveller.to()]);
        let depth = shared.take_while(|(a, b)| a == b && !restarts).count();
        let enter = Agenda(Step::Enter { traveller, depth }, rest);
        self.leave(class, &held[depth..], true, Some(&enter), rate);
    }

    pub fn leave(
        &mut self,
        class: u16,
        regions: &'p [usize],
        is_offered: bool,
        rest: Rest<'_, 'p>,
        rate: f64,
    ) {
        let Some((&region, regions)) = regions.split_last() else {
            return self.then(rest, rate);
        };
        let outer = Agenda(
            Step::Leave {
                class,
                regions,
                is_offered,
            },
            rest,
        );
        let admit = Agenda(Step::AdmitToRegion { region }, Some(&outer));
        let is_offered = is_offered && self.layout.offers_at_once;
        let next = if is_offered { &admit } else { &outer };
        self.change_gate(region, Change::Leave(class), Some(next), rate);
    }

    fn finish(&mut self, job: Job, from: Option<usize>, rest: Rest<'_, 'p>, rate: f64) {
        let center = from;
        self.listener.note(Event::Finishes { center, job }, rate);
        let origin = job.origin();
        let layout = self.layout;
        let end = from.unwrap_or(layout.routes.first_reference);
        self.end_tag(
            job,
            Tag::Through {
                center: end,
                class: job.class(),
            },
            |cascade| {
                let regions = &layout.routes.regions[end][..];
                let is_held = from.is_some() && cascade.tables.stations[end].can_be_blocked();
                if regions.is_empty() && !is_held && layout.closed.references[origin].is_some() {
                    return cascade.return_to_reference(origin, rest, rate);
                }
                let back = Agenda(Step::Return { origin }, rest);
                let leave = Step::Leave {
                    class: job.class,
                    regions,
                    is_offered: true,
                };
                match is_held {
                    true => cascade.operate(
                        end,
                        Operation::Release,
                        Some(&Agenda(leave, Some(&back))),
                        rate,
                    ),
                    false => cascade.perform(leave, Some(&back), rate),
                }
            },
        );
    }

    /// `job` is lost while it holds a place in every region of `center`.
    pub fn lose_at(&mut self, job: Job, center: usize, rest: Rest<'_, 'p>, rate: f64) {
        self.lose(job, &self.layout.routes.regions[center], rest, rate);
    }

    /// `job` is lost while it holds places in `regions`. Those who wait for the places get them in
    /// vanishing states, since each of them might be lost in turn.
    pub fn lose(&mut self, job: Job, regions: &'p [usize], rest: Rest<'_, 'p>, rate: f64) {
        self.end_tag(job, Tag::Lost, |cascade| {
            if job.is_task() {
                return cascade.end_task(job, TaskEnd::Lost, rest, rate);
            }
            cascade.listener.note(Event::Lost { job }, rate);
            let back = Agenda(
                Step::Return {
                    origin: job.origin(),
                },
                rest,
            );
            cascade.leave(job.class, regions, false, Some(&back), rate);
        });
    }
}

/// The probability that one given queue of `length` is picked as the shortest of `drawn` among
/// `lengths`, drawn without replacement and with ties at random.
fn chance_of_shortest(lengths: &[u32], length: u32, drawn: usize) -> f64 {
    let all_drawn_among = |some: usize| -> f64 {
        let factor =
            |taken: usize| some.saturating_sub(taken) as f64 / (lengths.len() - taken) as f64;
        (0..drawn).map(factor).product()
    };
    let longer = lengths.iter().filter(|other| **other > length).count();
    let equal = lengths.iter().filter(|other| **other == length).count();
    (all_drawn_among(longer + equal) - all_drawn_among(longer)) / equal as f64
}
