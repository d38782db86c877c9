//! Which centers the chain keeps in detail, chosen by estimated cost so that the answer never depends on the clock.

use super::fit::{fit, kept_with};
use super::shapes;
use crate::model::network::Center;
use crate::model::{Discipline, Lines, Network};
use crate::numeric::{matrix::Matrix, ratio};
use crate::solve::chain::{Circuit, Effort, Order};
use crate::solve::departures::{Feature, features_at};
use crate::solve::fesc::{self, Outcome, Pace, Reduction, Stocks};
use crate::solve::{CenterFigures, Options, Refusal, Solution};

const EFFORT: Effort = Effort { residual: 1e-7, bytes: 3e8 };
/// The most centers whose addition to the chain is priced.
const MOST_TRIES: usize = 12;
/// A center that changes no response time by more than this share counts as separable.
const HARMLESS: f64 = 1e-3;

#[derive(Clone)]
pub(super) struct Plan {
    /// The most stages of a shape.
    pub stages: u32,
    pub order: Order,
    /// Centers of the circuit that the last chain holds in detail.
    pub kept: Vec<usize>,
    /// Those that every chain holds, because jobs are lost.
    always: Vec<usize>,
    /// The other centers without product form, the most harmful first.
    pub awkward: Vec<usize>,
    pub seconds: f64,
}

/// Roughly, the largest share of a class's response time by which treating `index` as separable would be wrong.
fn harm(network: &Network, estimate: &Solution, index: usize) -> f64 {
    let (center, figures) = (&network.centers[index], &estimate.centers[index]);
    let features = features_at(network, index);
    let residual = residual(center, figures);
    let reorders = features.iter().any(|feature| !matches!(feature, Feature::ClassTimes | Feature::Variability));
    let of_class = |class: usize| {
        // In light traffic an arrival waits for a residual service, where sharing would cost it its own time again.
        let mismatch = (residual / center.service[class].time - 1.0).abs() + f64::from(reorders);
        let share = figures.classes[class].residence_time / estimate.classes[class].response_time;
        figures.utilization * mismatch * if share.is_finite() { share } else { 1.0 }
    };
    match center.discipline {
        Discipline::Bulk(_) => 1.0,
        _ if center.lines == Lines::Shortest => 1.0,
        _ if features.is_empty() => 0.0,
        _ => network.visitors(index).map(of_class).fold(0.0, f64::max),
    }
}

/// The times of visits by `estimate`, as they matter to the center `focus`.
fn pace(circuit: &Circuit, estimate: &Solution, focus: usize) -> Pace {
    let centers = &circuit.network.centers;
    let stays = Matrix::from_fn(centers.len(), circuit.populations.len(), |center, class| {
        let (service, figures) = (&centers[center].service[class], estimate.centers.get(center));
        figures.map_or(service.time, |figures| ratio(figures.classes[class].residence_time, service.visits).min(1e30))
    });
    let memory = (focus < estimate.centers.len()).then(|| residual(&centers[focus], &estimate.centers[focus]));
    Pace { stays, memory: memory.unwrap_or(0.0) }
}

/// What an arrival finds left of the service in progress.
fn residual(center: &Center, figures: &CenterFigures) -> f64 {
    let parts =
        center.service.iter().zip(&figures.classes).map(|(service, class)| class.utilization * service.residual());
    ratio(parts.sum(), figures.utilization)
}

fn falling(mut scored: Vec<(usize, f64)>) -> Vec<usize> {
    scored.sort_by(|a, b| b.1.total_cmp(&a.1));
    scored.into_iter().map(|pair| pair.0).collect()
}

impl Plan {
    /// The most detail that fits in `wanted` seconds, or else the least, if that fits in `most`.
    pub fn new(network: &Network, estimate: &Solution, stocks: &Stocks, wanted: f64, most: f64) -> Option<Self> {
        let with = |stages, most| Self::with_stages(network, estimate, stocks, stages, wanted, most);
        if shapes::is_too_even(network, 2) { with(4, wanted).or_else(|| with(2, most)) } else { with(2, most) }
    }

    fn with_stages(
        network: &Network,
        estimate: &Solution,
        stocks: &Stocks,
        stages: u32,
        wanted: f64,
        most: f64,
    ) -> Option<Self> {
        let runs = if shapes::is_too_even(network, stages) { 2.0 } else { 1.0 };
        let mut circuit =
            Circuit::new(&shapes::in_stages(network, stages, 1.0), Order::Random, |class| stocks.jobs[class]);
        let centers = 0..network.centers.len();
        let always = fesc::kept_for_losses(network, &circuit);
        let homes = || circuit.homes.iter().enumerate().filter_map(|(class, home)| Some((class, (*home)?)));
        let uneven_arrivals =
            homes().map(|(class, home)| (home, 0.1 * (network.classes[class].shape.scv() - 1.0).abs()));
        let harms = centers.clone().map(|k| (k, harm(network, estimate, k)));
        let awkward = falling(
            harms.chain(uneven_arrivals).filter(|pair| pair.1 > HARMLESS && !always.contains(&pair.0)).collect(),
        );
        let kept = always.iter().chain(awkward.first()).copied().collect();
        let mut plan = Self { stages, order: Order::Random, kept, always, awkward, seconds: 0.0 };
        let mut fitting = 0.0;
        for &center in plan.awkward.iter().filter(|_| plan.awkward.len() > 1) {
            fitting += runs * plan.chain_cost(&circuit, &kept_with(center, &plan.always));
            if fitting > most {
                return None;
            }
        }
        let price = |plan: &Self, circuit: &Circuit| {
            runs * plan.chain_cost(circuit, &plan.kept) + if plan.fits().is_empty() { 0.0 } else { fitting }
        };
        plan.seconds = Some(price(&plan, &circuit)).filter(|seconds| *seconds <= most)?;
        let busy = |class: usize| estimate.centers.iter().map(|center| center.classes[class].utilization).sum::<f64>();
        let mut candidates = falling(homes().map(|(class, home)| (home, busy(class))).collect());
        candidates.extend(&plan.awkward);
        candidates.extend(falling(centers.map(|center| (center, estimate.centers[center].utilization)).collect()));
        let mut tried = plan.kept.clone();
        for center in candidates {
            if !tried.contains(&center) && tried.len() < MOST_TRIES {
                tried.push(center);
                let mut richer = plan.clone();
                richer.kept.push(center);
                richer.seconds = price(&richer, &circuit);
                if richer.seconds <= wanted.max(plan.seconds) {
                    plan = richer;
                }
            }
        }
        circuit.order = Order::Arrival;
        let seconds = price(&plan, &circuit);
        Some(if seconds <= wanted { Self { order: Order::Arrival, seconds, ..plan } } else { plan })
    }

    fn chain_cost(&self, circuit: &Circuit, kept: &[usize]) -> f64 {
        Reduction::new(circuit, kept).cost(|center| self.awkward.contains(&center), EFFORT)
    }

    /// The centers that get stand-ins, in turn. Kept ones need them only as the surroundings of the others.
    fn fits(&self) -> &[usize] {
        if self.awkward.iter().all(|center| self.kept.contains(center)) { &[] } else { &self.awkward }
    }

    /// What the reader is told of the plan.
    pub fn notes(&self, network: &Network) -> Vec<String> {
        let names = |centers: &mut dyn Iterator<Item = &usize>| {
            let names: Vec<&str> =
                centers.filter_map(|&k| network.centers.get(k)).map(|center| &*center.name).collect();
            Some(names.join(", ")).filter(|names| !names.is_empty())
        };
        let chained = names(&mut self.kept.iter()).map(|names| format!("solved as a Markov chain: {names}"));
        let fitted = names(&mut self.awkward.iter().filter(|center| !self.kept.contains(center)));
        let fitted = fitted.map(|names| format!("replaced by fitted product-form centers: {names}"));
        let is_extrapolated = shapes::is_too_even(network, self.stages);
        let staged = is_extrapolated.then(|| format!("shapes more even than Erlang({}) are extrapolated", self.stages));
        chained.into_iter().chain(fitted).chain(staged).collect()
    }

    /// The figures of `network`; `None` if the stocks were too small, in which case they have grown.
    pub fn run(
        &self,
        network: &Network,
        estimate: &Solution,
        stocks: &mut Stocks,
        options: &Options,
    ) -> Result<Option<Outcome>, Refusal> {
        let mut run = |excess| self.run_once(network, estimate, excess, stocks, options);
        if !shapes::is_too_even(network, self.stages) {
            return run(1.0);
        }
        let Some(far) = run(2.0)? else { return Ok(None) };
        Ok(run(1.0)?.map(|near| Outcome { means: shapes::extrapolated(network, near.means, &far.means), ..near }))
    }

    fn run_once(
        &self,
        network: &Network,
        estimate: &Solution,
        excess: f64,
        stocks: &mut Stocks,
        options: &Options,
    ) -> Result<Option<Outcome>, Refusal> {
        let staged = shapes::in_stages(network, self.stages, excess);
        let mut circuit = Circuit::new(&staged, Order::Random, |class| stocks.jobs[class]);
        let mut fitted = vec![None; circuit.network.centers.len()];
        for &center in self.fits() {
            fitted[center] =
                Some(fit(&circuit, center, &self.always, &fitted, &pace(&circuit, estimate, center), EFFORT, options)?);
        }
        circuit.order = self.order;
        let outcome = Reduction::new(&circuit, &self.kept)
            .with_bypasses(&pace(&circuit, estimate, self.kept.first().copied().unwrap_or(0)))
            .solve(&fitted, EFFORT, options)?;
        let has_grown = stocks.grow(&circuit, &outcome.means)?;
        Ok((!has_grown).then(|| Outcome { means: fesc::restored(network, &circuit, &outcome.means), ..outcome }))
    }
}
