//! Where jobs go: laps or explicit probabilities, and the traffic equations.

use super::Choose;
use crate::numeric::flows;

/// The probabilities of a job's next step. After a fork they are the mean tasks sent instead.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Row {
    pub to: Vec<(usize, f64)>,
    pub finish: f64,
    /// The steps on which the job takes another class.
    pub switches: Vec<Switch>,
    /// How a job that goes on in its class picks among `to`. Unless at random, those have equal
    /// probabilities.
    pub choose: Choose,
}

/// A step to `center` as `class`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Switch {
    pub class: usize,
    pub center: usize,
    pub probability: f64,
}

impl Row {
    /// A random choice among these centers and finishing.
    pub fn new(to: Vec<(usize, f64)>, finish: f64) -> Self {
        Self {
            to,
            finish,
            ..Self::default()
        }
    }

    /// Every step on of a job that is of `class` now.
    pub fn steps(&self, class: usize) -> impl Iterator<Item = Switch> + Clone + '_ {
        let own = self.to.iter().map(move |&(center, probability)| Switch {
            class,
            center,
            probability,
        });
        own.chain(self.switches.iter().copied())
    }
}

/// The routing of one class.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Routing {
    /// A job that "finishes" here never visits any center, which laps allow.
    pub start: Row,
    /// By center; empty where the class does not come.
    pub after: Vec<Row>,
}

impl Routing {
    /// The centers that jobs can reach, in order.
    pub fn reachable(&self) -> Vec<usize> {
        let mut reached = vec![false; self.after.len()];
        let mut open = vec![&self.start];
        while let Some(row) = open.pop() {
            for &(center, _) in &row.to {
                if !std::mem::replace(&mut reached[center], true) {
                    open.push(&self.after[center]);
                }
            }
        }
        (0..reached.len())
            .filter(|&center| reached[center])
            .collect()
    }

    /// Visits per job by the traffic equations, when a job that comes to a center is let in with
    /// `admitted(center)`.
    ///
    /// It knows neither forks nor switching.
    pub fn visits(&self, admitted: impl Fn(usize) -> f64) -> Option<Vec<f64>> {
        let reachable = self.reachable();
        let mut place = vec![0; self.after.len()];
        for (index, &center) in reachable.iter().enumerate() {
            place[center] = index;
        }
        let mut steps = Vec::new();
        for &from in &reachable {
            for &(to, probability) in &self.after[from].to {
                steps.push((place[from], place[to], probability * admitted(to)));
            }
        }
        let mut entering = vec![0.0; reachable.len()];
        for &(to, probability) in &self.start.to {
            entering[place[to]] = probability * admitted(to);
        }
        let mut visits = vec![0.0; self.after.len()];
        for (&center, count) in reachable.iter().zip(flows::solve(&steps, entering)?) {
            visits[center] = count.max(0.0);
        }
        Some(visits)
    }
}

/// A class's laps through the centers in their listed order.
pub(crate) struct Laps {
    /// Each center that the class visits, with the probability of a visit on one lap.
    pub stops: Vec<(usize, f64)>,
    /// The probability of finishing after a lap.
    pub finish: f64,
}

impl Laps {
    /// From each center with its mean visits.
    pub fn new(visits: &[(usize, f64)]) -> Self {
        let laps = visits.iter().map(|(_, visits)| *visits).fold(1.0, f64::max);
        let stops = visits
            .iter()
            .map(|&(center, visits)| (center, visits / laps));
        Self {
            stops: stops.collect(),
            finish: 1.0 / laps,
        }
    }

    /// The next step of a job that is about to pass stop `next`.
    pub fn row(&self, next: usize) -> Row {
        let mut chances = vec![0.0; self.stops.len()];
        let mut finish = 0.0;
        let mut onward = 1.0;
        // The rest of this lap, then one whole lap. With more than one lap some stop is certain, so
        // that is all.
        for first in [next, 0] {
            for (chance, (_, visit)) in chances.iter_mut().zip(&self.stops).skip(first) {
                *chance += onward * visit;
                onward *= 1.0 - visit;
            }
            finish += onward * self.finish;
            onward *= 1.0 - self.finish;
        }
        let to = self
            .stops
            .iter()
            .zip(chances)
            .filter(|(_, chance)| *chance > 0.0)
            .map(|(stop, chance)| (stop.0, chance));
        Row::new(to.collect(), finish)
    }
}

/// The fixed order of visits of a class with `Route::InOrder`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Itinerary {
    /// Each center that the class visits, in listed order, with its visits. A fork stands for all
    /// up to its join.
    pub stops: Vec<(usize, f64)>,
    /// The job finishes after this many laps.
    pub laps: u32,
}

impl Itinerary {
    /// The probability that a job makes `stop` on lap `lap`; both count from 0.
    pub fn chance(&self, lap: u32, stop: usize) -> f64 {
        (self.stops[stop].1 - f64::from(lap)).clamp(0.0, 1.0)
    }

    /// Every possible visit of a job in turn: its center and its probability.
    pub fn steps(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let lap = move |lap: u32| {
            (0..self.stops.len()).map(move |stop| (self.stops[stop].0, self.chance(lap, stop)))
        };
        (0..self.laps).flat_map(lap).filter(|step| step.1 > 0.0)
    }
}
