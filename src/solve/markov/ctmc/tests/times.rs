//! The figures of a tagged job.

use super::support::{birth_death, queue, solved, solved_with};
use crate::solve::Options;
use crate::solve::testing::assert_near;

#[test]
fn response_time_is_that_of_the_jobs_that_finish() {
    // Two single places, each with the rate 1, like the arrivals. Of the states 00, 10, 01 and 11,
    // weighing 2, 3, 2 and 1, a job is let in at 00 and 01. After 01 it finishes only if the second
    // service ends first, so then its own lasts 1/2 + 1: the mean is 2 × 2/3 + 2.5 × 1/3.
    let solution = solved(
        r#"classes: [(name: "A", workload: Open(rate: 1))],
        centers: [(name: "a", capacity: 1, service: {"A": (time: 1)}),
            (name: "b", capacity: 1, service: {"A": (time: 1)})]"#,
    );
    let class = &solution.classes[0];
    assert_near(class.throughput, 3.0 / 8.0, 1e-12);
    assert_near(class.loss_probability.unwrap(), 5.0 / 8.0, 1e-12);
    assert_near(class.response_time, 13.0 / 6.0, 1e-10);
    assert!(class.waiting_time.unwrap() < 1e-12);
    // The first center holds 4/8 of a job, which is shared among the 3/8 that finish.
    assert_near(
        solution.centers[0].classes[0].residence_time,
        4.0 / 3.0,
        1e-10,
    );
    assert_near(solution.centers[1].loss_probability.unwrap(), 0.25, 1e-12);
}

#[test]
fn with_no_finished_job_there_is_no_response_time() {
    let solution = queue(1.0, r#"service: {"A": (time: 1, balk: [1])}"#);
    assert_eq!(solution.classes[0].response_time, f64::INFINITY);
    assert_eq!(solution.classes[0].loss_probability, Some(1.0));
}

#[test]
fn waits_follow_erlangs_delay_formula() {
    // M/M/2 at a load of 1: a third of the jobs wait, for an exponential time of mean 1.
    let solution = queue(
        1.0,
        r#"servers: 2, capacity: 50, deadline: 0.7, service: {"A": (time: 1)}"#,
    );
    let center = &solution.centers[0];
    assert_near(center.waiting_time.unwrap(), 1.0 / 3.0, 1e-10);
    assert_near(center.waiting_jobs.unwrap(), 1.0 / 3.0, 1e-10);
    assert_near(
        center.service_level.unwrap(),
        1.0 - (-0.7_f64).exp() / 3.0,
        1e-10,
    );
    assert_eq!(center.wait_percentile(50.0), Some(0.0));
    assert_near(
        center.wait_percentile(95.0).unwrap(),
        (20.0_f64 / 3.0).ln(),
        1e-9,
    );
}

#[test]
fn stays_in_a_tandem_add_up() {
    // Each stay is exponential and independent of the other (Reich 1957), here with rates 4 and 9.
    let solution = solved_with(
        r#"classes: [(name: "A", workload: Open(rate: 1), deadline: 0.5)],
        centers: [(name: "a", capacity: 12, service: {"A": (time: 0.2)}),
            (name: "b", capacity: 9, service: {"A": (time: 0.1)})]"#,
        &Options::default().with_percentiles(&[99.0]).unwrap(),
    );
    let beyond = |time: f64| (9.0 * (-4.0 * time).exp() - 4.0 * (-9.0 * time).exp()) / 5.0;
    let class = &solution.classes[0];
    assert_near(class.service_level.unwrap(), 1.0 - beyond(0.5), 1e-6);
    assert_near(beyond(class.percentile(99.0).unwrap()), 0.01, 1e-5);
}

#[test]
fn each_exit_has_its_own_response_time() {
    let solution = solved_with(
        r#"classes: [(name: "A", workload: Closed(population: 2, think: 1), start: {"a": 1})],
        centers: [(name: "a", discipline: Delay,
            service: {"A": (time: 2, next: {"b": 0.7}, finish: 0.3)}),
            (name: "b", discipline: Delay, service: {"A": (time: 3, finish: 1)})]"#,
        &Options::default(),
    );
    let [early, late] = [0, 1].map(|center| &solution.centers[center].classes[0]);
    assert_near(early.exit_response_time.unwrap(), 2.0, 1e-10);
    assert_near(late.exit_response_time.unwrap(), 5.0, 1e-10);
    assert_near(late.exit_throughput.unwrap(), 0.7 * 2.0 / 5.1, 1e-10);
}

#[test]
fn those_who_run_out_of_patience_are_not_in_the_wait() {
    // One server at the rate 1, patience at the rate 1/2. With j ahead in line, a job moves up at
    // the rate 1 + j/2 and gives up at 1/2.
    let solution = queue(
        1.5,
        r#"capacity: 6, service: {"A": (time: 1, patience: (mean: 2))}"#,
    );
    let found = birth_death((0..6).map(|waiting| 1.5 / (1.0 + 0.5 * f64::from(waiting))));
    let mut served = found[0];
    let mut waited = 0.0;
    let mut chance = 1.0;
    let mut wait = 0.0;
    for (ahead, probability) in (0..).zip(&found[1..6]) {
        let moving_up = 1.0 + 0.5 * f64::from(ahead);
        chance *= moving_up / (moving_up + 0.5);
        wait += 1.0 / (moving_up + 0.5);
        served += probability * chance;
        waited += probability * chance * wait;
    }
    let center = &solution.centers[0];
    assert_near(
        center.abandon_probability.unwrap(),
        1.0 - found[6] - served,
        1e-10,
    );
    assert_near(center.waiting_time.unwrap(), waited / served, 1e-10);
    assert_near(
        solution.classes[0].response_time,
        1.0 + waited / served,
        1e-10,
    );
}

#[test]
fn a_fixed_number_of_visits_shapes_the_tail() {
    // Three exponential calls in a row are an Erlang time.
    let solution = solved(
        r#"classes: [(name: "A", workload: Closed(population: 1, think: 1), route: InOrder,
            deadline: 2)],
        centers: [(name: "a", service: {"A": (time: 1, visits: 3)})]"#,
    );
    assert_near(solution.classes[0].response_time, 3.0, 1e-12);
    assert_near(
        solution.classes[0].service_level.unwrap(),
        1.0 - 5.0 * (-2.0_f64).exp(),
        1e-10,
    );
}

#[test]
fn waiting_at_varying_speeds_is_the_time_without_a_server() {
    let solution = queue(
        1.0,
        r#"capacity: 3, speeds: [1, 2], service: {"A": (time: 1)}"#,
    );
    let found = birth_death([1.0, 0.5, 0.5]);
    let expected = (found[2] + 2.0 * found[3]) / (1.0 - found[3]);
    assert_near(solution.classes[0].waiting_time.unwrap(), expected, 1e-12);
    assert_near(solution.centers[0].waiting_time.unwrap(), expected, 1e-12);
}
