use crate::solve::testing::{exact, network};
use crate::solve::{Method, Options, Refusal, Solution};

pub(super) fn attempt(fields: &str, options: &Options) -> Result<Solution, Refusal> {
    Method::named("ctmc")
        .unwrap()
        .solve(&network(fields), options)
}

#[track_caller]
pub(super) fn solved_with(fields: &str, options: &Options) -> Solution {
    exact(attempt(fields, options).unwrap())
}

#[track_caller]
pub(super) fn solved(fields: &str) -> Solution {
    solved_with(fields, &Options::default())
}

/// One center with these fields, and one open class `A`.
#[track_caller]
pub(super) fn queue(rate: f64, center: &str) -> Solution {
    solved(&format!(
        r#"classes: [(name: "A", workload: Open(rate: {rate}))],
            centers: [(name: "queue", {center})]"#
    ))
}

/// The distribution of a birth-death chain, from the ratio of births to deaths into 1, 2, .. jobs.
pub(super) fn birth_death(ratios: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut weights = vec![1.0];
    for ratio in ratios {
        weights.push(weights[weights.len() - 1] * ratio);
    }
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

pub(super) fn mean(distribution: &[f64]) -> f64 {
    distribution
        .iter()
        .zip(0..)
        .map(|(p, n)| p * f64::from(n))
        .sum()
}

pub(super) fn erlang_b(servers: u32, load: f64) -> f64 {
    birth_death((1..=servers).map(|n| load / f64::from(n)))[servers as usize]
}
