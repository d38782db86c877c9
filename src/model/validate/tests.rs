use ron::extensions::Extensions;

use crate::model::{Choose, Feature, Model, Network};

const OPEN: &str = r#"(name: "A", workload: Open(rate: 1))"#;
const ROUTED: &str = r#"(name: "A", workload: Open(rate: 1), start: {"0": 1})"#;

/// Each center is written as `FIELDS | SERVICE OF A`, and is named by its index. A problem comes
/// with its place.
fn network(classes: &str, centers: &[&str]) -> Result<Network, String> {
    let center = |(index, text): (usize, &&str)| match text.split_once('|') {
        Some((fields, service)) => {
            format!(r#"(name: "{index}", {fields} service: {{"A": ({service})}})"#)
        }
        None => format!(r#"(name: "{index}", {text})"#),
    };
    let centers: Vec<String> = centers.iter().enumerate().map(center).collect();
    let text = format!(
        r#"(name: "m", classes: [{classes}], centers: [{}])"#,
        centers.join(",\n")
    );
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    let model: &Model = &options
        .from_str(&text)
        .map_err(|error| error.code.to_string())?;
    Network::new(model)
        .map_err(|problems| format!("{}: {}", problems[0].parameter.path(model), problems[0]))
}

fn assert_chain(network: &Network, origin: usize, expected: &[(usize, usize, f64)]) {
    let chain = network.chain(origin);
    assert_eq!(chain.len(), expected.len(), "{chain:?}");
    for (visit, &(center, class, visits)) in chain.iter().zip(expected) {
        assert_eq!((visit.center, visit.class), (center, class));
        assert!((visit.visits - visits).abs() < 1e-12, "{chain:?}");
    }
}

fn assert_refused(classes: &str, centers: &[&str], start: &str) {
    let problem = network(classes, centers).unwrap_err();
    assert!(problem.starts_with(start), "{problem}");
}

const FORK: &str = "discipline: Fork, |";
const JOIN: &str = "discipline: Join, |";
const WORK: &str = "| time: 1";

#[test]
fn each_chain_has_its_own_visits_in_a_class_that_they_share() {
    let classes = format!(
        r#"{ROUTED}, (name: "B", workload: Switched), (name: "C", workload: Closed(population: 3), start: {{"0": 1}})"#
    );
    let center = r#"service: {
        "A": (time: 1, finish: 0.6, next_as: {"B": {"0": 0.4}}),
        "B": (time: 2, finish: 0.8, next: {"0": 0.2}),
        "C": (time: 1, next_as: {"B": {"0": 1}})}"#;
    let network = network(&classes, &[center]).unwrap();
    assert_chain(&network, 0, &[(0, 0, 1.0), (0, 1, 0.5)]);
    assert_chain(&network, 1, &[]);
    assert_chain(&network, 2, &[(0, 1, 1.25), (0, 2, 1.0)]);
    assert!((network.open_load(0) - 2.0).abs() < 1e-12);
    assert_eq!(network.visitors(0).count(), 3);
    assert_eq!(
        [1, 2].map(|class| network.jobs_of([class].into_iter())),
        [None, Some(3)]
    );
}

#[test]
fn listed_forks_nest_and_send_one_task_to_each_branch() {
    let centers = [
        "discipline: Fork, | visits: 2",
        "| time: 1, visits: 0.5",
        FORK,
        WORK,
        "| time: 1, visits: 3",
        JOIN,
        "discipline: Join",
        WORK,
    ];
    let network = network(OPEN, &centers).unwrap();
    let visits = [2.0, 1.0, 2.0, 2.0, 6.0, 2.0, 2.0, 1.0];
    assert_chain(
        &network,
        0,
        &(0..8)
            .map(|center| (center, 0, visits[center]))
            .collect::<Vec<_>>(),
    );
    assert_eq!(
        [0, 2].map(|fork| network.centers[fork].join),
        [Some(6), Some(5)]
    );
    assert_eq!(network.routing(0).after[0].to, [(1, 0.5), (2, 1.0)]);
    let in_fork: Vec<bool> = network
        .centers
        .iter()
        .map(|center| center.in_fork)
        .collect();
    assert_eq!(in_fork, [false, true, true, true, true, true, false, false]);
}

#[test]
fn a_fork_is_one_stop_of_a_route_in_order() {
    let class = r#"(name: "A", workload: Open(rate: 1), route: InOrder)"#;
    let network = network(
        class,
        &[WORK, "discipline: Fork, | visits: 2.5", WORK, WORK, JOIN],
    )
    .unwrap();
    let steps: Vec<_> = network.itinerary(0).unwrap().steps().collect();
    assert_eq!(steps, [(0, 1.0), (1, 1.0), (1, 1.0), (1, 0.5)]);
}

#[test]
fn a_join_releases_one_job_however_many_tasks_come() {
    let centers = [
        r#"discipline: Fork, | next: {"1": 2.5}"#,
        r#"| time: 1, next: {"2": 1}"#,
        r#"discipline: Join, | next: {"0": 0.5}, finish: 0.5"#,
    ];
    assert_chain(
        &network(ROUTED, &centers).unwrap(),
        0,
        &[(0, 0, 2.0), (1, 0, 5.0), (2, 0, 2.0)],
    );
}

#[test]
fn a_center_that_only_an_overflow_leads_to_is_kept() {
    let network = network(
        OPEN,
        &[
            r#"capacity: 1, overflow: "1", | time: 1"#,
            "| time: 2, visits: 0",
            WORK,
        ],
    )
    .unwrap();
    assert_chain(&network, 0, &[(0, 0, 1.0), (1, 0, 0.0), (2, 0, 1.0)]);
    assert_eq!(network.centers[1].service[0].time, 2.0);
    assert_eq!(network.routing(0).after[1].to, [(2, 1.0)]);
}

#[test]
fn a_rule_for_choosing_ignores_the_probabilities() {
    let first = r#"| time: 1, next: {"1": 1, "2": 0}, finish: 0.5, choose: ShortestOf(5)"#;
    let network = network(
        ROUTED,
        &[first, "| time: 1, finish: 1", "| time: 1, finish: 1"],
    )
    .unwrap();
    let row = &network.routing(0).after[0];
    assert_eq!(
        (&row.to[..], row.choose),
        (&[(1, 0.25), (2, 0.25)][..], Choose::Shortest)
    );
    assert!(network.features().contains(Feature::JoinShortest));
}

#[test]
fn rounded_probabilities_are_scaled_with_a_notice_if_that_shows() {
    let thirds = |third: f64| {
        let first = format!(r#"| time: 1, next: {{"0": {third}, "1": {third}}}, finish: {third}"#);
        network(ROUTED, &[&first, "| time: 1, finish: 1"])
    };
    for (third, notices) in [(0.333333, 0), (0.33, 1)] {
        let network = thirds(third).unwrap();
        assert_chain(&network, 0, &[(0, 0, 1.5), (1, 0, 0.5)]);
        assert_eq!(network.notices.len(), notices);
    }
    assert_eq!(
        thirds(0.3).unwrap_err(),
        "0.A.next: next and finish of A at 0 add up to 0.9; make that 1"
    );
}

#[test]
fn a_closed_cycle_deadlocks_only_when_its_jobs_can_fill_it() {
    let class = |jobs: u32| {
        format!(r#"(name: "A", workload: Closed(population: {jobs}, think: 1), start: {{"0": 1}})"#)
    };
    let centers = [
        r#"capacity: 2, when_full: Block, | time: 1, next: {"1": 1}"#,
        r#"capacity: 1, when_full: Block, | time: 1, next: {"0": 0.3, "1": 0.2}, finish: 0.5"#,
    ];
    assert!(network(&class(2), &centers).is_ok());
    assert_refused(
        &class(3),
        &centers,
        "0.when_full: 0 -> 1 -> 0 will deadlock",
    );
    assert_refused(ROUTED, &centers, "0.when_full: 0 -> 1 -> 0 will deadlock");
}

#[test]
fn forks_and_joins_must_pair_up_within_limits() {
    assert_refused(OPEN, &[FORK, WORK], "0.discipline: the fork 0 has no join");
    assert_refused(
        OPEN,
        &[WORK, JOIN],
        "1.discipline: A comes to the join 1 without passing a fork",
    );
    assert_refused(OPEN, &[FORK, JOIN], "0.A.next: the fork 0 sends no tasks");
    assert_refused(
        OPEN,
        &[FORK, WORK, "discipline: Join, needs: 2, |"],
        "2.needs: 2 needs 2 tasks, but 0 sends 1",
    );
    assert_refused(
        OPEN,
        &["discipline: Fork, | time: 1", WORK, JOIN],
        "0.A.time: 0 is a fork, which takes no time",
    );
    assert_refused(
        OPEN,
        &[[FORK; 9].as_slice(), &[WORK], &[JOIN; 9]].concat(),
        "8.discipline: forks nest 8 deep",
    );
    assert!(network(OPEN, &[[FORK; 8].as_slice(), &[WORK], &[JOIN; 8]].concat()).is_ok());

    let fork = r#"discipline: Fork, | next: {"1": 200}"#;
    let join = "discipline: Join, | finish: 1";
    assert_refused(
        ROUTED,
        &[fork, "| time: 1, finish: 1"],
        "1.A.finish: a task of 0 finishes at 1",
    );
    assert_refused(
        ROUTED,
        &[fork, r#"| time: 1, next: {"0": 0.1, "2": 0.9}"#, join],
        "0.A.next: the tasks of 0 come back",
    );
    assert_refused(
        ROUTED,
        &[fork, r#"| time: 1, next: {"2": 0.1, "3": 0.9}"#, join, join],
        "0.A.next: the tasks of 0 end at both 2 and 3",
    );
    let inner = [
        r#"discipline: Fork, | next: {"2": 51}"#,
        r#"| time: 1, next: {"3": 1}"#,
        r#"discipline: Join, | next: {"4": 1}"#,
    ];
    assert_refused(
        ROUTED,
        &[&[fork], &inner[..], &[join]].concat(),
        "0.A.next: a job has 10000 tasks at most, and at 0 it may have 10200",
    );
}

#[test]
fn other_nonsense_is_refused_at_its_place() {
    let closed = r#"(name: "A", workload: Closed(population: 2))"#;
    let with = |fields: &str| OPEN.replace("1))", &format!("1), {fields})"));
    assert_refused(
        &format!(r#"{OPEN}, (name: "B", workload: Switched)"#),
        &[WORK],
        "B.workload: no job ever becomes",
    );
    assert_refused(
        OPEN,
        &[
            r#"capacity: 1, overflow: "1", | time: 1"#,
            r#"capacity: 1, overflow: "0", | time: 1"#,
        ],
        "0.overflow: the overflow of 0 -> 1 -> 0 leads in a circle",
    );
    assert_refused(
        OPEN,
        &[r#"capacity: 1, overflow: "1", | time: 1"#, ""],
        "1.A.time: 0 overflows to 1, where A has no time",
    );
    assert_refused(
        OPEN,
        &["servers: 3, server_speeds: [1, 2], | time: 1"],
        "0.server_speeds: 0 has 3 servers but 2",
    );
    assert_refused(
        OPEN,
        &["failures: (up: 5, repair: 0), | time: 1"],
        "0.repair: the failures of 0 need",
    );
    assert_refused(
        OPEN,
        &[r#"capacity: 2, initial: {"A": 3}, | time: 1"#],
        "0.A.initial: 3 jobs are in 0 at first",
    );
    assert_refused(
        closed,
        &[r#"initial: {"A": 3}, | time: 1"#],
        "0.A.initial: 3 jobs of A are present at first",
    );
    assert_refused(
        closed,
        &["capacity: 1, | time: 1"],
        "A.think: a job of A that is lost at 0",
    );
    assert_refused(
        &with("batch: [0.5, 0.3]"),
        &[WORK],
        "A.batch: the batch probabilities of A add up to 0.8",
    );
    assert_refused(
        &with("choose: Shortest"),
        &[WORK],
        "A.choose: A has no centers to choose among",
    );

    assert!(
        network(&with("profile: [(from: 0, factor: -1)]"), &[WORK])
            .unwrap_err()
            .contains("profile must be 0 or more")
    );
}
