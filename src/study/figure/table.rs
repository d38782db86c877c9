//! The table of figures. A row here puts a figure in JSON, CSV, the tables, `--metric` and
//! `--goal`.

use super::declaration::Figure;
use super::dimension::Dimension::{Plain, Rate, Share, Time, Wait};
use super::place::Subject;
use super::reading::Reading;
use crate::model::{Center, Region, WhenFull};
use crate::numeric::ratio;
use crate::solve::{ClassFigures, Solution};

/// In the order of tables and lists.
pub(crate) static FIGURES: &[&Figure] = &[
    &RESIDENCE_TIME,
    &THROUGHPUT,
    &RESPONSE_TIME,
    &UTILIZATION,
    &QUEUE_LENGTH,
    &WAITING_JOBS,
    &WAITING_TIME,
    &PERCENTILE,
    &INSIDE,
    &WAITING,
    &WAIT_PROBABILITY,
    &EMPTY_PROBABILITY,
    &SERVICE_LEVEL,
    &LOSS_PROBABILITY,
    &ABANDON_PROBABILITY,
    &BLOCKED,
    &DOWN,
    &WAIT_PERCENTILE,
    &EXIT_THROUGHPUT,
    &EXIT_RESPONSE_TIME,
];

pub(crate) static THROUGHPUT: Figure = Figure {
    symbol: Some("X"),
    help: "finished jobs per unit of time; at a center, completed visits",
    has_margin: true,
    total: Some(total_throughput),
    class: Some(|class, _| Some(class.throughput)),
    center: Some(|center, _| Some(center.throughput)),
    service: Some(|service, _| Some(service.throughput)),
    ..Figure::new("throughput", "throughput", Rate)
};

pub(crate) static RESPONSE_TIME: Figure = Figure {
    symbol: Some("W"),
    synonyms: &["latency", "sojourn", "sojourn_time", "lead_time", "R"],
    help: "mean time in the network of the jobs that finish, without think time",
    has_margin: true,
    total: Some(total_response_time),
    class: Some(|class, _| Some(class.response_time)),
    ..Figure::new("response_time", "response time", Time)
};

pub(crate) static RESIDENCE_TIME: Figure = Figure {
    help: "time at the center per finished job, over all of its visits",
    service: Some(|service, _| Some(service.residence_time)),
    ..Figure::new("residence_time", "residence", Time)
};

pub(crate) static UTILIZATION: Figure = Figure {
    symbol: Some("ρ"),
    synonyms: &["load", "occupancy", "busy", "U"],
    help: "mean share of the servers that are busy; at a delay center, mean jobs present",
    has_margin: true,
    center: Some(|center, _| Some(center.utilization)),
    service: Some(|service, _| Some(service.utilization)),
    channel: Some(|channel, _| Some(channel.utilization)),
    ..Figure::new("utilization", "utilization", Share)
};

pub(crate) static QUEUE_LENGTH: Figure = Figure {
    symbol: Some("L"),
    synonyms: &["jobs", "wip", "N", "Q"],
    help: "mean jobs present, with those in service",
    center: Some(|center, _| Some(center.queue_length)),
    service: Some(|service, _| Some(service.queue_length)),
    ..Figure::new("queue_length", "queue length", Plain)
};

pub(crate) static WAITING_JOBS: Figure = Figure {
    symbol: Some("Lq"),
    help: "mean jobs present and not in service",
    center: Some(|center, _| center.waiting_jobs),
    service: Some(|service, _| service.waiting_jobs),
    ..Figure::new("waiting_jobs", "in line", Plain)
};

pub(crate) static WAITING_TIME: Figure = Figure {
    symbol: Some("Wq"),
    synonyms: &["wait", "delay", "asa"],
    help: "mean time beyond the job's own service: per finished job, or at a center per visit",
    class: Some(|class, _| class.waiting_time),
    center: Some(|center, _| center.waiting_time),
    service: Some(|service, _| service.waiting_time),
    ..Figure::new("waiting_time", "wait", Wait)
};

pub(crate) static PERCENTILE: Figure = Figure {
    help: "the response time that NN% of the finished jobs stay within",
    ranked_in: Some("percentiles"),
    class: Some(|class, rank| class.response_percentiles.get(&rank).copied()),
    ..Figure::new("p", "p", Time)
};

pub(crate) static WAIT_PERCENTILE: Figure = Figure {
    help: "the time until service begins that NN% of the served jobs stay within",
    ranked_in: Some("wait_percentiles"),
    is_worth_showing: has_deadline,
    center: Some(|center, rank| center.wait_percentiles.get(&rank).copied()),
    ..Figure::new("wait_p", "wait p", Wait)
};

pub(crate) static WAIT_PROBABILITY: Figure = Figure {
    help: "share of the jobs let in that find every server of their line busy",
    center: Some(|center, _| center.wait_probability),
    ..Figure::new("wait_probability", "waits", Share)
};

pub(crate) static EMPTY_PROBABILITY: Figure = Figure {
    symbol: Some("P0"),
    help: "share of the time with no job present",
    center: Some(|center, _| center.distribution.first().copied()),
    ..Figure::new("empty_probability", "empty", Share)
};

pub(crate) static SERVICE_LEVEL: Figure = Figure {
    help: "share of the finished jobs within the deadline; at a center, of the arrivals served by \
           then",
    is_worth_showing: has_deadline,
    synonyms: &["sl", "sla"],
    needs: Some("a deadline"),
    class: Some(|class, _| class.service_level),
    center: Some(|center, _| center.service_level),
    ..Figure::new("service_level", "service level", Share)
};

pub(crate) static LOSS_PROBABILITY: Figure = Figure {
    help: "share of the arrivals that find no room; of a class, share of the jobs that never \
           finish",
    synonyms: &["loss", "lost", "blocking", "drops"],
    is_worth_showing: can_lose,
    needs: Some("a capacity or a region that drops jobs"),
    class: Some(|class, _| class.loss_probability),
    center: Some(|center, _| center.loss_probability),
    service: Some(|service, _| service.loss_probability),
    region: Some(|region, _| region.loss_probability),
    entry: Some(|entry, _| entry.loss_probability),
    ..Figure::new("loss_probability", "lost", Share)
};

pub(crate) static ABANDON_PROBABILITY: Figure = Figure {
    help: "share of the arrivals that balk or run out of patience",
    is_worth_showing: |at| at.center.is_some_and(has_impatient_jobs),
    needs: Some("patience or balk"),
    center: Some(|center, _| center.abandon_probability),
    service: Some(|service, _| service.abandon_probability),
    ..Figure::new("abandon_probability", "give up", Share)
};

pub(crate) static BLOCKED: Figure = Figure {
    help: "mean share of the servers held by a job that cannot move on",
    is_worth_showing: |at| at.model.centers.iter().any(blocks),
    needs: Some("a center that blocks when it is full"),
    center: Some(|center, _| center.blocked),
    ..Figure::new("blocked", "blocked", Share)
};

pub(crate) static DOWN: Figure = Figure {
    help: "mean share of the servers that have failed",
    is_worth_showing: |at| at.center.is_some_and(|center| center.failures.is_some()),
    needs: Some("failures"),
    center: Some(|center, _| center.down),
    ..Figure::new("down", "down", Share)
};

pub(crate) static EXIT_THROUGHPUT: Figure = Figure {
    help: "jobs that finish at the center, per unit of time",
    is_worth_showing: is_exit,
    needs: Some("explicit routing in which jobs finish there"),
    service: Some(|service, _| service.exit_throughput),
    ..Figure::new("exit_throughput", "finish here", Rate)
};

pub(crate) static EXIT_RESPONSE_TIME: Figure = Figure {
    help: "mean response time of the jobs that finish at the center",
    is_worth_showing: is_exit,
    needs: Some("explicit routing in which jobs finish there"),
    service: Some(|service, _| service.exit_response_time),
    ..Figure::new("exit_response_time", "their response time", Time)
};

pub(crate) static INSIDE: Figure = Figure {
    help: "mean jobs at the region's centers",
    region: Some(|region, _| Some(region.inside)),
    ..Figure::new("inside", "jobs inside", Plain)
};

pub(crate) static WAITING: Figure = Figure {
    help: "mean jobs waiting to enter the region",
    region: Some(|region, _| Some(region.waiting)),
    ..Figure::new("waiting", "waiting", Plain)
};

fn has_deadline(at: Subject) -> bool {
    match at.center {
        Some(center) => center.deadline.is_some(),
        None => at.class.is_some_and(|class| class.deadline.is_some()),
    }
}

fn can_lose(at: Subject) -> bool {
    let drops = |region: &Region| region.when_full == WhenFull::Drop;
    match (at.center, at.region) {
        (Some(center), _) => center.capacity.is_some(),
        (None, Some(region)) => drops(region),
        (None, None) => {
            let loses = |center: &Center| center.capacity.is_some() || has_impatient_jobs(center);
            at.model.centers.iter().any(loses) || at.model.regions.iter().any(drops)
        }
    }
}

fn has_impatient_jobs(center: &Center) -> bool {
    let mut services = center.service.values();
    services.any(|service| service.patience.is_some() || !service.balk.is_empty())
}

fn blocks(center: &Center) -> bool {
    center.capacity.is_some() && center.when_full == WhenFull::Block
}

fn is_exit(at: Subject) -> bool {
    let service = at.center.zip(at.class);
    let service = service.and_then(|(center, class)| center.service.get(&class.name));
    service.is_some_and(|service| service.finish > 0.0)
}

fn finishing(solution: &Solution) -> impl Iterator<Item = &ClassFigures> {
    let classes = solution.classes.iter();
    classes.filter(|class| class.throughput > 0.0)
}

/// The classes' half-widths are added, which errs on the wide side.
fn total_throughput(solution: &Solution) -> Reading {
    let half_width = |class: &ClassFigures| class.half_width.get("throughput").copied();
    Reading {
        // Adding zero turns the -0 of an empty sum into 0.
        value: finishing(solution)
            .map(|class| class.throughput)
            .sum::<f64>()
            + 0.0,
        half_width: finishing(solution).map(half_width).sum(),
    }
}

/// The mean over all finished jobs, with its half-width to first order.
fn total_response_time(solution: &Solution) -> Reading {
    let throughput = total_throughput(solution).value;
    let jobs = finishing(solution).map(|class| class.throughput * class.response_time);
    let value = ratio(jobs.sum(), throughput);
    let spread = |class: &ClassFigures| {
        let of_time = class.half_width.get("response_time")?;
        let of_weight = class.half_width.get("throughput")?;
        Some(class.throughput * of_time + of_weight * (class.response_time - value).abs())
    };
    let spread: Option<f64> = finishing(solution).map(spread).sum();
    Reading {
        value,
        half_width: spread.map(|spread| ratio(spread, throughput)),
    }
}
