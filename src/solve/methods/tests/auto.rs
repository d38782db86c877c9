//! The choices of `auto`, with real simulations.

use super::{brief, by};
use crate::solve::methods::{check, table::REFINED};
use crate::solve::testing::{assert_near, figures, line, network};
use crate::solve::{Accuracy, Method, Options, Solution};

#[test]
fn a_limit_can_keep_a_thrashing_center_stable() {
    let network = network(
        r#"classes: [(name: "A", workload: Open(rate: 1))],
           centers: [(name: "CPU", discipline: ProcessorSharing, speeds: [2, 2, 0.5],
               service: {"A": (time: 1)})],
           regions: [(name: "gate", centers: ["CPU"], limit: 2)]"#,
    );
    // Behind the gate it is M/M/1 at twice the speed.
    assert_near(by("auto", &network).classes[0].response_time, 1.0, 0.03);
}

/// What `auto` makes of an estimate of M/D/1 at a load of one half, whose response time is 1.5.
fn judged(response_time: f64) -> Solution {
    let network = line("Open(rate: 0.5)", &[("", "time: 1, shape: Constant")]);
    let raw = figures(&network, Accuracy::Approximate, 0.5, 0.5 * response_time);
    let estimate = REFINED.finish(&network, raw, 0.0).unwrap();
    let options = Options::default();
    let simulated = Method::named("sim").unwrap().solve(&network, &options);
    check::judged(&network, &options, estimate, simulated).unwrap()
}

#[test]
fn a_confirmed_estimate_stands_with_its_margin() {
    let answer = judged(1.5);
    assert_eq!((answer.method, answer.warnings.len()), ("refined", 0));
    assert!((1e-5..0.02).contains(&answer.margin.unwrap()));
}

#[test]
fn a_refuted_estimate_gives_way_to_the_simulation() {
    let answer = judged(1.56);
    assert_eq!((answer.method, answer.margin), ("sim", None));
    assert_near(answer.classes[0].response_time, 1.5, 0.02);
}

#[test]
fn auto_is_right_on_a_line_of_constant_steps() {
    // Only the slowest step makes jobs wait (Friedman 1965), as in M/D/1.
    let steps = ["time: 1, shape: Constant"; 4].map(|service| ("", service));
    let answer = by("auto", &line("Open(rate: 0.8)", &steps));
    assert_near(answer.classes[0].response_time, 6.0, 0.03);
    assert!(answer.margin.is_some() || answer.accuracy == Accuracy::Simulated);
}

#[test]
fn auto_gives_one_answer_on_any_number_of_threads() {
    let network = line(
        "Open(rate: 0.7)",
        &[
            ("", "time: 1, shape: LogNormal(2)"),
            ("", "time: 1, shape: Uniform(0.5)"),
        ],
    );
    let answers = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let answer = pool.install(|| by("auto", &network));
        Solution {
            seconds: 0.0,
            ..answer
        }
    });
    assert_eq!(answers[0], answers[1]);
}

#[test]
fn auto_warns_near_saturation_and_names_the_flags() {
    let steps = [("", "time: 1, shape: LogNormal(4)"); 2];
    let answer = by("auto", &line("Open(rate: 0.998)", &steps));
    assert!(
        answer
            .warnings
            .iter()
            .any(|warning| warning.contains("--method sim --time-cap")),
        "{:?}",
        answer.warnings
    );
}

#[test]
fn tails_are_simulated_only_when_asked_for_and_leave_the_means_exact() {
    // Two independent exponential stays of mean 2.
    let steps = [("", "time: 1"); 2];
    let plain = line("Open(rate: 0.5)", &steps);
    let means = by("auto", &plain);
    assert_eq!(
        (means.accuracy, means.classes[0].percentile(95.0)),
        (Accuracy::Exact, None)
    );

    let asking = brief().with_percentiles(&[97.5]).unwrap();
    let answer = Method::auto().solve(&plain, &asking).unwrap();
    let class = &answer.classes[0];
    assert_eq!(
        (answer.accuracy, answer.exact_means),
        (Accuracy::Simulated, Some("mva"))
    );
    assert_near(class.response_time, 4.0, 1e-12);
    assert_near(class.percentile(97.5).unwrap(), 11.143, 0.03);
    assert!(class.half_width.keys().eq(&["p97.5"]));

    let timed = by("auto", &line("Open(rate: 0.5), deadline: 4", &steps));
    assert_near(
        timed.classes[0].service_level.unwrap(),
        1.0 - 3.0 * f64::exp(-2.0),
        0.02,
    );
}
