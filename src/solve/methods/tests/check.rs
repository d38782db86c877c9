//! The choice between an estimate and a simulation, on made-up figures.

use crate::model::Network;
use crate::solve::methods::check;
use crate::solve::solution::Percentile;
use crate::solve::solution::options::Controls;
use crate::solve::testing::{assert_near, figures, line, network};
use crate::solve::{Accuracy, Options, Refusal, Solution};

fn queue(service: &str) -> Network {
    line("Open(rate: 0.5)", &[("", service)])
}

/// An estimate and a simulation that agree on a response time of 10.
struct Case {
    network: Network,
    options: Options,
    estimate: Solution,
    simulated: Solution,
}

impl Case {
    /// The simulated response time has this half-width.
    fn new(network: Network, half_width: f64) -> Self {
        let estimate = figures(&network, Accuracy::Approximate, 0.5, 5.0);
        let mut simulated = figures(&network, Accuracy::Simulated, 0.5, 5.0);
        simulated.classes[0]
            .half_width
            .insert("response_time", half_width);
        Self {
            network,
            options: Options::default(),
            estimate,
            simulated,
        }
    }

    fn constant(half_width: f64) -> Self {
        Self::new(queue("time: 1, shape: Constant"), half_width)
    }

    fn judged(self) -> Solution {
        check::judged(
            &self.network,
            &self.options,
            self.estimate,
            Ok(self.simulated),
        )
        .unwrap()
    }

    fn stands(self) -> bool {
        self.judged().accuracy == Accuracy::Approximate
    }
}

#[test]
fn a_response_time_stands_within_the_interval_and_a_thousandth() {
    for (estimate, margin) in [
        (10.0, Some(0.01)),
        (10.109, Some(0.0209)),
        (9.891, Some(0.0209)),
        (10.111, None),
        (9.889, None),
        (f64::INFINITY, None),
    ] {
        let mut case = Case::constant(0.1);
        case.estimate.classes[0].response_time = estimate;
        let answer = case.judged();
        assert_eq!(
            answer.accuracy == Accuracy::Approximate,
            margin.is_some(),
            "{estimate}"
        );
        assert_near(answer.margin.unwrap_or(0.0), margin.unwrap_or(0.0), 1e-9);
        assert_eq!(answer.notes.concat().contains("refutes"), margin.is_none());
        assert_eq!(answer.warnings, [""; 0]);
    }
}

#[test]
fn a_wrong_detail_refutes_an_estimate_whose_response_time_is_right() {
    let details: [fn(&mut Solution, f64); 6] = [
        |of, value| of.classes[0].waiting_time = Some(value),
        |of, value| of.classes[0].loss_probability = Some(value),
        |of, value| of.centers[0].queue_length = value,
        |of, value| of.centers[0].abandon_probability = Some(value),
        |of, value| of.regions[0].waiting = value,
        |of, value| of.classes[0].set_percentile(Percentile::USUAL[0], value),
    ];
    for (index, set) in details.into_iter().enumerate() {
        for (estimate, stands) in [(0.5, true), (0.6, false)] {
            let mut case = Case::new(
                network(
                    r#"classes: [(name: "A", workload: Open(rate: 0.5))],
                    centers: [(name: "P", service: {"A": (time: 1)})],
                    regions: [(name: "R", centers: ["P"], limit: 2)]"#,
                ),
                0.1,
            );
            for solution in [&mut case.estimate, &mut case.simulated] {
                solution.regions = vec![Default::default()];
            }
            set(&mut case.estimate, estimate);
            set(&mut case.simulated, 0.5);
            assert_eq!(case.stands(), stands, "{index}");
        }
    }
}

#[test]
fn among_many_details_one_may_lie_further_out() {
    // A hundred centers have 200 figures, of which the worst is allowed sqrt(2 ln 4000) / 1.96.
    for (centers, half_widths, stands) in [
        (1, 1.45, true),
        (1, 1.55, false),
        (100, 2.05, true),
        (100, 2.11, false),
    ] {
        let steps = vec![("", "time: 1, shape: Constant"); centers];
        let mut case = Case::new(line("Open(rate: 0.5)", &steps), 0.1);
        case.simulated.centers[0]
            .half_width
            .insert("queue_length", 1.0);
        case.estimate.centers[0].queue_length += half_widths;
        assert_eq!(case.stands(), stands, "{centers} {half_widths}");
    }
}

#[test]
fn an_estimate_that_is_not_whole_gives_way() {
    let mut partial = Case::constant(0.1);
    partial.estimate.ignored.push("a limit".into());
    assert!(!partial.stands());

    let mut without_tails = Case::constant(0.1);
    without_tails.options = Options::default().with_percentiles(&[95.0]).unwrap();
    assert!(!without_tails.stands());
}

#[test]
fn a_simulation_cannot_vouch_for_estimated_inputs() {
    let mut case = Case::constant(0.1);
    case.network.doubts.push("its times are estimates".into());
    assert_eq!(case.judged().margin, None);
}

#[test]
fn a_wide_interval_brings_a_warning_with_the_time_that_would_narrow_it() {
    let warnings = |half_width, estimate, controls| {
        let mut case = Case::constant(half_width);
        case.options.controls = controls;
        case.estimate.classes[0].response_time = estimate;
        case.judged().warnings.concat()
    };
    assert_eq!(warnings(0.49, 10.0, Controls::Flags), "");
    assert_eq!(warnings(0.49, 20.0, Controls::Flags), "");
    assert!(
        warnings(2.0, 10.0, Controls::Flags)
            .ends_with("only to within 20%; --method sim --time-cap 400 comes closer")
    );
    assert!(
        warnings(0.51, 20.0, Controls::Flags)
            .ends_with("may be 5.1% off; --method sim --time-cap 30 comes closer")
    );
    assert!(
        warnings(2.0, 20.0, Controls::Menu)
            .ends_with("may be 20% off; the method sim comes closer")
    );
}

#[test]
fn an_unsettled_run_confirms_nothing_and_does_not_refute_product_form() {
    for (service, estimate, words) in [
        ("time: 1", 20.0, "is unchecked"),
        ("time: 1, shape: Constant", 10.0, "is unchecked"),
        ("time: 1, shape: Constant", 20.0, "is weak on this model;"),
    ] {
        let mut case = Case::new(queue(service), 0.1);
        case.estimate.classes[0].response_time = estimate;
        case.simulated.classes[0].is_unsettled = true;
        let answer = case.judged();
        assert_eq!(answer.margin, None);
        assert!(answer.warnings[0].contains(words), "{:?}", answer.warnings);
    }
    let mut settled = Case::new(queue("time: 1"), 0.1);
    settled.estimate.classes[0].response_time = 20.0;
    assert!(!settled.stands());
}

/// Whether an estimate that leaves out `ignored` is given, as unchecked, after `refusal`.
fn outlives(network: &Network, ignored: &[String], refusal: Refusal) -> bool {
    let mut estimate = figures(network, Accuracy::Approximate, 0.5, 5.0);
    estimate.ignored = ignored.into();
    let answer = check::judged(network, &Options::default(), estimate, Err(refusal));
    answer.is_ok_and(|answer| answer.warnings[0].contains("is unchecked"))
}

#[test]
fn a_whole_estimate_outlives_a_simulation_that_is_out_of_reach() {
    let network = queue("time: 1");
    let costly = || Refusal::TooCostly(String::new());
    assert!(outlives(&network, &[], costly()));
    assert!(!outlives(&network, &["a limit".into()], costly()));
    assert!(!outlives(&network, &[], Refusal::Stopped));
}

#[test]
fn a_growing_queue_is_doubted_only_where_the_load_proves_stability() {
    let unstable = || Refusal::Unstable(String::new());
    let two_classes = |shape: &str| {
        network(&format!(
            r#"classes: [(name: "A", workload: Open(rate: 0.1)),
                (name: "B", workload: Open(rate: 0.1))],
            centers: [(name: "P", service: {{"A": (time: 1), "B": (time: 1, shape: {shape})}})]"#
        ))
    };
    assert!(outlives(&two_classes("Exponential"), &[], unstable()));
    assert!(outlives(
        &queue("time: 1, shape: Constant"),
        &[],
        unstable()
    ));
    assert!(!outlives(&two_classes("Constant"), &[], unstable()));
    assert!(!outlives(&queue("time: 1, balk: [0.5]"), &[], unstable()));
    assert!(!outlives(
        &queue("time: 1"),
        &["a limit".into()],
        unstable()
    ));
}
