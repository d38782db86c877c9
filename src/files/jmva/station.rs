//! From a station to a center.

use std::collections::HashMap;

use roxmltree::Node;

use crate::files::cause::Cause;
use crate::files::error::Fault;
use crate::files::findings::Findings;
use crate::files::xml::{self, Value};
use crate::model::parameter::Owner;
use crate::model::{Center, Class, Discipline, Service, names, number};

/// A `listation` is product-form whatever its classes' times, which processor sharing is and FCFS
/// is not.
const KINDS: [(&str, Discipline); 5] = [
    ("listation", Discipline::ProcessorSharing),
    ("ldstation", Discipline::ProcessorSharing),
    ("delaystation", Discipline::Delay),
    ("prsstation", Discipline::PreemptivePriority),
    ("holstation", Discipline::NonPreemptivePriority),
];

pub(super) fn read(
    node: Node,
    index: usize,
    classes: &[Class],
    findings: &mut Findings,
) -> Result<Center, Fault> {
    let kind = xml::tag(node);
    let Some((_, discipline)) = KINDS.into_iter().find(|known| known.0 == kind) else {
        let cure = names::suggest(kind, KINDS.map(|known| known.0));
        return Err(Fault::at(
            xml::place(node),
            Cause::UnknownTag {
                tag: kind.into(),
                what: "station",
                cure,
            },
        ));
    };
    let mut center = Center::new(xml::required_attribute(node, "name")?.text, discipline);
    if let Some(servers) = xml::attribute(node, "servers").filter(|_| kind != "delaystation") {
        center.servers = servers.whole()?;
    }
    findings
        .places
        .insert(Owner::Center(index), xml::place(node));
    findings.note_others(node, &["servicetimes", "visits"], &["name", "servers"]);

    let times = by_class(
        xml::required(node, "servicetimes")?,
        &center,
        classes,
        findings,
    )?;
    let visits = by_class(xml::required(node, "visits")?, &center, classes, findings)?;
    let closed_jobs: u64 = classes
        .iter()
        .map(|class| u64::from(class.workload.population()))
        .sum();
    let mut curve: Option<Vec<f64>> = None;
    for (class, (time, visits)) in times.into_iter().zip(visits).enumerate() {
        let (Some(time), Some(visits)) = (time, visits) else {
            continue;
        };
        let text = xml::content(time);
        let span = time.range();
        let value = Value {
            text: &text,
            span: span.clone(),
        };
        let times = if kind == "ldstation" {
            value.list()?
        } else {
            vec![value.number()?]
        };
        let count = Value {
            text: &xml::content(visits),
            span: visits.range(),
        }
        .number()?;
        if count == 0.0 || times.iter().all(|time| *time == 0.0) {
            continue;
        }
        if times.len() > 1 && times.iter().any(|time| *time <= 0.0) {
            return Err(Fault::at(span, Cause::SomeTimesZero));
        }
        findings.places.insert(
            Owner::Service {
                center: index,
                class,
            },
            if count < 0.0 { visits.range() } else { span },
        );
        center
            .service
            .insert(classes[class].name.clone(), Service::new(times[0], count));

        // LQNS writes a queue with several servers as a load-dependent station with one time.
        if kind == "ldstation" && (times.len() > 1 || center.servers == 1) {
            if times.len() as u64 != closed_jobs {
                findings.note(WRONG_LENGTH, &center.name);
            }
            let speeds = speeds(&times);
            if !agree(curve.get_or_insert_with(|| speeds.clone()), &speeds) {
                findings.change(NOT_PROPORTIONAL, &center.name);
            }
        }
    }
    center.speeds = curve
        .filter(|speeds| *speeds != [1.0] || center.servers > 1)
        .unwrap_or_default();
    Ok(center)
}

const WRONG_LENGTH: &str = "Load-dependent times were taken as they stand, though JMT needs one \
                            for each closed job and else reads zeros";
const NOT_PROPORTIONAL: &str = "A center has one list of speeds, so the first class's was taken \
                                where the classes' times are not proportional";
const MISNAMED: &str =
    "Entries were matched to classes by position, as JMT does, though they name other classes";

/// The entry of each class: by position, or by name where some are left out.
fn by_class<'a, 'input>(
    list: Node<'a, 'input>,
    center: &Center,
    classes: &[Class],
    findings: &mut Findings,
) -> Result<Vec<Option<Node<'a, 'input>>>, Fault> {
    let entries = xml::elements(list);
    let named =
        |entry: Node<'a, 'input>| xml::attribute(entry, "customerclass").map(|name| name.text);
    if entries.clone().count() == classes.len() {
        if entries
            .clone()
            .zip(classes)
            .any(|(entry, class)| named(entry).is_some_and(|name| name != class.name))
        {
            findings.note(MISNAMED, &center.name);
        }
        return Ok(entries.map(Some).collect());
    }
    let positions: HashMap<&str, usize> = classes
        .iter()
        .map(|class| class.name.as_str())
        .zip(0..)
        .collect();
    let mut found = vec![None; classes.len()];
    for entry in entries {
        let position = named(entry).and_then(|name| positions.get(name));
        if position.is_none_or(|position| found[*position].replace(entry).is_some()) {
            return Err(Fault::at(
                xml::place(entry),
                Cause::StrayEntry(xml::tag(list).into()),
            ));
        }
    }
    findings.note(
        "A class without a time or visits was taken not to visit",
        &center.name,
    );
    Ok(found)
}

/// The speeds that give these times, without repeats at the end, since the last one holds.
fn speeds(times: &[f64]) -> Vec<f64> {
    let mut speeds: Vec<f64> = times
        .iter()
        .map(|time| number::rounded(times[0] / time, 15))
        .collect();
    while matches!(speeds[..], [.., before, last] if before == last) {
        speeds.pop();
    }
    speeds
}

fn agree(first: &[f64], second: &[f64]) -> bool {
    let at = |speeds: &[f64], index: usize| speeds[index.min(speeds.len() - 1)];
    (0..first.len().max(second.len()))
        .all(|index| (at(first, index) / at(second, index) - 1.0).abs() < 1e-9)
}
