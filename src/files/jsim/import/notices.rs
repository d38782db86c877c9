//! What the finished model lacks of the file, and where it will behave otherwise.

use std::collections::HashSet;

use roxmltree::Node;

use super::assembly::Assembly;
use super::diagram::Role;
use super::regions::Limits;
use super::stop::{Kind, Step};
use crate::files::findings::Findings;
use crate::files::xml;
use crate::model::Choose;

const FOLDED: &str = "Folded into the routing, as no job spends time there";
const THINK: &str =
    "Became think time, which JMT counts in its system response time and qnw does not";
const UNVISITED: &str = "Left out, as no job comes there in the long run";
const NO_JOBS: &str = "Left out, as the class has no jobs in the long run";
const BLOCKS_FURTHER: &str = "Blocking may reach back past a fork, a join or the entrance of a \
                              region, where in JMT it stops";
const COUNTS_BLOCKED: &str =
    "Routing to the shortest queue counts the jobs that are blocked there, and JMT's does not";

pub(super) fn note_the_rest(root: Node, sim: Node, findings: &mut Findings) {
    let known = [
        "userClass",
        "node",
        "measure",
        "connection",
        "blockingRegion",
        "preload",
        "description",
    ];
    // The attributes of <sim> steer JMT's runs.
    let settings: Vec<&str> = sim.attributes().map(|setting| setting.name()).collect();
    findings.note_others(sim, &known, &settings);
    if xml::child(root, "results")
        .or(xml::child(root, "solutions"))
        .is_some()
    {
        findings.note(
            "Left out, as qnw solves the model afresh",
            "the stored results",
        );
    }
}

impl Assembly<'_, '_> {
    pub fn note_blocking(&self, limits: &Limits, findings: &mut Findings) {
        for &stop in self.centers.values().flat_map(|(_, stops)| stops) {
            self.note_blocking_after(stop, limits, findings);
        }
        for origin in self.origins.values() {
            self.note_shortest_queue(&origin.start, findings);
        }
    }

    /// In JMT a blocked job has left its station, and a fork, a join or the entrance of a region
    /// takes a job at once.
    fn note_blocking_after(&self, stop: usize, limits: &Limits, findings: &mut Findings) {
        let own = &self.flow.stops[stop];
        for next in own.step.targets().filter(|&next| self.flow.blocks(next)) {
            let regions = limits.of_stop(self.flow, next);
            let enters = !regions.is_empty() && regions != limits.of_stop(self.flow, stop);
            if enters || matches!(own.kind, Kind::Fork | Kind::Join) {
                findings.change(BLOCKS_FURTHER, self.flow.name(next));
            }
        }
        self.note_shortest_queue(&own.step, findings);
    }

    fn note_shortest_queue(&self, step: &Step, findings: &mut Findings) {
        if !matches!(step.choose, Choose::Shortest | Choose::ShortestOf(_)) {
            return;
        }
        for next in step.targets() {
            if self.flow.stops[next]
                .step
                .targets()
                .any(|after| self.flow.blocks(after))
            {
                findings.change(COUNTS_BLOCKED, self.flow.name(next));
            }
        }
    }

    /// Names the nodes and classes that the model lacks. `visited` are the stops before folding.
    pub fn note_what_is_gone(&self, visited: impl Iterator<Item = usize>, findings: &mut Findings) {
        let node = |stop: usize| self.flow.stops[stop].place.node;
        let visited: HashSet<usize> = visited.map(node).collect();
        let thinking = self
            .origins
            .values()
            .filter(|origin| origin.workload.think() > 0.0);
        let think_nodes: HashSet<usize> = thinking
            .filter_map(|origin| origin.think_stop)
            .map(node)
            .collect();
        let kept: HashSet<usize> = self.centers.keys().map(|site| site.0).collect();
        for (index, node) in self.flow.diagram.nodes.iter().enumerate() {
            if think_nodes.contains(&index) {
                findings.note(THINK, &node.name);
            } else if !kept.contains(&index) && !matches!(node.role, Role::Source | Role::Sink) {
                findings.note(
                    if visited.contains(&index) {
                        FOLDED
                    } else {
                        UNVISITED
                    },
                    &node.name,
                );
            }
        }
        let merged: HashSet<&usize> = self
            .origins
            .values()
            .flat_map(|origin| &origin.classes)
            .collect();
        for (index, class) in self.flow.diagram.classes.iter().enumerate() {
            if !self.classes.contains(&index) && !merged.contains(&index) {
                findings.note(NO_JOBS, &class.name);
            }
        }
    }
}
