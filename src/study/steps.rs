//! The steps of the MVA algorithms, each with the numbers that its equations take.

use crate::model::Network;
use crate::numeric::ratio;
use crate::solve::amva::modified::{self, Equations};
use crate::solve::amva::neighbours::{Neighbours, Variant};
use crate::solve::amva::population::{Core, Estimate};
use crate::solve::amva::stretch::Stretch;
use crate::solve::amva::{aql, bard, bkt, chandy_lakshmi, linearizer, schweitzer, shadow};
use crate::solve::product_form::mva;
use crate::solve::product_form::separable::Reduced;
use crate::solve::{Method, Options, Refusal, Solution};

/// Steps times cells that are kept.
const MOST_CELLS: usize = 400_000;
const MOST_STEPS: usize = 2_000;
const MOST_ITERATIONS: usize = 200;
/// An iteration is shown until its four digits stand still.
const TOLERANCE: f64 = 2e-5;

/// An algorithm that can be followed step by step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Algorithm {
    Mva,
    Schweitzer,
    Bard,
    Linearizer,
    Aql,
    Shadow,
    Bkt,
    ChandyLakshmi,
}

impl Algorithm {
    /// The variant of this algorithm that `method` is, or else the algorithm itself.
    pub fn or_variant(self, method: &Method) -> Self {
        match (self, method.name()) {
            (Self::Schweitzer, "bard") => Self::Bard,
            (Self::Schweitzer, "linearizer") => Self::Linearizer,
            (Self::Schweitzer, "aql") => Self::Aql,
            (Self::Shadow, "bkt") => Self::Bkt,
            (Self::Shadow, "chandy-lakshmi") => Self::ChandyLakshmi,
            _ => self,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Mva => "MVA",
            Self::Schweitzer => "Schweitzer",
            Self::Bard => "Bard",
            Self::Linearizer => "Linearizer",
            Self::Aql => "AQL",
            Self::Shadow => "Shadow CPU",
            Self::Bkt => "BKT",
            Self::ChandyLakshmi => "Chandy-Lakshmi",
        }
    }

    pub fn steps(self, network: &Network, options: &Options) -> Result<Vec<Step>, Refusal> {
        match self {
            Self::Mva => mva(network, options),
            Self::Schweitzer => iterations(network, schweitzer::estimate, options),
            Self::Bard => iterations(network, bard::estimate, options),
            Self::Linearizer => corrections(network, linearizer::LINEARIZER, options),
            Self::Aql => corrections(network, aql::AQL, options),
            Self::Shadow => shadow(network, options),
            Self::Bkt => priority_mva(network, bkt::EQUATIONS, options),
            Self::ChandyLakshmi => priority_mva(network, chandy_lakshmi::EQUATIONS, options),
        }
    }
}

/// The network after one step.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub population: Vec<u32>,
    pub solution: Solution,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// Where the algorithm starts.
    Start,
    /// One more job of this class.
    Customer(usize),
    /// Every class again, from the queues of the step before.
    Iteration,
    /// The shadow centers of this round.
    Shadows(Vec<Shadow>),
}

/// One class that has priorities above it at one center.
#[derive(Clone, Debug)]
pub(crate) struct Shadow {
    pub center: usize,
    pub class: usize,
    /// The utilization above it that the round assumed, and that it found.
    pub assumed: f64,
    pub found: f64,
}

fn most_steps(network: &Network, most: usize) -> usize {
    most.min(MOST_CELLS / (network.classes.len() * network.centers.len()))
        .max(2)
}

fn needs_closed_jobs(network: &Network) -> Result<(), Refusal> {
    let none = || {
        Refusal::Unsuited(
            "the steps add closed jobs, and this model has none; press Tab for the animation"
                .into(),
        )
    };
    network
        .populations()
        .iter()
        .any(|jobs| *jobs > 0)
        .then_some(())
        .ok_or_else(none)
}

/// The populations from the empty network on, adding a job to whichever class is furthest behind
/// its share, for as long as `is_affordable` holds.
fn path(
    network: &Network,
    mut is_affordable: impl FnMut(&Network) -> bool,
) -> Vec<(Vec<u32>, Kind)> {
    let full = network.populations();
    let mut jobs = vec![0; full.len()];
    let mut path = vec![(jobs.clone(), Kind::Start)];
    let mut reached = network.clone();
    while path.len() < most_steps(network, MOST_STEPS) {
        let done = |class: &usize| ratio(jobs[*class].into(), full[*class].into());
        let behind = (0..full.len()).filter(|&class| jobs[class] < full[class]);
        let Some(class) = behind.min_by(|a, b| done(a).total_cmp(&done(b))) else {
            break;
        };
        jobs[class] += 1;
        reached.set_populations(&jobs);
        if !is_affordable(&reached) {
            break;
        }
        path.push((jobs.clone(), Kind::Customer(class)));
    }
    path
}

/// Exact MVA, one job at a time.
fn mva(network: &Network, options: &Options) -> Result<Vec<Step>, Refusal> {
    needs_closed_jobs(network)?;
    let path = path(network, |reached| mva::cost(reached) <= options.budget);
    let populations: Vec<Vec<u32>> = path.iter().map(|(jobs, _)| jobs.clone()).collect();
    let mut reached = network.clone();
    reached.set_populations(&populations[populations.len() - 1]);
    let solutions = mva::solve_each(&reached, &populations, options)?;
    let step = |((population, kind), solution)| Step {
        population,
        solution,
        kind,
    };
    Ok(path.into_iter().zip(solutions).map(step).collect())
}

/// MVA with the residence times of a priority approximation, one job at a time.
fn priority_mva(
    network: &Network,
    equations: Equations,
    options: &Options,
) -> Result<Vec<Step>, Refusal> {
    needs_closed_jobs(network)?;
    let mut seconds = 0.0;
    let path = path(network, |reached| {
        seconds += modified::recursion_cost(reached, equations);
        seconds <= options.budget
    });
    let mut reached = network.clone();
    let mut steps = Vec::new();
    for (population, kind) in path {
        reached.set_populations(&population);
        steps.push(Step {
            solution: modified::by_recursion(&reached, equations, options)?,
            population,
            kind,
        });
    }
    Ok(steps)
}

/// An iteration as the textbook has it, with no acceleration.
fn iterations(
    network: &Network,
    estimate: Estimate,
    options: &Options,
) -> Result<Vec<Step>, Refusal> {
    needs_closed_jobs(network)?;
    let reduced = Reduced::new(network)?;
    let tables = Stretch::of_each(&reduced);
    let mut core = Core::new(&reduced, &tables, estimate, None);
    until_still(network, options, |index| {
        if index > 0 {
            core.plain_step();
        }
        Ok(core.solution(index))
    })
}

/// The solution without corrections, and then after each round of them.
fn corrections(
    network: &Network,
    variant: Variant,
    options: &Options,
) -> Result<Vec<Step>, Refusal> {
    needs_closed_jobs(network)?;
    if linearizer::cost(network) > 10.0 * options.budget {
        return Err(Refusal::TooCostly(
            "this model has too many classes to step through the corrections".into(),
        ));
    }
    let reduced = Reduced::new(network)?;
    let tables = Stretch::of_each(&reduced);
    let mut neighbours = Neighbours::new(&reduced, &tables, variant.estimate, options)?;
    until_still(network, options, |index| {
        if index > 0 {
            neighbours.correct(variant, options)?;
        }
        neighbours.converge(1e-9, false, options)?;
        Ok(neighbours.whole.solution(index))
    })
}

/// Takes `next(0)`, `next(1)`, .. until the queues no longer move.
fn until_still(
    network: &Network,
    options: &Options,
    mut next: impl FnMut(usize) -> Result<Solution, Refusal>,
) -> Result<Vec<Step>, Refusal> {
    let mut steps: Vec<Step> = Vec::new();
    while steps.len() < most_steps(network, MOST_ITERATIONS) {
        options.proceed()?;
        let solution = next(steps.len())?;
        let queues = solution.means().queue.values;
        let is_still = steps.last().is_some_and(|last| {
            let before = last.solution.means().queue.values;
            let mut pairs = before.iter().zip(&queues);
            pairs.all(|(old, new)| (new - old).abs() < TOLERANCE * (1.0 + new))
        });
        steps.push(Step {
            population: network.populations(),
            kind: if steps.is_empty() {
                Kind::Start
            } else {
                Kind::Iteration
            },
            solution,
        });
        if is_still {
            break;
        }
    }
    Ok(steps)
}

/// The rounds of the shadow CPU, starting with nothing taken from the lower priorities.
fn shadow(network: &Network, options: &Options) -> Result<Vec<Step>, Refusal> {
    let levels = shadow::levels(network);
    if levels.is_empty() {
        return Err(Refusal::Unsuited(
            "the shadow CPU needs a priority center and classes of different priority; the \
             example `priority` has them"
                .into(),
        ));
    }
    let (solver, _) = shadow::solver(network, &levels, options.budget);
    let mut taken = vec![0.0; levels.len()];
    let mut next = taken.clone();
    let mut steps = Vec::new();
    while steps.len() < most_steps(network, MOST_ITERATIONS) {
        let solution = shadow::round(network, &levels, solver, &taken, &mut next, options)?;
        let lower = levels
            .iter()
            .zip(taken.iter().zip(&next))
            .filter(|(_, (_, found))| **found > 0.0);
        let shadows = lower.flat_map(|(level, (&assumed, &found))| {
            level.classes.iter().map(move |&class| Shadow {
                center: level.center,
                class,
                assumed,
                found,
            })
        });
        steps.push(Step {
            population: network.populations(),
            solution,
            kind: Kind::Shadows(shadows.collect()),
        });
        if taken
            .iter()
            .zip(&next)
            .all(|(old, new)| (new - old).abs() < TOLERANCE)
        {
            break;
        }
        taken.clone_from(&next);
    }
    Ok(steps)
}
