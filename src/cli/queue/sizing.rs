//! Finding the counts that stand as letters in Kendall's notation.

use super::kendall::{Count, Kendall};
use crate::cli::complaint::{Misuse, Setback};
use crate::cli::failure::Failure;
use crate::model::parameter::{Field, Owner};
use crate::model::{Class, Model};
use crate::study::Sought;
use crate::study::search::{self, Axis, Question, Trial};

/// The most sources, or places beyond the servers, that are tried.
const MOST: f64 = 100_000.0;
/// The places beyond the servers that are tried first, and at most when the servers are unknown
/// too.
const FIRST_PLACES: f64 = 64.0;
const PLACES_PER_SERVERS: f64 = 1_000.0;

/// What was found for the unknowns.
pub(super) struct Sizing {
    /// The unknown that the staffing table varies, and the word for it.
    pub axis: Axis,
    pub title: &'static str,
    /// With two unknowns, the capacity that goes with the servers.
    pub places: Option<(Axis, f64)>,
    pub sought: Sought,
    pub neighbours: Vec<(f64, Trial)>,
}

impl Sizing {
    /// Writes the answer into `model`.
    pub fn apply(&self, model: &mut Model) -> Result<(), Failure> {
        let value = self
            .sought
            .value
            .ok_or_else(|| Setback::Reasons(vec![self.sought.message.clone()]))?;
        self.axis.store(model, value)?;
        if let Some((axis, places)) = &self.places {
            axis.store(model, *places)?;
        }
        Ok(())
    }
}

/// The first letter in place of a count.
pub(super) fn unknown(queue: &Kendall) -> Option<char> {
    [queue.servers, queue.capacity, queue.sources]
        .into_iter()
        .find_map(|count| match count {
            Count::Unknown(letter) => Some(letter),
            Count::Finite(_) | Count::Infinite => None,
        })
}

fn servers(model: &Model) -> Axis {
    let center = &model.centers[0];
    let work = |class: &Class| {
        let service = center.service.get(&class.name);
        class.workload.rate() * service.map_or(0.0, |service| service.time * service.visits)
    };
    let load = model.classes.iter().map(work).sum();
    let sources = model.classes[0].workload.population();
    let plenty = search::plenty_of_servers(load).max(sources.into());
    let most = center.capacity.map_or(1e6, f64::from);
    Axis::counting(Owner::Center(0).at(Field::Servers), 1.0, plenty.min(most))
}

fn places(servers: f64, spare: f64) -> Axis {
    Axis::counting(
        Owner::Center(0).at(Field::Capacity),
        servers,
        (servers + spare).min(1e6),
    )
}

pub(super) fn size(question: &Question, queue: &Kendall) -> Result<Sizing, Failure> {
    use Count::Unknown;
    let model = question.model;
    let capacity = Owner::Center(0).at(Field::Capacity);
    let known_servers = f64::from(model.centers[0].servers);
    let (axis, title, most) = match (queue.servers, queue.capacity, queue.sources) {
        (Unknown(_), _, Unknown(_)) => return Err(Misuse::TooManyUnknowns.into()),
        (_, Unknown(one), Unknown(other)) if one != other => {
            return Err(Misuse::TooManyUnknowns.into());
        }
        (Unknown(one), Unknown(other), _) if one != other => return size_both(question),
        (Unknown(_), places, _) => {
            let mut axis = servers(model);
            axis.twin = (places == queue.servers).then_some(capacity);
            let most = model.centers[0].capacity.map_or(1e6, f64::from);
            let most = most.min(10.0 * axis.values[1]);
            (axis, "servers", most)
        }
        (_, places, Unknown(_)) => {
            let mut axis = Axis::counting(Owner::Class(0).at(Field::Population), 1.0, 100.0);
            if places == queue.sources {
                axis.twin = Some(capacity);
                axis.values = vec![known_servers, known_servers + 100.0];
            }
            (axis, "sources", MOST)
        }
        _ => (
            places(known_servers, FIRST_PLACES),
            "capacity",
            (known_servers + MOST).min(1e6),
        ),
    };
    let sought = search::count(question, &axis, most)?;
    Ok(Sizing {
        neighbours: match sought.value {
            Some(value) => search::neighbours(question, &axis, value)?,
            None => Vec::new(),
        },
        axis,
        title,
        places: None,
        sought,
    })
}

/// The fewest servers, and with them the fewest places.
fn size_both(question: &Question) -> Result<Sizing, Failure> {
    let axis = servers(question.model);
    let range = |servers| places(servers, PLACES_PER_SERVERS);
    let (servers, mut sought) = search::servers_and_places(question, &axis, range)?;
    let mut neighbours = Vec::new();
    let found = sought.value.map(|places| (range(servers), places));
    if let Some((places, value)) = &found {
        let mut model = question.model.clone();
        places.store(&mut model, *value)?;
        neighbours = search::neighbours(
            &Question {
                model: &model,
                ..*question
            },
            &axis,
            servers,
        )?;
        neighbours.retain(|(servers, _)| servers <= value);
        sought.message = format!(
            "queue.servers = {servers} is the least that will do; with them, {}",
            sought.message
        );
        sought.value = Some(servers);
    }
    Ok(Sizing {
        axis,
        title: "servers",
        places: found,
        sought,
        neighbours,
    })
}
