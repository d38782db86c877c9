//! The classes, nodes and connections of a file, as JMT's editor shows them.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::parameter::{ByClass, Index, Parameter};
use crate::files::cause::Cause;
use crate::files::error::{Fault, Span};
use crate::files::findings::Findings;
use crate::files::xml;
use crate::model::{Model, limits, names};

/// Most nodes take no time, so there may be more of them than of centers.
const MOST_NODES: usize = 10 * limits::CENTERS;

type Element<'a> = roxmltree::Node<'a, 'a>;

pub(super) struct Diagram<'a> {
    pub classes: Vec<JobClass>,
    pub nodes: Vec<Node<'a>>,
    pub class_index: Index<'a>,
    pub node_index: Index<'a>,
}

pub(super) struct JobClass {
    pub name: String,
    pub span: Span,
    pub is_closed: bool,
    pub priority: i32,
    pub deadline: Option<f64>,
    /// The node at which a closed job's cycle ends.
    pub reference: Option<usize>,
    /// The nodes at which closed jobs stand at first, each with their number.
    pub preload: Vec<(usize, u32)>,
}

/// What a node is, by its three sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Source,
    Sink,
    Queue,
    Delay,
    /// Also a logger, and the terminal of old files.
    Router,
    ClassSwitch,
    Fork,
    Join,
    /// A join and then a fork.
    Scaler,
}

pub(super) struct Node<'a> {
    pub name: String,
    pub span: Span,
    pub role: Role,
    /// The sections for input, service and output. A sink has one, which stands for all.
    pub sections: [Parameter<'a>; 3],
    /// The nodes that it is connected to, in order.
    pub links: IndexSet<usize>,
    pub capacity: Option<u32>,
    /// What becomes of a job that finds it full.
    pub full_rules: ByClass<'a>,
    /// Service times, gaps between arrivals, or the rows of a class switch.
    pub services: ByClass<'a>,
    /// The strategies of its router or fork.
    pub outputs: ByClass<'a>,
}

impl JobClass {
    pub fn population(&self) -> u32 {
        let jobs = self.preload.iter().map(|(_, jobs)| *jobs);
        jobs.fold(0, u32::saturating_add)
    }
}

impl<'a> Node<'a> {
    /// JMT's word for what becomes of a job of `class` that finds the node full.
    pub fn full_rule(&self, class: usize) -> &'a str {
        match self.full_rules.get(&class) {
            Some(rule) => rule.text().trim(),
            // The oldest files have one flag for all classes.
            None if self.sections[0]
                .named("drop")
                .is_some_and(|flag| flag.is("false")) =>
            {
                "waiting queue"
            }
            None => "drop",
        }
    }

    /// Whether a job of `class` that finds the node full stalls its sender.
    pub fn blocks(&self, class: usize) -> bool {
        self.capacity.is_some() && self.full_rule(class) == "BAS blocking"
    }
}

impl<'a> Diagram<'a> {
    pub fn read(sim: Element<'a>, findings: &mut Findings) -> Result<Self, Fault> {
        let all =
            |tag: &'static str| xml::elements(sim).filter(move |child| xml::tag(*child) == tag);
        Model::check_counts(all("userClass").count(), 1)
            .map_err(|mistake| Fault::at(xml::place(sim), mistake))?;
        if let Some(surplus) = all("node").nth(MOST_NODES) {
            return Err(Fault::at(
                xml::place(surplus),
                Cause::TooManyNodes(MOST_NODES),
            ));
        }
        // A Petri net is named as such, whatever else is amiss in it.
        for element in all("node") {
            refuse_other_formalisms(element)?;
        }
        let (class_index, class_names) = named(all("userClass"))?;
        let (node_index, node_names) = named(all("node"))?;
        let mut diagram = Self {
            classes: Vec::new(),
            nodes: Vec::new(),
            class_index,
            node_index,
        };
        for (element, name) in all("node").zip(node_names) {
            note_later_settings(element, &name, findings);
            let node = read_node(element, name, &diagram.class_index)?;
            diagram.nodes.push(node);
        }
        for connection in all("connection") {
            let source = diagram.node_in(connection, "source")?;
            let target = diagram.node_in(connection, "target")?;
            diagram.nodes[source].links.insert(target);
        }
        let mut preloads = diagram.preloads(sim, class_names.len())?.into_iter();
        for (element, name) in all("userClass").zip(class_names) {
            let preload = preloads.next().unwrap_or_default();
            let class = diagram.read_class(element, name, preload, findings)?;
            diagram.classes.push(class);
        }
        Ok(diagram)
    }

    /// The node that an attribute of `element` names.
    pub fn node_in(&self, element: Element, attribute: &str) -> Result<usize, Fault> {
        let span = xml::required_attribute(element, attribute)?.span;
        self.node_called(element.attribute(attribute).unwrap_or(""), span)
    }

    pub fn node_called(&self, name: &str, span: Span) -> Result<usize, Fault> {
        let unknown = || Fault::at(span, Cause::NoSuchNode(name.into()));
        self.node_index.get(name).ok_or_else(unknown)
    }

    fn preloads(&self, sim: Element, classes: usize) -> Result<Vec<Vec<(usize, u32)>>, Fault> {
        let mut preloads = vec![Vec::new(); classes];
        for station in xml::child(sim, "preload")
            .into_iter()
            .flat_map(xml::elements)
        {
            let node = self.node_in(station, "stationName")?;
            for entry in xml::elements(station) {
                let jobs = xml::required_attribute(entry, "population")?.whole()?;
                let class = self
                    .class_index
                    .get(entry.attribute("refClass").unwrap_or(""));
                if let Some(class) = class.filter(|_| jobs > 0) {
                    preloads[class].push((node, jobs));
                }
            }
        }
        Ok(preloads)
    }

    fn read_class(
        &self,
        element: Element,
        name: String,
        preload: Vec<(usize, u32)>,
        findings: &mut Findings,
    ) -> Result<JobClass, Fault> {
        let kind = xml::required_attribute(element, "type")?;
        let is_closed = match names::folded(kind.text).as_str() {
            "closed" => true,
            "open" => false,
            _ => return Err(Fault::at(kind.span, Cause::ClassType(kind.text.into()))),
        };
        let optional = |name| xml::attribute(element, name).filter(|value| !value.text.is_empty());
        let deadline = optional("softDeadline").map_or(Ok(0.0), |deadline| deadline.number())?;
        let reference = self
            .node_index
            .get(element.attribute("referenceSource").unwrap_or(""));
        let mut class = JobClass {
            name,
            span: xml::place(element),
            is_closed,
            priority: optional("priority").map_or(Ok(0), |priority| priority.whole())?,
            deadline: Some(deadline).filter(|deadline| *deadline > 0.0),
            reference,
            preload,
        };
        for &(node, _) in &class.preload {
            if !is_closed || Some(node) != reference {
                findings.note(PRELOAD, &self.nodes[node].name);
            }
        }
        if !is_closed {
            class.preload.clear();
            return Ok(class);
        }
        let customers = optional("customers").map_or(Ok(0), |customers| customers.whole())?;
        if class.preload.is_empty() && customers > 0 {
            let unplaced = || Fault::at(class.span.clone(), Cause::NoReference(class.name.clone()));
            class
                .preload
                .push((reference.ok_or_else(unplaced)?, customers));
        } else if class.population() != customers {
            findings.note(OTHER_POPULATION, &class.name);
        }
        Ok(class)
    }
}

pub(super) const UNKNOWN_SETTING: &str = "A setting that qnw lacks was left out";
const PRELOAD: &str =
    "The jobs present at first were not kept in their place, which a steady state forgets";
const OTHER_POPULATION: &str = "The population is that of the jobs present at first, as in JMT's \
                                engine, though `customers` differs";

/// The index of these elements, and their names without outer blanks.
fn named<'a>(
    elements: impl Iterator<Item = Element<'a>>,
) -> Result<(Index<'a>, Vec<String>), Fault> {
    let mut index = Index::default();
    let mut taken = HashSet::new();
    let mut list = Vec::new();
    for element in elements {
        let name = xml::required_attribute(element, "name")?;
        if !index.add(element.attribute("name").unwrap_or("")) {
            return Err(Fault::at(
                name.span,
                Cause::GivenTwice(format!("`{}`", name.text)),
            ));
        }
        // Its position tells apart a name that only blanks did.
        let wanted = if taken.contains(name.text) {
            format!("{} {}", name.text, list.len() + 1)
        } else {
            name.text.into()
        };
        let name = names::unique(&wanted, |name| taken.contains(name));
        taken.insert(name.clone());
        list.push(name);
    }
    Ok((index, list))
}

fn sections<'a>(element: Element<'a>) -> impl Iterator<Item = Parameter<'a>> {
    let is_section = |child: &Element| xml::tag(*child) == "section";
    xml::elements(element).filter(is_section).map(Parameter)
}

/// Later releases put some settings beside the sections. At 0 they do nothing.
fn note_later_settings(element: Element, node: &str, findings: &mut Findings) {
    for setting in xml::elements(element).filter(|child| xml::tag(*child) != "section") {
        let mut texts = setting
            .descendants()
            .filter(Element::is_text)
            .filter_map(|text| text.text());
        if texts.all(|text| text.trim().is_empty() || text.trim().parse() == Ok(0.0)) {
            continue;
        }
        let name = format!("{node} ({})", xml::tag(setting));
        match xml::tag(setting) {
            "classSoftDeadlines" => findings.note(
                "Left out, as a center has no deadline for each class",
                &name,
            ),
            _ => findings.change(UNKNOWN_SETTING, &name),
        }
    }
}

fn refuse_other_formalisms(element: Element) -> Result<(), Fault> {
    for section in sections(element) {
        let what = match section.kind() {
            "Storage" | "Linkage" => "a place of a Petri net",
            "Enabling" | "Timing" | "Firing" => "a transition of a Petri net",
            "Cache" => "a cache",
            "Semaphore" => "a semaphore",
            kind if kind.ends_with("PollingServer") => "a polling server",
            _ => continue,
        };
        let node = element.attribute("name").unwrap_or("").trim().into();
        return Err(Fault::at(
            section.span(),
            Cause::NoEquivalent { node, what },
        ));
    }
    Ok(())
}

fn read_node<'a>(element: Element<'a>, name: String, classes: &Index) -> Result<Node<'a>, Fault> {
    let span = xml::place(element);
    let sections = match sections(element).take(4).collect::<Vec<_>>()[..] {
        [input, service, output] => [input, service, output],
        [sink, ..] if sink.kind() == "JobSink" => [sink; 3],
        _ => return Err(Fault::at(span, Cause::Sections(name))),
    };
    let [input, service, output] = sections;
    let kinds = sections.map(Parameter::kind);
    let role = match kinds {
        ["JobSink", ..] => Role::Sink,
        ["RandomSource", "ServiceTunnel", "Router"] => Role::Source,
        [
            "Queue",
            "Server" | "PSServer" | "PreemptiveServer",
            "Router",
        ] => Role::Queue,
        ["Queue", "Delay", "Router"] => Role::Delay,
        [
            "Queue" | "Terminal",
            "ServiceTunnel" | "LogTunnel",
            "Router",
        ] => Role::Router,
        ["Queue", "ClassSwitch", "Router"] => Role::ClassSwitch,
        ["Queue", "ServiceTunnel", "Fork"] => Role::Fork,
        ["Join", "ServiceTunnel", "Router"] => Role::Join,
        ["Join", "ServiceTunnel", "Fork"] => Role::Scaler,
        _ => {
            let cause = Cause::UnknownInNode {
                node: name,
                what: "the sections",
                kind: kinds.join(", "),
            };
            return Err(Fault::at(span, cause));
        }
    };
    let services = match role {
        Role::Source => input.find("ServiceStrategy"),
        Role::ClassSwitch => service.parts().next(),
        _ => service.find("ServiceStrategy"),
    };
    let outputs = output
        .find("RoutingStrategy")
        .or(output.find("ForkStrategy"));
    let queue = Some(input).filter(|input| input.kind() == "Queue");
    let by_class = |array: Option<Parameter<'a>>| {
        array
            .map(|array| array.by_class(classes))
            .unwrap_or_default()
    };
    let size = queue.and_then(|queue| queue.find("Integer"));
    Ok(Node {
        name,
        span,
        role,
        sections,
        links: IndexSet::new(),
        capacity: size.map_or(Ok(None), Parameter::limit)?,
        full_rules: by_class(queue.and_then(|queue| queue.find("String"))),
        services: by_class(services),
        outputs: by_class(outputs),
    })
}
