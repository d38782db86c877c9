//! The routing of every class, and the visits of every chain by the traffic equations.

use std::collections::{HashMap, HashSet};

use super::check::Check;
use super::defect::Defect;
use super::laps::Stop;
use super::walk::{Node, Routes, walk};
use crate::model::network::{Network, Service, Visit};
use crate::model::parameter::{Field, Owner};
use crate::model::{Discipline, Route, Workload, limits};
use crate::numeric::flows;

impl Check<'_> {
    /// Fills in the routing, the chains and the visits of the network.
    pub(super) fn routes(&mut self) {
        let model = self.model;
        let services = model
            .centers
            .iter()
            .flat_map(|center| center.service.values());
        let switched_to: HashSet<&str> = services
            .flat_map(|service| service.next_as.keys())
            .map(String::as_str)
            .collect();
        let mut routes = Routes {
            routing: Vec::new(),
            checked: HashMap::new(),
        };
        let mut stops = vec![Vec::new(); model.classes.len()];
        for (class, entry) in model.classes.iter().enumerate() {
            let is_switched_to = switched_to.contains(entry.name.as_str());
            let routing = if entry.is_routed() {
                Some(self.written_routing(class))
            } else if self.check_laps(class, is_switched_to)
                && (is_switched_to || self.leaves_its_laps(class))
            {
                self.written_out_laps(class).map(|(routing, own_stops)| {
                    stops[class] = own_stops;
                    routing
                })
            } else {
                None
            };
            routes.routing.push(routing);
        }

        let chains: Vec<Option<Vec<Visit>>> = (0..model.classes.len())
            .map(|origin| self.chain(origin, &mut routes, &stops[origin]))
            .collect();
        routes.forget_unreached_rules();
        for (class, routing) in self.network.classes.iter_mut().zip(routes.routing) {
            class.routing = routing;
        }
        store_visits(&mut self.network, chains);
    }

    /// Checks a class without explicit routing.
    fn check_laps(&mut self, class: usize, is_switched_to: bool) -> bool {
        let known = self.problems.len();
        let name = self.class_name(class);
        let centers = || 0..self.model.centers.len();
        let has_routing = |center: &usize| {
            Owner::Service {
                center: *center,
                class,
            }
            .service(self.model)
            .is_some_and(|service| service.has_routing())
        };
        let visits = |center: usize| self.network.centers[center].service[class].visits;
        let routed = centers().find(has_routing);
        let busiest = centers()
            .max_by(|&a, &b| visits(a).total_cmp(&visits(b)))
            .unwrap_or(0);
        let most = visits(busiest);
        // With one lap at most, the two rules are the same.
        let is_in_order = self.model.classes[class].route == Route::InOrder && most > 1.0;

        if let Some(center) = routed {
            let center = self.center_name(center);
            self.report(
                Owner::Class(class),
                Field::Start,
                Defect::NoStart {
                    class: name,
                    center,
                },
            );
        } else if most == 0.0 {
            self.report(
                Owner::Service { center: 0, class },
                Field::Time,
                Defect::NoVisits(name),
            );
        } else if is_in_order && is_switched_to {
            self.report(
                Owner::Class(class),
                Field::Route,
                Defect::SwitchIntoOrder(name),
            );
        } else if is_in_order && most > limits::LAPS {
            let center = self.center_name(busiest);
            self.report(
                Owner::Service {
                    center: busiest,
                    class,
                },
                Field::Visits,
                Defect::TooManyLaps {
                    class: name,
                    center,
                },
            );
        } else if is_in_order {
            self.network.classes[class].route = Route::InOrder;
        }
        self.problems.len() == known
    }

    fn leaves_its_laps(&self, class: usize) -> bool {
        let mut visited = self
            .network
            .centers
            .iter()
            .filter(|center| center.service[class].is_visited());
        visited.any(|center| center.is_instant() || center.overflow.is_some())
    }

    /// The visits of a job that starts in `origin`; `None` for plain laps, and once a defect has
    /// been reported.
    fn chain(&mut self, origin: usize, routes: &mut Routes, stops: &[Stop]) -> Option<Vec<Visit>> {
        let entry = &self.model.classes[origin];
        let start = &mut routes.routing[origin].as_mut()?.start;
        if entry.workload == Workload::Switched {
            return Some(Vec::new());
        }
        let is_balanced = !entry.is_routed() || self.settle_start(start, origin);
        let start: Vec<(Node, f64)> = Node::after(start, origin).collect();
        let nodes = walk(self, routes, start.iter().map(|(node, _)| *node).collect())
            .filter(|_| is_balanced)?;
        if nodes.len() > limits::CHAIN {
            self.report(
                Owner::Class(origin),
                Field::Start,
                Defect::LongChain(&entry.name),
            );
            return None;
        }

        let graph = Graph::new(&self.network, routes, &nodes);
        let trapped = graph.trapped();
        let entering: Vec<(usize, f64)> = start
            .iter()
            .map(|(node, chance)| (graph.index[node], *chance))
            .collect();
        let Some(visits) = graph.visits(&entering).filter(|_| trapped.is_empty()) else {
            let trapped: Vec<Node> = trapped.iter().map(|&index| nodes[index]).collect();
            self.report_trap(origin, if trapped.is_empty() { &nodes } else { &trapped });
            return None;
        };
        let visit = |(node, solved): (&Node, f64)| {
            // Laps keep their visits as written, without the rounding of the equations.
            let stop = stops.binary_search_by_key(&node.center, |stop| stop.first);
            let visits = stop.map_or(solved, |index| stops[index].visits);
            Visit {
                center: node.center,
                class: node.class,
                visits,
            }
        };
        Some(nodes.iter().zip(visits).map(visit).collect())
    }

    fn report_trap(&mut self, origin: usize, trapped: &[Node]) {
        let mut centers: Vec<usize> = trapped.iter().map(|node| node.center).collect();
        centers.sort_unstable();
        centers.dedup();
        let are_tasks = centers
            .iter()
            .all(|&center| self.network.centers[center].in_fork);
        let names: Vec<&str> = centers
            .iter()
            .map(|&center| self.center_name(center))
            .collect();
        let defect = Defect::Trap {
            class: self.class_name(origin),
            centers: names.join(", "),
            way_out: if are_tasks {
                "a way to the join"
            } else {
                "a finish probability"
            },
        };
        self.report(trapped[0].owner(), Field::Finish, defect);
    }
}

/// The steps of one chain between its places, by their index.
struct Graph {
    index: HashMap<Node, usize>,
    /// From, to, and the mean number of such steps per visit.
    flows: Vec<(usize, usize, f64)>,
    /// For each place, those from which the same job or task comes to it.
    sources: Vec<Vec<usize>>,
    /// Where a job may finish, or a task end.
    exits: Vec<usize>,
}

impl Graph {
    fn new(network: &Network, routes: &Routes, nodes: &[Node]) -> Self {
        let mut graph = Self {
            index: nodes.iter().copied().zip(0..).collect(),
            flows: Vec::new(),
            sources: vec![Vec::new(); nodes.len()],
            exits: Vec::new(),
        };
        for (from, &node) in nodes.iter().enumerate() {
            let row = routes.row(node);
            let join = network.centers[node.center].join;
            let mut is_exit = row.finish > 0.0;
            for (next, count) in Node::after(row, node.class) {
                if network.centers[next.center].discipline == Discipline::Join {
                    is_exit |= join.is_none();
                    continue;
                }
                let to = graph.index[&next];
                graph.flows.push((from, to, count));
                if join.is_none() {
                    graph.sources[to].push(from);
                }
            }
            // A join releases one job for each that its fork has split.
            if let Some(center) = join {
                let to = graph.index[&Node { center, ..node }];
                graph.flows.push((from, to, 1.0));
                graph.sources[to].push(from);
            }
            graph.exits.extend(is_exit.then_some(from));
        }
        graph
    }

    /// The places from which no way leads to an exit.
    fn trapped(&self) -> Vec<usize> {
        let mut escapes = vec![false; self.sources.len()];
        let mut ahead = self.exits.clone();
        while let Some(place) = ahead.pop() {
            if !std::mem::replace(&mut escapes[place], true) {
                ahead.extend(&self.sources[place]);
            }
        }
        (0..escapes.len())
            .filter(|&place| !escapes[place])
            .collect()
    }

    /// Solves `visits = entering + visits x flows`.
    fn visits(&self, entering: &[(usize, f64)]) -> Option<Vec<f64>> {
        let mut inflow = vec![0.0; self.sources.len()];
        for &(place, chance) in entering {
            inflow[place] = chance;
        }
        let visits = flows::solve(&self.flows, inflow)?;
        Some(visits.into_iter().map(|visits| visits.max(0.0)).collect())
    }
}

/// Gives each service the visits of the chains that reach it, and clears those that no job reaches.
fn store_visits(network: &mut Network, chains: Vec<Option<Vec<Visit>>>) {
    for (class, _) in chains
        .iter()
        .enumerate()
        .filter(|(_, chain)| chain.is_some())
    {
        for center in &mut network.centers {
            center.service[class].visits = 0.0;
        }
    }
    for visit in chains.iter().flatten().flatten() {
        let service = &mut network.centers[visit.center].service[visit.class];
        service.visits += visit.visits;
        service.by_overflow = service.visits == 0.0;
    }
    for center in &mut network.centers {
        for (class, service) in center.service.iter_mut().enumerate() {
            if !service.is_visited() {
                *service = Service::NONE;
                center.patience.get_mut(class).map(Option::take);
                center.balk.get_mut(class).map(std::mem::take);
            }
        }
        if center.patience.iter().all(Option::is_none) {
            center.patience.clear();
        }
        if center.balk.iter().all(Vec::is_empty) {
            center.balk.clear();
        }
    }
    let switches = |(origin, chain): (usize, &Option<Vec<Visit>>)| {
        chain.iter().flatten().any(|visit| visit.class != origin)
    };
    if chains.iter().enumerate().any(switches) {
        for (origin, chain) in chains.into_iter().enumerate() {
            network.classes[origin].chain = Some(chain.unwrap_or_else(|| network.chain(origin)));
        }
    }
}
