//! What a method says when it cannot be trusted, or cannot answer.

use std::sync::atomic::Ordering;

use qnw::solve::{Accuracy, Method, Options, Refusal};

use crate::{assert_near, attempt, example, network, solved};

#[test]
fn a_method_lists_what_it_ignored() {
    let solution = solved("mva", &example("priority", 0, &[]));
    assert_eq!(
        (solution.accuracy, solution.ignored),
        (Accuracy::Approximate, vec!["priorities at CPU".to_owned()])
    );
    // With B gone there is nobody to pass.
    assert_eq!(
        solved("mva", &example("priority", 0, &["B.population=0"])).accuracy,
        Accuracy::Exact
    );
}

#[test]
fn a_refusal_names_a_method_that_can() {
    let message = attempt("formula", &example("web-service", 0, &[]))
        .unwrap_err()
        .to_string();
    assert!(
        message.starts_with("formula does not apply") && message.ends_with("use mva"),
        "{message}"
    );
    let vast = example("approximations", 0, &["population_factor=100000"]);
    assert!(
        matches!(attempt("mva", &vast), Err(Refusal::TooCostly(why)) if why.ends_with("use auto"))
    );
    assert_eq!(solved("auto", &vast).accuracy, Accuracy::Approximate);
}

#[test]
fn saturation_names_the_center_and_the_highest_stable_rate() {
    for method in Method::all()
        .iter()
        .filter(|method| method.applies(&example("jackson", 0, &[])).is_ok())
    {
        let refusal = method
            .solve(
                &example("jackson", 0, &["requests.rate=8"]),
                &Options::default(),
            )
            .unwrap_err();
        let Refusal::Saturated {
            center,
            highest_rate,
            ..
        } = refusal
        else {
            panic!("{}: {refusal}", method.name())
        };
        assert_eq!(center, "Workers");
        assert_near(highest_rate, 8.0, 1e-9);
    }
}

#[test]
fn an_open_class_that_priorities_crowd_out_is_refused() {
    let classes = r#"(name: "A", workload: Closed(population: 5, think: 1), priority: 1),
        (name: "B", workload: Open(rate: 0.5))"#;
    let network = network(
        classes,
        r#"(name: "CPU", discipline: PreemptivePriority, service: {"A": (time: 1),
            "B": (time: 1)})"#,
    );
    assert!(matches!(
        attempt("auto", &network),
        Err(Refusal::Unstable(_))
    ));
    // An approximation only says what its equations find.
    for method in ["shadow", "modified"] {
        let refusal = attempt(method, &network).unwrap_err();
        assert!(
            matches!(&refusal, Refusal::Unsuited(why) if why.contains("approximate")),
            "{refusal}"
        );
    }
}

#[test]
fn a_raised_stop_flag_ends_a_long_solve() {
    let options = Options::default();
    options.stop.store(true, Ordering::Relaxed);
    for method in ["mva", "convolution", "linearizer"] {
        let network = example("approximations", 0, &["population_factor=40"]);
        assert_eq!(
            Method::named(method).unwrap().solve(&network, &options),
            Err(Refusal::Stopped),
            "{method}"
        );
    }
}

#[test]
fn a_job_that_never_leaves_an_lcfs_center_breaks_product_form() {
    let classes = r#"(name: "A", workload: Closed(population: 1, think: 10)),
        (name: "B", workload: Closed(population: 1))"#;
    let network = network(
        classes,
        r#"(name: "CPU", discipline: LcfsPreemptive, service: {"A": (time: 1), "B": (time: 1)})"#,
    );
    assert_eq!(solved("mva", &network).accuracy, Accuracy::Approximate);
    // A lands on top of B, which cannot finish meanwhile, so nothing ever displaces A.
    assert_near(solved("auto", &network).classes[0].response_time, 1.0, 1e-9);
}
