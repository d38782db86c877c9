//! The method `formula`: the exact result that fits a single queue.

use super::station::{Order, Source, Station, Unfit};
use super::{
    arrivals, batch_arrivals, birth_death, erlang_loss, g_m_c, m_d_c, m_g_1, m_g_1_k, m_ph_c,
    no_wait, priority,
};
use crate::model::Feature::{
    self, Balking, Capacity, ClassTimes, NonPreemption, Patience, Priority, Variability,
};
use crate::model::Network;
use crate::model::distribution::Distribution;
use crate::solve::assumptions::effect;
use crate::solve::{Options, Refusal, Solution};

/// The most states, or counts of arrivals, that a formula works through.
const MOST_STATES: f64 = 3e6;

/// The result that applies to a station.
#[derive(Clone, Copy)]
enum Form<'a> {
    BirthDeath,
    NoWait,
    /// G/M/c and G/M/c/K, with the shape of the gaps.
    RenewalArrivals(&'a Distribution),
    /// M/D/c.
    ConstantService,
    /// M/G/1.
    OneServer,
    /// M/G/1/K, with K.
    OneServerFinite(usize),
    /// Poisson batches at one server.
    BatchesAtOne,
    /// Poisson batches at exponential servers.
    BatchesAtSeveral,
    /// M/PH/c.
    PhaseType,
    Priority {
        preempts: bool,
    },
}

enum Problem<'a> {
    Queue(Box<Station<'a>>, Form<'a>),
    /// Erlang's loss system, in this region.
    LossRegion(usize),
}

fn problem(network: &Network) -> Result<Problem<'_>, Unfit> {
    let features = effect::in_effect(network);
    if features.contains(Feature::Region) {
        return erlang_loss::region(network)
            .map(Problem::LossRegion)
            .ok_or(Unfit::Region);
    }
    let station = Station::of(network)?;
    // Think times with memory leave the birth-death chain as it is only under product form.
    if features.contains(Feature::ThinkShape) && station.abandon_rate().is_some() {
        return Err(Unfit::Features(
            "patience with non-exponential think times".into(),
        ));
    }
    let form = form(&station).ok_or_else(|| {
        let reasons: Vec<String> = effect::non_separable(network)
            .iter()
            .map(|used| used.name())
            .collect();
        Unfit::Features(reasons.join(", "))
    })?;
    if states(&station, form) > MOST_STATES {
        return Err(Unfit::TooLarge);
    }
    Ok(Problem::Queue(Box::new(station), form))
}

fn form<'a>(station: &Station<'a>) -> Option<Form<'a>> {
    match station.source {
        _ if station.has_batches() => batch_form(station),
        Source::Poisson | Source::Finite(_) if is_birth_death(station) => Some(Form::BirthDeath),
        Source::Finite(_) => None,
        _ if !station.center.speeds.is_empty() => None,
        Source::Renewal(gaps) => renewal_form(station, gaps),
        Source::Poisson => poisson_form(station),
    }
}

fn is_birth_death(station: &Station) -> bool {
    let has_simple_patience = station.abandon_rate().is_none()
        || (station.order == Order::Arrival && station.center.speeds.len() <= station.servers());
    // Without a queue, neither the order nor the shape of service matters to the counts.
    let allowed: &[Feature] = if station.has_no_queue() {
        &[
            Capacity,
            Balking,
            Patience,
            ClassTimes,
            Variability,
            Priority,
            NonPreemption,
        ]
    } else {
        &[Capacity, Balking, Patience]
    };
    station.has_only(allowed) && station.is_equally_impatient() && has_simple_patience
}

fn batch_form<'a>(station: &Station<'a>) -> Option<Form<'a>> {
    let is_plain = station.source == Source::Poisson
        && station.center.speeds.is_empty()
        && station.has_only(&[ClassTimes, Variability]);
    let is_alone = station.streams.len() == 1;
    match station.order {
        _ if !is_plain => None,
        Order::Arrival if station.servers() == 1 => Some(Form::BatchesAtOne),
        Order::Blind if station.servers() == 1 && is_alone => Some(Form::BatchesAtOne),
        Order::Arrival | Order::Blind if is_alone && station.has_only(&[]) => {
            Some(Form::BatchesAtSeveral)
        }
        _ => None,
    }
}

fn renewal_form<'a>(station: &Station<'a>, gaps: &'a Distribution) -> Option<Form<'a>> {
    if !station.has_only(&[Capacity, Variability]) {
        return None;
    }
    if no_wait::applies(station) {
        return Some(Form::NoWait);
    }
    let is_markovian = station.all_are(&Distribution::Exponential) && !station.center.is_delay();
    is_markovian.then_some(Form::RenewalArrivals(gaps))
}

fn poisson_form<'a>(station: &Station<'a>) -> Option<Form<'a>> {
    let is_single = station.servers() == 1;
    let all_are = |shape| station.common_time().is_some() && station.all_are(&shape);
    if !station.has_only(&[Capacity, ClassTimes, Variability, Priority, NonPreemption]) {
        return None;
    }
    match (station.order, station.capacity()) {
        (Order::Priority { preempts }, None) if is_single || all_are(Distribution::Exponential) => {
            Some(Form::Priority { preempts })
        }
        (Order::Arrival | Order::Blind, None) if all_are(Distribution::Constant) => {
            Some(Form::ConstantService)
        }
        (Order::Arrival | Order::Blind, None) if is_single => Some(Form::OneServer),
        (Order::Arrival | Order::Blind, None) => m_ph_c::cost(station).map(|_| Form::PhaseType),
        (Order::Arrival | Order::Blind, Some(capacity)) if is_single => {
            Some(Form::OneServerFinite(capacity))
        }
        _ => None,
    }
}

/// The length of the longest list that a form needs.
fn states(station: &Station, form: Form) -> f64 {
    match form {
        Form::BirthDeath => birth_death::last_state(station) as f64,
        Form::RenewalArrivals(gaps) => {
            g_m_c::ticks(station, gaps).max(g_m_c::levels(station) as f64)
        }
        Form::OneServerFinite(capacity) => capacity as f64,
        Form::ConstantService | Form::Priority { .. } => station.servers() as f64,
        Form::BatchesAtSeveral => station.servers() as f64,
        Form::NoWait | Form::BatchesAtOne | Form::OneServer | Form::PhaseType => 0.0,
    }
}

pub(crate) fn applies(network: &Network) -> Result<(), String> {
    problem(network).map(drop).map_err(|why| why.to_string())
}

pub(crate) fn cost(network: &Network) -> f64 {
    let (station, form) = match problem(network) {
        Ok(Problem::Queue(station, form)) => (station, form),
        Ok(Problem::LossRegion(region)) => return erlang_loss::cost(network, region),
        Err(_) => return 0.0,
    };
    let streams = station.streams.len() as f64;
    match form {
        Form::BirthDeath if station.abandon_rate().is_some() => {
            3e-5 + 2e-6 * states(&station, form)
        }
        Form::BirthDeath | Form::NoWait | Form::BatchesAtOne => {
            3e-5 + 1e-7 * states(&station, form)
        }
        Form::BatchesAtSeveral => {
            3e-5 + 1e-8 * (station.servers() * station.streams[0].batch.len()) as f64
        }
        Form::RenewalArrivals(gaps) => {
            let ticks = g_m_c::ticks(&station, gaps);
            arrivals::cost(gaps, ticks) + 1e-8 * ticks * (30.0 + g_m_c::levels(&station) as f64)
        }
        Form::ConstantService => m_d_c::cost(&station),
        Form::OneServer => 3e-3 * streams.min(5.0),
        Form::OneServerFinite(capacity) => m_g_1_k::cost(&station, capacity),
        Form::PhaseType => m_ph_c::cost(&station).unwrap_or(f64::INFINITY),
        Form::Priority { .. } => 3e-5 + 1e-8 * streams * (streams + 3.0 * station.servers() as f64),
    }
}

pub(crate) fn solve(network: &Network, options: &Options) -> Result<Solution, Refusal> {
    let problem = problem(network).map_err(|why| Refusal::Unsuited(why.to_string()))?;
    let (station, form) = match problem {
        Problem::Queue(station, form) => (station, form),
        Problem::LossRegion(region) => return Ok(erlang_loss::solve(network, region)),
    };
    let outcome = match form {
        Form::BirthDeath if birth_death::tail_ratio(&station) > 1.0 - 1e-13 => {
            return Err(Refusal::Unstable(format!(
                "{} is saturated: even with a long queue, more jobs join it than it can serve; \
                 lower the rate, or raise the last probability of balk; `qnw transient` follows \
                 it over time",
                station.center.name
            )));
        }
        Form::BirthDeath => birth_death::solve(&station),
        Form::BatchesAtOne => batch_arrivals::one_server(&station),
        Form::BatchesAtSeveral => batch_arrivals::several_servers(&station),
        Form::NoWait => no_wait::solve(&station),
        Form::RenewalArrivals(gaps) => g_m_c::solve(&station, gaps, options)?,
        Form::ConstantService => m_d_c::solve(&station, options)?,
        Form::OneServer => m_g_1::solve(&station, options)?,
        Form::OneServerFinite(capacity) => m_g_1_k::solve(&station, capacity, options)?,
        Form::PhaseType => m_ph_c::solve(&station, options)?,
        Form::Priority { preempts } => priority::solve(&station, preempts),
    };
    outcome.solution(network, &station, options)
}
