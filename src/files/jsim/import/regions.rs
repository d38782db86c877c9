//! Finite capacity regions, and forks that limit the jobs between them and their join.

use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};
use roxmltree::Node;

use super::diagram::Diagram;
use super::flow::Flow;
use super::stop::{FINISH, Kind};
use crate::files::error::Fault;
use crate::files::findings::Findings;
use crate::files::xml;
use crate::model::{JobSize, Mistake, Region, WhenFull, limits, names};

const NO_LIMIT: &str = "Left out, as the region limits no job";
const TWO_LIMITS: &str = "A region with limits on both jobs and memory kept the tighter one";
const GROUPS: &str = "A region's limits on groups of classes were left out";
const MIXED_RULES: &str =
    "A region has one rule for open jobs that find it full, and closed ones always wait";
const IN_ORDER: &str = "Jobs enter a region in order of arrival, where JMT lets those of a higher \
                        priority or a smaller size pass";
const FORK_LIMIT: &str = "A fork's limit on jobs became a region around its branches";
const SHARED_BRANCHES: &str = "A fork's limit on jobs also counts the other jobs at its branches";

/// One resource of a region: its jobs, each with a weight, or its memory, of which each job takes a
/// size.
struct Resource {
    total: Option<f64>,
    by_class: HashMap<usize, f64>,
    needs: HashMap<usize, f64>,
}

impl Resource {
    fn need(&self, class: usize) -> f64 {
        self.needs.get(&class).copied().unwrap_or(1.0)
    }

    /// The most jobs of `class` that its own limit admits.
    fn most(&self, class: usize) -> Option<f64> {
        Some(self.by_class.get(&class)? / self.need(class))
    }
}

struct Limit {
    name: String,
    resources: [Resource; 2],
    dropped: HashSet<usize>,
}

/// The regions that limit something.
pub(super) struct Limits {
    regions: Vec<Limit>,
    /// By node, the regions that hold it.
    holders: Vec<Vec<usize>>,
}

impl Limits {
    pub fn read(sim: Node, diagram: &Diagram, findings: &mut Findings) -> Result<Self, Fault> {
        let mut regions = Vec::new();
        let mut holders = vec![Vec::new(); diagram.nodes.len()];
        let elements = xml::elements(sim).filter(|child| xml::tag(*child) == "blockingRegion");
        let count = elements.clone().count();
        if count > limits::GROUPS {
            let what = "regions";
            let most = limits::GROUPS;
            return Err(Fault::at(
                xml::place(sim),
                Mistake::ModelTooLarge { what, count, most },
            ));
        }
        for element in elements {
            let limit = read_limit(element, diagram, findings)?;
            if limit
                .resources
                .iter()
                .all(|resource| resource.total.is_none() && resource.by_class.is_empty())
            {
                findings.note(NO_LIMIT, &limit.name);
                continue;
            }
            for member in xml::elements(element).filter(|child| xml::tag(*child) == "regionNode") {
                let own: &mut Vec<usize> = &mut holders[diagram.node_in(member, "nodeName")?];
                own.push(regions.len());
                own.dedup();
            }
            regions.push(limit);
        }
        Ok(Self { regions, holders })
    }

    /// The regions that hold `stop`.
    pub fn of_stop(&self, flow: &Flow, stop: usize) -> &[usize] {
        let holders = self.holders.get(flow.stops[stop].place.node);
        holders.map_or(&[], Vec::as_slice)
    }

    /// The model's regions. `centers` has the name of each stop's center.
    pub fn regions(
        &self,
        flow: &Flow,
        centers: &IndexMap<usize, &str>,
        findings: &mut Findings,
    ) -> Result<Vec<Region>, Fault> {
        let mut regions = Vec::new();
        for (index, limit) in self.regions.iter().enumerate() {
            let inside = centers
                .iter()
                .filter(|(stop, _)| self.of_stop(flow, **stop).contains(&index));
            let classes: BTreeSet<usize> = inside
                .clone()
                .map(|(stop, _)| flow.stops[*stop].place.class)
                .collect();
            let members: IndexSet<String> = inside.map(|(_, center)| center.to_string()).collect();
            match limit.region(
                flow.diagram,
                &classes,
                members.into_iter().collect(),
                findings,
            ) {
                Some(region) => regions.push(region),
                None => findings.note(NO_LIMIT, &limit.name),
            }
        }
        let mut forks: IndexMap<usize, Vec<usize>> = IndexMap::new();
        for &stop in centers
            .keys()
            .filter(|&&stop| flow.stops[stop].kind == Kind::Fork)
        {
            forks
                .entry(flow.stops[stop].place.node)
                .or_default()
                .push(stop);
        }
        for stops in forks.values() {
            // One more than a model may have is enough to be refused.
            if regions.len() <= limits::GROUPS {
                regions.extend(around_fork(flow, stops, centers, findings)?);
            }
        }
        for index in 0..regions.len() {
            let is_taken = |name: &str| regions[..index].iter().any(|other| other.name == name);
            regions[index].name = names::unique(&regions[index].name, is_taken);
        }
        Ok(regions)
    }
}

fn read_limit(element: Node, diagram: &Diagram, findings: &mut Findings) -> Result<Limit, Fault> {
    let name = xml::required_attribute(element, "name")?.text;
    let entries =
        |tag: &'static str| xml::elements(element).filter(move |child| xml::tag(*child) == tag);
    let class_of = |entry: Node| {
        diagram
            .class_index
            .get(entry.attribute("jobClass").unwrap_or(""))
    };
    // A negative number stands for none.
    let amount = |entry: Node, attribute: &str| {
        let amount = xml::required_attribute(entry, attribute)?.number()?;
        Ok::<_, Fault>(Some(amount).filter(|amount| *amount >= 0.0))
    };
    let total = |tag, attribute| {
        entries(tag)
            .next()
            .map_or(Ok(None), |entry| amount(entry, attribute))
    };
    let by_class = |tag, attribute| {
        let mut amounts = HashMap::new();
        for entry in entries(tag) {
            amounts.extend(class_of(entry).zip(amount(entry, attribute)?));
        }
        Ok::<_, Fault>(amounts)
    };
    let jobs = Resource {
        total: total("globalConstraint", "maxJobs")?,
        by_class: by_class("classConstraint", "maxJobsPerClass")?,
        needs: by_class("classWeight", "weight")?,
    };
    let memory = Resource {
        total: total("globalMemoryConstraint", "maxMemory")?,
        by_class: by_class("classMemoryConstraint", "maxMemoryPerClass")?,
        needs: by_class("classSize", "size")?,
    };
    for (tag, attribute) in [
        ("groupConstraint", "maxJobsPerGroup"),
        ("groupMemoryConstraint", "maxMemoryPerGroup"),
    ] {
        for entry in entries(tag) {
            if amount(entry, attribute)?.is_some() {
                findings.change(GROUPS, name);
            }
        }
    }
    let drops = |entry: &Node| {
        xml::attribute(*entry, "dropThisClass")
            .is_some_and(|flag| flag.text.eq_ignore_ascii_case("true"))
    };
    Ok(Limit {
        name: name.into(),
        resources: [jobs, memory],
        dropped: entries("dropRules")
            .filter(drops)
            .filter_map(class_of)
            .collect(),
    })
}

impl Limit {
    /// The region for the `classes` that come, unless it limits none of them.
    fn region(
        &self,
        diagram: &Diagram,
        classes: &BTreeSet<usize>,
        centers: Vec<String>,
        findings: &mut Findings,
    ) -> Option<Region> {
        let first = *classes.first()?;
        let name = |class: usize| diagram.classes[class].name.clone();
        let is_even = |resource: &Resource| {
            classes
                .iter()
                .all(|&class| resource.need(class) == resource.need(first))
        };
        let jobs_of_first = |resource: &Resource| {
            resource
                .total
                .map_or(f64::INFINITY, |total| total / resource.need(first))
        };
        let limited = self
            .resources
            .iter()
            .filter(|resource| resource.total.is_some());
        if limited.clone().count() > 1 && !limited.clone().all(is_even) {
            findings.change(TWO_LIMITS, &self.name);
        }
        let tighter = limited.min_by(|a, b| jobs_of_first(a).total_cmp(&jobs_of_first(b)));

        let mut region = Region::new(&self.name, centers, limits::COUNT as u32);
        for &class in classes {
            let most = self
                .resources
                .iter()
                .filter_map(|resource| resource.most(class))
                .reduce(f64::min);
            region
                .class_limits
                .extend(most.map(|most| (name(class), most.min(limits::COUNT) as u32)));
        }
        match tighter {
            Some(resource) if is_even(resource) => {
                region.limit = jobs_of_first(resource).min(limits::COUNT) as u32
            }
            Some(resource) => {
                region.limit = resource.total? as u32;
                let size = |&class: &usize| (name(class), JobSize::new(resource.need(class)));
                region.sizes = classes.iter().map(size).collect();
            }
            None if region.class_limits.is_empty() => return None,
            None => {}
        }
        if region.sizes.is_empty() && region.class_limits.len() == classes.len() {
            region.limit = region.limit.min(region.class_limits.values().sum());
        }
        if region.sizes.is_empty() {
            region.class_limits.retain(|_, most| *most < region.limit);
        }

        // Only a class that a limit holds for can find the region full.
        let is_limited = |class: &usize| {
            tighter.is_some()
                || self
                    .resources
                    .iter()
                    .any(|resource| resource.most(*class).is_some())
        };
        let held: Vec<usize> = classes.iter().copied().filter(is_limited).collect();
        let is_open = |class: &usize| !diagram.classes[*class].is_closed;
        let drops = held
            .iter()
            .find(|class| is_open(class))
            .is_some_and(|class| self.dropped.contains(class));
        if drops {
            region.when_full = WhenFull::Drop;
        }
        if held
            .iter()
            .any(|class| self.dropped.contains(class) != (drops && is_open(class)))
        {
            findings.change(MIXED_RULES, &self.name);
        }
        let waiting = held.iter().filter(|class| !self.dropped.contains(class));
        let priorities: HashSet<i32> = waiting
            .clone()
            .map(|&class| diagram.classes[class].priority)
            .collect();
        if (tighter.is_some() && priorities.len() > 1)
            || (!region.sizes.is_empty() && waiting.count() > 1)
        {
            findings.change(IN_ORDER, &self.name);
        }
        Some(region)
    }
}

/// The region for a fork's `block`, from the stops of its classes. In a region around a fork, tasks
/// share their job's place.
fn around_fork(
    flow: &Flow,
    forks: &[usize],
    centers: &IndexMap<usize, &str>,
    findings: &mut Findings,
) -> Result<Option<Region>, Fault> {
    let node = &flow.diagram.nodes[flow.stops[forks[0]].place.node];
    let block = node.sections[2]
        .parts()
        .filter(|part| part.kind() == "Integer")
        .nth(1);
    let Some(limit) = block.map_or(Ok(None), |block| block.limit())? else {
        return Ok(None);
    };
    let mut inside: IndexSet<usize> = forks.iter().copied().collect();
    let joins: HashSet<usize> = forks
        .iter()
        .filter_map(|&fork| flow.stops[fork].join)
        .collect();
    let mut position = 0;
    while let Some(&stop) = inside.get_index(position) {
        let is_branch = |next: &usize| *next != FINISH && flow.stops[*next].kind != Kind::Join;
        if !joins.contains(&stop) {
            inside.extend(
                flow.stops[stop]
                    .step
                    .targets()
                    .filter(is_branch)
                    .chain(flow.stops[stop].join),
            );
        }
        position += 1;
    }
    let members: IndexSet<&str> = inside
        .iter()
        .filter_map(|stop| centers.get(stop).copied())
        .collect();
    findings.note(FORK_LIMIT, &node.name);
    if centers
        .iter()
        .any(|(stop, center)| members.contains(center) && !inside.contains(stop))
    {
        findings.change(SHARED_BRANCHES, &node.name);
    }
    let members = members.into_iter().map(String::from).collect();
    Ok(Some(Region::new(
        &format!("{} limit", node.name),
        members,
        limit,
    )))
}
