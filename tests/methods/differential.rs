//! The methods against each other on random models. `cargo bench --bench differential` is the long
//! form.

use std::cell::RefCell;

use proptest::test_runner::TestCaseError;
use qnw::files;
use qnw::model::Network;

use crate::generator;
use crate::palette::{self, Palette};
use crate::verdict::{self, Counts};

fn counts(palette: Palette, cases: u32) -> Counts {
    let counts = RefCell::new(Counts::default());
    let outcome = generator::runner(cases).run(&generator::models(palette), |sample| {
        let Some(network) = sample.network() else {
            return Err(TestCaseError::reject("the language does not allow it"));
        };
        verdict::check(&network, 0.02, &mut counts.borrow_mut()).map_err(TestCaseError::fail)
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
    counts.into_inner()
}

#[test]
fn labels_hold_on_separable_networks() {
    let counts = counts(palette::SEPARABLE, 30);
    assert!(
        counts.exact_beside_exact >= 60 && counts.exact_beside_simulation >= 90,
        "{counts:?}"
    );
    assert!(
        counts.bounded >= 25 && counts.auto_close >= 25,
        "{counts:?}"
    );
}

#[test]
fn labels_hold_on_networks_with_small_chains() {
    let counts = counts(palette::MARKOVIAN, 60);
    assert!(counts.exact_beside_simulation >= 30, "{counts:?}");
    assert!(
        counts.simulated >= 40 && counts.auto_close >= 45,
        "{counts:?}"
    );
}

#[test]
fn labels_hold_on_any_mix_of_features() {
    let counts = counts(palette::EVERYTHING, 100);
    assert!(
        counts.simulated >= 60 && counts.exact_beside_simulation >= 15,
        "{counts:?}"
    );
    assert!(counts.bounded >= 8 && counts.auto_close >= 70, "{counts:?}");
    assert!(
        counts.auto_warned < counts.auto_close && counts.models == 100,
        "{counts:?}"
    );
}

/// The Markov chain and the simulator must take the moves of one instant in the same order.
#[test]
fn simultaneous_moves_have_one_order() {
    let region = r#"regions: [(name: "pool", centers: ["P", "Q"], limit: 2)]"#;
    let models = [
        // A blocked job moves on before another enters the region, sees it and balks.
        format!(
            r#"classes: [(name: "A", workload: Closed(population: 3, think: 4))],
            centers: [(name: "P", service: {{"A": (time: 1.5, balk: [0, 0.5])}}),
                (name: "Q", capacity: 1, when_full: Block, service: {{"A": (time: 1.5)}})],
            {region}"#
        ),
        // A job that starts again picks its center before another enters the region.
        format!(
            r#"classes: [(name: "A", workload: Closed(population: 3),
                start: {{"P": 0.5, "Q": 0.5}}, choose: Shortest)],
            centers: [(name: "P", service: {{"A": (time: 2, finish: 1)}}),
                (name: "Q", service: {{"A": (time: 0.5, finish: 1)}})],
            {region}"#
        ),
        // So do all the jobs of a batch.
        r#"classes: [(name: "A", workload: Closed(population: 3),
            start: {"P": 0.5, "Q": 0.5}, choose: Shortest),
            (name: "B", workload: Closed(population: 2))],
        centers: [(name: "P", service: {"A": (time: 0.2, finish: 1)}),
            (name: "Q", discipline: Bulk([1, 1.5]),
                service: {"A": (time: 1, finish: 1), "B": (time: 1)})],
        regions: [(name: "pool", centers: ["P", "Q"], limit: 4)]"#
            .into(),
        // A job that starts again finds a center full which a blocked job is about to leave.
        r#"classes: [(name: "A", workload: Closed(population: 2))],
        centers: [(name: "P", capacity: 1, when_full: Wait, service: {"A": (time: 1)}),
            (name: "Q", capacity: 1, when_full: Block, service: {"A": (time: 1)})]"#
            .into(),
        // So does one that has run out of patience.
        r#"classes: [(name: "A", workload: Closed(population: 3))],
        centers: [(name: "P", capacity: 1, when_full: Wait, service: {"A": (time: 1)}),
            (name: "Q", capacity: 2, when_full: Block,
                service: {"A": (time: 1, patience: (mean: 1))})]"#
            .into(),
    ];
    for fields in models {
        let text = format!(r#"(version: 2, models: [(name: "m", {fields})])"#);
        let opened = files::read(text.as_bytes(), "-", None).unwrap();
        let network = Network::new(&opened.workspace.models[0]).unwrap();
        let mut counts = Counts::default();
        assert_eq!(
            verdict::check(&network, 0.01, &mut counts),
            Ok(()),
            "{text}"
        );
        assert!(counts.exact_beside_simulation > 0, "{text}");
    }
}
