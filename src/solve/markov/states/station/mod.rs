//! One center's local states, and the moves between them, each worked out once.

mod discovery;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::bulk::{self, Bulk};
use super::job::Job;
use super::line::Line;
use super::numbered::Numbered;
use super::run::{Departure, Run, Runs, lines};
use crate::model::Discipline;
use crate::model::network::Center;
use crate::solve::markov::closed_network::{ClosedNetwork, FlowEquivalent};

/// A change of local state.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub next: u32,
    /// A rate, or the probability of this among the results of an arrival or an operation.
    pub weight: f64,
    pub departure: Option<Departure>,
    /// For an arrival, whether it finds every server of its line taken.
    pub waits: bool,
}

/// Something that is done to a station from outside.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Arrive(Job),
    /// The job that has just been served frees its server.
    Release,
    /// It keeps its server, because the center `to` is full.
    Block {
        to: u16,
    },
    /// A blocked job frees its server.
    Unblock {
        job: Job,
        to: u16,
    },
    /// A source gives up one of its waiting jobs, for a batch.
    Withdraw,
    /// The family with this number is gone.
    EndFamily(u16),
    /// The server with this number is added to the list.
    Install(u32),
    /// The jobs are fitted to a change in the number of servers.
    Reassign,
}

/// What is asked of a local state at every step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Summary {
    /// Whether a service that takes no time is about to end.
    pub is_vanishing: bool,
    pub is_full: bool,
    /// Whether the tagged job is here and has a server.
    pub serves_tagged: bool,
    pub jobs: u32,
    /// The jobs that a newcomer sees, who does not count those of a batch that has ended.
    pub seen: u32,
}

type Span = (u32, u32);

pub(crate) struct Station<'a> {
    center: &'a Center,
    line: Line<'a>,
    bulk: Option<Bulk<'a>>,
    equivalent: Option<&'a FlowEquivalent>,
    /// A factor on every rate of service.
    pace: f64,
    states: Numbered<Runs>,
    pub summaries: Vec<Summary>,
    pub moves: Vec<Move>,
    /// By class, the column of `common` for its arrivals. Column 0 is for the station's own moves.
    columns: Vec<usize>,
    width: usize,
    /// By local state and column, where the moves lie in `moves`.
    common: Vec<Option<Span>>,
    /// The same for all other operations.
    rare: FxHashMap<(u32, Operation), Span>,
    stored_runs: usize,
}

impl<'a> Station<'a> {
    pub fn new(closed: &'a ClosedNetwork, index: usize, can_be_blocked: bool) -> Self {
        let center = &closed.network.centers[index];
        let mut columns = vec![0; closed.populations.len()];
        let mut width = 1;
        for class in closed.network.visitors(index) {
            columns[class] = width;
            width += 1;
        }
        Self {
            center,
            line: Line::new(closed, index, can_be_blocked),
            bulk: match &center.discipline {
                Discipline::Bulk(factors) => Some(Bulk { center, factors }),
                _ => None,
            },
            equivalent: closed.equivalents[index].as_ref(),
            pace: 1.0,
            states: Numbered::new(Runs::new()),
            summaries: vec![Summary::default()],
            moves: Vec::new(),
            columns,
            width,
            common: vec![None; width],
            rare: FxHashMap::default(),
            stored_runs: 0,
        }
    }

    pub fn runs(&self, state: u32) -> &[Run] {
        self.states.get(state)
    }

    pub fn bytes(&self) -> usize {
        self.states.len() * (80 + self.width * size_of::<Option<Span>>())
            + self.stored_runs * size_of::<Run>()
            + self.moves.len() * size_of::<Move>()
            + self.rare.len() * 48
    }

    /// The servers on duty; 1 at a delay center, whose utilization counts jobs.
    pub fn servers(&self) -> usize {
        match self.center.is_delay() {
            true => 1,
            false => self.line.servers.count * self.center.line_layout().0,
        }
    }

    /// The servers that must be installed before the first job comes.
    pub fn listed_servers(&self) -> u32 {
        self.center.servers * u32::from(self.line.servers.are_listed())
    }

    pub fn can_be_blocked(&self) -> bool {
        self.line.can_be_blocked
    }

    /// Changes the number of servers. Each local state then needs [`Operation::Reassign`].
    pub fn set_servers(&mut self, servers: u32) {
        self.line.servers.count = servers as usize;
        self.forget_moves();
    }

    pub fn set_pace(&mut self, pace: f64) {
        self.pace = pace;
        self.forget_moves();
    }

    fn forget_moves(&mut self) {
        self.moves.clear();
        self.common.fill(None);
        self.rare.clear();
    }

    /// By run, the servers that are at work on it.
    pub fn busy(&self, state: u32) -> Vec<f64> {
        let mut busy = Vec::new();
        for line in lines(self.runs(state)) {
            match self.bulk {
                Some(_) => busy.extend(bulk::busy(line)),
                None => busy.extend(self.line.servers.busy(line)),
            }
        }
        busy
    }

    /// The jobs of `run` that count as in service, when `busy` servers are at work on it. A job
    /// that shares a server counts by its share, and one in a batch in full.
    pub fn in_service(&self, run: &Run, busy: f64) -> f64 {
        match self.bulk {
            Some(_) if busy > 0.0 => run.jobs() as f64,
            _ => busy,
        }
    }

    /// The places in `moves` of what can happen in `state` by itself.
    #[inline]
    pub fn own_moves(&mut self, state: u32) -> Range<usize> {
        self.remembered(state, 0, |station| station.find_own_moves(state))
    }

    /// The places in `moves` of what the arrival of `job` can do.
    #[inline]
    pub fn arrivals(&mut self, state: u32, job: Job) -> Range<usize> {
        match self.columns[job.class()] {
            column if column > 0 && job.is_plain() => {
                self.remembered(state, column, |station| station.find_arrivals(state, job))
            }
            _ => self.results(state, Operation::Arrive(job)),
        }
    }

    /// The places in `moves` of what `operation` can do.
    pub fn results(&mut self, state: u32, operation: Operation) -> Range<usize> {
        if let Some(&(start, end)) = self.rare.get(&(state, operation)) {
            return start as usize..end as usize;
        }
        let start = self.moves.len();
        self.find_results(state, operation);
        let end = self.moves.len();
        self.rare
            .insert((state, operation), (start as u32, end as u32));
        start..end
    }

    #[inline]
    fn remembered(
        &mut self,
        state: u32,
        column: usize,
        find: impl FnOnce(&mut Self),
    ) -> Range<usize> {
        let cell = state as usize * self.width + column;
        let (start, end) = self.common[cell].unwrap_or_else(|| {
            let start = self.moves.len() as u32;
            find(self);
            *self.common[cell].insert((start, self.moves.len() as u32))
        });
        start as usize..end as usize
    }
}
