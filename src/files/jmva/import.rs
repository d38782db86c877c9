//! From a JMVA file to a workspace.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;

use super::{station, what_if};
use crate::files::cause::Cause;
use crate::files::error::Fault;
use crate::files::findings::Findings;
use crate::files::parsed::Parsed;
use crate::files::parsed::place_of;
use crate::files::xml;
use crate::model::parameter::Owner;
use crate::model::{Center, Class, Discipline, Model, Workload, Workspace, limits, names, number};

pub(in crate::files) fn read(text: &str) -> Result<Parsed, Fault> {
    let text = xml::relaxed(text);
    let document = xml::parse(&text)?;
    let root = document.root_element();
    match xml::tag(root) {
        "model" => {}

        "lqn-model" => return Err(Fault::at(xml::place(root), Cause::Layered)),
        other => return Err(Fault::at(xml::place(root), Cause::OtherRoot(other.into()))),
    }

    let mut findings = Findings::default();
    let parameters = xml::required(root, "parameters")?;
    let mut model = read_model(parameters, &mut findings)?;
    let scaled = what_if::scaled_station(root);
    let thinking = think_times(parameters, scaled, &mut model, &mut findings);
    let mut sweep = what_if::read(root, &model, &thinking, &mut findings);
    let method = chosen_method(root, &mut findings);
    if let Some(sweep) = &mut sweep {
        sweep.methods.extend(method.clone());
    }
    note_the_rest(root, &mut findings);

    let description = xml::child(root, "description")
        .map(xml::content)
        .unwrap_or_default();
    let (title, notes) = xml::title_and_notes(description.trim());
    let mut workspace = Workspace {
        notes: notes.into(),
        sweep,
        ..Workspace::new(title, model)
    };
    workspace.view.method = method;
    Ok(findings.finish(workspace))
}

fn read_model(parameters: Node, findings: &mut Findings) -> Result<Model, Fault> {
    let classes = xml::required(parameters, "classes")?;
    let stations = xml::required(parameters, "stations")?;
    findings.note_others(
        parameters,
        &["classes", "stations", "ReferenceStation"],
        &[],
    );
    Model::check_counts(
        xml::elements(classes).count(),
        xml::elements(stations).count(),
    )
    .map_err(|mistake| Fault::at(xml::place(classes), mistake))?;
    let mut model = Model::new("base", Vec::new(), Vec::new());
    for (index, node) in xml::elements(classes).enumerate() {
        findings
            .places
            .insert(Owner::Class(index), xml::place(node));
        model.classes.push(read_class(node, findings)?);
    }
    for (index, node) in xml::elements(stations).enumerate() {
        model
            .centers
            .push(station::read(node, index, &model.classes, findings)?);
    }
    // Before think times are taken out, while every number still has its place.
    model.check_cells().map_err(|problem| Fault {
        span: place_of(&findings.places, &problem),
        cause: problem.into(),
    })?;
    Ok(model)
}

fn read_class(node: Node, findings: &mut Findings) -> Result<Class, Fault> {
    let (workload, amount) = match xml::tag(node) {
        "closedclass" => {
            let population = xml::required_attribute(node, "population")?.whole()?;
            // LQNS's dialect has think times of its own.
            let think =
                xml::attribute(node, "thinktime").map_or(Ok(0.0), |think| think.number())?;
            (
                Workload::Closed { population, think },
                ["population", "thinktime"],
            )
        }
        "openclass" => (
            Workload::Open {
                rate: xml::required_attribute(node, "rate")?.number()?,
            },
            ["rate"; 2],
        ),
        other => {
            let cure = names::suggest(other, ["closedclass", "openclass"]);
            return Err(Fault::at(
                xml::place(node),
                Cause::UnknownTag {
                    tag: other.into(),
                    what: "class",
                    cure,
                },
            ));
        }
    };
    findings.note_others(node, &[], &["name", "priority", amount[0], amount[1]]);
    let priority = xml::attribute(node, "priority").map_or(Ok(0), |priority| priority.whole())?;
    Ok(Class {
        priority,
        ..Class::new(xml::required_attribute(node, "name")?.text, workload)
    })
}

/// Moves each closed class's demand at its reference station into its think time, where that is a
/// delay. Gives the name of that station by class. A station whose times a sweep scales has to stay
/// a center.
fn think_times(
    parameters: Node,
    scaled: Option<&str>,
    model: &mut Model,
    findings: &mut Findings,
) -> HashMap<String, String> {
    let entries: Vec<Node> = xml::child(parameters, "ReferenceStation")
        .into_iter()
        .flat_map(xml::elements)
        .collect();
    let mut thinking = HashMap::new();
    let mut emptied = HashSet::new();
    let is_complete = entries.len() == model.classes.len();
    for (index, class) in model.classes.iter_mut().enumerate() {
        let is_own = |entry: &&Node| {
            xml::attribute(**entry, "name").is_some_and(|name| name.text == class.name)
        };
        let entry = if is_complete {
            entries.get(index)
        } else {
            entries.iter().take(limits::CLASSES).find(is_own)
        };
        let Workload::Closed { think, .. } = &mut class.workload else {
            continue;
        };
        let Some(reference) = entry.and_then(|entry| xml::attribute(*entry, "refStation")) else {
            if model
                .centers
                .iter()
                .any(|center| is_delay_for(center, &class.name))
            {
                findings.note(NO_REFERENCE, &class.name);
            }
            continue;
        };
        let visited = model
            .centers
            .iter()
            .filter(|center| center.service.contains_key(&class.name))
            .count();
        let Some(center) = model
            .centers
            .iter_mut()
            .find(|center| center.name == reference.text)
        else {
            findings.note(
                "A closed class's reference station was left out, as no station has its name",
                reference.text,
            );
            continue;
        };
        let (time, visits) = center
            .service
            .get(&class.name)
            .map_or((0.0, 1.0), |service| (service.time, service.visits));
        if visits != 1.0 {
            findings.note(
                OTHER_UNIT,
                &format!("{} (x{})", class.name, number::brief(visits)),
            );
        }
        if center.discipline != Discipline::Delay || visited == usize::from(time > 0.0) {
            continue;
        }
        if scaled == Some(reference.text) {
            findings.note(
                "Kept as a delay center and not as think time, since the what-if scales it",
                &center.name,
            );
            continue;
        }
        *think += if visits == 1.0 {
            time
        } else {
            number::rounded(time * visits, 15)
        };
        center.service.shift_remove(&class.name);
        thinking.insert(class.name.clone(), center.name.clone());
        emptied.insert(center.name.clone());
    }
    remove_centers(model, findings, |center| {
        center.service.is_empty() && emptied.contains(&center.name)
    });
    thinking
}

const NO_REFERENCE: &str = "Delay stations count as response time and not think time, as no \
                            reference station is named for";
const OTHER_UNIT: &str = "JMT shows throughput per visit to the reference station and qnw per \
                          job, so JMT's figure is larger by the visits";

fn is_delay_for(center: &Center, class: &str) -> bool {
    center.discipline == Discipline::Delay && center.service.contains_key(class)
}

/// Removes centers, and moves the places of the later ones up with them.
fn remove_centers(model: &mut Model, findings: &mut Findings, goes: impl Fn(&Center) -> bool) {
    let staying = (0..model.centers.len()).filter(|&center| !goes(&model.centers[center]));
    let moved: HashMap<usize, usize> = staying.zip(0..).collect();
    let renumber = |owner| match owner {
        Owner::Center(center) => Some(Owner::Center(*moved.get(&center)?)),
        Owner::Service { center, class } => Some(Owner::Service {
            center: *moved.get(&center)?,
            class,
        }),
        other => Some(other),
    };
    findings.places = findings
        .places
        .drain()
        .filter_map(|(owner, span)| Some((renumber(owner)?, span)))
        .collect();
    model.centers.retain(|center| !goes(center));
}

fn note_the_rest(root: Node, findings: &mut Findings) {
    let known = [
        "description",
        "parameters",
        "algParams",
        "whatIf",
        "solutions",
        "pragma",
    ];
    findings.note_others(root, &known, &["jaba"]);
    for node in xml::elements(root) {
        match xml::tag(node) {
            "solutions" => findings.note(
                "Left out, as qnw solves the model afresh",
                "the stored results",
            ),
            "pragma" => findings.note(
                "Left out, as a pragma steers only LQNS",
                node.attribute("param").unwrap_or("?"),
            ),
            _ => {}
        }
    }
}

/// The method for each algorithm of JMVA that has one. Its "Chow" lets an arrival find the whole
/// queue.
const METHODS: [(&str, &str); 7] = [
    ("RECAL", "recal"),
    ("Chow", "bard"),
    ("Bard-Schweitzer", "schweitzer"),
    ("AQL", "aql"),
    ("Linearizer", "linearizer"),
    ("Bryant-Krzesinski-Teunissen", "bkt"),
    ("Chandy-Lakshmi", "chandy-lakshmi"),
];

/// The method that the file chooses. Plain MVA is JMVA's default, so it leaves the choice to
/// `auto`.
fn chosen_method(root: Node, findings: &mut Findings) -> Option<String> {
    let mut chosen = None;
    for node in xml::child(root, "algParams")?.descendants() {
        let Some(name) = node.attribute("name").filter(|name| *name != "MVA") else {
            continue;
        };
        let known = METHODS
            .iter()
            .find(|(theirs, _)| theirs.eq_ignore_ascii_case(name.trim()));
        match known {
            Some((_, method)) if xml::tag(node) == "algType" => chosen = Some(method.to_string()),
            _ => findings.note("Left out, as qnw has its own choice of methods", name),
        }
    }
    chosen
}
