//! From the groups' sums to a solution with intervals at each time.

use super::group::Group;
use crate::model::Discipline;
use crate::numeric::{matrix::Matrix, ratio};
use crate::solve::sim::engine::{CellState, CohortSums, Snapshot};
use crate::solve::sim::estimate::{Estimate, Fraction, Student, enter};
use crate::solve::sim::plan::{Kind, Plan, is_impatient};
use crate::solve::solution::{Accuracy, CenterFigures, ClassFigures, HalfWidths, Means, Solution};

/// A curve whose peak is below this share of the highest of its kind counts as reaching it.
const OF_THE_HIGHEST_PEAK: f64 = 0.1;

pub(super) struct Summary<'a> {
    plan: &'a Plan,
    groups: &'a [Group],
    student: Student,
    replications: f64,
}

impl<'a> Summary<'a> {
    pub fn new(plan: &'a Plan, groups: &'a [Group]) -> Self {
        Self {
            plan,
            groups,
            student: Student::new(groups.len()),
            replications: groups.iter().map(|group| group.replications as f64).sum(),
        }
    }

    fn ratio(&self, figure: impl Fn(&Group) -> Fraction) -> Estimate {
        let fractions: Vec<Fraction> = self.groups.iter().map(figure).collect();
        let mut estimate = self.student.ratio(&fractions);
        estimate.value = estimate.value.max(0.0);
        estimate
    }

    /// The mean over the replications.
    fn mean(&self, instant: usize, sum: impl Fn(&Snapshot) -> f64) -> Estimate {
        self.ratio(|group| (sum(&group.sums[instant]), group.replications as f64))
    }

    /// The mean over the replications, for all classes at a center.
    fn total(&self, instant: usize, center: usize, sum: fn(&CellState) -> f64) -> Estimate {
        self.mean(instant, |snapshot| {
            snapshot.at(center).iter().map(sum).sum()
        })
    }

    /// As a share of the servers on duty; 0 when there are none.
    fn per_server(
        &self,
        instant: usize,
        center: usize,
        sum: impl Fn(&Snapshot) -> f64,
    ) -> Estimate {
        self.ratio(|group| {
            let snapshot = &group.sums[instant];
            (sum(snapshot), snapshot.centers[center].on_duty)
        })
    }

    /// The widest relative interval of the queue lengths and the busy servers, and of the
    /// intervals' stays and service levels. A figure below the share `floor` of its curve's peak
    /// counts as that.
    pub fn widest(&self, floor: f64) -> f64 {
        let mut widest = self
            .widest_of(floor, |instant, center| {
                self.total(instant, center, |cell| cell.jobs)
            })
            .max(self.widest_of(floor, |instant, center| {
                self.total(instant, center, |cell| cell.busy_servers)
            }));
        if self.plan.intervals.is_some() {
            let of_cohort = |figure: fn(&CohortSums) -> Fraction| {
                self.widest_of(floor, |instant, center| {
                    self.ratio(|group| figure(&group.sums[instant].cohorts[center]))
                })
            };
            widest = widest.max(of_cohort(|sums| (sums.timely, sums.arrived)));
            widest = widest.max(of_cohort(|sums| (sums.stay, sums.done)));
        }
        widest
    }

    /// `figure` takes the instant and the center.
    fn widest_of(&self, floor: f64, figure: impl Fn(usize, usize) -> Estimate) -> f64 {
        let curve = |center| {
            (0..self.groups[0].sums.len())
                .map(|at| figure(at, center))
                .collect()
        };
        let curves: Vec<Vec<Estimate>> = (0..self.plan.network.centers.len()).map(curve).collect();
        let peak =
            |curve: &Vec<Estimate>| curve.iter().map(|point| point.value).fold(0.0, f64::max);
        let highest = curves.iter().map(peak).fold(0.0, f64::max);
        let mut widest = 0.0_f64;
        for curve in &curves {
            let least = floor * peak(curve).max(OF_THE_HIGHEST_PEAK * highest);
            for point in curve {
                widest = widest.max(ratio(point.half_width, point.value.max(least)));
            }
        }
        widest
    }

    /// `count_weight` is the most that one completion adds to a replication's throughput.
    pub fn solution(&self, instant: usize, time: f64, count_weight: f64) -> Solution {
        let network = &self.plan.network;
        let classes = network.classes.len();
        let gate = |region: usize, class: usize| {
            self.mean(instant, |snapshot| snapshot.gates[region * classes + class])
                .value
        };
        let means = Means {
            waiting: Some(Matrix::from_fn(network.regions.len(), classes, gate)),
            ..Means::zeros(network)
        };
        let mut solution = Solution::at_instant(network, &means, Accuracy::Simulated);
        for (class, figures) in solution.classes.iter_mut().enumerate() {
            let throughput = self.mean(instant, |snapshot| snapshot.throughputs[class]);
            figures.throughput = enter(&mut figures.half_width, "throughput", throughput);
        }
        for (center, figures) in solution.centers.iter_mut().enumerate() {
            self.state(instant, center, figures);
            if time > 0.0 {
                self.allow_for_rare_states(figures);
            }
        }
        for (index, figures) in solution.regions.iter_mut().enumerate() {
            let inside = self.mean(instant, |snapshot| {
                let cells = network.regions[index]
                    .centers()
                    .flat_map(|center| snapshot.at(center));
                cells.map(|cell| cell.jobs).sum()
            });
            figures.inside = enter(&mut figures.half_width, "inside", inside);
            let waiting = self.mean(instant, |snapshot| {
                snapshot.gates[index * classes..][..classes].iter().sum()
            });
            enter(&mut figures.half_width, "waiting", waiting);
        }
        self.allow_for_few_completions(count_weight, &mut solution);
        if self.plan.intervals.is_some() {
            self.add_jobs(instant, &mut solution);
        }
        solution
    }

    fn state(&self, instant: usize, index: usize, figures: &mut CenterFigures) {
        let waiting: fn(&CellState) -> f64 = |cell| cell.jobs - cell.in_service;
        for (class, figures) in figures.classes.iter_mut().enumerate() {
            let mean = |sum: fn(&CellState) -> f64| {
                self.mean(instant, |snapshot| sum(&snapshot.at(index)[class]))
            };
            let busy = self.per_server(instant, index, |snapshot| {
                snapshot.at(index)[class].busy_servers
            });
            let widths = &mut figures.half_width;
            figures.throughput = enter(widths, "throughput", mean(|cell| cell.throughput));
            figures.queue_length = enter(widths, "queue_length", mean(|cell| cell.jobs));
            figures.utilization = enter(widths, "utilization", busy);
            figures.waiting_jobs = Some(enter(widths, "waiting_jobs", mean(waiting)));
        }
        let total = |sum| self.total(instant, index, sum);
        let busy = self.per_server(instant, index, |snapshot| {
            snapshot
                .at(index)
                .iter()
                .map(|cell| cell.busy_servers)
                .sum()
        });
        let widths = &mut figures.half_width;
        figures.utilization = enter(widths, "utilization", busy);
        figures.queue_length = enter(widths, "queue_length", total(|cell| cell.jobs));
        figures.throughput = enter(widths, "throughput", total(|cell| cell.throughput));
        figures.waiting_jobs = Some(enter(widths, "waiting_jobs", total(waiting)));
        if self.plan.rules[index].holds_jobs {
            let blocked =
                self.per_server(instant, index, |snapshot| snapshot.centers[index].blocked);
            figures.blocked = Some(enter(widths, "blocked", blocked));
        }
        if self.plan.network.centers[index].failures.is_some() {
            let down = self.per_server(instant, index, |snapshot| snapshot.centers[index].down);
            figures.down = Some(enter(widths, "down", down));
        }
    }

    /// The windows of a throughput are short, and may hold too few completions to show its spread.
    /// Its interval is three of them at least.
    fn allow_for_few_completions(&self, count_weight: f64, solution: &mut Solution) {
        let least = 3.0 * count_weight / self.replications;
        let widen = |widths: &mut HalfWidths| {
            if let Some(width) = widths.get_mut("throughput") {
                *width = width.max(least);
            }
        };
        for class in &mut solution.classes {
            widen(&mut class.half_width);
        }
        for center in &mut solution.centers {
            widen(&mut center.half_width);
            for class in &mut center.classes {
                widen(&mut class.half_width);
            }
        }
    }

    /// Where all replications agree, a state that none of them met may still occur: the rule of
    /// three.
    fn allow_for_rare_states(&self, figures: &mut CenterFigures) {
        let of_classes = figures
            .classes
            .iter_mut()
            .map(|class| &mut class.half_width);
        for widths in of_classes.chain([&mut figures.half_width]) {
            for width in widths.values_mut() {
                *width = width.max(3.0 / self.replications);
            }
        }
    }

    /// The figures of the jobs that came in the interval that ends at `instant`.
    fn add_jobs(&self, instant: usize, solution: &mut Solution) {
        let network = &self.plan.network;
        let cohort = |place: usize| Cohort {
            summary: self,
            instant,
            place,
        };
        for (index, figures) in solution.centers.iter_mut().enumerate() {
            cohort(index).fill_center(figures);
        }
        for (index, figures) in solution.classes.iter_mut().enumerate() {
            let cohort = cohort(network.centers.len() + index);
            cohort.fill_class(index, figures);
            if cohort.count(CohortSums::unfinished) > 0.0 {
                solution.warnings.push(format!(
                    "some jobs of {} had not finished long after the last time, so the intervals \
                     in which they came may lack mean times",
                    figures.name
                ));
            }
        }
    }
}

/// The jobs of one interval, at one center or of one class.
struct Cohort<'a> {
    summary: &'a Summary<'a>,
    instant: usize,
    /// The position among a snapshot's cohorts.
    place: usize,
}

impl Cohort<'_> {
    fn of<'a>(&self, group: &'a Group) -> &'a CohortSums {
        &group.sums[self.instant].cohorts[self.place]
    }

    fn count(&self, sum: impl Fn(&CohortSums) -> f64) -> f64 {
        self.summary
            .groups
            .iter()
            .map(|group| sum(self.of(group)))
            .sum()
    }

    /// `None` without any trial.
    fn share(&self, figure: fn(&CohortSums) -> Fraction) -> Option<Estimate> {
        let trials = self.count(|sums| figure(sums).1);
        (trials > 0.0).then(|| {
            self.summary
                .ratio(|group| figure(self.of(group)))
                .as_probability(trials)
        })
    }

    /// `None` unless some jobs are done and none is left, since those left have the longest times.
    fn mean_time(&self, sum: fn(&CohortSums) -> f64) -> Option<Estimate> {
        let is_known =
            self.count(|sums| sums.done) > 0.0 && self.count(CohortSums::unfinished) == 0.0;
        is_known.then(|| {
            self.summary
                .ratio(|group| (sum(self.of(group)), self.of(group).done))
        })
    }

    fn waiting_time(&self) -> Option<Estimate> {
        let mut waiting = self.mean_time(|sums| sums.stay - sums.in_service)?;
        if waiting.value < 1e-9 * self.mean_time(|sums| sums.stay)?.value {
            waiting.value = 0.0;
        }
        Some(waiting)
    }

    /// The wait until service first begins; `None` while some job still waits for that.
    fn first_wait(&self) -> Option<Estimate> {
        let left = self.count(|sums| sums.arrived - sums.lost - sums.abandoned - sums.begun);
        let wait = |group: &Group| (self.of(group).first_wait, self.of(group).begun);
        (left == 0.0 && self.count(|sums| sums.begun) > 0.0).then(|| self.summary.ratio(wait))
    }

    /// A mean wait that rests on a few jobs is more often too low than too high, and its spread
    /// with it. The interval gains the term of a score interval, and three unseen waits of one
    /// service.
    fn allowing_for_rare_waits(&self, mut wait: Estimate) -> Estimate {
        let services = &self.summary.plan.network.centers[self.place].service;
        let service = services.iter().map(|own| own.time).fold(0.0, f64::max);
        let skew = ratio(wait.half_width.powi(2), 2.0 * wait.value);
        wait.half_width += skew + ratio(3.0 * service, self.count(|sums| sums.admitted));
        wait
    }

    fn fill_center(&self, figures: &mut CenterFigures) {
        let plan = self.summary.plan;
        let center = &plan.network.centers[self.place];
        if matches!(plan.rules[self.place].kind, Kind::Fork | Kind::Join) {
            return;
        }
        let mut put = |name, applies: bool, estimate: Option<Estimate>| {
            Some(enter(
                &mut figures.half_width,
                name,
                estimate.filter(|_| applies)?,
            ))
        };
        // Whose job a change of shifts interrupts is arbitrary, so that second wait counts for
        // nobody.
        let wait = match center.discipline {
            Discipline::Fcfs | Discipline::NonPreemptivePriority if !center.shifts.is_empty() => {
                self.first_wait()
            }
            _ => self.waiting_time(),
        };
        let wait = wait.map(|wait| {
            if center.is_delay() {
                wait
            } else {
                self.allowing_for_rare_waits(wait)
            }
        });
        figures.waiting_time = put("waiting_time", true, wait);
        let waited = self.share(|sums| (sums.waited, sums.admitted));
        figures.wait_probability = put("wait_probability", !center.is_delay(), waited);
        let timely = self.share(|sums| (sums.timely, sums.arrived));
        figures.service_level = put("service_level", center.deadline.is_some(), timely);
        let lost = self.share(|sums| (sums.lost, sums.arrived));
        figures.loss_probability = put("loss_probability", center.capacity.is_some(), lost);
        let can_abandon = is_impatient(center) || !center.balk.is_empty();
        let abandoned = self.share(|sums| (sums.abandoned, sums.arrived));
        figures.abandon_probability = put("abandon_probability", can_abandon, abandoned);
    }

    fn fill_class(&self, class: usize, figures: &mut ClassFigures) {
        let plan = self.summary.plan;
        let mut put = |name, applies: bool, estimate: Option<Estimate>| {
            Some(enter(
                &mut figures.half_width,
                name,
                estimate.filter(|_| applies)?,
            ))
        };
        let response_time = put("response_time", true, self.mean_time(|sums| sums.stay));
        figures.response_time = response_time.unwrap_or(f64::NAN);
        figures.waiting_time = put("waiting_time", true, self.waiting_time());
        let timely = self.share(|sums| (sums.timely, sums.done + sums.unfinished()));
        let has_deadline = plan.network.classes[class].deadline.is_some();
        figures.service_level = put("service_level", has_deadline, timely);
        let lost = self.share(|sums| (sums.lost, sums.arrived));
        figures.loss_probability = put("loss_probability", plan.classes[class].can_be_lost, lost);
    }
}
