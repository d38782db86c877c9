//! The graph of where jobs go: a stop for each class at each node that it reaches.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::diagram::{Diagram, Role};
use super::stop::{FINISH, Kind, Part, Place, Step, Stop};
use super::strategy::{Leaving, Way};
use super::time::{Time, Times};
use crate::files::cause::Cause;
use crate::files::error::Fault;
use crate::files::findings::Findings;
use crate::model::{Choose, limits};

/// The steps that an import may follow and fold, which bounds its time and memory.
const MOST_STEPS: usize = 4 * limits::CELLS;

const NO_SERVICE: &str =
    "A class whose service is disabled comes all the same, and takes no time, as in JMT";
const TRACE: &str = "A replayed trace is in another file, which qnw does not read, so the model \
                     lacks a time; `qnw fit --samples` finds one";
const JOIN_ADDED: &str = "A fork without a join was given one, so a job ends with its last task";

pub(super) struct Flow<'a> {
    pub diagram: &'a Diagram<'a>,
    pub stops: Vec<Stop>,
    /// The stops of sources, one for each class that they make.
    pub sources: Vec<usize>,
    index: HashMap<Place, usize>,
    steps_taken: usize,
}

impl<'a> Flow<'a> {
    /// Follows the jobs of every source, and the closed jobs from where they stand at first.
    pub fn follow(diagram: &'a Diagram<'a>, findings: &mut Findings) -> Result<Self, Fault> {
        let nowhere = Place {
            node: usize::MAX,
            part: Part::Main,
            class: 0,
        };
        let mut flow = Self {
            diagram,
            stops: vec![Stop::new(nowhere, Kind::Sink)],
            sources: Vec::new(),
            index: HashMap::new(),
            steps_taken: 0,
        };
        let mut starts = Vec::new();
        for (index, node) in diagram.nodes.iter().enumerate() {
            let mut made: Vec<usize> = node.services.keys().copied().collect();
            made.retain(|class| {
                let is_open = diagram
                    .classes
                    .get(*class)
                    .is_some_and(|class| !class.is_closed);
                node.role == Role::Source
                    && is_open
                    && node.services[class].parts().next().is_some()
            });
            made.sort_unstable();
            for class in made {
                starts.push(flow.stop_at(index, Part::Main, class));
            }
        }
        flow.sources.clone_from(&starts);
        for (class, entry) in diagram.classes.iter().enumerate() {
            for &(node, _) in &entry.preload {
                starts.push(flow.stop_at(node, Part::Main, class));
            }
        }
        flow.explore(starts, 0, findings)?;
        flow.bypass_joins();
        flow.mark_idle_stations();
        Ok(flow)
    }

    pub fn name(&self, stop: usize) -> &'a str {
        let node = self.diagram.nodes.get(self.stops[stop].place.node);
        node.map_or("a sink", |node| &node.name)
    }

    /// The stop at which a job of `class` that is not a task enters `node`, if any does.
    pub fn entrance(&self, node: usize, class: usize) -> Option<usize> {
        let at = |part| self.index.get(&Place { node, part, class }).copied();
        let main = at(Part::Main)?;
        if self.stops[main].kind == Kind::Join {
            return at(Part::Exit);
        }
        Some(main)
    }

    /// Whether a job that finds `stop` full stalls its sender.
    pub fn blocks(&self, stop: usize) -> bool {
        let place = self.stops[stop].place;
        let node = self.diagram.nodes.get(place.node);
        place.part == Part::Main && node.is_some_and(|node| node.blocks(place.class))
    }

    /// The stops that jobs and their tasks reach from `starts`, in the order of their distance.
    pub fn reach(&self, starts: impl IntoIterator<Item = usize>) -> IndexSet<usize> {
        let mut reached: IndexSet<usize> = starts.into_iter().collect();
        let mut position = 0;
        while let Some(&stop) = reached.get_index(position) {
            let stop = &self.stops[stop];
            // A task ends at a join. The job goes on from there only in the class that it had at
            // the fork.
            let goes_on = |next: &usize| self.stops[*next].kind != Kind::Join;
            reached.extend(stop.step.targets().filter(goes_on).chain(stop.join));
            position += 1;
        }
        reached
    }

    /// Counts work, and refuses a file that asks for too much.
    pub fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.steps_taken += steps;
        if self.steps_taken > MOST_STEPS || self.stops.len() > 2 * limits::CELLS {
            return Err(Fault::unplaced(Cause::TooManySteps(MOST_STEPS)));
        }
        Ok(())
    }

    fn stop_at(&mut self, node: usize, part: Part, class: usize) -> usize {
        let place = Place { node, part, class };
        let kind = match (self.diagram.nodes[node].role, part) {
            (_, Part::AddedJoin) | (Role::Join | Role::Scaler, Part::Main) => Kind::Join,
            (Role::Fork | Role::Scaler, _) => Kind::Fork,
            (Role::Source, _) => Kind::Source,
            (Role::Sink, _) => Kind::Sink,
            (Role::Queue | Role::Delay, _) => Kind::Station,
            (Role::Router | Role::ClassSwitch | Role::Join, _) => Kind::Instant,
        };
        *self.index.entry(place).or_insert_with(|| {
            self.stops.push(Stop::new(place, kind));
            self.stops.len() - 1
        })
    }

    /// Follows jobs, or tasks `depth` forks deep. Gives the stops that they pass, and a join at
    /// which the tasks end.
    fn explore(
        &mut self,
        mut ahead: Vec<usize>,
        depth: usize,
        findings: &mut Findings,
    ) -> Result<(HashSet<usize>, Option<Place>), Fault> {
        let mut passed = HashSet::new();
        let mut join = None;
        while let Some(mut stop) = ahead.pop() {
            let place = self.stops[stop].place;
            if self.stops[stop].kind == Kind::Join {
                if depth == 0 {
                    ahead.push(self.stop_at(place.node, Part::Exit, place.class));
                }
                join = Some(place);
                continue;
            }
            if !passed.insert(stop) {
                continue;
            }
            let is_new = self.enter(stop, depth, findings)?;
            if self.stops[stop].kind == Kind::Fork {
                if is_new {
                    let join = self.follow_tasks(stop, depth + 1, findings)?;
                    self.stops[stop].join = Some(join);
                    self.stops[join].forks.push(stop);
                }
                let Some(own_join) = self.stops[stop].join else {
                    return Err(self.endless_fork(stop));
                };
                stop = own_join;
                passed.insert(stop);
                self.enter(stop, depth, findings)?;
            }
            self.spend(self.stops[stop].step.to.len())?;
            ahead.extend(self.stops[stop].step.targets());
        }
        Ok((passed, join))
    }

    fn endless_fork(&self, fork: usize) -> Fault {
        let node = &self.diagram.nodes[self.stops[fork].place.node];
        Fault::at(node.span.clone(), Cause::EndlessFork(node.name.clone()))
    }

    /// Gives the stop from which the job goes on.
    fn follow_tasks(
        &mut self,
        fork: usize,
        depth: usize,
        findings: &mut Findings,
    ) -> Result<usize, Fault> {
        if depth > limits::FORK_DEPTH {
            return Err(self.endless_fork(fork));
        }
        let Place { node, class, .. } = self.stops[fork].place;
        let branches: Vec<usize> = self.stops[fork].step.targets().collect();
        self.spend(branches.len())?;
        let (passed, found) = self.explore(branches, depth, findings)?;
        if let Some(join) = found {
            return Ok(self.stop_at(join.node, join.part, class));
        }
        findings.note(JOIN_ADDED, self.name(fork));
        let join = self.stop_at(node, Part::AddedJoin, class);
        for stop in passed.into_iter().chain([fork]) {
            let mut step = std::mem::take(&mut self.stops[stop].step);
            step.redirect(|next| {
                if self.stops[next].kind == Kind::Sink {
                    join
                } else {
                    next
                }
            });
            self.stops[stop].step = step;
        }
        Ok(join)
    }

    /// Reads the time and the step of a stop, and tells whether this is the first time.
    fn enter(&mut self, stop: usize, depth: usize, findings: &mut Findings) -> Result<bool, Fault> {
        self.stops[stop].in_fork |= depth > 0;
        if std::mem::replace(&mut self.stops[stop].is_entered, true) || stop == FINISH {
            return Ok(false);
        }
        let Stop { place, kind, .. } = self.stops[stop];
        let node = &self.diagram.nodes[place.node];
        let strategy = node.services.get(&place.class);
        if kind == Kind::Station
            && strategy.is_some_and(|strategy| strategy.find("Replayer").is_some())
        {
            self.stops[stop].has_trace = true;
            findings.note(TRACE, &node.name);
        } else if matches!(kind, Kind::Source | Kind::Station) {
            if strategy.is_none_or(|strategy| strategy.kind() == "DisabledServiceTimeStrategy") {
                findings.note(NO_SERVICE, &node.name);
            }
            let mut times = Times {
                node: &node.name,
                findings,
            };
            self.stops[stop].time =
                strategy.map_or(Ok(Time::default()), |strategy| times.of_strategy(*strategy))?;
        }
        self.stops[stop].step = self.read_step(place, kind, findings)?;
        Ok(true)
    }

    fn read_step(
        &mut self,
        place: Place,
        kind: Kind,
        findings: &mut Findings,
    ) -> Result<Step, Fault> {
        let Place { node, part, class } = place;
        let mut leaving = Leaving {
            diagram: self.diagram,
            node: &self.diagram.nodes[node],
            class,
            findings,
        };
        let mut step = Step::default();
        let ways = match (leaving.node.role, part) {
            (Role::Sink, _) | (_, Part::AddedJoin) => return Ok(Step::certain(FINISH)),
            (Role::Scaler, Part::Main) => {
                return Ok(Step::certain(self.stop_at(node, Part::Exit, class)));
            }
            (Role::ClassSwitch, Part::Main) => {
                for (class, probability) in leaving.switches()? {
                    step.to
                        .insert(self.stop_at(node, Part::Exit, class), probability);
                }
                return Ok(step);
            }
            _ if kind == Kind::Fork => leaving.tasks()?,
            _ => {
                let (ways, choose) = leaving.routes()?;
                step.choose = choose;
                ways
            }
        };
        for Way {
            node,
            class,
            weight,
        } in ways.into_iter().filter(|way| way.weight > 0.0)
        {
            let target = &self.diagram.nodes[node];
            let stop = match target.role {
                Role::Source => {
                    return Err(Fault::at(
                        target.span.clone(),
                        Cause::IntoSource(target.name.clone()),
                    ));
                }
                // A rule can pick only among centers, so there a sink has to stay.
                Role::Sink if step.choose == Choose::Random => FINISH,
                _ => self.stop_at(node, Part::Main, class),
            };
            *step.to.entry(stop).or_default() += weight;
        }
        Ok(step)
    }

    /// A job that was not forked passes a join at once.
    fn bypass_joins(&mut self) {
        for stop in 0..self.stops.len() {
            if self.stops[stop].in_fork || self.stops[stop].kind == Kind::Fork {
                continue;
            }
            let mut step = std::mem::take(&mut self.stops[stop].step);
            step.redirect(|next| {
                let Stop { place, kind, .. } = self.stops[next];
                let bypass = (kind == Kind::Join).then(|| self.entrance(place.node, place.class));
                bypass.flatten().unwrap_or(next)
            });
            self.stops[stop].step = step;
        }
    }

    /// A job without service passes a station at once, unless it has to wait there behind others.
    fn mark_idle_stations(&mut self) {
        let is_served = |stop: &&Stop| stop.is_served();
        let busy: HashSet<usize> = self
            .stops
            .iter()
            .filter(is_served)
            .map(|stop| stop.place.node)
            .collect();
        for stop in &mut self.stops {
            if stop.kind != Kind::Station || stop.is_served() {
                continue;
            }
            let node = &self.diagram.nodes[stop.place.node];
            let has_line = node.capacity.is_some()
                || matches!(node.sections[1].kind(), "Server" | "PreemptiveServer");
            if !has_line || !busy.contains(&stop.place.node) {
                stop.kind = Kind::Instant;
            }
        }
    }
}
