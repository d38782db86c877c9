//! The labels of real methods, which follow from the features that they treat.

use super::{brief, by};
use crate::model::feature::Untreated;
use crate::model::{Feature, Features, Network};
use crate::solve::methods::table::SOLVERS;
use crate::solve::testing::{assert_near, line, network};
use crate::solve::{Accuracy, Method};

/// The table of features in the manual.
fn table_of_features() -> String {
    let mut table =
        String::from("| feature | exact by | also treated by | the others |\n|---|---|---|---|\n");
    for &feature in Feature::ALL
        .iter()
        .filter(|feature| !Features::SEPARABLE.contains(**feature))
    {
        let names = |is_exact: bool| {
            let treating = SOLVERS
                .iter()
                .filter(|method| method.treats.contains(feature));
            let alike = treating.filter(|method| method.exact_for.contains(feature) == is_exact);
            alike.map(Method::name).collect::<Vec<_>>().join(", ")
        };
        let others = match feature.untreated() {
            Untreated::Ignored | Untreated::Listed => "ignore it",
            Untreated::Refused => "refuse",
        };
        let (name, exact, treated) = (feature.name(), names(true), names(false));
        table += &format!("| {name} | {exact} | {treated} | {others} |\n").replace("|  ", "| ");
    }
    table
}

#[test]
fn the_manual_lists_what_each_method_treats() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/methods.md");
    let page = std::fs::read_to_string(path).unwrap();
    let start = page.find("| feature | exact by |").unwrap();
    let end = start + page[start..].find("\n\n").unwrap() + 1;
    let table = table_of_features();
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(path, [&page[..start], &table, &page[end..]].concat()).unwrap();
    } else {
        assert_eq!(
            page[start..end],
            table,
            "INSTA_UPDATE=always writes it anew"
        );
    }
}

#[test]
fn no_method_is_exact_for_what_it_does_not_treat() {
    for method in SOLVERS {
        assert!(method.exact_for.are_among(method.treats), "{}", method.name);
    }
}

#[test]
fn a_feature_that_is_not_treated_is_refused_or_listed() {
    let impatient = line("Open(rate: 1)", &[("", "time: 0.5, patience: (mean: 1)")]);
    let refusal = Method::named("mva")
        .unwrap()
        .solve(&impatient, &brief())
        .unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "mva does not apply: it does not cover limited patience at c0; use formula"
    );

    let finite = line("Open(rate: 1)", &[("capacity: 3", "time: 0.5")]);
    let solution = by("mva", &finite);
    assert_eq!(
        (solution.accuracy, solution.ignored),
        (
            Accuracy::Approximate,
            vec!["the capacity of c0".to_string()]
        )
    );
}

#[test]
fn the_steady_state_leaves_a_profile_out_and_says_so() {
    let network = line(
        "Open(rate: 1), profile: [(from: 0, factor: 3)]",
        &[("", "time: 0.5")],
    );
    for method in ["auto", "formula", "mva"] {
        let solution = by(method, &network);
        assert_near(solution.classes[0].response_time, 1.0, 1e-12);
        assert_eq!(solution.accuracy, Accuracy::Approximate);
        assert_eq!(solution.ignored, ["the load profile of A"]);
    }
}

#[test]
fn jobs_in_lockstep_get_no_exact_label() {
    let label = |class: &str, second: &str| {
        let centers = [
            ("discipline: ProcessorSharing", "time: 1, shape: Constant"),
            ("discipline: Delay", second),
        ];
        by("mva", &line(class, &centers)).accuracy
    };
    let constant = "time: 1, shape: Constant";
    assert_eq!(
        label("Closed(population: 2)", constant),
        Accuracy::Approximate
    );
    assert_eq!(
        label("Closed(population: 2)", "time: 1, shape: Samples([1, 2])"),
        Accuracy::Approximate
    );
    assert_eq!(
        label("Closed(population: 2, think: 1), shape: Constant", constant),
        Accuracy::Approximate
    );
    // One random time, one job or Poisson arrivals end the doubt.
    assert_eq!(label("Closed(population: 2)", "time: 1"), Accuracy::Exact);
    assert_eq!(
        label("Closed(population: 2, think: 1)", constant),
        Accuracy::Exact
    );
    assert_eq!(label("Closed(population: 1)", constant), Accuracy::Exact);
    assert_eq!(label("Open(rate: 0.5)", constant), Accuracy::Exact);
}

/// Two closed classes that do not think, at centers of these disciplines.
fn two_classes(disciplines: &[&str]) -> Network {
    let center = |(index, discipline): (usize, &&str)| {
        let services = format!(
            r#""A": (time: {}), "B": (time: {})"#,
            index + 1,
            3.0 / (index + 1) as f64
        );
        format!(r#"(name: "c{index}", discipline: {discipline}, service: {{{services}}}),"#)
    };
    let centers: String = disciplines.iter().enumerate().map(center).collect();
    network(&format!(
        r#"classes: [(name: "A", workload: Closed(population: 1)),
            (name: "B", workload: Closed(population: 2))],
           centers: [{centers}]"#
    ))
}

#[test]
fn two_stacks_keep_their_order_and_three_do_not() {
    let stack = "LcfsPreemptive";
    assert_eq!(
        by("mva", &two_classes(&[stack, stack])).accuracy,
        Accuracy::Approximate
    );
    for disciplines in [&[stack, stack, stack][..], &[stack, "ProcessorSharing"]] {
        let network = two_classes(disciplines);
        let (mva, chain) = (by("mva", &network), by("ctmc", &network));
        assert_eq!(
            (mva.accuracy, chain.accuracy),
            (Accuracy::Exact, Accuracy::Exact)
        );
        assert_near(mva.classes[0].throughput, chain.classes[0].throughput, 1e-9);
    }
}

#[test]
fn ppcp_is_separable_for_one_exponential_class_alone() {
    let one = line(
        "Closed(population: 3, think: 1)",
        &[("discipline: Ppcp([2])", "time: 1")],
    );
    assert_eq!(by("mva", &one).accuracy, Accuracy::Exact);
    let two = network(
        r#"classes: [(name: "A", workload: Closed(population: 1)),
            (name: "B", workload: Closed(population: 1, think: 1))],
           centers: [(name: "CPU", discipline: Ppcp([2]), service: {"A": (time: 1),
               "B": (time: 1)})]"#,
    );
    assert_eq!(
        by("mva", &two).ignored,
        ["levels by attained service at CPU"]
    );
}

#[test]
fn jobs_that_a_stack_never_reaches_cost_the_exact_label() {
    let buries = |method: &str, class: &str, centers: &[(&str, &str)]| {
        let solution = by(method, &line(class, centers));
        let is_said = solution
            .warnings
            .concat()
            .contains("bottom of the stack at c0");
        assert_eq!(
            solution.accuracy == Accuracy::Exact,
            !is_said,
            "{method} {class}"
        );
        is_said
    };
    let preemptive = ("discipline: LcfsPreemptive", "time: 1");
    let in_turn = ("discipline: LcfsNonPreemptive", "time: 1");
    for method in ["mva", "ctmc"] {
        assert!(!buries(method, "Closed(population: 1)", &[preemptive]));
        assert!(buries(method, "Closed(population: 2)", &[preemptive]));
        assert!(!buries(
            method,
            "Closed(population: 2, think: 1)",
            &[preemptive]
        ));
        assert!(!buries(method, "Closed(population: 3)", &[preemptive; 2]));
    }
    let impatient = (preemptive.0, "time: 1, patience: (mean: 1)");
    assert!(buries("ctmc", "Closed(population: 2)", &[impatient]));
    assert!(buries("sim", "Closed(population: 2)", &[preemptive]));
    assert!(!buries("ctmc", "Closed(population: 2)", &[in_turn]));
    assert!(buries("ctmc", "Closed(population: 3)", &[in_turn]));

    // The second center has room for one job, so the rest stay at the first.
    let narrow = ("capacity: 1, when_full: Block", "time: 1");
    assert!(!buries(
        "ctmc",
        "Closed(population: 2)",
        &[preemptive, narrow]
    ));
    assert!(buries(
        "ctmc",
        "Closed(population: 3)",
        &[preemptive, narrow]
    ));
}
