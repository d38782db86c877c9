//! A job's way from its source, through gates and into centers, to its end.

use super::job::{Job, Place};
use super::parallel::Booking;
use super::state::{Engine, Vacancy};
use super::station::Servers;
use crate::model::{WhenFull, Workload};
use crate::solve::sim::plan::{Kind, Placement, Plan, Step};
use crate::solve::sim::scale::add_to_bin;

impl Engine {
    /// Starts a new job.
    #[inline(never)]
    pub(super) fn begin(&mut self, plan: &Plan, class: usize) {
        let mut job = Job::new(class, self.now);
        self.sources[class]
            .cohorts
            .count(self.now, |sums| sums.arrived += 1.0);
        let step = self.sources[class].way.next(&plan.router, &mut job);
        self.take(plan, job, Place::Source, step);
    }

    /// Puts initial jobs at their center, or before a region that has no room for them.
    pub(super) fn place(&mut self, plan: &Plan, placement: &Placement) {
        let &Placement {
            center,
            class,
            origin,
            jobs,
        } = placement;
        let mut job = Job::new(origin, 0.0);
        job.class = class as u16;
        job.passed = plan.router.passed_at(center, class);
        for _ in 0..jobs {
            self.open_jobs += usize::from(!plan.is_closed(origin));
            if let Some(job) = self.pass_gates(plan, job, Place::Source, center) {
                self.admit(plan, job, center);
            }
        }
    }

    #[inline(always)]
    pub(super) fn take(&mut self, plan: &Plan, mut job: Job, from: Place, step: Step) {
        let center = match step {
            Step::To { center, class } => {
                job.class = class;
                usize::from(center)
            }
            Step::Balance(balancer) => self.balance(balancer),
            Step::Finish => return self.finish(plan, job, from),
        };
        if self.stations[center].admits_all {
            self.admit(plan, job, center);
        } else {
            self.send(plan, job, from, center);
        }
    }

    #[inline(never)]
    pub(super) fn balance(&mut self, balancer: u32) -> usize {
        let stations = &self.stations;
        let jobs_at = |center: usize| stations[center].census.jobs;
        self.balancers[balancer as usize].pick(jobs_at)
    }

    /// Brings a job to `center`, if the gates on the way and the center's capacity allow.
    #[inline(never)]
    pub(super) fn send(&mut self, plan: &Plan, job: Job, from: Place, center: usize) {
        let Some(job) = self.pass_gates(plan, job, from, center) else {
            return;
        };
        if self.is_full_for(plan, &job, from, center) {
            self.find_full(plan, job, from, center);
        } else {
            self.record(&job, from, Place::Center(center));
            self.arrive(plan, job, center);
        }
    }

    /// Whether `job` finds no place at `center`. A job that comes straight back keeps its place.
    #[inline(always)]
    pub(super) fn is_full_for(&self, plan: &Plan, job: &Job, from: Place, center: usize) -> bool {
        self.stations[center].is_full()
            && from != Place::Center(center)
            && (plan.rules[center].stops_closed_jobs || !plan.is_closed(job.origin()))
    }

    /// A job that has a place at `center` balks, splits, joins or gets in line.
    #[inline(always)]
    fn arrive(&mut self, plan: &Plan, job: Job, center: usize) {
        if self.balks(plan, &job, center, self.stations[center].census.jobs) {
            self.lose(plan, job, Place::Center(center));
        } else {
            self.admit(plan, job, center);
        }
    }

    /// Draws whether `job` turns away from the `jobs` at `center`, and counts it if so.
    #[inline(always)]
    pub(super) fn balks(&mut self, plan: &Plan, job: &Job, center: usize, jobs: usize) -> bool {
        let details = &plan.network.centers[center];
        if details.balk(job.class()).is_empty() {
            return false;
        }
        let station = &mut self.stations[center];
        let cell = &mut station.cells[job.class()];
        let balks = cell
            .impatience
            .happens(details.balk_probability(job.class(), jobs));
        if balks {
            cell.sums.arrived += 1.0;
            cell.sums.abandoned += 1.0;
            station.balked += 1.0;
            station.waits.cohorts.count(self.now, |sums| {
                sums.arrived += 1.0;
                sums.abandoned += 1.0;
            });
        }
        balks
    }

    #[inline(always)]
    pub(super) fn admit(&mut self, plan: &Plan, mut job: Job, center: usize) {
        let now = self.now;
        let station = &mut self.stations[center];
        if matches!(station.servers, Servers::Lines(_) | Servers::None) {
            return self.admit_elsewhere(plan, job, center);
        }
        let cell = &mut station.cells[job.class()];
        let service = cell.enter(now);
        let begins = station.backlog.add(now, service, cell);
        // The whole service is booked ahead; a reading takes back what is still to come.
        cell.sums.busy += service;
        job.in_service += service;
        let Booking { begins, waits, due } = match &mut station.servers {
            Servers::Single(single) => Booking {
                begins,
                waits: station.census.jobs > 0,
                due: single.push(job, begins + service),
            },
            Servers::Parallel(parallel) => parallel.push(job, service, now, &mut station.random),
            Servers::Lines(_) | Servers::None => return,
        };
        self.calendar.schedule(center, due);
        station.waited += u64::from(waits);
        station.census.set(station.census.jobs + 1, now);
        if station.waits.is_kept {
            station.waits.admit(now, waits);
            station.waits.record(now, begins);
            station.waits.complete(now, begins + service, service);
        }
    }

    #[inline(never)]
    fn admit_elsewhere(&mut self, plan: &Plan, job: Job, center: usize) {
        match plan.rules[center].kind {
            Kind::Fork => return self.fork(plan, job, center),
            Kind::Join => return self.join(plan, job, center),
            _ => {}
        }
        let station = &mut self.stations[center];
        let cell = &mut station.cells[job.class()];
        let service = cell.enter(self.now);
        station.backlog.add(self.now, service, cell);
        let mut waits = false;
        self.operate(plan, center, |lines, context| {
            waits = lines.admit(job, service, context) || context.waits.spent_outside.is_some();
            context.waits.admit(context.now, waits);
            1
        });
        self.stations[center].waited += u64::from(waits);
    }

    /// Takes a job through the gates on its way to `center`, unless one holds it back or drops it.
    #[inline(always)]
    pub(super) fn pass_gates(
        &mut self,
        plan: &Plan,
        mut job: Job,
        from: Place,
        center: usize,
    ) -> Option<Job> {
        let regions = &plan.network.regions;
        self.leave_regions(&mut job, |region| regions[region].holds[center]);
        let around = &plan.rules[center].regions;
        // Tasks share their job's room in the regions around their fork.
        let shared = job.family.map_or(0, |family| {
            let fork = self.families[family].fork;
            around
                .iter()
                .take_while(|&&region| regions[region].holds[fork])
                .count()
        });
        for &index in around
            .iter()
            .skip(shared + usize::from(self.regions.depth(&job)))
        {
            let region = &regions[index];
            let gate = &mut self.regions.gates[index];
            let size = gate.arrive(region, job.class());
            if gate.admits(region, job.class(), size) {
                self.regions.enter(&mut job, index, size);
                continue;
            }
            if region.when_full == WhenFull::Drop && !plan.is_closed(job.origin()) {
                gate.classes[job.class()].sums.dropped += 1.0;
                self.lose(plan, job, from);
            } else {
                gate.push(job, center, size, self.now);
                self.record(&job, from, Place::Gate(index));
            }
            return None;
        }
        Some(job)
    }

    /// Lets waiting jobs into a region that others have left.
    pub(super) fn open_gate(&mut self, plan: &Plan, index: usize) {
        let region = &plan.network.regions[index];
        while let Some(mut applicant) = self.regions.gates[index].pop(region, self.now) {
            self.regions
                .enter(&mut applicant.job, index, applicant.size);
            self.send(plan, applicant.job, Place::Gate(index), applicant.center);
        }
    }

    #[inline(always)]
    pub(super) fn leave_regions(&mut self, job: &mut Job, stays: impl Fn(usize) -> bool) {
        let freed = |region| self.vacancies.push_back(Vacancy::Region(region));
        self.regions.leave(job, stays, freed);
    }

    #[inline(never)]
    pub(super) fn lose(&mut self, plan: &Plan, mut job: Job, from: Place) {
        self.leave_regions(&mut job, |_| false);
        self.record(&job, from, Place::Lost);
        if let Some(family) = job.family {
            return self.lose_task(plan, family);
        }
        let source = &mut self.sources[job.origin()];
        source.sums.lost += 1.0;
        source.cohorts.count(job.born, |sums| sums.lost += 1.0);
        self.retire(plan, job.origin(), from);
    }

    #[inline(never)]
    fn finish(&mut self, plan: &Plan, mut job: Job, from: Place) {
        if job.family.is_some() {
            return self.lose(plan, job, from);
        }
        self.leave_regions(&mut job, |_| false);
        self.record(&job, from, Place::Source);
        let origin = job.origin();
        let response = self.now - job.born;
        let source = &mut self.sources[origin];
        source.sums.finished += 1.0;
        source.sums.response += response;
        source.sums.waiting += response - job.in_service;
        let timely = f64::from(response <= source.limit);
        source.sums.timely += timely;
        source.cohorts.count(job.born, |sums| {
            sums.done += 1.0;
            sums.stay += response;
            sums.in_service += job.in_service;
            sums.timely += timely;
        });
        source.longest_response = source.longest_response.max(response);
        add_to_bin(
            &mut source.responses,
            plan.classes[origin].scale.bin(response),
            1.0,
        );
        if let Place::Center(center) = from {
            let sums = &mut self.stations[center].cells[job.class()].sums;
            sums.exits += 1.0;
            sums.exit_time += response;
        }
        let class = &plan.network.classes[origin];
        if class.min_throughput.is_some()
            && let Ok(goal) = plan.goals.binary_search_by_key(&origin, |goal| goal.class)
        {
            self.review_goal(plan, goal);
        }
        self.retire(plan, origin, from);
    }

    /// An open job leaves the network. The user of a closed one thinks, or starts another at once.
    #[inline(always)]
    fn retire(&mut self, plan: &Plan, origin: usize, from: Place) {
        let workload = plan.network.classes[origin].workload;
        // Jobs that may have met no server go by the calendar, since any number of them may follow
        // each other in one instant.
        let may_repeat = || match from {
            Place::Center(center) => plan.rules[center].kind == Kind::Fork,
            Place::Source | Place::Gate(_) | Place::Lost => true,
        };
        if matches!(workload, Workload::Closed { think: 0.0, .. }) && !may_repeat() {
            self.begin(plan, origin);
        } else if plan.is_closed(origin) {
            self.sources[origin].rest(&plan.network.classes[origin], self.now);
            self.schedule_source(origin);
        } else {
            self.open_jobs -= 1;
        }
    }
}
