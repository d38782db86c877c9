//! From a model to a JMVA file.

use super::notices::{kind, notices};
use super::what_if;
use crate::files::cause::Cause;
use crate::files::losses::{draft, in_means, listed};
use crate::files::xml::Lines;
use crate::files::{Written, text, xml_escape};
use crate::model::parameter::Field;
use crate::model::value::Value;
use crate::model::{
    Center, Class, Discipline, Model, Service, Vary, Workload, Workspace, limits, names, number,
};

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<model xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="JMTmodel.xsd">
"#;

pub(in crate::files) fn write(workspace: &Workspace, original: &Model) -> Result<Written, Cause> {
    let network = draft(original)?;
    let mut model = in_means(original, &network);
    let jobs: usize = model
        .classes
        .iter()
        .map(|class| class.workload.population() as usize)
        .sum();
    let mut notices = notices(workspace, original, &network, jobs);
    if jobs == 0 {
        for center in &mut model.centers {
            center.speeds.clear();
        }
    }
    fold_visits(&mut model, &mut notices);
    if is_saturated(&model) {
        notices.push("JMT does not solve the file, since a center is saturated in it.".into());
    }
    let vary = workspace
        .sweep
        .as_ref()
        .map(|sweep| Vary::parse(&sweep.vary, &model, workspace.unit))
        .map(|vary| vary.map(|vary| stable_part(vary, &model, &mut notices)));
    let varies_think = matches!(&vary, Some(Ok(vary)) if vary.parameter.field == Field::Think);
    let (reference, is_think_station) = reference_station(&mut model, varies_think);

    let mut lines = Lines(HEAD.into());
    let description = [workspace.title.trim(), workspace.notes.trim()].join("\n\n");
    if !description.trim().is_empty() {
        let text = names::printable(description.trim()).replace("]]>", "]]]]><![CDATA[>");
        lines.add(1, format!("<description><![CDATA[{text}]]></description>"));
    }
    write_parameters(&mut lines, &model, &reference, jobs)?;
    // JMT's other algorithms refuse priority stations.
    let has_priorities = model
        .centers
        .iter()
        .any(|center| matches!(kind(center), "prsstation" | "holstation"));
    let algorithm = if has_priorities {
        "Shadow Server"
    } else {
        "MVA"
    };
    lines.add(1, "<algParams>");
    lines.add(
        2,
        format!(r#"<algType name="{algorithm}" tolerance="1.0E-7" maxSamples="10000"/>"#),
    );
    lines.add(2, r#"<compareAlgs value="false"/>"#);
    lines.add(1, "</algParams>");
    let think_station = is_think_station.then_some(reference.as_str());
    match vary.map(|vary| Ok::<_, String>(what_if::write(&vary?, &model, think_station)?)) {
        Some(Ok(block)) => lines.add(1, block),
        Some(Err(reason)) => notices.push(format!("The sweep was left out: {reason}.")),
        None => {}
    }
    lines.add(0, "</model>");
    Ok(Written {
        text: lines.0,
        notices,
    })
}

/// With several classes, JMT solves a load-dependent station rightly only when each visits it once.
fn fold_visits(model: &mut Model, notices: &mut Vec<String>) {
    let mut folded = Vec::new();
    for center in &mut model.centers {
        let repeats = center.service.values().any(|service| service.visits != 1.0);
        if model.classes.len() > 1 && kind(center) == "ldstation" && repeats {
            center.service.retain(|_, service| service.visits > 0.0);
            for service in center.service.values_mut() {
                *service = Service::new(number::rounded(service.time * service.visits, 15), 1.0);
            }
            folded.push(&center.name);
        }
    }
    notices.extend(listed(folded).map(|names| {
        format!(
            "Written as one visit with the whole demand, as JMT misreads other visits to a \
             load-dependent station: {names}."
        )
    }));
}

/// Whether open classes bring some center more work than it can do, with no job lost.
fn is_saturated(model: &Model) -> bool {
    let is_overloaded = |center: &Center| {
        let demand = |class: &Class| {
            center
                .service
                .get(&class.name)
                .map_or(0.0, |service| service.time * service.visits)
        };
        let load: f64 = model
            .classes
            .iter()
            .map(|class| class.workload.rate() * demand(class))
            .sum();
        let speed = center
            .speeds
            .last()
            .copied()
            .unwrap_or(center.servers.into());
        center.discipline != Discipline::Delay && load > speed * (1.0 - 1e-13)
    };
    model.centers.iter().any(is_overloaded)
}

/// JMT solves no step of a what-if if one of them is saturated.
fn stable_part(mut vary: Vary, model: &Model, notices: &mut Vec<String>) -> Vary {
    if !model.classes.iter().any(|class| class.workload.is_open()) {
        return vary;
    }
    let count = vary.values.len();
    vary.values.retain(|&value| {
        let mut step = model.clone();
        vary.parameter
            .store(&mut step, Value::Number(value))
            .is_err()
            || !is_saturated(&step)
    });
    if vary.values.len() < count {
        let dropped = count - vary.values.len();
        notices.push(format!(
            "Left out of the sweep, as JMT solves no what-if that runs into saturation: {dropped} \
             of its {count} values."
        ));
    }
    vary
}

/// The name of the closed classes' reference station, and whether it was added to hold their think
/// times. JMT counts throughput there, so each of them has to visit it once.
fn reference_station(model: &mut Model, varies_think: bool) -> (String, bool) {
    let closed = || {
        model
            .classes
            .iter()
            .filter(|class| !class.workload.is_open())
    };
    let is_passed_once = |center: &&Center| {
        let visits_once = |class: &Class| {
            center
                .service
                .get(&class.name)
                .is_some_and(|service| service.visits == 1.0)
        };
        closed().all(|class| center.discipline != Discipline::Delay && visits_once(class))
    };
    let thinks = varies_think || closed().any(|class| class.workload.think() > 0.0);
    if let Some(center) = model
        .centers
        .iter()
        .find(is_passed_once)
        .filter(|_| !thinks)
    {
        return (center.name.clone(), false);
    }
    let name = names::unique("Think", |name| {
        model.centers.iter().any(|center| center.name == name)
    });
    let service = closed()
        .map(|class| {
            (
                class.name.clone(),
                Service::new(class.workload.think(), 1.0),
            )
        })
        .collect();
    model.centers.push(Center {
        service,
        ..Center::new(&name, Discipline::Delay)
    });
    (name, true)
}

fn write_parameters(
    lines: &mut Lines,
    model: &Model,
    reference: &str,
    jobs: usize,
) -> Result<(), Cause> {
    lines.add(1, "<parameters>");
    lines.add(2, format!(r#"<classes number="{}">"#, model.classes.len()));
    let has_priorities = model.classes.iter().any(|class| class.priority != 0)
        || model
            .centers
            .iter()
            .any(|center| center.discipline.has_priorities());
    for class in &model.classes {
        let (tag, amount) = match class.workload {
            Workload::Closed { population, .. } => {
                ("closedclass", format!(r#"population="{population}""#))
            }
            Workload::Switched => continue,
            Workload::Open { rate } => ("openclass", format!(r#"rate="{}""#, number::write(rate))),
        };
        let priority = if has_priorities {
            format!(r#" priority="{}""#, class.priority)
        } else {
            String::new()
        };
        lines.add(
            3,
            format!(
                r#"<{tag} name="{}" {amount}{priority}/>"#,
                xml_escape(&class.name)
            ),
        );
    }
    lines.add(2, "</classes>");
    lines.add(2, format!(r#"<stations number="{}">"#, model.centers.len()));
    for center in &model.centers {
        write_station(lines, center, &model.classes, jobs)?;
    }
    lines.add(2, "</stations>");
    lines.add(
        2,
        format!(r#"<ReferenceStation number="{}">"#, model.classes.len()),
    );
    for class in &model.classes {
        let station = xml_escape(if class.workload.is_open() {
            "Arrival Process"
        } else {
            reference
        });
        lines.add(
            3,
            format!(
                r#"<Class name="{}" refStation="{station}"/>"#,
                xml_escape(&class.name)
            ),
        );
    }
    lines.add(2, "</ReferenceStation>");
    lines.add(1, "</parameters>");
    Ok(())
}

fn write_station(
    lines: &mut Lines,
    center: &Center,
    classes: &[Class],
    jobs: usize,
) -> Result<(), Cause> {
    let kind = kind(center);
    let (entry, speeds, servers) = match kind {
        "delaystation" => ("servicetime", &[1.0][..], String::new()),
        "ldstation" => ("servicetimes", &center.speeds[..], r#" servers="1""#.into()),
        _ => (
            "servicetime",
            &[1.0][..],
            format!(r#" servers="{}""#, center.servers),
        ),
    };
    let length = if kind == "ldstation" { jobs } else { 1 };
    if length > limits::LIST {
        return Err(Cause::TooManyTimes {
            center: center.name.clone(),
            jobs,
        });
    }
    lines.add(
        3,
        format!(r#"<{kind} name="{}"{servers}>"#, xml_escape(&center.name)),
    );
    lines.add(4, "<servicetimes>");
    for class in classes {
        let time = center
            .service
            .get(&class.name)
            .map_or(0.0, |service| service.time);
        let times: Vec<String> = (0..length)
            .map(|index| number::write(at_speed(time, speeds[index.min(speeds.len() - 1)])))
            .collect();
        lines.add(
            5,
            format!(
                r#"<{entry} customerclass="{}">{}</{entry}>"#,
                xml_escape(&class.name),
                times.join(";")
            ),
        );
        text::check_size(lines.0.len())?;
    }
    lines.add(4, "</servicetimes>");
    lines.add(4, "<visits>");
    for class in classes {
        let visits = number::write(
            center
                .service
                .get(&class.name)
                .map_or(0.0, |service| service.visits),
        );
        lines.add(
            5,
            format!(
                r#"<visit customerclass="{}">{visits}</visit>"#,
                xml_escape(&class.name)
            ),
        );
    }
    lines.add(4, "</visits>");
    lines.add(3, format!("</{kind}>"));
    Ok(())
}

/// Rounded, since speeds are often reciprocals that give 4.249999999999997 for 4.25.
fn at_speed(time: f64, speed: f64) -> f64 {
    if speed == 1.0 {
        time
    } else {
        number::rounded(time / speed, 14)
    }
}
