//! Each variant against its equations, solved by other means.

use super::modified::{self, Equations};
use super::{aql, bard, bkt, chandy_lakshmi, linearizer, schweitzer, shadow};
use crate::model::Network;
use crate::solve::product_form::separable::chains;
use crate::solve::testing::{assert_near, network};
use crate::solve::{Accuracy, Options, Refusal, Solution};

type Solve = fn(&Network, &Options) -> Result<Solution, Refusal>;

fn solved(solve: Solve, network: &Network) -> Solution {
    solve(network, &Options::default()).unwrap()
}

fn terminals(jobs: u32) -> Network {
    network(&format!(
        r#"classes: [(name: "A", workload: Closed(population: {jobs}, think: 4))],
           centers: [(name: "CPU", service: {{"A": (time: 1)}})]"#
    ))
}

#[test]
fn bard_solves_its_quadratic() {
    // Q = X (1 + Q) and X = (6 - Q) / 4 give Q^2 - Q - 6 = 0.
    let solution = solved(bard::solve, &terminals(6));
    assert_near(solution.centers[0].queue_length, 3.0, 1e-9);
    assert_near(solution.classes[0].throughput, 0.75, 1e-9);
}

#[test]
fn only_bard_makes_a_lone_job_wait() {
    for solve in [schweitzer::solve, linearizer::solve, aql::solve] {
        let solution = solved(solve, &terminals(1));
        assert_eq!(solution.accuracy, Accuracy::Exact);
        assert_near(solution.classes[0].response_time, 1.0, 1e-9);
    }
    let solution = solved(bard::solve, &terminals(1));
    assert_eq!(solution.accuracy, Accuracy::Approximate);
    // Q^2 + 4 Q - 1 = 0, and R = 1 + Q.
    assert_near(solution.classes[0].response_time, 5f64.sqrt() - 1.0, 1e-9);
}

#[test]
fn bard_and_aql_agree_with_the_line_solver() {
    let network = network(
        r#"classes: [(name: "A", workload: Closed(population: 4)),
            (name: "B", workload: Closed(population: 8))],
           centers: [
             (name: "P", discipline: PS, service: {"A": (time: 0.04), "B": (time: 0.12)}),
             (name: "Q", discipline: PS, service: {"A": (time: 0.103), "B": (time: 0.0216)}),
             (name: "R", discipline: PS, service: {"A": (time: 0.0352), "B": (time: 0.125)})]"#,
    );
    let cases: [(Solve, [f64; 2]); 2] = [
        (bard::solve, [5.29792611597, 5.18543886369]),
        (aql::solve, [5.95886739078, 5.61509639112]),
    ];
    for (solve, expected) in cases {
        let solution = solved(solve, &network);
        assert_near(solution.classes[0].throughput, expected[0], 1e-7);
        assert_near(solution.classes[1].throughput, expected[1], 1e-7);
    }
}

fn two_priorities(discipline: &str, scale: u32) -> Network {
    let [high, low] = [4 * scale, 3 * scale];
    let [high_think, low_think] = [3 * scale * scale, 2 * scale * scale];
    network(&format!(
        r#"classes: [(name: "H", priority: 1,
            workload: Closed(population: {high}, think: {high_think})),
                     (name: "L", workload: Closed(population: {low}, think: {low_think}))],
           centers: [
             (name: "CPU", discipline: {discipline}, service: {{"H": (time: 1), "L": (time: 0.7)}}),
             (name: "Disk", discipline: PS, service: {{"H": (time: 0.5), "L": (time: 0.4)}})]"#
    ))
}

/// The expected throughputs are from a separate, memoised recursion on the published equations.
#[test]
fn the_priority_approximations_follow_their_recursions() {
    let cases: [(Solve, &str, [f64; 2]); 4] = [
        (
            bkt::solve,
            "PreemptivePriority",
            [0.7034051331, 0.2293170336],
        ),
        (
            bkt::solve,
            "NonPreemptivePriority",
            [0.6612300745, 0.2844356864],
        ),
        (
            chandy_lakshmi::solve,
            "PreemptivePriority",
            [0.6995686707, 0.3418088699],
        ),
        (
            chandy_lakshmi::solve,
            "NonPreemptivePriority",
            [0.6537357768, 0.3955518269],
        ),
    ];
    for (solve, discipline, expected) in cases {
        let solution = solved(solve, &two_priorities(discipline, 1));
        assert_near(solution.classes[0].throughput, expected[0], 1e-9);
        assert_near(solution.classes[1].throughput, expected[1], 1e-9);
    }
}

/// The queues that the regression tests of the LQNS solver give for this network.
#[test]
fn chandy_lakshmi_agrees_with_lqns() {
    let network = network(
        r#"classes: [(name: "H", priority: 1, workload: Closed(population: 3, think: 4)),
                     (name: "L", workload: Closed(population: 3, think: 4))],
           centers: [(name: "CPU", discipline: PreemptivePriority, service: {"H": (time: 1),
               "L": (time: 1)})]"#,
    );
    let center = &solved(chandy_lakshmi::solve, &network).centers[0];
    assert_near(center.classes[0].queue_length, 0.8028, 1e-4);
    assert_near(center.classes[1].queue_length, 1.632, 1e-3);
}

#[test]
fn the_priority_approximations_are_exact_for_an_open_queue() {
    // Loads 0.3 and 0.4, and a residual work of 0.3 + 0.8.
    let preemptive = [1.0 / 0.7, 2.0 / 0.7 + 1.1 / (0.7 * 0.3)];
    let cobham = [1.0 + 1.1 / 0.7, 2.0 + 1.1 / (0.7 * 0.3)];
    for (discipline, expected) in [
        ("PreemptivePriority", preemptive),
        ("NonPreemptivePriority", cobham),
    ] {
        let network = network(&format!(
            r#"classes: [(name: "H", priority: 1, workload: Open(rate: 0.3)),
                (name: "L", workload: Open(rate: 0.2))],
               centers: [(name: "CPU", discipline: {discipline}, service: {{"H": (time: 1),
                   "L": (time: 2)}})]"#
        ));
        for solve in [bkt::solve, chandy_lakshmi::solve] {
            let solution = solved(solve, &network);
            assert_near(solution.classes[0].response_time, expected[0], 1e-8);
            assert_near(solution.classes[1].response_time, expected[1], 1e-8);
        }
    }
}

#[test]
fn the_iteration_comes_close_to_the_recursion_at_large_populations() {
    let network = two_priorities("PreemptivePriority", 6);
    for equations in [Equations::BOOK, bkt::EQUATIONS, chandy_lakshmi::EQUATIONS] {
        let options = Options::default();
        let recursion = modified::solve_with(&network, equations, &options).unwrap();
        let iteration =
            modified::solve_with(&network, equations, &options.with_budget(0.0)).unwrap();
        assert!(recursion.iterations.is_none() && iteration.iterations.is_some());
        let expected = recursion.classes[1].response_time;
        assert_near(iteration.classes[1].response_time, expected, 0.01);
    }
}

#[test]
fn a_chain_at_one_priority_is_solved_as_one_class() {
    let with_priority = |second_pass: i32| {
        network(&format!(
            r#"classes: [(name: "A", priority: 1, workload: Open(rate: 0.15), start: {{"CPU": 1}}),
                         (name: "B", priority: {second_pass}, workload: Switched),
                         (name: "L", workload: Open(rate: 0.2))],
               centers: [(name: "CPU", discipline: PreemptivePriority, service: {{
                 "A": (time: 1, next_as: {{"B": {{"CPU": 1}}}}), "B": (time: 1, finish: 1),
                     "L": (time: 2)}})]"#
        ))
    };
    // The chain sees an M/M/1 queue at a load of 0.3, twice.
    for solve in [
        shadow::solve,
        modified::solve,
        bkt::solve,
        chandy_lakshmi::solve,
    ] {
        let solution = solved(solve, &with_priority(1));
        assert_near(solution.classes[0].response_time, 2.0 / 0.7, 1e-7);
        assert_near(
            solution.centers[0].classes[1].queue_length,
            0.15 / 0.7,
            1e-7,
        );
    }
    assert!(chains::keep_scheduling(&with_priority(1)).is_ok());
    assert!(chains::keep_scheduling(&with_priority(0)).is_err());
}
