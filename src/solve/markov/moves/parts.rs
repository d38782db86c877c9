//! The parts of a network, each with its table of local states.

use super::event::Tagging;
use crate::model::{Discipline, Feature, WhenFull};
use crate::solve::markov::closed_network::ClosedNetwork;
use crate::solve::markov::routes::Routes;
use crate::solve::markov::states::{Entrance, Families, Gate, Station, stage};

/// The tables of local states, which grow as the chain is explored.
///
/// A state lists the local states of the stations, the gates, the entrances and the families, then
/// the round-robin turns, and last the tag.
pub(crate) struct Tables<'a> {
    /// By center.
    pub stations: Vec<Station<'a>>,
    /// By region.
    pub gates: Vec<Gate<'a>>,
    /// By center, where jobs wait for a place.
    pub entrances: Vec<Option<Entrance>>,
    /// If the network has a fork.
    pub families: Option<Families>,
}

/// What stays as it is while the chain is explored.
pub(crate) struct Layout<'a> {
    pub closed: &'a ClosedNetwork,
    pub(in crate::solve::markov) routes: Routes,
    /// By center, whether a job that comes is simply let in.
    pub(super) is_always_open: Vec<bool>,
    /// Whether a place in a region may go to a waiting job before the rest of the instant, which
    /// saves a vanishing state. It may not if another job moves in that instant by what it finds.
    pub(super) offers_at_once: bool,
    /// The place in a state of the first round-robin turn.
    pub(super) first_turn: usize,
    /// Whether there can be states in which no time passes.
    pub has_vanishing_states: bool,
    pub tagging: Option<Tagging>,
}

pub(crate) struct Parts<'a> {
    pub layout: Layout<'a>,
    pub tables: Tables<'a>,
}

impl<'a> Parts<'a> {
    pub(in crate::solve::markov) fn new(closed: &'a ClosedNetwork, routes: Routes) -> Self {
        let network = &closed.network;
        let mut can_be_blocked = vec![false; network.centers.len()];
        for (visit, _) in routes.blockings(network) {
            can_be_blocked[visit.center] = true;
        }
        let station = |center: usize| Station::new(closed, center, can_be_blocked[center]);
        let gate = |region| Gate::new(region, closed.order);

        let mut slots = network.centers.len() + network.regions.len();
        let mut new_slot = || {
            slots += 1;
            slots - 1
        };
        let mut entrances = Vec::new();
        let mut is_always_open = Vec::new();
        let mut has_vanishing_states = !network.regions.is_empty();
        for (index, center) in network.centers.iter().enumerate() {
            let holds_back = center.capacity.is_some() && center.when_full != WhenFull::Drop;
            entrances.push(holds_back.then(|| Entrance::new(new_slot())));
            let mut visitors = closed.network.visitors(index);
            is_always_open.push(
                center.capacity.is_none()
                    && routes.regions[index].is_empty()
                    && !matches!(center.discipline, Discipline::Fork | Discipline::Join)
                    && visitors.all(|class| center.balk(class).is_empty()),
            );
            let mut shapes = center.service.iter().map(|service| &service.shape);
            has_vanishing_states |= matches!(center.discipline, Discipline::Bulk(_))
                || shapes.any(stage::can_take_no_time);
        }
        let has_fork = network.centers.iter().any(|center| center.join.is_some());
        let offers_at_once = entrances.iter().all(Option::is_none)
            && routes.starts.iter().all(|start| start.balancer.is_none())
            && !network.features().contains(Feature::Bulk);
        let tables = Tables {
            stations: (0..network.centers.len()).map(station).collect(),
            gates: network.regions.iter().map(gate).collect(),
            entrances,
            families: has_fork.then(|| Families::new(new_slot())),
        };
        let layout = Layout {
            closed,
            routes,
            is_always_open,
            offers_at_once,
            first_turn: slots,
            has_vanishing_states,
            tagging: None,
        };
        Self { layout, tables }
    }

    /// The numbers in one state.
    pub fn width(&self) -> usize {
        let layout = &self.layout;
        layout.first_turn + layout.routes.turn_counters + usize::from(layout.tagging.is_some())
    }

    /// Whether no time passes in `state`.
    #[inline]
    pub fn is_vanishing(&self, state: &[u32]) -> bool {
        self.layout.has_vanishing_states
            && (self.tables.admitting(state).is_some() || self.tables.ends_a_service(state))
    }
}

impl Tables<'_> {
    pub fn bytes(&self) -> usize {
        let stations = self.stations.iter().map(Station::bytes);
        let gates = self.gates.iter().map(Gate::bytes);
        let entrances = self.entrances.iter().flatten().map(Entrance::bytes);
        let families = self.families.iter().map(Families::bytes);
        stations.chain(gates).chain(entrances).chain(families).sum()
    }

    /// The place in a state of the gate of `region`.
    pub fn gate_slot(&self, region: usize) -> usize {
        self.stations.len() + region
    }

    /// The first region that is about to let a job in. It waits until all jobs of an ended batch
    /// have moved on; then nothing else happens until it has.
    pub fn admitting(&self, state: &[u32]) -> Option<usize> {
        let mut gates = self.gates.iter().zip(&state[self.stations.len()..]);
        let region = gates.position(|(gate, local)| gate.is_admitting[*local as usize])?;
        let mut stations = self.stations.iter().zip(state);
        let is_batch_leaving = stations.any(|(station, local)| {
            let summary = station.summaries[*local as usize];
            summary.seen < summary.jobs
        });
        (!is_batch_leaving).then_some(region)
    }

    /// Whether a service that takes no time is about to end.
    pub fn ends_a_service(&self, state: &[u32]) -> bool {
        let mut stations = self.stations.iter().zip(state);
        stations.any(|(station, local)| station.summaries[*local as usize].is_vanishing)
    }
}
