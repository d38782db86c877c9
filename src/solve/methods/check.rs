//! An approximation held against a simulation, and the choice between the two.

use super::tails;
use crate::model::number::{brief, rounded};
use crate::model::{Feature, Features, Network};
use crate::numeric::ratio;
use crate::solve::assumptions::effect;
use crate::solve::{
    CenterFigures, ClassFigures, HalfWidths, Options, Refusal, RegionFigures, Solution,
};

/// An answer that may be further off than this share comes with a warning.
const CLOSE: f64 = 0.05;
/// The longest time cap that is advised, in seconds.
const LONGEST_ADVICE: f64 = 600.0;
/// A center's figure may lie this many half-widths out, since among many some do by chance.
const CENTER_ALLOWANCE: f64 = 1.5;
/// Differences below this share are not held against an approximation.
const NEGLIGIBLE: f64 = 1e-3;

/// One figure by the approximation and by the simulation.
struct Pair {
    estimate: f64,
    simulated: f64,
    half_width: f64,
}

impl Pair {
    fn new(estimate: f64, simulated: f64, half_widths: &HalfWidths, name: &str) -> Self {
        Self {
            estimate,
            simulated,
            half_width: half_widths.get(name).copied().unwrap_or(0.0),
        }
    }

    fn gap(&self) -> f64 {
        if self.estimate == self.simulated {
            0.0
        } else {
            (self.estimate - self.simulated).abs()
        }
    }

    /// Whether the estimate lies within so many half-widths of the simulated figure.
    fn agrees(&self, half_widths: f64) -> bool {
        let gap = self.gap();
        gap.is_finite() && gap <= half_widths * self.half_width + NEGLIGIBLE * self.simulated
    }

    /// The furthest that the estimate can be from a true figure in the interval, as a share of it.
    fn margin(&self) -> f64 {
        ratio(self.gap() + self.half_width, self.simulated)
    }
}

/// The throughput and response time of each class.
fn headline(estimate: &Solution, simulated: &Solution) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (ours, theirs) in estimate.classes.iter().zip(&simulated.classes) {
        let pair = |a, b, name| Pair::new(a, b, &theirs.half_width, name);
        pairs.push(pair(ours.throughput, theirs.throughput, "throughput"));
        pairs.push(pair(
            ours.response_time,
            theirs.response_time,
            "response_time",
        ));
    }
    pairs
}

/// The other figures that both give. A right response time can hide a wrong wait or a wrong queue.
fn details(estimate: &Solution, simulated: &Solution) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (ours, theirs) in estimate.classes.iter().zip(&simulated.classes) {
        let widths = &theirs.half_width;
        pairs.extend(known_to_both(
            class_details(ours),
            class_details(theirs),
            widths,
        ));
        for (rank, &time) in &ours.response_percentiles {
            let other = theirs.response_percentiles.get(rank);
            pairs.extend(other.map(|&other| Pair::new(time, other, widths, rank.response_name())));
        }
    }
    for (ours, theirs) in estimate.centers.iter().zip(&simulated.centers) {
        let widths = &theirs.half_width;
        pairs.extend(known_to_both(
            center_details(ours),
            center_details(theirs),
            widths,
        ));
    }
    for (ours, theirs) in estimate.regions.iter().zip(&simulated.regions) {
        let widths = &theirs.half_width;
        pairs.extend(known_to_both(
            region_details(ours),
            region_details(theirs),
            widths,
        ));
    }
    pairs
}

/// A figure's name, and its value if the method knows it.
type Detail = (&'static str, Option<f64>);

fn known_to_both<const N: usize>(
    ours: [Detail; N],
    theirs: [Detail; N],
    widths: &HalfWidths,
) -> impl Iterator<Item = Pair> {
    let both = ours.into_iter().zip(theirs);
    both.filter_map(|((name, ours), (_, theirs))| Some(Pair::new(ours?, theirs?, widths, name)))
}

fn class_details(class: &ClassFigures) -> [Detail; 3] {
    [
        ("waiting_time", class.waiting_time),
        ("service_level", class.service_level),
        ("loss_probability", class.loss_probability),
    ]
}

fn center_details(center: &CenterFigures) -> [Detail; 7] {
    [
        ("utilization", Some(center.utilization)),
        ("queue_length", Some(center.queue_length)),
        ("waiting_time", center.waiting_time),
        ("wait_probability", center.wait_probability),
        ("loss_probability", center.loss_probability),
        ("abandon_probability", center.abandon_probability),
        ("service_level", center.service_level),
    ]
}

fn region_details(region: &RegionFigures) -> [Detail; 2] {
    [
        ("waiting", Some(region.waiting)),
        ("loss_probability", region.loss_probability),
    ]
}

/// Whether the simulation leaves every figure of the estimate standing.
fn is_confirmed(estimate: &Solution, simulated: &Solution) -> bool {
    let details = details(estimate, simulated);
    // The largest of n normal errors grows as the root of 2 ln n.
    let by_chance = (2.0 * (20.0 * details.len() as f64).max(1.0).ln()).sqrt() / 1.96;
    let allowance = by_chance.max(CENTER_ALLOWANCE);
    headline(estimate, simulated)
        .iter()
        .all(|pair| pair.agrees(1.0))
        && details.iter().all(|pair| pair.agrees(allowance))
}

/// The widest interval of a class's throughput or response time, as a share of the figure.
fn widest_interval(simulated: &Solution) -> f64 {
    let pairs = headline(simulated, simulated);
    let finite = pairs.iter().filter(|pair| pair.simulated.is_finite());
    finite.map(Pair::margin).fold(0.0, f64::max)
}

fn is_settled(simulated: &Solution) -> bool {
    simulated.classes.iter().all(|class| !class.is_unsettled)
}

/// How to ask for a simulation long enough to bring intervals of `widest` down to the precision.
fn longer_run(widest: f64, options: &Options) -> String {
    // Intervals narrow with the root of the work.
    let seconds = (widest / options.precision)
        .powi(2)
        .clamp(30.0, LONGEST_ADVICE);
    options.controls.longer_simulation(rounded(seconds, 1))
}

/// A simulated answer, with a warning if it is not close.
pub(super) fn cautioned(mut simulated: Solution, options: &Options) -> Solution {
    let widest = widest_interval(&simulated);
    let cure = longer_run(widest, options);
    if !is_settled(&simulated) {
        let warning = format!("a short simulation is weak on this model; {cure} runs longer");
        simulated.warnings.push(warning);
    } else if widest > CLOSE {
        simulated.warnings.push(format!(
            "a short simulation is weak on this model, and may be {}% off; {cure} comes closer",
            brief(rounded(100.0 * widest, 2))
        ));
    }
    simulated
}

/// Whether a load below 1 at every center is known to be enough for stability. It is not with
/// several classes in general (Rybko and Stolyar 1992; Bramson 1994).
fn is_stable_by_load(network: &Network) -> bool {
    let features = effect::in_effect(network);
    let renewal = Features::SEPARABLE.and(&[Feature::Variability, Feature::Arrivals]);
    features.are_among(Features::SEPARABLE)
        || (network.classes.len() == 1 && features.are_among(renewal))
}

/// An estimate that no simulation could judge.
fn unchecked(mut estimate: Solution, why: &str, cure: &str) -> Solution {
    estimate.warnings.push(format!(
        "this approximation is unchecked, since a short simulation {why}; {cure} runs longer"
    ));
    estimate
}

/// The answer of `auto`: the estimate if the simulation confirms it, and else the simulation.
pub(super) fn judged(
    network: &Network,
    options: &Options,
    mut estimate: Solution,
    simulated: Result<Solution, Refusal>,
) -> Result<Solution, Refusal> {
    let is_whole = estimate.ignored.is_empty();
    let mut simulated = match simulated {
        Ok(simulated) => simulated,
        Err(Refusal::Unstable(_)) if is_whole && is_stable_by_load(network) => {
            return Ok(unchecked(
                estimate,
                "does not settle",
                &longer_run(1.0, options),
            ));
        }
        Err(Refusal::TooCostly(_) | Refusal::NotConverged(_)) if is_whole => {
            return Ok(unchecked(
                estimate,
                "is out of reach",
                &longer_run(1.0, options),
            ));
        }
        Err(refusal) => return Err(refusal),
    };
    if !is_whole || !tails::has_all(network, options, &estimate) {
        return Ok(cautioned(simulated, options));
    }
    let cure = longer_run(widest_interval(&simulated), options);
    // The error of the approximations to product form is small and known, which cannot be said
    // of a run that has yet to forget its start.
    if !is_settled(&simulated) && effect::is_separable(network) {
        return Ok(unchecked(estimate, "does not settle", &cure));
    }
    if !is_confirmed(&estimate, &simulated) {
        let note = format!("the simulation refutes the estimate of {}", estimate.method);
        simulated.notes.push(note);
        return Ok(cautioned(simulated, options));
    }
    if !is_settled(&simulated) {
        return Ok(unchecked(estimate, "does not settle", &cure));
    }
    let pairs = headline(&estimate, &simulated);
    let margin = pairs.iter().map(Pair::margin).fold(0.0, f64::max);
    // The simulation starts from the same inputs, so it cannot vouch for those that are estimates.
    estimate.margin = Some(margin).filter(|_| network.doubts.is_empty());
    if margin > CLOSE {
        estimate.warnings.push(format!(
            "a short simulation confirms this approximation only to within {}%; {cure} comes \
             closer",
            brief(rounded(100.0 * margin, 2))
        ));
    }
    Ok(estimate)
}
