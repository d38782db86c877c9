//! What the tests of several methods share.

use ron::extensions::Extensions;

use super::solution::Means;
use super::{Accuracy, Solution};
use crate::model::Network;

/// The network of a model given by its fields, without its name.
pub(crate) fn network(fields: &str) -> Network {
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    Network::new(
        &options
            .from_str(&format!(r#"(name: "test", {fields})"#))
            .unwrap(),
    )
    .unwrap()
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "found {found}, expected {expected}"
    );
}

/// One class through centers that are each their own fields and those of the service.
pub(crate) fn line(class: &str, centers: &[(&str, &str)]) -> Network {
    let center = |(index, (center, service)): (usize, &(&str, &str))| {
        format!(r#"(name: "c{index}", service: {{"A": ({service})}}, {center}),"#)
    };
    let centers: String = centers.iter().enumerate().map(center).collect();
    network(&format!(
        r#"classes: [(name: "A", workload: {class})], centers: [{centers}]"#
    ))
}

/// Figures as a solver might hand them in: each class with this throughput, and with these jobs at
/// the first center.
pub(crate) fn figures(
    network: &Network,
    accuracy: Accuracy,
    throughput: f64,
    jobs: f64,
) -> Solution {
    let center = &network.centers[0];
    let mut means = Means::zeros(network);
    for class in 0..network.classes.len() {
        means.throughput[class] = throughput;
        means.queue[0][class] = jobs;
        means.utilization[0][class] =
            throughput * network.demand(0, class) / f64::from(center.servers);
    }
    Solution::new(network, &means, accuracy)
}

/// `solution`, which must be labelled exact.
#[track_caller]
pub(crate) fn exact(solution: Solution) -> Solution {
    assert_eq!(
        solution.accuracy,
        Accuracy::Exact,
        "{:?}",
        solution.warnings
    );
    solution
}
