//! How far an approximation is from a simulation.

use crate::numeric::ratio;
use crate::solve::Solution;

/// The figures of an instant. The first two are the main ones.
pub(super) const FIGURES: [&str; 4] = ["queue_length", "utilization", "throughput", "waiting_jobs"];

/// One figure at one time, by the approximation and by the simulation.
pub(super) struct Pair {
    pub gap: f64,
    pub half_width: f64,
    /// The figure's highest value over time, since a share of a figure near 0 says nothing.
    pub peak: f64,
}

/// One figure of a solution, with its half-width.
type Reader<'a> = &'a dyn Fn(&Solution) -> (f64, f64);

/// One of [`FIGURES`] with its half-width, of a center or of a class at a center.
macro_rules! read {
    ($figures:expr, $name:expr) => {{
        let at = &$figures;
        let value = match $name {
            "queue_length" => at.queue_length,
            "utilization" => at.utilization,
            "throughput" => at.throughput,
            _ => at.waiting_jobs.unwrap_or(0.0),
        };
        (value, *at.half_width.get($name).unwrap_or(&0.0))
    }};
}

/// The figure that `read` gives, at each time.
fn curve(estimate: &[Solution], simulated: &[Solution], read: Reader) -> Vec<Pair> {
    let peak = simulated.iter().map(|at| read(at).0).fold(0.0, f64::max);
    let pair = |(ours, theirs)| Pair {
        gap: (read(ours).0 - read(theirs).0).abs(),
        half_width: read(theirs).1,
        peak,
    };
    estimate.iter().zip(simulated).map(pair).collect()
}

/// The figures called `names` of each center at each time; with `is_by_class`, of each class there
/// too.
pub(super) fn pairs(
    estimate: &[Solution],
    simulated: &[Solution],
    names: &[&str],
    is_by_class: bool,
) -> Vec<Pair> {
    let classes = if is_by_class {
        simulated[0].classes.len()
    } else {
        0
    };
    let mut pairs = Vec::new();
    for center in 0..simulated[0].centers.len() {
        for &name in names {
            pairs.extend(curve(estimate, simulated, &|at| {
                read!(at.centers[center], name)
            }));
            for class in 0..classes {
                pairs.extend(curve(estimate, simulated, &|at| {
                    read!(at.centers[center].classes[class], name)
                }));
            }
        }
    }
    pairs
}

/// The furthest that a figure can be from the truth, as a share of its peak.
pub(super) fn margin(pairs: &[Pair]) -> f64 {
    let margins = pairs
        .iter()
        .map(|pair| ratio(pair.gap + pair.half_width, pair.peak.max(pair.gap)));
    margins.fold(0.0, f64::max)
}
