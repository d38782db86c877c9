//! What is done around a solver, shown on one that says whatever the test wants.

use super::by;
use crate::model::{Feature, Features, Network};
use crate::solve::methods::method::Role;
use crate::solve::methods::run::roughly;
use crate::solve::testing::{assert_near, figures, line};
use crate::solve::{Accuracy, Method, Options, Refusal};

/// Calls its figures exact, whatever the network.
const BOASTFUL: Method = Method {
    name: "boastful",
    summary: "always exact",
    kind: Accuracy::Exact,
    role: Role::Lenient,
    treats: Features::SEPARABLE.and(&[Feature::Variability]),
    exact_for: Features::SEPARABLE,
    applies: |_| Ok(()),
    cost: |_| 0.0,
    solve: |network, _| Ok(figures(network, Accuracy::Exact, 0.5, 1.0)),
};

fn queue(center: &str, service: &str) -> Network {
    line("Open(rate: 0.5)", &[(center, service)])
}

fn label(network: &Network) -> Accuracy {
    BOASTFUL
        .attempt(network, &Options::default())
        .unwrap()
        .accuracy
}

#[test]
fn a_solvers_word_is_not_enough_for_an_exact_label() {
    let mut plain = queue("", "time: 1");
    assert_eq!(label(&plain), Accuracy::Exact);
    // Treated but not exactly; left out; against a law; from inputs that are estimates.
    assert_eq!(
        label(&queue("", "time: 1, shape: Constant")),
        Accuracy::Approximate
    );
    assert_eq!(
        label(&queue("capacity: 3", "time: 1")),
        Accuracy::Approximate
    );
    assert_eq!(
        label(&line("Open(rate: 0.4)", &[("", "time: 1")])),
        Accuracy::Approximate
    );
    plain.doubts.push("its times are estimates".into());
    assert_eq!(label(&plain), Accuracy::Approximate);
}

#[test]
fn what_a_solver_leaves_out_is_listed_once() {
    let network = queue("capacity: 3", "time: 1");
    let mut raw = figures(&network, Accuracy::Bound, 0.5, 1.0);
    raw.ignored = vec!["the capacity of c0".into(), "more".into()];
    let finished = BOASTFUL.finish(&network, raw.clone(), 0.0).unwrap();
    assert_eq!(
        (finished.accuracy, finished.ignored),
        (Accuracy::Bound, raw.ignored)
    );

    let plain = queue("", "time: 1");
    let mut raw = figures(&plain, Accuracy::Exact, 0.5, 1.0);
    raw.ignored.push("more".into());
    assert_eq!(
        BOASTFUL.finish(&plain, raw, 0.0).unwrap().accuracy,
        Accuracy::Approximate
    );
}

#[test]
fn lockstep_has_a_note_unless_the_figures_are_bounds() {
    let notes = |class: &str, accuracy| {
        let constant = ("discipline: ProcessorSharing", "time: 1, shape: Constant");
        let network = line(class, &[constant; 2]);
        let raw = figures(&network, accuracy, 0.5, 2.0);
        BOASTFUL.finish(&network, raw, 0.0).unwrap().notes.len()
    };
    assert_eq!(notes("Closed(population: 2)", Accuracy::Approximate), 1);
    assert_eq!(notes("Closed(population: 2)", Accuracy::Bound), 0);
    assert_eq!(notes("Open(rate: 0.5)", Accuracy::Approximate), 0);
}

#[test]
fn each_role_has_its_way_with_what_is_not_treated() {
    let ignorable = queue("capacity: 3", "time: 1");
    let essential = queue("", "time: 1, balk: [0, 0.5]");
    for (role, expected) in [
        (Role::Lenient, (true, false, 1)),
        (Role::Strict, (false, false, 1)),
        (Role::Chooser, (true, true, 0)),
    ] {
        let method = Method { role, ..BOASTFUL };
        let takes = |network| method.applies(network).is_ok();
        let found = (
            takes(&ignorable),
            takes(&essential),
            method.ignores(&ignorable).len(),
        );
        assert_eq!(found, expected, "{role:?}");
    }
}

#[test]
fn a_long_solve_is_refused_before_it_starts() {
    let admit = |cost| Method { cost, ..BOASTFUL }.admit(&queue("", "time: 1"));
    assert_eq!(admit(|_| 120.0), Ok(()));
    assert_eq!(admit(|_| f64::INFINITY), Ok(()));
    assert_eq!(
        admit(|_| 185.0),
        Err(Refusal::TooCostly("it would take about 3 minutes".into()))
    );
    assert_eq!(
        [6_000.0, 7_200.0, 4e5, 1e9].map(roughly),
        ["100 minutes", "2 hours", "5 days", "30 years"]
    );
    assert!(matches!(
        BOASTFUL.admit(&queue("", "time: 2")),
        Err(Refusal::Saturated { .. })
    ));
    assert!(matches!(
        BOASTFUL.admit(&queue("", "time: 1, balk: [0.5]")),
        Err(Refusal::Unsuited(_))
    ));
}

#[test]
fn only_a_method_that_leaves_nothing_out_may_call_a_network_unstable() {
    let is_believed = |kind, center| {
        let method = Method {
            kind,
            solve: |_, _| Err(Refusal::Unstable("it grows".into())),
            ..BOASTFUL
        };
        let refusal = method.attempt(&queue(center, "time: 1"), &Options::default());
        matches!(refusal, Err(Refusal::Unstable(_)))
    };
    assert!(is_believed(Accuracy::Exact, ""));
    assert!(!is_believed(Accuracy::Exact, "capacity: 3"));
    assert!(!is_believed(Accuracy::Approximate, ""));
}

#[test]
fn only_an_approximation_that_treats_goals_is_run_again_for_them() {
    let network = line(
        "Closed(population: 2, think: 2), min_throughput: 0.1",
        &[("discipline: PreemptivePriority", "time: 1")],
    );
    let is_run_for_goals = |kind, treats| {
        let solution = Method {
            kind,
            treats,
            ..BOASTFUL
        }
        .attempt(&network, &Options::default());
        solution.unwrap().classes[0].goal.is_some()
    };
    let with_goals = BOASTFUL.treats.and(&[Feature::Goal]);
    assert!(is_run_for_goals(Accuracy::Approximate, with_goals));
    assert!(!is_run_for_goals(Accuracy::Approximate, BOASTFUL.treats));
    assert!(!is_run_for_goals(Accuracy::Simulated, with_goals));
}

#[test]
fn refined_hands_over_a_small_network_outside_product_form() {
    // M/M/1/1 at a load of one half loses a third.
    let small = by("refined", &queue("capacity: 1", "time: 1"));
    assert_eq!((small.method, small.accuracy), ("refined", Accuracy::Exact));
    assert_eq!(small.notes[0], "the model is small enough for formula");
    assert_near(small.classes[0].throughput, 1.0 / 3.0, 1e-12);

    let separable = by("refined", &queue("", "time: 1"));
    assert!(!separable.notes.concat().contains("small enough"));
    assert_eq!(by("mva", &queue("capacity: 1", "time: 1")).ignored.len(), 1);
}

#[test]
fn a_comparison_takes_the_methods_that_are_made_for_the_network() {
    let takes = |service: &str, names: [&str; 6]| {
        let network = line("Closed(population: 3)", &[("", service), ("", "time: 1")]);
        names.map(|name| Method::named(name).unwrap().is_relevant(&network))
    };
    let names = ["mva", "bounds", "refined", "schweitzer", "marie", "qna"];
    assert_eq!(
        takes("time: 1", names),
        [true, true, true, true, false, false]
    );
    assert_eq!(
        takes("time: 1, shape: Scv(4)", names),
        [true, true, true, false, true, false]
    );
}

#[test]
fn a_method_is_of_one_kind_and_equal_only_to_itself() {
    let named = |name| Method::named(name).unwrap();
    let kinds = |method: &Method| {
        [
            method.is_approximation(),
            method.is_bound(),
            method.is_simulation(),
        ]
    };
    assert_eq!(kinds(named("mva")), [false; 3]);
    assert_eq!(kinds(named("bard")), [true, false, false]);
    assert_eq!(kinds(named("bounds")), [false, true, false]);
    assert_eq!(kinds(named("sim")), [false, false, true]);
    assert_eq!(named("mva"), named("mva"));
    assert_ne!(named("mva"), named("sim"));
}
