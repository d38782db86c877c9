mod auto;
mod check;
mod labels;
mod run;

use std::time::Duration;

use crate::model::Network;
use crate::solve::{Method, Options, Solution};

fn by(method: &str, network: &Network) -> Solution {
    Method::named(method)
        .unwrap()
        .solve(network, &brief())
        .unwrap()
}

/// A tenth of the usual work for `auto`.
fn brief() -> Options {
    Options {
        time_cap: Duration::from_millis(80),
        ..Options::default()
    }
}
