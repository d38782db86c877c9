//! What a picture leaves out, in words.

use super::graph::{Graph, Grouping, Kind};
use super::routes;
use crate::layout::Layout;
use crate::model::Network;
use crate::report::figures::count;
use crate::report::names::shortened;

/// A group of more centers than this counts as left out.
const LARGEST_GROUP: usize = 30;
/// The most names in a note.
const LISTED: usize = 4;

/// The first few of `names`, and how many more there are.
fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let names: Vec<&str> = names.collect();
    let shown = shortened(names.iter().take(LISTED), 24).join(", ");
    match names.len().saturating_sub(LISTED) {
        0 => shown,
        more => format!("{shown} and {} more", count(more as u64)),
    }
}

pub(super) fn omissions(
    graph: &Graph,
    layout: &Layout,
    width: usize,
    network: &Network,
    dropped_edges: usize,
) -> Vec<String> {
    let name = |center: usize| network.centers[center].name.as_str();
    let mut notes = Vec::new();
    for node in &graph.nodes {
        match &node.kind {
            Kind::Group(Grouping::Rest, centers) => notes.push(format!(
                "Left out: {} centers, from {} on.",
                count(centers.len() as u64),
                name(centers[0])
            )),
            Kind::Group(_, centers) if centers.len() > LARGEST_GROUP => notes.push(format!(
                "Left out: {} centers like {}, which are drawn as one with the load of the \
                 busiest.",
                count(centers.len() as u64 - 1),
                name(centers[0])
            )),
            _ => {}
        }
    }
    if dropped_edges > 0 {
        notes.push(format!(
            "Left out: the least used routes, {} in all.",
            count(dropped_edges as u64)
        ));
    }
    let idle = (0..network.centers.len()).filter(|&center| !routes::is_visited(network, center));
    if idle.clone().next().is_some() {
        notes.push(format!("No job visits {}.", listed(idle.map(name))));
    }
    for (index, region) in network.regions.iter().enumerate() {
        if layout.outlines.iter().all(|outline| outline.frame != index) {
            notes.push(format!(
                "Region {} holds {}.",
                region.name,
                listed(region.centers().map(name))
            ));
        }
    }
    for channel in &network.channels {
        let disks = channel.disks.iter().map(|(center, _)| name(*center));
        notes.push(format!(
            "Channel {} serves {}.",
            channel.name,
            listed(disks)
        ));
    }
    if notes.len() > 2 * LISTED {
        let more = notes.drain(2 * LISTED - 1..).count();
        notes.push(format!("There are {more} more such notes."));
    }
    if layout.width > width {
        notes.insert(0, format!("Cut off: it needs {} columns.", layout.width));
    }
    notes
}
