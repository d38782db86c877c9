use crate::solve::testing::{assert_near, network};
use crate::solve::{Accuracy, Method, Options, Solution, Timeline, TransientMethod};

fn follow(fields: &str, timeline: Timeline) -> Vec<Solution> {
    let method = TransientMethod::named("ctmc").unwrap();
    let solutions = method
        .solve(&network(fields), &timeline, &Options::default())
        .unwrap();
    assert!(solutions.iter().all(|at| at.accuracy == Accuracy::Exact));
    solutions
}

fn at(fields: &str, times: &[f64]) -> Vec<Solution> {
    follow(fields, Timeline::new(times.to_vec()).unwrap())
}

fn by_interval(fields: &str, times: &[f64]) -> Vec<Solution> {
    follow(fields, Timeline::new(times.to_vec()).unwrap().by_interval())
}

fn queue(class: &str, center: &str) -> String {
    format!(r#"classes: [(name: "A", {class})], centers: [(name: "a", {center})]"#)
}

#[test]
fn an_infinite_server_fills_and_empties_exponentially() {
    let model = queue(
        "workload: Open(rate: 3), profile: [(from: 0, factor: 1), (from: 2, factor: 0)]",
        r#"discipline: Delay, initial: {"A": 4}, service: {"A": (time: 2)}"#,
    );
    let peak = 6.0 - 2.0 * (-1.0_f64).exp();
    for (solution, expected) in
        at(&model, &[0.0, 2.0, 5.0])
            .iter()
            .zip([4.0, peak, peak * (-1.5_f64).exp()])
    {
        assert_near(solution.centers[0].queue_length, expected, 1e-9);
        assert_near(solution.classes[0].throughput, expected / 2.0, 1e-9);
    }
}

#[test]
fn a_loss_system_of_one_approaches_its_steady_state() {
    // The server is busy with the probability λ / (λ + μ) (1 - exp(-(λ + μ) t)).
    let model = queue(
        "workload: Open(rate: 2)",
        r#"capacity: 1, service: {"A": (time: 1)}"#,
    );
    let busy = 2.0 / 3.0 * (1.0 - (-1.5_f64).exp());
    assert_near(at(&model, &[0.5])[0].centers[0].utilization, busy, 1e-12);
    let mean_busy = 2.0 / 3.0 - busy / 1.5;
    assert_near(
        by_interval(&model, &[0.5])[0].centers[0]
            .loss_probability
            .unwrap(),
        mean_busy,
        1e-12,
    );
}

#[test]
fn a_cut_that_is_too_near_is_moved_out() {
    // The fluid sees a load of a half, but the long jobs come in runs that build a far longer
    // queue.
    let model = queue(
        "workload: Open(rate: 0.5)",
        r#"service: {"A": (time: 1, shape: Scv(5))}"#,
    );
    let pollaczek_khinchine = 0.5 + 0.25 * 6.0;
    assert_near(
        at(&model, &[1500.0])[0].centers[0].queue_length,
        pollaczek_khinchine,
        1e-6,
    );
}

#[test]
fn services_of_no_length_pass_at_once() {
    // Half of the jobs stay for a mean of 2, and the others for no time.
    let model = queue(
        "workload: Open(rate: 2)",
        r#"discipline: Delay, service: {"A": (time: 1, shape: Degenerate(0.5))}"#,
    );
    let center = &at(&model, &[1.0])[0].centers[0];
    let present = 2.0 * (1.0 - (-0.5_f64).exp());
    assert_near(center.queue_length, present, 1e-9);
    assert_near(center.throughput, 1.0 + present / 2.0, 1e-9);
}

#[test]
fn the_birth_death_form_agrees_with_the_general_chain() {
    let class = "workload: Open(rate: 2), profile: [(from: 0, factor: 1), (from: 1, factor: 2.5)]";
    let center = r#"servers: 3, initial: {"A": 5},
        shifts: [(from: 0, servers: 4), (from: 1.5, servers: 1), (from: 2, servers: 0)],
        service: {"A": (time: 1, patience: (mean: 0.8), balk: [0, 0, 0.1])}"#;
    let alone = format!("period: 3, {}", queue(class, center));
    // A region that is never full changes nothing but the way of solving.
    let general = format!(r#"{alone}, regions: [(name: "all", centers: ["a"], limit: 1000)]"#);
    let times = [0.5, 1.5, 2.5, 3.0, 5.2];
    for (quick, general) in at(&alone, &times).iter().zip(at(&general, &times)) {
        let [quick, general] = [&quick.centers[0], &general.centers[0]];
        assert_near(quick.queue_length, general.queue_length, 1e-9);
        assert_near(quick.utilization, general.utilization, 1e-9);
        assert_near(
            quick.waiting_jobs.unwrap(),
            general.waiting_jobs.unwrap(),
            1e-9,
        );
    }
}

#[test]
fn a_late_interval_has_the_figures_of_the_steady_state() {
    let model = queue(
        "workload: Open(rate: 3)",
        r#"servers: 2, capacity: 9, deadline: 0.4, service: {"A": (time: 1, patience: (mean: 2))}"#,
    );
    let late = &by_interval(&model, &[60.0, 61.0])[1];
    let steady = Method::named("ctmc")
        .unwrap()
        .solve(&network(&model), &Options::default())
        .unwrap();
    let figures = |solution: &Solution| {
        let center = &solution.centers[0];
        [
            center.waiting_time,
            center.service_level,
            center.abandon_probability,
            center.loss_probability,
        ]
    };
    for (late, steady) in figures(late).into_iter().zip(figures(&steady)) {
        assert_near(late.unwrap(), steady.unwrap(), 1e-9);
    }
    assert_near(
        late.classes[0].response_time,
        steady.classes[0].response_time,
        1e-9,
    );
}

#[test]
fn those_who_come_before_opening_wait_for_it() {
    // Everyone is served at time 2. A job that comes u before then is still there with the
    // probability exp(-u), and in time if u is below the deadline.
    let model = queue(
        "workload: Open(rate: 3)",
        r#"servers: 60, deadline: 0.5, shifts: [(from: 0, servers: 0), (from: 2, servers: 60)],
        service: {"A": (time: 1, patience: (mean: 1))}"#,
    );
    let center = &by_interval(&model, &[2.0])[0].centers[0];
    let staying = 1.0 - (-2.0_f64).exp();
    assert_near(
        center.abandon_probability.unwrap(),
        1.0 - staying / 2.0,
        1e-10,
    );
    assert_near(
        center.service_level.unwrap(),
        (1.0 - (-0.5_f64).exp()) / 2.0,
        1e-9,
    );
    assert_near(
        center.waiting_time.unwrap(),
        (1.0 - 3.0 * (-2.0_f64).exp()) / staying,
        1e-10,
    );
}

#[test]
fn those_who_come_after_closing_wait_for_ever() {
    let model = queue(
        "workload: Open(rate: 1)",
        r#"deadline: 1, shifts: [(from: 0, servers: 1), (from: 1, servers: 0)],
            service: {"A": (time: 1)}"#,
    );
    let center = &by_interval(&model, &[1.0, 2.0])[1].centers[0];
    assert_eq!(center.waiting_time, Some(f64::INFINITY));
    assert_eq!(center.service_level, Some(0.0));
}
