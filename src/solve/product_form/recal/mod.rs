//! Recursion by chain (Conway and Georganas 1986), for many classes on few centers.
//!
//! Jobs are added one at a time, as if each were a class of its own, and the constants are indexed
//! by the jobs at each center and not by the jobs of each class. The recursion runs in the
//! direction that de Souza e Silva and Lavenberg (1989) gave it, which yields distributions and so
//! allows any speeds. With a variable `u[k]` for each center and one for all delays,
//!
//! ```text
//! product over jobs j of (sum over k of D[j][k] u[k])
//! ```
//!
//! has a term for each way to spread the jobs. Its coefficient, times `n! / (speed(1) .. speed(n))`
//! for the n jobs at each center, is that spread's product-form weight. Nothing is subtracted, and
//! no exponent can overflow.

mod polynomial;

use std::ops::Range;

use polynomial::{Polynomial, terms};

use crate::model::Network;
use crate::numeric::birth_death;
use crate::numeric::matrix::Matrix;
use crate::numeric::wide::Wide;
use crate::solve::product_form::separable::{Closed, Occupancy, Outline, Reduced, summing_cost};
use crate::solve::{Accuracy, Options, Refusal, Solution};

const MOST_BYTES: f64 = 1e9;
/// The seconds for one term and one variable of a product.
const PRODUCT_SECONDS: f64 = 3e-9;
/// The seconds for one term of the marginals.
const MARGINAL_SECONDS: f64 = 2e-8;

pub(crate) fn cost(network: &Network) -> f64 {
    let outline = Outline::of(network);
    let classes = outline.population.len() as f64;
    let variables = (outline.fixed + outline.varying + usize::from(outline.has_delay)).max(1);
    let size = terms(outline.jobs(), variables);
    if (halvings(classes) + 3.0) * size * size_of::<Wide>() as f64 > MOST_BYTES {
        return f64::INFINITY;
    }
    summing_cost(network)
        + products(outline.jobs(), classes, variables) * variables as f64 * PRODUCT_SECONDS
        + (classes + 1.0) * (size * MARGINAL_SECONDS + 1e-6)
}

fn halvings(classes: f64) -> f64 {
    classes.max(1.0).log2().ceil()
}

/// About how many terms are multiplied in all.
fn products(jobs: f64, classes: f64, variables: usize) -> f64 {
    let of_last_jobs = |degree: f64| terms(jobs, variables + 1) - terms(degree, variables + 1);
    let mut count = terms(jobs - classes, variables + 1);
    let mut groups = 1.0;
    while groups < classes {
        // Each half of a group takes the other half's last jobs.
        let group = classes / groups;
        groups *= 2.0;
        count += groups * (of_last_jobs(jobs - group) - of_last_jobs(jobs - 0.5 * group));
    }
    count + terms(jobs, variables)
}

pub(crate) fn solve(network: &Network, options: &Options) -> Result<Solution, Refusal> {
    if cost(network).is_infinite() {
        return Err(Refusal::TooCostly(
            "its constants, one for each way to spread the jobs over the centers, would not fit \
             in memory"
                .into(),
        ));
    }
    let reduced = Reduced::new(network)?;
    let closed = Recursion::new(&reduced, options).run()?;
    Ok(reduced.solution(&closed, Accuracy::Exact))
}

/// The variables are the fixed centers, the varying ones, and the delay if there is any.
struct Recursion<'a> {
    network: &'a Reduced<'a>,
    options: &'a Options,
    /// By class and variable.
    demand: Vec<Vec<f64>>,
    /// Residence time per unit of demand, by variable and jobs found.
    stretch: Vec<Vec<f64>>,
    /// The running products of `stretch`, which are `n! / (speed(1) .. speed(n))`.
    factors: Vec<Vec<Wide>>,
    /// Terms multiplied so far, and expected in all.
    done: f64,
    expected: f64,
    closed: Closed,
}

impl<'a> Recursion<'a> {
    fn new(network: &'a Reduced<'a>, options: &'a Options) -> Self {
        let classes = network.classes.len();
        let fixed = network.fixed.len();
        let jobs = network.population.iter().sum::<u32>() as usize;
        let has_delay = network.delay.iter().any(|delay| *delay > 0.0);
        let demand = |class: usize| {
            let mut demand = network.demand[class].to_vec();
            demand.extend(network.varying.iter().map(|center| center.demand[class]));
            demand.extend(has_delay.then_some(network.delay[class]));
            demand
        };
        let mut stretch = vec![(1..=jobs).map(|n| n as f64).collect::<Vec<f64>>(); fixed];
        for center in &network.varying {
            stretch.push((0..jobs).map(|found| center.stretch(found)).collect());
        }
        stretch.extend(has_delay.then(|| vec![1.0; jobs]));
        let factors = |stretch: &Vec<f64>| birth_death::weights(stretch.iter().copied());
        Self {
            network,
            options,
            demand: (0..classes).map(demand).collect(),
            factors: stretch.iter().map(factors).collect(),
            done: 0.0,
            expected: products(jobs as f64, classes as f64, stretch.len()),
            stretch,
            closed: Closed {
                throughput: vec![0.0; classes],
                queue: Matrix::zeros(classes, fixed),
                occupancy: vec![Occupancy::empty(classes); network.varying.len()],
                found_busy: Some(Matrix::zeros(classes, fixed)),
            },
        }
    }

    fn run(mut self) -> Result<Closed, Refusal> {
        let classes = self.network.classes.len();
        if classes == 0 {
            for (occupancy, center) in self.closed.occupancy.iter_mut().zip(&self.network.varying) {
                occupancy.add_open_arrivals(center, &[1.0]);
            }
            return Ok(self.closed);
        }
        // An arrival sees the network without itself, so one job of each class is held back.
        let mut shared = Polynomial::one();
        for class in 0..classes {
            for _ in 1..self.network.population[class] {
                shared = self.add_job(&shared, class)?;
            }
        }
        self.leave_out_each(shared, 0..classes)?;
        Ok(self.closed)
    }

    fn add_job(&mut self, polynomial: &Polynomial, class: usize) -> Result<Polynomial, Refusal> {
        self.done += polynomial.len() as f64;
        self.options.reached((self.done / self.expected).min(1.0))?;
        // Scaling a class changes no probability, and takes the unit of time out of the constants.
        let total: f64 = self.demand[class].iter().sum();
        let weights: Vec<f64> = self.demand[class].iter().map(|d| d / total).collect();
        polynomial.times(&weights, self.options)
    }

    /// `polynomial` lacks one job of each of `classes`. Adding them by halves reaches every
    /// population that lacks a single job in `C log C` products.
    fn leave_out_each(
        &mut self,
        polynomial: Polynomial,
        classes: Range<usize>,
    ) -> Result<(), Refusal> {
        if classes.len() == 1 {
            return self.arrive(&polynomial, classes.start);
        }
        let middle = classes.start + classes.len() / 2;
        let low = classes.start..middle;
        let high = middle..classes.end;
        for (mut added, left_out) in [(low.clone(), high.clone()), (high, low)] {
            let fuller =
                added.try_fold(polynomial.clone(), |sum, class| self.add_job(&sum, class))?;
            self.leave_out_each(fuller, left_out)?;
        }
        Ok(())
    }

    /// The figures of `class` by the arrival theorem, from the network without one of its jobs.
    fn arrive(&mut self, without_job: &Polynomial, class: usize) -> Result<(), Refusal> {
        let fixed = self.network.fixed.len();
        let found = without_job.marginals(&self.factors, self.options)?;
        let demand = &self.demand[class];
        let residence = |variable: usize| {
            let terms = found[variable].iter().zip(&self.stretch[variable]);
            demand[variable] * terms.map(|(p, stretch)| p * stretch).sum::<f64>()
        };
        let cycle: f64 = (0..demand.len()).map(residence).sum();
        let throughput = f64::from(self.network.population[class]) / cycle;
        self.closed.throughput[class] = throughput;
        for center in 0..fixed {
            self.closed.queue[class][center] = throughput * residence(center);
            if let Some(found_busy) = &mut self.closed.found_busy {
                found_busy[class][center] = found[center][1..].iter().sum();
            }
        }
        for (index, center) in self.network.varying.iter().enumerate() {
            for (jobs, probability) in found[fixed + index].iter().enumerate() {
                let work = throughput * center.demand[class] * probability;
                self.closed.occupancy[index].add_arrivals(center, class, jobs, work);
            }
        }
        if class == 0 && !self.network.varying.is_empty() {
            // Open arrivals see the whole population.
            let whole = self.add_job(without_job, class)?;
            let present = whole.marginals(&self.factors, self.options)?;
            for (index, center) in self.network.varying.iter().enumerate() {
                self.closed.occupancy[index].add_open_arrivals(center, &present[fixed + index]);
            }
        }
        Ok(())
    }
}
