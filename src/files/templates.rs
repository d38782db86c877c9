//! The workspaces that a new model starts from.

use super::{FileError, Format, Opened};

/// A file of `templates/`. Each solves as it stands.
#[derive(Debug)]
pub(crate) struct Template {
    pub label: &'static str,
    pub note: &'static str,
    pub description: &'static str,
    text: &'static str,
}

/// In the order in which they are offered.
pub(crate) static TEMPLATES: &[Template] = &[
    Template {
        label: "One queue",
        note: "arrivals from outside, and one or more servers",
        description: "M/M/1 at 80% load. Change the rate, the time and the servers, or add \
                      centers to it. A table of demands that is pasted now takes its place.",
        text: include_str!("../../templates/one-queue.ron"),
    },
    Template {
        label: "Line of steps",
        note: "parts pass three stations in order",
        description: "A production line or a workflow, in minutes. Each part visits the stations \
                      once, from the top down.",
        text: include_str!("../../templates/line.ron"),
    },
    Template {
        label: "Central server",
        note: "users at terminals share a CPU and two disks",
        description: "A closed network: each user thinks, submits a job and waits for it. Times \
                      are per visit; with 1 visit, a time is the whole demand.",
        text: include_str!("../../templates/central-server.ron"),
    },
    Template {
        label: "Three-tier service",
        note: "two kinds of request: web, application, database",
        description: "Requests arrive at a rate and make a set number of calls to each tier: 3 \
                      visits are exactly three calls.",
        text: include_str!("../../templates/three-tier.ron"),
    },
    Template {
        label: "Scaled-out service",
        note: "a load balancer, a pool of workers and a fan-out",
        description: "Each request goes to one web server, takes a worker, and waits for both \
                      shards. It has a deadline to meet, so its p99 is shown.",
        text: include_str!("../../templates/scaled-out.ron"),
    },
    Template {
        label: "Call center",
        note: "calls, agents, and a wait to meet",
        description: "Erlang C, in minutes: 180 calls an hour, 3 minutes each, and the share that \
                      is answered within 30 seconds.",
        text: include_str!("../../templates/call-center.ron"),
    },
];

impl Template {
    pub fn open(&self) -> Result<Opened, FileError> {
        super::read(self.text.as_bytes(), self.label, Some(Format::Ron))
    }
}
