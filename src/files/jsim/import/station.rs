//! From a queue, a delay or a join to the settings of its center.

use super::diagram::{Diagram, Node, Role, UNKNOWN_SETTING};
use super::order::{Line, Standing};
use super::parameter::Parameter;
use super::time::{Range, Times, tidy};
use crate::files::error::Fault;
use crate::files::findings::Findings;
use crate::files::xml;
use crate::model::{Center, Discipline, Patience, WhenFull, limits};

const MIXED_RULES: &str =
    "A center has one rule for jobs that find it full, so the first class's was taken for all";
const RETRIAL: &str = "Jobs that try again later wait outside in order instead";
const NO_CAPACITY: &str =
    "A capacity was left out, as the jobs that wait outside it fare as they would in the line";
const CLOSED_LOSS: &str =
    "A closed job that is lost starts a new cycle, where in JMT it is gone for good";
const LOAD_DEPENDENT: &str = "Times that JMT draws by the load when service begins became speeds \
                              that follow the load, the first class's for all";
const PATIENCE_IN_SERVICE: &str = "Jobs that give up during shared service were left to finish";
const BALKING_BY_PRIORITY: &str =
    "Balking counts all waiting jobs, not only those of the same priority and above";

const ONE_QUORUM: &str = "A join has one quorum and does not tell its tasks' classes apart, so \
                          the first class's total was taken";

/// The loads up to which a formula for the mean time is followed, where nothing else bounds them.
const MOST_LOAD: u32 = 1_000;

/// Fills in a center whose services have their times.
pub(super) struct Station<'a, 'b> {
    pub diagram: &'b Diagram<'a>,
    pub node: &'b Node<'a>,
    /// The classes that come, in the order of the center's services.
    pub classes: &'b [usize],
    /// The most closed jobs that can come; `None` if they split into tasks.
    pub closed_jobs: Option<u32>,
    pub center: &'b mut Center,
    pub findings: &'b mut Findings,
}

impl Station<'_, '_> {
    pub fn read(&mut self, standing: &mut Standing) -> Result<(), Fault> {
        if self.node.role == Role::Queue {
            let servers = self.node.sections[1].find("Integer");
            self.center.servers = servers.map_or(Ok(1), |servers| servers.value().whole())?;
            let times = self.center.service.values().map(|service| service.time);
            let visitors: Vec<(usize, f64)> = self.classes.iter().copied().zip(times).collect();
            let mut line = Line {
                diagram: self.diagram,
                node: self.node,
                visitors: &visitors,
                standing,
                findings: self.findings,
            };
            self.center.discipline = line.discipline()?;
            self.impatience()?;
        }
        self.speeds()?;
        self.capacity();
        self.other_settings()
    }

    fn change(&mut self, sentence: &'static str) {
        self.findings.change(sentence, &self.node.name);
    }

    fn is_closed(&self, class: usize) -> bool {
        self.diagram.classes[class].is_closed
    }

    pub fn capacity(&mut self) {
        let Some(capacity) = self.node.capacity else {
            return;
        };
        let can_fill = !self.classes.iter().all(|&class| self.is_closed(class))
            || self.closed_jobs.is_none_or(|jobs| jobs > capacity);
        let rule = self.node.full_rule(self.classes[0]);
        if can_fill
            && self
                .classes
                .iter()
                .any(|&class| self.node.full_rule(class) != rule)
        {
            self.change(MIXED_RULES);
        }
        if can_fill && rule == "retrial" {
            self.change(RETRIAL);
        }
        let when_full = match rule {
            "drop" => WhenFull::Drop,
            "BAS blocking" => WhenFull::Block,
            _ => WhenFull::Wait,
        };
        let is_one_line = self.center.discipline == Discipline::Fcfs
            && capacity >= self.center.servers
            && self.center.speeds.is_empty();
        if when_full == WhenFull::Wait && (is_one_line || !can_fill) {
            return self.findings.note(NO_CAPACITY, &self.node.name);
        }
        if when_full == WhenFull::Drop
            && can_fill
            && self.classes.iter().any(|&class| self.is_closed(class))
        {
            self.change(CLOSED_LOSS);
        }
        self.center.capacity = Some(capacity);
        self.center.when_full = when_full;
    }

    fn speeds(&mut self) -> Result<(), Fault> {
        let strategies = self
            .classes
            .iter()
            .filter_map(|class| self.node.services.get(class));
        let mut varying = strategies.filter(|strategy| strategy.kind() == "LoadDependentStrategy");
        let Some(&strategy) = varying.next() else {
            return Ok(());
        };
        let ranges = Range::all(strategy)?;
        let is_closed = self.classes.iter().all(|&class| self.is_closed(class));
        let most = self
            .closed_jobs
            .filter(|_| is_closed)
            .or(self.node.capacity);
        let mut times = Times {
            node: &self.node.name,
            findings: self.findings,
        };
        let mut means: Vec<f64> = Vec::new();
        for jobs in 1..=most.unwrap_or(MOST_LOAD).clamp(1, MOST_LOAD) {
            let range = Range::holding(&ranges, jobs);
            means.push(match (range.formula(jobs)?, means.last()) {
                (Some(mean), _) => mean,
                (None, Some(last)) if range.from != jobs => *last,
                (None, _) => times.of_range(range, jobs)?.mean,
            });
        }
        if means.iter().all(|mean| *mean == means[0]) && varying.next().is_none() {
            return Ok(());
        }
        self.change(LOAD_DEPENDENT);
        let mut servers = self.center.servers;
        if self.center.discipline == Discipline::Delay {
            self.center.discipline = Discipline::ProcessorSharing;
            servers = u32::MAX;
        }
        let speed =
            |(mean, jobs): (&f64, u32)| tidy(f64::from(jobs.min(servers)) * means[0] / mean);
        self.center.speeds = means.iter().zip(1..).map(speed).collect();
        while matches!(self.center.speeds[..], [.., before, last] if before == last) {
            self.center.speeds.pop();
        }
        Ok(())
    }

    fn impatience(&mut self) -> Result<(), Fault> {
        let Some(array) = self.node.sections[0].find("Impatience") else {
            return Ok(());
        };
        let items = array.by_class(&self.diagram.class_index);
        let is_shared = self.node.sections[1].kind() == "PSServer";
        for (position, &class) in self.classes.iter().enumerate() {
            let Some(&item) = items
                .get(&class)
                .filter(|item| item.parts().next().is_some())
            else {
                continue;
            };
            match item.kind() {
                "Reneging" if is_shared => self.change(PATIENCE_IN_SERVICE),
                "Reneging" => {
                    let mut times = Times {
                        node: &self.node.name,
                        findings: self.findings,
                    };
                    let time = times.of_pair(item, 0)?;
                    self.center.service[position].patience = Some(Patience {
                        mean: time.mean,
                        shape: time.shape,
                    });
                }
                // Nobody waits there, so nobody balks.
                "Balking" if is_shared => continue,
                "Balking" => self.center.service[position].balk = self.balking(item)?,
                kind => self.leave_out(kind),
            }
            if self.is_closed(class) {
                self.change(CLOSED_LOSS);
            }
        }
        Ok(())
    }

    /// JMT's probabilities go by the jobs that wait, and nobody balks at an empty line.
    fn balking(&mut self, balking: Parameter) -> Result<Vec<f64>, Fault> {
        if self.center.discipline.has_priorities()
            && balking.find("Boolean").is_some_and(|flag| flag.is("true"))
        {
            self.change(BALKING_BY_PRIORITY);
        }
        let ranges = Range::all(balking.part(0)?)?;
        let last = ranges.last().map_or(1, |range| range.from.max(1));
        if last.saturating_add(self.center.servers) > MOST_LOAD {
            self.leave_out("balking at a long line");
            return Ok(Vec::new());
        }
        let mut chances = vec![0.0; self.center.servers as usize + 1];
        for waiting in 1..=last {
            let range =
                Some(Range::holding(&ranges, waiting)).filter(|range| range.from <= waiting);
            let chance = range.map_or(Ok(None), |range| range.formula(waiting))?;
            chances.push(chance.unwrap_or(0.0).min(1.0));
        }
        Ok(chances)
    }

    fn leave_out(&mut self, setting: &str) {
        self.findings
            .change(UNKNOWN_SETTING, &format!("{} ({setting})", self.node.name));
    }

    /// Later releases add settings, which do nothing at their defaults.
    fn other_settings(&mut self) -> Result<(), Fault> {
        let [queue, server, _] = self.node.sections;
        let mut has_times = false;
        // The first integers are the capacity and the servers.
        let firsts = [queue, server].map(|section| section.find("Integer").map(|first| first.0));
        let is_read = |setting: &Parameter| firsts.contains(&Some(setting.0));
        for setting in queue
            .parts()
            .chain(server.parts())
            .filter(|setting| !is_read(setting))
        {
            let is_harmless = match (setting.name(), setting.kind()) {
                ("maxRunning", _) => setting
                    .limit()?
                    .is_none_or(|most| self.never_runs_more_than(most)),
                ("classParallelism", _) => setting.parts().all(|servers| servers.is("1")),
                ("serverNames", _) => setting.parts().count() < 2,
                ("serverCompatibilities", _) => !values(setting).any(|value| value == "false"),
                ("retrialDistributions" | "serversPerServerType" | "schedulingPolicy", _) => true,
                ("numberOfVisits" | "drop" | "PSPriorityUsed" | "serviceWeights", _) => true,
                (_, "String") if setting.0.parent() == Some(queue.0) => true,
                (_, "QueuePutStrategy" | "PSStrategy" | "Impatience") => true,
                (_, "FCFSstrategy" | "LCFSstrategy") => true,
                (_, "ServiceStrategy") if !has_times => {
                    has_times = true;
                    true
                }
                (_, kind) => {
                    !kind.contains("Polling")
                        && values(setting)
                            .all(|value| ["null", "false", "0", "0.0", "-1"].contains(&value))
                }
            };
            if !is_harmless {
                let is_polling = setting.kind().contains("Polling");
                self.leave_out(if is_polling {
                    "polling"
                } else {
                    setting.name()
                });
            }
        }
        Ok(())
    }

    fn never_runs_more_than(&self, most: u32) -> bool {
        let has_own_servers = matches!(self.node.sections[1].kind(), "Server" | "PreemptiveServer");
        (has_own_servers && self.center.servers <= most)
            || self
                .center
                .capacity
                .is_some_and(|capacity| capacity <= most)
    }

    /// Sets the tasks that release a job at a join. `sent` has the most tasks of each class's jobs.
    pub fn quorum(&mut self, sent: &[f64]) -> Result<(), Fault> {
        let array = self.node.sections[0].find("JoinStrategy");
        let items = array
            .map(|array| array.by_class(&self.diagram.class_index))
            .unwrap_or_default();
        for (position, (class, sent)) in self.classes.iter().zip(sent).enumerate() {
            let needs = match items.get(class) {
                Some(item) if item.kind() == "PartialJoin" => item.part(0)?.limit()?,
                Some(item) if item.kind() == "GuardJoin" => {
                    let counts: Result<Vec<f64>, Fault> =
                        item.part(1)?.parts().map(Parameter::amount).collect();
                    let total: f64 = counts?.iter().sum();
                    if total != *sent {
                        self.change(ONE_QUORUM);
                    }
                    Some(total.min(limits::COUNT) as u32)
                }
                _ => None,
            };
            let needs = needs.filter(|needs| f64::from(*needs) != *sent);
            if position == 0 {
                self.center.needs = needs;
            } else if needs != self.center.needs {
                self.change(ONE_QUORUM);
            }
        }
        Ok(())
    }
}

/// All the values within a setting.
fn values<'a>(setting: Parameter<'a>) -> impl Iterator<Item = &'a str> {
    let values = setting
        .0
        .descendants()
        .filter(|node| xml::tag(*node) == "value");
    values.filter_map(|value| Some(value.text()?.trim()))
}
