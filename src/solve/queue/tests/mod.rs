//! The single queues against closed forms and against `ctmc`, which shares no code with them.

mod general;
mod losses;
mod one_server;

use crate::model::Network;
use crate::solve::testing::{assert_near, exact, network};
use crate::solve::{Method, Options, Solution};

/// One center. Each class is its own fields and those of its service.
fn queue(center: &str, classes: &[(&str, &str)]) -> Network {
    let mut listed = String::new();
    let mut services = String::new();
    for (index, (class, service)) in classes.iter().enumerate() {
        listed += &format!(r#"(name: "c{index}", workload: {class}),"#);
        services += &format!(r#""c{index}": ({service}),"#);
    }
    network(&format!(
        r#"classes: [{listed}], centers: [(name: "Q", service: {{{services}}}, {center})]"#
    ))
}

#[track_caller]
fn by(method: &str, network: &Network) -> Solution {
    let method = Method::named(method).unwrap();
    exact(method.solve(network, &Options::default()).unwrap())
}

/// Holds `formula` on a queue against `ctmc` on the same with a capacity of `room`, if it has none.
#[track_caller]
fn assert_matches_chain(center: &str, room: u32, classes: &[(&str, &str)]) {
    let ours = by("formula", &queue(center, classes));
    let finite = if center.contains("capacity") {
        center.to_string()
    } else {
        format!("capacity: {room}, {center}")
    };
    let chain = by("ctmc", &queue(&finite, classes));
    for (ours, chain) in ours.classes.iter().zip(&chain.classes) {
        assert_near(ours.throughput, chain.throughput, 1e-7);
        assert_near(ours.response_time, chain.response_time, 1e-7);
    }
    let (ours, chain) = (&ours.centers[0], &chain.centers[0]);
    assert_near(
        ours.wait_probability.unwrap(),
        chain.wait_probability.unwrap(),
        1e-7,
    );
    if center.contains("capacity") {
        assert_near(
            ours.loss_probability.unwrap(),
            chain.loss_probability.unwrap(),
            1e-7,
        );
    }
    if !ours.distribution.is_empty() {
        for jobs in 0..3 {
            assert_near(ours.distribution[jobs], chain.distribution[jobs], 1e-7);
        }
    }
}
