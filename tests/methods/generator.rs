//! Random models for the property tests and the differential test.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use qnw::files::{self, Format};
use qnw::model::{Network, Workspace};

use crate::palette::{Palette, Route};

const MOST_CLASSES: usize = 3;

#[derive(Clone, Debug)]
struct Class {
    /// 0 for an open class.
    population: u32,
    think: u32,
    priority: u32,
    route: Route,
    fields: &'static str,
    open_fields: &'static str,
    closed_fields: &'static str,
}

#[derive(Clone, Debug)]
struct Service {
    tenths: u32,
    visits: u32,
    fields: &'static str,
}

#[derive(Clone, Debug)]
struct Center {
    fields: &'static str,
    /// Whether all classes take the service of the first.
    is_uniform: bool,
    services: Vec<Service>,
}

/// A random model.
#[derive(Clone)]
pub struct Sample {
    classes: Vec<Class>,
    centers: Vec<Center>,
    fields: &'static str,
    /// The load that open classes put on the busiest center, if it had one server.
    load_in_tenths: u32,
}

/// Up to three classes on up to three centers.
pub fn models(palette: Palette) -> impl Strategy<Value = Sample> {
    let class = (
        select(&[0, 0, 0, 1, 2, 3][..]),
        0..3_u32,
        0..3_u32,
        select(palette.closed_classes),
        select(palette.routes),
        select(palette.classes),
        select(palette.open_classes),
    );
    let class = class.prop_map(
        |(population, think, priority, closed_fields, route, fields, open_fields)| Class {
            population,
            think,
            priority,
            closed_fields,
            route,
            fields,
            open_fields,
        },
    );
    let service = (
        1..=15_u32,
        select(&[1, 1, 1, 0, 2][..]),
        select(palette.services),
    );
    let service = service.prop_map(|(tenths, visits, fields)| Service {
        tenths,
        visits,
        fields,
    });
    let center = (
        select(palette.centers),
        any::<bool>(),
        vec(service, MOST_CLASSES),
    );
    let center = center.prop_map(|(fields, is_uniform, services)| Center {
        fields,
        is_uniform,
        services,
    });
    let parts = (
        vec(class, 1..=MOST_CLASSES),
        vec(center, 1..=3),
        select(palette.models),
        2..=7_u32,
    );
    parts.prop_map(|(classes, centers, fields, load_in_tenths)| Sample {
        classes,
        centers,
        fields,
        load_in_tenths,
    })
}

/// Joins the fields that are not empty.
fn listed(fields: impl IntoIterator<Item = String>) -> String {
    let fields = fields.into_iter().filter(|field| !field.is_empty());
    fields.collect::<Vec<_>>().join(", ")
}

impl Sample {
    fn service(&self, center: usize, class: usize) -> Service {
        let details = &self.centers[center];
        let own = &details.services[class];
        let like = &details.services[if details.is_uniform { 0 } else { class }];
        // Every class comes to the first center.
        let visits = own.visits.max(u32::from(center == 0));
        Service {
            visits,
            ..like.clone()
        }
    }

    /// The rate of each open class.
    fn rate(&self) -> f64 {
        let open = || (0..self.classes.len()).filter(|&class| self.classes[class].population == 0);
        let demand = |center: usize, class: usize| {
            let service = self.service(center, class);
            let is_by_laps = matches!(self.classes[class].route, Route::Laps | Route::InOrder);
            0.1 * f64::from(service.tenths)
                * if is_by_laps {
                    f64::from(service.visits)
                } else {
                    1.5
                }
        };
        let load = |center| open().map(|class| demand(center, class)).sum::<f64>();
        let heaviest = (0..self.centers.len()).map(load).fold(0.1, f64::max);
        (100.0 * f64::from(self.load_in_tenths) / heaviest).round() / 1000.0
    }

    /// Each center's name with `share`, as the entries of a map.
    fn each(&self, share: f64) -> String {
        listed((0..self.centers.len()).map(|center| format!(r#""c{center}": {share}"#)))
    }

    /// Whether some class goes on as a further one, which has no jobs of its own.
    fn has_rework(&self) -> bool {
        self.classes
            .iter()
            .any(|class| class.route == Route::Rework)
    }

    /// The fork and the join of a class, if it has them.
    fn fork_text(&self, class: usize) -> String {
        let Route::Forked(fields) = self.classes[class].route else {
            return String::new();
        };
        let tasks = self.each(1.0);
        let fork = format!(
            r#"(name: "fork {class}", discipline: Fork,
                service: {{"k{class}": (next: {{{tasks}}})}})"#
        );
        let join = format!(
            r#"(name: "join {class}", discipline: Join, service: {{"k{class}": (finish: 1)}},
                {fields})"#
        );
        listed([fork, join])
    }

    fn class_text(&self, index: usize) -> String {
        let class = &self.classes[index];
        let (workload, more) = match class.population {
            0 => (format!("Open(rate: {})", self.rate()), class.open_fields),
            users => (
                format!("Closed(population: {users}, think: {})", 2 * class.think),
                class.closed_fields,
            ),
        };
        let route = match class.route {
            Route::Laps => String::new(),
            Route::InOrder => "route: InOrder".into(),
            Route::Feedback | Route::Rework => r#"start: {"c0": 1}"#.into(),
            Route::Balanced(rule) => format!(
                "start: {{{}}}, choose: {rule}",
                self.each(1.0 / self.centers.len() as f64)
            ),
            Route::Forked(_) => format!(r#"start: {{"fork {index}": 1}}"#),
        };
        let own = format!(
            r#"name: "k{index}", workload: {workload}, priority: {}, weight: {}"#,
            class.priority,
            index + 1
        );
        format!(
            "({})",
            listed([own, route, class.fields.into(), more.into()])
        )
    }

    fn service_text(&self, center: usize, class: usize) -> String {
        let service = self.service(center, class);
        let is_last = center + 1 == self.centers.len();
        let way = match self.classes[class].route {
            Route::Laps | Route::InOrder if service.visits == 0 => return String::new(),
            Route::Laps | Route::InOrder => format!("visits: {}", service.visits),
            Route::Feedback if is_last => r#"next: {"c0": 0.3}, finish: 0.7"#.into(),
            Route::Rework if is_last => format!(
                r#"next_as: {{"k{}": {{"c0": 0.3}}}}, finish: 0.7"#,
                self.classes.len()
            ),
            Route::Balanced(_) => "finish: 1".into(),
            Route::Forked(_) => format!(r#"next: {{"join {class}": 1}}"#),
            Route::Feedback | Route::Rework => {
                format!(r#"next: {{"c{}": 0.75}}, finish: 0.25"#, center + 1)
            }
        };
        let time = format!("time: {}", f64::from(service.tenths) / 10.0);
        format!(
            r#""k{class}": ({})"#,
            listed([time, way, service.fields.into()])
        )
    }

    fn center_text(&self, index: usize) -> String {
        let own = (0..self.classes.len()).map(|class| self.service_text(index, class));
        let rework = (index == 0 && self.has_rework())
            .then(|| format!(r#""k{}": (time: 0.1, finish: 1)"#, self.classes.len()));
        let services = listed(own.chain(rework));
        let fields = self.centers[index].fields;
        let fields = if index + 1 < self.centers.len() {
            fields.replace("NEXT", &format!("c{}", index + 1))
        } else {
            fields.replace(r#", overflow: "NEXT""#, "")
        };
        format!(r#"(name: "c{index}", {fields}, service: {{{services}}})"#)
    }

    /// The model as a workspace file.
    pub fn text(&self) -> String {
        let indices = 0..self.classes.len();
        let rework = self
            .has_rework()
            .then(|| format!(r#"(name: "k{}", workload: Switched)"#, self.classes.len()));
        let classes = listed(
            indices
                .clone()
                .map(|class| self.class_text(class))
                .chain(rework),
        );
        let queues = (0..self.centers.len()).map(|center| self.center_text(center));
        let centers = listed(queues.chain(indices.map(|class| self.fork_text(class))));
        let all = listed((0..self.centers.len()).map(|center| format!(r#""c{center}""#)));
        let more = self.fields.replace("ALL", &all);
        format!(
            r#"(version: 2, models: [(name: "random", classes: [{classes}], centers: [{centers}],
                {more})])"#
        )
    }

    pub fn workspace(&self) -> Workspace {
        files::read(self.text().as_bytes(), "random", Some(Format::Ron))
            .unwrap()
            .workspace
    }

    /// `None` for a mix of features that the language does not allow.
    pub fn network(&self) -> Option<Network> {
        Network::new(&self.workspace().models[0]).ok()
    }
}

impl std::fmt::Debug for Sample {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.text())
    }
}

/// Tries the same `cases` models on every run, and reports the simplest that fails.
pub fn runner(cases: u32) -> TestRunner {
    let config = Config {
        cases,
        failure_persistence: None,
        max_shrink_iters: 60,
        ..Config::default()
    };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}
