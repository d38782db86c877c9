//! The address of one figure of a solution, such as `A.response_time` or `CPU.utilization`.

use std::fmt;

use indexmap::IndexSet;

use super::error::StudyError;
use super::figure::{self, Dimension, FIGURES, Figure, Part, Place, Reading};
use crate::model::{Model, names};
use crate::solve::solution::Percentile;
use crate::solve::{Accuracy, Options, Solution};

/// The most figures among which a near miss is looked for.
const MOST_SUGGESTED: usize = 5_000;

/// One figure. It goes by names, so it serves every model that has them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Metric {
    pub(crate) place: Place,
    pub(crate) figure: &'static Figure,
    pub(crate) rank: Percentile,
}

/// The figure that a name or symbol stands for, with its rank.
pub(crate) fn figure_named(word: &str) -> Option<(&'static Figure, Percentile)> {
    let word = if word == "rho" { "ρ" } else { word };
    FIGURES.iter().find_map(|&figure| {
        if figure.ranked_in.is_some() {
            let rank = word.strip_prefix(figure.name)?.parse().ok()?;
            return Some((figure, Percentile::new(rank)?));
        }
        (figure.name == word || figure.symbol == Some(word)).then_some((figure, Figure::NO_RANK))
    })
}

/// The ranks of the percentiles that `solution` has.
pub(crate) fn ranks_in(solution: &Solution) -> Vec<Percentile> {
    let of_classes = solution
        .classes
        .iter()
        .map(|class| &class.response_percentiles);
    let of_centers = solution
        .centers
        .iter()
        .map(|center| &center.wait_percentiles);
    let all = of_classes.chain(of_centers).flat_map(|times| times.keys());
    let ranks: std::collections::BTreeSet<Percentile> = all.copied().collect();
    ranks.into_iter().collect()
}

impl Metric {
    /// Finds `CLASS.figure`, `CENTER.figure`, `CENTER.CLASS.figure` or a total such as
    /// `throughput`.
    ///
    /// The name of the only class or the only center may be left out.
    pub fn parse(text: &str, model: &Model) -> Result<Self, String> {
        Ok(Self::find(text, model)?)
    }

    pub(crate) fn find(text: &str, model: &Model) -> Result<Self, StudyError> {
        let text = text.trim();
        if let Some(metric) = Self::lookup(text, model) {
            return Ok(metric);
        }
        let rank = text.rsplit_once('p').filter(|(before, rank)| {
            let follows_a_place = before.is_empty() || before.ends_with(['.', '_']);
            follows_a_place
                && rank
                    .parse()
                    .is_ok_and(|rank| Percentile::new(rank).is_none())
        });
        if let Some((_, rank)) = rank {
            return Err(StudyError::BadPercentile(format!("p{rank}")));
        }
        Err(StudyError::UnknownFigure {
            text: text.into(),
            cure: Self::cure_for(text, model),
        })
    }

    /// What may have been meant by `text`, which names no figure.
    fn cure_for(text: &str, model: &Model) -> String {
        let places = Place::all(model).map(|(place, _)| place);
        let named = places.filter(|place| text.starts_with(&place.to_string()));
        let place = named
            .max_by_key(|place| place.to_string().len())
            .unwrap_or(Place::Total);
        let word = &text[place.to_string().len()..];
        let known = || Self::all(model).take(MOST_SUGGESTED);
        if let Some((figure, _)) = figure_named(word)
            && let Some(example) = known().find(|metric| metric.figure == figure)
        {
            return format!("say whose it is, as in {}{word}", example.place);
        }
        if word.contains('.') {
            let paths: Vec<String> = known().map(|metric| metric.to_string()).collect();
            return names::suggest(text, paths.iter().map(String::as_str));
        }
        if word
            .strip_prefix('P')
            .is_some_and(|jobs| jobs.parse::<u32>().is_ok())
        {
            return format!(
                "a percentile is written {}, and --all lists the probability of each number of \
                 jobs",
                word.to_lowercase()
            );
        }
        if let Some(figure) = FIGURES.iter().find(|figure| figure.may_be_called(word)) {
            return format!("did you mean `{place}{}`?", figure.name);
        }
        let here = known().filter(|metric| place == Place::Total || metric.place == place);
        let words: IndexSet<String> = here.map(|metric| metric.figure_name()).collect();
        names::suggest(word, words.iter().map(String::as_str))
    }

    /// [`find`](Self::find) without the search for a cure.
    pub(crate) fn lookup(text: &str, model: &Model) -> Option<Self> {
        let at = |place: &Place, path: &str| {
            let (figure, rank) = figure_named(text.strip_prefix(path)?)?;
            figure.is_of(place).then(|| Self {
                place: place.clone(),
                figure,
                rank,
            })
        };
        let in_full = Place::all(model).find_map(|(place, _)| at(&place, &place.to_string()));
        if in_full.is_some() {
            return in_full;
        }
        let has_one_class = model.classes.len() == 1;
        let has_one_origin = model.origins().count() == 1;
        let has_one_center = model.centers.len() == 1;
        let shortened = Place::all(model).filter_map(|(place, subject)| {
            let metric = match &place {
                Place::Class(_) if has_one_origin => at(&place, ""),
                Place::Center(_) if has_one_center => at(&place, ""),
                Place::Service { .. } if has_one_class && has_one_center => at(&place, ""),
                Place::Service { center, .. } if has_one_class => at(&place, &format!("{center}.")),
                _ => None,
            }?;
            Some((
                !metric.figure.means_something(subject),
                !metric.is_of_center(),
                metric,
            ))
        });
        let best = shortened.min_by_key(|(is_idle, is_of_class, _)| (*is_idle, *is_of_class));
        best.map(|(_, _, metric)| metric)
    }

    /// Every figure that means something in `model`, place by place.
    pub(crate) fn all(model: &Model) -> impl Iterator<Item = Self> + '_ {
        Place::all(model).flat_map(|(place, subject)| {
            let metrics = Self::of_place(place, &Percentile::USUAL);
            metrics.filter(move |metric| metric.figure.means_something(subject))
        })
    }

    /// Every figure of one place, with the percentiles at `ranks`.
    pub(crate) fn of_place(place: Place, ranks: &[Percentile]) -> impl Iterator<Item = Self> {
        let own: Vec<&'static Figure> = FIGURES
            .iter()
            .copied()
            .filter(|figure| figure.is_of(&place))
            .collect();
        let pairs = own
            .into_iter()
            .flat_map(move |figure| figure.among(ranks).iter().map(move |&rank| (figure, rank)));
        pairs.map(move |(figure, rank)| Self {
            place: place.clone(),
            figure,
            rank,
        })
    }

    /// Every figure that `solution` knows, with its value.
    pub(crate) fn readings(model: &Model, solution: &Solution) -> Vec<(Self, Reading)> {
        let ranks = ranks_in(solution);
        let mut readings = Vec::new();
        for (place, _) in Place::all(model) {
            let Some(part) = place.part(solution) else {
                continue;
            };
            for metric in Self::of_place(place, &ranks) {
                readings.extend(metric.read_at(part).map(|reading| (metric, reading)));
            }
        }
        readings
    }

    /// A figure that is no percentile.
    pub(crate) fn new(place: Place, figure: &'static Figure) -> Self {
        Self {
            place,
            figure,
            rank: Figure::NO_RANK,
        }
    }

    pub(crate) fn throughput(class: &str) -> Self {
        Self::new(Place::Class(class.into()), &figure::THROUGHPUT)
    }

    pub(crate) fn response_time(class: &str) -> Self {
        Self::new(Place::Class(class.into()), &figure::RESPONSE_TIME)
    }

    /// Throughput and response time over all classes.
    pub(crate) fn totals() -> impl Iterator<Item = Self> {
        Self::of_place(Place::Total, &[])
    }

    /// The figure that moves with the load: throughput for a closed class, response time for an
    /// open one.
    pub(crate) fn usual(model: &Model, class: usize) -> Self {
        match model.classes.get(class) {
            Some(class) if class.workload.is_open() => Self::response_time(&class.name),
            Some(class) if class.workload.is_closed() => Self::throughput(&class.name),
            Some(_) if model.origins().all(|class| class.workload.is_open()) => {
                Self::new(Place::Total, &figure::RESPONSE_TIME)
            }
            _ => Self::new(Place::Total, &figure::THROUGHPUT),
        }
    }

    /// The same figure for another class; `None` for a figure that is not kept by class.
    pub(crate) fn for_class(&self, class: &str) -> Option<Self> {
        let place = self.place.for_class(class)?;
        self.figure.is_of(&place).then_some(Self { place, ..*self })
    }

    /// The same figure in `new`, which differs from `old` only in its names.
    pub(crate) fn renamed(&self, old: &Model, new: &Model) -> Option<Self> {
        let index = Place::all(old).position(|(place, _)| place == self.place)?;
        let (place, _) = Place::all(new).nth(index)?;
        Some(Self { place, ..*self })
    }

    pub(crate) fn figure_name(&self) -> String {
        self.figure.key(self.rank).into()
    }

    /// Whether it is a figure of a whole center.
    pub(crate) fn is_of_center(&self) -> bool {
        matches!(self.place, Place::Center(_))
    }

    pub(crate) fn dimension(&self) -> Dimension {
        self.figure.dimension
    }

    /// Whether `model` has its place, and whatever the figure needs there.
    pub(crate) fn means_something(&self, model: &Model) -> bool {
        let subject = self.place.subject(model);
        subject.is_some_and(|subject| self.figure.means_something(subject))
    }

    /// Options with which `auto` gives `metrics` for `model`, and simulates for no other figure.
    pub(crate) fn asking<'a>(
        metrics: impl IntoIterator<Item = &'a Self>,
        model: &Model,
        options: &Options,
    ) -> Options {
        let metrics = metrics
            .into_iter()
            .filter(|metric| metric.means_something(model));
        let metrics: Vec<Self> = metrics.cloned().collect();
        let mut options = options.clone();
        let ranked = metrics
            .iter()
            .filter(|metric| metric.figure.ranked_in.is_some());
        let ranks: Vec<Percentile> = ranked.map(|metric| metric.rank).collect();
        if !ranks.iter().all(|rank| options.ranks().contains(rank)) {
            options.percentiles.extend(ranks);
            options.percentiles.sort();
            options.percentiles.dedup();
        }
        let watched = metrics.clone();
        let widest = move |solution: &Solution| {
            let width = |metric: &Self| {
                let reading = metric.read(solution)?;
                Some(reading.half_width? / reading.value).filter(|_| reading.value > 0.0)
            };
            let widths = watched
                .iter()
                .map(|metric| width(metric).unwrap_or(f64::INFINITY));
            widths.fold(0.0, f64::max)
        };
        let options = options.needing(move |solution| {
            // A simulation confirms an approximation by its classes' means, and vouches for no
            // more.
            let is_vouched_for = |metric: &Self| {
                metric.figure.has_margin || solution.accuracy != Accuracy::Approximate
            };
            let has = |metric: &Self| is_vouched_for(metric) && metric.read(solution).is_some();
            metrics.iter().all(has)
        });
        options.watching(widest)
    }

    /// Why `solution` lacks it, with the cure.
    pub(crate) fn why_missing(&self, model: &Model, solution: &Solution) -> String {
        let method = solution.method;
        match self.figure.needs {
            Some(needs) if !self.means_something(model) => format!("{self} needs {needs}"),
            _ if solution.accuracy == Accuracy::Simulated => {
                format!(
                    "the simulation saw too few jobs to give {self}; `qnw solve --method sim` \
                     with a longer --time-cap sees more"
                )
            }
            _ => format!("{method} does not give {self}; use auto"),
        }
    }

    /// [`why_missing`](Self::why_missing) for a transient.
    pub(crate) fn why_missing_over_time(&self, model: &Model, solution: &Solution) -> String {
        match self.figure.needs {
            Some(needs) if !self.means_something(model) => format!("{self} needs {needs}"),
            _ => format!(
                "{} does not give {self} over time; try another figure, such as a center's \
                 queue_length or waiting_time",
                solution.method
            ),
        }
    }

    /// Its value in `solution`; `None` when the method does not know it.
    pub fn read(&self, solution: &Solution) -> Option<Reading> {
        self.read_at(self.place.part(solution)?)
    }

    pub(crate) fn read_at(&self, part: Part) -> Option<Reading> {
        self.figure.read(part, self.rank)
    }

    /// [`read`](Self::read), with the measured margin of a confirmed approximation as its
    /// half-width.
    pub(crate) fn estimate(&self, solution: &Solution) -> Option<Reading> {
        let mut reading = self.read(solution)?;
        let margin = solution.margin.filter(|_| self.figure.has_margin);
        reading.half_width = reading
            .half_width
            .or(margin.map(|share| share * reading.value));
        // An event that was never seen in n visits may still have a probability of 3 / n (the rule
        // of three).
        if self.dimension() == Dimension::Share
            && reading.half_width == Some(0.0)
            && let Some(visits) = solution.completions
        {
            reading.half_width = Some(3.0 / visits.max(3) as f64);
        }
        Some(reading)
    }

    /// Its value in `reference`, unless that is a simulation that has not settled for its class.
    pub(crate) fn truth(&self, reference: &Solution) -> Option<Reading> {
        let mut unsettled = reference.classes.iter().filter(|class| class.is_unsettled);
        let is_doubtful = match self.place.class() {
            Some(name) => unsettled.any(|class| class.name == name),
            None => unsettled.count() == reference.classes.len(),
        };
        self.read(reference).filter(|_| !is_doubtful)
    }

    /// Its lower and upper limit, in a solution by `bounds`.
    pub(crate) fn limits(&self, solution: &Solution) -> Option<[f64; 2]> {
        let Part::Class(class) = self.place.part(solution)? else {
            return None;
        };
        let bounds = class.bounds.as_ref()?;
        if *self.figure == figure::THROUGHPUT {
            Some(bounds.throughput)
        } else {
            (*self.figure == figure::RESPONSE_TIME).then_some(bounds.response_time)
        }
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}", self.place, self.figure.key(self.rank))
    }
}
