//! Where jobs begin and end: sources become open classes, and each closed chain is cut open into a
//! job.

use std::collections::{HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};

use super::chains::Chain;
use super::diagram::Role;
use super::flow::Flow;
use super::parameter::Parameter;
use super::regions::Limits;
use super::stop::{FINISH, Kind, Step, Stop};
use super::time::tidy;
use crate::files::cause::Cause;
use crate::files::error::Fault;
use crate::files::findings::Findings;
use crate::model::{Choose, Shape, Workload, number};

const SPLIT: &str = "Arrivals that switch class at once became arrivals of their new classes";
const MERGED: &str = "A class's arrivals from several sources became one Poisson stream";
const STALLED: &str = "A source that a full station stalls became a center, which counts the \
                       arrivals that it misses as lost";
const STALLED_AS_POISSON: &str =
    "A stalled source loses arrivals, which is the same as in JMT only for one Poisson class";
const ONE_CLASS: &str = "Closed classes that switch among each other became one population, of \
                         the class in which its cycle begins";
const NO_THINK: &str = "A reference delay stayed a center, so response time includes it, as jobs \
                        do more than think there";
const OTHER_CYCLE: &str = "A cycle is not counted at each return to the reference station, as in \
                           JMT, but once for each visit to";
const CUT: &str = "A job frees its server and its region at the end of each cycle, where in JMT \
                   it may keep them, before";

/// A class with jobs of its own.
pub(super) struct Origin {
    pub workload: Workload,
    pub shape: Shape,
    pub start: Step,
    /// The file's classes whose jobs these are.
    pub classes: Vec<usize>,
    /// The stop that became its think time.
    pub think_stop: Option<usize>,
}

/// By the class in which its jobs start.
pub(super) type Origins = IndexMap<usize, Origin>;

/// The class of all the targets of `step`, if it can be a start.
fn starting_class(flow: &Flow, step: &Step) -> Option<usize> {
    let class = flow.stops[step.targets().next()?].place.class;
    let fits = |next: usize| next != FINISH && flow.stops[next].place.class == class;
    step.targets().all(fits).then_some(class)
}

pub(super) fn open_origins(flow: &Flow, findings: &mut Findings) -> Result<Origins, Fault> {
    let mut origins = Origins::new();
    let mut streams: HashMap<usize, usize> = HashMap::new();
    let mut made: HashMap<usize, usize> = HashMap::new();
    for &source in &flow.sources {
        *streams.entry(flow.stops[source].place.class).or_default() += 1;
        *made.entry(flow.stops[source].place.node).or_default() += 1;
    }
    for &source in &flow.sources {
        let Stop {
            place, time, step, ..
        } = &flow.stops[source];
        if time.mean == 0.0 {
            let node = &flow.diagram.nodes[place.node];
            return Err(Fault::at(
                node.span.clone(),
                Cause::NoDistribution(node.name.clone()),
            ));
        }
        let is_poisson = time.shape == Shape::Exponential;
        let is_stalled = step.targets().any(|next| flow.blocks(next));
        if is_stalled && is_poisson && made[&place.node] == 1 {
            findings.note(STALLED, flow.name(source));
        } else if is_stalled {
            findings.change(STALLED_AS_POISSON, flow.name(source));
        }
        let is_whole =
            starting_class(flow, step) == Some(place.class) && streams[&place.class] == 1;
        let can_split =
            is_poisson && step.choose == Choose::Random && starts_everywhere(flow, step);
        let start = if !is_stalled && (is_whole || can_split) {
            step.clone()
        } else {
            Step::certain(source)
        };
        for (&next, share) in &start.to {
            let class = flow.stops[next].place.class;
            if class != place.class {
                findings.note(SPLIT, flow.name(source));
            }
            let origin = origins.entry(class).or_insert_with(|| Origin {
                workload: Workload::Open { rate: 0.0 },
                shape: time.shape.clone(),
                start: Step {
                    to: IndexMap::new(),
                    choose: start.choose,
                },
                classes: Vec::new(),
                think_stop: None,
            });
            // Rates for now, and probabilities below.
            *origin.start.to.entry(next).or_default() += share / time.mean;
            let is_other_stream = origin.classes.last().is_some_and(|last| *last != source);
            if is_other_stream
                && !(is_poisson
                    && origin.shape == Shape::Exponential
                    && origin.start.choose == start.choose)
            {
                findings.change(MERGED, &flow.diagram.classes[class].name);
                origin.shape = Shape::Exponential;
                origin.start.choose = Choose::Random;
            }
            origin.classes.push(source);
        }
    }
    for origin in origins.values_mut() {
        let rate: f64 = origin.start.to.values().sum();
        // The gap was rounded once already, so its last digit is noise.
        origin.workload = Workload::Open {
            rate: number::rounded(rate, 11),
        };
        for share in origin.start.to.values_mut() {
            *share = tidy(*share / rate);
        }
        for source in &mut origin.classes {
            *source = flow.stops[*source].place.class;
        }
        origin.classes.dedup();
    }
    Ok(origins)
}

/// Whether every job comes to a center, and in an open class.
fn starts_everywhere(flow: &Flow, step: &Step) -> bool {
    let is_open = |next: usize| !flow.diagram.classes[flow.stops[next].place.class].is_closed;
    !step.to.is_empty() && step.targets().all(|next| next != FINISH && is_open(next))
}

/// Where the cycle of a closed job ends, and the next begins.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    /// The stop becomes think time.
    Around,
    Before,
    After,
}

/// Chooses the cuts among the stops that folding has left.
struct Cutter<'a, 'b> {
    flow: &'b Flow<'a>,
    limits: &'b Limits,
    senders: HashMap<usize, Vec<usize>>,
}

impl Cutter<'_, '_> {
    fn is_chosen_by_rule(&self, stop: usize) -> bool {
        let mut senders = self.senders.get(&stop).into_iter().flatten();
        senders.any(|&sender| self.flow.stops[sender].step.choose != Choose::Random)
    }

    /// Whether a job that ends at `from` and starts again at `to` fares as one that goes straight
    /// there.
    fn is_seamless(&self, from: usize, to: usize) -> bool {
        let before = self.limits.of_stop(self.flow, from);
        let stays_in_region = self
            .limits
            .of_stop(self.flow, to)
            .iter()
            .any(|region| before.contains(region));
        !stays_in_region && !self.flow.blocks(to)
    }

    fn is_possible(&self, stop: usize, cut: Cut) -> bool {
        let Stop {
            place,
            kind,
            step,
            has_trace,
            ..
        } = &self.flow.stops[stop];
        let node = &self.flow.diagram.nodes[place.node];
        let can_end = *kind != Kind::Join && !self.is_chosen_by_rule(stop);
        let can_start = *kind != Kind::Fork && starting_class(self.flow, step).is_some();
        match cut {
            Cut::Before => can_end,
            Cut::After => can_start,
            Cut::Around => {
                let is_plain = |strategy: &Parameter| strategy.kind() != "LoadDependentStrategy";
                let is_delay = node.role == Role::Delay
                    && node.capacity.is_none()
                    && node.services.get(&place.class).is_none_or(is_plain);
                let is_free =
                    self.limits.of_stop(self.flow, stop).is_empty() && !step.to.contains_key(&stop);
                (is_delay || *kind == Kind::Instant)
                    && !has_trace
                    && is_free
                    && can_end
                    && can_start
            }
        }
    }

    fn is_exact(&self, stop: usize, cut: Cut) -> bool {
        let mut senders = self.senders.get(&stop).into_iter().flatten();
        self.is_possible(stop, cut)
            && match cut {
                Cut::Around => true,
                Cut::Before => senders.all(|&sender| self.is_seamless(sender, stop)),
                Cut::After => self.flow.stops[stop]
                    .step
                    .targets()
                    .all(|next| self.is_seamless(stop, next)),
            }
    }

    /// The references that become think time. A delay does so for all its classes or none, so that
    /// its figures stay whole.
    fn think_stops(&self, chains: &[Chain], live: &IndexSet<usize>) -> HashSet<usize> {
        let only = |chain: &Chain| {
            Some(*chain.references.first()?).filter(|_| chain.references.len() == 1)
        };
        let mut stops: HashSet<usize> = chains.iter().filter_map(only).collect();
        stops.retain(|&stop| self.is_possible(stop, Cut::Around));
        let node = |stop: usize| self.flow.stops[stop].place.node;
        let is_station = |stop: usize| self.flow.stops[stop].kind == Kind::Station;
        let others = live
            .iter()
            .filter(|&&stop| is_station(stop) && !stops.contains(&stop));
        let staying: HashSet<usize> = others.map(|&stop| node(stop)).collect();
        stops.retain(|&stop| !is_station(stop) || !staying.contains(&node(stop)));
        stops
    }

    /// The best cut but for think time: at the reference station if it can be, and one that changes
    /// nothing.
    fn choose(
        &self,
        chain: &Chain,
        live: &IndexSet<usize>,
        findings: &mut Findings,
    ) -> Option<(usize, Cut)> {
        let stops = chain
            .references
            .iter()
            .chain(&chain.stops)
            .filter(|stop| live.contains(*stop));
        let mut cuts = stops.flat_map(|&stop| [(stop, Cut::Before), (stop, Cut::After)]);
        let exact = cuts.clone().find(|&(stop, cut)| self.is_exact(stop, cut));
        let (stop, cut) =
            exact.or_else(|| cuts.find(|&(stop, cut)| self.is_possible(stop, cut)))?;
        let name = self.flow.name(stop);
        if exact.is_none() {
            findings.change(CUT, name);
        }
        if chain.references != [stop] {
            let class = &self.flow.diagram.classes[self.flow.stops[stop].place.class].name;
            findings.note(OTHER_CYCLE, &format!("{name} as {class}"));
        }
        for &reference in &chain.references {
            let stop = &self.flow.stops[reference];
            if stop.kind == Kind::Station
                && self.flow.diagram.nodes[stop.place.node].role == Role::Delay
            {
                findings.note(NO_THINK, self.flow.name(reference));
            }
        }
        Some((stop, cut))
    }
}

/// Cuts each chain open, and adds its class to `origins`.
pub(super) fn add_closed_origins(
    flow: &mut Flow,
    chains: &[Chain],
    live: &IndexSet<usize>,
    limits: &Limits,
    origins: &mut Origins,
    findings: &mut Findings,
) -> Result<(), Fault> {
    let mut senders: HashMap<usize, Vec<usize>> = HashMap::new();
    for &stop in live {
        for next in flow.stops[stop].onward() {
            senders.entry(next).or_default().push(stop);
        }
    }
    let cutter = Cutter {
        flow,
        limits,
        senders,
    };
    let think_stops = cutter.think_stops(chains, live);
    let mut cuts = Vec::new();
    for chain in chains {
        let first = &flow.diagram.classes[chain.populations[0].0];
        let no_cycle = || Fault::at(first.span.clone(), Cause::NoCycle(first.name.clone()));
        let (stop, cut) = match chain.references.first() {
            Some(stop) if think_stops.contains(stop) => (*stop, Cut::Around),
            _ => cutter.choose(chain, live, findings).ok_or_else(no_cycle)?,
        };
        let (class, origin) = closed_origin(flow, chain, stop, cut);
        if origin.classes != [class] {
            for &merged in &origin.classes {
                findings.note(ONE_CLASS, &flow.diagram.classes[merged].name);
            }
        }
        if origins.insert(class, origin).is_some() {
            return Err(no_cycle());
        }
        cuts.push((stop, cut));
    }
    let senders = cutter.senders;
    for (stop, cut) in cuts {
        if cut == Cut::After {
            flow.stops[stop].step = Step::certain(FINISH);
            continue;
        }
        for &sender in senders.get(&stop).into_iter().flatten() {
            flow.stops[sender]
                .step
                .redirect(|next| if next == stop { FINISH } else { next });
        }
    }
    Ok(())
}

fn closed_origin(flow: &Flow, chain: &Chain, stop: usize, cut: Cut) -> (usize, Origin) {
    let own = &flow.stops[stop];
    let start = match cut {
        Cut::Before => Step::certain(stop),
        Cut::Around | Cut::After => own.step.clone(),
    };
    let think = Some(own.time.clone())
        .filter(|_| cut == Cut::Around)
        .unwrap_or_default();
    let mut classes: Vec<usize> = chain.populations.iter().map(|(class, _)| *class).collect();
    classes.dedup();
    let class = starting_class(flow, &start).unwrap_or(own.place.class);
    let origin = Origin {
        workload: Workload::Closed {
            population: chain.population(),
            think: think.mean,
        },
        shape: think.shape,
        start,
        classes,
        think_stop: (cut == Cut::Around).then_some(stop),
    };
    (class, origin)
}
