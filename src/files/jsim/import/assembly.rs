//! The model that the stops make which folding has left.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use indexmap::IndexMap;

use super::diagram::Role;
use super::flow::Flow;
use super::order::Standing;
use super::regions::Limits;
use super::starts::Origins;
use super::station::Station;
use super::stop::{FINISH, Kind, Part, Stop};
use super::time::tidy;
use crate::files::cause::Cause;
use crate::files::error::Fault;
use crate::files::findings::Findings;
use crate::model::parameter::Owner;
use crate::model::{Center, Choose, Class, Discipline, Model, Service, Workload, limits, names};

const NEGLIGIBLE: &str = "A visit of no time that could not be folded into the routing takes a \
                          millionth of the shortest time, or less";
const STRANDED: &str = "Jobs have no way on from here, so the model is not complete";
const FORK_CAPACITY: &str = "A fork's capacity was left out, so jobs wait for it without limit";

/// What becomes one center.
type Site = (usize, Part);

fn site(stop: &Stop) -> Site {
    (stop.place.node, stop.place.part)
}

pub(super) struct Assembly<'a, 'b> {
    pub flow: &'b Flow<'a>,
    pub origins: &'b Origins,
    /// The name and the stops of each center, in the file's order.
    pub centers: BTreeMap<Site, (String, Vec<usize>)>,
    pub classes: BTreeSet<usize>,
    /// The time of a visit that has none, but cannot be left out.
    negligible: f64,
}

impl<'a, 'b> Assembly<'a, 'b> {
    pub fn new(flow: &'b Flow<'a>, origins: &'b Origins) -> Self {
        let mut stops = flow.reach(origins.values().flat_map(|origin| origin.start.targets()));
        stops.swap_remove(&FINISH);
        stops.sort_by_key(|&stop| flow.stops[stop].place);
        let mut taken: HashSet<String> = flow
            .diagram
            .nodes
            .iter()
            .map(|node| node.name.clone())
            .collect();
        let mut centers: BTreeMap<Site, (String, Vec<usize>)> = BTreeMap::new();
        for &stop in &stops {
            let (node, part) = site(&flow.stops[stop]);
            let has_twin = centers
                .range((node, Part::Main)..(node, part))
                .next()
                .is_some();
            let center = centers.entry((node, part)).or_insert_with(|| {
                let mut name = flow.name(stop).to_string();
                if has_twin {
                    let suffix = if part == Part::AddedJoin {
                        "join"
                    } else {
                        "exit"
                    };
                    name = names::unique(&format!("{name} {suffix}"), |name| taken.contains(name));
                    taken.insert(name.clone());
                }
                (name, Vec::new())
            });
            center.1.push(stop);
        }
        let means = flow.stops.iter().map(|stop| stop.time.mean);
        let shortest = means
            .filter(|mean| *mean > 0.0)
            .reduce(f64::min)
            .unwrap_or(1.0);
        let classes = stops.iter().map(|&stop| flow.stops[stop].place.class);
        Self {
            flow,
            origins,
            centers,
            classes: classes.collect(),
            negligible: tidy(10f64.powf(shortest.log10().floor() - 6.0))
                .max(1.0 / limits::MAGNITUDE),
        }
    }

    /// The name of the center of `stop`. A join has one only if some job goes on from it.
    fn center_name(&self, stop: usize) -> Result<&str, Fault> {
        let own = &self.flow.stops[stop];
        let node = &self.flow.diagram.nodes[own.place.node];
        let second_join = || Fault::at(node.span.clone(), Cause::SecondJoin(node.name.clone()));
        Ok(&self.centers.get(&site(own)).ok_or_else(second_join)?.0)
    }

    fn class_name(&self, class: usize) -> &'a str {
        &self.flow.diagram.classes[class].name
    }

    pub fn model(&self, limits: &Limits, findings: &mut Findings) -> Result<Model, Fault> {
        let diagram = self.flow.diagram;
        let mut model = Model::new("base", Vec::new(), Vec::new());
        let mut standing = Standing::new(diagram);
        let closed_jobs = self.closed_jobs();
        let mut names = IndexMap::new();
        for (index, (site, (name, stops))) in self.centers.iter().enumerate() {
            let node = &diagram.nodes[site.0];
            findings
                .places
                .insert(Owner::Center(index), node.span.clone());
            names.extend(stops.iter().map(|&stop| (stop, name.as_str())));
            let mut center = Center::new(name, Discipline::Delay);
            for &stop in stops {
                let class = self.class_name(self.flow.stops[stop].place.class);
                center
                    .service
                    .insert(class.into(), self.service(stop, findings)?);
            }
            let classes: Vec<usize> = stops
                .iter()
                .map(|&stop| self.flow.stops[stop].place.class)
                .collect();
            let has_tasks = stops.iter().any(|&stop| self.flow.stops[stop].in_fork);
            let station = Station {
                diagram,
                node,
                classes: &classes,
                closed_jobs: Some(closed_jobs.get(site).copied().unwrap_or(0))
                    .filter(|_| !has_tasks),
                center: &mut center,
                findings,
            };
            self.configure(station, stops, &mut standing)?;
            model.centers.push(center);
        }
        for (index, &class) in self.classes.iter().enumerate() {
            findings
                .places
                .insert(Owner::Class(index), diagram.classes[class].span.clone());
            model.classes.push(self.class(class, &standing)?);
        }
        model.regions = limits.regions(self.flow, &names, findings)?;
        for class in 0..model.classes.len() {
            write_line_as_lap(&mut model, class);
        }
        Ok(model)
    }

    fn closed_jobs(&self) -> HashMap<Site, u32> {
        let mut jobs = HashMap::new();
        for origin in self
            .origins
            .values()
            .filter(|origin| origin.workload.is_closed())
        {
            let stops = self.flow.reach(origin.start.targets());
            let sites: HashSet<Site> = stops
                .iter()
                .map(|&stop| site(&self.flow.stops[stop]))
                .collect();
            for site in sites {
                let total: &mut u32 = jobs.entry(site).or_default();
                *total = total.saturating_add(origin.workload.population());
            }
        }
        jobs
    }

    fn service(&self, stop: usize, findings: &mut Findings) -> Result<Service, Fault> {
        let Stop {
            place,
            kind,
            time,
            step,
            ..
        } = &self.flow.stops[stop];
        let mut service = Service::new(0.0, 1.0);
        if self.flow.stops[stop].is_served() {
            service.time = time.mean;
            service.shape = time.shape.clone();
        } else if !matches!(kind, Kind::Fork | Kind::Join) {
            service.time = self.negligible;
            findings.note(NEGLIGIBLE, self.flow.name(stop));
        }
        if step.to.is_empty() {
            findings.note(STRANDED, self.flow.name(stop));
        }
        service.choose = step.choose;
        for (&next, &weight) in &step.to {
            if next == FINISH {
                service.finish = tidy(weight);
                continue;
            }
            let target = &self.flow.stops[next];
            // A task's class ends with it at the join.
            let shares = if target.place.class == place.class || target.kind == Kind::Join {
                &mut service.next
            } else {
                service
                    .next_as
                    .entry(self.class_name(target.place.class).into())
                    .or_default()
            };
            let share = shares.entry(self.center_name(next)?.into()).or_default();
            *share = tidy(*share + weight);
        }
        Ok(service)
    }

    /// Sets the discipline of a center, and all that goes with it.
    fn configure(
        &self,
        mut station: Station,
        stops: &[usize],
        standing: &mut Standing,
    ) -> Result<(), Fault> {
        let first = &self.flow.stops[stops[0]];
        let mut targets = stops
            .iter()
            .flat_map(|&stop| self.flow.stops[stop].step.targets());
        let is_stalled = targets.any(|next| self.flow.blocks(next));
        match (first.kind, station.node.role) {
            (Kind::Fork, _) => {
                station.center.discipline = Discipline::Fork;
                if station.node.capacity.is_some() {
                    station.findings.change(FORK_CAPACITY, &station.node.name);
                }
            }
            (Kind::Join, _) => {
                station.center.discipline = Discipline::Join;
                let sent: Vec<f64> = stops.iter().map(|&stop| self.most_tasks(stop)).collect();
                station.quorum(&sent)?;
            }
            (_, Role::Queue | Role::Delay) => station.read(standing)?,
            // A stalled source holds one job, and has drawn one more.
            (_, Role::Source) if is_stalled => {
                station.center.discipline = Discipline::Fcfs;
                station.center.capacity = Some(2);
            }
            // A router passes one job at a time.
            (_, Role::Router) if is_stalled => {
                station.center.discipline = Discipline::Fcfs;
                station.capacity();
            }
            _ => {}
        }
        Ok(())
    }

    /// The most tasks that a fork sends to `join`.
    fn most_tasks(&self, join: usize) -> f64 {
        let forks = self.flow.stops[join].forks.iter();
        let tasks = forks.map(|&fork| {
            self.flow.stops[fork]
                .step
                .to
                .values()
                .map(|tasks| tasks.ceil())
                .sum()
        });
        tasks.fold(0.0, f64::max)
    }

    fn class(&self, index: usize, standing: &Standing) -> Result<Class, Fault> {
        let mut class = Class::new(self.class_name(index), Workload::Switched);
        class.priority = standing.priorities[index];
        class.weight = standing.weights[index].unwrap_or(1.0);
        if let Some(origin) = self.origins.get(&index) {
            class.workload = origin.workload;
            class.shape = origin.shape.clone();
            class.choose = origin.start.choose;
            class.deadline = self.flow.diagram.classes[index].deadline;
            for (&stop, &share) in &origin.start.to {
                class
                    .start
                    .insert(self.center_name(stop)?.into(), tidy(share));
            }
        }
        Ok(class)
    }
}

/// A class that passes its centers once each, in their listed order, needs no routing.
fn write_line_as_lap(model: &mut Model, class: usize) {
    let is_switched = |class: &Class| class.workload == Workload::Switched;
    let name = model.classes[class].name.clone();
    let mut next = &model.classes[class].start;
    for center in &model.centers {
        let Some(service) = center.service.get(&name) else {
            continue;
        };
        let is_plain =
            service.next_as.is_empty() && service.choose == Choose::Random && service.time > 0.0;
        if next.get(&center.name) != Some(&1.0)
            || !is_plain
            || (service.next.is_empty() && service.finish != 1.0)
        {
            return;
        }
        next = &service.next;
    }
    if !next.is_empty() || model.classes.iter().any(is_switched) {
        return;
    }
    model.classes[class].start.clear();
    for service in model
        .centers
        .iter_mut()
        .filter_map(|center| center.service.get_mut(&name))
    {
        service.next.clear();
        service.finish = 0.0;
    }
}
