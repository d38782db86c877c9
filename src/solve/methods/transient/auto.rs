//! The default over time: exact where that is affordable, and otherwise checked by simulation.

use std::time::Duration;

use super::comparison::{FIGURES, Pair, margin, pairs};
use super::method::TransientMethod;
use super::table::row;
use crate::model::Network;
use crate::model::number::{brief, rounded};
use crate::solve::methods::run::LONGEST;
use crate::solve::{Accuracy, Options, Refusal, Solution, Timeline};

/// An exact answer is worth this many budgets, since it takes the place of a whole sweep.
const EXACT_BUDGETS: f64 = 3.0;
/// A simulation whose least run takes more budgets than this is no quick check.
const CHECK_BUDGETS: f64 = 5.0;
/// Where the whole horizon is out of reach, its beginning is simulated: at so many times, and for
/// so short a while that a budget allows so many of the least runs.
const EARLY_TIMES: u32 = 4;
const REPLICATIONS: f64 = 100.0;
/// An answer that may be further off than this share comes with a warning.
const CLOSE: f64 = 0.05;
/// Differences below this share are not held against an approximation.
const NEGLIGIBLE: f64 = 1e-3;

pub(super) static AUTO: TransientMethod = TransientMethod {
    name: "auto",
    summary: "exact where that is affordable, else checked by simulation",
    treats: None,
    applies: |_, _| Ok(()),
    cost: |_, _| 1.0,
    solve: checked,
};

/// The answer of the method `name`, unless it does not apply, fails, or takes over `seconds`.
fn try_method(
    name: &str,
    network: &Network,
    timeline: &Timeline,
    options: &Options,
    seconds: f64,
) -> Result<Option<Vec<Solution>>, Refusal> {
    let Some(method) = row(name).filter(|method| method.is_within(network, timeline, seconds))
    else {
        return Ok(None);
    };
    match method.attempt(network, timeline, options) {
        Ok(solutions) => Ok(Some(solutions)),
        Err(Refusal::Unsuited(_) | Refusal::TooCostly(_) | Refusal::NotConverged(_)) => Ok(None),
        Err(refusal) => Err(refusal),
    }
}

fn is_exact(solutions: &[Solution]) -> bool {
    solutions.iter().all(|at| at.accuracy == Accuracy::Exact)
}

/// The Markov chain if it takes `seconds` at most, and else the fluid.
fn analytic(
    network: &Network,
    timeline: &Timeline,
    options: &Options,
    seconds: f64,
) -> Result<Option<Vec<Solution>>, Refusal> {
    match try_method("ctmc", network, timeline, options, seconds)? {
        Some(solutions) => Ok(Some(solutions)),
        None => try_method("fluid", network, timeline, &options.unobserved(), seconds),
    }
}

/// Whether the figures that the caller is after are there at any of the times.
fn has_wanted_figures(solutions: &[Solution], options: &Options) -> bool {
    let needs = options.needs.as_ref();
    needs.is_none_or(|has_figures| solutions.iter().any(|at| has_figures(at)))
}

fn checked(
    network: &Network,
    timeline: &Timeline,
    options: &Options,
) -> Result<Vec<Solution>, Refusal> {
    let estimate = analytic(network, timeline, options, EXACT_BUDGETS * options.budget)?
        .filter(|solutions| has_wanted_figures(solutions, options));
    // A fixed amount of work, so that the clock has no say and a seed gives one answer.
    let fixed = Options {
        work: options
            .work
            .or(Some(options.budget.min(options.time_cap.as_secs_f64()))),
        time_cap: Duration::from_secs(3600),
        precision: 0.25 * options.precision,
        ..options.clone()
    };
    let simulate = |seconds| try_method("sim", network, timeline, &fixed, seconds);
    match estimate {
        Some(exact) if is_exact(&exact) => Ok(exact),
        Some(estimate) => Ok(match simulate(CHECK_BUDGETS * options.budget)? {
            Some(simulated) => judged(estimate, simulated, options),
            None => partly_checked(estimate, network, timeline, &fixed)?,
        }),
        None => match simulate(LONGEST)? {
            Some(simulated) => Ok(cautioned(simulated, options)),
            None => last_resort(network, timeline, &fixed),
        },
    }
}

/// The fluid's `estimate`, with a warning that says how it fares for as long as a quick simulation
/// reaches.
fn partly_checked(
    estimate: Vec<Solution>,
    network: &Network,
    timeline: &Timeline,
    options: &Options,
) -> Result<Vec<Solution>, Refusal> {
    let Some(sim) = row("sim") else {
        return Ok(estimate);
    };
    let reach = timeline.horizon() * options.budget / (REPLICATIONS * sim.cost(network, timeline));
    let reach = rounded(reach, 1);
    let times = (1..=EARLY_TIMES).map(|step| reach * f64::from(step) / f64::from(EARLY_TIMES));
    let mut finding = "a simulation is out of reach, so it is unchecked".to_owned();
    if let Ok(early) = Timeline::new(times.collect())
        && let Some(fluid) = try_method("fluid", network, &early, &options.unobserved(), LONGEST)?
        && let Some(simulated) = try_method("sim", network, &early, options, options.budget)?
    {
        let error = margin(&pairs(&fluid, &simulated, &FIGURES[..1], false));
        finding = format!(
            "a quick simulation reaches only time {}, and up to there finds queues off by {}% of \
             their peak at most",
            brief(reach),
            brief(rounded(100.0 * error, 2))
        );
    }
    let cure = match sim.is_within(network, timeline, LONGEST) {
        true => "the method sim takes longer",
        false => "an earlier last time allows a full check",
    };
    let warning = format!("the fluid sees no queue below saturation; {finding}; {cure}");
    Ok(warned(estimate, &warning))
}

/// With no quick answer, a slow one; or the reason why there is none.
fn last_resort(
    network: &Network,
    timeline: &Timeline,
    options: &Options,
) -> Result<Vec<Solution>, Refusal> {
    match analytic(network, timeline, options, LONGEST)? {
        Some(exact) if is_exact(&exact) => return Ok(exact),
        Some(estimate) => return partly_checked(estimate, network, timeline, options),
        None => {}
    }
    match row("sim").map(|sim| sim.applies(network, timeline)) {
        Some(Err(why)) => Err(Refusal::Unsuited(format!(
            "no method can follow this model over time, not even sim: {why}"
        ))),
        _ => Err(Refusal::TooCostly(format!(
            "no method can follow this model up to time {} in two minutes; ask for an earlier \
             last time",
            brief(timeline.horizon())
        ))),
    }
}

fn warned(mut solutions: Vec<Solution>, warning: &str) -> Vec<Solution> {
    for solution in &mut solutions {
        solution.warnings.push(warning.into());
    }
    solutions
}

/// A simulated answer, with a warning if it is not close.
fn cautioned(simulated: Vec<Solution>, options: &Options) -> Vec<Solution> {
    let margin = margin(&pairs(&simulated, &simulated, &FIGURES[..2], false));
    if margin <= CLOSE {
        return simulated;
    }
    let warning = format!(
        "a short simulation is weak on this model, and may be off by {}% of a curve's peak; {} \
         comes closer",
        brief(rounded(100.0 * margin, 2)),
        options.controls.longer_simulation(60.0)
    );
    warned(simulated, &warning)
}

/// The estimate if the simulation confirms it closely, and else the simulation.
fn judged(
    mut estimate: Vec<Solution>,
    mut simulated: Vec<Solution>,
    options: &Options,
) -> Vec<Solution> {
    let mut pairs = pairs(&estimate, &simulated, &FIGURES, true);
    // What neither method has ever seen, such as a line at a delay, has no size to be wrong by.
    pairs.retain(|pair| pair.peak > 0.0 || pair.gap > 0.0);
    // The largest of n normal errors grows as the root of 2 ln n.
    let allowance = (2.0 * (20.0 * pairs.len().max(1) as f64).ln()).sqrt() / 1.96;
    let agrees = |pair: &Pair| pair.gap <= allowance * pair.half_width + NEGLIGIBLE * pair.peak;
    if !pairs.iter().all(agrees) {
        let note = format!(
            "the simulation refutes the estimate of {}",
            estimate[0].method
        );
        for solution in &mut simulated {
            solution.notes.push(note.clone());
        }
        return cautioned(simulated, options);
    }
    let margin = margin(&pairs);
    if margin > CLOSE {
        return cautioned(simulated, options);
    }
    for solution in &mut estimate {
        solution.margin = Some(margin);
    }
    estimate
}
