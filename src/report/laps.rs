//! The note that goes with percentiles which a random number of laps has shaped.

use super::text::cut;
use crate::model::{Class, Model, Route};
use crate::study::Metric;
use crate::study::figure::Place;

/// Whether a job of `class` makes a random number of visits somewhere, where it could make a fixed
/// one.
fn has_laps(model: &Model, class: &Class) -> bool {
    let mut services = model
        .centers
        .iter()
        .filter_map(|center| center.service.get(&class.name));
    class.route == Route::Laps
        && class.start.is_empty()
        && services.any(|service| service.visits > 1.0)
}

/// The note for those of the named classes that make laps, if any does.
pub(crate) fn note<'a>(model: &Model, names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let names: Vec<&str> = names.into_iter().collect();
    let mut shaped = model
        .classes
        .iter()
        .filter(|class| names.contains(&class.name.as_str()) && has_laps(model, class));
    let first = cut(&shaped.next()?.name, 24);
    let whose = if shaped.next().is_some() {
        format!("{first} and others")
    } else {
        first
    };
    Some(format!(
        "The visits of {whose} are means over a random number of laps, which lengthens the tail; \
         route InOrder makes them counts."
    ))
}

/// The note, if one of `metrics` is a class's percentile or its share within a deadline.
pub(crate) fn note_on<'a>(
    model: &Model,
    metrics: impl IntoIterator<Item = &'a Metric>,
) -> Option<String> {
    let is_of_tail = |metric: &&Metric| {
        metric.figure.ranked_in.is_some() || metric.figure.name == "service_level"
    };
    let classes = metrics
        .into_iter()
        .filter(is_of_tail)
        .filter_map(|metric| match &metric.place {
            Place::Class(name) => Some(name.as_str()),
            _ => None,
        });
    note(model, classes)
}
