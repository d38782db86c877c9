//! What a model loses on its way to JMVA, and where JMT's figures will differ.

use crate::files::Format;
use crate::files::losses::{Losses, listed};
use crate::model::Feature::{
    Closed, Delay, NonPreemption, Open, Priority, Servers, Sharing, Speeds,
};
use crate::model::{
    Center, Discipline, Features, Model, Network, SavedSweep, TimeUnit, Workload, Workspace,
};

const HELD: Features = Features::NONE.and(&[
    Open,
    Closed,
    Delay,
    Sharing,
    Servers,
    Speeds,
    Priority,
    NonPreemption,
]);

/// The tag of a center's station.
pub(super) fn kind(center: &Center) -> &'static str {
    match center.discipline {
        Discipline::Delay => "delaystation",
        _ if !center.speeds.is_empty() => "ldstation",
        Discipline::PreemptivePriority => "prsstation",
        Discipline::NonPreemptivePriority => "holstation",
        _ => "listation",
    }
}

pub(super) fn notices(
    workspace: &Workspace,
    model: &Model,
    network: &Network,
    jobs: usize,
) -> Vec<String> {
    let mut losses = Losses::new(workspace, model, network, Format::Jmva, HELD);
    let is_load_dependent = |center: &Center| jobs > 0 && kind(center) == "ldstation";
    losses.add(
        "unit of time",
        Some(workspace.unit)
            .filter(|unit| *unit != TimeUnit::Seconds)
            .map(TimeUnit::symbol),
    );
    let is_styled = |sweep: &&SavedSweep| **sweep != SavedSweep::new(&sweep.vary);
    losses.add(
        "settings of a plot",
        workspace
            .sweep
            .iter()
            .filter(is_styled)
            .map(|_| "the sweep's metric and methods"),
    );
    losses.of_centers("speeds in an open model", |center| {
        jobs == 0 && !center.speeds.is_empty()
    });
    losses.of_centers("speeds beyond the closed population", |center| {
        jobs > 0 && center.speeds.len() > jobs
    });
    losses.of_centers("count of servers beside speeds", |center| {
        is_load_dependent(center) && center.servers > 1
    });

    let mut notices = losses.notices;
    let mut note = |sentence: &str, applies: &dyn Fn(&Center) -> bool| {
        let names = listed(
            model
                .centers
                .iter()
                .filter(|center| applies(center))
                .map(|center| &center.name),
        );
        notices.extend(names.map(|names| format!("{sentence}: {names}.")));
    };
    note(
        "Written as a product-form queue, which reads back as processor sharing",
        &|center| match center.discipline {
            Discipline::ProcessorSharing
            | Discipline::Delay
            | Discipline::Fork
            | Discipline::Join => false,
            _ => is_load_dependent(center) || !center.discipline.has_priorities(),
        },
    );
    note(
        "JMVA lets classes with unlike times share a queue's server, so its results will differ",
        &|center| {
            let visited = center
                .service
                .values()
                .filter(|service| service.time * service.visits > 0.0);
            let times: Vec<f64> = visited.map(|service| service.time).collect();
            center.discipline == Discipline::Fcfs && times.iter().any(|time| *time != times[0])
        },
    );
    note(
        "JMT only approximates several servers under closed classes, so its results will differ",
        &|center| {
            jobs > 0 && center.servers > 1 && !matches!(kind(center), "delaystation" | "ldstation")
        },
    );
    note(
        "JMT only approximates priorities, so its results will differ, and its older releases do \
         not solve the file",
        &|center| matches!(kind(center), "prsstation" | "holstation"),
    );
    let idle = listed(
        model
            .classes
            .iter()
            .filter(|class| !class.workload.has_jobs() && class.workload != Workload::Switched)
            .map(|class| &class.name),
    );
    notices.extend(
        idle.map(|names| {
            format!("JMT solves the file only when these classes have jobs: {names}.")
        }),
    );
    notices
}
