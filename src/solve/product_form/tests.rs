//! The exact algorithms against each other and against closed forms, and the bounds against them.

use super::{bounds, convolution, integral, mva, recal};
use crate::model::Network;
use crate::solve::testing::{assert_near, network};
use crate::solve::{Options, Refusal, Solution};

type Solve = fn(&Network, &Options) -> Result<Solution, Refusal>;

fn solved(solve: Solve, network: &Network) -> Solution {
    solve(network, &Options::default()).unwrap()
}

/// Three closed classes and an open one. `A` has a center to itself, and `C` stays at one.
fn mixed(think: f64, unit: f64, shared: &str) -> Network {
    let [one, two, three] = [unit, 2.0 * unit, 3.0 * unit];
    network(&format!(
        r#"classes: [
             (name: "A", workload: Closed(population: 5, think: {think:e})),
             (name: "O", workload: Open(rate: {rate:e})),
             (name: "B", workload: Closed(population: 4)),
             (name: "C", workload: Closed(population: 1))],
           centers: [
             (name: "P", discipline: PS, {shared} service: {{"A": (time: {one:e}),
                 "B": (time: {three:e}), "O": (time: {two:e}, visits: 2)}}),
             (name: "Q", discipline: PS, service: {{"B": (time: {two:e}, visits: 0.5),
                 "C": (time: {one:e}), "O": (time: {one:e})}}),
             (name: "R", service: {{"A": (time: {three:e})}})]"#,
        think = think * unit,
        rate = 0.1 / unit,
    ))
}

#[track_caller]
fn assert_same(found: &Solution, expected: &Solution) {
    for (found, expected) in found.centers.iter().zip(&expected.centers) {
        let waits = found.wait_probability.unwrap();
        assert_near(waits, expected.wait_probability.unwrap(), 1e-10);
        for (found, expected) in found.classes.iter().zip(&expected.classes) {
            assert_near(found.throughput, expected.throughput, 1e-10);
            assert_near(found.queue_length, expected.queue_length, 1e-10);
            assert_near(found.utilization, expected.utilization, 1e-10);
        }
    }
}

#[test]
fn the_algorithms_agree_at_any_scale_of_times() {
    for (think, unit) in [(7.0, 1.0), (0.0, 1.0), (7.0, 1e-9), (0.0, 1e9), (1e2, 1e6)] {
        let network = mixed(think, unit, "");
        let expected = solved(mva::solve, &network);
        for solve in [convolution::solve, recal::solve, integral::solve] {
            assert_same(&solved(solve, &network), &expected);
        }
    }
}

#[test]
fn recal_agrees_with_convolution_where_speeds_vary() {
    for shared in [
        "servers: 3,",
        "servers: 2, speeds: [1, 1.7, 1.5],",
        "servers: 2, lines: Random,",
    ] {
        let network = mixed(7.0, 1.0, shared);
        assert_same(
            &solved(recal::solve, &network),
            &solved(convolution::solve, &network),
        );
    }
}

/// Classes that are all alike are one class, which MVA solves at once.
#[test]
fn thirty_classes_alike_are_one_class() {
    let alike = |classes: usize, jobs: usize| {
        let each =
            |text: &dyn Fn(usize) -> String| (0..classes).map(text).collect::<Vec<_>>().join(",");
        let service = |time: f64| each(&|c| format!(r#""c{c}": (time: {time})"#));
        network(&format!(
            r#"classes: [{}], centers: [(name: "P", service: {{{}}}),
                (name: "Q", service: {{{}}})]"#,
            each(&|c| format!(
                r#"(name: "c{c}", workload: Closed(population: {jobs}, think: 0.1))"#
            )),
            service(1e-3),
            service(8e-4),
        ))
    };
    let expected = solved(mva::solve, &alike(1, 120));
    for solve in [recal::solve, integral::solve] {
        let solution = solved(solve, &alike(30, 4));
        let time = solution.classes[17].response_time;
        assert_near(time, expected.classes[0].response_time, 1e-11);
    }
}

#[test]
fn open_arrivals_wait_by_erlangs_formula() {
    let network = network(
        r#"classes: [(name: "A", workload: Open(rate: 1.5))],
           centers: [(name: "Desk", servers: 2, service: {"A": (time: 1)}),
                     (name: "Till", service: {"A": (time: 0.4)}),
                     (name: "Lanes", servers: 3, lines: Random, service: {"A": (time: 1)})]"#,
    );
    for solve in [mva::solve, convolution::solve, recal::solve] {
        let solution = solved(solve, &network);
        for (center, expected) in solution.centers.iter().zip([9.0 / 14.0, 0.6, 0.5]) {
            assert_near(center.wait_probability.unwrap(), expected, 1e-10);
        }
    }
}

#[test]
fn closed_arrivals_wait_as_in_the_machine_repair_model() {
    // An arrival finds 0 to 3 of the other machines broken, with weights 1, 1.5, 1.5 and 0.75 at
    // one server, and 1, 1.5, 0.75 and 0.1875 at two.
    for (servers, expected) in [(1, 3.75 / 4.75), (2, 0.9375 / 3.4375)] {
        let network = network(&format!(
            r#"classes: [(name: "A", workload: Closed(population: 4, think: 2))],
               centers: [(name: "Shop", servers: {servers}, service: {{"A": (time: 1)}})]"#
        ));
        for solve in [mva::solve, convolution::solve, recal::solve] {
            let waits = solved(solve, &network).centers[0].wait_probability;
            assert_near(waits.unwrap(), expected, 1e-12);
        }
    }
}

#[test]
fn each_exit_has_its_own_response_time() {
    // Rework sends a fifth back, so Etch serves 0.5 and Pack 0.2: stays of 2 and 1.25. A job that
    // ends at Etch has been round the loop 0.25 times on average, and one that ends at Pack too.
    let network = network(
        r#"classes: [(name: "A", workload: Open(rate: 0.4), start: {"Etch": 1})],
           centers: [(name: "Etch", service: {"A": (time: 1, next: {"Pack": 0.4}, finish: 0.6)}),
                     (name: "Pack", service: {"A": (time: 1, next: {"Etch": 0.5}, finish: 0.5)})]"#,
    );
    let solution = solved(mva::solve, &network);
    let time = |center: usize| {
        solution.centers[center].classes[0]
            .exit_response_time
            .unwrap()
    };
    assert_near(time(0), 2.0 + 0.25 * 3.25, 1e-12);
    assert_near(time(1), 1.25 * 3.25, 1e-12);
}

#[test]
fn bounds_count_only_what_follows_the_last_chance_of_a_loss() {
    let least = |visits: u32, first: &str, second: &str| {
        let network = network(&format!(
            r#"classes: [(name: "A", workload: Open(rate: 3))],
               centers: [(name: "P", {first}, service: {{"A": (time: 1, visits: {visits})}}),
                         (name: "Q", {second}, service: {{"A": (time: 1, visits: {visits})}})]"#
        ));
        solved(bounds::solve, &network).classes[0].response_time
    };
    // Few jobs get through a second lap, and those that finish take about 2.5.
    assert_near(least(3, "capacity: 1", "discipline: Delay"), 2.0, 1e-12);
    assert_near(least(1, "capacity: 1", "discipline: Delay"), 2.0, 1e-12);
    assert_near(least(1, "capacity: 1", "capacity: 1"), 1.0, 1e-12);
}

#[test]
fn bounds_enclose_a_center_that_is_quickest_with_two_jobs() {
    for jobs in 2..8 {
        let network = network(&format!(
            r#"classes: [(name: "A", workload: Closed(population: {jobs}, think: 1))],
               centers: [(name: "P", discipline: PS, speeds: [1, 2, 1],
                   service: {{"A": (time: 1)}})]"#
        ));
        let exact = solved(mva::solve, &network).classes[0].response_time;
        let bounds = solved(bounds::solve, &network).classes[0].bounds.clone();
        let [low, high] = bounds.unwrap().response_time;
        assert!(
            low <= exact + 1e-12 && exact <= high + 1e-12,
            "{low} {exact} {high}"
        );
    }
}

/// Two passes over a CPU, a short one and a long one, with a disk between them. With the CPU's
/// visits merged it is the plain network of `merged`.
#[test]
fn switching_classes_share_their_chains_queue_by_demand() {
    let switching = network(
        r#"classes: [(name: "A", workload: Closed(population: 5, think: 3), start: {"CPU": 1}),
            (name: "B", workload: Switched)],
           centers: [
             (name: "CPU", discipline: PS, service: {"A": (time: 0.2, next: {"Disk": 0.75},
                 finish: 0.25), "B": (time: 0.8, finish: 1)}),
             (name: "Disk", service: {"A": (time: 0.5, next_as: {"B": {"CPU": 1}})})]"#,
    );
    let merged = network(
        r#"classes: [(name: "A", workload: Closed(population: 5, think: 3))],
           centers: [(name: "CPU", discipline: PS, service: {"A": (time: 0.8)}),
                     (name: "Disk", service: {"A": (time: 0.375)})]"#,
    );
    let solvers: [Solve; 5] = [
        mva::solve,
        convolution::solve,
        recal::solve,
        integral::solve,
        bounds::solve,
    ];
    for solve in solvers {
        let expected = solved(solve, &merged);
        let solution = solved(solve, &switching);
        assert_near(
            solution.classes[0].response_time,
            expected.classes[0].response_time,
            1e-10,
        );
        assert_eq!(solution.classes[1].throughput, 0.0);
        let cpu = &solution.centers[0];
        assert_near(
            cpu.classes[1].queue_length,
            0.75 * expected.centers[0].queue_length,
            1e-10,
        );
        assert_near(
            cpu.classes[1].throughput,
            0.75 * expected.classes[0].throughput,
            1e-10,
        );
    }
    // A job that finishes as A has had the short pass alone.
    let cpu_time = solved(mva::solve, &merged).centers[0].classes[0].residence_time;
    let early = solved(mva::solve, &switching).centers[0].classes[0].exit_response_time;
    assert_near(early.unwrap(), 0.25 * cpu_time, 1e-10);
}

/// Beyond 2,000 jobs `mva` keeps queue lengths in place of normalising constants.
#[test]
fn the_textbook_recursion_agrees_with_convolution_on_a_crowd() {
    // With more classes, the recursion takes them in several groups.
    for others in [1, 2, 7] {
        let mut classes =
            r#"(name: "A", workload: Closed(population: 2001, think: 4000)),"#.to_owned();
        let mut first = r#""A": (time: 1),"#.to_owned();
        let mut second = r#""A": (time: 1.5),"#.to_owned();
        for class in 1..=others {
            let jobs = if others == 1 { 11 } else { 1 };
            classes += &format!(
                r#"(name: "{class}", workload: Closed(population: {jobs}, think: {class})),"#
            );
            first += &format!(r#""{class}": (time: {class}),"#);
            second += &format!(r#""{class}": (time: 0.5),"#);
        }
        let network = network(&format!(
            r#"classes: [{classes}],
            centers: [(name: "P", discipline: PS, service: {{{first}}}),
                (name: "Q", discipline: PS, service: {{{second}}})]"#
        ));
        assert_same(
            &solved(mva::solve, &network),
            &solved(convolution::solve, &network),
        );
    }
}
