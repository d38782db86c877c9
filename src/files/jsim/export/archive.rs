//! The file as a whole: the model for JMT's engine, and the drawing for its editor.

use super::graph::{Graph, Role};
use super::notices::{notices, priority};
use super::{regions, what_if};
use crate::files::cause::Cause;
use crate::files::losses::draft;
use crate::files::xml::Lines;
use crate::files::{Written, text, xml_escape};
use crate::layout;
use crate::model::{Model, SavedSweep, Vary, Workload, Workspace, limits};

/// In the editor's pixels: around the drawing, between columns, and between rows.
const MARGIN: usize = 40;
const COLUMN: usize = 140;
const ROW: usize = 90;
const COLORS: [&str; 6] = ["0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9"];

/// No class takes less room than this at a node.
const LEAST_BYTES: usize = 300;

pub(in crate::files) fn write(workspace: &Workspace, model: &Model) -> Result<Written, Cause> {
    let network = draft(model)?;
    text::check_size(network.classes.len() * network.centers.len() * LEAST_BYTES)?;
    let graph = Graph::new(&network)?;
    let mut notices = notices(workspace, model, &graph);
    let title = xml_escape(&workspace.title);
    let mut lines = Lines(String::new());
    lines.add(
        0,
        r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#,
    );
    let instance = r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;
    let schema = "xsi:noNamespaceSchemaLocation";
    lines.add(
        0,
        format!(r#"<archive {instance} name="{title}" timestamp="" {schema}="Archive.xsd">"#),
    );
    // The engine names a file after <sim>, so a title like M/M/1 cannot stand there.
    let run = r#"disableStatisticStop="false" logDecimalSeparator="." logDelimiter="," logPath="" logReplaceMode="0" maxSamples="1000000" polling="1.0""#;
    lines.add(
        1,
        format!(r#"<sim {run} name="model" {schema}="SIMmodeldefinition.xsd">"#),
    );
    write_classes(&mut lines, &graph);
    write_nodes(&mut lines, &graph)?;
    write_measures(&mut lines, &graph);
    write_connections(&mut lines, &graph);
    write_preload(&mut lines, &graph);
    lines.add(1, "</sim>");
    lines.add(1, format!(r#"<jmodel {schema}="JModelGUI.xsd">"#));
    write_drawing(&mut lines, &graph);
    if let Some(sweep) = &workspace.sweep {
        let vary = Vary::parse(&sweep.vary, model, workspace.unit);
        match vary.and_then(|vary| Ok(what_if::write(&mut lines, &vary, &graph)?)) {
            Ok(true) => {}
            Ok(false) => notices.push(
                "The what-if goes in even steps from the model's own value, so it has other \
                 values than the sweep."
                    .into(),
            ),
            Err(reason) => notices.push(format!("The sweep was left out: {reason}.")),
        }
        if *sweep != SavedSweep::new(&sweep.vary) {
            notices.push(
                "Left out, as JSIM has no settings of a plot: the sweep's metric and methods."
                    .into(),
            );
        }
    }
    lines.add(1, "</jmodel>");
    lines.add(0, "</archive>");
    Ok(Written {
        text: lines.0,
        notices,
    })
}

fn write_classes(lines: &mut Lines, graph: &Graph) {
    let name_of = |role| {
        graph
            .node_of(role)
            .map_or(String::new(), |node| xml_escape(&node.name))
    };
    for (index, class) in graph.network.classes.iter().enumerate() {
        let origin = if graph.is_closed[index] {
            let jobs = class.workload.population();
            format!(
                r#"customers="{jobs}" referenceSource="{}" type="closed""#,
                name_of(Role::Think)
            )
        } else if class.workload.has_jobs() {
            format!(r#"referenceSource="{}" type="open""#, name_of(Role::Source))
        } else {
            r#"referenceSource="ClassSwitch" type="open""#.into()
        };
        let name = xml_escape(&class.name);
        lines.add(
            2,
            format!(
                r#"<userClass name="{name}" priority="{}" {origin}/>"#,
                priority(graph, index)
            ),
        );
    }
}

fn write_nodes(lines: &mut Lines, graph: &Graph) -> Result<(), Cause> {
    let network = graph.network;
    for node in &graph.nodes {
        // A node is built whole before it is written, so its arrays have a limit of their own.
        let items = match node.role {
            Role::Switch(_) => network.classes.len(),
            Role::Center(center) => {
                let center = &network.centers[center];
                let loads = center
                    .balk
                    .iter()
                    .map(Vec::len)
                    .chain([center.speeds.len(), node.links.len()]);
                loads.max().unwrap_or(0).max(if center.speeds.is_empty() {
                    0
                } else {
                    center.servers as usize
                })
            }
            _ => node.links.len(),
        };
        if items * network.classes.len() > limits::LIST {
            return Err(Cause::TooLarge);
        }
        lines.add(2, format!(r#"<node name="{}">"#, xml_escape(&node.name)));
        for (section, parameters) in graph.sections(node) {
            if parameters.is_empty() {
                lines.add(3, format!(r#"<section className="{section}"/>"#));
                continue;
            }
            lines.add(3, format!(r#"<section className="{section}">"#));
            for parameter in parameters {
                parameter.write("parameter", 4, network, lines);
            }
            lines.add(3, "</section>");
        }
        lines.add(2, "</node>");
        text::check_size(lines.0.len())?;
    }
    Ok(())
}

/// JMT runs no file without measures. These are the main figures of the classes and the centers.
fn write_measures(lines: &mut Lines, graph: &Graph) {
    let mut measure = |kind: &str, node: &str, class: &str| {
        let node_type = if node.is_empty() { "" } else { "station" };
        let node = xml_escape(node);
        let class = xml_escape(class);
        let subject = format!(
            r#"name="{node}{class}_{kind}" nodeType="{node_type}" referenceNode="{node}" referenceUserClass="{class}""#
        );
        lines.add(2, format!(r#"<measure alpha="0.01" precision="0.03" {subject} type="{kind}" verbose="false"/>"#));
    };
    let network = graph.network;
    for kind in ["System Throughput", "System Response Time"] {
        // JMT counts an open job under the class in which it ends, which here is not that of its
        // figures.
        let has_own_figures = |workload: Workload| {
            workload.has_jobs() && (workload.is_closed() || !network.has_switching())
        };
        for class in network
            .classes
            .iter()
            .filter(|class| has_own_figures(class.workload))
        {
            measure(kind, "", &class.name);
        }
        if network.has_switching() && network.has_open_jobs() {
            measure(kind, "", "");
        }
    }
    for node in &graph.nodes {
        if matches!(node.role, Role::Center(center) if !network.centers[center].is_instant()) {
            for kind in ["Throughput", "Utilization", "Number of Customers"] {
                measure(kind, &node.name, "");
            }
        }
    }
}

fn write_connections(lines: &mut Lines, graph: &Graph) {
    for node in &graph.nodes {
        for &link in &node.links {
            let source = xml_escape(&node.name);
            let target = xml_escape(&graph.nodes[link].name);
            lines.add(
                2,
                format!(r#"<connection source="{source}" target="{target}"/>"#),
            );
        }
    }
    for (index, region) in graph.regions.kept.iter().enumerate() {
        let members = graph.nodes.iter().filter(|node| node.region == Some(index));
        let members: Vec<&str> = members.map(|node| node.name.as_str()).collect();
        if !members.is_empty() {
            regions::write(lines, region, &members, graph.network, &graph.is_closed);
        }
    }
}

fn write_preload(lines: &mut Lines, graph: &Graph) {
    let populated = || {
        graph
            .network
            .classes
            .iter()
            .filter(|class| class.workload.population() > 0)
    };
    let Some(think) = graph
        .node_of(Role::Think)
        .filter(|_| populated().next().is_some())
    else {
        return;
    };
    lines.add(2, "<preload>");
    lines.add(
        3,
        format!(
            r#"<stationPopulations stationName="{}">"#,
            xml_escape(&think.name)
        ),
    );
    for class in populated() {
        let jobs = class.workload.population();
        lines.add(
            4,
            format!(
                r#"<classPopulation population="{jobs}" refClass="{}"/>"#,
                xml_escape(&class.name)
            ),
        );
    }
    lines.add(3, "</stationPopulations>");
    lines.add(2, "</preload>");
}

fn write_drawing(lines: &mut Lines, graph: &Graph) {
    for (class, color) in graph.network.classes.iter().zip(COLORS.iter().cycle()) {
        lines.add(
            2,
            format!(
                r##"<userClass color="#FF{color}" name="{}"/>"##,
                xml_escape(&class.name)
            ),
        );
    }
    let links = graph
        .nodes
        .iter()
        .enumerate()
        .flat_map(|(from, node)| node.links.iter().map(move |&to| (from, to)));
    // The think station stands first, so the ways back to it have no say.
    let onward: Vec<(usize, usize)> = links
        .filter(|&(from, to)| from != to && graph.nodes[to].role != Role::Think)
        .collect();
    for (node, (column, row)) in graph
        .nodes
        .iter()
        .zip(layout::places(graph.nodes.len(), &onward))
    {
        let x = MARGIN + COLUMN * column;
        let y = MARGIN + ROW * row;
        lines.add(2, format!(r#"<station name="{}">"#, xml_escape(&node.name)));
        lines.add(
            3,
            format!(r#"<position rotate="false" x="{x}.0" y="{y}.0"/>"#),
        );
        lines.add(2, "</station>");
    }
}
